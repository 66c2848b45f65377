"""Which members are the deck under a path, and the places on them at which unit loads stand."""

import math
from functools import cached_property

import numpy as np
import scipy  # loads `spatial`, which is slow, only when it is used

from frameplug.analysis.layout.whole import Layout
from frameplug.errors import InputError
from frameplug.mechanics.linear import groups
from frameplug.mechanics.traffic.paths import REACH, Path
from frameplug.model.actions.moving import MovingLoad
from frameplug.model.arrays import PLAN, UZ, Array, share
from frameplug.model.layout import ranges
from frameplug.wording import some

STEEPEST = 0.2
"""The sine of the greatest slope of a deck."""
LAYER, CROSSFALL = 0.5, 0.15
"""Members are on one deck if their z differ by less than so many metres, plus this share of the distance
between them. A `level` need be no closer."""
IN_LINE, ABOVE = 0.3, 0.01
"""Metres. Of two members that are this close in plan, only one carries wheels if their z differ at all."""
JOINT = 1.0
"""Metres. Ends that are closer than this are the two sides of a joint."""
ABUTMENT = 3.0
"""Metres. A support that is within this of the deck's end is no pier."""
SHORTEST_SPAN = 2.0
"""Metres. A shorter one is the gap between two bearings, and does not set the step."""
SEATS_IN_A_SPAN = 60
"""At the least. An influence line is straight between them, which is within 0.05% of its curve."""
SEAT_GAP = 1e-6
"""A seat stands on each side of a station, since shear and torque jump as a load passes it."""
MOST_GIRDERS = 60
"""With more offsets than this the members do not follow the path, and there are no lines to look for."""


