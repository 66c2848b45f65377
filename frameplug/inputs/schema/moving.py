"""The keys of vehicles and moving loads."""

import math
from typing import Annotated

from pydantic import Field

from frameplug.inputs.schema.fields import (
    ONE_OR_MORE,
    Distance,
    Length,
    Name,
    Names,
    Number,
    Quantity,
    Span,
    Table,
    one_of,
    quantity,
)
from frameplug.mechanics.section.law import BETA

Alpha = Annotated[Quantity, quantity("number", 0, 10)]


class VehicleKeys(Table):
    axles: Annotated[
        list[Annotated[Quantity, quantity("force", 1e-6, 1e8)]],
        Field(min_length=1, max_length=200),
        ONE_OR_MORE,
    ]
    spacing: Annotated[list[Span], ONE_OR_MORE] = []
    track: Distance = 0.0
    lane_pressure: Annotated[Quantity, quantity("pressure", 0, 1e6)] = 0.0
    lane_width: Span = 3.0


class MovingKeys(Table):
    vehicle: Name
    lanes: Annotated[list[Length], Field(min_length=1, max_length=20), ONE_OR_MORE] | None = None
    carriageway: tuple[Length, Length] | None = None
    alpha_Q: Annotated[list[Alpha], Field(min_length=1, max_length=3), ONE_OR_MORE] = [1.0]
    alpha_q: Annotated[list[Alpha], Field(min_length=1, max_length=4), ONE_OR_MORE] = [1.0]
    alpha_qr: Alpha = 1.0
    path: Annotated[list[tuple[Length, Length]], Field(min_length=2, max_length=1000)] | None = None
    level: Length | None = None
    skew: Annotated[Quantity, quantity("angle", -math.radians(60.001), math.radians(60.001))] | None = None
    step: Annotated[Quantity, quantity("length", 0.001, 50)] = 0.5
    scale: Annotated[Quantity, quantity("number", 0, 100, positive=True)] = 1.0
    both_ways: bool = True
    factors: dict[Name, Number] | None = None
    duration: Annotated[str, one_of(*BETA)] = "repeated"
    after: Annotated[list[Name], ONE_OR_MORE] = []
    girders: dict[Name, Names] | None = None
