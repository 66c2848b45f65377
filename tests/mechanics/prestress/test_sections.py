"""Prestressed sections under an even moment, against concreteproperties and sums by hand."""

import numpy as np
import pytest
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.material import Concrete, SteelBar, SteelStrand
from concreteproperties.pre import add_bar
from concreteproperties.prestressed_section import PrestressedSection
from pytest import approx
from sectionproperties.pre.library import rectangular_section
from support.builders import beam_section
from support.references import only_case
from support.strained import end_moments, girder

FCD, FYD, FPD = 20, 500 / 1.15, 0.9 * 1860 / 1.15


def library_section():
    concrete = Concrete(
        "c",
        2.4e-6,
        profiles.ConcreteLinearNoTension(33000),
        "grey",
        profiles.RectangularStressBlock(FCD, 1.0, 0.8, 0.0035),
        2.9,
    )
    bar = SteelBar("s", 7.85e-6, profiles.SteelElasticPlastic(FYD, 200e3, 1.0), "black")
    strand = SteelStrand("p", 7.85e-6, profiles.StrandHardening(FPD, 195e3, 1.0, FPD + 1e-3), "red", 1125)
    shape = add_bar(rectangular_section(600, 300, concrete), 800, strand, 150, 150, 8)
    for y, level, diameter in ((50, 550, 16), (250, 550, 16), (50, 50, 20), (250, 50, 20)):
        shape = add_bar(shape, np.pi * diameter**2 / 4, bar, y, level, 8)
    return PrestressedSection(shape)


def case_under(moment, torque=0, **tendon):
    loads = [*end_moments(moment), {"nodes": ["B"], "moment": [torque, 0, 0]}]
    return only_case(girder(loads, section=beam_section(bottom=(2, 20)), **tendon))


@pytest.mark.parametrize("moment", [330, 420])
def test_a_cracked_section(moment):
    section = library_section()
    cracked = section.calculate_cracked_properties(m_ext=moment * 1e6)
    stresses, case = section.calculate_cracked_stress(cracked), case_under(moment)
    ours = {key: values[3] for key, values in (case["cracks"]["m"] | case["prestress"]["m"]).items()}
    assert 600 - ours["crack_height"] == approx(cracked.d_nc, rel=0.01)
    assert ours["steel_stress"] == approx(-min(stresses.lumped_reinforcement_stresses), rel=0.01)
    assert ours["concrete_stress"] == approx(max(map(max, stresses.concrete_stresses)), rel=0.01)
    assert ours["tendon_stress"] == approx(-stresses.strand_stresses[0], rel=0.01)
    assert ours["moment_over_onset"] > 1 and ours["state"] == "flexural"


def test_strength_counts_the_tendon():
    strength = library_section().ultimate_bending_capacity().m_x / 1e6
    assert case_under(300)["strength"]["m"]["bending"] == approx(300 / strength, rel=0.01)


def test_an_unbonded_tendon_only_loads_the_section():
    """Its strength by hand: both rows of bars yield, and the tendon gains 100 MPa."""
    pull = 800 * 1225 + 628.3 * FYD
    block = (pull - 402.1 * (FYD - FCD)) / (300 * FCD)
    strength = 800 * 1225 * 450 + 628.3 * FYD * 550 - 402.1 * (FYD - FCD) * 50 - 300 * FCD * block**2 / 2
    loose, bonded = (case_under(380, 5, bonded=bonded) for bonded in (False, True))
    assert loose["strength"]["m"]["bending"] == approx(380e6 / strength, rel=0.002)
    assert loose["prestress"]["m"]["tendon_stress"][3] == approx(1125)
    assert loose["stiffness"]["m"]["GJ_ratio"] < bonded["stiffness"]["m"]["GJ_ratio"] < 0.9


def test_the_margin_to_decompression_and_the_cracking_torque():
    """With no bars to speak of: P/A = 5 MPa, and (M − P·e)/W = 2.5 MPa."""
    section = beam_section(top=(2, 4), bottom=(2, 4))
    loads = [*end_moments(135 + 45), {"nodes": ["B"], "moment": [30, 0, 0]}]
    case = only_case(girder(loads, section=section, bonded=False))
    found = case["prestress"]["m"]
    assert (found["decompression_margin"][2], found["decompression_ratio"][2]) == approx(
        (2.5, 0.5), rel=0.005
    )
    assert (found["P"][2], found["primary"][2], found["secondary"][2]) == approx((900, -135, 0))
    cracking = 2 * 200 * 500 * 100 * 2.9e-6 * np.sqrt(1 + 5 / 2.9)
    assert case["cracks"]["m"]["torque_over_onset"][2] == approx(30 / cracking)
    assert case["stiffness"]["m"]["GJ_ratio"] == approx(1)


def test_a_sloping_tendon_carries_shear():
    """It balances the load, so that the concrete has none."""
    profile = [[0, 300], [3, 100], [6, 300]]
    case = only_case(girder([{"members": ["m"], "uniform": [0, 0, -40]}], profile=profile))
    assert case["strength"]["m"]["concrete"] == approx(0, abs=1e-6)
    assert case["elastic"]["members"]["m"]["uz"] == approx(
        [0] * len(case["elastic"]["members"]["m"]["x"]), abs=1e-9
    )
