"""ACI 318-19, Table 6.6.3.1.1(a): shares of gross stiffness for elastic analysis at factored loads."""

import numpy as np

from frameplug.model.arrays import Array

COLUMN, BEAM, CRACKED_WALL = 0.7, 0.35, 0.35


def member_factors(is_column: Array, compression: Array) -> Array:
    """On EI."""
    return np.where(is_column, COLUMN, BEAM)
