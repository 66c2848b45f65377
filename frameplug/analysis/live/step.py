"""One static step of a live model, cracked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from frameplug.analysis.live.forces import ElementForces
from frameplug.analysis.live.prismatic import PrismaticMembers
from frameplug.analysis.live.survey import Survey
from frameplug.analysis.loop import Progress, Solved, converge
from frameplug.analysis.parts.flags import (
    TORSIONLESS,
    convergence_warnings,
    flag_warnings,
    kept_torque,
    notable_torque,
)
from frameplug.analysis.parts.member_findings import member_findings
from frameplug.analysis.parts.walls.whole import CrackingWalls
from frameplug.analysis.states import State, state_findings, without_noise
from frameplug.engine import opensees
from frameplug.engine.live import rehearsal
from frameplug.engine.live.elements import FORCE_BASED, Overrides, Parameters
from frameplug.engine.live.readout import Readout, read_out
from frameplug.errors import UnstableError
from frameplug.findings.cases import Case, ScriptStiffness, StateFindings
from frameplug.findings.walls import WallState
from frameplug.mechanics.section.response import Memory
from frameplug.model.arrays import Array
from frameplug.model.assignment import Binding
from frameplug.model.named import Flexibility
from frameplug.model.settings import Settings

Values = Mapping[tuple[int, str], float]


class SolveFailed(Exception):
    """The script's own analysis returned an error code."""


@dataclass(frozen=True)
class LiveSolved(Solved):
    readout: Readout | None = None


