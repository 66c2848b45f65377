"""A structure as arrays, numbered from zero: what the engine builds and the loop works on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frameplug.model.arrays import Array
from frameplug.model.frame import CrackedZone
from frameplug.model.named import Basic
from frameplug.model.section import Section

UPRIGHT = 0.7
"""The sine of the slope, about 45°, from which a member counts as a column."""


@dataclass(frozen=True)
class Nodes:
    names: list[str]
    coordinates: Array
    fixed: Array
    """[node, direction]"""
    springs: Array
    diaphragms: list[tuple[int, Array]]
    """Each floor's centre node, and the nodes that follow it."""
    own: int
    """The first so many are the user's; the rest are ours."""

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def supported(self) -> Array:
        """[node, direction]. A diaphragm's centre is held out of its plane, but is no support."""
        held = self.fixed | (self.springs > 0)
        held[[centre for centre, _ in self.diaphragms]] = False
        return held


@dataclass(frozen=True)
class Members:
    names: list[str]
    ends: Array
    """[member, 2] node numbers."""
    axes: Array
    """[member, local x, y or z, global component]. Local z is the section's top."""
    arms: Array
    """[member, end, 3]: rigid offsets."""
    lengths: Array
    """Between the offsets."""
    hinges: Array
    """[end, (about y, about z), member]: where a moment is released."""
    swivels: Array
    """[end, member]: where the torque is."""
    own: int
    """The first so many are the user's; the rest are ours."""

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def released(self) -> Basic:
        """Whether each basic force is."""
        return Basic(
            np.r_[np.zeros((1, len(self.names)), bool), *self.hinges, self.swivels.any(axis=0)[None]]
        )

    @cached_property
    def upright(self) -> Array:
        """Whether each is a column rather than a beam, where Z is up."""
        return np.abs(self.axes[:, 0, 2]) > UPRIGHT

    @cached_property
    def overhangs(self) -> Array:
        """[member, end]: how much of the node-to-node length each offset takes."""
        return np.einsum("mek,mk->me", self.arms, self.axes[:, 0]) * (1, -1)


@dataclass(frozen=True)
class Stations:
    """Points along the members, member by member. Each lends its stiffness to a stretch round it."""

    member: Array
    x: Array
    """From the start of the flexible length."""
    side: Array
    """+1 or -1 for a station just after or just before a point load or a change of section."""
    low: Array
    high: Array
    section: Array
    """Indices into `sections`."""
    sections: list[Section]
    zones: Sequence[tuple[CrackedZone, Array]] = ()
    """Each with its stations."""

    @cached_property
    def first(self) -> Array:
        """Each member's first station, then the number of stations."""
        return np.nonzero(np.diff(self.member, prepend=-1, append=-1))[0] if len(self.x) else np.zeros(1, int)

    @cached_property
    def length(self) -> Array:
        return self.high - self.low

    def pairs(self, member: Array) -> tuple[Array, Array]:
        """Every (station, item) where the station is on that item's `member`, in order of station."""
        counts = np.diff(self.first)[member]
        item = np.arange(len(member)).repeat(counts)
        station = np.arange(len(item)) + (self.first[member] - np.cumsum(counts) + counts)[item]
        order = np.argsort(station, kind="stable")
        return station[order], item[order]

    def total(self, values: Array) -> Array:
        """Sums over each member's stations, which are the last axis."""
        return self._reduced(np.add, values)

    def greatest(self, values: Array) -> Array:
        """Of each member's stations; of marks, whether there is any. NaN counts only if all are."""
        return self._reduced(np.fmax, values)

    def _reduced(self, how: np.ufunc, values: Array) -> Array:
        return how.reduceat(values, self.first[:-1], axis=-1) if len(self.x) else values
