"""Nodes, members and supports. Z is up; the six directions are DIRECTIONS."""

import math
from dataclasses import dataclass

from frameplug.model.arrays import Vector, value_record
from frameplug.model.section import Section
from frameplug.model.wall import Polyline, Seam

DIRECTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")
ZERO = (0.0, 0.0, 0.0)
COINCIDENT = 1e-4
"""Points closer than this, in metres, are one place."""
PLUMB = math.cos(math.radians(1.0))
"""A member within 1° of the vertical counts as vertical."""
TOUCHING = 1e-3
"""Parts closer than this were surely meant to meet."""


@value_record
class CrackedZone:
    """A stretch of a member with inclined or crossing cracks, measured from its start node."""

    start: float
    end: float
    cracks: tuple[Polyline, ...]
    """Points are (along the zone, up from the section's bottom)."""
    seam: Seam


@dataclass(frozen=True, slots=True)
class Member:
    name: str
    start: str
    end: str
    sections: tuple[Section, ...]
    changes: Vector = ()
    """Where each section but the last ends, measured from the start node."""
    roll: float = 0.0
    releases: tuple[frozenset[str], frozenset[str]] = (frozenset(), frozenset())
    """At the start and at the end: any of "T", "My" and "Mz"."""
    offsets: tuple[Vector, Vector] = (ZERO, ZERO)
    """Rigid arms, in global axes, from each node to the member's flexible length."""
    zones: tuple[CrackedZone, ...] = ()


@dataclass(frozen=True, slots=True)
class Support:
    fixed: tuple[bool, ...]
    springs: Vector = (0.0,) * 6


@value_record
class Diaphragm:
    """A level floor, rigid in its plane."""

    name: str
    nodes: tuple[str, ...]
    level: float
    whole_level: bool
    """Whether it takes in everything at its level, walls too."""
