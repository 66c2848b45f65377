"""HL-93 of the AASHTO LRFD Bridge Design Specifications, 9th edition (2020), 3.6. Newtons and metres."""

import math

from frameplug.model.actions.moving import Lane, Traffic, Vehicle
from frameplug.model.arrays import Vector
from frameplug.units import FOOT, KIP

LANE_WIDTH, TWO_LANES = 12 * FOOT, 20 * FOOT
"""Of a design lane; and the narrowest roadway that has two (3.6.1.1.1)."""
PRESENCE = (1.2, 1.0, 0.85, 0.65)
"""With one, two, three and more loaded lanes (Table 3.6.1.1.2-1)."""
IMPACT = 1.33
"""On vehicles, and not on the lane load (Table 3.6.2.1-1)."""
TRUCK = Vehicle((8 * KIP, 32 * KIP, 32 * KIP), (0.0, 14 * FOOT, 28 * FOOT), trailing=1, slack=16 * FOOT)
"""Its rear axle is 14 to 30 ft behind the middle one (3.6.1.2.2)."""
TANDEM = Vehicle((25 * KIP, 25 * KIP), (0.0, 4 * FOOT))
"""3.6.1.2.3"""
TRACK = 6 * FOOT
LANE_LOAD, LOADED_WIDTH = 0.64 * KIP / FOOT, 10 * FOOT
"""3.6.1.2.4. The width also keeps a wheel 2 ft inside its lane (3.6.1.3.1)."""
HEADWAY, PAIR_SHARE = 50 * FOOT, 0.9
"""The least gap between two trucks, and the share of them and of the lane load that counts (3.6.1.3.1)."""


def design_lanes(roadway: float) -> tuple[int, float]:
    """Their number and width (3.6.1.1.1)."""
    count = max(int(roadway / LANE_WIDTH + 1e-9), 1 + (roadway >= TWO_LANES - 1e-9))
    return count, min(LANE_WIDTH, roadway / count)


def hl93(offsets: Vector | None, carriageway: tuple[float, float] | None) -> Traffic:
    """The truck or the tandem, with the lane load. Axles that relieve an effect are neglected (3.6.1.3.1)."""
    count, width = (
        design_lanes(carriageway[1] - carriageway[0]) if carriageway else (len(offsets or ()), LANE_WIDTH)
    )
    second = tuple(TRUCK.behind[-1] + HEADWAY + behind for behind in TRUCK.behind)
    return Traffic(
        vehicles=(TRUCK, TANDEM),
        track=TRACK,
        lanes=(Lane(IMPACT, LANE_LOAD / LOADED_WIDTH),) * (len(offsets) if offsets else count),
        lane_width=width,
        loaded_width=LOADED_WIDTH,
        offsets=offsets,
        carriageway=carriageway,
        presence=PRESENCE,
        over_piers=Vehicle(TRUCK.axles * 2, TRUCK.behind + second, len(second), math.inf),
        pier_share=PAIR_SHARE,
        whole_vehicles=False,
    )
