"""Response-spectrum cases, iterated until stiffnesses and periods settle."""

from itertools import product

import numpy as np

from frameplug.analysis.cases import Session, top_displacements
from frameplug.analysis.frame import State
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import Solved, converge
from frameplug.analysis.members import gross_compliance
from frameplug.analysis.modal import Modal
from frameplug.errors import EngineError
from frameplug.mechanics.code_factors import WALLS, member_factors
from frameplug.mechanics.linear import share
from frameplug.mechanics.spectra import Sway
from frameplug.model.arrays import Array
from frameplug.model.measures import Measure, Tree
from frameplug.model.section import ConcreteSection
from frameplug.model.seismic import GRAVITY, SeismicCase, TabulatedSpectrum

ENOUGH_MASS = 0.9


def run_seismic(session: Session, case: SeismicCase) -> None:
    frame = session.frame
    gravity = session.loading(case.gravity)
    modal = Modal(frame, case, session.loading(case.mass))

    def solve() -> Solved:
        steady = frame.solve(gravity)
        sway = modal.sway()
        return Solved(_both_ways(steady.forces[0], modal.member_peaks(sway)), steady.displacements, sway)

    frame.set_elastic()
    elastic = solve()
    before = _state_findings(session, modal, elastic, gravity)
    codes = _with_code_factors(session, modal, gravity, elastic.forces[:, :, 0].mean(axis=0))
    cracking = session.cracking("seismic", case.after, swaying=True)
    outcome = converge(case.name, elastic, solve, cracking.parts, frame.structure.settings, session.progress)
    after = _state_findings(session, modal, outcome.solution, gravity)
    findings = {
        "kind": "seismic",
        "factors": dict(case.gravity),
        "directions": list(case.directions),
        **outcome.findings(),
        "warnings": _warnings(case, after),
        "elastic": before,
        "cracked": after,
        "code_factors": codes,
    }
    session.record(case.name, findings, cracking, outcome.solution.forces)


def _both_ways(steady: Array, peaks: Array) -> Array:
    """Peaks have no sign: gravity plus and minus them, in every pairing of N, My and Mz."""
    states = np.tile(np.abs(steady) + peaks, (8, 1, 1))
    for state, signs in zip(states, product((1, -1), repeat=3), strict=True):
        state[:, [0, 2, 3]] = steady[:, [0, 2, 3]] + peaks[:, [0, 2, 3]] * signs
    return states


def _state_findings(session: Session, modal: Modal, solution: Solved, gravity: Loading) -> Tree:
    """Peaks of the seismic effect alone, with the gravity state beside them."""
    frame, sway, directions = session.frame, solution.sway, modal.case.directions
    assert sway
    states = [frame.solve_in_full(Loading(forces)) for forces in modal.inertia(sway)]
    modes = {
        key: np.array([getattr(state, key) for state in states])
        for key in ("forces", "displacements", "reactions", "wall_bases")
    }
    # The static solves owe nothing to the eigen solver, so they check it.
    if (
        np.abs(modes["displacements"] - sway.shapes)[..., :3].max()
        > 1e-2 * np.abs(sway.shapes[..., :3]).max()
    ):
        raise EngineError("OpenSees's eigen solver gave a false mode. Ask for another number of `modes`.")
    peaks = State(
        **{key: sway.peak(values) for key, values in modes.items()},
        imbalance=max(state.imbalance for state in states),
    )
    tops = sway.peak(np.array([top_displacements(frame.panels, state.displacements) for state in states]))
    findings = session.state_findings(peaks, tops, sway.peak(modes["reactions"][..., :3].sum(axis=1)))
    shears = modal.base_shears(sway)
    for name, wall_shears in zip(findings["walls"], sway.each(modes["wall_bases"][..., 0]).T, strict=True):
        findings["walls"][name]["share_of_base_shear"] = dict(
            zip(directions, share(wall_shears, shears).tolist(), strict=True)
        )

    levels, drifts, storey_shears = modal.storeys(sway)
    totals = modal.masses.sum(axis=0)
    return findings | {
        "periods": sway.periods,
        "main_period": modal.main_periods(sway),
        "modal_mass": {
            "xy"[axis]: modal.participation(sway.shapes)[axis] ** 2 / totals[axis] for axis in modal.axes
        },
        "seismic_weight": Measure("force", totals.max() * GRAVITY),
        "base_shear": {
            direction: Measure("force", shear) for direction, shear in zip(directions, shears, strict=True)
        },
        "storeys": {
            direction: {
                "level": Measure("length", levels[1:]),
                "drift": Measure("length", drift),
                "drift_ratio": drift / np.diff(levels),
                "shear": Measure("force", shear),
                "storey_stiffness": Measure("line", share(shear, drift, np.nan)),
            }
            for direction, drift, shear in zip(directions, drifts, storey_shears, strict=True)
        },
        "mode_shapes": _drawn(sway, frame.nodes.own, [panel.nodes for panel in frame.panels]),
        "gravity": session.state_findings(frame.solve_in_full(gravity)),
    }


