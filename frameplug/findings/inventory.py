"""What a look at a script's model finds, in the script's own units."""

from frameplug.model.arrays import Array, record


@record
class ElementGroup:
    """Beams that lie alike and have the same properties. Iy is for bending in the depth.

    In a plane model G, Iz and J are NaN.
    """

    lie: str
    E: float
    G: float
    A: float
    Iy: float
    Iz: float
    J: float
    tags: list[int]


@record
class FibreMaterial:
    E: float
    compression: float
    tension: float


@record
class FibreGroup:
    """3D beams with the same fibre sections. Places are across the section and towards its `top`."""

    section_tags: tuple[int, ...]
    """The first is the one described."""
    top: str
    GJ: float
    concrete: FibreMaterial
    steel: FibreMaterial | None
    concrete_fibres: Array
    """[fibre, (y, z, area)]"""
    bars: Array
    """The same."""
    patches: list[Array]
    """The corners of each, if the script drew its concrete so."""
    tags: list[int]


@record
class Inventory:
    up: str
    extent: float
    groups: list[ElementGroup]
    fibre_groups: list[FibreGroup]
    others: dict[str, list[int]]
    """The elements that cannot be cracked, by what they are."""
    only_shaken: bool = False
    """Whether the script finds modes or a time history, and has no static analysis."""
    unanalysed: bool = False
    """Whether it runs to its end with no analysis of any kind."""
