"""Anticipates, member by member, how the forces will move once the stiffness changes.

Plain substitution oscillates because a station that cracks sheds the very moment that cracked it.
Here each member is solved with its own nonlinear law against springs that stand for the rest of
the frame. This only steers the loop: convergence is judged on the true laws.
"""

import numpy as np

from frameplug.mechanics.beam import Beams, solve_ends
from frameplug.mechanics.linear import share
from frameplug.mechanics.response import FULL_DENSITY, Response, crack_density, cracked_share
from frameplug.model.arrays import Array

NEWTON_STEPS = 4
BISECTIONS = 36


class _Chosen:
    """The stations of those members in which any station is `active`."""

    def __init__(self, beams: Beams, active: Array) -> None:
        stations = beams.stations
        self.at = np.nonzero((stations.total(active.astype(int)) > 0)[stations.member])[0]
        _, self.first, self.member = np.unique(
            stations.member[self.at], return_index=True, return_inverse=True
        )
        self.place, self.length = beams.place[self.at], stations.length[self.at]

    def integral(self, values: Array) -> Array:
        """Along each member; stations are the last axis."""
        return np.add.reduceat(values * self.length, self.first, axis=-1)


def look_ahead(
    beams: Beams, forces: Array, used: Array, response: Response, caution: float, ramp: bool
) -> Array:
    """The flexibility [station, 3] that the stations are heading for.

    At a `caution` of 1 the members' ends are held; towards 0 they are free. `ramp` says that ζ
    follows the crack density, as in seismic cases.
    """
    surroundings = 1 / caution - 1
    heading = response.flexibility.copy()
    bent = _Chosen(beams, np.maximum(response.onset[:, 0], response.remembered[:, 0]) > 1)
    if len(bent.at):
        heading[bent.at, :2] = _bend(bent, forces, used, response, surroundings, ramp).T
    twisted = _Chosen(beams, response.onset[:, 2] * np.maximum(1, used[:, 2] / response.closed[:, 2]) > 1)
    if len(twisted.at):
        heading[twisted.at, 2] = _twist(twisted, forces, used, response, surroundings)
    return heading


def _bend(
    chosen: _Chosen, forces: Array, used: Array, response: Response, surroundings: float, ramp: bool
) -> Array:
    at, place = chosen.at, chosen.place
    moments, used, closed, opened, implied = (
        np.ascontiguousarray(values[at].T)
        for values in (
            forces[:, 2:4],
            used[:, :2],
            response.closed[:, :2],
            response.opened[:, :2],
            response.flexibility[:, :2],
        )
    )
    start, remembered, extra = response.onset[at, 0], response.remembered[at, 0], opened - closed
    zeta = crack_density if ramp else cracked_share
    gain = np.sqrt(closed) * share(start, (np.sqrt(closed) * np.abs(moments)).sum(axis=0))
    # Whatever else the true law does is kept as a factor, so that both agree when nothing moves.
    correction = implied / (closed + zeta(np.maximum(start, remembered)) * extra)
    shapes = ((1 - place) ** 2, place * (1 - place), place**2)
    moved, onset, flexibility = moments, start, implied
    for _ in range(NEWTON_STEPS):
        slope = (onset < FULL_DENSITY) / (FULL_DENSITY - 1) if ramp else 2 / np.maximum(onset, 1) ** 3
        slope *= onset > np.maximum(remembered, 1)
        tangent = flexibility + slope * gain * np.abs(moved) * extra + surroundings * used
        misfit = flexibility * moved - used * (moments - surroundings * (moved - moments))
        matrix = np.stack([chosen.integral(tangent * shape) for shape in shapes], axis=-1)
        first, last = solve_ends(
            matrix, chosen.integral(misfit * (1 - place)), chosen.integral(misfit * place)
        )
        moved = moved - first[:, chosen.member] * (1 - place) - last[:, chosen.member] * place
        onset = start + (gain * (np.abs(moved) - np.abs(moments))).sum(axis=0)
        flexibility = correction * (closed + zeta(np.maximum(onset, remembered)) * extra)
    return flexibility


def _twist(chosen: _Chosen, forces: Array, used: Array, response: Response, surroundings: float) -> Array:
    at = chosen.at
    torque, used, closed = forces[at, 1], used[at, 2], response.closed[at, 2]
    extra, remembered = response.opened[at, 2] - closed, response.remembered[at, 2]
    gain = share(response.onset[at, 2], np.abs(torque))
    target, spring = chosen.integral(used * torque), surroundings * chosen.integral(used)
    high = 2 * np.maximum.reduceat(np.abs(torque) * np.maximum(1, used / closed), chosen.first)
    low = -high
    # The law is far too steep at the cracking torque for Newton's method.
    for _ in range(BISECTIONS):
        shift = (low + high) / 2
        moved = torque + shift[chosen.member]
        flexibility = closed + cracked_share(np.maximum(gain * np.abs(moved), remembered)) * extra
        over = chosen.integral(flexibility * moved) + spring * shift > target
        low, high = np.where(over, low, shift), np.where(over, shift, high)
    return flexibility
