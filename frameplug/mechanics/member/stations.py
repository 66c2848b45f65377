"""Where along each member the laws are evaluated."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import Legendre

from frameplug.model.arrays import Array
from frameplug.model.layout import Stations, ranges
from frameplug.model.section import Section

Run = tuple[float, Section]
"""A section, and the share of the member's length at which it ends."""
_Kind = tuple[tuple[tuple[float, int], ...], tuple[float, ...], float]
"""All that a member's stations depend on: its runs, its loaded places and its part."""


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
    sections = {id(section): section for member_runs in runs for _, section in member_runs}
    kinds: dict[_Kind, int] = {}  # most members are like many others
    kind = [
        kinds.setdefault(
            (
                tuple([(end, id(section)) for end, section in member_runs]),
                tuple(loaded.get(member, ())),
                part,
            ),
            len(kinds),
        )
        for member, (member_runs, part) in enumerate(zip(runs, parts.tolist(), strict=True))
    ]
    numbers: dict[int, int] = {}
    tables = [_along(*one, count, numbers) for one in kinds]
    rows, owner = ranges(np.cumsum([0, *map(len, tables)]), np.array(kind, int))
    *shares, side, number = np.concatenate([np.zeros((0, 5)), *tables]).T.take(rows, axis=1)
    x, low_edge, high_edge = np.array(shares) * lengths[owner]
    return Stations(
        owner, x, side, low_edge, high_edge, number.astype(int), [sections[one] for one in numbers]
    )


def _along(
    runs: Sequence[tuple[float, int]],
    loaded: Sequence[float],
    part: float,
    count: int,
    numbers: dict[int, int],
) -> Array:
    """One member's rows as in `_lobatto`, with their section's place in `numbers`, which may grow."""
    breaks, pieces = [0.0], []
    for place in sorted([*(end for end, _ in runs), *loaded]):
        if breaks[-1] + 1e-9 < place < 1 - 1e-9:
            breaks.append(place)
    for low, high in pairwise([*breaks, 1.0]):
        section = next((s for end, s in runs if end > (low + high) / 2), runs[-1][1])
        unit = _lobatto(max(3, 1 + round((count - 1) * ((high - low) * part) ** 0.5)))
        rows = np.empty((len(unit), 5))
        rows[:, :3], rows[:, 3] = low + (high - low) * unit[:, :3], unit[:, 3]
        rows[:, 4] = numbers.setdefault(section, len(numbers))
        pieces.append(rows)
    return np.concatenate(pieces)
