"""Moving loads. Each station takes the cracks of its worst position, until a passage cracks no more."""

from dataclasses import replace

import numpy as np

from frameplug.analysis.cases.moving.extremes import Envelopes, Extremes
from frameplug.analysis.cases.moving.girders import MY, VZ, Girders, N
from frameplug.analysis.cases.moving.influence import Effects, Influence, UnitLoads
from frameplug.analysis.cases.moving.rating import rating_warnings
from frameplug.analysis.cases.moving.road import Road
from frameplug.analysis.cases.moving.walls import WallTraffic
from frameplug.analysis.cases.session import Session, top_displacements
from frameplug.analysis.layout.whole import Deflection
from frameplug.analysis.loading import Loading, gather
from frameplug.analysis.loop import Solved, converge
from frameplug.analysis.parts.imposed import axial_force_bends
from frameplug.analysis.parts.member_findings import along_members
from frameplug.analysis.parts.members import CrackingMembers
from frameplug.analysis.states import State
from frameplug.errors import EngineError
from frameplug.findings.cases import Case, StateFindings
from frameplug.findings.members import Bounds, ForceBounds
from frameplug.findings.traffic import Concurrent, Envelope, Together, TrafficFindings
from frameplug.mechanics.member.imposed import Imposed
from frameplug.model.actions.loads import LineLoad
from frameplug.model.actions.moving import MovingLoad
from frameplug.model.arrays import TRANSLATIONS, UZ, Array
from frameplug.model.named import Forces
from frameplug.wording import some

SINGLE_PRECISION = 1e-4
"""Down to this tolerance the search runs in single precision, at twice the speed."""
AGREEMENT = 1e-4
"""The share of the largest force by which the influence lines and OpenSees may differ."""
NEGLIGIBLE = 1e-4
"""Of the largest value of its kind: a moment that is no hogging, or a reaction that is no uplift."""
MZ = Forces.NAMES.index("Mz")


def run_moving(session: Session, load: MovingLoad) -> Case:
    frame = session.frame
    frame.set_elastic()
    standing = session.loading(load.factors)
    cracking = session.cracking(load.duration, load.after, standing)
    passage = _Passage(session, load, standing, cracking.members)
    elastic, before = passage.in_full()
    axial, stations = np.abs([forces.N for forces in elastic.states]).max(axis=0), frame.beams.stations
    if not standing.imposed and axial_force_bends(stations, frame.structure.settings, axial):
        passage.standing = replace(standing, imposed=Imposed.none(len(stations.x)))
        cracking = session.cracking(load.duration, load.after, passage.standing)
    outcome = converge(
        load.name, elastic, passage.solve, cracking.parts, frame.structure.settings, session.progress
    )
    after = passage.in_full()[1]
    warnings = [*passage.road.warnings, *_uplift(before, after)]
    if walls := [panel.wall.name for panel in frame.panels if panel.wall.cracks != "none"]:
        warnings.append(
            f"wall {some(walls)}: cracks and stresses are for one arrangement of the traffic, chosen by the "
            "forces at the base. Check a wall that spans, or has openings, under combinations too."
        )
    case = session.finish(load.name, cracking, outcome, before, after, warnings)
    assert after.traffic
    unloaded = not any(load.factors.get(name) and loads for name, loads in frame.structure.loads.items())
    warnings = case.warnings + rating_warnings(
        load, after.traffic.girders, case.members.utilisation, unloaded
    )
    return replace(
        case, kind="moving", factors=load.factors, positions=passage.road.positions, warnings=warnings
    )


def elastic_traffic(session: Session, load: MovingLoad) -> Solved:
    """The worst states on gross sections."""
    session.frame.set_elastic()
    standing = session.loading(load.factors)
    return _Passage(session, load, standing, session.cracking(load.duration, (), standing).members).solve()


