"""Ratings and lanes that would mislead without a warning."""

import pytest
from support.bridges import continuous_beam, elastic_deck
from support.builders import CONCRETE, beam_section

import frameplug


def girder(weight, lane=0.0, **moving):
    """10 m of 400 × 900 under one axle of 200 kN, whose lever arm is `lane`."""
    model = continuous_beam(
        [10], {"one": {"axles": [200]}}, vehicle="one", girders={"g": ["0"]}, lanes=[lane], **moving
    )
    result = frameplug.run(
        model
        | {
            "analysis": {"method": "stepped"},
            "materials": CONCRETE,
            "sections": {"s": beam_section(400, 900, bottom=(5, 28))},
            "loads": [{"members": "0", "uniform": [0, 0, -weight]}],
        }
    )
    case = result["cases"]["m"]
    return case["cracked"]["girders"]["g"]["rating_factor"], [
        one for one in case["warnings"] if "rating" in one
    ]


def test_a_girder_that_rates_above_one_and_fails_in_torsion_is_named():
    """By hand MRd is about 1,030 kN·m, against 250 + 500. With the axle 1.5 m aside, a torque of 300 kN·m
    meets a TRd,max of about 250."""
    (centred, silent), (aside, said) = girder(20), girder(20, lane=1.5)
    assert centred == pytest.approx(aside, rel=1e-3)
    assert aside > 1.4
    assert silent == []
    assert len(said) == 1
    assert f"g (rating {aside:.3f}, utilisation" in said[0]


def test_a_rating_that_fails_by_itself_needs_no_warning_until_it_is_below_zero():
    """wL²/8 is 750 and then 1,250 kN·m, against that MRd."""
    (low, silent), (spent, said) = girder(60), girder(100)
    assert spent < 0 < low < 1
    assert silent == []
    assert ["permanent loads alone" in one for one in said] == [True]


def test_a_rating_with_no_permanent_load_says_so():
    assert ["own weight" in one for one in girder(20, factors={})[1]] == [True]


def warnings_of(**moving):
    """Three girders, at 0, 2.6 and 5.2 m."""
    return frameplug.run(elastic_deck(moving, girders=3, spacing=2.6, divisions=2))["warnings"]


@pytest.mark.parametrize(
    ("moving", "words"),
    [
        ({}, "only one lane is loaded, centred on the path, and the members lie from 0 to 5.2 m"),
        ({"vehicle": "HL-93"}, "only one lane is loaded"),
        ({"carriageway": [0, 7]}, "hangs 1.8 m past one edge member"),
        ({"carriageway": [-1.75, 1.75]}, "hangs 1.75 m past one edge member"),
        ({"carriageway": [-0.9, 6.1], "lanes": 2}, "lists 1, centred at 2 m"),
        ({"carriageway": [-1.4, 6.6]}, None),
        ({"carriageway": [0.5, 5.8]}, None),
    ],
)
def test_lanes_that_look_misplaced_are_pointed_out(moving, words):
    said = [one for one in warnings_of(**{"vehicle": "LM1"} | moving) if "uplift" not in one]
    assert [words in one for one in said] == [True] * bool(words)


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        ([6.1, -0.9], r"wrong order.*\[-0.9, 6.1\]"),
        ([-900, 6100], "it is 7000 m wide"),
        ([0, 2.5], "it is 2.5 m wide"),
        ([-3.5, 3.5], "the members lie from 0 to 5.2 m"),
    ],
)
def test_a_refused_carriageway_is_told_what_is_wrong_with_it(edges, words):
    with pytest.raises(frameplug.InputError, match=words):
        warnings_of(vehicle="LM1", carriageway=edges)
