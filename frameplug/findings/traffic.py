"""What a moving load adds to a state."""

from dataclasses import dataclass

from frameplug.findings.quantities import ByName, Force, Length, Moment, Prefixed, Ratio
from frameplug.model.arrays import Array


@dataclass(frozen=True)
class Bounds:
    """Of one force at each station, and the front axle's place along the path for each."""

    max: Array
    max_at: Length[Array]
    min: Array
    min_at: Length[Array]


@dataclass(frozen=True)
class Envelope:
    x: Length[Array]
    N: Prefixed[Force[Bounds]]
    Vy: Prefixed[Force[Bounds]]
    Vz: Prefixed[Force[Bounds]]
    T: Prefixed[Moment[Bounds]]
    My: Prefixed[Moment[Bounds]]
    Mz: Prefixed[Moment[Bounds]]


@dataclass(frozen=True)
class Girder:
    distribution_factor: Ratio[float]
    moment: Moment[float]
    """The greatest sagging one from traffic."""
    member: str


@dataclass(frozen=True)
class TrafficFindings:
    envelope: ByName[Envelope]
    least_reactions: Force[dict[str, float]]
    girders: dict[str, Girder]
