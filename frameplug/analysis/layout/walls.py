"""Meshes the walls, and joins them to each other, to members and to diaphragms."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from frameplug import limits
from frameplug.analysis.layout.pieces import lies_in
from frameplug.analysis.layout.slab_lines import wall_stops
from frameplug.errors import InputError
from frameplug.mechanics.linear import groups
from frameplug.mechanics.section.gross import gross_stiffness
from frameplug.mechanics.walls.mesh import grid_lines, in_openings, mesh_rectangle
from frameplug.mechanics.walls.patterns import given_cracks
from frameplug.model.actions.loads import WallLineLoad, WallLoad
from frameplug.model.arrays import Array
from frameplug.model.frame import TOUCHING, Member, Support
from frameplug.model.section import ConcreteSection, ElasticSection
from frameplug.model.structure import Structure
from frameplug.model.wall import Panel, PlaneMesh, Wall

ARM_STIFFNESS, LONGEST_ARM = 100, 2.0
"""An arm is this many times as stiff as its member or the wall there, and at most so many metres long."""


def mesh_walls(structure: Structure) -> tuple[Structure, list[Panel]]:
    """The structure with the walls' nodes, supports and joint members added after its own."""
    if not structure.walls:
        return structure, []
    from scipy.spatial import KDTree

    nodes, supports, panels = dict(structure.nodes), dict(structure.supports), []
    floating: set[str] = set()
    for wall, (xs, zs) in zip(structure.walls, _grids(structure), strict=True):
        slits = given_cracks(wall) if wall.method == "slits" else ()
        if wall.method == "slits" and wall.cracks == "predicted":
            slits = tuple(((xs[0], z), (xs[-1], z)) for z in zs[:-1])
        mesh = mesh_rectangle(xs, zs, wall.openings, slits, founded=wall.base != "free")
        if not len(mesh.cells):
            raise InputError(f"walls.{wall.name}: its openings leave nothing of it. Make them smaller.")
        places = mesh.points @ wall.axes[:2] + (*wall.start, 0.0)
        names = list(nodes)
        joinable = np.array([number for number, name in enumerate(names) if name not in floating] + [-1])
        known = np.reshape([nodes[names[number]] for number in joinable[:-1]], (-1, 3))
        numbers = np.where(
            mesh.main, joinable[KDTree(known).query(places, distance_upper_bound=2 * TOUCHING)[1]], -1
        )
        # Two points of one wall never merge, however near a slit brings them.
        numbers[np.setdiff1d(np.arange(len(numbers)), np.unique(numbers, return_index=True)[1])] = -1
        for point in np.nonzero(numbers < 0)[0]:
            numbers[point] = len(names)
            names.append(
                f"{len(names) + 1} (wall {wall.name}, {mesh.points[point, 0]:.3f} m along, z = "
                f"{mesh.points[point, 1]:.3f} m)"
            )
            nodes[names[-1]] = tuple(places[point])
            if not mesh.main[point]:
                floating.add(names[-1])
        for number in numbers[mesh.grounded]:
            held = np.array(supports.get(names[number], Support((False,) * 6)).fixed)
            supports[names[number]] = Support(
                tuple(held | (np.arange(6) < (6 if wall.base == "fixed" else 3)))
            )
        panels.append(Panel(wall, mesh, numbers, wall.axes, np.array([*wall.start, 0.0])))

    names = list(nodes)
    extra = [name for name in names[len(structure.nodes) :] if name not in floating and name not in supports]
    diaphragms = tuple(
        replace(
            floor,
            nodes=(
                *floor.nodes,
                *(
                    name
                    for name in extra
                    if floor.whole_level and abs(nodes[name][2] - floor.level) < TOUCHING
                ),
            ),
        )
        for floor in structure.diaphragms
    )
    members = structure.members + tuple(
        arm for panel in panels for arm in _joint_members(structure, panel, names)
    )
    return replace(structure, nodes=nodes, supports=supports, members=members, diaphragms=diaphragms), panels


def _meetings(first: Wall, second: Wall, centre_lines: bool) -> list[Array]:
    """The plan points at which two walls touch."""
    if min(first.levels[-1], second.levels[-1]) < max(first.levels[0], second.levels[0]) - TOUCHING:
        return []
    level = max(first.levels[0], second.levels[0])
    points = [np.array([*point, level]) for point in (first.start, first.end, second.start, second.end)]
    before, after = first.local(np.array(points[2:]))[:, 2]
    if before * after < 0:
        points.append(points[2] + (points[3] - points[2]) * before / (before - after))

    def within(reach: float) -> list[Array]:
        return [
            point
            for point in points
            if all(wall.holds(wall.local(point[None]), reach)[0] for wall in (first, second))
        ]

    if not (centre_lines or within(TOUCHING)) and within(
        max(first.thickness, second.thickness) / 2 + TOUCHING
    ):
        raise InputError(
            f"walls.{second.name}: it touches wall {first.name}, but their centre lines do not meet, so they "
            "would not be joined. Run it to the other's centre line, or leave a clear gap."
        )
    return within(TOUCHING)


