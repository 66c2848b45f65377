"""Which live elements a sections file selects, and how each lies."""

import math
from collections.abc import Mapping

import numpy as np

from frameplug.engine.live.elements import Beam, Element, read_beams, section_tags
from frameplug.errors import InputError
from frameplug.model.arrays import Array
from frameplug.model.assignment import ALIKE, Binding, Selection
from frameplug.model.frame import PLUMB
from frameplug.wording import some

LEVEL, STANDING = 0.174, 0.985
"""The sines of 10° and 80°."""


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


def select(
    selection: Selection, elements: list[Element], binding: Binding, known_tags: Mapping[int, int]
) -> list[Element]:
    """`known_tags` are section tags seen as elements were made."""
    listed = bool(selection.tags or selection.ranges)
    chosen = [element for element in elements if selection.lists(element.tag)]
    if selection.lie != "all" or not listed:
        lies = ("horizontal", "vertical", "sloping") if selection.lie == "all" else (selection.lie,)
        chosen = [element for element in chosen if lie(element, binding.up) in lies]
    if selection.section_tag is not None:
        chosen = [e for e in chosen if selection.section_tag in (*section_tags(e), known_tags.get(e.tag))]
    wanted = (selection.area and selection.area / binding.length**2, selection.inertia, selection.modulus)
    if not any(wanted):
        return chosen

    def fits(beam: Beam) -> bool:
        names = ("A", inertia_names(section_turn(beam, binding.up))[0], "E")
        return all(
            not value or math.isclose(beam.properties[name], value, rel_tol=ALIKE)
            for name, value in zip(names, wanted, strict=True)
        )

    return [beam.element for beam in read_beams(chosen)[0] if fits(beam)]


def check_matched(binding: Binding, matched: set[object]) -> None:
    problems = []
    for selection in (
        *(assignment.selection for assignment in binding.assignments),
        *(pair[0] for pair in (*binding.walls, *binding.slabs)),
    ):
        if absent := sorted(selection.tags - matched):
            problems.append(f"{selection.place}: the model has no element {some(absent)}. Check the tags.")
        elif selection not in matched:
            problems.append(
                f"{selection.place}: this selects no element. Check the selection, the units and `up`."
            )
    if problems:
        raise InputError(*problems)
