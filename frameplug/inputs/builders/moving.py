"""Builds moving loads from their keys."""

import math
from collections.abc import Mapping
from itertools import accumulate, pairwise

from frameplug.codes import aashto, en1991_2
from frameplug.inputs.generators.generated import Generated
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.moving import MovingKeys, VehicleKeys
from frameplug.model.actions.moving import Lane, MovingLoad, Traffic, Vehicle
from frameplug.model.arrays import Vector
from frameplug.model.structure import Structure

CODES = ("LM1", "HL-93")
CLOSEST = 3.0
"""Metres between the centres of a code's lanes."""
MOST_LANES = 20
NO_TRAFFIC = Traffic(vehicles=(), track=0.0, lanes=(), lane_width=0.0, loaded_width=0.0, offsets=())
"""Stands for traffic that was refused, so that the rest of the file is checked too."""


def _own_traffic(
    name: str, own: VehicleKeys, offsets: Vector | None, keys: MovingKeys, problems: Problems
) -> Traffic | None:
    if len(own.spacing) != len(own.axles) - 1:
        problems.add(
            ("vehicles", name, "spacing"),
            f"give {len(own.axles) - 1} distances between its {len(own.axles)} axles.",
        )
        return None
    return Traffic(
        vehicles=(Vehicle(tuple(own.axles), tuple(accumulate(own.spacing, initial=0.0))),),
        track=own.track,
        lanes=(Lane(1.0, own.lane_pressure),) * (len(offsets) if offsets else _room(keys, own.lane_width)),
        lane_width=own.lane_width,
        loaded_width=own.lane_width,
        offsets=offsets,
        carriageway=keys.carriageway,
    )


def _room(keys: MovingKeys, lane_width: float) -> int:
    """How many lanes the carriageway has."""
    right, left = keys.carriageway or (0.0, 0.0)
    return int((left - right) / lane_width + 1e-9)


def _traffic(
    path: KeyPath, keys: MovingKeys, vehicles: Mapping[str, VehicleKeys], problems: Problems
) -> Traffic | None:
    offsets = tuple(keys.lanes) if keys.lanes else None if keys.carriageway else (0.0,)
    own = vehicles.get(keys.vehicle)
    if own is None and keys.vehicle not in CODES:
        problems.find((*path, "vehicle"), keys.vehicle, "vehicles", {**dict.fromkeys(CODES), **vehicles})
        return None
    if own or keys.vehicle != "LM1":
        for key in sorted(keys.model_fields_set & {"alpha_Q", "alpha_q", "alpha_qr"}):
            problems.add((*path, key), "only LM1 has these factors. Use `scale`.")
    least = own.lane_width if own else en1991_2.LANE_WIDTH if keys.vehicle == "LM1" else aashto.LOADED_WIDTH
    if keys.carriageway and not 1 <= _room(keys, least) <= MOST_LANES:
        right, left = keys.carriageway
        problems.add(
            (*path, "carriageway"),
            f"it must hold from 1 to {MOST_LANES} lanes of {least:g} m, and "
            + (
                f"its edges are in the wrong order. Give its right edge, then its left: [{left:g}, "
                f"{right:g}]."
                if left < right
                else f"it is {left - right:g} m wide. Give the places of its right edge and its left, and "
                "check their unit."
            ),
        )
        return None
    if own:
        return _own_traffic(keys.vehicle, own, offsets, keys, problems)
    if keys.vehicle == "HL-93":
        return aashto.hl93(offsets, keys.carriageway)
    alpha = en1991_2.Adjustments(tuple(keys.alpha_Q), tuple(keys.alpha_q), keys.alpha_qr)
    return en1991_2.load_model_1(offsets, keys.carriageway, alpha)


def _check_listed(path: KeyPath, traffic: Traffic, by_code: bool, problems: Problems) -> None:
    offsets, half = sorted(traffic.offsets or ()), traffic.loaded_width / 2
    closest = min(CLOSEST, traffic.loaded_width)
    if by_code and any(b - a < closest - 1e-6 for a, b in pairwise(offsets)):
        problems.add(
            (*path, "lanes"), f"these lanes overlap. Put their centres at least {closest:g} m apart."
        )
    right, left = traffic.carriageway or (-math.inf, math.inf)
    if offsets and (offsets[0] - half < right - 1e-6 or offsets[-1] + half > left + 1e-6):
        problems.add(
            (*path, "carriageway"),
            f"the {2 * half:g} m lanes do not fit within it. Give its right edge, then its left.",
        )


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
    traffic = _traffic(path, keys, vehicles, problems) or NO_TRAFFIC
    _check_listed(path, traffic, keys.vehicle not in vehicles, problems)
    placed = (
        traffic.offsets
        and keys.carriageway
        and _traffic(path, keys.model_copy(update={"lanes": None}), vehicles, problems)
    )
    return MovingLoad(
        name,
        tuple(route),
        keys.level,
        skew if keys.skew is None else keys.skew,
        traffic.scaled(keys.scale),
        keys.both_ways,
        keys.step,
        dict.fromkeys(structure.loads, 1.0) if keys.factors is None else keys.factors,
        keys.duration,
        tuple(keys.after),
        {girder: tuple(parts) for girder, parts in girders.items() if parts},
        len(placed.lanes) if placed else None,
        keys.vehicle not in vehicles,
    )
