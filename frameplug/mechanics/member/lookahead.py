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
from frameplug.mechanics.section.response import Response, Softening
from frameplug.model.arrays import Array, share
from frameplug.model.layout import ranges
from frameplug.model.named import Flexibility, Forces
from frameplug.threads import side_by_side

NEWTON_STEPS, NUDGE = 5, 1e-6
SETTLED = 1e-6
"""A step that moves `over_cracking` by less than this anywhere is the last. Stiffness can change twenty
times as fast as that, and what is left must stay far under the loop's tolerance."""
BISECTIONS = 36
BATCH = 3000
"""Members at once. With fewer, threads wait on each other."""
NOTABLE_TIE = 1.5
"""A member whose EA can fall by less than this factor needs no anticipating."""


class _Chosen:
    """The stations of some members."""

    def __init__(self, beams: Beams, members: Array) -> None:
        stations = beams.stations
        self.at, self.member = ranges(stations.first, members)
        self.first = np.searchsorted(self.member, np.arange(len(members)))
        self.place, self.length = beams.place[self.at], stations.length[self.at]

    def integral(self, values: Array) -> Array:
        """Along each member; stations are the last axis."""
        return np.add.reduceat(values * self.length, self.first, axis=-1)


def _each_batch(beams: Beams, active: Array, work: Callable[[_Chosen], None]) -> None:
    """Of the members in which any station is `active`."""
    members = np.nonzero(beams.stations.greatest(active))[0]
    batches = np.array_split(members, len(members) // BATCH + 1) if len(members) else []
    side_by_side(work, [_Chosen(beams, batch) for batch in batches])


def look_ahead(
    beams: Beams,
    forces: Forces,
    used: Flexibility,
    response: Response,
    caution: Array,
    zeta: Callable[[Array], Array],
) -> Flexibility:
    """The flexibility that the stations are heading for.

    Where `caution` [station] is 1 the members' ends are held; towards 0 they are free. `zeta` is that of
    flexural cracks.
    """
    surroundings = 1 / caution - 1
    heading, bending, torsion = response.applied_to(used), response.bending, response.torsion
    axial = response.axial
    shed = np.zeros(len(used))

    def pull(chosen: _Chosen) -> None:
        at = chosen.at
        heading.axial[at], shed[at] = _along(
            chosen, forces.N[at], used.axial[at], axial.take(at), surroundings[at], zeta
        )

    def bend(chosen: _Chosen) -> None:
        at = chosen.at
        moments, flexibility = forces.moments.take(at, axis=1), used.bending.take(at, axis=1)
        heading.bending[:, at] = _bend(
            chosen, moments, flexibility, bending.take(at), surroundings[at], zeta, shed[at]
        )

    def twist(chosen: _Chosen) -> None:
        at = chosen.at
        heading.torsion[at], _ = _along(
            chosen, forces.T[at], used.torsion[at], torsion.take(at), surroundings[at], en1992.cracked_share
        )

    _each_batch(beams, np.maximum(axial.state_two, used.axial) > NOTABLE_TIE * axial.state_one, pull)
    _each_batch(beams, (bending.worst > 1) | (used.bending > 1.001 * bending.state_one).any(axis=0), bend)
    _each_batch(beams, torsion.over_cracking * np.maximum(1, used.torsion / torsion.state_one) > 1, twist)
    return heading


def _bend(
    chosen: _Chosen,
    moments: Array,
    used: Array,
    law: Softening,
    surroundings: Array,
    zeta: Callable[[Array], Array],
    shed: Array,
) -> Array:
    """`shed` is how far `over_cracking` moves with the axial force."""
    place, whole, extra = chosen.place, law.state_one, law.state_two - law.state_one
    # How fast `over_cracking` grows with each moment.
    gain = np.sqrt(whole) * share(law.at_station, (np.sqrt(whole) * np.abs(moments)).sum(axis=0))
    # Whatever else the true law does is kept as a factor, so that both agree when nothing moves.
    correction = law.flexibility / (whole + zeta(law.worst) * extra)

    fixed, loose = correction * whole, correction * extra
    # A grillage has no Mz, and then half the work is enough.
    bent = slice(2 if moments[1].any() else 1)
    moments, used, gain = moments[bent], used[bent], gain[bent]
    unbent = law.over_cracking + shed - (gain * np.abs(moments)).sum(axis=0)
    springs, held = surroundings * used, (1 + surroundings) * used * moments
    shapes = (1 - place) ** 2, place * (1 - place), place**2

    def at(moved: Array) -> tuple[Array, Array, Array]:
        """`over_cracking` and ζ under these moments, and the curvature by which the member then misfits."""
        over_cracking = unbent + (gain * np.abs(moved)).sum(axis=0)
        cracked = zeta(np.maximum(over_cracking, law.earlier))
        return over_cracking, cracked, (fixed[bent] + cracked * loose[bent] + springs) * moved - held

    moved, (over_cracking, cracked, misfit) = moments, at(moments)
    for _ in range(NEWTON_STEPS):
        slope = (zeta(np.maximum(over_cracking + NUDGE, law.earlier)) - cracked) / NUDGE
        tangent = fixed[bent] + loose[bent] * (cracked + slope * gain * np.abs(moved)) + springs
        matrix = np.array([chosen.integral(tangent * shape) for shape in shapes])
        first, last = solve2(matrix, chosen.integral(misfit * (1 - place)), chosen.integral(misfit * place))
        step = -first.take(chosen.member, axis=1) * (1 - place) - last.take(chosen.member, axis=1) * place
        whole_step = at(moved + step)
        if np.abs(whole_step[0] - over_cracking).max() < SETTLED:
            return fixed + whole_step[1] * loose
        # A whole step can leap across all the cracking, and back for ever. So stop where the misfit does
        # no work.
        before, after = (chosen.integral((one * step).sum(axis=0)) for one in (misfit, whole_step[2]))
        moved = moved + step * share(-before, after - before, 1.0).clip(0.1, 1)[chosen.member]
        over_cracking, cracked, misfit = at(moved)
    return fixed + cracked * loose


def _along(
    chosen: _Chosen,
    force: Array,
    used: Array,
    law: Softening,
    surroundings: Array,
    zeta: Callable[[Array], Array],
) -> tuple[Array, Array]:
    """For a force that the surroundings can only shift by one amount all along a member: T or N.

    Gives the flexibility, and how far `over_cracking` moves.
    """
    gain, extra = share(law.at_station, np.abs(force)), law.state_two - law.state_one
    target, spring = chosen.integral(used * force), chosen.integral(surroundings * used)
    high = 2 * np.maximum.reduceat(np.abs(force) * np.maximum(1, used / law.state_one), chosen.first)
    low, beyond = -high, law.over_cracking - law.at_station
    correction = law.flexibility / (law.state_one + zeta(law.worst) * extra)
    # The law is far too steep at the cracking force for Newton's method.
    for _ in range(BISECTIONS):
        shift = (low + high) / 2
        moved = force + shift[chosen.member]
        flexibility = correction * (
            law.state_one + zeta(np.maximum(gain * np.abs(moved) + beyond, law.earlier)) * extra
        )
        over = chosen.integral(flexibility * moved) + spring * shift > target
        low, high = np.where(over, low, shift), np.where(over, shift, high)
    return flexibility, gain * (np.abs(moved) - np.abs(force))
