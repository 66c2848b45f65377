"""Each section's cracked properties with no axial force, with the steps for a check by hand."""

from dataclasses import replace

import numpy as np

from frameplug.mechanics import spiral
from frameplug.mechanics.law import FLOOR, SectionLaw, gross_stiffness, section_law
from frameplug.mechanics.solid.table import MARGIN, partial_constants
from frameplug.mechanics.strength import crushing_torque, section_strength
from frameplug.mechanics.torsion import METHODS
from frameplug.model.measures import Measure, Tree
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings

SERVICE_STRESS = 0.5
"""Crack width, and so interlock, is worked out with the steel at this share of fyk."""


def calculate_section(
    section: ConcreteSection, settings: Settings, duration: str, brief: bool = False
) -> Tree:
    """`brief` leaves out the torsion methods that the section does not use, and their solves."""
    law = section_law(section, replace(settings, gj_factor=None), duration)
    names = [
        name
        for name in METHODS
        if name == law.method or not (brief or (name, settings.dowel_law) == ("dowel", "none"))
    ]
    return {sense: _face(law, number, names) for number, sense in enumerate(("sagging", "hogging"))}


def section_properties(section: ConcreteSection, settings: Settings, duration: str) -> Tree:
    """What holds for both senses of bending."""
    law = section_law(section, settings, duration)
    material, tube, cage = law.section.material, spiral.tube(section), spiral.cage(section)
    gross = law.bending.gross
    return {
        "shape": section.shape.kind,
        "depth": Measure("section", section.shape.depth),
        "width": Measure("section", section.shape.width),
        "outline": [Measure("section", ring) for ring in section.shape.rings],
        "bars": Measure("section", np.c_[section.bar_positions, section.bar_diameters]),
        "fck": Measure("stress", material.fck),
        "fyk": Measure("stress", material.fyk),
        "Ec": Measure("stress", material.Ec),
        "G": Measure("stress", material.G),
        "fct": Measure("stress", material.fct),
        "modular_ratio": material.Es / material.Ec,
        "beta": law.beta,
        "A": Measure("area", gross[0, 0]),
        "Iy": Measure("inertia", gross[1, 1]),
        "Iz": Measure("inertia", gross[2, 2]),
        "J": Measure("inertia", law.faces[0].J),
        **{
            f"gross_{name}": Measure("rigidity", value)
            for name, value in zip(("EIy", "EIz", "GJ"), law.gross, strict=True)
        },
        "uncracked_EIy_ratio": law.bending.uncracked[0] / law.gross[0],
        "uncracked_EIz_ratio": law.bending.uncracked[1] / law.gross[1],
        "uncracked_GJ_ratio": law.faces[0].GJ / law.gross[2],
        "tef": Measure("section", tube.wall),
        "Ak": Measure("area", tube.area),
        "cracking_torque": Measure("moment", law.cracking_torque),
        "A0": Measure("area", cage.area),
        "p0": Measure("section", cage.length),
        "spiral_GJ_ratio": law.truss / law.gross[2],
    }


def _face(law: SectionLaw, number: int, names: list[str]) -> Tree:
    face, section, settings = law.faces[number], law.given, law.settings
    h, gross_EI, gross_GJ = face.shape.depth, *gross_stiffness(section)[:3:2]
    state = law.bending.cracked(np.array([[0.0, (-1.0) ** number, 0.0]]))
    stress = np.array([SERVICE_STRESS * law.material.fyk])
    cracks, width = law.cracks(face, face.depth_with_area(state.compressed_area), stress, np.zeros(1))
    depth = cracks.depth
    surveyed = bool(section.crack_heights) and not face.steel_area
    EI = law.surveyed_EI(face) if surveyed else max(1 / state.flexibility[0, 0], FLOOR * gross_EI)
    largest, height, ratio = face.spacing(h - depth)
    Jcrc = float(partial_constants(face.shape, depth.clip(MARGIN * h, (1 - MARGIN) * h))[0])

    methods, warnings = {}, []
    for name in names:
        method, twist = METHODS[name], law.twist(cracks, name)
        steps = {key: float(value[0]) for key, value in twist.steps.items()}
        if "Jm/Jtot" in steps:
            steps["k"] = (steps["Jm/Jtot"] - Jcrc / face.J) / (1 - Jcrc / face.J)
        inside = bool(method.in_range(face, depth, cracks.spacing)[0])
        methods[name] = {
            "GJ_ratio": max(1 / float(twist.flexibility[0]) / gross_GJ, FLOOR),
            "in_range": inside,
            **steps,
        }
        if name == law.method and not inside:
            warnings.append(f'Method "{name}" is outside its range here: {method.RANGE}.')
    if not face.steel_area and not surveyed:
        warnings.append("This face has no bars: once it cracks, little or nothing carries the moment.")
    if min(methods[law.method]["GJ_ratio"], EI / gross_EI) <= FLOOR * (1 + 1e-9):
        warnings.append(f"A stiffness is held at its floor of {FLOOR:.1%} of gross.")
    return {
        "cracking_moment": Measure("moment", law.bending.cracking_moment(number)),
        "compression_depth": Measure("section", depth[0]),
        "crack_height": Measure("section", h - depth[0]),
        "crack_spacing": Measure("section", cracks.spacing[0]),
        "EI_ratio": EI / gross_EI,
        "GJ_ratio": methods[law.method]["GJ_ratio"],
        "method": law.method,
        "methods": methods,
        "steps": {
            "tension_steel": Measure("area", face.steel_area),
            "effective_depth": Measure("section", h - face.bar_axis if face.steel_area else np.nan),
            "cracked_I": Measure("inertia", EI / face.material.Ec),
            "cover": Measure("section", face.cover),
            "bar_diameter": Measure("section", face.diameter),
            "hc_eff": Measure("section", height[0]),
            "rho_eff": ratio[0],
            "sr_max": Measure("section", largest[0]),
            "width_at_half_fyk": Measure("section", width[0] if face.steel_area else np.nan),
            "Jcrc": Measure("inertia", Jcrc),
            "dowels": float(face.bars_crossed(depth).sum()),
        },
        "strength": _strength(section, settings, number),
        "warnings": warnings,
    }


def _strength(section: ConcreteSection, settings: Settings, face: int) -> Tree:
    strength = section_strength(section, settings)
    moments, torques = strength.curves(face)
    torque = {
        "MRd": moments[-1],
        "TRd_max": crushing_torque(strength.strut, strength.tube.area, strength.tube.wall, 1.0),
    }
    if strength.skew:
        skew = strength.skew[face]
        torque |= {
            "skew_stirrup_torque": skew.stirrup_torque(),
            "skew_cracking_torque": strength.fctk * skew.torsion_modulus(),
            "skew_crushing_torque": skew.crushing_torque(),
        }
    curve = {"M": moments, "T_en1992": torques[:, 0], "T_skew_section": torques[:, 1]}
    return {
        **{name: Measure("moment", value) for name, value in torque.items()},
        "curve": {name: Measure("moment", values) for name, values in curve.items()},
    }
