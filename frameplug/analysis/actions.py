"""Adds up each load case as it was given, apart from the solver, so that reactions can be checked against
it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from frameplug.analysis.layout.whole import Layout
from frameplug.analysis.loading import gather
from frameplug.findings.geometry import Actions, LoadCase, Route
from frameplug.mechanics.member.imposed import tendon_path
from frameplug.model.actions.imposed import Tendon
from frameplug.model.actions.loads import LineLoad, Load, NodeLoad, PointLoad, WallLineLoad, WallLoad
from frameplug.model.arrays import TRANSLATIONS, Array, Vector
from frameplug.model.frame import DIRECTIONS
from frameplug.model.slab import SlabLoad, SlabWeight
from frameplug.model.structure import Structure


def action_findings(structure: Structure, layout: Layout) -> Actions:
    nodes = layout.nodes
    return Actions(
        {name: _load_case(loads, layout) for name, loads in structure.loads.items()},
        {tendon.name: _tendon_points(tendon, layout) for tendon in structure.tendons},
        {
            name: Route(
                np.array(load.path),
                np.array(load.traffic.offsets or ()),
                np.array(load.traffic.carriageway or ()),
            )
            for name, load in structure.moving.items()
        },
        {
            nodes.names[node]: " ".join(
                way if fixed else f"({way})"
                for way, fixed, held in zip(DIRECTIONS, nodes.fixed[node], nodes.supported[node], strict=True)
                if held
            )
            for node in np.nonzero(nodes.supported[: nodes.own].any(axis=1))[0]
        },
    )


def _load_case(loads: Sequence[Load], layout: Layout) -> LoadCase:
    nodes, members = layout.nodes, layout.beams.members
    lengths = (members.lead + members.reach)[members.first[1:] - 1]
    lines = [load for load in loads if isinstance(load, LineLoad)]
    member, totals = (
        np.array([members.numbers[load.member] for load in lines], int),
        np.zeros((len(lengths), 3)),
    )
    reach = [
        load.between[1] - load.between[0] if load.between else lengths[one]
        for load, one in zip(lines, member, strict=True)
    ]
    means = np.reshape([(load.first, load.last) for load in lines], (-1, 2, 4)).mean(axis=1)[:, TRANSLATIONS]
    np.add.at(totals, member, means * np.reshape(reach, (-1, 1)))

    points: list[tuple[Array, Vector]] = []
    on_walls, on_slabs = defaultdict[str, list[Load]](list), defaultdict[str, list[Load]](list)
    for load in loads:
        if isinstance(load, NodeLoad):
            points.append((nodes.coordinates[nodes.numbers[load.node]], load.load[TRANSLATIONS]))
        elif isinstance(load, PointLoad):
            first = members.first[members.numbers[load.member]]
            points.append(
                (
                    nodes.coordinates[members.ends[first, 0]] + load.at * members.axes[first, 0],
                    load.load[TRANSLATIONS],
                )
            )
        elif isinstance(load, WallLoad | WallLineLoad):
            on_walls[load.wall].append(load)
        elif isinstance(load, SlabLoad | SlabWeight):
            on_slabs[load.slab].append(load)

    def total(own: Sequence[Load]) -> Array:
        spread = gather([(1.0, load) for load in own], nodes, layout.beams, layout.panels, layout.plates)
        return spread.nodal[:, TRANSLATIONS].sum(axis=0)

    walls, slabs = ({name: total(own) for name, own in table.items()} for table in (on_walls, on_slabs))
    places, forces = np.array(points, float).reshape(-1, 2, 3).transpose(1, 0, 2)
    return LoadCase(
        np.sum([totals.sum(axis=0), forces.sum(axis=0), *walls.values(), *slabs.values()], axis=0),
        {members.names[one]: totals[one] for one in np.unique(member)},
        walls,
        slabs,
        places,
        forces,
    )


def _tendon_points(tendon: Tendon, layout: Layout) -> Array:
    beams, path = layout.beams, tendon_path(tendon, layout.beams)
    element = beams.stations.member[path.at]
    axes, starts = beams.members.axes[element], layout.nodes.coordinates[beams.members.ends[element, 0]]
    points = starts + beams.members.arms[element, 0] + beams.stations.x[path.at, None] * axes[:, 0]
    return (points + path.level[:, None] * axes[:, 2])[np.argsort(path.along, kind="stable")].round(4)
