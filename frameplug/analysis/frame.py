"""A structure built in OpenSees: set its stiffness, load it, and read it back."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy.sparse as sparse

from frameplug.analysis.layout.building import NO_BENDING
from frameplug.analysis.layout.geometry import joints
from frameplug.analysis.layout.whole import lay_out
from frameplug.analysis.loading import Loading
from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.analysis.states import ROUND_OFF, State, without_noise
from frameplug.engine.domain import Domain
from frameplug.engine.factors import Factor
from frameplug.engine.matrix import Matrix
from frameplug.engine.shells import Shells, shell_matrices
from frameplug.engine.slabs import SlabShells
from frameplug.engine.solver import Solver
from frameplug.errors import EngineError, UnstableError
from frameplug.mechanics.slabs.body import SlabBody
from frameplug.model.arrays import IN_FLOOR_PLANE, ROTATIONS, TRANSLATIONS, Array
from frameplug.model.frame import DIRECTIONS
from frameplug.model.named import Basic, Flexibility
from frameplug.model.slab import SlabStrain
from frameplug.model.structure import Structure

IMBALANCE = 1e-4
"""The share of the largest force that may be out of balance at a node."""
DISAGREEMENT = 1e-3
"""The share of the largest movement by which our own matrix and OpenSees may differ."""
ADRIFT = 1e4
"""A movement of so many times the structure's size is no result."""


