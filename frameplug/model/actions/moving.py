"""Vehicles, their lanes, and the girders that share them."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, replace

from frameplug.model.arrays import Point, Vector, value_record


@value_record
class Vehicle:
    axles: Vector
    """Their loads, from the front."""
    behind: Vector
    """Each axle's distance behind the front one."""
    trailing: int = 0
    """So many of the last axles may fall further behind, together."""
    slack: float = 0.0
    """By how much; it may be infinite."""


@value_record
class Lane:
    """What stands in one kind of lane."""

    axle_factor: float
    """On the traffic's vehicles."""
    pressure: float


@value_record
class Traffic:
    """A load model, and where across the deck it may run. Offsets are to the left of the path."""

    _: KW_ONLY
    vehicles: tuple[Vehicle, ...]
    """In each lane the worst one counts."""
    track: float
    """Between an axle's two wheels; 0 is one point."""
    lanes: tuple[Lane, ...]
    """One for each lane that may be loaded."""
    lane_width: float
    loaded_width: float
    """Of the lane load, which is centred on the vehicle. The two may stand anywhere in a wider lane."""
    offsets: Vector | None
    """Of the vehicles' centres, one for each of `lanes`. None places the lanes on the `carriageway`."""
    carriageway: tuple[float, float] | None = None
    remaining_pressure: float = 0.0
    """On the carriageway outside the loaded lanes."""
    presence: Vector = (1.0,)
    """The factor with one loaded lane, two, and so on. The last holds for any more."""
    over_piers: Vehicle | None = None
    """An alternative, for hogging near piers and for their reactions."""
    pier_share: float = 1.0
    """Of that vehicle, and of the lane load with it."""
    whole_vehicles: bool = True
    """Whether an axle that relieves an effect still counts."""

    def scaled(self, scale: float) -> "Traffic":
        lanes = tuple(Lane(scale * lane.axle_factor, scale * lane.pressure) for lane in self.lanes)
        return replace(self, lanes=lanes, remaining_pressure=scale * self.remaining_pressure)


@value_record
class MovingLoad:
    name: str
    path: tuple[Point, ...]
    """In plan."""
    level: float | None
    """A z that the deck has somewhere, where members lie one above another."""
    skew: float
    """Of the lines along which a wheel is shared between girders."""
    traffic: Traffic
    both_ways: bool
    step: float
    factors: Mapping[str, float]
    """The loads that stand on the deck all the while."""
    duration: str
    after: tuple[str, ...]
    girders: Mapping[str, tuple[str, ...]]
    """Each one's members."""
    room: int | None = None
    """How many lanes the carriageway has, if it is given."""
    by_code: bool = False
