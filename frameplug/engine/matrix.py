"""The stiffness that OpenSees holds, assembled here too: for modes and for many loads at once.

OpenSees solves one load at a time, and its eigen solver starts cold. Whatever is found with this
matrix is checked by a solve in OpenSees.
"""

from collections.abc import Iterable

import numpy as np
import scipy.sparse as sparse

from frameplug.engine.factors import Factor, factorise
from frameplug.engine.solver import Solver
from frameplug.errors import UnstableError
from frameplug.model.arrays import IN_FLOOR_PLANE, RZ, UX, UY, Array
from frameplug.model.layout import Members, Nodes

SINGULAR = "The stiffness matrix is singular. Look for a missing support."


def blocks(nodes: Array, values: Array, count: int) -> sparse.csr_array:
    """Adds up elements with these `nodes` [element, node] and matrices, among `count` nodes."""
    places = (6 * nodes[..., None] + np.arange(6)).reshape(len(nodes), 6 * nodes.shape[1]).astype(np.int32)
    element, row, column = np.nonzero(values)
    return sparse.csr_array(
        (values[element, row, column], (places[element, row], places[element, column])), (6 * count,) * 2
    )


def free_motions(nodes: Nodes) -> sparse.csr_array:
    """[node and direction, equation]: how the nodes move with each of the unknowns."""
    free = ~nodes.fixed
    for _, followers in nodes.diaphragms:
        free[np.ix_(followers, IN_FLOOR_PLANE)] = False
    equation = np.cumsum(free).reshape(free.shape) - 1
    rows, columns, values = [np.flatnonzero(free)], [equation[free]], [np.ones(free.sum())]
    for centre, followers in nodes.diaphragms:
        dx, dy, _ = (nodes.coordinates[followers] - nodes.coordinates[centre]).T
        for follows, leads, factor in ((UX, UX, 1), (UY, UY, 1), (RZ, RZ, 1), (UX, RZ, -dy), (UY, RZ, dx)):
            rows.append(6 * followers + follows)
            columns.append(np.full(len(followers), equation[centre, leads]))
            values.append(factor * np.ones(len(followers)))
    places = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.concatenate(values), places), (free.size, int(free.sum())))


class Matrix:
    def __init__(
        self, nodes: Nodes, members: Members, end_forces: Array, steady: Iterable[sparse.csr_array] = ()
    ) -> None:
        """`end_forces` is [basic force, member, end, 6]. `steady` are matrices over the nodes that never
        change."""
        self.motions = free_motions(nodes)
        places = np.broadcast_to(6 * members.ends[..., None] + np.arange(6), end_forces.shape)
        rows = np.arange(6 * len(members)).repeat(12)
        by_node = sparse.csr_array(
            (end_forces.ravel(), (rows, places.ravel())), (6 * len(members), nodes.fixed.size)
        )
        self.deformations = by_node @ self.motions
        """[basic force and member, equation]"""
        self._springs = sum(steady, sparse.diags_array(nodes.springs.ravel()))

    def assembled(self, members: Array, others: Iterable[sparse.csr_array]) -> sparse.csc_array:
        """`members` is [basic force, basic deformation, member]; `others` are matrices over the nodes."""
        count = members.shape[-1]
        force, deformation, member = np.nonzero(members)
        places = force * count + member, deformation * count + member
        basic = sparse.csr_array((members[force, deformation, member], places), (6 * count,) * 2)
        whole = self.deformations.T @ (basic @ self.deformations)
        whole += self.motions.T @ (sum(others, self._springs) @ self.motions)
        return sparse.csc_array(whole)

    def factorised(self, members: Array, others: Iterable[sparse.csr_array], plates: bool = False) -> Factor:
        try:
            return factorise(self.assembled(members, others), plates)
        except RuntimeError:
            raise UnstableError(SINGULAR) from None

    def displacements(self, solver: Solver, stiffness: sparse.csc_array, loads: Array) -> Array:
        """[node, 6] under one load. The `solver` makes use of its last factorisation."""
        load = self.motions.T @ loads.ravel()
        try:
            return self.on_nodes(
                solver.solved(stiffness.data, stiffness.indices, stiffness.indptr, load)[:, None]
            )[0]
        except RuntimeError:
            raise UnstableError(SINGULAR) from None

    def on_nodes(self, unknowns: Array) -> Array:
        """[load, node, 6] from [equation, load]."""
        return (self.motions @ unknowns).T.reshape(unknowns.shape[1], -1, 6)
