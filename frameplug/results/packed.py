"""Tables with many rows a member. They stay as arrays until somebody asks for them as plain data.

A large model has ten million such numbers. As Python objects they would take longer to make and to
write than the analysis does, and most of its memory.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
import orjson

from frameplug.model.arrays import Array

LONG_COLUMN, SAMPLE = 20_000, 2_000


@dataclass(frozen=True, eq=False)
class Packed(Mapping[str, dict[str, Any]]):
    """Reads as {name: {key: that name's rows}}."""

    names: list[str]
    columns: dict[str, Array]
    first: Array
    """Where each name's rows start, then the number of rows."""

    @classmethod
    def of(cls, entries: Mapping[str, dict[str, Any]], wanted: Collection[str] | None = None) -> "Packed":
        """From the plain form, as a saved result has it. Keys that are not `wanted` may be left out."""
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
    def _places(self) -> dict[str, slice]:
        return dict(zip(self.names, (slice(*span) for span in pairwise(self.first.tolist())), strict=True))

    def __getitem__(self, name: str) -> dict[str, Any]:
        return {key: plain(column[self._places[name]]) for key, column in self.columns.items()}

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def by_name(self, columns: list[Any]) -> dict[str, dict[str, Any]]:
        """With these in the place of its columns."""
        rows = zip(*(map(column.__getitem__, self._places.values()) for column in columns), strict=True)
        return {
            name: dict(zip(self.columns, row, strict=True))
            for name, row in zip(self.names, rows, strict=True)
        }

    def extremes(self, key: str) -> dict[str, float]:
        """Each name's value that is furthest from zero."""
        values = self.columns[key].astype(float)
        high, low = (pick.reduceat(values, self.first[:-1]) for pick in (np.maximum, np.minimum))
        return dict(zip(self.names, np.where(high >= -low, high, low).tolist(), strict=True))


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
        return tree.by_name([plain(column) for column in tree.columns.values()])
    if isinstance(tree, dict):
        for key, branch in tree.items():
            if type(branch) in (dict, Packed):
                tree[key] = unpacked(branch)
    return tree


def to_json(tree: Any) -> bytes:
    def written(table: Packed) -> dict[str, dict[str, Any]]:
        return table.by_name(
            [one if one.dtype.kind == "f" else one.tolist() for one in table.columns.values()]
        )

    return orjson.dumps(tree, written, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS)
