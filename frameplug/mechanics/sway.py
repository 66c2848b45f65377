"""The combination of modes and of directions."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from frameplug.codes import en1998
from frameplug.model.arrays import Array, record, share


def correlation(periods: Array, damping: float) -> Array:
    """Der Kiureghian's CQC coefficients, for equal damping."""
    r = periods[:, None] / periods
    return 8 * damping**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2)


@record
class Sway:
    """The modes of a structure under a spectrum."""

    periods: Array
    shapes: Array
    """[shape, node, 6]: the modes, of unit modal mass; then any of accidental torsion."""
    amplitudes: Array
    """[direction, shape]: each shape's multiplier at its peak."""
    correlation: Array
    """Of the modes."""
    combine: str

    def scaled(self, factors: Array) -> "Sway":
        """By a factor for each direction."""
        return replace(self, amplitudes=self.amplitudes * factors[:, None])

    @cached_property
    def covariances(self) -> Array:
        """[direction, shape, shape]: what the product of two shapes' values adds to the square of a peak."""
        whole = np.eye(self.amplitudes.shape[1])
        whole[: len(self.periods), : len(self.periods)] = self.correlation
        return whole * self.amplitudes[:, None] * self.amplitudes[..., None]

    def each(self, modal: Array) -> Array:
        """[direction, ...]: the CQC peak of values [shape, ...], plus that of accidental torsion."""
        modes, twists = np.split(modal.reshape(len(modal), -1), [len(self.periods)])
        squares = [
            np.einsum("mk,mk->k", modes, one[: len(modes), : len(modes)] @ modes) for one in self.covariances
        ]
        peaks = np.sqrt(np.maximum(squares, 0))
        if len(twists):
            peaks += np.abs(self.amplitudes[:, len(modes) :] @ twists)
        return peaks.reshape(len(squares), *modal.shape[1:])

    def peak(self, modal: Array) -> Array:
        """The same with the directions combined."""
        peaks = self.each(modal)
        if self.combine == "30%":
            leading = peaks.max(axis=0)
            return leading + en1998.OTHER_DIRECTION * (peaks.sum(axis=0) - leading)
        return np.sqrt((peaks**2).sum(axis=0))

    def product(self, first: Array, second: Array) -> Array:
        """Of two values [shape, ...] as they swing together, on the scale of the square of a peak."""
        return (np.tensordot(self.covariances.sum(axis=0), first, axes=1) * second).sum(axis=0)

    def concurrent(self, leading: Array, others: Array) -> Array:
        """What `others` are expected to be when `leading` is at its peak (Gupta and Singh, 1977)."""
        return self.product(leading, others) * share(self.peak(leading), self.product(leading, leading))

    def typical(self, modal: Array) -> Array:
        """[item, component]: for modal values [mode, item, component], the signed state that dominates."""
        weights = self.covariances.sum(axis=0)
        sizes, states = np.linalg.eigh(np.einsum("mik,mil->ikl", modal, np.tensordot(weights, modal, axes=1)))
        return states[..., -1] * np.sqrt(sizes[:, -1:].clip(0))


def drawn_shape(shape: Array) -> Array:
    """To three decimals, with the first of its largest values at +1: round-off picks a solver's sign."""
    scaled = (shape / (np.abs(shape).max() or 1)).round(3)
    return scaled * np.sign(scaled.flat[np.abs(scaled).argmax()]) + 0.0
