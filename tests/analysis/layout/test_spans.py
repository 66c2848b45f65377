"""Which members make a span, by inspection of the models."""

import math
import tomllib

import pytest
from pytest import approx
from support.builders import elastic_section, one_member
from support.references import MODELS, only_case

from frameplug.analysis.layout.whole import lay_out
from frameplug.inputs.model import check_model
from frameplug.inputs.source import source_from


def spans_of(model):
    layout = lay_out(check_model(source_from(model)).structure)
    return dict(
        zip(
            layout.spans.names,
            zip(layout.spans.lengths.round(3), layout.spans.cantilever, strict=True),
            strict=True,
        )
    )


def test_secondary_beams_rest_on_the_main_ones_that_they_cross():
    spans = spans_of(tomllib.loads((MODELS / "floor.toml").read_text("utf-8")))
    assert (spans["A2 to B2"], spans["Aa1 to Aa2"], spans["Aa2 to Aa3"]) == (
        (7.2, False),
        (6, False),
        (6, False),
    )
    assert len(spans) == 6 + 14


def test_girders_run_from_bearing_to_bearing_and_cross_beams_between_girders():
    spans = spans_of(tomllib.loads((MODELS / "skew_bridge.toml").read_text("utf-8")))
    assert {length for length, _ in spans.values()} == {16, round(2.2 / math.cos(math.radians(25)), 3)}


def test_an_overhang_is_a_cantilever():
    model = one_member("fixed", ["uz"], [{"nodes": ["C"], "force": [0, 0, -10]}], elastic_section())
    model["nodes"]["C"] = [8, 0, 0]
    model["members"]["tip"] = {"nodes": ["C", "B"], "section": "s"}
    model["supports"]["B"] = {"springs": {"uz": 5000}}
    assert spans_of(model) == {"A to B": (6, False), "B to C": (2, True)}
    state = only_case(model)["cracked"]
    drop = state["nodes"]["C"]["displacement"][2] - state["nodes"]["B"]["displacement"][2]
    assert state["spans"]["B to C"]["relative_deflection"] == approx(drop)


@pytest.mark.parametrize("shape", ["hanger", "step", "crank"])
def test_a_span_runs_on_past_a_hanger_a_step_or_a_crank(shape):
    model = one_member("fixed", "fixed", [{"nodes": ["C"], "force": [0, 0, -10]}], elastic_section())
    model["nodes"] |= {
        "B": [6, 0, {"hanger": 0, "step": -0.3, "crank": -2}[shape]],
        "C": [3, 0, 0],
        "D": [3, 0, -0.3],
    }
    pairs = {"hanger": ("AC", "CB", "CD"), "step": ("AC", "DB", "CD"), "crank": ("AC", "CB", "DC")}[shape]
    model["members"] = {pair: {"nodes": list(pair), "section": "s"} for pair in pairs}
    assert spans_of(model) == {"A to B": (6, False)}
