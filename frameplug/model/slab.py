"""Slabs and their meshes. A slab is level, and its bars run along its own x and y."""

import math
from dataclasses import field
from functools import cached_property

import numpy as np
import shapely

from frameplug.model.arrays import UZ, Array, record, value_record
from frameplug.model.section import Material, Mesh
from frameplug.model.shape import Ring

SLAB_FACES = ("bottom", "top")
"""The face in tension under a positive moment, and under a negative one."""
JOINED = 0.005
"""Metres. What is nearer than this to a slab's plane, or to a line in it, lies on it."""


@value_record
class Layer(Mesh):
    from_face: float
    """To the bars' centres."""


@value_record
class Region:
    """A part of a slab with one thickness and one set of bars."""

    outline: Ring
    thickness: float
    layers: tuple[Layer | None, ...]
    """Bottom x, bottom y, top x and top y."""


@value_record
class Slab:
    name: str
    level: float
    material: Material
    regions: tuple[Region, ...]
    """The whole slab, then its parts. Where they overlap, the last one holds."""
    openings: tuple[Ring, ...] = ()
    edges: tuple[str, ...] = ()
    """From each corner to the next: "free", "simple" or "fixed"."""
    mesh: float = 0.5
    angle: float = 0.0
    """From X to the bars along x, anticlockwise."""
    assumed: Array | None = field(default=None, compare=False)
    """[cell, layer, (area per width, from the face, diameter, spacing)] of its mesh: for the layers that are
    not given."""

    @property
    def outline(self) -> Ring:
        return self.regions[0].outline

    @property
    def thickness(self) -> float:
        return self.regions[0].thickness

    @cached_property
    def plan(self) -> shapely.Geometry:
        """Less the openings."""
        holes = shapely.union_all([shapely.Polygon(opening) for opening in self.openings])
        return shapely.Polygon(self.outline).difference(holes)

    @cached_property
    def axes(self) -> Array:
        """Global unit vectors along its x, along its y, and up."""
        cos, sin = (round(value, 15) for value in (math.cos(self.angle), math.sin(self.angle)))
        return np.array([(cos, sin, 0), (-sin, cos, 0), (0, 0, 1)])

    @cached_property
    def edge_lines(self) -> Array:
        return shapely.linestrings(np.stack([self.outline, np.roll(self.outline, -1, axis=0)], axis=1))

    def weight(self, load: "SlabLoad | SlabWeight") -> float:
        """Of one of its loads, roughly: regions and the overhang of a patch are left out of account."""
        if isinstance(load, SlabWeight):
            return float(self.plan.area * self.thickness * self.material.unit_weight)
        places = self.plan if load.places is None else load.places
        return -load.force[UZ] * float(places.area or places.length or 1.0)

    def region_at(self, places: Array) -> Array:
        """The number of the region at each place [place, (X, Y)]."""
        found = np.zeros(len(places), int)
        for number, region in enumerate(self.regions[1:], 1):
            found[shapely.contains_xy(shapely.Polygon(region.outline), places)] = number
        return found


@value_record
class SlabLoad:
    """Force per area on a patch, per length on a line, or at a point. With no `places`, on all of it."""

    slab: str
    force: tuple[float, ...]
    places: shapely.Geometry | None = None


@value_record
class SlabWeight:
    slab: str


@value_record
class SlabStrain:
    """What a slab would do if nothing held it."""

    slab: str
    shrinkage: float = 0.0
    gradient: float = 0.0
    """The top face's strain less the bottom one's."""
    stretch: float = 0.0

    def plus(self, factor: float, other: "SlabStrain") -> "SlabStrain":
        return SlabStrain(
            self.slab,
            self.shrinkage + factor * other.shrinkage,
            self.gradient + factor * other.gradient,
            self.stretch + factor * other.stretch,
        )


@record
class Plate:
    """A slab's mesh within a structure."""

    slab: Slab
    points: Array
    """[point, 2] in plan."""
    cells: Array
    """[cell, 4], anticlockwise. A triangle repeats its last corner."""
    nodes: Array
    """[point]: the structure's node number."""
    columns: Array
    """[cell]: whether it is within a column's outline."""
    bearing: Array
    """[point]: whether a support, a column, a beam or a wall is there."""
    lines: Array = field(default_factory=lambda: np.zeros((0, 2, 2)))
    """[line, end, 2] of its beams and walls, and from each column to its neighbours: they part it into
    panels."""

    @cached_property
    def corners(self) -> Array:
        return self.points[self.cells]

    @cached_property
    def triangles(self) -> Array:
        """[cell]"""
        return self.cells[:, 2] == self.cells[:, 3]

    @cached_property
    def polygons(self) -> Array:
        return shapely.polygons(self.corners)

    @cached_property
    def centres(self) -> Array:
        return shapely.get_coordinates(shapely.centroid(self.polygons))

    @cached_property
    def region(self) -> Array:
        """[cell]"""
        return self.slab.region_at(self.centres)

    @cached_property
    def thickness(self) -> Array:
        """[cell]"""
        return np.array([region.thickness for region in self.slab.regions])[self.region]

    @cached_property
    def sides(self) -> Array:
        """[side, 2]: the points at the ends of every cell's sides, anticlockwise."""
        sides = np.stack([self.cells, np.roll(self.cells, -1, axis=1)], axis=2).reshape(-1, 2)
        return sides[sides[:, 0] != sides[:, 1]]

    @cached_property
    def held_edges(self) -> Array:
        """[edge, point]: whether it is on that edge of the outline, and the edge is not free."""
        held = np.array(self.slab.edges) != "free"
        found = np.zeros((len(held), len(self.points)), bool)
        found[held] = shapely.dwithin(self.slab.edge_lines[held, None], shapely.points(self.points), JOINED)
        return found
