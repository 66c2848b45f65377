"""Bad slabs are refused by name."""

import pytest
from support.references import warned
from support.slabs import bars, box, one_slab, slab_floor

import frameplug

SQUARE = box(0, 0, 4, 4)


def slab(loads=-5, edges="simple", **keys):
    return one_slab(keys.pop("outline", SQUARE), edges, loads, **{"mesh": 1} | keys)


def two_slabs(**keys):
    model = slab()
    return model | {"slabs": model["slabs"] | {"t": model["slabs"]["s"] | keys}}


def floor_without(key, **keys):
    model = slab_floor(**keys)
    del model["floor"][key]
    return model


BAD = {
    r"slabs.s.outline: it crosses itself at \(2 m, 2 m\)": slab(outline=[[0, 0], [4, 4], [4, 0], [0, 4]]),
    "outline: it encloses no area": slab(outline=[[0, 0], [2, 2], [4, 4]]),
    "two corners in a row": slab(outline=[[0, 0], [4, 0], [4, 0], [4, 4]]),
    "length of 4000 m is not credible": slab(outline=box(0, 0, 4000, 4000)),
    r"openings\[1\]: it is outside the slab": slab(openings=[box(5, 5, 6, 6)]),
    "they leave nothing of the slab": slab(openings=[box(-1, -1, 5, 5)]),
    "the outline has 4 edges": slab(edges=["simple", "free"]),
    "slabs.s.top.x: bars 220 mm from the face": slab(top=bars(cover=220)),
    r"regions\[1\].bottom.y: bars 42 mm": slab(regions=[{"outline": box(1, 1, 2, 2), "thickness": 45}]),
    "slabs.t: it overlaps slab s near": two_slabs(outline=box(3, 3, 6, 6)),
    "slabs.t: it touches slab s at another level": two_slabs(outline=box(4, 0, 6, 4), level=-0.05),
    "slabs.t: nothing holds it": two_slabs(outline=box(5, 0, 9, 4), edges="free"),
    "slabs.s: nothing holds it near": slab(edges=["simple"] + ["free"] * 3, openings=[box(-1, 2, 5, 3)]),
    r"mechanism: node \d+ \(slab s": slab(edges=["simple"] + ["free"] * 3),
    "160,000 elements is over the limit of 100,000": slab(outline=box(0, 0, 20, 20), mesh=0.05),
    r"position: at \(1.5 m, 1.5 m\) it is off slab s, or over an opening": slab(
        [{"point": [0, 0, -1], "position": [1.5, 1.5]}], openings=[box(1, 1, 2, 2)]
    ),
    "line: at .* it is off slab s": slab([{"uniform": [0, 0, -1], "line": [[1, 1], [5, 1]]}]),
    "patch: it is not on slab s": slab([{"area": [0, 0, -1], "patch": box(5, 5, 6, 6)}]),
    "needs both `slabs` and `line`": slab([{"uniform": [0, 0, -1]}]),
    "position: it goes with `point`": slab([{"area": [0, 0, -1], "position": [1, 1]}]),
    "there is no slab for this load": slab([{"area": [0, 0, -1], "level": 3}]),
    "no such name in slabs. Use one of: s": slab([{"area": [0, 0, -1], "slabs": "roof"}]),
    "diaphragms.d: node .* is on a slab's held edge": slab() | {"diaphragms": {"d": {"level": 0}}},
    "floor: `beam` is missing": floor_without("slab"),
    "floor.slab.overhang: give one distance, or four": slab_floor(slab={"overhang": [1, 2]}),
    "floor.slab.material": slab_floor(slab={"material": "c40"}),
}


@pytest.mark.parametrize("words", BAD)
def test_it_is_refused(words):
    with pytest.raises(frameplug.FrameplugError, match=words):
        frameplug.run(BAD[words])


def test_a_patch_that_runs_off_the_slab_is_said():
    result = frameplug.run(slab([{"area": [0, 0, -1], "patch": box(3, 1, 5, 2)}]))
    assert warned(result, "50% of its `patch` is off the slab")
    assert result.cases["all"]["cracked"]["total_reaction"][2] == pytest.approx(1)


def test_a_coarse_mesh_is_said():
    assert warned(frameplug.run(slab(edges="fixed", mesh=20)), "fewer than 6 elements")
    assert not warned(frameplug.run(slab(mesh=4 / 6)), "fewer than 6 elements")


ONE_FAULT = {
    "slabs.s.thickness": slab(thickness=0.2) | {"loads": [{"area": [0, 0, -5]}]},
    "slabs.t.mesh": two_slabs(outline=box(4, 0, 8, 4), mesh=500)
    | {"loads": [{"area": [0, 0, -5], "patch": box(5, 1, 6, 2)}]},
    "floor.slab.mesh": slab_floor(slab={"mesh": 500}),
    "floor.slab.bottom.x: bars 230": slab_floor(slab={"bottom": {"x": bars(cover=230)["x"]}}),
    "floor.slab.over_columns.top.x": slab_floor(
        slab={"over_columns": {"size": 2, "top": {"x": bars(cover=230)["x"]}}}
    ),
    # 200 − 170 = 30 mm above the soffit, and the bottom bars along y are at 42.
    "top.x: bars 170 mm .* below the bottom bars, which are 42 mm": slab(top={"x": bars(cover=170)["x"]}),
}


@pytest.mark.parametrize("words", ONE_FAULT)
def test_one_fault_gives_one_error(words):
    with pytest.raises(frameplug.FrameplugError, match=words) as raised:
        frameplug.run(ONE_FAULT[words])
    assert len(str(raised.value).splitlines()) == 1


def test_bars_past_mid_depth_are_said():
    """Of 200 mm: x is at the middle, and y is 12 mm past it."""
    assert warned(frameplug.run(slab(top=bars(cover=100))), "The top.y bars of slab s are past mid-depth")
    level = {way: bars()["x"] for way in "xy"}
    assert not warned(frameplug.run(slab(top=level)), "mid-depth")
