"""The worst position of the vehicles on a lane's influence line. Newtons and metres.

The line is given as a table [placement, ...] of what a unit axle does. The placements are an even grid
about the middle of the deck, and then a few about each anchor: a place where the line has a kink or a
jump, and where each axle in turn must therefore stand.
"""

import math
from collections.abc import Sequence

import numpy as np
import scipy.sparse as sparse
from numpy.typing import DTypeLike

from frameplug.model.actions.moving import Vehicle
from frameplug.model.arrays import Array, record, value_record
from frameplug.model.named import Stationwise

BESIDE = 1e-5
"""An axle on an anchor stands this far to one side of it, and then to the other."""
TIE = 2e-5
"""Arrangements that differ by less than this share of an effect's scale are equal, and the first counts."""
GRAIN = 1e-4
"""To which axle spacings are compared, in looking for a step that divides them all."""
SPACINGS_IN_A_SPAN, MOST_SPACINGS = 14, 8
"""With one axle on an anchor, a variable spacing is tried in steps of the span over the first number. That
misses the other axle's peak by under 0.6%."""


def first_of_the_greatest(values: Array, tie: Array | float) -> Array:
    """Along the first axis."""
    return (values >= values.max(axis=0) - tie).argmax(axis=0)


def even_step(vehicles: Sequence[Vehicle], most: float) -> float:
    """Where it can, a step that divides every spacing: all the axles then stand on one grid."""
    lengths = [x for one in vehicles for x in (*one.behind, one.slack) if math.isfinite(x)]
    measure = GRAIN * math.gcd(*(round(x / GRAIN) for x in lengths))
    if measure < most / 2 and not any(one.trailing for one in vehicles):
        return most
    return measure / math.ceil(measure / most - 1e-9)


@record
class Stance(Stationwise):
    """Where a vehicle stands."""

    rows: Array
    """[axle, ...] of the table."""
    loads: Array
    """[axle, ...]; none where an axle is off the deck."""
    anchor: Array
    """-1 for the middle of the deck."""
    front: Array
    """From there to the axle that is furthest along the path."""


@value_record
class _Run:
    """Stances of one vehicle. Its trailing axles may take those of up to `slack` stances earlier."""

    stances: Stance
    leading: sparse.csr_array
    """[stance, row of the table]"""
    trailing: sparse.csr_array | None = None
    split: int = 0
    slack: int = 0
    backs: float = 0.0
    """How far the front moves with each stance of slack: only for a vehicle that faces back."""


class Grid:
    """The placements that some vehicles need."""

    def __init__(
        self, vehicles: Sequence[Vehicle], pair: Vehicle | None, step: float, half: float, span: float
    ) -> None:
        """The deck reaches `half` to either side of its middle. `span` is its shortest."""
        self.step, self.half, self.span = step, half, span
        everyone = [*vehicles, *([pair] if pair else [])]
        even = np.concatenate([self.axles(one).ravel() for one in everyone])
        even = even[np.abs(even) <= half]
        self.even = _distinct(np.r_[even, -even])
        rigid = [one for vehicle in vehicles for one in self.rigid(vehicle)]
        gaps = np.concatenate([np.subtract.outer(one.behind, one.behind).ravel() for one in rigid])
        self.near = np.r_[-BESIDE, BESIDE, _distinct(gaps[(gaps != 0) & (np.abs(gaps) <= 2 * half)])]
        """From an anchor."""

    def rigid(self, vehicle: Vehicle) -> list[Vehicle]:
        """The vehicle at each spacing that is tried on an anchor."""
        count = min(math.ceil(vehicle.slack * SPACINGS_IN_A_SPAN / self.span), MOST_SPACINGS)
        trails = np.arange(len(vehicle.axles))[::-1] < vehicle.trailing
        return [
            Vehicle(vehicle.axles, tuple(vehicle.behind + slack * trails))
            for slack in np.linspace(0, vehicle.slack, count + 1)
        ]

    def axles(self, vehicle: Vehicle) -> Array:
        """[axle, position] from before the first axle is on until the last is off, facing forward."""
        reach = math.ceil((self.half + vehicle.behind[-1]) / self.step)
        fronts = self.step * np.arange(-math.ceil(self.half / self.step), reach + 1)
        return fronts - np.array(vehicle.behind)[:, None]


def _distinct(values: Array) -> Array:
    values = np.sort(values)
    return values[np.diff(values, prepend=-np.inf) > BESIDE / 100]


def _found(known: Array, values: Array) -> tuple[Array, Array]:
    """The place of each value among the sorted `known` ones, and whether it is there."""
    place = np.searchsorted(known, values - BESIDE / 10)
    there = np.abs(np.r_[known, np.inf][place] - values) < BESIDE / 5
    return place * there, there


