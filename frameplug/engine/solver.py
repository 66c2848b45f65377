"""Solves OpenSees's equations with SciPy, whose BLAS is many times faster than the one OpenSees bundles."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array

from frameplug.engine.factors import Factor, factorise
from frameplug.model.arrays import Array

ACCURACY = 1e-9
"""Of conjugate gradients: the error's share of the solution, in the energy norm."""
MOST_KEPT = 30_000
"""Equations. A larger model has no room to keep its elastic factorisation beside a later one."""
LEAST_COST = 8
"""A factorisation that costs fewer solves than this is made anew each time."""


class Solver:
    """The object of OpenSees's PythonSparse system.

    While the stiffness changes little, the last factorisation serves as a preconditioner. Every
    choice rests on counts and never on the clock, so a run repeats exactly.
    """

    def __init__(self, plates: bool = False) -> None:
        self.plates = plates
        """Whether the model has slabs."""
        self._first: tuple[Factor, Array] | None = None
        """The elastic factorisation, and the values that it was made from."""
        self._held: tuple[Factor, Array] | None = None
        self._values: Array | None = None
        self._solution: Array | None = None
        self.factorisations = 0

    def restart(self) -> None:
        """Forgets all but the elastic factorisation, so that no case depends on the cases before it."""
        self._held, self._values, self._solution = self._first, None, None

    def solve(self, **system: Any) -> int:
        size, count = system["num_eqn"], system["nnz"]
        values = np.frombuffer(system["values"], float, count)
        indices = np.frombuffer(system["indices"], np.int32, count)
        starts = np.frombuffer(system["index_ptr"], np.int32, size + 1)
        load = np.frombuffer(system["rhs"], float, size)
        try:
            solution = self.solved(values, indices, starts, load)
        except RuntimeError:
            return -1
        np.frombuffer(system["x"], float, size)[:] = solution
        return 0

    def solved(self, values: Array, indices: Array, starts: Array, load: Array) -> Array:
        """For a matrix in compressed columns. Raises RuntimeError if it is singular."""
        with np.errstate(all="ignore"):  # the caller checks that the results are finite
            self._solution = self._solved(values, indices, starts, load)
        return self._solution

    def _solved(self, values: Array, indices: Array, starts: Array, load: Array) -> Array:
        if self._held and np.array_equal(values, self._held[1]):
            return self._held[0].solve(load)
        matrix = csc_array((values, indices, starts), shape=(len(load), len(load)))
        # A second load on the same stiffness means that many more are coming.
        again = self._values is not None and np.array_equal(values, self._values)
        self._values = values.copy()
        if self._held and self._held[0].cost >= LEAST_COST and not again:
            solution = _conjugate_gradients(matrix, load, self._held[0], self._solution)
            if solution is not None:
                return solution
        if len(load) > MOST_KEPT:
            self._first = None
        later, self._held = self.factorisations > 0, None  # frees its memory first
        self._held = factorise(matrix, self.plates, load), self._values
        self._first = self._first if later else self._held
        self.factorisations += 1
        return self._held[0].solve(load)


def _conjugate_gradients(matrix: csc_array, load: Array, factor: Factor, guess: Array | None) -> Array | None:
    """None as soon as a new factorisation looks cheaper, which SciPy's own `cg` cannot be made to say."""
    solution = np.zeros_like(load)
    if guess is not None and (work := guess @ (matrix @ guess)) > 0:
        solution = guess * (guess @ load) / work
    residual = load - matrix @ solution
    direction = factor.solve(residual)
    error = first = residual @ direction
    for step in range(1, int(factor.cost) + 1):
        if error <= ACCURACY**2 * (solution @ load):
            return solution
        push = matrix @ direction
        length = error / (direction @ push)
        solution, residual = solution + length * direction, residual - length * push
        correction = factor.solve(residual)
        before, error = error, residual @ correction
        direction = correction + error / before * direction
        # A new factorisation helps the solves after this one too, so half its cost is allowed.
        if step >= 3 and not first * (error / first) ** (factor.cost / 2 / step) <= ACCURACY**2 * (
            solution @ load
        ):
            break
    return None
