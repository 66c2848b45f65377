"""Type names for arrays and small vectors, and the places of a node's six directions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Point = tuple[float, float]
Vector = tuple[float, ...]

UX, UY, UZ, RX, RY, RZ = range(6)
TRANSLATIONS, ROTATIONS, PLAN = slice(UX, RX), slice(RX, None), slice(UX, UZ)
IN_FLOOR_PLANE = (UX, UY, RZ)
"""The directions that a rigid floor controls."""


def share(part: Array | float, whole: Array | float, otherwise: float = 0.0) -> Array:
    """part / whole, or `otherwise` where the whole is not positive."""
    out = np.full(np.broadcast_shapes(np.shape(part), np.shape(whole)), otherwise)
    return np.divide(part, whole, out=out, where=np.greater(whole, 0))
