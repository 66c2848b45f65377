"""What carries shear. Newtons and metres."""

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.section.cyclic import truss_modulus
from frameplug.model.arrays import Array, record
from frameplug.model.named import Forces, Stationwise
from frameplug.model.section import ConcreteSection
from frameplug.model.shape import FACES

WEB_LEVELS = np.linspace(0.2, 0.8, 7)
"""The shares of the core's depth at which its least width is sought."""


NO_MOMENT = 1e-6
"""Of fct·A^1.5: the round-off at a hinge."""
HOOP = np.pi / 4
"""A circular hoop carries this share of the shear that straight legs would (Ang, Priestley and Paulay,
1989)."""


@record
class Webs(Stationwise):
    """[(for Vz, for Vy), station]"""

    width: Array
    depth: Array
    """The effective one."""
    steel_ratio: Array

    @property
    def lever_arm(self) -> Array:
        return en1992.LEVER_ARM * self.depth


def _web(section: ConcreteSection) -> tuple[float, float, float]:
    """bw, d and ρl, with the bottom in tension."""
    levels, core = section.bar_positions[:, 1], np.array(section.shape.core)[:, 1]
    width = section.shape.narrowest(core.min() + np.ptp(core) * WEB_LEVELS)
    pulled = (levels < (core.min() + core.max()) / 2 - 1e-9) & (levels > core.min())
    if not pulled.any():
        return width, en1992.LEVER_ARM * float(np.ptp(core)), 0.0
    depth = float(core.max() - np.average(levels[pulled], weights=section.bar_areas[pulled]))
    return width, depth, float(section.bar_areas[pulled].sum()) / (width * depth)


class Shear:
    def __init__(self, section: ConcreteSection) -> None:
        self.section = section
        self._by_face = np.array([_web(section.turned(face)) for face in range(len(FACES))]).T
        stirrups = section.stirrups
        self.legs = np.array([[stirrups.legs], [stirrups.cross_legs]]) if stirrups else np.full((2, 1), 2)

    def webs(self, forces: Forces) -> Webs:
        """By the faces that the moments pull. With no moment, the one with more bars."""
        by_face = self._by_face.reshape(-1, 2, 2, 1)
        _, _, ratios = by_face
        section = self.section
        none = np.abs(forces.moments) < NO_MOMENT * section.material.fct * section.shape.area**1.5
        negative = np.where(none, ratios[:, 1] > ratios[:, 0], forces.moments < 0)
        return Webs(*np.where(negative, by_face[:, :, 1], by_face[:, :, 0]))

    def plain_strength(self, forces: Forces, webs: Webs, gamma_c: float, fcd: float) -> Array:
        """VRd,c: with no help from stirrups."""
        compression = -forces.N / self.section.shape.area
        stress = en1992.plain_shear_stress(
            self.section.material.fck, gamma_c, fcd, webs.depth, webs.steel_ratio, compression
        )
        return stress.clip(1e-3) * webs.width * webs.depth

    def truss_flexibility(self, axial: Array, shears: Array) -> tuple[Array, Array]:
        """[(for Vz, for Vy), station]: V/VRd,c with no safety factor, and 1/Kv of the truss that carries
        the rest.

        Both faces count alike, since the cycle reverses. With no stirrups given, there is no truss.
        """
        section, material = self.section, self.section.material
        webs = Webs(*self._by_face.reshape(-1, 2, 2).mean(axis=2, keepdims=True))
        over = np.abs(shears) / self.plain_strength(Forces.of(N=axial), webs, 1.0, material.fck)
        if not section.stirrups:
            return over, np.zeros_like(over)
        legs = self.legs * (HOOP if section.shape.kind == "circle" else 1)
        modulus = truss_modulus(
            legs * section.stirrups.area_per_length / webs.width, material.Es, material.Ec
        )
        return over, np.ones_like(over) / (modulus * webs.width * webs.depth)

    def flow(self, shears: Array, webs: Webs) -> Array:
        """Per length of the most loaded leg, with struts at 45°."""
        return (shears / (self.legs * webs.lever_arm)).max(axis=0)

    def excess_flow(self, forces: Forces) -> Array:
        """The same of the shear beyond what the concrete carries, with no safety factor."""
        webs = self.webs(forces)
        return self.flow(
            (np.abs(forces.shears) - self.plain_strength(forces, webs, 1.0, self.section.material.fck)).clip(
                0
            ),
            webs,
        )
