"""What is reported of walls."""

from collections.abc import Sequence

from frameplug.findings.quantities import Force, Length, Moment, Ratio, Stress
from frameplug.model.arrays import Array, record
from frameplug.model.wall import Polyline


@record
class WallState:
    """Under one state of loading. The forces cross its lowest edge, in its plane."""

    top_displacement: Length[Array]
    shear: Force[float | None] = None
    axial: Force[float | None] = None
    moment: Moment[float | None] = None
    share_of_base_shear: Ratio[dict[str, float] | None] = None


@record
class WallStoreys:
    """Factors on gross stiffness that do the same work as the cracks."""

    from_: Length[Array]
    to: Length[Array]
    bending_ratio: Ratio[Array]
    shear_ratio: Ratio[Array]


@record
class WallFindings:
    method: str
    stiffness_ratio: Ratio[float]
    steel_stress: Stress[float]
    cracks: Length[Sequence[Polyline] | Array]
    thickness_ratio: Ratio[Array]
    """Of each element."""
    concrete_stress: Stress[float]
    storeys: WallStoreys
