"""Periods and mode shapes of our own model. Masses [node, (X, Y)] move in plan only."""

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.domain import Domain
from frameplug.errors import EngineError
from frameplug.model.arrays import Array

MOST_UNIT_SOLVES = 600


class Modes:
    def __init__(self, domain: Domain, masses: Array) -> None:
        self.domain, self.masses = domain, masses
        for tag, (x, y) in zip(domain.node_tags, masses.tolist(), strict=True):
            domain.ops.mass(tag, x, y, 0.0, 0.0, 0.0, 0.0)
        self._loose = masses > 1e-9 * masses.max()
        self._floors: list[tuple[Array, Array]] = []
        for _, followers in domain.nodes.diaphragms:
            x, y = (domain.nodes.coordinates[followers, :2] - domain.nodes.coordinates[followers[0], :2]).T
            rigid = np.array([np.c_[1 + 0 * x, 0 * x], np.c_[0 * x, 1 + 0 * x], np.c_[-y, x]])
            inertias, mixes = np.linalg.eigh(np.einsum("ink,nk,jnk->ij", rigid, masses[followers], rigid))
            motions = np.tensordot(mixes.T, rigid, axes=1)
            real = inertias > 1e-9 * max(inertias.max(), masses.max())
            self._floors += [
                (followers, motion) for motion in motions[real] / np.sqrt(inertias[real, None, None])
            ]
            self._loose[followers] = False
        self.available = len(self._floors) + int(self._loose.sum())
        """How many independent motions have mass, and so how many modes there are."""

    def solve(self, count: int) -> tuple[Array, Array]:
        """The longest periods, and their shapes [mode, node, 6], at the stiffness of the last solve."""
        # With few masses for the modes wanted, ARPACK fails or gives false modes.
        if self.available >= max(2 * count, count + 8) + 2 and (found := self._by_arpack(count)):
            return found
        if self.available > MOST_UNIT_SOLVES:
            raise EngineError(f"OpenSees's eigen solver did not find {count} modes. Ask for fewer `modes`.")
        return self._by_flexibility(count)

    def _by_arpack(self, count: int) -> tuple[Array, Array] | None:
        ops = self.domain.ops
        self.domain.stiffness_changed()  # the eigen solver uses the matrix for its own ends
        with opensees.quiet():
            try:
                values = np.array(ops.eigen(count))
            except ops.OpenSeesError:
                return None
            if not (np.isfinite(values).all() and (values > 0).all()):
                return None
            shapes = [
                [ops.nodeEigenvector(tag, mode + 1) for tag in self.domain.node_tags] for mode in range(count)
            ]
        order = np.argsort(values)
        return 2 * np.pi / np.sqrt(values[order]), np.array(shapes)[order]

    def _by_flexibility(self, count: int) -> tuple[Array, Array]:
        """Exact: one static solve for each motion that has mass."""
        pushes = np.zeros((self.available, len(self.masses), 6))
        for push, (followers, motion) in zip(pushes, self._floors, strict=False):
            push[followers, :2] = self.masses[followers] * motion
        node, axis = np.nonzero(self._loose)
        pushes[np.arange(len(self._floors), self.available), node, axis] = np.sqrt(self.masses[node, axis])
        moves = np.empty_like(pushes)
        for push, move in zip(pushes, moves, strict=True):
            self.domain.solve(push)
            move[:] = self.domain.displacements()
        values, mixes = np.linalg.eigh(np.tensordot(pushes, moves, axes=((1, 2), (1, 2))))
        kept = np.argsort(-values)[:count]
        kept = kept[values[kept] > 1e-10 * values.max()]
        return 2 * np.pi * np.sqrt(values[kept]), np.tensordot(
            (mixes[:, kept] / values[kept]).T, moves, axes=1
        )
