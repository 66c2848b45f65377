"""Plane sections on cuts through walls. Forces and strain planes are [3, state, cut]."""

import numpy as np

from frameplug.mechanics.linear import solve3
from frameplug.mechanics.section.bending import Stresses
from frameplug.mechanics.section.polygon import Moments
from frameplug.mechanics.walls.cuts import Cuts
from frameplug.model.arrays import Array, record, share
from frameplug.model.named import Stationwise

RESIDUAL_TENSION = 1e-5
"""The share of its modulus that cracked concrete keeps, so that a cut with no bars has an answer."""
SIDEWAYS = 1e-7
"""Square metres. Times its area, the second moment that lets a flat cut be solved like any other."""
PAIRS = ((0, 0, 0, 1, 2, 1), (0, 1, 2, 1, 2, 2))
"""The rows of `Moments`, as places in the matrix."""
WHOLE = np.array([[1], [0], [1 / 12]])
"""∫1, ∫t and ∫t² across an item."""
PRECISION, MOST_STEPS = 1e-8, 60


@record
class Materials(Stationwise):
    """Of each item. `Ec` is after any creep."""

    Ec: Array
    G: Array
    Es: Array
    fct: Array
    fck: Array
    fyk: Array
    bond: Array


class WallSections:
    def __init__(self, cuts: Cuts, materials: Materials) -> None:
        self.cuts, self.materials = cuts, materials
        (p, q), (d, e) = ([rows[list(side)] for side in PAIRS] for rows in (cuts.middle, cuts.span))
        self._shapes = cuts.area * np.array([p * q, p * e + d * q, d * e])
        self._sideways = Moments.of(second=SIDEWAYS * cuts.total(cuts.area * materials.Ec)).array[:, None]
        self.gross = (materials.Ec * WHOLE)[:, None]
        """Stiffnesses of items are [3, state, item]: ∫E, ∫E·t and ∫E·t²."""
        self.transformed = self.gross + ((materials.Es - materials.Ec) * cuts.steel)[:, None]

    def only(self, kept: Array) -> "WallSections":
        """Of the cuts with these marks."""
        items = np.nonzero(kept[self.cuts.cut])[0]
        return WallSections(self.cuts.take(items), self.materials.take(items))

    def solve(self, stiffness: Array, forces: Array) -> Array:
        summed = self.cuts.total(np.einsum("ksi,kri->rsi", stiffness, self._shapes)) + self._sideways
        return solve3(Moments(summed).matrix, forces)

    def strains(self, planes: Array) -> tuple[Array, Array]:
        """[state, item]: at its middle, and the rise along its span."""
        own = planes.take(self.cuts.cut, axis=-1)
        return np.einsum("ksi,ki->si", own, self.cuts.middle), np.einsum("ksi,ki->si", own, self.cuts.span)

    def over_cracking(self, forces: Array) -> Array:
        """[state, cut]: M/Mcr at the given N; or N/Ncr at the given M, where tension stresses the fibre
        more."""
        axial, bending = (
            self.strains(self.solve(self.transformed, forces * np.reshape(part, (3, 1, 1))))
            for part in ((1, 0, 0), (0, 1, 1))
        )
        pull, bend = (
            self.materials.Ec * (middle + np.multiply.outer((-0.5, 0.5), rise))
            for middle, rise in (axial, bending)
        )
        reserve = np.maximum(self.materials.fct - np.minimum(pull, bend), 1e-6 * self.materials.fct)
        return self.cuts.greatest((np.maximum(pull, bend) / reserve).max(axis=0)).clip(0)

    def pulled_share(self, planes: Array) -> Array:
        """[state, item]: of its width."""
        middle, rise = self.strains(planes)
        return (0.5 + middle / (np.abs(rise) + 1e-300)).clip(0, 1)

    def working(self, planes: Array) -> Array:
        """The stiffness of the bars and the compressed concrete."""
        materials, pushed = self.materials, 1 - self.pulled_share(planes)
        centre = -np.sign(self.strains(planes)[1]) * (1 - pushed) / 2
        concrete = pushed * np.array([np.ones_like(centre), centre, centre**2 + pushed**2 / 12])
        steel = (materials.Es * self.cuts.steel)[:, None]
        return concrete * materials.Ec * (1 - self.cuts.steel[0]) + steel + RESIDUAL_TENSION * self.gross

    def state_two(self, forces: Array) -> Array:
        """By Newton's method. Stress is zero on the neutral axis, so the secant is the tangent."""
        planes = self.solve(self.transformed, forces)
        for _ in range(MOST_STEPS):
            before, planes = planes, self.solve(self.working(planes), forces)
            if (((planes - before) * forces).sum(axis=0) <= PRECISION * (planes * forces).sum(axis=0)).all():
                break
        return planes

    def stresses(self, planes: Array) -> Stresses:
        """[item]: the greatest in any state. The bars are taken to reach the wall's very end."""
        middle, rise = self.strains(planes)
        pull, push = ((sign * middle + np.abs(rise) / 2).max(axis=0).clip(0) for sign in (1, -1))
        return Stresses(self.materials.Es * pull * (self.cuts.steel[0] > 0), self.materials.Ec * push)

    def thinning(self, planes: Array) -> Array:
        """[state, item]: ln of its gross stiffness over the one that does the same work in State II."""
        middle, rise = self.strains(planes)
        squares = np.array([middle**2, 2 * middle * rise, rise**2])
        whole, cracked = (
            (stiffness * squares).sum(axis=0) for stiffness in (self.gross, self.working(planes))
        )
        return np.log(share(whole, cracked, 1.0)).clip(0)
