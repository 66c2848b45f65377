"""The cracked analysis of whole frames."""

import copy

import numpy as np
import pytest
from support.builders import beam_grid, beam_section, one_member, random_frame
from support.references import CASES, DATA, calculate, case_error, case_keys

import frameplug
from frameplug.analysis.accelerator import PATIENCE, Accelerator


@pytest.mark.parametrize("name", CASES)
def test_cases_match_an_independent_grillage_solver(name):
    case = frameplug.run(DATA / f"{name}.toml").cases["service"]
    assert case["converged"]
    assert case_error(name, "elastic", case["elastic"]["nodes"]) < 0.001
    assert case_error(name, "cracked", case["cracked"]["nodes"]) < 0.03


@pytest.mark.parametrize("method", ["averaged", "dowel", "stepped"])
@pytest.mark.parametrize("grid", [(7, 7, 15), (8, 9, 40), (10, 10, 60, 1), (13, 12, 60)])
def test_heavily_cracked_grids_converge_in_25_solves(method, grid):
    case = frameplug.run(beam_grid(*grid, method=method)).cases["all"]
    assert min(ratios["EIy_ratio"] for ratios in case["stiffness"].values()) < 0.75
    assert case["residual"] < 0.001
    assert case["solves"] <= 25


@pytest.mark.parametrize("seed", range(12))
def test_random_frames_converge_in_equilibrium(seed):
    model = random_frame(seed)
    model["loads"] = [load for load in model["loads"] if "self_weight" not in load]
    case = frameplug.run(model).cases["all"]
    assert case["converged"]
    places = {name: np.array(place) for name, place in model["nodes"].items()}
    pushes = [
        (places[name], node["reaction"][:3], node["reaction"][3:])
        for name, node in case["cracked"]["nodes"].items()
    ]
    for load in model["loads"]:
        if "nodes" in load:
            pushes.append((places[load["nodes"][0]], load["force"], np.zeros(3)))
            continue
        start, end = (places[name] for name in model["members"][load["members"][0]]["nodes"])
        length = np.linalg.norm(end - start)
        if "point" in load:
            pushes.append((start + (end - start) * load["at"] / length, load["point"], np.zeros(3)))
        else:
            pushes.append(
                ((start + end) / 2, np.multiply(load["uniform"], length), load["torque"] * (end - start))
            )
    total = sum(np.r_[force, np.cross(place, force) + moment] for place, force, moment in pushes)
    assert total == pytest.approx(np.zeros(6), abs=2e-3)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_fresh_opensees_model_with_the_station_stiffnesses_gives_the_forces(seed, ops):
    """One ordinary element for each station's stretch, under OpenSees's own element loads."""
    model = random_frame(seed)
    model["loads"] = [
        {k: v for k, v in load.items() if k != "torque"}
        for load in model["loads"]
        if "uniform" in load or "nodes" in load
    ]
    for member in model["members"].values():
        member.pop("offsets", None)
    result = frameplug.run(model)
    case, tags = result.cases["all"], {name: tag for tag, name in enumerate(model["nodes"], 1)}
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for name, tag in tags.items():
        ops.node(tag, *map(float, model["nodes"][name]))
        if name in model["supports"]:
            ops.fix(tag, 1, 1, 1, *[int(model["supports"][name] == "fixed")] * 3)
    uniform = {load["members"][0]: load["uniform"] for load in model["loads"] if "uniform" in load}
    tag, firsts = 1000, {}
    for name, member in model["members"].items():
        start, end = (np.array(model["nodes"][node]) for node in member["nodes"])
        along, top = (
            (end - start) / np.linalg.norm(end - start),
            np.array(result["model"]["members"][name]["top"]),
        )
        stations, previous, firsts[name] = case["station_stiffness"][name], tags[member["nodes"][0]], tag + 1
        for i, reach in enumerate(stations["to"]):
            tag, last = tag + 1, i == len(stations["to"]) - 1
            if not last:
                ops.node(tag, *(start + reach * along).tolist())
            ops.geomTransf("Linear", tag, *top.tolist())
            properties = (
                stations["EA"][i],
                1.0,
                1.0,
                stations["GJ"][i],
                stations["EIy"][i],
                stations["EIz"][i],
            )
            hinge = ["-releasey", 2] if last and "releases" in member else []
            ops.element(
                "elasticBeamColumn",
                tag,
                previous,
                tags[member["nodes"][1]] if last else tag,
                *properties,
                tag,
                *hinge,
            )
            local = np.array([np.cross(top, along), top, along]) @ uniform.get(name, np.zeros(3))
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", *local.tolist())
            previous = tag
    for load in model["loads"]:
        if "nodes" in load:
            ops.load(tags[load["nodes"][0]], *map(float, load["force"]), 0.0, 0.0, 0.0)
    ops.system("UmfPack")
    ops.algorithm("Linear")
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    for name, forces in case["cracked"]["members"].items():
        fresh = np.array(ops.eleResponse(firsts[name], "localForce")[:6]) * (-1, 1, 1, -1, 1, -1)
        assert [forces[key][0] for key in ("N", "Vy", "Vz", "T", "My", "Mz")] == pytest.approx(
            fresh, abs=2e-3
        )
    for name, node in case["cracked"]["nodes"].items():
        assert node["displacement"] == pytest.approx(ops.nodeDisp(tags[name]), abs=1e-6)


