"""Lines along a deck, and the lever rule by which a load on one reaches the members. Metres."""

import math

import numpy as np
import shapely

from frameplug.model.arrays import Array, record, share
from frameplug.model.layout import ranges
from frameplug.model.named import Stationwise

WITH_PATH = math.radians(25)
"""A member within this angle of the path carries wheels. Cross beams at the greatest skew are at 30°."""
OVERHANG = 2.0
"""How far outside the edge member a wheel may stand."""
REACH = 20.0
"""A member that is further to one side belongs to another deck, or to the far side of a loop."""
END_SLOPE = math.tan(math.radians(62))
"""An edge of the deck's outline is an end if its skew is less than this, and else a side."""
SAME_PLACE = 1e-6
WEDGE = 10.0
"""In choosing the leg that a point lies beside, a metre past the leg's end counts as so many sideways."""


class Path:
    """A polyline in plan, which runs on past its ends. Cross lines lean forward on its left by `skew`."""

    def __init__(self, points: Array, skew: float) -> None:
        self.points, self.skew = points, skew
        legs = np.linalg.norm(np.diff(points, axis=0), axis=1)
        self.distances = np.r_[0, np.cumsum(legs)]
        self.length = float(self.distances[-1])
        self.along = np.diff(points, axis=0) / legs[:, None]
        self.left = self.along[:, ::-1] * (-1, 1)
        self.starts, self.stops = np.r_[-np.inf, self.distances[1:-1]], np.r_[self.distances[1:-1], np.inf]
        """The distances for which each leg holds."""

    def beside(self, offset: float) -> "Path":
        """The parallel path to the left, which is longer on the outside of a bend."""
        before, after = np.r_[self.left[:1], self.left], np.r_[self.left, self.left[-1:]]
        mitres = (before + after) / (1 + (before * after).sum(axis=1, keepdims=True))
        return Path(self.points + offset * mitres, self.skew)

    def at(self, distance: float, offset: float) -> Array:
        leg = np.searchsorted(self.stops, distance)
        return self.points[leg] + self.along[leg] * (distance - self.distances[leg]) + self.left[leg] * offset

    def by_leg(self, points: Array, offset: float) -> tuple[Array, Array]:
        """[..., leg]: the distance at which each point's cross line meets the line at `offset`, and how far
        to the left of that line the point is."""
        sideways = points @ self.left.T - (self.points[:-1] * self.left).sum(axis=1) - offset
        along = points @ self.along.T - (self.points[:-1] * self.along).sum(axis=1)
        return self.distances[:-1] + along - sideways * math.tan(self.skew), sideways

    def crossing(self, points: Array, offset: float = 0.0) -> tuple[Array, Array]:
        """The same for the leg that each point lies beside."""
        distance, sideways = self.by_leg(points, offset)
        within = distance.clip(self.starts, self.stops)
        leg = (np.abs(sideways) + WEDGE * np.abs(distance - within)).argmin(axis=-1)[..., None]
        return np.take_along_axis(within, leg, -1)[..., 0], np.take_along_axis(sideways, leg, -1)[..., 0]

    def cutting(self, ends: Array, offset: float, near: float) -> float:
        """The distance, `near` a guess, at which the line at `offset` cuts the line through two points."""
        (first, last), (right, left) = self.by_leg(ends, offset)
        cut = first + (last - first) * share(right * (right - left), (right - left) ** 2)
        within = cut.clip(self.starts, self.stops)
        return float(within[(np.abs(within - near) + WEDGE * np.abs(cut - within)).argmin()])

    def runs_with(self, lines: Array) -> Array:
        """[line, leg] for `lines` [line, end, 2]."""
        run = lines[:, 1] - lines[:, 0]
        return np.abs(run @ self.left.T) < math.sin(WITH_PATH) * np.linalg.norm(run, axis=1, keepdims=True)


@record
class Beside(Stationwise):
    """Members as seen from a line. Each array but the first two is (value at distance 0, rate)."""

    member: Array
    lever: Array
    """The torque on the member from a unit load that hangs a metre to its right."""
    sideways: Array
    """How far to the left of the line the member is."""
    along: Array
    """The share of the member's length at which the cross line meets it."""


def _value(linear: Array, distance: Array) -> Array:
    return linear[0] + linear[1] * distance


@record
class Stretches(Stationwise):
    """Of a line. Within each, the same members carry a load on it."""

    start: Array
    end: Array
    beside: Beside
    """[(left, right), stretch]. A load outside the edge member has that member on both sides."""
    hangs: Array

    def shares(self, distance: Array) -> tuple[Array, Array, Array]:
        """Of a unit load on each stretch, [side, stretch]: where along the member, its force, its torque."""
        sideways = _value(self.beside.sideways, distance)
        left, right = np.abs(sideways)
        on_left = np.where(self.hangs, 1.0, share(right, left + right, 1.0))
        torque = self.hangs * sideways[0] * self.beside.lever[0]
        along = _value(self.beside.along, distance).clip(0, 1)
        return along, np.array([on_left, 1 - on_left]), np.array([torque, 0 * torque])


