"""Our figures beside other libraries' and published ones, for the tests and the validation page."""

from typing import NamedTuple

import numpy as np
import shapely

from frameplug.codes import en1992
from frameplug.codes.en1992 import crushing_torque
from frameplug.mechanics.section import spiral
from frameplug.mechanics.section.law import SectionLaw
from frameplug.mechanics.solid.table import torsion_constant
from frameplug.mechanics.strength.utilisation import Strength
from frameplug.model.settings import Settings
from support.builders import beam_section
from support.references import build, calculate, respond


class Check(NamedTuple):
    name: str
    source: str
    reference: float
    ours: float
    tolerance: float = 0.01


def rows(top, bottom):
    return [
        {"count": top[0], "diameter": top[1], "from_top": 50, "from_side": 50},
        {"count": bottom[0], "diameter": bottom[1], "from_bottom": 50, "from_side": 50},
    ]


def concrete(shape, bars, **sizes):
    return {
        "shape": shape,
        "material": "c30",
        "bars": bars,
        "stirrups": {"diameter": 10, "spacing": 150},
        **sizes,
    }


def flange(width, thickness):
    return {"width": width, "thickness": thickness}


SHAPES = {
    "rectangle": beam_section(),
    "tee": concrete("tee", rows((6, 16), (4, 25)), depth=700, web=300, top_flange=flange(1000, 150)),
    "thin-flanged tee": concrete(
        "tee", rows((4, 12), (4, 32)), depth=900, web=300, top_flange=flange(700, 90)
    ),
    "ell": concrete("ell", rows((4, 16), (3, 25)), depth=600, web=300, top_flange=flange(700, 150)),
    "i": concrete(
        "i",
        rows((4, 16), (4, 25)),
        depth=950,
        web=180,
        top_flange=flange(600, 150),
        bottom_flange=flange(450, 200),
    ),
    "box": concrete("box", rows((6, 20), (8, 25)), width=1000, depth=900, wall=180),
    "circle": concrete("circle", [{"count": 8, "diameter": 20, "from_face": 50}], diameter=500),
    "polygon": concrete(
        "polygon",
        rows((4, 16), (4, 25)),
        points=[[200, 0], [600, 0], [800, 800], [0, 800]],
        voids=[[[320, 200], [480, 200], [600, 620], [200, 620]]],
    ),
}


def in_mm(section):
    return shapely.transform(section.shape.polygon, lambda points: 1000 * points)


def torsion_checks(name):
    from sectionproperties.analysis import Section
    from sectionproperties.pre import Geometry

    section = build(SHAPES[name])
    geometry = Geometry(in_mm(section))
    other = Section(geometry.create_mesh(mesh_sizes=geometry.calculate_area() / 500))
    other.calculate_geometric_properties()
    other.calculate_warping_properties()
    return [
        Check(
            f"J of the {name}, 1e9 mm⁴",
            "sectionproperties",
            other.get_j() / 1e9,
            torsion_constant(section.shape) * 1e3,
        )
    ]


def other_section(section):
    import concreteproperties as cp
    from concreteproperties.pre import add_bar
    from sectionproperties.pre import Geometry

    material = cp.Concrete(
        "concrete",
        2.4e-6,
        cp.ConcreteLinear(33000),
        "grey",
        cp.RectangularStressBlock(30 / 1.5, 1.0, 0.8, 0.0035),
        2.9,
    )
    steel = cp.SteelBar("steel", 7.85e-6, cp.SteelElasticPlastic(500 / 1.15, 200e3, 1.0), "black")
    geometry = Geometry(in_mm(section), material)
    for bar, area in zip(section.bars, section.bar_areas, strict=True):
        geometry = add_bar(geometry, area * 1e6, steel, 1000 * bar.y, 1000 * bar.z, n=8)
    return cp.ConcreteSection(geometry)


def bending_checks(name):
    other, ours, checks = other_section(build(SHAPES[name])), calculate(SHAPES[name], method="stepped"), []
    for sense, angle in (("sagging", 0.0), ("hogging", np.pi)):
        cracked, face, label = other.calculate_cracked_properties(angle), ours[sense], f"the {name}, {sense}"
        ultimate = abs(other.ultimate_bending_capacity(angle).m_x) / 1e6
        checks += [
            Check(f"x of {label}, mm", "concreteproperties", cracked.d_nc, face["compression_depth"]),
            Check(
                f"Cracked I of {label}, 1e9 mm⁴",
                "concreteproperties",
                cracked.e_iuu_cr / 33e12,
                face["steps"]["cracked_I"] / 1e9,
            ),
            Check(f"Mcr of {label}, kN·m", "concreteproperties", cracked.m_cr / 1e6, face["cracking_moment"]),
            Check(f"MRd of {label}, kN·m", "concreteproperties", ultimate, face["strength"]["MRd"]),
        ]
    return checks


