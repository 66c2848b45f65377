"""Factorisations of a stiffness matrix, chosen by its structure."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csc_array
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from frameplug.engine.fronts import Fronts
from frameplug.model.arrays import Array, value_record
from frameplug.threads import all_threads

SMALL_BAND, LARGE_BAND = 6e8, 3e9
"""Operations. Below the first a band is quickest whatever the structure, and above the second never."""
FLAT = 12
"""Width² over equations: up to 6 for a flat square grid, and over 30 for a building."""
TIED, FEW_EQUATIONS = 0.25, 7000
"""Width over equations. Rigid floors that tie walls together make the band this wide, and nearly empty.
While the equations are few, SuperLU is then several times as quick as anything else."""


MANY_EQUATIONS = 5000
"""For which it pays to look for parts that do not touch."""


@value_record
class Factor:
    solve: Callable[[Array], Array]
    cost: float
    """About how many of its solves take as long as making it did."""


def factorise(matrix: csc_array, plates: bool = False, load: Array | None = None) -> Factor:
    """Raises RuntimeError if the matrix is singular. One that is mostly `plates` has a wide band and yet
    fills in little: for ten thousand shells on columns, the band takes several times as long.

    Exact zeros part a flat grillage into two problems. One that the first `load` does not reach is not
    factorised until another does.
    """
    matrix = matrix.copy()
    matrix.eliminate_zeros()
    if load is None or len(load) < MANY_EQUATIONS:
        return _whole(matrix, plates)
    labels = connected_components(matrix.T, directed=False)[1]
    reached = np.isin(labels, labels[load != 0])
    if not 0 < reached.mean() < 0.9:
        return _whole(matrix, plates)
    busy, idle = np.nonzero(reached)[0], np.nonzero(~reached)[0]
    first, rest = _whole(matrix[busy][:, busy], plates), matrix[idle][:, idle]
    second = cache(lambda: _whole(rest, plates))

    def solve(loads: Array) -> Array:
        moves = np.zeros(loads.shape)
        moves[busy] = first.solve(loads[busy])
        if loads[idle].any():
            moves[idle] = second().solve(loads[idle])
        return moves

    return Factor(solve, first.cost)


def _whole(matrix: csc_array, plates: bool) -> Factor:
    if plates:
        return _sparse(matrix)
    size = matrix.shape[0]
    rows, columns = matrix.indices, np.arange(size).repeat(np.diff(matrix.indptr))
    places = min(
        (np.arange(size), np.argsort(reverse_cuthill_mckee(matrix, symmetric_mode=True))),
        key=lambda place: np.abs(place[rows] - place[columns]).max(initial=0),
    )
    rows, columns = places[rows], places[columns]
    width = int((rows - columns).max(initial=0)) + 1
    operations = size * width**2
    if operations > SMALL_BAND and (width**2 < FLAT * size or width > TIED * size and size < FEW_EQUATIONS):
        return _sparse(matrix)
    if operations > LARGE_BAND:
        with suppress(np.linalg.LinAlgError), all_threads():
            fronts = Fronts(matrix)
            return Factor(fronts.solve, 12 + fronts.operations / fronts.entries / 50)
    else:
        # A band fills in completely, but LAPACK works through it ten times as fast as SuperLU can.
        lower = rows >= columns
        band = np.zeros((width, size), order="F")
        band[(rows - columns)[lower], columns[lower]] = matrix.data[lower]
        band, failure = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
        if not failure:
            order = np.argsort(places)
            return Factor(lambda load: lapack.dpbtrs(band, load[order], lower=1)[0][places], width / 25)
    return _sparse(matrix)


def _sparse(matrix: csc_array) -> Factor:
    sparse = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return Factor(sparse.solve, sparse.nnz / matrix.shape[0] / 4)
