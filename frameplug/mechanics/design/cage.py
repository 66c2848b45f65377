"""Places real bars and stirrups, of at least a given area, in a section. Metres."""

import math
from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from frameplug import limits
from frameplug.codes import en1992_detailing as detailing
from frameplug.model.arrays import Array
from frameplug.model.section import Bar, ConcreteSection, Mesh, Stirrups
from frameplug.units import MM

BARS = tuple(size * MM for size in (10, 12, 14, 16, 20, 25, 28, 32, 40))
LINKS = tuple(size * MM for size in (8, 10, 12, 16, 20))
FROM_FACE = 50 * MM
"""To a member's bars' centres, unless it is given."""
DEEPEST_BARS = 0.6
"""Of the way from a face to the middle: in a small section they lie no deeper."""
WIDEST_GAP = 350 * MM
"""Between bars along a face: the limit of 9.2.3(4) for torsion."""
SPACING_STEP, CLOSEST_LINKS = 10 * MM, 70 * MM
LAYER_COST, BAR_COST, MIX_COST = 0.06, 0.007, 0.02
"""A layer more, a bar more, or a second size is worth this share of the steel. So simple ones are
preferred."""


def bar_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def mesh_for(area: float, sizes: tuple[float, ...], widest: float, closest: float = CLOSEST_LINKS) -> Mesh:
    """The lightest with this area per length, or else the heaviest."""
    steps = math.floor(widest / SPACING_STEP + 1e-6)
    options = []
    for size in sizes:
        count = min(math.floor(bar_area(size) / max(area, 1e-12) / SPACING_STEP + 1e-9), steps)
        if count * SPACING_STEP >= min(closest, steps * SPACING_STEP) - 1e-9 and count:
            options.append(Mesh(size, count * SPACING_STEP))
    return min(options, key=lambda mesh: mesh.area_per_length, default=Mesh(sizes[-1], closest))


def scaled(section: ConcreteSection, factor: float, stirrups: bool = False) -> ConcreteSection:
    """With each bar's area times this."""
    root, links = math.sqrt(factor), section.stirrups
    return replace(
        section,
        bars=tuple(replace(bar, diameter=bar.diameter * root) for bar in section.bars),
        stirrups=replace(links, diameter=links.diameter * root) if links and stirrups else links,
    )


def described(diameters: Array) -> str:
    """ "3 x 16 mm" """
    counts = Counter(round(size / MM, 1) for size in diameters.tolist())
    return " + ".join(f"{count} x {size:g} mm" for size, count in counts.items())


