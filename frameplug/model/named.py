"""Forces, stiffnesses and strains as named rows of one array, whose last axis runs over the stations.

They all have one order: along the member, bending about y, bending about z, torsion, shear along z
(which goes with My) and shear along y. So `forces.array * flexibility.array` are the strains.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import Any, ClassVar, Self

import numpy as np

from frameplug.model.arrays import Array, record, share


class Row:
    """A view of one row, or of several that stand together."""

    def __init__(self, index: int | slice) -> None:
        self.index = index

    def __get__(self, named: "Named", owner: type) -> Array:
        return named.array[self.index]

    def __set__(self, named: "Named", values: Array | float) -> None:
        named.array[self.index] = values


class Named:
    __slots__ = ("array",)
    NAMES: ClassVar[tuple[str, ...]]
    """Of the single rows, in order."""

    def __init__(self, array: Array) -> None:
        self.array = array

    def __init_subclass__(cls) -> None:
        rows = {
            row.index: name
            for name, row in vars(cls).items()
            if isinstance(row, Row) and isinstance(row.index, int)
        }
        cls.NAMES = tuple(rows[index] for index in range(len(rows)))

    @classmethod
    def zeros(cls, *shape: int) -> Self:
        return cls(np.zeros((len(cls.NAMES), *shape)))

    @classmethod
    def of(cls, **rows: Array | float) -> Self:
        """Rows that are not given are zero. Plain numbers alone make one station."""
        counts = {np.shape(row)[-1] for row in rows.values() if np.ndim(row)} - {1}
        return cls.zeros(max(counts, default=1))._set(rows)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One after another. One alone is not copied."""
        return parts[0] if len(parts) == 1 else cls(np.concatenate([one.array for one in parts], axis=-1))

    def changed(self, **rows: Array | float) -> Self:
        """A copy with these rows replaced."""
        return type(self)(self.array.copy())._set(rows)

    def _set(self, rows: Mapping[str, Array | float]) -> Self:
        for name, values in rows.items():
            vars(type(self))[name].__set__(self, values)
        return self

    def take(self, at: Array) -> Self:
        """At the stations with these numbers."""
        return type(self)(self.array.take(at, axis=-1))

    def __len__(self) -> int:
        return int(self.array.shape[-1])

    def __add__(self, other: Self) -> Self:
        return type(self)(self.array + other.array)

    def __sub__(self, other: Self) -> Self:
        return type(self)(self.array - other.array)

    def __mul__(self, factor: Array | float) -> Self:
        return type(self)(self.array * factor)


BENDING, SHEAR = slice(1, 3), slice(4, 6)


class Forces(Named):
    """On a section, in N and N·m. Tension and sagging are positive, and V = dM/dx."""

    N, My, Mz, T, Vz, Vy = Row(0), Row(1), Row(2), Row(3), Row(4), Row(5)
    moments, shears = Row(BENDING), Row(SHEAR)
    normal = Row(slice(0, 3))
    """N, My and Mz: those that give normal stress."""


class Stiffness(Named):
    EA, EIy, EIz, GJ, GAz, GAy = Row(0), Row(1), Row(2), Row(3), Row(4), Row(5)
    bending, shear = Row(BENDING), Row(SHEAR)

    def inverse(self) -> "Flexibility":
        return Flexibility(1 / self.array)


class Flexibility(Named):
    """Strain per force: 1/EA, 1/EIy, 1/EIz, 1/GJ, 1/GAz and 1/GAy."""

    axial, about_y, about_z, torsion, shear_z, shear_y = Row(0), Row(1), Row(2), Row(3), Row(4), Row(5)
    bending, shear = Row(BENDING), Row(SHEAR)
    cracking = Row(slice(0, 4))
    """Those that the loop iterates on."""

    def inverse(self) -> Stiffness:
        return Stiffness(share(1.0, self.array, np.inf))


class Strains(Named):
    """Those that go with `Forces`; or their integrals along a stretch."""

    axial, curvature_y, curvature_z, twist, shear_z, shear_y = Row(0), Row(1), Row(2), Row(3), Row(4), Row(5)
    curvatures, shears = Row(BENDING), Row(SHEAR)


class Plane(Named):
    """The first three `Strains`. The fibre at (y, z) from the gross centroid strains by ε − κy·z − κz·y."""

    axial, curvature_y, curvature_z = Row(0), Row(1), Row(2)
    curvatures = Row(BENDING)


class Basic(Named):
    """A member's six independent end forces, or the end deformations that go with them."""

    axial, start_y, start_z, end_y, end_z, torsion = Row(0), Row(1), Row(2), Row(3), Row(4), Row(5)
    start, end = Row(slice(1, 3)), Row(slice(3, 5))
    """Bending about y and about z."""


LONG_ROW = 500
"""From so many stations, NumPy scatters rows quicker one by one."""


def _as_slice(at: Array) -> Array | slice:
    """Where the numbers run on unbroken, a slice is several times as quick."""
    return slice(at[0], at[-1] + 1) if len(at) > 1 and (np.diff(at) == 1).all() else at


@cache
def _fields_getter(kind: type) -> Callable[[Any], Iterable[Any]]:
    names = [one.name for one in fields(kind)]
    return attrgetter(*names) if len(names) > 1 else lambda one: (getattr(one, names[0]),)


@record
class Stationwise:
    """A record whose fields all run over the same stations: arrays, `Named` rows, or more such records."""

    @classmethod
    def combined(cls, combine: Callable[..., Array], *records: Self) -> Self:
        """`combine` makes each array from its counterparts in the records."""

        def of(*parts: Any) -> Any:
            if isinstance(parts[0], Stationwise):
                return type(parts[0]).combined(combine, *parts)
            if isinstance(parts[0], Named):
                return type(parts[0])(combine(*(part.array for part in parts)))
            return combine(*parts)

        kind: type = cls
        return cls(*[of(*parts) for parts in zip(*map(_fields_getter(kind), records), strict=True)])

    @classmethod
    def joined(cls, records: Sequence[Self]) -> Self:
        """One after another."""
        return cls.combined(lambda *parts: np.concatenate(parts, axis=-1), *records)

    def take(self, at: Array) -> Self:
        return self.combined(lambda values: values.take(at, axis=-1), self)

    def between(self, first: int, last: int) -> Self:
        """A view of these stations, the last left out."""
        return self.combined(lambda values: values[..., first:last], self)

    def overlaid(self, parts: Sequence[tuple[Array, Self]]) -> Self:
        """A copy with each part laid over the stations that it names."""
        whole = self.combined(np.ndarray.copy, self)
        for at, part in parts:
            whole.put(at, part)
        return whole

    def put(self, at: Array, part: Self) -> None:
        """The same in place, in a record whose arrays are all its own."""
        place = _as_slice(at)

        def laid(whole: Array, piece: Array) -> Array:
            if whole.ndim == 2 == piece.ndim and len(at) > LONG_ROW:
                for row, own in zip(whole, piece, strict=True):
                    row[place] = own
            else:
                whole[..., place] = piece
            return whole

        self.combined(laid, self, part)

    def where(self, kept: Array, other: Self) -> Self:
        """This record where `kept`, and the other one elsewhere."""
        return self.combined(lambda own, others: np.asarray(np.where(kept, own, others)), self, other)

    def greater(self, other: Self) -> Self:
        return self.combined(np.maximum, self, other)
