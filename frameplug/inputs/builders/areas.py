"""Passes an area load to the members under it, or to the walls that stand in their place."""

from collections.abc import Iterable, Sequence

import numpy as np

from frameplug.inputs.generators.generated import Tributary
from frameplug.model.actions.loads import LineLoad, Strip, WallLineLoad
from frameplug.model.arrays import Vector
from frameplug.model.frame import TOUCHING
from frameplug.model.wall import Wall


def on_member(strip: Tributary, pressure: Vector, length: float) -> LineLoad:
    first, last = (
        (*(width * value for value in pressure), strip.overhangs * strip.side * pressure[2] * width**2 / 2)
        for width in strip.widths
    )
    between = strip.between[0] * length, strip.between[1] * length
    return LineLoad(strip.member, first, last, between, Strip(strip.side, strip.widths))


def on_walls(
    strip: Tributary, pressure: Vector, ends: Sequence[Vector], walls: Iterable[Wall]
) -> list[WallLineLoad] | None:
    """For an omitted member with these `ends`. None unless walls take the whole strip."""
    places = np.array(ends[0]) + np.outer(strip.between, np.subtract(ends[1], ends[0]))
    loads, left = [], float(np.linalg.norm(places[1] - places[0]))
    # A floor rests on the wall below it, rather than on one that starts there.
    for wall in sorted(walls, key=lambda wall: wall.levels[0]):
        along, _, off = wall.local(places).T
        order, (low, high) = np.argsort(along), np.sort(along).clip(0, wall.length).tolist()
        reaches = wall.levels[0] - TOUCHING < strip.level < wall.levels[-1] + TOUCHING
        if reaches and np.abs(off).max() < TOUCHING and TOUCHING < high - low < left + TOUCHING:
            widths = tuple(np.interp((low, high), along[order], np.array(strip.widths)[order]).tolist())
            first, last = (tuple(width * value for value in pressure) for width in widths)
            side = strip.side if along[1] > along[0] else -strip.side
            loads.append(WallLineLoad(wall.name, strip.level, first, last, (low, high), Strip(side, widths)))
            left -= high - low
    return loads if left < 2 * TOUCHING and not strip.overhangs else None
