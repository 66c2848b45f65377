"""Walls, against Timoshenko's cantilever, springs in series, and explicit slits (tests/data)."""

import copy

import numpy as np
import pytest
from support.builders import (
    CONCRETE,
    OTHER_WALLS,
    beam_section,
    elastic_section,
    envelope_wall,
    one_member,
    wall_model,
)
from support.references import read_rows
from support.scripts import SET_UP

import frameplug
from frameplug import InputError

ENVELOPES = read_rows("envelope_walls.csv")
BARS = {"diameter": 12, "spacing": 200}
METHODS = [{"method": "slits"}, {}, {"strips": 3}, {"strips": "short"}]


def run(model, **keys):
    model = copy.deepcopy(model)
    model["walls"]["W"] |= keys
    case = frameplug.run(model).cases["all"]
    assert case["converged"]
    return case


def top(case, state="cracked"):
    return np.array(case[state]["walls"]["W"]["top_displacement"])


def test_an_uncracked_wall_is_timoshenkos_cantilever():
    case = run(wall_model(4, 12, [100, 0, 0], cracks="none", mesh=0.5))
    assert top(case)[0] == pytest.approx(
        100 * 12**3 / (3 * 33e6 * 0.2 * 4**3 / 12) + 100 * 12 / (33e6 / 2.4 * 0.8 * 5 / 6), rel=0.02
    )
    base = case["cracked"]["walls"]["W"]
    assert (base["shear"], base["axial"], abs(base["moment"])) == pytest.approx((100, 0, 1200), abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("mesh", "level"),
    [(0.5, 1.5), (0.5, 1.25), (0.5, 1.53), (0.3, 2.07), (1.0, 1.4), (0.5, 0.1), (0.5, 0), (0.5, 2.9)],
)
def test_a_level_crack_opens_by_stress_over_kn_and_closes(method, mesh, level):
    crack = {"cracks": [[[0, level], [2, level]]], "seam": {"normal": 5, "shear": 5}, "mesh": mesh}
    pulled, pushed = (run(wall_model(2, 3, [0, 0, force], **crack), **method) for force in (400, -400))
    assert top(pulled)[2] - top(pulled, "elastic")[2] == pytest.approx(1 / 5 / 1000, rel=0.05)
    # At the base, the crack frees concrete that the foundation held from spreading.
    assert top(pushed)[2] == pytest.approx(top(pushed, "elastic")[2], rel=0.005 if level > 1 else 0.05)


@pytest.mark.parametrize("row", ENVELOPES)
def test_envelope_cracks_match_explicit_slits(row):
    for method, tolerance in (("slits", 0.05), ("strips", 0.15)):
        assert 1000 * top(run(envelope_wall(row, method=method)))[0] == pytest.approx(
            row["sway_mm"], rel=tolerance
        )


@pytest.mark.parametrize("method", ["slits", "strips"])
def test_halving_the_mesh_moves_little(method):
    model = envelope_wall(ENVELOPES[1], method=method)
    assert top(run(model, mesh=0.125))[0] == pytest.approx(top(run(model))[0], rel=0.06)


@pytest.mark.parametrize("name", OTHER_WALLS)
def test_strips_match_our_own_slits(name):
    slits, *strips = (top(run(OTHER_WALLS[name], **method))[0] for method in METHODS)
    assert strips == pytest.approx([slits] * 3, rel=0.15)


def test_the_seam_follows_from_the_bars():
    """A bar at stress σs slips σs·l/Es out of a crack, l being fyk·d/(4u)."""
    case = run(wall_model(2, 3, [0, 0, 400], cracks=[[[0, 1.4], [2, 1.4]]], vertical=BARS, method="slits"))
    stress = 1 / (2 * np.pi * 36 / 200 / 200)
    assert case["walls"]["W"]["steel_stress"] == pytest.approx(stress, rel=0.02)
    assert 1000 * (top(case) - top(case, "elastic"))[2] == pytest.approx(
        stress * 500 * 12 / (3.2 * 30**0.5) / 200e3, rel=0.01
    )


