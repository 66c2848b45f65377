"""From an ETABS file to cracked.e2k, and back."""

import csv
import json
import tomllib

import pytest
from pytest import approx
from support.etabs import bay, building, cantilever, saved, without_modifiers

import frameplug
from frameplug.errors import InputError
from frameplug.inputs.etabs.translate import import_etabs

QUAKE = """
[seismic.EX]
spectrum = { periods = [0, 0.5, 4], accelerations = [0.8, 2.0, 0.2] }
modes = 3
accidental_torsion = false
[design]
redesign = false
[analysis]
tolerance = 0.01
[combinations.service]
factors = { Dead = 1, Live = 1 }
"""


def read_back(path):
    drawing = import_etabs(path).drawing
    return {one.name: one.modifiers for one in (*drawing.frames.values(), *drawing.areas.values())}


@pytest.mark.parametrize("case", ["service", "EX"])
def test_the_written_file_has_the_modifiers_and_no_other_change(tmp_path, case):
    model = saved(tmp_path, building().replace("\n", "\r\n"))
    sections = saved(tmp_path, QUAKE if case == "EX" else "[design]\nscale = 1", "s.toml")
    result = frameplug.run(model, sections=sections, method="fitted")
    result.save(tmp_path / "out", report=False)
    found, own = read_back(written := tmp_path / "out" / "cracked.e2k"), result.cases[case]
    assert result.converged and result["etabs"]["case"] == case
    for name, ratios in own["stiffness"].items():
        wanted = [ratios[key] for key in ("GJ_ratio", "EIz_ratio", "EIy_ratio")]
        assert [found[name][f"PROPMOD{key}"] for key in ("T", "I22", "I33")] == approx(wanted, rel=6e-4)
    assert min(ratios["EIy_ratio"] for ratios in own["stiffness"].values()) < 0.8
    assert found["B1@S1"]["PROPMODW"] == 0.9
    if case == "service":  # a seismic case's weights are its peaks, without gravity
        assert found["F1@S2"]["PROPMODM22"] == approx(own["slabs"]["F1@S2"]["stiffness_ratio"], rel=0.03)
    storeys = own["walls"]["W1@S1"]["storeys"]
    assert found["W1@S1"]["PROPMODF22"] == approx(storeys["bending_ratio"][0], rel=6e-4)
    assert found["W1@S2"]["PROPMODF12"] == approx(storeys["shear_ratio"][1], rel=6e-4)
    touching = b'"WALL"PIER'  # a value must be parted from the next key
    assert without_modifiers(written.read_bytes()).replace(b'"WALL" PIER', touching) == without_modifiers(
        model.read_bytes()
    )
    misses = result["etabs"]["one_factor"]
    assert 0 < abs(misses["My"]["worst_miss"]) < 0.25 and (
        case != "EX" or abs(misses["period"]["worst_miss"]) < 0.15
    )
    groups = {(row["section"], row["story"]): row for row in result["etabs"]["groups"]}
    ratios = [own["stiffness"][f"B{n}@S1"]["EIy_ratio"] for n in (1, 2, 3, 4)]
    mean = 20 / sum(length / ratio for length, ratio in zip((6, 4, 6, 4), ratios, strict=True))
    assert groups["BEAM", "S1"]["PROPMODI33"] == approx(mean, abs=1e-3)
    with pytest.raises(InputError, match="never written over"):
        frameplug.Result({}, protected=written).save(tmp_path / "out")


def test_an_object_that_is_left_alone_keeps_its_section_s_tiny_modifier(tmp_path):
    """The same membrane property is a wall, which cracks, and a floor, which does not."""
    more = ['SHELLPROP "SKIN"  F22MOD 0.001', 'AREA "W1"  PANEL 4 "1" "4" "4" "1"  1 1 0 0']
    model = saved(tmp_path, bay("SKIN", "", *more, 'AREAASSIGN "W1" "S1"  SECTION "SKIN"'))
    frameplug.run(model, method="fitted").save(tmp_path / "out", report=False)
    found = read_back(tmp_path / "out" / "cracked.e2k")
    assert found["F1@S1"]["PROPMODF22"] == 0.001 and found["W1@S1"]["PROPMODF22"] > 0.9


