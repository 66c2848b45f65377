"""A run's input, and its loads against its reactions, as tables whose first row is the heading."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from frameplug.model.arrays import value_record
from frameplug.report.changes import Rows
from frameplug.results.document import Tree
from frameplug.results.tables import STATES
from frameplug.units import Units

MOST_INPUT_ROWS = 400
TITLE_KEYS = ("project", "author", "checker")
NO_FORCE = 1e-6
"""Of the largest total: round-off."""


@value_record
class InputTable:
    title: str
    rows: Rows
    left_out: int = 0


def _words(value: Any, nested: bool = False) -> str:
    if isinstance(value, dict):
        text = ", ".join(f"{key} {_words(inner, True)}" for key, inner in value.items())
    elif isinstance(value, list | tuple):
        whole = any(isinstance(inner, dict) for inner in value)
        text = ("; " if whole else ", ").join(_words(inner, not whole) for inner in value)
    else:
        return (
            f"{value:.10g}"
            if isinstance(value, float)
            else str(value).lower()
            if isinstance(value, bool)
            else str(value)
        )
    return f"({text})" if nested else text


def input_tables(keys: Tree) -> Iterator[InputTable]:
    """A row for each entry of each table, as the user gave it."""
    if plain := {key: value for key, value in keys.items() if not isinstance(value, dict | list)}:
        yield InputTable("general", [list(plain), list(map(_words, plain.values()))])
    for name, table in keys.items():
        if name in plain or not table:
            continue
        entries = list(table.items() if isinstance(table, dict) else enumerate(table, 1))
        shown = entries[:MOST_INPUT_ROWS]
        rows: Rows
        if all(isinstance(entry, dict) for _, entry in shown) and name not in ("deck", "floor"):
            headings = list(dict.fromkeys(key for _, entry in shown for key in entry))
            rows = [
                ["", *headings],
                *([str(label), *(_words(entry.get(key, "")) for key in headings)] for label, entry in shown),
            ]
            if len(headings) > len(shown) + 4:  # a few long entries read better downward
                rows = [list(column) for column in zip(*rows, strict=True)]
        elif name == "nodes":
            rows = [["", "X", "Y", "Z"], *([str(label), *map(_words, place)] for label, place in shown)]
        else:
            rows = [["", "value"], *([str(label), _words(entry)] for label, entry in shown)]
        yield InputTable(name, rows, len(entries) - len(shown))


def equilibrium_rows(document: Tree, units: Units) -> Rows:
    """Each load case's total; then for each case its factored total, beside the sum of its reactions."""
    if not (loads := document.get("actions", {}).get("loads")):
        return []
    least = NO_FORCE * max(np.abs(case["total"]).max() for case in loads.values())

    def forces(values: Any) -> list[float]:
        return [value if abs(value) > max(least, 1e-9) else 0 for value in map(float, values)]

    rows: Rows = [["", "", *(f"F{axis} [{units.force}]" for axis in "xyz")]]
    rows += [[f"load case {name}", "loads", *forces(case["total"])] for name, case in loads.items()]
    for name, case in document["cases"].items():
        factors = case.get("factors") or {}
        total = sum(
            (factor * np.array(loads[load]["total"]) for load, factor in factors.items()), np.zeros(3)
        )
        words = " + ".join(f"{factor:g} {load}" for load, factor in factors.items())
        rows.append([name, f"loads: {words or 'none'}", *forces(total)])
        for state in STATES:
            found = case[state].get("gravity", case[state])
            label = {"seismic": " under gravity", "moving": ", with the most traffic"}.get(case["kind"], "")
            rows.append(["", f"{state} reactions{label}", *forces(found["total_reaction"])])
        if case["kind"] == "seismic":
            masses = (
                document["input"]["seismic"][name]["mass"] if name in document["input"]["seismic"] else {}
            )
            words = " + ".join(f"{factor} {load}" for load, factor in masses.items())
            rows.append(["", f"weight of the mass: {words}", "", "", -case["cracked"]["total_weight"]])
            rows.append(["", "of which free to move", "", "", -case["cracked"]["seismic_weight"]])
    return rows


def lacking(document: Tree) -> list[str]:
    """What a result of the first release does not hold."""
    case = next(iter(document["cases"].values()))
    parts = {
        "deflections between nodes": "spans" in case["cracked"],
        "peaks between stations": "peaks" in case["cracked"],
        "the working of utilisations": "strength" in case,
        "load totals and drawn loads": "actions" in document or "opensees" in case,
    }
    return [part for part, present in parts.items() if not present]
