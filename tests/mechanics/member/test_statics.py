"""The elastic analysis against the closed forms of any structures textbook."""

import numpy as np
import pytest
from support.builders import elastic_section, one_member

import frameplug

EI, GJ, L = 162e3, 50e3, 6


def solve(start, end, *loads, **member):
    state = frameplug.run(
        one_member(start, end, list(loads), elastic_section(unit_weight=25), **member)
    ).cases["all"]["elastic"]
    return state["members"]["m"], state["nodes"]["A"], state["nodes"]["B"]


def on_member(**load):
    return {"members": ["m"], **load}


def test_fixed_beam_under_a_triangle():
    forces, start, _ = solve("fixed", "fixed", on_member(trapezoid=[[0, 0, 0], [0, 0, -12]]))
    assert (forces["My"][0], forces["My"][-1]) == pytest.approx((-12 * L**2 / 30, -12 * L**2 / 20))
    assert start["reaction"][2] == pytest.approx(0.15 * 12 * L)


def test_fixed_beam_under_a_point_load_in_both_planes():
    forces, _, _ = solve("fixed", "fixed", on_member(point=[30, -20, -90], at=2))
    at = forces["x"].index(2)
    assert (forces["My"][0], forces["My"][at], forces["My"][-1]) == pytest.approx((-80, 160 / 3, -40))
    assert forces["Mz"][0] == pytest.approx(-80 * 20 / 90)
    assert forces["Vz"][at] - forces["Vz"][at + 1] == pytest.approx(90)
    assert (forces["N"][0], forces["N"][-1]) == pytest.approx((20, -10))


def test_joint_offsets_shorten_the_span_and_lose_no_load():
    forces, start, _ = solve("fixed", "fixed", on_member(uniform=[0, 0, -10]), offsets=[0.5, 0.5])
    assert (forces["x"][0], forces["My"][0]) == pytest.approx((0.5, -20.8333), rel=1e-5)
    assert start["reaction"][2] == pytest.approx(30)
    assert start["reaction"][4] == pytest.approx(-(20.8333 + 25 * 0.5 + 5 * 0.25), rel=1e-5)


def test_an_eccentric_member_bends_under_axial_load():
    forces, _, _ = solve(
        "fixed", None, {"nodes": ["B"], "force": [100, 0, 0]}, offsets=[[0, 0, -0.3], [0, 0, -0.3]]
    )
    assert forces["My"] == pytest.approx([-30] * 13)


@pytest.mark.parametrize(
    ("load", "moment"),
    [
        ({"point": [0, 0, -90], "at": 2}, 90 * 2 * 4 * (L + 4) / (2 * L**2)),
        ({"uniform": [0, 0, -10], "between": [0, 3]}, 9 * 10 * L**2 / 128),
    ],
)
def test_a_release_carries_no_moment(load, moment):
    forces, _, end = solve("fixed", "fixed", on_member(**load), releases={"end": ["My"]})
    assert forces["My"][0] == pytest.approx(-moment)
    assert (forces["My"][-1], end["reaction"][4]) == pytest.approx((0, 0), abs=1e-6)


def test_torques():
    forces, _, end = solve("fixed", None, on_member(torque=4), on_member(point_torque=10, at=1.5))
    assert forces["T"][0] == pytest.approx(34)
    assert end["displacement"][3] == pytest.approx((4 * L**2 / 2 + 10 * 1.5) / GJ)
    for releases, ends in (({}, (12, -12)), ({"end": "T"}, (24, 0)), ({"start": "T"}, (0, -24))):
        forces, start, _ = solve("fixed", "fixed", on_member(torque=4), releases=releases)
        assert (forces["T"][0], forces["T"][-1], -start["reaction"][3]) == pytest.approx(
            (*ends, ends[0]), abs=1e-6
        )


def test_settlement_of_a_support_and_under_a_spring():
    forces, _, end = solve("fixed", "fixed", {"nodes": ["B"], "settlement": [0, 0, -0.01]})
    assert (forces["My"][0], end["displacement"][2]) == pytest.approx((-6 * EI * 0.01 / L**2, -0.01))
    assert end["reaction"][2] == pytest.approx(-12 * EI * 0.01 / L**3)
    beam = 3 * EI / L**3
    _, _, end = solve("fixed", {"springs": {"uz": beam}}, {"nodes": ["B"], "settlement": {"uz": "-10 mm"}})
    assert (end["displacement"][2], end["reaction"][2]) == pytest.approx((-0.005, -0.005 * beam))


def test_self_weight_and_roll():
    _, _, end = solve("fixed", None, {"self_weight": True}, roll=90)
    assert end["displacement"][2] == pytest.approx(-4.5 * L**4 / (8 * EI / 4))


def test_a_column_has_its_top_towards_x():
    model = one_member("fixed", None, [{"nodes": ["B"], "force": [10, 10, 0]}], elastic_section())
    model["nodes"]["B"] = [0, 0, L]
    moved = frameplug.run(model).cases["all"]["elastic"]["nodes"]["B"]["displacement"]
    assert moved[:2] == pytest.approx([10 * L**3 / (3 * EI), 40 * L**3 / (3 * EI)])


def test_sections_that_change_along_a_member():
    model = one_member("fixed", None, [{"nodes": ["B"], "moment": [0, 50, 0]}], elastic_section())
    model["sections"]["half"] = elastic_section(Iy=27e8)
    model["members"]["m"] = {
        "nodes": ["A", "B"],
        "sections": [{"section": "s", "to": 2}, {"section": "half"}],
    }
    assert frameplug.run(model).cases["all"]["cracked"]["nodes"]["B"]["displacement"][4] == pytest.approx(
        50 * (2 + 2 * 4) / EI
    )


def test_a_diaphragm_shares_a_load_by_stiffness():
    corners = {"a": (0, 0), "b": (5, 0), "c": (5, 4), "d": (0, 4)}
    model = {
        "sections": {"s": elastic_section(Iz=54e8)},
        "nodes": {f"{name}{z}": [x, y, z] for name, (x, y) in corners.items() for z in (0, 3)},
        "supports": {f"{name}0": "fixed" for name in corners},
        "members": {name: {"nodes": [f"{name}0", f"{name}3"], "section": "s"} for name in corners},
        "diaphragms": {"roof": {"level": 3}},
        "loads": [{"nodes": ["a3"], "force": [100, 0, 0]}],
    }
    nodes, k = frameplug.run(model).cases["all"]["elastic"]["nodes"], 3 * EI / 27
    turn = 100 * 2 / (4 * k * (2.5**2 + 2**2) + 4 * GJ / 3)
    assert np.take(nodes["a3"]["displacement"], [0, 5]) == pytest.approx([100 / (4 * k) + 2 * turn, turn])


def test_shear_deformation_under_a_span_load_moves_a_prop_s_reaction():
    """Timoshenko's propped cantilever of 2 m, with EI = 178,200 and GAv = 2,062,500."""
    section = {"shape": "rectangle", "width": 300, "depth": 600, "material": "c30"}
    model = one_member("fixed", ["uz"], [{"members": ["m"], "uniform": [0, 0, -10]}], section, length=2)
    case = frameplug.run(model | {"analysis": {"duration": "seismic"}}).cases["all"]
    expected = 10 * (2 / 178200 + 2 / 2062500) / (8 / 3 / 178200 + 2 / 2062500)
    assert case["cracked"]["nodes"]["B"]["reaction"][2] == pytest.approx(expected, rel=1e-4)
