"""The span by which a panel's deflection is judged. Each is read off the plan by hand."""

import math

import pytest
from pytest import approx
from support.references import only_case
from support.slabs import box, one_slab, slab_floor, turned_floor

POSTS = {"A": (0, 0), "B": (6, 0), "C": (6, 6), "D": (0, 6)}


def on_posts(outline, posts=POSTS, **keys):
    model = one_slab(outline, "free", -5, nodes=posts, mesh=0.5, **keys)
    return model | {"supports": dict.fromkeys(posts, "pinned")}


def spans(model):
    """They are the same before and after cracking."""
    case = only_case(model)
    before, after = (
        sorted(next(iter(case[state]["slabs"].values()))["panels"]["span"])
        for state in ("elastic", "cracked")
    )
    assert before == approx(after)
    return after


@pytest.mark.parametrize("degrees", [0, 30])
def test_an_overhang_beyond_columns_spans_its_length(degrees):
    model = turned_floor(on_posts(box(0, -3, 6, 6)), degrees)
    assert spans(model)[0] == approx(3)


def test_its_whole_drop_below_the_columns_is_held_to_the_limit():
    limited = {"c": {"factors": {"G": 1}, "limits": {"span_over_deflection": 250}}}
    case = only_case(on_posts(box(0, -3, 6, 6)) | {"combinations": limited})
    tip = -case["cracked"]["slabs"]["s"]["deflection"]
    assert case["limits"]["span_over_deflection"]["worst"] == approx(3 / tip, rel=1e-4)


def test_a_long_balcony_between_two_end_walls_is_a_cantilever():
    assert spans(one_slab(box(0, 0, 10, 2), ["fixed", "simple", "free", "simple"], -5, mesh=0.5)) == approx(
        [2]
    )


def test_so_is_the_slab_round_an_atrium():
    model = one_slab(box(0, 0, 14, 14), "fixed", -5, mesh=1, openings=[box(2, 2, 12, 12)])
    assert spans(model) == approx([2])


def test_a_skewed_span_is_no_cantilever():
    """Its supports are 5 m apart on the square. A sample may miss the middle by a quarter of the mesh."""
    model = one_slab([[0, 0], [5, 2], [5, 8], [0, 6]], ["free", "simple"] * 2, -3, mesh=0.5)
    assert spans(model) == approx([5], abs=2 * 0.5 / 4)


def test_a_ledge_spans_between_its_columns():
    assert spans(on_posts(box(0, -0.5, 6, 6)))[0] == approx(6, rel=0.02)


def test_a_panel_spans_the_widest_circle_between_its_bearings():
    """Between two beams and the opposite column, its radius r has r + r/√2 = 6."""
    model = slab_floor([6, 6], [6, 6], 0, {"mesh": 0.5}, edge_beam="beam")
    assert spans(model) == approx([2 * 6 * math.sqrt(2) / (1 + math.sqrt(2))] * 4, rel=0.02)
