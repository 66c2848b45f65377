"""How a slab cracks. Newtons and metres; arrays end in [cell, point].

At a point each principal moment m cracks on its own, as a unit strip. With f0 = 12/(E·h³), the strip adds
(1/EI − f0)·m² to the plate's work. An element takes the one factor on its bending that does that work.
"""

import math
from collections.abc import Sequence

import numpy as np

from frameplug.mechanics.section.law import BETA, FLOOR, cracked_share_for, crept
from frameplug.mechanics.slabs.strips import Bars, Strips, strips
from frameplug.model.arrays import Array, record, share
from frameplug.model.slab import Plate

EVEN = 0.03
"""A smoothing. Principal moments that differ by less than about this share of their mean have no clear
direction, and each tends to a strip with half of the bars along x and half of those along y."""
IDLE = 1e-3
"""A smoothing. An element with moments under this share of Mcr tends to its uncracked stiffness."""
LEAST_WORK = 0.1
"""Of the plain plate's. Bars beyond any real amount would otherwise take away more work than there is."""
BOTH = np.array([1, -1])[:, None, None]


@record
class Principal:
    """The greater moment and the lesser, [2, cell, point]; and cos 2θ and sin 2θ of each from x."""

    moments: Array
    cos: Array
    sin: Array

    @classmethod
    def of(cls, moments: Array, even: float = 0.0) -> "Principal":
        mx, my, mxy = moments
        mean, half = (mx + my) / 2, (mx - my) / 2
        radius = np.hypot(half, mxy)
        size = np.hypot(radius, even * mean)
        clear = size * (size > 1e-9 * np.abs(mean))
        return cls(mean + BOTH * radius, BOTH * share(half, clear, 1.0), BOTH * share(mxy, clear))

    @property
    def cosines(self) -> Array:
        """cos⁴θ to x and to y."""
        return np.array([2 + 2 * self.cos - self.sin**2, 2 - 2 * self.cos - self.sin**2]).clip(0) / 4

    def along(self, tensor: Array) -> Array:
        """What a tensor (xx, yy, xy) is in these directions."""
        return (tensor[0] + tensor[1]) / 2 + (tensor[0] - tensor[1]) / 2 * self.cos + tensor[2] * self.sin

    def tensor(self, values: Array) -> Array:
        """That has these values in these directions."""
        return (np.array([1 + self.cos, 1 - self.cos, self.sin]) * values).sum(axis=1) / 2


@record
class Bent:
    """A slab's strips under one state of loading."""

    principal: Principal
    strips: Strips
    over_cracking: Array
    """m/(√β·Mcr), without sign."""
    earlier: Array
    """The same on that face and in that direction, under the worst earlier moments."""

    @property
    def remembered(self) -> Array:
        """`over_cracking` as a tensor, positive where it cracks the bottom."""
        return self.principal.tensor(self.over_cracking * np.sign(self.principal.moments))


class SlabLaw:
    def __init__(self, plate: Plate, duration: str, memory: Sequence[Array] = ()) -> None:
        """`memory` holds the `remembered` of earlier cases."""
        given = plate.slab.material
        self.material = crept(given) if duration == "sustained" else given
        self.duration, self.memory = duration, memory
        self.bars, self.h, self._cracks = Bars.of(plate), plate.thickness[:, None], ~plate.columns[:, None]
        self.gross = 12 / (given.Ec * self.h**3)
        self._plain = 12 / (self.material.Ec * self.h**3)
        self._zeta = cracked_share_for(duration)
        self.along_bars = self._strips(np.eye(2)[..., None, None], np.array(True))
        """Sagging strips along x and along y."""

    def _strips(self, cosines: Array, sagging: Array) -> Strips:
        return strips(self.bars, self.h, self.material, cosines, sagging)

    def bent(self, moments: Array, memory: Sequence[Array], even: float = EVEN) -> Bent:
        principal = Principal.of(moments, even)
        sense = np.where(principal.moments >= 0, 1, -1)
        found = self._strips(principal.cosines, sense > 0)
        onset = math.sqrt(BETA[self.duration]) * found.cracking_moment
        earlier = np.max([0 * onset, *(sense * principal.along(one) for one in memory)], axis=0)
        return Bent(
            principal, found, np.abs(principal.moments) / onset * self._cracks, earlier * self._cracks
        )

    def zeta(self, bent: Bent, kept: Array | float = 1.0) -> Array:
        """If the moments were `kept` times what they are."""
        return self._zeta(np.maximum(bent.over_cracking * kept, bent.earlier))

    def whole_warping(self) -> Array:
        """[(xx, yy, xy), cell]: curvature per shrinkage strain, before any crack."""
        return np.pad(self.along_bars.whole_warping[..., 0], ((0, 1), (0, 0)))


