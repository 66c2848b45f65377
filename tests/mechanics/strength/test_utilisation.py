"""Design strength, against EN 1992-1-1 worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from support.builders import CONCRETE, beam_section, one_member
from support.cross_checks import SHAPES
from support.references import build, calculate, only_case, sample

from frameplug.mechanics.strength.utilisation import EUROCODE_MODES, Strength
from frameplug.model.named import Forces
from frameplug.model.settings import Settings


@pytest.mark.parametrize("name", ["rectangle", "tee"])
def test_strength_curves_end_at_pure_bending(name):
    curve = calculate(SHAPES[name], method="stepped")["sagging"]["strength"]["curve"]
    strength = Strength(build(SHAPES[name]), Settings())
    assert [
        check.utilisation.item() for check in strength.checks(Forces.of(My=1e3 * curve["M"][-1]))
    ] == pytest.approx([1, 1], abs=1e-3)
    assert curve["T_skew_section"][-1] < 0.05 * max(curve["T_skew_section"])


def test_pure_torsion_strength_is_the_space_truss():
    """With bars and stirrups both yielding, T = 2·Ak·√(Asw·fyd/s · Asl·fyd/uk)."""
    strength = Strength(build(beam_section(300, 600, (2, 16), (2, 16))), Settings())
    fyd = 500e6 / 1.15
    truss = 2 * 0.2 * 0.5 * np.sqrt(np.pi * 0.005**2 / 0.15 * fyd * 4 * np.pi * 0.008**2 * fyd / 1.4)
    assert 1 <= strength.checks(Forces.of(T=truss))[0].utilisation[0] < 1.06


def test_shear_strength_is_that_of_the_stirrups():
    """VRd,s = Asw/s·z·fywd·cot θ (EN 1992-1-1, 6.8), here with cot θ = 2.5."""
    strength = Strength(build(beam_section() | {"stirrups": {"diameter": 8, "spacing": 200}}), Settings())
    shear = 2 * np.pi * 0.004**2 / 0.2 * 0.9 * 0.55 * 500e6 / 1.15 * 2.5
    assert strength.checks(Forces.of(My=1, Vz=shear))[0].utilisation[0] == pytest.approx(1, rel=1e-3)


def used(section, materials=CONCRETE, **forces):
    eurocode, skew = Strength(build(section, materials), Settings()).checks(Forces.of(**forces))
    return eurocode.utilisation.item(), EUROCODE_MODES[eurocode.mode.item()], skew.utilisation.item()


def test_only_what_the_stirrup_encloses_carries_torque():
    """T = 2·Ak·Asw/s·fyd·2.5, with Ak = 195 by 595."""
    expected = 80e6 / (2 * 195 * 595 * math.pi * 16 / 250 * 500 / 1.15 * 2.5)
    found = only_case(sample("members/tee_torsion"))
    assert found["utilisation"]["m"]["en1992"] == approx(expected)
    assert (found["utilisation"]["m"]["en1992_mode"], found["strength"]["m"]["cot_theta"]) == (
        "stirrups",
        2.5,
    )
    assert "over_strength" in found["flags"]["m"]
    tee = sample("members/tee_torsion")["sections"]["s"] | {"material": "c30"}
    points = [[600, 0], [900, 0], [900, 500], [1500, 500], [1500, 700], [0, 700], [0, 500], [600, 500]]
    drawn = {key: tee[key] for key in ("material", "stirrups", "bars")} | {
        "shape": "polygon",
        "points": points,
    }
    assert used(drawn, T=80e3)[0] == approx(expected)
    web, outstand = 210e3**4 / (300 * 700 * (300**2 + 700**2)), 120e3**4 / (600 * 200 * (600**2 + 200**2))
    linked = Strength(build(tee | {"flange_links": {"diameter": 10, "spacing": 100}}), Settings())
    assert linked.checks(Forces.of(T=80e3))[0].utilisation < 0.8 * expected
    assert linked._truss(Forces.of(T=80e3), np.zeros(1), linked.loops, 2.5, np.zeros_like).ratios[
        EUROCODE_MODES.index("stirrups")
    ] == approx(expected * web / (web + 2 * outstand))


def test_a_box_has_only_its_truss():
    box = SHAPES["box"] | {"stirrups": {"diameter": 8, "spacing": 300}}
    assert used(box, T=2 * 0.82 * 0.72 * math.pi * 16 / 300 * 500e3 / 1.15 * 2.5)[:2] == (
        approx(1),
        "stirrups",
    )


@pytest.mark.parametrize("fct", [None, 6])
def test_with_no_stirrups_both_methods_stop_at_the_design_cracking_torque(fct):
    plain = {key: value for key, value in beam_section(top=(4, 25)).items() if key != "stirrups"}
    torque = 2 * 0.2 * 0.5 * 0.1 * 0.7 * 0.3 * 30 ** (2 / 3) * 1e6 / 1.5
    assert used(plain, {"c30": {"fck": 30} | ({"fct": fct} if fct else {})}, T=torque) == (
        approx(1),
        "concrete",
        approx(1),
    )


def test_inner_legs_carry_shear_and_no_torque():
    two, four = (
        beam_section() | {"stirrups": {"diameter": 6, "spacing": 200, "legs": legs}} for legs in (2, 4)
    )
    assert used(two, My=1, Vz=250e3)[0] == approx(2 * used(four, My=1, Vz=250e3)[0])
    assert used(two, T=35e3) == used(four, T=35e3)


def test_the_struts_and_the_bars_govern_where_they_are_weakest():
    """(6.29) at 45°, with ν·fcd = 10.56 MPa; and (6.28) with the bars at yield."""
    heavy = beam_section(top=(4, 32), bottom=(4, 32)) | {"stirrups": {"diameter": 16, "spacing": 75}}
    assert used(heavy, T=50e3, Vz=300e3, My=1)[:2] == (
        approx(50 / (10.56e3 * 0.1 * 0.1) + 300 / (0.3 * 0.495 * 10.56e3 / 2)),
        "struts",
    )
    light = beam_section(top=(2, 12), bottom=(2, 12)) | {"stirrups": {"diameter": 16, "spacing": 75}}
    assert used(light, T=40e3)[:2] == (
        approx(40e3 / 0.2 * 1.4 / (4 * math.pi * 36 * 500 / 1.15), rel=1e-3),
        "bars",
    )


def test_the_working_of_a_truss_by_hand():
    """300 by 600 with tef = 100, so Ak = 100,000 mm² and uk = 1,400 mm; d = 550."""
    loads = [{"nodes": ["B"], "force": [0, 0, 150], "moment": [50, 0, 0]}]
    found = only_case(one_member("fixed", None, loads, length=1))["strength"]["m"]
    cot, leg, strut = found["cot_theta"], 78.54 / 150 * 500 / 1.15, 0.6 * 0.88 * 20
    expected = {
        "TRd_max": 2 * strut * 1e5 * 100 / (cot + 1 / cot) / 1e6,
        "VRd_max": 300 * 495 * strut / (cot + 1 / cot) / 1e3,
        "TRd_s": 2 * 1e5 * leg * cot / 1e6,
        "VRd_s": 2 * leg * 495 * cot / 1e3,
        "TRd_c": 2 * 1e5 * 100 * 0.7 * 2.896 / 1.5 / 1e6,
        "VRd_c": 0.12 * (1 + (200 / 550) ** 0.5) * (100 * 1963.5 / 165e3 * 30) ** (1 / 3) * 165,
        "truss_tension": 50 * 1.4 * cot / 0.2,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert found["stirrups"] == pytest.approx(50 / found["TRd_s"] + 150 / found["VRd_s"])
    assert found["struts"] == pytest.approx(50 / found["TRd_max"] + 150 / found["VRd_max"])
