"""`frameplug check` on an OpenSeesPy script."""

from collections.abc import Sequence
from pathlib import Path

from frameplug.analysis.live.inventory import Preview, script_inventory
from frameplug.analysis.live.survey import NOTHING_TO_ADD
from frameplug.engine.live.elements import PLANE_FIBRES
from frameplug.engine.live.notebook import code_cells
from frameplug.errors import InputError
from frameplug.inputs.drafts.starter import draft, listed
from frameplug.plug import open_session
from frameplug.report.text import warning_lines
from frameplug.results.folder import write_new

MOST_LINES, MOST_LETTERS = 30, 40
UNANALYSED = (
    "The script analyses nothing: give it loads and a static analyze(), or `run` has nothing to crack."
)


def draft_sections(script: Path, arguments: Sequence[str]) -> str:
    target = Path(f"{script.stem}.sections.toml").absolute()  # a script may change directory
    notebook, path = script.suffix.lower() == ".ipynb", script.absolute()
    inventory = script_inventory(script, arguments)
    found = draft(inventory, "\n".join(code_cells(path)) if notebook else path.read_text("latin-1"))
    left = [f"element {listed(tags, MOST_LETTERS)} {reason}" for reason, tags in found.left.items()]
    if not found.sections:
        verdict = NOTHING_TO_ADD if PLANE_FIBRES in found.left else "none of its elements can be cracked"
        raise InputError(f"{script}: {verdict}: {'; '.join(left[:MOST_LINES])}.")
    if inventory.only_shaken and inventory.fibre_groups:
        raise InputError(
            f"{script}: it has no static analysis, and fibre sections cannot be cracked under a spectrum. "
            "Analyse gravity, or a pushover, first: later analyses keep the GJ that it leaves."
        )
    write_new(target, found.text(inventory).encode())
    return "\n".join(
        [
            f"Units look like {found.units.force} and {found.units.length}, with {inventory.up} up.",
            *(
                f"  {name}: element {listed(tags, MOST_LETTERS)}: {about}"
                for name, about, tags in found.sections[:MOST_LINES]
            ),
            *(f"  left as it is: {line}" for line in left[:MOST_LINES]),
            *(f"Check {name}: {doubt}." for name, doubt in list(found.doubts.items())[:MOST_LINES]),
            *[UNANALYSED] * inventory.unanalysed,
            f'Wrote {target.name}. Fill in each "?", then: frameplug run {script} --sections {target.name}',
        ]
    )


def check_sections(script: Path, arguments: Sequence[str], sections: Path) -> str:
    session, _ = open_session(sections, None)
    found = Preview(session.look).run(script, arguments, session.watchers())
    session.check_matched()
    return "\n".join(
        [
            f"{sections} fits {script}: {found.count} element{'s' * (found.count != 1)} will crack.",
            *warning_lines(found.warnings),
        ]
    )
