"""The longest periods of a structure whose mass moves in plan, by block Lanczos on its flexibility."""

import numpy as np
import scipy.sparse as sparse

from frameplug.engine.factors import Factor
from frameplug.model.arrays import Array

ACCURACY = 1e-7
"""Of a shape: the share of itself by which its own inertia forces miss it."""
EXTRA_SHAPES = 4
"""Iterated beside those wanted, which then converge much faster."""
SHAKE = 1e-3
"""The last shapes are stirred by this much, so that a mode at right angles to them all is not missed."""
NO_MODE = 1e-10
"""Of the greatest flexibility. A stiffer motion is rigid."""


class Modes:
    def __init__(self, roots: sparse.csr_array) -> None:
        """The mass matrix is `roots`ᵀ·`roots`, with one row for each motion that has mass."""
        self.roots = roots
        self._start: Array | None = None

    def solve(self, factor: Factor, count: int) -> tuple[Array, Array]:
        """Up to `count` periods, and their shapes [equation, mode] of unit modal mass."""
        size = self.roots.shape[0]
        block = np.random.default_rng(0).standard_normal((size, min(count + EXTRA_SHAPES, size))) / size**0.5
        if self._start is not None:
            block = self._start + SHAKE * block
        width, basis, moves = block.shape[1], np.zeros((size, 0)), np.zeros((self.roots.shape[1], 0))
        block = np.eye(size) if size <= 4 * width else block
        while True:
            block = _at_right_angles(block, basis)
            basis, moves = np.c_[basis, block], np.c_[moves, factor.solve(self.roots.T @ block)]
            images = self.roots @ moves
            values, mixes = (part[..., : -width - 1 : -1] for part in np.linalg.eigh(basis.T @ images))
            misses = images @ mixes - basis @ mixes * values
            real = values > NO_MODE * values[0]
            unsettled = real & (
                np.linalg.norm(misses, axis=0) > ACCURACY * values + 1e-3 * NO_MODE * values[0]
            )
            if not (unsettled[:count].any() and block.shape[1] and basis.shape[1] < size):
                break
            block = misses[:, unsettled]
        self._start = basis @ mixes
        kept = np.nonzero(real[:count])[0]
        return 2 * np.pi * np.sqrt(values[kept]), moves @ mixes[:, kept] / values[kept]


def _at_right_angles(block: Array, basis: Array) -> Array:
    """Unit columns, square to each other and to `basis`, for whatever `block` adds to it."""
    block = block / np.linalg.norm(block, axis=0)
    for _ in range(2):
        block = block - basis @ (basis.T @ block)
        sizes, mixes = np.linalg.eigh(block.T @ block)
        block = block @ (mixes[:, sizes > 1e-12] / np.sqrt(sizes[sizes > 1e-12]))
    return block
