"""Slabs alone, against plate theory and against hand calculations by EN 1992-1-1."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from support.references import case_error, only_case, sample, warned
from support.slabs import E, HandStrip, bars, box, navier, one_slab, rigidity

import frameplug

ONE_WAY = ["free", "simple", "free", "simple"]


def uz(case, node, state="cracked"):
    return case[state]["nodes"][node]["displacement"][2]


def nearest(elements, x, y):
    at = np.argmin(np.hypot(np.subtract(elements["x"], x), np.subtract(elements["y"], y)))
    return {key: values[at] for key, values in elements.items()}


@pytest.mark.parametrize("name", ["slab_simple", "slab_on_beams", "slab_spandrels"])
def test_the_reference_cases(name):
    """From conforming bicubic plates, fully anisotropic."""
    case = only_case(sample(f"slabs/{name}"))
    assert case_error(f"slabs/{name}", "elastic", case["elastic"]["nodes"]) < 0.005
    assert case_error(f"slabs/{name}", "cracked", case["cracked"]["nodes"]) < 0.05


@pytest.mark.parametrize("irregular", [False, True])
def test_an_uncracked_slab_follows_navier(irregular):
    """With no bars it is the plain plate. Slanting regions fill its mesh with triangles."""
    regions = [{"outline": [[0.3, 0.5], [5.1, 1.9], [2.2, 7.1]]}, {"outline": [[0, 6], [6, 2], [4.4, 7.3]]}]
    model = one_slab(
        box(0, 0, 6, 7.5),
        "simple",
        -2,
        nodes={"c": (3, 3.75)},
        bottom={},
        top={},
        regions=regions * irregular,
    )
    case = only_case(model)
    w, mx, my, _ = navier(6, 7.5, 3, 3.75)
    for state in ("elastic", "cracked"):
        slab = case[state]["slabs"]["s"]
        assert [uz(case, "c", state), slab["deflection"]] == approx([-2 * w] * 2, rel=0.01)
    assert slab["panels"]["span"] == approx([6], rel=0.01)
    assert slab["panels"]["span_over_deflection"] == approx([6 / (2 * w)], rel=0.02)
    assert sum(slab["edge_reactions"]) == approx(90)
    assert slab["design_moments"]["bottom_x"] == approx(2 * mx, rel=0.1 if irregular else 0.03)
    element = nearest(slab["elements"], 1.3, 1.6)
    w, *moments = navier(6, 7.5, element["x"], element["y"])
    assert [element["mx"], element["my"], abs(element["mxy"])] == approx(2 * np.array(moments), abs=0.04 * mx)
    assert element["uz"] == approx(-2 * w, rel=0.02)
    assert case["slabs"]["s"]["stiffness_ratio"] == approx(1)


def test_point_line_and_patch_loads_follow_navier():
    along = np.linspace(0.025, 0.975, 20)
    loads = {
        "point": ({"point": [0, 0, -1], "position": [2.1, 2.9]}, [(2.1, 2.9)], 1),
        "line": (
            {"uniform": [0, 0, -1], "line": [[1, 1], [4, 5]]},
            [(1 + 3 * t, 1 + 4 * t) for t in along],
            5,
        ),
        "patch": (
            {"area": [0, 0, -1], "patch": box(1.1, 2.2, 2.1, 4.2)},
            [(1.1 + a, 2.2 + 2 * b) for a in along[2::5] for b in along[2::5]],
            2,
        ),
    }
    model = one_slab(
        box(0, 0, 6, 7.5),
        "simple",
        [keys | {"case": name} for name, (keys, *_) in loads.items()],
        nodes={"n": (4, 3)},
    )
    cases = frameplug.run(model | {"combinations": {name: {"factors": {name: 1}} for name in loads}}).cases
    for name, (_, places, total) in loads.items():
        expected = total * np.mean([navier(6, 7.5, 4, 3, place)[0] for place in places])
        assert uz(cases[name], "n", "elastic") == approx(-expected, rel=0.015)
        assert cases[name]["cracked"]["total_reaction"] == approx([0, 0, total])


def test_a_round_slab_with_a_fixed_edge():
    """q·a⁴/(64·D) at its centre, and q·a²/8 at its edge."""
    ring = [[3 * math.cos(turn), 3 * math.sin(turn)] for turn in np.arange(72) * math.pi / 36]
    slab = only_case(one_slab(ring, "fixed", -2, mesh=0.25))["elastic"]["slabs"]["s"]
    assert slab["deflection"] == approx(-2 * 3**4 / 64 / rigidity(0.2), rel=0.02)
    assert slab["design_moments"]["top_x"] == approx(2 * 9 / 8 * 1.1, rel=0.12)  # twist adds at most a fifth


@pytest.mark.parametrize(
    ("duration", "beta", "creep"), [("short", 1, 0), ("repeated", 0.5, 0), ("sustained", 0.5, 2)]
)
def test_a_one_way_slab_cracks_as_a_beam_does(duration, beta, creep):
    case = only_case(one_slab(box(0, 0, 5, 1), ONE_WAY, -11, duration, poisson=0, mesh=0.125))
    strip, moment = HandStrip(creep), lambda x: 11 * x * (5 - x) / 2
    sag = quad(lambda x: strip.flexibility(moment(x), beta) * moment(x) * x, 0, 2.5)[0]
    assert case["cracked"]["slabs"]["s"]["deflection"] == approx(-sag, rel=0.005)
    slab = case["slabs"]["s"]
    work = quad(lambda x: strip.flexibility(moment(x), beta) * moment(x) ** 2, 0, 2.5)[0]
    assert slab["stiffness_ratio"] == approx(
        quad(lambda x: moment(x) ** 2, 0, 2.5)[0] / rigidity(0.2, 0) / work, rel=0.005
    )
    assert slab["steel_stress"] == approx(strip.steel_stress(moment(2.5)), rel=0.002)
    assert slab["concrete_stress"] == approx(strip.concrete_stress(moment(2.5)), rel=0.002)
    assert slab["crack_width"] == approx(strip.crack_width(moment(2.5), 0.6 if beta == 1 else 0.4), rel=0.002)
    uncracked = 2.5 - math.sqrt(2.5**2 - 2 * math.sqrt(beta) * strip.cracking_moment / 11)
    assert slab["cracked_share"] == approx(1 - uncracked / 2.5, abs=0.05)
    middle = nearest(slab["elements"], 2.5, 0.5)
    assert middle["bottom_crack_angle"] == approx(90) and middle["top_crack_angle"] is None
    assert middle["stiffness_ratio"] == approx(
        1 / rigidity(0.2, 0) / strip.flexibility(moment(middle["x"]), beta), rel=0.005
    )


def test_bars_at_an_angle_count_by_the_fourth_power_of_its_cosine():
    """Under pure twist, from a load on a free corner, mxy is P/2 and the bars carry it as Wood and Armer
    say."""
    layer = {"diameter": 12, "spacing": 150, "from_face": 30}
    face = {"x": layer, "y": layer}
    corners = dict(zip("abcd", box(0, 0, 3, 3), strict=True))
    model = one_slab(
        box(0, 0, 3, 3),
        "free",
        [{"nodes": "c", "force": [0, 0, -60]}],
        nodes=corners,
        bottom=face,
        top=face,
        mesh=0.5,
    )
    result = frameplug.run(model | {"supports": dict.fromkeys("abd", "pinned")})
    case, strip = result.cases["all"], HandStrip(share=0.5)
    # Both strips add to the work of a plate in twist, 2·(1 + ν)·m²·f0.
    assert uz(case, "c") == approx(
        -9 * 30**2 * 2 * (strip.flexibility(30, 1) + 0.2 / rigidity(0.2, 0)) / 60, rel=1e-3
    )
    assert list(case["cracked"]["slabs"]["s"]["design_moments"].values()) == approx([30] * 4, rel=1e-3)
    element = nearest(case["slabs"]["s"]["elements"], 1, 1)
    # The diagonal through the load hogs, so the top cracks across it.
    assert [element["top_crack_angle"], element["bottom_crack_angle"]] == approx([135, 45], abs=0.1)
    assert element["top_steel_stress"] == approx(strip.steel_stress(30) / 2, rel=1e-3)
    assert warned(result, "holds a slab at a mere point") and warned(result, "punching shear")


def test_a_cantilever_with_a_thicker_root():
    root = {"outline": box(0, 0, 1, 1), "thickness": 300}
    model = one_slab(
        box(0, 0, 2, 1), ["free", "free", "free", "fixed"], [{"self_weight": True}], poisson=0, regions=[root]
    )
    slab = only_case(model)["elastic"]["slabs"]["s"]

    def moment(x):
        return 5 * (2 - x) ** 2 / 2 + 2.5 * max(1 - x, 0) ** 2 / 2

    tip = quad(lambda x: moment(x) * (2 - x) / rigidity(0.3 if x < 1 else 0.2, 0), 0, 2, points=[1])[0]
    assert slab["deflection"] == approx(-tip, rel=0.005)
    assert slab["design_moments"] == approx(
        {"top_x": 11.25, "top_y": 0, "bottom_x": 0, "bottom_y": 0}, abs=0.02
    )
    assert slab["edge_reactions"] == approx([0, 0, 0, 12.5])
    assert slab["panels"]["span"] == approx([2])


def test_cracks_stay_for_the_cases_after_and_on_their_own_face():
    model = one_slab(box(0, 0, 5, 1), ONE_WAY, -1, poisson=0, mesh=0.125)
    factors = {"heavy": 12, "light": 3, "up": -3}
    model["combinations"] = {
        name: {"factors": {"G": factor}, "after": ["heavy"] * (name != "heavy")}
        for name, factor in factors.items()
    }
    cases, strip = frameplug.run(model).cases, HandStrip()
    for name, worst in (("light", 12), ("up", 0)):
        sag = quad(
            lambda x, q=worst: strip.flexibility(q * x * (5 - x) / 2, 1) * x * (5 - x) / 2 * x, 0, 2.5
        )[0]
        assert cases[name]["cracked"]["slabs"]["s"]["deflection"] == approx(-factors[name] * sag, rel=0.005)
    assert cases["light"]["slabs"]["s"]["steel_stress"] == approx(strip.steel_stress(3 * 25 / 8), rel=0.002)


def test_a_settled_support_bends_a_slab():
    """A propped cantilever whose prop sinks by δ pulls on it with 3·EI·δ/L³."""
    nodes = {str(number): (4, number / 4) for number in range(5)}
    model = one_slab(
        box(0, 0, 4, 1),
        ["free", "simple", "free", "fixed"],
        [{"nodes": list(nodes), "settlement": {"uz": -0.001}}],
        poisson=0,
        nodes=nodes,
        mesh=0.25,
    )
    slab = only_case(model | {"supports": dict.fromkeys(nodes, "uz")})["elastic"]["slabs"]["s"]
    force = 3 * E * 0.2**3 / 12 * 0.001 / 4**3
    assert slab["edge_reactions"] == approx([0, -force, 0, force], rel=1e-4)
    assert slab["design_moments"]["top_x"] == approx(4 * force, rel=1e-4)


def test_the_limits_of_the_law_are_flagged():
    def flags(model):
        result = frameplug.run(model)
        return result.cases["all"]["slabs"]["s"]["flags"], result

    held = ["free", "fixed", "free", "fixed"]
    raised, result = flags(one_slab(box(0, 0, 5, 1), held, -12, top={}, mesh=0.25))
    assert "unreinforced_crack" in raised and warned(result, "no bars: slab s") and result.converged
    assert flags(one_slab(box(0, 0, 5, 1), held, -12, mesh=0.25))[0] == []
    assert "steel_yields" in flags(one_slab(box(0, 0, 5, 1), ONE_WAY, -12, bottom=bars(8, 150), mesh=0.25))[0]
    for pull, expected in ((130, []), (160, ["in_plane_tension"])):  # a quarter of fct is 145 kN/m
        loads = [{"uniform": [pull, 0, 0], "line": [[5, 0], [5, 1]]}]
        assert (
            flags(one_slab(box(0, 0, 5, 1), ["free", "free", "free", "fixed"], loads, mesh=0.25))[0]
            == expected
        )


def cantilever(loads, **keys):
    return one_slab(
        box(0, 0, 2, 1), ["free", "free", "free", "fixed"], loads, **{"poisson": 0, "mesh": 0.125} | keys
    )


def test_shrinkage_curls_a_slab_by_its_state():
    """εcs·αe·S/I of (7.21). Its bars are even about the middle, so only the cracked state has any."""
    layers = {"x": bars()["x"]}
    loads = [{"area": [0, 0, -14]}, {"shrinkage": 0.0005}]
    case, strip = only_case(cantilever(loads, duration="sustained", top=layers, bottom=layers)), HandStrip(2)
    first = strip.area * (0.17 - strip.x + 0.03 - strip.x)

    def curvature(x):
        moment = 14 * x**2 / 2
        return (
            strip.flexibility(moment, 0.5) * moment
            + strip.zeta(moment, 0.5) * 0.0005 * strip.ratio * first / strip.cracked
        )

    assert case["cracked"]["slabs"]["s"]["deflection"] == approx(
        -quad(lambda x: curvature(x) * x, 0, 2)[0], rel=0.005
    )
    assert case["elastic"]["slabs"]["s"]["deflection"] == approx(-14 * 2**4 / 8 / rigidity(0.2, 0), rel=0.005)


def test_shrinkage_curls_an_uncracked_slab_with_bars_on_one_face():
    case, strip = (
        only_case(cantilever([{"shrinkage": 0.0005}], bottom={"x": bars()["x"]}, top={})),
        HandStrip(),
    )
    extra = (strip.ratio - 1) * strip.area
    drop = extra * 0.07 / (0.2 + extra)
    inertia = 0.2**3 / 12 + 0.2 * drop**2 + extra * (0.07 - drop) ** 2
    curvature = 0.0005 * strip.ratio * strip.area * (0.07 - drop) / inertia
    assert case["cracked"]["slabs"]["s"]["deflection"] == approx(curvature * 2**2 / 2, rel=1e-3)


def test_a_warm_top_hogs_and_a_fixed_slab_cracks_to_relieve_it():
    warm = [{"temperature": {"top_minus_bottom": 30, "uniform": 20}}]
    state = only_case(cantilever(warm, nodes={"tip": (2, 0.5)}))["cracked"]
    assert state["nodes"]["tip"]["displacement"][2] == approx(-1e-5 * 30 / 0.2 * 2**2 / 2, rel=0.03)
    assert state["nodes"]["tip"]["displacement"][0] == approx(1e-5 * 20 * 2, rel=0.03)

    strip, both = HandStrip(), dict.fromkeys("xy", bars()["x"])
    held = only_case(one_slab(box(0, 0, 2, 2), "fixed", warm, poisson=0, mesh=0.5, bottom=both, top=both))
    assert held["elastic"]["slabs"]["s"]["elements"]["mx"] == approx(
        [1e-5 * 30 / 0.2 * rigidity(0.2, 0)] * 16
    )
    moment = brentq(lambda m: strip.flexibility(m, 1) * m - 1e-5 * 30 / 0.2, 1, 50)
    assert held["cracked"]["slabs"]["s"]["elements"]["mx"] == approx([moment] * 16, rel=2e-3)


def test_restrained_shrinkage_is_said():
    loads = [{"shrinkage": 0.0005}]
    assert warned(frameplug.run(one_slab(box(0, 0, 4, 1), ONE_WAY, loads, mesh=0.5)), "slab s is restrained")
    assert not warned(
        frameplug.run(one_slab(box(0, 0, 20, 1), ["free"] * 3 + ["fixed"], loads, mesh=0.5)), "restrained"
    )


def test_a_panel_is_held_to_its_limit():
    model = one_slab(box(0, 0, 6, 7.5), "simple", -2, bottom={}, top={})
    model["combinations"] = {"c": {"factors": {"G": 1}, "limits": {"span_over_deflection": 10000}}}
    check = only_case(model)["limits"]["span_over_deflection"]
    assert check["ratios"] == {
        "panel 1 of slab s": approx(10000 * 2 * navier(6, 7.5, 3, 3.75)[0] / 6, rel=0.01)
    }
