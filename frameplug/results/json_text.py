"""A result as JSON. Its `Packed` tables are printed a column at a time, and never become Python's numbers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import orjson

from frameplug.results.packed import Packed, woven

NAMES_AT_ONCE = 2_000
_GAP = b"\0"
"""Holds a table's place. JSON has no such byte."""


def to_json(tree: Any) -> Iterator[bytes]:
    """In pieces, of the tree as it is now."""
    tables: list[Packed] = []

    def set_aside(table: Packed) -> orjson.Fragment:
        tables.append(table)
        return orjson.Fragment(_GAP)

    first, *others = orjson.dumps(
        tree, set_aside, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS
    ).split(_GAP)

    def pieces() -> Iterator[bytes]:
        yield first
        for table, after in zip(tables, others, strict=True):
            yield b"{"
            for start in range(0, len(table), NAMES_AT_ONCE):
                yield b"," * bool(start)
                yield _entries(table.between(start, start + NAMES_AT_ONCE))
            yield b"}" + after

    return pieces()


def _entries(table: Packed) -> bytes:
    commas, closing = [b"", *[b","] * (len(table) - 1)], b":{"
    parts: list[bytes | list[bytes]] = [commas, list(map(orjson.dumps, table.names))]
    for key in table.columns:
        before, texts, after = _column(table, key)
        parts += [closing + orjson.dumps(key) + b":" + before, texts]
        closing = after + b","
    return woven([*parts, closing[:-1] + b"}"], len(table))


def _column(table: Packed, key: str) -> tuple[bytes, list[bytes], bytes]:
    """Each name's text, with what goes before and after it."""
    column, starts = table.columns[key], table.starts
    if column.dtype.kind != "f" or column.ndim > 1 or not np.diff(starts).all():
        return b"", list(map(orjson.dumps, table.by_name(key))), b""
    text = orjson.dumps(np.ascontiguousarray(column), option=orjson.OPT_SERIALIZE_NUMPY)
    if table.first is None:
        return b"", text[1:-1].split(b","), b""
    letters = np.frombuffer(text, np.uint8)[1:-1].copy()
    letters[np.flatnonzero(letters == ord(","))[starts[1:-1] - 1]] = _GAP[0]
    return b"[", letters.tobytes().split(_GAP), b"]"
