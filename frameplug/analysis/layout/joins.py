"""Parts that are drawn as touching, but share no node."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from frameplug.model.actions.loads import NodeLoad, Settlement
from frameplug.model.arrays import PLAN, UZ, Array
from frameplug.model.frame import TOUCHING, Support
from frameplug.model.structure import Structure
from frameplug.wording import some

JOINED_WITHIN, NEAR_MISS = 0.0051, 0.05
"""Metres. `join` closes a gap of up to 5 mm, and one of up to this gets a warning."""
VIEW = np.array([(1, 0), (0, 1), (0.371, 0.593)])
"""A slanting projection in which the lines of a building do not pile up, for a search in the plane."""


def _places(structure: Structure) -> tuple[list[str], Array, Array]:
    """The nodes' names and coordinates, and each member's two node numbers."""
    return list(structure.nodes), np.reshape(list(structure.nodes.values()), (-1, 3)), member_ends(structure)


def member_ends(structure: Structure) -> Array:
    number = {name: index for index, name in enumerate(structure.nodes)}
    return np.array([(number[m.start], number[m.end]) for m in structure.members], int).reshape(-1, 2)


def _near(first: Array, second: Array) -> Array:
    """[2, pair] of points and shapes that may touch in the projection."""
    x, y, reach = *first.T, 2 * NEAR_MISS
    return shapely.STRtree(second).query(shapely.box(x - reach, y - reach, x + reach, y + reach))


def coincident_nodes(structure: Structure, within: float = JOINED_WITHIN) -> list[tuple[str, str]]:
    """Pairs at one place, the one listed earlier first."""
    names, places, ends = _places(structure)
    pairs = _near(places @ VIEW, shapely.points(places @ VIEW)).T
    pairs = pairs[
        (pairs[:, 0] < pairs[:, 1]) & (np.linalg.norm(np.diff(places[pairs], axis=1)[:, 0], axis=1) < within)
    ]
    linked = {frozenset(pair) for pair in ends.tolist()} if len(pairs) else set()
    return [(names[a], names[b]) for a, b in sorted(pairs.tolist()) if frozenset((a, b)) not in linked]


def nodes_along_members(
    structure: Structure, within: float = JOINED_WITHIN, from_ends: float | None = None
) -> dict[int, list[int]]:
    """For each member with any, the nodes that lie between its ends: as far from those, or `from_ends`."""
    _, places, ends = _places(structure)
    node, member = _near(places @ VIEW, shapely.linestrings(places[ends] @ VIEW))
    chord, reach = np.diff(places[ends[member]], axis=1)[:, 0], places[node] - places[ends[member, 0]]
    length = np.linalg.norm(chord, axis=1)
    along = np.einsum("pk,pk->p", reach, chord) / length
    on = (np.linalg.norm(np.cross(reach, chord), axis=1) < within * length) & (
        np.abs(along - length / 2) < length / 2 - (from_ends or within)
    )
    found = defaultdict(list)
    for one, point in zip(member[on].tolist(), node[on].tolist(), strict=True):
        found[one].append(point)
    return dict(found)


def _crossings(structure: Structure) -> list[tuple[int, int, Array]]:
    """Level members that cross between their ends, and where. Braces often pass each other."""
    _, places, ends = _places(structure)
    level = np.nonzero(np.ptp(places[ends, UZ], axis=1) < TOUCHING)[0]
    # Each floor is drawn beside the last, or all their beams would cross in plan.
    heights, which = np.unique(places[ends[level, 0], UZ], return_inverse=True)
    floor = np.cumsum(np.diff(heights, prepend=-np.inf) >= TOUCHING)[which]
    aside = floor[:, None, None] * (np.ptp(places) + 1 if len(level) else 0)
    lines = shapely.linestrings(places[ends[level]][..., PLAN] + aside)
    pairs = shapely.STRtree(lines).query(lines)
    one, other = ends[level[pairs]]
    pairs = pairs[:, ~(one[:, :, None] == other[:, None]).any(axis=(1, 2))]  # most share a node
    first, second = level[pairs[:, shapely.crosses(*lines[pairs])]]
    kept = (first < second) & (np.abs(places[ends[first, 0], UZ] - places[ends[second, 0], UZ]) < TOUCHING)
    found = []
    for a, b in sorted(zip(first[kept].tolist(), second[kept].tolist(), strict=True)):
        point = shapely.intersection(*shapely.linestrings(places[ends[[a, b]]][..., PLAN]))
        if isinstance(point, shapely.Point) and not point.is_empty:
            place = np.array([point.x, point.y, places[ends[a, 0], UZ]])
            found += [(a, b, place)] * bool(np.linalg.norm(places - place, axis=1).min() > JOINED_WITHIN)
    return found


def joined(structure: Structure) -> Structure:
    """With one node at each place, under the first one's name, and a new one where level members cross."""
    kept: dict[str, str] = {}
    for first, second in coincident_nodes(structure):
        kept.setdefault(second, kept.get(first, first))

    def named(node: str) -> str:
        return kept.get(node, node)

    supports: dict[str, Support] = {}
    for node, support in structure.supports.items():
        other = supports.get(named(node), Support((False,) * 6))
        fixed = np.logical_or(support.fixed, other.fixed)
        supports[named(node)] = Support(tuple(fixed), tuple(np.add(support.springs, other.springs) * ~fixed))
    nodes = {name: place for name, place in structure.nodes.items() if name not in kept}
    crossings = {tuple(place.round(3)): (a, b, place) for a, b, place in _crossings(structure)}
    nodes |= {
        f"{structure.members[a].name} x {structure.members[b].name}": tuple(place)
        for a, b, place in crossings.values()
    }
    return replace(
        structure,
        nodes=nodes,
        supports=supports,
        members=tuple(
            replace(member, start=named(member.start), end=named(member.end)) for member in structure.members
        ),
        membranes=tuple(
            replace(one, cells=tuple(tuple(map(named, cell)) for cell in one.cells))
            for one in structure.membranes
        ),
        diaphragms=tuple(
            replace(floor, nodes=tuple(dict.fromkeys(map(named, floor.nodes))))
            for floor in structure.diaphragms
        ),
        loads={
            case: tuple(
                replace(load, node=named(load.node)) if isinstance(load, NodeLoad | Settlement) else load
                for load in loads
            )
            for case, loads in structure.loads.items()
        },
    )


