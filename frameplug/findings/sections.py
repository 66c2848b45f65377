"""A section's properties with no axial force, with the steps for a check by hand."""

from collections.abc import Sequence
from dataclasses import KW_ONLY

from frameplug.findings.quantities import (
    Area,
    Inertia,
    Inline,
    Moment,
    Prefixed,
    Ratio,
    Rigidity,
    Size,
    Stress,
)
from frameplug.model.arrays import Array, record
from frameplug.model.shape import Ring


@record
class SectionProperties:
    """What holds for both senses of bending."""

    shape: str
    depth: Size[float]
    width: Size[float]
    outline: Size[Sequence[Ring]]
    bars: Size[Array]
    """Rows of y, z and diameter."""
    fck: Stress[float]
    fyk: Stress[float]
    Ec: Stress[float]
    G: Stress[float]
    fct: Stress[float]
    modular_ratio: Ratio[float]
    beta: Ratio[float]
    A: Area[float]
    Iy: Inertia[float]
    Iz: Inertia[float]
    J: Inertia[float]
    gross_EIy: Rigidity[float]
    gross_EIz: Rigidity[float]
    gross_GJ: Rigidity[float]
    uncracked_EIy_ratio: Ratio[float]
    uncracked_EIz_ratio: Ratio[float]
    uncracked_GJ_ratio: Ratio[float]
    tef: Size[float]
    Ak: Area[float]
    cracking_torque: Moment[float]
    A0: Area[float]
    p0: Size[float]
    spiral_GJ_ratio: Ratio[float]
    fcd: Stress[float]
    fyd: Stress[float]
    strut_strength: Stress[float]
    fctd: Stress[float]
    web_tef: Size[float]
    web_Ak: Area[float]
    web_uk: Size[float]
    leg_area_per_length: Size[float]
    """Of one leg of the stirrups."""
    legs: int
    creep: Ratio[float | None] = None
    shrinkage: Ratio[float | None] = None
    """Both where they are derived from an exposure."""


@record
class MethodResult:
    GJ_ratio: Ratio[float]
    in_range: bool
    steps: Inline[Ratio[dict[str, float]]]


@record
class CrackSteps:
    tension_steel: Area[float]
    effective_depth: Size[float]
    cracked_I: Inertia[float]
    cover: Size[float]
    bar_diameter: Size[float]
    hc_eff: Size[float]
    rho_eff: Ratio[float]
    sr_max: Size[float]
    width_at_half_fyk: Size[float]
    Jcrc: Inertia[float]
    dowels: Ratio[float]


@record
class StrengthCurve:
    M: Moment[Array]
    T_en1992: Moment[Array]
    T_skew_section: Moment[Array]


@record
class SkewTorques:
    stirrup_torque: Moment[float]
    cracking_torque: Moment[float]
    crushing_torque: Moment[float]


@record
class FaceStrength:
    _: KW_ONLY
    MRd: Moment[float]
    TRd_max: Moment[float]
    skew: Prefixed[SkewTorques | None] = None
    curve: StrengthCurve


@record
class FaceFindings:
    cracking_moment: Moment[float]
    compression_depth: Size[float]
    crack_height: Size[float]
    crack_spacing: Size[float]
    EI_ratio: Ratio[float]
    GJ_ratio: Ratio[float]
    method: str
    methods: dict[str, MethodResult]
    steps: CrackSteps
    strength: FaceStrength
    warnings: list[str]


@record
class Faces:
    sagging: FaceFindings
    hogging: FaceFindings


@record
class SectionFindings:
    properties: Inline[SectionProperties]
    faces: Inline[Faces]
