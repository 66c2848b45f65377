"""Collects everything that is wrong with an input, each with its file, line or cell, and remedy."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from frameplug.errors import InputError
from frameplug.wording import suggest

KeyPath = tuple[str | int, ...]
T = TypeVar("T")
MOST = 100

_KEY = r"""(?:"[^"\n]*"|'[^'\n]*'|[\w-]+)"""
_DOTTED = rf"{_KEY}(?:\s*\.\s*{_KEY})*"


@dataclass
class Origin:
    """Where a model's keys were written."""

    name: str = ""
    text: str = ""
    cells: dict[KeyPath, str] = field(default_factory=dict)
    """The places of keys that came from tables."""
    written_as: dict[KeyPath, KeyPath] = field(default_factory=dict)
    """Keys of imported entries that were given in the text, and their paths there."""

    def locate(self, path: KeyPath) -> tuple[str, KeyPath]:
        """Its place, and its path as the user wrote it."""
        if own := self.written_as.get(path[:3]):
            path = (*own, *path[3:])
            return self._place(path, {}), path
        return self.place(path), path

    @cached_property
    def _lines(self) -> dict[KeyPath, int]:
        return _json_lines(self.text) if self.text.lstrip().startswith("{") else _toml_lines(self.text)

    def place(self, path: KeyPath) -> str:
        return self._place(path, self.cells)

    def _place(self, path: KeyPath, cells: Mapping[KeyPath, str]) -> str:
        for size in range(len(path), 0, -1):
            if path[:size] in cells:
                return cells[path[:size]]
            if path[:size] in self._lines:
                return f"{self.name}, line {self._lines[path[:size]]}"
        return self.name


def _toml_lines(text: str) -> dict[KeyPath, int]:
    def parts(dotted: str) -> KeyPath:
        return tuple(part.strip("\"'") for part in re.findall(_KEY, dotted))

    lines: dict[KeyPath, int] = {}
    counts: dict[KeyPath, int] = {}
    table: KeyPath = ()
    key: KeyPath = ()
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(rf"\s*(\[\[?)\s*({_DOTTED})\s*\]\]?\s*(#|$)", line):
            table = key = parts(header[2])
            if header[1] == "[[":
                counts[table] = counts.get(table, -1) + 1
                table = key = (*table, counts[table])
            path = table
        elif assignment := re.match(rf"\s*({_DOTTED})\s*=\s*(\[\s*\{{)?", line):
            path = key = (*table, *parts(assignment[1]))
            counts[key] = 0 if assignment[2] else -1
        elif line.lstrip().startswith("{"):
            counts[key] = counts.get(key, -1) + 1
            path = (*key, counts[key])
        else:
            continue
        for size in range(1, len(path) + 1):
            lines.setdefault(path[:size], number)
    return lines


def _json_lines(text: str) -> dict[KeyPath, int]:
    lines: dict[KeyPath, int] = {}
    path: list[str | int] = []
    number = 1
    for token in re.finditer(r'("(?:[^"\\]|\\.)*")\s*?(:)?|[{}\[\],\n]', text):
        number += token[0].count("\n")
        if token[0] in ("{", "["):
            lines.setdefault(tuple(path), number)
            path.append("" if token[0] == "{" else 0)
        elif token[0] in ("}", "]"):
            path.pop()
        elif token[0] == "," and isinstance(path[-1], int):
            path[-1] += 1
        elif token[2]:
            path[-1] = json.loads(token[1])
            lines.setdefault(tuple(path), number)
    return lines


def dotted(path: KeyPath) -> str:
    """Items of lists count from 1, as people count them."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def shown(value: Any) -> str:
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (ValueError, TypeError, RecursionError):
        text = "..."
    return text if len(text) <= 70 else text[:67] + "..."


class Problems:
    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.messages: list[str] = []
        self.broken: set[KeyPath] = set()
        """Entries that are already reported, so that references to them are not reported again."""

    def add(self, path: KeyPath, message: str, value: Any = ...) -> None:
        self.broken.add(path[:2])
        self.note(self.worded(path, message, value))

    def worded(self, path: KeyPath, message: str, value: Any = ...) -> str:
        place, path = self.origin.locate(path)
        subject = dotted(path) + ("" if value is ... else f" = {shown(value)}")
        return ": ".join(filter(None, (place, subject, message)))

    def note(self, message: str) -> None:
        """One that names its own place."""
        self.messages.append(message)
        if len(self.messages) >= MOST:
            raise InputError(*self.messages, f"Stopped after {MOST} problems.")

    def find(self, path: KeyPath, name: str, table: str, known: Mapping[str, T]) -> T | None:
        """The entry of `table` that the key at `path` refers to."""
        if name in known:
            return known[name]
        if (table, name) in self.broken or (table,) in self.broken:
            self.broken.add(path[:2])
        else:
            self.add(path, f"there is no such name in {table}. {suggest(name, known)}", name)
        return None

    def raise_any(self) -> None:
        if self.messages:
            raise InputError(*dict.fromkeys(self.messages))
