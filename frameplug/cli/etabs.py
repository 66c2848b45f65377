"""`frameplug run` and `frameplug check` on an ETABS model."""

import json
from pathlib import Path

from frameplug import api
from frameplug.analysis.loop import Progress
from frameplug.inputs.drafts.etabs import model_file, sections_draft
from frameplug.inputs.etabs.translate import import_etabs
from frameplug.report.etabs import check_summary
from frameplug.result import Result, keep_input
from frameplug.results.folder import check_folder, write_new
from frameplug.roundtrip import as_it_stands
from frameplug.wording import printable


def run_etabs(
    model: Path, sections: Path | None, method: str | None, folder: Path, progress: Progress
) -> Result:
    keep_input(model, folder)
    check_folder(folder, ["cracked.e2k"])
    return api.run(model, method=method, progress=progress, sections=sections)


def check_etabs(model: Path, sections: Path | None, as_json: bool, save: Path | None) -> None:
    imported = import_etabs(model, sections, with_mass=True)
    found, done = as_it_stands(imported, combinations=as_json), []
    print(json.dumps(found, indent=1) if as_json else check_summary(found), flush=True)
    if not (sections or as_json):
        draft = Path(f"{model.stem}.sections.toml")
        if not draft.exists():
            write_new(draft, sections_draft(imported).encode())
            done.append(f"Wrote {draft}, for real bars, combinations and a spectrum.")
        done.append(f"Next: frameplug run {model} --sections {draft}")
    if save:
        plain = import_etabs(model, sections)
        plain.stop_unless_accepted()
        keys = plain.source.keys
        write_new(save, (json.dumps(keys) if save.suffix.lower() == ".json" else model_file(keys)).encode())
        done.append(f"Wrote {save}, the same model as a model file.")
    if done and not as_json:
        print("\n" + "\n".join(map(printable, done)))
