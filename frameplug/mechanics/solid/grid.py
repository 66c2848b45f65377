"""A section on a graded grid of bicubic cells.

Grid lines follow the corners. A cell that the outline cuts is integrated over its concrete alone
(the finite cell method), so sloping and curved outlines are not approximated by steps.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import scipy.sparse as sparse

from frameplug.model.arrays import Array, record
from frameplug.model.shape import Shape

ORDER = 3
SIDE = ORDER + 1
"""Nodes along a cell's side, and as many Gauss points."""
GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(SIDE)
_COEFFICIENTS = np.linalg.inv(np.vander(np.linspace(-1, 1, SIDE), increasing=True))
GHOST = 1e-8
"""Stiffness of a cut cell's empty part. It keeps a cell that holds only a sliver solvable."""


def shape_functions(xi: Array) -> tuple[Array, Array]:
    """Lagrange's polynomials on [-1, 1], and their slopes: [point, function]."""
    powers = np.vander(xi, SIDE, increasing=True)
    return powers @ _COEFFICIENTS, powers[:, :-1] * np.arange(1, SIDE) @ _COEFFICIENTS[1:]


def graded(fixed: Sequence[tuple[float, float]], largest: float, growth: float) -> Array:
    """Lines through each fixed (position, cell size there); cells grow with distance from them."""
    positions, sizes = np.array(fixed).T
    stops = np.sort(positions)
    stops = stops[np.r_[True, np.diff(stops) > 1e-7 * np.ptp(stops)]]
    spread = (1 - np.cos(np.linspace(0, np.pi, 200))) / 2
    lines = [stops[:1]]
    for low, high in pairwise(stops):
        samples = low + (high - low) * spread
        middles = (samples[1:] + samples[:-1]) / 2
        size = (sizes + growth * np.abs(middles[:, None] - positions)).min(axis=1)
        cells = np.r_[0, np.cumsum(np.diff(samples) / np.minimum(size, largest))]
        count = max(1, int(np.ceil(cells[-1] - 0.2137)))  # an odd margin: round sizes never tie
        lines.append(np.interp(np.linspace(0, cells[-1], count + 1)[1:], cells, samples))
    return np.concatenate(lines)


def thickness(shape: Shape) -> float:
    """A typical wall thickness: 2·area / perimeter."""
    return 2 * shape.area / shape.polygon.length


@record
class Grid:
    nodes: Array
    """[node, (y, z)]"""
    points: Array
    """Integration points, [point, (y, z)]."""
    weights: Array
    value: sparse.csr_array
    """Nodal values to values at the points; `by_y` and `by_z` give the slopes."""
    by_y: sparse.csr_array
    by_z: sparse.csr_array

    def integral(self, left: sparse.csr_array, right: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array(left.T @ (sparse.diags_array(self.weights) @ right))


def build_grid(shape: Shape, ys: Array, zs: Array) -> Grid:
    """The concrete that lies within the lines `ys` and `zs`."""
    points, weights, column, row = _integration_points(shape, ys, zs)
    width, height = np.diff(ys)[column], np.diff(zs)[row]
    across, across_slope = shape_functions(2 * (points[:, 0] - ys[column]) / width - 1)
    up, up_slope = shape_functions(2 * (points[:, 1] - zs[row]) / height - 1)
    local = np.arange(SIDE)
    stride = ORDER * (len(ys) - 1) + 1
    numbers = (ORDER * row[:, None] + local)[:, :, None] * stride + (ORDER * column[:, None] + local)[:, None]
    used, indices = np.unique(numbers, return_inverse=True)

    def operator(in_z: Array, in_y: Array) -> sparse.csr_array:
        entries = (in_z[:, :, None] * in_y[:, None]).ravel()
        starts = np.arange(0, entries.size + 1, SIDE**2)
        return sparse.csr_array((entries, indices.ravel(), starts), shape=(len(points), len(used)))

    nodes = np.c_[
        np.interp(used % stride / ORDER, np.arange(len(ys)), ys),
        np.interp(used // stride / ORDER, np.arange(len(zs)), zs),
    ]
    by_y = operator(up, across_slope * (2 / width)[:, None])
    by_z = operator(up_slope * (2 / height)[:, None], across)
    return Grid(nodes, points, weights, operator(up, across), by_y, by_z)


def _integration_points(shape: Shape, ys: Array, zs: Array) -> tuple[Array, Array, Array, Array]:
    """Points, weights and each point's cell, by scan lines through strips of trapezoids."""
    (y0, z0), (y1, z1) = shape.edges.transpose(1, 2, 0)
    run = (y1 - y0)[:, None]
    share = np.divide(ys - y0[:, None], run, out=np.zeros((len(y0), len(ys))), where=run != 0)
    crossings = (z0[:, None] + share.clip(0, 1) * (z1 - z0)[:, None]).ravel()
    # An edge that all but lies on a grid line must not leave a sliver in the next row of cells.
    slack = 1e-6 * np.ptp(zs)
    extra = np.unique(np.r_[crossings, z0].clip(zs[0], zs[-1]))
    extra = extra[np.r_[True, np.diff(extra) > slack] & (np.abs(extra[:, None] - zs).min(axis=1) > slack)]
    levels = np.sort(np.r_[zs, extra])

    strips = []
    for z, weight in zip(*(a.ravel() for a in _gauss(levels[:-1], levels[1:])), strict=True):
        chords = shape.chords(z)
        low, high = np.maximum(chords[:, :1], ys[:-1]), np.minimum(chords[:, 1:], ys[1:])
        inside = np.nonzero(high - low > 1e-7 * np.diff(ys))
        strips += [(a, b, z, weight, c) for a, b, c in zip(low[inside], high[inside], inside[1], strict=True)]
    low, high, z, weight, column = np.array(strips).T
    column, row = column.astype(int), np.searchsorted(zs, z) - 1

    filled = np.zeros((len(ys) - 1, len(zs) - 1))
    np.add.at(filled, (column, row), (high - low) * weight)
    cut_column, cut_row = np.nonzero((filled > 0) & (filled < 0.99 * np.outer(np.diff(ys), np.diff(zs))))
    ghost_z, ghost_weight = _gauss(zs[cut_row], zs[cut_row + 1])
    cut_column, cut_row = cut_column.repeat(SIDE), cut_row.repeat(SIDE)

    y, across = _gauss(np.r_[low, ys[cut_column]], np.r_[high, ys[cut_column + 1]])
    weights = across * np.r_[weight, GHOST * ghost_weight.ravel()][:, None]
    points = np.c_[y.ravel(), np.r_[z, ghost_z.ravel()].repeat(SIDE)]
    return points, weights.ravel(), np.r_[column, cut_column].repeat(SIDE), np.r_[row, cut_row].repeat(SIDE)


def _gauss(low: Array, high: Array) -> tuple[Array, Array]:
    half = (high - low)[:, None] / 2
    return low[:, None] + half * (1 + GAUSS_POINTS), half * GAUSS_WEIGHTS
