"""ACI 318-19, Table 6.6.3.1.1(a): shares of gross stiffness for elastic analysis at factored loads."""

import numpy as np

from frameplug.codes.factors import WallFactors
from frameplug.model.arrays import Array

BAR_DIAMETERS = {
    3: 0.375,
    4: 0.5,
    5: 0.625,
    6: 0.75,
    7: 0.875,
    8: 1.0,
    9: 1.128,
    10: 1.27,
    11: 1.41,
    14: 1.693,
    18: 2.257,
}
"""In inches, by the bar's number (Appendix B)."""
COLUMN, BEAM, SLAB = 0.7, 0.35, 0.25
WALL_FACTORS = WallFactors(bending=0.35, shear=1.0)
"""Of a cracked wall. The table keeps every area whole."""
EDITION = "ACI 318-19, Table 6.6.3.1.1(a)"


def member_factors(is_column: Array, compression: Array) -> Array:
    """On EI."""
    return np.where(is_column, COLUMN, BEAM)
