"""Utilisation under bending, shear and torsion together, by two methods. Newtons and metres."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.prestress.bending import Strands
from frameplug.mechanics.prestress.strength import PrestressedInteraction
from frameplug.mechanics.roots import bisected
from frameplug.mechanics.section import spiral
from frameplug.mechanics.section.bending import by_face, opening
from frameplug.mechanics.section.webs import Shear
from frameplug.mechanics.strength.interaction import Interaction
from frameplug.mechanics.strength.skew_section import SkewSection
from frameplug.model.arrays import Array, record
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
NO_TORQUE = 1e-3
"""Of the cracking torque. A box with no stirrups is not failed for round-off."""
CURVE_POINTS = 13
EUROCODE_MODES = ("bending", "concrete", "struts", "stirrups", "bars")
SKEW_MODES = ("bending", "crushing", "pure torsion", *(f"{face} face" for face in FACES))


@record
class Check(Stationwise):
    ratios: Array
    """[mode, station]: action over resistance. The greatest governs."""
    cotangent: Array
    """Of the struts' angle; NaN where no truss is needed."""

    @property
    def utilisation(self) -> Array:
        return np.minimum(self.ratios.max(axis=0), CEILING)

    @property
    def mode(self) -> Array:
        """The first of those that tie."""
        return (self.ratios >= self.ratios.max(axis=0) * (1 - 1e-4)).argmax(axis=0)


def _ratios(modes: Sequence[str], **given: Array) -> Array:
    none = np.zeros_like(given["bending"])
    return np.array([given.get(mode.removesuffix(" face"), none) for mode in modes])


Pulled = Callable[[Array, Array], Array]
"""The utilisation in bending at some stations, with a truss's tension added to N."""


def _pulling(interaction: Interaction | PrestressedInteraction, forces: Forces) -> Pulled:
    return lambda at, tension: interaction.take(at).utilisation(
        forces.take(at).changed(N=forces.N[at] + tension)
    )


