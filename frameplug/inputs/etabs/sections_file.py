"""The sections file of an ETABS model: what it may hold, and how that joins the imported keys."""

import math
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from frameplug.inputs.etabs.drawing import Drawing
from frameplug.inputs.etabs.properties import Keys, Shell
from frameplug.inputs.etabs.records import EtabsFile
from frameplug.inputs.etabs.shapes import Shape
from frameplug.inputs.problems import KeyPath, Origin, Problems
from frameplug.inputs.schema.validate import validate
from frameplug.inputs.text import parse_keys, read_text
from frameplug.wording import suggest

ELASTIC = {"A": "area", "Iy": "inertia", "Iz": "inertia", "J": "inertia", "Avz": "area", "Avy": "area"}
BARS = ("bars", "stirrups", "flange_links", "method", "crack_spacing", "crack_height")
NAMED: dict[str, Collection[str] | None] = {
    "materials": ("fck", "fct", "fyk", "Es", "creep", "exposure", "flexural_strength", "expansion"),
    "sections": (*BARS, "like", *ELASTIC),
    "members": ("section", "sections", "zones"),
    "slabs": ("bars", "bottom", "top"),
    "walls": ("bars", "horizontal", "vertical", "boundary", "cracks"),
    "combinations": None,
    "seismic": None,
}
"""Tables of named entries, with the keys that they may give. Sizes and moduli stay ETABS's, since the
modifiers are ratios to those."""
PLAIN: dict[str, Collection[str] | None] = {
    "units": None,
    "analysis": None,
    "design": None,
    "etabs": ("accept", "write", "mesh"),
}


def _why_no_bars(shell: Shell, table: str, used: Mapping[str, Collection[str]]) -> str:
    name, other = shell.entry.name, "walls" if table == "slabs" else "slabs"
    if name in used[other]:
        return f"the ETABS model has this property only on {other}. Write [{other}.{name}]."
    if table == "slabs" and not shell.bends:
        return (
            f"it is taken as a membrane or a deck ({shell.entry.file.place(shell.entry.line)}), which does "
            "not bend or crack, so takes no bars. Remove this table, or make it a concrete shell in ETABS."
        )
    return "no object with this property cracks, as `frameplug check` lists. Remove this table."


