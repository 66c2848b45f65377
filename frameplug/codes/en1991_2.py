"""Load Model 1 of EN 1991-2:2003, 4.3.2. Newtons and metres."""

from frameplug.model.actions.moving import Lane, Traffic, Vehicle
from frameplug.model.arrays import Vector, value_record

LANE_WIDTH, TWO_LANES = 3.0, 5.4
"""Of a notional lane; and the narrowest carriageway that has two (Table 4.1)."""
AXLES = (300e3, 200e3, 100e3)
"""Of the tandems in lanes 1, 2 and 3 (Table 4.2)."""
FIRST_PRESSURE, OTHER_PRESSURE = 9e3, 2.5e3
"""On lane 1; and on the other lanes and the remaining area (Table 4.2)."""
WHEELBASE, TRACK = 1.2, 2.0
"""Figure 4.2a"""


@value_record
class Adjustments:
    """The factors α of 4.3.2(3), from lane 1. The last of each holds for the lanes after it."""

    tandems: Vector = (1.0,)
    pressures: Vector = (1.0,)
    remaining: float = 1.0

    def lane(self, index: int) -> Lane:
        """Counting from 0. The factor is on lane 1's tandem."""
        tandem, pressure = (factors[: index + 1][-1] for factors in (self.tandems, self.pressures))
        return Lane(
            tandem * AXLES[index] / AXLES[0] if index < len(AXLES) else 0.0,
            pressure * (OTHER_PRESSURE if index else FIRST_PRESSURE),
        )


def notional_lanes(carriageway: float) -> tuple[int, float]:
    """Their number and width (Table 4.1)."""
    count = max(int(carriageway / LANE_WIDTH + 1e-9), 1 + (carriageway >= TWO_LANES - 1e-9))
    return count, min(LANE_WIDTH, carriageway / count)


def load_model_1(
    offsets: Vector | None, carriageway: tuple[float, float] | None, alpha: Adjustments
) -> Traffic:
    count, width = (
        notional_lanes(carriageway[1] - carriageway[0]) if carriageway else (len(offsets or ()), LANE_WIDTH)
    )
    return Traffic(
        vehicles=(Vehicle((AXLES[0],) * 2, (0.0, WHEELBASE)),),
        track=TRACK,
        lanes=tuple(map(alpha.lane, range(len(offsets) if offsets else count))),
        lane_width=width,
        loaded_width=width,
        offsets=offsets,
        carriageway=carriageway,
        remaining_pressure=alpha.remaining * OTHER_PRESSURE if carriageway else 0.0,
    )
