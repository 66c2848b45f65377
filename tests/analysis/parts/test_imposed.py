"""Shrinkage, temperature and tendons in frames, against closed forms and a separate girder solver."""

import numpy as np
import pytest
from pytest import approx
from support.builders import CONCRETE, beam_section, one_member, wall_model
from support.references import case_error, only_case, sample, warned
from support.strained import end_moments, girder, strained_frame

import frameplug
from frameplug import InputError

SIMPLE = ["ux", "uy", "uz", "rx"], ["uy", "uz"]
ONE_ROW = beam_section() | {"bars": [{"count": 4, "diameter": 25, "from_bottom": 50}]}
STEEL = np.pi * 25**2


@pytest.mark.parametrize(
    "name", ["gradient_two_span", "prestress_camber", "prestress_two_span", "shrinkage_two_span"]
)
def test_girders(name):
    case = only_case(sample(f"girders/{name}"))
    assert case_error(f"girders/{name}", "elastic", case["elastic"]["nodes"]) < 0.005
    assert case_error(f"girders/{name}", "cracked", case["cracked"]["nodes"]) < 0.01


def test_secondary_moments_of_two_spans():
    """P·(sag + e at the end/2 − e at the pier), by three moments, with e upward."""
    found = only_case(sample("girders/prestress_two_span"))["prestress"]["M1-S1"]
    sag = (650 + 850) / 2 - 180
    centroid = (1800 * 200 * 900 + 450 * 800 * 400) / (1800 * 200 + 450 * 800)
    end, pier = 650 - centroid, 850 - centroid
    assert found["elastic_secondary"][-1] == approx(2 * (sag - end / 2 - pier), rel=0.005)
    assert (found["primary"][-1], found["elastic_total"][-1]) == approx(
        (2 * pier, 2 * (sag - end / 2)), rel=0.005
    )
    assert found["total"][-1] == approx(found["primary"][-1] + found["secondary"][-1])


def test_the_cracked_secondary_moment_is_the_frame_s_under_prestress_alone():
    case = only_case(sample("girders/prestress_two_span", combinations={"P": {"factors": {"P": 0.3}}}))
    assert case["prestress"]["M1-S1"]["secondary"] == approx(
        case["cracked"]["members"]["M1-S1"]["My"], rel=2e-3
    )


def test_a_free_member_bows_and_lengthens_with_heat():
    loads = [{"temperature": {"top_minus_bottom": 15, "uniform": 20}}]
    case = only_case(one_member(*SIMPLE, loads))
    for state in (case["elastic"], case["cracked"]):
        member = state["members"]["m"]
        x = np.array(member["x"])
        assert member["uz"] == approx(15e-5 / 0.6 * x * (6 - x) / 2) and member["ux"] == approx(20e-5 * x)
        assert not any(member["My"] + member["N"])
    assert case["station_stiffness"]["m"]["imposed_curvature_y"][0] == approx(-15e-5 / 0.6)


def test_a_held_member_cracks_right_through_as_it_cools():
    """EN 1992-1-1 (7.18): the tension at which the mean strain is 6e-4."""
    section = beam_section(top=(4, 25))
    case = only_case(one_member("fixed", "fixed", [{"temperature": {"uniform": -60}}], section))
    force, whole = 1000 * case["cracked"]["members"]["m"]["N"][0], 33000 * 18e4 + 167e3 * 2 * STEEL
    zeta = 1 - (2.9 / 33000 * whole / force) ** 2
    assert force * (zeta / (2e5 * 2 * STEEL) + (1 - zeta) / (33000 * 18e4)) == approx(6e-4, rel=0.005)
    assert case["elastic"]["members"]["m"]["N"][0] == approx(33 * 18e4 * 6e-4)
    assert "through_crack" in case["flags"]["m"]


def states(n):
    """S/I of the bars in State I and State II, and State I's I and centroid."""
    area = 18e4 + (n - 1) * STEEL
    drop = (n - 1) * STEEL * 250 / area
    inertia = 5.4e9 + 18e4 * drop**2 + (n - 1) * STEEL * (250 - drop) ** 2
    x = n * STEEL / 300 * (np.sqrt(1 + 2 * 300 * 550 / (n * STEEL)) - 1)
    return (
        STEEL * (250 - drop) / inertia,
        STEEL * (550 - x) / (100 * x**3 + n * STEEL * (550 - x) ** 2),
        inertia,
        drop,
    )


