"""Envelopes on continuous beams, against PyCBA and closed forms."""

import numpy as np
import pytest
from support.bridges import CODES, column, continuous_beam, elastic, reference


def compare(spans, state, worst):
    """Each value within 0.5% of itself, or 0.05% of the greatest of its kind."""
    expected, most, least = reference(spans, state, worst)
    for key, values in expected.items():
        assert column(state, key) == pytest.approx(values, rel=5e-3, abs=5e-4 * np.abs(values).max()), key
    assert [node["reaction"][2] for node in state["nodes"].values()] == pytest.approx(most, rel=5e-3)
    assert list(state["least_reactions"].values()) == pytest.approx(least, rel=5e-3, abs=5e-4 * max(most))


@pytest.mark.parametrize("spans", [(14, 18, 14), (5, 7), (10,) * 7])
def test_lm1_on_pycba_s_influence_lines(spans):
    compare(spans, elastic(continuous_beam(spans, vehicle="LM1")), CODES["LM1"])


@pytest.mark.parametrize("spans", [(8, 8), (25, 32, 20)])
def test_hl93_on_pycba_s_influence_lines(spans):
    """On spans of 8 m, the pier moment is greatest with the rear axle neither at 14 nor at 30 ft."""
    compare(spans, elastic(continuous_beam(spans, vehicle="HL-93")), CODES["HL-93"])


def test_a_lorry_against_pycba_s_own_passage():
    import pycba

    spans, axles, spacing = [12.0, 16.0, 10.0], [70.0, 160.0, 110.0], [3.3, 1.35]
    beam = pycba.BeamAnalysis(spans, 1.0, [-1, 0] * 4)
    theirs = pycba.BridgeAnalysis(beam, pycba.Vehicle(np.array(spacing), np.array(axles))).run_vehicle(0.025)
    lorry = {"lorry": {"axles": axles, "spacing": spacing}}
    state = elastic(continuous_beam(spans, lorry, vehicle="lorry", both_ways=False))
    peaks = state["peaks"].values()
    assert min(one["My_min"] for one in peaks) == pytest.approx(theirs.Mmin.min(), rel=5e-3)
    assert max(one["My_max"] for one in peaks) == pytest.approx(theirs.Mmax.max(), rel=5e-3)
    assert [node["reaction"][2] for node in state["nodes"].values()] == pytest.approx(
        theirs.Rmaxval, rel=5e-3
    )
    assert list(state["least_reactions"].values()) == pytest.approx(theirs.Rminval, rel=5e-3, abs=0.01)


@pytest.mark.parametrize(("span", "moment"), [(20, 1951), (30, 3684), (40, 5479)])
def test_two_trucks_over_the_pier(span, moment):
    """The moments were worked out apart from this program: 90% of two trucks and the lane load, times 1.2."""
    envelope = elastic(continuous_beam([span] * 2, vehicle="HL-93"))["envelope"]
    assert envelope["0"]["My_min"][-1] == pytest.approx(-moment, rel=2e-3)


def test_lane_load_on_seven_spans():
    """By the three-moment equation, each span where it hogs the pier."""
    strip = {"strip": {"axles": [1e-6], "lane_pressure": 10}}
    envelope = elastic(continuous_beam([12] * 7, strip, vehicle="strip"))["envelope"]
    equations = 4 * np.eye(6) + np.eye(6, k=1) + np.eye(6, k=-1)
    by_span = -np.linalg.solve(equations, np.eye(6, 7) + np.eye(6, 7, k=1)) * 30 * 12**2 / 4
    found = [envelope[str(pier)]["My_min"][-1] for pier in range(6)]
    assert found == pytest.approx(by_span.clip(max=0).sum(axis=1), rel=1e-3)


def test_lane_load_stops_at_the_station_for_shear():
    strip = {"strip": {"axles": [1e-6], "lane_pressure": 10}}
    envelope = elastic(continuous_beam([10], strip, vehicle="strip"))["envelope"]["0"]
    x = np.array(envelope["x"])
    assert envelope["Vz_max"] == pytest.approx(30 * (10 - x) ** 2 / 20, abs=0.02)


def test_an_axle_stands_on_a_hinge_and_on_a_free_end():
    """A suspended span hangs 2.37 m past the pier, and the beam ends 1.83 m past its last support."""
    model = continuous_beam([10, 2.37, 9, 1.83], {"one": {"axles": [100]}}, vehicle="one")
    del model["supports"]["N2"], model["supports"]["N4"]
    model["members"]["1"]["releases"] = {"end": ["My"]}
    envelope = elastic(model)["envelope"]
    assert envelope["0"]["My_min"][-1] == pytest.approx(-237, rel=1e-4)
    assert envelope["2"]["My_min"][-1] == pytest.approx(-183, rel=1e-4)


