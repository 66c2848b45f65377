"""The keys of vehicles and moving loads, and what is built from them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Annotated

from pydantic import Field

from frameplug.files.fields import (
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
from frameplug.files.generators import Generated
from frameplug.files.problems import KeyPath, Problems
from frameplug.mechanics.law import BETA
from frameplug.mechanics.traffic import hl93, load_model_1
from frameplug.model.moving import Lane, MovingLoad, Vehicle
from frameplug.model.structure import Structure

CODES = ("LM1", "HL-93")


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
    lanes: Annotated[list[Length], Field(min_length=1, max_length=20), ONE_OR_MORE] = [0.0]
    carriageway: tuple[Length, Length] | None = None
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


def _lanes(
    path: KeyPath, keys: MovingKeys, vehicles: Mapping[str, VehicleKeys], problems: Problems
) -> list[Lane]:
    if keys.carriageway and keys.vehicle != "LM1":
        problems.add((*path, "carriageway"), "only LM1 has a remaining area. Remove it.")
    if keys.vehicle in vehicles or keys.vehicle not in CODES:
        own = problems.find(
            (*path, "vehicle"), keys.vehicle, "vehicles", {**dict.fromkeys(CODES), **vehicles}
        )
        if own is None:
            return []
        if len(own.spacing) != len(own.axles) - 1:
            problems.add(
                ("vehicles", keys.vehicle, "spacing"),
                f"give {len(own.axles) - 1} distances between its {len(own.axles)} axles.",
            )
            return []
        vehicle = Vehicle(tuple(own.axles), tuple(accumulate(own.spacing, initial=0.0)), own.track)
        return [Lane(offset, own.lane_width, own.lane_pressure, (vehicle,)) for offset in keys.lanes]
    if any(b - a < 3 - 1e-6 for a, b in pairwise(sorted(keys.lanes))):
        problems.add((*path, "lanes"), "these lanes overlap. Put their centres at least 3 m apart.")
    if keys.vehicle == "HL-93":
        return [hl93(len(keys.lanes), offset) for offset in keys.lanes]
    lanes = [load_model_1(number, offset, None) for number, offset in enumerate(keys.lanes)]
    if keys.carriageway:
        edges = [
            keys.carriageway[0],
            *(centre + half for centre in sorted(keys.lanes) for half in (-1.5, 1.5)),
            keys.carriageway[1],
        ]
        if any(b < a - 1e-6 for a, b in pairwise(edges)):
            problems.add(
                (*path, "carriageway"),
                "the 3 m lanes do not fit within it. Give its right edge, then its left.",
            )
        lanes += [
            load_model_1(0, (a + b) / 2, b - a)
            for a, b in zip(edges[::2], edges[1::2], strict=True)
            if b - a > 1e-3
        ]
    return lanes


def _scaled(lane: Lane, keys: MovingKeys) -> Lane:
    vehicles = [replace(one, axles=tuple(keys.scale * axle for axle in one.axles)) for one in lane.vehicles]
    if keys.both_ways:
        vehicles += [one.reversed() for one in vehicles if not one.symmetric]
    return replace(lane, pressure=keys.scale * lane.pressure, vehicles=tuple(vehicles))


def build_moving(
    name: str,
    keys: MovingKeys,
    vehicles: Mapping[str, VehicleKeys],
    structure: Structure,
    made: Generated,
    skew: float,
    problems: Problems,
) -> MovingLoad:
    """`skew` is the generated deck's."""
    path: KeyPath = ("moving", name)
    if structure.walls:
        problems.add(
            path, "a moving load cannot be run on a model with walls. Model them as members or supports."
        )
    route = keys.path or []
    if not route and made.girders:
        xs = [place[0] for place in made.nodes.values()]
        route = [(min(xs), 0.0), (max(xs), 0.0)]
    if not route or any(math.dist(a, b) < 1e-3 for a, b in pairwise(route)):
        problems.add((*path, "path"), "give its `path`: two or more different points [x, y].")
    members = {member.name: member for member in structure.members}
    girders = keys.girders or {
        girder: [part for part in parts if part in members] for girder, parts in made.girders.items()
    }
    for girder, parts in (keys.girders or {}).items():
        for part in parts:
            problems.find((*path, "girders", girder), part, "members", members)
    return MovingLoad(
        name,
        tuple(route),
        keys.level,
        skew if keys.skew is None else keys.skew,
        tuple(_scaled(lane, keys) for lane in _lanes(path, keys, vehicles, problems)),
        keys.step,
        dict.fromkeys(structure.loads, 1.0) if keys.factors is None else keys.factors,
        keys.duration,
        tuple(keys.after),
        {girder: tuple(parts) for girder, parts in girders.items() if parts},
    )
