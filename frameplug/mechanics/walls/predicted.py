"""Predicted cracks in walls: each cut follows the members' law, and its elements are thinned to match.

A cut's strains are those of EN 1992-1-1, 7.4.3 under the forces that cross it. The elements in
its State II tension zone are thinned until it does that work. So the cracks reach the neutral axis,
and move with it, whatever the mesh.
"""

import math
from dataclasses import fields, replace

import numpy as np

from frameplug.codes import aci318, en1992, en1998
from frameplug.mechanics.member.deflection import GAUSS
from frameplug.mechanics.roots import first_reach
from frameplug.mechanics.section.cyclic import (
    over_yield,
    past_first_yield,
    slip_length,
    truss_modulus,
    truss_share,
)
from frameplug.mechanics.section.law import BETA, FLOOR
from frameplug.mechanics.section.response import FULL_DENSITY, cyclic_share, over_stretch
from frameplug.mechanics.walls.cuts import LEVEL_CUT, Cuts
from frameplug.mechanics.walls.plane import WORK_WEIGHTS, CellValues, Field
from frameplug.mechanics.walls.sections import WHOLE, Materials, WallSections
from frameplug.model.arrays import Array, record, share

IDLE_STRESS = 0.01
"""A smoothing. Stresses under this share of fct leave a cut whole, so that round-off cracks nothing."""
SLOWEST_PACE = 0.3
"""A smoothing. In a pier far past yield, the cracked length ends less sharply, about the same middle.
A sharp end would move with every change at the section that yields, and the loop would not settle."""
ONSET = {duration: math.sqrt(beta) for duration, beta in BETA.items()} | {"seismic": 1.0}
"""The share of fct at which cracks start to soften a wall. See `cycled_share` for what cycles do."""
STEPS_ROUND = 4
STEEPEST = 4.0
"""The greatest power of the State II pattern that a cut's thinning may take."""
SPILL = 0.25
"""A smoothing. Past State II's own pattern, the whole cut starts to thin. A narrow tension zone, as in a
pushed pier, soon has nothing left to give: alone it would leap to the floor and back, and never settle."""
PEAK_SHEAR = 1.5
"""Over the mean, in a rectangle."""
EFFECTIVE_DEPTH = 0.8
"""Of a wall's length (ACI 318-14, 11.5.4.2)."""


@record
class CutForces:
    """[6, cut] as `Cuts.resultants` has them; and in a seismic case [6, swing, cut] about that state."""

    steady: Array
    swings: Array | None
    scale: Array
    """[cut]: what the earthquake's part has been multiplied by."""

    def only(self, kept: Array) -> "CutForces":
        return CutForces(
            self.steady[..., kept], None if self.swings is None else self.swings[..., kept], self.scale[kept]
        )

    def scaled(self, scale: Array) -> "CutForces":
        """With no swings, the earthquake's part is taken to be all but a compression."""
        if self.swings is not None:
            return replace(self, swings=self.swings * scale, scale=scale)
        steady = self.steady * scale
        steady[0] = np.minimum(steady[0], self.steady[0])
        return replace(self, steady=steady, scale=scale)

    def at(self, *places: float) -> Array:
        """[3, state, cut] at places from −½ to ½ of the elements' length, one place after another."""
        states = self.steady[:, None]
        if self.swings is not None:
            states = np.concatenate([states + self.swings, states - self.swings], axis=1)
        forces, gain = np.split(states, 2)
        return np.concatenate([forces + place * gain for place in places], axis=1)

    def reversing(self, place: float) -> Array:
        """The same at one place. A cycle reverses, so a steady moment has had its opposite there too."""
        states = self.at(place)
        if self.swings is not None:
            return states
        return np.concatenate([states, states * np.reshape((1, -1, -1), (3, 1, 1))], axis=1)

    def carried(self) -> tuple[Array, Array]:
        """At the Gauss points: the forces that the stiffness has to carry, and those whose work it must
        match."""
        if self.swings is not None:
            swings = np.concatenate(
                [self.swings[:3] + place * self.swings[3:] for place in GAUSS - 0.5], axis=1
            )
            return swings, swings
        # Shortening under compression is no part of what the cracks add.
        states = self.at(*GAUSS - 0.5)
        return states, np.r_[states[:1].clip(0), states[1:]]


