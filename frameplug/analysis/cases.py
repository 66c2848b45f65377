"""What every kind of case shares: the built frame, the cracks left by earlier cases, and progress."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce

from frameplug.analysis.findings import along_members, force_columns, node_findings
from frameplug.analysis.frame import Frame, State
from frameplug.analysis.loop import Progress
from frameplug.analysis.members import CrackingMembers
from frameplug.mechanics.response import Memory
from frameplug.model.measures import Tree


@dataclass
class Session:
    frame: Frame
    progress: Progress
    cases: Tree = field(default_factory=dict)
    memories: dict[str, Memory] = field(default_factory=dict)

    def members(self, duration: str, after: Iterable[str]) -> CrackingMembers:
        frame = self.frame
        earlier = [self.memories[name] for name in after]
        memory = reduce(Memory.merged, earlier) if earlier else None
        return CrackingMembers(
            frame.beams, frame.structure.settings, duration, frame.set_compliance, memory, frame.joints
        )

    def record(self, name: str, case: Tree, members: CrackingMembers, after: Iterable[str]) -> None:
        """Keeps a finished case. One that starts from unconverged cracks is not converged either."""
        if unsound := [earlier for earlier in after if not self.cases[earlier]["converged"]]:
            case["converged"] = False
            case["warnings"].insert(
                0, f"NOT CONVERGED: it starts from the cracks of {unsound[0]}, which did not converge."
            )
        self.cases[name] = case
        self.memories[name] = members.remembered()

    def state_findings(self, state: State) -> Tree:
        nodes = self.frame.nodes
        return {
            "nodes": node_findings(nodes.names[: nodes.own], state.displacements, state.reactions),
            "members": along_members(self.frame.beams, force_columns(state.forces)),
            "imbalance": state.imbalance,
        }
