"""A live model's elements, in the script's own units. A plane model is read as lying in X and Y."""

import math
from collections.abc import Iterable
from dataclasses import field, replace

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.live.fibres import FibreReader, Fibres, Point, model_text
from frameplug.engine.live.parameters import Parameters
from frameplug.model.arrays import Array, record

ELASTIC, TIMOSHENKO, FORCE_BASED, DISPLACEMENT_BASED = BEAMS = (5, 146, 74, 64)
"""OpenSees's class tags."""
IN_A_PLANE = {3: ELASTIC, 145: TIMOSHENKO, 73: FORCE_BASED, 62: DISPLACEMENT_BASED}
PROPERTIES = ("Iy", "Iz", "J", "A", "E", "G")
PLANE_FIBRES = "has fibre sections in a 2D model, which crack by themselves and have no GJ"
UNHARMED = ("ShellMITC4", "ShellDKGQ", "ElasticBeam3d", "ElasticTimoshenkoBeam3d", "ZeroLength")
"""Types that keep their history when they are attached to their nodes again."""


@record
class Element:
    tag: int
    kind: int
    nodes: list[int]
    places: Array
    plane: bool

    @property
    def type_name(self) -> str:
        return str(opensees.commands().eleType(self.tag))


@record
class Beam:
    element: Element
    axes: Array
    offsets: Array
    properties: dict[str, float]
    """NaN for those that it lacks."""
    hinges: tuple[int, int]
    """About local y and z: 1 at the start, 2 at the end, 3 at both."""
    names: dict[str, str] = field(default_factory=dict)
    """Those of Iy, Iz, J and A that can be set, with OpenSees's names for them."""
    fibres: Fibres | None = None
    points: list[Point] = field(default_factory=list)

    @property
    def GJ(self) -> float:
        if not self.points:
            return self.properties["G"] * self.properties["J"]
        if self.element.kind == FORCE_BASED:
            return 1 / sum(point.weight / point.GJ for point in self.points)
        return sum(point.weight * point.GJ for point in self.points)


def place_of(node: int) -> list[float]:
    return [*opensees.commands().nodeCoord(node), 0.0, 0.0][:3]


def list_elements() -> list[Element]:
    ops = opensees.commands()
    places = {node: place_of(node) for node in ops.getNodeTags()}
    elements = []
    for tag in sorted(ops.getEleTags()):
        nodes, kind = ops.eleNodes(tag), ops.getEleClassTags(tag)[0]
        at = np.reshape([places[node] for node in nodes], (-1, 3))
        elements.append(Element(tag, IN_A_PLANE.get(kind, kind), nodes, at, kind in IN_A_PLANE))
    return elements


def is_plane() -> bool:
    ops = opensees.commands()
    return all(len(ops.nodeCoord(node)) < 3 for node in ops.getNodeTags()[:1])


def section_tags(element: Element) -> list[int]:
    """Of each integration point."""
    if element.kind not in (FORCE_BASED, DISPLACEMENT_BASED):
        return []
    return [int(tag) for tag in opensees.commands().eleResponse(element.tag, "sectionTags")]


def read_beams(elements: Iterable[Element]) -> tuple[list[Beam], list[tuple[Element, str]]]:
    """Those that can be updated, and the others with the reason."""
    parameters = Parameters()
    reader, beams, refused = FibreReader(parameters), [], []
    with opensees.quiet():
        for element in elements:
            found = (
                _read(element, parameters, reader) if element.kind in BEAMS else f"is a {element.type_name}"
            )
            if isinstance(found, str):
                refused.append((element, found))
            else:
                beams.append(found)
    return beams, refused


def _read(element: Element, parameters: Parameters, reader: FibreReader) -> Beam | str:
    ops, tag, sections = opensees.commands(), element.tag, section_tags(element)
    beam = Beam(
        element,
        np.array([ops.eleResponse(tag, f"{axis}axis") for axis in "xyz"]),
        np.reshape(ops.eleResponse(tag, "offsets") or [0.0] * 6, (2, 3)),
        dict.fromkeys(PROPERTIES, math.nan),
        (0, 0),
    )
    if fibres := reader.fibres(tag, sections):
        if element.plane:
            return PLANE_FIBRES
        points = reader.points(tag, sections, element.kind == FORCE_BASED)
        if not points:
            return "has a fibre section whose torsion is not an Elastic material of its own"
        return replace(beam, fibres=fibres, points=points)
    names = {name: name for name in PROPERTIES[:4]}
    if element.plane:
        names = {"Iz": "Iz" if element.kind == TIMOSHENKO else "I", "A": "A"}
    readable = names | {"E": "E"} | ({} if element.plane else {"G": "G"})
    # One write would set them all alike, and the originals would be lost.
    if len(set(sections)) > 1 and any(
        len({parameters.read(tag, f"section {point + 1} {name}") for point in range(len(sections))}) > 1
        for name in readable.values()
    ):
        return f"has differing sections {sorted(set(sections))} along it"
    if not all(parameters.takes(tag, name) for name in names.values()):
        return f"is a {element.type_name} whose section is not Elastic"
    releases = ("", "release") if element.plane else ("releasey", "releasez")
    about_y, about_z = (
        int(parameters.read(tag, name)) if name and element.kind == ELASTIC else 0 for name in releases
    )
    properties = beam.properties | {key: parameters.read(tag, name) for key, name in readable.items()}
    return replace(beam, properties=properties, hinges=(about_y, about_z), names=names)


def at_rest() -> bool:
    ops = opensees.commands()
    return not any(any(ops.nodeDisp(node)) for node in ops.getNodeTags())


def can_reattach() -> bool:
    """Whether `reattach` would leave every element's history as it is."""
    ops = opensees.commands()
    return at_rest() or (
        all(ops.getEleClassTags(tag)[0] in BEAMS or ops.eleType(tag) in UNHARMED for tag in ops.getEleTags())
        and "Corot" not in model_text()
    )


def reattach() -> None:
    """ShellMITC4 finds its drilling stiffness only as it is attached, and takes that shape as unstrained."""
    ops = opensees.commands()
    moves = [
        (node, way, move)
        for node in ops.getNodeTags()
        for way, move in enumerate(ops.nodeDisp(node), 1)
        if move
    ]
    for node, way, _ in moves:
        ops.setNodeDisp(node, way, 0.0, "-commit")
    ops.updateElementDomain()
    for move in moves:
        ops.setNodeDisp(*move, "-commit")