def cut_forces(cuts: Cuts, stresses: Field, steps: int = 1) -> CutForces:
    """The swings are the forces that go with the greatest stress at each of a cut's four corners, and at
    so many `steps` from each to the next."""
    forces = stresses.map(cuts.resultants)
    if forces.sway is None or forces.modal is None:
        return CutForces(forces.steady.T, None, np.ones(len(cuts.first)))
    unit = Materials(*np.ones((len(fields(Materials)), len(cuts.cell))))
    planes = WallSections(cuts, unit).solve(WHOLE[:, None] * unit.Ec, forces.modal.transpose(2, 0, 1)[:3])
    leading = np.einsum("kmc,kdc->mdc", planes, cuts.corners)
    onward = np.roll(leading, -1, axis=1) - leading
    leading = np.concatenate([leading + step / steps * onward for step in range(steps)], axis=1)
    return CutForces(
        forces.steady.T,
        forces.sway.concurrent(leading[:, None], forces.modal.transpose(0, 2, 1)[:, :, None]),
        np.ones(len(cuts.first)),
    )


def stressing_forces(cuts: Cuts, stresses: Field) -> CutForces:
    """More swings than the loop needs: a cracked core's bars can be worse off square on than cornerwise."""
    sway = stresses.sway
    if sway is None or sway.combine != "30%" or len(sway.amplitudes) == 1:
        return cut_forces(cuts, stresses, STEPS_ROUND)
    alone = [cut_forces(cuts, replace(stresses, sway=sway.scaled(unit))) for unit in np.eye(2)]
    first, second = (one.swings for one in alone)
    assert first is not None and second is not None
    other = en1998.OTHER_DIRECTION
    return replace(alone[0], swings=np.concatenate([first + other * second, other * first + second], axis=1))


def stack_yield(sections: WallSections, forces: CutForces) -> Array:
    """[cut]: the share of the earthquake's forces at which its stack first yields, or 1."""
    cuts = sections.cuts
    cracking = sections.over_cracking(forces.at(-0.5, 0.5)).max(axis=0) > FULL_DENSITY

    def excess(scale: Array, which: Array) -> Array:
        kept = np.isin(np.arange(len(cracking)), np.nonzero(cracking)[0][which])
        some, states = sections.only(kept), forces.only(kept).scaled(scale).at(-0.5, 0.5)
        stresses = some.stresses(some.state_two(states))
        reached = some.cuts.greatest(over_yield(stresses, some.materials.fyk, some.materials.Ec))
        return past_first_yield(reached, some.over_cracking(states).max(axis=0))

    least, stacks = np.ones(cuts.stack.max() + 1), cuts.stack[cuts.first]
    np.minimum.at(least, stacks[cracking], first_reach(excess, int(cracking.sum())))
    return least[stacks]


def over_cracking(sections: WallSections, forces: CutForces, duration: str) -> Array:
    """[cut]: the one value that gives its elements' length their mean ζ."""
    points = [(forces.reversing if duration == "seismic" else forces.at)(place - 0.5) for place in GAUSS]
    return over_stretch(*(sections.over_cracking(one).max(axis=0) / ONSET[duration] for one in points))


def cycled_share(over_cracking: Array, towards_yield: Array) -> Array:
    """ζ of EN 1992-1-1 (7.19), with tension stiffening worn away as cycles take a pier towards first yield.

    At first yield none is left, as in a member. The straight line between is ours. A wall has so
    little steel that it would be far too soft if it lost all at its first crack.
    """
    lost = towards_yield.clip(0, 1) * cyclic_share(over_cracking)
    return lost + (1 - lost) * en1992.cracked_share(over_cracking)


