"""ASCE 7-16. Accelerations are in g, and periods in seconds."""

import numpy as np

from frameplug.model.actions.seismic import Asce7Spectrum
from frameplug.model.arrays import Array


def acceleration(spectrum: Asce7Spectrum, periods: Array) -> Array:
    """The two-period design spectrum of 11.4.6, over R/Ie (12.9.1.2)."""
    rising = np.interp(periods, (0, 0.2 * spectrum.SD1 / spectrum.SDS), (0.4 * spectrum.SDS, spectrum.SDS))
    falling = spectrum.SD1 / periods * np.minimum(1, spectrum.TL / periods)
    return np.minimum(rising, falling) / (spectrum.R / spectrum.Ie)
