"""Exact integrals over the part of a section that lies on one side of a line."""

import numpy as np

from frameplug.model.arrays import Array
from frameplug.model.shape import Shape


def compressed_moments(shape: Shape, planes: Array) -> Array:
    """∫ b·bᵀ dA, with b = (1, -z, -y), over the concrete where the strain b·plane is negative.

    A plane is (strain at the centroid, κy, κz). Returns [plane, 3, 3].
    """
    (ya, za), (yb, zb) = shape.edges.transpose(1, 2, 0)[..., None]
    strain, ky, kz = planes.T
    at_a, at_b = strain - ky * za - kz * ya, strain - ky * zb - kz * yb
    crossed = (at_a < 0) != (at_b < 0)
    cut = np.divide(at_a, at_a - at_b, out=np.zeros_like(at_a), where=crossed)
    # Fan triangles from a point on the neutral axis, so that the edge along it adds nothing.
    reach = np.divide(strain, ky**2 + kz**2, out=np.zeros_like(strain), where=crossed.any(axis=0))
    y0, z0 = reach * kz, reach * ky
    start, end = np.where(at_a < 0, 0.0, cut), np.where(at_b < 0, 1.0, cut)
    y1, z1 = ya + start * (yb - ya), za + start * (zb - za)
    y2, z2 = ya + end * (yb - ya), za + end * (zb - za)
    area = ((y1 - y0) * (z2 - z0) - (y2 - y0) * (z1 - z0)) / 2
    y, z = y0 + y1 + y2, z0 + z1 + z2

    moments = np.empty((len(planes), 3, 3))
    moments[:, 0, 0] = area.sum(axis=0)
    for row, column, values in (
        (0, 1, z / -3),
        (0, 2, y / -3),
        (1, 1, (z * z + z0 * z0 + z1 * z1 + z2 * z2) / 12),
        (2, 2, (y * y + y0 * y0 + y1 * y1 + y2 * y2) / 12),
        (1, 2, (y * z + y0 * z0 + y1 * z1 + y2 * z2) / 12),
    ):
        moments[:, row, column] = moments[:, column, row] = np.einsum("es,es->s", area, values)
    return moments


def gross_moments(shape: Shape) -> Array:
    """As `compressed_moments`, over all the concrete. Its diagonal is A, Iy, Iz."""
    return compressed_moments(shape, np.array([[-1.0, 0.0, 0.0]]))[0]


def moments_above(shape: Shape, levels: Array) -> Array:
    """As `compressed_moments`, over the concrete above each z of `levels`."""
    return compressed_moments(shape, np.c_[levels, np.ones_like(levels), np.zeros_like(levels)])


def centroids(moments: Array) -> Array:
    """[part, (y, z)] of parts with these moments."""
    return -moments[:, 0, [2, 1]] / moments[:, 0, :1]


def corners(shape: Shape) -> tuple[Array, Array]:
    """The outline's sharp corners [corner, (y, z)], and which of them are re-entrant."""
    points, turns = [], []
    for ring in map(np.array, shape.rings):
        heading = np.diff(ring, axis=0, append=ring[:1]) @ np.array([1, 1j])
        turns.append(np.angle(heading / np.roll(heading, 1)))
        points.append(ring)
    turn = np.concatenate(turns)
    sharp = np.abs(turn) > 0.4
    return np.concatenate(points)[sharp], turn[sharp] < 0
