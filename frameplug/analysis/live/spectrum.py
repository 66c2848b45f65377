"""A live model cracked under a spectrum, with OpenSees's own modes and the script's own masses."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from frameplug.analysis.cases.seismic.case import MODES_DRAWN, Shaken, both_ways, seismic_warnings
from frameplug.analysis.cases.seismic.modal import (
    SPARE_MODES,
    Vibration,
    by_direction,
    cracking_spectrum,
    drift_factor,
    fade,
    member_peaks,
)
from frameplug.analysis.layout.geometry import straight_runs
from frameplug.analysis.layout.whole import Deflection
from frameplug.analysis.live.prismatic import PrismaticMembers
from frameplug.analysis.live.reporting import script_stiffness, static_state
from frameplug.analysis.live.step import Increment, LiveModel, LiveSolved
from frameplug.analysis.live.survey import Survey
from frameplug.analysis.loop import Progress, converge
from frameplug.analysis.parts.cyclic import first_yield
from frameplug.analysis.parts.flags import convergence_warnings, flag_warnings
from frameplug.analysis.parts.member_findings import member_findings
from frameplug.analysis.states import State, state_findings, without_noise
from frameplug.engine import opensees
from frameplug.engine.live.elements import TIMOSHENKO, section_tags
from frameplug.engine.live.modes import ModeFinder
from frameplug.engine.live.parameters import Parameters, Values
from frameplug.errors import InputError
from frameplug.findings.cases import Case, StateFindings
from frameplug.findings.seismic import ModeShape, Procedure, SwayFindings
from frameplug.mechanics.member.beam import Beams, EndFlexibility
from frameplug.mechanics.sway import drawn_shape
from frameplug.model.actions.seismic import GRAVITY, SeismicCase
from frameplug.model.arrays import TRANSLATIONS, Array
from frameplug.model.named import Forces
from frameplug.wording import some

NO_GRAVITY = (
    "no static step came before the modes, so the members crack with no axial force and no gravity moment. "
    "Analyse gravity first."
)
SOME_REACTIONS = "reactions count only the elements that have a section. The base shear counts all."


def check_for_spectrum(survey: Survey, case: SeismicCase) -> None:
    """Modal forces come from our own stiffness of each element, so we must know all of it."""
    ask = opensees.commands().eleResponse
    reasons = {
        "has fibre sections, whose modes follow their own tangent": [
            beam.element.tag for beam in survey.elements if beam.fibres
        ],
        "has a section with shear springs": [
            beam.element.tag
            for beam in survey.elements
            if section_tags(beam.element)
            and not beam.fibres
            and len(ask(beam.element.tag, "section", "1", "deformation")) > (2 if survey.plane else 4)
        ],
        "is in a wall": [tag for wall in survey.walls for tag in wall.tags],
        "is in a slab": [tag for slab in survey.slabs for tag in slab.tags],
    }
    problems = [
        f"seismic.{case.name}: element {some(tags)} {reason}, and cannot be cracked under a spectrum in a "
        "script. Leave it out of the sections file, remove this table, or use a model file."
        for reason, tags in reasons.items()
        if tags
    ]
    if problems:
        raise InputError(*problems)


class Shaking:
    def __init__(self, model: LiveModel, case: SeismicCase, last: Increment | None) -> None:
        """The forces of the `last` static increment act with the earthquake's, and stay as they are."""
        survey, stations = model.survey, model.survey.beams.stations
        self.survey, self.settings, self.case = survey, replace(model.settings, duration="seismic"), case
        self.members = PrismaticMembers(survey, self.settings, model.memory)
        self._notes = [] if last else [NO_GRAVITY]
        with opensees.quiet():
            same = last and last.members.survey is survey
            solved = last.cracked if last and same else model.solved(model.reader.in_full(False))
        if not last:
            assert solved.readout.movement
            still = np.zeros_like(solved.displacements)
            readout = replace(solved.readout, movement=replace(solved.readout.movement, reactions=still))
            solved = LiveSolved([Forces.zeros(len(stations.x))], still, readout=readout)
        (self._steady,), self._moves = solved.states, solved.displacements
        carried = self.members.base.inverse()
        if model.found:
            carried.cracking = carried.cracking * np.exp(-model.found[-1]).reshape(carried.cracking.shape)
        self.gravity = static_state(survey, solved, carried.take(stations.member))
        about = [
            [beam.hinges[int(not turn[2, 2]) ^ axis] for axis in (0, 1)] for beam, turn in self._turned()
        ]
        hinges = np.array([np.transpose(about) & end for end in (1, 2)], bool)
        self._beams = Beams(replace(survey.beams.members, hinges=hinges), stations)
        self._shear = self._shear_flexibility()
        self._runs = straight_runs(survey.beams.members, self.members.joints)
        self._total = 0.0

    def _turned(self) -> "zip[Any]":
        return zip(self.survey.elements, self.survey.turns, strict=True)

    def _shear_flexibility(self) -> Array:
        """[(along z, along y), member]: only Timoshenko elements have any."""
        read, found = Parameters().read, np.zeros((2, len(self.survey.elements)))
        for member, (beam, turn) in enumerate(self._turned()):
            if beam.element.kind == TIMOSHENKO:
                tag = beam.element.tag
                areas = [read(tag, name) for name in ("Avy" if self.survey.plane else "Avz", "Avy")]
                found[:, member] = 1 / (read(tag, "G") * np.array(areas if turn[2, 2] else areas[::-1]))
        return found / self.survey.binding.force

    def _flexibility(self) -> EndFlexibility:
        own = (self.members.base.inverse() * self.members.ratios.array).changed(shear=self._shear)
        return self._beams.flexibility(own.take(self._beams.stations.member))

    def _vibration(self, finder: ModeFinder) -> Vibration:
        modes, binding = finder.find(), self.survey.binding
        kilograms, kept = binding.force / binding.length, fade(modes.periods, self.case.modes) > 0
        self._total = modes.total * kilograms
        if not self.case.directions:
            level = [axis for axis in range(3) if axis != binding.up and modes.movable[axis] > 0]
            self.case = replace(self.case, directions=tuple("xyz"[axis] for axis in level or [binding.up]))
        for direction, mass in zip(self.case.directions, modes.movable[self.case.axes], strict=True):
            if not mass > 0:
                raise InputError(
                    f"seismic.{self.case.name}: no mass can move along {direction}. Give the script masses, "
                    "or remove it from `directions`."
                )
        periods, totals = modes.periods[kept], np.zeros((kept.sum(), 1, 6))
        totals[:, 0, TRANSLATIONS] = modes.participation[kept] * (2 * np.pi / periods[:, None]) ** 2
        shapes = modes.shapes[kept] / np.repeat([1, binding.length], 3) / kilograms**0.5
        movable = modes.movable[self.case.axes] * kilograms
        return Vibration(self.case, periods, shapes, totals * kilograms**0.5, movable)

    def run(self, own: tuple[Any, ...], give: Callable[[Values], None], progress: Progress) -> Case:
        """`own` are the script's arguments to `eigen`. `give` sets stiffnesses in OpenSees."""
        survey, members, laws = self.survey, self.members, self.members.laws
        finder = ModeFinder(
            list(map(int, survey.nodes.names)), survey.plane, own, self.case.modes + SPARE_MODES
        )

        def solve() -> Shaken:
            give(members.parameters())
            vibration = self._vibration(finder)
            sway = vibration.under(cracking_spectrum(self.case))
            peaks = member_peaks(self._beams, self._flexibility(), sway)
            scale = first_yield(laws.laws, laws.stations, self._runs, self._steady, peaks)
            laws.yielded = scale < 1
            states = both_ways(self._steady, peaks * scale)
            return Shaken(states, self._moves, sway, vibration=vibration, steady=self._steady)

        elastic = solve()
        before, case = self._state(elastic.vibration), self.case
        outcome = converge(case.name, elastic, solve, [members], self.settings, progress)
        last = outcome.solution.vibration
        after = self._state(last)
        states = both_ways(self._steady, member_peaks(self._beams, self._flexibility(), last.design()))
        laws.stress_under(states)
        members.settle()
        found = member_findings(laws, states, members.settings, None)
        assert after.sway
        supports = {
            name for name, held in zip(survey.nodes.names, survey.nodes.fixed, strict=True) if held.any()
        }
        borne = any(str(node) in supports for element in survey.others for node in element.nodes)
        return Case(
            kind="seismic",
            duration="seismic",
            directions=case.directions,
            convergence=outcome.convergence,
            warnings=[
                *convergence_warnings(outcome.convergence, self.settings),
                *survey.warnings,
                *self._notes,
                *[SOME_REACTIONS] * borne,
                *seismic_warnings(case, after.sway, False),
                *members.warnings(),
                *flag_warnings(found.flags),
            ],
            elastic=before,
            cracked=after,
            members=found,
            walls={},
            procedure=Procedure(
                case.crack_under, drift_factor(case.spectrum), 0.0, bool(getattr(case.spectrum, "Ta", None))
            ),
            code_factors={},
            opensees=script_stiffness(survey, members.parameters()),
        )

    def _state(self, vibration: Vibration) -> StateFindings:
        """Peaks of the seismic effect alone, with the steady state beside them."""
        layout, beams, sway, flexibility = (
            self.survey.layout,
            self._beams,
            vibration.design(),
            self._flexibility(),
        )
        basics = [flexibility.forces(beams.deformations(shape)) for shape in sway.shapes]
        forces, count = [beams.section_forces(basic) for basic in basics], len(layout.nodes.names)
        bent = [
            layout.deflection(*one, flexibility.stations) for one in zip(sway.shapes, forces, strict=True)
        ]
        pushes = np.array([beams.on_nodes(basic, None, count) * layout.nodes.fixed for basic in basics])
        peaks = State(
            Forces(sway.peak(np.array([one.array for one in forces]))),
            sway.peak(sway.shapes),
            Deflection(sway.peak(np.array([one.array for one in bent]))),
            sway.peak(pushes),
            np.zeros((0, 3)),
            0.0,
        )
        total = sway.peak(vibration.loads[:, 0, TRANSLATIONS])
        found = state_findings(layout, without_noise(peaks, layout.lever), {}, total)
        return replace(found, sway=self._sway(vibration), gravity=self.gravity)

    def _sway(self, vibration: Vibration) -> SwayFindings:
        case, masses = self.case, vibration.participation**2 / vibration.movable[:, None]
        shapes = vibration.shapes[:MODES_DRAWN, :, TRANSLATIONS]
        return SwayFindings(
            periods=vibration.periods,
            main_period=by_direction(case, vibration.main_periods),
            modal_mass=dict(zip(case.directions, masses, strict=True)),
            seismic_weight=vibration.movable.max() * GRAVITY,
            base_shear=by_direction(case, vibration.base_shears(vibration.design())),
            storeys={},
            mode_shapes=[ModeShape(drawn_shape(shape), []) for shape in shapes],
            total_weight=self._total * GRAVITY,
            frame_share_of_base_shear={},
            least_shear_scale=by_direction(case, vibration.least_shear_scales()[0]),
        )