class Passages:
    """Every stance of some vehicles, of which the worst counts."""

    def __init__(
        self,
        grid: Grid,
        vehicles: Sequence[Vehicle],
        both_ways: bool,
        anchors: int,
        anchored: bool,
        kind: DTypeLike,
    ) -> None:
        """The table has rows for so many `anchors`, which these vehicles use if `anchored`."""
        self.grid, self.kind, self.rows = grid, kind, len(grid.even) + anchors * len(grid.near)
        self.axles = max(len(one.axles) for one in vehicles)
        self.runs: list[_Run] = []
        for vehicle in vehicles:
            mirrored = np.allclose(vehicle.axles, vehicle.axles[::-1]) and np.allclose(
                np.diff(vehicle.behind), np.diff(vehicle.behind)[::-1]
            )
            on_grid = np.allclose(np.round(steps := np.divide(vehicle.behind, grid.step)), steps, 0, 1e-7)
            for way in (1, -1) if both_ways and not (mirrored and on_grid and not vehicle.slack) else (1,):
                if anchors and anchored:
                    stances = Stance.joined(
                        [self._anchored(one, way, anchors) for one in grid.rigid(vehicle)]
                    )
                    self.runs.insert(0, _Run(stances, self._matrix(stances, slice(None))))
                self.runs.append(self._even(vehicle, way))

    def _padded(self, vehicle: Vehicle, rows: Array, there: Array) -> tuple[Array, Array]:
        more = ((0, self.axles - len(rows)), (0, 0))
        return np.pad(rows, more), np.pad(np.c_[list(vehicle.axles)] * there, more)

    def _even(self, vehicle: Vehicle, way: int) -> _Run:
        places = way * self.grid.axles(vehicle)
        rows, loads = self._padded(vehicle, *_found(self.grid.even, places))
        stances = Stance(rows, loads, np.full(places.shape[1], -1), places.max(axis=0))
        if not vehicle.trailing:
            return _Run(stances, self._matrix(stances, slice(None)))
        split = len(vehicle.axles) - vehicle.trailing
        return _Run(
            stances,
            self._matrix(stances, slice(split)),
            self._matrix(stances, slice(split, None)),
            split,
            round(min(vehicle.slack / self.grid.step, places.shape[1])),
            self.grid.step * (way < 0),
        )

    def _anchored(self, vehicle: Vehicle, way: int, anchors: int) -> Stance:
        """Each axle on each side of each anchor."""
        near, count = self.grid.near, len(vehicle.axles)
        anchor, held, side = np.indices((anchors, count, 2)).reshape(3, -1)
        places = way * (np.take(vehicle.behind, held) - np.c_[list(vehicle.behind)])
        rows, there = _found(near[2:], places)
        own = np.arange(count)[:, None] == held
        rows = len(self.grid.even) + anchor * len(near) + np.where(own, side, rows + 2)
        return Stance(*self._padded(vehicle, rows * (there | own), there | own), anchor, places.max(axis=0))

    def _matrix(self, stances: Stance, axles: slice) -> sparse.csr_array:
        rows, loads = stances.rows[axles], stances.loads[axles]
        axle, stance = np.nonzero(loads)
        return sparse.csr_array(
            (loads[axle, stance].astype(self.kind), (stance, rows[axle, stance])), (rows.shape[1], self.rows)
        )

    def _values(self, run: _Run, table: Array) -> Array:
        values = run.leading @ table
        if run.trailing is not None:
            values += _running_greatest(run.trailing @ table, run.slack)
        return values

    def greatest(self, table: Array) -> Array:
        """[line] for a table [placement, line]. The vehicle may stay away, so it is never negative."""
        return np.max([self._values(run, table).max(axis=0, initial=0) for run in self.runs], axis=0)

    def worst(self, table: Array, tie: Array) -> tuple[Array, Stance]:
        """The same, with the stance that gives it."""
        values = [self._values(run, table) for run in self.runs]
        tops = np.array([one.max(axis=0) for one in values])
        top, chosen, parts = tops.max(axis=0), first_of_the_greatest(tops, tie), []
        for number, run in enumerate(self.runs):
            at = np.nonzero(chosen == number)[0]
            stance = first_of_the_greatest(values[number][:, at], tie[at])
            found = run.stances.take(stance)
            if run.trailing is not None:
                earlier = (stance - np.arange(run.slack + 1)[:, None]).clip(0)
                trailing = np.take_along_axis(run.trailing @ table[:, at], earlier, axis=0)
                back = first_of_the_greatest(trailing, tie[at])
                behind = run.stances.take(stance - back)
                found.rows[run.split :] = behind.rows[run.split :]
                found.loads[run.split :] = behind.loads[run.split :]
                found.front[:] += run.backs * back
            parts.append((at, found))
        whole = self.runs[0].stances.take(np.zeros(len(top), int)).overlaid(parts)
        whole.loads[:, top <= tie] = 0
        return top.clip(0), whole

    def other_side(self, rows: Array) -> Array:
        """With an axle that stands on an anchor moved to its other side."""
        own = rows - len(self.grid.even)
        place = own % len(self.grid.near)
        return np.where((own >= 0) & (place < 2), rows + 1 - 2 * place, rows)


def _running_greatest(values: Array, slack: int) -> Array:
    """Of each row and the `slack` rows before it, by doubling."""
    covered = 1
    while covered <= slack:
        shift = min(covered, slack + 1 - covered)
        values[shift:] = np.maximum(values[shift:], values[:-shift])
        covered += shift
    return values
