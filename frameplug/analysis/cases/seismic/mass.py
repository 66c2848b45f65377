"""Where a seismic case's mass is: wherever its downward loads act. It moves in plan only."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy.sparse as sparse

from frameplug.analysis.layout.whole import Layout
from frameplug.analysis.loading import along_wall, gather, on_lines, on_points
from frameplug.errors import InputError
from frameplug.mechanics.member.deflection import GAUSS
from frameplug.mechanics.member.spans import LineLoads, PointLoads
from frameplug.model.actions.loads import LineLoad, Load, NodeLoad, PointLoad, WallLineLoad, WallLoad
from frameplug.model.actions.seismic import GRAVITY
from frameplug.model.arrays import IN_FLOOR_PLANE, PLAN, UZ, Array, record
from frameplug.model.layout import Nodes
from frameplug.model.named import Stationwise
from frameplug.model.slab import SlabLoad, SlabWeight


@record
class PointMasses(Stationwise):
    mass: Array
    place: Array
    """[(X, Y, Z), point]"""
    nodes: Array
    """[2, point]: those that carry each."""
    shares: Array


@record
class Mass:
    points: PointMasses
    lumped: Array
    """[node]: the points' shares."""
    roots: sparse.csr_array
    """[motion with mass, node and direction]. The mass matrix is its transpose times itself."""
    loose_floor: bool
    """Whether any area load is not on a diaphragm."""

    def inertia(self, accelerations: Array) -> Array:
        """[..., node, 6]: mass times these."""
        flat = accelerations.reshape(-1, self.roots.shape[1]).T
        return (self.roots.T @ (self.roots @ flat)).T.reshape(accelerations.shape)


def mass_of(layout: Layout, loads: Sequence[tuple[float, Load]], place: str) -> Mass:
    nodes = layout.nodes
    floors, others = _on_floors(layout, loads), _elsewhere(layout, loads)
    points = PointMasses.joined([floors, others])
    lumped = np.bincount(points.nodes.ravel(), (points.mass * points.shares).ravel(), len(nodes.names))
    if lumped.min() < -1e-6 * np.abs(lumped).max():
        raise InputError(
            f"{place}.mass: the load at node {nodes.names[lumped.argmin()]} is upward, which is no mass. "
            "Use gravity cases only."
        )
    loose = (nodes.leaders[floors.nodes] < 0).any(axis=0) & (floors.mass > 0)
    return Mass(points, lumped.clip(0), _roots(nodes, points), bool(loose.any()))


def _roots(nodes: Nodes, points: PointMasses) -> sparse.csr_array:
    """A point between two nodes of one diaphragm moves with it, where it is. Any other is shared out."""
    leaders, carriers, mass = nodes.leaders[points.nodes], points.nodes, points.mass * points.shares
    places = np.where(leaders[0] == leaders[1], points.place[PLAN, None], nodes.coordinates.T[PLAN, carriers])
    loose = np.bincount(carriers[leaders < 0], mass[leaders < 0], len(nodes.names))
    least = 1e-9 * np.abs(mass).sum() / len(nodes.names)
    node, axis = np.nonzero((loose[:, None] > least) & ~nodes.fixed[:, PLAN])
    rows = [
        sparse.csr_array(
            (np.sqrt(loose[node]), (np.arange(len(node)), 6 * node + axis)), (len(node), nodes.fixed.size)
        )
    ]
    for centre, _ in nodes.diaphragms:
        x, y = places[:, leaders == centre] - nodes.coordinates[centre, PLAN, None]
        rigid = np.array([(1 + 0 * x, 0 * x), (0 * x, 1 + 0 * x), (-y, x)])
        inertias, motions = np.linalg.eigh(np.einsum("ikp,p,jkp->ij", rigid, mass[leaders == centre], rigid))
        real = inertias > max(1e-9 * inertias.max(), least)
        floor = np.zeros((real.sum(), nodes.fixed.size))
        floor[:, 6 * centre + np.array(IN_FLOOR_PLANE)] = (motions[:, real] * np.sqrt(inertias[real])).T
        rows.append(sparse.csr_array(floor))
    return sparse.vstack(rows, format="csr")


