"""ASCE 41-23's table of effective stiffness: shares of the gross one."""

import numpy as np

from frameplug.codes.factors import WallFactors
from frameplug.model.arrays import Array

EDITION = "ASCE 41-23"
BEAM = 0.3
SLAB = 1 / 3
"""The least β of a flat slab's effective width. From memory."""
WALL_FACTORS = WallFactors(bending=0.25, shear=0.15 * 2.4)
"""Of a cracked wall: 0.25·Ec·Ig and 0.15·Ec·Aw, where G is Ec/2.4. ASCE 41-17 has 0.35·Ec·Ig."""
COLUMN_LOADS, COLUMN_FACTORS = (0.1, 0.5), (0.3, 0.7)


def member_factors(is_column: Array, compression: Array) -> Array:
    """On EI. `compression` is the gravity load over Ag·fc."""
    return np.where(is_column, np.interp(compression, COLUMN_LOADS, COLUMN_FACTORS), BEAM)
