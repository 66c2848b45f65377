"""ASCE 7-16. Accelerations are in g, and periods in seconds."""

import numpy as np

from frameplug.model.actions.seismic import Asce7Spectrum
from frameplug.model.arrays import Array


def acceleration(spectrum: Asce7Spectrum, periods: Array) -> Array:
    """The two-period design spectrum of 11.4.6, over R/Ie (12.9.1.2)."""
    rising = np.interp(periods, (0, 0.2 * spectrum.SD1 / spectrum.SDS), (0.4 * spectrum.SDS, spectrum.SDS))
    falling = spectrum.SD1 / periods * np.minimum(1, spectrum.TL / periods)
    return np.minimum(rising, falling) / (spectrum.R / spectrum.Ie)


UPPER_LIMIT = ((0.1, 0.15, 0.2, 0.3), (1.7, 1.6, 1.5, 1.4))
"""SD1 and Cu (Table 12.8-1)."""


def response_coefficient(spectrum: Asce7Spectrum, period: float) -> float:
    """Cs of 12.8.1.1, at no more than Cu·Ta (12.9.1.4.1)."""
    period = min(period, float(np.interp(spectrum.SD1, *UPPER_LIMIT)) * (spectrum.Ta or period))
    usual = min(spectrum.SDS, spectrum.SD1 / period * min(1, spectrum.TL / period)) * spectrum.Ie / spectrum.R
    return max(usual, 0.044 * spectrum.SDS * spectrum.Ie, 0.01, near_fault_coefficient(spectrum))


def near_fault_coefficient(spectrum: Asce7Spectrum) -> float:
    """The least Cs where S1 is 0.6 or more (12.8-6). It alone scales the drifts too (12.9.1.4.2)."""
    return 0.5 * spectrum.S1 * spectrum.Ie / spectrum.R if spectrum.S1 >= 0.6 else 0.0


def drift_factor(spectrum: Asce7Spectrum) -> float:
    """Cd/Ie (12.9.1.2). With no Cd, R stands for it."""
    return (spectrum.Cd or spectrum.R) / spectrum.Ie
