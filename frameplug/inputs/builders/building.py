"""Builds membranes, bedding, and the design of the bars that are not given."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import shapely

from frameplug.inputs.builders.loads import check_factors
from frameplug.inputs.builders.slabs import plan_polygon
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.building import BeddingKeys, MembraneKeys
from frameplug.inputs.schema.model import ModelKeys
from frameplug.inputs.schema.sections import AssumedKeys
from frameplug.inputs.schema.slabs import PlateKeys
from frameplug.inputs.schema.walls import WallKeys
from frameplug.model.arrays import PLAN, UZ, Vector
from frameplug.model.building import Assumed, Bedding, Design, Membrane
from frameplug.model.slab import JOINED
from frameplug.model.structure import Structure
from frameplug.units import Units
from frameplug.wording import some

SERVICE_TO_ULTIMATE = 1.4
"""Between the factors on dead and on live load of EN 1990 (6.10). For models that have only service loads."""


def with_building_parts(structure: Structure, keys: ModelKeys, units: Units, problems: Problems) -> Structure:
    membranes = [_membrane(name, table, structure.nodes, problems) for name, table in keys.membranes.items()]
    bedding = [
        _bedding(("bedding", n), table, structure, units, problems)
        for n, table in enumerate(keys.bedding)
        if table
    ]
    return replace(
        structure,
        membranes=tuple(membranes),
        bedding=tuple(bedding),
        design=_design(keys, structure, problems),
    )


def _membrane(name: str, keys: MembraneKeys, nodes: Mapping[str, Vector], problems: Problems) -> Membrane:
    cells = []
    for index, cell in enumerate(keys.cells):
        path = ("membranes", name, "cells", index)
        if not all(problems.find(path, node, "nodes", nodes) for node in cell):
            continue
        corners = np.array([nodes[node] for node in cell])
        outline, level = shapely.Polygon(corners[:, PLAN]), nodes.get(keys.cells[0][0], corners[0])[UZ]
        if np.abs(corners[:, UZ] - level).max() > JOINED:
            problems.add(path, "a membrane is level. Give nodes at one level.", cell)
        elif outline.area < JOINED * outline.length / 4 or outline.convex_hull.area > 1.001 * outline.area:
            problems.add(path, "these nodes make no convex cell. List them in order round it.", cell)
        cells.append(tuple(cell if outline.exterior.is_ccw else cell[::-1]))
    return Membrane(name, tuple(cells), keys.thickness, keys.E, keys.poisson)


def _bedding(
    path: KeyPath, keys: BeddingKeys, structure: Structure, units: Units, problems: Problems
) -> Bedding:
    if keys.model_fields_set not in ({"members", "line"}, {"slabs", "area"}, {"slabs", "area", "patch"}):
        problems.add(path, "give `members` with `line`; or `slabs` with `area`, and any `patch`.")
    for table, parts in (("members", structure.members), ("slabs", structure.slabs)):
        known = {part.name: part for part in parts}
        for name in getattr(keys, table) or ():
            problems.find((*path, table), name, table, known)
    ring = plan_polygon((*path, "patch"), keys.patch, units, problems) if keys.patch else None
    members, slabs = tuple(keys.members or ()), tuple(keys.slabs or ())
    return Bedding(keys.line or keys.area or (), members, slabs, shapely.Polygon(ring) if ring else None)


def _has_all_bars(keys: PlateKeys | WallKeys) -> bool:
    """Whether `bars` has nothing left to assume. A ratio never gives a wall boundary bars."""
    if isinstance(keys, WallKeys):
        return bool(keys.horizontal and keys.vertical and (keys.boundary or keys.bars and keys.bars.ratio))
    return all(face and face.x and face.y for face in (keys.bottom, keys.top))


def _design(keys: ModelKeys, structure: Structure, problems: Problems) -> Design:
    used = {section.name for member in structure.members for section in member.sections}
    sections = {
        name: Assumed(own.bars.ratio, own.bars.from_face, own.stirrups is None)
        for name, own in keys.sections.items()
        if isinstance(own.bars, AssumedKeys) and (name in used or not used)
    }
    slabs, walls = (
        {
            name: Assumed(own.bars.ratio, own.bars.from_face)
            for name, own in table.items()
            if own.bars and not _has_all_bars(own)
        }
        for table in (keys.slabs, keys.walls)
    )
    for table, parts in (("sections", sections), ("slabs", slabs), ("walls", walls)):
        for name, assumed in parts.items():
            path = (table, name, "bars")
            if table == "walls" and keys.walls[name].elements:
                problems.add(
                    path, "a script's wall cannot have assumed bars. Give `horizontal` and `vertical`."
                )
            elif keys.assign and not assumed.ratio:
                problems.add(
                    path, "a script's bars cannot be designed, as its loads are its own. Give a `ratio`."
                )
            elif not assumed.ratio and (structure.tendons or table == "slabs" and structure.moving):
                problems.add(
                    path, "bars are not designed beside tendons, nor a slab's for traffic. Give a `ratio`."
                )
    given = keys.design
    for name, factors in given.combinations.items() if given else ():
        check_factors(("design", "combinations", name), factors, structure.loads, problems)
    factors_used = [factor for case in structure.combinations.values() for factor in case.factors.values()]
    factors_used += [factor for load in structure.moving.values() for factor in load.factors.values()]
    ultimate = given and given.combinations or max(factors_used, default=1.0) > 1
    return Design(
        sections,
        slabs,
        walls,
        given.combinations if given else {},
        given and given.load_factor or (1.0 if ultimate else SERVICE_TO_ULTIMATE),
        given.scale if given else 1.0,
        given.redesign if given else None,
    )


def assumed_warnings(structure: Structure) -> Iterator[str]:
    design, designed, by_ratio = structure.design, list[str](), list[str]()
    for kind, parts in (("section", design.sections), ("slab", design.slabs), ("wall", design.walls)):
        if names := [name for name, assumed in parts.items() if not assumed.ratio]:
            designed.append(f"{kind} {some(names, 2)}")
        if names := [f"{name} ({assumed.ratio:.2%})" for name, assumed in parts.items() if assumed.ratio]:
            by_ratio.append(f"{kind} {some(names, 3)}")
    scaled = f", then scaled by {design.scale:g}" * (design.scale != 1)
    if designed and not structure.loads:
        yield (
            f"BARS ARE ASSUMED. With no loads to design for, they are the code's least: "
            f"{'; '.join(designed)}."
        )
    elif designed:
        loads = "the model's cases" + f" times {design.load_factor:g}" * (design.load_factor != 1)
        loads += f" and {some(design.combinations, 3)}" * bool(design.combinations)
        yield f"BARS ARE ASSUMED, designed by EN 1992-1-1 for {loads}{scaled}: {'; '.join(designed)}."
    if by_ratio:
        yield f"BARS ARE ASSUMED, as a share of the gross area{scaled}: {'; '.join(by_ratio)}."
