"""Utilisation under bending, shear and torsion together, by two methods. Newtons and metres."""

from functools import lru_cache

import numpy as np

from frameplug.mechanics import spiral
from frameplug.mechanics.dowels import MM, MPA
from frameplug.mechanics.skew_section import SkewSection
from frameplug.mechanics.ultimate import Interaction
from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings

COTANGENTS = (1.0, 1.5, 2.0, 2.5)
"""The strut angles tried, within the limits of EN 1992-1-1 (6.7N). The best one counts."""
CEILING = 99.0
"""Stands for "no strength at all", as where a face has no bars."""


def strut_strength(fck: float, fcd: float) -> float:
    """ν·fcd, with ν of EN 1992-1-1 (6.6N)."""
    return 0.6 * (1 - fck / (250 * MPA)) * fcd


def crushing_torque(strut: float, area: float, wall: float, cotangent: float) -> float:
    """TRd,max = 2·ν·fcd·Ak·tef·sin θ·cos θ (EN 1992-1-1, 6.30)."""
    return 2 * strut * area * wall * cotangent / (1 + cotangent**2)


class Strength:
    def __init__(self, section: ConcreteSection, settings: Settings) -> None:
        material = section.material
        self.section, self.gamma_c = section, settings.gamma_c
        self.fcd = settings.alpha_cc * material.fck / settings.gamma_c
        self.fyd = material.fyk / settings.gamma_s
        self.fctk = 0.7 * material.fct
        self.strut = strut_strength(material.fck, self.fcd)
        self.tube = spiral.tube(section)
        self.leg = self.fyd * section.stirrups.area_per_length if section.stirrups else 0.0
        self.interaction = Interaction(section, self.fcd, self.fyd)
        self.webs = [self._web(section.turned(face)) for face in range(4)]
        solid_web = section.shape.kind in ("rectangle", "tee", "ell", "i")
        self.skew = (
            [self._skew(section.turned(face)) for face in range(4)] if solid_web and section.bars else []
        )

    def _web(self, section: ConcreteSection) -> tuple[float, float, float]:
        """bw, d and ρl with this face in tension."""
        shape, levels = section.shape, section.bar_positions[:, 1]
        core = np.array(shape.core)[:, 1]
        middle = np.linspace(core.min(), core.max(), 11)[2:-2]
        web = min(float(np.diff(shape.chords(level)).sum()) for level in middle)
        pulled = (levels < (core.min() + core.max()) / 2 - 1e-9) & (levels > core.min())
        if not pulled.any():
            return web, 0.9 * float(np.ptp(core)), 0.0
        depth = float(core.max() - np.average(levels[pulled], weights=section.bar_areas[pulled]))
        return web, depth, min(float(section.bar_areas[pulled].sum()) / (web * depth), 0.02)

    def _skew(self, section: ConcreteSection) -> SkewSection:
        core = np.array(section.shape.core)
        width, depth = np.ptp(core, axis=0)
        # The method's own modulus and stirrup strength: Ecd = 22·(fcd/10)^0.3 GPa, fywd = 0.8·fyd.
        modular_ratio = section.material.Es / (22e3 * MPA * (self.fcd / (10 * MPA)) ** 0.3)
        depths = (core[:, 1].max() - section.bar_positions[:, 1]).clip(0, depth)
        axis = min(spiral.bar_axis(section), width / 3, depth / 3)
        return SkewSection(
            width, depth, axis, depths, section.bar_areas, 0.8 * self.leg, self.fcd, self.fyd, modular_ratio
        )

    def _plain_shear(self, web: Array, depth: Array, ratio: Array, axial: Array) -> Array:
        """VRd,c of EN 1992-1-1 (6.2)."""
        fck, size = self.section.material.fck / MPA, np.minimum(1 + np.sqrt(200 * MM / depth), 2)
        stress = np.maximum(
            0.18 / self.gamma_c * size * (100 * ratio * fck) ** (1 / 3), 0.035 * size**1.5 * fck**0.5
        )
        squeeze = np.minimum(-axial / self.section.shape.area, 0.2 * self.fcd)
        return np.maximum(stress * MPA + 0.15 * squeeze, 1e-3) * web * depth

    def eurocode(self, forces: Array, bending: Array) -> Array:
        """EN 1992-1-1, 6.3: the worst of struts (6.29), stirrups, and bars (6.28), at the best θ.

        `forces` is [station, (N, T, My, Mz, Vz, Vy)]; `bending` is its utilisation without T and V.
        """
        axial, torque, shears = forces[:, 0], np.abs(forces[:, 1]), np.abs(forces[:, 4:])
        web, depth, ratio = np.array(self.webs)[(forces[:, 2:4] < 0) + np.array([0, 2])].transpose(2, 0, 1)
        flow = torque / (2 * self.tube.area)
        # Below (6.31), the concrete needs no help from stirrups.
        plain = flow / (self.tube.wall * self.fctk / self.gamma_c)
        plain += (shears / self._plain_shear(web, depth, ratio, axial[:, None])).sum(axis=1)
        best = np.maximum(bending, plain)
        for cotangent in COTANGENTS if self.leg else ():
            struts = torque / crushing_torque(self.strut, self.tube.area, self.tube.wall, cotangent)
            struts += (
                (shears / (web * 0.9 * depth)).sum(axis=1) * (1 + cotangent**2) / (self.strut * cotangent)
            )
            stirrups = (flow + (shears / (2 * 0.9 * depth)).max(axis=1)) / (self.leg * cotangent)
            truss = np.maximum(np.maximum(struts, stirrups), bending)
            at = np.nonzero(truss < best)[0]
            pulled = forces[at][:, [0, 2, 3]] + np.outer(flow[at], (self.tube.perimeter * cotangent, 0, 0))
            best[at] = np.minimum(best[at], np.maximum(truss[at], self.interaction.utilisation(pulled)))
        return best

    def skew_section(self, forces: Array, bending: Array) -> Array:
        """The worst of the four faces and of crushing; NaN for shapes that the method does not cover."""
        if not self.skew:
            return np.full(len(forces), np.nan)
        torque = np.abs(forces[:, 1])
        worst = np.maximum(bending, torque / self.skew[0].crushing_torque())
        tension = forces[:, 0].clip(0) / (self.fyd * self.section.bar_areas.sum())
        for face, (section, strength) in enumerate(zip(self.skew, self.interaction.bending, strict=True)):
            used = np.minimum((-1) ** face * forces[:, 2 + face // 2] / strength + tension, bending)
            worst = np.maximum(worst, section.utilisation(used, torque, strength))
        return worst

    def utilisations(self, forces: Array) -> Array:
        """[station, (EN 1992-1-1, skew section)]"""
        bending = self.interaction.utilisation(forces[:, [0, 2, 3]])
        return np.minimum(np.c_[self.eurocode(forces, bending), self.skew_section(forces, bending)], CEILING)

    def curves(self, face: int) -> tuple[Array, Array]:
        """Moments from 0 to the pure-bending strength, and the torques [moment, method] that go with them."""
        moments = self.interaction.bending[face] * np.sin(np.linspace(0, np.pi / 2, 13))
        forces = np.zeros((2 * len(moments), 6))
        forces[:, 2 + face // 2] = (-1) ** face * moments.repeat(2) * (1 - 1e-5)
        low, high = np.zeros(len(forces)), np.full(len(forces), self.fcd * self.section.shape.area**1.5)
        for _ in range(18):
            forces[:, 1] = (low + high) / 2
            used = self.utilisations(forces)[np.arange(len(forces)), np.arange(len(forces)) % 2]
            low, high = np.where(used <= 1, forces[:, 1], low), np.where(used <= 1, high, forces[:, 1])
        return moments, np.where(np.isnan(used), np.nan, low).reshape(-1, 2)


@lru_cache(maxsize=1024)
def section_strength(section: ConcreteSection, settings: Settings) -> Strength:
    return Strength(section, settings)
