"""Creep and shrinkage by EN 1992-1-1:2004, 3.1.4 and Annex B, at 20 °C.

Ages are in days, humidity in percent, and `size` is the notional one, h0 = 2·Ac/u, in metres.
"""

import math

import numpy as np

from frameplug.codes.en1992 import mean_strength
from frameplug.model.section import Exposure
from frameplug.units import MM, MPA

CEMENTS = {"S": (-1, 3, 0.13), "N": (0, 4, 0.12), "R": (1, 6, 0.11)}
"""α of (B.9), and αds1 and αds2 of (B.11)."""
SIZE_FACTORS = ((100, 200, 300, 500), (1.0, 0.85, 0.75, 0.7))
"""h0 in mm, and kh (Table 3.3)."""


def creep_coefficient(fck: float, size: float, exposure: Exposure) -> float:
    """φ(t, t0) of (B.1) to (B.9)."""
    fcm, h0, humidity = mean_strength(fck) / MPA, size / MM, exposure.humidity
    weaker = min(35 / fcm, 1)
    by_humidity = (1 + (1 - humidity / 100) / (0.1 * h0 ** (1 / 3)) * weaker**0.7) * weaker**0.2
    loaded = max(exposure.loaded * (9 / (2 + exposure.loaded**1.2) + 1) ** CEMENTS[exposure.cement][0], 0.5)
    delay = min(1.5 * (1 + (0.012 * humidity) ** 18) * h0 + 250 * weaker**0.5, 1500 * weaker**0.5)
    under_load = exposure.age - exposure.loaded
    final = by_humidity * 16.8 / math.sqrt(fcm) / (0.1 + loaded**0.2)
    return float(final * (under_load / (delay + under_load)) ** 0.3)


def shrinkage_strain(fck: float, size: float, exposure: Exposure) -> float:
    """εcs of (3.8): by drying, (3.9) with (B.11), and autogenous, (3.11)."""
    fcm, h0, (_, first, second) = mean_strength(fck) / MPA, size / MM, CEMENTS[exposure.cement]
    basic = (
        0.85
        * (220 + 110 * first)
        * math.exp(-second * fcm / 10)
        * 1.55
        * (1 - (exposure.humidity / 100) ** 3)
    )
    days = max(exposure.age - exposure.cured, 0)
    drying = days / (days + 0.04 * h0**1.5) * np.interp(h0, *SIZE_FACTORS) * basic
    autogenous = 2.5 * max(fck / MPA - 10, 0) * (1 - math.exp(-0.2 * math.sqrt(exposure.age)))
    return float(drying + autogenous) * 1e-6
