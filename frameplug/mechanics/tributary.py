"""Shares a floor that has no bending stiffness among the lines that bear it. Metres, in plan."""

from itertools import pairwise

import numpy as np
import shapely

from frameplug.mechanics.slabs.triangles import cross
from frameplug.model.arrays import Array, record
from frameplug.model.slab import JOINED

SHORTEST_SIDE = 10 * JOINED
"""A shorter bearing is only a beam that crosses the edge."""
SAMPLES = 40
"""Each way across a panel that is not convex."""


@record
class Share:
    """The floor that one side carries, as a width that varies linearly between stops along it."""

    ends: Array
    stops: Array
    widths: Array

    @property
    def area(self) -> float:
        return float(np.trapezoid(self.widths, self.stops))


def panels(plan: shapely.Geometry, lines: Array) -> list[shapely.Polygon]:
    """The pieces into which lines [line, end, 2] cut a plan."""
    chords = np.diff(lines, axis=1)
    longer = lines + chords / np.linalg.norm(chords, axis=2, keepdims=True) * [[-JOINED], [JOINED]]
    network = shapely.union_all([plan.boundary, *shapely.linestrings(longer)], grid_size=1e-6)
    faces = shapely.get_parts(shapely.polygonize([network]))
    faces = faces[shapely.contains(plan, shapely.point_on_surface(faces))]
    return list(faces[~shapely.is_empty(shapely.buffer(faces, -JOINED))])


def shares(panel: shapely.Polygon, lines: Array, span: Array | None) -> list[Share]:
    """By the nearest side; or one way, along the unit vector `span`. None if no line bears the panel."""
    sides = _sides(panel, lines)
    if not len(sides):
        return []
    found = _one_way(panel, sides, span) if span is not None else []
    found = found or _at_45_degrees(panel, sides) or _sampled(panel, sides)
    scale = panel.area / sum(share.area for share in found)
    return [Share(share.ends, share.stops, share.widths * scale) for share in found]


def _sides(panel: shapely.Polygon, lines: Array) -> Array:
    """[side, end, 2]: the straight stretches of its edge that are borne, with the panel on their left."""
    borne = shapely.union_all(shapely.buffer(shapely.linestrings(lines), 2 * JOINED, cap_style="square"))
    sides = []
    for ring in shapely.get_rings(shapely.orient_polygons(panel.simplify(JOINED))):
        corners = shapely.get_coordinates(ring)[:-1]
        before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
        corners = corners[np.abs(cross(before, after)) > JOINED / 2 * np.linalg.norm(before + after, axis=1)]
        for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            for part in shapely.get_parts(shapely.LineString([start, end]).intersection(borne)):
                if part.length > SHORTEST_SIDE:
                    ends = shapely.get_coordinates(part)[[0, -1]]
                    sides.append(ends[np.argsort(ends @ (end - start))])
    return np.reshape(sides, (-1, 2, 2))


def _axes(side: Array) -> tuple[float, Array, Array]:
    """Its length, and unit vectors along it and to its left."""
    length = float(np.linalg.norm(side[1] - side[0]))
    along = (side[1] - side[0]) / length
    return length, along, along[::-1] * (-1, 1)


def _at_45_degrees(panel: shapely.Polygon, sides: Array) -> list[Share]:
    """Of a convex panel, exactly: the bisectors between its sides part it."""
    normals = np.array([_axes(side)[2] for side in sides])
    in_line = np.triu(normals @ normals.T > 1 - 1e-6, 1).any()
    if in_line or panel.convex_hull.area > panel.area + JOINED * panel.length:
        return []
    offsets, found = np.einsum("sk,sk->s", normals, sides[:, 0]), []
    for number, side in enumerate(sides):
        region = shapely.get_coordinates(panel.convex_hull)[:-1]
        for other in np.delete(np.arange(len(sides)), number):
            region = _clipped(
                region, region @ (normals[other] - normals[number]) - offsets[other] + offsets[number]
            )
        if len(region) < 3 or not (area := shapely.Polygon(region).area):
            continue
        length, along, left = _axes(side)
        x, y = (region - side[0]) @ along, (region - side[0]) @ left
        stops = [0.0]
        for stop in np.sort(x):
            stops += [float(stop)] * bool(stops[-1] + JOINED < stop < length - JOINED)
        stops.append(length)
        share = Share(side, np.array(stops), np.array([_height(x, y, stop) for stop in stops]))
        if not share.area:
            return []
        found.append(Share(side, share.stops, share.widths * area / share.area))
    return found


