"""Outlines of concrete sections. Coordinates are (y, z): y to the side, z towards the top."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from frameplug.model.arrays import Array, Point, value_record

Ring = tuple[Point, ...]

FACES = ("bottom", "top", "right", "left")
"""The face in tension under +My, -My, +Mz and -Mz. Left is +y."""

TURNS = np.array([[[1, 0], [0, 1]], [[-1, 0], [0, -1]], [[0, -1], [1, 0]], [[0, 1], [-1, 0]]])
"""For each face, the rotation of (y, z) that puts that face at the bottom."""

CIRCLE_SIDES = 48
NEARLY_CONVEX = 0.98
"""Of its hull's area. A stirrup passes within the cover of such an outline's nicks."""
CORE_TRIES = 6
"""Re-entrant corners at which both cuts are followed up."""


@value_record
class Shape:
    """An outline (anticlockwise) and its voids (clockwise), measured from the centroid."""

    kind: str
    rings: tuple[Ring, ...]
    core: Ring
    """The part that the closed stirrups run round: the web of a flanged beam."""

    @cached_property
    def polygon(self) -> shapely.Polygon:
        return shapely.Polygon(self.rings[0], self.rings[1:])

    @cached_property
    def edges(self) -> Array:
        """[edge, start or end, y or z]"""
        rings = [np.array(ring) for ring in self.rings]
        return np.concatenate([np.stack([r, np.roll(r, -1, axis=0)], axis=1) for r in rings])

    @property
    def area(self) -> float:
        return self.polygon.area

    @property
    def bottom(self) -> float:
        return float(self.edges[..., 1].min())

    @property
    def top(self) -> float:
        return float(self.edges[..., 1].max())

    @cached_property
    def depth(self) -> float:
        return self.top - self.bottom

    @cached_property
    def width(self) -> float:
        return float(np.ptp(self.edges[..., 0]))

    @cached_property
    def symmetric(self) -> bool:
        """Whether the left half mirrors the right half."""
        mirrored = shapely.transform(self.polygon, lambda points: points * (-1, 1))
        return bool(self.polygon.hausdorff_distance(mirrored) < 1e-7 * self.depth)

    @cached_property
    def outstands(self) -> list[shapely.Polygon]:
        """The parts outside the core."""
        rest = shapely.get_parts(self.polygon.difference(shapely.Polygon(self.core)))
        return [part for part in rest if part.area > 1e-6 * self.area]

    def turned(self, face: int) -> "Shape":
        """The same shape with `FACES[face]` at the bottom."""
        rings = tuple(_ring(np.array(ring) @ TURNS[face].T) for ring in (*self.rings, self.core))
        return Shape(self.kind, rings[:-1], rings[-1])

    def chords(self, level: float) -> Array:
        """The stretches [from y, to y] of concrete along the line z = level."""
        (y0, z0), (y1, z1) = self.edges.transpose(1, 2, 0)
        cut = (z0 <= level) != (z1 <= level)
        crossings = y0[cut] + (level - z0[cut]) * (y1 - y0)[cut] / (z1 - z0)[cut]
        return np.sort(crossings).reshape(-1, 2)

    def narrowest(self, levels: Array) -> float:
        """The least total width of concrete at these levels."""
        return min(float(np.diff(self.chords(level)).sum()) for level in levels)


def _ring(points: Array) -> Ring:
    return tuple((float(y) + 0.0, float(z) + 0.0) for y, z in points)


def centred(kind: str, polygon: shapely.Polygon, core: shapely.Polygon | None = None) -> Shape:
    """The shape of a valid polygon drawn about any origin."""
    origin = np.array(polygon.centroid.coords[0])
    polygon = shapely.orient_polygons(polygon.simplify(1e-9 * polygon.length))
    outlines = [
        polygon.exterior,
        *polygon.interiors,
        (core or _convex_core(shapely.Polygon(polygon.exterior))).exterior,
    ]
    rings = [_ring(np.array(outline.coords[:-1]) - origin) for outline in outlines]
    return Shape(kind, tuple(rings[:-1]), rings[-1])


def _convex_core(outline: shapely.Polygon, tries: int = CORE_TRIES) -> shapely.Polygon:
    """A stirrup cannot turn a re-entrant corner. So cut along either side of each, and keep the deepest
    part."""
    if outline.area > NEARLY_CONVEX * outline.convex_hull.area:
        return outline
    points = shapely.get_coordinates(shapely.orient_polygons(outline))[:-1] @ np.array([1, 1j])
    sides = np.roll(points, -1) - points
    corner, parts = int(np.angle(sides / np.roll(sides, 1)).argmin()), []
    for side in (sides[corner - 1], sides[corner]):
        reach = points[corner] + side / abs(side) * outline.length * np.array([-1, 1, 1 + 1j, -1 + 1j])
        kept = shapely.get_parts(outline.intersection(shapely.Polygon(np.c_[reach.real, reach.imag])))
        parts += [
            part.simplify(1e-7 * outline.length)
            for part in kept
            if 1e-6 < part.area / outline.area < 1 - 1e-9
        ]

    def size(part: shapely.Polygon) -> tuple[float, float]:
        return round(part.bounds[3] - part.bounds[1], 6), round(part.area, 9)

    parts = parts if tries else sorted(parts, key=size)[-1:]
    return max((_convex_core(part, max(tries - 1, 0)) for part in parts), key=size, default=outline)


def rectangle(width: float, depth: float) -> Shape:
    return centred("rectangle", shapely.box(0, 0, width, depth))


def circle(diameter: float) -> Shape:
    """A regular polygon with the circle's area."""
    step = 2 * np.pi / CIRCLE_SIDES
    radius = diameter / 2 * np.sqrt(step / np.sin(step))
    angles = step * (np.arange(CIRCLE_SIDES) + 0.5)
    return centred("circle", shapely.Polygon(radius * np.c_[np.cos(angles), np.sin(angles)]))


def flanged(
    kind: str,
    depth: float,
    web: float,
    flanges: Sequence[Point | None],
    side: int = 0,
    void: shapely.Polygon | None = None,
) -> Shape:
    """A web with (width, thickness) flanges at its bottom and top.

    They are centred on the web, or stand out to one `side` (+1 or -1 in y).
    """
    core = shapely.box(-web / 2, 0, web / 2, depth)
    outline: shapely.Geometry = core
    for flange, on_top in zip(flanges, (False, True), strict=True):
        if flange:
            width, thickness = flange
            left = {0: -width / 2, 1: -web / 2, -1: web / 2 - width}[side]
            right = {0: width / 2, 1: width - web / 2, -1: web / 2}[side]
            low, high = (depth - thickness, depth) if on_top else (0.0, thickness)
            outline = shapely.union(outline, shapely.box(left, low, right, high))
    if void is not None:
        outline = shapely.difference(outline, void)
    assert isinstance(outline, shapely.Polygon)
    return centred(kind, outline, core)
