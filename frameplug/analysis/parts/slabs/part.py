"""A slab as a part of the loop."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.mechanics.roots import kept_force
from frameplug.mechanics.section.law import FLOOR
from frameplug.mechanics.slabs.body import SlabBody
from frameplug.mechanics.slabs.law import SlabLaw, Work
from frameplug.model.arrays import Array

WARPING_STRAIN = 1e-3
"""Shrinkage curvature is an unknown as a share of this strain over the thickness, which is about five times
the curvature at cracking. So the loop's tolerance means much the same for it as for stiffness."""


class CrackingSlab:
    """The loop's unknowns are each element's factor on its bending, then its three shrinkage curvatures."""

    mixes = True

    def __init__(self, body: SlabBody, duration: str, memory: Sequence[Array] = ()) -> None:
        """`memory` is that of `remembered`."""
        self.body, self.name = body, body.name
        self.law = SlabLaw(body.plate, duration, memory)
        self._scale, self._used = body.plate.thickness / WARPING_STRAIN, np.ones(len(body.plate.cells))
        self._warping = np.zeros((3, len(self._used)))

    def gross(self) -> Array:
        return np.zeros(4 * len(self._used))

    def names(self, unsettled: Array) -> list[str]:
        x, y = self.body.plate.centres[unsettled[0] % len(self._used)]
        return [f"slab {self.name} near ({x:.2f}, {y:.2f}) m"]

    def apply(self, stiffness: Array) -> None:
        logarithm, warping = np.split(stiffness.reshape(4, -1), [1])
        self._used, self._warping = np.exp(-logarithm[0]).clip(max=1 / FLOOR), warping / self._scale
        self.body.factors, self.body.warping = 1 / self._used, self._warping
        self.body.in_plane = self.law.material.Ec / self.body.plate.slab.material.Ec

    def states(self, solution: Solved) -> list[Array]:
        """The moments that it must bear. Seismic peaks have no sign, so they are added and taken away."""
        steady = solution.slabs[self.name].moments
        if not solution.sway:
            return [steady]
        peaks = solution.sway.peak(np.array([self.body.moments(shape) for shape in solution.sway.shapes]))
        return [steady + peaks * np.reshape((a, a, b), (3, 1, 1)) for a, b in product((1, -1), repeat=2)]

    def implied(self, solution: Solved) -> Array:
        self._shrinkage, states = solution.slabs[self.name].shrinkage, self.states(solution)
        self.work = Work(self.law, states, self.body.elements.areas)
        self._moments = self.body.elements.mean(np.sum(states, axis=0))
        return self._unknowns(np.ones(len(self._used)))

    def _unknowns(self, kept: Array) -> Array:
        warping = self._shrinkage * self.work.warping(kept) if self._shrinkage else 0 * self._warping
        return np.r_[-np.log(self.work.softening(kept)), (warping * self._scale).ravel()]

    def proposed(self, caution: float) -> Array:
        """As it softens and warps, each element sheds moment to those round it."""
        work, shrinkage = self.work, self._shrinkage
        whole, unmet = np.ones(len(self._used)), np.zeros(len(self._used))
        if shrinkage:
            missing = shrinkage * work.warping(whole) - self._warping
            unmet = (self._moments * missing).sum(axis=0) / work.gross - shrinkage * work.warping_work(whole)

        def softening(kept: Array) -> Array:
            warped = (unmet + shrinkage * work.warping_work(kept)) / kept if shrinkage else 0.0
            return (work.softening(kept) + warped) / self._used

        return self._unknowns(kept_force(softening, len(self._used), caution))

    def remembered(self) -> list[Array]:
        """The memories of several cases are simply listed together."""
        return [*self.law.memory, *(bent.remembered for bent in self.work.states)]
