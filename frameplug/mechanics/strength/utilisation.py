"""Utilisation under bending, shear and torsion together, by two methods. Newtons and metres."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import lru_cache

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.section import spiral
from frameplug.mechanics.section.bending import by_face, opening
from frameplug.mechanics.strength.interaction import Interaction
from frameplug.mechanics.strength.skew_section import SkewSection
from frameplug.model.arrays import Array
from frameplug.model.named import Forces, Stationwise
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.model.shape import FACES

COTANGENTS = np.linspace(*en1992.COTANGENT_RANGE, 4)
"""The strut angles tried. The best one counts."""
CEILING = 99.0
"""Stands for "no strength at all", as where a face has no bars."""
SKEW_STIRRUP_STRENGTH = 0.8
"""fywd/fyd in the skew-section method."""
CURVE_POINTS, BISECTIONS = 13, 18


@dataclass(frozen=True)
class Web:
    """What carries shear, with one face in tension."""

    width: float
    depth: float
    """The effective one."""
    steel_ratio: float


@dataclass(frozen=True)
class Utilisations(Stationwise):
    en1992: Array
    skew_section: Array
    """NaN for shapes that the method does not cover."""


def _web(section: ConcreteSection) -> Web:
    """With the bottom in tension."""
    levels, core = section.bar_positions[:, 1], np.array(section.shape.core)[:, 1]
    width = section.shape.narrowest(np.linspace(core.min(), core.max(), 11)[2:-2])
    pulled = (levels < (core.min() + core.max()) / 2 - 1e-9) & (levels > core.min())
    if not pulled.any():
        return Web(width, en1992.LEVER_ARM * float(np.ptp(core)), 0.0)
    depth = float(core.max() - np.average(levels[pulled], weights=section.bar_areas[pulled]))
    return Web(width, depth, float(section.bar_areas[pulled].sum()) / (width * depth))


class Strength:
    def __init__(self, section: ConcreteSection, settings: Settings) -> None:
        material = section.material
        self.section, self.gamma_c = section, settings.gamma_c
        self.fcd = settings.alpha_cc * material.fck / settings.gamma_c
        self.fyd = material.fyk / settings.gamma_s
        self.fctk = en1992.lower_tensile_strength(material.fct)
        self.strut = en1992.strut_strength(material.fck, self.fcd)
        self.tube = spiral.tube(section)
        self.leg = self.fyd * section.stirrups.area_per_length if section.stirrups else 0.0
        self.interaction = Interaction(section, self.fcd, self.fyd)
        turned = [section.turned(face) for face in range(len(FACES))]
        self.webs = [_web(one) for one in turned]
        solid_web = section.shape.kind in ("rectangle", "tee", "ell", "i")
        self.skew = [self._skew(one) for one in turned] if solid_web and section.bars else []

    def _skew(self, section: ConcreteSection) -> SkewSection:
        core = np.array(section.shape.core)
        width, depth = np.ptp(core, axis=0)
        # The method takes the modulus at the design strength.
        modular_ratio = section.material.Es / en1992.secant_modulus(self.fcd)
        depths = (core[:, 1].max() - section.bar_positions[:, 1]).clip(0, depth)
        axis = min(spiral.bar_axis(section), width / 3, depth / 3)
        leg = SKEW_STIRRUP_STRENGTH * self.leg
        return SkewSection(
            width, depth, axis, depths, section.bar_areas, leg, self.fcd, self.fyd, modular_ratio
        )

    def eurocode(self, forces: Forces, bending: Array) -> Array:
        """EN 1992-1-1, 6.3: the worst of struts (6.29), stirrups, and bars (6.28), at the best θ.

        `bending` is the utilisation without T and V.
        """
        torque, shears, tube = np.abs(forces.T), np.abs(forces.shears), self.tube
        pulled_faces = (forces.moments < 0) + [[FACES.index("bottom")], [FACES.index("right")]]
        web, depth, ratio = np.array([astuple(web) for web in self.webs]).T[:, pulled_faces]
        flow, lever_arm = en1992.shear_flow(torque, tube.area), en1992.LEVER_ARM * depth
        # Below (6.31), the concrete needs no help from stirrups.
        stress = en1992.plain_shear_stress(
            self.section.material.fck,
            self.gamma_c,
            self.fcd,
            depth,
            ratio,
            -forces.N / self.section.shape.area,
        )
        plain = torque / en1992.cracking_torque(tube.area, tube.wall, self.fctk / self.gamma_c)
        plain += (shears / (stress.clip(1e-3) * web * depth)).sum(axis=0)
        best = np.maximum(bending, plain)
        for cotangent in COTANGENTS if self.leg else ():
            struts = torque / en1992.crushing_torque(self.strut, tube.area, tube.wall, cotangent)
            struts += (shears / en1992.crushing_shear(self.strut, web, lever_arm, cotangent)).sum(axis=0)
            stirrups = (flow + (shears / (2 * lever_arm)).max(axis=0)) / (self.leg * cotangent)
            truss = np.maximum(np.maximum(struts, stirrups), bending)
            at = np.nonzero(truss < best)[0]
            pulled = forces.take(at) + Forces.of(N=flow[at] * tube.perimeter * cotangent)
            best[at] = np.minimum(best[at], np.maximum(truss[at], self.interaction.utilisation(pulled)))
        return best

    def skew_section(self, forces: Forces, bending: Array) -> Array:
        """The worst of the four faces and of crushing."""
        if not self.skew:
            return np.full(len(forces), np.nan)
        torque = np.abs(forces.T)
        worst = np.maximum(bending, torque / self.skew[0].crushing_torque())
        tension = forces.N.clip(0) / (self.fyd * self.section.bar_areas.sum())
        for section, moment, strength in zip(
            self.skew, by_face(forces.moments), self.interaction.bending, strict=True
        ):
            used = np.minimum(moment / strength + tension, bending)
            worst = np.maximum(worst, section.utilisation(used, torque, strength))
        return worst

    def utilisations(self, forces: Forces) -> Utilisations:
        bending = self.interaction.utilisation(forces)
        return Utilisations(
            np.minimum(self.eurocode(forces, bending), CEILING),
            np.minimum(self.skew_section(forces, bending), CEILING),
        )

    def curve(self, face: int, check: Callable[[Forces, Array], Array]) -> tuple[Array, Array]:
        """Moments from 0 to the pure-bending strength, and the torques that `check` allows with them."""
        moments = self.interaction.bending[face] * np.sin(np.linspace(0, np.pi / 2, CURVE_POINTS))
        forces = opening(face, moments * (1 - 1e-5))
        bending = self.interaction.utilisation(forces)
        low, high = np.zeros(len(forces)), np.full(len(forces), self.fcd * self.section.shape.area**1.5)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            used = check(forces.changed(T=middle), bending)
            low, high = np.where(used <= 1, middle, low), np.where(used <= 1, high, middle)
        return moments, np.where(np.isnan(used), np.nan, low)


@lru_cache(maxsize=1024)
def section_strength(section: ConcreteSection, settings: Settings) -> Strength:
    return Strength(section, settings)
