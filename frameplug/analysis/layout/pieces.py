"""Nodes of our own along members: where a member lies in a wall, and where its mass must be able to move."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from frameplug.analysis.layout.joins import nodes_along_members
from frameplug.analysis.loading import factored
from frameplug.mechanics.section.gross import gross_stiffness
from frameplug.mechanics.walls.mesh import in_openings
from frameplug.model.actions.loads import LineLoad, NodeLoad, PointLoad, WallLoad
from frameplug.model.actions.seismic import GRAVITY
from frameplug.model.arrays import UZ, Array
from frameplug.model.frame import TOUCHING, Member
from frameplug.model.layout import Members, Nodes
from frameplug.model.slab import SlabLoad, SlabWeight
from frameplug.model.structure import Structure
from frameplug.model.wall import Panel, Wall

PIECES = ((0.1, 8), (0.01, 4))
"""A member with more than this share of all the mass is cut into so many pieces."""
LOCAL_PERIOD, FEWEST_PIECES = 0.03, 3
"""Seconds. A lighter member is cut only if its own period is longer: a stiffer one follows its ends."""
NOTABLE_POINT, LEAST_PIECE = 0.05, 0.02
"""A point load with this share of its member's mass gets a node, unless one is within this share of the
length."""
FIRST_STEP = 0.02
"""Metres. A member lies in a wall at its end if it is still in the concrete this far along."""


def lies_in(wall: Wall, start: Array, end: Array) -> Array:
    """Whether level or upright lines [line, 3] set off inside the wall, in its plane."""
    first, chord = wall.local(start), wall.local(end) - wall.local(start)
    step = first + FIRST_STEP * chord / np.linalg.norm(chord, axis=1, keepdims=True)
    on_a_mesh_line = (np.abs(chord) > 2 * TOUCHING).sum(axis=1) == 1
    return on_a_mesh_line & wall.holds(step, TOUCHING) & ~in_openings(step[:, :2], wall.openings)


def nodes_in_walls(structure: Structure, own: int, panels: Sequence[Panel]) -> dict[int, list[int]]:
    """For each of the first `own` members that runs in a wall, the wall's nodes between its ends."""
    found: dict[int, list[int]] = {}
    joinable = [set(panel.nodes[panel.mesh.main].tolist()) for panel in panels]
    along = (
        nodes_along_members(replace(structure, members=structure.members[:own]), 2 * TOUCHING)
        if panels
        else {}
    )
    for number, nodes in along.items():
        member = structure.members[number]
        chord = np.subtract(structure.nodes[member.end], structure.nodes[member.start])
        for panel, points in zip(panels, joinable, strict=True):
            moves = np.abs(panel.axes @ chord) > 2 * TOUCHING
            if moves.tolist() in ([True, False, False], [False, True, False]) and points.intersection(nodes):
                found[number] = sorted({*found.get(number, ()), *points.intersection(nodes)})
    return found


def embedded(nodes: Nodes, members: Members, panels: Sequence[Panel]) -> Array:
    """[element]: whether it runs between two nodes of one wall, in its concrete."""
    found = np.zeros(len(members), bool)
    for panel in panels:
        at = np.nonzero(np.isin(members.ends, panel.nodes).all(axis=1))[0]
        found[at] |= lies_in(panel.wall, *nodes.coordinates[members.ends[at].T])
    return found


def with_mass_nodes(
    structure: Structure, cuts: Mapping[int, Sequence[int]], held: Collection[int]
) -> tuple[Structure, dict[int, list[int]]]:
    """The structure with nodes where members need them, and `cuts` with those added. `held` members need
    none."""
    nodes, more, places = (
        dict(structure.nodes),
        {key: list(value) for key, value in cuts.items()},
        list(structure.nodes.values()),
    )
    floor_of = {node: floor.name for floor in structure.diaphragms for node in floor.nodes}
    weights, shares, points = _weights(structure)
    for number, member in enumerate(structure.members):
        if (
            number in held
            or not weights[member.name]
            or floor_of.get(member.start, 0) == floor_of.get(member.end)
        ):
            continue
        start, end = (
            np.add(nodes[node], arm)
            for node, arm in zip((member.start, member.end), member.offsets, strict=True)
        )
        length = math.dist(start, end)
        axis = (end - start) / length
        stops = [0.0, length, *(float((places[node] - start) @ axis) for node in cuts.get(number, ()))]
        new: list[float] = []
        for weight, at in sorted(points[member.name], reverse=True):
            x = at - float(axis @ member.offsets[0])
            clear = 0 < x < length and min(abs(x - stop) for stop in stops + new) > LEAST_PIECE * length
            new += [x] * (clear and weight > NOTABLE_POINT * weights[member.name])
        spread = weights[member.name] - sum(weight for weight, _ in points[member.name])
        count = _pieces(member, length, spread, shares[member.name] * spread / weights[member.name])
        for low, high in pairwise(np.clip(sorted(stops + new), 0, length)):
            new += np.linspace(
                low, high, max(math.ceil(count * (high - low) / length - 1e-6), 1), endpoint=False
            )[1:].tolist()
        for x in new:
            more.setdefault(number, []).append(len(nodes))
            nodes[f"{len(nodes) + 1} (member {member.name}, {x:.3f} m along)"] = tuple(start + x * axis)
    return replace(structure, nodes=nodes), more


def _pieces(member: Member, length: float, weight: float, part: float) -> int:
    """For a member with this weight spread along it, which is this `part` of all."""
    softest = min(float(gross_stiffness(section).bending.min()) for section in member.sections)
    period = 2 / math.pi * math.sqrt(max(weight, 0.0) / GRAVITY * length**3 / softest)
    return next(
        (count for least, count in PIECES if part > least), FEWEST_PIECES if period > LOCAL_PERIOD else 1
    )


def _weights(
    structure: Structure,
) -> tuple[dict[str, float], dict[str, float], dict[str, list[tuple[float, float]]]]:
    """Each member's greatest seismic weight, its share of all, and the weights and places of its point
    loads."""
    lengths = {m.name: math.dist(structure.nodes[m.start], structure.nodes[m.end]) for m in structure.members}
    weights, shares, points = (
        defaultdict[str, float](float),
        defaultdict[str, float](float),
        defaultdict(list),
    )
    for case in structure.seismic.values():
        own, elsewhere, standing = defaultdict[str, float](float), 0.0, defaultdict(list)
        for factor, load in factored(structure.loads, case.mass):
            if isinstance(load, LineLoad):
                start, end = load.between or (0.0, lengths[load.member])
                own[load.member] -= factor * (load.first[UZ] + load.last[UZ]) / 2 * (end - start)
            elif isinstance(load, PointLoad):
                own[load.member] -= factor * load.load[UZ]
                standing[load.member].append((-factor * load.load[UZ], load.at))
            elif isinstance(load, NodeLoad | WallLoad):
                elsewhere -= factor * (load.load if isinstance(load, NodeLoad) else load.force)[UZ]
            elif isinstance(load, SlabLoad | SlabWeight):
                elsewhere += factor * next(one for one in structure.slabs if one.name == load.slab).weight(
                    load
                )
        total = elsewhere + sum(own.values())
        for name, weight in own.items():
            if weight > weights[name] and total > 0:
                weights[name], shares[name], points[name] = weight, weight / total, standing[name]
    return weights, shares, points
