"""Loads along members, each taken as simply supported. Exact, by Macaulay's brackets.

Section forces are (N, T, My, Mz, Vz, Vy): tension and sagging positive, V = dM/dx.
"""

from dataclasses import dataclass
from math import factorial

import numpy as np

from frameplug.model.arrays import Array
from frameplug.model.layout import Members, Stations


@dataclass(frozen=True)
class SpanLoads:
    """Local components run (along x, torque, along z, along y), to match the section forces."""

    points: Array
    """Rows of member, x, and four components."""
    lines: Array
    """Rows of member, from x, to x, four components there, and four at the far end."""


@dataclass(frozen=True)
class FreeSpans:
    forces: Array
    """[station, 6]"""
    integrals: Array
    """[station, 8]: the six forces over the station's stretch, then My and Mz times x/L."""
    to_nodes: Array
    """[member, end, 6]: what the span and its rigid offsets pass to the nodes, in global axes."""
    end_torque: Array
    """[member]"""


def free_spans(members: Members, stations: Stations, loads: SpanLoads) -> FreeSpans:
    lengths = members.lengths
    points, lines = _split_at_offsets(loads, lengths)
    ratio = points[:, 1] / lengths[points[:, 0].astype(int)]
    inside = (ratio > 1e-9) & (ratio < 1 - 1e-9)
    slopes = (lines[:, 7:] - lines[:, 3:7]) / (lines[:, 2:3] - lines[:, 1:2])
    terms = (
        points[inside],
        np.r_[np.c_[lines[:, :2], lines[:, 3:7]], np.c_[lines[:, [0, 2]], -lines[:, 7:]]],
        np.r_[np.c_[lines[:, :2], slopes], np.c_[lines[:, [0, 2]], -slopes]],
    )
    # The load integrated once and twice at each station, and up to four times at its stretch's ends.
    at, low, high = (np.zeros((len(stations.x), orders, 4)) for orders in (2, 4, 4))
    for power, rows in enumerate(terms):
        rows = rows[rows[:, 2:].any(axis=1) & (rows[:, 1] < lengths[rows[:, 0].astype(int)])]
        station, row = _pairs(stations, rows[:, 0].astype(int))
        touched, starts = np.unique(station, return_index=True)
        nudge = 2e-9 * stations.side[station] * lengths[stations.member[station]]
        for total, x in ((at, stations.x), (low, stations.low), (high, stations.high)):
            reach = x[station] - rows[row, 1]
            for order in range(total.shape[1] if len(row) else 0):
                n = power + order
                bracket = reach.clip(0) ** n / factorial(n) if n else (reach + nudge > 0)
                total[touched, order] += np.add.reduceat(bracket[:, None] * rows[row, 2:], starts)

    last = stations.first[1:] - 1
    resultant, start_shear = at[last, 0], -at[last, 1, 2:] / lengths[:, None]
    shear, length = start_shear[stations.member], lengths[stations.member, None]
    a, b = stations.low[:, None], stations.high[:, None]
    gain = high - low
    lever = b * high[:, 2, 2:] - a * low[:, 2, 2:] - gain[:, 3, 2:] + shear * (b**3 - a**3) / 3
    forces = np.c_[-at[:, 0, :2], at[:, 1, 2:] + shear * stations.x[:, None], at[:, 0, 2:] + shear]
    integrals = np.c_[
        -gain[:, 1, :2],
        gain[:, 2, 2:] + shear * (b**2 - a**2) / 2,
        gain[:, 1, 2:] + shear * (b - a),
        lever / length,
    ]

    everyone = np.arange(len(lengths))
    at_start = np.c_[everyone, np.zeros((len(lengths), 3)), -start_shear]
    at_end = np.c_[everyone, lengths, resultant[:, :2], resultant[:, 2:] + start_shear]
    to_nodes = _to_nodes(members, np.r_[at_start, at_end, points[~inside]])
    return FreeSpans(forces, integrals, to_nodes, -resultant[:, 1])


def _pairs(stations: Stations, member: Array) -> tuple[Array, Array]:
    """Every (station, row) whose members match, in order of station."""
    counts = np.diff(stations.first)[member]
    row = np.arange(len(member)).repeat(counts)
    station = np.arange(len(row)) + (stations.first[member] - np.cumsum(counts) + counts)[row]
    order = np.argsort(station, kind="stable")
    return station[order], row[order]


def _split_at_offsets(loads: SpanLoads, lengths: Array) -> tuple[Array, Array]:
    """Cuts line loads to the flexible length; what lies on an offset becomes two Gauss points."""
    lines = loads.lines
    member, start, end = lines[:, :3].T
    length = lengths[member.astype(int)]

    def intensity(x: Array) -> Array:
        return lines[:, 3:7] + ((x - start) / (end - start))[:, None] * (lines[:, 7:] - lines[:, 3:7])

    points = [loads.points]
    for low, high in ((start, np.minimum(end, 0)), (np.maximum(start, length), end)):
        for place in (0.5 - 12**-0.5, 0.5 + 12**-0.5):
            x = low + place * (high - low)
            points.append(np.c_[member, x, intensity(x) * (high - low)[:, None] / 2][high > low])
    low, high = np.maximum(start, 0), np.minimum(end, length)
    return np.concatenate(points), np.c_[member, low, high, intensity(low), intensity(high)][high > low]


def _to_nodes(members: Members, points: Array) -> Array:
    """Point loads at or beyond the ends of the flexible length, moved to the nodes."""
    member, x = points[:, 0].astype(int), points[:, 1]
    length, axes = members.lengths[member], members.axes[member]
    end = (x > length / 2).astype(int)
    force = np.einsum("pi,pik->pk", points[:, [2, 5, 4]], axes)
    arm = members.arms[member, end] + (x - end * length)[:, None] * axes[:, 0]
    totals = np.zeros((len(members.lengths), 2, 6))
    np.add.at(totals, (member, end), np.c_[force, np.cross(arm, force) + points[:, 3:4] * axes[:, 0]])
    return totals
