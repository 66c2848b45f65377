"""What a solid analysis of half a block leaves for the laws, and its form in tables."""

import math

import numpy as np

from frameplug.mechanics.linear import solve3
from frameplug.model.arrays import Array, record

LOWER = np.tril_indices(3, -1)
VALUES = 10
"""Three pivots, three multipliers, three closing forces and the held rotation."""


@record
class HalfBlock:
    """The δ coefficients of the cut-bar equations, in stiffness form, for G = 1. Stations are the last axis.

    The crack face's motion is its least-squares rigid one (along y, along z, turning) about the
    ligament's centroid. With springs K on that motion, the crack adds a rotation per unit torque
    of `held + closing·(stiffness + K)⁻¹·closing`.
    """

    stiffness: Array
    """Of the face against its three motions."""
    closing: Array
    """The face forces that undo its motion under a unit torque."""
    held: Array
    """What the crack adds when the face's rigid motion is held."""

    @property
    def bars_cut(self) -> Array:
        """The rotation that it adds with no springs."""
        return self.held + (self.closing * solve3(self.stiffness, self.closing)).sum(axis=0)


def as_values(block: HalfBlock) -> list[float]:
    """One unit-depth half block as numbers that interpolate well: its stiffness stays positive definite."""
    factor = np.linalg.cholesky(block.stiffness)
    pivots = np.diag(factor)
    return [
        *np.log(pivots),
        *(factor / pivots)[LOWER],
        *block.closing,
        math.log(max(block.held.item(), 1e-12)),
    ]


def from_values(values: Array, h: float) -> HalfBlock:
    """[value, station] of `as_values`, as blocks of depth h."""
    log_pivots, multipliers, closing, (log_held,) = np.split(values, 3 * np.arange(1, 4))
    (a, b, c), (ba, ca, cb) = h * np.exp(2 * log_pivots), multipliers
    across = h * (ba * ca * a + cb * b)
    stiffness = np.array(
        [
            [a, ba * a, h * ca * a],
            [ba * a, ba**2 * a + b, across],
            [h * ca * a, across, h**2 * (ca**2 * a + cb**2 * b + c)],
        ]
    )
    return HalfBlock(stiffness, closing / [[h], [h], [1]], np.exp(log_held) / h**3)
