"""Static combinations, each iterated on its own."""

from collections.abc import Mapping

import numpy as np

from frameplug.analysis.cases import Session
from frameplug.analysis.flags import TORSIONLESS, cracking_torques, kept_torque, notable_torque
from frameplug.analysis.frame import Frame, State
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import converge
from frameplug.analysis.members import gross_compliance
from frameplug.model.arrays import Array
from frameplug.model.loads import Combination

LARGE_ROTATION = 0.05


def run_combinations(session: Session) -> None:
    frame, combinations = session.frame, session.frame.structure.combinations
    loadings = {name: session.loading(combination.factors) for name, combination in combinations.items()}
    # All the elastic solves share one factorisation, and so do all the probes of torsion.
    frame.set_elastic()
    elastic = {name: frame.solve_in_full(loading) for name, loading in loadings.items()}
    unshed = _equilibrium_torques(frame, loadings, elastic)
    for name, combination in combinations.items():
        _run(session, combination, loadings[name], elastic.pop(name), unshed[name])


def _run(session: Session, combination: Combination, loading: Loading, elastic: State, unshed: Array) -> None:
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
    if not (elastic.forces.any() or elastic.displacements.any() or elastic.reactions.any()):
        warnings.append("there is no load in this combination.")
    turns = np.abs(cracked.displacements[: frame.nodes.own, 3:]).max(axis=1, initial=0.0)
    if turns.max(initial=0.0) > LARGE_ROTATION:
        warnings.append(
            f"node {frame.nodes.names[turns.argmax()]} turns by {turns.max():.3g} rad, too much for a "
            "first-order analysis. Check the loads, their units and the supports."
        )
    case = {
        "kind": "static",
        "factors": dict(combination.factors),
        **outcome.findings(),
        "warnings": warnings,
        "elastic": session.state_findings(elastic),
        "cracked": session.state_findings(cracked),
    }
    session.record(combination.name, case, cracking, cracked.forces[None], unshed)


def _equilibrium_torques(
    frame: Frame, loadings: Mapping[str, Loading], elastic: Mapping[str, State]
) -> dict[str, Array]:
    """The members that keep most of their torque when all concrete loses its torsional stiffness."""
    stations = frame.beams.stations
    compliance = gross_compliance(stations)
    compliance[np.isfinite(cracking_torques(stations)), 2] /= TORSIONLESS
    unshed = {}
    for name, state in elastic.items():
        torque = limp = state.forces[:, 1]
        if notable_torque(stations, torque).any():
            frame.set_compliance(compliance)
            limp = frame.solve(loadings[name]).forces[0, :, 1]
        unshed[name] = kept_torque(stations, torque, limp)
    return unshed
