"""Slabs with beams, columns, walls and each other: by statics, by beam theory and by invariance."""

import copy
import math

import numpy as np
import pytest
import shapely
from pytest import approx
from support.builders import elastic_section
from support.references import only_case, warned
from support.slabs import (
    E,
    HandStrip,
    box,
    one_slab,
    random_floor,
    rectangle,
    slab_floor,
    turned_floor,
)

import frameplug
from frameplug.analysis.run import check
from frameplug.api import as_source
from frameplug.inputs.model import check_model

COARSE = {"mesh": 1.0}


def coarse_floor(seed):
    model = random_floor(seed)
    model["slabs"]["s"] |= COARSE
    return model


def key_numbers(case):
    state, cracks = case["cracked"], case["slabs"]["s"]
    return [
        state["slabs"]["s"]["deflection"],
        *state["slabs"]["s"]["design_moments"].values(),
        min(state["slabs"]["s"]["panels"]["span_over_deflection"]),
        max(peak["T_max"] for peak in state["peaks"].values()),
        *(cracks[key] for key in ("stiffness_ratio", "steel_stress", "crack_width")),
    ]


@pytest.mark.parametrize("seed", [2, 11, 14])
def test_the_reactions_balance_the_loads_and_turning_changes_nothing(seed):
    model = coarse_floor(seed)
    del model["loads"][0]
    case, slab = only_case(model), model["slabs"]["s"]
    plan = shapely.Polygon(slab["outline"], slab["openings"])
    even, patch, point = model["loads"]
    parts = [(even["area"][2], plan), (patch["area"][2], plan.intersection(shapely.Polygon(patch["patch"])))]
    loads = [(q * part.area, *part.centroid.coords[0]) for q, part in parts] + [
        (point["point"][2], *point["position"])
    ]
    total = sum(np.array([force, force * y, -force * x]) for force, x, y in loads)
    for name in model["supports"]:
        reaction = np.array(case["cracked"]["nodes"][name]["reaction"])
        total += np.r_[reaction[2], (reaction[3:] + np.cross(model["nodes"][name], reaction[:3]))[:2]]
    assert total == approx([0, 0, 0], abs=1e-5 * abs(loads[0][0]) * plan.length)
    assert key_numbers(only_case(turned_floor(model, 30))) == approx(key_numbers(case), rel=0.005, abs=1e-3)


def test_other_units_give_the_same_floor():
    model = slab_floor([5], [4], slab=COARSE | {"overhang": 1}, edge_beam="beam")
    other = copy.deepcopy(model) | {"units": {"force": "N", "length": "mm"}}
    other["floor"] |= {"bays_x": [5000], "bays_y": [4000], "height": 3200}
    other["floor"]["slab"] |= {"mesh": 1000, "overhang": 1000}
    other["floor"]["slab"]["over_columns"]["size"], other["loads"][1]["area"][2] = 3000, -0.004
    ours, theirs = (only_case(one)["cracked"]["slabs"]["slab"] for one in (model, other))
    for table, keys, factor in (
        ("elements", ("mx", "top_y", "uz", "x"), 1000),
        ("panels", ("span", "relative_deflection"), 1000),
        ("panels", ("span_over_deflection",), 1),
    ):
        for key in keys:
            assert theirs[table][key] == approx(factor * np.array(ours[table][key]), rel=1e-4, abs=1e-3)


def test_halving_the_mesh_of_a_flat_slab_moves_little():
    coarse, fine = (
        only_case(slab_floor([6], [5], 2, {"overhang": 0.2, "mesh": size}))["cracked"]
        for size in (0.38, 0.19)
    )
    assert fine["slabs"]["slab"]["deflection"] == approx(coarse["slabs"]["slab"]["deflection"], rel=0.03)
    assert fine["peaks"]["column-A1"]["My_max"] == approx(coarse["peaks"]["column-A1"]["My_max"], rel=0.03)
    assert max(coarse["slabs"]["slab"]["panels"]["span"]) == approx(math.hypot(6, 5), rel=0.04)


def test_the_slab_within_a_column_does_not_crack():
    elements = only_case(slab_floor([6, 6], [6, 6], slab=COARSE))["slabs"]["slab"]["elements"]
    off = np.maximum(np.abs(np.subtract(elements["x"], 6)), np.abs(np.subtract(elements["y"], 6)))
    ratios = np.array(elements["stiffness_ratio"])
    assert (
        (off < 0.2).sum() == 4
        and ratios[off < 0.2].min() > 1
        and ratios[(off > 0.2) & (off < 0.7)].max() < 0.6
    )


