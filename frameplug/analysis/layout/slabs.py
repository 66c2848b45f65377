"""Meshes the slabs, and joins them to each other, to members, to walls and to diaphragms."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from frameplug import limits
from frameplug.analysis.layout.slab_lines import columns_in_openings, meetings, near_misses
from frameplug.errors import InputError, UnstableError
from frameplug.mechanics.linear import groups
from frameplug.mechanics.slabs.mesh import Drawing, mesh_plan, ring_lines
from frameplug.mechanics.slabs.panels import column_lines
from frameplug.model.arrays import UZ, Array
from frameplug.model.frame import Diaphragm, Member, Support
from frameplug.model.section import ElasticSection
from frameplug.model.slab import JOINED, Plate, Slab
from frameplug.model.structure import Structure
from frameplug.model.wall import Panel
from frameplug.wording import some

HELD = {"free": 0, "simple": 3, "fixed": 6}
"""An edge is held in the first so many directions."""
FIRST_ELEMENT = 0.25
"""Of the mesh, beside a support under a beam. What the slab passes to the beam along half of the first
element goes straight to the support, and is missing from the beam's torque and shear."""
UNCHECKED = (
    "The slabs' strength is not checked: neither punching shear, nor shear, nor bending. Design for them "
    "apart."
)
SHARED_SHEAR = (
    "Beam {} shares its load with a slab. Near a column or support its shear, and its torque at the face, "
    "depend on the mesh and can be too low. Use its peak torque, even within a column, and check shear by "
    "statics."
)


@dataclass
class Slabs:
    """A structure as its slabs are added to it."""

    structure: Structure
    plates: list[Plate] = field(default_factory=list)
    cuts: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    """For each member that runs in a slab or through one, the slab's nodes on it."""
    beams: set[int] = field(default_factory=set)
    """The members that run in a slab."""
    at_bearings: set[int] = field(default_factory=set)
    """Those of them that meet a column or a support."""
    warnings: list[str] = field(default_factory=list)


def mesh_slabs(own: Structure, walled: Structure, panels: Sequence[Panel]) -> Slabs:
    """`walled` is the user's `own` structure with its walls' nodes. The slabs' come after those."""
    made, floors = Slabs(walled), _floors(own.slabs)
    _check_size(
        sum(slab.plan.area / min(one.mesh for one in floor) ** 2 for floor in floors for slab in floor)
    )
    for floor in floors:
        _Floor(floor, own, made.structure, panels).add_to(made)
        _check_size(sum(len(plate.cells) for plate in made.plates))
    order = [slab.name for slab in own.slabs]
    made.plates.sort(key=lambda plate: order.index(plate.slab.name))
    made.warnings += near_misses(own, panels, made.plates) + columns_in_openings(own, panels, made.plates)
    if made.at_bearings:
        made.warnings.append(
            SHARED_SHEAR.format(some(own.members[one].name for one in sorted(made.at_bearings)))
        )
    return made


def _check_size(count: float) -> None:
    if count > limits.SLAB_ELEMENTS:
        raise InputError(
            f"slabs: about {count:,.0f} elements is over the limit of {limits.SLAB_ELEMENTS:,}. Use a "
            "larger `mesh`."
        )


def _floors(slabs: Sequence[Slab]) -> list[list[Slab]]:
    """Slabs that touch share one mesh."""
    plans, levels = np.array([slab.plan for slab in slabs]), np.array([slab.level for slab in slabs])
    pairs = shapely.STRtree(plans).query(plans, "dwithin", JOINED).T if slabs else np.zeros((0, 2), int)
    label = groups(len(slabs), pairs[np.ptp(levels[pairs], axis=1) <= JOINED])
    return [[slab for slab, own in zip(slabs, label, strict=True) if own == one] for one in np.unique(label)]


