"""Puts modifiers into an ETABS text file, and changes no other byte."""

import re
from collections.abc import Mapping, Sequence

from frameplug.inputs.etabs.drawing import Area, Drawing, Frame
from frameplug.inputs.etabs.properties import FRAME_MODIFIERS, SHELL_MODIFIERS
from frameplug.inputs.etabs.records import TOKEN, Entry
from frameplug.results.modifiers import Modified

SWITCHED_OFF = 0.01
"""A section's modifier up to this is set to 1, rather than cancelled by a huge one on each object."""


def cracked_file(drawing: Drawing, objects: Sequence[Modified]) -> bytes:
    """An object's modifier multiplies its section's, so that is divided out."""
    lines, ratios = list(drawing.file.lines), {one.entry.line: one.ratios for one in objects}
    users: list[tuple[Frame | Area, Entry, Mapping[str, str]]]
    users = [(one, one.profile.entry, FRAME_MODIFIERS) for one in drawing.members if one.profile]
    users += [(one, one.shell.entry, SHELL_MODIFIERS) for one in drawing.areas.values() if one.shell]
    reset = set()
    for one, section, keys in users:
        for key in ratios.get(one.entry.line, ()):
            if section.number(keys[key], 1.0) <= SWITCHED_OFF and (section.line, key) not in reset:
                _replace(lines, section, keys[key], 1.0)
                reset.add((section.line, key))
    for one, section, keys in users:
        # An object that we leave alone keeps what its section gave it.
        values = {key: one.modifiers[key] for key in keys if (section.line, key) in reset}
        for key, ratio in ratios.get(one.entry.line, {}).items():
            values[key] = ratio if (section.line, key) in reset else ratio / section.number(keys[key], 1.0)
        _put(lines, one.entry, values, list(keys))
    return "".join(lines).encode(drawing.file.encoding)


def _pairs(line: str, entry: Entry) -> list[tuple[str, re.Match[str], re.Match[str]]]:
    start = len(line) - len(line.lstrip("\ufeff\x1a \t"))
    tokens = list(TOKEN.finditer(line, start))[1 + len(entry.names) :]
    return [
        (key[0].strip('"').upper(), key, value) for key, value in zip(tokens[::2], tokens[1::2], strict=False)
    ]


def _text(value: float, line: str) -> str:
    """With a decimal comma, if the line has one."""
    text = f"{value:.6g}".upper()
    return text.replace(".", ",") if re.search(r"\d,\d", re.sub(r'"[^"]*"', "", line)) else text


def _replace(lines: list[str], entry: Entry, key: str, value: float) -> bool:
    """Whether the key was there."""
    found = False
    for number in entry.lines:
        for own, _, old in reversed(_pairs(line := lines[number - 1], entry)):
            if own == key:
                lines[number - 1] = line = line[: old.start()] + _text(value, line) + line[old.end() :]
                found = True
    return found


def _put(lines: list[str], entry: Entry, values: Mapping[str, float], order: list[str]) -> None:
    """New keys go after the section's name, in ETABS's order. As there, one that is 1 is left out."""
    number = next(line for key, _, line in reversed(entry.pairs) if key == "SECTION") - 1
    for key, value in values.items():
        if _replace(lines, entry, key, value) or value == 1:
            continue
        line, place = lines[number], order.index(key)
        pairs, new = _pairs(line, entry), f"{key} {_text(value, line)}"
        if later := [own.start() for name, own, _ in pairs if name in order[place:]]:
            lines[number] = f"{line[: later[0]]}{new} {line[later[0] :]}"
        else:
            at = max(old.end() for name, _, old in pairs if name in ("SECTION", *order[:place]))
            # A closing quote may touch the next key, and then the new value would.
            lines[number] = f"{line[:at]} {new}{' ' * bool(line[at : at + 1].strip())}{line[at:]}"
