"""ASCE 41's table of effective stiffness: shares of the gross one."""

import numpy as np

from frameplug.model.arrays import Array

BEAM, CRACKED_WALL = 0.3, 0.25
COLUMN_LOADS, COLUMN_FACTORS = (0.1, 0.5), (0.3, 0.7)


def member_factors(is_column: Array, compression: Array) -> Array:
    """On EI. `compression` is the gravity load over Ag·fc."""
    return np.where(is_column, np.interp(compression, COLUMN_LOADS, COLUMN_FACTORS), BEAM)
