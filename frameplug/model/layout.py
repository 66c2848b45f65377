"""A structure as arrays, numbered from zero: what the engine builds and the loop works on."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from frameplug.model.arrays import Array, record
from frameplug.model.frame import CrackedZone
from frameplug.model.named import Basic
from frameplug.model.section import Section

UPRIGHT = 0.7
"""The sine of the slope, about 45°, from which a member counts as a column."""
TIE = 1e-7


def ranges(first: Array, groups: Array) -> tuple[Array, Array]:
    """The numbers from `first[group]` up to `first[group + 1]` for each of `groups`, and which of those
    each is for."""
    counts = np.diff(first)[groups]
    item = np.arange(len(groups)).repeat(counts)
    return np.arange(len(item)) + (first[groups] - np.cumsum(counts) + counts)[item], item


@record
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
    def leaders(self) -> Array:
        """[node]: the centre of its diaphragm, or −1."""
        found = np.full(len(self.names), -1)
        for centre, followers in self.diaphragms:
            found[followers] = centre
        return found

    @cached_property
    def supported(self) -> Array:
        """[node, direction]. A diaphragm's centre is held out of its plane, but is no support."""
        held = self.fixed | (self.springs > 0)
        held[[centre for centre, _ in self.diaphragms]] = False
        return held


@record
class Members:
    """The arrays are of elements. A member is one, or one for each stretch between nodes along it."""

    names: list[str]
    """Of the whole members."""
    owner: Array
    """The whole member that each is part of."""
    lead: Array
    """From that member's start node to this element's."""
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

    def __len__(self) -> int:
        return len(self.owner)

    def take(self, elements: Array) -> "Members":
        """These elements alone, with the names of all the members."""
        taken: dict[str, Any] = {
            one.name: value.take(elements, axis=-(one.name in ("hinges", "swivels")))
            for one in fields(self)
            if isinstance(value := getattr(self, one.name), np.ndarray)
        }
        return replace(self, **taken)

    def name_of(self, element: int | np.integer[Any]) -> str:
        return self.names[self.owner[element]]

    @cached_property
    def first(self) -> Array:
        """Each whole member's first element, then the number of elements."""
        return np.searchsorted(self.owner, np.arange(len(self.names) + 1))

    @cached_property
    def reach(self) -> Array:
        """From each element's start node to its end node, along its axis."""
        return self.lengths + self.overhangs.sum(axis=1)

    def holding(self, member: Array, x: Array) -> Array:
        """The element at each distance `x` from a whole member's start node."""
        spread = 2 * float((self.lead + self.reach).max(initial=1.0))
        found = np.searchsorted(self.owner * spread + self.lead, member * spread + x, side="right") - 1
        return found.clip(self.first[member], self.first[member + 1] - 1)

    @cached_property
    def released(self) -> Basic:
        """Whether each basic force is."""
        return Basic(np.r_[np.zeros((1, len(self)), bool), *self.hinges, self.swivels.any(axis=0)[None]])

    @cached_property
    def upright(self) -> Array:
        """Whether each is a column rather than a beam, where Z is up."""
        return np.abs(self.axes[:, 0, 2]) > UPRIGHT

    @cached_property
    def overhangs(self) -> Array:
        """[member, end]: how much of the node-to-node length each offset takes."""
        return np.einsum("mek,mk->me", self.arms, self.axes[:, 0]) * (1, -1)


@record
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

    @cached_property
    def _gauss_points(self) -> tuple[Array, Array]:
        """Three stations [3, station] of each one's own run, and their weights [2, 3, station] in a
        parabola."""
        near = np.arange(len(self.x)) + self.side.astype(int) + np.arange(-1, 2)[:, None]
        points, x = (self.low + self.high) / 2 + np.outer((-1, 1), self.length / math.sqrt(12)), self.x[near]
        others = [(1, 2), (0, 2), (0, 1)]
        return near, np.stack(
            [
                (points - x[a]) * (points - x[b]) / ((own - x[a]) * (own - x[b]))
                for own, (a, b) in zip(x, others, strict=True)
            ],
            axis=1,
        )

    def in_stretches(self, values: Array, at: Array | None = None) -> tuple[Array, Array]:
        """Values [..., station] carried to the two Gauss points of each station's stretch.

        With `at`, only of those stations; the values may then run through all the stations several times.
        """
        near, weights = self._gauss_points
        if at is not None:
            own = at % len(self.x)
            near, weights = near.take(own, axis=-1) + (at - own), weights.take(own, axis=-1)
        taken = values.take(near, axis=-1)
        return np.einsum("...ks,ks->...s", taken, weights[0]), np.einsum("...ks,ks->...s", taken, weights[1])

    def pairs(self, member: Array) -> tuple[Array, Array]:
        """Every (station, item) where the station is on that item's `member`, in order of station."""
        station, item = ranges(self.first, member)
        order = np.argsort(station, kind="stable")
        return station[order], item[order]

    def total(self, values: Array) -> Array:
        """Sums over each member's stations, which are the last axis."""
        return self._reduced(np.add, values)

    def running(self, values: Array) -> Array:
        """Sums from each member's first station up to each station."""
        sums = np.cumsum(values, axis=-1)
        return sums - (sums - values).take(self.first[self.member], axis=-1)

    def greatest(self, values: Array) -> Array:
        """Of each member's stations; of marks, whether there is any. NaN counts only if all are."""
        return self._reduced(np.fmax, values)

    def where_greatest(self, values: Array) -> Array:
        """The first station of each member with that value, to round-off."""
        values = np.nan_to_num(values)
        top = self.greatest(values)[self.member]
        return -self.greatest(
            np.where(values >= top - TIE * np.abs(top), -np.arange(len(values)), -len(values))
        )

    def _reduced(self, how: np.ufunc, values: Array) -> Array:
        return how.reduceat(values, self.first[:-1], axis=-1) if len(self.x) else values
