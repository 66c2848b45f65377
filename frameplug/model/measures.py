"""Results as a tree of dictionaries whose numbers say what they measure, still in SI units."""

from dataclasses import dataclass
from typing import Any

from frameplug.model.arrays import Array

Tree = dict[str, Any]


@dataclass(frozen=True)
class Measure:
    kind: str | tuple[str, ...]
    """A key of `files.units.KINDS`, or one for each place along the last axis."""
    values: Any


@dataclass(frozen=True)
class ByName:
    """Becomes {name: {column: that name's rows}}, without a Python loop over the numbers."""

    names: list[str]
    columns: Tree
    first: Array | None = None
    """Where each name's rows start, then the number of rows. None is one row a name."""


DISPLACEMENT = ("length",) * 3 + ("rotation",) * 3
LOAD = ("force",) * 3 + ("moment",) * 3
