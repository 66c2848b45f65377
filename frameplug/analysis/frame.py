"""A structure built in OpenSees: set its stiffness, load it, and read it back."""

from dataclasses import dataclass

import numpy as np

from frameplug.analysis.layout.geometry import joints, lay_out_members, lay_out_nodes, lay_out_stations
from frameplug.analysis.layout.stability import check_stability
from frameplug.analysis.layout.walls import mesh_walls
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.engine.domain import Domain
from frameplug.engine.shells import Shells
from frameplug.errors import UnstableError
from frameplug.mechanics.member.beam import Beams
from frameplug.model.arrays import IN_FLOOR_PLANE, PLAN, ROTATIONS, Array
from frameplug.model.frame import DIRECTIONS
from frameplug.model.layout import Nodes
from frameplug.model.named import Basic, Flexibility, Forces
from frameplug.model.structure import Structure
from frameplug.model.wall import Panel

IMBALANCE = 1e-4
"""The share of the largest force that may be out of balance at a node."""


@dataclass(frozen=True)
class State:
    """One solve in full."""

    forces: Forces
    displacements: Array
    reactions: Array
    wall_bases: Array
    """[wall, (shear, tension, moment)]"""
    imbalance: float

    def solved(self) -> Solved:
        return Solved([self.forces], self.displacements)


def lay_out(structure: Structure) -> tuple[Nodes, Beams, list[Panel]]:
    """The structure as arrays, once it is known to stand up."""
    whole, panels = mesh_walls(structure)
    nodes = lay_out_nodes(whole, len(structure.nodes))
    members = lay_out_members(whole, nodes, len(structure.members))
    beams = Beams(members, lay_out_stations(whole, members))
    links = [panel.nodes[pairs] for panel in panels for pairs in (panel.mesh.springs, panel.mesh.sides)]
    check_stability(nodes, beams, np.concatenate([np.zeros((0, 2), int), *links]))
    return nodes, beams, panels


class Frame:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.nodes, self.beams, self.panels = lay_out(structure)
        self.domain = Domain(self.nodes, self.beams.members, structure.settings.solver == "auto")
        self.shells = [Shells(self.domain, panel) for panel in self.panels]
        anchored = self.nodes.supported[:, ROTATIONS].any(axis=1)
        for panel in self.panels:
            anchored[panel.nodes] = True
        self.joints = joints(self.beams.members, anchored)

    def plan_places(self, at: Array) -> Array:
        """[station, (X, Y)] of these stations, on the lines between their members' nodes."""
        members, member = self.beams.members, self.beams.stations.member[at]
        reach = self.beams.stations.x[at] + members.overhangs[member, 0]
        starts = self.nodes.coordinates[members.ends[member, 0]]
        return (starts + reach[:, None] * members.axes[member, 0])[:, PLAN]

    def set_elastic(self) -> None:
        self.domain.begin_case()
        self.set_flexibility(gross_stiffnesses(self.beams.stations).inverse())
        for shells in self.shells:
            shells.set_whole()

    def set_flexibility(self, sections: Flexibility) -> None:
        self.flexibility = flexibility = self.beams.flexibility(sections)
        self.domain.set_members(flexibility.axial, flexibility.torsion, flexibility.bending)

    def solve(self, loading: Loading) -> Solved:
        beams, nodal = self.beams, loading.nodal
        free = Basic.zeros(len(beams.members.names))
        if loading.spans:
            free = free + beams.free_deformations(self.flexibility, loading.spans)
        if loading.settlements is not None:
            free = free - beams.deformations(loading.settlements * self.nodes.fixed)
            nodal = nodal + loading.settlements * self.nodes.springs
        held = self.flexibility.forces(free * -1)
        self._loads = nodal + beams.on_nodes(held, loading.spans, len(nodal))
        self.domain.solve(self._loads)
        self._forces = beams.section_forces(self.domain.basic_forces() + held, loading.spans)
        return Solved([self._forces], self.domain.displacements() if self.panels else np.zeros((0, 6)))

    def solve_in_full(self, loading: Loading) -> State:
        self.solve(loading)
        return self.state(loading)

    def state(self, loading: Loading) -> State:
        """All of the last solve, which was under `loading`, checked for equilibrium."""
        nodes = self.nodes
        displacements, unbalanced = self.domain.displacements(), self.domain.unbalanced()
        settled = np.zeros_like(displacements) if loading.settlements is None else loading.settlements
        reactions = unbalanced * (nodes.fixed & nodes.supported) + nodes.springs * (settled - displacements)
        bases = np.reshape([shells.base_forces() for shells in self.shells], (-1, 3))
        return State(
            self._forces, displacements + settled * nodes.fixed, reactions, bases, self._imbalance(unbalanced)
        )

    def _imbalance(self, unbalanced: Array) -> float:
        nodes = self.nodes
        left = unbalanced.copy()
        for centre, followers in nodes.diaphragms:
            # A floor passes its nodes' in-plane forces among them; only their resultant must vanish.
            fx, fy, mz = left[np.ix_(followers, IN_FLOOR_PLANE)].T
            dx, dy, _ = (nodes.coordinates[followers] - nodes.coordinates[centre]).T
            left[centre, IN_FLOOR_PLANE] += fx.sum(), fy.sum(), (mz + dx * fy - dy * fx).sum()
            left[np.ix_(followers, IN_FLOOR_PLANE)] = 0
        per_force = np.repeat([1.0, max(np.ptp(nodes.coordinates, axis=0).max() / 10, 0.1)], 3)
        left = np.abs(left * ~nodes.fixed) / per_force
        imbalance = float(left.max() / max((np.abs(self._loads) / per_force).max(), 1e-3))
        if imbalance > IMBALANCE:
            node, direction = np.unravel_index(left.argmax(), left.shape)
            raise UnstableError(
                f"The solve left node {nodes.names[node]} out of equilibrium in {DIRECTIONS[direction]} by "
                f"{imbalance:.2%} of the largest load. The structure is nearly a mechanism there, or its "
                "stiffnesses differ by too many orders of magnitude: add a support, or soften very "
                "stiff members."
            )
        return imbalance
