"""An ETABS file, and any sections file that goes with it, as a model."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from frameplug.errors import InputError
from frameplug.inputs.etabs.cases import OWN_MASS, Cases, Factors
from frameplug.inputs.etabs.drawing import Drawing
from frameplug.inputs.etabs.objects.floors import Bearers, add_membranes
from frameplug.inputs.etabs.objects.frames import add_crossings, add_members, stiffness_modifiers
from frameplug.inputs.etabs.objects.loads import Loads
from frameplug.inputs.etabs.objects.shells import add_shells, shell_modifiers
from frameplug.inputs.etabs.objects.supports import Supports
from frameplug.inputs.etabs.output import Output
from frameplug.inputs.etabs.properties import Keys, Properties
from frameplug.inputs.etabs.records import EtabsFile, Unread, to_number
from frameplug.inputs.etabs.sections_file import SectionsFile
from frameplug.inputs.problems import Origin
from frameplug.inputs.source import Source
from frameplug.model.building import MassSource, Modifiers, ShellModifiers
from frameplug.wording import some

USUAL_MESH, MESH_RANGE = 1.25, (0.25, 5.0)
"""Metres: ETABS's own default, and what a file's choice is held within."""
LASTING = 0.3
"""ψ2 of dwellings and offices (EN 1990, Table A1.1)."""
ULTIMATE = (1.35, 1.5)
"""On dead and on live load (EN 1990, 6.10)."""


@dataclass(frozen=True)
class Imported:
    source: Source
    file: EtabsFile
    drawing: Drawing
    cases: Cases
    given: SectionsFile
    mass: MassSource
    p_delta: Factors
    spectra: dict[str, Keys]

    @property
    def unread(self) -> list[Unread]:
        return sorted(self.file.unread.values(), key=lambda one: (not one.stops, one.line))

    @property
    def unaccepted(self) -> list[Unread]:
        return [one for one in self.unread if one.stops and not self.given.accepts(one.what)]

    def stop_unless_accepted(self) -> None:
        if found := self.unaccepted:
            listed = ", ".join(f'"{one.what}"' for one in found[:20])
            raise InputError(
                *(
                    f"{self.file.place(one.line)}: {one.what}, {one.count} in all: {one.effect}."
                    for one in found[:20]
                ),
                f"That would change the result. To run as described, give a sections file with `accept "
                f"= [{listed}]` "
                f"under [etabs]. `frameplug check {self.file.path}` drafts one.",
            )

    def modifiers(self, changed: Mapping[int, Mapping[str, float]] | None = None) -> Modifiers:
        """The file's own, but for those `changed` on the objects that start on these lines."""
        changed = changed or {}
        members = {
            frame.name: stiffness_modifiers(frame, {**frame.modifiers, **changed.get(frame.entry.line, {})})
            for frame in self.drawing.members
        }
        slabs: dict[str, list[ShellModifiers]] = {}
        walls: dict[str, list[ShellModifiers]] = {}
        for area in self.drawing.areas.values():
            for name in area.parts:
                own = shell_modifiers(area, {**area.modifiers, **changed.get(area.entry.line, {})})
                (walls if area.level is None else slabs).setdefault(name, []).append(own)
        return Modifiers(members, slabs, walls)


def import_etabs(path: Path, sections: Path | None = None, with_mass: bool = False) -> Imported:
    """`with_mass` is for finding ETABS's periods. It keeps the load case of the objects' own mass, even if
    nothing uses it, and leaves the weight of walls at their corners, since that may be the mass source."""
    file = EtabsFile(path)
    given = SectionsFile(sections, file)
    properties, cases = Properties(file, given.shapes), Cases(file)
    drawing, out = Drawing(file, properties), Output(file, properties, given.units, given.keys)
    mesh, mass = given.mesh or _mesh(drawing), cases.mass_source(tuple(drawing.levels))
    add_crossings(drawing)
    add_members(drawing, out)
    shells = add_shells(drawing, out, mesh)
    supports, loads = Supports(drawing, shells, out, mesh), Loads(drawing, shells, cases, out, with_mass)
    loads.read_points(supports.reaches)
    supports.add_diaphragms()
    supports.add_supports()
    bearers = cache(lambda level: Bearers(drawing, shells, level))
    for level, floors in shells.floors.items():
        add_membranes(floors, bearers(level), supports.diaphragm_of, out)
    loads.read_the_rest(bearers)
    out.tables["nodes"] = {name: out(drawing.places[name], "length") for name in drawing.used}

    p_delta, spectra = cases.p_delta(mass), cases.spectra()
    file.skip_the_rest()

    keys: Keys = {"title": path.name, "units": given.unit_names, "join": True}
    keys["analysis"] = {"shear_deformation": True, "centre_lines": True} | given.keys.get("analysis", {})
    keys |= {table: entries for table, entries in out.tables.items() if entries}
    keys |= {"bedding": supports.bedding} if supports.bedding else {}
    given.merge_into(keys, drawing)
    notes = _add_cases(keys, given.keys, cases, mass)
    masses = {name: one for name, one in keys.get("seismic", {}).items() if isinstance(one["mass"], dict)}
    with_mass |= any(OWN_MASS in case["mass"] for case in masses.values())
    for name, case in masses.items() if with_mass else ():
        notes += _count_self_weight_once(name, case, cases, loads.weighty)
    if masses and drawing.members:
        notes.append(
            "A run keeps the mass of loads where they act, while `check` lumps it at the joints as ETABS "
            "does. So their periods differ, most in torsion, where a run's are usually shorter."
        )
    solved = [name for name in cases.patterns if name not in cases.automatic] + [OWN_MASS] * with_mass
    tables = [table for table in loads.tables() if table["case"] in solved]
    loaded = {table["case"] for table in tables}
    tables += [{"case": name, "self_weight": False} for name in solved if name not in loaded]
    keys["loads"] = given.keys.get("loads", []) + tables
    if p_delta:
        notes.append(
            "The file asks for P-delta. `check` includes it, but the cracked analysis is first order."
        )
    unread = sorted(file.unread.values(), key=lambda one: (not one.stops, one.line))
    listed = [
        f"{path.name}, line {one.line}: {one.what}, {one.count} in all: {one.effect}." for one in unread
    ]
    origin = Origin(str(sections or path), given.text, out.places, given.written_as(drawing))
    unused = [] if sections else _unused_sections_file(path)
    source = Source(keys, origin, [*unused, *file.warnings, *given.warnings, *notes, *listed])
    return Imported(source, file, drawing, cases, given, mass, p_delta, spectra)


