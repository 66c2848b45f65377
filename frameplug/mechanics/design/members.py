"""Designs one section's bars and stirrups for many stretches of members, by EN 1992-1-1. Newtons and metres.

Formulas size the steel. Stretches that need much the same then share one arrangement, which grows until it
passes the same check of strength that every result reports.
"""

import numpy as np
import shapely

from frameplug.codes import en1992
from frameplug.codes import en1992_detailing as detailing
from frameplug.mechanics.design.cage import Cage
from frameplug.mechanics.strength.interaction import Interaction
from frameplug.mechanics.strength.utilisation import COTANGENTS, EUROCODE_MODES, section_strength
from frameplug.model.arrays import Array, record
from frameplug.model.named import Forces, Named, Row
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings

ALIKE = 0.04
"""Needs that differ by less than this share are one from the start."""
MOST_GROUPS = 300
LADDER = 1.5
"""Between the areas at which a column's strength is found."""
TRIES, GROWTH = 12, (1.02, 1.5)
BLOCK_STEPS = 24


class Needs(Named):
    """Areas of bars, and of one leg of the stirrups per length."""

    top, bottom, leg = Row(0), Row(1), Row(2)


@record
class Arrangement:
    section: ConcreteSection
    stretches: Array
    overloaded: Array
    """Those of them that it is too weak for."""


class Designer:
    def __init__(self, cage: Cage, settings: Settings, column: bool) -> None:
        self.cage, self.settings, self.column = cage, settings, column
        self.shape, self.material = cage.section.shape, cage.section.material
        self.ring = column or not cage.square
        self.least, self.strength = cage.least_area, section_strength(cage.least(column), settings)

    def needs(self, forces: Forces) -> Needs:
        """At each station."""
        leg, tension = self._truss(forces)
        pulled = forces.changed(N=forces.N + tension)
        if self.ring:
            half = self._all_round(self._eccentric(pulled)) / 2
            least = detailing.least_column_steel(self.shape.area, -forces.N, self.strength.fyd) / 2
            half = np.maximum(half, least if self.column else 2 * self.least)
            return Needs.of(top=half, bottom=half, leg=leg)
        (bottom, over), (top, under) = self._bending(pulled, 1), self._bending(pulled, -1)
        sideways = np.abs(forces.Mz) / (self.strength.fyd * (self.cage.web - self.cage.axis))
        top, bottom = (
            np.maximum(np.maximum(*pair) + sideways, self.least) for pair in ((top, over), (bottom, under))
        )
        return Needs.of(top=top, bottom=bottom, leg=leg)

    def _eccentric(self, forces: Forces) -> Forces:
        """A column bears at least the moment of 6.1(4), about the axis that is bent more."""
        if not self.column:
            return forces
        sizes = np.array([[self.shape.depth], [self.shape.width]])
        least = (-forces.N).clip(0) * [[detailing.least_eccentricity(size)] for size in sizes[:, 0]]
        leading = np.arange(2)[:, None] == (np.maximum(np.abs(forces.moments), least) / sizes).argmax(axis=0)
        raised = np.copysign(np.maximum(np.abs(forces.moments), least * leading), forces.moments)
        return forces.changed(moments=raised)

    def _truss(self, forces: Forces) -> tuple[Array, Array]:
        """A leg's area per length (6.8, 6.27), and the torque's pull on the bars (6.28), with the flattest
        struts that hold. Neither is needed where the concrete will do (6.31)."""
        strength, tube = self.strength, self.strength.tube
        webs, shears, torque = strength.shear.webs(forces), np.abs(forces.shears), np.abs(forces.T)
        plain = strength.shear.plain_strength(forces, webs, strength.gamma_c, strength.fcd)
        needed = torque / strength.plain_torque + (shears / plain).sum(axis=0) > 1
        cotangent = np.full(len(forces), COTANGENTS[0])
        for tried in COTANGENTS.tolist():
            struts = (shears / en1992.crushing_shear(strength.strut, webs.width, webs.lever_arm, tried)).sum(
                axis=0
            )
            struts += torque / en1992.crushing_torque(strength.strut, tube.area, tube.wall, tried)
            cotangent[struts <= 1] = tried
        flow = en1992.shear_flow(torque, tube.area)
        leg = (flow + strength.shear.flow(shears, webs)) / (strength.fyd * cotangent)
        return leg * needed, flow * tube.perimeter * cotangent * needed

    def _bending(self, forces: Forces, sense: int) -> tuple[Array, Array]:
        """The bars in tension and in compression, with the bottom (1) or the top (−1) pulled. The block
        is that of 3.1.7(3), on the section's own shape."""
        cage, shape, fyd = self.cage, self.shape, self.strength.fyd
        block = en1992.stress_block(self.material.fck)
        bars, face = (cage.low, shape.top) if sense > 0 else (cage.high, shape.bottom)
        depths = np.linspace(0, block.depth * detailing.DEEPEST_AXIS * abs(face - bars), BLOCK_STEPS + 1)[1:]
        parts = shapely.intersection(
            shape.polygon, shapely.box(-shape.width, face, shape.width, face - sense * depths)
        )
        push = np.r_[0, block.strength * self.strength.fcd * shapely.area(parts)]
        resisted = push * np.r_[0, np.abs(shapely.get_y(shapely.centroid(parts)) - bars)]
        moment, apart = sense * forces.My - forces.N * abs(bars), cage.high - cage.low
        excess = (moment - resisted[-1]).clip(0) / apart
        pull = np.interp(moment, resisted, push) + excess + forces.N + moment.clip(max=0) / apart
        return pull.clip(0) / fyd, excess / fyd

    def _all_round(self, forces: Forces) -> Array:
        """The area at which the utilisation is 1, between those of a ladder."""
        most, found = detailing.MOST_STEEL * self.shape.area, np.zeros(len(forces))
        at, area, before = np.arange(len(forces)), 0.0, None
        while len(at) and area < most:
            section = self.cage.filled(0.0, min(area * LADDER, most), 0.0, True)
            last, area = area, float(section.bar_areas.sum())
            if area <= last:
                break
            interaction = Interaction(section, self.strength.fcd, self.strength.fyd)
            margin = 1 / interaction.utilisation(forces.take(at)).clip(1e-9)
            if before is not None:
                found[at] = last + (area - last) * ((1 - before) / (margin - before).clip(1e-9)).clip(0, 1)
            at, before = at[margin < 1], margin[margin < 1]
        return found

    def arrangements(
        self, needs: Needs, lengths: Array, forces: Forces, stretch: Array, most: int
    ) -> list[Arrangement]:
        """`needs` and `lengths` are by stretch, and `stretch` is that of each of the `forces`."""
        least_leg = (links := self.strength.section.stirrups) and links.area_per_length or 0.0
        groups = _grouped(needs.changed(leg=np.maximum(needs.leg, least_leg)), lengths, self.cage, most)
        found = []
        for own in groups:
            at = np.nonzero(np.isin(stretch, own))[0]
            section, used = self._sound(
                Needs(needs.array[:, own].max(axis=1, keepdims=True)), forces.take(at)
            )
            found.append(Arrangement(section, own, np.unique(stretch[at][used > 1])))
        return found

    def _sound(self, needs: Needs, forces: Forces) -> tuple[ConcreteSection, Array]:
        """With its utilisation under each of the forces."""
        most, forces, section = detailing.MOST_STEEL * self.shape.area, self._eccentric(forces), None
        for _ in range(TRIES):
            top, bottom = (min(one.item(), most / (1 + self.ring)) for one in (needs.top, needs.bottom))
            last, section = section, self.cage.filled(top, bottom, needs.leg.item(), self.column)
            strength = section_strength(section, self.settings)
            check = strength.eurocode(forces, strength.interaction.utilisation(forces))
            if check.utilisation.max(initial=0.0) <= 1 or section == last:
                break
            ratios = dict(zip(EUROCODE_MODES, check.ratios, strict=True))
            bars = np.maximum(ratios["bending"], ratios["bars"])
            # Where the concrete alone is still the better, the truss lacks stirrups.
            links = np.maximum(ratios["stirrups"], ratios["concrete"]).max()
            upper = float(section.bar_areas[section.bar_positions[:, 1] > self._middle].sum())
            has = (
                [upper, section.bar_areas.sum() - upper]
                if not self.ring
                else [section.bar_areas.sum() / 2] * 2
            )
            faint = np.abs(forces.My) < 0.5 * min(has) * strength.fyd * self.cage.depth
            wanted = [bars[(sense * forces.My > 0) | faint | self.ring].max(initial=0.0) for sense in (-1, 1)]
            assert section.stirrups
            given, wanted = np.array([*has, section.stirrups.area_per_length]), [*wanted, links]
            needs = Needs(
                np.where(np.array(wanted) > 1, given * np.clip(wanted, *GROWTH), needs.array[:, 0])[:, None]
            )
        assert section
        return section, check.utilisation

    @property
    def _middle(self) -> float:
        return float(self.cage.low + self.cage.high) / 2


