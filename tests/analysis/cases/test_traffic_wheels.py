"""Every wheel is on the deck, or beyond its ends, or the run says where it was lost."""

import tomllib

import numpy as np
import pytest
from support.bridges import continuous_beam, elastic, elastic_deck
from support.builders import CONCRETE, elastic_section
from support.references import DATA, only_case

import frameplug
from frameplug import InputError
from frameplug.analysis.cases.moving.influence import UnitLoads
from frameplug.analysis.cases.moving.road import Road
from frameplug.analysis.frame import Frame
from frameplug.inputs.model import check_model
from frameplug.inputs.source import source_from

ONE = {"one": {"axles": [100]}}


def stored(name):
    return tomllib.loads((DATA / "traffic" / f"{name}.toml").read_text("utf-8")) | {
        "analysis": {"method": "stepped"}
    }


def test_the_last_span_of_a_sloping_deck_is_loaded():
    envelope = elastic(stored("sloping_deck") | {"combinations": {}})["envelope"]
    assert max(envelope["c"]["My_max"]) == pytest.approx(288.2, rel=2e-3)
    assert envelope["c"]["My_max"] == pytest.approx(envelope["a"]["My_max"][::-1], abs=0.1)


def test_a_path_that_leaves_the_deck_is_refused_with_the_place():
    with pytest.raises(InputError, match=r"from \(6\.\d+, 1\.9\d*\) m on, so its load would be lost"):
        frameplug.run(stored("path_leaves_deck"))


def test_uplift_is_a_warning():
    """By the three-moment equation the weight gives −238 kN at A, and the axle up to −160 kN."""
    result = frameplug.run(stored("uplift"))
    pier = 28 * (4**3 + 20**3) / (8 * 24) + 200 * 20**2 * 2 / (3 * 3**0.5) / (2 * 24)
    least = result["cases"]["t"]["elastic"]["least_reactions"]["A"]
    assert least == pytest.approx(28 * 2 - pier / 4, rel=2e-3)
    assert [
        one
        for one in result["warnings"]
        if f"uplift at support A: the least reaction is {least:.4g} kN" in one
    ]
    heavy = continuous_beam([10, 10], ONE, vehicle="one") | {
        "loads": [{"members": ["0", "1"], "uniform": [0, 0, -3]}]
    }
    assert not [one for one in frameplug.run(heavy)["warnings"] if "uplift" in one]


def random_grillage(seed):
    """Girders on a slope, on a bend or skew, with ground beams under them. Returns the model, and the
    plan place of a point of the deck by its distance along the centre line and its offset."""
    rng = np.random.default_rng(seed)
    curvature, lean = [(0, rng.uniform(-0.8, 0.8)), (rng.choice([-1, 1]) / rng.uniform(40, 90), 0)][seed % 2]
    xs, ys = np.cumsum(np.r_[0, rng.uniform(2, 4, 8)]), np.cumsum(np.r_[0, rng.uniform(2, 3.5, 3)])
    turn, grade, fall = rng.uniform(0, 6.3), rng.uniform(-0.07, 0.07), rng.uniform(-0.04, 0.04)

    def place(x, y):
        point = (
            1j / curvature - 1j * (1 / curvature - y) * np.exp(1j * x * curvature)
            if curvature
            else x + (lean + 1j) * y
        )
        return [(point * np.exp(1j * turn)).real + 30, (point * np.exp(1j * turn)).imag - 70]

    nodes = {
        f"{g}.{i}": [*place(x, y), grade * x + fall * y] for g, y in enumerate(ys) for i, x in enumerate(xs)
    }
    pairs = [(f"{g}.{i}", f"{g}.{i + 1}") for g in range(4) for i in range(8)]
    pairs += [(f"{g}.{i}", f"{g + 1}.{i}") for g in range(3) for i in range(9)]
    nodes |= {f"low{i}": [*place(xs[i], ys[1] + 0.9), grade * xs[i] - 3] for i in (3, 4)}
    pairs += [("low3", "low4"), ("low3", "1.3"), ("low4", "1.4")]
    members = {"-".join(pair): {"nodes": pair[:: rng.choice([-1, 1])], "section": "s"} for pair in pairs}
    for name in ("1.1-1.2", "0.5-0.6"):
        members[name]["offsets"] = rng.uniform(0.1, 0.5, 2).tolist()
    wander = 0 if curvature else rng.uniform(-0.6, 0.6, 9)
    path = [place(x, y) for x, y in np.broadcast(np.r_[-9, xs[1:-1], xs[-1] + 9], ys[-1] / 2 + wander)]
    if curvature:
        path = [place(x, ys[-1] / 2) for x in np.r_[-3, xs, xs[-1] + 3]]
    moving = {"vehicle": "v", "path": path, "lanes": [rng.uniform(-1, 1), ys[-1] / 2 - 0.3]}
    moving |= {"level": 0} if seed % 3 == 0 else {}
    moving |= {"skew": np.degrees(np.arctan(lean))} if seed % 4 == 0 else {}
    model = {
        "analysis": {"stations": 5},
        "sections": {"s": elastic_section()},
        "nodes": nodes,
        "members": members,
        "supports": {f"{g}.{i}": "pinned" for g in range(4) for i in (0, 4, 8)} | {"low3": "fixed"},
        "vehicles": {"v": {"axles": [100], "track": 1.8}},
        "moving": {"m": moving},
    }
    return model, np.array([[place(xs[i], ys[g]) for g in (0, 3)] for i in (0, 8)])