def test_one_factor_moves_nothing_where_statics_decide(tmp_path):
    model = saved(tmp_path, cantilever("", 'POINTLOAD "1" "S1" TYPE "FORCE" LC "Live" FX 40'))
    misses = frameplug.run(model, method="fitted")["etabs"]["one_factor"]
    assert misses["My"]["one_factor"] == approx(160) and misses["My"]["worst_miss"] == 0


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16", "utf-8-sig", "gbk"])
def test_any_encoding_comes_back_the_same_and_names_stay_text(tmp_path, encoding):
    text = cantilever("", 'POINTLOAD "1" "S1" TYPE "FORCE" LC "Live" FX 40')
    text = text.replace('"C1"', '"=1+1"').replace('"COL"', '"Колонна"')
    model = saved(tmp_path, text.encode(encoding), "model.$et")
    frameplug.run(model, method="fitted").save(tmp_path / "out", report=False)
    written = (tmp_path / "out" / "cracked.e2k").read_bytes()
    assert "PROPMODI33" in written.decode(encoding)
    assert (
        without_modifiers(written.decode(encoding).encode()).decode().encode(encoding) == model.read_bytes()
    )
    (row,) = csv.DictReader((tmp_path / "out" / "etabs_objects.csv").read_text("utf-8-sig").splitlines())
    assert row["label"] == "'=1+1"


def test_nothing_is_written_from_a_case_that_has_not_converged(tmp_path):
    sections = saved(tmp_path, "[analysis]\nmax_solves = 2", "s.toml")
    result = frameplug.run(saved(tmp_path, bay(live=15)), sections=sections, method="fitted")
    result.save(tmp_path / "out", report=False)
    assert "No cracked.e2k is written" in repr(result) and not (tmp_path / "out" / "cracked.e2k").exists()


def test_real_bars_for_one_member(tmp_path):
    text = """
        [sections.heavy]
        like = "BEAM"
        bars = [{ count = 4, diameter = 25, from_bottom = 50 }, { count = 4, diameter = 25, from_top = 50 }]
        [members."B1@S1"]
        section = "heavy"
    """
    model = saved(tmp_path, bay(live=15))
    result = frameplug.run(model, sections=saved(tmp_path, text, "s.toml"), method="fitted")
    assumed = {member for row in result["assumed_bars"] for member in row["members"]}
    stiffness = result.cases["service"]["stiffness"]
    assert "B1@S1" not in assumed and stiffness["B1@S1"]["EIy_ratio"] > 1.2 * stiffness["B3@S1"]["EIy_ratio"]
    with pytest.raises(InputError, match=r"s\.toml, line 2: sections\.BEAM\.depth"):
        frameplug.run(model, sections=saved(tmp_path, "[sections.BEAM]\ndepth = 600", "s.toml"))


def test_the_draft_and_the_saved_model_have_the_same_keys(tmp_path, cli):
    model = saved(tmp_path, building())
    done = cli("check", model.name, "--save", "own.toml")
    assert done.returncode == 0 and "period" in done.stdout, done.stderr
    assert json.loads(cli("check", model.name, "--json").stdout)["reactions"]["Live"][2] == approx(240 + 45)
    draft = (tmp_path / "model.sections.toml").read_text("utf-8")
    offered = tomllib.loads(
        draft[draft.index("# [combinations.inner]") :].split("\n\n# A seismic")[0].replace("# ", "")
    )
    assert offered["combinations"]["inner"]["factors"] == {"Dead": 1.0, "Live": 0.5}
    plain, drafted = (
        import_etabs(model, one).source.keys for one in (None, tmp_path / "model.sections.toml")
    )
    assert plain | {"units": drafted["units"]} == drafted
    assert tomllib.loads((tmp_path / "own.toml").read_text("utf-8")) == plain