def _grouped(needs: Needs, lengths: Array, cage: Cage, most: int) -> list[Array]:
    """Stretches that are to share bars. The two groups that waste the least steel merge, again and again."""
    volumes, step = needs.array.T * (1, 1, cage.line.length), ALIKE
    while True:
        label = np.unique(np.ceil(np.log(volumes) / step), axis=0, return_inverse=True)[1].ravel()
        if label.max() < MOST_GROUPS:
            break
        step *= 1.5
    groups = [np.nonzero(label == number)[0] for number in range(label.max() + 1)]
    tops = np.array([volumes[own].max(axis=0) for own in groups])
    sizes = np.array([lengths[own].sum() for own in groups])
    while len(groups) > most:
        steel = tops.sum(axis=1) * sizes
        waste = np.maximum(tops[:, None], tops).sum(axis=2) * np.add.outer(sizes, sizes) - np.add.outer(
            steel, steel
        )
        waste[np.tril_indices(len(groups))] = np.inf
        first, second = divmod(int(np.argmax(waste <= waste.min() * (1 + 1e-6) + 1e-15)), len(groups))
        groups[first], tops[first] = (
            np.r_[groups[first], groups.pop(second)],
            tops[[first, second]].max(axis=0),
        )
        sizes[first] += sizes[second]
        tops, sizes = np.delete(tops, second, axis=0), np.delete(sizes, second)
    return groups