def join_warnings(structure: Structure, cuts: Mapping[int, Sequence[int]]) -> list[str]:
    """Of what touches and is not joined. `cuts` are the nodes that members are joined to between their
    ends."""
    names, members, twins = list(structure.nodes), structure.members, defaultdict(list)
    for member in members:
        twins[frozenset((member.start, member.end)), frozenset(member.offsets)].append(member.name)
    doubled = [" and ".join(group) for group in twins.values() if len(group) > 1]
    # Most models have nothing even near, and then no closer look is needed.
    near, close = (
        nodes_along_members(structure, NEAR_MISS, JOINED_WITHIN),
        coincident_nodes(structure, NEAR_MISS),
    )
    along, coincident = (
        nodes_along_members(structure) if near else {},
        coincident_nodes(structure) if close else [],
    )
    hosts = defaultdict(set)
    for number, nodes in along.items():
        for node in (members[number].start, members[number].end, *(names[node] for node in nodes)):
            hosts[node].add(members[number].name)
    doubled += [
        f"{host} and {one.name}"
        for one in (members if hosts else ())
        for host in sorted(hosts[one.start] & hosts[one.end] - {one.name})
    ]
    apart = [
        *(
            f"node {names[node]} lies on member {members[member].name}"
            for member, nodes in along.items()
            for node in nodes
            if node not in cuts.get(member, ())
        ),
        *(f"nodes {a} and {b} are at one place" for a, b in coincident),
        *(
            f"members {members[a].name} and {members[b].name} cross"
            for a, b, _ in _crossings(structure)
            if not set(cuts.get(a, ())).intersection(cuts.get(b, ()))
        ),
    ]
    warnings = [
        f"NOT JOINED, so no force passes there: {some(apart)}. To join them, put `join = true` at the "
        f"top of the file."
    ] * bool(apart and structure.join is None)
    linked = {
        (a, b) for one in (members if near else ()) for a, b in ((one.start, one.end), (one.end, one.start))
    }
    missed = [
        *(
            f"node {names[node]} and member {members[member].name}"
            for member, nodes in (nodes_along_members(structure, NEAR_MISS) if near else {}).items()
            for node in nodes
            if node not in along.get(member, ())
            and not {(names[node], members[member].start), (names[node], members[member].end)} & linked
        ),
        *(f"nodes {a} and {b}" for a, b in sorted(set(close) - set(coincident))),
    ]
    if missed and structure.join is not False:
        warnings.append(
            f"NOT JOINED, though under {1000 * NEAR_MISS:.0f} mm apart: {some(missed)}. If they should "
            f"meet, move them together."
        )
    return warnings + [
        f"Members {some(doubled)} lie one on the other, and both carry load. Remove one, if it is a slip."
    ] * bool(doubled)