@pytest.mark.parametrize("moment", [0, 150])
def test_shrinkage_curvature(moment):
    """EN 1992-1-1 (7.21), mixed by ζ."""
    model = one_member(*SIMPLE, [*end_moments(moment), {"case": "S", "shrinkage": 5e-4}], ONE_ROW)
    model["combinations"] = {
        name: {"factors": {"G": 1, "S": S}, "duration": "sustained"} for name, S in (("a", 0), ("b", 1))
    }
    cases, n = frameplug.run(model).cases, 600 / 33
    whole, cracked, inertia, drop = states(n)
    zeta = moment and 1 - 0.5 * (2.9 * inertia / (300 - drop) / (moment * 1e6)) ** 2
    sags = [
        min(cases[name][state]["members"]["m"]["uz"]) for name in "ab" for state in ("elastic", "cracked")
    ]
    assert sags[1] - sags[3] == approx(5e-4 * n * (zeta * cracked + (1 - zeta) * whole) * 4500, rel=0.002)
    assert sags[0] == sags[2]


def test_axial_force_bends_a_section_with_uneven_bars():
    _, _, inertia, drop = states(200 / 33)
    case = only_case(one_member(*SIMPLE, [{"nodes": ["B"], "force": [-1000, 0, 0]}], ONE_ROW))
    assert min(case["cracked"]["members"]["m"]["uz"]) == approx(
        -1e6 * drop / (33000 * inertia) * 4500, rel=0.002
    )


def test_creep_and_shrinkage_from_exposure():
    """By structuralcodes, for h0 = 200 mm."""
    model = one_member(*SIMPLE, [{"shrinkage": True}], ONE_ROW) | {"analysis": {"duration": "sustained"}}
    model["materials"] = {"c30": CONCRETE["c30"] | {"exposure": {"humidity": 50}}}
    result = frameplug.run(model)
    found = result["sections"]["s"]["sustained"]
    assert (found["creep"], found["shrinkage"]) == approx((2.35, 4.58e-4), rel=0.005)
    n = 200 / 33 * (1 + found["creep"])
    sag = min(result.cases["all"]["cracked"]["members"]["m"]["uz"])
    assert sag == approx(-found["shrinkage"] * n * states(n)[0] * 4500, rel=0.002)
    assert not result.warnings


def test_the_flexural_tensile_strength():
    """(1.6 − h/1000)·fct in bending, and fct in a tie."""

    def over_cracking(loads, flexural):
        model = one_member(*SIMPLE, loads, beam_section(300, 300, (2, 16), (2, 16)))
        model["materials"] = {"c30": CONCRETE["c30"] | {"flexural_strength": flexural}}
        return only_case(model)["cracks"]["m"]["moment_over_onset"][2]

    for loads, gain in ((end_moments(5), 1.3), ([{"nodes": ["B"], "force": [90, 0, 0]}], 1)):
        assert over_cracking(loads, False) == approx(gain * over_cracking(loads, True))


def test_a_slab_takes_shrinkage_and_heat():
    """A free plate bows to a sphere."""
    model = sample("slabs/slab_simple", combinations={})
    slab = model["slabs"]["slab"] | {
        "outline": [[0, 0], [4, 0], [4, 4], [0, 4]],
        "edges": "free",
        "mesh": 0.5,
    }
    slab.pop("top")
    corners = {"a": [0, 0, 0], "b": [4, 0, 0], "c": [0, 4, 0]}
    model |= {"slabs": {"slab": slab}, "nodes": corners | {"mid": [2, 2, 0]}}
    model["supports"] = {"a": "pinned", "b": ["uy", "uz"], "c": ["uz"]}
    model["loads"] = [{"slabs": ["slab"], "temperature": {"top_minus_bottom": 10}, "shrinkage": 5e-4}]
    case = only_case(model)
    elastic, cracked = (case[state]["nodes"]["mid"]["displacement"][2] for state in ("elastic", "cracked"))
    assert elastic == approx(1e-4 / (slab["thickness"] / 1000) * 4, rel=0.005)
    assert cracked < 0.95 * elastic  # the bottom bars curl it the other way


