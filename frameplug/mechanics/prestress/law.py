"""The law of a section with tendons. Its forces are those on the section: N − P and M − P·e."""

from dataclasses import replace

import numpy as np

from frameplug.mechanics.prestress.bending import BondedBending, Strands
from frameplug.mechanics.section.dowels import dowels
from frameplug.mechanics.section.law import SectionLaw
from frameplug.mechanics.torsion.crack import Cracks
from frameplug.model.arrays import Array, share
from frameplug.model.named import Flexibility, Forces, Plane
from frameplug.model.shape import TURNS


class PrestressedLaw(SectionLaw):
    """Unlike the `plain` one it is for certain stations, so it must be `take`n with their forces."""

    def __init__(self, plain: SectionLaw, strands: Strands) -> None:
        vars(self).update(vars(plain))
        self.plain, self.strands = plain, strands
        self.bending = BondedBending(plain.bending, strands)

    def take(self, at: Array) -> "PrestressedLaw":
        return PrestressedLaw(self.plain, self.strands.take(at))

    def whole(self, count: int) -> Flexibility:
        return super().whole(count).changed(bending=1 / self.bending.transformed.own_inertia)

    def long_term(self) -> "PrestressedLaw":
        return PrestressedLaw(self.plain.long_term(), self.strands)

    def torque_to_crack(self, forces: Forces) -> Array:
        """Tcr·√(1 + σcp/fct), at which the principal tension is fct (Hsu, 1968)."""
        return self.cracking_torque * np.sqrt(
            1 + (-forces.N).clip(0) / (self.section.shape.area * self.material.fct)
        )

    def cracks(
        self, number: int, depth: Array, steel_stress: Array, torque: Array, evenness: Array | float = 0.0
    ) -> tuple[Cracks, Array]:
        """A bonded tendon is a dowel: one bar of its area, in the middle of the web."""
        cracks, width = super().cracks(number, depth, steel_stress, torque, evenness)
        bonded = self.strands.bonded[:, 0]
        levels, diameters = self.strands.level[bonded], np.sqrt(4 * self.strands.area[bonded] / np.pi)
        across = np.full_like(levels, np.mean(self.section.shape.core, axis=0)[0])
        places = np.einsum("ij,jts->its", TURNS[number], np.array([across, levels]))
        every = dowels(
            self.settings.dowel_law, np.r_[self.section.bar_diameters, diameters[:, 0]], self.material
        )
        return replace(cracks, dowels=every, tendons=np.r_[places, [diameters + 0 * levels]]), width

    def tendon_stress(self, forces: Forces, cracked: Array) -> Array:
        """[tendon, station]: P/Ap, and the rise since the concrete beside it was unstrained."""
        planes = np.where(
            cracked, self.bending.state_two(forces).planes.array, self.bending.state_one(forces).array
        )
        return self.strands.force / self.strands.area + self.strands.rise(Plane(planes))

    def decompression(self, forces: Forces) -> tuple[Array, Array]:
        """Of the whole section: the least compressive stress, and M over the moment that leaves none."""
        axial, bending = self.bending.fibre_stresses(forces)
        ratio = np.where(axial < 0, share(bending, -axial), np.inf)
        return -(axial + bending).max(axis=0), ratio.max(axis=0)
