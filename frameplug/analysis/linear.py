"""A structure with fixed modifiers on its gross stiffness, solved once: as another program would have it.

OpenSees's shells take only one factor, so this is solved on our own matrix.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import scipy.sparse as sparse
import shapely

from frameplug.analysis.cases.seismic.mass import mass_of
from frameplug.analysis.cases.seismic.modal import SPARE_MODES, Vibration, fade, member_peaks
from frameplug.analysis.layout.building import NO_BENDING
from frameplug.analysis.layout.whole import lay_out
from frameplug.analysis.loading import Loading, factored, gather
from frameplug.analysis.parts.member_findings import by_member
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.analysis.states import force_peaks, without_round_off
from frameplug.engine import opensees
from frameplug.engine.factors import Factor
from frameplug.engine.matrix import Matrix, blocks
from frameplug.engine.modes import Modes
from frameplug.engine.shells import shell_matrices
from frameplug.errors import UnstableError
from frameplug.findings.cases import LinearFindings, LinearState, NodeStates
from frameplug.findings.quantities import ByName
from frameplug.mechanics.slabs.body import SlabBody
from frameplug.mechanics.slabs.elements import PlateElements
from frameplug.mechanics.walls.plane import WORK_WEIGHTS, CellValues, cell_moduli, strain_matrix
from frameplug.model.actions.seismic import GRAVITY, SeismicCase
from frameplug.model.arrays import PLAN, ROTATIONS, TRANSLATIONS, UZ, Array, record
from frameplug.model.building import MassSource, Modifiers, ShellModifiers
from frameplug.model.named import Basic, Flexibility, Forces
from frameplug.model.slab import JOINED, Plate
from frameplug.model.structure import Structure
from frameplug.model.wall import Panel

BUCKLING_STEPS, SAME_PERIOD = 25, 1e-6
Factors = Mapping[str, float]


@record
class _Solution:
    displacements: Array
    reactions: Array
    forces: Forces


def _cell_factors(centres: Array, parts: Sequence[ShellModifiers]) -> tuple[Array, Array]:
    """[(along, across, shear), cell] in plane, and in bending: those of the nearest part."""
    nearest = shapely.STRtree([part.place for part in parts]).nearest(shapely.points(centres))
    in_plane, bending = np.array([(part.in_plane, part.bending) for part in parts])[nearest].transpose(
        1, 2, 0
    )
    return in_plane, bending


def _slab_matrix(plate: Plate, parts: Sequence[ShellModifiers], count: int) -> sparse.csr_array:
    elements, stretching = PlateElements(plate, count), plate.slab.material.Ec * plate.thickness
    kinds = (elements.strains, stretching), (elements.curvatures, stretching * plate.thickness**2 / 12)
    first, second = (
        elements.matrix(sparse.diags_array(np.sqrt(factors).repeat(4)) @ operator, rigidity)
        for (operator, rigidity), factors in zip(kinds, _cell_factors(plate.centres, parts), strict=True)
    )
    return first + second


class _Wall:
    """Its elements at their least factor, plus what each kind of strain has beyond that."""

    def __init__(self, panel: Panel, parts: Sequence[ShellModifiers], count: int) -> None:
        self.panel, mesh, wall = panel, panel.mesh, panel.wall
        (drilling, in_plane, plate), kinds = shell_matrices(panel)
        factors, bending = _cell_factors(mesh.centres, parts)
        least = factors.min(axis=0)[:, None, None]
        cells = drilling[kinds] + least * in_plane[kinds] + bending[0, :, None, None] * plate[kinds]
        points = sparse.csr_array(
            (np.ones(len(panel.nodes)), (np.arange(len(panel.nodes)), panel.nodes)), (len(panel.nodes), count)
        )
        self.strains = strain_matrix(mesh) @ sparse.kron(
            points, np.pad(panel.axes[:2], ((0, 0), (0, 3))), format="csr"
        )
        roots, moduli = np.sqrt(factors[[0, 1, 2, 0, 1]].T), cell_moduli(wall.material) * WORK_WEIGHTS
        self.moduli = roots[:, :, None] * moduli * roots[:, None]
        self.matrix = blocks(panel.nodes[mesh.cells], cells, count)
        if np.ptp(factors, axis=0).any():
            more = (self.moduli - least * moduli) * (wall.thickness * mesh.areas)[:, None, None]
            each = np.arange(len(more) + 1)
            self.matrix += self.strains.T @ sparse.bsr_array((more, each[:-1], each)).tocsr() @ self.strains

    def strings(self, displacements: Array) -> tuple[Array, Array]:
        """The nodes of its cells' upright sides, and each side's tension over its length."""
        mesh, strains = self.panel.mesh, (self.strains @ displacements.ravel()).reshape(len(self.moduli), -1)
        stress = CellValues(np.einsum("cij,cj->ic", self.moduli, strains)).up
        tension = stress * self.panel.wall.thickness * mesh.sizes[:, 0] / 2 / mesh.sizes[:, 1]
        return self.panel.nodes[mesh.cells.take((0, 3, 1, 2), axis=1)].reshape(-1, 2), tension.repeat(2)


class Linear:
    def __init__(self, structure: Structure, modifiers: Modifiers, p_delta: Factors) -> None:
        self.structure, self.layout = structure, (layout := lay_out(structure))
        self.nodes, self.beams, count = layout.nodes, layout.beams, len(layout.nodes.names)
        try:
            self._walls = [_Wall(panel, modifiers.walls[panel.wall.name], count) for panel in layout.panels]
        finally:
            if layout.panels:
                opensees.commands().wipe()
        parts = [wall.matrix for wall in self._walls]
        parts += [_slab_matrix(plate, modifiers.slabs[plate.slab.name], count) for plate in layout.plates]
        parts += [SlabBody(plate, count).matrix(NO_BENDING) for plate in layout.membranes]
        self._others = sum(parts, sparse.csr_array((6 * count, 6 * count)))
        beams, names = self.beams, self.beams.members.names
        factors = np.reshape([modifiers.members.get(name, (1.0,) * 6) for name in names], (-1, 6))
        gross = beams.with_shear(gross_stiffnesses(beams.stations).inverse())
        # An infinite factor on shear must leave some flexibility, or the gross one would take its place.
        self.flexibility = beams.flexibility(
            Flexibility(gross.array / factors[beams.whole.member].T.clip(max=1e12))
        )
        self._members, self.matrix = (
            self.flexibility.stiffness(),
            Matrix(self.nodes, beams.members, beams.end_forces),
        )
        self._bowing = np.zeros_like(self._members)
        self.factor: Factor = self.matrix.factorised(self._members, [self._others], bool(layout.plates))
        if p_delta:
            self._soften(self.solve(p_delta))

    def loading(self, factors: Factors) -> Loading:
        layout = self.layout
        return gather(
            factored(self.structure.loads, factors), self.nodes, self.beams, layout.panels, layout.plates
        )

    def solve(self, factors: Factors) -> _Solution:
        beams, loading, count = self.beams, self.loading(factors), len(self.nodes.names)
        held = Basic.zeros(len(beams.members))
        if loading.spans:
            held = self.flexibility.forces(beams.free_deformations(self.flexibility, loading.spans) * -1)
        loads = loading.nodal + beams.on_nodes(held, loading.spans, count)
        moves = self.matrix.on_nodes(self.factor.solve(self.matrix.motions.T @ loads.ravel())[:, None])[0]
        basic = held + Basic(
            np.einsum("fdm,dm->fm", self._members + self._bowing, beams.deformations(moves).array)
        )
        resisted = (self._others @ moves.ravel()).reshape(-1, 6) - beams.on_nodes(basic, loading.spans, count)
        reactions = (resisted - loading.nodal) * (
            self.nodes.fixed & self.nodes.supported
        ) - self.nodes.springs * moves
        return _Solution(moves, reactions, beams.section_forces(basic, loading.spans))

    def _soften(self, under: _Solution) -> None:
        """The geometric stiffness of members, N/L on the chord and N·L/30 on the bow, and of walls."""
        members, stations, count = self.beams.members, self.beams.stations, len(self.nodes.names)
        axial = stations.total(under.forces.N * stations.length) / members.lengths
        strings = [
            (members.ends, axial / members.reach),
            *(wall.strings(under.displacements) for wall in self._walls),
        ]
        ends, tension = (np.concatenate(part) for part in zip(*strings, strict=True))
        along = np.diff(self.nodes.coordinates[ends], axis=1)[:, 0]
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        across = np.zeros((len(ends), 6, 6))
        across[:, TRANSLATIONS, TRANSLATIONS] = (np.eye(3) - along[:, :, None] * along[:, None]) * tension[
            :, None, None
        ]
        chords = blocks(ends, np.block([[across, -across], [-across, across]]), count)
        for plane, (start, end) in enumerate(((1, 3), (2, 4))):
            bow = axial * members.lengths / 30 * ~members.hinges[:, plane].any(axis=0)
            self._bowing[[start, end, start, end], [start, end, end, start]] = np.outer((4, 4, 1, 1), bow)
        first = self.matrix.assembled(self._members, [self._others])
        self._others = self._others + chords
        lost = first - self.matrix.assembled(self._members + self._bowing, [self._others])
        shape = np.random.default_rng(0).standard_normal(first.shape[0])
        for _ in range(BUCKLING_STEPS):
            shape = self.factor.solve(lost @ shape)
            shape /= np.linalg.norm(shape) or 1.0
        if shape @ (lost @ shape) > shape @ (first @ shape):
            raise UnstableError(
                "The structure buckles under its P-delta loads. Check them, and its modifiers."
            )
        self.factor = self.matrix.factorised(
            self._members + self._bowing, [self._others], bool(self.layout.plates)
        )

    def weights(self, source: MassSource) -> Array:
        """[node, (X, Y, Z)]: the weight whose mass moves that way."""
        loading, places = self.loading(source.factors), self.nodes.coordinates
        beams, loads = self.beams, loading.nodal
        if loading.spans:  # by the lever rule, along a member too
            pull = Basic.of(axial=-beams.stations.total(loading.spans.integrals.N) / beams.members.lengths)
            loads = loads + beams.on_nodes(pull, loading.spans, len(places))
        found = np.zeros((len(places), 3))
        found[:, list(source.directions)] = (-loads[:, UZ, None]).clip(0)
        real = np.setdiff1d(np.arange(len(places)), [centre for centre, _ in self.nodes.diaphragms])
        levels = np.array([z for z in source.levels if (np.abs(places[real, UZ] - z) < JOINED).any()])
        if len(levels) < 2:
            return found
        between = real[(places[real, UZ] > levels[0]) & (places[real, UZ] < levels[-1])]
        gaps = np.abs(places[between, UZ, None] - levels)
        nearest = gaps < gaps.min(axis=1, keepdims=True) + JOINED
        off = gaps.min(axis=1) > JOINED
        moved = found[between][:, PLAN] / nearest.sum(axis=1, keepdims=True)
        found[between[off], PLAN] = 0
        for level, own in zip(levels, (nearest & off[:, None]).T, strict=True):
            at = real[np.abs(places[real, UZ] - level) < JOINED]
            tree = shapely.STRtree(shapely.points(places[at, PLAN]))
            np.add.at(
                found[:, PLAN], at[tree.nearest(shapely.points(places[between[own], PLAN]))], moved[own]
            )
        return found

    def state(self, solution: _Solution) -> LinearState:
        nodes, lever = self.nodes, self.layout.lever
        reactions = without_round_off(solution.reactions, np.repeat([1.0, lever], 3))
        moment = reactions[:, ROTATIONS] + np.cross(nodes.coordinates, reactions[:, TRANSLATIONS])
        total = np.r_[reactions[:, TRANSLATIONS].sum(axis=0), moment.sum(axis=0)]
        supports = np.nonzero(nodes.supported.any(axis=1))[0]
        return LinearState(
            without_round_off(total, np.repeat([1.0, lever], 3), float(np.abs(reactions).max())),
            ByName(
                [nodes.names[node] for node in supports],
                NodeStates(solution.displacements[supports], reactions[supports]),
            ),
            by_member(self.beams, force_peaks(self.beams, solution.forces, solution.forces)),
        )


def solve_linear(
    structure: Structure,
    modifiers: Modifiers,
    p_delta: Factors,
    cases: Mapping[str, Factors],
    source: MassSource | None,
) -> LinearFindings:
    linear = Linear(structure, modifiers, p_delta)
    states = {name: linear.state(linear.solve(factors)) for name, factors in cases.items()}
    weights = linear.weights(source) if source else np.zeros((len(linear.nodes.names), 3))
    free = weights * ~linear.nodes.fixed[:, TRANSLATIONS] / GRAVITY
    periods, shares = np.zeros(0), np.zeros((0, 3))
    if source and free.any():
        node, way = np.nonzero(free)
        roots = sparse.csr_array(
            (np.sqrt(free[node, way]), (np.arange(len(node)), 6 * node + way)),
            (len(node), linear.nodes.fixed.size),
        )
        periods, modes = Modes(roots @ linear.matrix.motions).solve(linear.factor, source.modes)
        moving = (linear.matrix.on_nodes(modes)[..., TRANSLATIONS] * free).sum(axis=1)
        for first in np.nonzero(periods[1:] > (1 - SAME_PERIOD) * periods[:-1])[0]:
            # Any mixture of two such modes is one. The first is turned to take all that is along X.
            moving[first : first + 2] = np.linalg.qr(moving[first : first + 2], mode="r")
        shares = (moving**2 / free.sum(axis=0).clip(1e-30)).round(6)
    return LinearFindings(
        periods,
        shares,
        float(weights.sum(axis=0).max()),
        float(weights.sum(axis=0).max() / GRAVITY),
        states,
        list(linear.layout.warnings),
    )


def shake_linear(structure: Structure, modifiers: Modifiers, case: SeismicCase) -> LinearFindings:
    """The peaks of a seismic case, with its own mass and less any accidental torsion."""
    linear = Linear(structure, modifiers, {})
    mass = mass_of(linear.layout, factored(structure.loads, case.mass), f"seismic.{case.name}")
    periods, modes = Modes(mass.roots @ linear.matrix.motions).solve(linear.factor, case.modes + SPARE_MODES)
    kept = fade(periods, case.modes) > 0
    periods, shapes = periods[kept], linear.matrix.on_nodes(modes[:, kept])
    loads = mass.inertia(shapes * (2 * np.pi / periods[:, None, None]) ** 2)
    pushes = np.broadcast_to(np.eye(6)[case.axes, None], (len(case.axes), *linear.nodes.fixed.shape))
    sway = Vibration(case, periods, shapes, loads, (mass.inertia(pushes) * pushes).sum(axis=(1, 2))).design()
    peaks = _Solution(sway.peak(shapes), 0 * shapes[0], member_peaks(linear.beams, linear.flexibility, sway))
    total = float(mass.points.mass.sum())
    return LinearFindings(
        periods, np.zeros((0, 3)), total * GRAVITY, total, {case.name: linear.state(peaks)}, []
    )
