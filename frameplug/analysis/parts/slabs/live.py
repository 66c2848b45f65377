"""A script's own shells as slabs.

Where Y is up, a slab's plan is (X, Z). That is the mirror image of a model with Z up, and as good a one.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np
import shapely

from frameplug.analysis.layout.slab_lines import column_outline
from frameplug.analysis.parts.slabs.found import slab_state
from frameplug.analysis.parts.slabs.part import CrackingSlab
from frameplug.engine import opensees
from frameplug.engine.live.elements import Element
from frameplug.engine.live.parameters import Parameters, Values
from frameplug.engine.shells import thinning
from frameplug.errors import InputError
from frameplug.findings.slabs import SlabState
from frameplug.mechanics.linear import numbered
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.slabs.body import SlabBody, SlabForces
from frameplug.mechanics.slabs.panels import column_lines
from frameplug.model.arrays import PLAN, UZ, Array, record
from frameplug.model.assignment import Binding, Selection
from frameplug.model.layout import UPRIGHT, Nodes
from frameplug.model.slab import JOINED, Plate, Slab, SlabStrain
from frameplug.wording import some

MISMATCH = 0.25
"""The share by which a shell's own E·h³ may differ from its slab's."""


def upright(vectors: Array, up: int) -> Array:
    """Places [..., 3], or displacements and reactions [..., 6], with Z up."""
    if up == UZ:
        return vectors
    count = vectors.shape[-1]
    return vectors.take((0, 2, 1, 3, 5, 4)[:count], axis=-1) * (1, 1, 1, -1, -1, -1)[:count]


@record
class LiveSlab:
    body: SlabBody
    tags: list[int]
    originals: Array
    """[element, (E, Ep_mod)] in the script's units."""
    over_gross: Array
    """[element]: the script's own stiffness in bending, which our factors multiply."""
    up: int

    def afresh(self) -> "LiveSlab":
        """At gross stiffness, leaving this one as it is for the findings of an earlier step."""
        (body := copy(self.body)).set_gross()
        return replace(self, body=body)

    def part(self, duration: str, memory: Sequence[Array]) -> CrackingSlab:
        """A `memory` of other elements is dropped."""
        return CrackingSlab(self.body, duration, [one for one in memory if one.shape[1] == len(self.tags)])

    def parameters(self) -> Values:
        rows = zip(self.tags, self.originals.tolist(), self.body.factors.tolist(), strict=True)
        return {
            (tag, name): value
            for tag, (E, plate), factor in rows
            for name, value in thinning(E, self.body.in_plane, plate * factor)
        }

    def forces(self, displacements: Array) -> SlabForces:
        found = self.body.forces(upright(displacements, self.up), SlabStrain(self.body.name))
        return replace(found, moments=found.moments * self.over_gross[:, None])

    def state(self, forces: SlabForces, displacements: Array) -> SlabState:
        return slab_state(self.body, forces, upright(displacements, self.up), 0 * displacements)


def find_slabs(
    slab: Slab, selection: Selection, elements: list[Element], nodes: Nodes, beams: Beams, binding: Binding
) -> list[LiveSlab]:
    """One for each level at which the selection has elements."""

    def level(element: Element) -> bool:
        return len(element.nodes) > 2 and np.ptp(element.places[:, binding.up]) * binding.length <= JOINED

    listed = bool(selection.tags or selection.ranges)
    shells = [one for one in elements if selection.lists(one.tag) and (listed or level(one))]
    parameters = Parameters()
    with opensees.quiet():
        odd = [
            f"{one.tag} ({one.type_name})"
            for one in shells
            if not (
                level(one)
                and len(one.nodes) < 5
                and all(parameters.takes(one.tag, name) for name in ("E", "Ep_mod"))
            )
        ]
    if odd:
        raise InputError(
            f"{selection.place}: element {some(odd)} cannot be cracked as a slab, which needs level "
            f"shells of three "
            "or four nodes on an ElasticMembranePlateSection. Check the tags and `up`."
        )
    if not shells:
        return []
    heights = binding.length * np.array([one.places[0, binding.up] for one in shells])
    storey, found = numbered(heights / 10), []
    for number in range(storey.max() + 1):
        height = float(heights[storey == number][0])
        name = f"{slab.name} at {height / binding.length:g}" if storey.max() else slab.name
        own = [one for one, where in zip(shells, storey, strict=True) if where == number]
        with opensees.quiet():
            table = np.array(
                [[parameters.read(one.tag, key) for key in ("E", "Ep_mod", "h", "nu")] for one in own]
            )
        placed = replace(
            slab,
            name=name,
            level=height,
            material=replace(slab.material, poisson=float(np.median(table[:, 3]))),
        )
        plate = _borne(_plate(placed, own, nodes, binding.up), elements, nodes, beams, binding.up)
        found.append(_live(plate, own, table, selection.place, len(nodes.names), binding))
    return found


