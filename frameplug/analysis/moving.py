"""Moving loads. Each station takes the cracks of its worst position, until a passage cracks no more."""

from dataclasses import dataclass

import numpy as np

from frameplug.analysis.cases import Session
from frameplug.analysis.findings import FORCES, along_members
from frameplug.analysis.frame import Frame, State
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import Solved, converge
from frameplug.analysis.traffic import Traffic, lay_out_traffic
from frameplug.mechanics.linear import share
from frameplug.model.arrays import Array
from frameplug.model.measures import Measure, Tree
from frameplug.model.moving import MovingLoad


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

    def states(self) -> Array:
        """[4, station, 6]: the forces at the greatest and least My and Mz, with the worst T and V."""
        states = np.tile(self.extreme(), (4, 1, 1))
        for state, (column, sense) in zip(states, ((2, 1), (2, -1), (3, 1), (3, -1)), strict=True):
            together = self.standing + np.einsum(
                "ls,lsk->sk", self.chosen(sense * self.added[..., column]), self.added
            )
            state[:, [0, 2, 3]] = together[:, [0, 2, 3]]
        return states


def run_moving(session: Session, load: MovingLoad) -> None:
    frame = session.frame
    standing, traffic = session.loading(load.factors), lay_out_traffic(frame, load)

    def solve() -> Solved:
        first, *rest = (frame.solve(loading).forces[0] for loading in (standing, *traffic.loadings))
        return Solved(Passage(first, np.array(rest), traffic.groups).states(), np.zeros((0, 6)))

    frame.set_elastic()
    elastic, before = _passage_in_full(session, load, standing, traffic)
    cracking = session.cracking(load.duration, load.after)
    outcome = converge(load.name, elastic, solve, cracking.parts, frame.structure.settings, session.progress)
    case = {
        "kind": "moving",
        "factors": dict(load.factors),
        "positions": int(np.isfinite(traffic.positions).sum()),
        **outcome.findings(),
        "warnings": [],
        "elastic": before,
        "cracked": _passage_in_full(session, load, standing, traffic)[1],
    }
    session.record(load.name, case, cracking, outcome.solution.forces)


def _passage_in_full(
    session: Session, load: MovingLoad, standing: Loading, traffic: Traffic
) -> tuple[Solved, Tree]:
    frame = session.frame
    first, *rest = (frame.solve_in_full(loading) for loading in (standing, *traffic.loadings))

    def passage(key: str) -> Passage:
        return Passage(getattr(first, key), np.array([getattr(state, key) for state in rest]), traffic.groups)

    forces, moves, reactions = passage("forces"), passage("displacements"), passage("reactions")
    worst = State(
        forces.extreme(),
        moves.extreme(),
        reactions.extreme(),
        first.wall_bases,
        max(state.imbalance for state in (first, *rest)),
    )
    total = Passage(
        first.reactions[:, :3].sum(axis=0), reactions.added[..., :3].sum(axis=1), traffic.groups
    ).extreme()
    vehicles, bounds, envelope = np.nonzero(np.isfinite(traffic.positions))[0], {"max": 1, "min": -1}, {}
    values = {suffix: forces.bound(sense) for suffix, sense in bounds.items()}
    noise = 1e-9 * np.abs(forces.added).max()
    for name, (column, kind) in FORCES.items():
        for suffix, sense in bounds.items():
            effect = sense * forces.added[vehicles, :, column]
            governing = np.where(
                effect.max(axis=0) > noise, traffic.positions[vehicles][effect.argmax(axis=0)], np.nan
            )
            envelope[f"{name}_{suffix}"] = Measure(kind, values[suffix][:, column])
            envelope[f"{name}_{suffix}_at"] = Measure("length", governing.round(4))
    findings = session.state_findings(worst, total=total) | {
        "envelope": along_members(frame.beams, envelope),
        "least_reactions": {
            frame.nodes.names[node]: Measure("force", least)
            for node, least in enumerate(reactions.bound(-1)[: frame.nodes.own, 2])
            if frame.nodes.supported[node, 2]
        },
        "girders": _distribution(frame, load, forces),
    }
    return Solved(forces.states(), np.zeros((0, 6))), findings


def _distribution(frame: Frame, load: MovingLoad, forces: Passage) -> Tree:
    """Each girder's greatest sagging moment from traffic, over the whole deck's at the same cross line."""
    members, stations = frame.beams.members, frame.beams.stations
    lines = {}
    for girder, names in load.girders.items():
        at = np.nonzero(np.isin(stations.member, [members.numbers[name] for name in names]))[0]
        along = frame.plan_places(at) @ np.subtract(load.path[-1], load.path[0])
        order = np.argsort(along, kind="stable")
        lines[girder] = at[order], share(along[order] - along.min(), np.ptp(along))
    live, findings = forces.bound(1)[:, 2] - forces.standing[:, 2], {}
    for girder, (at, place) in lines.items():
        worst = int(live[at].argmax())
        totals = [
            sum(np.interp(place[worst], others, moments[there]) for there, others in lines.values())
            for moments in forces.added[..., 2]
        ]
        whole = Passage(np.zeros(()), np.array(totals), forces.groups).bound(1)
        sags = live[at[worst]] > 1e-4 * live.max()  # or it would be one round-off over another
        findings[girder] = {
            "distribution_factor": float(share(live[at[worst]] * sags, whole)),
            "moment": Measure("moment", live[at[worst]]),
            "member": members.names[stations.member[at[worst]]],
        }
    return findings
