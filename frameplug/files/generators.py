"""Decks and floors from a few keys: their nodes, members and supports, and who carries an area load."""

import math
from dataclasses import dataclass, field
from itertools import accumulate, pairwise, product
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from frameplug import limits
from frameplug.files.fields import (
    ONE_OR_MORE,
    Cover,
    Distance,
    Name,
    Quantity,
    Size,
    Span,
    Table,
    Whole,
    one_of,
    quantity,
)
from frameplug.files.problems import Problems
from frameplug.files.schema_sections import MeshKeys
from frameplug.model.arrays import Vector

Spans = Annotated[list[Span], Field(min_length=1, max_length=300), ONE_OR_MORE]


def _named(value: Any) -> Any:
    return value if isinstance(value, dict) else {"section": value}


class CrossBeamKeys(Table):
    section: Name
    per_span: Annotated[Whole, Field(ge=0, le=50)] = 0


class SlabKeys(Table):
    section: Name | None = None
    thickness: Size | None = None
    material: Name | None = None
    bars: MeshKeys | None = None
    from_face: Cover = 0.04


class DeckKeys(Table):
    spans: Spans
    girders: Annotated[Whole, Field(ge=2, le=200)]
    spacing: Spans
    skew: Annotated[Quantity, quantity("angle", -math.radians(60.001), math.radians(60.001))] = 0.0
    section: Name
    edge_section: Name | None = None
    divisions: Annotated[Whole, Field(ge=1, le=200)] = 8
    continuous: bool = True
    cross_beams: (
        Annotated[CrossBeamKeys, BeforeValidator(_named, json_schema_input_type=str | CrossBeamKeys)] | None
    ) = None
    slab: Annotated[SlabKeys, BeforeValidator(_named, json_schema_input_type=str | SlabKeys)] | None = None
    overhang: Distance = 0.0
    omit: Annotated[list[Name], ONE_OR_MORE] = []


class SecondaryKeys(Table):
    section: Name
    per_bay: Annotated[Whole, Field(ge=1, le=25)] = 1
    direction: Annotated[str, one_of("x", "y")] = "y"


class FloorKeys(Table):
    bays_x: Spans
    bays_y: Spans
    height: Span
    storeys: Annotated[Whole, Field(ge=1, le=200)] = 1
    column: Name
    beam: Name
    edge_beam: Name | None = None
    secondary: SecondaryKeys | None = None
    diaphragms: bool = False
    omit: Annotated[list[Name], ONE_OR_MORE] = []


@dataclass(frozen=True)
class Tributary:
    """A strip of slab that one member carries. Its width varies linearly."""

    member: str
    bay: str
    level: float
    between: Vector
    """As shares of the member's length."""
    widths: Vector
    lever: float = 0.0
    """From the member to the strip's centre, to its left."""


@dataclass
class Generated:
    """In SI units; members are as their keys."""

    nodes: dict[str, Vector] = field(default_factory=dict)
    members: dict[str, dict[str, Any]] = field(default_factory=dict)
    supports: dict[str, list[str]] = field(default_factory=dict)
    levels: list[float] = field(default_factory=list)
    """Of the diaphragms."""
    tributaries: list[Tributary] = field(default_factory=list)
    girders: dict[str, tuple[str, ...]] = field(default_factory=dict)
    strips: dict[str, float] = field(default_factory=dict)
    """The slab sections that are needed, and their widths."""


def _within_limit(table: str, members: int, problems: Problems) -> bool:
    if members > limits.MEMBERS:
        problems.add(
            (table,),
            f"about {members:,} members is over the limit of {limits.MEMBERS:,}. Make it smaller or coarser.",
        )
    return members <= limits.MEMBERS


