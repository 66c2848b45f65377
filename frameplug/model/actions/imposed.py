"""What strains a member without a force: shrinkage, temperature and tendons."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frameplug.model.arrays import Array, Point, value_record


@dataclass(frozen=True, slots=True)
class Shrinkage:
    member: str
    strain: float | None
    """None is that of each section's own material."""


@dataclass(frozen=True, slots=True)
class Temperature:
    """In kelvins."""

    member: str
    top_minus_bottom: float
    uniform: float


@value_record
class Leg:
    """One member of a tendon's chain."""

    member: str
    origin: float
    """The distance along the chain of its start node."""
    sense: int
    """+1 if it runs as the chain does, else −1."""
    length: float


@value_record
class Tendon:
    name: str
    legs: tuple[Leg, ...]
    force: float
    area: float
    bonded: bool
    Ep: float
    fpk: float
    profile: tuple[Point, ...]
    """Distance along the chain, and height above the soffit."""
    degree: int
    """Of each piece of the profile: 1 is straight, 2 a parabola."""
    case: str

    @cached_property
    def joins(self) -> Array:
        """Where the pieces meet, with both ends."""
        return np.array(self.profile)[:: self.degree, 0]

    @cached_property
    def _pieces(self) -> Array:
        """[(square, linear, constant), piece], in the distance from the piece's start."""
        places, heights = np.transpose(self.profile)
        spans = [slice(first, first + self.degree + 1) for first in range(0, len(places) - 1, self.degree)]
        fits = [np.polyfit(places[one] - places[one][0], heights[one], self.degree) for one in spans]
        return np.pad(np.transpose(fits), ((2 - self.degree, 0), (0, 0)))

    def heights(self, places: Array, within: Array) -> tuple[Array, Array]:
        """And slopes along the chain, at `places`, on the pieces that hold the places `within`."""
        piece = np.searchsorted(self.joins[1:-1], within)
        (square, linear, constant), x = self._pieces[:, piece], places - self.joins[piece]
        return (square * x + linear) * x + constant, 2 * square * x + linear
