"""Load Model 1 of EN 1991-2:2003, 4.3.2, with every α = 1. Newtons and metres."""

from frameplug.model.actions.moving import Lane, Vehicle

LANE_WIDTH = 3.0
"""Table 4.1"""
AXLES = (300e3, 200e3, 100e3)
"""Of the tandems in lanes 1, 2 and 3 (Table 4.2)."""
FIRST_PRESSURE, OTHER_PRESSURE = 9e3, 2.5e3
"""On lane 1; and on the other lanes and the remaining area (Table 4.2)."""
WHEELBASE, TRACK = 1.2, 2.0
"""Figure 4.2a"""


def lane(number: int, offset: float) -> Lane:
    """Notional lane `number`, counting from 1."""
    tandems = tuple(Vehicle((axle, axle), (0.0, WHEELBASE), TRACK) for axle in AXLES[number - 1 : number])
    return Lane(offset, LANE_WIDTH, FIRST_PRESSURE if number == 1 else OTHER_PRESSURE, tandems)


def remaining_area(offset: float, width: float) -> Lane:
    return Lane(offset, width, OTHER_PRESSURE, ())