def _uplift(*states: StateFindings) -> list[str]:
    least: dict[str, float] = {}
    for state in states:
        assert state.traffic
        for node, reaction in state.traffic.least_reactions.items():
            least[node] = min(reaction, least.get(node, reaction))
    scale = NEGLIGIBLE * np.abs(states[0].nodes.columns.reaction[:, UZ]).max(initial=0.0)
    lifted = sorted((node for node in least if least[node] < -scale), key=least.__getitem__)
    if not lifted:
        return []
    return [
        f"uplift at support {some(lifted)}: the least reaction is {least[lifted[0]] / 1e3:.4g} kN. The "
        f"analysis "
        "holds the deck down there; a bearing that cannot will lift off, and the forces will differ."
    ]


def _extreme(standing: Array, added: Array) -> Array:
    """Of the greatest and the least, the one with the larger size. If they are equal, the greatest."""
    high, low = standing + added
    return np.where(high >= -low * (1 - NEGLIGIBLE), high, low)


class _Passage:
    """The standing loads in OpenSees, and the traffic on influence lines, at the frame's present
    stiffness."""

    def __init__(self, session: Session, load: MovingLoad, standing: Loading, part: CrackingMembers) -> None:
        self.session, self.frame = session, session.frame
        frame = self.frame
        self.standing, self.road = standing, Road(frame.layout, load)
        self.units = UnitLoads(frame, self.road)
        self.kind = np.float32 if frame.structure.settings.tolerance >= SINGLE_PRECISION else np.float64
        deck, stations, influence = self.road.deck, frame.beams.stations, self.units.influence()
        assert self.units.forces.places is not None

        hogging, piers = self._hogging(), np.zeros((2, len(Forces.NAMES), len(stations.x)), bool)
        piers[1, MY] = hogging
        piers[1, N] = frame.beams.members.upright[stations.member] & deck.at_a_pier(self.units.forces.places)
        self.forces = Envelopes(self.road, self.units.forces, influence, self.kind, piers)
        self.supports = np.nonzero(frame.nodes.supported[: frame.nodes.own].any(axis=1))[0]
        piers = np.zeros((2, 6, len(self.supports)), bool)
        piers[0, UZ] = deck.at_a_pier(frame.nodes.coordinates[self.supports, :2])
        self.reactions = Envelopes(
            self.road, self.units.reactions(self.supports), influence, self.kind, piers
        )
        self.girders = Girders(self.road, self.units, self.kind, hogging, part)
        self.walls = WallTraffic(self.road, self.units, influence, frame.solve(self.standing).displacements)
        mixture = np.random.default_rng(0).uniform(0, 1e3, self.road.loadings.shape[0]) @ self.road.loadings
        self._mixture = mixture, self.units.loading(mixture)

    def _hogging(self) -> Array:
        """[station]: between the points of contraflexure of the elastic deck under a uniform load."""
        frame, down = self.frame, (0.0, 0.0, -1.0, 0.0)
        names = dict.fromkeys(map(frame.beams.members.name_of, self.road.deck.elements))
        loads = [(1.0, LineLoad(name, down, down)) for name in names]
        moments = frame.solve(gather(loads, frame.nodes, frame.beams)).states[0].My
        on_deck = np.isin(frame.beams.stations.member, self.road.deck.elements)
        return on_deck & (moments < -NEGLIGIBLE * np.abs(moments).max())

    def solve(self) -> Solved:
        standing = self.frame.solve(self.standing)
        # On a flat grillage no axial force and no second moment goes with My.
        coupled = bool({N, MZ} & set(self.forces.kinds))
        influence = self.units.influence()
        return self._solved(standing, self.forces.extremes(influence, coupled), influence)

    def _solved(self, standing: Solved, live: Extremes, influence: Influence) -> Solved:
        """With the forces at the greatest and least My and Mz, each with the worst T and V."""
        own = standing.states[0].array
        worst, states = Forces(_extreme(own, live.added)), []
        for moment in (MY, MZ):
            for sense in range(2):
                together = own + live.together[0, sense, moment]
                together[moment] = own[moment] + live.added[sense, moment]
                states.append(worst.changed(normal=Forces(together).normal))
        return replace(
            standing, states=states, displacements=self.walls.added_to(standing.displacements, influence)
        )

    def _checked(self, influence: Influence) -> float:
        """Solves an uneven mixture of all the traffic's loadings in OpenSees, and returns its imbalance."""
        units, loading = self._mixture
        state = self.frame.solve_in_full(loading)
        ours = influence.under(self.units.forces, units).T
        if np.abs(ours - state.forces.array).max() > AGREEMENT * np.abs(ours).max():
            raise EngineError(
                f"moving.{self.road.load.name}: the influence lines failed their check in OpenSees. Look for "
                "stiffnesses that differ by many orders of magnitude."
            )
        return state.imbalance

    def in_full(self) -> tuple[Solved, StateFindings]:
        frame, units, influence = self.frame, self.units, self.units.influence()
        imbalance = self._checked(influence)
        standing = frame.solve_in_full(self.standing)

        def extreme(values: Array, effects: Effects) -> Array:
            added = Envelopes(self.road, effects, influence, self.kind).extremes(influence).added
            return _extreme(values, added.reshape(2, *values.shape))

        live, own = self.forces.extremes(influence, in_detail=True), np.arange(frame.nodes.own)
        held = np.zeros((2, *standing.reactions.shape))
        held[:, self.supports] = self.reactions.extremes(influence).added.swapaxes(1, 2)
        moves = standing.displacements.copy()
        moves[own] = extreme(moves[own], units.displacements(own))
        worst = State(
            Forces(_extreme(standing.forces.array, live.added)),
            moves,
            Deflection(extreme(standing.deflection.array.T, units.deflections()).T),
            _extreme(standing.reactions, held),
            extreme(standing.wall_bases, units.wall_bases()),
            max(imbalance, standing.imbalance),
        )
        high, low = standing.forces.array + live.added
        found = self.session.state_findings(
            worst,
            extreme(top_displacements(frame.panels, standing.displacements), units.wall_tops()),
            extreme(standing.reactions[:, TRANSLATIONS].sum(axis=0), units.total_reaction()),
            (Forces(high), Forces(low)),
        )
        rows = zip(Forces.NAMES, high, live.at[0].round(4), low, live.at[1].round(4), strict=True)
        bounds = {name: Bounds(most, at, min=least, min_at=low_at) for name, most, at, least, low_at in rows}
        traffic = TrafficFindings(
            along_members(frame.beams, Envelope(frame.beams.from_node, ForceBounds(**bounds))),
            {
                frame.nodes.names[node]: standing.reactions[node, UZ] + held[1, node, UZ]
                for node in own[frame.nodes.supported[own, UZ]]
            },
            self.girders.findings(influence, standing.forces, live),
            along_members(frame.beams, self._concurrent(standing.forces, live)),
        )
        return self._solved(standing.solved(), live, influence), replace(found, traffic=traffic)

    def _concurrent(self, standing: Forces, live: Extremes) -> Concurrent:
        """Of the two sides of an axle that stands on the station, the one with more shear."""
        one, other = standing.array + live.together
        kinds = np.arange(len(Forces.NAMES))
        scale = NEGLIGIBLE * np.abs(live.added).max(axis=(0, 2))
        equal = np.abs(one - other)[:, kinds, kinds] <= scale[:, None]
        sheared = np.abs(other[:, :, VZ]) > np.abs(one[:, :, VZ]) + scale[VZ]
        together = np.where((equal & sheared)[:, :, None], other, one)
        acting = [kind for kind in kinds if kind in self.forces.kinds or standing.array[kind].any()]
        found = {
            f"{Forces.NAMES[kind]}_{word}": Together(
                **{Forces.NAMES[also]: together[sense, kind, also] for also in acting if also != kind}
            )
            for kind in self.forces.kinds
            for sense, word in enumerate(("max", "min"))
        }
        return Concurrent(self.frame.beams.from_node, **found)
