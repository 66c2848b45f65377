"""Meshes any plan polygon so that given lines are sides of its cells, and given points their corners.

A grid runs along the floor's own main direction and through its lines, so a floor that is turned has the
same mesh, and a square one has only rectangles. Triangles fill in beside whatever is off the grid.
"""

import math
from bisect import bisect, insort
from itertools import pairwise

import numpy as np
import shapely

from frameplug.mechanics.linear import groups
from frameplug.mechanics.slabs.triangles import paired, side_keys, triangulate
from frameplug.model.arrays import Array, record
from frameplug.model.slab import JOINED

CLOSEST = 0.24
"""Of an element. No line or point of the grid comes closer than this to another."""
CLEAR = 0.45
"""Of an element. The grid keeps this far from a slanting line."""
ALONG_GRID = 0.01
"""Radians. A line within this of the grid's direction counts as running along it."""
SLACK = 0.01
"""Of an element: so that rounded coordinates do not add a row."""


@record
class Drawing:
    """What a mesh must fit."""

    plan: shapely.Geometry
    points: Array
    """[point, 2]. Of several at one place, the first is kept."""
    lines: Array
    """[line, end, 2], which take in the plan's own edges."""
    whole_lines: Array
    """The same, but never divided: the sides of a wall's elements."""
    columns: Array
    """[column, corner, 2]. Their outlines are whole lines too, and have no grid within them: the
    stiffness of a joint at one node would otherwise change with the mesh."""


def ring_lines(geometry: shapely.Geometry | Array) -> Array:
    """[line, end, 2] round polygons and their holes."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(geometry)), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[np.diff(ring) == 0]


def mesh_plan(drawing: Drawing, size: float) -> tuple[Array, Array]:
    """Points [point, 2] and cells [cell, 4]. The drawing's own points keep their coordinates."""
    near = drawing.plan.buffer(JOINED)
    shapely.prepare(near)
    columns = shapely.polygons(drawing.columns)
    points, lines = _noded(drawing.points, np.r_[drawing.lines, drawing.whole_lines, ring_lines(columns)])
    lines = lines[shapely.contains_xy(near, points[lines].mean(axis=1))]
    inside = shapely.contains_xy(near, points)
    lines = lines[inside[lines].all(axis=1)]
    points, lines = points[inside], (np.cumsum(inside) - 1)[lines]

    origin, axes = points[0], _main_axes(drawing.lines)
    local = (points - origin) @ axes.T
    chords = np.abs(np.diff(local[lines], axis=1)[:, 0])
    way = np.where(chords.min(axis=1) < ALONG_GRID * chords.max(axis=1), chords.argmax(axis=1), -1)
    given = _near(points, shapely.points(drawing.points), JOINED)
    grid = [_grid_lines(local, lines, way, given, axis, size) for axis in (0, 1)]
    whole = _near(points[lines].mean(axis=1), shapely.linestrings(drawing.whole_lines), JOINED)
    whole |= _near(points[lines].mean(axis=1), columns, JOINED)
    added, pieces = _divided(local, lines, np.where(whole, -2, way), grid, size)

    field = np.stack(np.meshgrid(*grid), axis=-1).reshape(-1, 2) @ axes + origin
    field = field[shapely.contains_xy(near, field)]
    drawn = shapely.linestrings(points[lines])
    field = field[~_near(field, np.r_[drawn, shapely.points(points), columns], CLOSEST * size - JOINED / 5)]
    field = field[~_near(field, drawn[way < 0], CLEAR * size)]
    points, local = (
        np.r_[points, added @ axes + origin, field],
        np.r_[local, added, (field - origin) @ axes.T],
    )

    triangles = triangulate(local, pieces)
    triangles = triangles[_within(drawing.plan, points, triangles, pieces)]
    used, cells = np.unique(paired(local, triangles, pieces), return_inverse=True)
    return points[used], cells.reshape(-1, 4)


def _near(points: Array, shapes: Array, reach: float) -> Array:
    """[point]: whether any of the shapes is within reach."""
    found = np.zeros(len(points), bool)
    found[shapely.STRtree(shapely.points(points)).query(shapes, "dwithin", reach)[1]] = True
    return found


