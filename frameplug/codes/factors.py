"""The form in which a code gives its fixed factors on gross stiffness."""

from frameplug.model.arrays import value_record


@value_record
class WallFactors:
    bending: float
    shear: float
    axial: float = 1.0
