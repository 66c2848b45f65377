"""The combination of modes and of directions."""

from dataclasses import dataclass

import numpy as np

from frameplug.codes import en1998
from frameplug.model.arrays import Array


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
            leading = peaks.max(axis=0)
            return leading + en1998.OTHER_DIRECTION * (peaks.sum(axis=0) - leading)
        return np.sqrt((peaks**2).sum(axis=0))

    def typical(self, modal: Array) -> Array:
        """[item, component]: for modal values [mode, item, component], the signed state that dominates."""
        weights = self.correlation * (self.amplitudes.T @ self.amplitudes)
        sizes, states = np.linalg.eigh(np.einsum("mik,mil->ikl", modal, np.tensordot(weights, modal, axes=1)))
        return states[..., -1] * np.sqrt(sizes[:, -1:].clip(0))