class FlexuralCracks:
    """Of some cuts, under given forces."""

    def __init__(
        self, sections: WallSections, forces: CutForces, duration: str, earlier: Array, shares: Array
    ) -> None:
        """`earlier` is the ζ with which each item has been cracked before; `shares` are `flexural_share`."""
        level = sections.cuts.way[sections.cuts.first] == LEVEL_CUT
        self._shares, self._patterned = np.where(level, 1, shares), level & (forces.swings is None)
        self.sections = sections
        self._pace = np.maximum(forces.scale, SLOWEST_PACE)
        cuts, materials, states = sections.cuts, sections.materials, forces.at(*GAUSS - 0.5)
        self.over_cracking = over_cracking(sections, forces, duration)
        cracked = sections.state_two(states)
        self._worn = self._towards_yield(cracked) if duration == "seismic" else np.zeros(len(level))
        self._pattern = sections.thinning(cracked).mean(axis=0)
        self.pulled = sections.pulled_share(cracked).max(axis=0)
        idle = IDLE_STRESS * materials.fct / materials.Ec
        opening = cuts.area * (sections.strains(cracked)[0].clip(0) ** 2).max(axis=0)
        self.earlier = cuts.total(opening * earlier) / cuts.total(opening + cuts.area * idle**2 / 100)
        self._loads, self._weights = forces.carried()
        if forces.swings is not None:
            forth, back = np.split(cracked.reshape(3, len(GAUSS), -1, len(cuts.first)), 2, axis=2)
            cracked = (forth - back).reshape(self._loads.shape) / 2
        self._idle = cuts.total(cuts.area * materials.Ec * idle**2)
        self._gross, one = (
            self._work(sections.solve(one, self._loads)) for one in (sections.gross, sections.transformed)
        )
        self._states = one / self._gross, self._work(cracked) / self._gross
        # A pier that is held at first yield must be that stiff under its real forces, in which a compression
        # counts for less.
        axial = self._loads[:1]
        self._real = np.r_[np.maximum(axial, axial * forces.scale), self._loads[1:]]
        self._slip = np.zeros(len(self._gross))
        if duration == "seismic" and cuts.slipping_bar.any():
            steel = np.minimum(sections.stresses(sections.state_two(forces.at(-0.5))).steel, materials.fyk)
            self._slip = cuts.greatest(slip_length(steel, cuts.slipping_bar, materials.bond) / cuts.length)

    def _towards_yield(self, cracked: Array) -> Array:
        """[cut]: how far the worst cracked cut of its pier or lintel has gone."""
        cuts, materials = self.sections.cuts, self.sections.materials
        reached = cuts.greatest(over_yield(self.sections.stresses(cracked), materials.fyk, materials.Ec))
        worst, stacks = np.zeros(cuts.stack.max() + 1), cuts.stack[cuts.first]
        np.maximum.at(worst, stacks, reached * cyclic_share(self.over_cracking))
        return worst[stacks]

    def _work(self, planes: Array) -> Array:
        return (self._weights * planes).sum(axis=0).mean(axis=0) + self._idle

    def zeta(self, kept: Array | float = 1.0) -> Array:
        """If the cuts keep this share of their forces."""
        middle = (1 + FULL_DENSITY) / 2
        over = middle * (kept * self.over_cracking / middle) ** self._pace
        return np.maximum(cycled_share(over, kept * self._worn), self.earlier)

    def softening(self, kept: Array | float = 1.0) -> Array:
        """[cut]: its flexibility over the gross one, which it never falls below."""
        zeta = self.zeta(kept)
        return (1 + self._shares * (en1992.between_states(zeta, *self._states) - 1).clip(0)) * (
            1 + zeta * self._slip
        )

    def flexibility(self) -> Array:
        """[item]: over the gross one.

        Under a steady load a level cut is thinned in its tension zone. In a swing each end cracks in
        turn, so it is thinned evenly; and so is a lintel, whose shear would be lost with its tension zone.
        """
        cut, slip = self.sections.cuts.cut, 1 + self.zeta() * self._slip
        target, power = self.softening() / slip, np.zeros(len(slip))
        chosen = np.nonzero(self._patterned & (target > 1))[0]

        def excess(powers: Array, which: Array) -> Array:
            power[chosen[which]] = powers
            return np.log(self.softening_by(self._thinned(power)) / target)[chosen[which]]

        power[chosen] = first_reach(excess, len(chosen), STEEPEST)
        return np.where(self._patterned[cut], self._thinned(power), target[cut]) * slip[cut]

    def softening_by(self, flexibility: Array) -> Array:
        """[cut]: the same, if its items have this flexibility."""
        cuts = self.sections.cuts
        evenly = cuts.total(flexibility * cuts.area) / cuts.total(cuts.area)
        if not self._patterned.any():
            return evenly
        planes = self.sections.solve(self.sections.gross / flexibility, self._real)
        return np.where(self._patterned, np.maximum(self._work(planes) / self._gross, 1e-9), evenly)

    def _thinned(self, power: Array) -> Array:
        power = power[self.sections.cuts.cut]
        return np.exp(power * self._pattern + SPILL * (power - 1).clip(0) ** 2).clip(max=1 / FLOOR)