@pytest.mark.parametrize("seed", range(12))
def test_the_reactions_equal_the_wheels_on_the_deck_at_every_position(ops, seed):
    """A wheel is on the deck between the lines of its end nodes. Beside the edge girders, that is known
    only to within the overhang's skew; and on a bend, to the jump that a wheel makes at a path's corner."""
    model, ends = random_grillage(seed)
    structure = check_model(source_from(model)).structure
    frame = Frame(structure)
    frame.set_elastic()
    road = Road(frame.layout, structure.moving["m"])
    units = UnitLoads(frame, road)
    influence, total = units.influence(), units.total_reaction()
    each = influence.lines(np.arange(total.of_responses.shape[1])) @ total.of_responses.T
    assert "low3-low4" not in map(frame.beams.members.name_of, road.deck.elements)
    for number, line in enumerate(road.lines):
        distances = np.arange(0.003, line.path.length, 0.037)
        unit, parts = road.shares(np.array(number), distances)
        reactions = np.einsum("pu,puk->pk", parts, each[unit])
        points = np.array([line.path.at(distance, line.offset) for distance in distances])
        across = (ends[:, 1] - ends[:, 0]) / np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1, keepdims=True)
        past = np.array(
            [(points - end[0]) @ (way[::-1] * (1, -1)) for end, way in zip(ends, across, strict=True)]
        )
        inside = np.minimum(past[0], -past[1])
        sure = np.abs(inside) > (1.5 if line.carried.hangs.mean() > 0.3 else 0.05 if seed % 2 else 1e-6)
        assert reactions[sure] == pytest.approx(np.outer(inside[sure] > 0, (0, 0, 1)), abs=1e-6)
        assert np.abs(reactions[:, 2] - reactions[:, 2].round()).max() < 1e-6
        assert (inside[sure] > 0).sum() > 300


@pytest.mark.parametrize("seed", [1, 2])
def test_a_whole_run_carries_both_lanes(seed):
    assert elastic(random_grillage(seed)[0])["total_reaction"] == pytest.approx([0, 0, 200], abs=1e-3)


def test_an_outer_lane_is_longer_and_its_axles_keep_their_spacing():
    """A quarter circle of 30 m radius, with the lane 1.5 m outside it."""
    angles = np.linspace(0, np.pi / 2, 31)
    points = (30 * np.c_[np.sin(angles), 1 - np.cos(angles)]).tolist()
    vehicle = {"v": {"axles": [1e-6], "lane_pressure": 10, "lane_width": 0.5}}
    model = continuous_beam([1] * 30, vehicle, vehicle="v", path=points, lanes=-1.5)
    model["nodes"] = {f"N{i}": [*point, 0] for i, point in enumerate(points)}
    model["supports"] = {f"N{i}": "fixed" for i in (0, 10, 20, 30)}
    assert elastic(model)["total_reaction"][2] == pytest.approx(5 * 31.5 * np.pi / 2, rel=2e-3)


def two_levels(**moving):
    model = continuous_beam([10], ONE, vehicle="one", **moving)
    model["nodes"] |= {"A": [0, 0, 4], "B": [6, 0, 4], "C": [10, 0, 4]}
    model["supports"] |= {"A": "fixed", "C": "fixed"}
    model["members"] |= {name: {"nodes": list(name), "section": "s"} for name in ("AB", "BC")}
    return frameplug.run(model)


def test_of_two_levels_the_upper_is_loaded_with_a_warning_unless_level_is_given():
    upper, lower = two_levels(), two_levels(level=0)
    assert "not on member 0 below them" in " ".join(upper["warnings"])
    assert "below them" not in " ".join(lower["warnings"])
    for result, moment in ((upper, 0), (lower, 250)):
        assert max(result["cases"]["m"]["elastic"]["envelope"]["0"]["My_max"]) == pytest.approx(
            moment, rel=1e-4
        )
    with pytest.raises(InputError, match="no member that runs with the path is at z = 2 m"):
        two_levels(level=2)


