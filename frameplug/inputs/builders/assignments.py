"""Builds the selections that tie a sections file to a script's elements."""

import re
from collections.abc import Mapping

from frameplug.inputs.problems import KeyPath, Problems, dotted
from frameplug.inputs.schema.assignments import AssignKeys, SelectionKeys
from frameplug.model.assignment import Assignment, Selection
from frameplug.model.section import ConcreteSection, Section
from frameplug.units import Units

LIES = ("horizontal", "vertical", "all")


def build_selection(path: KeyPath, keys: SelectionKeys, units: Units, problems: Problems) -> Selection:
    if keys.elements is None and keys.area is None and keys.section_tag is None:
        problems.add(path, "it selects nothing. Give `elements`, `area` or `section_tag`.")
    tags, ranges, lie = set(), [], "all"
    for word in keys.elements or ():
        span = re.fullmatch(r"(\d{1,10})(?:\s*[-–]\s*(\d{1,10}))?", word)
        if word.casefold() in LIES and lie == "all":
            lie = word.casefold()
        elif not span or int(span[1]) > int(span[2] or span[1]):
            problems.add(
                (*path, "elements"),
                f'give tags, rising ranges like "10-40", or one of {", ".join(LIES)}.',
                word,
            )
        elif span[2]:
            ranges.append(range(int(span[1]), int(span[2]) + 1))
        else:
            tags.add(int(span[1]))
    area = None
    if keys.area is not None:
        try:
            # A bare number is as the script has it, in its length unit.
            area = Units(section=units.length).to_si(keys.area, "area") or None
        except ValueError as error:
            problems.add((*path, "area"), str(error), keys.area)
    place = ": ".join(filter(None, (problems.origin.place(path), dotted(path))))
    return Selection(place, frozenset(tags), tuple(ranges), lie, area, keys.section_tag)


def build_assignments(
    tables: list[AssignKeys | None], sections: Mapping[str, Section], units: Units, problems: Problems
) -> tuple[Assignment, ...]:
    assignments = []
    for index, keys in enumerate(tables):
        if keys is None:
            continue
        path = ("assign", index)
        selection = build_selection(path, keys, units, problems)
        section = problems.find((*path, "section"), keys.section, "sections", sections)
        if isinstance(section, ConcreteSection):
            assignments.append(Assignment(selection, section, keys.base, keys.top))
        elif section:
            problems.add(
                (*path, "section"),
                "an elastic section never cracks. Leave its elements unassigned.",
                keys.section,
            )
    return tuple(assignments)
