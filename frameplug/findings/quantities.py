"""The types by which a field of a finding says what it measures, and how it is written.

`Force[Array]` is an array of forces, and `Force[dict[str, float]]` a table of them. A field whose
default is None is left out of the result while it is None; NaN is written as null.
"""

from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from frameplug.model.arrays import Array

T = TypeVar("T")


@dataclass(frozen=True)
class Kind:
    name: str | tuple[str, ...]
    """A key of `units.KINDS`, or one for each place along the last axis."""


@dataclass(frozen=True)
class Merged:
    """The field's own fields stand in its place, with or without its name before theirs."""

    prefixed: bool


Length = Annotated[T, Kind("length")]
Size = Annotated[T, Kind("section")]
Area = Annotated[T, Kind("area")]
Inertia = Annotated[T, Kind("inertia")]
Force = Annotated[T, Kind("force")]
Moment = Annotated[T, Kind("moment")]
Line = Annotated[T, Kind("line")]
Stress = Annotated[T, Kind("stress")]
Rigidity = Annotated[T, Kind("rigidity")]
Ratio = Annotated[T, Kind("number")]
Seconds = Annotated[T, Kind("number")]

DISPLACEMENT = ("length",) * 3 + ("rotation",) * 3
LOAD = ("force",) * 3 + ("moment",) * 3
Displacements = Annotated[Array, Kind(DISPLACEMENT)]
Loads = Annotated[Array, Kind(LOAD)]

Inline = Annotated[T, Merged(prefixed=False)]
Prefixed = Annotated[T, Merged(prefixed=True)]


@dataclass(frozen=True)
class ByName(Generic[T]):
    """Whole columns that are written as {name: {column: that name's rows}}."""

    names: list[str]
    """There may be more rows than names: the rest belong to nodes and members of our own."""
    columns: T
    first: Array | None = None
    """Where each name's rows start, then the number of rows. None is one row a name."""
