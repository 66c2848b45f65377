"""The tables of a result's slabs, as columns by key."""

from collections.abc import Callable
from typing import Any

from frameplug.findings.slabs import DesignMoments, ElementCracks, ElementMoments
from frameplug.results.document import Tree, column_kinds
from frameplug.results.sheets import Sheet

SLAB_KINDS = column_kinds(DesignMoments, ElementMoments, ElementCracks) | {
    "y": "length",
    "panel_span": "length",
}


def _table(rows: Callable[[str, Tree], dict[str, Any]]) -> Callable[[Tree], dict[str, Any]]:
    """Of a case or a state, from the rows of each of its slabs."""

    def table(holder: Tree) -> dict[str, Any]:
        sheet = Sheet("", {"slab": []})
        for name, slab in holder.get("slabs", {}).items():
            sheet.extend({"slab": name} | rows(name, slab))
        return sheet.columns

    return table


def _numbered(label: str, columns: Tree) -> dict[str, Any]:
    return {label: list(range(1, len(next(iter(columns.values()))) + 1))} | columns


def _slabs(case: Tree) -> dict[str, Any]:
    def row(name: str, slab: Tree) -> dict[str, Any]:
        state = case["cracked"]["slabs"][name]
        figures = {key: value for key, value in slab.items() if isinstance(value, float)}
        return (
            figures
            | {"deflection": state["deflection"]}
            | state["design_moments"]
            | {"flags": " ".join(slab["flags"])}
        )

    return _table(row)(case)


def _panels(_: str, slab: Tree) -> dict[str, Any]:
    return _numbered(
        "panel", {"panel_span" if key == "span" else key: one for key, one in slab["panels"].items()}
    )


def _elements(_: str, slab: Tree) -> dict[str, Any]:
    return _numbered("element", slab["elements"])


SLABS_OF_CASE = {"slabs": _slabs, "slab_cracks": _table(_elements)}
SLABS_OF_STATE = {"panels": _table(_panels), "slab_moments": _table(_elements)}
