"""One increment of a live model's static analysis, cracked."""

from copy import copy
from dataclasses import KW_ONLY, replace

import numpy as np

from frameplug.analysis.live.forces import ElementForces
from frameplug.analysis.live.prismatic import PrismaticMembers
from frameplug.analysis.live.survey import Survey
from frameplug.analysis.loop import Progress, Solved, converge
from frameplug.analysis.parts.flags import TORSIONLESS, kept_torque, notable_torque
from frameplug.analysis.parts.slabs.part import CrackingSlab
from frameplug.analysis.parts.walls.whole import CrackingWalls
from frameplug.engine import opensees
from frameplug.engine.live.elements import can_reattach, reattach
from frameplug.engine.live.fibres import section_states
from frameplug.engine.live.parameters import Overrides, Values
from frameplug.engine.live.readout import Readout
from frameplug.engine.live.rehearsal import Rehearsal, SolveFailed
from frameplug.engine.live.setup import SetUp
from frameplug.errors import UnstableError
from frameplug.findings.cases import Convergence
from frameplug.mechanics.section.response import Memory
from frameplug.model.arrays import Array, record, value_record
from frameplug.model.settings import Settings

REPEATS, ROUGHLY = 1e-3, 0.02
"""The real solve should repeat the last trial's forces to this share. If the script's looser test keeps
it from that, the laws must still hold to this share under the forces that it gives."""
STIFF_DRILLING = (
    "ShellMITC4 keeps the drilling stiffness of an earlier step here, so a coarse cracked wall is too "
    "stiff, by 8% or more. Use ShellDKGQ."
)
STAGED_SLAB = (
    "elements were added after the first step. A slab's moments are taken from its nodes' whole movement, "
    "so they are wrong in any shell that was added late."
)
CLOSED_LOG = "a logFile with -noEcho was opened before frameplug could see it, and had to be closed."
UNSEEN_ALGORITHM = (
    "the model is nonlinear, and its algorithm was set before frameplug could see it, so Newton's method "
    "has taken its place. Set the analysis up inside frameplug.cracking."
)


@record
class LiveSolved(Solved):
    _: KW_ONLY
    readout: Readout


@value_record
class Increment:
    """All that its findings need, so that they can wait until the model has moved on."""

    members: PrismaticMembers
    walls: CrackingWalls
    values: Values
    convergence: Convergence
    cracked: LiveSolved
    warnings: list[str]
    slabs: list[CrackingSlab]
    elastic: LiveSolved | None = None
    unshed: Array | None = None
    """The stations with equilibrium torsion."""
    fibres: dict[int, Array] | None = None
    """The `section_states` of each member that has fibres."""