def _live(
    plate: Plate, shells: list[Element], table: Array, place: str, count: int, binding: Binding
) -> LiveSlab:
    E, modifier, h, _ = table.T
    unit, gross = binding.force * binding.length, plate.slab.material.Ec * plate.thickness**3
    over_gross = E * modifier * h**3 * unit / gross
    if abs(over_gross[worst := np.abs(over_gross - 1).argmax()] - 1) > MISMATCH:
        raise InputError(
            f"{place}: E·h³ is {over_gross[worst] * gross[worst] / unit:.4g} in element "
            f"{shells[worst].tag} and "
            f"{gross[worst] / unit:.4g} in the slab. Give the shells their gross stiffness, give another "
            "thickness a region, and check the units."
        )
    body = SlabBody(plate, count, np.array(["DKG" in one.type_name for one in shells]))
    return LiveSlab(body, [one.tag for one in shells], np.c_[E, modifier], over_gross, binding.up)


def _plate(slab: Slab, shells: list[Element], nodes: Nodes, up: int) -> Plate:
    plan, rows = upright(nodes.coordinates, up)[:, PLAN], []
    for shell in shells:
        corners = [nodes.numbers[str(node)] for node in dict.fromkeys(shell.nodes)]
        corners = corners if shapely.LinearRing(plan[corners]).is_ccw else corners[::-1]
        rows.append([*corners, corners[-1]][:4])
    numbers, cells = np.unique(rows, return_inverse=True)
    outline = tuple(shapely.multipoints(plan[numbers]).convex_hull.exterior.coords[:-1])
    slab = replace(
        slab,
        regions=(replace(slab.regions[0], outline=outline), *slab.regions[1:]),
        edges=("free",) * len(outline),
    )
    return Plate(
        slab,
        plan[numbers],
        cells.reshape(-1, 4),
        numbers,
        np.zeros(len(rows), bool),
        np.ones(len(numbers), bool),
    )


def _borne(plate: Plate, elements: list[Element], nodes: Nodes, beams: Beams, up: int) -> Plate:
    """With its bearings, its panels' lines, and the outlines of those columns that have a section."""
    places, own = upright(nodes.coordinates, up), set(plate.nodes.tolist())
    columns, lines = nodes.fixed[:, up].copy(), []
    for element in elements:
        ends = [nodes.numbers[str(node)] for node in element.nodes]
        on, heights = [end for end in ends if end in own], places[ends, UZ] - plate.slab.level
        if len(on) == 2 and (len(ends) == 2 or np.ptp(heights) > JOINED):  # a beam, or a wall
            lines.append(on)
        elif len(on) == 1 and len(ends) == 2 and heights.max() <= JOINED:
            columns[on] = True
    bearing, sides = columns.copy(), plate.nodes[plate.sides]
    bearing[np.array(lines, int)] = True
    columns[sides[columns[sides].all(axis=1)]] = False  # a held edge is no row of columns

    members, stations, within = beams.members, beams.stations, np.zeros(len(plate.cells), bool)
    axes = upright(members.axes, up)
    for member, end in np.argwhere(np.isin(members.ends, plate.nodes) & (np.abs(axes[:, :1, UZ]) > UPRIGHT)):
        section = stations.sections[stations.section[stations.first[member]]]
        outline = (
            places[members.ends[member, end], PLAN]
            + column_outline(section, plate.slab.thickness) @ axes[member, 1:, PLAN]
        )
        within |= shapely.contains_xy(shapely.Polygon(outline), plate.centres)
    return replace(
        plate,
        columns=within,
        bearing=bearing[plate.nodes] if bearing[plate.nodes].any() else plate.bearing,
        lines=np.r_[
            places[np.array(lines, int).reshape(-1, 2)][..., PLAN],
            column_lines(plate.points[columns[plate.nodes]]),
        ],
    )
