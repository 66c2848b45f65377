"""The codes' road traffic, and how loads that stand between members reach them. Newtons and metres."""

import numpy as np
import shapely

from frameplug.model.arrays import Array
from frameplug.model.moving import Lane, Vehicle

KIP, FOOT = 4448.2216, 0.3048


def load_model_1(number: int, offset: float, width: float | None) -> Lane:
    """EN 1991-2, 4.3.2, with every α = 1. Lanes count from 0; a `width` makes it the remaining area."""
    axle = (300e3, 200e3, 100e3)[number] if number < 3 and width is None else 0.0
    tandem = (Vehicle((axle, axle), (0.0, 1.2), 2.0),) if axle else ()
    return Lane(offset, width or 3.0, 9e3 if number == 0 and width is None else 2.5e3, tandem)


def hl93(lanes: int, offset: float) -> Lane:
    """AASHTO LRFD 3.6.1.2: truck or tandem, with 33% impact, and the lane load; times multiple presence."""
    presence = (1.2, 1.0, 0.85, 0.65)[min(lanes, 4) - 1]
    kip = 1.33 * presence * KIP
    truck = (8 * kip, 32 * kip, 32 * kip)
    vehicles = [Vehicle(truck, (0.0, 14 * FOOT, (14 + rear) * FOOT), 6 * FOOT) for rear in (14, 30)]
    tandem = Vehicle((25 * kip, 25 * kip), (0.0, 4 * FOOT), 6 * FOOT)
    return Lane(offset, 10 * FOOT, presence * 0.64 * KIP / FOOT / (10 * FOOT), (*vehicles, tandem))


class Path:
    def __init__(self, points: Array) -> None:
        self.points = points
        self.distances = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
        self.length = float(self.distances[-1])

    def at(self, distance: Array, offset: Array | float) -> tuple[Array, Array]:
        """Plan points to the left of the path, which runs on past its ends; and its leftward direction."""
        leg = np.searchsorted(self.distances[1:-1], distance)
        along = (np.diff(self.points, axis=0) / np.diff(self.distances)[:, None])[leg]
        left = along[:, ::-1] * (-1, 1)
        on_path = self.points[leg] + along * (distance - self.distances[leg])[:, None]
        return on_path + left * np.reshape(offset, (-1, 1)), left

    def distance_of(self, points: Array) -> Array:
        """How far along the path its nearest point to each is."""
        return shapely.line_locate_point(shapely.LineString(self.points), shapely.points(points))


def lever_rule(
    points: Array, left: Array, skew: float, lines: Array, overhang: float
) -> tuple[Array, Array, Array, Array]:
    """Shares plan points between the `lines` [line, end, 2] on either side that run with the path.

    Returns, for each share: the point, the line, how far along it (0 to 1), and the weight with the
    lever arm that is left over [share, 3]. A point beyond the outermost line hangs from it; one past
    the lines' ends, or further out than `overhang`, is not carried.
    """
    across = left * np.cos(skew) + left[:, ::-1] * (1, -1) * np.sin(skew)
    reach = 2 * float(np.ptp(lines.reshape(-1, 2), axis=0).max()) + overhang
    rays = shapely.linestrings(np.stack([points - reach * across, points + reach * across], axis=1))
    boxes = shapely.box(*(lines.min(axis=1) - 1e-6).T, *(lines.max(axis=1) + 1e-6).T)
    point, line = shapely.STRtree(boxes).query(rays)
    run = lines[line, 1] - lines[line, 0]
    with_path = np.abs((run * left[point]).sum(axis=1)) < np.sin(np.radians(25)) * np.linalg.norm(run, axis=1)
    point, line, run = point[with_path], line[with_path], run[with_path]
    gap, ray = lines[line, 0] - points[point], across[point]

    def cross(a: Array, b: Array) -> Array:
        return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]

    sideways, along = cross(gap, run) / cross(ray, run), cross(gap, ray) / cross(ray, run)
    meets = np.abs(along - 0.5) < 0.5 + 1e-6 / np.linalg.norm(run, axis=1)
    nearest = np.full((2, len(points)), -1)
    for side, sense in enumerate((1, -1)):
        hits = np.nonzero(meets & (sense * sideways >= -1e-9))[0]
        hits = hits[np.argsort(-np.abs(sideways[hits]), kind="stable")]
        nearest[side, point[hits]] = hits
    found = nearest >= 0
    distance = np.where(found, np.abs(np.r_[sideways, 0.0][nearest]), 0.0)
    both = found.all(axis=0)
    weights = np.where(
        both,
        (distance[::-1] + 1e-12) / (distance.sum(axis=0) + 2e-12),
        found & (distance * np.cos(skew) <= overhang),
    )
    hit = nearest[weights > 0]
    arms = -sideways[hit, None] * ray[hit] * ~both[point[hit], None]
    return point[hit], line[hit], along[hit].clip(0, 1), np.c_[weights[weights > 0], arms]
