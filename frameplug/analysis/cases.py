"""What every kind of case shares: the built frame, the cracks left by earlier cases, and progress."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from frameplug.analysis.findings import along_members, force_columns, member_findings, node_findings
from frameplug.analysis.flags import flag_members
from frameplug.analysis.frame import Frame, State
from frameplug.analysis.loading import Loading, factored, gather
from frameplug.analysis.loop import Part, Progress
from frameplug.analysis.members import CrackingMembers
from frameplug.analysis.wall_layout import edge_shares
from frameplug.analysis.walls import SlitWall, StripWall
from frameplug.mechanics.response import Memory
from frameplug.model.arrays import Array
from frameplug.model.measures import Measure, Tree
from frameplug.model.wall import Panel


@dataclass(frozen=True)
class Cracking:
    """The parts of one case's loop."""

    members: CrackingMembers
    walls: list[StripWall | SlitWall]
    duration: str
    after: Sequence[str]

    @property
    def parts(self) -> list[Part]:
        return [self.members, *self.walls]


@dataclass
class Session:
    frame: Frame
    progress: Progress
    cases: Tree = field(default_factory=dict)
    memories: dict[str, Memory] = field(default_factory=dict)
    walls: dict[str, list[StripWall | SlitWall]] = field(default_factory=dict)

    def loading(self, factors: Mapping[str, float]) -> Loading:
        frame = self.frame
        return gather(factored(frame.structure.loads, factors), frame.nodes, frame.beams, frame.panels)

    def cracking(self, duration: str, after: Sequence[str], swaying: bool = False) -> Cracking:
        frame, settings = self.frame, self.frame.structure.settings
        frame.domain.begin_case()
        memory = reduce(Memory.merged, [self.memories[name] for name in after]) if after else None
        members = CrackingMembers(frame.beams, settings, duration, frame.set_compliance, memory, frame.joints)
        walls: list[StripWall | SlitWall] = []
        for number, shells in enumerate(frame.shells):
            if shells.panel.wall.method == "slits":
                walls.append(SlitWall(shells, duration, settings.dowel_law, swaying))
            else:
                earlier = [wall for name in after if isinstance(wall := self.walls[name][number], StripWall)]
                walls.append(
                    StripWall(shells.panel, duration, settings.dowel_law, shells.set_thickness, earlier)
                )
        return Cracking(members, walls, duration, after)

    def record(
        self, name: str, case: Tree, cracking: Cracking, strength_forces: Array, unshed: Array | None = None
    ) -> None:
        """Completes a case with what its parts found, and keeps it."""
        settings = self.frame.structure.settings
        case |= {"duration": cracking.duration, "after": list(cracking.after), "walls": {}}
        case |= member_findings(cracking.members, strength_forces, settings)
        flag_members(case, cracking.members, settings, unshed)
        for wall in cracking.walls:
            case["walls"][wall.wall.name], warnings = wall.findings()
            case["warnings"] += warnings
        if unsound := [earlier for earlier in cracking.after if not self.cases[earlier]["converged"]]:
            case["converged"] = False
            case["warnings"].insert(
                0, f"NOT CONVERGED: it starts from the cracks of {unsound[0]}, which did not converge."
            )
        self.cases[name], self.memories[name], self.walls[name] = (
            case,
            cracking.members.remembered(),
            cracking.walls,
        )

    def state_findings(self, state: State, tops: Array | None = None, total: Array | None = None) -> Tree:
        """Peaks do not add up, so a seismic state brings its own wall `tops` and `total` reaction."""
        frame = self.frame
        tops = top_displacements(frame.panels, state.displacements) if tops is None else tops
        return {
            "nodes": node_findings(
                frame.nodes.names[: frame.nodes.own], state.displacements, state.reactions
            ),
            "members": along_members(frame.beams, force_columns(state.forces)),
            "walls": {
                panel.wall.name: {
                    "top_displacement": Measure("length", top),
                    "shear": Measure("force", base[0]),
                    "axial": Measure("force", base[1]),
                    "moment": Measure("moment", base[2]),
                }
                for panel, top, base in zip(frame.panels, tops, state.wall_bases, strict=True)
            },
            "total_reaction": Measure(
                "force", state.reactions[:, :3].sum(axis=0) if total is None else total
            ),
            "imbalance": state.imbalance,
        }


def top_displacements(panels: Sequence[Panel], displacements: Array) -> Array:
    """[wall, 3]: the mean over each wall's top edge."""
    tops = [
        edge_shares(panel.mesh, panel.wall.levels[-1]) @ displacements[panel.nodes, :3] for panel in panels
    ]
    return np.reshape(tops, (-1, 3))
