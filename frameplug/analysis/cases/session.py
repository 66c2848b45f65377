"""What every kind of case shares: the built frame, the cracks left by earlier cases, and progress."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from frameplug.analysis.frame import Frame
from frameplug.analysis.loading import Loading, factored, gather
from frameplug.analysis.loop import Outcome, Part, Progress, Solved
from frameplug.analysis.parts.flags import convergence_warnings, flag_warnings
from frameplug.analysis.parts.imposed import ImposedCurvatures
from frameplug.analysis.parts.member_findings import member_findings
from frameplug.analysis.parts.members import CrackingMembers
from frameplug.analysis.parts.slabs.found import slab_findings, slab_state
from frameplug.analysis.parts.slabs.part import CrackingSlab
from frameplug.analysis.parts.tendons import lost_compression, prestress_findings
from frameplug.analysis.parts.walls.whole import CrackingWalls
from frameplug.analysis.states import State, state_findings, without_round_off
from frameplug.findings.cases import Case, StateFindings
from frameplug.findings.walls import WallState
from frameplug.mechanics.member.imposed import Imposed
from frameplug.mechanics.section.response import Memory
from frameplug.mechanics.walls.mesh import edge_shares
from frameplug.model.arrays import TRANSLATIONS, Array, value_record
from frameplug.model.named import Forces
from frameplug.model.wall import Panel


@value_record
class Cracking:
    """The parts of one case's loop."""

    members: CrackingMembers
    walls: CrackingWalls
    duration: str
    after: Sequence[str]
    slabs: Sequence[CrackingSlab] = ()
    imposed: Imposed | None = None
    curvatures: ImposedCurvatures | None = None
    elastic_secondary: Forces | None = None

    @property
    def parts(self) -> list[Part]:
        return [self.members, *self.walls.parts, *self.slabs, *filter(None, [self.curvatures])]


