"""Materials and cross-sections."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from frameplug.model.arrays import Array, value_record
from frameplug.model.shape import TURNS, Shape


@value_record
class Exposure:
    """What creep and shrinkage are derived from. Ages are in days."""

    humidity: float
    """In percent."""
    cement: str
    cured: float
    loaded: float
    age: float


@value_record
class Material:
    name: str
    fck: float
    Ec: float
    fct: float
    poisson: float
    Es: float
    fyk: float
    creep: float
    unit_weight: float
    expansion: float = 1e-5
    flexural: bool = False
    """Whether bending cracks it at its flexural tensile strength."""
    exposure: Exposure | None = None
    shrinkage: float = 0.0
    """With an `exposure`, this and `creep` are for the size of the section that has the material."""

    @property
    def G(self) -> float:
        return self.Ec / (2 * (1 + self.poisson))


@value_record
class Bar:
    y: float
    z: float
    diameter: float


@value_record
class Mesh:
    """Evenly spaced bars: a member's stirrups, or one direction of a wall's face."""

    diameter: float
    spacing: float

    @property
    def area_per_length(self) -> float:
        """Of one leg, or one face."""
        return np.pi * self.diameter**2 / 4 / self.spacing


@value_record
class Stirrups(Mesh):
    """One closed stirrup round the core, which carries torque, and any inner legs, which carry only shear."""

    legs: int = 2
    """Up the depth, the outer two included."""
    cross_legs: int = 2
    """Across the width."""


@value_record
class ConcreteSection:
    name: str
    shape: Shape
    material: Material
    bars: tuple[Bar, ...] = ()
    stirrups: Stirrups | None = None
    method: str | None = None
    crack_spacing: float | None = None
    crack_heights: tuple[float, ...] = ()
    """From a survey: one height, or two that alternate."""
    flange_links: Mesh | None = None
    """Closed ones, in each flange's outstands."""

    @cached_property
    def bar_positions(self) -> Array:
        return np.array([(bar.y, bar.z) for bar in self.bars]).reshape(-1, 2)

    @cached_property
    def bar_diameters(self) -> Array:
        return np.array([bar.diameter for bar in self.bars])

    @cached_property
    def bar_areas(self) -> Array:
        return np.pi * self.bar_diameters**2 / 4

    @cached_property
    def symmetric(self) -> bool:
        """Whether the left half mirrors the right half, bars and all."""
        bars = np.c_[self.bar_positions, self.bar_diameters]
        gaps = np.abs(bars[:, None] - bars * (-1, 1, 1)).sum(axis=2)
        return self.shape.symmetric and bool((gaps < 1e-7 * self.shape.depth).any(axis=1).all())

    @property
    def weight(self) -> float:
        """Per length."""
        return self.shape.area * self.material.unit_weight

    @property
    def web_weight(self) -> float:
        """Per length, without the flanges' outstands."""
        return self.weight - sum(part.area for part in self.shape.outstands) * self.material.unit_weight

    def turned(self, face: int) -> "ConcreteSection":
        """The same section with `FACES[face]` at the bottom."""
        positions = self.bar_positions @ TURNS[face].T
        bars = tuple(Bar(y, z, d) for (y, z), d in zip(positions, self.bar_diameters, strict=True))
        # A survey measures cracks up the depth; it says nothing of cracks across the width.
        heights = self.crack_heights if face < 2 else ()
        return replace(self, shape=self.shape.turned(face), bars=bars, crack_heights=heights)


@value_record
class ElasticSection:
    """A member that never cracks."""

    name: str
    E: float
    G: float
    A: float
    Iy: float
    Iz: float
    J: float
    weight: float = 0.0
    expansion: float | None = None
    shear_areas: tuple[float, float] = (0.0, 0.0)
    """Along z and along y. Zero is rigid in shear."""


Section = ConcreteSection | ElasticSection
