"""Valid models, spoilt at random. Each must give finite results or one of our own errors."""

import copy
import faulthandler
import os
import random

import orjson
import pytest
from support.builders import CONCRETE, beam_section, elastic_section, one_member, wall_model
from support.references import DATA, case_keys

import frameplug
from frameplug.report.page import verdict_html
from frameplug.report.page_data import packed_cases
from frameplug.results.tables import result_sheets

SEEDS = int(os.environ.get("FRAMEPLUG_MUTATIONS", "60"))
ODD = [
    0,
    -1,
    1,
    2,
    0.5,
    1e-12,
    1e-300,
    1e9,
    1e300,
    10**40,
    float("nan"),
    float("inf"),
    True,
    None,
    "",
    "x",
    "5 kN",
    "1e3 mm",
    "fixed",
    [],
    {},
    [[]],
    [0, 0, 0],
    {"a": 1},
]
TEE = beam_section() | {"shape": "tee", "web": 300, "top_flange": {"width": 900, "thickness": 150}}
del TEE["width"]
COMMON = {"materials": CONCRETE, "sections": {"s": beam_section(), "t": TEE, "e": elastic_section()}}
QUAKE = {"mass": {"G": 1}, "spectrum": {"ag": 0.2, "ground": "B"}, "modes": 3, "directions": ["x"]}
BARS = {"diameter": 10, "spacing": 200}
MODELS = {
    "frame": case_keys("spandrel"),
    "member": one_member(
        "fixed",
        {"fixed": ["ux", "uy"], "springs": {"uz": 5e4}},
        [
            {"members": "m", "point": [0, 5, -90], "at": 2, "point_torque": 8},
            {"members": "m", "trapezoid": [[0, 0, -5], [0, 0, -30]], "between": [1, 5], "self_weight": True},
            {"nodes": "A", "settlement": {"uz": -0.002}},
        ],
        offsets=[0.2, 0.2],
        roll=10,
        releases={"end": ["Mz"]},
    )
    | {
        "combinations": {
            "a": {"factors": {"G": 1}},
            "b": {"factors": {"G": 0.5}, "after": ["a"], "duration": "sustained"},
        }
    },
    "deck": COMMON
    | {
        "deck": {
            "spans": [8],
            "girders": 2,
            "spacing": 2,
            "skew": 15,
            "divisions": 2,
            "section": "t",
            "overhang": 0.5,
            "cross_beams": {"section": "s", "per_span": 0},
            "slab": {"thickness": 200, "material": "c30", "bars": BARS},
        },
        "vehicles": {"v": {"axles": [80, 80], "spacing": [2], "track": 1.5, "lane_pressure": 1}},
        "moving": {
            "m": {"vehicle": "v", "lanes": [1], "step": 4, "both_ways": False, "path": [[0, 0], [8, 0]]}
        },
        "loads": [{"area": [0, 0, -5]}],
    },
    "floor": COMMON
    | {
        "floor": {
            "bays_x": [5],
            "bays_y": [4],
            "height": 3,
            "storeys": 1,
            "column": "s",
            "beam": "e",
            "diaphragms": True,
        },
        "loads": [{"area": [0, 0, -10]}],
        "seismic": {"q": QUAKE},
    },
    "strips": wall_model(
        3,
        3,
        [200, 0, -300],
        mesh=1,
        vertical=BARS,
        horizontal=BARS,
        openings=[{"along": [1, 2], "z": [0, 2]}],
    )
    | {"seismic": {"q": QUAKE}},
    "slits": wall_model(
        3,
        3,
        [200, 0, -300],
        mesh=1,
        method="slits",
        cracks=[[[0, 0.4], [2.5, 2]]],
        seam={"normal": 5, "shear": 5},
    ),
}


def places(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places(value[key])


def mutated(model, rng):
    model = orjson.loads(orjson.dumps(model))
    model["analysis"] = {"method": "stepped", "max_solves": 6}
    for _ in range(rng.choice([1, 1, 2])):
        every = list(places(model))
        numbers = [(holder, key) for holder, key in every if type(holder[key]) in (int, float)]
        how = rng.random()
        holder, key = rng.choice(numbers if how < 0.5 else every)
        if how < 0.5:
            holder[key] *= rng.choice([0, -1, 0.001, 0.1, 0.5, 2, 10, 1000, 10**6])
        elif how < 0.65:
            del holder[key]
        elif how < 0.8:
            other, name = rng.choice(every)
            holder[key] = copy.deepcopy(other[name])
        else:
            holder[key] = copy.deepcopy(rng.choice(ODD))
    return model


def outcome(model):
    faulthandler.dump_traceback_later(300, exit=True)  # a hang ends the worker, and so fails the test
    try:
        result = frameplug.run(model)
    except (frameplug.InputError, frameplug.UnstableError) as error:
        assert len(str(error)) > 20
        return "error"
    finally:
        faulthandler.cancel_dump_traceback_later()
    for case in result.cases.values():
        numbers = [
            value
            for node in case["cracked"]["nodes"].values()
            for value in node["displacement"] + node["reaction"]
        ]
        assert None not in numbers + [
            ratio for member in case["stiffness"].values() for ratio in member.values()
        ]
    assert repr(result) and result_sheets(dict(result)) and verdict_html(dict(result))
    assert packed_cases(dict(result), list(result.cases), [])
    return "result"


@pytest.mark.parametrize("name", MODELS)
def test_mutated_keys(name):
    found = set()
    for seed in range(SEEDS):
        try:
            found.add(outcome(mutated(MODELS[name], random.Random(f"{name} {seed}"))))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert found == {"result", "error"}


def test_mutated_bytes(tmp_path):
    found, rng = set(), random.Random(0)
    for _ in range(2 * SEEDS):
        content = bytearray((DATA / "spandrel.toml").read_bytes().replace(b"averaged", b"stepped"))
        at = rng.randrange(len(content))
        content[at : at + rng.choice([0, 1, 1, 40])] = rng.choice(
            [b"", b"0", b",", b"\n", b'"', b"[", rng.randbytes(1)]
        )
        (tmp_path / "m.toml").write_bytes(content)
        found.add(outcome(tmp_path / "m.toml"))
    assert found == {"result", "error"}