class _Floor:
    """Slabs that touch, as one mesh. Its marks are by point."""

    def __init__(
        self, slabs: Sequence[Slab], own: Structure, whole: Structure, panels: Sequence[Panel]
    ) -> None:
        self.slabs, self.own, self.whole, self.level = slabs, own, whole, slabs[0].level
        plans = [slab.plan for slab in slabs]
        plan = shapely.union_all(plans)
        self.met = met = meetings(own, whole, panels, slabs[0], plan)
        if own.settings.centre_lines:
            self.met = met = replace(met, outlines=met.outlines[:0])
        regions = [
            shapely.Polygon(one.outline).intersection(slab.plan) for slab in slabs for one in slab.regions[1:]
        ]
        lines = np.r_[ring_lines(np.array(plans + regions)), met.beam_lines]
        size = min(slab.mesh for slab in slabs)
        given = np.r_[met.node_places, met.piercings, self._beside_supports(FIRST_ELEMENT * size)]
        self.points, self.cells = mesh_plan(Drawing(plan, given, lines, met.wall_lines, met.outlines), size)
        self._tree, self._centres = (
            shapely.STRtree(shapely.points(self.points)),
            self.points[self.cells].mean(axis=1),
        )
        self.owner = shapely.STRtree(plans).nearest(shapely.points(self._centres))
        self._slab_of = np.zeros(len(self.points), int)
        self._slab_of[self.cells] = self.owner[:, None]
        self.numbers, self.names = self._nodes()
        self.borne = np.isin(self.numbers, met.wall_nodes) | self._on(shapely.linestrings(met.beam_lines))
        """By a beam or a wall."""
        self.framed = np.isin(self.numbers, met.framed) | self._on(shapely.points(met.piercings))
        self.on_edges, self.supports = self._supports()
        self.supported = np.array([name in self.supports for name in self.names])
        self.propped = np.array([_bears(self.supports.get(name)) for name in self.names])
        self.columns = self._on(shapely.points(met.heads)) | self.propped & ~self.on_edges
        """Or a support at a point."""

    def _beside_supports(self, step: float) -> Array:
        """[point, 2] so far along each beam from a support that it ends on, if nothing is there yet."""
        met, members = self.met, self.own.members
        if self.own.settings.centre_lines:
            return np.zeros((0, 2))
        held = np.array(
            [[end in self.own.supports for end in (members[n].start, members[n].end)] for n in met.beams],
            bool,
        )
        ends, others = (one[held.reshape(-1, 2)] for one in (met.beam_lines, met.beam_lines[:, ::-1]))
        places = ends + step * (others - ends) / np.linalg.norm(others - ends, axis=1, keepdims=True)
        drawn = np.r_[shapely.points(met.node_places), shapely.polygons(met.outlines)]
        return np.delete(
            places, shapely.STRtree(drawn).query(shapely.points(places), "dwithin", step / 2)[0], axis=0
        )

    def _along(self, shapes: Array) -> Array:
        """[(shape, point), pair]"""
        return self._tree.query(shapes, "dwithin", JOINED)

    def _on(self, shapes: Array) -> Array:
        return np.isin(np.arange(len(self.points)), self._along(shapes)[1])

    def _nodes(self) -> tuple[Array, list[str]]:
        """Each point's number and name: those of the first node that is there already, or new ones."""
        names, numbers = list(self.whole.nodes), np.full(len(self.points), -1)
        node, point = self._along(shapely.points(self.met.node_places))[:, ::-1]
        numbers[point] = self.met.nodes[node]
        for point in np.nonzero(numbers < 0)[0].tolist():
            (x, y), numbers[point] = self.points[point], len(names)
            names.append(
                f"{len(names) + 1} (slab {self.slabs[self._slab_of[point]].name}, x = {x:.3f} m, y = "
                f"{y:.3f} m)"
            )
        return numbers, [names[number] for number in numbers]

    def _supports(self) -> tuple[Array, dict[str, Support]]:
        """What is on a held edge, and all the structure's supports."""
        supports, held = dict(self.whole.supports), np.zeros(len(self.points), int)
        for slab in self.slabs:
            edge, point = self._along(slab.edge_lines)
            np.maximum.at(held, point, np.array([HELD[how] for how in slab.edges])[edge])
        for point in np.nonzero(held)[0]:
            before = supports.get(self.names[point], Support((False,) * 6))
            fixed = np.array(before.fixed) | (np.arange(6) < held[point])
            supports[self.names[point]] = Support(tuple(fixed), tuple(before.springs * ~fixed))
        return held > 0, supports

    def add_to(self, made: Slabs) -> None:
        met, whole = self.met, self.whole
        places = {
            name: (x, y, self.level) for name, (x, y) in zip(self.names, self.points.tolist(), strict=True)
        }
        made.structure = replace(
            whole,
            nodes={**whole.nodes, **places},
            supports=self.supports,
            members=whole.members + self._ties(),
            diaphragms=tuple(map(self._within, whole.diaphragms)),
        )
        which, point = self._along(np.r_[shapely.linestrings(met.beam_lines), shapely.points(met.piercings)])
        members = np.r_[met.beams, met.piercing]
        for member, node in zip(members[which].tolist(), self.numbers[point].tolist(), strict=True):
            made.cuts[member].append(node)
        made.beams.update(members[np.bincount(which, minlength=len(members)) > 1].tolist())
        at_bearings = (which < len(met.beams)) & self.columns[point]
        made.at_bearings.update(members[which[at_bearings]].tolist())
        made.plates += self._plates()
        if len(bare := np.nonzero(self.propped & ~(self.borne | self.framed | self.on_edges))[0]):
            made.warnings.append(
                f"Support {some(self.names[point] for point in bare)} holds a slab at a mere point, so the "
                "moments and cracks beside it depend on the mesh, as does any moment that it takes. A column "
                "there would give it a size."
            )

    def _within(self, floor: Diaphragm) -> Diaphragm:
        """With the slabs' nodes, if it takes in all of their level."""
        if abs(floor.level - self.level) > JOINED:
            return floor
        nodes = tuple(dict.fromkeys([*floor.nodes, *self.names * floor.whole_level]))
        if held := set(nodes).intersection(self.names[point] for point in np.nonzero(self.on_edges)[0]):
            raise InputError(
                f"diaphragms.{floor.name}: node {min(held)} is on a slab's held edge, and the diaphragm "
                "controls it too. Remove the diaphragm, or free the edge."
            )
        return replace(floor, nodes=nodes)

    def _ties(self) -> tuple[Member, ...]:
        """A shell's corners can all turn about Z while it stands still. So a short member, stiff in plan
        alone, ties that turn to the slab's own: at each column or point support, and once in every piece."""
        cells, beside = self.cells, np.zeros(len(self.points), int)
        beside[cells] = cells[:, (1, 2, 1, 0)]
        piece = groups(len(beside), np.r_[cells[:, :2], cells[:, 1:3], cells[:, 2:]])
        for point in np.nonzero(~np.isin(piece, piece[self.supported | self.framed | self.borne]))[0][:1]:
            x, y = self.points[point]
            raise UnstableError(
                f"slabs.{self.slabs[self._slab_of[point]].name}: nothing holds it near ({x:.2f}, {y:.2f}) m. "
                "Give it `edges`, or put supports, columns, beams or walls at its `level`."
            )
        wanted, first = self.framed | self.supported & ~self.on_edges, np.unique(piece, return_index=True)[1]
        ties = []
        for point in [
            *np.nonzero(wanted & ~self.borne)[0],
            *first[~np.isin(piece[first], piece[wanted | self.borne])],
        ]:
            slab, other = self.slabs[self._slab_of[point]], beside[point]
            stiff = slab.material.Ec * slab.thickness * math.dist(*self.points[[point, other]]) ** 3
            section = ElasticSection("slab tie", 1.0, 1.0, 1.0, 1.0, stiff, 1.0)
            ties.append(
                Member(f"tie at node {self.names[point]}", self.names[point], self.names[other], (section,))
            )
        return tuple(ties)

    def _plates(self) -> Iterator[Plate]:
        met, in_column = self.met, np.zeros(len(self.cells), bool)
        centres = shapely.STRtree(shapely.points(self._centres))
        in_column[centres.query(shapely.polygons(met.outlines), "contains")[1]] = True
        lines = np.r_[met.beam_lines, met.wall_lines, column_lines(self.points[self.columns])]
        for number, slab in enumerate(self.slabs):
            if not (own := self.owner == number).any():
                raise InputError(
                    f"slabs.{slab.name}: it is too narrow to mesh. Check its outline and openings."
                )
            used, cells = np.unique(self.cells[own], return_inverse=True)
            bearing = (self.borne | self.propped | self.columns)[used]
            if not bearing.any():  # it hangs, or stands out from another slab
                bearing = (self.framed | self.supported)[used] | np.isin(used, self.cells[~own])
            yield Plate(
                slab,
                self.points[used],
                cells.reshape(-1, 4),
                self.numbers[used],
                in_column[own],
                bearing,
                lines,
            )


def _bears(support: Support | None) -> bool:
    return bool(support and (support.fixed[UZ] or support.springs[UZ]))
