"""What a run says of an ETABS model and its sections file, and a wall's weight against statics."""

import pytest
from pytest import approx
from support.etabs import FIXED, WEIGHT, bay, cantilever, checked, e2k, saved

import frameplug
from frameplug.errors import InputError
from frameplug.inputs.etabs.translate import import_etabs
from frameplug.inputs.model import check_model

MESH = "{ diameter = 12, spacing = 200 }"
MESHES = f"[walls.WALL]\nhorizontal = {MESH}\nvertical = {MESH}\n"
ENDS = "boundary = { count = 2, diameter = 16, length = 200 }\n"
LAYER = "{ diameter = 12, spacing = 200, from_face = 30 }"
FACE = f"{{ x = {LAYER}, y = {LAYER} }}"
QUAKE = '[seismic.q]\nspectrum = { code = "ec8", ag = 0.2, ground = "C", q = 3 }\n'
WALL_WEIGHT = WEIGHT * 0.2 * 3 * 6


def wall(*more):
    """3 m long, and two storeys of 3 m."""
    lines = ['POINT "1"  0 0', 'POINT "2"  3 0', 'AREA "W1"  PANEL 4 "1" "2" "2" "1"  1 1 0 0']
    lines += [f'POINTASSIGN "{n}" "Base"  {FIXED}' for n in (1, 2)]
    lines += [f'AREAASSIGN "W1" "S{n}"  SECTION "WALL"' for n in (1, 2)]
    return e2k(*lines, *more, heights=(3, 3))


def warnings_of(folder, text, sections=None):
    given = saved(folder, sections, "s.toml") if sections else None
    return " ".join(check_model(import_etabs(saved(folder, text), given).source).warnings)


@pytest.mark.parametrize(
    "text, sections, assumed",
    [
        (wall(), MESHES, False),
        (wall(), MESHES + ENDS + 'bars = "design"', False),
        (wall(), MESHES + 'bars = "design"', True),
        (wall(), f"[walls.WALL]\nvertical = {MESH}", True),
        (bay("SLAB"), f"[slabs.SLAB]\nbottom = {FACE}\ntop = {FACE}", False),
        (bay("SLAB"), f"[slabs.SLAB]\nbottom = {FACE}", True),
    ],
    ids=range(6),
)
def test_only_bars_that_are_missing_are_assumed(tmp_path, text, sections, assumed):
    said = warnings_of(tmp_path, text, sections)
    assert ("wall W1@S1" in said or "slab F1@S1" in said) == assumed


def test_self_weight_is_not_missed_from_the_mass_but_other_loads_are(tmp_path):
    said = warnings_of(tmp_path, bay(), QUAKE)
    assert (
        "load case Live is not in `mass`" in said and "Dead is not" not in said and "Dead, Live" not in said
    )
    assert "other loads" not in said and "most in torsion" in said
    finishes = 'AREALOAD "F1" "S1"  TYPE "UNIFF"  DIR "GRAV"  LC "Dead"  FVAL 2'
    assert "not the other loads of pattern Dead" in warnings_of(tmp_path, bay("SKIN", "", finishes), QUAKE)
    assert "load case Dead is not" in warnings_of(tmp_path, bay(), QUAKE + "mass = { Live = 1 }")
    assert "most in torsion" not in warnings_of(tmp_path, bay())


@pytest.mark.parametrize(
    "more, share",
    [
        ((), 1),
        (['LOADPATTERN "Dead"  SELFWEIGHT 1.2'], 1.2),
        (['AREAASSIGN "W1" "S2"  PROPMODW 2'], 1.5),
    ],
)
def test_a_wall_s_base_carries_all_its_weight(tmp_path, more, share):
    sections = saved(tmp_path, MESHES + "[combinations.G]\nfactors = { Dead = 1 }", "s.toml")
    result = frameplug.run(saved(tmp_path, wall(*more)), sections=sections)
    state = result.cases["G"]["cracked"]
    assert state["total_reaction"][2] == approx(share * WALL_WEIGHT)
    assert abs(state["walls"]["W1@S1"]["axial"]) == approx(share * WALL_WEIGHT)
    assert "worst miss" not in repr(result) and "no frame forces" in repr(result)


def test_the_supports_that_check_lists_carry_the_whole_wall(tmp_path):
    supports = checked(tmp_path, wall())["cases"]["Dead"]["supports"]
    assert sum(one["reaction"][2] for one in supports.values()) == approx(WALL_WEIGHT)


@pytest.mark.parametrize(
    "text, sections, message",
    [
        (bay("SLAB"), f"[slabs.SLAB]\nbottom = {MESH}", r"s\.toml, line 2: slabs\.SLAB\.bottom"),
        (wall(), "[walls.WALL]\nvertical = 3", r"s\.toml, line 2: walls\.WALL\.vertical"),
        (bay(), "[materials]\nC30 = { fck = 3000 }", r"s\.toml, line 2: materials\.C30\.fck"),
        (bay(), f"[slabs.SKIN]\nbottom = {FACE}", r"s\.toml, line 1: slabs\.SKIN: .*membrane"),
        (wall(), '[slabs.WALL]\nbars = "design"', r"Write \[walls\.WALL\]"),
        (cantilever().replace("3E+07", "30000"), None, r"line 5: MATERIAL C30: E is .* only 30 MPa.*3e\+07"),
        (cantilever().replace('"KN"  "M"', '"KN"  "MM"'), None, r"line 3: UNITS .* 0\.004 m high"),
    ],
    ids=range(7),
)
def test_errors_name_what_the_user_wrote(tmp_path, text, sections, message):
    with pytest.raises(InputError, match=message):
        warnings_of(tmp_path, text, sections)


def test_a_sections_file_that_is_not_used_is_mentioned(tmp_path):
    assert "NOT USED" not in warnings_of(tmp_path, cantilever())
    saved(tmp_path, "", "model.sections.toml")
    assert "model.sections.toml is there, but was NOT USED" in warnings_of(tmp_path, cantilever())
    assert "NOT USED" not in warnings_of(tmp_path, cantilever(), "[etabs]")
