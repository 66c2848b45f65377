"""Warnings of input that is valid, but looks like a slip or leaves something to us that moves the results."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from frameplug.inputs.builders.sections import ASSUMED_CREEP
from frameplug.inputs.builders.slab_loads import patch_warnings
from frameplug.inputs.builders.slabs import deep_bar_warnings
from frameplug.inputs.generators.generated import Generated
from frameplug.inputs.schema.model import ModelKeys
from frameplug.model.actions.imposed import Temperature
from frameplug.model.actions.seismic import GRAVITY, Eurocode8Spectrum, TabulatedSpectrum
from frameplug.model.arrays import PLAN, UZ
from frameplug.model.frame import TOUCHING
from frameplug.model.section import ConcreteSection
from frameplug.model.structure import Structure
from frameplug.units import MM, Units
from frameplug.wording import some

LIGHTEST = 5e3
"""N/m³. No structural concrete is lighter."""
GREATEST_RESPONSE = 3.0
"""In g, of a tabulated spectrum."""
GREATEST_GROUND_ACCELERATION = 1.0
"""In g. No code's map goes higher, so a greater one is surely in m/s²."""


def doubts(keys: ModelKeys, structure: Structure, made: Generated, units: Units) -> list[str]:
    return [
        *_of_area_loads(keys, structure, made),
        *_of_materials(keys, structure, units),
        *_of_bars(structure, units),
        *deep_bar_warnings(structure.slabs),
        *_of_loads(keys, structure),
        *(() if structure.slabs else _of_flanges(keys, structure, units)),
        *patch_warnings(keys.loads, structure.slabs),
        *_of_strains(keys, structure),
        *_of_spectra(structure),
        *_of_masses(keys, structure),
    ]


def _of_materials(keys: ModelKeys, structure: Structure, units: Units) -> Iterator[str]:
    durations = {combination.duration for combination in structure.combinations.values()}
    unknown = [
        name for name, material in keys.materials.items() if material.creep is None and not material.exposure
    ]
    if unknown and "sustained" in (durations or {structure.settings.duration}):
        yield f"Material {some(unknown)} gives no `creep`: {ASSUMED_CREEP} is assumed for sustained loads."
    for name, material in keys.materials.items():
        if 0 < material.unit_weight < LIGHTEST:
            yield (
                f"Material {name} has a `unit_weight` of only "
                f"{units.show(material.unit_weight, 'density')}. If that is a slip, write it with its "
                f'unit, like "25 kN/m3".'
            )
    used = {section.name for member in structure.members for section in member.sections}
    weightless = [
        name
        for name, section in keys.sections.items()
        if name in used and section.shape == "elastic" and section.unit_weight is None
    ]
    if weightless and any(load and load.self_weight for load in keys.loads):
        yield f"Section {some(weightless)} gives no `unit_weight`, so it has no self-weight."


def _of_bars(structure: Structure, units: Units) -> Iterator[str]:
    for name, section in structure.sections.items():
        if isinstance(section, ConcreteSection) and len(section.bars) > 1:
            gaps = np.linalg.norm(section.bar_positions[:, None] - section.bar_positions, axis=2)
            overlaps = np.triu(np.add.outer(section.bar_diameters, section.bar_diameters) / 2 - gaps, 1)
            if overlaps.max() > 0.1 * MM:
                yield (
                    f"Section {name} has bars that overlap, by up to "
                    f"{units.show(overlaps.max(), 'section')}. They all "
                    "count. Unless they stand for bundles or laps, check `count`, or use two rows."
                )


def _of_loads(keys: ModelKeys, structure: Structure) -> Iterator[str]:
    applied = {case for combination in structure.combinations.values() for case in combination.factors}
    applied |= {case for passage in structure.moving.values() for case in passage.factors}
    applied |= {case for quake in structure.seismic.values() for case in (*quake.mass, *quake.gravity)}
    applied |= {case for factors in structure.design.combinations.values() for case in factors}
    if idle := [case for case in structure.loads if case not in applied]:
        yield f"Load case {some(idle)} is in no combination."
    vertical = [
        vector[UZ]
        for load in filter(None, keys.loads)
        for vector in (load.force, load.uniform, load.point, load.area, *(load.trapezoid or ()))
        if vector and vector[UZ]
    ]
    if vertical and min(vertical) > 0:
        yield "Every vertical load that is typed acts UPWARD. Z is up, so a weight is negative."


def _of_area_loads(keys: ModelKeys, structure: Structure, made: Generated) -> Iterator[str]:
    """They follow the generated panels, whatever is changed afterwards."""
    if not (made.tributaries and any(load and load.area for load in keys.loads)):
        return
    carriers, levels, moved, added = (
        {strip.member for strip in made.tributaries},
        {strip.level for strip in made.tributaries},
        [],
        [],
    )
    for member in structure.members:
        places = [structure.nodes[node] for node in (member.start, member.end)]
        if member.name in carriers:
            drawn = [made.nodes[node] for node in made.members[member.name]["nodes"]]
            moved += [member.name] * any(
                math.dist(a[PLAN], b[PLAN]) > TOUCHING for a, b in zip(places, drawn, strict=True)
            )
        elif member.name not in made.members and keys.floor:
            added += [member.name] * any(
                all(abs(place[UZ] - level) < TOUCHING for place in places) for level in levels
            )
    if moved:
        yield (
            f"Member {some(moved)} has been moved in plan, but `area` loads keep the generated widths, "
            f"so LOAD MAY BE MISSING. "
            "Change the bays or the spacing instead, or give line loads."
        )
    if added:
        yield f"Member {some(added)} is not generated, and takes no `area` load. Give it a line load."