def _clipped(corners: Array, values: Array) -> Array:
    """The part of a convex polygon where a linear function, with these values at its corners, is positive."""
    kept = []
    for a, b, at_a, at_b in zip(
        corners, np.roll(corners, -1, axis=0), values, np.roll(values, -1), strict=True
    ):
        kept += [a] * bool(at_a >= 0)
        if at_a * at_b < 0:
            kept.append(a + (b - a) * at_a / (at_a - at_b))
    return np.reshape(kept, (-1, 2))


def _height(x: Array, y: Array, at: float) -> float:
    """Of the top of a convex polygon with these corners."""
    next_x, next_y = np.roll(x, -1), np.roll(y, -1)
    over = (x - at) * (next_x - at) < 0
    heights = y[over] + (next_y - y)[over] * (at - x[over]) / (next_x - x)[over]
    top = float(np.r_[heights, y[np.abs(x - at) < JOINED / 10], 0.0].max())
    return top * (top > JOINED)


def _sampled(panel: shapely.Polygon, sides: Array) -> list[Share]:
    """Each side takes what is nearest to it, spread evenly."""
    low, high = np.reshape(panel.bounds, (2, 2))
    steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
    points = low + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) * (high - low)
    places = np.r_[shapely.points(points[shapely.contains_xy(panel, points)]), [panel.point_on_surface()]]
    distances = shapely.distance(places[:, None], shapely.linestrings(sides))
    nearest = distances < distances.min(axis=1, keepdims=True) + 1e-6
    counts = (nearest / nearest.sum(axis=1, keepdims=True)).sum(axis=0)
    lengths = [_axes(side)[0] for side in sides]
    return [
        Share(side, np.array([0.0, length]), np.full(2, count / length))
        for side, length, count in zip(sides, lengths, counts, strict=True)
    ]


def _one_way(panel: shapely.Polygon, sides: Array, span: Array) -> list[Share]:
    """Each strip goes half to each end, or all to the one that is borne. Nothing if a strip has neither."""
    axes = np.array([span, span[::-1] * (-1, 1)])
    turned, local, found = shapely.transform(panel, lambda points: points @ axes.T), sides @ axes.T, []
    left, _, right, _ = turned.bounds
    across = np.sort(np.r_[shapely.get_coordinates(turned.simplify(JOINED))[:, 1], local[..., 1].ravel()])
    across = across[np.diff(across, prepend=-np.inf) > 3 * JOINED]
    for low, high in pairwise(across):
        for strip in shapely.get_parts(turned.intersection(shapely.box(left - 1, low, right + 1, high))):
            if strip.area < JOINED * (high - low):
                continue
            widths, middle = (
                np.array(
                    [
                        strip.intersection(_line(left, right, y)).length
                        for y in np.linspace(low, high, 5)[1::2]
                    ]
                ),
                shapely.get_coordinates(strip.intersection(_line(left, right, (low + high) / 2))),
            )
            widths = (widths + (widths - widths[::-1]) / 2).clip(0)  # from the quarter points to the edges
            if not len(middle):
                continue
            gaps = shapely.distance(shapely.points(middle[[0, -1]])[:, None], shapely.linestrings(local))
            ends = gaps.argmin(axis=1)[gaps.min(axis=1) < 2 * JOINED]
            if not len(ends):
                return []
            for start, end in local[ends]:
                if abs(end[1] - start[1]) < JOINED:
                    return []
                piece = start + np.outer((np.array([low, high]) - start[1]) / (end - start)[1], end - start)
                length = _axes(piece)[0]
                found.append(
                    Share(piece @ axes, np.array([0.0, length]), widths * (high - low) / length / len(ends))
                )
    return found if sum(share.area for share in found) else []


def _line(left: float, right: float, y: float) -> shapely.LineString:
    return shapely.LineString([(left - 1, y), (right + 1, y)])
