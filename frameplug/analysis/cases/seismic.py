"""Response-spectrum cases, iterated until stiffnesses and periods settle."""

from dataclasses import replace
from itertools import product

import numpy as np

from frameplug.analysis.cases.modal import Modal
from frameplug.analysis.cases.session import Session, top_displacements
from frameplug.analysis.layout.whole import Deflection
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import Solved, converge
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.analysis.states import State
from frameplug.codes import aci318, asce41, en1998
from frameplug.errors import EngineError
from frameplug.findings.cases import Case, StateFindings
from frameplug.findings.seismic import CodeComparison, ModeShape, Storeys, SwayFindings
from frameplug.mechanics.sway import Sway
from frameplug.model.actions.seismic import GRAVITY, SeismicCase, TabulatedSpectrum
from frameplug.model.arrays import TRANSLATIONS, Array, share
from frameplug.model.named import Forces
from frameplug.model.section import ConcreteSection

FALSE_MODE = 0.01
"""A shape that its own inertia forces miss by this share of its size is no mode."""
MODES_DRAWN = 3
CODES = {
    "Eurocode 8": (en1998.member_factors, en1998.CRACKED_STIFFNESS),
    "ACI 318": (aci318.member_factors, aci318.CRACKED_WALL),
    "ASCE 41": (asce41.member_factors, asce41.CRACKED_WALL),
}


def run_seismic(session: Session, case: SeismicCase) -> Case:
    frame = session.frame
    gravity = session.loading(case.gravity)
    modal = Modal(frame, case, session.loading(case.mass))

    def solve() -> Solved:
        steady = frame.solve(gravity)
        sway = modal.sway()
        return Solved(_both_ways(steady.states[0], modal.member_peaks(sway)), steady.displacements, sway)

    frame.set_elastic()
    elastic = solve()
    before = _state_findings(session, modal, elastic, gravity)
    codes = _with_code_factors(
        session, modal, gravity, np.mean([state.N for state in elastic.states], axis=0)
    )
    cracking = session.cracking("seismic", case.after, swaying=True)
    outcome = converge(case.name, elastic, solve, cracking.parts, frame.structure.settings, session.progress)
    after = _state_findings(session, modal, outcome.solution, gravity)
    assert after.sway
    found = session.finish(case.name, cracking, outcome, before, after, _warnings(case, after.sway))
    return replace(
        found, kind="seismic", factors=case.gravity, directions=case.directions, code_factors=codes
    )


def _both_ways(steady: Forces, peaks: Forces) -> list[Forces]:
    """Peaks have no sign: gravity plus and minus them, in every pairing of N, My and Mz."""
    sizes = Forces(np.abs(steady.array)) + peaks
    return [
        sizes.changed(normal=steady.normal + peaks.normal * np.c_[signs].T)
        for signs in product((1, -1), repeat=3)
    ]


def _state_findings(session: Session, modal: Modal, solution: Solved, gravity: Loading) -> StateFindings:
    """Peaks of the seismic effect alone, with the gravity state beside them."""
    frame, sway, directions = session.frame, solution.sway, modal.case.directions
    assert sway
    modes = [frame.solve_in_full(Loading(forces)) for forces in modal.inertia(sway)]
    moves, reactions = (
        np.array([mode.displacements for mode in modes]),
        np.array([mode.reactions for mode in modes]),
    )
    bases = np.array([mode.wall_bases for mode in modes])
    # The static solves owe nothing to the eigen solver, so they check it.
    if (
        np.abs(moves - sway.shapes)[..., TRANSLATIONS].max()
        > FALSE_MODE * np.abs(sway.shapes[..., TRANSLATIONS]).max()
    ):
        raise EngineError("OpenSees's eigen solver gave a false mode. Ask for another number of `modes`.")
    forces = Forces(sway.peak(np.array([mode.forces.array for mode in modes])))
    peaks = State(
        forces,
        sway.peak(moves),
        Deflection(sway.peak(np.array([mode.deflection.array for mode in modes]))),
        sway.peak(reactions),
        sway.peak(bases),
        max(mode.imbalance for mode in modes),
    )
    tops = sway.peak(np.array([top_displacements(frame.panels, move) for move in moves]))
    found = session.state_findings(peaks, tops, sway.peak(reactions[..., TRANSLATIONS].sum(axis=1)))
    shares = share(sway.each(bases[..., 0]).T, modal.base_shears(sway))
    walls = {
        name: replace(wall, share_of_base_shear=dict(zip(directions, part, strict=True)))
        for (name, wall), part in zip(found.walls.items(), shares, strict=True)
    }
    steady = session.state_findings(frame.solve_in_full(gravity))
    return replace(found, walls=walls, sway=_sway_findings(modal, sway), gravity=steady)


