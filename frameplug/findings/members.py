"""What is reported of members. `x` is a station's distance from its member's start node."""

from dataclasses import field
from typing import Annotated

from frameplug.findings.quantities import (
    ByName,
    Force,
    Kind,
    Length,
    Moment,
    Prefixed,
    Ratio,
    Rigidity,
    Size,
    Stress,
)
from frameplug.model.arrays import Array, record


@record
class StationForces:
    x: Length[Array]
    N: Force[Array]
    Vy: Force[Array]
    Vz: Force[Array]
    T: Moment[Array]
    My: Moment[Array]
    Mz: Moment[Array]
    ux: Length[Array]
    uy: Length[Array]
    uz: Length[Array]


@record
class Bounds:
    """Of one force, each with the place that goes with it."""

    max: Array
    max_at: Length[Array | None] = None
    min: Array = field(kw_only=True)
    min_at: Length[Array | None] = field(kw_only=True, default=None)


@record
class ForceBounds:
    N: Prefixed[Force[Bounds]]
    Vy: Prefixed[Force[Bounds]]
    Vz: Prefixed[Force[Bounds]]
    T: Prefixed[Moment[Bounds]]
    My: Prefixed[Moment[Bounds]]
    Mz: Prefixed[Moment[Bounds]]


@record
class SpanDeflections:
    """The greatest of each, at a station or between two. Upward is positive."""

    deflection: Length[Array]
    relative_deflection: Length[Array]
    """From the line between its supports; in a cantilever, from its root."""
    span_over_deflection: Ratio[Array]
    member: Array
    x: Length[Array]
    """Where the relative one is."""


@record
class StiffnessRatios:
    """One equal-work value for each member, over the gross one."""

    GJ_ratio: Ratio[Array]
    EIy_ratio: Ratio[Array]
    EIz_ratio: Ratio[Array]
    EA_ratio: Ratio[Array]


@record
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
    slip_length: Length[Array | None] = None
    """Of bars at a joint. It adds to its stretch's length in bending."""
    imposed_strain: Ratio[Array | None] = None
    imposed_curvature_y: Annotated[Array | None, Kind("curvature")] = None
    imposed_curvature_z: Annotated[Array | None, Kind("curvature")] = None


@record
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
    stirrup_stress: Stress[Array]
    stretch_moment_over_onset: Ratio[Array]
    """The value that gives the station's whole stretch its mean ζ, and so its stiffness."""
    stretch_torque_over_onset: Ratio[Array]
    EIy_I_ratio: Ratio[Array | None] = None
    """Where tendons make it differ from the section's."""


@record
class GreatestStresses:
    """Of each member, at a station or at a peak between two."""

    crack_width: Size[Array]
    steel_stress: Stress[Array]
    stirrup_stress: Stress[Array]
    concrete_stress: Stress[Array]


@record
class Utilisation:
    """Each member's greatest; NaN where there is no check."""

    en1992: Ratio[Array]
    skew_section: Ratio[Array]
    en1992_mode: Array
    skew_section_mode: Array


@record
class StrengthWorking:
    """Of each member's utilisation by EN 1992-1-1: where it is, the forces there, and each mode's ratio."""

    x: Length[Array]
    N: Force[Array]
    Vy: Force[Array]
    Vz: Force[Array]
    T: Moment[Array]
    My: Moment[Array]
    Mz: Moment[Array]
    cot_theta: Ratio[Array]
    bending: Ratio[Array]
    concrete: Ratio[Array]
    struts: Ratio[Array]
    stirrups: Ratio[Array]
    bars: Ratio[Array]
    bw: Size[Array]
    d: Size[Array]
    rho_l: Ratio[Array]
    """These three are of the web that carries Vz."""
    web_Vz: Force[Array]
    """Its size, after any tendon's slope."""
    web_T: Moment[Array]
    """Its size, after what the flanges' links take."""
    VRd_c: Force[Array]
    VRd_max: Force[Array]
    VRd_s: Force[Array]
    across_VRd_c: Force[Array]
    across_VRd_max: Force[Array]
    across_VRd_s: Force[Array]
    TRd_c: Moment[Array]
    TRd_max: Moment[Array]
    TRd_s: Moment[Array]
    truss_tension: Force[Array]


@record
class MemberFindings:
    stiffness: ByName[StiffnessRatios]
    station_stiffness: ByName[StationStiffness]
    cracks: ByName[StationCracks]
    greatest: ByName[GreatestStresses]
    utilisation: ByName[Utilisation]
    strength: ByName[StrengthWorking]
    flags: dict[str, list[str]]
