"""A section's keys, from an elastic element's properties or from fibres. Sizes are in millimetres."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.ops import nearest_points

from frameplug import limits
from frameplug.findings.inventory import ElementGroup, FibreGroup
from frameplug.model.arrays import Array
from frameplug.units import INCH, MM, Units

ASKED_STIRRUPS = 'stirrups = { diameter = "?", spacing = "?" }'
SIZES, FLATTEST = (60.0, 12e3), 40.0
"""Of a concrete member: its sides, and the longer over the shorter."""
REDUCED = (0.15, 0.8)
"""The range of the codes' factors on I."""
USUAL_FACTORS = (0.5, 0.35, 0.7, 0.4, 0.3, 0.6, 0.75, 0.8)
"""On I, in ACI 318, ASCE 41, Eurocode 8 and practice; the commonest first."""
MODULE, EXACT = 50.0, 1e-3
"""Metric members are sized in steps of this. A size this near to a step is there by design, not by chance."""
FLANGED, SLENDEREST = 1.3, 5.0
"""The `solidity` above which a section is no rectangle; and the depth over width of a narrow beam."""
CLOSE = 0.2
"""A drafted stiffness this near to the element's needs no `base`: a run allows a little more."""
ROUND, LARGEST_BAR = 3 / math.pi, 60.0
"""A circle's 12·I/A², and the diameter above which a fibre stands for several bars."""


@dataclass(frozen=True)
class Outline:
    lines: list[str]
    base: str = ""
    """The assignment's line, if it needs one."""
    doubt: str = ""
    """What the engineer should look at before trusting the shape."""


def in_inches(units: Units) -> bool:
    return units.small[0] == "in"


def _reduction(A: float, inertia: float, step: float) -> float:
    """The factor already on a plane model's I. With no second I to tell by, only round sizes can show it."""
    for factor in (1.0, *USUAL_FACTORS):
        depth = math.sqrt(12 * inertia / factor / A)
        sides = np.array([A / depth, depth]) / step
        if np.allclose(sides, sides.round(), rtol=EXACT, atol=0) and (
            factor == 1 or (sides[0] <= sides[1] * (1 + EXACT) and _credible(A / depth, depth))
        ):
            return factor
    return 1.0


def _torsion_constant(width: float, depth: float, circle: bool) -> float:
    """Roark's, within 1% for a rectangle."""
    a, b = max(width, depth), min(width, depth)
    return math.pi * a**4 / 32 if circle else a * b**3 * (1 / 3 - 0.21 * b / a * (1 - b**4 / (12 * a**4)))


def _asked_bars(width: float, depth: float, circle: bool) -> list[str]:
    cover = round(min(50, width / 4, depth / 4))
    if circle:
        return [f'bars = [{{ count = "?", diameter = "?", from_face = {cover} }}]']
    rows = [
        f'  {{ count = "?", diameter = "?", from_{face} = {cover}, from_side = {cover} }},'
        for face in ("top", "bottom")
    ]
    return ["bars = [", *rows, "]"]


def _shape_lines(width: float, depth: float, circle: bool, remark: str = "") -> list[str]:
    remark = remark and f"   # {remark}"
    if circle:
        return [f'shape = "circle"{remark}', f"diameter = {depth:.0f}"]
    return [f'shape = "rectangle"{remark}', f"width = {width:.0f}", f"depth = {depth:.0f}"]


def _credible(width: float, depth: float) -> bool:
    least, most = sorted((width, depth))
    return SIZES[0] <= least and most <= min(SIZES[1], FLATTEST * least)


def solidity(group: ElementGroup) -> float:
    """12·√(Iy·Iz)/A²: 1 for a rectangle, less if reduced, more with flanges; NaN in a plane model."""
    return 12 * math.sqrt(group.Iy * group.Iz) / group.A**2


def from_properties(group: ElementGroup, units: Units, G: float) -> Outline | None:
    """None if no concrete member has them. `G` is the drafted material's, in the script's units."""
    millimetres, plane, doubt = units.sizes["length"] / MM, math.isnan(group.Iz), ""
    A, Iy, Iz, J = group.A * millimetres**2, *(one * millimetres**4 for one in (group.Iy, group.Iz, group.J))
    factor, depth = solidity(group), math.sqrt(12 * Iy / A)
    circle = abs(factor / ROUND - 1) < 0.01 and abs(Iy / Iz - 1) < 0.01
    remark, base, cause = "a guess: the one with this A and Iy", "", ""
    if circle:
        depth = math.sqrt(4 * A / math.pi)
    elif REDUCED[0] <= factor <= REDUCED[1] and _credible(
        A / (tall := math.sqrt(A * math.sqrt(Iy / Iz))), tall
    ):
        depth, remark = tall, "a guess: the one with this A and Iy/Iz"
        base, cause = "section", f"the script's I looks reduced already, to {factor:.2f} of gross"
    elif plane and (reduced := _reduction(A, Iy, INCH / MM if in_inches(units) else MODULE)) < 1:
        depth, remark = depth / math.sqrt(reduced), "a GUESS: round sizes with this A, and a reduced I"
        base, cause = "section", f"the script's I looks reduced already, to {reduced:.2f} of gross"
    width = depth if circle else A / depth
    wiry = factor > FLANGED and depth > SLENDEREST * width
    if wiry or not _credible(width, depth):
        # Many scripts make A huge, to keep a member's length; others are careless of it.
        depth = (12 * Iy * (math.sqrt(Iy / Iz) if 1e-2 < Iy / Iz < 1e2 else 1)) ** 0.25
        width, remark = (
            12 * Iy / depth**3,
            "a GUESS from I alone, since A does not fit it: give the true size",
        )
        base, cause = "model", "the script's own stiffness is kept, and multiplied"
        if not _credible(width, depth) or (width * depth > A and not wiry):
            return None
    elif not base and abs(12 * Iz / (depth * width**3) * (16 / 3 / math.pi if circle else 1) - 1) > CLOSE:
        remark = "a GUESS: no rectangle has this A, Iy and Iz, so give the true shape"
        base, cause = "model", "the script's own stiffness is kept, and multiplied"
    elif not base and abs((twist := group.G * J / (G * _torsion_constant(width, depth, circle))) - 1) > CLOSE:
        polar = abs(J / (Iy + Iz) - 1) < 0.02
        base = "section"
        cause = (
            "the script's J is the polar moment"
            if polar
            else f"the script's GJ is {twist:.3g} times the section's"
        )
    if base == "model":
        doubt = f"its shape is {remark}"
    elif group.lie == "horizontal" and width > (1 + CLOSE) * depth:
        doubt = "it is wider than it is deep. If the real one is not, " + (
            'the script\'s I is reduced: give the true size, and base = "section"'
            if plane
            else "the script has Iy and Iz swapped, or the wrong vecxz"
        )
    if in_inches(units):
        remark += f" ({width * MM / INCH:.4g} by {depth * MM / INCH:.4g} in)"
    lines = [*_shape_lines(width, depth, circle, remark), *_asked_bars(width, depth, circle), ASKED_STIRRUPS]
    return Outline(lines, base and _base_line(base, cause), doubt or cause)