@pytest.mark.parametrize("method", ["strips", "slits"])
def test_a_pulled_wall_stretches_as_a_tie(method):
    """EN 1992-1-1 (7.18)."""
    model = wall_model(2, 6, [0, 0, 1600], vertical=BARS, horizontal=BARS, method=method)
    ratio = 2 * np.pi * 36 / 200 / 200
    case, whole = run(model), 4 / (33000 * (1 - ratio) + 200e3 * ratio)
    zeta = 1 - (2.9 / 33000 / whole) ** 2
    assert top(case)[2] == pytest.approx(6 * (zeta * 4 / ratio / 200e3 + (1 - zeta) * whole), rel=0.03)
    assert any("steel passes fyk" in warning for warning in case["warnings"])
    model["loads"][0]["force"][2] = 1000
    assert run(model)["walls"]["W"]["stiffness_ratio"] == pytest.approx(1)


def test_predicted_cracks_do_not_heal():
    model = wall_model(2, 3, [0, 0, 1600], vertical=BARS, horizontal=BARS, mesh=0.5)
    model["combinations"] = {
        "heavy": {"factors": {"G": 1}},
        "all": {"factors": {"G": 0.25}, "after": "heavy"},
    }
    cases = frameplug.run(model).cases
    assert top(cases["all"])[2] == pytest.approx(top(cases["heavy"])[2] / 4, rel=0.02)


@pytest.mark.parametrize("method", ["slits", "strips"])
def test_cracking_changes_neither_mass_nor_weight_nor_plate_bending(method):
    model = wall_model(
        3, 3, [400, 2, 0], cracks="envelope", seam={"normal": 4, "shear": 4}, method=method, mesh=0.5
    )
    model["loads"].append({"case": "W", "self_weight": True})
    model["seismic"] = {
        "quake": {"mass": {"W": 1}, "spectrum": {"periods": [0, 9], "accelerations": [0.2, 0.2]}, "modes": 5}
    }
    cases = frameplug.run(model).cases
    static, whole, cracked = cases["all"], cases["quake"]["elastic"], cases["quake"]["cracked"]
    assert top(static)[0] > 2 * top(static, "elastic")[0]
    assert top(static)[1] == pytest.approx(top(static, "elastic")[1], rel=1e-6)
    assert top(static)[1] == pytest.approx(2 * 27 / (3 * 33e6 * 3 * 0.2**3 / 12), rel=0.04)
    assert static["cracked"]["total_reaction"][2] == pytest.approx(25 * 9 * 0.2)
    # The first mode is out of the plane, so only a change of mass or of plate bending could move it.
    assert (cracked["periods"][0], cracked["seismic_weight"]) == pytest.approx(
        (whole["periods"][0], whole["seismic_weight"]), rel=1e-6
    )


def test_walls_joined_at_corners_act_as_one_channel():
    model = wall_model(4, 24, [100, 0, 0], cracks="none", mesh=0.5)
    for name, start in (("left", [0, -1]), ("right", [4, -1])):
        model["walls"][name] = model["walls"]["W"] | {"start": start, "end": [start[0], 1], "mesh": 1.0}
    inertia = 0.2 * 4**3 / 12 + 2 * 0.4 * 2**2
    assert top(run(model))[0] == pytest.approx(
        100 * 24**3 / (3 * 33e6 * inertia) + 100 * 24 / (33e6 / 2.4 * 0.8), rel=0.02
    )


@pytest.mark.parametrize("mesh", [0.5, 0.25])
def test_a_beam_carries_its_moment_into_a_wall(mesh):
    model = wall_model(4, 3, [0, 0, 0], cracks="none", mesh=mesh, thickness=300)
    model |= {
        "sections": {"s": elastic_section()},
        "nodes": {"A": [4, 0, 1.6], "B": [10, 0, 1.6]},
        "supports": {"B": ["uy", "uz"]},
        "members": {"m": {"nodes": ["A", "B"], "section": "s"}},
        "loads": [{"members": ["m"], "uniform": [0, 0, -10]}],
    }
    assert 0.85 < run(model)["cracked"]["members"]["m"]["My"][0] / (-10 * 36 / 8) < 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"nodes": {"A": [1, 0.05, 3]}}, "nodes.A: it lies within wall W but off its centre line"),
        ({"cracks": [[[0, 1], [2000, 1]]]}, "this crack leaves the concrete"),
        ({"openings": [{"along": [1, 5], "z": [0, 2]}]}, "not within the wall"),
        ({"mesh": 0.02, "levels": [0, 90]}, "over the limit"),
        ({"thickness": 0.2}, "a value in m"),
    ],
)
def test_refused(change, message):
    model = wall_model(3, 3, [1, 0, 0])
    (model if "nodes" in change else model["walls"]["W"]).update(change)
    with pytest.raises(InputError, match=message):
        frameplug.run(model)


