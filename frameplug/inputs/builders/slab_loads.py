"""Builds the loads on slabs, and takes from a beam's weight what its slab already has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from frameplug.inputs.builders.slabs import plan_polygon
from frameplug.inputs.generators.generated import Generated
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.model import LoadKeys
from frameplug.model.actions.loads import LineLoad
from frameplug.model.arrays import PLAN, UZ, Vector
from frameplug.model.frame import Member
from frameplug.model.section import ConcreteSection
from frameplug.model.slab import JOINED, Slab, SlabLoad
from frameplug.model.structure import Structure
from frameplug.units import Units

PLACES = {"patch": "area", "line": "uniform", "position": "point"}
"""The key that places each kind of load on a slab."""
OFF_THE_SLAB = 0.01
"""The share of a patch that may miss the slabs with no remark."""


@dataclass
class SlabLoads:
    structure: Structure
    units: Units
    problems: Problems
    made: Generated

    def takes_area(self, keys: LoadKeys) -> bool:
        """Whether an `area` load is for the slabs, and not for a generated floor's beams."""
        any_slab = self.structure.slabs or self._refused([])
        return bool(keys.slabs or keys.patch or any_slab and not self.made.tributaries)

    def _refused(self, names: Sequence[str]) -> bool:
        """Whether one of these slabs, or with no names any slab, is already reported and left out."""
        return any(
            path[0] == "slabs" and (not names or len(path) == 1 or path[1] in names)
            for path in self.problems.broken
        )

    def check(self, path: KeyPath, keys: LoadKeys) -> None:
        for place, load in PLACES.items():
            if getattr(keys, place) and not getattr(keys, load):
                self.problems.add((*path, place), f"it goes with `{load}`. Add that, or remove it.")
            elif place != "patch" and getattr(keys, load) and bool(keys.slabs) != bool(getattr(keys, place)):
                self.problems.add(
                    (*path, load),
                    f"on a slab it needs both `slabs` and `{place}`, in plan. Give both, or neither.",
                )
        if keys.area and self.structure.slabs and not (self.takes_area(keys) or keys.bays):
            self.problems.add(
                (*path, "area"),
                "it could be for the slabs or for the generated beams. Give `slabs` or `bays`.",
            )

    def chosen(self, path: KeyPath, keys: LoadKeys) -> list[Slab]:
        known = {slab.name: slab for slab in self.structure.slabs}
        found = (self.problems.find((*path, "slabs"), name, "slabs", known) for name in keys.slabs or known)
        return [slab for slab in found if slab]

    def loads(self, path: KeyPath, keys: LoadKeys) -> Iterator[SlabLoad]:
        if not (keys.line or keys.position or keys.area and self.takes_area(keys)):
            return
        slabs = [
            s for s in self.chosen(path, keys) if keys.level is None or abs(s.level - keys.level) <= JOINED
        ]
        if self._refused(keys.slabs or []):
            return
        if not slabs and path not in self.problems.broken:
            self.problems.add(path, "there is no slab for this load. Add one, or check `level`.")
        for level in {round(slab.level, 2): 0 for slab in slabs}:
            floor = [slab for slab in slabs if round(slab.level, 2) == level]
            if keys.area:
                yield from self._on_area(path, keys, keys.area, floor)
            if keys.line and keys.uniform:
                yield from self._placed((*path, "line"), shapely.LineString(keys.line), keys.uniform, floor)
            if keys.position and keys.point:
                yield from self._placed((*path, "position"), shapely.Point(keys.position), keys.point, floor)

    def _on_area(
        self, path: KeyPath, keys: LoadKeys, pressure: Vector, floor: Sequence[Slab]
    ) -> Iterator[SlabLoad]:
        if keys.patch and keys.bays:
            self.problems.add((*path, "patch"), "give `patch` or `bays`, not both.")
        elif keys.bays:
            bays = [self.problems.find((*path, "bays"), bay, "the bays", self.made.bays) for bay in keys.bays]
            patch = shapely.union_all([shapely.box(*bay) for bay in bays if bay])
            yield from (SlabLoad(slab.name, pressure, patch) for slab in floor if not patch.is_empty)
        elif not keys.patch:
            yield from (SlabLoad(slab.name, pressure) for slab in floor)
        elif ring := plan_polygon((*path, "patch"), keys.patch, self.units, self.problems):
            patch = shapely.Polygon(ring)
            if not any(patch.intersection(slab.plan).area for slab in floor):
                self.problems.add((*path, "patch"), f"it is not on slab {floor[0].name}. Move it.")
            yield from (SlabLoad(slab.name, pressure, patch) for slab in floor)

    def _placed(
        self, path: KeyPath, left: shapely.Geometry, force: Vector, floor: Sequence[Slab]
    ) -> Iterator[SlabLoad]:
        """Once only, where two slabs meet."""
        if isinstance(left, shapely.LineString) and not (left.length > JOINED and left.is_simple):
            self.problems.add(
                path, "it has no length, or runs over itself. Give a plain line, or several loads."
            )
            return
        for slab in floor:
            near = slab.plan.buffer(JOINED, join_style="mitre")
            for part in shapely.get_parts(left.intersection(near)):
                if not part.is_empty and part.geom_type == left.geom_type.removeprefix("Multi"):
                    yield SlabLoad(slab.name, force, part)
            left = left.difference(near)
        if not left.is_empty:
            place = left if isinstance(left, shapely.Point) else left.interpolate(0.5, normalized=True)
            where = ", ".join(self.units.show(value, "length") for value in place.coords[0])
            self.problems.add(
                path,
                f"at ({where}) it is off slab {floor[0].name}, or over an opening. Keep it on the concrete.",
            )


