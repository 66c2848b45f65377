"""Exact integrals over the part of a section that lies on one side of a line."""

import numpy as np

from frameplug.model.arrays import Array
from frameplug.model.named import Named, Plane, Row
from frameplug.model.shape import Shape

SHARP_TURN = 0.4
"""Radians. A smaller turn of the outline is part of a curve, and not a corner."""


class Moments(Named):
    """Of parts of a section, about its gross centroid: ∫ of 1, −z, −y, z², y² and y·z over their area.

    Times a modulus they are the terms of the parts' stiffness against a `Plane`.
    """

    A, Sy, Sz, Iy, Iz, Iyz = Row(0), Row(1), Row(2), Row(3), Row(4), Row(5)
    first, second = Row(slice(1, 3)), Row(slice(3, 5))

    @classmethod
    def of_points(cls, points: Array, areas: Array) -> "Moments":
        y, z = points.T
        return cls(areas * np.array([np.ones_like(y), -z, -y, z * z, y * y, y * z]))

    @property
    def matrix(self) -> tuple[tuple[Array, ...], ...]:
        return (self.A, self.Sy, self.Sz), (self.Sy, self.Iy, self.Iyz), (self.Sz, self.Iyz, self.Iz)

    @property
    def diagonal(self) -> Array:
        """A, Iy and Iz."""
        return np.array([self.A, self.Iy, self.Iz])

    @property
    def centroid(self) -> Array:
        """[(y, z), part]"""
        return -np.array([self.Sz, self.Sy]) / self.A

    @property
    def own_inertia(self) -> Array:
        """Iy and Iz about each part's own centroid."""
        return self.second - self.first**2 / self.A

    def summed(self) -> "Moments":
        return Moments(self.array.sum(axis=-1, keepdims=True))


def fibre_rows(points: Array) -> Array:
    """[point, 3]: times a `Plane`, the strain at each (y, z)."""
    y, z = points.T
    return np.c_[np.ones(len(points)), -z, -y]


def compressed_moments(shape: Shape, planes: Plane) -> Moments:
    """Of the concrete in which each plane's strain is negative."""
    (ya, za), (yb, zb) = shape.edges.transpose(1, 2, 0)[..., None]
    strain, ky, kz = planes.array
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

    def summed(values: Array) -> Array:
        return np.einsum("es,es->s", area, values)

    return Moments.of(
        A=area.sum(axis=0),
        Sy=summed(z) / -3,
        Sz=summed(y) / -3,
        Iy=summed(z * z + z0 * z0 + z1 * z1 + z2 * z2) / 12,
        Iz=summed(y * y + y0 * y0 + y1 * y1 + y2 * y2) / 12,
        Iyz=summed(y * z + y0 * z0 + y1 * z1 + y2 * z2) / 12,
    )


def gross_moments(shape: Shape) -> Moments:
    """Of all the concrete."""
    return compressed_moments(shape, Plane.of(axial=-1.0))


def moments_above(shape: Shape, levels: Array) -> Moments:
    """Of the concrete above each z of `levels`."""
    return compressed_moments(shape, Plane.of(axial=levels, curvature_y=1.0))


def corners(shape: Shape) -> tuple[Array, Array]:
    """The outline's sharp corners [corner, (y, z)], and which of them are re-entrant."""
    points, turns = [], []
    for ring in map(np.array, shape.rings):
        heading = np.diff(ring, axis=0, append=ring[:1]) @ np.array([1, 1j])
        turns.append(np.angle(heading / np.roll(heading, 1)))
        points.append(ring)
    turn = np.concatenate(turns)
    sharp = np.abs(turn) > SHARP_TURN
    return np.concatenate(points)[sharp], turn[sharp] < 0
