"""Builds load cases and combinations from their keys."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from frameplug.inputs.builders.areas import on_member, on_walls
from frameplug.inputs.builders.imposed import TendonBuilder, imposed_on, slab_strain
from frameplug.inputs.builders.slab_loads import SlabLoads, weight_in_slabs
from frameplug.inputs.generators.generated import Generated
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.model import CombinationKeys, LoadKeys
from frameplug.inputs.schema.service import TendonKeys
from frameplug.model.actions.limits import Limits
from frameplug.model.actions.loads import (
    Combination,
    LineLoad,
    Load,
    NodeLoad,
    PointLoad,
    Settlement,
    WallLoad,
)
from frameplug.model.arrays import Vector
from frameplug.model.frame import DIRECTIONS, ZERO, Member
from frameplug.model.section import ConcreteSection
from frameplug.model.slab import SlabWeight
from frameplug.model.structure import Structure
from frameplug.model.wall import Wall
from frameplug.units import Units
from frameplug.wording import some

_STRAINS = ("shrinkage", "temperature")
_TARGETS = {
    "force": ("nodes", "walls"),
    "moment": ("nodes",),
    "settlement": ("nodes",),
    "uniform": ("members", "slabs"),
    **dict.fromkeys(("trapezoid", "torque"), ("members",)),
    "point": ("members", "slabs"),
    "point_torque": ("members",),
    **dict.fromkeys(_STRAINS, ("members", "slabs")),
}


@dataclass
class LoadBuilder:
    structure: Structure
    units: Units
    problems: Problems
    made: Generated

    def __post_init__(self) -> None:
        self.members = {member.name: member for member in self.structure.members}
        self.walls = {wall.name: wall for wall in self.structure.walls}
        self.slabs = SlabLoads(self.structure, self.units, self.problems, self.made)

    def cases(
        self, tables: list[LoadKeys | None], tendons: Mapping[str, TendonKeys]
    ) -> dict[str, tuple[Load, ...]]:
        cases: dict[str, list[Load]] = {}
        for index, keys in enumerate(tables):
            if keys is not None:
                loads = cases.setdefault(keys.case, [])
                if keys.area and keys.walls and keys.model_fields_set <= {"case", "walls", "area"}:
                    loads += self._over_walls(("loads", index), keys.walls, keys.area)
                elif self._complete(("loads", index), keys):
                    loads += self._loads(("loads", index), keys)
        cases |= {keys.case: [] for keys in tendons.values() if keys.case not in cases}
        builder = TendonBuilder(self.members, self.made.girders, self._length, self.units, self.problems)
        for tendon in builder.tendons(tendons):
            cases[tendon.case].append(tendon)
        return {case: tuple(loads) for case, loads in cases.items()}

    def _complete(self, path: KeyPath, keys: LoadKeys) -> bool:
        """Whether every key of this load has the keys that it goes with."""
        given = [key for key in _TARGETS if getattr(keys, key) is not None]
        if (
            not given
            and not keys.area
            and not keys.self_weight
            and "self_weight" not in keys.model_fields_set
        ):
            self.problems.add(
                path, f"there is no load here. Give one of {', '.join(_TARGETS)}, area or self_weight."
            )
        for key in given:
            if not any(getattr(keys, target) for target in _TARGETS[key]) and key not in _STRAINS:
                self.problems.add(
                    (*path, key), f"this load needs `{'` or `'.join(_TARGETS[key])}` to act on. Add it."
                )
        used = {target for key in given for target in _TARGETS[key]} | (
            {"members", "walls", "slabs"} if keys.self_weight else {"slabs"} if keys.area else set()
        )
        self.slabs.check(path, keys)
        for target in {target for targets in _TARGETS.values() for target in targets} - used:
            if getattr(keys, target) and (given or keys.area):
                self.problems.add(
                    (*path, target),
                    "none of the loads given here acts on these. Remove them, or add their load.",
                )
        on_a_slab = keys.slabs and not keys.members
        if (keys.at is None) != bool(keys.point is None and keys.point_torque is None or on_a_slab):
            self.problems.add(
                path,
                "`at`, the distance from the start node, goes with `point` or `point_torque`. Give both.",
            )
        if keys.between and (on_a_slab or not {"uniform", "trapezoid", "torque"} & set(given)):
            self.problems.add(
                (*path, "between"),
                "it goes with `uniform`, `trapezoid` or `torque`, on members. Add one, or remove it.",
            )
        if keys.level is not None and not (keys.area or (keys.walls and keys.force)):
            self.problems.add(
                (*path, "level"), "it goes with `area`, or with `walls` and `force`. Add them, or remove it."
            )
        if keys.flanges is not None and not keys.self_weight:
            self.problems.add((*path, "flanges"), "it goes with `self_weight`. Add that, or remove it.")
        if keys.bays and not keys.area:
            self.problems.add((*path, "bays"), "it goes with `area`. Add that, or remove it.")
        for target in ("nodes", "members", "walls", "slabs"):
            names = getattr(keys, target) or []
            if len(set(names)) < len(names):
                twice = next(name for name in names if names.count(name) > 1)
                self.problems.add(
                    (*path, target),
                    "this name is listed twice, which would load it twice. Remove one.",
                    twice,
                )
        return path not in self.problems.broken

    def _loads(self, path: KeyPath, keys: LoadKeys) -> Iterator[Load]:
        for node in keys.nodes or ():
            if self.problems.find((*path, "nodes"), node, "nodes", self.structure.nodes):
                yield from self._on_node(path, keys, node)
        if keys.area and not self.slabs.takes_area(keys):
            yield from self._on_area(path, keys, keys.area)
        yield from self.slabs.loads(path, keys)
        yield from self._strains(path, keys) if keys.shrinkage or keys.temperature else ()
        everything = keys.self_weight and not (keys.members or keys.walls or keys.slabs)
        if everything or keys.self_weight and keys.slabs:
            yield from (SlabWeight(slab.name) for slab in self.slabs.chosen(path, keys))
        for name in self.walls if everything else keys.walls or ():
            if wall := self.problems.find((*path, "walls"), name, "walls", self.walls):
                yield from self._on_wall(path, keys, wall)
        for name in self.members if everything else keys.members or ():
            if member := self.problems.find((*path, "members"), name, "members", self.members):
                yield from self._on_member(path, keys, member)

    def _strains(self, path: KeyPath, keys: LoadKeys) -> Iterator[Load]:
        """With no names they act on every member and slab; shrinkage, on those of concrete."""
        everything = not (keys.members or keys.slabs)
        for name in self.members if everything else keys.members or ():
            if member := self.members.get(name):
                yield from imposed_on(path, keys, member, self.problems, named=not everything)
        for slab in self.slabs.chosen(path, keys) if everything or keys.slabs else ():
            yield slab_strain(path, keys, slab, self.problems)

    def _on_area(self, path: KeyPath, keys: LoadKeys, pressure: Vector) -> Iterator[Load]:
        bays = {strip.bay: True for strip in self.made.tributaries}
        chosen = {
            bay for bay in keys.bays or bays if self.problems.find((*path, "bays"), bay, "the bays", bays)
        }
        strips = [
            s
            for s in self.made.tributaries
            if s.bay in chosen and (keys.level is None or abs(s.level - keys.level) < 1e-3)
        ]
        if not strips and path not in self.problems.broken:
            self.problems.add(
                (*path, "area"),
                f"no floor is at this `level`, which is a height. Give one of {some(levels)}."
                if (levels := sorted({self.units.show(s.level, "length") for s in self.made.tributaries}))
                else "an area load needs a slab, or a generated [deck] or [floor], under it. Add one.",
            )
        for strip in strips:
            if strip.member in self.members:
                yield on_member(strip, pressure, self._length(self.members[strip.member]))
            elif strip.member in self.made.omitted:
                loads = on_walls(strip, pressure, self.made.omitted[strip.member], self.structure.walls)
                if loads is None:
                    self.problems.add(
                        (*path, "area"),
                        f"omitted member {strip.member} would carry part of it, and no wall runs its "
                        f"whole length. "
                        "Keep the member, or leave its `bays` out.",
                    )
                    return
                yield from loads

    def _over_walls(self, path: KeyPath, names: list[str], pressure: Vector) -> Iterator[Load]:
        for name in dict.fromkeys(names):
            if wall := self.problems.find((*path, "walls"), name, "walls", self.walls):
                yield WallLoad(name, tuple(wall.area * part for part in pressure), None)

    def _on_wall(self, path: KeyPath, keys: LoadKeys, wall: Wall) -> Iterator[Load]:
        if keys.force and keys.walls:
            level = wall.levels[-1] if keys.level is None else keys.level
            if not wall.levels[0] <= level <= wall.levels[-1]:
                self.problems.add(
                    (*path, "level"), f"wall {wall.name} does not reach this level. Give one within it."
                )
            yield WallLoad(wall.name, keys.force, level)
        if keys.self_weight:
            yield WallLoad(
                wall.name, (0.0, 0.0, -wall.area * wall.thickness * wall.material.unit_weight), None
            )

    def _on_node(self, path: KeyPath, keys: LoadKeys, node: str) -> Iterator[Load]:
        if keys.force or keys.moment:
            yield NodeLoad(node, (*(keys.force or ZERO), *(keys.moment or ZERO)))
        if keys.settlement:
            movement = tuple(getattr(keys.settlement, direction) for direction in DIRECTIONS)
            support = self.structure.supports.get(node)
            for index, direction in enumerate(DIRECTIONS):
                if movement[index] and not (support and (support.fixed[index] or support.springs[index])):
                    self.problems.add(
                        (*path, "settlement"),
                        f"node {node} has no support in {direction} to settle. Add one.",
                    )
            yield Settlement(node, movement)

    def _on_member(self, path: KeyPath, keys: LoadKeys, member: Member) -> Iterator[Load]:
        name, between = member.name, keys.between
        if keys.at is not None or between or member.changes:
            length = self._length(member)
            # A distance rounded up to the millimetre still means the end.
            if max(keys.at or 0.0, *(between or (0.0,))) > length + 1e-3 or (
                between and between[0] >= min(between[1], length)
            ):
                self.problems.add(
                    (*path, "between" if between else "at"),
                    f"this is not within member {name}. Give rising distances from 0 to "
                    f"{self.units.show(length, 'length')}.",
                )
                return
            between = between and (between[0], min(between[1], length))
            if keys.at is not None:
                yield PointLoad(name, min(keys.at, length), (*(keys.point or ZERO), keys.point_torque or 0.0))
        if keys.uniform or keys.torque:
            load = (*(keys.uniform or ZERO), keys.torque or 0.0)
            yield LineLoad(name, load, load, between)
        if keys.trapezoid:
            yield LineLoad(name, (*keys.trapezoid[0], 0.0), (*keys.trapezoid[1], 0.0), between)
        shared = keys.self_weight and self.structure.slabs and not keys.flanges
        if shared and (weights := weight_in_slabs(self.structure, member, self._length(member))):
            yield from weights
        elif keys.self_weight:
            for index, section in enumerate(member.sections):
                web_only = keys.flanges is False and isinstance(section, ConcreteSection)
                weight = (0.0, 0.0, -getattr(section, "web_weight" if web_only else "weight"), 0.0)
                reach: Vector | None = (
                    (0.0, *member.changes, length)[index : index + 2] if member.changes else None
                )
                yield LineLoad(name, weight, weight, reach)

    def _length(self, member: Member) -> float:
        """From node to node, along the member's own axis."""
        start, end = self.structure.nodes[member.start], self.structure.nodes[member.end]
        chord = [b - a for a, b in zip(start, end, strict=True)]
        axis = [c + q - p for c, p, q in zip(chord, *member.offsets, strict=True)]
        return sum(c * a for c, a in zip(chord, axis, strict=True)) / (math.hypot(*axis) or 1.0)


