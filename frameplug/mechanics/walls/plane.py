"""Plane stress. A stress is (σ along, σ up, τ)."""

from dataclasses import dataclass

import numpy as np

from frameplug.mechanics.sway import Sway
from frameplug.model.arrays import Array, share
from frameplug.model.section import Material
from frameplug.model.wall import PlaneMesh


def elasticity(material: Material) -> Array:
    nu = material.poisson
    return material.Ec / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])


def mean_strains(mesh: PlaneMesh, moves: Array) -> Array:
    """[..., cell, 3] for displacements [..., point, 2], by Green's theorem round each cell."""
    slopes = (
        np.einsum("...cni,cnj->...cij", moves[..., mesh.cells, :], mesh.outward) / mesh.areas[:, None, None]
    )
    return np.stack([slopes[..., 0, 0], slopes[..., 1, 1], slopes[..., 0, 1] + slopes[..., 1, 0]], axis=-1)


def across(normals: Array) -> tuple[Array, Array]:
    """Rows that turn a stress into σ and τ on planes with these normals."""
    c, s = normals.T
    return np.c_[c * c, s * s, 2 * c * s], np.c_[-c * s, c * s, c * c - s * s]


def principal(stresses: Array) -> tuple[Array, Array]:
    """The greatest tension, and the normal of its plane."""
    x, z, shear = stresses.T
    angle = np.arctan2(2 * shear, x - z) / 2
    return (x + z) / 2 + np.hypot((x - z) / 2, shear), np.c_[np.cos(angle), np.sin(angle)]


@dataclass(frozen=True)
class Field:
    """Values [item, component] under a steady load and, in a seismic case, for each mode.

    A seismic case swings both ways about the steady state, and stiffness is the secant of that swing.
    """

    steady: Array
    modal: Array | None = None
    sway: Sway | None = None

    def measure(self, rows: Array, items: Array | slice = slice(None)) -> tuple[Array, Array]:
        """The steady value of rows·values, and how far it swings."""
        steady = (self.steady[items] * rows).sum(axis=-1)
        if self.sway is None or self.modal is None:
            return steady, np.zeros_like(steady)
        return steady, self.sway.peak((self.modal[:, items] * rows).sum(axis=-1))

    def square(self, rows: Array, items: Array | slice = slice(None)) -> Array:
        """Of the value that the stiffness has to carry: the swing if there is one."""
        return self.measure(rows, items)[self.sway is not None] ** 2

    def open_share(self, rows: Array, items: Array | slice = slice(None)) -> Array:
        """How much of that is tension: 0 or 1 under a steady load."""
        steady, swing = self.measure(rows, items)
        if self.sway is None:
            return (steady > 0).astype(float)
        return share(steady + swing, 2 * swing).clip(0, 1)

    def work(self, material: Material) -> Array:
        """Twice the work per volume of whole concrete, where the values are stresses."""
        return sum(
            map(self.square, np.linalg.cholesky(np.linalg.inv(elasticity(material))).T),
            np.zeros(len(self.steady)),
        )

    def extremes(self) -> list[Array]:
        """The states between which it swings."""
        if self.sway is None or self.modal is None:
            return [self.steady]
        typical = self.sway.typical(self.modal)
        return [self.steady + typical, self.steady - typical]
