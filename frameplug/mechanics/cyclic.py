"""What reversed cycles add to a member's flexibility: bar slip and shear. Newtons and metres."""

import numpy as np

from frameplug.mechanics.dowels import MPA
from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection, Material


def bond_stress(material: Material) -> float:
    """u = 0.8·√fc in MPa: the uniform bond of an elastic bar (Elwood and Eberhard, 2009)."""
    return float(0.8 * np.sqrt(material.fck / MPA) * MPA)


def slip_length(steel_stress: Array, diameter: Array | float, material: Material) -> Array:
    """σs·d/(8u): bars that slip out of a joint turn the member's end by its curvature times this."""
    return np.minimum(steel_stress, material.fyk) * diameter / (8 * bond_stress(material))


def shear_stiffness(section: ConcreteSection) -> Array:
    """Gross G·Av along z and along y, in N: 5/6 of a solid section, or a flanged one's web and flanges."""
    shape = section.shape
    areas = np.full(2, 5 / 6 * shape.area)
    if shape.kind in ("tee", "ell", "i", "box"):
        levels = shape.bottom + shape.depth * np.array([0.4, 0.5, 0.6])
        areas[0] = min(areas[0], shape.depth * min(np.diff(shape.chords(level)).sum() for level in levels))
        areas[1] = max(areas[1] - 5 / 6 * areas[0], shape.area / 3)
    return section.material.G * areas
