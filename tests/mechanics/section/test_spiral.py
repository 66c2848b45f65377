"""The space truss at 45°, worked by hand. The cage of the beam is 300 by 600."""

import math

import numpy as np
from pytest import approx
from structuralcodes.codes import ec2_2004
from support.references import build, only_case, respond, sample

from frameplug.mechanics.section import spiral

LEG, BARS = math.pi * 25 / 200, 8 * math.pi * 12.5**2


def test_stresses_and_width_of_spiral_cracks():
    case = only_case(sample("members/spiral_stress"))
    cracks, flow = case["cracks"]["m"], 118e6 / (2 * 300 * 600)
    assert (cracks["stirrup_stress"][0], cracks["steel_stress"][0]) == approx(
        (flow / LEG, flow * 1800 / BARS), rel=1e-4
    )
    spacings, strain = [], 0
    for axis, diameter, steel in ((50, 25, BARS / 1800), (32.5, 10, LEG)):
        ratio = steel / (2.5 * axis)
        spacings.append(ec2_2004.sr_max_close(axis - diameter / 2, diameter, ratio, 0.8, 1.0))
        strain += ec2_2004.eps_sm_eps_cm(flow / steel, 200 / 32.837, ratio, 0.6, 2.8965, 200e3)
    assert cracks["crack_width"][0] == approx(
        ec2_2004.sr_max_theta(*spacings, math.pi / 4) * strain, rel=1e-3
    )
    assert "steel_yields" in case["flags"]["m"]


def test_shear_beyond_the_concrete_s_strength_adds_to_a_leg():
    section = sample("members/spiral_stress")["sections"]["s"] | {"material": "c30"}
    concrete = ec2_2004.VRdc(30, 650, BARS / 2, 400, 0, 28e4, 30, gamma_c=1)
    for legs in (2, 4):
        section["stirrups"]["legs"] = legs
        stress = (
            respond(section, T=118e3, My=1e3, Vz=[0.9 * concrete, concrete + 1e5]).demand.stirrup_stress / 1e6
        )
        assert stress == approx(118e6 / 36e4 / LEG + np.array([0, 1e5 / (legs * 0.9 * 650 * LEG)]))


def test_links_in_the_flanges_add_their_own_trusses():
    section = sample("members/tee_torsion")["sections"]["s"] | {
        "material": "c30",
        "flange_links": {"diameter": 10, "spacing": 100},
    }
    cages = [(200 * 600, 1600, math.pi * 16 / 250), *[(500 * 100, 1200, math.pi * 25 / 100)] * 2]
    own = [
        4 * 200e3 * area**2 / (around * (4000 / (6 * math.pi * 256) + 1 / leg)) for area, around, leg in cages
    ]
    truss = spiral.Truss(build(section))
    assert approx(sum(own)) == truss.GJ * 1e6
    assert truss.stirrup_stress(np.array([80e3]), np.zeros(1)) / 1e6 == approx(
        80e6 * own[0] / sum(own) / 24e4 / cages[0][2]
    )
