"""A grillage of girders, cross beams and slab strips."""

import math
from itertools import accumulate, pairwise
from typing import Any

from frameplug.inputs.generators.generated import Generated, Tributary, within_limit
from frameplug.inputs.problems import Problems
from frameplug.inputs.schema.generators import DeckKeys

SLIVER = 1e-3
"""Metres. A change of section that is this close to a node is at the node."""


def _sections(keys: DeckKeys, edge: bool, start: float, end: float) -> dict[str, Any]:
    """The keys for the section of a girder between two distances along it."""
    usual, over = edge and keys.edge_section or keys.section, keys.over_piers
    if not over:
        return {"section": usual}
    piers = list(accumulate(keys.spans[:-1]))
    changes = sorted(pier + side * over.length for pier in piers for side in (-1, 1))
    stops = [start, *(x for x in changes if start + SLIVER < x < end - SLIVER), end]
    runs: list[dict[str, Any]] = []
    for low, high in pairwise(stops):
        near = any(abs((low + high) / 2 - pier) < over.length for pier in piers)
        section = (edge and over.edge_section or over.section) if near else usual
        if high - low > SLIVER / 2 and (not runs or runs[-1]["section"] != section):
            runs.append({"section": section})
        if runs:
            runs[-1]["to"] = high - start
    return {"sections": runs} if len(runs) > 1 else {"section": runs[0]["section"]}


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
    if keys.over_piers and len(keys.spans) < 2:
        problems.add(("deck", "over_piers"), "a deck of one span has no pier. Remove it.")
    if not (keys.cross_beams or keys.slab):
        problems.add(("deck",), "nothing joins the girders. Give `cross_beams`, `slab` or both.")
    if any(path[0] == "deck" for path in problems.broken) or not within_limit(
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
                **_sections(keys, bool(edge), xs[line - 1], xs[line]),
            }
            if not keys.continuous and line % count == 0 and line < len(steps):
                made.members[name]["releases"] = {"end": ["My"]}
            span = str((line - 1) // count + 1)
            made.tributaries.append(Tributary(name, span, 0.0, (0, 1), (inner, inner), -edge))
            if edge and keys.overhang:
                made.tributaries.append(
                    Tributary(name, span, 0.0, (0, 1), (keys.overhang,) * 2, edge, overhangs=True)
                )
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
