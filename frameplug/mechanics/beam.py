"""Members whose stiffness steps from station to station, by the force method.

A member's basic forces are (N, T, My at the start, My at the end, Mz at the start, Mz at the end).
A station's compliance is (1/EIy, 1/EIz, 1/GJ, 1/EA, 1/GAz, 1/GAy).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frameplug.mechanics.spans import FreeSpans
from frameplug.model.arrays import Array
from frameplug.model.layout import Members, Stations

HINGE = 1e9
"""A release is an end spring this many times as flexible as its member."""


@dataclass(frozen=True)
class Flexibility:
    """End deformations per unit basic force."""

    compliance: Array
    """Of the stations that it came from."""
    axial: Array
    twisting: Array
    bending: Array
    """[member, plane, (start on start, start on end, end on end)]"""
    end_twist: Array
    """The part of `twisting` that is a release at the far end."""

    def forces(self, deformations: Array) -> Array:
        """Basic forces for deformations [..., member, 6]."""
        forces = np.empty_like(deformations)
        forces[..., 0] = deformations[..., 0] / self.axial
        forces[..., 1] = deformations[..., 1] / self.twisting
        forces[..., 2::2], forces[..., 3::2] = solve_ends(
            self.bending, deformations[..., 2::2], deformations[..., 3::2]
        )
        return forces


def solve_ends(bending: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """The two end moments that give these end rotations."""
    ss, se, ee = bending[..., 0], bending[..., 1], bending[..., 2]
    determinant = ss * ee - se**2
    return (ee * start - se * end) / determinant, (ss * end - se * start) / determinant


class Beams:
    def __init__(self, members: Members, stations: Stations) -> None:
        self.members, self.stations = members, stations
        self.length = members.lengths[stations.member]
        self.place = stations.x / self.length
        a, b = stations.low / self.length, stations.high / self.length
        first, second = (b**2 - a**2) / 2, (b**3 - a**3) / 3
        self.shapes = self.length[:, None] * np.c_[b - a - 2 * first + second, first - second, second]
        """∫(1 − ξ)², ∫ξ(1 − ξ) and ∫ξ² over each stretch."""

    def flexibility(self, compliance: Array) -> Flexibility:
        stations, releases = self.stations, self.members.releases
        totals = stations.total(compliance[:, 2:] * stations.length[:, None])
        bending = stations.total(compliance[:, :2, None] * self.shapes[:, None])
        bending += (totals[:, 2:] / self.members.lengths[:, None] ** 2)[..., None] * (1, -1, 1)
        bending[..., ::2] *= 1 + HINGE * releases[..., :2].transpose(0, 2, 1)
        hinges = HINGE * totals[:, :1] * releases[..., 2]
        return Flexibility(compliance, totals[:, 1], totals[:, 0] + hinges.sum(axis=1), bending, hinges[:, 1])

    def free_deformations(self, flexibility: Flexibility, spans: FreeSpans) -> Array:
        """[member, 6] under the span loads alone."""
        compliance, integrals = flexibility.compliance, spans.integrals
        sliding = compliance[:, 4:] * integrals[:, 4:6] / self.length[:, None]
        parts = np.empty((len(compliance), 6))
        parts[:, :2] = compliance[:, [3, 2]] * integrals[:, :2]
        parts[:, 2::2] = compliance[:, :2] * (integrals[:, 2:4] - integrals[:, 6:]) - sliding
        parts[:, 3::2] = compliance[:, :2] * integrals[:, 6:] + sliding
        deformations = self.stations.total(parts)
        deformations[:, 1] += flexibility.end_twist * spans.end_torque
        return deformations

    def section_forces(self, basic: Array, spans: FreeSpans | None = None) -> Array:
        """[station, (N, T, My, Mz, Vz, Vy)]"""
        releases = self.members.releases
        basic = basic.copy()
        # The hinge springs carry a billionth of a moment; report none.
        basic[:, 2:][releases[..., :2].transpose(0, 2, 1).reshape(-1, 4)] = 0
        basic[releases[:, 0, 2], 1] = 0
        basic[releases[:, 1, 2], 1] = -spans.end_torque[releases[:, 1, 2]] if spans else 0
        forces = basic[self.stations.member]
        start, rise = forces[:, 2::2].copy(), forces[:, 3::2] - forces[:, 2::2]
        forces[:, 2:4], forces[:, 4:] = start + rise * self.place[:, None], rise / self.length[:, None]
        return forces + spans.forces if spans else forces

    @cached_property
    def end_forces(self) -> Array:
        """[member, basic force, end, 6]: what the nodes apply to the member, in global axes."""
        ex, ey, ez = self.members.axes.transpose(1, 0, 2)
        length = self.members.lengths[:, None]
        ends = np.zeros((len(length), 6, 2, 6))
        for force, pull in (
            (0, ex),
            (2, ez / length),
            (3, -ez / length),
            (4, ey / length),
            (5, -ey / length),
        ):
            ends[:, force, 0, :3], ends[:, force, 1, :3] = -pull, pull
        for force, end, axis in ((1, 0, -ex), (1, 1, ex), (2, 0, ey), (3, 1, -ey), (4, 0, -ez), (5, 1, ez)):
            ends[:, force, end, 3:] = axis
        ends[..., 3:] += np.cross(self.members.arms[:, None], ends[..., :3])
        return ends

    def deformations(self, displacements: Array) -> Array:
        """[member, 6] for node displacements [node, 6]."""
        return np.einsum("mfek,mek->mf", self.end_forces, displacements[self.members.ends])

    def on_nodes(self, basic: Array, spans: FreeSpans | None, nodes: int) -> Array:
        """[node, 6]: what members with these basic forces, and these span loads, do to the nodes."""
        pushes = -np.einsum("mfek,mf->mek", self.end_forces, basic)
        if spans:
            pushes += spans.to_nodes
        places = self.members.ends[..., None] * 6 + np.arange(6)
        return np.bincount(places.ravel(), pushes.ravel(), 6 * nodes).reshape(-1, 6).astype(float)


def equal_work(stations: Stations, forces: Array, flexibility: Array, gross: Array) -> Array:
    """One EIy, EIz and GJ for each member, over the gross ones: ∫M²/∫Mκ, and length/∫(1/GJ).

    `forces` is [state, station, 6]; `flexibility` and the `gross` stiffness are [station, 3].
    """
    weights = np.ones_like(flexibility)
    # The small term leaves a member with no moment its mean flexibility, whatever the round-off.
    idle = 1e-8 * gross[:, :2] / stations.total(stations.length)[stations.member, None]
    weights[:, :2] = (forces[..., 2:4] ** 2).mean(axis=0) + idle**2
    weights *= stations.length[:, None]
    return stations.total(weights / gross) / stations.total(weights * flexibility)