def _elsewhere(layout: Layout, loads: Sequence[tuple[float, Load]]) -> PointMasses:
    """All but the area loads."""
    members, nodes = layout.beams.members, layout.nodes
    nodal = gather(
        [pair for pair in loads if isinstance(pair[1], NodeLoad | WallLoad | SlabLoad | SlabWeight)],
        nodes,
        layout.beams,
        layout.panels,
        layout.plates,
    ).nodal
    at = np.nonzero(nodal[:, UZ])[0]
    standing = on_points(members, [(factor, load) for factor, load in loads if isinstance(load, PointLoad)])
    lines, _ = on_lines(
        members, [(factor, load) for factor, load in loads if isinstance(load, LineLoad) and not load.strip]
    )
    return PointMasses.joined(
        [
            PointMasses(
                -nodal[at, UZ] / GRAVITY,
                nodes.coordinates[at].T,
                np.array([at, at]),
                np.full((2, len(at)), 0.5),
            ),
            *(_on_members(layout, points) for points in (standing, *_at_gauss_points(lines))),
        ]
    )


def _at_gauss_points(lines: LineLoads) -> list[PointLoads]:
    length = lines.end - lines.start
    return [
        PointLoads(lines.member, x, lines.intensity(x) * (length / 2))
        for x in lines.start + np.outer(GAUSS, length)
    ]


def _on_members(layout: Layout, points: PointLoads) -> PointMasses:
    members, member = layout.beams.members, points.member
    along, left, top = members.axes[member, :, UZ].T
    weight = -(points.load.along * along + points.load.towards_left * left + points.load.towards_top * top)
    onward, ends = (
        ((points.x + members.overhangs[member, 0]) / members.reach[member]).clip(0, 1),
        members.ends[member].T,
    )
    shares = np.array([1 - onward, onward])
    return PointMasses(
        weight / GRAVITY, (layout.nodes.coordinates.T[:, ends] * shares).sum(axis=1), ends, shares
    )


def _on_floors(layout: Layout, loads: Sequence[tuple[float, Load]]) -> PointMasses:
    """Area loads, at two Gauss points along each strip and two across it: exact for polar inertia."""
    members = layout.beams.members
    strips = [(factor, load) for factor, load in loads if isinstance(load, LineLoad) and load.strip]
    lines, source = on_lines(members, strips)
    table = np.reshape(
        [
            (*load.between, *load.strip.widths, load.strip.side)
            for _, load in strips
            if load.between and load.strip
        ],
        (-1, 5),
    )
    start, end, first, last, side = table[source].T
    found = []
    for points in _at_gauss_points(lines):
        x = points.x + (members.lead + members.overhangs[:, 0])[points.member]
        width = first + (last - first) * (x - start) / (end - start)
        found += _across(_on_members(layout, points), members.axes[points.member, 0].T, width, side)
    panels = {panel.wall.name: panel for panel in layout.panels}
    for factor, load in loads:
        if isinstance(load, WallLineLoad):
            panel = panels[load.wall]
            ends, shares, x, forces = along_wall(panel, load)
            place = panel.origin + np.c_[x, np.full_like(x, load.level)] @ panel.axes[:2]
            on_wall = PointMasses(-factor * forces[:, UZ] / GRAVITY, place.T, ends.T, shares.T)
            found += _across(
                on_wall,
                panel.axes[0, :, None],
                np.interp(x, load.between, load.strip.widths),
                load.strip.side,
            )
    return PointMasses.joined(found)


def _across(points: PointMasses, along: Array, width: Array, side: Array | int) -> list[PointMasses]:
    left = np.cross((0, 0, 1), along, axisb=0, axisc=0)
    return [
        replace(points, mass=points.mass / 2, place=points.place + left * width * (place + (side - 1) / 2))
        for place in GAUSS
    ]
