"""Many small symmetric systems at once."""

import numpy as np

from frameplug.model.arrays import Array


def solve3(matrix: Array, load: Array) -> Array:
    """Solves positive definite [n, 3, 3] systems by LDLᵀ, several times faster than LAPACK here."""
    a, b, c = matrix[:, 0, 0], matrix[:, 0, 1], matrix[:, 0, 2]
    l10, l20 = b / a, c / a
    d1, e = matrix[:, 1, 1] - l10 * b, matrix[:, 1, 2] - l10 * c
    l21 = e / d1
    d2 = matrix[:, 2, 2] - l20 * c - l21 * e
    r1 = load[:, 1] - l10 * load[:, 0]
    x2 = (load[:, 2] - l20 * load[:, 0] - l21 * r1) / d2
    x1 = r1 / d1 - l21 * x2
    return np.stack([load[:, 0] / a - l10 * x1 - l20 * x2, x1, x2], axis=1)


def share(part: Array, whole: Array, otherwise: float = 0.0) -> Array:
    """part / whole, or `otherwise` where the whole is not positive."""
    out = np.full(np.broadcast_shapes(np.shape(part), np.shape(whole)), otherwise)
    return np.divide(part, whole, out=out, where=whole > 0)
