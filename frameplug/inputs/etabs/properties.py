"""Materials, frame sections and shell properties, in SI units. Only those that are assigned are read."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from frameplug.codes import en1992
from frameplug.inputs.etabs.records import Entry, EtabsFile
from frameplug.inputs.etabs.shapes import Shape, drawn_shape, guessed_shape
from frameplug.model.actions.seismic import GRAVITY
from frameplug.units import MPA

FRAME_MODIFIERS = {
    "PROPMODA": "AMOD",
    "PROPMODA2": "A2MOD",
    "PROPMODA3": "A3MOD",
    "PROPMODT": "JMOD",
    "PROPMODI22": "I2MOD",
    "PROPMODI33": "I3MOD",
    "PROPMODM": "MMOD",
    "PROPMODW": "WMOD",
}
"""An object's key, and its section's, in the order in which ETABS writes them."""
SHELL_MODIFIERS = {
    f"PROPMOD{key}": f"{key}MOD" for key in ("F11", "F22", "F12", "M11", "M22", "M12", "V13", "V23", "M", "W")
}
ODD_MODULUS = 2.0
"""A concrete's E that is this many times above or below Ecm is remarked on."""
STRENGTHS, MODULI = (5 * MPA, 200 * MPA), (2e3 * MPA, 100e3 * MPA)
"""Of concrete that a model file takes."""
SOFTEST = 300 * MPA
"""The least shear modulus that a model file takes for a frame."""
DUMMY = 0.039
"""Metres. A frame or a shell that is no thicker is there only to carry load."""
NOTES = "COLOR|NOTES|GUID|LABEL"


@dataclass(frozen=True)
class Matter:
    entry: Entry
    E: float
    poisson: float
    weight: float
    mass: float
    """Times g, per volume."""
    fck: float | None


@dataclass(frozen=True)
class Profile:
    """A frame section."""

    entry: Entry
    matter: Matter
    shape: Shape

    @property
    def cracks(self) -> bool:
        return bool(
            self.matter.fck and self.shape.outline and min(self.shape.depth, self.shape.width) > DUMMY
        )


@dataclass(frozen=True)
class Shell:
    entry: Entry
    matter: Matter
    thickness: float
    weight: float
    mass: float
    """Times g, per area."""
    bends: bool
    one_way: bool


def modifiers(assigned: Entry, section: Entry, keys: Mapping[str, str]) -> dict[str, float]:
    """By the object's keys: its own times its section's."""
    return {
        own: assigned.number(own, 1.0, 0, 1e12) * section.number(key, 1.0, 0, 1e12)
        for own, key in keys.items()
    }


