"""A whole structure as arrays, once it is known to stand up."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from frameplug.analysis.layout.building import bedding_springs, gross_shear, membrane_plate
from frameplug.analysis.layout.geometry import lay_out_members, lay_out_nodes, lay_out_stations
from frameplug.analysis.layout.joins import join_warnings, nodes_along_members
from frameplug.analysis.layout.pieces import embedded, nodes_in_walls, with_mass_nodes
from frameplug.analysis.layout.slabs import mesh_slabs
from frameplug.analysis.layout.spans import Spans, find_spans
from frameplug.analysis.layout.stability import check_stability
from frameplug.analysis.layout.walls import mesh_walls
from frameplug.errors import InputError, UnstableError
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.deflection import station_displacements
from frameplug.model.arrays import PLAN, UZ, Array, value_record
from frameplug.model.layout import Nodes
from frameplug.model.named import Flexibility, Forces, Named, Plane, Row
from frameplug.model.slab import Plate
from frameplug.model.structure import Structure
from frameplug.model.wall import Panel


@value_record
class Layout:
    nodes: Nodes
    beams: Beams
    panels: list[Panel]
    spans: Spans
    up: int = UZ
    warnings: Sequence[str] = ()
    plates: Sequence[Plate] = ()
    membranes: Sequence[Plate] = ()

    @cached_property
    def embedded(self) -> Array:
        """[element]: whether it lies in a wall."""
        return embedded(self.nodes, self.beams.members, self.panels)

    @cached_property
    def extent(self) -> float:
        return float(np.ptp(self.nodes.coordinates, axis=0).max())

    @property
    def lever(self) -> float:
        """By which a moment is compared with a force, and a movement with a turn."""
        return max(self.extent / 10, 0.1)

    def plan_places(self, at: Array) -> Array:
        """[station, (X, Y)] of these stations, on the lines between their elements' nodes."""
        members, member = self.beams.members, self.beams.stations.member[at]
        reach = self.beams.stations.x[at] + members.overhangs[member, 0]
        starts = self.nodes.coordinates[members.ends[member, 0]]
        return (starts + reach[:, None] * members.axes[member, 0])[:, PLAN]

    def deflection(
        self, displacements: Array, forces: Forces, flexibility: Flexibility, imposed: Plane | None = None
    ) -> "Deflection":
        along = station_displacements(self.beams, displacements, forces, flexibility, imposed)
        stations, vertical = self.beams.stations, displacements[..., self.up]
        ends = np.zeros((2, *along.shape[1:]))
        for side, at in enumerate((stations.first[:-1], stations.first[1:] - 1)):
            ends[0][..., at] = vertical[..., self.beams.members.ends[:, side]]
        relative = self.spans.off_the_chord(along[self.up], vertical, self.spans.place)
        ends[1] = self.spans.off_the_chord(ends[0], vertical, self.spans.node_place)
        return Deflection(np.concatenate([along, relative[None], np.nan_to_num(ends)]))


class Deflection(Named):
    """Of stations: in global axes, and upward from the line between their span's supports."""

    ux, uy, uz, relative = Row(0), Row(1), Row(2), Row(3)
    node_vertical, node_relative = Row(4), Row(5)
    """At an element's first and last station, those of its node, which a rigid offset may put further on."""


def lay_out(structure: Structure) -> Layout:

    whole, panels = mesh_walls(structure)
    in_walls = nodes_in_walls(whole, len(structure.members), panels)
    slabs = mesh_slabs(structure, whole, panels)
    whole, cuts = slabs.structure, dict[int, list[int]]()
    for found in (nodes_along_members(structure) if structure.join else {}, in_walls, slabs.cuts):
        cuts |= {member: [*cuts.get(member, ()), *along] for member, along in found.items()}
    if structure.seismic:
        whole, cuts = with_mass_nodes(whole, cuts, {*in_walls, *slabs.beams})
    nodes = lay_out_nodes(whole, len(structure.nodes))
    members = lay_out_members(whole, nodes, len(structure.members), cuts)
    if structure.bedding:
        nodes = replace(nodes, springs=nodes.springs + bedding_springs(whole, nodes, members, slabs.plates))
    stations, membranes = (
        lay_out_stations(whole, members),
        [membrane_plate(one, nodes) for one in whole.membranes],
    )
    beams = Beams(members, stations, gross_shear(stations, structure.settings))
    links = [panel.nodes[pairs] for panel in panels for pairs in (panel.mesh.springs, panel.mesh.sides)]
    links += [plate.nodes[plate.sides] for plate in slabs.plates]
    # As to mechanisms, each cell of a membrane is a small diaphragm.
    cells = [(int(cell[0]), cell[1:]) for plate in membranes for cell in plate.nodes[plate.cells]]
    braced = replace(nodes, diaphragms=nodes.diaphragms + cells)
    vars(braced)["supported"] = nodes.supported  # the cells' first corners are no centres
    warnings = join_warnings(structure, cuts) + slabs.warnings
    try:
        check_stability(braced, beams, np.concatenate([np.zeros((0, 2), int), *links]))
    except (InputError, UnstableError) as error:
        raise type(error)(" ".join([str(error), *warnings])) from None
    held = nodes.supported[:, UZ].copy()
    for panel in panels:
        held[panel.nodes] = True
    on_an_edge = np.isin(members.owner, list(slabs.beams)) & nodes.supported[members.ends, UZ].all(axis=1)
    spans = find_spans(nodes, beams, held, borne=embedded(nodes, members, panels) | on_an_edge)
    return Layout(nodes, beams, panels, spans, warnings=warnings, plates=slabs.plates, membranes=membranes)
