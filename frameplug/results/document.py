"""Turns findings in SI units into the plain data of `result.json`, in the model's units."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from itertools import chain
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

from frameplug.findings.quantities import ByName, Kind, Merged
from frameplug.findings.run import Findings
from frameplug.inputs.model import Checked
from frameplug.model.arrays import Array, value_record
from frameplug.model.settings import Settings
from frameplug.results.packed import Packed, plain, unpacked
from frameplug.threads import collector_paused
from frameplug.units import Units
from frameplug.version import VERSION
from frameplug.wording import some

Tree = dict[str, Any]
"""Part of a `result.json`, from this release or an earlier one."""

MANY_ARRAYS = 2_000
FORMAT = 1
DIGITS = 9
"""Far more than the laws warrant, and half the file of all 17."""
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])
"""Those that a float holds exactly."""


def result_document(findings: Findings, checked: Checked) -> Tree:
    """Its tables of nodes, members and stations are still `Packed`."""
    head = {"format": FORMAT, "version": VERSION, "title": checked.title, "units": _unit_names(checked.units)}
    with collector_paused():
        body = _converted(findings, checked.units, None, plain)
    return head | body | {"warnings": [*checked.warnings, *body["warnings"]], "input": checked.keys}


def _unit_names(units: Units) -> dict[str, str]:
    return {name: getattr(units, name) for name in ("force", "length", "section", "stress")}


@value_record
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


def in_units(found: Any, units: Units) -> Any:
    """Plain data."""
    return unpacked(_converted(found, units, None, plain))


def _converted(found: Any, units: Units, kind: Kind | None, written: Callable[[Array], Any]) -> Any:
    """A field's `kind` holds for every number within it that names no other. Arrays end up `written`."""
    if isinstance(found, ByName):
        return _by_name(found, units)
    if is_dataclass(found):
        return _record(found, units, kind, written)
    if isinstance(found, Mapping):
        shapes = (
            {getattr(one, "shape", None) for one in found.values()} if len(found) > MANY_ARRAYS else {None}
        )
        if kind and len(shapes) == 1 and None not in shapes:  # many like arrays go quicker together
            return dict(
                zip(found, _converted(np.array(list(found.values())), units, kind, written), strict=True)
            )
        return {key: _converted(value, units, kind, written) for key, value in found.items()}
    if isinstance(found, list | tuple):
        return [_converted(value, units, kind, written) for value in found]
    if kind and not isinstance(found, str | bool | None):
        sizes = (
            units.sizes[kind.name] if isinstance(kind.name, str) else [units.sizes[one] for one in kind.name]
        )
        return written(rounded(np.asarray(found, float) / sizes))
    return written(np.asarray(found)) if isinstance(found, np.ndarray | np.generic | float) else found


def _record(finding: Any, units: Units, kind: Kind | None, written: Callable[[Array], Any]) -> Tree:
    record: Tree = {}
    for key in keys_of(finding.__class__):
        if (value := getattr(finding, key.field)) is None and key.optional:
            continue
        own = _converted(value, units, key.kind or kind, written)
        if key.merged:
            record |= {f"{key.name}_" * key.merged.prefixed + name: inner for name, inner in own.items()}
        else:
            record[key.name] = own
    return record


def _by_name(found: ByName[Any], units: Units) -> Mapping[str, Tree]:
    first = None if found.first is None else found.first[: len(found.names) + 1]
    table = _converted(found.columns, units, None, np.asarray)
    count = len(found.names) if first is None else first[-1]
    return Packed(found.names, {key: _as_array(column)[:count] for key, column in table.items()}, first)


def _as_array(column: Array | list[Any]) -> Array:
    return column if isinstance(column, np.ndarray) else np.fromiter(column, object)


def rounded(values: Array, digits: int = DIGITS) -> Array:
    """To so many significant figures."""
    size = np.abs(values)
    places = digits - 1 - np.floor(np.log10(np.where(size > 0, size, 1.0)))
    scale = _POWERS_OF_TEN.take(np.fmax(places, 0).astype(int), mode="clip")
    return np.rint(values * scale) / scale + 0.0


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
