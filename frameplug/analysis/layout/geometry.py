"""From a structure's description to arrays."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from frameplug.errors import InputError
from frameplug.mechanics.linear import groups
from frameplug.mechanics.member.stations import place_stations
from frameplug.model.actions.loads import LineLoad, PointLoad
from frameplug.model.arrays import IN_FLOOR_PLANE, Array
from frameplug.model.frame import COINCIDENT, PLUMB, TOUCHING
from frameplug.model.layout import Members, Nodes, Stations, ranges
from frameplug.model.structure import Structure

STRAIGHT_ON = 0.85
"""The cosine of the greatest kink, about 32°, that bars run through without being anchored."""


def lay_out_nodes(structure: Structure, own: int) -> Nodes:
    """The structure's nodes, then one at the centre of each diaphragm."""
    names = list(structure.nodes)
    numbers = {name: number for number, name in enumerate(names)}
    count = len(names) + len(structure.diaphragms)
    coordinates, fixed, springs = np.zeros((count, 3)), np.zeros((count, 6), bool), np.zeros((count, 6))
    coordinates[: len(names)] = np.reshape(list(structure.nodes.values()), (-1, 3))
    for name, support in structure.supports.items():
        fixed[numbers[name]], springs[numbers[name]] = support.fixed, support.springs
    diaphragms = []
    for diaphragm in structure.diaphragms:
        followers, centre = np.array([numbers[name] for name in diaphragm.nodes], int), len(names)
        if len(followers) < 2:
            raise InputError(f"diaphragms.{diaphragm.name}: it holds fewer than two nodes. Check its level.")
        # OpenSees drops a node that is off the plane by so much as a rounding error.
        coordinates[followers, 2] = diaphragm.level
        coordinates[centre] = *coordinates[followers, :2].mean(axis=0), diaphragm.level
        fixed[centre] = ~np.isin(np.arange(6), IN_FLOOR_PLANE)
        names.append(f"centre of diaphragm {diaphragm.name}")
        diaphragms.append((centre, followers))
    return Nodes(names, coordinates, fixed, springs, diaphragms, own)


def local_axes(along: Array, roll: Array) -> Array:
    """[member, axis, 3] for unit vectors `along`. The top faces up, or +X on a vertical member."""
    up = np.where(np.abs(along[:, 2:]) > PLUMB, (1.0, 0.0, 0.0), (0.0, 0.0, 1.0))
    y = np.cross(up, along)
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    z = np.cross(along, y)
    cos, sin = np.cos(roll)[:, None], np.sin(roll)[:, None]
    return np.stack([along, cos * y + sin * z, cos * z - sin * y], axis=1)


def lay_out_members(
    structure: Structure, nodes: Nodes, own: int, cuts: Mapping[int, Sequence[int]]
) -> Members:
    """`cuts` has, for some members, the nodes along them to which they are joined."""
    members, number = structure.members, nodes.numbers
    ends = np.array([(number[m.start], number[m.end]) for m in members], dtype=int).reshape(-1, 2)
    arms = np.array([m.offsets for m in members]).reshape(-1, 2, 3)
    clear = np.diff(nodes.coordinates[ends] + arms, axis=1)[:, 0]
    lengths = np.linalg.norm(clear, axis=1)
    hinges, swivels = np.zeros((2, 2, len(members)), bool), np.zeros((2, len(members)), bool)
    for index, member in enumerate(members):
        if member.releases[0] or member.releases[1]:
            hinges[..., index] = [["My" in end, "Mz" in end] for end in member.releases]
            swivels[:, index] = ["T" in end for end in member.releases]
    axes = local_axes(clear / lengths[:, None], np.array([m.roll for m in members]))
    whole = Members(
        [m.name for m in members],
        np.arange(len(members)),
        np.zeros(len(members)),
        ends,
        axes,
        arms,
        lengths,
        hinges,
        swivels,
        own,
    )
    return _cut(whole, nodes.coordinates, cuts) if cuts else whole


def _cut(whole: Members, places: Array, cuts: Mapping[int, Sequence[int]]) -> Members:
    """A node beside a rigid offset is passed by. One off the member's axis is tied to it by an arm."""
    owner = np.array([member for member, nodes in cuts.items() for _ in nodes], int)
    node = np.array([node for nodes in cuts.values() for node in nodes], int)
    origins, axis = places[whole.ends[:, 0]] + whole.arms[:, 0], whole.axes[:, 0]
    x = np.einsum("ck,ck->c", places[node] - origins[owner], axis[owner])
    inside = np.abs(x - whole.lengths[owner] / 2) < whole.lengths[owner] / 2 - TOUCHING
    everyone = np.arange(len(whole))
    owner, node, x = (
        np.r_[everyone, owner[inside]],
        np.r_[whole.ends[:, 0], node[inside]],
        np.r_[0 * everyone, x[inside]],
    )
    order = np.lexsort((x, owner))
    order = order[(np.diff(owner[order], prepend=-1) > 0) | (np.diff(x[order], prepend=0) > COINCIDENT)]
    owner, node, x = owner[order], node[order], x[order]
    first, last = np.diff(owner, prepend=-1) > 0, np.diff(owner, append=len(whole)) > 0
    ends = np.c_[node, np.where(last, whole.ends[owner, 1], np.roll(node, -1))]
    reach = np.c_[x, np.where(last, whole.lengths[owner], np.roll(x, -1))]
    arms = origins[owner, None] + reach[..., None] * axis[owner, None] - places[ends]
    outer = np.array([first, last])
    return Members(
        whole.names,
        owner,
        np.where(first, 0.0, x + whole.overhangs[owner, 0]),
        ends,
        whole.axes[owner],
        arms.round(9),
        np.diff(reach)[:, 0],
        whole.hinges[..., owner] & outer[:, None],
        whole.swivels[:, owner] & outer,
        whole.own,
    )