def _of_flanges(keys: ModelKeys, structure: Structure, units: Units) -> Iterator[str]:
    """An area load as heavy as the slab, beside the weight of beams whose flanges are that slab."""
    loads = list(filter(None, keys.loads))
    used = {section.name: section for member in structure.members for section in member.sections}
    slabs = {
        name: min(np.ptp(shapely.get_coordinates(part), axis=0)[1] for part in section.shape.outstands)
        * section.material.unit_weight
        for name, section in used.items()
        if isinstance(section, ConcreteSection) and section.shape.outstands
    }
    pressures = defaultdict[str, float](float)
    for load in loads:
        pressures[load.case] += -load.area[UZ] if load.area else 0
    for load in loads:
        twice = [name for name, weight in slabs.items() if 0 < weight <= pressures[load.case] * (1 + 1e-6)]
        if load.self_weight and load.flanges is None and twice:
            yield (
                f"Load case {load.case} may count the slab twice: `self_weight` includes the flanges of "
                f"section {some(twice)} "
                f"({units.show(slabs[twice[0]], 'pressure')}). If the area load includes the slab, add "
                f"`flanges = false` beside "
                "`self_weight`; if not, `flanges = true`."
            )


def _of_strains(keys: ModelKeys, structure: Structure) -> Iterator[str]:
    shrinking = {load.case for load in keys.loads if load and load.shrinkage is not None}
    if bare := [
        name
        for name, one in structure.combinations.items()
        if one.duration == "sustained" and not shrinking & set(one.factors)
    ] or ["Each step"] * (structure.settings.duration == "sustained" and bool(keys.assign)):
        yield (
            f"{some(bare)}: sustained, with no `shrinkage`. Real long-term deflections can be half as "
            f"great again."
        )
    if quick := [
        name
        for name, one in structure.combinations.items()
        if one.duration == "short" and shrinking & set(one.factors)
    ]:
        yield (
            f"{some(quick)}: it has shrinkage and no creep. For a long-term result, give `duration = "
            f'"sustained"`.'
        )
    factors = {name: one.factors for name, one in structure.combinations.items()}
    factors |= {name: one.factors for name, one in structure.moving.items()}
    factors |= {name: one.gravity for name, one in structure.seismic.items()}
    for case in dict.fromkeys(tendon.case for tendon in structure.tendons):
        if slack := [name for name, own in factors.items() if case not in own]:
            yield (
                f"{some(slack)}: the tendons of load case {case} are NOT STRESSED. Add `{case} = 1` to "
                f"the factors."
            )
    floor_of = {node: floor.name for floor in structure.diaphragms for node in floor.nodes}
    rigid = {m.name for m in structure.members if floor_of.get(m.start, 0) == floor_of.get(m.end)}
    strained = [
        one.member
        for loads in structure.loads.values()
        for one in loads
        if isinstance(one, Temperature) and one.uniform
    ]
    if held := [name for name in dict.fromkeys(strained) if name in rigid]:
        yield (
            f"Member {some(held)} is in a rigid diaphragm, which fully restrains its uniform temperature. "
            "Remove the diaphragm."
        )


def _of_masses(keys: ModelKeys, structure: Structure) -> Iterator[str]:
    heavy = {
        load.case: True
        for load in filter(None, keys.loads)
        for vector in (load.force, load.uniform, load.point, load.area, *(load.trapezoid or ()))
        if load.self_weight or vector and vector[UZ] < 0
    }
    for name, case in structure.seismic.items():
        if left := [one for one in heavy if one not in case.mass]:
            yield (
                f"seismic.{name}: the weight of load case {some(left)} is not in `mass`. If that is "
                f"meant, give it a factor of 0."
            )


def _of_spectra(structure: Structure) -> Iterator[str]:
    for name, case in structure.seismic.items():
        if (
            isinstance(case.spectrum, TabulatedSpectrum)
            and max(case.spectrum.accelerations) > GREATEST_RESPONSE
        ):
            yield (
                f"seismic.{name}: the spectrum reaches {max(case.spectrum.accelerations):g} g. If it is "
                f"in m/s², divide it by 9.81."
            )
        if isinstance(case.spectrum, Eurocode8Spectrum) and case.spectrum.ag > GREATEST_GROUND_ACCELERATION:
            yield (
                f"seismic.{name}: ag = {case.spectrum.ag:g} g is beyond any code's map. If it is in "
                f"m/s², write {case.spectrum.ag / GRAVITY:.3g}."
            )
