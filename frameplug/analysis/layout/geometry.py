"""From a structure's description to arrays."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from frameplug.errors import InputError
from frameplug.mechanics.member.stations import place_stations
from frameplug.model.actions.loads import PointLoad
from frameplug.model.arrays import IN_FLOOR_PLANE, Array
from frameplug.model.layout import Members, Nodes, Stations
from frameplug.model.structure import Structure

PLUMB = np.cos(np.radians(1.0))
"""A member within 1° of the vertical counts as vertical."""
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


def lay_out_members(structure: Structure, nodes: Nodes, own: int) -> Members:
    members, number = structure.members, nodes.numbers
    ends = np.array([(number[m.start], number[m.end]) for m in members], dtype=int).reshape(-1, 2)
    arms = np.array([m.offsets for m in members]).reshape(-1, 2, 3)
    chord = nodes.coordinates[ends[:, 1]] - nodes.coordinates[ends[:, 0]]
    clear = chord + arms[:, 1] - arms[:, 0]
    lengths = np.linalg.norm(clear, axis=1)
    hinges, swivels = np.zeros((2, 2, len(members)), bool), np.zeros((2, len(members)), bool)
    for index, member in enumerate(members):
        if member.releases[0] or member.releases[1]:
            hinges[..., index] = [["My" in end, "Mz" in end] for end in member.releases]
            swivels[:, index] = ["T" in end for end in member.releases]
    axes = local_axes(clear / lengths[:, None], np.array([m.roll for m in members]))
    return Members([m.name for m in members], ends, axes, arms, lengths, hinges, swivels, own)


def lay_out_stations(structure: Structure, members: Members) -> Stations:
    leads, lengths = members.overhangs[:, 0].tolist(), members.lengths.tolist()
    loaded = defaultdict(list)
    for loads in structure.loads.values():
        for load in loads:
            if isinstance(load, PointLoad):
                member = members.numbers[load.member]
                loaded[member].append((load.at - leads[member]) / lengths[member])
    zones = [(m, zone) for m, member in enumerate(structure.members) for zone in member.zones]
    for member, zone in zones:
        loaded[member] += [(x - leads[member]) / lengths[member] for x in (zone.start, zone.end)]
    runs = [
        list(zip([*((end - lead) / length for end in member.changes), np.inf], member.sections, strict=True))
        for member, lead, length in zip(structure.members, leads, lengths, strict=True)
    ]
    stations = place_stations(members.lengths, runs, loaded, structure.settings.stations)
    middles = (stations.low + stations.high) / 2 + members.overhangs[stations.member, 0]
    within = [
        (zone, np.nonzero((stations.member == m) & (middles > zone.start) & (middles < zone.end))[0])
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
