"""What each unit load on the deck does, at the frame's present stiffness.

The *responses* are the members' basic forces, the nodes' displacements and reactions, and the walls' base
forces. Every reported quantity is a sum of a few of them, plus what a unit load does within its own
member. By Maxwell's theorem one solve gives a response's whole influence surface.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy.sparse as sparse

from frameplug.analysis.cases.moving.road import Road, as_matrix
from frameplug.analysis.frame import Frame
from frameplug.analysis.layout.whole import Deflection
from frameplug.analysis.loading import Loading, gather, local_load, on_lines
from frameplug.engine.factors import Factor
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.deflection import station_displacements
from frameplug.mechanics.member.spans import PointLoads, free_spans
from frameplug.mechanics.walls.mesh import edge_shares
from frameplug.model.actions.loads import PointLoad
from frameplug.model.arrays import ROTATIONS, TRANSLATIONS, Array, value_record
from frameplug.model.layout import Stations, ranges
from frameplug.model.named import Basic, Forces
from frameplug.model.wall import Panel

BASICS = len(Basic.NAMES)


@value_record
class Effects:
    """Some kinds of quantity at some sites. The rows run site by site."""

    of_responses: sparse.csr_array
    """[effect, response]"""
    of_units: sparse.csr_array
    """[effect, unit]"""
    kinds: int
    places: Array | None = None
    """[site, (X, Y)], if the influence lines kink or jump where a load passes the site."""


@value_record
class Influence:
    factor: Factor | None
    """None if every node is fixed."""
    loads: sparse.csr_array
    """[unit, equation]"""
    of_motions: sparse.csr_array
    """[response, equation]"""
    held: sparse.csr_array
    """[response, unit], while the nodes are held still."""

    def lines(self, responses: Array) -> Array:
        """[unit, response]"""
        found = np.zeros((self.loads.shape[0], len(responses)))
        if self.factor:
            found = self.loads @ self.factor.solve(self.of_motions[responses].toarray().T)
        entry, column = ranges(self.held.indptr, responses)
        found[self.held.indices[entry], column] += self.held.data[entry]
        return found

    def responses(self, units: Array) -> Array:
        """Under so much of each unit."""
        moved = self.of_motions @ self.factor.solve(units @ self.loads) if self.factor else 0
        return moved + self.held @ units

    def under(self, effects: Effects, units: Array) -> Array:
        """[site, kind]"""
        values = effects.of_responses @ self.responses(units) + effects.of_units @ units
        return values.reshape(-1, effects.kinds)


def _copies(beams: Beams, element: Array) -> tuple[Beams, Array]:
    """These elements as a frame of their own, and which station each of its stations is."""
    members, stations = beams.members, beams.stations
    station, copy = ranges(stations.first, element)
    own = (stations.x, stations.side, stations.low, stations.high, stations.section)
    x, side, low, high, section = (values[station] for values in own)
    return Beams(members.take(element), Stations(copy, x, side, low, high, section, [])), station


class UnitLoads:
    """Each stands on a copy of its element, so that the members' own mechanics gives them all at once."""

    def __init__(self, frame: Frame, road: Road) -> None:
        self.frame, members = frame, frame.beams.members
        place, along = (values[road.seat] for values in road.deck.seats)
        self.element = road.deck.elements[place]
        self.count = len(self.element)
        self.from_node = along * members.reach[self.element]
        twists = np.arange(self.count) >= len(road.deck.seats[0])
        self._vectors = np.where(twists[:, None], (0.0, 0.0, 0.0, 1.0), (0.0, 0.0, -1.0, 0.0))
        self.copies, self.station = _copies(frame.beams, self.element)
        own, copied = np.arange(self.count), self.copies.members
        points = PointLoads(
            own, self.from_node - copied.overhangs[:, 0], local_load(copied, own, self._vectors)
        )
        self.spans = free_spans(copied, self.copies.stations, points, on_lines(copied, [])[0])
        self._within = self.copies.section_forces(Basic.zeros(self.count), self.spans)
        self._directions = 6 * len(frame.nodes.names)
        self._moves, self._reactions, self._bases = (
            BASICS * len(members) + self._directions * n for n in range(3)
        )
        """Where each sort of response starts."""
        self._responses = self._bases + 3 * len(frame.panels)

    def loading(self, units: Array) -> Loading:
        """So much of each unit, as loads that OpenSees can solve."""
        members = self.frame.beams.members
        at = members.lead[self.element] + self.from_node
        loads = [
            (float(units[unit]), PointLoad(members.name_of(self.element[unit]), at[unit], tuple(vector)))
            for unit, vector in enumerate(self._vectors.tolist())
            if units[unit]
        ]
        return gather(loads, self.frame.nodes, self.frame.beams)

    def influence(self) -> Influence:
        frame, copies, count = self.frame, self.copies, len(self.frame.beams.members)
        flexibility = copies.flexibility(frame.flexibility.stations.take(self.station))
        held = flexibility.forces(copies.free_deformations(flexibility, self.spans) * -1)
        pushes = as_matrix(
            _directions(copies.members.ends),
            copies.on_ends(held, self.spans).reshape(-1, 12),
            self._directions,
        )
        basics = count * np.arange(BASICS) + np.arange(count)[:, None]
        stiffness = as_matrix(
            np.tile(basics, (BASICS, 1, 1)), frame.flexibility.stiffness().swapaxes(1, 2), BASICS * count
        )
        motions, nodes = frame.matrix.motions, frame.nodes
        basic = stiffness @ frame.matrix.deformations
        walls = [shells.matrix() @ motions for shells in frame.shells]
        fixed = sparse.diags_array((nodes.fixed & nodes.supported).ravel().astype(float))
        reactions = fixed @ sum(walls, self._end_forces.T @ basic)
        reactions -= sparse.diags_array(nodes.springs.ravel()) @ motions
        bases = [
            _base(panel, self._directions) @ wall for panel, wall in zip(frame.panels, walls, strict=True)
        ]
        still = [
            as_matrix(basics[self.element], held.array.T, BASICS * count).T,
            sparse.csr_array((self._directions, self.count)),
            -fixed @ pushes.T,
            sparse.csr_array((3 * len(walls), self.count)),
        ]
        return Influence(
            frame.factorised() if motions.shape[1] else None,
            pushes @ motions,
            sparse.vstack([basic, motions, reactions, *bases], format="csr"),
            sparse.vstack(still, format="csr"),
        )

    @cached_property
    def _end_forces(self) -> sparse.csr_array:
        """[basic force, node and direction]"""
        beams = self.frame.beams
        places = np.tile(_directions(beams.members.ends), (BASICS, 1, 1))
        return as_matrix(places, beams.end_forces.reshape(BASICS, -1, 12), self._directions)

    def _of_basics(self, values: Array) -> sparse.csr_array:
        """From [kind, basic force, station]."""
        beams = self.frame.beams
        places = len(beams.members) * np.arange(BASICS) + beams.stations.member[:, None, None]
        values = values.transpose(2, 0, 1)
        return as_matrix(np.broadcast_to(places, values.shape), values, self._responses)

    def _of_units(self, values: Array) -> sparse.csr_array:
        """From [kind, station of the copies]."""
        kind, at = np.nonzero(values)
        places = self.station[at] * len(values) + kind, self.copies.stations.member[at]
        shape = len(self.frame.beams.stations.x) * len(values), self.count
        return sparse.csr_array((values[kind, at], places), shape)

    @cached_property
    def _unit_basics(self) -> Forces:
        """[force, basic force, station]"""
        beams = self.frame.beams
        units = np.eye(BASICS)[..., None] * np.ones(len(beams.members))
        return Forces(np.stack([beams.section_forces(Basic(unit)).array for unit in units], axis=1))

    @cached_property
    def forces(self) -> Effects:
        places = self.frame.layout.plan_places(np.arange(len(self.frame.beams.stations.x)))
        return Effects(
            self._of_basics(self._unit_basics.array),
            self._of_units(self._within.array),
            len(Forces.NAMES),
            places,
        )

    def deflections(self) -> Effects:
        """At the present stiffness. Each of a station's `Deflection` is a site of its own."""
        frame, layout = self.frame, self.frame.layout
        sections, nodes = frame.flexibility.stations, len(frame.nodes.names)
        bent = layout.deflection(np.zeros((BASICS, nodes, 6)), self._unit_basics, sections)
        beams, forces, station, own = self._cut_at_the_loads
        moved = station_displacements(beams, np.zeros((nodes, 6)), forces, sections.take(station))
        ux, uy, uz = moved[:, own]
        within = Deflection.of(ux=ux, uy=uy, uz=uz, relative=uz * (layout.spans.span[self.station] >= 0))
        return Effects(self._of_basics(bent.array) + self._carried_along, self._of_units(within.array), 1)

    @cached_property
    def _cut_at_the_loads(self) -> tuple[Beams, Forces, Array, Array]:
        """The copies with a station on each side of the load, where the moment has its kink. Then their
        forces, the station whose stiffness each has, and which are the copies' own."""
        members, stations = self.copies.members, self.copies.stations
        x = (self.from_node - members.overhangs[:, 0]).clip(0, members.lengths)
        passed = stations.total((stations.x < x[stations.member]).astype(int))
        after = stations.first[:-1] + passed.clip(1, np.diff(stations.first) - 1)
        before = after - 1

        def cut(values: Array, first: Array | float, second: Array | float) -> Array:
            added = np.stack(np.broadcast_arrays(first, second, values[..., after])[:2], axis=-1)
            return np.insert(values, after.repeat(2), added.reshape(*values.shape[:-1], -1), axis=-1)

        edge, low, near = stations.low[after], stations.low.copy(), self._within.take(before)
        low[after] = np.maximum(edge, x)
        moments = near.moments + near.shears * (x - stations.x[before])
        sides = (self._within.take(one).changed(moments=moments).array for one in (before, after))
        copy, low = np.arange(self.count), cut(low, np.minimum(edge, x), x)
        finer = Stations(
            cut(stations.member, copy, copy),
            cut(stations.x, x, x),
            cut(stations.side, -1, 1),
            low,
            low,
            low,
            [],
        )
        return (
            Beams(members, finer),
            Forces(cut(self._within.array, *sides)),
            cut(self.station, self.station[after], self.station[before]),
            cut(np.ones(len(stations.x), bool), False, False),
        )

    @cached_property
    def _carried_along(self) -> sparse.csr_array:
        """The deflections from the nodes' displacements. Nodes that share no station are moved at once."""
        frame, spans = self.frame, self.frame.layout.spans
        ends = frame.beams.members.ends[frame.beams.stations.member]
        supports = np.where(spans.span[:, None] >= 0, np.r_[spans.ends, [[0, 0]]][spans.span], ends)
        leaders = np.sort(np.c_[ends, supports], axis=1)
        import networkx as nx  # slow to load, and most runs have no use for it

        graph = nx.empty_graph(len(frame.nodes.names))
        for group in np.unique(leaders, axis=0).tolist():
            graph.add_edges_from((a, b) for a in group for b in group if a < b)
        colours = nx.greedy_color(graph)
        colour = np.array([colours[node] for node in range(len(colours))])
        moves = np.eye(colour.max() + 1)[:, None, colour, None] * np.eye(6)[:, None]
        still = Forces.zeros(1, len(ends))
        moved = frame.layout.deflection(
            moves.reshape(-1, *moves.shape[2:]), still, frame.flexibility.stations
        ).array.reshape(len(Deflection.NAMES), -1, 6, len(ends))
        values = moved[:, colour[leaders], :, np.arange(len(ends))[:, None]]  # [station, leader, kind, 6]
        values = (values * (np.diff(leaders, prepend=-1) > 0)[..., None, None]).swapaxes(1, 2)
        values = values.reshape(*values.shape[:2], -1)
        places = np.broadcast_to(self._moves + _directions(leaders)[:, None], values.shape)
        return as_matrix(places, values, self._responses)

    def _summed(self, weights: sparse.csr_array, first: int, kinds: int = 1) -> Effects:
        """Of the responses from the `first` on."""
        spread = sparse.eye_array(weights.shape[1], self._responses, k=first)
        return Effects(
            sparse.csr_array(weights @ spread), sparse.csr_array((weights.shape[0], self.count)), kinds
        )

    def displacements(self, nodes: Array) -> Effects:
        return self._summed(self._picked(nodes), self._moves)

    def reactions(self, nodes: Array) -> Effects:
        found = self._summed(self._picked(nodes), self._reactions, 6)
        return replace(found, places=self.frame.nodes.coordinates[nodes, :2])

    def total_reaction(self) -> Effects:
        each = sparse.csr_array(np.tile(np.eye(6)[TRANSLATIONS], self._directions // 6))
        return self._summed(each, self._reactions)

    def wall_bases(self) -> Effects:
        return self._summed(sparse.eye_array(3 * len(self.frame.panels), format="csr"), self._bases)

    def wall_tops(self) -> Effects:
        rows = [
            sparse.kron(
                sparse.coo_array(edge_shares(panel.mesh, panel.wall.levels[-1])[None]),
                np.eye(6)[TRANSLATIONS],
            )
            @ self._picked(panel.nodes)
            for panel in self.frame.panels
        ]
        return self._summed(sparse.vstack([sparse.csr_array((0, self._directions)), *rows]), self._moves)

    def _picked(self, nodes: Array) -> sparse.csr_array:
        return sparse.eye_array(self._directions, format="csr")[_directions(nodes[None]).ravel()]


def _directions(nodes: Array) -> Array:
    """[row, 6 for each of its nodes]"""
    return (6 * nodes[..., None] + np.arange(6)).reshape(len(nodes), 6 * nodes.shape[1])


def _base(panel: Panel, directions: int) -> sparse.csr_array:
    """[(shear, tension, moment), node and direction]: from the forces on a wall's nodes."""
    low, (along, up, normal) = np.nonzero(panel.mesh.lowest)[0], panel.axes
    weights = np.zeros((3, len(low), 6))
    weights[0, :, TRANSLATIONS], weights[1, :, TRANSLATIONS] = along, up
    weights[2, :, TRANSLATIONS] = np.outer(panel.mesh.points[low, 0] - panel.wall.length / 2, up)
    weights[2, :, ROTATIONS] = normal
    return as_matrix(
        np.tile(_directions(panel.nodes[low][None]), (3, 1)), -weights.reshape(3, -1), directions
    )
