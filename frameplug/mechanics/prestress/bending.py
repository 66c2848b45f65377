"""A section whose bonded tendons are bars, at a level of their own at each station."""

from dataclasses import replace

import numpy as np

from frameplug.mechanics.linear import solve3
from frameplug.mechanics.section.bending import Bending, Stresses
from frameplug.mechanics.section.polygon import Moments
from frameplug.model.arrays import Array, record
from frameplug.model.named import Forces, Plane


@record
class Strands:
    """The tendons that pass some stations. Their own values are [tendon, 1]."""

    force: Array
    """With its factor."""
    area: Array
    modulus: Array
    bonded: Array
    strength: Array
    level: Array
    """[tendon, station], above the gross centroid."""

    def take(self, at: Array) -> "Strands":
        return replace(self, level=self.level[:, at])

    def rise(self, planes: Plane) -> Array:
        """[tendon, station]: of the stress, as the concrete beside each strains."""
        return self.bonded * self.modulus * (planes.axial - planes.curvature_y * self.level)

    def moments(self, moduli: Array | float) -> Moments:
        """Of the bonded ones' areas, times these."""
        stiffness, z = self.bonded * self.area * moduli + 0 * self.level, self.level
        return Moments.of(
            A=stiffness.sum(axis=0), Sy=-(stiffness * z).sum(axis=0), Iy=(stiffness * z**2).sum(axis=0)
        )


class BondedBending(Bending):
    def __init__(self, plain: Bending, strands: Strands) -> None:
        vars(self).update(vars(plain))
        self.plain, self.strands = plain, strands
        self.steel = plain.steel + strands.moments(strands.modulus)
        self.transformed = plain.transformed + strands.moments(strands.modulus - self.material.Ec)

    def take(self, at: Array) -> "BondedBending":
        return BondedBending(self.plain, self.strands.take(at))

    def state_one(self, forces: Forces) -> Plane:
        matrix = self.transformed.matrix
        level = solve3(self.transformed.changed(Sz=0.0, Iyz=0.0).matrix, forces.changed(Mz=0.0).normal)
        return Plane(level + solve3(matrix, Forces.of(Mz=forces.Mz).normal))

    def fibre_stresses(self, forces: Forces) -> tuple[Array, Array]:
        axial, bending = (
            self.material.Ec * self.outline @ self.state_one(part).array
            for part in (Forces.of(N=forces.N), forces.changed(N=0.0))
        )
        return axial, bending

    def working(self, planes: Plane) -> tuple[Moments, Array]:
        stiffness, area = super().working(planes)
        return stiffness - self.strands.moments(self.material.Ec * (self.strands.rise(planes) < 0)), area

    def stresses(self, planes: Plane) -> Stresses:
        """A tendon's rise counts as a bar's stress, and so sets the crack width (EN 1992-1-1, 7.3.4(2))."""
        found = super().stresses(planes)
        return replace(found, steel=np.maximum(found.steel, self.strands.rise(planes).max(axis=0)))
