"""Designed bars against designs by hand to EN 1992-1-1, in C30 with fyk = 500: fcd = 20 and fyd = 435 MPa."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from support.builders import CONCRETE, one_member, random_deck, random_frame, wall_model

import frameplug
from frameplug.errors import InputError
from frameplug.inputs.source import source_from
from frameplug.studies.compare import compare

FCD, FYD = 20, 500 / 1.15
SIMPLE = ["ux", "uy", "uz", "rx"], ["uy", "uz"]


def section(width=300, depth=600, bars="design"):
    return {"shape": "rectangle", "width": width, "depth": depth, "material": "c30", "bars": bars}


def bending_steel(moment, width, depth):
    """mm² for kN·m, by the rectangular block."""
    lever = depth * (1 + math.sqrt(1 - 2 * moment * 1e6 / (width * depth**2 * FCD))) / 2
    return moment * 1e6 / (lever * FYD)


def run(model, **more):
    return frameplug.run(model | more, method="fitted")


def ratios_along(result, member):
    rows = result["assumed_bars"]
    names = result["model"]["member_sections"][member]["section"]
    return [{row["layer"]: row["ratio"] for row in rows if row["name"] == name} for name in names]


def test_a_simple_beam():
    """wL²/8 = 270 kN·m, and V = 180 kN at cot θ = 2.5. A model with only service loads is designed for 1.4
    times them."""
    result = run(one_member(*SIMPLE, [{"members": ["m"], "uniform": [0, 0, -60 / 1.4]}], section()))
    end, span, _ = ratios_along(result, "m")
    assert 1 <= span["bottom"] * 180e3 / bending_steel(270, 300, 550) < 1.1
    assert 1 <= end["bottom"] * 180e3 / bending_steel(270 * 0.75, 300, 550) < 1.1
    assert 1 <= end["stirrups"] * 300 / (180e3 / (0.9 * 550 * FYD * 2.5)) < 1.1
    assert 1 <= span["stirrups"] / (0.08 * math.sqrt(30) / 500) < 1.1
    assert 1 <= span["top"] * 180e3 / (0.26 * 2.896 / 500 * 300 * 550) < 1.25
    assert any("BARS ARE ASSUMED" in warning and "times 1.4" in warning for warning in result.warnings)


def test_a_fixed_beam_has_its_ends_and_its_span_apart():
    model = one_member("fixed", "fixed", [{"members": ["m"], "uniform": [0, 0, -60]}], section())
    result = run(model, combinations={"ultimate": {"factors": {"G": 1.5}}}, design={"redesign": False})
    end, span, _ = ratios_along(result, "m")
    assert 1 <= end["top"] * 180e3 / bending_steel(270, 300, 550) < 1.1
    assert 1 <= span["bottom"] * 180e3 / bending_steel(135, 300, 550) < 1.1


def test_a_column():
    """400 by 400 with eight bars, under 3000 kN and 200 kN·m, by strain compatibility."""

    def resistance(area, x):
        depths, shares = np.array([50, 200, 350]), np.array([3, 2, 3]) / 8
        stress = np.clip(200e3 * 0.0035 * (x - depths) / x, -FYD, FYD) - FCD * (depths < 0.8 * x)
        block = FCD * 400 * 0.8 * x
        return block + area * shares @ stress, block * (200 - 0.4 * x) + area * shares @ (
            stress * (200 - depths)
        )

    def moment(area):
        return resistance(area, brentq(lambda x: resistance(area, x)[0] - 3000e3, 100, 500))[1]

    by_hand = brentq(lambda area: moment(area) - 200e6, 1000, 6400)
    model = one_member("fixed", None, [{"nodes": ["B"], "force": [50, 0, -3000]}], section(400, 400))
    result = run(model, nodes={"A": [0, 0, 0], "B": [0, 0, 4]}, design={"load_factor": 1})
    assert ratios_along(result, "m")[0]["all round"] * 160e3 == approx(by_hand, rel=0.1)
    assert 0.93 < result.cases["all"]["utilisation"]["m"]["en1992"] <= 1


def slab(**keys):
    plate = {"outline": [[0, 0], [6, 0], [6, 2], [0, 2]], "level": 0, "thickness": 220, "material": "c30"}
    plate |= {"edges": ["free", "simple", "free", "simple"], "mesh": 0.5}
    return {"materials": CONCRETE, "slabs": {"s": plate | keys}, "loads": [{"area": [0, 0, -10]}]}


def test_a_one_way_slab():
    rows = {row["layer"]: row["ratio"] * 220e3 for row in run(slab(bars="design"))["assumed_bars"]}
    assert 1 <= rows["bottom x"] / bending_steel(14 * 36 / 8, 1000, 190) < 1.1
    assert 1 <= rows["bottom y"] / (0.26 * 2.896 / 500 * 1000 * 180) < 1.1


def test_a_wall():
    """A pull of 1200 kN on 4 m needs 2760 mm², and the horizontal bars are the least of 9.6.3."""
    model = wall_model(4, 3, 0)
    (name,) = model["walls"]
    wall = {
        key: value for key, value in model["walls"][name].items() if key not in ("horizontal", "vertical")
    }
    model |= {"walls": {name: wall | {"thickness": 200, "bars": "design"}}, "design": {"load_factor": 1}}
    result = run(model, loads=[{"walls": [name], "force": [0, 0, 1200]}])
    rows = {row["layer"]: row["ratio"] for row in result["assumed_bars"]}
    assert 1 <= rows["vertical"] * 800e3 / (1200e3 / FYD) < 1.1
    assert 0.001 <= rows["horizontal"] < 0.0015


@pytest.mark.parametrize("ratio", [0.01, 1, "1%"])
def test_a_ratio_is_the_same_as_those_bars_given(ratio):
    loads = [{"members": ["m"], "uniform": [0, 0, -30]}]
    size = math.sqrt(900 / 2 * 4 / math.pi)
    rows = [{"count": 2, "diameter": size, f"from_{face}": 50} for face in ("top", "bottom")]
    assumed, given = (
        run(one_member(*SIMPLE, loads, section(bars=bars))) for bars in ({"ratio": ratio}, rows)
    )
    assert assumed.cases["all"]["stiffness"]["m"]["EIy_ratio"] == approx(
        given.cases["all"]["stiffness"]["m"]["EIy_ratio"]
    )
    assert any("BARS ARE ASSUMED" in warning for warning in assumed.warnings) and "assumed_bars" not in given


def test_a_slab_s_ratio_is_the_same_as_those_bars_given():
    layer = {"diameter": math.sqrt(0.005 * 220 * 150 * 4 / math.pi), "spacing": 150}
    face = {"x": layer | {"from_face": 30}, "y": layer | {"from_face": 40}}
    assumed, given = (
        run(model).cases["all"]["slabs"]["s"]["stiffness_ratio"]
        for model in (slab(bars={"ratio": "1%"}), slab(top=face, bottom=face))
    )
    assert assumed == approx(given) and given < 0.7


def designed(model):
    for own in model["sections"].values():
        if own["shape"] != "elastic":
            own["bars"] = "design"
            own.pop("stirrups", None)
            own.pop("flange_links", None)
    return model


@pytest.mark.parametrize("make, seed", [(random_frame, 3), (random_deck, 0)])
def test_designed_bars_pass_the_strength_check(make, seed):
    """Under the cracked forces, which are not those that the bars were first designed for."""
    result = run(designed(make(seed)), design={"load_factor": 1})
    used = [one["en1992"] or 0 for case in result.cases.values() for one in case["utilisation"].values()]
    assert not any("NO BARS SUFFICE" in warning for warning in result.warnings)
    assert 0.85 < max(used) <= 1


def test_a_section_that_is_too_small_is_named():
    result = run(one_member(*SIMPLE, [{"members": ["m"], "uniform": [0, 0, -120]}], section(200, 300)))
    assert any("NO BARS SUFFICE for member m" in warning for warning in result.warnings)


def test_compare_shows_how_much_the_bars_matter():
    model = one_member(*SIMPLE, [{"members": ["m"], "uniform": [0, 0, -40]}], section())
    cases = compare(source_from(model), lambda _: None).cases
    less, usual, more = (
        cases[name]["all"]["stiffness"]["m"]["EIy_ratio"]
        for name in ("assumed bars x 0.7", "averaged", "assumed bars x 1.5")
    )
    assert less < 0.85 * usual and more > 1.2 * usual


@pytest.mark.parametrize(
    "bars, message", [("desing", "unknown choice"), ({"ratio": 12}, "not a credible share")]
)
def test_bad_assumptions_are_refused(bars, message):
    with pytest.raises(InputError, match=message):
        run(one_member(*SIMPLE, [{"members": ["m"], "uniform": [0, 0, -1]}], section(bars=bars)))
