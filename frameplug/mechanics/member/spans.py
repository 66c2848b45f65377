"""Loads along members, each taken as simply supported. Exact, by Macaulay's brackets."""

from math import factorial

import numpy as np

from frameplug.model.arrays import Array, record
from frameplug.model.layout import Members, Stations
from frameplug.model.named import BENDING, Forces, Named, Row, Stationwise

AT_END = 1e-9
"""Of the length. A point load this close to an end stands on the node."""


class LocalLoad(Named):
    """In a member's own axes, in the order of the section forces that they give."""

    along, towards_top, towards_left, torque = Row(0), Row(1), Row(2), Row(3)
    across = Row(BENDING)


@record
class PointLoads(Stationwise):
    member: Array
    x: Array
    """From the start of the flexible length."""
    load: LocalLoad


@record
class LineLoads(Stationwise):
    member: Array
    start: Array
    end: Array
    first: LocalLoad
    last: LocalLoad

    def intensity(self, x: Array) -> LocalLoad:
        return self.first + (self.last - self.first) * ((x - self.start) / (self.end - self.start))


@record
class FreeSpans:
    forces: Forces
    """At the stations."""
    integrals: Forces
    """Of the forces, over each station's stretch."""
    towards_end: Array
    """[(My, Mz), station]: the same of the moments times x/L."""
    to_nodes: Array
    """[member, end, 6]: what the span and its rigid offsets pass to the nodes, in global axes."""
    end_torque: Array
    """[member]"""


def free_spans(members: Members, stations: Stations, points: PointLoads, lines: LineLoads) -> FreeSpans:
    lengths = members.lengths
    points, lines = _split_at_offsets(points, lines, lengths)
    inside = np.abs(points.x / lengths[points.member] - 0.5) < 0.5 - AT_END
    terms = _brackets(points.take(np.nonzero(inside)[0]), lines)
    once, twice = _integrated(members, stations, terms, stations.x, 2)
    low, high = (_integrated(members, stations, terms, x, 4) for x in (stations.low, stations.high))
    _, gain_twice, gain_thrice, gain_four_times = (b - a for a, b in zip(low, high, strict=True))

    last = stations.first[1:] - 1
    resultant, start_shear = once.take(last), -twice.take(last).across / lengths
    shear, a, b = start_shear[:, stations.member], stations.low, stations.high
    forces = Forces.of(
        N=-once.along, T=-once.torque, moments=twice.across + shear * stations.x, shears=once.across + shear
    )
    integrals = Forces.of(
        N=-gain_twice.along,
        T=-gain_twice.torque,
        moments=gain_thrice.across + shear * (b**2 - a**2) / 2,
        shears=gain_twice.across + shear * (b - a),
    )
    lever = b * high[2].across - a * low[2].across - gain_four_times.across + shear * (b**3 - a**3) / 3

    everyone = np.arange(len(lengths))
    at_start = PointLoads(everyone, np.zeros(len(lengths)), LocalLoad.of(across=-start_shear))
    at_end = PointLoads(everyone, lengths, resultant.changed(across=resultant.across + start_shear))
    to_nodes = _to_nodes(members, PointLoads.joined([at_start, at_end, points.take(np.nonzero(~inside)[0])]))
    return FreeSpans(forces, integrals, lever / lengths[stations.member], to_nodes, -resultant.torque)


def _brackets(points: PointLoads, lines: LineLoads) -> list[PointLoads]:
    """The loads as Macaulay's terms, each starting at its x: spikes, then steps, then ramps."""
    slopes = (lines.last - lines.first) * (1 / (lines.end - lines.start))

    def on_and_off(on: LocalLoad, off: LocalLoad) -> PointLoads:
        return PointLoads.joined(
            [PointLoads(lines.member, lines.start, on), PointLoads(lines.member, lines.end, off * -1)]
        )

    return [points, on_and_off(lines.first, lines.last), on_and_off(slopes, slopes)]


def _integrated(
    members: Members, stations: Stations, terms: list[PointLoads], x: Array, times: int
) -> list[LocalLoad]:
    """The load integrated once, twice and so on, up to one place `x` for each station."""
    totals = [LocalLoad.zeros(len(x)) for _ in range(times)]
    for power, term in enumerate(terms):
        term = term.take(np.nonzero(term.load.array.any(axis=0) & (term.x < members.lengths[term.member]))[0])
        if not len(term.x):
            continue
        station, row = stations.pairs(term.member)
        reach, load = x[station] - term.x[row], term.load.take(row).array
        nudge = 2 * AT_END * stations.side[station] * members.lengths[stations.member[station]]
        for n, total in enumerate(totals, power):
            bracket = reach.clip(0) ** n / factorial(n) if n else (reach + nudge > 0)
            for sums, own in zip(total.array, load, strict=True):
                sums += np.bincount(station, bracket * own, len(x)) if own.any() else 0.0
    return totals


def _split_at_offsets(points: PointLoads, lines: LineLoads, lengths: Array) -> tuple[PointLoads, LineLoads]:
    """Cuts line loads to the flexible length; what lies on an offset becomes two Gauss points."""
    length, found = lengths[lines.member], [points]
    for low, high in ((lines.start, np.minimum(lines.end, 0)), (np.maximum(lines.start, length), lines.end)):
        for place in (0.5 - 12**-0.5, 0.5 + 12**-0.5):
            x = low + place * (high - low)
            found.append(
                PointLoads(lines.member, x, lines.intensity(x) * ((high - low) / 2)).take(
                    np.nonzero(high > low)[0]
                )
            )
    low, high = np.maximum(lines.start, 0), np.minimum(lines.end, length)
    within = LineLoads(lines.member, low, high, lines.intensity(low), lines.intensity(high))
    return PointLoads.joined(found), within.take(np.nonzero(high > low)[0])


def _to_nodes(members: Members, points: PointLoads) -> Array:
    """Point loads at or beyond the ends of the flexible length, moved to the nodes."""
    length, load = members.lengths[points.member], points.load
    ex, ey, ez = members.axes[points.member].transpose(1, 2, 0)
    end = (points.x > length / 2).astype(int)
    force = (load.along * ex + load.towards_left * ey + load.towards_top * ez).T
    arm = members.arms[points.member, end] + ((points.x - end * length) * ex).T
    totals = np.zeros((len(members.lengths), 2, 6))
    np.add.at(totals, (points.member, end), np.c_[force, np.cross(arm, force) + (load.torque * ex).T])
    return totals