class SectionsFile:
    """With no `path`, it is empty."""

    def __init__(self, path: Path | None, file: EtabsFile) -> None:
        self.warnings: list[str] = []
        self.text = read_text(path, self.warnings) if path else ""
        self.keys: Keys = parse_keys(self.text, path) if path else {}
        self.problems = Problems(Origin(str(path), self.text))
        self._check_tables()
        self.unit_names = {"force": file.force_unit, "length": file.length_unit}
        if not path and file.length_unit in ("in", "ft"):
            self.unit_names |= {"section": "in", "stress": "psi"}
        self.unit_names |= self.keys.get("units", {})
        self.units = validate({"units": self.unit_names}, self.problems)[1]
        own = self.keys.get("etabs", {})
        accept = own.get("accept", [])
        self._accepted = [str(one).casefold() for one in (accept if isinstance(accept, list) else [accept])]
        self.write = str(own["write"]) if "write" in own else None
        self.mesh = self._positive(("etabs", "mesh"), own["mesh"], "length") if "mesh" in own else None
        self.shapes = {
            name: self._shape(name, keys)
            for name, keys in self.keys.get("sections", {}).items()
            if ELASTIC.keys() & keys.keys()
        }
        self.problems.raise_any()

    def accepts(self, what: str) -> bool:
        return what.casefold() in self._accepted

    def _check_table(self, path: KeyPath, table: Any, known: Collection[str] | None) -> bool:
        if not isinstance(table, dict):
            self.problems.add(path, "wrong kind of value. Give a table of keys.", table)
            return False
        for key in table if known else ():
            if known and key not in known:
                self.problems.add(
                    (*path, key), f"an ETABS model takes no such key here. {suggest(key, known)}"
                )
        return True

    def _check_tables(self) -> None:
        self._check_table((), self.keys, (*NAMED, *PLAIN, "loads", "format"))
        for key, table in self.keys.items():
            if key in PLAIN:
                self._check_table((key,), table, PLAIN[key])
            elif key in NAMED and self._check_table((key,), table, None):
                for name, entry in table.items():
                    self._check_table((key, name), entry, NAMED[key])
        if not isinstance(self.keys.get("loads", []), list):
            self.problems.add(("loads",), "wrong kind of value. Give [[loads]] tables.")
        self.problems.raise_any()

    def _positive(self, path: KeyPath, value: Any, kind: str) -> float:
        try:
            if (number := self.units.to_si(value, kind)) > 0:
                return number
            self.problems.add(path, "it must be more than zero. Give a positive value.", value)
        except ValueError as error:
            self.problems.add(path, str(error), value)
        return 1.0

    def _shape(self, name: str, keys: Keys) -> Shape:
        if not {"A", "Iy", "Iz", "J"} <= keys.keys() <= ELASTIC.keys():
            self.problems.add(
                ("sections", name), "an elastic section takes A, Iy, Iz and J, and no bars. Give those."
            )
        A, Iy, Iz, J, Avz, Avy = (
            self._positive(("sections", name, key), keys[key], kind) if key in keys else 0.0
            for key, kind in ELASTIC.items()
        )
        depth, width = (math.sqrt(12 * inertia / (A or 1.0)) for inertia in (Iy, Iz))
        return Shape(depth, width, A, Iy, Iz, J, Avz, Avy)

    def written_as(self, drawing: Drawing) -> dict[KeyPath, KeyPath]:
        """For `Origin`. Slabs and walls are named here by their property, and in the model by an object."""
        names = {(table, name): name for table in NAMED for name in self.keys.get(table, {})}
        for area in drawing.areas.values():
            for part in area.parts if area.shell else ():
                assert area.shell
                names.setdefault(("walls" if area.level is None else "slabs", part), area.shell.entry.name)
        return {
            (table, name, key): (table, own, key)
            for (table, name), own in names.items()
            for key in self.keys.get(table, {}).get(own, ())
        }

    def merge_into(self, keys: Keys, drawing: Drawing) -> None:
        """Sections and members. Materials, slabs and walls have taken theirs, and are only checked."""
        problems, properties = self.problems, drawing.properties
        concrete = {name: True for name, profile in properties.profiles.items() if profile.cracks}
        used = {
            "materials": keys.get("materials", {}),
            "slabs": dict[str, bool](),
            "walls": dict[str, bool](),
        }
        for area in drawing.areas.values():
            if area.shell and area.parts:
                used["walls" if area.level is None else "slabs"][area.shell.entry.name] = True
        for table, known in used.items():
            for name in self.keys.get(table, {}):
                if name in known or table == "materials" or name not in properties.shells:
                    problems.find((table, name), name, f"the ETABS model's {table}", known)
                else:
                    problems.add((table, name), _why_no_bars(properties.shells[name], table, used))
        imported, like = dict(keys.get("sections", {})), {}
        for name, own in self.keys.get("sections", {}).items():
            like[name] = parent = str(own.get("like", name))
            if name in self.shapes:
                problems.find(("sections", name), name, "the ETABS model's sections", properties.profiles)
            elif parent != name and name in properties.profiles:
                problems.add(("sections", name, "like"), "ETABS has a section of this name. Choose another.")
            elif problems.find(("sections", name), parent, "the ETABS model's concrete sections", concrete):
                keys["sections"][name] = imported[parent] | {key: own[key] for key in BARS if key in own}
        frames = {frame.name: frame for frame in drawing.members}
        for name, own in self.keys.get("members", {}).items():
            frame = problems.find(("members", name), name, "the ETABS model's members", frames)
            if not (frame and frame.profile):
                continue
            runs, parent = own.get("sections", [own] * ("section" in own)), frame.profile.entry.name
            named = (
                [str(run.get("section")) for run in runs if isinstance(run, dict)]
                if isinstance(runs, list)
                else []
            )
            if any(like.get(section, section) != parent for section in named):
                problems.add(
                    ("members", name),
                    f'its sections must be its own in ETABS. Give each `like = "{parent}"`.',
                )
            keys["members"][name] |= own
            if "sections" in own and "section" not in own:
                del keys["members"][name]["section"]
        problems.raise_any()
