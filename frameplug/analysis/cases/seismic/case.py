"""Response-spectrum cases, iterated until stiffnesses and periods settle."""

from dataclasses import KW_ONLY, replace
from itertools import product

import numpy as np

from frameplug.analysis.cases.seismic.comparison import with_code_factors
from frameplug.analysis.cases.seismic.modal import (
    Modal,
    Vibration,
    by_direction,
    cracking_spectrum,
    drift_factor,
    member_peaks,
)
from frameplug.analysis.cases.seismic.shares import shares_of_base_shear, storey_shears
from frameplug.analysis.cases.session import Session, top_displacements
from frameplug.analysis.layout.geometry import straight_runs
from frameplug.analysis.layout.whole import Deflection
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import Outcome, Solved, converge
from frameplug.analysis.parts.cyclic import first_yield
from frameplug.analysis.parts.slabs.found import slab_peaks
from frameplug.analysis.states import State
from frameplug.codes import en1998
from frameplug.errors import EngineError
from frameplug.findings.cases import Case, StateFindings
from frameplug.findings.seismic import ModeShape, Procedure, Storeys, SwayFindings
from frameplug.mechanics.sway import drawn_shape
from frameplug.model.actions.seismic import GRAVITY, Asce7Spectrum, SeismicCase, TabulatedSpectrum
from frameplug.model.arrays import TRANSLATIONS, Array, record, share
from frameplug.model.named import Forces

FALSE_MODE = 1e-3
"""A shape that OpenSees, under its inertia forces, misses by this share of its size is no mode."""
MODES_DRAWN = 3


@record
class Shaken(Solved):
    """Its states and its sway are those that crack the structure."""

    _: KW_ONLY
    vibration: Vibration
    steady: Forces


def run_seismic(session: Session, case: SeismicCase) -> Case:
    frame = session.frame
    gravity, modal = replace(session.loading(case.gravity), between_swings=True), Modal(frame, case)
    cracking = session.cracking("seismic", case.after, gravity, swaying=True)
    members = cracking.members
    runs = straight_runs(frame.beams.members, frame.joints | frame.layout.embedded[:, None])

    def shaken(steady: Forces, peaks: Forces) -> list[Forces]:
        """The worst shear is that on the concrete, which the tendons' slope relieves."""
        return [state - members.prestress for state in both_ways(steady + members.prestress, peaks)]

    def solve() -> Shaken:
        static, vibration = frame.solve(gravity), modal.vibration(frame.factorised())
        (steady,), sway = static.states, vibration.under(cracking_spectrum(case))
        peaks = member_peaks(frame.beams, frame.flexibility, sway)
        scale = first_yield(members.laws, members.stations, runs, steady + members.prestress, peaks)
        members.yielded = scale < 1
        return Shaken(
            shaken(steady, peaks * scale),
            static.displacements,
            sway,
            static.slabs,
            vibration=vibration,
            steady=steady,
        )

    frame.set_elastic()
    elastic = solve()
    before = _state_findings(session, modal, elastic.vibration, gravity)
    outcome = converge(case.name, elastic, solve, cracking.parts, frame.structure.settings, session.progress)
    last = outcome.solution
    after, design = _state_findings(session, modal, last.vibration, gravity), last.vibration.design()
    states = shaken(last.steady, member_peaks(frame.beams, frame.flexibility, design))
    members.stress_under(states)
    designed = Outcome(Solved(states, last.displacements, design, last.slabs), outcome.convergence)
    assert after.sway
    found = session.finish(
        case.name,
        cracking,
        designed,
        before,
        after,
        seismic_warnings(case, after.sway, modal.mass.loose_floor),
    )
    return replace(
        found,
        kind="seismic",
        factors=case.gravity,
        directions=case.directions,
        procedure=Procedure(
            case.crack_under,
            drift_factor(case.spectrum),
            case.accidental_torsion or 0.0,
            bool(getattr(case.spectrum, "Ta", None)),
        ),
        code_factors=with_code_factors(modal, elastic.steady.N),
    )


def both_ways(steady: Forces, peaks: Forces) -> list[Forces]:
    """Peaks have no sign: gravity plus and minus them, in every pairing of N, My and Mz."""
    sizes = Forces(np.abs(steady.array)) + peaks
    return [
        sizes.changed(normal=steady.normal + peaks.normal * np.c_[signs].T)
        for signs in product((1, -1), repeat=3)
    ]


