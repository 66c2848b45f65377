"""Builds the selections that tie a sections file to a script's elements."""

import re
from collections.abc import Mapping
from dataclasses import replace

from frameplug.inputs.builders.seismic import build_seismic
from frameplug.inputs.problems import KeyPath, Problems, dotted
from frameplug.inputs.schema.assignments import AssignKeys, SelectionKeys
from frameplug.inputs.schema.model import ModelKeys
from frameplug.model.actions.seismic import SeismicCase
from frameplug.model.assignment import Assignment, Selection
from frameplug.model.section import ConcreteSection, Section
from frameplug.units import Units

LIES = ("horizontal", "vertical", "sloping", "all")


def build_selection(path: KeyPath, keys: SelectionKeys, units: Units, problems: Problems) -> Selection:
    if all(getattr(keys, key) is None for key in SelectionKeys.model_fields):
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
    return Selection(
        place, frozenset(tags), tuple(ranges), lie, area, keys.section_tag, keys.inertia, keys.modulus
    )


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


def is_sections_file(keys: ModelKeys) -> bool:
    return not keys.nodes and bool(
        keys.assign
        or any(one.elements for one in keys.walls.values())
        or any(one.elements for one in keys.slabs.values())
    )


def refuse_model_keys(keys: ModelKeys, problems: Problems) -> None:
    """Those that would do nothing to a script."""
    remedy = "cannot be applied to a script, whose model and loads are its own. Use a model file for them."
    tables = ("tendons", "moving", "diaphragms", "supports", "members")
    for table in tables:
        for name in getattr(keys, table):
            problems.add((table, name), f"{table} {remedy}")
    for name in (drawn := [name for name, slab in keys.slabs.items() if not slab.elements]):
        problems.add(
            ("slabs", name), "slabs cannot be added to a script. Give `elements`, to crack its own shells."
        )
    for index, load in enumerate(keys.loads):
        if load and (load.shrinkage or load.temperature):
            problems.add(("loads", index), f"shrinkage and temperature {remedy}")
    for name, combination in keys.combinations.items():
        if combination.limits:
            problems.add(("combinations", name, "limits"), f"limits {remedy}")
        else:
            problems.add(("combinations", name), f"combinations {remedy}")
    if drawn or any(getattr(keys, table) for table in tables):
        problems.raise_any()


def script_spectrum(keys: ModelKeys, problems: Problems) -> SeismicCase | None:
    if not (keys.seismic and is_sections_file(keys)):
        return None
    (name, table), *others = keys.seismic.items()
    for other, _ in others:
        problems.add(("seismic", other), f'a script is cracked under one spectrum. Remove this, or "{name}".')
    reasons = {
        "mass": "the script's own masses are used",
        "gravity": "the script's last static step is its gravity",
        "after": "`persist = true` keeps the cracks of earlier steps",
        "accidental_torsion": "it cannot be added to a script's modes",
    }
    for key, reason in reasons.items():
        if getattr(table, key):
            problems.add(("seismic", name, key), f"a sections file does not take this: {reason}. Remove it.")
    case = replace(build_seismic(name, table, problems), accidental_torsion=0.0)
    return case if "directions" in table.model_fields_set else replace(case, directions=())
