"""Shares a load on a slab among the points of its mesh, keeping its size and where it acts."""

import numpy as np
import shapely

from frameplug.mechanics.slabs.elements import SQUARE, PlateElements
from frameplug.mechanics.slabs.triangles import cross
from frameplug.model.arrays import Array
from frameplug.model.slab import Plate, SlabLoad, SlabWeight

NEWTON_STEPS = 8


def slab_loads(plate: Plate, load: SlabLoad | SlabWeight) -> Array:
    """[point, (Fx, Fy, Fz)]"""
    if isinstance(load, SlabLoad) and load.places is not None:
        return np.outer(_spread(plate, load.places), load.force)
    carried = PlateElements(plate, 0).tributary
    if isinstance(load, SlabWeight):
        carried = carried * plate.thickness[:, None]
    force = load.force if isinstance(load, SlabLoad) else (0.0, 0.0, -plate.slab.material.unit_weight)
    return np.outer(np.bincount(plate.cells.ravel(), carried.ravel()), force)


def _spread(plate: Plate, places: shapely.Geometry) -> Array:
    """[point]: the area of a patch, the length of a line, or the share of a point that each carries."""
    tree, dimension = shapely.STRtree(plate.polygons), shapely.get_dimensions(places)
    if dimension == 2:
        cells = tree.query(places, "intersects")
        parts = shapely.intersection(plate.polygons[cells], places)
        cells, parts = cells[shapely.area(parts) > 0], parts[shapely.area(parts) > 0]
        at, sizes = shapely.get_coordinates(shapely.centroid(parts)), shapely.area(parts)
    else:
        at, sizes = shapely.get_coordinates(places), np.ones(1)
        if dimension == 1:
            at, sizes = _along(plate, places)
        cells = tree.nearest(shapely.points(at))
    shares = _shares(plate.corners[cells] - at[:, None], plate.triangles[cells]) * sizes[:, None]
    return np.bincount(plate.cells[cells].ravel(), shares.ravel(), len(plate.points))


def _along(plate: Plate, lines: shapely.Geometry) -> tuple[Array, Array]:
    """The middles and the lengths of pieces that are short beside the cells."""
    step = float(np.sqrt(np.median(shapely.area(plate.polygons)))) / 8
    points, line = shapely.get_coordinates(shapely.get_parts(lines.segmentize(step)), return_index=True)
    pieces = np.stack([points[:-1], points[1:]])[:, np.diff(line) == 0]
    return pieces.mean(axis=0), np.linalg.norm(pieces[1] - pieces[0], axis=1)


def _shares(corners: Array, triangles: Array) -> Array:
    """[place, corner]: the shape functions of cells whose `corners` are measured from the place."""
    shares = np.zeros(corners.shape[:2])
    three = corners[triangles, :3]
    areas = cross(np.roll(three, -1, axis=1), np.roll(three, -2, axis=1))
    shares[triangles, :3] = areas / areas.sum(axis=1, keepdims=True)
    four = corners[~triangles]
    own = np.zeros((len(four), 1, 2))
    for _ in range(NEWTON_STEPS):
        factors = 1 + own * SQUARE
        shares[~triangles] = factors.prod(axis=2) / 4
        slopes = four.transpose(0, 2, 1) @ (SQUARE * factors[..., ::-1]) / 4
        own -= np.linalg.solve(slopes, (shares[~triangles, None] @ four).transpose(0, 2, 1))[:, None, :, 0]
    return shares
