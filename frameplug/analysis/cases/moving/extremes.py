"""The greatest and the least that the traffic adds to each of some effects."""

from itertools import product

import numpy as np
import scipy.sparse as sparse
from numpy.typing import DTypeLike

from frameplug.analysis.cases.moving.influence import Effects, Influence
from frameplug.analysis.cases.moving.road import Road, as_matrix
from frameplug.mechanics.traffic.vehicles import TIE, Passages, Stance, first_of_the_greatest
from frameplug.model.arrays import Array, record

SENSES = (1, -1)
BLOCK = 1_500_000
"""The numbers that are worked on at once. More would leave the processor's cache."""
MOST_EFFECTS = 600
ABSENT = 1e-10
"""A kind of effect that is under this share of the others is one that vertical loads do not cause."""
NOISE = 2e-6
"""The share of the largest value of its kind that single precision leaves uncertain."""


@record
class Extremes:
    """Each is [(greatest, least), kind, site]."""

    added: Array
    one_lane: Array
    """By the first lane alone."""
    at: Array
    """The place along the path of the front of the vehicle that adds most; NaN if none adds any."""
    together: Array
    """[side, sense, kind, other kind, site]: what the same traffic adds to the site's other kinds, with an
    axle that stands on the site on one side of it, and on the other."""


@record
class _Block:
    """Some sites, and all about them that does not depend on the stiffness."""

    sites: Array
    distinct: Array
    same: Array
    """Many effects are alike, as is the shear all along a cross member. These are the ones that are worked
    out, and the place among them of each site's and kind's."""
    responses: Array
    weights: Array
    """[response, distinct effect]"""
    direct: tuple[Array, Array]
    """Within the loaded members: the places in [common loading, distinct effect], in order, and their
    values."""
    own: "_Own | None"


@record
class _Own:
    """The placements about each site: those of axles [placement, track], then of the strips [side, strip]."""

    groups: Array
    """[group, slot]: the few responses that the sites of one member or node depend on."""
    weights: Array
    """[site, slot, kind]"""
    loadings: sparse.csr_array
    """[site and placement, unit and group]"""
    direct: Array
    """[site, placement, kind]"""
    anchors: Array
    """[anchor, track, site]"""
    cell: Array
    """[strip, distinct effect]: the cell of lane load that is beside the site."""
    parts: Array
    """[(before, after), strip, distinct effect]: its lengths on either side of the site."""


