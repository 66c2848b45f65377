"""Torsional stiffness of a member with flexural cracks. One module a method."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from frameplug.mechanics.section.face import Face
from frameplug.mechanics.solid.table import MARGIN
from frameplug.mechanics.torsion import averaged, dowel, fitted, stepped
from frameplug.mechanics.torsion.crack import Cracks, Twist, through_crack
from frameplug.model.arrays import Array


class Method(Protocol):
    """What a method's module provides."""

    RANGE: str
    """Where it can be trusted, in words; `in_range` is the test."""

    def twist(self, cracks: Cracks) -> Twist: ...

    def in_range(self, face: Face, depth: Array, spacing: Array) -> Array: ...


METHODS: dict[str, Method] = {"averaged": averaged, "dowel": dowel, "stepped": stepped, "fitted": fitted}


def cracked_twist(method: str, cracks: Cracks) -> Twist:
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
