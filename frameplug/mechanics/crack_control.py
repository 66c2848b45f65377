"""Crack spacing and width by EN 1992-1-1:2004, 7.3.4. Newtons and metres."""

import numpy as np

from frameplug.mechanics.linear import share
from frameplug.model.arrays import Array
from frameplug.model.section import Material

MAX_OVER_MEAN = 1.7


def effective_height(depth: float, bar_axis: float, crack_height: Array) -> Array:
    """hc,eff of 7.3.2(3). `crack_height` is h − x, more than h where the whole section is pulled."""
    return np.minimum(min(2.5 * bar_axis, depth / 2), crack_height / 3)


def maximum_spacing(cover: float, diameter: float, steel_ratio: Array, k2: Array | float) -> Array:
    """sr,max of (7.11), for ribbed bars."""
    return 3.4 * cover + 0.425 * 0.8 * k2 * diameter / steel_ratio


def maximum_spacing_far_from_bars(crack_height: Array) -> Array:
    """sr,max of (7.14), where the bars are far apart or absent."""
    return 1.3 * crack_height


def mean_strain_gap(steel_stress: Array, steel_ratio: Array, material: Material, kt: float) -> Array:
    """εsm − εcm of (7.9)."""
    relief = kt * material.fct * share(1 + material.Es / material.Ec * steel_ratio, steel_ratio)
    return np.maximum(steel_stress - relief, 0.6 * steel_stress) / material.Es
