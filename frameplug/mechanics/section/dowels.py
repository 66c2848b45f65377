"""What carries shear across a crack: bars as dowels, and aggregate interlock. Newtons and metres.

Slip is that of one crack face; the crack slips twice as far.
"""

import numpy as np

from frameplug.model.arrays import Array, record
from frameplug.model.section import Material
from frameplug.units import MM, MPA

DOWEL_LAWS = ("anchor", "linear", "foundation", "none")
NARROWEST_CRACK = 0.05 * MM
"""The interlock law has no limit as a crack closes, and was not tested on narrower ones."""


@record
class Dowels:
    """Slip = Q/stiffness · (1 + Q/softening), for each bar."""

    stiffness: Array
    softening: Array
    """Both are [bar, 1]."""

    def secant_at_force(self, force: Array) -> Array:
        return self.stiffness / (1 + force / self.softening)

    def secant_at_slip(self, slip: Array) -> Array:
        return self.stiffness / (0.5 + np.sqrt(0.25 + slip * (self.stiffness / self.softening)))


def dowels(law: str, diameters: Array, material: Material) -> Dowels:
    """`anchor`: slip = Q/(d·Ec) + 1000·Q²/(d³·Ec²). `linear`: its first term.

    `foundation`: a bar on an elastic bed, slip = Q/(2β³·Es·I), β⁴ = kc·d/(4·Es·I), with
    kc = 600·fc^0.7/d in N and mm. `none`: the bars are cut.
    """
    stiffness, softening = diameters * material.Ec, np.full_like(diameters, np.inf)
    if law == "anchor":
        softening = diameters**2 * material.Ec / 1000
    elif law == "foundation":
        bed = 600 * (material.fck / MPA) ** 0.7 * MPA  # kc·d
        rigidity = material.Es * np.pi * diameters**4 / 64
        stiffness = 2 * (bed / (4 * rigidity)) ** 0.75 * rigidity
    elif law == "none":
        stiffness = np.zeros_like(diameters)
    return Dowels(stiffness[:, None], softening[:, None])


def interlock_stiffness(width: Array, material: Material) -> Array:
    """Shear stress per slip of the whole crack, in Pa/m (Walraven and Reinhardt's slope).

    1.8·w^−0.8 + (0.234·w^−0.707 − 0.20)·fcube in MPa/mm with w in mm; fcube = fck/0.8.
    Their intercept of −fcube/30, below which a crack carries nothing, is left out: an upper bound.
    """
    w = np.maximum(width, NARROWEST_CRACK) / MM
    slope = 1.8 * w**-0.8 + (0.234 * w**-0.707 - 0.20) * material.fck / 0.8 / MPA
    return slope.clip(0) * MPA / MM