def test_a_zone_with_one_upright_crack_turns_on_its_seam():
    """Under pure moment, a seam that is open over a depth h turns by between M/(kn·b·h³/3) and none."""
    section = {"shape": "rectangle", "width": 300, "depth": 600, "material": "c30"}

    def added_turn(moment, **zone):
        model = one_member(
            "fixed",
            None,
            [{"nodes": ["B"], "moment": [0, moment, 0]}],
            section,
            zones=[{"between": [2, 3.2], **zone}],
        )
        nodes = {state: frameplug.run(model).cases["all"][state]["nodes"] for state in ("elastic", "cracked")}
        return (nodes["cracked"]["B"]["displacement"][4] - nodes["elastic"]["B"]["displacement"][4]) / moment

    assert added_turn(10, seam={"normal": 1e6, "shear": 1e6}) == pytest.approx(0, abs=0.02 * 1.2 / 178200)
    soft = {"cracks": [[[2.6, 0], [2.6, 0.6]]], "seam": {"normal": 0.1, "shear": 100}}
    assert added_turn(10, **soft) == pytest.approx(1 / (1e5 * 0.3 * 0.6**3 / 3), rel=0.03)
    half = soft | {"cracks": [[[2.6, 0.3], [2.6, 0.6]]]}
    assert added_turn(-10, **half) < 0.02 * added_turn(10, **half)


def test_crossing_cracks_soften_a_member_through_its_bars():
    def sag(**member):
        model = one_member(
            "fixed",
            None,
            [{"nodes": ["B"], "force": [0, 0, -20]}],
            beam_section(top=(4, 20)),
            length=2,
            **member,
        )
        return frameplug.run(model).cases["all"]["cracked"]["nodes"]["B"]["displacement"][2]

    assert 1.5 < sag(zones=[{"between": [0, 0.6]}]) / sag() < 6


@pytest.mark.parametrize("shell", ["ShellMITC4", "ASDShellQ4", "ShellDKGQ"])
def test_a_live_shell_wall_solved_with_one_linear_step_cracks(ops, shell):
    row, count = ENVELOPES[1], 12
    tags = np.arange(1, (count + 1) ** 2 + 1).reshape(count + 1, -1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for (up, along), tag in np.ndenumerate(tags):
        ops.node(int(tag), 5.0, up / 4, along / 4)
        if up == 0:
            ops.fix(int(tag), *[1] * 6)
    weights = np.r_[0.5, np.ones(count - 1), 0.5] / count
    for tag, weight in zip(tags[-1].tolist(), weights, strict=True):
        ops.load(tag, 0.0, -900 * weight, 600 * weight, 0.0, 0.0, 0.0)
    ops.section("ElasticMembranePlateSection", 1, 33e6, 0.2, 0.2, 2.5)
    for (up, along), tag in np.ndenumerate(tags[:-1, :-1]):
        ops.element(
            shell, int(tag), *tags[[up, up + 1, up + 1, up], [along, along, along + 1, along + 1]].tolist(), 1
        )
    for call in SET_UP:
        eval(f"ops.{call}")
    wall = {
        "elements": "1-200",
        "thickness": 200,
        "material": "c30",
        "cracks": "envelope",
        "seam": {"normal": 4, "shear": 4},
    }
    with frameplug.cracking({"up": "y", "materials": CONCRETE, "walls": {"W": wall}}) as results:
        ops.analyze(1)
    assert results.converged
    assert 1000 * weights @ [ops.nodeDisp(tag, 3) for tag in tags[-1].tolist()] == pytest.approx(
        row["sway_mm"], rel=0.15
    )
