"""Builds walls, and cracked zones of members, from their keys."""

import math
from collections.abc import Mapping
from itertools import pairwise

from frameplug.inputs.builders.sections import at_size, build_mesh
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.walls import SeamKeys, WallKeys, ZoneKeys
from frameplug.mechanics.walls.patterns import diagonals
from frameplug.model.frame import CrackedZone
from frameplug.model.section import Material
from frameplug.model.wall import Boundary, Polyline, Seam, Wall
from frameplug.units import MM, Units


def _seam(keys: SeamKeys | None) -> Seam:
    return Seam(keys.normal, keys.shear) if keys else Seam()


def _polylines(
    path: KeyPath,
    lines: list[list[tuple[float, float]]],
    box: tuple[float, ...],
    units: Units,
    problems: Problems,
) -> tuple[Polyline, ...]:
    left, low, right, high = box
    slack = 0.02 * min(right - left, high - low)
    for index, line in enumerate(lines):
        if any(
            not (left - slack <= x <= right + slack and low - slack <= z <= high + slack) for x, z in line
        ):
            reach = [units.show(value, "length") for value in box]
            problems.add(
                (*path, index),
                f"this crack leaves the concrete. Give points from {reach[0]} to {reach[2]} along, and "
                f"from {reach[1]} to {reach[3]} up.",
            )
        elif all(math.dist(line[0], point) < MM for point in line):
            problems.add((*path, index), "this crack has no length. Give two different points.")
    return tuple(tuple(line) for line in lines)


def build_wall(
    name: str, keys: WallKeys, materials: Mapping[str, Material], units: Units, problems: Problems
) -> Wall | None:
    path: KeyPath = ("walls", name)
    material = problems.find((*path, "material"), keys.material, "materials", materials)
    if not (keys.start and keys.end and keys.levels) and not keys.elements:
        problems.add(path, "it needs `start`, `end` and `levels`. Add them.")
    elif bool(keys.start) != bool(keys.end):
        problems.add(path, "`start` and `end` go together. Give both.")
    if keys.elements and (keys.method == "slits" or keys.openings):
        problems.add(
            path, 'a script\'s mesh stays as it is, so it takes no `openings` and only method "strips".'
        )
    # A script's wall may leave its extent to its elements.
    start, end, levels = keys.start or (0.0, 0.0), keys.end or (0.0, 0.0), tuple(keys.levels or ())
    length = math.dist(start, end)
    if keys.start and keys.end and not keys.thickness <= length <= 1000:
        problems.add(
            path,
            f"a length of {units.show(length, 'length')} is not credible. Check `start`, `end` and "
            "`units.length`.",
        )
    if any(not 0.05 <= high - low <= 500 for low, high in pairwise(levels)):
        problems.add(
            (*path, "levels"),
            "they must rise, by credible heights. Give the z of the base and of each floor.",
        )
    if material is None or path in problems.broken:
        return None
    box = (0.0, levels[0], length, levels[-1]) if levels and length else (0.0, -1e9, 1e9, 1e9)
    openings = tuple((hole.along[0], hole.z[0], hole.along[1], hole.z[1]) for hole in keys.openings)
    for index, (left, low, right, high) in enumerate(openings):
        if not (
            left + 0.01 < right <= length + MM and box[1] - MM <= low < high - 0.01 and high <= box[3] + MM
        ):
            problems.add(
                (*path, "openings", index),
                "it is not within the wall. Give rising distances along it, and rising levels z.",
            )
    cracks: str | tuple[Polyline, ...] = keys.cracks.pattern if keys.cracks else "predicted"
    if keys.cracks and keys.cracks.lines is not None:
        cracks = _polylines((*path, "cracks"), keys.cracks.lines, box, units, problems)
    bars = keys.boundary
    boundary = (
        Boundary(bars.count * math.pi * bars.diameter**2 / 4, bars.diameter, bars.length) if bars else None
    )
    reinforcement = build_mesh(keys.horizontal), build_mesh(keys.vertical), boundary
    return Wall(
        name,
        start,
        end,
        levels,
        keys.thickness,
        at_size(material, keys.thickness),
        keys.base,
        *reinforcement,
        openings,
        keys.mesh,
        cracks,
        keys.method,
        keys.strips,
        _seam(keys.seam),
        keys.out_of_plane,
    )


def build_zone(
    path: KeyPath, keys: ZoneKeys, length: float, depth: float, units: Units, problems: Problems
) -> CrackedZone:
    start, end = keys.between[0], min(keys.between[1], length)
    if not (start + 0.2 * depth <= end and keys.between[1] <= length + MM and end - start <= 10 * depth):
        problems.add(
            (*path, "between"),
            f"give rising distances within the member's {units.show(length, 'length')}, from 0.2 to 10 "
            "depths apart.",
        )
    rising, falling = diagonals(0.0, 0.0, end - start, depth)
    cracks = {"crossing": (rising, falling), "rising": (rising,), "falling": (falling,)}[
        keys.cracks.pattern if keys.cracks else "crossing"
    ]
    if keys.cracks and keys.cracks.lines is not None:
        lines = _polylines((*path, "cracks"), keys.cracks.lines, (start, 0.0, end, depth), units, problems)
        cracks = tuple(tuple((x - start, z) for x, z in line) for line in lines)
    return CrackedZone(start, end, cracks, _seam(keys.seam))
