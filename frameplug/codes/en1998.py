"""EN 1998-1:2004, with its recommended values. Accelerations are in g, and periods in seconds."""

import math

import numpy as np

from frameplug.codes.factors import WallFactors
from frameplug.model.actions.seismic import Eurocode8Spectrum
from frameplug.model.arrays import Array, share

GROUNDS = {
    1: {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.2, 0.6, 2.0),
        "D": (1.35, 0.2, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}
"""S, TB, TC and TD for each type of spectrum and of ground (Tables 3.2 and 3.3)."""
AMPLIFICATION = 2.5
LOWER_BOUND = 0.2
"""β of 3.2.2.5(4)."""
ENOUGH_MASS = 0.9
"""That the modes must hold (4.3.3.3.1(3))."""
OTHER_DIRECTION = 0.3
"""The share of it that acts with the whole of one direction (4.18)."""
CRACKED_STIFFNESS = 0.5
"""In bending and in shear, of every member and wall (4.3.1(7))."""
WALL_FACTORS = WallFactors(CRACKED_STIFFNESS, CRACKED_STIFFNESS)
SLAB = CRACKED_STIFFNESS
EDITION = "EN 1998-1:2004, 4.3.1(7)"
ACCIDENTAL_ECCENTRICITY = 0.05
"""Of the floor's width (4.3). ASCE 7 has the same."""


def damping_correction(damping: float) -> float:
    """η of (3.6)."""
    return max(math.sqrt(10 / (5 + 100 * damping)), 0.55)


def acceleration(spectrum: Eurocode8Spectrum, periods: Array, damping: float) -> Array:
    """The elastic spectrum (3.2 to 3.5) or, with q, the design one (3.13 to 3.16)."""
    if spectrum.q is None:
        return _shape(spectrum, periods, 1.0, AMPLIFICATION * damping_correction(damping))
    least = LOWER_BOUND * spectrum.ag * (periods > spectrum.TC)
    return np.maximum(_shape(spectrum, periods, 2 / 3, AMPLIFICATION / spectrum.q), least)


def _shape(spectrum: Eurocode8Spectrum, periods: Array, start: float, plateau: float) -> Array:
    falling = np.minimum(1, spectrum.TC / periods) * np.minimum(1, spectrum.TD / periods)
    return spectrum.ag * spectrum.S * np.interp(periods, (0, spectrum.TB), (start, plateau)) * falling


def storey_forces(masses: Array, heights: Array) -> Array:
    """Each storey's share of the base shear (4.11)."""
    return share(masses * heights, masses @ heights)


def member_factors(is_column: Array, compression: Array) -> Array:
    """On EI."""
    return np.full(len(is_column), CRACKED_STIFFNESS)
