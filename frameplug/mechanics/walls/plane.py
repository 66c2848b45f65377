"""Plane stress. A stress is (σ along, σ up, τ)."""

from collections.abc import Callable, Sequence

import numpy as np
import scipy.sparse as sparse

from frameplug.mechanics.sway import Sway
from frameplug.model.arrays import TRANSLATIONS, Array, record, share
from frameplug.model.named import Named, Row
from frameplug.model.section import Material
from frameplug.model.wall import Panel, PlaneMesh


def elasticity(material: Material) -> Array:
    nu = material.poisson
    return material.Ec / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])


class CellValues(Named):
    """Strains or stresses in cells: the three means, then how those along and up change across the cell."""

    along, up, shear, along_rise, up_rise = Row(0), Row(1), Row(2), Row(3), Row(4)


def strain_matrix(mesh: PlaneMesh) -> sparse.csr_array:
    """From points' movements (along, up) to each cell's `CellValues`, by Green's theorem and the
    hourglass."""
    slopes, offsets = mesh.outward / mesh.areas[:, None, None], mesh.corners - mesh.centres[:, None]
    pattern = np.sign(offsets.prod(axis=2)) * (mesh.cells[:, 2:3] != mesh.cells[:, 3:])
    pattern -= pattern.mean(axis=1, keepdims=True)
    hourglass = pattern - np.einsum("cn,cnk,cmk->cm", pattern, offsets, slopes)
    (dx, dz), none = slopes.transpose(2, 0, 1), np.zeros_like(hourglass)
    width, height = mesh.sizes.T[..., None]
    rows = np.array([(dx, none), (none, dz), (dz, dx), (hourglass / width, none), (none, hourglass / height)])
    values = rows.transpose(2, 0, 3, 1)
    columns = np.broadcast_to(2 * mesh.cells[:, None, :, None] + np.arange(2), values.shape)
    return sparse.csr_array(
        (values.ravel(), (np.arange(values.size) // 8, columns.ravel())), (values.size // 8, mesh.points.size)
    )


def cell_moduli(material: Material) -> Array:
    """From strains to stresses, as `CellValues`."""
    moduli = material.Ec * np.eye(len(CellValues.NAMES))
    moduli[:3, :3] = elasticity(material)
    return moduli


WORK_WEIGHTS = np.array([1, 1, 1, 1 / 12, 1 / 12])
"""Of each of the `CellValues` in stress times strain."""


def across(normals: Array) -> tuple[Array, Array]:
    """Rows that turn a stress into σ and τ on planes with these normals."""
    c, s = normals.T
    return np.c_[c * c, s * s, 2 * c * s], np.c_[-c * s, c * s, c * c - s * s]


def principal(stresses: Array) -> tuple[Array, Array]:
    """The greatest tension, and the normal of its plane."""
    x, z, shear = stresses.T
    angle = np.arctan2(2 * shear, x - z) / 2
    return (x + z) / 2 + np.hypot((x - z) / 2, shear), np.c_[np.cos(angle), np.sin(angle)]


@record
class Field:
    """Values [item, component] under a steady load and, in a seismic case, for each mode.

    A seismic case swings both ways about the steady state, and stiffness is the secant of that swing.
    """

    steady: Array
    modal: Array | None = None
    sway: Sway | None = None

    @classmethod
    def of(cls, panel: Panel, displacements: Array, sway: Sway | None) -> "Field":
        """A wall's points' movements in its plane, from the structure's."""

        def in_plane(moves: Array) -> Array:
            return moves[..., panel.nodes, TRANSLATIONS] @ panel.axes[:2].T

        return cls(in_plane(displacements), in_plane(sway.shapes) if sway else None, sway)

    @classmethod
    def joined(cls, fields: Sequence["Field"]) -> "Field":
        modal = [field.modal for field in fields if field.modal is not None]
        return cls(
            np.concatenate([field.steady for field in fields]),
            np.concatenate(modal, axis=1) if modal else None,
            fields[0].sway,
        )

    def map(self, linear: Callable[[Array], Array]) -> "Field":
        """`linear` works on values [..., item, component]."""
        return Field(linear(self.steady), None if self.modal is None else linear(self.modal), self.sway)

    def through(self, matrix: sparse.csr_array, components: int) -> "Field":
        """Times a matrix that acts on all items and components in one row."""
        return self.map(
            lambda values: (matrix @ values.reshape(-1, matrix.shape[1]).T).T.reshape(
                *values.shape[:-2], -1, components
            )
        )

    @property
    def means(self) -> "Field":
        """The first three of `CellValues`."""
        return self.map(lambda values: values[..., :3])

    def product(self, other: "Field") -> Array:
        """Of the values that the stiffness has to carry: the swings if there are any."""
        if self.sway is None or self.modal is None or other.modal is None:
            return self.steady * other.steady
        return self.sway.product(self.modal, other.modal)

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