def _unused_sections_file(path: Path) -> list[str]:
    """Beside the model, or in the current folder, where `check` drafts it."""
    name = f"{path.stem}.sections.toml"
    return [
        f"{one} is there, but was NOT USED. To use its bars and cases, give `--sections {one}`."
        for one in (path.with_name(name), Path(name))
        if os.path.isfile(one)
    ][:1]


def _count_self_weight_once(name: str, case: Keys, cases: Cases, weighty: set[str]) -> list[str]:
    """The objects' own mass and a pattern's self-weight are one thing, so with either nothing is missing.

    The other gets a factor of 0. Returns warnings of the other loads in such a pattern.
    """
    mass = case["mass"]
    counted = cases.own_mass and mass.get(OWN_MASS)
    left = [one for one in cases.self_weight if counted and one not in (*mass, *cases.automatic)]
    case["mass"] = mass | dict.fromkeys(left, 0.0) | {OWN_MASS: mass.get(OWN_MASS, 0.0)}
    return [
        f"seismic.{name}: `mass` has the self-weight, but not the other loads of pattern {one}. If that is "
        "not meant, give `mass`."
        for one in left
        if one in weighty
    ]


def _mesh(drawing: Drawing) -> float:
    file = drawing.file
    sizes = [to_number(size) for area in drawing.areas.values() for size in area.entry.all("MAXMESHSIZE")]
    options = file.only("AUTOMESHOPTIONS")
    sizes = [size for size in sizes if size > 0] or [options.number("FLOORMESHMAXSIZE", math.nan, 0)]
    size = min(sizes) * file.length
    return USUAL_MESH if math.isnan(size) else min(max(size, MESH_RANGE[0]), MESH_RANGE[1])


def usual_factors(cases: Cases, dead: float, live: float) -> Factors:
    return dict.fromkeys(cases.dead, dead) | dict.fromkeys(cases.live, live)


def _add_cases(keys: Keys, given: Keys, cases: Cases, mass: MassSource) -> list[str]:
    """Returns what was assumed."""
    notes = []
    if "combinations" in given:
        keys["combinations"] = given["combinations"]
    elif cases.dead or cases.live:
        keys["combinations"] = {
            "service": {"factors": usual_factors(cases, 1.0, 1.0)},
            "long-term": {
                "factors": usual_factors(cases, 1.0, LASTING),
                "duration": "sustained",
                "after": ["service"],
            },
        }
        notes.append(
            f"No combinations were given. `service` is the dead patterns "
            f"({some(cases.dead, 3) or 'none'}) and the "
            f"live ones ({some(cases.live, 3) or 'none'}); `long-term` follows it, with {LASTING} of "
            f"the live."
        )
    keys["design"] = dict(given.get("design", {}))
    if not {"combinations", "load_factor"} & keys["design"].keys() and (cases.dead or cases.live):
        keys["design"]["combinations"] = {"ultimate": usual_factors(cases, *ULTIMATE)}
    if seismic := given.get("seismic"):
        usual = {"mass": dict(mass.factors), "gravity": usual_factors(cases, 1.0, LASTING)}
        keys["seismic"] = {name: ({} if "mass" in case else usual) | case for name, case in seismic.items()}
    elif cases.automatic or any(entry.all("FUNC") for entry in cases.cases.values()):
        notes.append(
            "No wind or earthquake is applied, so these cracks and bars are those of GRAVITY ALONE. For "
            "a lateral "
            "model, give a [seismic] case in a sections file."
        )
    return notes
