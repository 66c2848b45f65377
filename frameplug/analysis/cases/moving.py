"""Moving loads. Each station takes the cracks of its worst position, until a passage cracks no more."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from frameplug.analysis.cases.session import Session
from frameplug.analysis.cases.traffic import Traffic, lay_out_traffic
from frameplug.analysis.frame import Frame
from frameplug.analysis.layout.whole import Deflection
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import Solved, converge
from frameplug.analysis.parts.member_findings import along_members
from frameplug.analysis.states import State
from frameplug.findings.cases import Case, StateFindings
from frameplug.findings.members import Bounds, ForceBounds
from frameplug.findings.quantities import ByName
from frameplug.findings.traffic import Envelope, Girder, TrafficFindings
from frameplug.model.actions.moving import MovingLoad
from frameplug.model.arrays import TRANSLATIONS, UZ, Array, share
from frameplug.model.named import Forces


@dataclass(frozen=True)
class Passage:
    """Some values under the standing loads, and what each loading of the traffic adds [loading, ...]."""

    standing: Array
    added: Array
    groups: list[Array]

    def chosen(self, effect: Array) -> Array:
        """[loading, ...]: which act when `effect` is greatest. Of each group, the worst or none."""
        acting = np.zeros(effect.shape, bool)
        for group in self.groups:
            worst = effect[group].argmax(axis=0)[None]
            np.put_along_axis(
                acting, group[worst], np.take_along_axis(effect[group], worst, axis=0) > 0, axis=0
            )
        return acting

    def bound(self, sense: int) -> Array:
        return self.standing + sense * sum(
            (sense * self.added[group]).max(axis=0).clip(0) for group in self.groups
        )

    def extreme(self) -> Array:
        high, low = self.bound(1), self.bound(-1)
        return np.where(high >= -low, high, low)

    def states(self) -> list[Forces]:
        """Of a passage of forces: those at the greatest and least My and Mz, with the worst T and V."""
        worst, states = Forces(self.extreme()), []
        for moments in Forces(self.added.swapaxes(0, 1)).moments:
            for sense in (1, -1):
                together = self.standing + np.einsum("ls,lks->ks", self.chosen(sense * moments), self.added)
                states.append(worst.changed(normal=Forces(together).normal))
        return states


def run_moving(session: Session, load: MovingLoad) -> Case:
    frame = session.frame
    standing, traffic = session.loading(load.factors), lay_out_traffic(frame.layout, load)

    def solve() -> Solved:
        first, *rest = (frame.solve(loading).states[0].array for loading in (standing, *traffic.loadings))
        return Solved(Passage(first, np.array(rest), traffic.groups).states(), np.zeros((0, 6)))

    frame.set_elastic()
    elastic, before = _passage_in_full(session, load, standing, traffic)
    cracking = session.cracking(load.duration, load.after)
    outcome = converge(load.name, elastic, solve, cracking.parts, frame.structure.settings, session.progress)
    case = session.finish(
        load.name, cracking, outcome, before, _passage_in_full(session, load, standing, traffic)[1]
    )
    return replace(
        case, kind="moving", factors=load.factors, positions=int(np.isfinite(traffic.positions).sum())
    )


def _passage_in_full(
    session: Session, load: MovingLoad, standing: Loading, traffic: Traffic
) -> tuple[Solved, StateFindings]:
    frame = session.frame
    first, *rest = (frame.solve_in_full(loading) for loading in (standing, *traffic.loadings))

    def passage(of: Callable[[State], Array]) -> Passage:
        return Passage(of(first), np.array([of(state) for state in rest]), traffic.groups)

    forces, moves = passage(lambda state: state.forces.array), passage(lambda state: state.displacements)
    reactions = passage(lambda state: state.reactions)
    imbalance = max(state.imbalance for state in (first, *rest))
    worst = State(
        Forces(forces.extreme()),
        moves.extreme(),
        Deflection(passage(lambda state: state.deflection.array).extreme()),
        reactions.extreme(),
        first.wall_bases,
        imbalance,
    )
    total = Passage(
        first.reactions[:, TRANSLATIONS].sum(axis=0),
        reactions.added[..., TRANSLATIONS].sum(axis=1),
        traffic.groups,
    ).extreme()
    least = {
        frame.nodes.names[node]: value
        for node, value in enumerate(reactions.bound(-1)[: frame.nodes.own, UZ])
        if frame.nodes.supported[node, UZ]
    }
    found = TrafficFindings(_envelope(frame, traffic, forces), least, _distribution(frame, load, forces))
    return Solved(forces.states(), np.zeros((0, 6))), replace(
        session.state_findings(
            worst, total=total, bounds=(Forces(forces.bound(1)), Forces(forces.bound(-1)))
        ),
        traffic=found,
    )


def _envelope(frame: Frame, traffic: Traffic, forces: Passage) -> ByName[Envelope]:
    vehicles, noise = np.nonzero(np.isfinite(traffic.positions))[0], 1e-9 * np.abs(forces.added).max()

    def governing(sense: int) -> Array:
        effect = sense * forces.added[vehicles]
        return np.where(
            effect.max(axis=0) > noise, traffic.positions[vehicles][effect.argmax(axis=0)], np.nan
        ).round(4)

    rows = zip(Forces.NAMES, forces.bound(1), governing(1), forces.bound(-1), governing(-1), strict=True)
    bounds = {
        name: Bounds(high, high_at, min=low, min_at=low_at) for name, high, high_at, low, low_at in rows
    }
    return along_members(frame.beams, Envelope(frame.beams.from_node, ForceBounds(**bounds)))


def _distribution(frame: Frame, load: MovingLoad, forces: Passage) -> dict[str, Girder]:
    """Each girder's greatest sagging moment from traffic, over the whole deck's at the same cross line."""
    members, stations = frame.beams.members, frame.beams.stations
    lines = {}
    for girder, names in load.girders.items():
        at = np.nonzero(np.isin(frame.beams.whole.member, [members.numbers[name] for name in names]))[0]
        along = frame.layout.plan_places(at) @ np.subtract(load.path[-1], load.path[0])
        order = np.argsort(along, kind="stable")
        lines[girder] = at[order], share(along[order] - along.min(), np.ptp(along))
    live, findings = Forces(forces.bound(1) - forces.standing).My, {}
    for girder, (at, place) in lines.items():
        worst = int(live[at].argmax())
        totals = [
            sum(np.interp(place[worst], others, moments[there]) for there, others in lines.values())
            for moments in Forces(forces.added.swapaxes(0, 1)).My
        ]
        whole = Passage(np.zeros(()), np.array(totals), forces.groups).bound(1)
        sags = live[at[worst]] > 1e-4 * live.max()  # or it would be one round-off over another
        factor = float(share(live[at[worst]] * sags, whole))
        findings[girder] = Girder(factor, live[at[worst]], members.name_of(stations.member[at[worst]]))
    return findings
