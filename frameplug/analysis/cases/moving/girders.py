"""What an assessor reads of each girder: its share of the traffic, and how much traffic it can carry."""

import numpy as np
import scipy.sparse as sparse
from numpy.typing import DTypeLike

from frameplug.analysis.cases.moving.extremes import Envelopes, Extremes
from frameplug.analysis.cases.moving.influence import Effects, Influence, UnitLoads
from frameplug.analysis.cases.moving.rating import SLIGHT, Resistances
from frameplug.analysis.cases.moving.road import Road
from frameplug.analysis.parts.members import CrackingMembers
from frameplug.findings.traffic import Girder
from frameplug.mechanics.traffic.vehicles import first_of_the_greatest
from frameplug.model.arrays import PLAN, UZ, Array, record, share
from frameplug.model.named import Forces

HOGS = 0.05
"""A deck hogs where its traffic moment is over this share of its sagging one. Less is a skew end's."""
EQUAL = 1e-4
"""Of stations whose values differ by less than this share, the first along the path counts."""
INSIDE = 1e-9
SAME_EXTENT = 0.5
"""Girders run side by side if they overlap by this share of the longer."""
N, MY, VZ = (Forces.NAMES.index(name) for name in ("N", "My", "Vz"))


@record
class _Line:
    """One girder's elements and stations, in order along the path."""

    elements: Array
    way: Array
    """[element]: +1 if it runs the path's way, and else -1."""
    edges: Array
    """The length of girder before each element, then its whole length."""
    extent: Array
    """The distances along the path of its two ends."""
    stations: Array
    place: Array
    """[station]: its share of the girder's length, a hair inside its own run of stations."""


def _by_girder(deck: Array) -> Array:
    """[girder, (sagging, hogging, shear)] from [sense, (moment, shear), each girder's three cross lines]."""
    (sagging, up), (hogging, down) = np.abs(deck).reshape(2, 2, -1, 3)
    return np.c_[sagging[:, 0], hogging[:, 1], np.maximum(up, down)[:, 2]]


