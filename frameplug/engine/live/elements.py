"""Reads and sets the properties of a live model's elements, in the script's own units."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from frameplug.engine import opensees
from frameplug.errors import EngineError
from frameplug.model.arrays import Array

ELASTIC, TIMOSHENKO, FORCE_BASED, DISPLACEMENT_BASED = BEAMS = (5, 146, 74, 64)
"""OpenSees's class tags."""
PROPERTIES = ("Iy", "Iz", "J", "A", "E", "G")


class Parameters:
    """Full-precision values, through a parameter that exists only while it is read."""

    def __init__(self) -> None:
        self.ops = opensees.commands()
        self._spare = max(self.ops.getParamTags() or [0]) + 1

    def read(self, element: int, *name: str) -> float:
        self.ops.parameter(self._spare, "element", element, *name)
        value = self.ops.getParamValue(self._spare)
        self.ops.remove("parameter", self._spare)
        return float(value)

    def write(self, element: int, name: str, value: float) -> None:
        self.ops.setParameter("-val", float(value), "-ele", element, name)

    def holds(self, element: int, name: str, value: float) -> bool:
        """To round-off: a shell keeps Ep_mod as a product."""
        return math.isclose(self.read(element, name), value, rel_tol=1e-13)

    def takes(self, element: int, name: str) -> bool:
        """OpenSees ignores an unknown name in silence and reads back litter, so set one and look."""
        original = self.read(element, name)
        trial = 1.2345 * original + 1.2345 if np.isfinite(original) else 1.2345
        self.write(element, name, trial)
        taken = self.holds(element, name, trial)
        self.write(element, name, original)
        return taken


class Overrides:
    """Values that we have set, and what they were before."""

    def __init__(self) -> None:
        self.values: dict[tuple[int, str], float] = {}
        self._originals: dict[tuple[int, str], float] = {}

    def apply(self, values: dict[tuple[int, str], float]) -> None:
        parameters = Parameters()
        self._originals = {key: parameters.read(*key) for key in values} | self._originals
        for (element, name), value in values.items():
            parameters.write(element, name, value)
            self.values[element, name] = value
            if not parameters.holds(element, name, value):
                raise EngineError(
                    f"OpenSees ignored the new {name} of element {element}. Leave it out of the "
                    "sections file."
                )

    def restore(self) -> None:
        """A value that the script has changed since is the script's, and stays."""
        if not self.values:
            return
        with opensees.quiet():
            parameters, present = Parameters(), set(opensees.commands().getEleTags())
            for (element, name), value in self.values.items():
                if element in present and parameters.holds(element, name, value):
                    parameters.write(element, name, self._originals[element, name])
        self.forget()

    def forget(self) -> None:
        self.values, self._originals = {}, {}


@dataclass(frozen=True)
class Element:
    tag: int
    kind: int
    nodes: list[int]
    places: Array

    @property
    def type_name(self) -> str:
        return str(opensees.commands().eleType(self.tag))


@dataclass(frozen=True)
class Beam:
    element: Element
    axes: Array
    offsets: Array
    properties: dict[str, float]
    hinges: tuple[int, int]
    """About local y and z: 1 at the start, 2 at the end, 3 at both."""


def list_elements() -> list[Element]:
    ops = opensees.commands()
    places = {node: ops.nodeCoord(node) for node in ops.getNodeTags()}
    elements = []
    for tag in sorted(ops.getEleTags()):
        nodes = ops.eleNodes(tag)
        elements.append(
            Element(
                tag, ops.getEleClassTags(tag)[0], nodes, np.array([(*places[n], 0.0, 0.0)[:3] for n in nodes])
            )
        )
    return elements


def section_tags(element: Element) -> set[int]:
    if element.kind not in (FORCE_BASED, DISPLACEMENT_BASED):
        return set()
    return {int(tag) for tag in opensees.commands().eleResponse(element.tag, "sectionTags")}


def read_beams(elements: Iterable[Element]) -> tuple[list[Beam], list[tuple[Element, str]]]:
    """Those that can be updated, and the others with the reason."""
    ops, parameters = opensees.commands(), Parameters()
    beams, refused = [], []
    with opensees.quiet():
        for element in elements:
            if reason := _obstacle(element, parameters):
                refused.append((element, reason))
                continue
            tag = element.tag
            axes = np.array([ops.eleResponse(tag, f"{axis}axis") for axis in "xyz"])
            offsets = np.reshape(ops.eleResponse(tag, "offsets") or [0.0] * 6, (2, 3))
            about_y, about_z = (
                int(parameters.read(tag, f"release{axis}")) if element.kind == ELASTIC else 0 for axis in "yz"
            )
            beams.append(
                Beam(
                    element,
                    axes,
                    offsets,
                    {name: parameters.read(tag, name) for name in PROPERTIES},
                    (about_y, about_z),
                )
            )
    return beams, refused


def _obstacle(element: Element, parameters: Parameters) -> str | None:
    if element.kind not in BEAMS:
        return f"is a {element.type_name}"
    if len(tags := section_tags(element)) > 1:
        count = len(opensees.commands().eleResponse(element.tag, "sectionTags"))
        # One write would set them all alike, and the originals would be lost.
        if any(
            len({parameters.read(element.tag, "section", str(i + 1), name) for i in range(count)}) > 1
            for name in PROPERTIES
        ):
            return f"has differing sections {sorted(tags)} along it"
    if not all(parameters.takes(element.tag, name) for name in PROPERTIES[:4]):
        return f"is a {element.type_name} whose section is not Elastic"
    return None
