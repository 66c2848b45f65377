"""Against structuralcodes, which implements the same clauses in N and mm; else the standard's own tables."""

import numpy as np
import pytest
from pytest import approx
from structuralcodes.codes import ec2_2004 as other

from frameplug.codes import en1992
from frameplug.codes import en1992 as code
from frameplug.model.section import Material

GRADES = (20, 50, 50.4, 55, 70, 90)


@pytest.mark.parametrize("fck", GRADES)
def test_table_3_1(fck):
    fcm, block = code.mean_strength(fck * 1e6), code.stress_block(fck * 1e6)
    assert fcm / 1e6 == approx(other.fcm(fck))
    assert code.secant_modulus(fcm) / 1e6 == approx(other.Ecm(other.fcm(fck)))
    assert code.mean_tensile_strength(fck * 1e6) / 1e6 == approx(other.fctm(fck))
    assert code.lower_tensile_strength(3e6) / 1e6 == approx(other.fctk_5(3))
    assert (block.ultimate_strain, block.squash_strain) == approx((other.eps_cu3(fck), other.eps_c3(fck)))


def test_the_stress_block_by_3_19_to_3_22():
    blocks = [code.stress_block(fck * 1e6) for fck in (30, 70, 90, 100)]
    assert [block.depth for block in blocks[:3]] == approx([0.8, 0.75, 0.7])
    assert [block.strength for block in blocks[:3]] == approx([1, 0.9, 0.8])
    assert (blocks[3].ultimate_strain, blocks[3].squash_strain) == approx((0.0026, 0.0024375))


def test_recommended_values():
    assert (code.STEEL_MODULUS, code.POISSON, code.SERVICE_COMPRESSION) == (200e9, 0.2, 0.6)
    assert (other.kt("short"), other.kt("long")) == (code.KT_SHORT, code.KT_LONG)
    assert (code.BETA_SINGLE, code.BETA_REPEATED, code.COTANGENT_RANGE, code.LEVER_ARM) == (
        1,
        0.5,
        (1, 2.5),
        0.9,
    )


@pytest.mark.parametrize(("depth", "ratio", "compression"), [(550, 0.01, 0), (150, 0.03, 1), (900, 0.001, 9)])
def test_shear_without_stirrups(depth, ratio, compression):
    expected = other.VRdc(30, depth, ratio * 300 * depth, 300, compression * 1e5, 1e5, 20)
    stress = code.plain_shear_stress(
        30e6, 1.5, 20e6, np.array(depth / 1e3), np.array(ratio), np.array(compression * 1e6)
    )
    assert stress / 1e6 * 300 * depth == approx(expected)


def test_the_struts():
    strut = code.strut_strength(30e6, 20e6)
    assert code.crushing_shear(strut, 0.3, 0.5, 3**0.5) == approx(other.VRdmax(300, 500, 30, 30, 0, 1e5, 20))
    assert code.crushing_torque(strut, 0.1, 0.12, 3**0.5) == approx(
        2 * 10.56e6 * 0.1 * 0.12 * 0.5 * 3**0.5 / 2
    )


def test_the_thin_walled_tube_by_hand():
    assert (code.tube_wall(0.18, 1.8, 0.04), code.tube_wall(0.18, 1.8, 0.06)) == approx((0.1, 0.12))
    assert code.shear_flow(50e3, 0.1) == approx(250e3)
    assert code.cracking_torque(0.1, 0.12, 3e6) == approx(72e3)


@pytest.mark.parametrize(
    ("h", "d", "x"), [(600, 550, 150), (200, 160, 50), (600, 550, -900), (200, 150, -400)]
)
def test_the_effective_height(h, d, x):
    assert code.effective_height(h, h - d, h - x) == approx(min(2.5 * (h - d), (h - x) / 3, h / 2))


@pytest.mark.parametrize("stress", [60, 300])
def test_crack_spacing_and_width(stress):
    concrete = Material("c", 30e6, 33e9, 2.9e6, 0.2, 200e9, 500e6, 2.0, 25e3)
    assert code.equivalent_diameter(np.array([20, 20, 12, 12, 12])) == approx(other.phi_eq(2, 3, 20, 12))
    assert code.close_spacing(30, 20) == approx(other.w_spacing(30, 20))
    assert code.strain_distribution(0.4) == approx(other.k2(0.4))
    assert code.maximum_spacing(30, 20, 0.02, 0.5) == approx(other.sr_max_close(30, 20, 0.02, 0.8, 0.5))
    assert code.maximum_spacing_far_from_bars(450) == approx(other.sr_max_far(600, 150))
    assert code.mean_strain_gap(np.array(stress * 1e6), np.array(0.02), concrete, 0.4) == approx(
        other.eps_sm_eps_cm(stress, 200 / 33, 0.02, 0.4, 2.9, 200e3)
    )


def test_deformation_by_hand():
    assert code.cracked_share(np.array([0.5, 1, 1.25, 4])) == approx([0, 0, 0.36, 0.9375])
    assert code.between_states(0.75, 2, 10) == 8
    assert code.effective_modulus(33e9, 2) == approx(11e9)


def test_strands_heat_and_flexural_strength():
    values = en1992.EXPANSION, en1992.STRAND_MODULUS, en1992.PROOF_STRESS, en1992.UNBONDED_RISE
    assert values == pytest.approx((10e-6, 195e9, 0.9, 100e6))
    assert en1992.flexural_gain(np.array([0.2, 0.9])) == pytest.approx([1.4, 1.0])


def test_inclined_cracks_spacing():
    """1/(cos 45°/0.2 + sin 45°/0.3)"""
    assert en1992.inclined_spacing(0.2, 0.3) == pytest.approx(0.16971, rel=1e-4)


def test_limits_within_the_clauses():
    """σcp stops at 0.2·fcd, and εcu3 at 0.0026."""
    stress = en1992.plain_shear_stress(30e6, 1.5, 20e6, np.array(0.2), np.array(0.02), np.array(9e6))
    assert stress == pytest.approx(0.24 * 60 ** (1 / 3) * 1e6 + 0.6e6)
    assert en1992.stress_block(95e6).ultimate_strain == pytest.approx(0.0026, rel=1e-9)
