"""Static combinations, each iterated on its own."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from frameplug.analysis.cases.session import Session
from frameplug.analysis.cases.verdict import with_verdict
from frameplug.analysis.frame import Frame
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import converge
from frameplug.analysis.parts.flags import TORSIONLESS, cracking_torques, kept_torque, notable_torque
from frameplug.analysis.parts.imposed import axial_force_bends
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.analysis.parts.slabs.found import pulled
from frameplug.analysis.states import State
from frameplug.analysis.wall_shear import with_web_shears
from frameplug.findings.cases import Case
from frameplug.mechanics.member.imposed import Imposed, of_sections
from frameplug.model.actions.loads import Combination
from frameplug.model.arrays import ROTATIONS, Array
from frameplug.model.named import Plane
from frameplug.model.slab import SlabStrain
from frameplug.wording import some

NOTABLE_RESTRAINT = 0.25
"""Of fct, after creep."""
LARGE_ROTATION = 0.05
"""Radians. Past it, a first-order analysis is doubtful."""


def run_combinations(session: Session) -> None:
    frame, combinations = session.frame, session.frame.structure.combinations
    loadings = {name: session.loading(combination.factors) for name, combination in combinations.items()}
    # All the elastic solves share one factorisation, and so do all the probes of torsion.
    frame.set_elastic()
    elastic = {
        name: with_web_shears(frame, frame.solve_in_full(loading)) for name, loading in loadings.items()
    }
    unshed = _equilibrium_torques(frame, loadings, elastic)
    restrained = {name: _restrained_shrinkage(frame, loading) for name, loading in loadings.items()}
    compared = {one.limits.since for one in combinations.values() if one.limits}
    kept: dict[str | None, State] = {}
    for name, combination in combinations.items():
        case, cracked = _run(session, combination, loadings[name], elastic.pop(name), unshed[name])
        case = replace(case, warnings=case.warnings + restrained[name])
        kept |= {name: cracked} if name in compared else {}
        if limits := combination.limits:
            sound = not limits.since or session.cases[limits.since].convergence.converged
            case = with_verdict(case, limits, frame, cracked, kept.get(limits.since), sound)
        session.cases[name] = case


def _run(
    session: Session, combination: Combination, loading: Loading, elastic: State, unshed: Array
) -> tuple[Case, State]:
    frame, stations = session.frame, session.frame.beams.stations
    unloaded = not (
        elastic.forces.array.any()
        or elastic.displacements.any()
        or elastic.reactions.any()
        or loading.imposed
        or loading.slab_strains
    )
    if not loading.imposed and axial_force_bends(stations, frame.structure.settings, elastic.forces.N):
        loading = replace(loading, imposed=Imposed.none(len(stations.x)))
    cracking = session.cracking(combination.duration, combination.after, loading)
    outcome = converge(
        combination.name,
        elastic.solved(),
        lambda: frame.solve(loading),
        cracking.parts,
        frame.structure.settings,
        session.progress,
    )
    cracked = with_web_shears(frame, frame.state(loading))
    warnings = ["there is no load in this combination."] * unloaded
    turns = np.abs(cracked.displacements[: frame.nodes.own, ROTATIONS]).max(axis=1, initial=0.0)
    if turns.max(initial=0.0) > LARGE_ROTATION:
        warnings.append(
            f"node {frame.nodes.names[turns.argmax()]} turns by {turns.max():.3g} rad, too much for a "
            "first-order analysis. Check the loads, their units and the supports."
        )
    states = session.state_findings(elastic), session.state_findings(cracked)
    case = session.finish(combination.name, cracking, outcome, *states, warnings, unshed)
    return replace(case, factors=combination.factors), cracked


def _restrained_shrinkage(frame: Frame, loading: Loading) -> list[str]:
    """Shrinkage only curls a member or a slab. This lets it shorten too, to see whether the frame would
    mind."""
    stations = frame.beams.stations
    none = Imposed.none(len(stations.x))
    shrinkage = (loading.imposed or none).shrinkage
    if not (shrinkage.any() or any(one.shrinkage for one in loading.slab_strains.values())):
        return []
    shorter = replace(none, thermal=Plane.of(axial=-shrinkage))
    slabs = {name: SlabStrain(name, stretch=-one.shrinkage) for name, one in loading.slab_strains.items()}
    frame.set_elastic()
    solved = frame.solve(Loading(0 * loading.nodal, slab_strains=slabs, imposed=shorter))
    strength = of_sections(
        stations, lambda one: one.material.fct * one.shape.area * (1 + one.material.creep), np.inf
    )
    members = np.unique(frame.beams.whole.member[NOTABLE_RESTRAINT * strength < solved.states[0].N])
    held = {
        "member": [frame.beams.members.names[one] for one in members],
        "slab": [
            slab.name
            for slab in frame.slabs
            if pulled(slab, solved.slabs[slab.name], 1 + slab.plate.slab.material.creep)
        ],
    }
    return [
        f"shrinkage curls {kind}s and does not shorten them, but {kind} {some(names)} is restrained, "
        f"and would "
        + (
            "crack more. Add the shortening as a `uniform` temperature."
            if kind == "member"
            else "crack more than is shown."
        )
        for kind, names in held.items()
        if names
    ]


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
