"""EN 1992-1-1:2004: the least and the most reinforcement, with its recommended values. Newtons and metres."""

import numpy as np

from frameplug.codes import en1992
from frameplug.model.arrays import Array
from frameplug.model.section import Material
from frameplug.units import MM, MPA

MOST_STEEL = 0.04
"""Of the gross area: 9.2.1.1(3), 9.5.2(3) and 9.6.2(1)."""
DEEPEST_AXIS = 0.45
"""xu/d, 5.6.3(2). Past it, bars are added in compression."""
TOP_AT_ENDS, BOTTOM_AT_ENDS = 0.15, 0.25
"""Of the span's bottom bars: 9.2.1.2(1) and 9.2.1.4(1)."""
SECONDARY_BARS = 0.2
"""Of a slab's main ones, 9.3.1.1(2)."""
WALL_VERTICAL, WALL_HORIZONTAL, WALL_HORIZONTAL_SHARE = 0.002, 0.001, 0.25
"""Of the gross area, and of the vertical bars: 9.6.2(1) and 9.6.3(1)."""


def least_tension_ratio(material: Material) -> float:
    """As,min/(bt·d) of (9.1N)."""
    return max(0.26 * en1992.mean_tensile_strength(material.fck) / material.fyk, 0.0013)


def least_column_steel(area: float, compression: Array, fyd: float) -> Array:
    """As,min of (9.12N)."""
    return np.maximum(0.1 * compression / fyd, 0.002 * area)


def least_eccentricity(depth: float) -> float:
    """e0 of 6.1(4)."""
    return max(depth / 30, 20 * MM)


def least_stirrup_ratio(material: Material) -> float:
    """ρw,min of (9.5N)."""
    return float(0.08 * (material.fck / MPA) ** 0.5 * MPA / material.fyk)


def stirrup_spacing(depth: float) -> float:
    """sl,max of (9.6N), and st,max of (9.8N), which is also at most 600 mm. `depth` is d."""
    return min(0.75 * depth, 600 * MM)


def tie_spacing(bar: float, width: float) -> float:
    """scl,tmax of 9.5.3(3)."""
    return min(20 * bar, width, 400 * MM)


def clear_spacing(bar: float) -> float:
    """8.2(2), for 20 mm aggregate."""
    return max(bar, 25 * MM)


def slab_spacing(thickness: float) -> float:
    """smax,slabs of 9.3.1.1(3), where the moment is greatest."""
    return min(2 * thickness, 250 * MM)


def wall_spacing(thickness: float) -> float:
    """9.6.2(3)."""
    return min(3 * thickness, 400 * MM)


def membrane_tension(along: Array, up: Array, shear: Array) -> Array:
    """[(along, up), ...]: ftd of Annex F, the stress that the bars must carry. Tension is positive."""
    shear = np.abs(shear)

    def one(own: Array, other: Array) -> Array:
        return np.where(other < -shear, own + shear**2 / np.maximum(-other, 1e-9), own + shear).clip(0)

    return np.array([one(along, up), one(up, along)])
