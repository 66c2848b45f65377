"""Walls whose cracks are predicted, against plane sections in thin layers."""

import numpy as np
import pytest
from pytest import approx
from support.builders import random_core_building
from support.references import only_case, sample, warned
from support.slender_walls import plane_sections, random_slender_wall, slender_wall

import frameplug


def sway_and_stress(case):
    return case["cracked"]["walls"]["W"]["top_displacement"][0], case["walls"]["W"]["steel_stress"]


@pytest.mark.parametrize("method", ["strips", "slits"])
@pytest.mark.parametrize(("name", "expected"), [("1", (0.017, 286)), ("2", (0.023, 384))])
def test_the_two_slender_walls(name, expected, method):
    """The values are from a separate calculation by plane sections."""
    model = sample(f"seismic/slender_wall_{name}")
    model["walls"]["W"]["method"] = method
    case = only_case(model)
    sway, stress = sway_and_stress(case)
    assert sway == approx(expected[0], rel=0.2) and stress == approx(expected[1], rel=0.02)
    elastic = case["elastic"]["walls"]["W"]["top_displacement"][0]
    assert case["walls"]["W"]["stiffness_ratio"] == approx(elastic / sway, rel=0.05)


@pytest.mark.parametrize(("seed", "method"), [(0, "strips"), (1, "slits"), (2, "strips")])
def test_random_slender_walls_on_two_meshes(seed, method):
    wall = random_slender_wall(seed)
    coarse, fine = (
        sway_and_stress(only_case(slender_wall(*wall, method=method, mesh=wall[0] / n))) for n in (4, 8)
    )
    assert fine == approx(plane_sections(*wall), rel=0.2)
    assert coarse == approx(fine, rel=0.1)


def test_cycles_to_yield_leave_no_tension_stiffening_and_the_bars_slip():
    """By hand: State II wherever M passes 1.15·Mcr, the middle of the ramp, and κ·σs·d/(8u) at the base."""
    length, height, ratio, shear, n = 3000, 12000, 0.0134, 255e3, 200 / 33
    x = length / (1 + np.sqrt(1 + (1 - ratio) / (n * ratio)))
    cracked = 200 * ((1 - ratio + n * ratio) * x**3 + n * ratio * (length - x) ** 3) / 3
    whole = 200 * length**3 / 12 * (1 - ratio + n * ratio)
    uncracked = 1.15 * 2.9 * whole / (length / 2) / shear
    curvature = shear * height / (33000 * cracked)
    sway = shear / 99000 * (uncracked**3 / whole + (height**3 - uncracked**3) / cracked)
    sway += curvature * height * 2e5 * curvature * (length - x) * 16 / (6.4 * 30**0.5)
    sway += 2.88 * shear * height / (33000 * 200 * length) * whole / cracked
    model = slender_wall(3, 12, ratio, 0, shear / 1000) | {"analysis": {"duration": "seismic"}}
    assert sway_and_stress(only_case(model))[0] == approx(sway / 1000, rel=0.06)


def cycled(shear, height=12):
    """Pushed, and under a flat spectrum of 0.5 g that gives the same shear."""
    model, flat = slender_wall(3, height, 0.01, 900, 0), {"periods": [0, 99], "accelerations": [0.5, 0.5]}
    model["loads"] += [
        {"case": "H", "walls": ["W"], "force": [shear, 0, 0]},
        {"case": "M", "walls": ["W"], "force": [0, 0, -2 * shear]},
    ]
    model["combinations"] = {"pushed": {"factors": {"G": 1, "H": 1}, "duration": "seismic"}}
    model["seismic"] = {
        "shaken": {"mass": {"M": 1}, "gravity": {"G": 1}, "spectrum": flat, "directions": "x"}
    }
    result = frameplug.run(model)
    return result, [sway_and_stress(result.cases[name])[0] / shear for name in ("pushed", "shaken")]


@pytest.mark.parametrize(("shear", "height"), [(250, 12), (600, 4.5)])
def test_a_wall_is_as_stiff_pushed_as_shaken(shear, height):
    pushed, shaken = cycled(shear, height)[1]
    assert pushed == approx(shaken, rel=0.1)


def test_a_pushed_wall_keeps_its_stiffness_at_first_yield_and_says_so():
    """By plane sections its bars reach fyk between the first two shears."""
    assert plane_sections(3, 12, 0.01, 900, 270)[1] < 500 < plane_sections(3, 12, 0.01, 900, 310)[1]
    (below, _), (past, first), (_, second) = map(cycled, (270, 310, 800))
    assert first == approx(second, rel=0.02)
    assert [warned(result, "past first yield") for result in (below, past)] == [False, True]


def test_a_push_in_cycles_leaves_cracks_at_both_ends():
    model = slender_wall(3, 12, 0.01, 900, 0, mesh=0.75) | {"analysis": {"duration": "seismic"}}
    model["loads"].append({"case": "H", "walls": ["W"], "force": [100, 0, 0]})
    pushes = {"first": (2.7, []), "fresh": (1.2, []), "forth": (1.2, ["first"]), "back": (-1.2, ["first"])}
    model["combinations"] = {
        name: {"factors": {"G": 1, "H": push}, "after": after} for name, (push, after) in pushes.items()
    }
    _, fresh, forth, back = (sway_and_stress(case)[0] for case in frameplug.run(model).cases.values())
    assert forth == approx(-back, rel=1e-3) and forth > 1.2 * fresh


