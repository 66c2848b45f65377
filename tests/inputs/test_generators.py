"""Generated decks and floors, against the same models written out and against statics."""

import pytest
from support.builders import floor
from support.references import only_case

import frameplug


def test_a_floor_shares_its_area_load_at_45_degrees():
    pinned = {"releases": {"start": "My", "end": "My"}}
    members = dict.fromkeys(("A1-B1", "A1-A2"), pinned)
    state = only_case(floor() | {"members": members, "loads": [{"area": [0, 0, -10]}]})["elastic"]
    assert state["total_reaction"][2] == pytest.approx(10 * 6 * 4)
    # A triangle's w·L²/12, and a trapezoid's w·(3L² − 4a²)/24.
    assert max(state["members"]["A1-A2"]["My"]) == pytest.approx(20 * 4**2 / 12)
    assert max(state["members"]["A1-B1"]["My"]) == pytest.approx(20 * (3 * 6**2 - 4 * 2**2) / 24)


def test_single_parts_of_a_floor_can_be_overridden_or_omitted():
    model = floor(bays_x=[6, 6], storeys=2, secondary={"section": "t"}, omit="column-B1-2", diaphragms=True)
    model |= {"members": {"A1-Aa1-1": {"section": "t"}}, "supports": {"C2-base": "pinned"}}
    result = frameplug.run(model | {"loads": [{"area": [0, 0, -10], "bays": "B1", "level": 6}]})
    sections, state = result["model"]["member_sections"], result.cases["all"]["elastic"]
    assert [sections[name]["section"] for name in ("A1-Aa1-1", "A1-Aa1-2", "Aa1-Aa2-1")] == [
        ["t"],
        ["s"],
        ["t"],
    ]
    assert "column-B1-2" not in sections
    assert state["nodes"]["C2-base"]["reaction"][3:] == [0, 0, 0]
    assert state["total_reaction"][2] == pytest.approx(10 * 6 * 4)