class Cage:
    """The line of the bars' centres round a section's core."""

    def __init__(self, section: ConcreteSection, from_face: float | None, mixed: bool = True) -> None:
        """`mixed` allows smaller bars between the corners."""
        self._steps = 3 * mixed
        self.section, shape = section, section.shape
        core = shapely.Polygon(shape.core)
        walls = [core.exterior.distance(void) / 2 for void in shape.polygon.interiors]
        deepest = DEEPEST_BARS * shapely.maximum_inscribed_circle(core).length
        self.axis = min(from_face or FROM_FACE, round(deepest, 4), *filter(None, walls))
        self.line = core.buffer(-self.axis, join_style="mitre")
        self.left, self.low, self.right, self.high = self.line.bounds
        self.square = self.line.area > 0.999 * self.line.envelope.area
        """Whether rows suit it."""
        self.web, self.depth = self.right - self.left + 2 * self.axis, self.high - self.low + self.axis
        """bw and d."""
        self._sizes = [size for size in BARS if size <= 1.2 * self.axis] or [self.axis]

    @property
    def _pairs(self) -> list[tuple[float, float]]:
        """Sizes for the corners, and for the bars between: the same, or up to three sizes less."""
        return [
            (size, less)
            for n, size in enumerate(self._sizes)
            for less in self._sizes[max(n - self._steps, 0) : n + 1]
        ]

    def row(self, area: float, top: bool) -> list[Bar]:
        """In as few layers as will do."""
        width, options = self.right - self.left, []
        for size, less in self._pairs:
            pitch = size + detailing.clear_spacing(size)
            across = min(max(int(width / pitch) + 1, 2), limits.BARS // 4)
            most = min(across * max(int(self.depth / 4 / pitch), 1), limits.BARS // 2)
            wanted = 2 + math.ceil((area - 2 * bar_area(size)) / bar_area(less) - 1e-9)
            count = min(wanted := max(wanted, math.ceil(width / WIDEST_GAP - 1e-9) + 1), most)
            own = 2 * bar_area(size) + (count - 2) * bar_area(less)
            cost = own * (
                1 + LAYER_COST * ((count - 1) // across) + BAR_COST * count + MIX_COST * (less < size)
            )
            options.append((wanted > most, -own if wanted > most else cost, size, less, count, across, pitch))
        *_, size, less, count, across, pitch = min(options)
        bars = []
        for layer, first in enumerate(range(0, count, across)):
            z, here = (
                self.high - layer * pitch if top else self.low + layer * pitch,
                min(across, count - first),
            )
            places = np.linspace(self.left, self.right, here) if here > 1 else [(self.left + self.right) / 2]
            bars += [
                Bar(float(y), z, less if layer or 0 < n < here - 1 else size) for n, y in enumerate(places)
            ]
        return bars

    def _round(self, gap: float) -> Array:
        """[bar, 2] at the corners, and at most this far apart between."""
        if self.section.shape.kind == "circle":
            radius = self.section.shape.depth / 2 - self.axis
            count = max(2 * math.ceil(math.pi * radius / gap), 6)
            angles = 2 * np.pi * np.arange(count) / count
            return radius * np.c_[np.sin(angles), -np.cos(angles)]
        corners = shapely.get_coordinates(self.line.simplify(self.axis / 4).exterior)
        return np.concatenate(
            [
                np.linspace(a, b, math.ceil(math.dist(a, b) / gap - 1e-9), endpoint=False)
                for a, b in pairwise(corners)
            ]
        )

    def ring(self, area: float) -> list[Bar]:
        """All round."""
        options: list[tuple[bool, float, float, float, int]] = []
        for number, (gap, places, corner) in enumerate(self._rings):
            corners = int(corner.sum())
            for size, less in self._pairs:
                own = corners * bar_area(size) + (len(places) - corners) * bar_area(less)
                if gap >= size + detailing.clear_spacing(size) and (
                    len(places) <= limits.BARS or not options
                ):
                    short, cost = (
                        own < area * (1 - 1e-9),
                        1 + BAR_COST * len(places) + MIX_COST * (less < size),
                    )
                    options.append((short, -own if short else own * cost, size, less, number))
        *_, size, less, number = min(options)
        _, places, corner = self._rings[number]
        return [
            Bar(y, z, size if outer else less) for (y, z), outer in zip(places.tolist(), corner, strict=True)
        ]

    @cached_property
    def _rings(self) -> list[tuple[float, Array, Array]]:
        """For each gap between bars: their places, and which are corners. In a circle all count as such."""
        rings = [(gap, self._round(gap)) for gap in np.geomspace(WIDEST_GAP, WIDEST_GAP / 7, 24).tolist()]
        corners = shapely.multipoints(shapely.get_coordinates(self.line))
        circle = self.section.shape.kind == "circle"
        return [
            (gap, places, circle | shapely.dwithin(corners, shapely.points(places), 1e-6))
            for gap, places in rings
        ]

    @property
    def legs(self) -> int:
        return max(math.ceil((self.right - self.left) / detailing.stirrup_spacing(self.depth)) + 1, 2)

    def stirrups(self, leg: float, bars: list[Bar], column: bool) -> Stirrups:
        """With at least this area per length in each leg, and the code's least."""
        sizes = [bar.diameter for bar in bars]
        if column:
            widest = detailing.tie_spacing(min(sizes), min(self.web, self.depth + self.axis))
        else:
            widest = detailing.stirrup_spacing(self.depth)
            leg = max(leg, detailing.least_stirrup_ratio(self.section.material) * self.web / self.legs)
        mesh = mesh_for(leg, tuple(size for size in LINKS if size >= max(sizes) / 4 - 1e-9), widest)
        return Stirrups(mesh.diameter, mesh.spacing, min(self.legs, 40))

    def filled(self, top: float, bottom: float, leg: float, column: bool) -> ConcreteSection:
        """A column, or a shape that rows do not suit, has both areas all round. Given stirrups stay."""
        ring = column or not self.square
        bars = self.ring(top + bottom) if ring else self.row(top, True) + self.row(bottom, False)
        stirrups = self.section.stirrups or self.stirrups(leg, bars, column)
        return replace(self.section, bars=tuple(bars), stirrups=stirrups)

    @property
    def least_area(self) -> float:
        """Of a face in tension."""
        return detailing.least_tension_ratio(self.section.material) * self.web * self.depth

    def least(self, column: bool) -> ConcreteSection:
        return self.filled(self.least_area, self.least_area, 0.0, column)

    def with_ratio(self, ratio: float, column: bool) -> ConcreteSection:
        """Exactly, so its bars may be of no real size."""
        area = ratio * self.section.shape.area
        plain = Cage(self.section, self.axis, mixed=False)
        section = plain.filled(area / 2, area / 2, 0.0, column)
        return scaled(section, area / float(section.bar_areas.sum()))
