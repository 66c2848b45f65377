"""Mass, drift and the codes' procedure, against closed forms and separately calculated values."""

import numpy as np
import pytest
from pytest import approx
from support.builders import CONCRETE, beam_section, elastic_section, wall_model
from support.invariance import reversed_members, split_members
from support.references import only_case, sample, warned

import frameplug

G = 9.80665
FLAT = {"periods": [0, 10], "accelerations": [0.5, 0.5]}


def elastic(model):
    return only_case(model)["elastic"]


def test_a_pier_s_mass_is_along_it_whichever_way_it_runs():
    model = sample("seismic/pier_mass")
    drawn, back, split = (
        elastic(one) for one in (model, reversed_members(model)[0], split_members(model)[0])
    )
    assert 97.5 <= drawn["base_shear"]["x"] < 110
    assert back["base_shear"]["x"] == approx(drawn["base_shear"]["x"], rel=1e-4)
    assert back["periods"][0] == approx(drawn["periods"][0], rel=1e-4)
    assert split["periods"][0] == approx(drawn["periods"][0], rel=0.03)


def test_a_floor_has_its_true_polar_inertia():
    state = elastic(sample("seismic/floor_inertia"))
    assert state["periods"] == approx([0.145, 0.132, 0.074], abs=6e-4)
    assert max(state["base_shear"].values()) == approx(214.4, rel=0.002)


def test_a_weight_at_midspan_stays_there():
    state = elastic(sample("seismic/span_mass"))
    assert state["periods"][0] == approx(0.351, rel=0.003)
    assert max(max(member["Mz"]) for member in state["members"].values()) == approx(76, rel=0.01)


def test_drift_leaves_out_the_supports_own_movement():
    storeys = elastic(sample("seismic/drift_on_springs"))["storeys"]
    assert next(iter(storeys.values()))["drift"][0] == approx(0.00041, rel=0.01)


def table(**seismic):
    """A rigid floor of 12 by 6 m and 720 kN, on four columns that cannot turn, each of 72,000 kN/m."""
    corners = {"a": (0, 0), "b": (12, 0), "c": (12, 6), "d": (0, 6)}
    return {
        "sections": {"s": elastic_section(Iy=5.4e9, Iz=5.4e9, J=1)},
        "nodes": {f"{name}{z}": [*plan, z] for name, plan in corners.items() for z in (0, 3)},
        "supports": {f"{name}0": "fixed" for name in corners}
        | {f"{name}3": ["uz", "rx", "ry"] for name in corners},
        "members": {name: {"nodes": [f"{name}0", f"{name}3"], "section": "s"} for name in corners},
        "diaphragms": {"roof": {"level": 3}},
        "loads": [{"nodes": [f"{name}3" for name in corners], "force": [0, 0, -180]}],
        "seismic": {"quake": {"mass": {"G": 1}, "spectrum": FLAT, "directions": ["y"], **seismic}},
    }


def test_a_storey_s_mass_and_accidental_torsion():
    result = frameplug.run(table(accidental_torsion=True))
    state = result.cases["quake"]["elastic"]
    storey = {key: values[0] for key, values in state["storeys"]["y"].items()}
    found = [storey[key] for key in ("weight", "centre_x", "centre_y", "gyration_radius")]
    assert [*found, state["total_weight"]] == approx([720, 6, 3, 45**0.5, 720])
    extra = 0.05 * 12 * 6 / 45  # the torque's share at the edge, over the translation's
    assert storey["design_drift_ratio"] == approx(360 / 288e3 / 3)
    assert storey["worst_drift_ratio"] == approx((1 + extra) * 360 / 288e3 / 3, rel=1e-4)
    assert state["members"]["a"]["Vy"][0] == approx(90 * (1 + extra), rel=1e-4)
    assert not warned(result, "accidental torsion")
    assert warned(frameplug.run(table()), "accidental torsion is left out")


