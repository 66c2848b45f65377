"""The Python interface for whole models."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from frameplug.analysis.loop import Progress
from frameplug.analysis.run import analyse, in_own_model, prepared, shown_progress, silent
from frameplug.errors import InputError
from frameplug.findings.run import Findings
from frameplug.inputs.etabs import is_etabs
from frameplug.inputs.model import Checked, check_model
from frameplug.inputs.source import Source, read_source, source_from
from frameplug.result import Result
from frameplug.results.document import Tree, in_units, result_document


class Model:
    """A model built in code, with the keys and units of a model file. It is checked at once.

    `Model(materials={...}, sections={...}, nodes={...}, supports={...}, members={...}, loads=[...])`
    """

    def __init__(self, **keys: Any) -> None:
        self._source = source_from(keys)
        check_model(self._source)


ModelLike = str | os.PathLike[str] | Model | Mapping[str, Any]


def as_source(model: ModelLike) -> Source:
    if isinstance(model, Model):
        return model._source
    return source_from(model) if isinstance(model, Mapping) else read_source(model)


def run(
    model: ModelLike,
    *,
    method: str | None = None,
    progress: Callable[[str, int, float], None] | None = None,
    sections: str | os.PathLike[str] | None = None,
) -> Result:
    """Analyses a model file, a `Model`, or a dictionary of the same keys. Writes and prints nothing.

    `method` overrides the model's torsion methods. `progress(case, solves, residual)` is called
    after each solve. A run that does not converge still returns: see `Result.converged`.
    The model may be an ETABS text file, with any `sections` file. Its result also saves `cracked.e2k`.
    """
    if isinstance(model, str | os.PathLike) and is_etabs(model):
        return _run_etabs(Path(model), Path(sections) if sections else None, method, progress or silent)
    if sections:
        raise InputError(
            "Only an ETABS model takes `sections` here. For a script, use `attach` or `cracking`."
        )
    return run_checked(check_model(as_source(model).with_analysis(method=method)), progress or silent)


def _run_etabs(path: Path, sections: Path | None, method: str | None, progress: Progress) -> Result:
    from frameplug.inputs.etabs.translate import import_etabs
    from frameplug.roundtrip import case_to_write, written_back

    imported = import_etabs(path, sections)
    imported.stop_unless_accepted()
    checked = check_model(imported.source.with_analysis(method=method))
    case_to_write(imported, checked.structure)  # a wrong name is refused now, and not after the run
    return written_back(imported, checked, run_checked(checked, progress))


def analysed(checked: Checked, progress: Progress = silent) -> tuple[Findings, Checked, Tree]:
    """With the model as it is once any assumed bars are chosen, and what a result says of those."""
    if not checked.structure.design.parts:
        return analyse(checked.structure, progress), checked, {}
    from frameplug.analysis.design.rounds import analyse_with_assumed_bars

    findings, made = in_own_model(
        analyse_with_assumed_bars, prepared(checked.structure), shown_progress(progress)
    )
    checked = replace(checked, structure=made.structure, warnings=[*made.warnings, *checked.warnings])
    return findings, checked, {"assumed_bars": in_units(made.bars, checked.units)}


def run_checked(checked: Checked, progress: Progress = silent) -> Result:
    findings, checked, assumed = analysed(checked, progress)
    return Result(result_document(findings, checked) | assumed)
