"""The Python interface for whole models."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from frameplug.analysis.loop import Progress
from frameplug.analysis.run import analyse, silent
from frameplug.inputs.model import Checked, check_model
from frameplug.inputs.source import Source, read_source, source_from
from frameplug.result import Result
from frameplug.results.document import result_document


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
    model: ModelLike, *, method: str | None = None, progress: Callable[[str, int, float], None] | None = None
) -> Result:
    """Analyses a model file, a `Model`, or a dictionary of the same keys. Writes and prints nothing.

    `method` overrides the model's torsion methods. `progress(case, solves, residual)` is called
    after each solve. A run that does not converge still returns: see `Result.converged`.
    """
    return run_checked(check_model(as_source(model).with_analysis(method=method)), progress or silent)


def run_checked(checked: Checked, progress: Progress = silent) -> Result:
    return Result(result_document(analyse(checked.structure, progress), checked))
