"""Matches a sections file with the live elements, and lays them out in SI units."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from frameplug.analysis.layout.spans import find_spans
from frameplug.analysis.layout.whole import Layout
from frameplug.analysis.live.bases import choose_bases, own_stiffness, strength_warnings
from frameplug.analysis.live.selection import section_turn, select
from frameplug.analysis.live.walls import LiveWall, find_wall
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.analysis.parts.slabs.live import LiveSlab, find_slabs
from frameplug.engine import opensees
from frameplug.engine.live.elements import (
    BEAMS,
    FORCE_BASED,
    PLANE_FIBRES,
    Beam,
    Element,
    is_plane,
    list_elements,
    place_of,
    read_beams,
)
from frameplug.engine.live.readout import Reader, fixed_directions, load_places
from frameplug.errors import InputError
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.stations import place_stations
from frameplug.model.arrays import Array, record
from frameplug.model.assignment import Assignment, Binding
from frameplug.model.layout import UPRIGHT, Members, Nodes
from frameplug.model.named import Stiffness
from frameplug.wording import some

STATIONS = 7
SHORT, WHOLE_MEMBER = 2.0, 4.0
"""In depths. A short element has 3 stations, which still gives its member more than a model file does. A
long one with fibres is likely a whole member, and has a model file's 13."""
NOTHING_TO_ADD = "there is nothing for frameplug to add"


@record
class Survey:
    layout: Layout
    binding: Binding
    """With the `up` of a plane model."""
    plane: bool
    elements: list[Beam]
    turns: Array
    """[member, 3, 3]: from an element's local axes to its section's."""
    base: Stiffness
    """Of each member: what the ratios multiply, in the section's axes."""
    settable: Stiffness
    """Whether each stiffness is ours to set. Fibres find their own in bending; a plane model has no GJ."""
    walls: list[LiveWall]
    others: list[Element]
    warnings: list[str]
    slabs: list[LiveSlab]

    @property
    def count(self) -> int:
        """Of the elements that will crack."""
        return (
            len(self.elements)
            + sum(len(wall.tags) for wall in self.walls)
            + sum(len(slab.tags) for slab in self.slabs)
        )

    @property
    def nodes(self) -> Nodes:
        return self.layout.nodes

    @property
    def beams(self) -> Beams:
        return self.layout.beams

    @property
    def extent(self) -> float:
        """In the script's units."""
        return self.layout.extent / self.binding.length

    @property
    def lags(self) -> bool:
        """Whether any element takes up a new stiffness only when it is refreshed."""
        return bool(self.walls or self.slabs) or any(
            beam.fibres or beam.element.kind == FORCE_BASED for beam in self.elements
        )

    def reader(self) -> Reader:
        tags = [beam.element.tag for beam in self.elements]
        return Reader(list(map(int, self.nodes.names)), tags, self.extent, self.plane)


