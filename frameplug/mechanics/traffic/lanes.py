"""Which lanes are loaded, and where across the deck, for the worst of each effect. Newtons and metres."""

import math
from collections import Counter
from itertools import pairwise, product

import numpy as np

from frameplug.mechanics.traffic.vehicles import first_of_the_greatest
from frameplug.model.actions.moving import Lane, Traffic
from frameplug.model.arrays import Array, record

STRIP = 1 / 3
"""The widest strip of lane load. Each is loaded, cell by cell, where its own influence line is adverse."""
TRACK_GAP = 0.5
"""The most between two tracks on which vehicles are run. Between girders the lever rule is linear, so a
vehicle between two tracks is taken as a mixture of the two, which errs a little on the safe side."""
CLEAR = 1e-6

Count = tuple[int, ...]
"""How many lanes of each kind are loaded."""


@record
class Arrangement:
    """The factor on each track's vehicle and on each strip's adverse area: [track or strip, effect]."""

    vehicles: Array
    pairs: Array
    strips: Array


def _distinct(values: Array, low: float, high: float) -> Array:
    values = np.sort(values[(values >= low - CLEAR) & (values <= high + CLEAR)])
    return values[np.diff(values, prepend=-np.inf) > CLEAR]


def _divided(low: float, high: float, most: float) -> Array:
    return np.linspace(low, high, max(math.ceil((high - low) / most - CLEAR), 1) + 1)


