"""A prism whose one end is moved in its plane, by Fourier's series along it.

Both ends warp freely. So the section's own movements v go as sines and its warping w as cosines, and
each wave is a problem on the section alone. For a movement g of the end, twice the strain energy of a
length L is gᵀ·(F₀ + 2·ΣF(n·π/L))·g/L. F is smooth in the logarithm of the wave number, so a dozen of its
values give the whole sum, for any length.
"""

from functools import lru_cache

import numpy as np

from frameplug.mechanics.solid.rectangles import lagrange
from frameplug.model.arrays import Array, record

STEP, STENCIL = 0.6, 6
"""Between wave numbers, in their logarithm; and how many of them each is interpolated from."""
COUNTED = 40
"""The later waves are summed as an integral."""


@record
class Energy:
    """Twice the strain energy of a unit length: v'·shear·v' + v·plane·v + w'·stretch·w' + w·warp·w
    + 2·v·poisson·w' + 2·v'·twist·w."""

    shear: Array
    plane: Array
    stretch: Array
    warp: Array
    poisson: Array
    twist: Array


class Waves:
    def __init__(self, energy: Energy, moved: Array, shortest: float) -> None:
        """Only the unknowns `moved` of v move at the end. Past the wave number `shortest`, the section's mesh
        has nothing more to show, and F falls as its inverse square."""
        self._energy, self._moved, self._last = energy, moved, int(np.ceil(np.log(shortest) / STEP))
        self._waves: dict[int, Array] = {}
        self.steady = energy.shear - energy.twist @ np.linalg.solve(energy.warp, energy.twist.T)
        """F₀, for all of v."""
        self._alone = energy.shear[np.ix_(moved, moved)]
        v, size = slice(len(energy.shear)), len(energy.shear) + len(energy.warp)
        w, g = slice(v.stop, size), slice(size, None)
        # A wave's matrix, bordered by the end's movement, as a polynomial in the wave number.
        constant, linear, square = terms = np.zeros((3, size + len(moved), size + len(moved)))
        constant[v, v], constant[w, w] = energy.plane, energy.warp
        square[v, v], square[w, w] = energy.shear, energy.stretch
        linear[w, v], linear[v, w] = (energy.twist - energy.poisson).T, energy.twist - energy.poisson
        linear[g, v], constant[g, w], constant[g, g] = (
            energy.shear[moved],
            energy.twist[moved],
            2 * self._alone,
        )
        # Those far from the end's moving part go first, with no border but their neighbours.
        linked = terms.any(axis=0)
        near = linked[g, :size].any(axis=0)
        beside = near & linked[:size, :size][~near].any(axis=0)
        far, edge, rest = (np.nonzero(marks)[0] for marks in (~near, beside, near & ~beside))
        self._edge = len(edge)
        self._far, self._near = (
            terms.reshape(3, -1).take(order[:, None] * len(constant) + order, axis=1)
            for order in (np.r_[far, edge], np.r_[edge, rest, size : len(constant)])
        )

    def _wave(self, node: int) -> Array:
        if node not in self._waves:
            powers = np.exp(STEP * node) ** np.arange(3)
            far, near = (
                (powers @ terms.reshape(3, -1)).reshape(terms.shape[1:]) for terms in (self._far, self._near)
            )
            near[: self._edge, : self._edge] -= _relief(far, self._edge)
            self._waves[node] = self._alone - _relief(near, len(self._moved))
        return self._waves[node]

    def stiffness(self, length: float) -> Array:
        """Of the `moved` unknowns, with the far end held."""
        first, weights = _weights(length, self._last)
        waves = sum(weight * self._wave(node) for node, weight in enumerate(weights, first))
        return (self.steady[np.ix_(self._moved, self._moved)] + 2 * waves) / length


def _relief(matrix: Array, border: int) -> Array:
    """What the last unknowns' stiffness loses once the others are free. NumPy's factorisation lets other
    threads run meanwhile, which SciPy's does not."""
    inner = len(matrix) - border
    below = np.linalg.cholesky(matrix)[inner:, :inner]
    return below @ below.T


@lru_cache(maxsize=256)
def _weights(length: float, last: int) -> tuple[int, Array]:
    """The first node, and what F counts for in the sum at each node from there to the `last`."""
    edges = (COUNTED + 0.5) * np.exp(np.arange(0, 24, STEP / 30))
    numbers = np.r_[1 : COUNTED + 1, np.sqrt(edges[1:] * edges[:-1])]
    counts = np.r_[np.ones(COUNTED), np.diff(edges)]
    place = np.log(numbers * np.pi / length) / STEP
    nodes = np.floor(place).astype(int)[:, None] + np.arange(STENCIL) + 1 - STENCIL // 2
    first = min(int(nodes[0, 0]), last)
    shares = (
        counts[:, None] * lagrange(place - nodes[:, 0], STENCIL) * np.exp(-2 * STEP * (nodes - last).clip(0))
    )
    return first, np.bincount((nodes.clip(max=last) - first).ravel(), shares.ravel())