def generate_deck(keys: DeckKeys, problems: Problems) -> Generated:
    """Girders run along X from Y = 0. Cross lines are parallel to the supports, and count from 0."""
    made, count = Generated(), keys.divisions
    gaps = keys.spacing * (keys.girders - 1) if len(keys.spacing) == 1 else keys.spacing
    between = keys.cross_beams.per_span + 1 if keys.cross_beams else 1
    if len(gaps) != keys.girders - 1:
        problems.add(
            ("deck", "spacing"), f"give one spacing, or {keys.girders - 1} for {keys.girders} girders."
        )
    if count % between:
        problems.add(
            ("deck", "divisions"),
            f"cross beams must stand on the dividing lines. Give a multiple of {between}.",
            count,
        )
    if not (keys.cross_beams or keys.slab):
        problems.add(("deck",), "nothing joins the girders. Give `cross_beams`, `slab` or both.")
    if any(path[0] == "deck" for path in problems.broken) or not _within_limit(
        "deck", 2 * keys.girders * count * len(keys.spans), problems
    ):
        return made
    steps = [span / count for span in keys.spans for _ in range(count)]
    xs, ys = list(accumulate(steps, initial=0.0)), list(accumulate(gaps, initial=0.0))
    for girder, y in enumerate(ys, 1):
        for line, x in enumerate(xs):
            made.nodes[f"G{girder}-{line}"] = (x + y * math.tan(keys.skew), y, 0.0)
            if line % count == 0:
                made.supports[f"G{girder}-{line}"] = ["uy", "uz"] if line else ["pinned"]
        edge = (girder == keys.girders) - (girder == 1)
        inner = sum(gaps[max(girder - 2, 0) : girder]) / 2
        for line in range(1, len(xs)):
            name = f"girder{girder}-{line}"
            made.members[name] = {
                "nodes": (f"G{girder}-{line - 1}", f"G{girder}-{line}"),
                "section": edge and keys.edge_section or keys.section,
            }
            if not keys.continuous and line % count == 0 and line < len(steps):
                made.members[name]["releases"] = {"end": ["My"]}
            strips = [(inner, 0.0), (keys.overhang, edge * keys.overhang / 2)][
                : 1 + bool(edge and keys.overhang)
            ]
            made.tributaries += [
                Tributary(name, str((line - 1) // count + 1), 0.0, (0, 1), (width, width), lever)
                for width, lever in strips
            ]
        made.girders[f"girder{girder}"] = tuple(f"girder{girder}-{line}" for line in range(1, len(xs)))

    for line in range(len(xs)):
        if keys.cross_beams and line % (count // between) == 0:
            kind, section = "cross", keys.cross_beams.section
        elif keys.slab:
            width = sum(steps[max(line - 1, 0) : line + 1]) / 2 * math.cos(keys.skew)
            kind, section = "slab", keys.slab.section or f"slab strip {1000 * width:.0f} mm"
            made.strips |= {} if keys.slab.section else {section: width}
        else:
            continue
        for girder in range(1, keys.girders):
            made.members[f"{kind}{line}-{girder}"] = {
                "nodes": (f"G{girder}-{line}", f"G{girder + 1}-{line}"),
                "section": section,
            }
    return made


def _letters(number: int) -> str:
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(65 + number % 26)


def _lines(bays: list[float], labels: list[str], between: int) -> list[tuple[str, float, str]]:
    """Label, position and the label of the column line at or before it. Secondary lines add a, b, ..."""
    starts = list(accumulate(bays, initial=0.0))
    lines = [
        (label + ("" if part == 0 else chr(96 + part)), start + bay * part / (between + 1), label)
        for label, start, bay in zip(labels, starts, bays, strict=False)
        for part in range(between + 1)
    ]
    return [*lines, (labels[-1], starts[-1], labels[-1])]


def generate_floor(keys: FloorKeys, problems: Problems) -> Generated:
    """Column lines are lettered along X and numbered along Y."""
    made, secondary = Generated(), keys.secondary
    extra = [secondary.per_bay if secondary and secondary.direction == way else 0 for way in "yx"]
    across = _lines(keys.bays_x, [_letters(i) for i in range(len(keys.bays_x) + 1)], extra[0])
    along = _lines(keys.bays_y, [str(j + 1) for j in range(len(keys.bays_y) + 1)], extra[1])
    if not _within_limit("floor", 3 * len(across) * len(along) * keys.storeys, problems):
        return made
    for storey in range(1, keys.storeys + 1):
        z, tail = storey * keys.height, f"-{storey}" * (keys.storeys > 1)
        for (letter, x, main_x), (number, y, main_y) in product(across, along):
            place = letter + number
            made.nodes[place + tail] = (x, y, z)
            if (letter, number) == (main_x, main_y):
                below = f"{place}-{storey - 1 or 'base'}"
                made.members[f"column-{place}{tail}"] = {
                    "nodes": (below, place + tail),
                    "section": keys.column,
                }
                if storey == 1:
                    made.nodes[below], made.supports[below] = (x, y, 0.0), ["fixed"]
        for lines, others, order in ((along, across, 1), (across, along, -1)):
            for index, (label, _, main) in enumerate(lines):
                section = keys.edge_beam or keys.beam if index in (0, len(lines) - 1) else keys.beam
                section = secondary.section if secondary and label != main else section
                for first, last in pairwise(others):
                    start, end = ("".join((other[0], label)[::order]) for other in (first, last))
                    made.members[name := f"{start}-{end}{tail}"] = {
                        "nodes": (start + tail, end + tail),
                        "section": section,
                    }
                    for low, high in pairwise(lines[max(index - 1, 0) : index + 2]):
                        bay = "".join((first[2], low[2])[::order])
                        made.tributaries += _at_45_degrees(name, bay, z, last[1] - first[1], high[1] - low[1])
        made.levels += [z] * keys.diaphragms
    return made


def _at_45_degrees(member: str, bay: str, level: float, length: float, width: float) -> list[Tributary]:
    """The triangle or trapezoid of a panel that is nearest to one of its sides."""
    reach = min(length, width) / 2
    outline = [(0.0, 0.0), (reach / length, reach), (1 - reach / length, reach), (1.0, 0.0)]
    return [
        Tributary(member, bay, level, (a, b), (wa, wb))
        for (a, wa), (b, wb) in pairwise(outline)
        if b - a > 1e-9
    ]
