"""The same structure, described another way, gives the same answer."""

import copy

import numpy as np
import pytest
from builders import random_frame

import frameplug

KIP, INCH = 4.4482216152605, 0.0254


def frame(seed):
    model = random_frame(seed)
    model["analysis"]["tolerance"] = 1e-6
    for name, member in model["members"].items():
        if name.startswith("c"):
            member["roll"] = 0
    return model


def assert_same(model, other, turn=None, length=1.0):
    first, second = (frameplug.run(keys).cases["all"] for keys in (model, other))
    turn = np.eye(3) if turn is None else turn
    for name, ratios in first["stiffness"].items():
        assert second["stiffness"][name] == pytest.approx(ratios, rel=2e-4)
        heights = [sorted(case["cracks"][name]["crack_height"]) for case in (first, second)]
        assert np.multiply(heights[1], 25.4 if length != 1 else 1) == pytest.approx(heights[0], abs=0.2)
    for name, node in first["cracked"]["nodes"].items():
        moved = np.multiply(second["cracked"]["nodes"][name]["displacement"][:3], length)
        assert moved == pytest.approx(turn @ node["displacement"][:3], abs=1e-6)


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_units(seed):
    model = frame(seed)
    other = copy.deepcopy(model) | {
        "units": {"force": "kip", "length": "ft", "section": "in", "stress": "psi"}
    }
    foot, psi = 12 * INCH, KIP / INCH**2 / 1e6
    other["materials"] = {"c30": {"fck": 30 / psi, "Ec": "33 GPa", "fct": "2.9 N/mm²", "creep": 2}}
    for section in other["sections"].values():
        for table in (section, section["stirrups"], *section["bars"]):
            table |= {
                key: value / 25.4 for key, value in table.items() if key != "count" and isinstance(value, int)
            }
    other["nodes"] = {name: np.divide(place, foot) for name, place in model["nodes"].items()}
    for member in other["members"].values():
        member |= {"offsets": ["200 mm", "20 cm"]} if "offsets" in member else {}
    sizes = {"force": KIP, "point": KIP, "torque": KIP, "uniform": KIP / foot, "at": foot}
    for load in other["loads"]:
        load |= {key: np.divide(load[key], size) for key, size in sizes.items() if key in load}
    assert_same(model, other, length=foot)


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_rotation_in_plan(seed):
    model = frame(seed)
    cos, sin = np.cos(np.pi / 6), np.sin(np.pi / 6)
    turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    other = copy.deepcopy(model)
    other["nodes"] = {name: turn @ place + (100, -40, 0) for name, place in model["nodes"].items()}
    for member in other["members"].values():
        start, end = (np.array(model["nodes"][node]) for node in member["nodes"])
        if np.linalg.norm((end - start)[:2]) < np.tan(np.radians(1)) * abs(end - start)[2]:
            member["roll"] = 30  # a plumb member's top faces +X whichever way the frame is turned
    for load in other["loads"]:
        load |= {"force": turn @ load["force"]} if "force" in load else {}
    assert_same(model, other, turn)


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_member_direction_and_numbering(seed):
    model = frame(seed)
    other = copy.deepcopy(model)
    for member in other["members"].values():
        member["nodes"].reverse()
        member |= {"releases": {"start": ["My"]}} if "releases" in member else {}
    for load in other["loads"]:
        if "torque" in load:
            load["torque"] *= -1
        if "at" in load:
            start, end = (model["nodes"][node] for node in model["members"][load["members"][0]]["nodes"])
            load["at"] = np.linalg.norm(np.subtract(end, start)) - load["at"]
    rng = np.random.default_rng(seed)
    for table in ("nodes", "members"):
        other[table] = {name: other[table][name] for name in rng.permutation(list(other[table])).tolist()}
    assert_same(model, other)
