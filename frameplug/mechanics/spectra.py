"""Response spectra, and the combination of modes and directions."""

from dataclasses import dataclass

import numpy as np

from frameplug.model.arrays import Array
from frameplug.model.seismic import Asce7Spectrum, Eurocode8Spectrum, Spectrum


def acceleration(spectrum: Spectrum, periods: Array, damping: float) -> Array:
    """In g. A table is held level beyond its ends."""
    if isinstance(spectrum, Eurocode8Spectrum):
        return _eurocode8(spectrum, periods, damping)
    if isinstance(spectrum, Asce7Spectrum):
        return _asce7(spectrum, periods)
    return np.interp(periods, spectrum.periods, spectrum.accelerations)


def _eurocode8(spectrum: Eurocode8Spectrum, T: Array, damping: float) -> Array:
    """EN 1998-1:2004: the elastic spectrum (3.2 to 3.6) or, with q, the design one (3.13 to 3.16)."""
    start, plateau = 1.0, 2.5 * max(np.sqrt(10 / (5 + 100 * damping)), 0.55)
    if spectrum.q is not None:
        start, plateau = 2 / 3, 2.5 / spectrum.q
    shape = (
        np.interp(T, (0, spectrum.TB), (start, plateau))
        * np.minimum(1, spectrum.TC / T)
        * np.minimum(1, spectrum.TD / T)
    )
    floor = 0.2 * (T > spectrum.TC) * (spectrum.q is not None)
    return spectrum.ag * np.maximum(spectrum.S * shape, floor)


def _asce7(spectrum: Asce7Spectrum, T: Array) -> Array:
    """The two-period design spectrum of ASCE 7-16, 11.4.6, over R/Ie."""
    rising = np.interp(T, (0, 0.2 * spectrum.SD1 / spectrum.SDS), (0.4 * spectrum.SDS, spectrum.SDS))
    return np.minimum(rising, spectrum.SD1 / T * np.minimum(1, spectrum.TL / T)) / spectrum.reduction


def correlation(periods: Array, damping: float) -> Array:
    """Der Kiureghian's CQC coefficients, for equal damping."""
    r = periods[:, None] / periods
    return 8 * damping**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2)


@dataclass(frozen=True)
class Sway:
    """The modes of a structure under a spectrum."""

    periods: Array
    shapes: Array
    """[mode, node, 6], of unit modal mass."""
    amplitudes: Array
    """[direction, mode]: each shape's multiplier at its peak."""
    correlation: Array
    combine: str

    def each(self, modal: Array) -> Array:
        """[direction, ...]: the CQC peak of values [mode, ...] that go with the shapes."""
        flat = modal.reshape(len(modal), -1)
        squares = [
            np.einsum("mk,mk->k", flat, (self.correlation * np.outer(a, a)) @ flat) for a in self.amplitudes
        ]
        return np.sqrt(np.maximum(squares, 0)).reshape(len(squares), *modal.shape[1:])

    def peak(self, modal: Array) -> Array:
        """The same with the directions combined."""
        peaks = self.each(modal)
        if self.combine == "30%":
            return 0.7 * peaks.max(axis=0) + 0.3 * peaks.sum(axis=0)
        return np.sqrt((peaks**2).sum(axis=0))

    def typical(self, modal: Array) -> Array:
        """[item, component]: for modal values [mode, item, component], the signed state that dominates."""
        weights = self.correlation * (self.amplitudes.T @ self.amplitudes)
        sizes, states = np.linalg.eigh(np.einsum("mik,mil->ikl", modal, np.tensordot(weights, modal, axes=1)))
        return states[..., -1] * np.sqrt(sizes[:, -1:].clip(0))