def _within(plan: shapely.Geometry, points: Array, triangles: Array, lines: Array) -> Array:
    """[triangle]. Those between the same lines go together, as an edge may have moved to meet a node."""
    keys = side_keys(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2), len(points)).ravel()
    order = np.argsort(keys)
    shared = np.nonzero(
        (np.diff(keys[order]) == 0) & ~np.isin(keys[order][1:], side_keys(lines, len(points)))
    )
    face = groups(len(triangles), np.c_[order[shared[0]], order[shared[0] + 1]] // 3)
    inside = shapely.contains_xy(plan, points[triangles].mean(axis=1))
    areas = shapely.area(shapely.polygons(points[triangles]))
    return (np.bincount(face, areas * inside) > np.bincount(face, areas) / 2)[face]


def _distinct(points: Array) -> tuple[Array, Array]:
    """The first of those at each place, and the number among these of each of the points."""
    shapes = shapely.points(points)
    group = groups(len(points), shapely.STRtree(shapes).query(shapes, "dwithin", JOINED).T)
    _, first, number = np.unique(group, return_index=True, return_inverse=True)
    return points[first], number


def _noded(points: Array, lines: Array) -> tuple[Array, Array]:
    """Points, and lines [line, 2] between them that meet only at their ends."""
    points, number = _distinct(np.r_[points, lines.reshape(-1, 2)])
    ends = _split(points, number[len(number) - 2 * len(lines) :].reshape(-1, 2))
    shapes = shapely.linestrings(points[ends])
    first, second = shapely.STRtree(shapes).query(shapes, "crosses")
    crossings = shapely.get_coordinates(shapely.intersection(shapes[first], shapes[second])[first < second])
    points, number = _distinct(np.r_[points, crossings])
    return points, _split(points, number[ends])


def _split(points: Array, ends: Array) -> Array:
    """At every point that lies on them."""
    ends = ends[ends[:, 0] != ends[:, 1]]
    tree = shapely.STRtree(shapely.points(points))
    line, point = tree.query(shapely.linestrings(points[ends]), "dwithin", JOINED)
    start, end = points[ends[line]].transpose(1, 0, 2)
    order = np.lexsort((((points[point] - start) * (end - start)).sum(axis=1), line))
    pieces = np.c_[point[order][:-1], point[order][1:]][np.diff(line[order]) == 0]
    return np.unique(np.sort(pieces, axis=1), axis=0)


def _main_axes(lines: Array) -> Array:
    """The two directions along which most of the lines' length runs."""
    chords = np.diff(lines, axis=1)[:, 0] @ np.array([1, 1j])
    chords = chords[np.abs(chords) > JOINED]
    lengths, turns = np.abs(chords), (chords / np.abs(chords)) ** 4
    tried = np.argsort(-lengths.round(3), kind="stable")[:200]
    along = np.abs(turns[tried, None] - turns) < 4 * ALONG_GRID
    best = chords[tried[(along @ lengths).round(2).argmax()]]
    x, y = best.real / abs(best), best.imag / abs(best)
    return np.array([(x, y), (-y, x)])


def _grid_lines(local: Array, lines: Array, way: Array, given: Array, axis: int, size: float) -> Array:
    """Along one axis: through the lines that run across it, the longest first, then the given points."""
    across = local[lines[way == 1 - axis]]
    lengths = np.abs(np.diff(across[..., 1 - axis], axis=1)[:, 0])
    places = across[..., axis].mean(axis=1)
    row = _distinct(np.c_[places, 0 * places])[1] if len(places) else np.zeros(0, int)
    longest = np.argsort(-np.bincount(row, lengths)[row].round(2), kind="stable")
    stops: list[float] = []
    for place in [*places[longest], *local[given, axis], local[:, axis].min(), local[:, axis].max()]:
        at = bisect(stops, place)
        if all(abs(place - stop) > CLOSEST * size for stop in stops[max(at - 1, 0) : at + 1]):
            insort(stops, place)
    return np.concatenate([*(_steps(a, b, size)[:-1] for a, b in pairwise(stops)), stops[-1:]])


def _steps(low: float, high: float, size: float) -> Array:
    return np.linspace(low, high, max(math.ceil((high - low) / size - SLACK), 1) + 1)


def _divided(local: Array, lines: Array, way: Array, grid: list[Array], size: float) -> tuple[Array, Array]:
    """New points along the lines, and the pieces between them. `way` is a line's axis, −1 where it
    slants, and −2 where it stays whole."""
    added, pieces, count = [np.zeros((0, 2))], list[tuple[int, int]](), len(local)
    for (first, last), axis in zip(lines.tolist(), way.tolist(), strict=True):
        start, chord = local[first], local[last] - local[first]
        length = math.hypot(*chord)
        if axis >= 0:
            shares = np.sort((grid[axis] - start[axis]) / chord[axis])
            shares = shares[np.minimum(shares, 1 - shares) * length > CLOSEST * size - JOINED / 5]
        else:
            shares = _steps(0, length, size if axis == -1 else length)[1:-1] / length
        added.append(start + np.outer(shares, chord))
        pieces += pairwise([first, *range(count, count + len(shares)), last])
        count += len(shares)
    return np.concatenate(added), np.array(pieces)
