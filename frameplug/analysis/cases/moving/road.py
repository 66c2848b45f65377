"""The lines on which wheels and lane load run, as shares of the unit loads on the deck's seats."""

import math
from functools import cached_property

import numpy as np
import scipy.sparse as sparse

from frameplug import limits
from frameplug.analysis.cases.moving.deck import Deck
from frameplug.analysis.layout.whole import Layout
from frameplug.errors import InputError
from frameplug.mechanics.traffic.lanes import Lanes
from frameplug.mechanics.traffic.paths import OVERHANG, Line, Stretches, lay_line
from frameplug.mechanics.traffic.vehicles import Grid, even_step
from frameplug.model.actions.moving import MovingLoad
from frameplug.model.arrays import Array, share
from frameplug.model.layout import ranges
from frameplug.wording import some

STEPS_IN_A_SPAN = 20
"""At the least. A smooth peak between two positions is then missed by under 0.3%."""
LONGEST_CELL, CELLS_IN_A_SPAN = 1.0, 14
"""Metres of lane load; and their least number. Finer ones add up to 0.3% of an envelope's greatest."""
PAIR_STEP = 0.1
"""Metres. The pair of trucks is not stood on a hinge or a free end, so it passes them in steps of this."""
SLIVER = 0.02
"""Metres. A shorter stretch with no deck under it is the rounding of coordinates."""
LOPSIDED = 1.0
"""Metres of carriageway past one edge member, with none past the other, that suggest a wrong origin."""
WIDE = 1.0
"""Metres between the edge members. A narrower deck is one line of members, which stands for one lane."""