def pierced(*shears):
    """Two piers of 3 m, with lintels between them."""
    doors = [{"along": [3, 5], "z": [z, z + 2]} for z in range(0, 15, 3)]
    bars = {
        "vertical": {"diameter": 12, "spacing": 200},
        "boundary": {"count": 6, "diameter": 20, "length": 500},
    }
    model = slender_wall(8, 15, 0.01, 2000, 0, mesh=1, thickness=250, openings=doors, **bars)
    model["walls"]["W"]["levels"] = list(range(0, 16, 3))
    model["loads"].append({"case": "H", "walls": ["W"], "force": [1, 0, 0]})
    pushes = {str(shear): {"factors": {"G": 1, "H": shear}, "duration": "seismic"} for shear in shears}
    return model | {"combinations": pushes}


def test_a_pushed_pier_with_a_narrow_tension_zone_settles_and_a_yielded_lintel_is_named():
    result = frameplug.run(pierced(400, 1200))
    assert result.converged
    assert [warned(result, f"400: wall W: {text}") for text in ("a lintel is past", "the earthquake")] == [
        True,
        False,
    ]


def test_only_coupled_piers_are_warned_of_under_a_spectrum():
    spectrum = {"periods": [0, 9], "accelerations": [0.4, 0.4]}
    coupled = pierced(0) | {"seismic": {"q": {"mass": {"G": 1}, "spectrum": spectrum, "directions": "x"}}}
    assert warned(frameplug.run(coupled), "axial force swings")
    assert not warned(cycled(250)[0], "axial force swings")


def test_a_pushed_web_carries_its_core_s_shear():
    """By statics: the flanges are square to the load."""
    model = slender_wall(5, 15, 0.01, 900, 500, mesh=1, levels=[0, 3, 15])
    model["walls"] |= {f"F{x}": model["walls"]["W"] | {"start": [x, -1.5], "end": [x, 1.5]} for x in (0, 5)}
    case = only_case(model)
    assert [case[state]["walls"]["W"]["shear"] for state in ("elastic", "cracked")] == approx(
        [500] * 2, rel=0.05
    )


def test_an_uncracked_wall_s_concrete_stress_and_storey_factors():
    case = only_case(slender_wall(3, 12, 0.002, 600, 20, levels=[0, 6, 12]))
    wall = case["walls"]["W"]
    assert wall["concrete_stress"] == approx((1 + 0.8) / (1 + 0.002 * (200 / 33 - 1)), rel=0.01)
    assert wall["storeys"]["bending_ratio"] + wall["storeys"]["shear_ratio"] == approx([1] * 4)


def test_a_storey_s_bending_factor_under_uniform_moment():
    """ζ = 1 − (Mcr/M)² between the transformed and the cracked rectangle."""
    ratio, n, moment = 0.01, 200 / 33, 2000
    model = slender_wall(3, 60, ratio, 0, moment / 58.5, levels=[0, 3, 60], mesh=0.75)
    x = 1 / (1 + np.sqrt(1 + (1 - ratio) / (n * ratio)))
    whole = 1 - ratio + n * ratio
    cracked = 4 * (whole * x**3 + n * ratio * (1 - x) ** 3)
    zeta = 1 - (2900 * 0.3 * whole / moment) ** 2
    found = only_case(model)["walls"]["W"]["storeys"]["bending_ratio"][0]
    assert found == approx(1 / (zeta / cracked + (1 - zeta) / whole), rel=0.05)


def test_columns_in_a_wall_converge():
    assert only_case(sample("seismic/columns_in_wall"))["solves"] <= 40


def test_walls_take_floor_load():
    model = sample("seismic/beams_in_walls", seismic={})
    model["loads"] = [{"area": [0, 0, -6]}]
    state = only_case(model)["elastic"]
    assert state["total_reaction"][2] == approx(6 * 16 * 10 * 5)
    assert state["walls"]["left"]["axial"] < -6 * 5 * 5 * 2


def test_a_random_building_with_a_core():
    result = frameplug.run(random_core_building(3))
    assert all(case["converged"] and case["solves"] <= 40 for case in result.cases.values())


def test_a_case_that_does_not_converge_names_its_parts():
    result = frameplug.run(sample("seismic/slender_wall_1", analysis={"max_solves": 2}))
    assert result.cases["all"]["unsettled"] == ["wall W"]
    assert warned(result, "Unsettled: wall W")


def core(**seismic):
    """A box of 5 by 4 m with no frame, and its mass on top."""
    corners = [[0, 0], [5, 0], [5, 4], [0, 4], [0, 0]]
    model = slender_wall(5, 15, 0.01, 0, 0, mesh=1.7, levels=[0, 5, 15])
    model["walls"] = {
        f"W{n}": model["walls"]["W"] | {"start": corners[n], "end": corners[n + 1]} for n in range(4)
    }
    model["diaphragms"] = {"first": {"level": 5}, "roof": {"level": 15}}
    model["loads"] = [{"walls": list(model["walls"]), "force": [0, 0, -1350]}]
    spectrum = {"periods": [0, 9], "accelerations": [0.35, 0.35]}
    return only_case(model | {"seismic": {"quake": {"mass": {"G": 1}, "spectrum": spectrum, **seismic}}})


def test_a_core_s_webs_carry_its_shear_and_a_second_direction_never_relieves_its_bars():
    alone, *both = core(directions="y"), core(combine="30%"), core()
    assert alone["cracked"]["frame_share_of_base_shear"]["y"] == approx(0, abs=0.05)
    assert alone["cracked"]["walls"]["W1"]["shear"] == approx(0.35 * 5400 / 2, rel=0.05)
    first, *others = (max(wall["steel_stress"] for wall in case["walls"].values()) for case in (alone, *both))
    assert min(others) >= 0.995 * first > 200
