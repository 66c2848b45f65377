"""The work of a few loads on a large stiffness matrix."""

import numpy as np
from scipy.linalg import blas, cholesky, solve_triangular

from frameplug.model.arrays import Array

PANEL = 128


def work_of(rows: Array, columns: Array, entries: Array, loads: Array) -> Array:
    """loadsᵀ·K⁻¹·loads, from the lower triangle of K in order of column.

    Cholesky's elimination on a moving front. It keeps no factor, and does a fraction of the sums of
    a band solver, since the front holds only the unknowns that have been reached.
    """
    cuts = np.searchsorted(columns, np.arange(0, len(loads) + PANEL, PANEL))
    loads, left = loads.copy(), np.zeros((0, 0))
    reached, waiting = np.zeros(len(loads), bool), np.zeros(0, int)
    for number, start in enumerate(range(0, len(loads), PANEL)):
        own, size = slice(cuts[number], cuts[number + 1]), min(PANEL, len(loads) - start)
        reached[rows[own]] = True
        place, active = np.cumsum(reached[start:]) - 1, start + np.nonzero(reached[start:])[0]
        front, old = np.zeros((len(active), len(active)), order="F"), place[waiting - start]
        front.T[np.ix_(old, old)] = left.T
        front[place[rows[own] - start], columns[own] - start] += entries[own]
        pivot = cholesky(front[:size, :size], lower=True, check_finite=False)
        done = slice(start, start + size)
        loads[done] = solve_triangular(pivot, loads[done], lower=True, check_finite=False)
        left, waiting = front[size:, size:], active[size:]
        if len(left):
            below = blas.dtrsm(1.0, pivot, front[size:, :size], side=1, lower=1, trans_a=1)
            loads[waiting] -= below @ loads[done]
            left = blas.dsyrk(-1.0, below, 1.0, left, lower=1)
    return loads.T @ loads
