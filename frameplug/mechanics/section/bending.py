"""A section under N, My and Mz: uncracked (State I) and with no concrete in tension (State II).

Forces act at the gross centroid. Newtons and metres.
"""

from dataclasses import replace

import numpy as np
import shapely

from frameplug.codes import en1992
from frameplug.mechanics.linear import solve3
from frameplug.mechanics.section.polygon import Moments, compressed_moments, fibre_rows, gross_moments
from frameplug.model.arrays import Array, record, share
from frameplug.model.named import Forces, Plane, Stationwise
from frameplug.model.section import ConcreteSection

RESIDUAL_TENSION = 1e-7
"""The share of its modulus that cracked concrete keeps, so that a face with no bars has an answer."""
MINOR_MOMENT = 0.02
"""A smoothing. κ/M has no limit where M vanishes beside N or the other moment. Where M does less than
about this share of their work, the flexibility hands over to that of the working parts about their
own centroid, which is that limit when they balance."""
SOFTEST_SECANT = 4.0
"""κ/M is at most this many times the working parts' own flexibility, for the same reason."""
MANY = 200
"""Stations for which a short cut is worth looking for."""
PRECISION, FULL_STEPS, MOST_STEPS = 1e-7, 40, 200
"""Of Newton's method for State II. After the full steps come half ones, which break its rare cycles."""


@record
class StateTwo(Stationwise):
    planes: Plane
    flexibility: Array
    """[(κy/My, κz/Mz), station]"""
    compressed_area: Array
    axial_stiffness: Array
    """EA of the bars and the compressed concrete."""


@record
class Stresses(Stationwise):
    steel: Array
    """The greatest tension."""
    concrete: Array
    """The greatest compression, as a positive number."""


