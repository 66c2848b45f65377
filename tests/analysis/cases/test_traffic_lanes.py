"""Lanes across a deck, and what is reported of its girders."""

from itertools import combinations, permutations

import numpy as np
import pytest
from support.bridges import FOOT, KIP, column, continuous_beam, elastic, elastic_deck
from support.builders import CONCRETE, beam_section, elastic_section
from support.references import only_case

import frameplug

KEYS = ("My_max", "My_min", "Vz_max", "Vz_min", "T_max", "T_min")


def courbon(moving, girders=5, spacing=2.5, span=20, **keys):
    """Rigid cross beams and no torsion: a girder's share of a load is linear across the deck."""
    model = elastic_deck(moving, spans=[span], girders=girders, spacing=spacing, divisions=20, **keys)
    return model | {"sections": {"girder": elastic_section(J=1e3), "cross": elastic_section(Iy=54e13, J=1e3)}}


def edge_share(y):
    """Of girder 1 of five at 2.5 m. It is zero at y = 7.5."""
    return 0.2 + (5 - y) * 5 / 62.5


def area(low, high):
    high = min(high, 7.5)
    return (high - low) * edge_share((low + high) / 2)


@pytest.mark.parametrize(
    ("alpha", "axles", "pressures"),
    [
        ({}, (300, 200, 100), (9, 2.5, 2.5)),
        (
            {"alpha_Q": [0.9, 0.8], "alpha_q": [1.33, 2.4, 1.2], "alpha_qr": 1.2},
            (270, 160, 80),
            (11.97, 6, 3),
        ),
    ],
)
def test_lm1_lanes_are_placed_for_the_edge_girder(alpha, axles, pressures):
    """By Courbon: lanes 1, 2 and 3 from the kerb, and lane load only as far as it is adverse."""
    state = elastic(courbon({"vehicle": "LM1", "carriageway": [-0.7, 10.7], **alpha}))
    expected = sum(
        axle * 9.4 * edge_share(edge + 1.5) + pressure * 50 * area(edge, edge + 3)
        for axle, pressure, edge in zip(axles, pressures, (-0.7, 2.3, 5.3), strict=True)
    )
    assert state["envelope"]["girder1-10"]["My_max"][-1] == pytest.approx(expected, rel=3e-3)
    # The whole deck: three tandems, and 11.4 m of lane load of which 2.4 m is the remaining area.
    whole = sum(axles) * 9.4 + 50 * (3 * sum(pressures) + 2.4 * 2.5 * alpha.get("alpha_qr", 1))
    girder = state["girders"]["girder1"]
    assert girder["deck_moment"] == pytest.approx(whole, rel=1e-3)
    assert girder["distribution_factor"] == pytest.approx(expected / whole, rel=3e-3)
    assert girder["lanes_sagging"] == pytest.approx(
        expected / (axles[0] * 9.4 + 150 * pressures[0]), rel=3e-3
    )


def test_hl93_tries_every_number_of_lanes():
    """By Courbon, on 100 ft: the tabulated 1520 and 800 kip·ft at midspan. Trucks are 5 ft from a lane's
    edge."""
    state = elastic(courbon({"vehicle": "HL-93", "carriageway": [-0.6, 10.6]}, span=100 * FOOT))
    lane, centres = (1.33 * 1520 + 800) * KIP * FOOT, -0.6 + (5 + 12 * np.arange(3)) * FOOT
    shares = np.cumsum(edge_share(centres)) * (1.2, 1.0, 0.85)
    assert shares.argmax() == 1
    assert state["envelope"]["girder1-10"]["My_max"][-1] == pytest.approx(lane * shares[1], rel=3e-3)
    assert state["girders"]["girder1"]["lanes_sagging"] == pytest.approx(shares[1], rel=3e-3)
    assert state["girders"]["girder1"]["distribution_factor"] == pytest.approx(shares[1] / 2.55, rel=3e-3)


@pytest.mark.parametrize(("vehicle", "lanes"), [("HL-93", [0.9, 4.6, 8.3, 12]), ("LM1", [0.9, 3.9, 7.5, 11])])
def test_listing_another_lane_never_lowers_an_envelope(vehicle, lanes):
    width = {"carriageway": [-0.7, 13.7]}
    states = [
        elastic(
            elastic_deck(
                {"vehicle": vehicle, "lanes": lanes[:count], **width}, girders=7, spacing=2.2, skew=15
            )
        )
        for count in (1, 2, 3, 4)
    ]
    for fewer, more in combinations(states, 2):
        for key in KEYS:
            gain = (column(more, key) - column(fewer, key)) * (1 if key.endswith("max") else -1)
            assert gain.min() >= -1e-5 * np.abs(column(more, key)).max()
    assert column(states[3], "My_max").sum() > 1.3 * column(states[0], "My_max").sum()


