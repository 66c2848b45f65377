"""Static combinations, each iterated on its own."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from frameplug.analysis.cases.session import Session
from frameplug.analysis.frame import Frame
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import converge
from frameplug.analysis.parts.flags import TORSIONLESS, cracking_torques, kept_torque, notable_torque
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.analysis.states import State
from frameplug.findings.cases import Case
from frameplug.model.actions.loads import Combination
from frameplug.model.arrays import ROTATIONS, Array

LARGE_ROTATION = 0.05
"""Radians. Past it, a first-order analysis is doubtful."""


def run_combinations(session: Session) -> None:
    frame, combinations = session.frame, session.frame.structure.combinations
    loadings = {name: session.loading(combination.factors) for name, combination in combinations.items()}
    # All the elastic solves share one factorisation, and so do all the probes of torsion.
    frame.set_elastic()
    elastic = {name: frame.solve_in_full(loading) for name, loading in loadings.items()}
    unshed = _equilibrium_torques(frame, loadings, elastic)
    for name, combination in combinations.items():
        session.cases[name] = _run(session, combination, loadings[name], elastic.pop(name), unshed[name])


def _run(session: Session, combination: Combination, loading: Loading, elastic: State, unshed: Array) -> Case:
    frame = session.frame
    cracking = session.cracking(combination.duration, combination.after)
    outcome = converge(
        combination.name,
        elastic.solved(),
        lambda: frame.solve(loading),
        cracking.parts,
        frame.structure.settings,
        session.progress,
    )
    cracked = frame.state(loading)
    warnings = []
    if not (elastic.forces.array.any() or elastic.displacements.any() or elastic.reactions.any()):
        warnings.append("there is no load in this combination.")
    turns = np.abs(cracked.displacements[: frame.nodes.own, ROTATIONS]).max(axis=1, initial=0.0)
    if turns.max(initial=0.0) > LARGE_ROTATION:
        warnings.append(
            f"node {frame.nodes.names[turns.argmax()]} turns by {turns.max():.3g} rad, too much for a "
            "first-order analysis. Check the loads, their units and the supports."
        )
    states = session.state_findings(elastic), session.state_findings(cracked)
    return replace(
        session.finish(combination.name, cracking, outcome, *states, warnings, unshed),
        factors=combination.factors,
    )


def _equilibrium_torques(
    frame: Frame, loadings: Mapping[str, Loading], elastic: Mapping[str, State]
) -> dict[str, Array]:
    """The members that keep most of their torque when all concrete loses its torsional stiffness."""
    stations = frame.beams.stations
    torsionless = gross_stiffnesses(stations).inverse()
    torsionless.torsion[np.isfinite(cracking_torques(stations))] /= TORSIONLESS
    unshed = {}
    for name, state in elastic.items():
        torque = limp = state.forces.T
        if notable_torque(stations, torque).any():
            frame.set_flexibility(torsionless)
            limp = frame.solve(loadings[name]).states[0].T
        unshed[name] = kept_torque(stations, torque, limp)
    return unshed