@record
class Line:
    """That a wheel, or a strip of lane load, runs on."""

    path: Path
    offset: float
    carried: Stretches
    lost: Array
    """[(start, end), stretch]: where it is beside the deck, but too far out."""
    unused: float
    """The length of deck under it beyond the path's ends."""


def _seen_from(path: Path, offset: float, lines: Array) -> tuple[Beside, Array, Array]:
    """Each member that runs with a leg of the path, with the distances between which it is beside it."""
    distance, sideways = path.by_leg(lines, offset)
    low, high = np.maximum(distance.min(axis=1), path.starts), np.minimum(distance.max(axis=1), path.stops)
    member, leg = np.nonzero(path.runs_with(lines) & (high > low) & (np.abs(sideways).min(axis=1) < REACH))
    (first, last), (near, far) = distance[member, :, leg].T, sideways[member, :, leg].T
    run = lines[member, 1] - lines[member, 0]
    across = path.left[leg] + path.along[leg] * math.tan(path.skew)
    lever = (across[:, 1] * run[:, 0] - across[:, 0] * run[:, 1]) / np.linalg.norm(run, axis=1)
    along = np.array([-first, np.ones(len(first))]) / (last - first)
    aside = along * (far - near) + np.outer((1, 0), near)
    return Beside(member, lever, aside, along), low[member, leg], high[member, leg]


def _ends(path: Path, offset: float, lines: Array) -> tuple[Array, Array]:
    """The distances at which the line enters and leaves the deck's outline by an end, infinite if it does
    so by a side; and between them, the part that is clear of both ends' skew."""
    points = lines.reshape(-1, 2)
    places = np.stack(path.crossing(points, offset), axis=1)
    outline = shapely.convex_hull(shapely.multipoints(places))
    limits, clear = np.array([-np.inf, np.inf]), np.array([-np.inf, np.inf])
    if outline.geom_type == "Polygon":
        ring = shapely.get_coordinates(shapely.orient_polygons(outline))
        (ahead, leftward), first = np.diff(ring, axis=0).T, ring[:-1]
        nearest = share(-first[:, 1] * leftward, leftward**2).clip(0, 1)
        aside = np.abs(first[:, 1] + nearest * leftward)
        for end, sense in enumerate((-1, 1)):
            edges = np.nonzero((np.abs(ahead) < END_SLOPE * sense * leftward) & (aside <= OVERHANG))[0]
            if len(edges):
                edge = edges[aside[edges].argmin()]
                limits[end] = first[edge, 0] + nearest[edge] * ahead[edge]
                if aside[edge] < SAME_PLACE:
                    corners = np.abs(places - ring[edge : edge + 2, None]).sum(axis=2).argmin(axis=1)
                    limits[end] = path.cutting(points[corners], offset, limits[end])
                    clear[end] = sense * (sense * ring[edge : edge + 2, 0]).min()
    return limits, clear


def lay_line(path: Path, offset: float, lines: Array, between: tuple[float, float]) -> Line:
    """Shares the line at `offset` between those of the `lines` [member, end, 2] on either side of it.

    A load outside the outermost member hangs from it. So does one in the corner of a skew end, which has
    a member on one side only. Only the part `between` two distances is loaded.
    """
    seen, low, high = _seen_from(path, offset, lines)
    limits, clear = _ends(path, offset, lines)
    rate = seen.sideways[1]
    passes = share((np.c_[[-OVERHANG, 0, OVERHANG]] - seen.sideways[0]) * rate, rate**2, np.inf)
    breaks = np.unique(np.r_[low, high, between, limits, clear, passes[(low < passes) & (passes < high)]])
    breaks = breaks[np.isfinite(breaks)]
    breaks = breaks[np.diff(breaks, prepend=-np.inf) > SAME_PLACE]
    start, end = breaks[:-1], breaks[1:]
    middle = (start + end) / 2

    covered = np.searchsorted(middle, np.c_[low, high]).ravel()
    stretch, hit = ranges(covered, np.arange(0, len(covered), 2))
    sideways = _value(seen.sideways[:, hit], middle[stretch])
    nearest, gap = np.full((2, len(middle)), -1), np.full((2, len(middle)), np.inf)
    for side, sense in enumerate((1, -1)):
        found = np.nonzero(sense * sideways >= -SAME_PLACE)[0]
        found = found[np.argsort(-np.abs(sideways[found]), kind="stable")]
        nearest[side, stretch[found]], gap[side, stretch[found]] = hit[found], np.abs(sideways[found])

    hangs = (nearest < 0).any(axis=0)
    abreast = (nearest >= 0).any(axis=0) & (limits[0] < middle) & (middle < limits[1])
    close = (gap.min(axis=0) <= OVERHANG + SAME_PLACE) | (middle < clear[0]) | (middle > clear[1])
    on, used = ~hangs | abreast & close, (between[0] < middle) & (middle < between[1])
    at = np.nonzero(on & used)[0]
    sides = np.where(hangs, nearest.max(axis=0), nearest)[:, at]
    return Line(
        path,
        offset,
        Stretches(start[at], end[at], seen.take(sides), hangs[at]),
        np.array([start, end])[:, abreast & ~on & used],
        float((end - start)[on & ~used].sum()),
    )
