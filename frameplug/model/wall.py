"""Walls, their cracks, and their meshes. In a wall's plane, coordinates are (along, z)."""

import math
from functools import cached_property

import numpy as np
import shapely

from frameplug.model.arrays import Array, Point, Vector, record, value_record
from frameplug.model.section import Material, Mesh

Polyline = tuple[Point, ...]


@value_record
class Seam:
    """Stress per opening, and per slip, of a crack. None is to be derived from the bars."""

    normal: float | None = None
    shear: float | None = None


@value_record
class Boundary:
    """Extra upright bars, spread over this length at each end of a wall."""

    area: float
    diameter: float
    length: float


@value_record
class Wall:
    name: str
    start: Point
    end: Point
    levels: Vector
    thickness: float
    material: Material
    base: str = "fixed"
    horizontal: Mesh | None = None
    vertical: Mesh | None = None
    boundary: Boundary | None = None
    openings: tuple[Vector, ...] = ()
    """Each is (from along, from z, to along, to z)."""
    mesh: float = 0.5
    cracks: str | tuple[Polyline, ...] = "predicted"
    method: str = "strips"
    strips: str | int = "all"
    seam: Seam = Seam()
    out_of_plane: float = 1.0
    """A fixed factor on its bending as a plate."""

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def area(self) -> float:
        """Of its face, less the openings."""
        holes = shapely.union_all([shapely.box(*opening) for opening in self.openings])
        return float(shapely.box(0, self.levels[0], self.length, self.levels[-1]).difference(holes).area)

    def steel_ratio(self, axis: int) -> float:
        """Of the two faces' bars that run along it (0) or up it (1)."""
        bars = (self.horizontal, self.vertical)[axis]
        return 2 * bars.area_per_length / self.thickness if bars else 0.0

    @cached_property
    def axes(self) -> Array:
        """Global unit vectors along the wall, up it, and out of it, where Z is up."""
        x, y = np.subtract(self.end, self.start) / self.length
        return np.array([(x, y, 0), (0, 0, 1), (y, -x, 0)])

    def local(self, places: Array) -> Array:
        return (places - (*self.start, 0.0)) @ self.axes.T

    def holds(self, local: Array, reach: float) -> Array:
        """Whether each point in its own axes is between its levels, and within `reach` of it in plan."""
        low, high = (
            (-reach, self.levels[0] - 1e-3, -reach),
            (self.length + reach, self.levels[-1] + 1e-3, reach),
        )
        return ((local >= low) & (local <= high)).all(axis=1)


@record
class PlaneMesh:
    points: Array
    cells: Array
    """[cell, 4], anticlockwise. A triangle repeats its last corner."""
    main: Array
    """[point]: false for the second and later copies of a point on a slit."""
    grounded: Array
    """[point]: whether it is on the foundation."""
    springs: Array
    """[spring, 2]: the points that each joins across a slit; its normal runs from first to second."""
    normals: Array
    reaches: Array
    """[spring, end, 2]: the stretch of slit that each stands for."""

    @cached_property
    def corners(self) -> Array:
        return self.points[self.cells]

    @cached_property
    def sides(self) -> Array:
        """[side, 2]: the points at the ends of every cell's sides, anticlockwise."""
        return np.stack([self.cells, np.roll(self.cells, -1, axis=1)], axis=2).reshape(-1, 2)

    @cached_property
    def lowest(self) -> Array:
        """[point]: whether it is on the lowest edge."""
        return self.points[:, 1] < self.points[:, 1].min() + 1e-5

    @cached_property
    def sizes(self) -> Array:
        return np.ptp(self.corners, axis=1)

    @cached_property
    def centres(self) -> Array:
        return self.corners.mean(axis=1)

    @cached_property
    def outward(self) -> Array:
        """[cell, corner, 2]: half of the outward normal times the length, of the corner's two sides."""
        across = np.roll(self.corners, -1, axis=1) - np.roll(self.corners, 1, axis=1)
        return across[..., ::-1] * (0.5, -0.5)

    @cached_property
    def areas(self) -> Array:
        return np.einsum("cnk,cnk->c", self.outward, self.corners - self.centres[:, None]) / 2


@record
class Panel:
    """A wall's mesh within a structure."""

    wall: Wall
    mesh: PlaneMesh
    nodes: Array
    """[point]: the structure's node number."""
    axes: Array
    """Global unit vectors along the wall, up it, and out of it."""
    origin: Array
