"""Vehicles, their lanes, and the girders that share them."""

from collections.abc import Mapping
from dataclasses import dataclass

from frameplug.model.arrays import Point, Vector


@dataclass(frozen=True)
class Vehicle:
    axles: Vector
    """Their loads, from the front."""
    behind: Vector
    """Each axle's distance behind the front one."""
    track: float
    """Between an axle's two wheels; 0 is one point."""

    def reversed(self) -> "Vehicle":
        return Vehicle(self.axles[::-1], tuple(self.behind[-1] - x for x in self.behind[::-1]), self.track)

    @property
    def symmetric(self) -> bool:
        other = self.reversed()
        return self.axles == other.axles and all(
            abs(a - b) < 1e-9 for a, b in zip(self.behind, other.behind, strict=True)
        )


@dataclass(frozen=True)
class Lane:
    """A strip beside the path. Its vehicles are alternatives: the worst one counts."""

    offset: float
    """Of its centre, to the left of the path."""
    width: float
    pressure: float
    vehicles: tuple[Vehicle, ...]


@dataclass(frozen=True)
class MovingLoad:
    name: str
    path: tuple[Point, ...]
    """In plan."""
    level: float | None
    """The deck's z, where members lie one above another."""
    skew: float
    """Of the lines along which a wheel is shared between girders."""
    lanes: tuple[Lane, ...]
    step: float
    factors: Mapping[str, float]
    """The loads that stand on the deck all the while."""
    duration: str
    after: tuple[str, ...]
    girders: Mapping[str, tuple[str, ...]]
    """Each one's members."""