def whole_work(sections: WallSections, stresses: Field) -> Array:
    """[item]: twice the work per volume that whole concrete would do under its stresses."""
    materials = sections.materials
    squares = CellValues((stresses.product(stresses) * WORK_WEIGHTS).T).take(sections.cuts.cell)
    normal = squares.array.sum(axis=0) - squares.shear + (IDLE_STRESS * materials.fct) ** 2
    return normal / materials.Ec + squares.shear / materials.G


def flexural_share(sections: WallSections, forces: CutForces, work: Array) -> Array:
    """[cut]: that of N and M in its elements' `whole_work`."""
    loads, weights = forces.carried()
    flexural = (weights * sections.solve(sections.gross, loads)).sum(axis=0).mean(axis=0)
    return flexural / sections.cuts.total(work * sections.cuts.area)


def over_cracking_beyond(sections: WallSections, forces: CutForces) -> Array:
    """[item]: M/Mcr half its wall's length from its cut, on the side where the moment falls."""
    cuts = sections.cuts
    before, after = (
        sections.over_cracking(forces.reversing(place)).max(axis=0)[cuts.cut] for place in (-0.5, 0.5)
    )
    return ((before + after - np.abs(after - before) * cuts.leaf_width / cuts.length) / 2).clip(0)


class DiagonalCracks:
    """[item]. Past the shear that cracks the web, a truss on the bars along the cut carries the rest.

    That is the shear that brings the web to fct; or under cycles, as in a member, the lesser one at which
    flexural cracks turn.
    """

    def __init__(
        self, sections: WallSections, stresses: Field, forces: CutForces, duration: str, earlier: Array
    ) -> None:
        """`earlier` is the greatest `trussed` before."""
        cuts, materials, scale = sections.cuts, sections.materials, forces.scale[sections.cuts.cut]
        self.earlier, self.cuts, self.materials = earlier, cuts, materials
        means = stresses.map(
            lambda cells: np.stack([cuts.leaf_mean(one) for one in cuts.stresses(cells)[::2]], axis=-1)
        )
        (normal, normal_swing), (shear, shear_swing) = (means.measure(row) for row in np.eye(2))
        steady = np.abs(shear) * (scale if forces.swings is None else 1)
        self.shear = (steady + scale * shear_swing) * cuts.takes_shear
        self.normal = normal + scale * normal_swing
        self.slope = np.where(shear > 0, -1, 1)
        """Of the cracks."""
        strength = ONSET[duration] * materials.fct
        self._onset = np.sqrt(strength * (strength - self.normal.clip(max=0))) / PEAK_SHEAR
        if duration == "seismic":
            cracking = self.shear / EFFECTIVE_DEPTH / over_cracking_beyond(sections, forces).clip(1e-6)
            turning = EFFECTIVE_DEPTH * aci318.flexure_shear_stress(materials.fck, cracking)
            self._onset = np.minimum(self._onset, turning)
        truss = EFFECTIVE_DEPTH * truss_modulus(cuts.cross_steel, materials.Es, materials.Ec)
        sliding = means.product(means)[:, 1] / np.maximum(truss, FLOOR * materials.G)
        self._all_on_truss = sliding / cuts.leaf_mean(whole_work(sections, stresses))

    def trussed(self, kept: Array | float = 1.0) -> Array:
        """The share of the shear that the truss carries."""
        return np.maximum(truss_share(kept * self.shear / self._onset), self.earlier)

    def added(self, kept: Array | float = 1.0) -> Array:
        """Flexibility over the gross one, by equal work."""
        return self.trussed(kept) * self._all_on_truss

    def steel_stress(self, cracked: Array) -> Array:
        """On a cut at 45°, with the concrete's share by EN 1992-1-1 (6.2.b)."""
        materials = self.materials
        concrete = en1992.least_shear_stress(materials.fck, 1.0, -self.normal, materials.fck).clip(0)
        return cracked * share((self.shear / EFFECTIVE_DEPTH - concrete).clip(0), self.cuts.cross_steel)