def test_placed_lanes_are_the_worst_of_the_listed_ones():
    """Every order of two lanes, at every quarter metre."""
    width, keys = (
        {"vehicle": "LM1", "carriageway": [-0.25, 6.75]},
        {"girders": 3, "spacing": 3.25, "divisions": 2},
    )
    placed = elastic(elastic_deck(width, skew=20, **keys))
    places = [
        pair for pair in permutations(np.arange(1.25, 5.3, 0.25).tolist(), 2) if abs(pair[0] - pair[1]) >= 3
    ]
    model = elastic_deck(width, skew=20, **keys) | {
        "moving": {str(i): width | {"lanes": one} for i, one in enumerate(places)}
    }
    listed = [case["elastic"] for case in frameplug.run(model)["cases"].values()]
    for key in KEYS:
        worst = (np.max if key.endswith("max") else np.min)([column(one, key) for one in listed], axis=0)
        # One lane alone may stand where a second would not fit.
        gain = (column(placed, key) - worst) * (1 if key.endswith("max") else -1)
        assert gain.min() > -2e-3 * np.abs(worst).max()
        assert np.median(gain) < 1e-3 * np.abs(worst).max()
        assert np.abs(column(placed, key)).max() == pytest.approx(np.abs(worst).max(), rel=5e-3)


@pytest.mark.parametrize(("vehicle", "skew"), [("LM1", 0), ("HL-93", 25)])
def test_a_symmetric_deck_gives_symmetric_results(vehicle, skew):
    """Turned end for end, and cracked."""
    model = elastic_deck(
        {"vehicle": vehicle, "carriageway": [-0.4, 7.9]}, spans=[11, 11], divisions=2, skew=skew
    )
    model |= {
        "analysis": {"method": "stepped", "stations": 5},
        "materials": CONCRETE,
        "sections": {
            "girder": beam_section(500, 1000, (7, 28), (7, 28)),
            "cross": beam_section(400, 600, (4, 25), (4, 25)),
        },
        "supports": {f"G{girder}-0": ["uy", "uz"] for girder in (2, 3, 4)},
        "loads": [{"self_weight": True}],
    }
    case = only_case(model)
    assert case["converged"] and min(one["EIy_ratio"] for one in case["stiffness"].values()) < 0.6
    for state in (case["elastic"], case["cracked"]):
        for girder, part in np.ndindex(4, 4):
            one, other = (
                state["envelope"][f"girder{girder + 1}-{part + 1}"],
                state["envelope"][f"girder{4 - girder}-{4 - part}"],
            )
            for key in ("My_max", "My_min", "T_max"):
                assert one[key] == pytest.approx(other[key][::-1], abs=0.1)
            assert one["Vz_max"] == pytest.approx(-np.array(other["Vz_min"][::-1]), abs=0.1)
        first, last = (
            {key: x for key, x in state["girders"][name].items() if "member" not in key}
            for name in ("girder1", "girder4")
        )
        assert first == pytest.approx(last, rel=1e-3)


@pytest.mark.parametrize(
    ("moving", "words"),
    [
        (
            {"vehicle": "LM1", "lanes": [1.0], "carriageway": [-0.6, 13.8]},
            "room for 4 lanes, and `lanes` lists 1",
        ),
        ({"vehicle": "HL-93", "lanes": [1.0, 4.7]}, "room for 3 lanes between the edge members"),
        ({"vehicle": "LM1", "lanes": [1.0, 4.0], "carriageway": [-0.6, 8.3]}, None),
    ],
)
def test_room_for_more_lanes_is_a_warning(moving, words):
    warnings = frameplug.run(elastic_deck(moving, girders=7, spacing=2.2, divisions=2))["warnings"]
    assert [words in one for one in warnings if "room" in one] == [True] * bool(words)