def test_deflection_under_an_axle_and_a_lane_load():
    """PL³/48EI + 5wL⁴/384EI at midspan, and PL²/(9√3 EI) + wL³/24EI at the support."""
    vehicle = {"one": {"axles": [100], "lane_pressure": 2}}
    state = elastic(continuous_beam([10], vehicle, vehicle="one"))
    sag = (100e3 / 48 + 5 * 6e4 / 384) / 162e3
    assert state["members"]["0"]["uz"][6] == pytest.approx(-sag, rel=1e-3)
    assert next(iter(state["spans"].values()))["relative_deflection"] == pytest.approx(-sag, rel=1e-3)
    turn = (100e2 / (9 * 3**0.5) + 6e3 / 24) / 162e3
    assert state["nodes"]["N0"]["displacement"][4] == pytest.approx(turn, rel=3e-3)


def test_deflection_of_a_span_on_springs():
    """The axle at midspan sinks each spring by P/2k, which the deflection from the chord leaves out."""
    model = continuous_beam([4, 6], {"one": {"axles": [100]}}, vehicle="one")
    model["supports"] = {name: {"fixed": ["ux", "uy", "rx"], "springs": {"uz": 1e4}} for name in ("N0", "N2")}
    state = elastic(model)
    (span,) = state["spans"].values()
    assert span["relative_deflection"] == pytest.approx(-100e3 / 48 / 162e3, rel=2e-3)
    assert span["deflection"] == pytest.approx(-100e3 / 48 / 162e3 - 50 / 1e4, rel=2e-3)
    assert state["nodes"]["N0"]["reaction"][2] == pytest.approx(100, rel=1e-4)


def test_the_forces_that_act_together():
    """One axle on the station, and lane load on the whole span for moment, or beyond the station for
    shear."""
    state = elastic(
        continuous_beam([10], {"one": {"axles": [100], "lane_pressure": 2}}, vehicle="one", lanes=0.5)
    )
    together = state["concurrent"]["0"]
    x = np.array(together["x"])[1:-1]
    larger_shear = np.where(x <= 5, 10 * (10 - x), -10 * x) + 6 * (5 - x)
    assert np.abs(together["My_max_Vz"][1:-1]) == pytest.approx(np.abs(larger_shear), abs=0.02)
    assert together["Vz_max_My"][1:-1] == pytest.approx(x * (10 * (10 - x) + 0.3 * (10 - x) ** 2), abs=0.1)
    # The load is 0.5 m to the left of the beam, whose ends share the torque as they do the shear.
    assert together["Vz_max_T"][1:-1] == pytest.approx(
        -0.5 * np.array(state["envelope"]["0"]["Vz_max"][1:-1]), abs=0.02
    )


def test_the_pair_of_trucks_acts_together_and_loads_a_column():
    """On two equal spans, the shear beside the pier and the moment over it give the end reaction."""
    model = continuous_beam([30, 30], vehicle="HL-93")
    on_a_bearing = elastic(model)
    model["nodes"]["foot"], model["supports"]["foot"] = [30, 0, -3], "fixed"
    model["supports"]["N1"] = ["uy", "rx"]
    model["sections"]["pier"] = model["sections"]["s"] | {"A": 5e7}
    model["members"]["pier"] = {"nodes": ["foot", "N1"], "section": "pier", "releases": {"end": "pinned"}}
    reaction = on_a_bearing["nodes"]["N1"]["reaction"][2]
    assert elastic(model)["envelope"]["pier"]["N_min"][0] == pytest.approx(-reaction, rel=1e-3)
    # One truck in each span, with the lane load all along: V = M/L − Σ P·a/L − wL/2.
    front, moment = (on_a_bearing["envelope"]["0"][key][-1] for key in ("My_min_at", "My_min"))
    assert 45 < front < 55
    truck = 1.2 * 0.9 * 1.33 * 72 * 4.44822
    by_truck = moment / 30 - 1.2 * 0.9 * 9.34 * 15 - on_a_bearing["concurrent"]["0"]["My_min_Vz"][-1]
    assert by_truck / truck == pytest.approx(3**-0.5, abs=0.03)  # where a load hogs the pier most


def test_a_beam_with_no_free_node():
    """Fixed at both ends: PL/8 at midspan, and 4PL/27 at a support."""
    model = continuous_beam([10], {"one": {"axles": [100]}}, vehicle="one")
    envelope = elastic(model | {"supports": {"N0": "fixed", "N1": "fixed"}})["envelope"]["0"]
    assert (envelope["My_max"][6], envelope["My_min"][0]) == pytest.approx((125, -4000 / 27), rel=3e-3)
