"""Torsional stiffness of a member with flexural cracks. One module a method."""

from dataclasses import replace
from functools import lru_cache
from typing import Protocol

import numpy as np

from frameplug.mechanics.section.dowels import Dowels
from frameplug.mechanics.section.face import Face
from frameplug.mechanics.solid.table import MARGIN
from frameplug.mechanics.torsion import averaged, dowel, fitted, stepped
from frameplug.mechanics.torsion.crack import Cracks, Twist, through_crack
from frameplug.model.arrays import Array

SAME_DEPTH = 1e-6
TORQUES = np.linspace(0, 1, 280) ** 2
"""Shares of the greatest, at which many like cracks are tabulated. Between them the error is under 1e-5."""


class Method(Protocol):
    """What a method's module provides."""

    RANGE: str
    """Where it can be trusted, in words; `in_range` is the test."""

    def twist(self, cracks: Cracks) -> Twist: ...

    def in_range(self, face: Face, depth: Array, spacing: Array) -> Array: ...


METHODS: dict[str, Method] = {"averaged": averaged, "dowel": dowel, "stepped": stepped, "fitted": fitted}


def cracked_twist(method: str, cracks: Cracks) -> Twist:
    """A method's answer, held so that a deeper crack is never stiffer.

    The methods count a bar as a dowel once the crack has passed it, and as nothing before, so on
    their own they stiffen as it does. The crack of bending alone keeps its value. A shorter one
    is at least as stiff as one just past any bars; a deeper one is at most as stiff as one just
    short of them, and at least as stiff as a crack right through.
    """
    if len(cracks.depth) > 4 * len(TORQUES) and _alike(cracks):
        return _by_torque(method, cracks)
    twist, usual, depth = _to_either_face(method, cracks), cracks.usual_depth, cracks.depth
    flexibility = twist.flexibility.copy()

    def had_they(at: Array, other_depth: float) -> Array:
        return _to_either_face(method, cracks.some(at, other_depth)).flexibility

    for meets, leaves in cracks.face.far_layers:
        if meets > usual and len(
            at := np.nonzero(depth > (past := max(leaves, usual)) * (1 + SAME_DEPTH))[0]
        ):
            flexibility[at] = np.minimum(flexibility[at], had_they(at, past))
        if leaves < usual and len(
            at := np.nonzero(depth < (short := min(meets, usual)) * (1 - SAME_DEPTH))[0]
        ):
            flexibility[at] = np.maximum(flexibility[at], had_they(at, short))
    at = np.nonzero(depth < usual * (1 - SAME_DEPTH))[0]
    at = at[flexibility[at] > _stiffest_through(cracks.some(at, 0.0))] if len(at) else at
    if len(at):
        softest = np.maximum(through_crack(cracks.some(at, 0.0)).flexibility, had_they(at, usual))
        flexibility[at] = np.minimum(flexibility[at], softest)
    return replace(twist, flexibility=flexibility)


def _alike(cracks: Cracks) -> bool:
    """Whether only the torque differs, as in a grillage, which has no axial force."""
    sizes = cracks.depth, cracks.next_depth, cracks.spacing, cracks.interlock
    return cracks.tendons is None and all(np.ptp(one) <= SAME_DEPTH * one[0] for one in sizes)


def _by_torque(method: str, cracks: Cracks) -> Twist:
    torque = np.abs(cracks.torque)
    # Round numbers, so that one table serves all the batches and all the solves.
    greatest = 2.0 ** np.ceil(np.log2(max(torque.max(), 1.0)))
    sizes = (
        float(f"{one[0]:.9g}") for one in (cracks.depth, cracks.next_depth, cracks.spacing, cracks.interlock)
    )
    table = _tabulated(
        method, cracks.face, cracks.dowels, cracks.slice_ratio, cracks.usual_depth, greatest, *sizes
    )
    place = np.sqrt(torque / greatest) * (len(TORQUES) - 1)
    low = place.astype(int).clip(max=len(TORQUES) - 2)
    onward = (place**2 - low**2) / (2 * low + 1)
    flexibility, force = (
        one[low] + onward * np.diff(one)[low] for one in (table.flexibility, table.dowel_force)
    )
    return Twist(flexibility, force, {})


@lru_cache(maxsize=256)
def _tabulated(
    method: str,
    face: Face,
    dowels: Dowels,
    slice_ratio: float,
    usual_depth: float,
    greatest: float,
    *sizes: float,
) -> Twist:
    depth, next_depth, spacing, interlock = (np.full(len(TORQUES), size) for size in sizes)
    return cracked_twist(
        method,
        Cracks(
            face, dowels, depth, next_depth, spacing, TORQUES * greatest, interlock, slice_ratio, usual_depth
        ),
    )


def _stiffest_through(cracks: Cracks) -> Array:
    """A bound on `through_crack` that costs one station's work: no torque, and the most interlock."""
    one = replace(
        cracks.some(np.zeros(1, int), 0.0), torque=np.zeros(1), interlock=cracks.interlock.max(keepdims=True)
    )
    whole = 1 / cracks.face.GJ
    return whole + (through_crack(one).flexibility - whole) * one.spacing / cracks.spacing


def _to_either_face(method: str, cracks: Cracks) -> Twist:
    """A method's answer, carried without a jump to no crack and to a crack right through."""
    h, whole = cracks.face.shape.depth, 1 / cracks.face.GJ
    least, most = MARGIN * h, (1 - MARGIN) * h
    inner = METHODS[method].twist(
        replace(cracks, depth=cracks.depth.clip(least, most), next_depth=cracks.next_depth.clip(least, most))
    )
    fade = np.minimum(1, (h - cracks.depth) / least) ** 2
    flexibility, force = whole + fade * (inner.flexibility - whole).clip(0), fade * inner.dowel_force
    open_share = (1 - cracks.depth / least).clip(0, 1)
    if open_share.any():
        through = through_crack(replace(cracks, depth=np.zeros_like(cracks.depth)))
        flexibility = 1 / ((1 - open_share) / flexibility + open_share / through.flexibility)
        force = (1 - open_share) * force + open_share * through.dowel_force
    return Twist(flexibility, force, inner.steps)
