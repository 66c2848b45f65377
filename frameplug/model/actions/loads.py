"""Loads and their combinations. Vectors are in global axes."""

from collections.abc import Mapping
from dataclasses import dataclass

from frameplug.model.arrays import Vector


@dataclass(frozen=True, slots=True)
class NodeLoad:
    node: str
    load: Vector
    """Fx, Fy, Fz, Mx, My, Mz"""


@dataclass(frozen=True, slots=True)
class Settlement:
    node: str
    movement: Vector


@dataclass(frozen=True, slots=True)
class PointLoad:
    member: str
    at: float
    """From the start node."""
    load: Vector
    """Fx, Fy, Fz, and a torque about the member's axis."""


@dataclass(frozen=True, slots=True)
class LineLoad:
    """Per length of member, varying linearly. Components are those of a `PointLoad`."""

    member: str
    first: Vector
    last: Vector
    between: Vector | None = None
    """From the start node; None is the whole member."""


@dataclass(frozen=True, slots=True)
class WallLoad:
    """A total force, spread evenly along a wall at one level or, with no level, over all of it."""

    wall: str
    force: Vector
    level: float | None


Load = NodeLoad | Settlement | PointLoad | LineLoad | WallLoad


@dataclass(frozen=True)
class Combination:
    name: str
    factors: Mapping[str, float]
    duration: str
    after: tuple[str, ...] = ()
