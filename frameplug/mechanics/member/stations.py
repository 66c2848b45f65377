"""Where along each member the laws are evaluated."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import Legendre

from frameplug.model.arrays import Array
from frameplug.model.layout import Stations
from frameplug.model.section import Section

Run = tuple[float, Section]
"""A section, and the share of the member's length at which it ends."""


@lru_cache(maxsize=128)
def _lobatto(count: int) -> Array:
    """Rows of position, stretch start, stretch end and side, on [0, 1].

    Lobatto's points crowd towards the ends, where hogging cracks die out quickly; each stretch is
    as long as its point's weight.
    """
    polynomial = Legendre.basis(count - 1)
    points = np.r_[-1, np.sort(polynomial.deriv().roots().real), 1]
    points = (points - points[::-1]) / 2
    edges = np.r_[0, np.cumsum(1 / polynomial(points) ** 2)]
    edges /= edges[-1]
    return np.c_[(points + 1) / 2, edges[:-1], edges[1:], np.r_[1, np.zeros(count - 2), -1]]


def place_stations(
    lengths: Array, runs: Sequence[Sequence[Run]], loaded: Mapping[int, list[float]], count: int, parts: Array
) -> Stations:
    """`count` stations on a plain member; more where sections change or loads start, stop or stand.

    `loaded` gives those places as shares of the length. `parts` is each element's share of its member.
    """
    numbers: dict[int, int] = {}
    sections: list[Section] = []
    rows, pieces = [np.zeros((0, 4))], []
    for member, member_runs in enumerate(runs):
        breaks = [0.0]
        for place in sorted([*(end for end, _ in member_runs), *loaded.get(member, ())]):
            if breaks[-1] + 1e-9 < place < 1 - 1e-9:
                breaks.append(place)
        for low, high in pairwise([*breaks, 1.0]):
            section = next((s for end, s in member_runs if end > (low + high) / 2), member_runs[-1][1])
            if id(section) not in numbers:
                numbers[id(section)] = len(sections)
                sections.append(section)
            rows.append(_lobatto(max(3, 1 + round((count - 1) * ((high - low) * parts[member]) ** 0.5))))
            pieces.append((member, numbers[id(section)], low, high - low))
    sizes = [len(row) for row in rows[1:]]
    owner, number, start, extent = np.array(pieces).reshape(-1, 4).repeat(sizes, axis=0).T
    unit, owner = np.concatenate(rows), owner.astype(int)
    *shares, side = unit.T
    x, low_edge, high_edge = (start + extent * np.array(shares)) * lengths[owner]
    return Stations(owner, x, side.copy(), low_edge, high_edge, number.astype(int), sections)