def _sway_findings(modal: Modal, sway: Sway) -> SwayFindings:
    frame, directions = modal.frame, modal.case.directions
    levels, drifts, shears = modal.storeys(sway)
    totals = modal.masses.sum(axis=0)
    drawn = [(shape / np.abs(shape).max()).round(3) for shape in sway.shapes[:MODES_DRAWN, :, TRANSLATIONS]]
    return SwayFindings(
        periods=sway.periods,
        main_period=modal.main_periods(sway),
        modal_mass={
            "xy"[axis]: modal.participation(sway.shapes)[axis] ** 2 / totals[axis] for axis in modal.axes
        },
        seismic_weight=totals.max() * GRAVITY,
        base_shear=dict(zip(directions, modal.base_shears(sway), strict=True)),
        storeys={
            direction: Storeys(levels[1:], drift, drift / np.diff(levels), shear, share(shear, drift, np.nan))
            for direction, drift, shear in zip(directions, drifts, shears, strict=True)
        },
        mode_shapes=[
            ModeShape(shape[: frame.nodes.own], [shape[panel.nodes] for panel in frame.panels])
            for shape in drawn
        ],
    )


def _with_code_factors(
    session: Session, modal: Modal, gravity: Loading, axial: Array
) -> dict[str, CodeComparison]:
    frame, stations, directions = session.frame, session.frame.beams.stations, modal.case.directions
    squash = np.array(
        [
            s.shape.area * s.material.fck if isinstance(s, ConcreteSection) else np.inf
            for s in stations.sections
        ]
    )[stations.section]
    findings = {}
    for code, (member_factors, wall_factor) in CODES.items():
        factors = member_factors(frame.beams.members.upright[stations.member], -axial / squash)
        gross = gross_stiffnesses(stations)
        frame.set_flexibility(
            gross.changed(bending=gross.bending * np.where(np.isfinite(squash), factors, 1)).inverse()
        )
        for shells in frame.shells:
            shells.set_whole(wall_factor)
        frame.solve(gravity)
        sway = modal.sway()
        levels, drifts, _ = modal.storeys(sway)
        findings[code] = CodeComparison(
            wall_factor,
            sway.periods,
            modal.main_periods(sway),
            dict(zip(directions, modal.base_shears(sway), strict=True)),
            dict(zip(directions, (drifts / np.diff(levels)).max(axis=1, initial=0.0), strict=True)),
        )
    return findings


def _warnings(case: SeismicCase, cracked: SwayFindings) -> list[str]:
    warnings = [
        f"the modes hold only {masses.sum():.0%} of the mass along {direction}, under "
        f"{en1998.ENOUGH_MASS:.0%}. Raise `modes`."
        for direction, masses in cracked.modal_mass.items()
        if masses.sum() < en1998.ENOUGH_MASS
    ]
    spectrum, periods = case.spectrum, cracked.periods
    if (
        isinstance(spectrum, TabulatedSpectrum)
        and not spectrum.periods[0] <= periods[-1] <= periods[0] <= spectrum.periods[-1]
    ):
        warnings.append(
            f"the periods run from {periods[-1]:.3g} to {periods[0]:.3g} s, past the spectrum's table, "
            "which is held level there."
        )
    if (getattr(spectrum, "q", None) or getattr(spectrum, "R", 1) / getattr(spectrum, "Ie", 1)) > 1:
        warnings.append(
            "the spectrum is reduced for ductility: multiply displacements and drifts by q or Cd/Ie, "
            "and expect more cracking."
        )
    return warnings