def crack_checks(duration, moment, bars):
    """A 300 x 600 beam with one row of 25 mm bars, whose State II is worked out here in closed form."""
    from structuralcodes.codes import ec2_2004 as code

    keys = beam_section() | {"bars": [{"count": bars, "diameter": 25, "from_bottom": 50, "from_side": 50}]}
    ours = respond(keys, duration, My=moment * 1e3)
    area, n = bars * np.pi * 25**2 / 4, 200 / 33
    x = n * area / 300 * (np.sqrt(1 + 2 * 300 * 550 / (n * area)) - 1)
    ratio = code.rho_p_eff(area, 0, 0, 300 * code.hc_eff(600, 550, x))
    spacing = code.sr_max_close(37.5, 25, ratio, code.k1("bond"), code.k2(0))
    kt = code.kt("short" if duration == "short" else "long")
    width = code.wk(
        spacing, code.eps_sm_eps_cm(moment * 1e6 / (area * (550 - x / 3)), n, ratio, kt, 2.9, 200e3)
    )
    label = f"{bars}Ø25, {moment} kN·m {duration}, mm"
    return [
        Check(f"sr,max, {label}", "structuralcodes", spacing, 1700 * ours.cracks.spacing[0]),
        Check(f"wk, {label}", "structuralcodes", width, 1000 * ours.demand.width[0]),
    ]


CRACK_CASES = [("short", 200, 4), ("short", 90, 4), ("repeated", 150, 3)]


def published_checks():
    levels = (60, 240, 440, 640, 740, 840, 940, 1040, 1140)
    bars = [{"count": 2, "diameter": 25, "from_top": level, "from_side": 60} for level in levels]
    beam = concrete("rectangle", bars, width=600, depth=1200) | {"stirrups": {"diameter": 12, "spacing": 200}}
    strength = Strength(build(beam, {"c30": {"fck": 24.8}}), Settings())
    skew, paper = strength.skew[0], "Semenyuk, Moskalkova and Bosakov"
    stresses, c = skew.bar_stresses(skew.longest_crack) / 1e6, skew.longest_crack
    checks = [
        Check("Force in the level stirrup legs, kN", paper, 94.5, skew.stirrup_forces()[0] / 1e3),
        Check("Force in the upright stirrup legs, kN", paper, 212.5, skew.stirrup_forces()[1] / 1e3),
        Check("Stirrup torque, kN·m", paper + ", lever arm corrected", 204.0, skew.stirrup_torque() / 1e3),
        Check("τ at 208.3 kN·m, MPa", paper, 1.96, 0.2083 / skew.torsion_modulus()),
        Check("Cracking torque, kN·m", paper, 190.2, strength.fctk * skew.torsion_modulus() / 1e3),
        Check("Crushing limit, kN·m", paper, 712.8, skew.crushing_torque() / 1e3),
        Check(
            "TRd,max with tef = 60 mm, kN·m",
            paper,
            277.1,
            crushing_torque(strength.strut, 0.48 * 1.08, 0.06, 1.0) / 1e3,
        ),
        Check("Stress in the second row of bars, MPa", paper, 252.3, stresses[2]),
        Check("Stress in the third row of bars, MPa", paper, 532.6, stresses[4]),
        Check(
            "Bars' term at c = 2h + b, kN·m",
            paper + ", recomputed",
            479.5,
            skew.bars_moment(c) * 0.6 / np.hypot(0.6, c) / 1e3,
        ),
        Check(
            "Stirrups' term at c = 2h + b, kN·m",
            paper + ", recomputed",
            129.0,
            skew.stirrups_moment(c) * c / np.hypot(0.6, c) / 1e3,
        ),
        Check("tef of that beam, mm", "EN 1992-1-1, A/u", 200.0, 1000 * strength.tube.wall),
    ]

    example = "worked example, recomputed"
    slab = build(
        concrete("rectangle", [{"count": 3, "diameter": 16, "from_bottom": 43}], width=400, depth=300),
        {"c30": {"fck": 25}},
    )
    law = SectionLaw(slab, Settings(), "repeated")
    spacing, _, ratio = vars(law.faces[0].spacing(np.array([3 * 0.086]))).values()
    width = spacing * en1992.mean_strain_gap(np.array([175.74e6]), ratio, slab.material, 0.4)
    section = build(beam_section(300, 500) | {"bars": [{"count": 2, "diameter": 16, "from_bottom": 40}]})
    tube, strut = spiral.core_tube(section), Strength(section, Settings(alpha_cc=0.85)).strut
    return [
        *checks,
        Check("sr,max, 400 x 300, 3Ø16, mm", example, 274.12, 1000 * spacing[0]),
        Check("wk at σs = 175.74 MPa, long term, mm", example, 0.1517, 1000 * width[0]),
        Check("tef, 300 x 500, mm", example, 93.75, 1000 * tube.wall),
        Check(
            "TRd,max at θ = 26.56°, αcc = 0.85, kN·m",
            example,
            56.40,
            crushing_torque(strut, tube.area, tube.wall, 2.0) / 1e3,
        ),
    ]
