"""Where a slab is a cantilever, and how long that is. Metres."""

import math

import numpy as np
import shapely

from frameplug.model.arrays import Array
from frameplug.model.slab import JOINED, Plate

SQUARE_ON = math.cos(math.radians(30))
"""Between its bearings, a free edge is a cantilever's tip only if it faces the root within this angle. So the
side of a skewed span is none."""


class Overhangs:
    """A cell is in a cantilever if the line from the nearest root, through it, reaches a free edge before it
    meets another root. A root is a bearing, or a line between columns."""

    def __init__(self, plate: Plate, ledge: float) -> None:
        """What stands out from a line between columns by no more than `ledge` spans along that line.
        Half of that from a bearing is a mere nib, whose drop over its length is only the bearing's turn."""
        self.plate, self._ledge = plate, ledge
        held = plate.points[plate.sides[plate.bearing[plate.sides].all(axis=1)]]
        bearings = np.r_[shapely.linestrings(held), shapely.points(plate.points[plate.bearing])]
        roots = np.r_[bearings, shapely.linestrings(np.reshape(plate.lines, (-1, 2, 2)))]
        self._bearings, self._roots = shapely.STRtree(bearings), shapely.STRtree(roots)
        # A side that no other cell runs back along is on the rim.
        sides, count = plate.sides, len(plate.points)
        rim = shapely.linestrings(plate.points[sides[~np.isin(sides @ (count, 1), sides @ (1, count))]])
        self._free = rim[~_touch(self._roots, shapely.centroid(rim))]
        self._hole = _hole_areas(rim, self._free)
        self._far = float(np.ptp(plate.points, axis=0).sum())

    def lengths(self, cells: Array, places: Array, bearings: Array) -> Array:
        """[cell, sample] of one panel, or NaN where it is no cantilever. `places` are its samples, and
        `bearings` [point, 2] its own. An opening is a free edge only if it is larger than the panel."""
        plate, found = self.plate, np.full(places.shape[:2], np.nan)
        free = self._free[self._hole > shapely.area(plate.polygons[cells]).sum()]
        if not len(free):
            return found
        centres, edges = (
            plate.centres[cells],
            shapely.line_merge(shapely.multilinestrings(free)).simplify(1e-6),
        )
        feet = self._feet(centres)
        out = centres - feet
        out /= np.linalg.norm(out, axis=1, keepdims=True).clip(min=1e-12)
        rays = shapely.linestrings(np.stack([centres, centres + self._far * out], axis=1))
        length = shapely.distance(shapely.points(feet), shapely.intersection(rays, edges))
        at = np.nonzero(length > 0)[0]
        tips = feet[at] + length[at, None] * out[at]
        at = at[~_touch(self._roots, shapely.linestrings(np.stack([centres[at], tips], axis=1)), JOINED / 10)]
        root, hull = shapely.points(feet[at]), shapely.multipoints(bearings).convex_hull
        stands_out = ~shapely.dwithin(hull, shapely.points(centres[at]), JOINED)
        faces = shapely.distance(root, edges) >= SQUARE_ON * length[at]
        least = np.where(_touch(self._bearings, root), self._ledge / 2, self._ledge)
        at = at[(stands_out | faces) & (length[at] > least + JOINED)]
        # The line through a cell's centre passes beside the very corner of a slab.
        samples = places[at].reshape(-1, 2)
        reach = np.linalg.norm(samples - self._feet(samples), axis=1).reshape(-1, places.shape[1])
        found[at] = np.maximum(length[at, None], reach)
        return found

    def _feet(self, places: Array) -> Array:
        """[place, 2]: the nearest point of a root."""
        points = shapely.points(places)
        nearest = self._roots.geometries[self._roots.nearest(points)]
        return shapely.get_coordinates(shapely.shortest_line(nearest, points))[::2]


def _touch(tree: shapely.STRtree, shapes: Array, within: float = JOINED) -> Array:
    return np.isin(np.arange(len(shapes)), tree.query(shapes, "dwithin", within)[0])


def _hole_areas(rim: Array, sides: Array) -> Array:
    """[side]: the area of the opening that it borders; infinite on the outline."""
    areas = np.full(len(sides), np.inf)
    middles = shapely.STRtree(shapely.centroid(sides))
    for ring in (ring for part in shapely.get_parts(shapely.polygonize(rim)) for ring in part.interiors):
        areas[middles.query(ring, "dwithin", JOINED)] = shapely.Polygon(ring).area
    return areas
