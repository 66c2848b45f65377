"""Strength of a section with tendons: EN 1992-1-1, 6.1, by strain compatibility at each station."""

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.prestress.bending import Strands
from frameplug.mechanics.strength.interaction import Interaction
from frameplug.model.arrays import Array, share, value_record
from frameplug.model.named import Forces

BISECTIONS = 30
SHALLOWEST, DEEPEST = 1e-6, 100.0
"""Neutral axes, over the section's depth."""


@value_record
class PrestressedInteraction:
    """Its forces are the frame's: with the secondary moments, and without the tendons' own."""

    plain: Interaction
    strands: Strands
    gamma_s: float

    def take(self, at: Array) -> "PrestressedInteraction":
        return PrestressedInteraction(self.plain, self.strands.take(at), self.gamma_s)

    def _resultants(self, sense: int, depth: Array) -> Forces:
        """At failure in sagging (+1) or hogging (−1). An unbonded tendon gains a fixed stress."""
        strands = self.strands
        forces, planes = self.plain.at_failure(np.tile([sense, 0.0], (len(depth), 1)), depth)
        stressed = strands.force / strands.area
        stress = stressed + np.where(
            strands.bonded, strands.rise(planes), en1992.UNBONDED_RISE * (stressed > 0)
        )
        pull = strands.area * stress.clip(0, en1992.PROOF_STRESS * strands.strength / self.gamma_s)
        return forces + Forces.of(N=pull.sum(axis=0), My=-(pull * strands.level).sum(axis=0))

    def moment(self, sense: int, axial: Array) -> Array:
        """MRd in sagging (+1) or hogging (−1), with its sign."""
        low, high = np.full(len(axial), SHALLOWEST), np.full(len(axial), DEEPEST)
        for _ in range(BISECTIONS):
            middle = np.sqrt(low * high)
            pulled = axial < self._resultants(sense, middle).N
            low, high = np.where(pulled, middle, low), np.where(pulled, high, middle)
        return self._resultants(sense, low).My

    def utilisation(self, forces: Forces) -> Array:
        """My over MRd at the given N, or N over NRd; plus Mz over the strength of the bars alone."""
        sagging, hogging = (self.moment(sense, forces.N) for sense in (1, -1))
        # Where the tendons alone would break it, some moment is needed: measure from the best one.
        best = np.where(sagging * hogging < 0, 0.0, (sagging + hogging) / 2)
        room = np.where(forces.My > best, sagging - best, best - hogging)
        ends = [self._resultants(1, np.full(len(forces), x)).N for x in (SHALLOWEST, DEEPEST)]
        axial = np.maximum(share(forces.N, ends[0]), share(-forces.N, -ends[1], np.inf))
        upright = np.maximum(share(np.abs(forces.My - best), room.clip(0), np.inf), axial)
        return upright + self.plain.utilisation(Forces.of(Mz=forces.Mz))