@pytest.mark.parametrize("offsets", [None, [0.4, 0.4], [[0, 0, -0.6]] * 2, [[0.5, 0, -0.6], [0, 0, -0.6]]])
def test_distribution_factors_with_offsets(offsets):
    """A wheel midway between two like girders gives each a half, whatever one's rigid ends or both's
    depth."""
    model = elastic_deck(
        {"vehicle": "one", "lanes": [1.25]}, {"one": {"axles": [100]}}, girders=2, spans=[12, 12]
    )
    if offsets:
        model["members"] = {f"girder{g}-{part}": {"offsets": offsets} for g in (1, 2) for part in (1, 4, 5)}
        model["members"] |= {
            f"girder{g}-{part}": {"offsets": [[0, 0, -0.6]] * 2}
            for g in (1, 2)
            for part in (2, 3, 6, 7, 8)
            if np.ndim(offsets) == 2
        }
    for girder in elastic(model)["girders"].values():
        factors = [value for key, value in girder.items() if key.startswith(("distribution", "lanes"))]
        assert factors == pytest.approx([0.5] * 6, rel=1e-4)


@pytest.mark.parametrize("offsets", [[1.0, 0], [0, 0.7], [[0, 0, -0.5]] * 2])
def test_the_deck_s_moment_is_the_static_one_whatever_one_girder_s_offsets(offsets):
    """So a girder's moment over its factor is P·x·(L − x)/L, and its shear over its factor is P."""
    model = elastic_deck(
        {"vehicle": "one", "lanes": [2.0]}, {"one": {"axles": [100]}}, girders=3, divisions=3
    )
    parts = (1, 2, 3) if np.ndim(offsets) == 2 else (1, 2) if offsets[0] else (2, 3)
    model["members"] = {f"girder3-{part}": {"offsets": offsets} for part in parts}
    model["members"]["girder2-2"] = {"nodes": ["G2-2", "G2-1"]}
    model["supports"] = {"G2-0": ["uy", "uz"], "G3-0": ["uy", "uz"]}
    girder = elastic(model)["girders"]["girder2"]
    assert girder["member"] == "girder2-2"
    assert girder["moment"] / girder["distribution_factor"] == pytest.approx(400, rel=1e-3)
    assert girder["shear_force"] / girder["distribution_shear"] == pytest.approx(100, rel=1e-3)
    assert girder["distribution_hogging"] is None


def test_factors_for_hogging_and_shear():
    """Two lanes of one axle on two spans. Each gives 0.0962 PL over the pier, and P of shear beside it."""
    moving = {"vehicle": "one", "lanes": [0.0, 3.0]}
    girder = elastic(elastic_deck(moving, {"one": {"axles": [100]}}, spans=[16, 16]))["girders"]["girder1"]
    assert girder["hogging_moment"] / girder["lanes_hogging"] == pytest.approx(-1600 / 6 / 3**0.5, rel=2e-3)
    assert girder["shear_force"] / girder["lanes_shear"] == pytest.approx(100, rel=1e-3)
    for kind in ("hogging", "shear"):
        assert girder[f"lanes_{kind}"] == pytest.approx(2 * girder[f"distribution_{kind}"], rel=1e-4)


def test_rating_factors_by_hand():
    """400 × 900, C30, fyd 435. With no top bars MRd = As·fyd·(d − As·fyd/(2·b·fcd)); VRd,s =
    Asw/s·0.9d·fyd·2.5."""
    section = beam_section(400, 900, bottom=(5, 28))
    model = continuous_beam([10], {"one": {"axles": [200]}}, vehicle="one", girders={"g": ["0"]})
    model |= {
        "analysis": {"method": "stepped"},
        "materials": CONCRETE,
        "sections": {"s": section | {"bars": section["bars"][1:]}},
        "loads": [{"members": "0", "uniform": [0, 0, -20]}],
    }
    pull = 5 * np.pi * 14**2 * 500 / 1.15
    bending, shear = (
        pull * (850 - pull / (2 * 400 * 20)) / 1e6,
        2 * np.pi * 25 / 150 * 765 * 500 / 1.15 * 2.5 / 1e3,
    )
    case = only_case(model)
    for state in ("elastic", "cracked"):
        girder = case[state]["girders"]["g"]
        assert (
            girder["rating_sagging"]
            == girder["rating_factor"]
            == pytest.approx((bending - 250) / 500, rel=2e-3)
        )
        assert girder["rating_shear"] == pytest.approx((shear - 100) / 200, rel=2e-3)
        assert (girder["rating_hogging"], girder["rating_member"]) == (None, "0")