class Bending:
    """An unsymmetric section is taken as held sideways, as by a slab: My alone gives no κz."""

    def __init__(self, section: ConcreteSection) -> None:
        self.shape, self.material, self.symmetric = section.shape, section.material, section.symmetric
        self.bars = fibre_rows(section.bar_positions)
        self.outline = fibre_rows(shapely.get_coordinates(self.shape.polygon.convex_hull)[:-1])
        self.gross = gross_moments(self.shape)
        self._bars = Moments.of_points(section.bar_positions, section.bar_areas)
        self.steel = self._bars.summed() * self.material.Es
        self.transformed = self.steel + (self.gross - self._bars.summed()) * self.material.Ec
        """The stiffness in State I."""
        matrix: Array = np.array(self.transformed.matrix)[..., 0]
        self._compliance = np.linalg.inv(matrix)
        self._compliance[:, :2] = 0
        self._compliance[:2, :2] = np.linalg.inv(matrix[:2, :2])
        self._outline_stress = self.material.Ec * self.outline @ self._compliance
        """[corner, (per N, per My, per Mz)] in State I."""

    def take(self, at: Array) -> "Bending":
        """At some of its stations. Only tendons make one differ from another."""
        return self

    def state_one(self, forces: Forces) -> Plane:
        return Plane(self._compliance @ forces.normal)

    def fibre_stresses(self, forces: Forces) -> tuple[Array, Array]:
        """[corner, station] in State I: from N, and from the moments."""
        per_axial, per_moment = np.split(self._outline_stress, [1], axis=1)
        return per_axial * forces.N, per_moment @ forces.moments

    def tensile_strength(self, forces: Forces) -> Array | float:
        """fct; or that of EN 1992-1-1, 3.1.8, as far as bending about each axis stresses the section."""
        if not self.material.flexural:
            return self.material.fct
        sizes = np.array([[self.shape.depth], [self.shape.width]])
        bending = np.abs(forces.moments) * sizes / (2 * self.gross.second)
        gains = en1992.flexural_gain(sizes.ravel()) - 1
        return self.material.fct * (
            1 + share(gains @ bending, bending.sum(axis=0) + forces.N.clip(0) / self.gross.A)
        )

    def over_cracking(self, forces: Forces) -> Array:
        """M/Mcr at the given N; or N/Ncr at the given M, where tension stresses the fibre more."""
        axial, bending = self.fibre_stresses(forces)
        reserve = np.maximum(
            self.tensile_strength(forces) - np.minimum(axial, bending), 1e-6 * self.material.fct
        )
        return (np.maximum(axial, bending) / reserve).max(axis=0).clip(0)

    def cracking_moment(self, face: int, axial: float = 0.0) -> float:
        """The size of the moment that brings `FACES[face]` to fct (EN 1992-1-1, 7.4.3)."""
        per_moment = (self._outline_stress @ opening(face, 1.0).normal)[:, 0]
        reserve = (
            self.tensile_strength(opening(face, 1.0))
            - (self._outline_stress @ Forces.of(N=axial).normal)[:, 0]
        )
        pulled = per_moment > 1e-9 * per_moment.max()
        return max(float((reserve[pulled] / per_moment[pulled]).min()), 0.0)

    def state_two(self, forces: Forces, start: Plane | None = None) -> StateTwo:
        """`start` may hold earlier planes, or zeros, to begin from."""
        if (
            len(forces) > MANY
            and self.take(np.zeros(0, int)) is self
            and _bent_alone(forces, self.shape.depth)
        ):
            unit = self.state_two(Forces.of(My=np.array([1.0, -1.0]))).take((forces.My < 0).astype(int))
            return replace(unit, planes=unit.planes * np.abs(forces.My))
        if self.symmetric:
            planes, working, area = self._equilibrium(forces, start)
        else:
            level, working, _ = self._equilibrium(forces.changed(Mz=0.0), start, sideways=False)
            restraint = working.Sz * level.axial + working.Iyz * level.curvature_y
            planes, working, area = self._equilibrium(forces.changed(Mz=forces.Mz + restraint), level)
        return StateTwo(planes, self.secant(forces, planes, 1 / working.own_inertia), area, working.A)

    def secant(self, forces: Forces, planes: Plane, own: Array) -> Array:
        """κ/M, with `own` in its place where M is minor."""
        work = forces.normal**2 / self.gross.diagonal
        by_moment = forces.moments**2 / self.gross.second
        weight = share(by_moment, by_moment + MINOR_MOMENT * (work.sum(axis=0) - by_moment))
        weight = weight**2 * (3 - 2 * weight)
        secant = share(planes.curvatures * forces.moments, forces.moments**2)
        return (
            weight * secant.clip(1 / self.transformed.own_inertia, SOFTEST_SECANT * own) + (1 - weight) * own
        )

    def working(self, planes: Plane) -> tuple[Moments, Array]:
        """The stiffness of the bars and the compressed concrete, and that concrete's area."""
        concrete = compressed_moments(self.shape, planes)
        displaced = Moments(self._bars.array @ (self.bars @ planes.array < 0))
        always = self.steel + self.gross * (RESIDUAL_TENSION * self.material.Ec)
        return (concrete - displaced) * self.material.Ec + always, concrete.A

    def _equilibrium(
        self, forces: Forces, start: Plane | None, sideways: bool = True
    ) -> tuple[Plane, Moments, Array]:
        """Newton's method. Stress is zero on the neutral axis, so the secant is the tangent."""
        planes = self.state_one(forces)
        if start is not None:
            planes = Plane(np.where(start.array.any(axis=0), start.array, planes.array))
        working, area = Moments.zeros(len(forces)), np.empty(len(forces))
        scale = np.sqrt(self.gross.diagonal[:, 0])
        moving = np.arange(len(forces))
        for step in range(MOST_STEPS):
            before = planes.take(moving)
            stiffness, area[moving] = self.take(moving).working(before)
            working.array[:, moving] = stiffness.array
            stiffness = stiffness if sideways else stiffness.changed(Sz=0.0, Iyz=0.0)
            after = solve3(stiffness.matrix, forces.normal.take(moving, axis=1))
            planes.array[:, moving] = after if step < FULL_STEPS else (before.array + after) / 2
            moving = moving[scale @ np.abs(after - before.array) > PRECISION * (scale @ np.abs(after))]
            if not len(moving):
                break
        return planes, working, area

    def bar_tension(self, planes: Plane) -> Array:
        """In all the pulled bars together."""
        return self.material.Es * self._bars.A @ (self.bars @ planes.array).clip(0)

    def stresses(self, planes: Plane) -> Stresses:
        return Stresses(
            self.material.Es * (self.bars @ planes.array).max(axis=0, initial=0.0),
            -self.material.Ec * (self.outline @ planes.array).min(axis=0, initial=0.0),
        )


def _bent_alone(forces: Forces, depth: float) -> bool:
    """Whether there is only My, to which the strains are then proportional."""
    return bool((np.abs(forces.N) * depth + np.abs(forces.Mz) < PRECISION * np.abs(forces.My)).all())


def opening(face: int, moment: Array | float) -> Forces:
    """The moment of this size that pulls `FACES[face]`."""
    return Forces.of(**{("My", "Mz")[face // 2]: (-1) ** face * moment})


def by_face(about_y_and_z: Array) -> Array:
    """[face, station]: moments or curvatures, positive where they pull that face."""
    about_y, about_z = about_y_and_z
    return np.array([about_y, -about_y, about_z, -about_z])
