"""What reversed cycles add to a member's flexibility: bar slip and shear. Newtons and metres."""

import numpy as np

from frameplug.mechanics.section.bending import Stresses
from frameplug.mechanics.section.response import FULL_DENSITY, crack_density
from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection, Material
from frameplug.units import MPA

YIELDING_CONCRETE = 0.002
SOLID_SHEAR_AREA = 5 / 6
WEB_LEVELS = (0.4, 0.5, 0.6)
"""The shares of the depth at which a flanged section's web is measured."""
LEAST_SIDEWAYS = 1 / 3
"""Of the area. However small its flanges, a web carries some shear across its width."""


def bond_stress(material: Material) -> float:
    """u = 0.8·√fc in MPa: the uniform bond of an elastic bar (Elwood and Eberhard, 2009)."""
    return float(0.8 * np.sqrt(material.fck / MPA) * MPA)


def slip_length(steel_stress: Array, diameter: Array | float, bond: Array | float) -> Array:
    """σs·d/(8u): bars that slip out of a joint turn the member's end by its curvature times this."""
    return steel_stress * diameter / (8 * bond)


def over_yield(stresses: Stresses, fyk: Array | float, Ec: Array | float) -> Array:
    """1 at first yield: of the bars, or of the concrete at a strain of 0.002 (Priestley, 2003)."""
    return np.maximum(stresses.steel / fyk, stresses.concrete / (YIELDING_CONCRETE * Ec))


def past_first_yield(reached: Array, over_cracking: Array) -> Array:
    """Positive once a section has `reached` yield in State II, and is cracked so that State II holds."""
    return np.minimum(reached, over_cracking / FULL_DENSITY) - 1


def truss_share(over_concrete: Array) -> Array:
    """Of the shear V, for V/Vc: all beyond the concrete's Vc, as far as the inclined cracks have formed."""
    return (1 - 1 / np.maximum(over_concrete, 1)) * crack_density(over_concrete)


def truss_modulus(ratio: Array | float, Es: Array | float, Ec: Array | float) -> Array:
    """Kv/(bw·d) = ρv·Es/(1 + 4·n·ρv): stirrups, and struts at 45° (Park and Paulay, 1975, 7.19)."""
    return np.asarray(ratio * Es / (1 + 4 * ratio * Es / Ec))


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
