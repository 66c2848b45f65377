"""Loads and their combinations. Vectors are in global axes."""

from collections.abc import Mapping
from dataclasses import dataclass

from frameplug.model.actions.imposed import Shrinkage, Temperature, Tendon
from frameplug.model.actions.limits import Limits
from frameplug.model.arrays import Vector, value_record
from frameplug.model.slab import SlabLoad, SlabStrain, SlabWeight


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
class Strip:
    """The floor that a line load comes from, which is where its mass is."""

    side: int
    """+1 to the left in plan, −1 to the right, 0 half on each."""
    widths: Vector
    """At the load's two ends."""


@dataclass(frozen=True, slots=True)
class LineLoad:
    """Per length of member, varying linearly. Components are those of a `PointLoad`."""

    member: str
    first: Vector
    last: Vector
    between: Vector | None = None
    """From the start node; None is the whole member."""
    strip: Strip | None = None


@dataclass(frozen=True, slots=True)
class WallLoad:
    """A total force, spread evenly along a wall at one level or, with no level, over all of it."""

    wall: str
    force: Vector
    level: float | None


@dataclass(frozen=True, slots=True)
class WallLineLoad:
    """A floor's load on a wall: force per length, varying linearly between two distances along it."""

    wall: str
    level: float
    first: Vector
    last: Vector
    between: Vector
    strip: Strip


Load = (
    NodeLoad
    | Settlement
    | PointLoad
    | LineLoad
    | WallLoad
    | WallLineLoad
    | SlabLoad
    | SlabWeight
    | SlabStrain
    | Shrinkage
    | Temperature
    | Tendon
)


@value_record
class Combination:
    name: str
    factors: Mapping[str, float]
    duration: str
    after: tuple[str, ...] = ()
    limits: Limits | None = None
