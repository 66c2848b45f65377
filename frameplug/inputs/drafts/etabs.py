"""Writes TOML: the sections file that `check` drafts, and an imported model as a model file."""

import json
import re
import textwrap
from typing import Any

from frameplug.inputs.etabs.properties import Keys
from frameplug.inputs.etabs.translate import ULTIMATE, Imported, usual_factors
from frameplug.wording import printable

MOST_OFFERED = 40
"""Of the file's own combinations."""


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _table(heading: str, keys: Keys, hidden: bool = False) -> list[str]:
    lines = [f"[{heading}]", *(f"{_key(key)} = {_value(value)}" for key, value in keys.items())]
    return ["", *("# " * hidden + line for line in lines)]


def _remark(text: str) -> list[str]:
    return ["", *(f"# {line}" for line in textwrap.wrap(printable(text), 100))]


def model_file(keys: Keys) -> str:
    lines = []
    for key, value in keys.items():
        if isinstance(value, list):
            lines += [f"{key} = [", *(f"  {_value(item)}," for item in value), "]"]
        elif not isinstance(value, dict):
            lines.append(f"{key} = {_value(value)}")
    for key, value in keys.items():
        lines += _table(key, value) if isinstance(value, dict) else []
    return "\n".join(lines) + "\n"


def sections_draft(imported: Imported) -> str:
    """As it stands it changes nothing. What may be given is there, commented out."""
    keys, cases, properties = imported.source.keys, imported.cases, imported.drawing.properties
    units = {name: getattr(imported.given.units, name) for name in ("force", "length", "section", "stress")}
    lines = [
        f"# Sections file for {printable(imported.file.path.name)}.",
        f"units = {_value(units)}",
        "",
        "[etabs]",
    ]
    lines += [
        '# write = "service"   # the case whose modifiers go into cracked.e2k; by default a seismic '
        "one, or the first"
    ]
    if stopping := imported.unaccepted:
        lines += _remark("Each of these stops a run. Accept those that you can do without.")
        lines += [f"#   line {one.line}: {printable(one.what)}: {printable(one.effect)}" for one in stopping]
        lines += [f"# accept = {_value([one.what for one in stopping])}"]
    for name in properties.sizeless:
        lines += _table(f"sections.{_key(name)}", dict.fromkeys(("A", "Iy", "Iz", "J"), "?"), hidden=True)
    lines += _remark('Bars are "design", { ratio = "1%" }, or the real rows, with their stirrups:')
    lines += [
        '# bars = [{ count = 3, diameter = "20 mm", from_bottom = "50 mm" }, { count = 2, diameter = '
        '"16 mm", '
        'from_top = "50 mm" }]',
        '# stirrups = { diameter = "10 mm", spacing = "150 mm" }',
    ]
    for name, section in keys.get("sections", {}).items():
        if not isinstance(section.get("bars", []), list):
            lines += _table(f"sections.{_key(name)}", {"bars": section["bars"]})
    shells = {
        f"{'walls' if area.level is None else 'slabs'}.{_key(area.shell.entry.name)}": None
        for area in imported.drawing.areas.values()
        if area.shell and area.parts
    }
    for heading in shells:
        lines += _table(heading, {"bars": "design"})
    if cases.dead or cases.live:
        lines += _table("design.combinations", {"ultimate": usual_factors(cases, *ULTIMATE)})
    for name, combination in keys.get("combinations", {}).items():
        lines += _table(f"combinations.{_key(name)}", combination)
    if cases.combinations:
        lines += _remark("The file's own combinations. Cracking is for service loads, so choose with care.")
    for name, factors in list(cases.combinations.items())[:MOST_OFFERED]:
        lines += _table(f"combinations.{_key(name)}", {"factors": factors}, hidden=True)
    lines += _remark(
        "A seismic case takes the file's mass source. Its spectrum is in g and decides the cracking, so give "
        "the elastic one: those from the file have its scale factor, and may be reduced."
    )
    usual = {"spectrum": {"code": "ec8", "ag": 0.2, "ground": "C", "q": 3.0}, "accidental_torsion": True}
    for name, case in (imported.spectra or {"quake": usual}).items():
        lines += _table(f"seismic.{_key(name)}", case, hidden=True)
    return "\n".join(lines) + "\n"