def test_the_rating_over_a_pier_follows_the_cracked_moments():
    """With one axle on two spans the elastic moments are wL²/8 and 0.0962 PL. Cracks shed some of both."""
    section = beam_section(400, 900, top=(3, 25), bottom=(6, 28))
    model = continuous_beam([12, 12], {"one": {"axles": [150]}}, vehicle="one", girders={"g": ["0", "1"]})
    model |= {"analysis": {"method": "stepped"}, "materials": CONCRETE, "sections": {"s": section}}
    result = frameplug.run(
        model | {"loads": [{"members": ["0", "1"], "uniform": [0, 0, -15]}], "combinations": {}}
    )
    case, resistance = result["cases"]["m"], 3 * np.pi * 12.5**2 * 500 / 1.15 * 0.8 / 1e3
    before, after = (case[state]["girders"]["g"] for state in ("elastic", "cracked"))
    assert before["rating_hogging"] * 1800 / 6 / 3**0.5 + 270 == pytest.approx(resistance, rel=0.02)
    permanent = after["hogging_moment"] - case["cracked"]["envelope"]["0"]["My_min"][-1]
    assert -after["rating_hogging"] * after["hogging_moment"] + permanent == pytest.approx(
        resistance, rel=0.02
    )
    assert after["rating_hogging"] > 1.1 * before["rating_hogging"]


def test_a_prestressed_girder_s_rating_and_its_camber():
    """A straight bonded tendon, 300 mm below the centroid of 400 × 900. It yields at 0.9·1860/1.15 MPa."""
    tendon = {"members": ["0"], "force": 1100, "area": 1000, "bonded": True, "curve": "straight"}
    model = continuous_beam(
        [10], {"one": {"axles": [40]}}, vehicle="one", girders={"g": ["0"]}, duration="short"
    )
    model |= {
        "analysis": {"method": "stepped"},
        "materials": CONCRETE,
        "sections": {"s": beam_section(400, 900, (2, 6), (2, 6))},
        "tendons": {"t": tendon | {"profile": [[0, 150], [10, 150]]}},
        "loads": [{"members": "0", "uniform": [0, 0, -10]}],
    }
    permanent, case = frameplug.run(model)["cases"].values()
    pull, bars = 1000 * 0.9 * 1860 / 1.15, 2 * np.pi * 9 * 500 / 1.15
    resistance = (pull * (750 - pull / (2 * 400 * 20)) + bars * 800) / 1e6
    assert case["cracked"]["girders"]["g"]["rating_sagging"] == pytest.approx(
        (resistance - 125) / 100, rel=3e-3
    )
    camber = permanent["cracked"]["members"]["0"]["uz"][6]
    assert case["cracked"]["members"]["0"]["uz"][6] == pytest.approx(camber, rel=5e-3) and camber > 0


def test_an_extreme_and_its_companions_are_those_of_the_lorry_standing_there():
    """On a skew deck, solved in OpenSees with the wheels put on by hand. One hangs 0.6 m outside girder 1,
    and the other is 1.2 m into the bay of 2.5 m."""
    lorry = {"lorry": {"axles": [80, 140], "spacing": [3.1], "track": 1.8}}
    model = elastic_deck(
        {"vehicle": "lorry", "lanes": [0.3], "both_ways": False}, lorry, skew=30, spans=[12, 12]
    )
    passage, lean = elastic(model), np.tan(np.radians(30))
    asked = [
        ("girder1-2", 1, "My_max"),
        ("girder2-4", 4, "My_min"),
        ("girder1-6", 2, "T_max"),
        ("slab2-1", 0, "Vz_min"),
    ]
    loads = []
    for case, (member, station, key) in enumerate(asked):
        front = passage["envelope"][member][f"{key}_at"][station]
        for x, wheel in ((front, 40), (front - 3.1, 70)):
            for girder, y, part, arm in ((1, -0.6, 1, 0.6), (1, 1.2, 0.52, 0), (2, 1.2, 0.48, 0)):
                line, at = divmod(float(x - y * lean), 3)
                where = {"case": str(case), "members": f"girder{girder}-{line + 1:.0f}", "at": at}
                loads += [where | {"point": [0, 0, -wheel * part]}, where | {"point_torque": wheel * arm}] * (
                    0 <= line < 8
                )
    combinations = {str(case): {"factors": {str(case): 1}} for case in range(len(asked))}
    static = frameplug.run(model | {"moving": {}, "loads": loads, "combinations": combinations})["cases"]
    for (member, station, key), case in zip(asked, static.values(), strict=True):
        forces, x = case["elastic"]["members"][member], passage["envelope"][member]["x"][station]
        for force in ("My", "T", "Vz"):
            table, name = ("envelope", key) if key.startswith(force) else ("concurrent", f"{key}_{force}")
            beside = [np.interp(x + side, forces["x"], forces[force]) for side in (-2e-4, 2e-4)]
            assert passage[table][member][name][station] in [pytest.approx(one, abs=0.1) for one in beside]
