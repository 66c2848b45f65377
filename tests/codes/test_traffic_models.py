"""Every number of the traffic models, written again from the codes' tables."""

import math

import pytest

from frameplug.codes import aashto, en1991_2

KIP, FOOT = 4448.2216152605, 0.3048


@pytest.mark.parametrize(
    ("width", "lanes"),
    [
        (3, (1, 3)),
        (5.39, (1, 3)),
        (5.4, (2, 2.7)),
        (5.9, (2, 2.95)),
        (6, (2, 3)),
        (8.99, (2, 3)),
        (9, (3, 3)),
    ],
)
def test_notional_lanes_of_table_4_1(width, lanes):
    assert en1991_2.notional_lanes(width) == pytest.approx(lanes)


@pytest.mark.parametrize(
    ("alpha", "axles", "pressures"),
    [
        ((), [300, 200, 100, 0, 0], [9, 2.5, 2.5, 2.5, 2.5, 2.5]),
        (
            ((0.9, 0.8), (0.7, 2.4, 1.2), 1.1),
            [270, 160, 80, 0, 0],
            [6.3, 6, 3, 3, 3, 2.75],
        ),
    ],
)
def test_load_model_1_of_table_4_2(alpha, axles, pressures):
    traffic = en1991_2.load_model_1(None, (-1, 15), en1991_2.Adjustments(*alpha))
    (tandem,) = traffic.vehicles
    front, rear = tandem.axles
    for axle in (front, rear):
        assert [lane.axle_factor * axle / 1e3 for lane in traffic.lanes] == pytest.approx(axles)
    found = [*(lane.pressure for lane in traffic.lanes), traffic.remaining_pressure]
    assert found == pytest.approx([1e3 * one for one in pressures])
    assert (tandem.behind, traffic.track, traffic.lane_width, traffic.loaded_width) == ((0, 1.2), 2, 3, 3)
    assert (traffic.presence, traffic.over_piers, traffic.whole_vehicles) == ((1,), None, True)


def test_listed_lanes_have_no_remaining_area_without_a_carriageway():
    traffic = en1991_2.load_model_1((1.0, 4.0), None, en1991_2.Adjustments())
    assert (len(traffic.lanes), traffic.lane_width, traffic.remaining_pressure) == (2, 3, 0)
    assert aashto.hl93((1.0, 5.0, 9.0), None).lane_width == pytest.approx(12 * FOOT)


@pytest.mark.parametrize(
    ("feet", "count", "width"),
    [(11, 1, 11), (19.9, 1, 12), (20, 2, 10), (23, 2, 11.5), (35.9, 2, 12), (36, 3, 12), (50, 4, 12)],
)
def test_design_lanes(feet, count, width):
    assert aashto.design_lanes(feet * FOOT) == pytest.approx((count, width * FOOT))


def test_hl93():
    traffic = aashto.hl93(None, (-2, 40 * FOOT - 2))
    found = [
        [*(axle / KIP for axle in one.axles), *(x / FOOT for x in one.behind), one.trailing, one.slack / FOOT]
        for one in (*traffic.vehicles, traffic.over_piers)
    ]
    assert found[0] == pytest.approx([8, 32, 32, 0, 14, 28, 1, 30 - 14])
    assert found[1] == pytest.approx([25, 25, 0, 4, 0, 0])
    assert found[2] == pytest.approx([8, 32, 32, 8, 32, 32, 0, 14, 28, 78, 92, 106, 3, math.inf])
    assert [(lane.axle_factor, lane.pressure * FOOT**2 / KIP) for lane in traffic.lanes] == [
        pytest.approx((1.33, 0.064))
    ] * 3
    assert (traffic.track, traffic.loaded_width, traffic.lane_width) == pytest.approx(
        (6 * FOOT, 10 * FOOT, 12 * FOOT)
    )
    assert (traffic.presence, traffic.pier_share) == ((1.2, 1.0, 0.85, 0.65), 0.9)
    assert (traffic.whole_vehicles, traffic.remaining_pressure) == (False, 0)
