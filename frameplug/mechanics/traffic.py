"""The codes' road traffic, and how loads that stand between members reach them. Newtons and metres."""

import numpy as np
import shapely

from frameplug.model.arrays import Array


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
