"""Limits in service, on a span under an even moment."""

import numpy as np
from pytest import approx
from support.builders import one_member
from support.references import sample, warned
from support.strained import end_moments, girder

import frameplug


def test_each_limit_s_ratio():
    """By hand: the cracked rectangle, and κ·L²/8."""
    section = {"shape": "rectangle", "width": 300, "depth": 600, "material": "c30"}
    section["bars"] = [{"count": 4, "diameter": 25, "from_bottom": 50}]
    model = one_member(["ux", "uy", "uz", "rx"], ["uy", "uz"], end_moments(200), section)
    limits = {"span_over_deflection": 250, "span_over_added_deflection": 1000, "since": "half"}
    limits |= {"crack_width": 0.3, "steel_stress": 200, "concrete_stress": 18, "tendon_stress": 1000}
    model["combinations"] = {"full": {"factors": {"G": 1}, "limits": limits}, "half": {"factors": {"G": 0.5}}}
    result = frameplug.run(model)
    case, steel = result.cases["full"], 200 / 33 * np.pi * 25**2
    x = steel / 300 * (np.sqrt(1 + 2 * 300 * 550 / steel) - 1)
    inertia = 100 * x**3 + steel * (550 - x) ** 2
    full, half = (-min(result.cases[name]["cracked"]["members"]["m"]["uz"]) for name in ("full", "half"))
    assert {key: check["ratio"] for key, check in case["limits"].items()} == approx(
        {
            "span_over_deflection": full / 6 * 250,
            "span_over_added_deflection": (full - half) / 6 * 1000,
            "crack_width": max(case["cracks"]["m"]["crack_width"]) / 0.3,
            "steel_stress": 200 / 33 * 200e6 * (550 - x) / inertia / 200,
            "concrete_stress": 200e6 * x / inertia / 18,
        },
        rel=1e-3,
    )
    assert full == approx(200e6 / 33000 / inertia * 4500, rel=0.07)
    assert [key for key, check in case["limits"].items() if not check["passed"]] == [
        "span_over_added_deflection",
        "steel_stress",
    ]
    assert (case["limits"]["steel_stress"]["limit"], case["limits"]["steel_stress"]["place"]) == (
        200,
        "member m",
    )
    assert warned(result, "FAILED the limit on steel_stress") and warned(
        result, "tendon_stress is NOT CHECKED"
    )


def test_decompression_and_a_crack_with_no_bars():
    """M − P·e = 135 kN·m, and P·W/A = 90 kN·m."""
    plain = {"shape": "rectangle", "width": 300, "depth": 600, "material": "c30"}
    limits = {"decompression": True, "tendon_stress": 1250, "crack_width": 0.2}
    model = girder(end_moments(270), section=plain, bonded=False)
    model["combinations"] = {
        name: {"factors": {"G": G, "P": 1}, "limits": limits} for name, G in (("a", 1), ("b", 1.2))
    }
    first, second = (case["limits"] for case in frameplug.run(model).cases.values())
    assert [check["ratio"] for check in first.values()] == approx([0, 0.9, 1.5])
    assert not second["crack_width"]["passed"]


def test_a_slab_s_panel_has_limits():
    model = sample("slabs/slab_simple")
    for combination in model["combinations"].values():
        combination["limits"] = {"span_over_deflection": 250}
    case = next(iter(frameplug.run(model).cases.values()))
    span = min(np.ptp(model["slabs"]["slab"]["outline"], axis=0))
    expected = -case["cracked"]["slabs"]["slab"]["deflection"] / span * 250
    assert case["limits"]["span_over_deflection"]["ratios"] == approx(
        {"panel 1 of slab slab": expected}, rel=0.02
    )