class Lanes:
    """The places that a lane may take, from the right, and the search among them."""

    def __init__(self, traffic: Traffic, girders: Array) -> None:
        """`girders` are the offsets of the lines of members, over which a wheel does most."""
        self.traffic, half = traffic, traffic.loaded_width / 2
        counts = Counter(traffic.lanes)
        self.kinds = list(counts)
        if traffic.offsets is None:
            self.tracks, centres, stands = self._placed(girders)
            self.allowed = np.ones((len(counts), len(centres)), bool)
            self.before = np.searchsorted(centres, centres - traffic.lane_width + 2 * CLEAR)
            """[place]: how many of the places are clear of it on its right."""
            mixed = np.array([np.interp(stands, self.tracks, one) for one in np.eye(len(self.tracks))])
        else:
            order = np.argsort(traffic.offsets, kind="stable")
            self.tracks = np.take(traffic.offsets, order)
            self.allowed = np.array([[traffic.lanes[lane] == kind for lane in order] for kind in counts])
            self.before, stands = np.arange(len(order)), self.tracks[None]
            mixed = np.eye(len(order))[:, None]
        self.on_tracks = np.moveaxis(mixed, 0, -1)
        """[stand within the lane, place, track]"""

        loaded = [traffic.carriageway] if traffic.carriageway else [(x - half, x + half) for x in self.tracks]
        if not (traffic.remaining_pressure or any(kind.pressure for kind in counts)):
            loaded = []
        self.strips = np.reshape(
            [list(pairwise(_divided(low, high, STRIP))) for low, high in loaded], (-1, 2)
        )
        """[strip, (right edge, left edge)]"""
        right, left = self.strips.T
        self.on_strips = (
            np.minimum(left, stands[..., None] + half) - np.maximum(right, stands[..., None] - half)
        ).clip(0)
        """[stand, place, strip]: the width that is covered."""
        if loaded and not traffic.carriageway:  # lanes that overlap each have strips of their own
            self.on_strips *= np.eye(len(loaded)).repeat(len(right) // len(loaded), axis=1)
        self.remaining = traffic.remaining_pressure * (left - right)

        adds = [kind.axle_factor > 0 or kind.pressure > traffic.remaining_pressure for kind in counts]
        self.counts: list[Count] = sorted(
            product(*(range(most * add + 1) for most, add in zip(counts.values(), adds, strict=True))),
            key=sum,
        )

    def _placed(self, girders: Array) -> tuple[Array, Array, Array]:
        """The tracks, the lanes' centres, and [stand, place] the vehicle's offset in each.

        An effect is greatest with each lane against a kerb, with a wheel over a girder, or against a lane
        that is so. Those are the places that are tried.
        """
        traffic = self.traffic
        assert traffic.carriageway
        (right, left), width = traffic.carriageway, traffic.lane_width
        half, play = traffic.loaded_width / 2, (width - traffic.loaded_width) / 2
        over = np.add.outer(girders, np.array([-0.5, 0.5]) * traffic.track).ravel()
        corners = _distinct(np.r_[right + half, left - half, over], right + half, left - half)
        between = [_divided(low, high, TRACK_GAP) for low, high in pairwise(corners)]
        tracks = _distinct(np.concatenate([corners, *between]), right, left)
        abreast = width * np.arange(1 - len(traffic.lanes), len(traffic.lanes))
        centres = np.add.outer(np.r_[tracks - play, tracks + play], abreast).ravel()
        centres = _distinct(centres, right + width / 2, left - width / 2)
        if play < CLEAR:
            return tracks, centres, centres[None]
        stands = [centres - play, centres + play]
        for corner in (np.searchsorted(corners, stands[0]), np.searchsorted(corners, stands[1]) - 1):
            stands.append(corners.take(corner, mode="clip").clip(stands[0], stands[1]))
        return tracks, centres, np.array(stands)

    def _presence(self, count: Count) -> float:
        return self.traffic.presence[: max(sum(count), 1)][-1]

    def _options(self, kind: Lane, vehicles: Array, pairs: Array | None, areas: Array, base: float) -> Array:
        """[stand, then the same with the pair; place, effect]: what a lane adds to a `base` pressure."""
        lane_load = (kind.pressure - base) * areas
        usual = kind.axle_factor * vehicles + lane_load
        if pairs is None:
            return usual
        return np.r_[usual, self.traffic.pier_share * (kind.axle_factor * pairs + lane_load)]

    def _at_places(
        self, vehicles: Array, pairs: Array | None, areas: Array
    ) -> tuple[Array, Array | None, Array]:
        on_tracks, on_strips = self.on_tracks.astype(vehicles.dtype), self.on_strips.astype(vehicles.dtype)
        return on_tracks @ vehicles, None if pairs is None else on_tracks @ pairs, on_strips @ areas

    def search(self, vehicles: Array, pairs: Array | None, areas: Array) -> "Search":
        """From the worst that a vehicle does on each track, and each strip's adverse area per width."""
        at_places = self._at_places(vehicles, pairs, areas)
        options = [self._options(kind, *at_places, self.traffic.remaining_pressure) for kind in self.kinds]
        return Search(self, options, self.remaining @ areas)

    def one_lane(self, vehicles: Array, pairs: Array | None, areas: Array) -> Array:
        """The most that the first lane does alone, with no factor for presence."""
        at_places = self._at_places(vehicles, pairs, areas)
        return self._options(self.kinds[0], *at_places, 0.0)[:, self.allowed[0]].max(axis=(0, 1))


class Search:
    """By dynamic programming: for each count of lanes, the most that they do right of each place."""

    def __init__(self, lanes: Lanes, options: list[Array], remaining: Array) -> None:
        self.lanes, self.options = lanes, options
        self.adds = [
            np.where(allowed[:, None], one.max(axis=0), -np.inf)
            for one, allowed in zip(options, lanes.allowed, strict=True)
        ]
        self.best = {lanes.counts[0]: np.zeros((len(lanes.before) + 1, len(remaining)), options[0].dtype)}
        for count in lanes.counts[1:]:
            best = self.best[count] = np.full_like(self.best[lanes.counts[0]], -np.inf)
            for _, value in self._last_lanes(count, slice(None)):
                np.maximum(best[1:], value, out=best[1:])
            np.maximum.accumulate(best, axis=0, out=best)
        self.totals = np.array([lanes._presence(count) * best[-1] for count, best in self.best.items()])
        self.greatest = self.totals.max(axis=0) + remaining

    def _last_lanes(self, count: Count, effects: Array | slice) -> list[tuple[int, Array]]:
        """For each kind that the leftmost lane may be, the total [its place, effect]."""
        return [
            (kind, self.best[_less(count, kind)][:, effects][self.lanes.before] + self.adds[kind][:, effects])
            for kind in range(len(count))
            if count[kind]
        ]

    def arrangement(self, tie: Array) -> Arrangement:
        """That gives each effect its greatest: the lanes are taken off again, from the left."""
        lanes, traffic = self.lanes, self.lanes.traffic
        stands, places, tracks = lanes.on_tracks.shape
        state = first_of_the_greatest(self.totals, tie)
        presence = np.array([lanes._presence(count) for count in lanes.counts])[state]
        room = np.full(len(state), places)
        vehicles = np.zeros((2, tracks, len(state)))
        strips = np.tile(lanes.remaining[:, None], len(state))
        for number in range(len(lanes.counts) - 1, 0, -1):
            count, at = lanes.counts[number], np.nonzero(state == number)[0]
            kinds, totals = zip(*self._last_lanes(count, at), strict=True)
            clear = np.where(np.arange(places)[:, None] < room[at], np.array(totals), -np.inf)
            chosen, place = np.divmod(first_of_the_greatest(np.concatenate(clear), tie[at]), places)
            room[at] = lanes.before[place]
            for index, kind in enumerate(kinds):
                own, here, lane = at[chosen == index], place[chosen == index], lanes.kinds[kind]
                option = first_of_the_greatest(self.options[kind][:, here, own], tie[own])
                paired, stand = np.divmod(option, stands)
                factor = (presence[own] * np.where(paired, traffic.pier_share, 1))[:, None]
                vehicles[paired, :, own] += factor * lane.axle_factor * lanes.on_tracks[stand, here]
                pressure = lane.pressure - traffic.remaining_pressure
                strips[:, own] += (factor * pressure * lanes.on_strips[stand, here]).T
                state[own] = lanes.counts.index(_less(count, kind))
        return Arrangement(vehicles[0], vehicles[1], strips)


def _less(count: Count, kind: int) -> Count:
    return tuple(number - (one == kind) for one, number in enumerate(count))
