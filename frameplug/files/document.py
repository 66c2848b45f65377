"""Turns findings in SI units into the plain data of `result.json`, in the model's units."""

import gc
import math
from itertools import pairwise
from typing import Any

import numpy as np

from frameplug.files.model import Checked
from frameplug.files.units import Units
from frameplug.model.arrays import Array
from frameplug.model.measures import ByName, Measure, Tree
from frameplug.version import VERSION
from frameplug.wording import some

FORMAT = 1
DIGITS = 9
"""Far more than the laws warrant, and half the file of all 17."""


def result_document(findings: Tree, checked: Checked) -> Tree:
    head = {"format": FORMAT, "version": VERSION, "title": checked.title, "units": _unit_names(checked.units)}
    # Millions of small lists would set off the collector again and again, to no purpose.
    collecting = gc.isenabled()
    gc.disable()
    try:
        body = in_units(findings, checked.units)
    finally:
        if collecting:
            gc.enable()
    return head | body | {"warnings": [*body["warnings"], *checked.warnings], "input": checked.keys}


def _unit_names(units: Units) -> dict[str, str]:
    return {name: getattr(units, name) for name in ("force", "length", "section", "stress")}


def in_units(tree: Any, units: Units) -> Any:
    if isinstance(tree, Measure):
        sizes = (
            units.sizes[tree.kind]
            if isinstance(tree.kind, str)
            else [units.sizes[kind] for kind in tree.kind]
        )
        return _plain(rounded(np.asarray(tree.values, float) / sizes))
    if isinstance(tree, ByName):
        columns = [in_units(column, units) for column in tree.columns.values()]
        if tree.first is not None:
            spans = [slice(*span) for span in pairwise(tree.first.tolist())]
            columns = [list(map(column.__getitem__, spans)) for column in columns]
        # There may be more rows than names: the rest belong to nodes and members of our own.
        rows = zip(tree.names, zip(*columns, strict=True), strict=False)
        return {name: dict(zip(tree.columns, row, strict=True)) for name, row in rows}
    if isinstance(tree, dict):
        return {key: in_units(value, units) for key, value in tree.items()}
    if isinstance(tree, list | tuple):
        return [in_units(value, units) for value in tree]
    if isinstance(tree, np.ndarray | np.generic):
        return _plain(np.asarray(tree))
    return None if isinstance(tree, float) and not math.isfinite(tree) else tree


def rounded(values: Array, digits: int = DIGITS) -> Array:
    """To so many significant figures."""
    size = np.abs(values)
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.where(size > 0, size, 1.0)))).clip(0, 22)
    return np.rint(values * scale) / scale + 0.0


def _plain(values: Array) -> Any:
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        values = np.where(np.isfinite(values), values.astype(object), np.array(None))
    return values.tolist()


def merge_documents(steps: list[Tree], failures: list[str]) -> Tree:
    """A script's steps as one document. A step whose model is not the first one's carries its own."""
    first = steps[0]
    cases = {
        name: case if step["model"] == first["model"] else case | {"model": step["model"]}
        for step in steps
        for name, case in step["cases"].items()
    }
    # A moving load would repeat one warning a hundred times.
    where: dict[str, list[str]] = {}
    for step in steps:
        name = next(iter(step["cases"]))
        for warning in step["warnings"]:
            where.setdefault(warning.removeprefix(f"{name}: "), []).extend(
                [name] * warning.startswith(f"{name}: ")
            )
    return first | {
        "converged": not failures and all(step["converged"] for step in steps),
        "warnings": failures
        + [f"{some(names, 3)}: {warning}" if names else warning for warning, names in where.items()],
        "cases": cases,
        "sections": {name: section for step in steps for name, section in step["sections"].items()},
    }
