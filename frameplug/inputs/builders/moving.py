"""Builds moving loads from their keys."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate, pairwise

from frameplug.codes import aashto, en1991_2
from frameplug.inputs.generators.generated import Generated
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.moving import MovingKeys, VehicleKeys
from frameplug.model.actions.moving import Lane, MovingLoad, Vehicle
from frameplug.model.structure import Structure

CODES = ("LM1", "HL-93")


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
        return [aashto.lane(len(keys.lanes), offset) for offset in keys.lanes]
    lanes = [en1991_2.lane(number, offset) for number, offset in enumerate(keys.lanes, 1)]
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
            en1991_2.remaining_area((a + b) / 2, b - a)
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
    if structure.slabs:
        problems.add(
            path,
            "a moving load cannot be run on a model with `slabs`. Use a [deck], or place the wheels as "
            "`patch` loads.",
        )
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