class LiveModel:
    """A model from one survey until the script changes it. Each increment starts from the one before."""

    def __init__(
        self, survey: Survey, settings: Settings, setup: SetUp, overrides: Overrides, staged: bool
    ) -> None:
        """A `staged` model gained elements after it was first loaded."""
        self.survey, self.settings, self.setup, self.overrides = survey, settings, setup, overrides
        self.members = PrismaticMembers(survey, settings, None)
        self.rehearsal, self.reader = Rehearsal(setup, survey.extent), survey.reader()
        self.drilling = any(wall.stiff_drilling for wall in survey.walls)
        self.found: list[Array] = []
        """The members' converged stiffness in the last increments of this run of loading."""
        self.memory: Memory | None = None
        self.wall_memory: Array | None = None
        self.slab_memory: dict[str, list[Array]] = {}
        self._slabs = survey.slabs
        self._staged, self._lags = staged, survey.lags
        self._reattaches = False
        self._forces: ElementForces | None = None

    def remember(self, memory: Memory) -> None:
        self.memory, self.members = memory, PrismaticMembers(self.survey, self.settings, memory)

    def inherit(self, before: "LiveModel") -> None:
        """Takes over the stiffness and the cracks of the elements that an earlier survey had too."""
        old, new = before.survey.beams, self.survey.beams
        same = np.array([old.members.numbers.get(name, -1) for name in new.members.names], int)
        self.wall_memory, self.slab_memory = before.wall_memory, before.slab_memory
        if before.found and (same >= 0).any():
            rows = before.found[-1].reshape(-1, len(old.members))
            self.found = [(rows[:, same] * (same >= 0)).ravel()]
        if before.memory and (same >= 0).any():
            # Stations follow the point loads, so each takes the memory of the nearest old one.
            owner, places = same[new.stations.member], 2 * old.stations.member + old.place
            at = np.interp(
                2 * owner + new.place + 1e-9 * new.stations.side,
                places + 1e-9 * old.stations.side,
                np.arange(len(places)),
            )
            self.remember(before.memory.take(at.round().astype(int)).where(owner >= 0, Memory.blank(len(at))))

    def set(self, values: Values) -> None:
        with opensees.quiet():
            changed = self.overrides.apply(values)
        if changed:
            self.refresh()

    def refresh(self) -> None:
        if self._reattaches:
            with opensees.quiet():
                reattach()
        if self._lags:
            self.rehearsal.refresh()

    def solved(self, readout: Readout) -> LiveSolved:
        if self._forces is None or not self._forces.suits(readout):
            self._forces = ElementForces(self.survey, readout)
        moves = np.zeros((0, 6))
        if readout.movement:
            _check_stable(self.survey, readout.movement.displacements)
            moves = readout.movement.displacements * np.repeat([self.survey.binding.length, 1], 3)
        slabs = {slab.body.name: slab.forces(moves) for slab in self._slabs if len(moves)}
        return LiveSolved([self._forces.section_forces(readout)], moves, slabs=slabs, readout=readout)

    def _trial(self, values: Values, in_full: bool) -> LiveSolved:
        self.set(values)
        reader = self.reader
        return self.solved(
            self.rehearsal.attempt((lambda: reader.in_full(True)) if in_full else reader.forces)
        )

    def _values(self, walls: CrackingWalls, torsion: float = 1.0) -> Values:
        values, thicknesses = self.members.parameters(torsion), walls.thicknesses()
        for wall in self.survey.walls:
            values |= wall.parameters(thicknesses[wall.panel.wall.name])
        for slab in self._slabs:
            values |= slab.parameters()
        return values

    def rehearse(self, name: str, progress: Progress, reported: bool) -> Increment:
        """Finds the next increment's stiffness, and leaves the model with it but where it was.

        One that is to be `reported` gets its elastic solution too.
        """
        survey, members, duration = self.survey, self.members, self.settings.duration
        self.setup.fix_increment()
        if self.overrides.values and not self.setup.load_control:
            self.rehearsal.refresh()  # the integrator must first see the model in balance
        self._reattaches = self.drilling and not self._staged and can_reattach()
        panels = survey.layout.panels
        walls = CrackingWalls(panels, [None] * len(panels), self.settings, duration, self.wall_memory)
        self._slabs = [slab.afresh() for slab in survey.slabs]
        slabs = [slab.part(duration, self.slab_memory.get(slab.body.name, ())) for slab in self._slabs]
        # Walls and slabs grow their cracks from none, so with them each increment starts from gross.
        start = None if panels or slabs or not self.found else 2 * self.found[-1] - self.found[-2:][0]
        members.apply(members.gross() if start is None else start)
        first = self._trial(self._values(walls), start is None)
        outcome = converge(
            name,
            first,
            lambda: self._trial(self._values(walls), bool(panels or slabs)),
            [members, *walls.parts, *slabs],
            self.settings,
            progress,
            start,
        )
        warnings = [STIFF_DRILLING] * (self.drilling and not self._reattaches)
        if self.rehearsal.nonlinear and not self.setup.given("algorithm"):
            warnings.append(UNSEEN_ALGORITHM)
        warnings += [CLOSED_LOG] * self.rehearsal.took_log + [STAGED_SLAB] * bool(self._staged and slabs)
        found = Increment(
            members, walls, self._values(walls), outcome.convergence, outcome.solution, warnings, slabs
        )
        if reported:
            elastic = first if start is None else self._if_solvable(members.gross_parameters(), True)
            found = replace(found, elastic=elastic, unshed=self._equilibrium_torque(found))
            self.set(found.values)
        return found

    def _if_solvable(self, values: Values, in_full: bool) -> LiveSolved | None:
        try:
            return self._trial(values, in_full)
        except SolveFailed:
            return None

    def _equilibrium_torque(self, found: Increment) -> Array | None:
        stations, torque = self.survey.beams.stations, found.cracked.states[0].T
        if not notable_torque(stations, torque).any():
            return None
        limp = self._if_solvable(self._values(found.walls, TORSIONLESS), False)
        return kept_torque(stations, torque, limp.states[0].T) if limp else None

    def perform(self, found: Increment, reported: bool) -> Increment:
        """The real increment, which OpenSees commits and records."""
        if code := self.rehearsal.perform():
            raise SolveFailed(f"analyze returned {code}")
        with opensees.quiet():
            cracked = self.solved(self.reader.in_full(False))
        assert self._forces and cracked.readout.movement
        self.rehearsal.displaced = float(np.linalg.norm(cracked.readout.movement.displacements))
        members, convergence = self.members, found.convergence
        warnings = [*found.warnings, *self._forces.warnings]
        expected, forces = found.cracked.states[0].array, cracked.states[0].array
        if np.abs(forces - expected).max(initial=0.0) > REPEATS * np.abs(expected).max(initial=0.0) + 1e-6:
            gap = float(np.abs(members.implied(cracked) - members.held()).max(initial=0.0))
            if gap > ROUGHLY or self.survey.walls or found.slabs:
                convergence = replace(convergence, converged=False, residual=gap)
                warnings.append(
                    "the script's own solve did not repeat the converged one. Tighten its test, and use "
                    "algorithm('Newton') under LoadControl or DisplacementControl."
                )
        self.found = [*self.found[-1:], members.held()]
        fibres = {
            member: section_states(beam.element.tag, len(beam.points))
            for member, beam in enumerate(self.survey.elements if reported else ())
            if beam.fibres
        }
        kept = copy(members)
        kept.laws = copy(members.laws)
        return replace(
            found, members=kept, convergence=convergence, cracked=cracked, warnings=warnings, fibres=fibres
        )


def _check_stable(survey: Survey, displacements: Array) -> None:
    sizes = np.nan_to_num(np.abs(displacements), nan=np.inf)
    if sizes[:, :3].max() >= 10 * survey.extent or sizes[:, 3:].max() >= 1e3:
        node, direction = np.unravel_index(sizes.argmax(), sizes.shape)
        raise UnstableError(
            f"The model is a mechanism, or nearly one: node {survey.nodes.names[node]} moves by "
            f"{displacements[node, direction]:.3g} in direction "
            f"{min(direction + 1, 3 if survey.plane else 6)}. "
            "Add a support, or check the units."
        )