class Properties:
    def __init__(self, file: EtabsFile, given: Mapping[str, Shape]) -> None:
        """`given` has the sections whose properties are in the sections file."""
        self.file, self.given = file, given
        self.matters: dict[str, Matter] = {}
        self.profiles: dict[str, Profile] = {}
        self.shells: dict[str, Shell] = {}
        self.sizeless: list[str] = []
        """Sections whose properties are not in the file."""
        self._named = {key: file.named(key) for key in ("MATERIAL", "FRAMESECTION", "SHELLPROP")}

    def _entry(self, keyword: str, name: str, line: int) -> Entry:
        return self.file.find(self._named[keyword], name, keyword, line)

    def matter(self, name: str, line: int) -> Matter:
        entry, file = self._entry("MATERIAL", name, line), self.file
        if entry.name in self.matters:
            return self.matters[entry.name]
        density = file.force / file.length**3
        weight = entry.number("WEIGHTPERVOLUME", entry.number("W", 0.0, 0), 0) * density
        mass = entry.number("M", 0.0, 0) * density * GRAVITY / file.length if entry.all("M") else weight
        if "ORTHOTROPIC" in (entry.word("SYMTYPE"), entry.word("TYPE")):
            file.skip("orthotropic material", entry.line, "it is taken as isotropic, with E1")
        E = entry.number("E1" if entry.all("E1") else "E", None, 1e-9) * file.stress
        concrete = "CONCRETE" in (entry.word("DESIGNTYPE"), *map(str.upper, entry.all("TYPE")))
        fck = entry.number("FC", 0.0, 0) * file.stress if concrete else 0.0
        if concrete and not (STRENGTHS[0] < fck < STRENGTHS[1] and MODULI[0] < E < MODULI[1]):
            file.skip("concrete with no credible FC or E", entry.line, "it stays elastic")
            fck = 0.0
        usual = en1992.secant_modulus(en1992.mean_strength(fck))
        if fck and not 1 / ODD_MODULUS < E / usual < ODD_MODULUS:
            file.warnings.append(
                f"Material {entry.name} has E = {E / MPA:.0f} MPa, where its strength suggests "
                f"{usual / MPA:.0f}. It is used as given: check its units in ETABS."
            )
        found = Matter(entry, E, entry.number("U", 0.2, 0, 0.499), weight, mass, fck or None)
        return self.matters.setdefault(entry.name, found)

    def bar_strength(self, matter: Matter) -> float | None:
        """fy of the bars that go with a concrete: its own in version 9, or else its first section's."""
        bars = self.file.named("CONCRETESECTION")
        names = [
            name
            for profile in self.profiles.values()
            if profile.matter is matter and profile.entry.name in bars
            for name in bars[profile.entry.name].all("LONGBARMATERIAL")
        ]
        known = self._named["MATERIAL"]
        steels = [matter.entry, *(known[name] for name in names if name in known)]
        steels += [entry for entry in known.values() if entry.word("TYPE") == "REBAR"]
        return next((fy * self.file.stress for steel in steels if (fy := steel.number("FY", 0.0, 0))), None)

    def profile(self, name: str, line: int) -> Profile:
        entry = self._entry("FRAMESECTION", name, line)
        if entry.name not in self.profiles:
            own = self._stand_in(entry)
            matter = self.matter(own.text("MATERIAL"), own.line)
            self._check_modulus(matter)
            shape = self.given.get(entry.name) or drawn_shape(own) or self._guessed(entry, own)
            self.profiles[entry.name] = Profile(entry, matter, shape)
            if matter.fck and not self.profiles[entry.name].cracks:
                self.file.skip(
                    "concrete of a general or tiny shape", entry.line, "it stays elastic", stops=False
                )
            entry.asked |= set(FRAME_MODIFIERS.values())
            unused = "|.*" * (not shape.outline)
            entry.finish(f"{NOTES}|FILE|NOTIONAL.*|AUTOSELECT.*|INCLUDEAUTORIGIDZONEAREA{unused}")
        return self.profiles[entry.name]

    def _check_modulus(self, matter: Matter) -> None:
        if (least := SOFTEST * (2 + 2 * matter.poisson)) > matter.E:
            file, key = self.file, "E1" if matter.entry.all("E1") else "E"
            raise matter.entry.error(
                f"{key} is {matter.E / file.stress:g} {file.force_unit}/{file.length_unit}², which is only "
                f"{matter.E / MPA:.3g} MPa, and a frame needs {least / MPA:.0f}. Give it in the units of the "
                f"UNITS line, in which 30000 MPa is {30e3 * MPA / file.stress:.4g}.",
                key,
            )

    def _stand_in(self, entry: Entry) -> Entry:
        """For a section that is a list of others."""
        kind, names = entry.word("SHAPE"), list[str]()
        if kind == "AUTO SELECT":
            lists = [one.words for one in self.file.records("AUTOSECTION")]
            names = [name for words in lists if words[:1] == [entry.name] for name in words[1:]]
            names = names[len(names) // 2 :]
        elif kind == "NONPRISMATIC":
            segments = self.file.find(
                self.file.named("NONPRISMATICSECTION"), entry.name, "segment of", entry.line
            )
            names = [*segments.all("STARTSEC")[:1], segments.text("STARTSEC")]
        if not names:
            return entry
        if entry.name not in self.given:
            which = "middle" if kind == "AUTO SELECT" else "first"
            self.file.skip(
                f"{kind.lower()} section", entry.line, f"the {which} of its sections stands for it"
            )
        return self._entry("FRAMESECTION", names[0], entry.line)

    def _guessed(self, entry: Entry, own: Entry) -> Shape:
        self.sizeless.append(entry.name)
        if shape := guessed_shape(own.word("SHAPE")):
            self.file.skip(
                "steel catalogue section",
                entry.line,
                "the file has only its name, from which its properties are guessed. Give its A, Iy, Iz and J "
                "in a sections file",
            )
            return shape
        raise entry.error(
            f'the sizes of shape "{own.text("SHAPE")[:40]}" are not in the file. Give its A, Iy, Iz and J '
            f'under [sections."{entry.name}"] in a sections file.'
        )

    def shell(self, name: str, line: int) -> Shell:
        entry = self._entry("SHELLPROP", name, line)
        if entry.name not in self.shells:
            self.shells[entry.name] = (self._deck if entry.word("PROPTYPE") == "DECK" else self._plate)(entry)
            entry.asked |= set(SHELL_MODIFIERS.values())
            entry.finish(
                f"{NOTES}|NOTIONAL.*|SHEARSTUD.*|DECK.*|INCLUDEAUTORIGIDZONE.*|SLABRIB.*|RIBSPARALLEL.*"
            )
        return self.shells[entry.name]

    def _deck(self, entry: Entry) -> Shell:
        kind, sheet = (
            entry.word("DECKTYPE", "FILLED"),
            entry.number("DECKUNITWEIGHT", 0.0, 0) * self.file.stress,
        )
        if kind == "UNFILLED":
            steel = self.matter(entry.text("DECKMATERIAL"), entry.line)
            return Shell(entry, steel, entry.size("DECKSHEARTHICKNESS"), sheet, sheet, False, True)
        matter = self.matter(entry.text("CONCMATERIAL", "") or entry.text("MATERIAL"), entry.line)
        solid = topping = entry.size("DECKSLABDEPTH")
        if kind == "FILLED":
            solid += entry.number("DECKRIBDEPTH", None, 0) * self.file.length * _rib_share(entry, "DECKRIB")
        else:
            sheet = 0.0
        return Shell(
            entry, matter, topping, solid * matter.weight + sheet, solid * matter.mass + sheet, False, True
        )

    def _plate(self, entry: Entry) -> Shell:
        matter = self.matter(entry.text("MATERIAL"), entry.line)
        kind = entry.word("MODELINGTYPE") or entry.word("TYPE", "SHELL")
        key = next(
            (key for key in ("SLABTHICKNESS", "WALLTHICKNESS", "TM") if entry.all(key)), "SLABTHICKNESS"
        )
        solid = thickness = entry.size(key)
        bends, form = kind != "MEMBRANE", entry.word("SLABTYPE", "SLAB")
        if not re.fullmatch("MEMBRANE|SHELL(THIN|THICK)?", kind):
            self.file.skip(f"{kind[:30].lower()} shell", entry.line, "it is taken as a plain thin shell")
        elif "THICK" in kind + entry.word("PLATETYPE"):
            self.file.skip("thick shell", entry.line, "it is taken as thin", stops=False)
        if abs(entry.size("TB", thickness) / thickness - 1) > 1e-3 and bends:
            self.file.skip("shell with two thicknesses", entry.line, "TM is used in bending too")
        if form in ("RIBBED", "WAFFLE"):
            ribs, share = max(entry.size("OVERALLDEPTH") - thickness, 0.0), _rib_share(entry, "SLABRIB")
            solid += ribs * (share if form == "RIBBED" else 1 - (1 - share) ** 2)
            if bends:
                self.file.skip("ribbed shell", entry.line, "it is taken as solid, as stiff as along its ribs")
                apart = thickness * share * ribs / (thickness + share * ribs) * (thickness + ribs) ** 2
                thickness = math.cbrt(thickness**3 + share * ribs**3 + 3 * apart)
        elif form == "STIFF":
            self.file.skip("stiff slab", entry.line, "it is taken as a plain slab")
        if bends and (thickness < DUMMY or not matter.fck):
            what, bends = "very thin shell" if thickness < DUMMY else "shell that is not concrete", False
            self.file.skip(what, entry.line, "it is taken as a membrane", stops=thickness >= DUMMY)
        one_way = entry.flag("ONEWAYLOADDIST") or entry.flag("ONEWAY")
        return Shell(entry, matter, thickness, solid * matter.weight, solid * matter.mass, bends, one_way)


def _rib_share(entry: Entry, prefix: str) -> float:
    """Of the width."""
    widths = [entry.size(f"{prefix}WIDTH{face}", 0.0) for face in ("TOP", "BOTTOM")]
    spacing = entry.size(f"{prefix}SPACING", 0.0) or entry.size(f"{prefix}SPACING1")
    return min((sum(widths) / 2 or entry.size(f"{prefix}WIDTH")) / spacing, 1.0)


Keys = dict[str, Any]
"""Part of a model file."""
