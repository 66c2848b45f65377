"""EN 1992-1-1:2004, with its recommended values. Newtons and metres."""

import math

import numpy as np

from frameplug.model.arrays import Array, share, value_record
from frameplug.model.section import Material
from frameplug.units import MM, MPA

STEEL_MODULUS = 200e3 * MPA
"""3.2.7(4)"""
POISSON = 0.2
"""3.1.3(4), uncracked."""
EXPANSION = 1e-5
"""3.1.3(5), per kelvin."""
STRAND_MODULUS = 195e3 * MPA
"""3.3.6(3)"""
PROOF_STRESS = 0.9
"""fp0,1k/fpk, by the note to 3.3.6(7)."""
UNBONDED_RISE = 100 * MPA
"""Δσp,ULS of 5.10.8(2)."""
SERVICE_COMPRESSION = 0.6
"""k1 of 7.2(2): the share of fck above which concrete is no longer taken as linear."""
BETA_SINGLE, BETA_REPEATED = 1.0, 0.5
"""Of (7.19): for a single short load, and for sustained or repeated ones."""
KT_SHORT, KT_LONG = 0.6, 0.4
"""Of (7.9)."""
COTANGENT_RANGE = (1.0, 2.5)
"""Of the struts' angle (6.7N)."""
LEVER_ARM = 0.9
"""z/d, by 6.2.3(1)."""


# Concrete, Table 3.1


def mean_strength(fck: float) -> float:
    return fck + 8 * MPA


def secant_modulus(strength: float) -> float:
    """22·(f/10)^0.3 GPa: Ecm, where f is fcm."""
    return float(22e3 * MPA * (strength / (10 * MPA)) ** 0.3)


def mean_tensile_strength(fck: float) -> float:
    """fctm"""
    if fck / MPA - 50 < 1e-6:
        return float(0.3 * (fck / MPA) ** (2 / 3) * MPA)
    return 2.12 * math.log(1 + mean_strength(fck) / (10 * MPA)) * MPA


def flexural_gain(depth: Array) -> Array:
    """fctm,fl/fctm of (3.23)."""
    return np.maximum(1.6 - depth, 1.0)


def lower_tensile_strength(fctm: float) -> float:
    """fctk,0.05"""
    return 0.7 * fctm


@value_record
class StressBlock:
    """The rectangular block of 3.1.7(3), and the strains of Table 3.1 that go with it."""

    depth: float
    """λ, as a share of x."""
    strength: float
    """η, as a share of fcd."""
    ultimate_strain: float
    """εcu3"""
    squash_strain: float
    """εc3: the limit under uniform compression."""


def stress_block(fck: float) -> StressBlock:
    above = max(fck / MPA - 50, 0)
    ultimate = 0.0026 + 0.035 * (max(90 - fck / MPA, 0) / 100) ** 4 if above else 0.0035
    return StressBlock(
        0.8 - above / 400, 1 - above / 200, ultimate, min(0.00175 + 0.00055 * above / 40, ultimate)
    )


# Shear and torsion, 6.2 and 6.3


def plain_shear_stress(
    fck: float, gamma_c: float, fcd: float, depth: Array, steel_ratio: Array, compression: Array
) -> Array:
    """VRd,c/(bw·d) of (6.2): a member with no stirrups. `compression` is σcp."""
    size = np.minimum(1 + np.sqrt(200 * MM / depth), 2)
    by_steel = 0.18 / gamma_c * size * (100 * np.minimum(steel_ratio, 0.02) * fck / MPA) ** (1 / 3)
    by_steel = by_steel * MPA + 0.15 * np.minimum(compression, 0.2 * fcd)
    return np.maximum(by_steel, least_shear_stress(fck, size, compression, fcd))


def least_shear_stress(
    fck: Array | float, size: Array | float, compression: Array, fcd: Array | float
) -> Array:
    """vmin + k1·σcp of (6.2.b) and (6.3N). `size` is k."""
    return 0.035 * size**1.5 * (fck / MPA) ** 0.5 * MPA + 0.15 * np.minimum(compression, 0.2 * fcd)