@pytest.mark.parametrize(
    ("duration", "beta", "creep"), [("short", 1, 0), ("repeated", 0.5, 0), ("sustained", 0.5, 2)]
)
def test_uniform_bending_by_hand(duration, beta, creep):
    section = beam_section() | {"bars": [{"count": 4, "diameter": 25, "from_bottom": 50}]}
    model = one_member("fixed", None, [{"nodes": ["B"], "moment": [0, -150, 0]}], section) | {
        "analysis": {"duration": duration}
    }
    E, area = 33000 / (1 + creep), np.pi * 25**2
    n = 200e3 / E
    centre = (300 * 600 * 300 + (n - 1) * area * 550) / (300 * 600 + (n - 1) * area)
    whole = 300 * 600**3 / 12 + 300 * 600 * (centre - 300) ** 2 + (n - 1) * area * (550 - centre) ** 2
    x = n * area / 300 * (np.sqrt(1 + 2 * 300 * 550 / (n * area)) - 1)
    zeta = 1 - beta * (2.9 * whole / (600 - centre) / 150e6) ** 2
    curvature = 150e6 / E * (zeta / (100 * x**3 + n * area * (550 - x) ** 2) + (1 - zeta) / whole)
    case = frameplug.run(model).cases["all"]
    assert case["cracked"]["nodes"]["B"]["displacement"][4] == pytest.approx(-6000 * curvature, rel=1e-3)
    assert case["stiffness"]["m"]["EIy_ratio"] == pytest.approx(150e6 / curvature / (33000 * 54e8), rel=1e-3)
    assert case["cracks"]["m"]["crack_height"] == pytest.approx([600 - x] * 13, rel=1e-4)


def twisted(torque, section=None):
    return frameplug.run(one_member("fixed", None, [{"nodes": ["B"], "moment": [torque, 0, 0]}], section))


def test_a_cantilever_twisted_past_its_cracking_torque():
    result = twisted(80)
    case = result.cases["all"]
    zeta = 1 - (2 * 200 * 500 * 100 * 2.9 / 80e6) ** 2
    steel = 1400 / (np.pi * (2 * 8**2 + 4 * 12.5**2)) + 150 / (np.pi * 25)
    truss, whole = 4 * 200e3 * (200 * 500) ** 2 / (1400 * steel), 33000 / 2.4 * 0.2287 * 600 * 300**3
    assert case["cracked"]["members"]["m"]["T"] == pytest.approx([80] * 13)
    assert case["cracked"]["nodes"]["B"]["displacement"][3] == pytest.approx(
        80e6 * 6000 * (zeta / truss + (1 - zeta) / whole), rel=2e-3
    )
    assert set(case["cracks"]["m"]["state"]) == {"spiral"}
    assert "equilibrium_torsion" in case["flags"]["m"]
    assert any("equilibrium torsion" in warning for warning in result.warnings)