class Strength:
    def __init__(self, section: ConcreteSection, settings: Settings) -> None:
        material = section.material
        self.section, self.gamma_c, self.gamma_s = section, settings.gamma_c, settings.gamma_s
        self.fcd = settings.alpha_cc * material.fck / settings.gamma_c
        self.fyd = material.fyk / settings.gamma_s
        # A measured fct moves the cracks, but may not raise a design strength.
        self.fctk = en1992.lower_tensile_strength(
            min(material.fct, en1992.mean_tensile_strength(material.fck))
        )
        self.strut = en1992.strut_strength(material.fck, self.fcd)
        self.tube, self.loops, self.shear = spiral.core_tube(section), spiral.loops(section), Shear(section)
        self.plain_torque = en1992.cracking_torque(self.tube.area, self.tube.wall, self.fctk / self.gamma_c)
        """TRd,c of the core."""
        self.leg = self.fyd * section.stirrups.area_per_length if section.stirrups else 0.0
        self.interaction = Interaction(section, self.fcd, self.fyd)
        solid_web = section.shape.kind in ("rectangle", "tee", "ell", "i")
        self.skew = (
            [self._skew(section.turned(face)) for face in range(len(FACES))]
            if solid_web and section.bars
            else []
        )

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

    def eurocode(self, forces: Forces, bending: Array, pulled: Pulled | None = None) -> Check:
        """EN 1992-1-1, 6.3: the concrete alone, or the best of the trusses. `bending` leaves out T and V."""
        pulled = pulled or _pulling(self.interaction, forces)
        best = self._without_truss(forces, bending)
        # The flanges' links are used only where they help.
        for loops in (
            [self.loops[:1], self.loops] if len(self.loops) > 1 else [self.loops] if self.loops else []
        ):
            for cotangent in COTANGENTS:
                at = np.nonzero(best.ratios.max(axis=0) > bending)[0]
                truss = self._truss(
                    forces.take(at), bending[at], loops, float(cotangent), partial(pulled, at)
                )
                better = np.nonzero(truss.ratios.max(axis=0) < best.ratios.max(axis=0)[at])[0]
                best = best.overlaid([(at[better], truss.take(better))])
        return best

    @cached_property
    def pure_torque(self) -> float:
        """TRd by EN 1992-1-1 with no other force."""
        return (
            self.plain_torque / self.eurocode(Forces.of(T=self.plain_torque), np.zeros(1)).utilisation.item()
        )

    def _without_truss(self, forces: Forces, bending: Array) -> Check:
        """(6.31), which is for solid rectangles: here the core. A hollow one has only (6.2), for shear."""
        torque = np.abs(forces.T) / self.plain_torque
        if self.section.shape.polygon.interiors:
            torque = np.where(torque > NO_TORQUE, CEILING, 0.0)
        strength = self.shear.plain_strength(forces, self.shear.webs(forces), self.gamma_c, self.fcd)
        concrete = torque + (np.abs(forces.shears) / strength).sum(axis=0)
        return Check(
            _ratios(EUROCODE_MODES, bending=bending, concrete=concrete), np.full(len(forces), np.nan)
        )

    def _truss(
        self,
        forces: Forces,
        bending: Array,
        loops: Sequence[spiral.Loop],
        cotangent: float,
        pulled: Callable[[Array], Array],
    ) -> Check:
        """Struts (6.29), stirrups (6.8 with 6.27) and bars (6.28). Shear is all in the first loop, the
        web."""
        shears, webs = np.abs(forces.shears), self.shear.webs(forces)
        crushed = (shears / en1992.crushing_shear(self.strut, webs.width, webs.lever_arm, cotangent)).sum(
            axis=0
        )
        by_shear, struts, stirrups, tension = self.shear.flow(shears, webs), [], [], np.zeros(len(forces))
        for number, loop in enumerate(loops):
            torque = np.abs(forces.T) * loop.solid_J / sum(one.solid_J for one in loops)
            flow = en1992.shear_flow(torque, loop.tube.area)
            struts.append(
                torque / en1992.crushing_torque(self.strut, loop.tube.area, loop.tube.wall, cotangent)
                + crushed * (number == 0)
            )
            stirrups.append(
                (flow + by_shear * (number == 0)) / (self.fyd * loop.links.area_per_length * cotangent)
            )
            tension = tension + flow * loop.tube.perimeter * cotangent

        ratios = _ratios(
            EUROCODE_MODES,
            bending=bending,
            struts=np.max(struts, axis=0),
            stirrups=np.max(stirrups, axis=0),
            bars=pulled(tension),
        )
        return Check(ratios, np.full(len(forces), cotangent))

    def skew_section(self, forces: Forces, bending: Array) -> Check:
        """The worst of the four faces and of crushing; NaN for shapes that the method does not cover.

        Alone it overrates tested beams in pure torsion by up to a half, and credits bars with no
        stirrups round them. So the torque is also held to the pure-torsion strength by EN 1992-1-1.
        """
        none = np.full(len(forces), np.nan)
        if not self.skew:
            return Check(_ratios(SKEW_MODES, bending=none), none)
        torque = np.abs(forces.T)
        tension = forces.N.clip(0) / (self.fyd * self.section.bar_areas.sum())
        ratios = {"bending": bending, "crushing": torque / self.skew[0].crushing_torque()}
        ratios["pure torsion"] = torque / self.pure_torque
        for face, section, moment, strength in zip(
            FACES, self.skew, by_face(forces.moments), self.interaction.bending, strict=True
        ):
            ratios[face] = section.utilisation(
                np.minimum(moment / strength + tension, bending), torque, strength
            )
        return Check(_ratios(SKEW_MODES, **ratios), none)

    def checks(self, forces: Forces) -> tuple[Check, Check]:
        """By EN 1992-1-1, and on a skew section."""
        bending = self.interaction.utilisation(forces)
        return self.eurocode(forces, bending), self.skew_section(forces, bending)

    def prestressed_checks(self, forces: Forces, prestress: Forces, strands: Strands) -> tuple[Check, Check]:
        """The tendons compress the web and carry shear by their slope. The skew section does not cover
        them."""
        interaction, none = (
            PrestressedInteraction(self.interaction, strands, self.gamma_s),
            np.full(len(forces), np.nan),
        )
        on_section = (forces + prestress).changed(moments=forces.moments)
        found = self.eurocode(on_section, interaction.utilisation(forces), _pulling(interaction, forces))
        return found, Check(_ratios(SKEW_MODES, bending=none), none)

    def curve(self, face: int, check: Callable[[Forces, Array], Check]) -> tuple[Array, Array]:
        """Moments from 0 to the pure-bending strength, and the torques that `check` allows with them."""
        moments = self.interaction.bending[face] * np.sin(np.linspace(0, np.pi / 2, CURVE_POINTS))
        forces = opening(face, moments * (1 - 1e-5))
        bending = self.interaction.utilisation(forces)
        if np.isnan(check(forces.take(np.zeros(1, int)), bending[:1]).utilisation).all():
            return moments, np.full(len(forces), np.nan)

        def carried(torque: Array, at: Array) -> Array:
            return check(forces.take(at).changed(T=torque), bending[at]).utilisation <= 1

        most = np.full(len(forces), self.fcd * self.section.shape.area**1.5)
        return moments, bisected(carried, 0 * most, most, rounds=3, halvings=6)


@lru_cache(maxsize=1024)
def section_strength(section: ConcreteSection, settings: Settings) -> Strength:
    return Strength(section, settings)
