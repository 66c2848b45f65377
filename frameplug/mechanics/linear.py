"""Many small symmetric systems at once, and the groups that links make."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import connected_components

from frameplug.model.arrays import Array


def solve3(matrix: Array | Sequence[Sequence[Array]], load: Array) -> Array:
    """Solves positive definite [3, 3, n] systems for [3, n] loads by LDLᵀ, several times faster than
    LAPACK."""
    a, b, c = matrix[0]
    l10, l20 = b / a, c / a
    d1, e = matrix[1][1] - l10 * b, matrix[1][2] - l10 * c
    l21 = e / d1
    d2 = matrix[2][2] - l20 * c - l21 * e
    r1 = load[1] - l10 * load[0]
    x2 = (load[2] - l20 * load[0] - l21 * r1) / d2
    x1 = r1 / d1 - l21 * x2
    return np.array([load[0] / a - l10 * x1 - l20 * x2, x1, x2])


def solve2(matrix: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """Solves symmetric systems whose terms [3, ...] are: first on first, first on second, second on
    second."""
    a, b, c = matrix
    determinant = a * c - b**2
    return (c * first - b * second) / determinant, (a * second - b * first) / determinant


def groups(count: int, links: Array) -> Array:
    """A label for each node, shared by those that are linked."""
    graph = sparse.csr_array((np.ones(len(links)), tuple(links.T.astype(np.int32))), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(int)


def numbered(*keys: Array) -> Array:
    """A number from 0 for each item, in the order of its keys, and shared where they agree to a
    thousandth."""
    # The odd offset keeps round numbers away from the edges of the rounding.
    rounded = (1e3 * np.stack(keys, axis=1) + 0.137).round() + 0.0
    order = np.lexsort(rounded.T[::-1])  # many times as quick as `unique` by rows
    ranked, numbers = rounded[order], np.zeros(len(order), int)
    numbers[order[1:]] = np.cumsum((ranked[1:] != ranked[:-1]).any(axis=1))
    return numbers
