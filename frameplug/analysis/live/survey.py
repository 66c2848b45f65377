"""Matches a sections file with the live elements, and lays them out in SI units."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frameplug.analysis.layout.geometry import PLUMB
from frameplug.analysis.layout.spans import find_spans
from frameplug.analysis.layout.whole import Layout
from frameplug.analysis.live.walls import MISMATCH, LiveWall, find_wall
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.engine import opensees
from frameplug.engine.live.elements import BEAMS, Beam, Element, list_elements, read_beams, section_tags
from frameplug.errors import InputError
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.stations import place_stations
from frameplug.model.arrays import Array
from frameplug.model.assignment import Assignment, Binding, Selection
from frameplug.model.layout import UPRIGHT, Members, Nodes
from frameplug.model.named import Stiffness
from frameplug.wording import some

STATIONS = 7
NAMES = ("EIy", "EIz", "GJ")
LEVEL, STANDING = 0.174, 0.985
"""The sines of 10° and 80°."""


@dataclass(frozen=True)
class Survey:
    layout: Layout
    elements: list[Beam]
    turns: Array
    """[member, 3, 3]: from an element's local axes to its section's."""
    base: Stiffness
    """Of each member: what the ratios multiply, in the section's axes."""
    walls: list[LiveWall]
    warnings: list[str]

    @property
    def nodes(self) -> Nodes:
        return self.layout.nodes

    @property
    def beams(self) -> Beams:
        return self.layout.beams


def lie(element: Element, up: int) -> str:
    """ "horizontal" (within 10°), "vertical" (within 10°) or "sloping"; "" for what is not a line."""
    if len(element.nodes) != 2 or not (chord := element.places[1] - element.places[0]).any():
        return ""
    rise = abs(chord[up]) / np.linalg.norm(chord)
    return "horizontal" if rise < LEVEL else "vertical" if rise > STANDING else "sloping"


def section_turn(beam: Beam, up: int, top: str | None = None) -> Array:
    """Rows are the section's axes in the element's. The top is the local axis nearest to up."""
    if top is None:
        towards = beam.axes[:, 0] if abs(beam.axes[0, up]) > PLUMB else beam.axes[:, up]
        axis = 1 if abs(towards[1]) > abs(towards[2]) + 1e-9 else 2
        z = np.eye(3)[axis] * (np.sign(towards[axis]) or 1)
    else:
        z = np.eye(3)["xyz".index(top[-1])] * (-1 if top.startswith("-") else 1)
    return np.array([(1, 0, 0), (0, z[2], -z[1]), z])


def inertia_names(turn: Array) -> tuple[str, str]:
    """The element's names for the section's Iy and Iz."""
    return ("Iy", "Iz") if turn[2, 2] else ("Iz", "Iy")


def require_3d() -> None:
    ops = opensees.commands()
    if not ops.getEleTags():
        raise InputError("The OpenSees model has no elements. Build it first.")
    if ops.getNDM(ops.getNodeTags()[0]) != [3]:
        raise InputError(
            "The OpenSees model is not 3D, and torsion needs it to be. Use model('basic', '-ndm', 3, "
            "'-ndf', 6)."
        )


def _select(
    selection: Selection, elements: list[Element], binding: Binding, known_tags: Mapping[int, int]
) -> list[Element]:
    listed = bool(selection.tags or selection.ranges)
    chosen = [element for element in elements if selection.lists(element.tag)]
    if selection.lie != "all" or not listed:
        lies = ("horizontal", "vertical", "sloping") if selection.lie == "all" else (selection.lie,)
        chosen = [element for element in chosen if lie(element, binding.up) in lies]
    if selection.section_tag is not None:
        chosen = [e for e in chosen if selection.section_tag in section_tags(e) | {known_tags.get(e.tag)}]
    if selection.area is not None:
        areas = {beam.element.tag: beam.properties["A"] * binding.length**2 for beam in read_beams(chosen)[0]}
        chosen = [
            element for element in chosen if abs(areas.get(element.tag, 0.0) / selection.area - 1) < 0.01
        ]
    return chosen


def survey(binding: Binding, known_tags: Mapping[int, int], matched: set[object]) -> Survey:
    """`known_tags` are section tags seen as elements were made. `matched` gathers what has been found."""
    require_3d()
    elements = list_elements()
    matched.update(element.tag for element in elements)
    assigned: dict[int, Assignment] = {}
    for assignment in binding.assignments:
        for element in _select(assignment.selection, elements, binding, known_tags):
            assigned[element.tag] = assignment
            matched.add(assignment.selection)
    beams, refused = read_beams(element for element in elements if element.tag in assigned)
    if refused:
        groups: dict[tuple[str, str], list[int]] = {}
        for element, reason in refused:
            groups.setdefault((assigned[element.tag].selection.place, reason), []).append(element.tag)
        raise InputError(
            *(
                f"{place}: element {some(tags)} {reason}, which cannot be updated. Leave it out of the "
                "selection, or use an elasticBeamColumn."
                for (place, reason), tags in groups.items()
            )
        )
    mine = [assigned[beam.element.tag] for beam in beams]
    turns = np.reshape(
        [section_turn(beam, binding.up, a.top) for beam, a in zip(beams, mine, strict=True)], (-1, 3, 3)
    )
    nodes = _nodes(binding.length)
    members = _members(beams, turns, nodes, binding.length)
    stations = place_stations(
        members.lengths, [[(np.inf, a.section)] for a in mine], {}, STATIONS, np.ones(len(beams))
    )
    own = _stiffness(beams, turns) * stiffness_unit(binding).array
    gross = gross_stiffnesses(stations).take(stations.first[:-1])
    _check_bases(mine, members.names, own, gross, binding)
    base = Stiffness(np.where([a.base == "section" for a in mine], gross.array, own.array))
    others = [element.tag for element in elements if element.kind in BEAMS and element.tag not in assigned]
    warnings = [f"element {some(others)} has no section, and keeps its own stiffness."] if others else []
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
    for element in elements:
        if element.tag not in assigned and _props(element, binding.up):
            held[[nodes.numbers[str(node)] for node in element.nodes]] = True
    layout = Layout(
        nodes, laid, [wall.panel for wall in walls], find_spans(nodes, laid, held, binding.up), binding.up
    )
    return Survey(layout, beams, turns, base, walls, warnings)


