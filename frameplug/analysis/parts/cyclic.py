"""What reversed cycles add to the members: bars that slip at joints, and shear on inclined cracks."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.roots import first_reach, kept_force
from frameplug.mechanics.section.cyclic import (
    bond_stress,
    over_yield,
    past_first_yield,
    slip_length,
    truss_share,
)
from frameplug.mechanics.section.law import SectionLaw
from frameplug.mechanics.section.response import FULL_DENSITY, Response, crack_density
from frameplug.model.arrays import Array
from frameplug.model.layout import Stations
from frameplug.model.named import Flexibility, Forces, Plane

SLIP_REACH = 1 / 3
"""Of a member. Slip is judged against this length, which turns a cantilever's tip as much."""
Laws = Sequence[tuple[SectionLaw, Array]]
"""Each with its stations."""


class Cyclic:
    """Its unknowns are for each plane of bending: the slip at each joint, then each station's truss in shear.

    Each is −ln(1 + what it adds to its member's flexibility), so the loop's tolerance means the same for all.
    """

    def __init__(self, beams: Beams, laws: Laws, uncracked: Flexibility, joints: Array) -> None:
        """Bars slip at `joints` [element, end]."""
        self.stations, self.laws, self.uncracked = beams.stations, laws, uncracked
        self._slipping = np.c_[self.stations.first[:-1], self.stations.first[1:] - 1][joints]
        self.station = np.r_[self._slipping, np.arange(len(uncracked))]
        """Of each column of the unknowns."""
        lengths = beams.whole.total(self.stations.length)[beams.whole.member]
        self._swaying = uncracked.bending * lengths**2 / 12 + uncracked.shear
        """The flexibility in shear that sways the uncracked member as much as all its own does."""
        self._sizes = np.c_[np.tile(SLIP_REACH * lengths[self._slipping], (2, 1)), self._swaying]
        self._trussed = np.zeros_like(self._swaying)

    def gross(self) -> Array:
        return np.zeros(self._sizes.size)

    def _unknowns(self, trussed: Array) -> Array:
        return -np.log1p(np.c_[np.tile(self._slip, (2, 1)), trussed] / self._sizes).ravel()

    def added_to(self, sections: Flexibility, unknowns: Array) -> Flexibility:
        """Shear softens as bending does, and by the truss. Slip is a spring, carried by the short end
        stretch."""
        added = np.expm1(-unknowns).clip(0).reshape(self._sizes.shape) * self._sizes
        slip, self._trussed = np.split(added, [len(self._slipping)], axis=1)
        whole = sections.changed(
            shear=sections.shear * sections.bending / self.uncracked.bending + self._trussed
        )
        for _, at in self.stations.zones:
            whole.shear_z[at] = 0  # a zone's B holds its shear already
        whole.bending[:, self._slipping] *= 1 + slip / self.stations.length[self._slipping]
        return whole

    def implied(self, response: Response, states: Sequence[Forces]) -> Array:
        slip, (self._over, self._truss) = np.zeros(len(self.uncracked)), np.zeros((2, *self._swaying.shape))
        axial, shears = (
            np.max([one.N for one in states], axis=0),
            np.abs([one.shears for one in states]).max(axis=0),
        )
        for law, at in self.laws:
            steel = np.minimum(response.demand.stresses.steel[at], law.material.fyk)
            slip[at] = slip_length(
                steel, law.section.bar_diameters.max(initial=0.0), bond_stress(law.material)
            )
            self._over[:, at], self._truss[:, at] = law.shear.truss_flexibility(axial[at], shears[:, at])
        self._slip = (crack_density(response.bending.worst) * slip)[self._slipping]
        self._softening = response.bending.flexibility / self.uncracked.bending
        return self._unknowns(truss_share(self._over) * self._truss)

    def proposed(self, caution: float) -> Array:
        trussed, rest = np.zeros_like(self._truss), self._swaying * self._softening
        at = np.nonzero((self._over > 1) & (self._truss > 0) | (self._trussed > 0))
        over, truss, rest, used = self._over[at], self._truss[at], rest[at], (rest + self._trussed)[at]
        kept = kept_force(lambda kept: (rest + truss_share(kept * over) * truss) / used, len(over), caution)
        trussed[at] = truss_share(kept * over) * truss
        return self._unknowns(trussed)


def first_yield(laws: Laws, stations: Stations, runs: Array, steady: Forces, peaks: Forces) -> Array:
    """[station]: the share of the seismic `peaks` at which its run of elements first yields, or 1.

    `runs` labels the elements. The stations tried are those at their ends and at point loads.
    """
    least = np.ones(runs.max(initial=0) + 1)
    signs = np.transpose(list(product((1, -1), repeat=3)))
    for law, own in laws:
        at = own[stations.side[own] != 0].repeat(signs.shape[1])
        swings = Forces.of(normal=peaks.take(at).normal * np.tile(signs, len(at) // signs.shape[1]))
        cracking = np.nonzero(law.take(at).over_cracking(steady.take(at) + swings) > FULL_DENSITY)[0]
        at = at[cracking]
        np.minimum.at(
            least,
            runs[stations.member[at]],
            _yield_scales(law.take(at), steady.take(at), swings.take(cracking)),
        )
    return least[runs[stations.member]]


def _yield_scales(law: SectionLaw, steady: Forces, swings: Forces) -> Array:
    planes = Plane.zeros(len(steady))

    def excess(scale: Array, which: Array) -> Array:
        some, forces = law.take(which), steady.take(which) + swings.take(which) * scale
        state = some.bending.state_two(forces, planes.take(which)).planes
        planes.array[:, which] = state.array
        reached = over_yield(some.bending.stresses(state), law.material.fyk, law.material.Ec)
        return past_first_yield(reached, some.over_cracking(forces))

    return first_reach(excess, len(steady))