def _grids(structure: Structure) -> list[tuple[Array, Array]]:
    """Each wall's mesh lines. Joined walls share their levels, and walls in one plane their uprights."""
    walls, names = structure.walls, list(structure.nodes)
    places = np.reshape(list(structure.nodes.values()), (-1, 3))
    stops, widths = [], []
    for wall in walls:
        local = wall.local(places)
        on = wall.holds(local, TOUCHING)
        astray = np.nonzero(wall.holds(local, wall.thickness / 2) & ~on)[0]
        if astray.size and not structure.settings.centre_lines:
            raise InputError(
                f"nodes.{names[astray[0]]}: it lies within wall {wall.name} but off its centre line, so "
                "it would "
                "not be joined. Move it onto the line, and give the member an offset if need be."
            )
        levels = [floor.level for floor in structure.diaphragms]
        levels += [
            load.level
            for loads in structure.loads.values()
            for load in loads
            if isinstance(load, WallLoad | WallLineLoad) and load.level is not None
        ]
        own = np.r_[
            [(0, level) for level in (*wall.levels, *levels)],
            [(wall.length, wall.levels[0])],
            np.reshape(wall.openings, (-1, 2)),
        ]
        at_slabs, width = wall_stops(structure, wall)
        widths.append(width)
        stops.append(
            [
                *at_slabs,
                *(own @ wall.axes[:2] + (*wall.start, 0.0)),
                *places[on & ~in_openings(local[:, :2], wall.openings)],
            ]
        )

    joined, in_line = np.zeros((2, len(walls), len(walls)), bool)
    for a, b in combinations(range(len(walls)), 2):
        if points := _meetings(walls[a], walls[b], structure.settings.centre_lines):
            stops[a] += points
            stops[b] += points
            joined[a, b], in_line[a, b] = True, abs(walls[a].axes[0] @ walls[b].axes[2]) < 1e-4
    joined, in_line = (groups(len(walls), np.argwhere(links)) for links in (joined, in_line))

    def lines(number: int, labels: Array, axis: int, low: float, high: float) -> tuple[list[float], float]:
        group = np.nonzero(labels == labels[number])[0].tolist()
        values = walls[number].local(np.array([point for other in group for point in stops[other]]))[:, axis]
        inside = values[(values > low + TOUCHING) & (values < high - TOUCHING)]
        return [low, high, *inside], min(walls[other].mesh if axis else widths[other] for other in group)

    plans = [
        (lines(n, in_line, 0, 0, wall.length), lines(n, joined, 1, wall.levels[0], wall.levels[-1]))
        for n, wall in enumerate(walls)
    ]
    count = sum(
        (np.ptp(xs) / dx + len(set(xs)) - 2) * (np.ptp(zs) / dz + len(set(zs)) - 2)
        for (xs, dx), (zs, dz) in plans
    )
    if count > limits.WALL_ELEMENTS:
        raise InputError(
            f"walls: about {count:,.0f} elements is over the limit of {limits.WALL_ELEMENTS:,}. Use a "
            "larger `mesh`."
        )
    return [(grid_lines(*across), grid_lines(*up)) for across, up in plans]


def _joint_members(structure: Structure, panel: Panel, names: list[str]) -> list[Member]:
    """Stiff arms across the depth of each member that meets the wall: one node alone passes no moment."""
    mesh, arms = panel.mesh, []
    points = {
        names[number]: point
        for point, number in enumerate(panel.nodes.tolist())
        if number < len(structure.nodes)
    }
    onward = _along_lines(mesh)
    for member in structure.members:
        if member.start not in points and member.end not in points:
            continue
        for here, there, section in (
            (member.start, member.end, member.sections[0]),
            (member.end, member.start, member.sections[-1]),
        ):
            if here not in points or any(
                lies_in(wall, *np.array([[structure.nodes[here]], [structure.nodes[there]]]))
                for wall in structure.walls
            ):
                continue
            chord = np.subtract(structure.nodes[there], structure.nodes[here])
            axis = 0 if abs(chord[2]) > np.hypot(chord[0], chord[1]) else 1
            depth = (
                section.shape.depth
                if isinstance(section, ConcreteSection)
                else np.sqrt(12 * section.Iy / section.A)
            )
            wall = panel.wall
            stiff = ARM_STIFFNESS * min(
                float(gross_stiffness(section).bending.max()), wall.material.Ec * wall.thickness * depth**3
            )
            # Stiff in bending alone, so that it takes none of the wall's own load.
            arm = ElasticSection("wall joint", 1.0, 1.0, 1.0, stiff, stiff, 1.0)
            chain = [
                names[panel.nodes[point]]
                for point in _line_through(
                    mesh, onward[axis], points[here], axis, min(depth, LONGEST_ARM) / 2
                )
            ]
            arms += [
                Member(f"joint of {member.name} with wall {wall.name}", a, b, (arm,))
                for a, b in zip(chain, chain[1:], strict=False)
            ]
    return arms


def _along_lines(mesh: PlaneMesh) -> list[list[dict[int, int]]]:
    """For each axis, forwards and then back: each point's neighbour on its mesh line."""
    sides = np.r_[mesh.sides, mesh.sides[:, ::-1]]
    steps = mesh.points[sides[:, 1]] - mesh.points[sides[:, 0]]
    return [
        [dict(sides[(sense * along > 1e-5) & (np.abs(across) < 1e-5)].tolist()) for sense in (1, -1)]
        for along, across in (steps.T, steps.T[::-1])
    ]


def _line_through(
    mesh: PlaneMesh, ways: list[dict[int, int]], point: int, axis: int, reach: float
) -> list[int]:
    """The points joined to this one along a mesh line, out to about `reach` on each side."""
    chain = [point]
    for onward in ways:
        while chain[-1] in onward:
            gone = np.abs(mesh.points[[chain[-1], onward[chain[-1]]], axis] - mesh.points[point, axis])
            if chain[-1] != point and gone.mean() > reach:
                break
            chain.append(onward[chain[-1]])
        chain.reverse()
    return chain