def check_factors(
    path: KeyPath, factors: Mapping[str, float], cases: Mapping[str, object], problems: Problems
) -> None:
    # A load that could not be read may have been the only one of its case.
    if not any(broken[0] == "loads" for broken in problems.broken):
        for case in factors:
            problems.find((*path, case), case, "the load cases", cases)


def check_order(path: KeyPath, after: list[str], earlier: dict[str, object], problems: Problems) -> None:
    """For a case that runs once the `earlier` ones have; it then joins them."""
    for name in after:
        problems.find((*path, "after"), name, "combinations", earlier)
    if path[1] in earlier:
        problems.add(path, "another case has this name. Rename one.")
    earlier[str(path[1])] = path


def build_combinations(
    tables: Mapping[str, CombinationKeys], cases: Mapping[str, object], duration: str, problems: Problems
) -> dict[str, Combination]:
    keys: CombinationKeys | None
    for name, keys in tables.items():
        check_factors(("combinations", name, "factors"), keys.factors, cases, problems)
        for earlier in keys.after:
            problems.find(("combinations", name, "after"), earlier, "combinations", tables)
        if keys.limits and (keys.limits.since is None) != (keys.limits.span_over_added_deflection is None):
            problems.add(
                ("combinations", name, "limits"), "`span_over_added_deflection` goes with `since`. Give both."
            )
        elif keys.limits and keys.limits.since:
            problems.find(
                ("combinations", name, "limits", "since"), keys.limits.since, "combinations", tables
            )
    follows = {
        name: keys.after + ([keys.limits.since] if keys.limits and keys.limits.since else [])
        for name, keys in tables.items()
    }
    try:
        order = list(TopologicalSorter(follows).static_order())
    except CycleError as error:
        circle = error.args[1]
        problems.add(
            ("combinations", circle[0], "after"),
            f"{' → '.join(circle)} is a circle. Remove one `after` or `since`.",
        )
        return {}
    if not any(follows.values()):
        order = list(tables)
    return {
        name: Combination(
            name,
            keys.factors,
            keys.duration or duration,
            tuple(keys.after),
            Limits(**keys.limits.model_dump()) if keys.limits else None,
        )
        for name in order
        if (keys := tables.get(name))
    }