def test_compatibility_torsion_is_not_flagged():
    assert not any(
        "equilibrium_torsion" in flags
        for flags in frameplug.run(DATA / "spandrel.toml").cases["service"]["flags"].values()
    )


def test_past_the_cracking_torque_with_no_stirrups_is_a_failure():
    result = twisted(80, {key: value for key, value in beam_section().items() if key != "stirrups"})
    assert {"torsion_failure", "stiffness_floor"} <= set(result.cases["all"]["flags"]["m"])
    assert "FAILED" in str(result)


def test_overstress_is_flagged_member_by_member():
    def flags(load):
        return frameplug.run(one_member("fixed", None, [{"nodes": ["B"], "force": [0, 0, load]}])).cases[
            "all"
        ]["flags"]

    assert flags(-10) == {}
    assert {"steel_yields", "over_strength"} <= set(flags(-20)["m"])
    assert "concrete_overstressed" in flags(60)["m"]


def test_cracks_do_not_heal():
    model = one_member("fixed", None, [{"nodes": ["B"], "moment": [0, -50, 0]}])
    model["combinations"] = {
        "later": {"factors": {"G": 1}, "after": ["heavy"]},
        "reversed": {"factors": {"G": -0.5}, "after": "heavy"},
        "heavy": {"factors": {"G": 4}},
        "fresh": {"factors": {"G": 1}},
    }
    ratios = {name: case["stiffness"]["m"] for name, case in frameplug.run(model).cases.items()}
    assert ratios["later"] == pytest.approx(ratios["heavy"], rel=2e-3)
    assert ratios["heavy"]["GJ_ratio"] == pytest.approx(
        calculate(beam_section())["sagging"]["GJ_ratio"], rel=2e-3
    )
    assert ratios["reversed"]["EIy_ratio"] == pytest.approx(ratios["fresh"]["EIy_ratio"])
    assert ratios["reversed"]["GJ_ratio"] == pytest.approx(ratios["heavy"]["GJ_ratio"], rel=2e-3)
    assert ratios["fresh"]["GJ_ratio"] == pytest.approx(1)


def test_running_twice_or_reordered_gives_identical_results():
    model = case_keys("skew_deck")
    model["combinations"] = {
        "a": {"factors": {"G": 1.0}},
        "b": {"factors": {"G": 0.6}, "duration": "repeated"},
    }
    reordered = copy.deepcopy(model) | {"combinations": dict(reversed(model["combinations"].items()))}
    assert frameplug.run(model).cases == frameplug.run(model).cases == frameplug.run(reordered).cases


def test_a_stalled_loop_falls_back_on_safe_steps():
    accelerator, history = Accelerator(), []
    cautions = [accelerator.caution(history := [*history, 0.5]) for _ in range(PATIENCE + 3)]
    assert cautions[0] < 1 == cautions[-1]
    assert accelerator.step(np.zeros(2), np.array([1.0, 2.0])).tolist() == [1.0, 2.0]


def test_the_fallback_alone_reaches_the_same_answer(monkeypatch):
    monkeypatch.setattr("frameplug.analysis.accelerator.PATIENCE", 1)
    monkeypatch.setattr("frameplug.analysis.accelerator.SAFE_STEPS", 1000)
    monkeypatch.setattr("frameplug.analysis.accelerator.CAUTION", 1.0)
    case = frameplug.run(DATA / "spiral_spandrel.toml").cases["service"]
    assert case["converged"]
    assert case_error("spiral_spandrel", "cracked", case["cracked"]["nodes"]) < 0.03


def test_the_callers_own_opensees_model_survives_a_run(ops):
    ops.node(7, 1.0, 2.0, 3.0)
    assert frameplug.run(DATA / "two_span.toml").converged
    assert ops.getNodeTags() == [7]