def patch_warnings(tables: Sequence[LoadKeys | None], slabs: Sequence[Slab]) -> Iterator[str]:
    for number, keys in enumerate(tables, 1):
        if keys and keys.patch:
            patch = shapely.Polygon(keys.patch)
            plans = [slab.plan for slab in slabs if not keys.slabs or slab.name in keys.slabs]
            if (lost := patch.difference(shapely.union_all(plans)).area / patch.area) > OFF_THE_SLAB:
                yield (
                    f"loads[{number}]: {lost:.0%} of its `patch` is off the slab or over an opening, "
                    f"and carries nothing."
                )


def weight_in_slabs(structure: Structure, member: Member, length: float) -> list[LineLoad] | None:
    """The weight of a beam that lies in slabs, whose top is level with theirs, less the concrete that they
    have too: its top flange, and its web within their thickness. None for any other member."""
    start, end = (np.array(structure.nodes[node]) for node in (member.start, member.end))
    slabs = [s for s in structure.slabs if max(abs(start[UZ] - s.level), abs(end[UZ] - s.level)) <= JOINED]
    chord = (end - start)[PLAN]
    left = chord[::-1] * (-1, 1) / (np.linalg.norm(chord) or 1.0)
    beside = [
        shapely.LineString([start[PLAN] + aside, end[PLAN] + aside])
        for aside in np.outer((2, -2), JOINED * left)
    ]
    if not (slabs := [slab for slab in slabs if any(slab.plan.intersects(line) for line in beside)]):
        return None
    edges = [shapely.get_coordinates(line.intersection(slab.plan)) for slab in slabs for line in beside]
    stops = [0.0, length]
    for x in [*member.changes, *(np.concatenate(edges) - start[PLAN]) @ chord / (chord @ chord) * length]:
        if 0 < x < length and min(abs(x - stop) for stop in stops) > 10 * JOINED:
            stops.append(float(x))
    loads = []
    for low, high in pairwise(sorted(stops)):
        section = member.sections[sum(change < (low + high) / 2 for change in member.changes)]
        weight = section.weight
        if isinstance(section, ConcreteSection):
            sides = [line.interpolate((low + high) / 2 / length, normalized=True) for line in beside]
            depths = [
                next((slab.thickness for slab in slabs if slab.plan.intersects(side)), 0.0) for side in sides
            ]
            weight -= _shared_area(section, depths) * section.material.unit_weight
        load = (0.0, 0.0, -weight, 0.0)
        loads.append(LineLoad(member.name, load, load, (low, high) if len(stops) > 2 else None))
    return loads


def _shared_area(section: ConcreteSection, depths: Sequence[float]) -> float:
    """With slabs of these thicknesses on its two sides."""
    shape = section.shape
    web = shape.polygon.intersection(shapely.Polygon(shape.core))

    def within(part: shapely.Geometry, depth: float) -> float:
        return float(
            part.intersection(shapely.box(-shape.width, shape.top - depth, shape.width, shape.top)).area
        )

    flanges = sum(within(part, max(depths)) for part in shape.outstands) if max(depths) else 0.0
    return flanges + sum(within(web, depth) for depth in depths if depth) / 2