def _drawn(sway: Sway, own: int, walls: list[Array]) -> list[Tree]:
    """The first modes, scaled to a largest move of 1."""
    shapes = [(shape[:, :3] / np.abs(shape[:, :3]).max()).round(3) for shape in sway.shapes[:3]]
    return [{"nodes": shape[:own], "walls": [shape[nodes] for nodes in walls]} for shape in shapes]


def _with_code_factors(session: Session, modal: Modal, gravity: Loading, axial: Array) -> Tree:
    """The same building with each code's fixed factors in place of the laws."""
    frame, stations = session.frame, session.frame.beams.stations
    squash = np.array(
        [
            s.shape.area * s.material.fck if isinstance(s, ConcreteSection) else np.inf
            for s in stations.sections
        ]
    )
    concrete, upright = (
        np.isfinite(squash[stations.section]),
        np.abs(frame.beams.members.axes[stations.member, 0, 2]) > 0.7,
    )
    findings = {}
    for code, wall_factor in WALLS.items():
        compliance = gross_compliance(stations)
        compliance[concrete, :2] /= member_factors(code, upright, -axial / squash[stations.section])[
            concrete, None
        ]
        frame.set_compliance(compliance)
        for shells in frame.shells:
            shells.set_whole(wall_factor)
        frame.solve(gravity)
        sway = modal.sway()
        levels, drifts, _ = modal.storeys(sway)
        findings[code] = {
            "wall_factor": wall_factor,
            "periods": sway.periods,
            "main_period": modal.main_periods(sway),
            "base_shear": {
                d: Measure("force", shear)
                for d, shear in zip(modal.case.directions, modal.base_shears(sway), strict=True)
            },
            "drift_ratio": dict(
                zip(modal.case.directions, (drifts / np.diff(levels)).max(axis=1, initial=0.0), strict=True)
            ),
        }
    return findings


def _warnings(case: SeismicCase, cracked: Tree) -> list[str]:
    warnings = [
        f"the modes hold only {masses.sum():.0%} of the mass along {direction}, under "
        f"{ENOUGH_MASS:.0%}. Raise `modes`."
        for direction, masses in cracked["modal_mass"].items()
        if masses.sum() < ENOUGH_MASS
    ]
    spectrum, periods = case.spectrum, cracked["periods"]
    if (
        isinstance(spectrum, TabulatedSpectrum)
        and not spectrum.periods[0] <= periods[-1] <= periods[0] <= spectrum.periods[-1]
    ):
        warnings.append(
            f"the periods run from {periods[-1]:.3g} to {periods[0]:.3g} s, past the spectrum's table, "
            "which is held level there."
        )
    if (getattr(spectrum, "q", None) or getattr(spectrum, "reduction", 1)) > 1:
        warnings.append(
            "the spectrum is reduced for ductility: multiply displacements and drifts by q or Cd/Ie, "
            "and expect more cracking."
        )
    return warnings