class Envelopes:
    """Of one set of effects, at any stiffness."""

    def __init__(
        self, road: Road, effects: Effects, influence: Influence, kind: DTypeLike, piers: Array | None = None
    ) -> None:
        """`kind` is the type of number to work in. The pair of trucks counts for `piers` [sense, kind,
        site]."""
        self.road, self.kind, traffic = road, kind, road.load.traffic
        random = np.random.default_rng(0)
        mixture = random.uniform(1, 2, len(road.seat))
        trial, responds = np.abs(influence.under(effects, mixture)), influence.responses(mixture) != 0
        self._marks = effects.of_responses @ (random.uniform(1, 2, len(responds)) * responds)
        self._marks += effects.of_units @ mixture
        """[effect]: equal only where the influence lines are, at any stiffness."""
        self.shape = trial.T.shape
        self.kinds = np.nonzero(trial.max(axis=0, initial=0) > ABSENT * trial.max(initial=0))[0]
        """That the traffic causes at all."""
        self.piers = piers if traffic.over_piers else None
        self.tracks, (self.strips, self.cells) = len(road.middles), road.cell_edges[:, 1:].shape
        passing = None if effects.places is None else road.passing(effects.places)
        anchors = len(road.corners) + (len(passing[0]) if passing else 0)
        self.passages = [
            Passages(road.grid, vehicles, road.load.both_ways, anchors, anchored, kind)
            for vehicles, anchored in (
                (traffic.vehicles, True),
                ([*filter(None, [traffic.over_piers])], False),
            )
            if vehicles
        ]
        sites = np.nonzero(trial.any(axis=1))[0]
        rows = self.passages[0].rows * self.tracks + self.strips * self.cells
        size = max(min(BLOCK // rows, MOST_EFFECTS) // max(len(self.kinds), 1), 1)
        self._loadings, self._loaded = road.loadings.astype(kind), road.loadings.T.tocsr()
        self.blocks = [
            self._block(effects, sites[first : first + size], passing) for first in range(0, len(sites), size)
        ]

    def _block(self, effects: Effects, sites: Array, passing: tuple[Array, Array] | None) -> _Block:
        rows = (sites[:, None] * effects.kinds + self.kinds).ravel()
        of_responses, of_units = effects.of_responses[rows], effects.of_units[rows]
        responses = np.unique(of_responses.indices)
        weights = of_responses[:, responses].T.toarray().reshape(len(responses), len(sites), len(self.kinds))
        weights = weights.astype(self.kind)
        marks = [self._marks[rows]]
        if passing:
            marks.append(passing[0][..., sites].sum(axis=(0, 1)).repeat(len(self.kinds)))
        if self.piers is not None:
            marks += [one[np.ix_(self.kinds, sites)].T.ravel() for one in self.piers]
        digits, powers = np.frexp(np.array(marks, float))
        _, distinct, same = np.unique(
            np.r_[digits.round(12), powers], axis=1, return_index=True, return_inverse=True
        )
        own = passing and self._own(weights, of_units, passing[0][..., sites], passing[1][:, sites], distinct)
        within = (of_units[distinct] @ self._loaded).T.tocsr().tocoo()
        direct = np.ravel_multi_index(within.coords, within.shape), within.data.astype(self.kind)
        weights = weights.reshape(len(responses), -1).take(distinct, axis=1)
        return _Block(sites, distinct, same.ravel(), responses, weights, direct, own)

    def _own(
        self, weights: Array, of_units: sparse.csr_array, anchors: Array, strips: Array, distinct: Array
    ) -> _Own:
        road, (_, count, kinds) = self.road, weights.shape
        patterns, group = np.unique(weights.any(axis=2).T, axis=0, return_inverse=True)
        group = group.ravel()
        slots = np.argsort(~patterns, axis=1, kind="stable")[:, : patterns.sum(axis=1).max()]
        # The stations of a cross member are all passed at once.
        both = np.r_[anchors.reshape(-1, count), strips]
        _, first, same = np.unique(both.round(9), axis=1, return_index=True, return_inverse=True)
        axles = road.axles(anchors.transpose(2, 0, 1)[first, :, None] + road.grid.near[:, None])
        start, length = road.cell_edges[:, :1], np.diff(road.cell_edges[:, :2])
        cell = np.floor((strips - start) / length).clip(0, self.cells - 1)
        before = (strips - start - cell * length).clip(0, length)
        sides = (strips + np.array([-before, length - before]) / 2).transpose(2, 0, 1)[first]
        lanes = road.shares(road.first_strip + np.arange(self.strips), sides)
        units, parts = (
            np.concatenate(
                [
                    a.reshape(len(first), -1, a.shape[-1]),
                    np.pad(b.reshape(len(first), -1, 6), ((0, 0), (0, 0), (0, a.shape[-1] - 6))),
                ],
                axis=1,
            ).astype(kind)[same.ravel()]
            for a, b, kind in zip(axles, lanes, (np.int32, self.kind), strict=True)
        )
        near = np.unique(of_units.indices)
        column = np.full(len(road.seat), len(near), np.int32)
        column[near] = np.arange(len(near))
        within = np.zeros((count, len(near) + 1, kinds), self.kind)
        within[:, :-1] = of_units[:, near].toarray().reshape(count, kinds, -1).swapaxes(1, 2)
        loadings = as_matrix(units, parts, len(road.seat))
        site = np.arange(count, dtype=np.int32).repeat(np.diff(loadings.indptr[:: units.shape[1]]))

        def with_columns(columns: Array, width: int) -> sparse.csr_array:
            return sparse.csr_array(
                (loadings.data, columns.astype(np.int32), loadings.indptr), (loadings.shape[0], width)
            )

        direct = with_columns(site * (len(near) + 1) + column[loadings.indices], count * (len(near) + 1))
        return _Own(
            slots,
            weights[slots[group], np.arange(count)[:, None]],
            with_columns(loadings.indices * len(slots) + group[site], len(road.seat) * len(slots)),
            (direct @ within.reshape(-1, kinds)).reshape(count, -1, kinds),
            anchors,
            cell.astype(int)[:, distinct // kinds],
            np.array([before, length - before], self.kind)[..., distinct // kinds],
        )

    def _tables(self, block: _Block, influence: Influence) -> tuple[Array, Array, Array]:
        """To the distinct effects, which are the last axis: what a unit axle does [placement, track]; a unit
        load per length on each cell [strip, cell]; and on what is split from the cell at the site [strip]."""
        lines, shape = influence.lines(block.responses).astype(self.kind), block.distinct.shape
        common = self._loadings @ lines @ block.weights
        common.ravel()[block.direct[0]] += block.direct[1]
        first_cell = len(common) - self.strips * self.cells
        axles = common[:first_cell].reshape(-1, self.tracks, *shape)
        cells = common[first_cell:].reshape(self.strips, self.cells, *shape)
        if not (own := block.own):
            return axles, cells, np.zeros((self.strips, *shape), self.kind)
        grouped = lines.take(own.groups.ravel(), axis=1).reshape(-1, own.groups.shape[1])
        near = (own.loadings @ grouped).reshape(*own.direct.shape[:2], -1) @ own.weights + own.direct
        near = near.swapaxes(0, 1)[:, *np.divmod(block.distinct, len(self.kinds))]
        first_side = len(near) - 2 * self.strips
        # The line may change its sign by a jump at the site, so that cell is loaded in two parts.
        before, after = near[first_side:].reshape(2, self.strips, *shape) * own.parts
        beside = np.arange(self.strips)[:, None], own.cell, np.arange(shape[0])
        split = after + (cells[beside] - before - after) * (own.parts[1] / own.parts.sum(axis=0))
        cells[beside] -= split
        return np.r_[axles, near[:first_side].reshape(-1, self.tracks, *shape)], cells, split

    def extremes(self, influence: Influence, in_detail: bool = False) -> Extremes:
        """All but `added` are found only `in_detail`."""
        kinds, sites = self.shape
        found = Extremes(
            np.zeros((2, kinds, sites)),
            np.zeros((2, kinds, sites)),
            np.full((2, kinds, sites), np.nan),
            np.zeros((2, 2, kinds, kinds, sites)),
        )
        for block in self.blocks:
            axles, cells, split = self._tables(block, influence)
            adverse, whole = np.maximum(split, 0), split.copy()
            every = np.ones(self.cells, self.kind)
            # Strip by strip and as products, to stay within the processor's cache.
            for strip, values in enumerate(cells):
                whole[strip] += every @ values
                adverse[strip] += every @ np.maximum(values, 0)
            tables = axles, cells, split
            every_kind = [one.take(block.same, axis=-1) for one in tables] if in_detail else []
            for index, areas in enumerate((adverse, adverse - whole)):
                self._search(found, block, index, tables, areas, every_kind)
        quiet = np.abs(found.added) <= NOISE * np.abs(found.added).max(axis=(0, 2), keepdims=True, initial=0)
        found.added[quiet], found.at[quiet] = 0, np.nan
        if in_detail:
            found.together[:] *= ~quiet[:, :, None]
        return found

    def _search(
        self,
        found: Extremes,
        block: _Block,
        index: int,
        tables: tuple[Array, Array, Array],
        areas: Array,
        every_kind: list[Array],
    ) -> None:
        """Fills in one block's extremes of one sense; in detail, if given the tables for `every_kind`."""
        road, sense, (axles, cells, split) = self.road, SENSES[index], tables
        shape, here = (len(block.sites), len(self.kinds)), np.ix_(self.kinds, block.sites)
        table, count = self._counted(axles if sense > 0 else -axles), len(block.distinct)
        chosen: list[Array | slice] = [slice(None)]
        if self.piers is not None and (paired := self.piers[index][here].T.ravel()[block.distinct]).any():
            chosen.append(np.flatnonzero(paired))
        tie = self._tie(axles) if every_kind else np.zeros(count)
        values, stances = np.zeros((len(chosen), self.tracks, count), self.kind), []
        for value, passages, at in zip(values, self.passages, chosen, strict=False):
            lines = table[:, :, at].reshape(len(table), -1)
            if every_kind:
                greatest, stance = passages.worst(lines, np.tile(tie[at], self.tracks))
                stances.append(stance)
            else:
                greatest = passages.greatest(lines)
            value[:, at] = greatest.reshape(self.tracks, -1)
        by_line = values[0], values[1] if len(values) > 1 else None, areas
        search = road.lanes.search(*by_line)
        found.added[index][here] = sense * search.greatest[block.same].reshape(shape).T
        if not every_kind:
            return

        found.one_lane[index][here] = sense * road.lanes.one_lane(*by_line)[block.same].reshape(shape).T
        arranged = search.arrangement(tie)
        factors = np.array([arranged.vehicles, arranged.pairs][: len(chosen)])[..., block.same]
        axles, cells, split = (one.reshape(*one.shape[:-1], *shape) for one in every_kind)
        lane_load = arranged.strips.astype(self.kind)[:, block.same].reshape(self.strips, *shape)
        loaded = ((sense * cells > 0) * lane_load[:, None]).reshape(-1, *shape)
        together = loaded.transpose(1, 2, 0) @ cells.reshape(-1, *shape).swapaxes(0, 1)
        together += np.einsum("wsk,wso->sko", (sense * split > 0) * lane_load, split)
        both, fronts = np.tile(together.reshape(-1, shape[1]), (2, 1, 1)), np.zeros(factors.shape)
        for factor, front, stance, at in zip(factors, fronts, stances, chosen, strict=True):
            searched, (track, effect) = np.arange(count)[at], np.nonzero(factor)
            column, site = block.same[effect], effect // shape[1]
            stance = stance.take(track * len(searched) + np.searchsorted(searched, column))
            for side, rows in zip(both, (stance.rows, self.passages[0].other_side(stance.rows)), strict=True):
                loads = stance.loads * factor[track, effect]
                if not road.load.traffic.whole_vehicles:
                    loads = loads * (table[rows, track, column] > 0)
                np.add.at(side, effect, np.einsum("ae,aeo->eo", loads, axles[rows, track, site]))
            front[track, effect] = self._fronts(block, stance, track, site)
        adds, tie = (factors * values[..., block.same]).reshape(-1, len(block.same)), tie[block.same]
        most = first_of_the_greatest(adds, tie), np.arange(len(tie))
        at = np.where(adds[most] > tie, fronts.reshape(adds.shape)[most], np.nan)
        found.at[index][here] = at.reshape(shape).T
        for side, whole in zip(both, found.together[:, index], strict=True):
            whole[np.ix_(self.kinds, self.kinds, block.sites)] = np.moveaxis(side.reshape(*shape, -1), 0, -1)

    def worst_loadings(self, influence: Influence) -> Array:
        """[arrangement, unit]: the traffic that gives each effect its greatest, and its least. Only for
        effects that have no places, and no pair of trucks."""
        road, found = self.road, [np.zeros((0, self.road.loadings.shape[0]))]
        for block, sense in product(self.blocks, SENSES):
            axles, cells, _ = (sense * one for one in self._tables(block, influence))
            table, count = self._counted(axles), len(block.distinct)
            tie = self._tie(axles)
            greatest, stance = self.passages[0].worst(
                table.reshape(len(table), -1), np.tile(tie, self.tracks)
            )
            search = road.lanes.search(greatest.reshape(-1, count), None, cells.clip(0).sum(axis=1))
            arranged, on_axles = search.arrangement(tie), np.zeros((len(table), self.tracks * count))
            np.add.at(
                on_axles, (stance.rows, np.arange(len(greatest))), stance.loads * arranged.vehicles.ravel()
            )
            on_axles = on_axles.reshape(table.shape) * (table == axles)
            on_cells = (cells > 0) * arranged.strips[:, None]
            found.append(np.r_[on_axles.reshape(-1, count), on_cells.reshape(-1, count)].T)
        return np.concatenate(found) @ road.loadings

    def _counted(self, axles: Array) -> Array:
        return axles if self.road.load.traffic.whole_vehicles else np.maximum(axles, 0)

    def _tie(self, axles: Array) -> Array:
        """[effect]"""
        heaviest = max(max(one.axles) for one in self.road.load.traffic.vehicles)
        return TIE * heaviest * np.abs(axles).max(axis=(0, 1)).ravel()

    def _fronts(self, block: _Block, stance: Stance, track: Array, site: Array) -> Array:
        """Along the path."""
        road = self.road
        common = np.r_[road.middles[None], road.corners][..., None].repeat(len(block.sites), axis=-1)
        anchors = np.r_[common, block.own.anchors] if block.own else common
        fronts = anchors[stance.anchor + 1, track, site] + stance.front
        for one in np.unique(track):
            fronts[track == one] = road.along_path(one, fronts[track == one])
        return fronts
