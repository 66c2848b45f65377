"""Storeys of beams and columns on a grid."""

from itertools import accumulate, pairwise, product
from typing import Any

from frameplug.inputs.generators.generated import Generated, Tributary, within_limit
from frameplug.inputs.problems import Problems
from frameplug.inputs.schema.generators import FloorKeys
from frameplug.inputs.schema.slabs import (
    BuildUpKeys,
    FloorSlabKeys,
    OverColumnKeys,
    PlacedSlabKeys,
    PlateKeys,
)
from frameplug.model.arrays import Point, Vector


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
    if not within_limit("floor", 3 * len(across) * len(along) * keys.storeys, problems):
        return made
    refused = {("floor", "beam"), ("floor", "slab")} & problems.broken
    if not (keys.beam or refused) and (secondary or not keys.slab):
        remedy = "`secondary` beams rest on it" if secondary else "or give a `slab` for a floor with no beams"
        problems.add(("floor",), f"`beam` is missing. Add it: {remedy}.")
    slab = _slab(keys, keys.slab, made, problems) if keys.slab else None
    for storey in range(1, keys.storeys + 1):
        z, tail = storey * keys.height, f"-{storey}" * (keys.storeys > 1)
        made.slabs |= {f"slab{tail}": slab.model_copy(update={"level": z})} if slab else {}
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
                for first, last in pairwise(others if section else ()):
                    start, end = ("".join((other[0], label)[::order]) for other in (first, last))
                    made.members[name := f"{start}-{end}{tail}"] = {
                        "nodes": (start + tail, end + tail),
                        "section": section,
                    }
                    for low, high in pairwise(() if slab else lines[max(index - 1, 0) : index + 2]):
                        bay = "".join((first[2], low[2])[::order])
                        side = order if low == lines[index] else -order
                        made.tributaries += [
                            Tributary(name, bay, z, *piece, side)
                            for piece in _at_45_degrees(last[1] - first[1], high[1] - low[1])
                        ]
        made.levels += [z] * keys.diaphragms
    return made


def _slab(keys: FloorKeys, slab: FloorSlabKeys, made: Generated, problems: Problems) -> PlacedSlabKeys | None:
    """At level 0. It also names the bays."""
    if len(slab.overhang) not in (1, 4):
        problems.add(("floor", "slab", "overhang"), "give one distance, or four: towards −X, +X, −Y and +Y.")
        return None
    west, east, south, north = slab.overhang * (4 // len(slab.overhang))
    xs, ys = (list(accumulate(bays, initial=0.0)) for bays in (keys.bays_x, keys.bays_y))
    regions = []
    if heads := slab.over_columns:
        build_up, half = {key: getattr(heads, key) for key in BuildUpKeys.model_fields}, heads.size / 2
        regions = [
            OverColumnKeys.model_construct(outline=_box(x - half, y - half, x + half, y + half), **build_up)
            for x, y in product(xs, ys)
        ]
    xs[0], xs[-1], ys[0], ys[-1] = -west, xs[-1] + east, -south, ys[-1] + north
    made.bays = {
        f"{_letters(i)}{j + 1}": (left, low, right, high)
        for (i, (left, right)), (j, (low, high)) in product(enumerate(pairwise(xs)), enumerate(pairwise(ys)))
    }
    given: dict[str, Any] = {key: getattr(slab, key) for key in PlateKeys.model_fields} | {
        "regions": slab.regions + regions
    }
    return PlacedSlabKeys.model_construct(outline=_box(xs[0], ys[0], xs[-1], ys[-1]), level=0.0, **given)


def _box(left: float, low: float, right: float, high: float) -> list[Point]:
    return [(left, low), (right, low), (right, high), (left, high)]


def _at_45_degrees(length: float, width: float) -> list[tuple[Vector, Vector]]:
    """The triangle or trapezoid of a panel that is nearest to one of its sides."""
    reach = min(length, width) / 2
    outline = [(0.0, 0.0), (reach / length, reach), (1 - reach / length, reach), (1.0, 0.0)]
    return [((a, b), (wa, wb)) for (a, wa), (b, wb) in pairwise(outline) if b - a > 1e-9]