class Deck:
    def __init__(self, layout: Layout, load: MovingLoad) -> None:
        self.layout, self.load, self.path = layout, load, Path(np.array(load.path), load.skew)
        self.warnings: list[str] = []
        members, path = layout.beams.members, self.path
        if ((path.along[1:] * path.along[:-1]).sum(axis=1) < -1e-9).any():
            raise InputError(
                f"moving.{load.name}.path: it turns by more than 90° at a point. Round the bend."
            )
        ends = layout.nodes.coordinates[members.ends]
        # A member that is offset sideways carries the wheels on its own axis.
        axes = ends + members.arms - (members.overhangs * (1, -1))[..., None] * members.axes[:, None, 0]
        distance, sideways = path.crossing(axes[..., PLAN].mean(axis=1))
        flat = np.abs(members.axes[:, 0, 2]) < STEEPEST
        leg = np.searchsorted(path.stops, distance)
        with_path = flat & path.runs_with(axes[..., PLAN])[np.arange(len(leg)), leg]
        self.elements = self._uppermost(np.nonzero(with_path)[0], flat, ends, sideways)
        """That carry wheels."""
        self.lines = axes[self.elements][..., PLAN]
        self.distances, self.offsets = path.crossing(self.lines)
        """[element, end] along and to the left of the path."""
        self._remark_on_the_rest(np.nonzero(flat & ~with_path & (np.abs(sideways) < REACH))[0], ends)

    def _uppermost(self, elements: Array, flat: Array, ends: Array, sideways: Array) -> Array:
        """Of members above one another: the highest, or those that are joined to the ones at `level`."""
        load, members = self.load, self.layout.beams.members
        if not len(elements):
            raise InputError(
                f"moving.{load.name}: no member runs with the path, within 25° in plan and 20% of level, so "
                "its load would be lost. Check `path`."
            )
        z, aside = ends[elements, :, UZ], sideways[elements]
        rank = -z.mean(axis=1)
        if load.level is not None:
            away = np.abs(np.clip(load.level, z.min(axis=1), z.max(axis=1)) - load.level)
            if away.min() >= LAYER:
                raise InputError(
                    f"moving.{load.name}.level: no member that runs with the path is at z = "
                    f"{load.level:g} m; "
                    f"they are from {z.min():g} to {z.max():g} m. Give a z that the deck has."
                )
            nodes = np.unique(members.ends[flat])
            places = self.layout.nodes.coordinates[nodes] / (JOINT, JOINT, LAYER)
            joints = nodes[scipy.spatial.KDTree(places).query_pairs(1.0, output_type="ndarray")]
            part = groups(len(self.layout.nodes.names), np.r_[members.ends[flat], joints])
            part = part[members.ends[elements, 0]]
            rank = np.abs(z.mean(axis=1) - load.level)
            rank += (rank.max() + 1) * ~np.isin(part, part[away < LAYER])
        distance = self.path.crossing(ends[elements][..., PLAN])[0]
        middle = distance.mean(axis=1)
        order = np.argsort(middle)
        abreast = np.searchsorted(middle[order], np.sort(distance, axis=1)).ravel()
        one, other = ranges(abreast, np.arange(0, len(abreast), 2))
        one, (start, end) = order[one], distance[other].T
        place = share((middle[one] - start) * (end - start), (end - start) ** 2)
        rise = np.abs(z[other, 0] + place * (z[other, 1] - z[other, 0]) - z[one].mean(axis=1))
        apart = np.abs(aside[one] - aside[other])
        layered = rise > np.where(apart < IN_LINE, ABOVE, LAYER) + CROSSFALL * apart
        covered = np.unique(one[layered & (apart < REACH) & (rank[other] < rank[one])])
        if len(covered) and load.level is None:
            self.warnings.append(
                f"the wheels are on the highest members, and not on member {self._names(elements[covered])} "
                "below them. If those are the deck, give its z as `level`."
            )
        return np.delete(elements, covered)

    def _remark_on_the_rest(self, elements: Array, ends: Array) -> None:
        """Of level members that the path passes beyond the last that runs with it."""
        distance = self.path.crossing(ends[elements][..., PLAN].mean(axis=1))[0]
        beyond = (distance < self.distances.min() - JOINT) | (distance > self.distances.max() + JOINT)
        if len(passed := elements[beyond & (distance > 0) & (distance < self.path.length)]):
            self.warnings.append(
                f"no wheel stands on member {self._names(passed)}, which the path passes at more than 25°. "
                "If the deck goes on there, make `path` follow it."
            )

    def _names(self, elements: Array) -> str:
        return some(dict.fromkeys(map(self.layout.beams.members.name_of, elements)))

    @cached_property
    def spans(self) -> Array:
        """[element]: the length of its span; of a cantilever, that of the longest."""
        spans, beams = self.layout.spans, self.layout.beams
        span = spans.span[beams.stations.first[self.elements]]
        lengths = np.r_[np.where(spans.cantilever, 0, spans.lengths), 0][span]
        proper = lengths >= SHORTEST_SPAN
        return np.where(proper, lengths, lengths.max() if proper.any() else np.ptp(self.distances))

    @cached_property
    def girders(self) -> Array:
        """The offsets of the lines of members."""
        offsets = np.sort(self.offsets.mean(axis=1))
        lines = np.split(offsets, np.nonzero(np.diff(offsets) > ABOVE)[0] + 1)
        return np.array([line.mean() for line in lines] if len(lines) <= MOST_GIRDERS else [])

    @cached_property
    def _ends(self) -> Array:
        """[element, end]: whether the deck stops there."""
        places, ahead = self.lines.reshape(-1, 2), (self.distances[:, ::-1] - self.distances).ravel()
        one, other = scipy.spatial.KDTree(places).query_pairs(JOINT, output_type="ndarray").T
        distance, stops = self.distances.ravel(), np.ones(len(places), bool)
        for a, b in ((one, other), (other, one)):
            stops[a[(distance[b] + ahead[b] - distance[a]) * np.sign(ahead[a]) < -IN_LINE / 10]] = False
        return stops.reshape(-1, 2)

    def at_a_pier(self, places: Array) -> Array:
        """Whether each plan point is away from the deck's ends."""
        ends = self.lines[self._ends]
        if not len(ends):
            return np.ones(len(places), bool)
        nearest = self.distances[self._ends][scipy.spatial.KDTree(ends).query(places)[1]]
        return np.abs(self.path.crossing(places)[0] - nearest) > ABUTMENT

    @cached_property
    def corners(self) -> Array:
        """Plan points where every influence line may jump or kink: hinges and ends that are not held."""
        members = self.layout.beams.members
        hinged = members.hinges[:, 0, self.elements].T
        return self.lines[(self._ends | hinged) & ~self.layout.nodes.fixed[members.ends[self.elements], UZ]]

    @cached_property
    def seats(self) -> tuple[Array, Array]:
        """In order: each one's place in `elements`, and its share of the way from that one's start node."""
        members, stations = self.layout.beams.members, self.layout.beams.stations
        found = []
        for element, span in zip(self.elements, self.spans, strict=True):
            x = stations.x[stations.first[element] : stations.first[element + 1]]
            x, reach = x + members.overhangs[element, 0], members.reach[element]
            x = np.unique(np.r_[0, x - SEAT_GAP, x + SEAT_GAP, reach].clip(0, reach))
            x = x[np.diff(x, append=np.inf) > SEAT_GAP / 10]
            steps = np.r_[0, np.cumsum(np.ceil(np.diff(x) * SEATS_IN_A_SPAN / span - math.sqrt(1e-15)))]
            found.append(np.interp(np.arange(steps[-1] + 1), steps, x) / reach)
        return np.arange(len(found)).repeat([len(one) for one in found]), np.concatenate(found)
