"""Cholesky's factor of a large stiffness matrix, by nested dissection and dense fronts (George, 1973; Duff
and Reid, 1983).

A building's band is a storey wide, and SciPy's only sparse factorisation makes little use of BLAS. This
needs a fraction of the time and memory of either. The libraries that do the same either have no wheels
for all three platforms or are under the GPL.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array, csr_array, tril
from scipy.sparse.csgraph import breadth_first_order, connected_components

from frameplug.model.arrays import Array, record

LEAF = 160
"""Unknowns. Cutting a smaller part costs Python more than it saves BLAS."""
HUB = 12
"""An unknown with so many times the mean number of neighbours, such as a diaphragm's, is left to the end."""
LEAST_SIDE = 0.25
"""Of a part, on either side of its cut."""
LONG_RUN = 15
"""Unknowns in a row. Where runs are this long, a front is added up quicker in blocks than term by term."""


@record
class _Part:
    own: Array
    """Its cut, or all of a leaf."""
    children: int
    """How many of the parts that are waiting before it are its own."""


def _links(graph: csr_array, kept: Array) -> csr_array:
    return csr_array(graph[kept][:, kept])


def _cut(graph: csr_array) -> tuple[Array, Array, Array]:
    """Two sides and the unknowns between them: the narrowest wave front from either far end."""
    size = graph.shape[0]
    order = breadth_first_order(graph, 0, return_predecessors=False)
    if len(order) < size:
        labels = connected_components(graph, connection="strong")[1]
        before = np.cumsum(sizes := np.bincount(labels)) - sizes / 2
        first = (before < max(size / 2, before[0] + 0.25))[labels]
        return np.nonzero(first)[0], np.nonzero(~first)[0], np.zeros(0, int)
    passed, cuts = np.arange(int(LEAST_SIDE * size), int((1 - LEAST_SIDE) * size)), []
    for _ in range(2):
        order = breadth_first_order(graph, order[-1], return_predecessors=False)
        rank = np.empty(size, np.int32)
        rank[order] = np.arange(size)
        reached = np.minimum.reduceat(rank[graph.indices], graph.indptr[:-1])
        widths = np.cumsum(np.bincount(reached, minlength=size))[passed - 1] - passed
        costs = widths / (passed * (size - passed - widths).clip(1))
        at = passed[costs.argmin()]
        cuts.append((costs.min(), rank < at, reached >= at))
    _, near, far = min(cuts, key=lambda cut: cut[0])
    return np.nonzero(near)[0], np.nonzero(far)[0], np.nonzero(~near & ~far)[0]


def _dissected(graph: csr_array, unknowns: Array, parts: list[_Part]) -> None:
    """Adds the parts, each after its children."""
    *sides, between = _cut(graph)
    sides = [side for side in sides if len(side)]
    for side in sides:
        if len(side) <= LEAF:
            parts.append(_Part(unknowns[side], 0))
        else:
            _dissected(_links(graph, side), unknowns[side], parts)
    parts.append(_Part(unknowns[between], len(sides)))


def _parts(matrix: csc_array) -> list[_Part]:
    if matrix.shape[0] <= LEAF:
        return [_Part(np.arange(matrix.shape[0]), 0)]
    graph = csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)
    graph = csr_array(graph + graph.T)  # round-off can leave a term on one side of the diagonal only
    neighbours = np.diff(graph.indptr)
    hubs = neighbours > HUB * neighbours.mean()
    parts: list[_Part] = []
    _dissected(_links(graph, rest := np.nonzero(~hubs)[0]), rest, parts)
    return [*parts, _Part(np.nonzero(hubs)[0], 1)]


class Fronts:
    def __init__(self, matrix: csc_array) -> None:
        """Raises LinAlgError unless the matrix is positive definite."""
        if not (matrix.diagonal() > 0).all():
            raise np.linalg.LinAlgError
        parts = _parts(matrix)
        self._order = np.concatenate([part.own for part in parts])
        lower = csc_array(tril(matrix[self._order][:, self._order]))
        self._steps: list[tuple[slice, Array, Array, Array]] = []
        """Each front's own unknowns and the later ones that it touches, with L₁₁⁻¹ and L₂₁."""
        self.operations = 0.0
        waiting: list[tuple[Array, Array]] = []
        own = slice(0, 0)
        for part in parts:
            own = slice(own.stop, own.stop + len(part.own))
            waiting.append(self._eliminated(lower, own, [waiting.pop() for _ in range(part.children)]))
        self.entries = sum(inverse.size + below.size for *_, inverse, below in self._steps)

    def _eliminated(
        self, lower: csc_array, own: slice, children: list[tuple[Array, Array]]
    ) -> tuple[Array, Array]:
        """Gives what the children do: later unknowns, and a lower triangle to add to their stiffness."""
        starts, count = lower.indptr[own.start : own.stop + 1], own.stop - own.start
        rows = lower.indices[starts[0] : starts[-1]]
        touched = np.unique(
            np.concatenate([np.arange(own.start, own.stop), rows, *(at for at, _ in children)])
        )
        size, later = len(touched), touched[count:]
        left, right = np.zeros((size, count), order="F"), np.zeros((len(later),) * 2, order="F")
        columns = np.arange(count).repeat(np.diff(starts))
        left[np.searchsorted(touched, rows), columns] = lower.data[starts[0] : starts[-1]]
        while children:
            at, update = children.pop()
            place = np.searchsorted(touched, at)
            split = int(np.searchsorted(place, count))
            _add(left, place, update, split)
            _add(right, place[split:] - count, update[split:, split:], len(place) - split)
        if not count:
            return later, right
        pivots, failure = lapack.dpotrf(left[:count], lower=1, clean=1)
        if failure:
            raise np.linalg.LinAlgError
        inverse, below = lapack.dtrtri(pivots, lower=1, overwrite_c=1)[0], left[count:]
        if len(later):
            below = blas.dtrmm(1.0, inverse, below, side=1, lower=1, trans_a=1)
            right = blas.dsyrk(-1.0, below, 1.0, right, lower=1, overwrite_c=1)
        self._steps.append((own, later, inverse, below if len(later) else below.copy()))
        self.operations += count * size**2
        return later, right

    def solve(self, loads: Array) -> Array:
        moves = loads[self._order].astype(float)
        for own, later, inverse, below in self._steps:
            moves[own] = part = inverse @ moves[own]
            moves[later] -= below @ part
        for own, later, inverse, below in reversed(self._steps):
            moves[own] = inverse.T @ (moves[own] - below.T @ moves[later])
        found = np.empty_like(moves)
        found[self._order] = moves
        return found


def _add(front: Array, place: Array, update: Array, columns: int, step: int = 96) -> None:
    """The first `columns` of a lower triangle, whose rows and columns go to `place`."""
    breaks = [0, *(np.nonzero(np.diff(place) != 1)[0] + 1).tolist(), len(place)]
    if len(place) > LONG_RUN * len(breaks):
        runs = [(low, high, place.item(low)) for low, high in pairwise(breaks)]
        for number, (first, last, column) in enumerate(runs):
            last = min(last, columns)
            for low, high, row in runs[number:] if first < last else ():
                front[row : row + high - low, column : column + last - first] += update[low:high, first:last]
        return
    flat = front.reshape(-1, order="F")
    for start in range(0, columns, step):
        some = slice(start, min(start + step, columns))
        np.add.at(
            flat, (place[some, None] * len(front) + place[start:]).ravel(), update[start:, some].T.ravel()
        )