def _base_line(base: str, cause: str) -> str:
    note = "; it is replaced, so `elastic` will not be the script's own result" * (base == "section")
    return f'base = "{base}"   # {cause}{note}'


def _drawn(group: FibreGroup, millimetres: float) -> shapely.Polygon | None:
    """The patches as one outline, if they hold the concrete."""
    parts = [
        shapely.make_valid(shapely.Polygon(corners * millimetres)).buffer(0.5, join_style="mitre")
        for corners in group.patches
    ]
    whole = shapely.union_all(parts).buffer(-0.5, join_style="mitre").simplify(0.5)
    area = group.concrete_fibres[:, 2].sum() * millimetres**2
    if not isinstance(whole, shapely.Polygon) or abs(whole.area / area - 1) > CLOSE:
        return None
    return shapely.Polygon(
        whole.exterior, [ring for ring in whole.interiors if shapely.Polygon(ring).area > 0.01 * area]
    )


def _fitted(fibres: Array) -> shapely.Polygon:
    """The circle or rectangle with these fibres' area and proportions."""
    places, area = fibres[:, :2], fibres[:, 2].sum()
    centre = np.average(places, axis=0, weights=fibres[:, 2])
    spread = np.sqrt(np.average((places - centre) ** 2, axis=0, weights=fibres[:, 2]))
    radius, tall = math.sqrt(area / math.pi), spread[1] / spread[0] if spread.min() > 0 else 1.0
    if abs(tall - 1) < 0.01 and np.linalg.norm(places - centre, axis=1).max() < radius:
        return shapely.Point(centre).buffer(radius)
    half = np.sqrt([area / tall, area * tall]) / 2
    half = np.maximum(half, np.abs(places - centre).max(axis=0))
    return shapely.box(*(centre - half), *(centre + half))


def from_fibres(group: FibreGroup, millimetres: float, G: float) -> Outline | None:
    scale = np.array([millimetres, millimetres, millimetres**2])
    drawn = _drawn(group, millimetres)
    outline = drawn or _fitted(group.concrete_fibres * scale)
    corner = np.array(outline.bounds[:2])
    width, depth = outline.bounds[2:] - corner
    if not _credible(width, depth):
        return None
    fill, remark = (
        outline.area / (width * depth),
        "" if drawn else "a GUESS from the fibres: give the true shape",
    )
    circle = abs(fill / (math.pi / 4) - 1) < 0.015 and abs(width / depth - 1) < 0.01 and not outline.interiors
    circle = circle and outline.convex_hull.area < 1.001 * outline.area
    twist = group.GJ * millimetres**4 / (G * _torsion_constant(width, depth, circle))
    if circle or fill > 0.99:
        lines = _shape_lines(width, depth, circle, remark)
        cause = f"the script's GJ is {twist:.3g} times the section's" if abs(twist - 1) > CLOSE else ""
    else:
        points, *voids = (
            (np.array(ring.coords[:-1]) - corner).round(1).tolist()
            for ring in (outline.exterior, *outline.interiors)
        )
        lines = ['shape = "polygon"', f"points = {points}", *([f"voids = {voids}"] if voids else [])]
        cause = "GJ comes from this outline, not from the script"
    bars = []
    for y, z, area in (group.bars * scale).tolist():
        count = math.ceil(area / (math.pi * LARGEST_BAR**2 / 4))
        diameter = math.sqrt(4 * area / count / math.pi)
        room = outline.buffer(-0.5 * diameter - 2)
        if diameter >= 2 and not room.is_empty:
            at = np.array(nearest_points(room, shapely.Point(y, z))[0].coords[0]) - corner
            bars += [f"  {{ diameter = {diameter:.2f}, at = {at.round(1).tolist()} }},"] * count
    lines += ["bars = [", *bars, "]"] if 0 < len(bars) <= limits.BARS else _asked_bars(width, depth, circle)
    return Outline([*lines, ASKED_STIRRUPS], cause and _base_line("section", cause), cause)