class Frame:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.layout = structure, lay_out(structure)
        self.nodes, self.beams, self.panels = self.layout.nodes, self.layout.beams, self.layout.panels
        needs_matrix = structure.seismic or structure.moving or structure.slabs
        matrices = [shell_matrices(panel) if needs_matrix else None for panel in self.panels]
        self.domain = Domain(self.nodes, self.beams.members, structure.settings.solver == "auto")
        self.shells = [Shells(self.domain, *pair) for pair in zip(self.panels, matrices, strict=True)]
        self.slabs = [SlabBody(plate, len(self.nodes.names)) for plate in self.layout.plates]
        self._slab_shells = [SlabShells(self.domain, plate) for plate in self.layout.plates]
        for plate in self.layout.membranes:
            SlabShells(self.domain, plate).send(np.full(len(plate.cells), NO_BENDING), 1.0)
        self._solver = Solver(plates=True)
        self._unchecked: Array | None = None
        """The last solve's displacements, if OpenSees has not made it."""
        self._curvatures: Array | float = 0.0
        anchored = self.nodes.supported[:, ROTATIONS].any(axis=1)
        for panel in self.panels:
            anchored[panel.nodes] = True
        self.joints = joints(self.beams.members, anchored) & ~self.layout.embedded[:, None]

    @cached_property
    def _membranes(self) -> list[sparse.csr_array]:
        return [SlabBody(plate, len(self.nodes.names)).matrix(NO_BENDING) for plate in self.layout.membranes]

    @cached_property
    def matrix(self) -> Matrix:
        return Matrix(self.nodes, self.beams.members, self.beams.end_forces, self._membranes)

    def factorised(self) -> Factor:
        """Of our own matrix, at the present stiffness."""
        return self.matrix.factorised(
            self.flexibility.stiffness(),
            [shells.matrix() for shells in self.shells] + [slab.matrix() for slab in self.slabs],
            bool(self.slabs),
        )

    def begin_case(self) -> None:
        self.domain.begin_case()
        self._solver, self._curvatures = Solver(plates=True), 0.0

    def set_curvatures(self, curvatures: Array) -> None:
        """Those that go with a loading's `imposed` strains, and depend on the cracks."""
        self._curvatures = curvatures

    def set_elastic(self) -> None:
        self.begin_case()
        for slab in self.slabs:
            slab.set_gross()
        self.set_flexibility(gross_stiffnesses(self.beams.stations).inverse())
        for shells in self.shells:
            shells.set_whole()

    def set_flexibility(self, sections: Flexibility) -> None:
        self.flexibility = flexibility = self.beams.flexibility(sections)
        self.domain.set_members(flexibility.axial, flexibility.torsion, flexibility.bending)

    def solve(self, loading: Loading, in_opensees: bool = False) -> Solved:
        """OpenSees takes longer to form a slab's shells than to solve them. So with slabs the loop runs on
        our own matrix, and every `state` is then solved in OpenSees."""
        beams, nodal = self.beams, loading.nodal
        settled = (
            np.zeros_like(nodal) if loading.settlements is None else loading.settlements * self.nodes.fixed
        )
        strains = [loading.slab_strains.get(slab.name, SlabStrain(slab.name)) for slab in self.slabs]
        nodal = sum(
            (slab.on_nodes(settled, one) for slab, one in zip(self.slabs, strains, strict=True)), nodal
        )
        free = Basic.zeros(len(beams.members))
        if loading.spans:
            free = free + beams.free_deformations(self.flexibility, loading.spans)
        if loading.imposed:
            free = free + loading.imposed.free_deformations(beams, self.flexibility, self._curvatures)
        if loading.settlements is not None:
            free = free - beams.deformations(settled)
            nodal = nodal + loading.settlements * self.nodes.springs
            nodal = nodal - sum((one @ settled.ravel()).reshape(-1, 6) for one in self._membranes)
        held = self.flexibility.forces(free * -1)
        self._loads = nodal + beams.on_nodes(held, loading.spans, len(nodal))
        whole = [loading.between_swings and panel.wall.cracks == "predicted" for panel in self.panels]
        if self.slabs and not in_opensees:
            moves = self._unchecked = self._solve_here(whole)
            basic = self.flexibility.forces(beams.deformations(moves)) + held
        else:
            self._solve_in_opensees(whole)
            moves = self.domain.displacements() if self.panels or self.slabs else np.zeros((0, 6))
            basic = self.domain.basic_forces() + held
            self._check_releases(basic, loading)
        self._forces = beams.section_forces(basic, loading.spans)
        self._slab_forces = {
            slab.name: slab.forces(moves + settled, one)
            for slab, one in zip(self.slabs, strains, strict=True)
        }
        return Solved([self._forces], moves, slabs=self._slab_forces)

    def _solve_here(self, whole: Sequence[bool]) -> Array:
        """`whole` marks the walls whose cracks are closed."""
        walls = [shells.matrix(1.0 if one else None) for shells, one in zip(self.shells, whole, strict=True)]
        stiffness = self.matrix.assembled(
            self.flexibility.stiffness(), walls + [slab.matrix() for slab in self.slabs]
        )
        return self.matrix.displacements(self._solver, stiffness, self._loads)

    def _solve_in_opensees(self, whole: Sequence[bool]) -> None:
        for shells, one in zip(self.shells, whole, strict=True):
            shells.send(whole=one)
        for slab, own in zip(self.slabs, self._slab_shells, strict=True):
            own.send(slab.factors, slab.in_plane)
        self.domain.solve(self._loads)
        self._unchecked = None

    def _check_releases(self, basic: Basic, loading: Loading) -> None:
        members = self.beams.members
        if not members.released.array.any():
            return
        if loading.spans:
            basic = basic + Basic.of(torsion=members.swivels[1] * loading.spans.end_torque)
        carried = np.abs(basic.array * members.released.array).max(axis=0)
        if carried.max() > IMBALANCE * max(self._largest_load * self.layout.lever, np.abs(basic.array).max()):
            ends = members.ends[carried.argmax()]
            node = ends[np.abs(self.domain.displacements()[ends, ROTATIONS]).max(axis=1).argmax()]
            raise UnstableError(
                f"The structure is a mechanism under this load: node {self.nodes.names[node]} is free "
                f"to turn, "
                f"with member {members.name_of(int(carried.argmax()))}, and a moment acts on it. Remove "
                f"a release there, or the moment."
            )

    @property
    def _largest_load(self) -> float:
        return max(float((np.abs(self._loads) / np.repeat([1.0, self.layout.lever], 3)).max()), 1e-3)

    def solve_in_full(self, loading: Loading) -> State:
        self.solve(loading, in_opensees=True)
        return self.state(loading)

    def state(self, loading: Loading) -> State:
        """All of the last solve, which was under `loading`, checked for equilibrium."""
        nodes = self.nodes
        if (ours := self._unchecked) is not None:
            theirs = self.solve(loading, in_opensees=True).displacements
            if np.abs(ours - theirs)[:, TRANSLATIONS].max() > DISAGREEMENT * max(
                np.abs(theirs[:, TRANSLATIONS]).max(), ROUND_OFF * self.layout.lever
            ):
                raise EngineError(
                    "The cracked slabs failed their check in OpenSees. Look for stiffnesses that differ by "
                    "many orders of magnitude."
                )
        displacements, unbalanced = self.domain.displacements(), self.domain.unbalanced()
        settled = np.zeros_like(displacements) if loading.settlements is None else loading.settlements
        reactions = unbalanced * (nodes.fixed & nodes.supported) + nodes.springs * (settled - displacements)
        bases = np.reshape([shells.base_forces() for shells in self.shells], (-1, 3)) + loading.wall_feet
        displacements = displacements + settled * nodes.fixed
        if (moves := np.abs(displacements[:, TRANSLATIONS]).max(axis=1)).max() > ADRIFT * self.layout.extent:
            raise UnstableError(
                f"The structure is all but a mechanism: node {nodes.names[moves.argmax()]} moves by "
                f"{moves.max():.3g} m. "
                "Add a support, or check the units of the loads and the springs."
            )
        imposed = loading.imposed
        deflection = self.layout.deflection(
            displacements,
            self._forces + imposed.prestress if imposed else self._forces,
            self.flexibility.stations,
            imposed.strains(self._curvatures) if imposed else None,
        )
        state = State(
            self._forces,
            displacements,
            deflection,
            reactions,
            bases,
            self._imbalance(unbalanced),
            self._slab_forces,
        )
        return without_noise(state, self.layout.lever, self._largest_load)

    def _imbalance(self, unbalanced: Array) -> float:
        nodes = self.nodes
        left = unbalanced.copy()
        for centre, followers in nodes.diaphragms:
            # A floor passes its nodes' in-plane forces among them; only their resultant must vanish.
            fx, fy, mz = left[np.ix_(followers, IN_FLOOR_PLANE)].T
            dx, dy, _ = (nodes.coordinates[followers] - nodes.coordinates[centre]).T
            left[centre, IN_FLOOR_PLANE] += fx.sum(), fy.sum(), (mz + dx * fy - dy * fx).sum()
            left[np.ix_(followers, IN_FLOOR_PLANE)] = 0
        left = np.abs(left * ~nodes.fixed) / np.repeat([1.0, self.layout.lever], 3)
        imbalance = float(left.max() / self._largest_load)
        if imbalance > IMBALANCE:
            node, direction = np.unravel_index(left.argmax(), left.shape)
            raise UnstableError(
                f"The solve left node {nodes.names[node]} out of equilibrium in {DIRECTIONS[direction]} by "
                f"{imbalance:.2%} of the largest load. The structure is nearly a mechanism there, or its "
                "stiffnesses differ by too many orders of magnitude: add a support, or soften very "
                "stiff members."
            )
        return imbalance