def _load_breaks(structure: Structure) -> Iterator[tuple[str, float]]:
    """Where a tendon's pieces meet, a point load stands, or a line load jumps. Patches that meet at one
    intensity do not."""
    for tendon in structure.tendons:
        for leg in tendon.legs:
            places = leg.sense * (tendon.joins - leg.origin)
            yield from ((leg.member, float(x)) for x in places if TOUCHING < x < leg.length - TOUCHING)
    for loads in structure.loads.values():
        jumps: dict[tuple[str, float], Array] = defaultdict(lambda: np.zeros((2, 4)))
        for load in loads:
            if isinstance(load, PointLoad):
                yield load.member, load.at
            elif isinstance(load, LineLoad) and load.between:
                for side, (x, intensity) in enumerate(
                    zip(load.between, (load.first, load.last), strict=True)
                ):
                    jumps[load.member, round(x, 9)][side] += intensity
        yield from (
            place
            for place, (starts, stops) in jumps.items()
            if np.abs(starts - stops).max() > 1e-6 * np.abs(starts + stops).max()
        )


def lay_out_stations(structure: Structure, members: Members) -> Stations:
    leads, lengths = (members.lead + members.overhangs[:, 0]).tolist(), members.lengths.tolist()
    zones = [(m, zone) for m, member in enumerate(structure.members) for zone in member.zones]
    breaks = [(members.numbers[name], x) for name, x in _load_breaks(structure)]
    breaks += [(member, x) for member, zone in zones for x in (zone.start, zone.end)]
    on, places = np.reshape(breaks, (-1, 2)).T
    loaded = defaultdict(list)
    for element, x in zip(members.holding(on.astype(int), places).tolist(), places.tolist(), strict=True):
        loaded[element].append((x - leads[element]) / lengths[element])
    runs = [
        list(zip([*((end - lead) / length for end in member.changes), np.inf], member.sections, strict=True))
        for member, lead, length in zip(
            map(structure.members.__getitem__, members.owner), leads, lengths, strict=True
        )
    ]
    parts = members.lengths / np.bincount(members.owner, members.lengths)[members.owner]
    stations = place_stations(members.lengths, runs, loaded, structure.settings.stations, parts)
    middles, owner = (
        (stations.low + stations.high) / 2 + np.array(leads)[stations.member],
        members.owner[stations.member],
    )
    within = [
        (zone, np.nonzero((owner == m) & (middles > zone.start) & (middles < zone.end))[0])
        for m, zone in zones
    ]
    return replace(stations, zones=[(zone, at) for zone, at in within if len(at)])


def joints(members: Members, anchored: Array) -> Array:
    """[member, end]: where bars are anchored in a support, a wall or another member, and can slip.

    A beam that runs straight through a node with no column has no joint there. `anchored` marks
    the nodes on supports and walls.
    """
    count, node = len(anchored), members.ends.ravel()
    outward = (members.axes[:, None, 0] * np.array([1, -1])[:, None]).reshape(-1, 3)
    meeting = np.bincount(node, minlength=count)
    column = np.bincount(node, members.upright.repeat(2), count)
    order, first = np.argsort(node, kind="stable"), np.cumsum(meeting) - meeting
    through = np.zeros(len(node), bool)
    for other in range(meeting.max(initial=0)):
        partner = order[first[node] + other % meeting[node]]
        through |= np.einsum("ek,ek->e", outward, outward[partner]) < -STRAIGHT_ON
    framed = (column[node] > 0) & (column[node] < meeting[node])
    return (anchored[node] | framed | (~through & (meeting[node] > 1))).reshape(-1, 2)


def straight_runs(members: Members, joints: Array) -> Array:
    """[element]: a label shared by those that run on into each other between `joints` [element, end]."""
    sides = np.nonzero(~joints.ravel())[0]
    sides = sides[np.argsort(members.ends.ravel()[sides], kind="stable")]
    node = members.ends.ravel()[sides]
    other, one = (
        sides[index] for index in ranges(np.searchsorted(node, np.arange(node.max(initial=0) + 2)), node)
    )
    outward = (members.axes[:, None, 0] * np.array([1, -1])[:, None]).reshape(-1, 3)
    through = np.einsum("ek,ek->e", outward[one], outward[other]) < -STRAIGHT_ON
    return groups(len(members), np.c_[one, other][through] // 2)