def strut_strength(fck: float, fcd: float) -> float:
    """ν·fcd, with ν of (6.6N)."""
    return 0.6 * (1 - fck / (250 * MPA)) * fcd


def crushing_shear(strut: float, web: Array, lever_arm: Array, cotangent: Array | float) -> Array:
    """VRd,max of (6.9)."""
    return web * lever_arm * strut / (cotangent + 1 / cotangent)


def crushing_torque(strut: float, area: float, wall: float, cotangent: float) -> float:
    """TRd,max = 2·ν·fcd·Ak·tef·sin θ·cos θ (6.30)."""
    return 2 * strut * area * wall / (cotangent + 1 / cotangent)


def tube_wall(area: float, perimeter: float, bar_axis: float) -> float:
    """tef of 6.3.2(1): A/u, and at least twice the distance from the face to the bars' centres."""
    return max(area / perimeter, 2 * bar_axis)


def shear_flow(torque: Array, area: float) -> Array:
    """τ·tef = T/(2·Ak) (6.26)."""
    return torque / (2 * area)


def cracking_torque(area: float, wall: float, tensile_strength: float) -> float:
    """The torque at which τ of (6.26) is the tensile strength (6.3.2(5))."""
    return 2 * area * wall * tensile_strength


# Cracks, 7.3.4


def tension_zone(depth: float, bar_axis: float) -> float:
    """The greatest hc,eff of 7.3.2(3): 2.5·(h − d), or h/2."""
    return min(2.5 * bar_axis, depth / 2)


def effective_height(depth: float, bar_axis: float, crack_height: Array) -> Array:
    """hc,eff of 7.3.2(3). `crack_height` is h − x, more than h where the whole section is pulled."""
    return np.minimum(tension_zone(depth, bar_axis), crack_height / 3)


def equivalent_diameter(diameters: Array) -> float:
    """Of bars of several sizes (7.12)."""
    return float((diameters**2).sum() / diameters.sum())


def close_spacing(cover: float, diameter: float) -> float:
    """The greatest spacing of bars for which (7.11) holds, by 7.3.4(3)."""
    return 5 * (cover + diameter / 2)


def strain_distribution(evenness: Array | float) -> Array | float:
    """k2 of (7.13). `evenness` is the lesser tensile strain over the greater, and 0 in bending."""
    return (1 + evenness) / 2


def maximum_spacing(cover: float, diameter: float, steel_ratio: Array, k2: Array | float) -> Array:
    """sr,max of (7.11), for ribbed bars."""
    return 3.4 * cover + 0.425 * 0.8 * k2 * diameter / steel_ratio


def maximum_spacing_far_from_bars(crack_height: Array) -> Array:
    """sr,max of (7.14), where the bars are far apart or absent."""
    return 1.3 * crack_height


def inclined_spacing(along: float, across: float) -> float:
    """sr,max of (7.15), for cracks at 45° to bars that alone would give these two spacings."""
    return math.sqrt(2) / (1 / along + 1 / across)


def mean_strain_gap(steel_stress: Array, steel_ratio: Array, material: Material, kt: float) -> Array:
    """εsm − εcm of (7.9)."""
    relief = kt * material.fct * share(1 + material.Es / material.Ec * steel_ratio, steel_ratio)
    return np.maximum(steel_stress - relief, 0.6 * steel_stress) / material.Es


# Deformation, 7.4.3


def cracked_share(over_cracking: Array) -> Array:
    """ζ = 1 − β(Mcr/M)² (7.19), and never below 0. `over_cracking` is M/(√β·Mcr)."""
    return 1 - 1 / np.maximum(over_cracking, 1) ** 2


def between_states(zeta: Array, state_one: Array, state_two: Array) -> Array:
    """A deformation of a member with cracks (7.18)."""
    return zeta * state_two + (1 - zeta) * state_one


def effective_modulus(modulus: float, creep: float) -> float:
    """Under sustained load (7.20)."""
    return modulus / (1 + creep)