@dataclass
class Session:
    frame: Frame
    progress: Progress
    cases: dict[str, Case] = field(default_factory=dict)
    memories: dict[str, Memory] = field(default_factory=dict)
    wall_memories: dict[str, Array] = field(default_factory=dict)
    slab_memories: dict[tuple[str, str], list[Array]] = field(default_factory=dict)
    """By case and slab."""

    def loading(self, factors: Mapping[str, float]) -> Loading:
        frame = self.frame
        return gather(
            factored(frame.structure.loads, factors),
            frame.nodes,
            frame.beams,
            frame.panels,
            frame.layout.plates,
        )

    def cracking(
        self, duration: str, after: Sequence[str], loading: Loading, swaying: bool = False
    ) -> Cracking:
        """`loading` is the one that stands throughout the case."""
        frame, settings, imposed = (
            self.frame,
            self.frame.structure.settings,
            loading.imposed,
        )
        tendons, secondary = frame.structure.tendons, None
        if tendons:
            frame.set_elastic()
            secondary = self._secondary_moments(imposed, 0.0)
        frame.begin_case()
        memory = reduce(Memory.greater, [self.memories[name] for name in after]) if after else None
        members = CrackingMembers(
            frame.beams,
            settings,
            duration,
            frame.set_flexibility,
            memory,
            frame.joints,
            frame.layout.embedded,
            tendons,
            imposed,
        )
        earlier = reduce(np.maximum, [self.wall_memories[name] for name in after]) if after else None
        walls = CrackingWalls(frame.panels, frame.shells, settings, duration, earlier, swaying)
        slabs = [
            CrackingSlab(
                slab, duration, [one for name in after for one in self.slab_memories[name, slab.name]]
            )
            for slab in frame.slabs
        ]
        curvatures = ImposedCurvatures(members, imposed.shrinkage, frame.set_curvatures) if imposed else None
        return Cracking(members, walls, duration, after, slabs, imposed, curvatures, secondary)

    def _secondary_moments(self, imposed: Imposed | None, per_axial_force: Array | float) -> Forces:
        """Under the tendons alone, at the frame's present stiffness."""
        frame = self.frame
        alone = Imposed.none(len(frame.beams.stations.x))
        if imposed:
            alone = replace(alone, prestress=imposed.prestress)
        frame.set_curvatures(per_axial_force * alone.prestress.N)
        (forces,) = frame.solve(Loading(np.zeros(frame.nodes.fixed.shape), imposed=alone)).states
        return Forces(without_round_off(forces.array, 1.0, float(np.abs(alone.prestress.array).max())))

    def _with_imposed(self, case: Case, cracking: Cracking, states: Sequence[Forces]) -> Case:
        part, curvatures = cracking.members, cracking.curvatures
        if cracking.imposed and curvatures:
            strain, about_y, about_z = cracking.imposed.strains(curvatures.used).array
            table = case.members.station_stiffness
            columns = replace(
                table.columns, imposed_strain=strain, imposed_curvature_y=about_y, imposed_curvature_z=about_z
            )
            case = replace(
                case, members=replace(case.members, station_stiffness=replace(table, columns=columns))
            )
        if cracking.elastic_secondary is None:
            return case
        cracked = self._secondary_moments(cracking.imposed, curvatures.per_axial_force if curvatures else 0.0)
        found, warnings = prestress_findings(
            part.beams,
            part.laws,
            part.prestress,
            states,
            part.response.bending.cracked,
            (cracking.elastic_secondary.My, cracked.My),
        )
        warnings += lost_compression(part.beams, part.prestress, cracking.elastic_secondary)
        return replace(case, prestress=found, warnings=case.warnings + warnings)

    def finish(
        self,
        name: str,
        cracking: Cracking,
        outcome: Outcome[Solved],
        elastic: StateFindings,
        cracked: StateFindings,
        warnings: Sequence[str] = (),
        unshed: Array | None = None,
    ) -> Case:
        """A static case with what its parts found. Its cracks are kept for the cases after it."""
        settings, convergence = self.frame.structure.settings, outcome.convergence
        self.memories[name], self.wall_memories[name] = (
            cracking.members.remembered(),
            cracking.walls.remembered(),
        )
        members = member_findings(cracking.members, outcome.solution.states, settings, unshed)
        walls, wall_warnings = cracking.walls.findings(outcome.solution)
        self.slab_memories |= {(name, slab.name): slab.remembered() for slab in cracking.slabs}
        slabs, slab_warnings = slab_findings(cracking.slabs, outcome.solution)
        unsound = [earlier for earlier in cracking.after if not self.cases[earlier].convergence.converged]
        case = Case(
            kind="static",
            duration=cracking.duration,
            after=cracking.after,
            convergence=replace(convergence, converged=False) if unsound else convergence,
            warnings=[
                *(
                    f"NOT CONVERGED: it starts from the cracks of {one}, which did not converge."
                    for one in unsound[:1]
                ),
                *convergence_warnings(convergence, settings),
                *warnings,
                *flag_warnings(members.flags),
                *wall_warnings,
                *slab_warnings,
            ],
            elastic=elastic,
            cracked=cracked,
            members=members,
            walls=walls,
            slabs=slabs or None,
        )
        return self._with_imposed(case, cracking, outcome.solution.states)

    def state_findings(
        self,
        state: State,
        tops: Array | None = None,
        total: Array | None = None,
        bounds: tuple[Forces, Forces] | None = None,
    ) -> StateFindings:
        """Peaks do not add up, so a seismic state brings its own wall `tops` and `total` reaction."""
        frame = self.frame
        tops = top_displacements(frame.panels, state.displacements) if tops is None else tops
        walls = {
            panel.wall.name: WallState(top, *base)
            for panel, top, base in zip(frame.panels, tops, state.wall_bases, strict=True)
        }
        total = without_round_off(
            state.reactions[:, TRANSLATIONS].sum(axis=0) if total is None else total,
            1.0,
            float(np.abs(state.reactions).max()),
        )
        slabs = {
            slab.name: slab_state(slab, state.slabs[slab.name], state.displacements, state.reactions)
            for slab in frame.slabs
            if state.slabs
        }
        return replace(state_findings(frame.layout, state, walls, total, bounds), slabs=slabs or None)


def top_displacements(panels: Sequence[Panel], displacements: Array) -> Array:
    """[wall, 3]: the mean over each wall's top edge."""
    tops = [
        edge_shares(panel.mesh, panel.wall.levels[-1]) @ displacements[panel.nodes, TRANSLATIONS]
        for panel in panels
    ]
    return np.reshape(tops, (-1, 3))
