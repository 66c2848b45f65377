"""The work of a few loads on a large stiffness matrix."""

import numpy as np
from scipy.linalg import lapack

from frameplug.model.arrays import Array

PANEL = 128


def work_of(rows: Array, columns: Array, entries: Array, loads: Array) -> Array:
    """loadsᵀ·K⁻¹·loads, from the lower triangle of K in order of column.

    Cholesky's elimination on a moving front. It keeps no factor, and does a fraction of the sums of
    a band solver, since the front holds only the unknowns that have been reached. NumPy's products let
    other threads run meanwhile, which SciPy's do not.
    """
    cuts = np.searchsorted(columns, np.arange(0, len(loads) + PANEL, PANEL))
    loads, left = loads.copy(), np.zeros((1, 1))
    reached, waiting = np.zeros(len(loads), bool), np.zeros(0, int)
    for number, start in enumerate(range(0, len(loads), PANEL)):
        own, size = slice(cuts[number], cuts[number + 1]), min(PANEL, len(loads) - start)
        reached[rows[own]] = True
        place, active = np.cumsum(reached[start:]) - 1, start + np.nonzero(reached[start:])[0]
        # The front's last row and column are zeros, which the newly reached unknowns copy.
        source = np.full(len(active) + 1, len(waiting))
        source[place[waiting - start]] = np.arange(len(waiting))
        spread = left.take(source, axis=0, mode="clip")
        front, left = (
            spread.take(source[:size], axis=1, mode="clip"),
            spread[size:].take(source[size:], axis=1, mode="clip"),
        )
        front[place[rows[own] - start], columns[own] - start] += entries[own]
        inverse, _ = lapack.dtrtri(np.linalg.cholesky(front[:size]), lower=1)
        done, waiting, below = slice(start, start + size), active[size:], front[size:] @ inverse.T
        loads[done] = inverse @ loads[done]
        loads[waiting] -= below[:-1] @ loads[done]
        left -= below @ below.T
    return loads.T @ loads
