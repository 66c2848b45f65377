"""Valid input that looks like a slip still runs, with a warning."""

import json
import tomllib

import pytest
from pytest import approx
from support.builders import beam_section
from support.references import MODELS, build, sample

import frameplug
from frameplug.inputs.model import check_model
from frameplug.inputs.source import source_from
from frameplug.units import Units


def warnings_of(model):
    return " ".join(check_model(source_from(model)).warnings)


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("members/unit_weight", "only 25 N/m³"),
        ("members/bars_overlap", "overlap, by up to 9.6"),
        ("tables/ag_in_m_s2", "write 0.25"),
        ("jobs/office_floor", "slab twice"),
    ],
)
def test_slips(path, words):
    assert words in warnings_of(sample(path))


def test_a_flange_s_weight_can_be_left_to_the_area_load():
    model = sample(
        "jobs/office_floor", analysis={"method": "stepped"}, combinations={"G": {"factors": {"G": 1}}}
    )
    del model["loads"][2]
    weights = []
    for flanges in (True, False):
        model["loads"][0]["flanges"] = flanges
        assert warnings_of(model) == ""
        weights.append(frameplug.run(model).cases["G"]["elastic"]["total_reaction"][2])
    assert weights[0] - weights[1] == approx(5 * 9 * 1.5 * 0.15 * 25)


def test_sizes_as_engineers_write_them():
    section = beam_section(width="1'", depth="1'-10 1/2\"", bottom=(4, "#6"))
    built = build(section, {"c30": {"fck": "C30/37"}})
    assert (built.shape.width, built.shape.depth, built.bars[-1].diameter, built.material.fck) == approx(
        (0.3048, 0.5715, 0.01905, 30e6)
    )
    assert Units().to_si("20'-6\"", "length") == approx(20.5 * 0.3048)
    for material, bar, words in (
        ({"fck": "C30"}, 20, "cube or a cylinder"),
        ({"fck": 30}, "#13", "no such bar"),
    ):
        with pytest.raises(frameplug.InputError, match=words):
            build(beam_section(bottom=(4, bar)), {"c30": material})


def test_check_refuses_what_run_refuses(cli, tmp_path):
    model = tomllib.loads((MODELS / "skew_bridge.toml").read_text("utf-8"))
    model["moving"]["traffic"]["step"] = 0.001
    (tmp_path / "m.json").write_text(json.dumps(model))
    checked, ran = (cli(command, "m.json").stderr.splitlines()[-1] for command in ("check", "run"))
    assert checked == ran and "over the limit" in ran
    with pytest.raises(frameplug.InputError, match="1,001 entries are too many"):
        frameplug.Model(combinations={n: {"factors": {}} for n in range(1001)})


def test_area_loads_do_not_follow_moved_or_added_members():
    model = sample(
        "jobs/office_floor",
        nodes={"C1": [18, 0, 3.6]},
        members={"extra": {"nodes": ["A1", "Aa2"], "section": "sec"}},
    )
    assert "LOAD MAY BE MISSING" in warnings_of(model) and "extra is not generated" in warnings_of(model)