def survey(binding: Binding, known_tags: Mapping[int, int], matched: set[object]) -> Survey:
    """`known_tags` are section tags seen as elements were made. `matched` gathers what has been found."""
    elements, plane = list_elements(), is_plane()
    if not elements:
        raise InputError("The OpenSees model has no elements. Build it first.")
    binding = replace(binding, up=1) if plane else binding
    matched.update(element.tag for element in elements)
    assigned: dict[int, Assignment] = {}
    for assignment in binding.assignments:
        for element in select(assignment.selection, elements, binding, known_tags):
            assigned[element.tag] = assignment
            matched.add(assignment.selection)
    beams, refused = read_beams(element for element in elements if element.tag in assigned)
    _refuse(refused, assigned)
    mine = [assigned[beam.element.tag] for beam in beams]
    turns = np.reshape(
        [section_turn(beam, binding.up, a.top) for beam, a in zip(beams, mine, strict=True)], (-1, 3, 3)
    )
    nodes = _nodes(binding.length, plane)
    members, places = _members(beams, turns, nodes, binding.length), load_places()
    depths = members.lengths / np.array([a.section.shape.depth for a in mine])
    whole = (depths > WHOLE_MEMBER) & np.array([bool(beam.fibres) for beam in beams], bool)
    stations = place_stations(
        members.lengths,
        [[(np.inf, a.section)] for a in mine],
        {member: places.get(beam.element.tag, []) for member, beam in enumerate(beams)},
        STATIONS,
        np.select([depths < SHORT * (1 + 1e-6), whole], [1 / 9, 4.0], 1.0),
    )
    own = own_stiffness(beams, turns, binding)
    base, warnings = choose_bases(
        mine, beams, own, gross_stiffnesses(stations).take(stations.first[:-1]), binding
    )
    others = [element for element in elements if element.tag not in assigned]
    warnings += strength_warnings(binding)
    if bare := _uncracked(others, plane):
        warnings.append(f"element {some(bare)} has no section, and keeps its own stiffness.")
    walls = []
    for selection, wall in binding.walls:
        if shells := [
            element
            for element in elements
            if selection.lists(element.tag) and (selection.tags or selection.ranges or len(element.nodes) > 2)
        ]:
            walls.append(find_wall(wall, selection.place, shells, nodes, binding))
            matched.add(selection)
    held, laid = nodes.fixed[:, binding.up].copy(), Beams(members, stations)
    slabs = []
    for selection, slab in binding.slabs:
        if floors := find_slabs(slab, selection, elements, nodes, laid, binding):
            slabs += floors
            matched.add(selection)
    if twice := [
        tag for tag, times in Counter(tag for slab in slabs for tag in slab.tags).items() if times > 1
    ]:
        raise InputError(f"slabs: element {some(twice)} is in two of them. Keep it in one.")
    for element in others:
        if _props(element, binding.up):
            held[[nodes.numbers[str(node)] for node in element.nodes]] = True
    layout = Layout(
        nodes,
        laid,
        [wall.panel for wall in walls],
        find_spans(nodes, laid, held, binding.up),
        binding.up,
        plates=[slab.body.plate for slab in slabs],
    )
    settable = Stiffness(~np.isnan(own.array))
    return Survey(layout, binding, plane, beams, turns, base, settable, walls, others, warnings, slabs)


def _uncracked(others: list[Element], plane: bool) -> list[int]:
    """The beams among them, but for fibres in a plane, which need no section to crack."""
    beams = [element for element in others if element.kind in BEAMS]
    fibrous = {one.tag for one, reason in read_beams(beams)[1] if reason == PLANE_FIBRES} if plane else set()
    return [element.tag for element in beams if element.tag not in fibrous]


def _refuse(refused: list[tuple[Element, str]], assigned: Mapping[int, Assignment]) -> None:
    groups: dict[tuple[str, str], list[int]] = {}
    for element, reason in refused:
        groups.setdefault((assigned[element.tag].selection.place, reason), []).append(element.tag)
    if groups:
        raise InputError(
            *(
                f"{place}: element {some(tags)} {reason}, so {NOTHING_TO_ADD}. Leave it out of the selection."
                if reason == PLANE_FIBRES
                else f"{place}: element {some(tags)} {reason}, which cannot be updated. Leave it out of the "
                "selection, or use an elasticBeamColumn."
                for (place, reason), tags in groups.items()
            )
        )


def _props(element: Element, up: int) -> bool:
    """Whether it is a spring, a column or a wall, and so ends the spans that meet it."""
    extent = np.ptp(element.places, axis=0)
    return bool(extent[up] >= UPRIGHT * np.linalg.norm(extent) / (1 if len(element.nodes) == 2 else 3))


def _nodes(length: float, plane: bool) -> Nodes:
    tags = sorted(opensees.commands().getNodeTags())
    fixed, places = fixed_directions(tags, plane), length * np.array(list(map(place_of, tags)))
    return Nodes(list(map(str, tags)), places, fixed, np.zeros(fixed.shape), [], len(tags))


def _members(beams: list[Beam], turns: Array, nodes: Nodes, length: float) -> Members:
    ends = np.array(
        [[nodes.numbers[str(node)] for node in beam.element.nodes] for beam in beams], int
    ).reshape(-1, 2)
    arms = length * np.reshape([beam.offsets for beam in beams], (-1, 2, 3))
    clear = np.diff(nodes.coordinates[ends] + arms, axis=1)[:, 0]
    axes = turns @ np.reshape([beam.axes for beam in beams], (-1, 3, 3))
    # No release is laid out: the end forces are OpenSees's own, right or wrong.
    hinges, swivels = np.zeros((2, 2, len(beams)), bool), np.zeros((2, len(beams)), bool)
    return Members(
        [str(beam.element.tag) for beam in beams],
        np.arange(len(beams)),
        np.zeros(len(beams)),
        ends,
        axes,
        arms,
        np.linalg.norm(clear, axis=1),
        hinges,
        swivels,
        len(beams),
    )
