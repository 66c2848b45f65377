"""From points and the lines that must join them, to triangles and then quadrilaterals."""

from collections import deque

import numpy as np

from frameplug.model.arrays import Array

WORST_CORNER = np.cos(np.radians(40))
"""Two triangles make a quadrilateral if each of its corners is within 50° of a right angle."""


def cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def side_keys(pairs: Array, count: int) -> Array:
    """One number for each pair of points, whichever way round."""
    return pairs.min(axis=-1).astype(np.int64) * count + pairs.max(axis=-1)


def _sides(triangles: Array) -> Array:
    return np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2)


def triangulate(points: Array, lines: Array) -> Array:
    """Delaunay's triangles [triangle, 3], anticlockwise, with each of `lines` [line, 2] as a side."""
    from scipy.spatial import Delaunay

    # Within a frame of far points, no row of points in line lies on the hull, where it would make slivers.
    centred, count = points - points.mean(axis=0), len(points)
    framed = np.r_[centred, 3 * np.abs(centred).max() * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])]
    triangles = Delaunay(framed).simplices.astype(int)
    missing = lines[~np.isin(side_keys(lines, len(framed)), side_keys(_sides(triangles), len(framed)))]
    for start, end in missing.tolist():
        _flip_towards(framed, triangles, start, end)
    return triangles[(triangles < count).all(axis=1)]


def _flip_towards(points: Array, triangles: Array, start: int, end: int) -> None:
    """Swaps the diagonals that cross a line until none does (Sloan, 1993)."""

    def crosses(a: Array | int, b: Array | int, c: Array | int, d: Array | int) -> Array:
        p, q, r, s = points[a], points[b], points[c], points[d]
        return (cross(q - p, r - p) * cross(q - p, s - p) < -1e-20) & (
            cross(s - r, p - r) * cross(s - r, q - r) < -1e-20
        )

    sides = _sides(triangles)
    crossing = np.nonzero(crosses(start, end, sides[:, 0], sides[:, 1]))[0]
    near = np.unique(crossing // 3).tolist()
    waiting = deque((a, b) for a, b in sides[crossing].tolist() if a < b)
    for _ in range(10 * len(waiting) ** 2):
        if not waiting:
            break
        a, b = waiting.popleft()
        beyond = {
            (corners[k], corners[k - 2]): (one, corners[k - 1])
            for one, corners in zip(near, triangles[near].tolist(), strict=True)
            for k in range(3)
        }
        (left, c), (right, d) = beyond[a, b], beyond[b, a]
        if crosses(a, b, c, d):
            triangles[left], triangles[right] = (a, d, c), (b, c, d)
            waiting += [(c, d)] * bool(crosses(start, end, c, d))
        else:
            waiting.append((a, b))


def paired(points: Array, triangles: Array, lines: Array) -> Array:
    """[cell, 4]: the squarest pairs become quadrilaterals, but never across one of the `lines`."""
    sides = _sides(triangles)
    keys = side_keys(sides, len(points))
    order = np.argsort(keys, kind="stable")
    shared = np.nonzero(
        (np.diff(keys[order]) == 0) & ~np.isin(keys[order][1:], side_keys(lines, len(points)))
    )
    one, other = order[shared[0]], order[shared[0] + 1]
    apex = np.roll(triangles, -2, axis=1).ravel()
    quads = np.c_[sides[one, 0], apex[other], sides[one, 1], apex[one]]
    along = np.roll(points[quads], -1, axis=1) - points[quads]
    along /= np.linalg.norm(along, axis=2, keepdims=True)
    before = np.roll(along, 1, axis=1)
    skew = np.where(cross(before, along) > 0, np.abs((before * along).sum(axis=2)), 1).max(axis=1)
    free, chosen = [True] * len(triangles), []
    best = np.argsort(skew.round(6), kind="stable")[: (skew < WORST_CORNER).sum()]
    for pair, a, b in zip(best.tolist(), (one[best] // 3).tolist(), (other[best] // 3).tolist(), strict=True):
        if free[a] and free[b]:
            free[a] = free[b] = False
            chosen.append(pair)
    cells = np.r_[quads[chosen], triangles[free].take((0, 1, 2, 2), axis=1)]
    return cells[np.lexsort(points[cells].mean(axis=1).round(6).T)]
