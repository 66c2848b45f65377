"""The form in which a code gives its fixed factors on gross stiffness."""

from dataclasses import dataclass


@dataclass(frozen=True)
class WallFactors:
    bending: float
    shear: float
    axial: float = 1.0
