"""What an earthquake adds to a state. Tables by name are by direction."""

from dataclasses import dataclass

from frameplug.findings.quantities import Force, Length, Line, Ratio, Seconds
from frameplug.model.arrays import Array


@dataclass(frozen=True)
class Storeys:
    level: Length[Array]
    """Of each one's top."""
    drift: Length[Array]
    drift_ratio: Ratio[Array]
    shear: Force[Array]
    storey_stiffness: Line[Array]


@dataclass(frozen=True)
class ModeShape:
    """Translations, scaled to a largest of 1."""

    nodes: Ratio[Array]
    walls: Ratio[list[Array]]


@dataclass(frozen=True)
class SwayFindings:
    periods: Seconds[Array]
    main_period: Seconds[dict[str, float]]
    modal_mass: Ratio[dict[str, Array]]
    seismic_weight: Force[float]
    base_shear: Force[dict[str, float]]
    storeys: dict[str, Storeys]
    mode_shapes: list[ModeShape]


@dataclass(frozen=True)
class CodeComparison:
    """The same building with a code's fixed factors in place of the laws."""

    wall_factor: Ratio[float]
    periods: Seconds[Array]
    main_period: Seconds[dict[str, float]]
    base_shear: Force[dict[str, float]]
    drift_ratio: Ratio[dict[str, float]]
