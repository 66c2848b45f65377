"""Builds supports, members and diaphragms from their keys."""

import math
from collections.abc import Mapping
from itertools import pairwise

from frameplug.inputs.builders.walls import build_zone
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.model import DiaphragmKeys, MemberKeys, SupportKeys
from frameplug.model.arrays import Vector
from frameplug.model.frame import COINCIDENT, DIRECTIONS, ZERO, Diaphragm, Member, Support
from frameplug.model.section import ConcreteSection, Section
from frameplug.units import Units

_WORDS = {"fixed": DIRECTIONS, "pinned": DIRECTIONS[:3]}
SLENDEREST = 300
"""Length over depth. Past it, the coordinates are surely in another unit."""


def build_support(
    name: str, keys: SupportKeys, nodes: Mapping[str, Vector], problems: Problems
) -> Support | None:
    path = ("supports", name)
    held = {direction for word in keys.fixed for direction in _WORDS.get(word, (word,))}
    springs = tuple(getattr(keys.springs, direction, 0.0) for direction in DIRECTIONS)
    for direction, spring in zip(DIRECTIONS, springs, strict=True):
        if spring and direction in held:
            problems.add(path, f"{direction} is both fixed and on a spring. Keep one.")
    if problems.find(path, name, "nodes", nodes) is None:
        return None
    return Support(tuple(direction in held for direction in DIRECTIONS), springs)


def build_member(
    name: str,
    keys: MemberKeys,
    nodes: Mapping[str, Vector],
    sections: Mapping[str, Section],
    units: Units,
    problems: Problems,
) -> Member | None:
    path: KeyPath = ("members", name)
    if keys.nodes is None:
        problems.add(path, "`nodes` is missing, and no generated member has this name. Add its two nodes.")
        return None
    start, end = (
        problems.find((*path, "nodes", index), node, "nodes", nodes) for index, node in enumerate(keys.nodes)
    )
    if (keys.section is None) == (keys.sections is None):
        problems.add(path, "give either `section`, or `sections` for ones that change along the member.")
        return None
    if keys.sections:
        used = [
            problems.find((*path, "sections", i), run.section, "sections", sections)
            for i, run in enumerate(keys.sections)
        ]
    else:
        used = [problems.find((*path, "section"), str(keys.section), "sections", sections)]
    if start is None or end is None:
        return None
    length = math.dist(start, end)
    if length < COINCIDENT:
        problems.add(
            path,
            f"zero length: nodes {keys.nodes[0]} and {keys.nodes[1]} are at one place. Move one, or "
            "remove the member.",
        )
        return None
    found = tuple(section for section in used if section is not None)
    if len(found) < len(used):
        return None
    if length > 2000 or (
        isinstance(found[0], ConcreteSection) and length > SLENDEREST * found[0].shape.depth
    ):
        problems.add(
            path,
            f"a length of {units.show(length, 'length')} is not credible. Are the coordinates in mm? "
            "Set `units.length`.",
        )

    changes: Vector = ()
    if keys.sections:
        changes = tuple(run.to or 0.0 for run in keys.sections[:-1])
        last = keys.sections[-1].to
        if any(a >= b for a, b in pairwise((0.0, *changes, length))) or (
            last is not None and abs(last - length) > 1e-3 * length
        ):
            problems.add(
                (*path, "sections"),
                f"each `to` must be further from the start node than the one before, and the last must "
                f"be left out or be the member's length, {units.show(length, 'length')}.",
            )
    releases: tuple[frozenset[str], frozenset[str]] = (frozenset(), frozenset())
    if keys.releases:
        releases = _released(keys.releases.start), _released(keys.releases.end)
    offsets: tuple[Vector, Vector] = (ZERO, ZERO)
    if keys.offsets:
        first, second = (
            tuple(
                v + sense * offset.along * (b - a) / length
                for v, a, b in zip(offset.vector, start, end, strict=True)
            )
            for offset, sense in zip(keys.offsets, (1, -1), strict=True)
        )
        offsets = first, second
        if (
            sum((b + q - a - p) * (b - a) for a, b, p, q in zip(start, end, first, second, strict=True))
            < COINCIDENT * length
        ):
            problems.add(
                (*path, "offsets"),
                f"they leave none of the member's {units.show(length, 'length')}. Shorten them; they "
                "are in length units.",
            )
    zones = []
    for index, zone in enumerate(keys.zones or ()):
        section = found[sum(change < sum(zone.between) / 2 for change in changes)]
        if isinstance(section, ConcreteSection):
            zones.append(
                build_zone((*path, "zones", index), zone, length, section.shape.depth, units, problems)
            )
        else:
            problems.add((*path, "zones", index), "an elastic section never cracks. Remove the zone.")
    return Member(name, *keys.nodes, found, changes, keys.roll, releases, offsets, tuple(zones))


def _released(words: list[str]) -> frozenset[str]:
    return frozenset(force for word in words for force in (("My", "Mz") if word == "pinned" else (word,)))


def build_diaphragms(
    tables: Mapping[str, DiaphragmKeys],
    nodes: Mapping[str, Vector],
    supports: Mapping[str, Support],
    units: Units,
    problems: Problems,
) -> tuple[Diaphragm, ...]:
    diaphragms, owner = [], dict[str, str]()
    for name, keys in tables.items():
        path: KeyPath = ("diaphragms", name)
        listed = [
            node
            for node in dict.fromkeys(keys.nodes or ())
            if problems.find((*path, "nodes"), node, "nodes", nodes)
        ]
        if keys.level is None and not listed:
            problems.add(path, "give its `level`, or its `nodes`.")
            continue
        level = (
            sorted(nodes[node][2] for node in listed)[(len(listed) - 1) // 2]
            if keys.level is None
            else keys.level
        )
        # A node a few centimetres off is a slip of the pen, which must not drop it from the floor.
        for node in listed or [node for node, place in nodes.items() if abs(place[2] - level) < 0.05]:
            support = supports.get(node)
            if abs(nodes[node][2] - level) > COINCIDENT:
                problems.add(
                    path,
                    f"node {node} is at z = {units.show(nodes[node][2], 'length')}, off the floor's level of "
                    f"{units.show(level, 'length')}. Move it, or list the diaphragm's `nodes` without it.",
                )
            elif node in owner:
                problems.add(path, f"node {node} is already in diaphragm {owner[node]}. Keep it in one.")
            elif support and any(support.fixed[direction] for direction in (0, 1, 5)):
                problems.add(
                    path,
                    f"node {node} is fixed in ux, uy or rz, which the diaphragm also controls. Use a "
                    "stiff spring there.",
                )
            owner[node] = name
        followers = tuple(node for node in nodes if owner.get(node) == name)
        diaphragms.append(Diaphragm(name, followers, level, whole_level=not listed))
    return tuple(diaphragms)
