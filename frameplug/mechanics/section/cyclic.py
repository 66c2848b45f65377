"""What reversed cycles add to a member's flexibility: bar slip and shear. Newtons and metres."""

import numpy as np

from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection, Material
from frameplug.units import MPA

SOLID_SHEAR_AREA = 5 / 6
WEB_LEVELS = (0.4, 0.5, 0.6)
"""The shares of the depth at which a flanged section's web is measured."""
LEAST_SIDEWAYS = 1 / 3
"""Of the area. However small its flanges, a web carries some shear across its width."""


def bond_stress(material: Material) -> float:
    """u = 0.8·√fc in MPa: the uniform bond of an elastic bar (Elwood and Eberhard, 2009)."""
    return float(0.8 * np.sqrt(material.fck / MPA) * MPA)


def slip_length(steel_stress: Array, diameter: Array | float, material: Material) -> Array:
    """σs·d/(8u): bars that slip out of a joint turn the member's end by its curvature times this."""
    return np.minimum(steel_stress, material.fyk) * diameter / (8 * bond_stress(material))


def shear_stiffness(section: ConcreteSection) -> Array:
    """Gross G·Av [(along z, along y), 1] in N: 5/6 of a solid section, or a flanged one's web and flanges."""
    shape = section.shape
    along_z = along_y = SOLID_SHEAR_AREA * shape.area
    if shape.kind in ("tee", "ell", "i", "box"):
        along_z = min(
            along_z, shape.depth * shape.narrowest(shape.bottom + shape.depth * np.array(WEB_LEVELS))
        )
        along_y = max(along_y - SOLID_SHEAR_AREA * along_z, LEAST_SIDEWAYS * shape.area)
    return section.material.G * np.array([[along_z], [along_y]])
