"""Meshes a rectangle with openings, whole or cut along slits."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from frameplug.mechanics.linear import groups
from frameplug.model.arrays import Array, Vector
from frameplug.model.frame import TOUCHING
from frameplug.model.wall import PlaneMesh, Polyline

GRAIN = 1e-6
"""Cut meshes are drawn to this, in metres."""
COLLAPSED = (0, 1, 2, 2)
"""A triangle's corners as a quadrilateral's."""
SNAP = 0.1
"""Of an element. A slit that passes closer to a node goes through it, lest it leave a needle of a
triangle."""


def grid_lines(stops: Sequence[float], size: float) -> Array:
    """Lines through every stop, at most `size` apart. Stops within a millimetre are one."""
    ordered = np.unique(stops)
    ordered = ordered[np.r_[True, np.diff(ordered) > 1e-3]]
    pieces = [
        np.linspace(a, b, int(np.ceil((b - a) / size - 1e-6)), endpoint=False) for a, b in pairwise(ordered)
    ]
    return np.concatenate([*pieces, ordered[-1:]])


def in_openings(points: Array, openings: Sequence[Vector]) -> Array:
    boxes = np.reshape(openings, (-1, 1, 4))
    return ((points > boxes[..., :2]) & (points < boxes[..., 2:])).all(axis=2).any(axis=0)


def segments(cracks: Sequence[Polyline]) -> Array:
    """[segment, end, 2]"""
    pieces = np.reshape([pair for crack in cracks for pair in pairwise(crack)], (-1, 2, 2))
    return pieces[np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1) > GRAIN]


def unit_normals(pieces: Array) -> Array:
    along = pieces[:, 1] - pieces[:, 0]
    return along[:, ::-1] * (-1, 1) / np.linalg.norm(along, axis=1, keepdims=True)


def whole_mesh(points: Array, cells: Array, grounded: Array) -> PlaneMesh:
    return PlaneMesh(
        points,
        cells,
        np.ones(len(points), bool),
        grounded,
        np.zeros((0, 2), int),
        np.zeros((0, 2)),
        np.zeros((0, 2, 2)),
    )


def mesh_rectangle(
    xs: Array, zs: Array, openings: Sequence[Vector], slits: Sequence[Polyline], founded: bool
) -> PlaneMesh:
    """`founded` puts the lowest edge on a foundation."""
    points = np.stack(np.meshgrid(xs, zs), axis=-1).reshape(-1, 2)
    if slits:
        return _cut(xs, zs, points, openings, slits, founded)
    first = (np.arange(len(zs) - 1)[:, None] * len(xs) + np.arange(len(xs) - 1)).ravel()
    cells = first[:, None] + (0, 1, len(xs) + 1, len(xs))
    used, cells = np.unique(cells[~in_openings(points[cells].mean(axis=1), openings)], return_inverse=True)
    return whole_mesh(points[used], cells.reshape(-1, 4), founded & (points[used, 1] == zs[0]))


def _cut(
    xs: Array, zs: Array, nodes: Array, openings: Sequence[Vector], slits: Sequence[Polyline], founded: bool
) -> PlaneMesh:
    near = SNAP * min(np.median(np.diff(xs)), np.median(np.diff(zs)))
    lines = [shapely.snap(shapely.LineString(slit), shapely.multipoints(nodes), near) for slit in slits]
    grid = [[(x, z) for z in zs] for x in xs] + [[(x, z) for x in xs] for z in zs]
    network = shapely.union_all([*map(shapely.LineString, grid), *lines], grid_size=GRAIN)
    faces = shapely.get_parts(shapely.polygonize([network]))
    inner = shapely.get_coordinates(shapely.point_on_surface(faces))
    within = (inner > nodes[0]).all(axis=1) & (inner < nodes[-1]).all(axis=1)
    faces = faces[within & ~in_openings(inner, openings)]
    square = (shapely.get_num_coordinates(faces) == 5) & (
        shapely.area(faces) > 0.999 * shapely.area(shapely.envelope(faces))
    )
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(faces[~square]))
    quads, threes = (
        shapely.get_coordinates(shapely.orient_polygons(some)) for some in (faces[square], triangles)
    )
    corners = np.r_[quads.reshape(-1, 5, 2)[:, :4], threes.reshape(-1, 4, 2).take(COLLAPSED, axis=1)]
    points, cells = np.unique(corners.reshape(-1, 2), axis=0, return_inverse=True)
    return _opened(
        points,
        cells.reshape(-1, 4),
        shapely.multilinestrings(lines),
        segments(slits),
        zs[0] if founded else None,
    )


def _opened(
    points: Array, cells: Array, lines: shapely.Geometry, pieces: Array, base: float | None
) -> PlaneMesh:
    """Gives each side of a slit its own points, and springs between them. Cell -1 is the ground."""
    sides: dict[tuple[int, int], int] = {}
    for cell, ring in enumerate(cells.tolist()):
        sides |= {side: cell for side in pairwise([*ring, ring[0]]) if side[0] != side[1]}
    if base is not None:
        sides |= {(b, a): -1 for a, b in sides if (np.abs(points[[a, b], 1] - base) < 2 * GRAIN).all()}
    shared = np.array(
        [(a, b, cell, sides[b, a]) for (a, b), cell in sides.items() if a < b and (b, a) in sides]
    ).reshape(-1, 4)
    middles = shapely.points(points[shared[:, :2]].mean(axis=1))
    cut = shapely.dwithin(middles, lines, 3 * GRAIN)

    corners = sorted({(point, cell) for side, cell in sides.items() for point in side})
    numbers = {corner: number for number, corner in enumerate(corners)}
    links = [
        (numbers[point, left], numbers[point, right])
        for *ends, left, right in shared[~cut].tolist()
        for point in ends
    ]
    _, first, fan, sizes = np.unique(
        groups(len(corners), np.array(links, int).reshape(-1, 2)),
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    origin, first_cell = np.array(corners)[first].T
    # The copy on the ground, or else the one with the most cells, is the one that others attach to.
    order = np.lexsort((first_cell, -sizes, first_cell >= 0, origin))
    copy = dict(zip(corners, np.argsort(order)[fan].tolist(), strict=True))
    origin = origin[order]

    nearest = shapely.STRtree(shapely.linestrings(pieces)).nearest(middles[cut])
    springs, normals, reaches = [], [], []
    for (a, b, left, right), normal in zip(shared[cut].tolist(), unit_normals(pieces)[nearest], strict=True):
        leftwards = normal * np.sign(normal @ unit_normals(points[[a, b]][None])[0] or 1)
        for point in (a, b):
            if copy[point, left] != copy[point, right]:
                springs.append((copy[point, right], copy[point, left]))
                normals.append(leftwards)
                reaches.append((points[point], points[[a, b]].mean(axis=0)))
    return PlaneMesh(
        points[origin],
        np.array([[copy[point, cell] for point in ring] for cell, ring in enumerate(cells.tolist())]),
        np.r_[True, np.diff(origin) > 0],
        first_cell[order] < 0,
        np.array(springs, int).reshape(-1, 2),
        np.reshape(normals, (-1, 2)),
        np.reshape(reaches, (-1, 2, 2)),
    )


def edge_shares(mesh: PlaneMesh, level: float | None) -> Array:
    """Each point's share of a force spread along one level, or with None over the whole wall."""
    if level is None:
        corners = mesh.cells[:, 2] != mesh.cells[:, 3]
        weights = np.c_[np.ones((len(corners), 3)), corners]
        shares = np.bincount(
            mesh.cells.ravel(),
            (weights * (mesh.areas / weights.sum(axis=1))[:, None]).ravel(),
            len(mesh.points),
        )
    else:
        ends = mesh.sides[(np.abs(mesh.points[mesh.sides, 1] - level) <= 2 * TOUCHING).all(axis=1)]
        # Anticlockwise cells run leftwards along their tops.
        lengths = -np.diff(mesh.points[ends, 0])[:, 0]
        lengths = lengths.clip(0) if (lengths > 0).any() else np.abs(lengths)
        shares = np.bincount(ends.ravel(), lengths.repeat(2), len(mesh.points))
    return shares / (shares.sum() or 1.0)
