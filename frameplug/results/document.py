"""Turns findings in SI units into the plain data of `result.json`, in the model's units."""

import gc
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from itertools import chain, pairwise
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

from frameplug.findings.quantities import ByName, Kind, Merged
from frameplug.findings.run import Findings
from frameplug.inputs.model import Checked
from frameplug.model.arrays import Array
from frameplug.model.settings import Settings
from frameplug.threads import return_free_memory
from frameplug.units import Units
from frameplug.version import VERSION
from frameplug.wording import some

Tree = dict[str, Any]
"""Part of a `result.json`, from this release or an earlier one."""

LONG_COLUMN, SAMPLE = 20_000, 2_000
FORMAT = 1
DIGITS = 9
"""Far more than the laws warrant, and half the file of all 17."""


def result_document(findings: Findings, checked: Checked) -> Tree:
    head = {"format": FORMAT, "version": VERSION, "title": checked.title, "units": _unit_names(checked.units)}
    # Millions of small lists would set off the collector again and again, to no purpose.
    return_free_memory()
    collecting = gc.isenabled()
    gc.disable()
    try:
        body = in_units(findings, checked.units)
    finally:
        if collecting:
            gc.enable()
    return head | body | {"warnings": [*checked.warnings, *body["warnings"]], "input": checked.keys}


def _unit_names(units: Units) -> dict[str, str]:
    return {name: getattr(units, name) for name in ("force", "length", "section", "stress")}


@dataclass(frozen=True)
class Key:
    """How one field of a finding is written."""

    field: str
    name: str
    kind: Kind | None
    merged: Merged | None
    optional: bool
    holds: Any


@cache
def keys_of(finding: type) -> list[Key]:
    hints, keys = get_type_hints(finding, include_extras=True), []
    for one in fields(finding):
        holds, *marks = get_args(hint) if get_origin(hint := hints[one.name]) is Annotated else (hint,)
        kind = next((mark for mark in marks if isinstance(mark, Kind)), None)
        merged = next((mark for mark in marks if isinstance(mark, Merged)), None)
        optional = one.default is None and finding is not Settings  # every setting is recorded
        keys.append(Key(one.name, one.name.rstrip("_"), kind, merged, optional, holds))
    return keys


def column_kinds(*findings: type) -> dict[str, str]:
    """What each key of these findings measures."""
    kinds: dict[str, str] = {}
    for key in chain.from_iterable(map(keys_of, findings)):
        kind = key.kind.name if key.kind and isinstance(key.kind.name, str) else "number"
        if key.merged and key.merged.prefixed:
            own = column_kinds(key.holds)
            kinds |= {f"{key.name}_{inner.name}": own.get(inner.name, kind) for inner in keys_of(key.holds)}
        elif key.kind:
            kinds[key.name] = kind
    return kinds


def in_units(found: Any, units: Units, kind: Kind | None = None) -> Any:
    """Plain data. A field's `kind` holds for every number within it that names no other."""
    if isinstance(found, ByName):
        return _by_name(found.names, in_units(found.columns, units), found.first)
    if is_dataclass(found):
        return _record(found, units, kind)
    if isinstance(found, Mapping):
        shapes = {getattr(one, "shape", None) for one in found.values()} if len(found) > SAMPLE else {None}
        if kind and len(shapes) == 1 and None not in shapes:  # many like arrays go quicker together
            return dict(zip(found, in_units(np.array(list(found.values())), units, kind), strict=True))
        return {key: in_units(value, units, kind) for key, value in found.items()}
    if isinstance(found, list | tuple):
        return [in_units(value, units, kind) for value in found]
    if kind and not isinstance(found, str | bool | None):
        sizes = (
            units.sizes[kind.name] if isinstance(kind.name, str) else [units.sizes[one] for one in kind.name]
        )
        return _plain(rounded(np.asarray(found, float) / sizes))
    return _plain(np.asarray(found)) if isinstance(found, np.ndarray | np.generic | float) else found


def _record(finding: Any, units: Units, kind: Kind | None) -> Tree:
    record: Tree = {}
    for key in keys_of(finding.__class__):
        if (value := getattr(finding, key.field)) is None and key.optional:
            continue
        plain = in_units(value, units, key.kind or kind)
        if key.merged:
            record |= {f"{key.name}_" * key.merged.prefixed + name: inner for name, inner in plain.items()}
        else:
            record[key.name] = plain
    return record


def _by_name(names: list[str], table: Tree, first: Array | None) -> Tree:
    columns = list(table.values())
    if first is not None:
        spans = [slice(*span) for span in pairwise(first.tolist())]
        columns = [list(map(column.__getitem__, spans)) for column in columns]
    rows = zip(names, zip(*columns, strict=True), strict=False)
    return {name: dict(zip(table, row, strict=True)) for name, row in rows}


def rounded(values: Array, digits: int = DIGITS) -> Array:
    """To so many significant figures."""
    size = np.abs(values)
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.where(size > 0, size, 1.0)))).clip(0, 22)
    return np.rint(values * scale) / scale + 0.0


def _plain(values: Array) -> Any:
    if values.dtype.kind == "f" and values.ndim == 1 and len(values) > LONG_COLUMN:
        sample = values[:: len(values) // SAMPLE | 1]
        if len(np.unique(sample)) < 0.7 * len(sample):  # equal numbers can share one object
            distinct, which = np.unique(values, return_inverse=True)
            return np.where(np.isfinite(distinct), distinct.astype(object), np.array(None))[which].tolist()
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