def _props(element: Element, up: int) -> bool:
    """Whether it is a spring, a column or a wall, and so ends the spans that meet it."""
    extent = np.ptp(element.places, axis=0)
    return bool(extent[up] >= UPRIGHT * np.linalg.norm(extent) / (1 if len(element.nodes) == 2 else 3))


def check_matched(binding: Binding, matched: set[object]) -> None:
    problems = []
    for selection in (
        *(assignment.selection for assignment in binding.assignments),
        *(pair[0] for pair in binding.walls),
    ):
        if absent := sorted(selection.tags - matched):
            problems.append(f"{selection.place}: the model has no element {some(absent)}. Check the tags.")
        elif selection not in matched:
            problems.append(
                f"{selection.place}: this selects no element. Check the selection, the units and `up`."
            )
    if problems:
        raise InputError(*problems)


def _nodes(length: float) -> Nodes:
    ops = opensees.commands()
    tags = sorted(ops.getNodeTags())
    fixed, number = np.zeros((len(tags), 6), bool), {tag: index for index, tag in enumerate(tags)}
    for tag in ops.getFixedNodes():
        fixed[number[tag], np.array(ops.getFixedDOFs(tag), int) - 1] = True
    return Nodes(
        list(map(str, tags)),
        length * np.array([ops.nodeCoord(tag) for tag in tags]),
        fixed,
        np.zeros(fixed.shape),
        [],
        len(tags),
    )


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


def stiffness_unit(binding: Binding) -> Stiffness:
    """The script's, in SI units."""
    rigidity = binding.force * binding.length**2
    return Stiffness.of(EA=binding.force, bending=rigidity, GJ=rigidity, shear=binding.force)


def _stiffness(beams: list[Beam], turns: Array) -> Stiffness:
    rows = [
        [beam.properties[name] for name in ("E", "G", "A", "J", *inertia_names(turn))]
        for beam, turn in zip(beams, turns, strict=True)
    ]
    E, G, A, J, Iy, Iz = np.reshape(rows, (-1, 6)).T
    return Stiffness.of(EA=E * A, EIy=E * Iy, EIz=E * Iz, GJ=G * J, shear=np.inf)


def _check_bases(
    assignments: list[Assignment], names: list[str], element: Stiffness, section: Stiffness, binding: Binding
) -> None:
    """Refuses to reduce a stiffness that is plainly not the section's gross one."""
    own, gross = (np.array([getattr(one, name) for name in NAMES]).T for one in (element, section))
    ratios = own / gross
    suspects: dict[Assignment, list[int]] = {}
    for member in np.nonzero(~(np.abs(ratios - 1) <= MISMATCH).all(axis=1))[0].tolist():
        if assignments[member].base is None:
            suspects.setdefault(assignments[member], []).append(member)
    problems = []
    for assignment, members in suspects.items():
        first, unit = members[0], binding.force * binding.length**2
        numbers = "; ".join(
            f"{name} is {own[first, i] / unit:.4g} in the element and {gross[first, i] / unit:.4g} in "
            "the section"
            for i, name in enumerate(NAMES)
            if not abs(ratios[first, i] - 1) <= MISMATCH
        )
        if (np.abs(own[first, 1::-1] / gross[first, :2] - 1) <= MISMATCH).all() and abs(
            ratios[first, 0] - 1
        ) > MISMATCH:
            cause = "Iy and Iz look swapped: check the element's vecxz, and `up`"
        elif ratios[first, :2].min() > 3 or ratios[first].max() < 0.05:
            cause = "The units look wrong: `units.force` and `units.length` must be the script's"
        elif ratios[first].max() <= 1 + MISMATCH:
            cause = "The element looks already reduced"
        else:
            cause = "Check that this is its section"
        problems.append(
            f"{assignment.selection.place}: element {some(names[m] for m in members)} does not have the "
            "gross "
            f'stiffness of section "{assignment.section.name}": {numbers}. {cause}. Or set base = "section" '
            'to replace its stiffness, or base = "model" to multiply it anyway.'
        )
    if problems:
        raise InputError(*problems)