class Girders:
    def __init__(
        self, road: Road, units: UnitLoads, kind: DTypeLike, hogging: Array, part: CrackingMembers
    ) -> None:
        """`hogging` marks the stations that hog under a uniform load."""
        self.road, self.units, self.kind, self.hogging = road, units, kind, hogging
        self.frame = units.frame
        self.lines = {name: self._line(members) for name, members in road.load.girders.items()}
        rated = np.concatenate([np.zeros(0, int), *(line.stations for line in self.lines.values())])
        self.resistances = Resistances(part, self.frame.structure.settings, rated)

    def _line(self, names: tuple[str, ...]) -> _Line:
        members, stations = self.frame.beams.members, self.frame.beams.stations
        elements = np.nonzero(np.isin(members.owner, [members.numbers[name] for name in names]))[0]
        ends = self.road.deck.path.crossing(self.frame.nodes.coordinates[members.ends[elements]][..., PLAN])[
            0
        ]
        order = np.argsort(ends.mean(axis=1), kind="stable")
        elements, way = elements[order], np.where(ends[order, 1] >= ends[order, 0], 1, -1)
        edges = np.r_[0, np.cumsum(members.reach[elements])]
        runs = [
            np.arange(*stations.first[one : one + 2])[::to] for one, to in zip(elements, way, strict=True)
        ]
        at, own = np.concatenate(runs), np.arange(len(runs)).repeat([len(run) for run in runs])
        x = stations.x[at] + members.overhangs[elements[own], 0]
        place = (edges[own + (way[own] < 0)] + way[own] * x) / edges[-1] + INSIDE * way[own] * stations.side[
            at
        ]
        return _Line(elements, way, edges, np.array([ends.min(), ends.max()]), at, place)

    def _across(self, line: _Line, place: float) -> list[tuple[_Line, float]]:
        """The girders at this one's cross line, and the share of each one's length at which that is."""
        found = []
        for other in self.lines.values():
            overlap = min(line.extent[1], other.extent[1]) - max(line.extent[0], other.extent[0])
            lengths = np.ptp(line.extent), np.ptp(other.extent)
            distance = line.extent[0] + place * lengths[0]
            if other is line or overlap > SAME_EXTENT * max(lengths) and np.isclose(*lengths, rtol=0.25):
                found.append((other, place))
            elif other.extent[0] < distance < other.extent[1]:
                found.append((other, float((distance - other.extent[0]) / lengths[1])))
        return found

    def _whole_deck(self, line: _Line, place: float) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The deck's moment and shear at a cross line, as two rows of `Effects`.

        A girder is cut between two of its stations. The forces at the one before hold at the cut for loads
        beyond it, and those of the one after for loads before it. Girders at different heights add the
        couple of their axial forces.
        """
        members, stations, forces = self.frame.beams.members, self.frame.beams.stations, self.units.forces
        cuts = []
        for other, there in self._across(line, place):
            length = there * other.edges[-1]
            own = int((np.searchsorted(other.edges, length) - 1).clip(0, len(other.elements) - 1))
            element, way = other.elements[own], other.way[own]
            from_node = way * (length - other.edges[own + (way < 0)])
            x = from_node - members.overhangs[element, 0]
            z = self.frame.nodes.coordinates[members.ends[element, 0], UZ] + members.arms[element, 0, UZ]
            cuts.append((element, way, from_node, x, z + x * members.axes[element, 0, UZ]))
        middle = np.mean([cut[-1] for cut in cuts])
        sides, weights = [], np.zeros((2, 2, len(cuts), forces.kinds))
        for number, (element, way, _, x, z) in enumerate(cuts):
            first, last = stations.first[element], stations.first[element + 1] - 1
            before = int((first + np.searchsorted(stations.x[first : last + 1], x) - 1).clip(first, last - 1))
            sides.append((before, before + 1))
            moment, shear = weights[:, :, number]
            moment[:, MY], moment[:, VZ], moment[:, N] = 1, x - stations.x[before : before + 2], middle - z
            shear[:, VZ] = way
        rows = (np.transpose(sides)[..., None] * forces.kinds + np.arange(forces.kinds)).ravel()
        within = forces.of_units[rows].tocoo()
        side, cut, _ = np.unravel_index(within.row, weights.shape[1:])
        within.data *= (self.units.from_node[within.col] > np.array([one[2] for one in cuts])[cut]) != side
        return (
            sparse.csr_array(weights[:, 0].reshape(2, -1)) @ forces.of_responses[rows[: len(rows) // 2]],
            sparse.csr_array(weights.reshape(2, -1)) @ within,
        )

    def findings(self, influence: Influence, standing: Forces, live: Extremes) -> dict[str, Girder]:
        if not self.lines:
            return {}
        members, stations = self.frame.beams.members, self.frame.beams.stations
        sagging, hogging, shear = live.added[0, MY], -live.added[1, MY] * self.hogging, live.added[:, VZ]
        peaks, cuts = [], []
        for line in self.lines.values():
            for values in (sagging, hogging, np.abs(shear).max(axis=0)):
                own = values[line.stations]
                worst = int(first_of_the_greatest(own, EQUAL * own.max()))
                peaks.append((line.stations[worst], own[worst] * (own[worst] > SLIGHT * values.max())))
                cuts.append(self._whole_deck(line, line.place[worst]))
        at, peak = (np.reshape(column, (-1, 3)) for column in zip(*peaks, strict=True))
        piers = np.zeros((2, 2, at.size), bool)
        piers[1, 0] = self.hogging[at.ravel()]
        of_responses, of_units = (sparse.vstack(rows, format="csr") for rows in zip(*cuts, strict=True))
        effects = Effects(of_responses, of_units, 2, self.frame.layout.plan_places(at.ravel()))
        deck = Envelopes(self.road, effects, influence, self.kind, piers).extremes(influence, in_detail=True)
        whole, one_lane = (_by_girder(values) for values in (deck.added, deck.one_lane))
        hogs = (whole[:, 1] > HOGS * whole[:, 0]) & (peak[:, 1] > 0)
        peak[:, 1] *= hogs
        shares, lanes = share(peak, whole), share(peak, one_lane)
        shares[~hogs, 1] = lanes[~hogs, 1] = np.nan
        ratings = self.resistances.factors(standing, live.added[:, MY], shear, live.together[0, :, VZ, MY])
        found = {}
        for number, (name, line) in enumerate(self.lines.items()):
            own_ratings = ratings[:, line.stations]
            least = own_ratings.min(axis=0)
            worst = int(
                first_of_the_greatest(-least, EQUAL * abs(least.min()) if least.min() < np.inf else 0.0)
            )
            rated = [float(x) if x < np.inf else np.nan for x in (least.min(), *own_ratings.min(axis=1))]
            found[name] = Girder(
                distribution_factor=shares[number, 0],
                moment=peak[number, 0],
                member=members.name_of(stations.member[at[number, 0]]),
                deck_moment=whole[number, 0],
                lanes_sagging=lanes[number, 0],
                hogging_moment=-peak[number, 1],
                distribution_hogging=shares[number, 1],
                lanes_hogging=lanes[number, 1],
                shear_force=peak[number, 2],
                distribution_shear=shares[number, 2],
                lanes_shear=lanes[number, 2],
                rating_factor=rated[0],
                rating_member=members.name_of(stations.member[line.stations[worst]])
                * bool(rated[0] < np.inf),
                rating_sagging=rated[1],
                rating_hogging=rated[2],
                rating_shear=rated[3],
            )
        return found
