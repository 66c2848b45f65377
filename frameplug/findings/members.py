"""What is reported of members. `x` is a station's distance from its member's start node."""

from dataclasses import dataclass

from frameplug.findings.quantities import ByName, Force, Length, Moment, Ratio, Rigidity, Size, Stress
from frameplug.model.arrays import Array


@dataclass(frozen=True)
class StationForces:
    x: Length[Array]
    N: Force[Array]
    Vy: Force[Array]
    Vz: Force[Array]
    T: Moment[Array]
    My: Moment[Array]
    Mz: Moment[Array]


@dataclass(frozen=True)
class StiffnessRatios:
    """One equal-work value for each member, over the gross one."""

    GJ_ratio: Ratio[Array]
    EIy_ratio: Ratio[Array]
    EIz_ratio: Ratio[Array]


@dataclass(frozen=True)
class StationStiffness:
    """Of the stretch that each station stands for."""

    x: Length[Array]
    from_: Length[Array]
    to: Length[Array]
    EA: Force[Array]
    EIy: Rigidity[Array]
    EIz: Rigidity[Array]
    GJ: Rigidity[Array]
    GAz: Force[Array | None] = None
    GAy: Force[Array | None] = None


@dataclass(frozen=True)
class StationCracks:
    x: Length[Array]
    state: Array
    face: Array
    crack_height: Size[Array]
    crack_spacing: Size[Array]
    crack_width: Size[Array]
    steel_stress: Stress[Array]
    concrete_stress: Stress[Array]
    dowel_force: Force[Array]
    moment_over_onset: Ratio[Array]
    """M/(√β·Mcr), now or earlier."""
    torque_over_onset: Ratio[Array]
    EIy_II_ratio: Ratio[Array]
    GJcrc_ratio: Ratio[Array]


@dataclass(frozen=True)
class Utilisation:
    """Each member's greatest; NaN where there is no check."""

    en1992: Ratio[Array]
    skew_section: Ratio[Array]


@dataclass(frozen=True)
class MemberFindings:
    stiffness: ByName[StiffnessRatios]
    station_stiffness: ByName[StationStiffness]
    cracks: ByName[StationCracks]
    utilisation: ByName[Utilisation]
    flags: dict[str, list[str]]
