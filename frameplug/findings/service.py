"""Prestress, and the verdict on a combination's limits."""

from frameplug.findings.quantities import Area, Force, Length, Moment, Ratio, Size, Stress
from frameplug.model.arrays import Array, record


@record
class StationPrestress:
    x: Length[Array]
    P: Force[Array]
    primary: Moment[Array]
    """−P·e"""
    elastic_secondary: Moment[Array]
    elastic_total: Moment[Array]
    secondary: Moment[Array]
    """From the frame's restraint, at the cracked stiffness."""
    total: Moment[Array]
    decompression_margin: Stress[Array]
    """The least compression in the whole section. Tension is negative."""
    decompression_ratio: Ratio[Array]
    tendon_stress: Stress[Array]
    area: Area[Array]
    height: Size[Array]
    """Of that area's centroid, above the soffit."""


@record
class LimitCheck:
    limit: float
    worst: float
    place: str
    ratio: Ratio[float]
    """Over 1 fails."""
    passed: bool
    ratios: Ratio[dict[str, float]]
    """Of each span, panel, member, wall or slab."""


@record
class LimitChecks:
    span_over_deflection: Ratio[LimitCheck | None] = None
    span_over_added_deflection: Ratio[LimitCheck | None] = None
    crack_width: Size[LimitCheck | None] = None
    steel_stress: Stress[LimitCheck | None] = None
    concrete_stress: Stress[LimitCheck | None] = None
    tendon_stress: Stress[LimitCheck | None] = None
    decompression: Ratio[LimitCheck | None] = None
