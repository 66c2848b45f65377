"""The keys of a sections file that tie its sections to a script's elements."""

import re
from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from frameplug.files.fields import Name, Names, Table, Whole, one_of
from frameplug.files.problems import KeyPath, Problems, dotted
from frameplug.files.units import Units
from frameplug.model.assignment import Assignment, Selection
from frameplug.model.section import ConcreteSection, Section

LIES = ("horizontal", "vertical", "all")


class SelectionKeys(Table):
    elements: Names | None = None
    area: Annotated[float, Field(gt=0, allow_inf_nan=False)] | str | None = None
    section_tag: Whole | None = None


class AssignKeys(SelectionKeys):
    section: Name
    base: Annotated[str, one_of("section", "model")] | None = None
    top: Annotated[str, one_of("y", "z", "-y", "-z")] | None = None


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
