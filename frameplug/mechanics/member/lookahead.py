"""Anticipates, member by member, how the forces will move once the stiffness changes.

Plain substitution oscillates because a station that cracks sheds the very moment that cracked it.
Here each member is solved with its own nonlinear law against springs that stand for the rest of
the frame. This only steers the loop: convergence is judged on the true laws.
"""

from collections.abc import Callable

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.linear import solve2
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.section.response import FULL_DENSITY, Response, Softening, crack_density
from frameplug.model.arrays import Array, share
from frameplug.model.named import Flexibility, Forces

NEWTON_STEPS = 4
BISECTIONS = 36
NOTABLE_TIE = 1.5
"""A member whose EA can fall by less than this factor needs no anticipating."""


class _Chosen:
    """The stations of those members in which any station is `active`."""

    def __init__(self, beams: Beams, active: Array) -> None:
        stations = beams.stations
        self.at = np.nonzero(stations.greatest(active)[stations.member])[0]
        _, self.first, self.member = np.unique(
            stations.member[self.at], return_index=True, return_inverse=True
        )
        self.place, self.length = beams.place[self.at], stations.length[self.at]

    def integral(self, values: Array) -> Array:
        """Along each member; stations are the last axis."""
        return np.add.reduceat(values * self.length, self.first, axis=-1)


def look_ahead(
    beams: Beams, forces: Forces, used: Flexibility, response: Response, caution: float, ramp: bool
) -> Flexibility:
    """The flexibility that the stations are heading for.

    At a `caution` of 1 the members' ends are held; towards 0 they are free. `ramp` says that ζ
    follows the crack density, as in seismic cases.
    """
    surroundings = 1 / caution - 1
    heading, bending, torsion = response.applied_to(used), response.bending, response.torsion
    bent = _Chosen(beams, bending.worst > 1)
    if len(at := bent.at):
        heading.bending[:, at] = _bend(
            bent,
            forces.moments.take(at, axis=1),
            used.bending.take(at, axis=1),
            bending.take(at),
            surroundings,
            ramp,
        )
    twisted = _Chosen(beams, torsion.over_cracking * np.maximum(1, used.torsion / torsion.state_one) > 1)
    if len(at := twisted.at):
        heading.torsion[at] = _along(
            twisted, forces.T[at], used.torsion[at], torsion.take(at), surroundings, en1992.cracked_share
        )
    axial = response.axial
    pulled = _Chosen(beams, np.maximum(axial.state_two, used.axial) > NOTABLE_TIE * axial.state_one)
    if len(at := pulled.at):
        zeta = crack_density if ramp else en1992.cracked_share
        heading.axial[at] = _along(pulled, forces.N[at], used.axial[at], axial.take(at), surroundings, zeta)
    return heading


def _bend(
    chosen: _Chosen, moments: Array, used: Array, law: Softening, surroundings: float, ramp: bool
) -> Array:
    place, whole, extra = chosen.place, law.state_one, law.state_two - law.state_one
    zeta = crack_density if ramp else en1992.cracked_share
    # How fast `over_cracking` grows with each moment.
    gain = np.sqrt(whole) * share(law.at_station, (np.sqrt(whole) * np.abs(moments)).sum(axis=0))
    # Whatever else the true law does is kept as a factor, so that both agree when nothing moves.
    correction = law.flexibility / (whole + zeta(law.worst) * extra)
    shapes = ((1 - place) ** 2, place * (1 - place), place**2)
    moved, over_cracking, flexibility = moments, law.over_cracking, law.flexibility
    for _ in range(NEWTON_STEPS):
        slope = (
            (over_cracking < FULL_DENSITY) / (FULL_DENSITY - 1)
            if ramp
            else 2 / np.maximum(over_cracking, 1) ** 3
        )
        slope *= over_cracking > np.maximum(law.earlier, 1)
        tangent = flexibility + slope * gain * np.abs(moved) * extra + surroundings * used
        misfit = flexibility * moved - used * (moments - surroundings * (moved - moments))
        matrix = np.array([chosen.integral(tangent * shape) for shape in shapes])
        first, last = solve2(matrix, chosen.integral(misfit * (1 - place)), chosen.integral(misfit * place))
        moved = (
            moved - first.take(chosen.member, axis=1) * (1 - place) - last.take(chosen.member, axis=1) * place
        )
        over_cracking = law.over_cracking + (gain * (np.abs(moved) - np.abs(moments))).sum(axis=0)
        flexibility = correction * (whole + zeta(np.maximum(over_cracking, law.earlier)) * extra)
    return flexibility


def _along(
    chosen: _Chosen,
    force: Array,
    used: Array,
    law: Softening,
    surroundings: float,
    zeta: Callable[[Array], Array],
) -> Array:
    """For a force that the surroundings can only shift by one amount all along a member: T or N."""
    gain, extra = share(law.at_station, np.abs(force)), law.state_two - law.state_one
    target, spring = chosen.integral(used * force), surroundings * chosen.integral(used)
    high = 2 * np.maximum.reduceat(np.abs(force) * np.maximum(1, used / law.state_one), chosen.first)
    low, beyond = -high, law.over_cracking - law.at_station
    # The law is far too steep at the cracking force for Newton's method.
    for _ in range(BISECTIONS):
        shift = (low + high) / 2
        moved = force + shift[chosen.member]
        flexibility = law.state_one + zeta(np.maximum(gain * np.abs(moved) + beyond, law.earlier)) * extra
        over = chosen.integral(flexibility * moved) + spring * shift > target
        low, high = np.where(over, low, shift), np.where(over, shift, high)
    return flexibility