def test_a_cantilever_slab_twists_its_beam_by_its_whole_edge_moment():
    """The beam is so stiff that the slab is a plain cantilever: T = q·c²/2 for each metre."""
    model = one_slab(box(0, 0, 6, 1.5), "free", -10, poisson=0, nodes={"a": (0, 0), "b": (6, 0)}, mesh=0.25)
    model |= {
        "sections": {"stiff": elastic_section() | {"Iy": 1e14, "J": 1e14}},
        "members": {"edge": {"nodes": ["a", "b"], "section": "stiff"}},
        "supports": {"a": "fixed", "b": "fixed"},
    }
    state = only_case(model)["cracked"]
    assert list(state["members"]) == ["edge"] and list(state["spans"]) == ["a to b"]
    assert abs(state["peaks"]["edge"]["T_max"]) == approx(10 * 1.5**2 / 2 * 3, rel=0.02)
    assert state["peaks"]["edge"]["My_min"] == approx(-15 * 6**2 / 12, rel=0.01)


@pytest.mark.parametrize(
    ("shape", "overhang", "below"),
    [("rectangle", 1, 0.3 * 0.38), ("tee", 1, 0.3 * 0.38), ("ell", 0, 0.3 * 0.38 + 0.15 * 0.22)],
)
def test_what_a_beam_shares_with_its_slab_weighs_once(shape, overhang, below):
    model = slab_floor([5], [4], 0, COARSE | {"overhang": overhang}, edge_beam="beam")
    if shape != "rectangle":
        del model["sections"]["beam"]["width"]
        model["sections"]["beam"] |= {
            "shape": shape,
            "web": 300,
            "top_flange": {"width": 900, "thickness": 220},
        }
    volume = (5 + 2 * overhang) * (4 + 2 * overhang) * 0.22 + 18 * below + 4 * 3.2 * 0.4**2
    assert only_case(model)["elastic"]["total_reaction"][2] == approx(25 * volume, rel=1e-3)


def test_two_slabs_that_meet_are_one_and_a_load_between_them_counts_once():
    loads = [{"area": [0, 0, -9]}, {"uniform": [0, 0, -5], "line": [[2, 0], [2, 3]]}]
    whole = one_slab(
        box(0, 0, 5, 3), ["free", "simple", "free", "simple"], loads, nodes={"n": (2, 1)}, mesh=0.5
    )
    halves = copy.deepcopy(whole)
    halves["slabs"] = {
        "s": whole["slabs"]["s"] | {"outline": box(0, 0, 2, 3), "edges": ["free"] * 3 + ["simple"]},
        "t": whole["slabs"]["s"]
        | {"outline": box(2, 0, 5, 3)[::-1], "edges": ["free", "simple", "free", "free"]},
    }
    halves["loads"] = [load | {"slabs": ["s", "t"]} for load in loads]
    one, two = (only_case(model)["cracked"] for model in (whole, halves))
    assert two["total_reaction"] == approx([0, 0, 150], rel=1e-3)
    assert two["nodes"]["n"]["displacement"][2] == approx(one["nodes"]["n"]["displacement"][2], rel=0.005)


def test_a_wall_holds_a_slab_along_its_whole_length():
    """A cantilever from the top of a wall: its own bending, the wall's turn M·H/EI, and its shortening."""
    model = one_slab(box(0, 0, 2, 3), "free", -2, poisson=0, mesh=0.25)
    model["walls"] = {
        "w": {"start": [0, 0], "end": [0, 3], "levels": [-3, 0], "thickness": 200, "material": "c30"}
    }
    slab, EI = only_case(model)["elastic"]["slabs"]["s"], E * 0.2**3 / 12
    assert slab["deflection"] == approx(-(2 * 2**4 / 8 + 4 * 3 * 2) / EI - 4 * 3 / (E * 0.2), rel=0.01)
    assert slab["design_moments"]["top_x"] == approx(4, rel=0.02)


def one_column(top=3.0):
    """A square slab on a column at its centre."""
    model = one_slab(
        box(-1.5, -1.5, 1.5, 1.5), "free", [{"self_weight": True}], mesh=0.3, level=3, thickness=400
    )
    return model | {
        "sections": {"column": rectangle(300, 300, 2)},
        "nodes": {"base": [0, 0, 0], "top": [0, 0, top]},
        "members": {"column": {"nodes": ["base", "top"], "section": "column"}},
        "supports": {"base": "fixed"},
    }


def test_a_column_that_passes_through_a_slab_is_joined_to_it():
    column = only_case(one_column(top=5.0))["cracked"]["members"]["column"]
    assert [column["N"][0], column["N"][-1]] == approx([-90, 0])


@pytest.mark.parametrize("rigid", [False, True])
def test_a_slab_s_mass_sways_and_twists_its_column(rigid):
    """2π·√(m·H³/3EI), and 2π·√(m·a²/6·H/GJ) with Saint-Venant's 0.1406·b⁴."""
    flat = {"periods": [0, 10], "accelerations": [0.02, 0.02]}
    model = one_column() | {"seismic": {"quake": {"mass": {"G": 1}, "spectrum": flat, "modes": 3}}}
    elastic = frameplug.run(model | {"diaphragms": {"roof": {"level": 3}} if rigid else {}}).cases["quake"][
        "elastic"
    ]
    mass = 90 / 9.80665
    sway, twist = mass * 27 / (3 * E * 0.3**4 / 12), mass * 1.5 * 3 / (E / 2.4 * 0.1406 * 0.3**4)
    assert elastic["periods"][:3] == approx(2 * math.pi * np.sqrt([sway, sway, twist]), rel=0.025)
    assert elastic["base_shear"]["x"] == approx(1.8, rel=1e-3)