class Work:
    """Each element's work under some states of loading, as a function of how far they are scaled."""

    def __init__(self, law: SlabLaw, states: Sequence[Array], areas: Array) -> None:
        self.law, self.states = law, [law.bent(moments, law.memory) for moments in states]
        weights = areas / areas.sum(axis=1, keepdims=True)
        idle = (IDLE * law.material.fct * law.h[:, 0] ** 2 / 6) ** 2
        plain, added, self._opening, self._warps = 0 * idle, 0 * idle, [], []
        for bent in self.states:
            moments, found = bent.principal.moments, bent.strips
            squares = moments**2 * weights
            coupled = 2 * law.material.poisson * moments.prod(axis=0) * weights
            plain += (squares.sum(axis=0) - coupled).sum(axis=1)
            added += ((found.whole - law._plain) * squares).sum(axis=(0, 2))
            self._opening.append((found.cracked - found.whole) * squares)
            self._warps.append((found.cracked_warping - found.whole_warping) * weights * np.sign(moments))
        unbent = plain * law._plain[:, 0]
        self.gross = (plain + idle) * law.gross[:, 0]
        """[cell]: per area, with the plain concrete's stiffness."""
        self._whole = np.maximum(unbent + added, LEAST_WORK * unbent)
        self._whole += idle * law.along_bars.whole[..., 0].mean(axis=0)

    def _cracked(self, kept: Array, values: Sequence[Array]) -> Array:
        """[cell]: the sum of ζ times each state's values."""
        parts = [
            np.einsum("kcg,kcg->c", self.law.zeta(bent, kept[:, None]), one)
            for bent, one in zip(self.states, values, strict=True)
        ]
        return np.sum(parts, axis=0)

    def softening(self, kept: Array) -> Array:
        """[cell]: the flexibility over the gross one, at this share of each element's moments."""
        return np.minimum((self._whole + self._cracked(kept, self._opening)) / self.gross, 1 / FLOOR)

    def warping(self, kept: Array) -> Array:
        """[(xx, yy, xy), cell]: the mean curvature per shrinkage strain. Its twist is the engineer's."""
        gained = [
            bent.principal.tensor(self.law.zeta(bent, kept[:, None]) * warps).sum(axis=-1)
            for bent, warps in zip(self.states, self._warps, strict=True)
        ]
        return self.law.whole_warping() + np.mean(gained, axis=0) * [[1], [1], [2]]

    def warping_work(self, kept: Array) -> Array:
        """[cell]: what the present moments do on the cracks' part of `warping`, over `gross`."""
        works = [warps * bent.principal.moments for bent, warps in zip(self.states, self._warps, strict=True)]
        return self._cracked(kept, works) / self.gross


def wood_armer(moments: Array) -> Array:
    """[(bottom, top), (x, y), ...]: the moments for which the bars are designed (Wood, 1968), without
    sign."""
    faces = []
    for mx, my, twist in (moments, -moments):
        x, y = mx + np.abs(twist), my + np.abs(twist)
        alone_x, alone_y = mx + share(twist**2, np.abs(my)), my + share(twist**2, np.abs(mx))
        faces.append([np.where(y < 0, alone_x, x) * (x > 0), np.where(x < 0, alone_y, y) * (y > 0)])
    return np.array(faces).clip(0)