def test_what_no_wheel_reaches_is_a_warning():
    gap = continuous_beam([10, 3, 10], ONE, vehicle="one")
    gap["supports"]["N2"] = "fixed"
    del gap["members"]["1"]
    assert "no member runs under the path from (10, 0) m to (13, 0) m" in " ".join(
        frameplug.run(gap)["warnings"]
    )

    short = frameplug.run(continuous_beam([10], ONE, vehicle="one", path=[[0, 0], [3.3, 0]]))
    assert "up to 6.7 m of a lane is never loaded" in " ".join(short["warnings"])
    assert short["cases"]["m"]["elastic"]["envelope"]["0"]["My_max"][6] == pytest.approx(165, rel=1e-4)

    bent = continuous_beam([10, 10], ONE, vehicle="one")
    bent["nodes"]["N2"] = [20, 7, 0]
    assert "no wheel stands on member 1" in " ".join(frameplug.run(bent)["warnings"])


def test_a_deck_on_walls():
    """An axle over a wall goes down it, and OpenSees gives the same under that axle as a static load."""
    bars = {"diameter": 16, "spacing": 150}
    wall = {"levels": [-3, 0], "base": "fixed", "thickness": 400, "material": "c30", "mesh": 1.0}
    model = elastic_deck(
        {"vehicle": "one", "lanes": [0.0], "factors": {}}, ONE, girders=2, spacing=3, spans=[10]
    )
    model |= {
        "materials": CONCRETE,
        "supports": {f"G{girder}-{line}": [] for girder in (1, 2) for line in (0, 4)},
        "walls": {
            name: wall | {"start": [x, -1], "end": [x, 4], "horizontal": bars, "vertical": bars}
            for name, x in (("west", 0), ("east", 10))
        },
        "loads": [{"case": node, "nodes": node, "force": [0, 0, -100]} for node in ("G1-0", "G1-2")],
        "combinations": {node: {"factors": {node: 1}} for node in ("G1-0", "G1-2")},
    }
    result = frameplug.run(model)
    at_the_wall, at_midspan, passage = (case["elastic"] for case in result["cases"].values())
    assert result.converged and passage["total_reaction"][2] == pytest.approx(100, rel=1e-4)
    assert passage["envelope"]["girder1-2"]["My_max"][-1] == pytest.approx(
        at_midspan["members"]["girder1-2"]["My"][-1], rel=1e-4
    )
    for key in ("axial", "moment"):
        assert passage["walls"]["west"][key] == pytest.approx(at_the_wall["walls"]["west"][key], rel=0.01)
    top, static = (state["walls"]["west"]["top_displacement"] for state in (passage, at_the_wall))
    assert top[2] == pytest.approx(static[2], rel=0.02)


def test_traffic_cracks_a_wall_as_its_worst_axle_would():
    """A beam overhangs the wall that holds it, in the wall's plane. The axle at its tip is the worst."""
    bars = {"diameter": 16, "spacing": 150}
    wall = {"start": [0, 0], "end": [2, 0], "levels": [-4, 0], "base": "fixed", "thickness": 250, "mesh": 0.5}
    model = continuous_beam([2, 4], {"one": {"axles": [200]}}, vehicle="one", factors={}, duration="short")
    model |= {
        "materials": CONCRETE,
        "supports": {},
        "walls": {"pier": wall | {"material": "c30", "horizontal": bars, "vertical": bars}},
        "loads": [{"nodes": "N2", "force": [0, 0, -200]}],
    }
    static, passage = frameplug.run(model)["cases"].values()
    assert passage["converged"] and static["walls"]["pier"]["stiffness_ratio"] < 0.8
    for key in ("stiffness_ratio", "steel_stress"):
        assert passage["walls"]["pier"][key] == pytest.approx(static["walls"]["pier"][key], rel=0.01)
    tips = [case["cracked"]["nodes"]["N2"]["displacement"][2] for case in (static, passage)]
    assert tips[1] == pytest.approx(tips[0], rel=0.01)


@pytest.mark.parametrize(
    ("moving", "words"),
    [
        ({"carriageway": [5, 0]}, "Give its right edge, then its left"),
        ({"carriageway": [0, 7], "lanes": [1]}, "3 m lanes do not fit"),
        ({"carriageway": [-4, 7]}, "its load would be lost"),
        ({"vehicle": "HL-93", "alpha_Q": 0.8}, "only LM1 has these factors"),
        ({"path": [[0, 3], [9, 3], [2, 4]]}, "turns by more than 90°"),
        ({"path": [[-9, -9], [9, 9]]}, "no member runs with the path"),
    ],
)
def test_mistakes_are_named(moving, words):
    with pytest.raises(InputError, match=words):
        only_case(elastic_deck({"vehicle": "LM1"} | moving))
