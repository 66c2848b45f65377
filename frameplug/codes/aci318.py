"""ACI 318: shares of gross stiffness for elastic analysis at factored loads, by `EDITION`; and the shear
that cracks a wall."""

import numpy as np

from frameplug.codes.factors import WallFactors
from frameplug.model.arrays import Array
from frameplug.units import MPA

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


def flexure_shear_stress(fc: Array, cracking_shear: Array) -> Array:
    """Vc/(h·d) of a wall in Pa, at which a flexural crack turns into an inclined one.

    ACI 318-14, Table 11.5.4.6(e). `cracking_shear` is its second term: the shear stress under which the
    section half the wall's length further on cracks in bending.
    """
    return 0.05 * np.sqrt(fc / MPA) * MPA + cracking_shear
