"""Models as people draw them, against statics."""

import pytest
from pytest import approx
from support.builders import elastic_section, one_member
from support.references import only_case, sample, warned

import frameplug


def reactions(result, *nodes):
    return [result.cases["all"]["elastic"]["nodes"][node]["reaction"][2] for node in nodes]


def test_a_column_under_an_unsplit_beam_is_warned_of_and_can_be_joined():
    apart, joined = (frameplug.run(sample("members/unjoined_node", **keys)) for keys in ({}, {"join": True}))
    assert warned(apart, "node B lies on member m") and reactions(apart, "D") == [0]
    assert (joined.warnings, reactions(joined, "D")) == ([], approx([62.5], rel=0.005))
    assert frameplug.run(sample("members/unjoined_node", join=False)).warnings == []
    member = joined.cases["all"]["elastic"]["members"]["m"]
    assert (member["x"][-1], min(member["My"])) == approx((10, 5 * reactions(joined, "A")[0] - 125))
    assert list(joined["model"]["spans"]) == ["A to B", "B to C"]


def test_a_joined_member_is_the_member_split_by_hand():
    loads = [
        {"members": ["m"], "trapezoid": [[0, 0, -10], [0, 0, -40]]},
        {"members": ["m"], "point": [0, 5, -50], "at": 7},
    ]
    whole = sample("members/unjoined_node", join=True, loads=loads)
    whole["members"]["m"] |= {"offsets": [0.2, 0.3], "releases": {"end": "Mz"}}
    split = sample("members/unjoined_node")
    split["members"] |= {
        "m": {"nodes": ["A", "B"], "section": "s", "offsets": [0.2, 0]},
        "n": {"nodes": ["B", "C"], "section": "s", "offsets": [0, 0.3], "releases": {"end": "Mz"}},
    }
    split["loads"] = [
        {"members": ["m"], "trapezoid": [[0, 0, -10], [0, 0, -25]]},
        {"members": ["n"], "trapezoid": [[0, 0, -25], [0, 0, -40]], "point": [0, 5, -50], "at": 2},
    ]
    ours, theirs = only_case(whole), only_case(split)
    for state, tolerance in (("elastic", 1e-6), ("cracked", 0.01)):
        for node in "ACD":
            assert ours[state]["nodes"][node]["reaction"] == approx(
                theirs[state]["nodes"][node]["reaction"], abs=150 * tolerance
            )


def test_coincident_nodes_crossings_and_doubled_members():
    model = one_member(
        "fixed", "fixed", [{"members": ["m"], "point": [0, 0, -80], "at": 3}], elastic_section()
    )
    model["nodes"] |= {"C": [3, -3, 0], "D": [3, 3, 0], "E": [3, 3, 0.0004]}
    model["members"]["n"] = {"nodes": ["C", "D"], "section": "s"}
    model["supports"] |= {"C": "fixed", "E": "fixed"}
    with pytest.raises(frameplug.InputError, match="nodes D and E are at one place, members m and n cross"):
        frameplug.run(model)
    assert reactions(frameplug.run(model | {"join": True}), *"ABCD") == approx([20] * 4)
    model["members"]["twin"] = {"nodes": ["B", "A"], "section": "s"}
    assert warned(frameplug.run(model | {"join": True}), "m and twin lie one on the other")
    part = sample("members/unjoined_node", join=True)
    part["members"]["half"] = {"nodes": ["A", "B"], "section": "s"}
    assert warned(frameplug.run(part), "m and half lie one on the other")


def test_a_hinge_released_on_both_sides_is_harmless_until_a_moment_acts():
    model = sample("members/double_hinge")
    assert only_case(model)["cracked"]["nodes"]["A"]["reaction"] == approx([0, 0, 45, 0, -112.5, 0])
    model["loads"].append({"nodes": ["B"], "moment": [0, 1, 0]})
    with pytest.raises(frameplug.UnstableError, match="node B is free to turn"):
        frameplug.run(model)


def test_a_pin_jointed_truss_by_the_method_of_joints():
    pinned = {"section": "s", "releases": {"start": "pinned", "end": "pinned"}}
    model = {
        "sections": {"s": elastic_section()},
        "nodes": {"A": [0, 0, 0], "B": [4, 0, 0], "C": [8, 0, 0], "D": [4, 0, 3]},
        "supports": {"A": "pinned", "B": ["uy"], "C": ["uy", "uz"], "D": ["uy"]},
        "members": {ends: {"nodes": list(ends), **pinned} for ends in ("AB", "BC", "AD", "DC", "BD")},
        "loads": [{"nodes": ["B"], "force": [0, 0, -60]}],
    }
    forces = {name: member["N"][0] for name, member in only_case(model)["cracked"]["members"].items()}
    assert forces == approx({"AB": 40, "BC": 40, "AD": -50, "DC": -50, "BD": 60})
    del model["members"]["BD"]
    with pytest.raises(frameplug.UnstableError, match="node B is free to move along Z"):
        frameplug.run(model)


def test_a_small_gap_is_closed_and_a_larger_one_warned_of():
    model = sample("members/unjoined_node", join=True)
    model["nodes"]["B"][2] = 2.997
    assert reactions(frameplug.run(model), "D") == approx([62.5], rel=0.005)
    model["nodes"]["B"][2] = 2.97
    assert warned(frameplug.run(model), "under 50 mm apart: node B and member m")


def test_a_load_on_the_second_of_two_joined_nodes():
    model = one_member("fixed", None, [{"nodes": ["twin"], "force": [0, 0, -7]}], elastic_section())
    model["nodes"]["twin"] = [6, 0, 0]
    assert reactions(frameplug.run(model | {"join": True}), "A") == approx([7])
