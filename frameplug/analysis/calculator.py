"""Each section's cracked properties with no axial force, with the steps for a check by hand."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from frameplug.codes import en1992
from frameplug.findings.sections import (
    CrackSteps,
    FaceFindings,
    Faces,
    FaceStrength,
    MethodResult,
    SectionProperties,
    SkewTorques,
    StrengthCurve,
)
from frameplug.mechanics.section import spiral
from frameplug.mechanics.section.bending import opening
from frameplug.mechanics.section.law import FLOOR, SectionLaw, section_law
from frameplug.mechanics.solid.table import MARGIN, partial_constants
from frameplug.mechanics.strength.utilisation import Strength, section_strength
from frameplug.mechanics.torsion import METHODS
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.model.shape import FACES

SERVICE_STRESS = 0.5
"""Crack width, and so interlock, is worked out with the steel at this share of fyk."""


def calculate_section(
    section: ConcreteSection, settings: Settings, duration: str, brief: bool = False
) -> Faces:
    """`brief` leaves out the torsion methods that the section does not use, and their solves."""
    law = section_law(section, replace(settings, gj_factor=None), duration)
    names = [
        name
        for name in METHODS
        if name == law.method or not (brief or (name, settings.dowel_law) == ("dowel", "none"))
    ]
    return Faces(_face(law, FACES.index("bottom"), names), _face(law, FACES.index("top"), names))


def section_properties(section: ConcreteSection, settings: Settings, duration: str) -> SectionProperties:
    law = section_law(section, settings, duration)
    material, tube, cage = law.section.material, spiral.uncracked_tube(section), spiral.cage(section)
    area, gross, uncracked = law.bending.gross, law.gross, law.uncracked.inverse()
    strength = section_strength(section, settings)
    return SectionProperties(
        shape=section.shape.kind,
        depth=section.shape.depth,
        width=section.shape.width,
        outline=section.shape.rings,
        bars=np.c_[section.bar_positions, section.bar_diameters],
        fck=material.fck,
        fyk=material.fyk,
        Ec=material.Ec,
        G=material.G,
        fct=material.fct,
        modular_ratio=material.Es / material.Ec,
        beta=law.beta,
        A=area.A.item(),
        Iy=area.Iy.item(),
        Iz=area.Iz.item(),
        J=law.faces[0].J,
        gross_EIy=gross.EIy.item(),
        gross_EIz=gross.EIz.item(),
        gross_GJ=gross.GJ.item(),
        uncracked_EIy_ratio=(uncracked.EIy / gross.EIy).item(),
        uncracked_EIz_ratio=(uncracked.EIz / gross.EIz).item(),
        uncracked_GJ_ratio=(uncracked.GJ / gross.GJ).item(),
        tef=tube.wall,
        Ak=tube.area,
        cracking_torque=law.cracking_torque,
        A0=cage.area,
        p0=cage.length,
        spiral_GJ_ratio=law.truss.GJ / gross.GJ.item(),
        fcd=strength.fcd,
        fyd=strength.fyd,
        strut_strength=strength.strut,
        fctd=strength.fctk / strength.gamma_c,
        web_tef=strength.tube.wall,
        web_Ak=strength.tube.area,
        web_uk=strength.tube.perimeter,
        leg_area_per_length=strength.leg / strength.fyd,
        legs=section.stirrups.legs if section.stirrups else 0,
        creep=material.creep if material.exposure else None,
        shrinkage=material.shrinkage if material.exposure else None,
    )


def _face(law: SectionLaw, number: int, names: list[str]) -> FaceFindings:
    face, section = law.faces[number], law.given
    h, gross_EI, gross_GJ = face.shape.depth, law.gross.EIy.item(), law.gross.GJ.item()
    state = law.bending.state_two(opening(number, 1.0))
    stress = np.array([SERVICE_STRESS * law.material.fyk])
    cracks, width = law.cracks(number, face.depth_with_area(state.compressed_area), stress, np.zeros(1))
    depth = cracks.depth
    surveyed = bool(section.crack_heights) and not face.steel_area
    EI = law.surveyed_EI(face) if surveyed else max(1 / state.flexibility[0].item(), FLOOR * gross_EI)
    spacing = face.spacing(h - depth)
    Jcrc = float(partial_constants(face.shape, depth.clip(MARGIN * h, (1 - MARGIN) * h))[0])

    methods, warnings = {}, []
    for name in names:
        method, twist = METHODS[name], law.twist(cracks, name)
        steps = {key: float(value[0]) for key, value in twist.steps.items()}
        if "Jm/Jtot" in steps:
            steps["k"] = (steps["Jm/Jtot"] - Jcrc / face.J) / (1 - Jcrc / face.J)
        inside = bool(method.in_range(face, depth, cracks.spacing)[0])
        methods[name] = MethodResult(max(1 / twist.flexibility.item() / gross_GJ, FLOOR), inside, steps)
        if name == law.method and not inside:
            warnings.append(f'Method "{name}" is outside its range here: {method.RANGE}.')
    if not face.steel_area and not surveyed:
        warnings.append("This face has no bars: once it cracks, little or nothing carries the moment.")
    if min(methods[law.method].GJ_ratio, EI / gross_EI) <= FLOOR * (1 + 1e-9):
        warnings.append(f"A stiffness is held at its floor of {FLOOR:.1%} of gross.")
    return FaceFindings(
        cracking_moment=law.bending.cracking_moment(number),
        compression_depth=depth.item(),
        crack_height=h - depth.item(),
        crack_spacing=cracks.spacing.item(),
        EI_ratio=EI / gross_EI,
        GJ_ratio=methods[law.method].GJ_ratio,
        method=law.method,
        methods=methods,
        steps=CrackSteps(
            tension_steel=face.steel_area,
            effective_depth=h - face.bar_axis if face.steel_area else np.nan,
            cracked_I=EI / face.material.Ec,
            cover=face.cover,
            bar_diameter=face.diameter,
            hc_eff=spacing.effective_height.item(),
            rho_eff=spacing.steel_ratio.item(),
            sr_max=spacing.largest.item(),
            width_at_half_fyk=width.item() if face.steel_area else np.nan,
            Jcrc=Jcrc,
            dowels=float(face.bars_crossed(depth).sum()),
        ),
        strength=_strength(section_strength(section, law.settings), number),
        warnings=warnings,
    )


@lru_cache(maxsize=2048)
def _strength(strength: Strength, face: int) -> FaceStrength:
    """Kept, because it is the same for every duration."""
    moments, by_eurocode = strength.curve(face, strength.eurocode)
    skew = None
    if strength.skew:
        section = strength.skew[face]
        skew = SkewTorques(
            section.stirrup_torque(), strength.fctk * section.torsion_modulus(), section.crushing_torque()
        )
    return FaceStrength(
        MRd=moments[-1],
        TRd_max=en1992.crushing_torque(strength.strut, strength.tube.area, strength.tube.wall, 1.0),
        skew=skew,
        curve=StrengthCurve(moments, by_eurocode, strength.curve(face, strength.skew_section)[1]),
    )