def test_a_slab_is_the_beam_of_a_swaying_frame_and_cracks_on_both_faces():
    """Two pinned walls under a strip of slab: each corner takes V·H/2, by statics."""
    model = one_slab(box(0, 0, 4, 1), "free", [{"area": [0, 0, -10]}], poisson=0, mesh=0.25, level=3)
    wall = {
        "levels": [0, 3],
        "base": "pinned",
        "thickness": 250,
        "material": "c30",
        "vertical": {"diameter": 16, "spacing": 150},
    }
    model["walls"] = {str(x): wall | {"start": [x, 0], "end": [x, 1]} for x in (0, 4)}
    flat = {"periods": [0, 10], "accelerations": [0.5, 0.5]}
    model["seismic"] = {
        "quake": {"mass": {"G": 1}, "gravity": {"G": 0}, "spectrum": flat, "directions": "x", "modes": 3}
    }
    case = frameplug.run(model).cases["quake"]
    moments, end = (
        case["cracked"]["slabs"]["s"]["design_moments"],
        {key: one[0] for key, one in case["slabs"]["s"]["elements"].items()},
    )
    assert case["converged"] and [moments["top_x"], moments["bottom_x"]] == approx([30, 30], rel=0.01)
    strip = HandStrip()
    assert [end["top_steel_stress"], end["bottom_steel_stress"]] == approx(
        [strip.steel_stress(30)] * 2, rel=0.01
    )
    assert end["stiffness_ratio"] == approx(strip.cracked / (0.2**3 / 12), rel=0.01)  # no tension stiffening


def test_what_touches_a_slab_and_is_not_joined_is_said():
    model = one_slab(box(0, 0, 4, 3), ["simple", "free", "simple", "free"], -2, mesh=1)
    model |= {
        "sections": {"column": rectangle(400, 400)},
        "nodes": {"foot": [4.15, 1, -3], "head": [4.15, 1, 0]},
        "members": {"column": {"nodes": ["foot", "head"], "section": "column"}},
        "supports": {"foot": "fixed"},
        "walls": {
            "w": {
                "start": [-0.1, 0],
                "end": [-0.1, 3],
                "levels": [-3, 0],
                "thickness": 200,
                "material": "c30",
            }
        },
    }
    assert warned(
        frameplug.run(model), "NOT JOINED, though they touch: node head and slab s, wall w and slab s"
    )


def test_bays_share_out_a_generated_slab_with_its_overhangs():
    model = slab_floor(
        [4, 5], [4], slab=COARSE | {"overhang": [1, 0, 0, 0.5], "openings": [box(1, 1, 2, 2)]}, storeys=2
    )
    model["loads"] = [{"area": [0, 0, -2], "bays": "A1", "level": 6.4}]
    state = only_case(model)["elastic"]
    assert state["total_reaction"] == approx([0, 0, 2 * (5 * 4.5 - 1)])
    assert abs(state["slabs"]["slab-1"]["deflection"]) < 0.3 * abs(state["slabs"]["slab-2"]["deflection"])


def test_a_column_that_ends_in_an_opening_is_named():
    def said(**floor):
        model = slab_floor([4, 4], [4, 4], slab=COARSE | {"openings": [box(3.5, 3.5, 5, 5)]}, **floor)
        return [one for one in check(check_model(as_source(model)).structure) if "NOT JOINED" in one]

    (warning,) = said()
    assert "member column-B2 ends within an opening of slab," in warning
    assert not said(beam="beam")


@pytest.mark.parametrize("twists", [False, True])
def test_a_beam_s_shear_passes_its_reaction_as_the_slab_twists_with_it_and_that_is_said(twists):
    """Each end takes 10 × 1.5 × 6 / 2 = 45 kN, of which the first node's own load goes straight down.
    Twist adds no more than the corner force, 2·(E·h³/12)·T/GJ = 2 × 22,000 × 33.75 / 37,500 = 39.6 kN."""
    model = one_slab(box(0, 0, 6, 1.5), "free", -10, poisson=0, nodes={"a": (0, 0), "b": (6, 0)}, mesh=0.25)
    model |= {
        "sections": {"edge": elastic_section() | {"Iy": 1e14, "J": 3e9 if twists else 1e14}},
        "members": {"edge": {"nodes": ["a", "b"], "section": "edge"}},
        "supports": {"a": "fixed", "b": "fixed"},
    }
    result = frameplug.run(model)
    shear = result.cases["all"]["elastic"]["peaks"]["edge"]["Vz_max"]
    assert 45 < shear < 45 + 39.6 if twists else shear == approx(45, rel=0.02)
    assert warned(result, "Beam edge shares its load with a slab")
