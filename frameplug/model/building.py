"""What models of buildings bring with them: membranes, bedding, assumed bars and fixed modifiers."""

from collections.abc import Mapping, Sequence
from dataclasses import field

import shapely

from frameplug.model.arrays import Vector, value_record


@value_record
class Membrane:
    """A level floor that is elastic in its plane, and has no stiffness out of it."""

    name: str
    cells: tuple[tuple[str, ...], ...]
    """Three or four nodes each, anticlockwise."""
    thickness: float
    E: float
    poisson: float


@value_record
class Bedding:
    """Springs along X, Y and Z: per length of members, or per area of slabs."""

    stiffness: Vector
    members: tuple[str, ...] = ()
    slabs: tuple[str, ...] = ()
    patch: shapely.Geometry | None = None


@value_record
class Assumed:
    """Bars that were not given."""

    ratio: float | None = None
    """Of all those that run one way, over the gross area. None has them designed."""
    from_face: float | None = None
    """To their centres."""
    stirrups: bool = True
    """Whether a section's are assumed too."""


@value_record
class Design:
    """Which parts have assumed bars, by name, and what they are designed for."""

    sections: Mapping[str, Assumed] = field(default_factory=dict)
    slabs: Mapping[str, Assumed] = field(default_factory=dict)
    walls: Mapping[str, Assumed] = field(default_factory=dict)
    combinations: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """Beside the model's own."""
    load_factor: float = 1.0
    """On the model's own combinations and moving loads."""
    scale: float = 1.0
    """On the area of every assumed bar, once it is chosen."""
    redesign: bool | None = None
    """Whether members that fail their check once cracked are designed again. None is yes in a small model."""

    @property
    def parts(self) -> list[Assumed]:
        return [*self.sections.values(), *self.slabs.values(), *self.walls.values()]


@value_record
class ShellModifiers:
    """Factors (along, across, shear) on a part of a slab or a wall, in that one's own axes."""

    place: shapely.Geometry
    in_plane: Vector
    bending: Vector


@value_record
class Modifiers:
    """Fixed factors on gross stiffness, by name."""

    members: Mapping[str, Vector]
    """In the order of `Stiffness`."""
    slabs: Mapping[str, Sequence[ShellModifiers]]
    walls: Mapping[str, Sequence[ShellModifiers]]


@value_record
class MassSource:
    """Mass at the nodes that carry these load cases."""

    factors: Mapping[str, float]
    directions: tuple[int, ...]
    levels: Vector
    """Lateral mass between two of these is moved to the nearer."""
    modes: int
