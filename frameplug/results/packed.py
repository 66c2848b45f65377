"""Tables with a row or more a member. They stay as arrays until somebody asks for them as plain data.

A large model has ten million such numbers. As Python objects they would take longer to make and to
write than the analysis does, and most of its memory.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from frameplug.model.arrays import Array, record

LONG_COLUMN, SAMPLE = 20_000, 2_000


@record
class Packed(Mapping[str, dict[str, Any]]):
    """Reads as {name: {key: that name's rows}}."""

    names: list[str]
    columns: dict[str, Array]
    first: Array | None
    """Where each name's rows start, then the number of rows. None is one row a name, and no list."""

    @classmethod
    def of(cls, entries: Mapping[str, dict[str, Any]], wanted: Collection[str] | None = None) -> "Packed":
        """From a plain table of lists, as a saved result has it. Keys not `wanted` may be left out."""
        if isinstance(entries, Packed):
            return entries
        rows = list(entries.values())
        keys = list(rows[0]) if rows else []
        columns = {
            key: np.fromiter(chain.from_iterable(row[key] for row in rows), object)
            for key in keys
            if wanted is None or key in wanted
        }
        return cls(list(entries), columns, np.cumsum([0, *(len(row[keys[0]]) for row in rows)]))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @property
    def starts(self) -> Array:
        return np.arange(len(self.names) + 1) if self.first is None else self.first

    def between(self, first: int, last: int) -> "Packed":
        """Of the names with these numbers, the last left out."""
        starts = None if self.first is None else self.first[first : last + 1]
        rows = slice(first, last) if starts is None else slice(starts[0], starts[-1])
        columns = {key: column[rows] for key, column in self.columns.items()}
        return Packed(self.names[first:last], columns, None if starts is None else starts - starts[0])

    def __getitem__(self, name: str) -> dict[str, Any]:
        return self.between(self._numbers[name], self._numbers[name] + 1).as_dict()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def by_name(self, key: str) -> list[Any]:
        """Each name's entry, as plain data."""
        values = plain(self.columns[key])
        return values if self.first is None else [values[a:b] for a, b in pairwise(self.first.tolist())]

    def as_dict(self) -> dict[str, dict[str, Any]]:
        rows = zip(self.names, zip(*map(self.by_name, self.columns), strict=True), strict=False)
        return {name: dict(zip(self.columns, row, strict=True)) for name, row in rows}

    def bounds(self, key: str) -> tuple[Array, Array]:
        """Each name's greatest and least value."""
        if not self.names:
            return np.zeros(0), np.zeros(0)
        values = self.columns[key].astype(float, copy=False)
        return np.maximum.reduceat(values, self.starts[:-1]), np.minimum.reduceat(values, self.starts[:-1])


def numbers(entries: Mapping[str, dict[str, Any]], key: str) -> Array:
    """One key of every entry, packed or plain. None is NaN."""
    if isinstance(entries, Packed):
        return entries.columns[key]
    return np.array([entry[key] for entry in entries.values()], float)


def keys_in(entries: Mapping[str, dict[str, Any]]) -> list[str]:
    """Those of the first entry."""
    return list(next(iter(entries.values()), {}))


def plain(values: Array) -> Any:
    """Lists of Python's own numbers, with None for those that are not finite."""
    if values.dtype.kind == "f" and values.ndim == 1 and len(values) > LONG_COLUMN:
        sample = values[:: len(values) // SAMPLE | 1]
        if len(np.unique(sample)) < 0.7 * len(sample):  # equal numbers can share one object
            distinct, which = np.unique(values, return_inverse=True)
            return np.where(np.isfinite(distinct), distinct.astype(object), np.array(None))[which].tolist()
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        values = np.where(np.isfinite(values), values.astype(object), np.array(None))
    return values.tolist()


def unpacked(tree: Any) -> Any:
    """The tree itself, once each table in it has been replaced by its plain form."""
    if isinstance(tree, Packed):
        return tree.as_dict()
    if isinstance(tree, dict):
        for key, branch in tree.items():
            if type(branch) in (dict, Packed):
                tree[key] = unpacked(branch)
    return tree


def with_plain_rows(tree: Any) -> Any:
    """A copy in which only the tables of stations, which are most of it, stay packed."""
    if isinstance(tree, Packed):
        return tree.as_dict() if tree.first is None else tree
    return {key: with_plain_rows(branch) for key, branch in tree.items()} if isinstance(tree, dict) else tree


def woven(parts: Sequence[bytes | list[bytes]], count: int) -> bytes:
    """So many rows of text, one after another. A part is the same in every row, or a list of each row's."""
    pieces = [part if isinstance(part, bytes) else b"" for part in parts] * count
    for place, part in enumerate(parts):
        if isinstance(part, list):
            pieces[place :: len(parts)] = part
    return b"".join(pieces)