def test_asce_7_s_least_base_shear_and_design_drift():
    """The period is far past Cu·Ta = 0.7 s, so Cs = SD1·Ie/(0.7·R). Drifts are not scaled."""
    spectrum = {"code": "asce7", "SDS": 1.0, "SD1": 0.4, "R": 5, "Ie": 1.25, "Cd": 4.5}
    model = table(spectrum=spectrum)
    model["sections"]["s"] |= {"Iy": 2.7e7, "Iz": 2.7e7}
    period = 2 * np.pi * np.sqrt(720 / G / 1440)
    assert warned(frameplug.run(model), "least base shear")
    spectrum["Ta"] = 0.5
    state = elastic(model)
    assert state["base_shear"]["y"] == approx(720 * 0.4 / 0.7 / 4)
    assert state["least_shear_scale"]["y"] == approx(period / 0.7)
    assert state["storeys"]["y"]["design_drift_ratio"] == approx(
        [720 * 0.4 / period / 4 / 1440 / 3 * 4.5 / 1.25]
    )


def column(**seismic):
    return {
        "materials": CONCRETE,
        "sections": {"s": beam_section(450, 450, (4, 25), (4, 25))},
        "nodes": {"A": [0, 0, 0], "B": [0, 0, 3]},
        "supports": {"A": "fixed"},
        "members": {"m": {"nodes": ["A", "B"], "section": "s"}},
        "loads": [{"nodes": ["B"], "force": [0, 0, -150]}],
        "seismic": {"quake": {"mass": {"G": 1}, "directions": ["x"], **seismic}},
    }


def test_q_lowers_the_forces_and_not_the_cracking():
    spectrum = {"ag": 0.15, "ground": "C"}
    whole, reduced, as_designed = (
        only_case(column(spectrum=spectrum | q, **keys))["cracked"]
        for q, keys in (({}, {}), ({"q": 3.9}, {}), ({"q": 3.9}, {"crack_under": "design"}))
    )
    assert reduced["periods"][0] == approx(whole["periods"][0], rel=1e-3)
    assert reduced["base_shear"]["x"] == approx(150 * 0.15 * 1.15 * 2.5 / 3.9)
    assert reduced["storeys"]["x"]["design_drift_ratio"] == approx(
        whole["storeys"]["x"]["drift_ratio"], rel=2e-3
    )
    assert as_designed["periods"][0] < 0.7 * whole["periods"][0]


def test_past_yield_a_member_keeps_its_stiffness():
    first, second = (only_case(column(spectrum={"ag": ag, "ground": "C"})) for ag in (0.5, 1.0))
    assert second["cracked"]["periods"][0] == approx(first["cracked"]["periods"][0], rel=2e-3)
    assert "past_first_yield" in first["flags"]["m"]


@pytest.mark.parametrize(
    ("code", "EI", "GA"), [("Eurocode 8", 0.5, 0.5), ("ACI 318", 0.35, 1), ("ASCE 41", 0.25, 0.36)]
)
def test_the_codes_soften_a_wall_s_bending_and_shear_apart(code, EI, GA):
    """Timoshenko's cantilever, 8 m long and 4 m high."""
    model = wall_model(8, 4, [0, 0, -2000], mesh=0.5, cracks="none")
    case = only_case(
        model | {"seismic": {"quake": {"mass": {"G": 1}, "spectrum": FLAT, "directions": ["x"]}}}
    )
    bending, shear = 4 * 0.5**3, 2.88 * 0.5
    growth = case["code_factors"][code]["main_period"]["x"] / case["elastic"]["main_period"]["x"]
    assert growth == approx(np.sqrt((bending / EI + shear / GA) / (bending + shear)), rel=0.03)


def test_shares_of_base_shear_are_of_one_direction():
    model = sample("seismic/columns_in_wall", analysis={"max_solves": 2})
    state = frameplug.run(model).cases["EQ"]["elastic"]
    wall, frame = state["walls"]["W"]["share_of_base_shear"], state["frame_share_of_base_shear"]
    assert (wall["y"], frame["y"]) == (0, 1)
    assert 0.3 < wall["x"] < 1 and wall["x"] + frame["x"] == approx(1)
