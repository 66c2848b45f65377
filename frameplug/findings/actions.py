"""What acts on the model: enough to draw it, and to add it up."""

from dataclasses import dataclass

from frameplug.findings.quantities import Force, Length
from frameplug.model.arrays import Array


@dataclass(frozen=True)
class LoadCase:
    """Forces are [Fx, Fy, Fz], before any factor."""

    total: Force[Array]
    members: Force[dict[str, Array]]
    """Of the line loads on each."""
    walls: Force[dict[str, Array]]
    slabs: Force[dict[str, Array]]
    places: Length[Array]
    forces: Force[Array]
    """Of the loads on nodes and the point loads on members."""


@dataclass(frozen=True)
class Route:
    path: Length[Array]
    lanes: Length[Array]
    """Offsets of those that are listed, to the left of the path."""
    carriageway: Length[Array]


@dataclass(frozen=True)
class Actions:
    loads: dict[str, LoadCase]
    tendons: Length[dict[str, Array]]
    """Points along each."""
    traffic: dict[str, Route]
    held: dict[str, str]
    """The directions of each support; those on springs are in brackets."""