class Road:
    """Its lines are the wheels', track by track, and then the strips' centres."""

    def __init__(self, layout: Layout, load: MovingLoad) -> None:
        self.load, self.deck, traffic = load, Deck(layout, load), load.traffic
        self.lanes = Lanes(traffic, self.deck.girders)
        self.warnings = list(self.deck.warnings)
        self.wheels = (-traffic.track / 2, traffic.track / 2) if traffic.track else (0.0,)
        self.lines = [self._line(track, wheel) for track in self.lanes.tracks for wheel in self.wheels]
        self.first_strip = len(self.lines)
        self.lines += [self._line(centre, 0.0) for centre in self.lanes.strips.mean(axis=1)]
        self._remark()
        self._remark_across()

        self._stretches = Stretches.joined([line.carried for line in self.lines])
        self._line_of = np.arange(len(self.lines)).repeat([len(line.carried.start) for line in self.lines])
        self._spread = 4 * float(np.abs([self._stretches.start, self._stretches.end]).max())
        """Puts the lines end to end, for one search among them all."""
        self._keys = self._line_of * self._spread + self._stretches.start
        element, along = self.deck.seats
        twisted = np.isin(element, self._stretches.beside.member[0, self._stretches.hangs])
        self.seat = np.r_[np.arange(len(element)), np.nonzero(twisted)[0]]
        """[unit]: a unit force on each seat, then a unit torque on each that an overhang loads."""
        self._torque = np.where(twisted, len(element) + np.cumsum(twisted) - 1, 0)
        self._seat_keys = 2 * element + along
        self._first_seat = np.searchsorted(element, np.arange(len(self.deck.elements) + 1))

        paths = [line.path for line in self.lines[: self.first_strip : len(self.wheels)]]
        extents = [path.crossing(self.deck.lines)[0] for path in paths]
        self.middles = np.array([(one.min() + one.max()) / 2 for one in extents])
        """[track]"""
        half = max(np.ptp(one) for one in extents) / 2 + traffic.track * abs(math.tan(load.skew)) + SLIVER
        self.grid = Grid(
            traffic.vehicles, traffic.over_piers, self._step(2 * half), half, float(self.deck.spans.min())
        )
        self.positions = len(paths) * sum(self.grid.axles(one).shape[1] for one in traffic.vehicles)

    def _line(self, centre: float, wheel: float) -> Line:
        load, whole = self.load, self.deck.path
        path = whole.beside(centre)
        if ((path.along * whole.along).sum(axis=1) <= 0).any():
            raise InputError(
                f"moving.{load.name}.path: it bends too sharply for a lane at {centre:g} m. Round the bend."
            )
        lean = (centre + wheel) * math.tan(load.skew)
        line = lay_line(path, wheel, self.deck.lines, (min(lean, 0), path.length + max(lean, 0)))
        start, end = line.lost
        if (end - start).sum() > SLIVER or not len(line.carried.start):
            raise InputError(
                f"moving.{load.name}: the traffic at {centre + wheel:g} m to the left of the path is "
                f"more than "
                f"{OVERHANG:g} m from any member that runs with it"
                + (f", from {self._place(line, start[0])} on" if len(start) else "")
                + ", so its load would be lost. Check `path`, and `lanes` and `carriageway`, which count to "
                f"the left of it: {self._members_lie()}."
            )
        return line

    def _members_lie(self) -> str:
        right, left = np.round([self.deck.offsets.min(), self.deck.offsets.max()], 2) + 0.0
        return f"the members lie from {right:g} to {left:g} m"

    @staticmethod
    def _place(line: Line, distance: float) -> str:
        x, y = line.path.at(distance, line.offset).round(2) + 0.0
        return f"({x:g}, {y:g}) m"

    def _remark(self) -> None:
        for line in self.lines:
            after, before = line.carried.end[:-1], line.carried.start[1:]
            if len(gaps := np.nonzero(before - after > SLIVER)[0]):
                self.warnings.append(
                    f"no member runs under the path from {self._place(line, after[gaps[0]])} to "
                    f"{self._place(line, before[gaps[0]])}, so the load of a wheel there is lost"
                    + (f"; there are {len(gaps)} such gaps." if len(gaps) > 1 else ".")
                )
                break
        if (unused := max(line.unused for line in self.lines)) > SLIVER:
            self.warnings.append(
                f"the path stops short of the deck's ends, and up to {unused:.3g} m of a lane is never "
                f"loaded. "
                "Lengthen `path`, unless that is meant."
            )

    def _remark_across(self) -> None:
        load, traffic, offsets = self.load, self.load.traffic, self.deck.offsets
        if traffic.carriageway:
            right, left = traffic.carriageway
            less, more = sorted((offsets.min() - right, left - offsets.max()))
            if more > LOPSIDED and less < SLIVER:
                self.warnings.append(
                    f"the carriageway hangs {more:.3g} m past one edge member, and not past the other. Check "
                    f"its edges, which count to the left of the path: {self._members_lie()}."
                )
        if traffic.offsets is None:
            return
        listed, between = len(traffic.offsets), int(np.ptp(self.deck.offsets) / traffic.lane_width + 1e-6)
        if load.room is not None and load.room > listed:
            self.warnings.append(
                f"the carriageway has room for {load.room} lanes, and `lanes` lists {listed}, centred at "
                f"{some(f'{one:g}' for one in traffic.offsets)} m, so the envelopes may be too low. "
                f"Leave out "
                "`lanes` to have them placed."
            )
        elif load.room is None and load.by_code and between > listed:
            self.warnings.append(
                f"there is room for {between} lanes between the edge members, and `lanes` lists {listed}, so "
                "the envelopes may be too low. Give `carriageway` in its place to have them placed."
            )
        elif load.room is None and load.by_code and traffic.offsets == (0.0,) and np.ptp(offsets) > WIDE:
            self.warnings.append(
                f"only one lane is loaded, centred on the path, and {self._members_lie()} to the left of it, "
                "so the envelopes may be too low. Give `carriageway` to have the lanes placed."
            )

    def _step(self, length: float) -> float:
        load, traffic = self.load, self.load.traffic
        most = min(load.step, float(self.deck.spans.min()) / STEPS_IN_A_SPAN)
        if traffic.over_piers and len(self.deck.corners):
            most = min(most, PAIR_STEP)
        travel = length + max(one.behind[-1] for one in traffic.vehicles)
        held = len(self.deck.layout.beams.stations.x) * len(self.lanes.tracks)
        allowed = min(limits.VEHICLE_POSITIONS, limits.STATION_POSITIONS // held)
        if travel / load.step > allowed:
            raise InputError(
                f"moving.{load.name}: {travel / load.step:,.0f} vehicle positions is over the limit of "
                f"{allowed:,} for this model. Use a larger `step`."
            )
        if travel / allowed > most:
            most = travel / allowed
            self.warnings.append(
                f"the deck is too large for steps of less than {most:.2g} m, which may miss a peak on its "
                "shortest span. Analyse it in parts."
            )
        return even_step([*traffic.vehicles, *filter(None, [traffic.over_piers])], most)

    def shares(self, line: Array, distance: Array) -> tuple[Array, Array]:
        """Of a unit load at each distance along each line: the units [..., 6] and their shares of it."""
        line, distance = np.broadcast_arrays(line, distance)
        shape, line, distance = line.shape, line.ravel(), distance.ravel()
        at = (np.searchsorted(self._keys, line * self._spread + distance) - 1).clip(0)
        stretch = self._stretches.take(at)
        on = (self._line_of[at] == line) & (distance >= stretch.start) & (distance <= stretch.end)
        along, force, torque = stretch.shares(distance)
        element, seats = stretch.beside.member, self.deck.seats[1]
        seat = np.searchsorted(self._seat_keys, 2 * element + along) - 1
        seat = seat.clip(self._first_seat[element], self._first_seat[element + 1] - 2)
        ahead = (along - seats[seat]) / (seats[seat + 1] - seats[seat])
        units = np.r_[seat, seat + 1, self._torque[seat[:1]], self._torque[seat[:1] + 1]]
        parts = np.r_[
            force * (1 - ahead), force * ahead, torque[:1] * (1 - ahead[:1]), torque[:1] * ahead[:1]
        ]
        return units.T.reshape(*shape, 6), (parts * on).T.reshape(*shape, 6)

    def axles(self, distance: Array) -> tuple[Array, Array]:
        """The same of unit axles [..., track]."""
        lines = np.arange(self.first_strip).reshape(-1, len(self.wheels))
        units, parts = self.shares(lines, distance[..., None])
        shape = (*distance.shape, 6 * len(self.wheels))
        return units.reshape(shape), parts.reshape(shape) / len(self.wheels)

    def passing(self, places: Array) -> tuple[Array, Array]:
        """The distances at which each plan point is passed: by the wheels [anchor, track, point], of which
        there is one anchor if they pass together; and by the strips [strip, point]."""
        distances = np.array([line.path.crossing(places, line.offset)[0] for line in self.lines])
        wheels = distances[: self.first_strip].reshape(len(self.middles), len(self.wheels), len(places))
        return wheels.swapaxes(0, 1)[: None if self.load.skew else 1], distances[self.first_strip :]

    @cached_property
    def corners(self) -> Array:
        """[anchor, track]: the anchors that every influence line has."""
        found = np.concatenate(np.moveaxis(self.passing(self.deck.corners)[0], -1, 1))
        cut = [line for line in self.lines[: self.first_strip] if line.unused > SLIVER]
        if cut:
            ends = [(line.carried.start[0], line.carried.end[-1]) for line in self.lines[: self.first_strip]]
            found = np.r_[found, np.reshape(ends, (len(self.middles), -1)).T]
        return found[np.unique(found.round(6), axis=0, return_index=True)[1]] if len(found) else found

    def along_path(self, track: int, distance: Array) -> Array:
        """From distances along a track."""
        own, path = self.lines[track * len(self.wheels)].path, self.deck.path
        return distance + np.interp(distance, own.distances, path.distances - own.distances)

    @cached_property
    def cell_edges(self) -> Array:
        """[strip, edge] of the cells of lane load."""
        ends = np.reshape(
            [(line.carried.start[0], line.carried.end[-1]) for line in self.lines[self.first_strip :]],
            (-1, 2),
        )
        most = max(min(LONGEST_CELL, float(self.deck.spans.min()) / CELLS_IN_A_SPAN), self.grid.step)
        count = math.ceil(float(np.ptp(self.deck.distances)) / most - 1e-6)
        return np.linspace(ends[:, 0], ends[:, 1], count + 1, axis=1)

    @cached_property
    def loadings(self) -> sparse.csr_array:
        """[loading, unit]: a unit axle at each common placement on each track; then a unit load per length
        on each cell of each strip."""
        anchored = (self.corners[:, None] + self.grid.near[:, None]).reshape(-1, len(self.middles))
        axles = self.axles(np.r_[self.middles + self.grid.even[:, None], anchored])
        strips = [self._cells(strip) for strip in range(len(self.cell_edges))]
        return sparse.vstack([as_matrix(*axles, len(self.seat)), *strips], format="csr")

    def _cells(self, strip: int) -> sparse.csr_array:
        """Exact, since it is summed between the places where the strip passes a seat."""
        line, edges = self.first_strip + strip, self.cell_edges[strip]
        carried = self.lines[line].carried
        seat, side = ranges(self._first_seat, carried.beside.member.ravel())
        start, rate = carried.beside.along.reshape(2, -1)[:, side]
        passes = share((self.deck.seats[1][seat] - start) * rate, rate**2)
        knots = np.unique(np.r_[edges, carried.start, carried.end, passes.clip(edges[0], edges[-1])])
        middle = (knots[1:] + knots[:-1]) / 2
        units, parts = self.shares(np.array(line), middle)
        cell = (np.searchsorted(edges, middle) - 1).clip(0, len(edges) - 2).repeat(6)
        found = sparse.csr_array(
            ((parts * np.diff(knots)[:, None]).ravel(), (cell, units.ravel())),
            (len(edges) - 1, len(self.seat)),
        )
        found.eliminate_zeros()
        return found


def as_matrix(columns: Array, values: Array, width: int) -> sparse.csr_array:
    """With one row for each but the last axis, along which lie its entries."""
    kept = values != 0
    starts = np.r_[0, np.cumsum(kept.sum(axis=-1))].astype(np.int32)
    return sparse.csr_array((values[kept], columns[kept].astype(np.int32), starts), (len(starts) - 1, width))
