"""A moving load as separate loadings, each a vehicle at one position or one patch of lane load."""

from dataclasses import dataclass

import numpy as np

from frameplug import limits
from frameplug.analysis.layout.whole import Layout
from frameplug.analysis.loading import Loading, gather
from frameplug.errors import InputError
from frameplug.mechanics.traffic import Path, lever_rule
from frameplug.model.actions.loads import PointLoad
from frameplug.model.actions.moving import Lane, MovingLoad, Vehicle
from frameplug.model.arrays import Array

PATCHES = 20
OVERHANG = 2.0
"""How far outside the edge member a wheel may stand, in metres."""
EXACT_POSITIONS = 400
"""Up to this many positions are added, to stand each axle on each station."""


@dataclass(frozen=True)
class Traffic:
    loadings: list[Loading]
    groups: list[Array]
    """Of each group of loadings, at most one acts at a time."""
    positions: Array
    """[loading]: the front axle's distance along the path; NaN for lane load."""


class _Deck:
    """The level members that run with the path, and so carry the wheels."""

    def __init__(self, frame: Layout, load: MovingLoad) -> None:
        self.frame, self.load, self.path = frame, load, Path(np.array(load.path))
        members = frame.beams.members
        ends = frame.nodes.coordinates[members.ends]
        level = np.abs(members.axes[:, 0, 2]) < 0.2
        if load.level is not None:
            level &= np.abs(ends[..., 2] - load.level).min(axis=1) < 0.5
        self.members = np.nonzero(level)[0]
        self.lines = ends[self.members, :, :2]
        flat = self.lines.mean(axis=1).round(3)
        if not len(self.members) or len(np.unique(flat, axis=0)) < len(flat):
            raise InputError(
                f"moving.{load.name}: there is not one deck of level members under it. Give the deck's "
                "z as `level`."
            )

    def loading(self, distance: Array, offset: Array, force: Array) -> Loading | None:
        """Downward forces, at these places along and to the left of the path."""
        members = self.frame.beams.members
        points, left = self.path.at(distance, offset)
        point, line, along, shares = lever_rule(points, left, self.load.skew, self.lines, OVERHANG)
        member, carried = self.members[line], force[point] * shares[:, 0]
        axis = members.axes[member, 0]
        torque = carried * (shares[:, 1] * axis[:, 1] - shares[:, 2] * axis[:, 0])
        at = members.lead[member] + along * members.reach[member]
        loads = [
            (1.0, PointLoad(members.name_of(m), x, (0.0, 0.0, -p, t)))
            for m, x, p, t in zip(member, at, carried, torque, strict=True)
        ]
        return gather(loads, self.frame.nodes, self.frame.beams) if loads else None

    def positions(self, vehicle: Vehicle) -> Array:
        """Evenly spaced from first axle on to last axle off, so the same from either end."""
        travel = self.path.length + vehicle.behind[-1]
        even = np.linspace(0, travel, int(np.ceil(travel / self.load.step - 1e-9)) + 1)
        places = self.frame.plan_places(np.isin(self.frame.beams.stations.member, self.members))
        stations = np.unique(self.path.distance_of(places).round(7))
        exact = np.add.outer(np.add.outer(stations, vehicle.behind), (-1e-5, 1e-5)).ravel()
        return np.r_[even, exact] if len(exact) <= EXACT_POSITIONS else even

    def vehicle_at(self, lane: Lane, vehicle: Vehicle, front: float) -> Loading | None:
        distance = front - np.array(vehicle.behind)
        on = (distance >= -1e-9) & (distance <= self.path.length + 1e-9)
        wheels = lane.offset + np.tile((-0.5, 0.5), on.sum()) * vehicle.track
        return (
            self.loading(distance[on].repeat(2), wheels, np.array(vehicle.axles)[on].repeat(2) / 2)
            if on.any()
            else None
        )

    def patch(self, lane: Lane, number: int) -> Loading | None:
        along, across = (
            grid.ravel() for grid in np.meshgrid((np.arange(10) + 0.5) / 10, (np.arange(8) + 0.5) / 8 - 0.5)
        )
        length = self.path.length / PATCHES
        force = np.full(len(along), lane.pressure * lane.width * length / len(along))
        return self.loading((number + along) * length, lane.offset + across * lane.width, force)

    def check_carried(self, lane: Lane) -> None:
        half = max([lane.width * (lane.pressure > 0), *(vehicle.track for vehicle in lane.vehicles)]) / 2
        distance = np.linspace(0, self.path.length, 200)
        for edge in (lane.offset - half, lane.offset + half):
            if not len(lever_rule(*self.path.at(distance, edge), self.load.skew, self.lines, OVERHANG)[0]):
                raise InputError(
                    f"moving.{self.load.name}: part of the lane at {lane.offset:g} m is more than "
                    f"{OVERHANG:g} m from any member that "
                    "runs with the path, so its load would be lost. Check `lanes`, which count to the "
                    "left of `path`."
                )


def lay_out_traffic(frame: Layout, load: MovingLoad) -> Traffic:
    deck = _Deck(frame, load)
    count = sum(
        (deck.path.length + vehicle.behind[-1]) / load.step
        for lane in load.lanes
        for vehicle in lane.vehicles
    )
    most = min(limits.VEHICLE_POSITIONS, limits.STATION_POSITIONS // len(frame.beams.stations.x))
    if count > most:
        raise InputError(
            f"moving.{load.name}: {count:,.0f} vehicle positions is over the limit of {most:,} for this "
            "model. Use a larger `step`."
        )
    groups: list[list[tuple[float, Loading | None]]] = []
    for lane in load.lanes:
        deck.check_carried(lane)
        groups.append(
            [
                (front, deck.vehicle_at(lane, vehicle, front))
                for vehicle in lane.vehicles
                for front in deck.positions(vehicle)
            ]
        )
        groups += [[(np.nan, deck.patch(lane, number))] for number in range(PATCHES if lane.pressure else 0)]
    found = [
        (number, front, loading) for number, group in enumerate(groups) for front, loading in group if loading
    ]
    if not found:
        raise InputError(f"moving.{load.name}: no position stands on the deck. Use a smaller `step`.")
    numbers = np.array([row[0] for row in found])
    return Traffic(
        [row[2] for row in found],
        [np.nonzero(numbers == n)[0] for n in np.unique(numbers)],
        np.array([row[1] for row in found]),
    )