class Step:
    """Rehearses `solve` with trial stiffnesses until they converge; `finish` then runs it for real."""

    def __init__(
        self,
        survey: Survey,
        binding: Binding,
        settings: Settings,
        solve: Callable[[], int],
        memory: Memory | None,
        earlier: Array | None,
    ) -> None:
        self.ops = opensees.commands()
        self.survey, self.binding, self.settings, self._solve = survey, binding, settings, solve
        self.members = PrismaticMembers(survey, binding, settings, memory)
        panels = [wall.panel for wall in survey.walls]
        self.walls = CrackingWalls(panels, [None] * len(panels), settings, settings.duration, earlier)
        self.warnings = list(survey.warnings)
        self._start = self.ops.getTime()
        self._extent = float(np.ptp(survey.nodes.coordinates, axis=0).max()) / binding.length
        self._forces: ElementForces | None = None
        self.from_rest = bool(survey.walls) or any(
            beam.element.kind == FORCE_BASED for beam in survey.elements
        )
        self._drilling = any(wall.stiff_drilling for wall in survey.walls)
        self._refactor = False

    def values(self) -> dict[tuple[int, str], float]:
        values = self.members.parameters()
        thicknesses = self.walls.thicknesses()
        for wall in self.survey.walls:
            values |= wall.parameters(thicknesses[wall.panel.wall.name])
        return values

    def _advance(self) -> int:
        if self.from_rest:
            # Force-based elements and shells take up a new stiffness only when they are reset.
            self.ops.reset()
            if self._drilling:
                self.ops.updateElementDomain()
        if self._refactor:
            self.ops.algorithm("Linear", "-factorOnce")
        if self.from_rest or not rehearsal.can_fork():
            self.ops.setTime(self._start)
        return self._solve()

    def _read(self) -> Readout:
        beams = [beam.element.tag for beam in self.survey.elements]
        return read_out(list(map(int, self.survey.nodes.names)), beams, self._extent)

    def _rehearse(self, values: Values, overrides: Overrides) -> Readout:
        def attempt() -> Readout | str:
            with opensees.quiet():
                if rehearsal.can_fork():
                    write = Parameters().write
                    for (element, name), value in values.items():
                        write(element, name, value)
                else:
                    overrides.apply(dict(values))
                code = self._advance()
                return self._read() if code == 0 else f"analyze returned {code}"

        readout = rehearsal.in_a_copy(attempt) if rehearsal.can_fork() else attempt()
        if isinstance(readout, str):
            raise SolveFailed(readout)
        return readout

    def _trial(self, overrides: Overrides) -> LiveSolved:
        values = self.values()
        readout = self._rehearse(values, overrides)
        moves = np.abs(readout.displacements[:, :3]).max(axis=1)
        if not moves.max() < 10 * self._extent or not np.abs(readout.displacements[:, 3:]).max() < 1e3:
            node, direction = np.unravel_index(
                np.nan_to_num(np.abs(readout.displacements), nan=np.inf).argmax(), readout.displacements.shape
            )
            raise UnstableError(
                f"The model is a mechanism, or nearly one: node {self.survey.nodes.names[node]} moves by "
                f"{readout.displacements[node, direction]:.3g} in direction {direction + 1}. Add a "
                "support, or check the units."
            )
        if readout.imbalance > 1e-6 and self._may_refactor:
            readout = self._with_new_factors(values, readout, overrides)
        return self._solved(readout)

    def _with_new_factors(self, values: Values, readout: Readout, overrides: Overrides) -> Readout:
        """`Linear -factorOnce` keeps an old stiffness. OpenSees will not say if it is in use, so try."""
        self._refactor, self._may_refactor = True, False
        try:
            fresh = self._rehearse(values, overrides)
        except SolveFailed:
            fresh = readout
        self._refactor = fresh.imbalance < 1e-4 * readout.imbalance
        return fresh if self._refactor else readout

    def _solved(self, readout: Readout) -> LiveSolved:
        if self._forces is None or not self._forces.suits(readout):
            self._forces = ElementForces(self.survey, self.binding, readout)
        displacements = readout.displacements * np.repeat([self.binding.length, 1], 3)
        return LiveSolved([self._forces.section_forces(readout)], displacements, readout=readout)

    def iterate(self, name: str, overrides: Overrides, progress: Progress) -> None:
        self._may_refactor = rehearsal.can_fork()
        if self.from_rest and rehearsal.can_fork():
            # Displacement control counts from where it stands, and refreshes the elements itself.
            from_rest = self._rehearse(self.values(), overrides).time
            self.from_rest = False
            self.from_rest = bool(
                np.isclose(from_rest, self._rehearse(self.values(), overrides).time, rtol=1e-9, atol=0)
            )
        self.elastic = self._trial(overrides)
        self.outcome = converge(
            name,
            self.elastic,
            lambda: self._trial(overrides),
            [self.members, *self.walls.parts],
            self.settings,
            progress,
        )
        self._unshed = self._equilibrium_torque(overrides)

    def _equilibrium_torque(self, overrides: Overrides) -> Array | None:
        stations, torque = self.survey.beams.stations, self.outcome.solution.states[0].T
        if not notable_torque(stations, torque).any():
            return None
        try:
            limp = self._rehearse(self.values() | self.members.parameters(TORSIONLESS), overrides)
        except SolveFailed:
            return None
        return kept_torque(stations, torque, self._solved(limp).states[0].T)

    def finish(self, overrides: Overrides) -> int:
        """Leaves the live model solved with the last stiffnesses tried."""
        with opensees.quiet():
            overrides.apply(self.values())
        return self._advance()

    def findings(self) -> Case:
        with opensees.quiet():
            cracked = self._solved(self._read())
        assert self._forces and cracked.readout
        warnings = [*self.warnings, *self._forces.warnings, *self.members.warnings()]
        convergence, expected, (forces,) = (
            self.outcome.convergence,
            self.outcome.solution.states[0].array,
            cracked.states,
        )
        if np.abs(forces.array - expected).max(initial=0.0) > 1e-3 * np.abs(expected).max(initial=0.0) + 1e-6:
            convergence = replace(convergence, converged=False)
            warnings.append(
                "the last solve did not repeat the converged one. Use LoadControl, without -factorOnce."
            )
        if cracked.readout.imbalance > 1e-3:
            warnings.append(
                f"the script's algorithm leaves node {cracked.readout.worst_node} out of balance by "
                f"{cracked.readout.imbalance:.1%} of the largest force. Use algorithm('Newton')."
            )
        if not (cracked.readout.displacements.any() or forces.array.any()):
            warnings.append("there is no load on the model.")
        self.members.settle()
        members = member_findings(self.members.laws, cracked.states, self.settings, self._unshed)
        walls, wall_warnings = self.walls.findings(cracked)
        return Case(
            kind="static",
            duration=self.settings.duration,
            time=cracked.readout.time,
            convergence=convergence,
            warnings=[
                *convergence_warnings(convergence, self.settings),
                *warnings,
                *flag_warnings(members.flags),
                *wall_warnings,
            ],
            elastic=self._state(
                self.elastic, self.survey.base.inverse().take(self.survey.beams.stations.member)
            ),
            cracked=self._state(cracked, self.members.laws.flexibility),
            members=members,
            walls=walls,
            opensees=ScriptStiffness(
                self.from_rest, self._drilling, [(*key, value) for key, value in self.values().items()]
            ),
        )

    def _state(self, solved: LiveSolved, flexibility: Flexibility) -> StateFindings:
        assert solved.readout
        force, length = self.binding.force, self.binding.length
        reactions = solved.readout.reactions * np.repeat([force, force * length], 3)
        layout, (forces,), moves = self.survey.layout, solved.states, solved.displacements
        deflection = layout.deflection(moves, forces, flexibility)
        state = State(forces, moves, deflection, reactions, np.zeros((0, 3)), solved.readout.imbalance)
        walls = {wall.panel.wall.name: WallState(wall.top_displacement(moves)) for wall in self.survey.walls}
        return state_findings(layout, without_noise(state, layout.lever), walls, None)
