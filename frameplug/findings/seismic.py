"""What an earthquake adds to a state. Tables by name are by direction."""

from frameplug.findings.quantities import Force, Length, Line, Ratio, Seconds
from frameplug.model.arrays import Array, record


@record
class Storeys:
    level: Length[Array]
    """Of each one's top."""
    drift: Length[Array]
    drift_ratio: Ratio[Array]
    shear: Force[Array]
    storey_stiffness: Line[Array]
    design_drift_ratio: Ratio[Array]
    """Times q or Cd/Ie, at the centre of mass."""
    worst_drift_ratio: Ratio[Array]
    """The same at the worst column line, under all directions together."""
    worst_x: Length[Array]
    worst_y: Length[Array]
    weight: Force[Array]
    centre_x: Length[Array]
    centre_y: Length[Array]
    gyration_radius: Length[Array]


@record
class ModeShape:
    """Translations, scaled so that the first of the largest is +1."""

    nodes: Ratio[Array]
    walls: Ratio[list[Array]]


@record
class SwayFindings:
    periods: Seconds[Array]
    main_period: Seconds[dict[str, float]]
    modal_mass: Ratio[dict[str, Array]]
    seismic_weight: Force[float]
    base_shear: Force[dict[str, float]]
    storeys: dict[str, Storeys]
    mode_shapes: list[ModeShape]
    total_weight: Force[float]
    """Of all the mass, with that on the supports."""
    frame_share_of_base_shear: Ratio[dict[str, float]]
    least_shear_scale: Ratio[dict[str, float]]


@record
class Procedure:
    crack_under: str
    drift_factor: Ratio[float]
    accidental_torsion: Ratio[float]
    least_base_shear: bool


@record
class CodeComparison:
    """The same building with a code's fixed factors in place of the laws."""

    wall_factor: Ratio[float]
    periods: Seconds[Array]
    main_period: Seconds[dict[str, float]]
    base_shear: Force[dict[str, float]]
    drift_ratio: Ratio[dict[str, float]]
    edition: str
    wall_shear_factor: Ratio[float]
    worst_drift_ratio: Ratio[dict[str, float]]