def test_tendons_under_an_earthquake_and_under_traffic():
    """Neither is strong enough to crack it, so the sag is that of the combination, and in the seismic
    case M/GAv more."""
    model = girder([{"members": ["m"], "uniform": [0, 0, -20]}], height=220)
    model["seismic"] = {
        "quake": {"mass": {"G": 1}, "spectrum": {"ag": 0.01, "ground": "A"}, "directions": "y"}
    }
    model["vehicles"] = {"cart": {"axles": [1e-3], "track": 0}}
    model["moving"] = {"cart": {"vehicle": "cart", "path": [[0, 0], [6, 0]]}}
    cases = frameplug.run(model).cases
    sag = cases["all"]["cracked"]["spans"]["A to B"]["deflection"]
    assert cases["cart"]["cracked"]["spans"]["A to B"]["deflection"] == approx(sag, rel=0.01)
    assert cases["quake"]["cracked"]["gravity"]["spans"]["A to B"]["deflection"] == approx(
        sag - 90 / 2.0625e6, rel=0.01
    )
    assert all(case["prestress"]["m"]["primary"][0] == approx(-72) for case in cases.values())


@pytest.mark.parametrize("seed", range(3))
def test_random_frames_converge_in_equilibrium(seed):
    """Imposed strains add no load."""
    model = strained_frame(seed)
    case = only_case(model)
    plain = only_case(model | {"tendons": {}, "loads": model["loads"][:-2]})
    assert case["solves"] <= 30
    assert case["cracked"]["total_reaction"] == approx(plain["elastic"]["total_reaction"], rel=1e-5)


@pytest.mark.parametrize(
    ("tendon", "words"),
    [
        (
            {"profile": [[0, 300], [3, 640], [6, 300]]},
            "at 3 m its height is 640 mm, outside the concrete of member m",
        ),
        ({"profile": [[0, 0.3], [6, 0.3]]}, "above the soffit, in section units"),
        ({"profile": [[0, 500], [1, 100], [6, 500]]}, "overshoot"),
        ({"profile": [[0, 300], [5, 300]]}, "the chain is 6 m long"),
        ({"profile": [[0, 300], [2, 200], [4, 200], [6, 300]]}, "odd number"),
        ({"members": ["m", "m"]}, "the chain breaks"),
        ({"area": 400}, "2250 MPa, above the strand's strength"),
        ({"girders": True}, "generated"),
    ],
)
def test_bad_tendons(tendon, words):
    with pytest.raises(InputError, match=words):
        frameplug.run(girder(**tendon))


@pytest.mark.parametrize(
    ("strain", "words"), [(500, "microstrain, write 0.0005"), (-5e-4, "positive"), (True, "no `exposure`")]
)
def test_bad_shrinkage(strain, words):
    with pytest.raises(InputError, match=words):
        frameplug.run(one_member(*SIMPLE, [{"shrinkage": strain}]))


def test_what_is_left_out_is_said():
    model = girder(end_moments(10)) | {
        "combinations": {"long": {"factors": {"G": 1}, "duration": "sustained"}}
    }
    result = frameplug.run(model)
    assert warned(result, "no `shrinkage`") and warned(result, "NOT STRESSED")
    assert warned(frameplug.run(one_member("fixed", "fixed", [{"shrinkage": 5e-4}])), "is restrained")


def test_a_second_pin_takes_the_compression_and_says_so():
    result = frameplug.run(girder(end=("ux", "uy", "uz")))
    assert result.cases["all"]["elastic"]["members"]["m"]["N"][0] == approx(900)
    assert warned(result, "take up to 100% of the tendons' compression")


def test_a_wall_settles_on_springs_and_refuses_a_held_node():
    model = wall_model(3, 3, [0, 0, 0], mesh=1, base="free", cracks="none") | {
        "nodes": {"a": [0, 0, 0], "b": [3, 0, 0]}
    }
    model["loads"] = [{"nodes": ["a", "b"], "settlement": {"uz": -0.01}}]
    with pytest.raises(InputError, match="cannot follow"):
        frameplug.run(model | {"supports": {"a": "fixed", "b": "fixed"}})
    sprung = {"fixed": ["ux", "uy", "rx"], "springs": {"uz": 1e9}}
    found = only_case(model | {"supports": {"a": sprung, "b": sprung}})["elastic"]["walls"]["W"]
    assert found["top_displacement"][2] == approx(-0.01)
