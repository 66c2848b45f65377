"""What a look at a script's model finds, in the script's own units."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ElementGroup:
    """Beams that lie alike and have the same properties. Iy is for bending in the depth."""

    lie: str
    E: float
    G: float
    A: float
    Iy: float
    Iz: float
    J: float
    tags: list[int]


@dataclass(frozen=True)
class Inventory:
    up: str
    groups: list[ElementGroup]
    others: dict[str, list[int]]
    """The elements that cannot be cracked, by type."""
