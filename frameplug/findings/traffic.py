"""What a moving load adds to a state."""

from dataclasses import dataclass

from frameplug.findings.members import ForceBounds
from frameplug.findings.quantities import ByName, Force, Inline, Length, Moment, Ratio
from frameplug.model.arrays import Array


@dataclass(frozen=True)
class Envelope:
    x: Length[Array]
    bounds: Inline[ForceBounds]
    """Each with the front axle's place along the path."""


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
