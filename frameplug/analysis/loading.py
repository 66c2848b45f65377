"""A combination's loads as arrays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field

import numpy as np

from frameplug.errors import InputError
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.deflection import GAUSS
from frameplug.mechanics.member.imposed import Imposed, imposed_by
from frameplug.mechanics.member.spans import FreeSpans, LineLoads, LocalLoad, PointLoads, free_spans
from frameplug.mechanics.slabs.spread import slab_loads
from frameplug.mechanics.walls.mesh import edge_shares
from frameplug.model.actions.imposed import Shrinkage, Temperature, Tendon
from frameplug.model.actions.loads import (
    LineLoad,
    Load,
    NodeLoad,
    PointLoad,
    Settlement,
    WallLineLoad,
    WallLoad,
)
from frameplug.model.arrays import TRANSLATIONS, Array, Vector, record
from frameplug.model.frame import TOUCHING
from frameplug.model.layout import Members, Nodes, ranges
from frameplug.model.slab import Plate, SlabLoad, SlabStrain, SlabWeight
from frameplug.model.wall import Panel


@record
class Loading:
    nodal: Array
    """[node, 6]"""
    spans: FreeSpans | None = None
    settlements: Array | None = None
    """[node, 6]: of a fixed direction, or of the ground under a spring."""
    between_swings: bool = False
    """The gravity of a seismic case. The cracks that a swing opens in a wall close again, and shed none
    of it."""
    slab_strains: Mapping[str, SlabStrain] = field(default_factory=dict)
    imposed: Imposed | None = None
    wall_feet: Array | float = 0.0
    """[wall, (shear, tension, moment)]: the part of a load over a wall that is put on its lowest nodes. It
    crosses the base, but passes through no element."""


def factored(cases: Mapping[str, Iterable[Load]], factors: Mapping[str, float]) -> list[tuple[float, Load]]:
    return [(factor, load) for case, factor in factors.items() if factor for load in cases[case]]


def gather(
    loads: Iterable[tuple[float, Load]],
    nodes: Nodes,
    beams: Beams,
    panels: Sequence[Panel] = (),
    plates: Sequence[Plate] = (),
) -> Loading:
    members = beams.members
    nodal, settlements = np.zeros((2, len(nodes.names), 6))
    feet = np.zeros((len(panels), 3))
    points, lines, strains = [], [], dict[str, SlabStrain]()
    imposed: list[tuple[float, Shrinkage | Temperature | Tendon]] = []
    for factor, load in loads:
        if isinstance(load, Shrinkage | Temperature | Tendon):
            imposed.append((factor, load))
        elif isinstance(load, LineLoad):
            lines.append((factor, load))
        elif isinstance(load, PointLoad):
            points.append((factor, load))
        elif isinstance(load, NodeLoad):
            nodal[nodes.numbers[load.node]] += np.multiply(factor, load.load)
        elif isinstance(load, WallLoad):
            number, panel = next(one for one in enumerate(panels) if one[1].wall.name == load.wall)
            shares = edge_shares(panel.mesh, load.level)
            if not shares.any():
                raise InputError(
                    f"loads: wall {load.wall} has only openings at the loaded level. Move the load."
                )
            nodal[panel.nodes, TRANSLATIONS] += factor * np.outer(shares, load.force)
            if load.level is None:
                low, (along, up) = shares * panel.mesh.lowest, factor * panel.axes[:2] @ load.force
                levers = panel.mesh.points[:, 0] - panel.wall.length / 2
                feet[number] += along * low.sum(), up * low.sum(), up * (low @ levers)
        elif isinstance(load, WallLineLoad):
            ends, shares, _, forces = along_wall(
                next(one for one in panels if one.wall.name == load.wall), load
            )
            np.add.at(nodal[:, TRANSLATIONS], ends, factor * shares[..., None] * forces[:, None])
        elif isinstance(load, SlabLoad | SlabWeight):
            plate = next(plate for plate in plates if plate.slab.name == load.slab)
            nodal[plate.nodes, TRANSLATIONS] += factor * slab_loads(plate, load)
        elif isinstance(load, SlabStrain):
            strains[load.slab] = strains.get(load.slab, SlabStrain(load.slab)).plus(factor, load)
        else:
            assert isinstance(load, Settlement)
            _check_settlement(load, nodes, panels)
            settlements[nodes.numbers[load.node]] += np.multiply(factor, load.movement)
    spans = (
        free_spans(members, beams.stations, on_points(members, points), on_lines(members, lines)[0])
        if points or lines
        else None
    )
    return Loading(
        nodal,
        spans,
        settlements if settlements.any() else None,
        slab_strains=strains,
        imposed=imposed_by(imposed, beams) if imposed else None,
        wall_feet=feet if panels else 0.0,
    )


def _check_settlement(load: Settlement, nodes: Nodes, panels: Sequence[Panel]) -> None:
    node = nodes.numbers[load.node]
    for panel in panels:
        if node in panel.nodes and (nodes.fixed[node] * load.movement).any():
            raise InputError(
                f"loads: node {load.node} is held, and is on wall {panel.wall.name}, which cannot follow its "
                'settlement. Give the wall `base = "free"`, and the node stiff `springs` in that direction.'
            )


def along_wall(panel: Panel, load: WallLineLoad) -> tuple[Array, Array, Array, Array]:
    """The load at Gauss points: the two nodes beside each, their shares, its distance along, and its
    force."""
    mesh = panel.mesh
    points = np.nonzero(mesh.main & (np.abs(mesh.points[:, 1] - load.level) <= 2 * TOUCHING))[0]
    if not len(points):
        raise InputError(
            f"loads: wall {load.wall} has only openings at the floor's level. Keep the beam there."
        )
    points = points[np.argsort(mesh.points[points, 0])]
    stops = np.unique(np.r_[load.between, mesh.points[points, 0].clip(*load.between)])
    x = (stops[:-1, None] + np.outer(np.diff(stops), GAUSS)).ravel()
    place = np.interp(x, mesh.points[points, 0], np.arange(len(points)))
    ends = panel.nodes[points[np.c_[np.floor(place), np.ceil(place)].astype(int)]]
    forces = np.transpose(
        [np.interp(x, load.between, pair) for pair in zip(load.first, load.last, strict=True)]
    )
    return ends, np.c_[1 - place % 1, place % 1], x, forces * np.diff(stops).repeat(2)[:, None] / 2


def on_points(members: Members, loads: list[tuple[float, PointLoad]]) -> PointLoads:
    member = np.array([members.numbers[load.member] for _, load in loads], int)
    x, factors = np.reshape([(load.at, factor) for factor, load in loads], (-1, 2)).T
    element = members.holding(member, x)
    x = x - (members.lead + members.overhangs[:, 0])[element]
    return PointLoads(element, x, local_load(members, element, [load.load for _, load in loads]) * factors)


def on_lines(members: Members, loads: list[tuple[float, LineLoad]]) -> tuple[LineLoads, Array]:
    """Cut to the elements; and which of `loads` each piece is of."""
    member = np.array([members.numbers[load.member] for _, load in loads], int)
    start, end, factors = np.reshape(
        [(*(load.between or (0.0, np.nan)), factor) for factor, load in loads], (-1, 3)
    ).T
    end = np.where(np.isnan(end), (members.lead + members.reach)[members.first[member + 1] - 1], end)
    first = local_load(members, members.first[member], [load.first for _, load in loads]) * factors
    last = local_load(members, members.first[member], [load.last for _, load in loads]) * factors
    element, load = ranges(members.first, member)
    whole, lead = LineLoads(member, start, end, first, last).take(load), members.lead[element]
    low, high = np.maximum(whole.start, lead), np.minimum(whole.end, lead + members.reach[element])
    origin = lead + members.overhangs[element, 0]
    pieces = LineLoads(element, low - origin, high - origin, whole.intensity(low), whole.intensity(high))
    real = pieces.end > pieces.start
    return pieces.take(np.nonzero(real)[0]), load[real]


def local_load(members: Members, member: Array, loads: Sequence[Vector] | Array) -> LocalLoad:
    """From rows of a global force and a torque."""
    *force, torque = np.reshape(loads, (-1, 4)).T
    x, y, z = np.einsum("kr,rik->ir", np.array(force), members.axes[member])
    return LocalLoad.of(along=x, towards_top=z, towards_left=y, torque=torque)
