"""What a generator makes: nodes, members and supports, and who carries an area load."""

from dataclasses import dataclass, field
from typing import Any

from frameplug import limits
from frameplug.inputs.problems import Problems
from frameplug.inputs.schema.slabs import PlacedSlabKeys
from frameplug.model.arrays import Vector, value_record


@value_record
class Tributary:
    """A strip of slab that one member carries. Its width varies linearly."""

    member: str
    bay: str
    level: float
    between: Vector
    """As shares of the member's length."""
    widths: Vector
    side: int = 0
    """+1 to the member's left, −1 to its right, 0 half on each."""
    overhangs: bool = False
    """Whether it twists the member."""


@dataclass
class Generated:
    """In SI units; members are as their keys."""

    nodes: dict[str, Vector] = field(default_factory=dict)
    members: dict[str, dict[str, Any]] = field(default_factory=dict)
    supports: dict[str, list[str]] = field(default_factory=dict)
    levels: list[float] = field(default_factory=list)
    """Of the diaphragms."""
    tributaries: list[Tributary] = field(default_factory=list)
    omitted: dict[str, tuple[Vector, ...]] = field(default_factory=dict)
    """Where the ends of each member in `omit` would have been."""
    girders: dict[str, tuple[str, ...]] = field(default_factory=dict)
    strips: dict[str, float] = field(default_factory=dict)
    """The slab sections that are needed, and their widths."""
    slabs: dict[str, PlacedSlabKeys] = field(default_factory=dict)
    bays: dict[str, Vector] = field(default_factory=dict)
    """Of a floor with a slab: from X, from Y, to X and to Y, with any overhang beside each."""


def within_limit(table: str, members: int, problems: Problems) -> bool:
    if members > limits.MEMBERS:
        problems.add(
            (table,),
            f"about {members:,} members is over the limit of {limits.MEMBERS:,}. Make it smaller or coarser.",
        )
    return members <= limits.MEMBERS
