"""Crack patterns that are not surveyed."""

from itertools import pairwise

import numpy as np
import shapely

from frameplug.model.arrays import Array
from frameplug.model.wall import PlaneMesh, Polyline, Wall


def diagonals(left: float, low: float, right: float, high: float) -> tuple[Polyline, Polyline]:
    return ((left, low), (right, high)), ((left, high), (right, low))


def given_cracks(wall: Wall) -> tuple[Polyline, ...]:
    if wall.cracks == "envelope":
        return envelope(wall)
    return () if isinstance(wall.cracks, str) else wall.cracks


def envelope(wall: Wall) -> tuple[Polyline, ...]:
    """Both diagonals of each storey's panel or, beside openings, of each pier."""
    cracks: list[Polyline] = []
    for low, high in pairwise(wall.levels):
        holes = sorted(
            (a, max(b, low), c, min(d, high)) for a, b, c, d in wall.openings if b < high and d > low
        )
        edge, before = 0.0, None
        for hole in (*holes, None):
            beside = [box for box in (before, hole) if box] or [(0.0, low, 0.0, high)]
            bottom, top = max(box[1] for box in beside), min(box[3] for box in beside)
            if top <= bottom:
                bottom, top = min(box[1] for box in beside), max(box[3] for box in beside)
            right = hole[0] if hole else wall.length
            if right - edge > 0.01:
                cracks += diagonals(edge, bottom, right, top)
            if hole and hole[2] > edge:
                edge, before = hole[2], hole
    return tuple(cracks)


class Locator:
    """Finds the cell that holds a point."""

    def __init__(self, mesh: PlaneMesh) -> None:
        self._tree = shapely.STRtree(shapely.polygons(mesh.corners))

    def __call__(self, points: Array) -> Array:
        """Cell numbers, or -1 off the concrete."""
        found = np.full(len(points), -1)
        point, cell = self._tree.query(shapely.points(points), predicate="intersects")
        np.maximum.at(found, point, cell)
        return found