def _state_findings(session: Session, modal: Modal, vibration: Vibration, gravity: Loading) -> StateFindings:
    """Peaks of the seismic effect alone, with the gravity state beside them."""
    frame, sway = session.frame, vibration.design()
    modes = [frame.solve_in_full(Loading(loads)) for loads in vibration.loads]
    moves, reactions, bases = (
        np.array([getattr(mode, name) for mode in modes])
        for name in ("displacements", "reactions", "wall_bases")
    )
    # These solves owe nothing to our own matrix, so they check it.
    if (
        np.abs(moves - sway.shapes)[..., TRANSLATIONS].max()
        > FALSE_MODE * np.abs(moves[..., TRANSLATIONS]).max()
    ):
        raise EngineError(
            "A mode failed its check in OpenSees. Look for stiffnesses that differ by many orders of "
            "magnitude."
        )
    peaks = State(
        Forces(sway.peak(np.array([mode.forces.array for mode in modes]))),
        sway.peak(moves),
        Deflection(sway.peak(np.array([mode.deflection.array for mode in modes]))),
        sway.peak(reactions),
        sway.peak(bases),
        max(mode.imbalance for mode in modes),
    )
    tops = sway.peak(np.array([top_displacements(frame.panels, move) for move in moves]))
    found = session.state_findings(peaks, tops, sway.peak(reactions[..., TRANSLATIONS].sum(axis=1)))
    shears, totals = storey_shears(frame, vibration)
    shares = shares_of_base_shear(frame, vibration, sway, shears, totals)
    walls = {
        name: replace(
            wall, shear=max(wall.shear or 0.0, shear), share_of_base_shear=by_direction(modal.case, part)
        )
        for (name, wall), shear, part in zip(found.walls.items(), sway.peak(shears), shares, strict=True)
    }
    slabs = {
        slab.name: slab_peaks(
            slab, sway, [(mode.slabs[slab.name], mode.displacements, mode.reactions) for mode in modes]
        )
        for slab in frame.slabs
    }
    steady = session.state_findings(frame.solve_in_full(gravity))
    return replace(
        found,
        walls=walls,
        slabs=slabs or None,
        sway=_sway_findings(modal, vibration, 1 - shares.sum(axis=0)),
        gravity=steady,
    )


def _sway_findings(modal: Modal, vibration: Vibration, frame_share: Array) -> SwayFindings:
    frame, case, floors = modal.frame, modal.case, modal.floors
    design, expected = vibration.design(), vibration.expected()
    drifts, shears = floors.drifts(design, case.axes), floors.shears(design, vibration.loads, case.axes)
    at_centre, (worst, places) = floors.drifts(expected, case.axes), floors.worst_drifts(expected, case.axes)
    shapes = vibration.shapes[: min(MODES_DRAWN, len(vibration.periods)), :, TRANSLATIONS]
    drawn = [drawn_shape(shape) for shape in shapes]
    return SwayFindings(
        periods=vibration.periods,
        main_period=by_direction(case, vibration.main_periods),
        modal_mass=dict(
            zip(case.directions, vibration.participation**2 / modal.movable[:, None], strict=True)
        ),
        seismic_weight=modal.movable.max() * GRAVITY,
        base_shear=by_direction(case, vibration.base_shears(design)),
        storeys={
            direction: Storeys(
                floors.levels[1:],
                drifts[way],
                drifts[way] / floors.heights,
                shears[way],
                share(shears[way], drifts[way], np.nan),
                at_centre[way] / floors.heights,
                worst[way] / floors.heights,
                places[0, way],
                places[1, way],
                floors.masses * GRAVITY,
                floors.centres[:, 0],
                floors.centres[:, 1],
                floors.radii,
            )
            for way, direction in enumerate(case.directions)
        },
        mode_shapes=[
            ModeShape(shape[: frame.nodes.own], [shape[panel.nodes] for panel in frame.panels])
            for shape in drawn
        ],
        total_weight=modal.mass.points.mass.sum() * GRAVITY,
        frame_share_of_base_shear=by_direction(case, frame_share),
        least_shear_scale=by_direction(case, vibration.least_shear_scales()[0]),
    )


def seismic_warnings(case: SeismicCase, cracked: SwayFindings, loose_floor: bool) -> list[str]:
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
            f"which is held level there."
        )
    american = spectrum if isinstance(spectrum, Asce7Spectrum) else None
    checks = {
        "accidental torsion is left out. Give `accidental_torsion = true`.": case.accidental_torsion is None,
        "forces are not scaled up to ASCE 7's least base shear. Give `Ta` in the spectrum.": american
        and not american.Ta,
        "the spectrum has no `Cd`, so design drifts take R in its place.": american
        and american.R > 1
        and not american.Cd,
        "it is cracked under the reduced forces, so it is stiffer and drifts less than it would in the "
        "earthquake.": (case.crack_under == "design" and drift_factor(spectrum) > 1),
        "a floor with no diaphragm has its mass on its beams' lines, and no slab to hold them. Give it "
        "a diaphragm.": loose_floor,
    }
    return warnings + [text for text, raised in checks.items() if raised]
