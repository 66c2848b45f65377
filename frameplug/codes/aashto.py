"""HL-93 of the AASHTO LRFD Bridge Design Specifications, 9th edition (2020), 3.6. Newtons and metres."""

from frameplug.model.actions.moving import Lane, Vehicle
from frameplug.units import FOOT, KIP

PRESENCE = (1.2, 1.0, 0.85, 0.65)
"""With one, two, three and more loaded lanes (Table 3.6.1.1.2-1)."""
IMPACT = 1.33
"""On vehicles, and not on the lane load (Table 3.6.2.1-1)."""
TRUCK, TRUCK_FRONT, TRUCK_REAR = (8 * KIP, 32 * KIP, 32 * KIP), 14 * FOOT, (14 * FOOT, 30 * FOOT)
"""Its axles, its first spacing, and the range of its second (3.6.1.2.2)."""
TANDEM_AXLE, TANDEM_SPACING = 25 * KIP, 4 * FOOT
"""3.6.1.2.3"""
TRACK = 6 * FOOT
LANE_LOAD, LOADED_WIDTH = 0.64 * KIP / FOOT, 10 * FOOT
"""3.6.1.2.4"""


def presence(lanes: int) -> float:
    return PRESENCE[min(lanes, len(PRESENCE)) - 1]


def lane(lanes: int, offset: float) -> Lane:
    """One of so many loaded `lanes`: the truck or the tandem, and the lane load (3.6.1.3.1)."""
    factor = IMPACT * presence(lanes)
    truck = tuple(factor * axle for axle in TRUCK)
    trucks = [Vehicle(truck, (0.0, TRUCK_FRONT, TRUCK_FRONT + rear), TRACK) for rear in TRUCK_REAR]
    tandem = Vehicle((factor * TANDEM_AXLE,) * 2, (0.0, TANDEM_SPACING), TRACK)
    return Lane(offset, LOADED_WIDTH, presence(lanes) * LANE_LOAD / LOADED_WIDTH, (*trucks, tandem))
