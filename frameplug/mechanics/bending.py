"""A section under N, My and Mz: uncracked (State I) and with no concrete in tension (State II).

Forces are [station, (N, My, Mz)] at the gross centroid, tension and sagging positive. A plane is
(ε, κy, κz), with strain ε − κy·z − κz·y. Newtons and metres.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from frameplug.mechanics.linear import share, solve3
from frameplug.mechanics.polygon import compressed_moments, gross_moments
from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection

RESIDUAL_TENSION = 1e-7
"""The share of its modulus that cracked concrete keeps, so that a face with no bars has an answer."""


@dataclass(frozen=True)
class Cracked:
    """State II at each station."""

    planes: Array
    flexibility: Array
    """[station, (κy/My, κz/Mz)]"""
    compressed_area: Array


def _strain_rows(points: Array) -> Array:
    return np.c_[np.ones(len(points)), -points[:, 1], -points[:, 0]]


def _own_stiffness(matrices: Array) -> Array:
    """EIy and EIz about the centroid of the parts that work."""
    return matrices[:, [1, 2], [1, 2]] - matrices[:, 0, 1:] ** 2 / matrices[:, 0, :1]


class Bending:
    """An unsymmetric section is taken as held sideways, as by a slab: My alone gives no κz."""

    def __init__(self, section: ConcreteSection) -> None:
        self.shape, self.material = section.shape, section.material
        self.bars = _strain_rows(section.bar_positions)
        self.extremes = _strain_rows(shapely.get_coordinates(self.shape.polygon.convex_hull)[:-1])
        self.gross = gross_moments(self.shape)
        self._bar_moments = np.einsum("b,bi,bj->bij", section.bar_areas, self.bars, self.bars)
        self._steel = self.material.Es * self._bar_moments.sum(axis=0)
        self.transformed = self._steel + self.material.Ec * (self.gross - self._bar_moments.sum(axis=0))
        self.uncracked = _own_stiffness(self.transformed[None])[0]
        """EIy and EIz in State I."""
        self.symmetric = section.symmetric
        self._compliance = np.linalg.inv(self.transformed)
        self._compliance[:, :2] = 0
        self._compliance[:2, :2] = np.linalg.inv(self.transformed[:2, :2])

    def uncracked_planes(self, forces: Array) -> Array:
        return forces @ self._compliance.T

    def overload(self, forces: Array) -> Array:
        """M/Mcr at the given N; or N/Ncr at the given M, where tension stresses the fibre more."""
        stress = self.material.Ec * self.extremes @ self._compliance
        axial, bending = stress[:, :1] * forces[:, 0], stress[:, 1:] @ forces[:, 1:].T
        reserve = np.maximum(self.material.fct - np.minimum(axial, bending), 1e-6 * self.material.fct)
        return (np.maximum(axial, bending) / reserve).max(axis=0).clip(0)

    def cracking_moment(self, face: int, axial: float | Array = 0.0) -> Array:
        """The size of the moment that brings `FACES[face]` to fct (EN 1992-1-1, 7.4.3)."""
        stress = self.material.Ec * self.extremes @ self._compliance
        per_moment = stress[:, 1 + face // 2] * (-1) ** face
        pulled = per_moment > 1e-9 * per_moment.max()
        reserve = self.material.fct - np.multiply.outer(axial, stress[pulled, 0])
        return (reserve / per_moment[pulled]).min(axis=-1).clip(0)

    def cracked(self, forces: Array, start: Array | None = None) -> Cracked:
        """State II. `start` may hold earlier planes, or zeros, to begin from."""
        if not self.symmetric:
            level, matrices, _ = self._equilibrium(forces * (1, 1, 0), start, sideways=False)
            held = np.einsum("sj,sj->s", matrices[:, 2], level)
            planes, matrices, area = self._equilibrium(forces + np.outer(held, (0, 0, 1)), level)
        else:
            planes, matrices, area = self._equilibrium(forces, start)
        # κ/M has no limit where M vanishes beside N or the other moment. There it hands over
        # smoothly to the flexibility of the working parts, which is that limit when they balance.
        own = 1 / _own_stiffness(matrices)
        size = forces**2 / np.diag(self.gross)
        weight = share(size[:, 1:], size[:, 1:] + 0.02 * (size.sum(axis=1)[:, None] - size[:, 1:]))
        weight = weight**2 * (3 - 2 * weight)
        secant = share(planes[:, 1:] * forces[:, 1:], forces[:, 1:] ** 2).clip(1 / self.uncracked, 4 * own)
        return Cracked(planes, weight * secant + (1 - weight) * own, area)

    def _matrices(self, planes: Array) -> tuple[Array, Array]:
        concrete = compressed_moments(self.shape, planes)
        displaced = np.tensordot(planes @ self.bars.T < 0, self._bar_moments, axes=1)
        whole = RESIDUAL_TENSION * self.material.Ec * self.gross
        return self.material.Ec * (concrete - displaced) + (self._steel + whole), concrete[:, 0, 0]

    def _equilibrium(
        self, forces: Array, start: Array | None, sideways: bool = True
    ) -> tuple[Array, Array, Array]:
        """Newton's method. Stress is zero on the neutral axis, so the secant is the tangent."""
        planes = self.uncracked_planes(forces)
        if start is not None:
            planes = np.where(start.any(axis=1)[:, None], start, planes)
        matrices, area = np.empty((len(forces), 3, 3)), np.empty(len(forces))
        scale = np.sqrt(np.diag(self.gross))
        moving = np.arange(len(forces))
        for step in range(200):
            before = planes[moving]
            matrix, area[moving] = self._matrices(before)
            matrices[moving] = matrix
            if not sideways:
                matrix[:, 2, :2] = matrix[:, :2, 2] = 0
            after = solve3(matrix, forces[moving])
            # Half steps break the rare cycle between two sets of working parts.
            planes[moving] = after if step < 40 else (before + after) / 2
            moving = moving[np.abs(after - before) @ scale > 1e-7 * (np.abs(after) @ scale)]
            if not len(moving):
                break
        return planes, matrices, area

    def stresses(self, planes: Array) -> tuple[Array, Array]:
        """The greatest steel tension and the greatest concrete compression, both positive."""
        steel = self.material.Es * (self.bars @ planes.T).max(axis=0, initial=0.0)
        return steel, -self.material.Ec * (self.extremes @ planes.T).min(axis=0, initial=0.0)
