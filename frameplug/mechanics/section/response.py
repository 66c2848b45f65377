"""What the laws say of each station, and what a station remembers of earlier loads.

`over_cracking` is always a force over the one that starts cracks: M/(√β·Mcr), or T/(√β·Tcr).
"""

import math

import numpy as np

from frameplug.mechanics.section.bending import Stresses
from frameplug.model.arrays import Array, record, share
from frameplug.model.named import Flexibility, Plane, Stationwise
from frameplug.model.shape import FACES

FULL_DENSITY = 1.3
"""Cracks reach their final spacing at this multiple of the moment that starts them, as in the
fib Model Code's stabilised pattern."""


def crack_density(over_cracking: Array) -> Array:
    """ρ: 0 as the first crack forms, 1 once the pattern is complete."""
    return ((over_cracking - 1) / (FULL_DENSITY - 1)).clip(0, 1)


def cyclic_share(over_cracking: Array) -> Array:
    """ζ under reversed cycles, which leave no tension stiffening once the cracks have formed.

    It is ρ with its two corners rounded: at a corner the loop would need twice the solves.
    """
    density = crack_density(over_cracking)
    return density**2 * (3 - 2 * density)


def over_stretch(first: Array, second: Array) -> Array:
    """The one `over_cracking` that gives a stretch its mean ζ by equal work, from those at its two Gauss
    points.

    The station's own value would crack all of the stretch or none of it, and misplace a
    cantilever's deflection by 5%.
    """
    middle, half = (first + second) / 2, np.abs(first - second) * (math.sqrt(3) / 2)
    low, high = np.maximum(middle - half, 1), np.maximum(middle + half, 1)
    cracked = share(high - low, 2 * half * (half > 1e-9), 1.0).clip(0, 1)
    zeta = cracked * share((low**2 + low * high + high**2) / 3 - 1, middle**2 + half**2 / 3)
    return np.where(high > 1, 1 / np.sqrt(np.maximum(1 - zeta, 1e-30)), middle + half)


@record
class Softening(Stationwise):
    """A flexibility that moves from one state to another as its force passes the cracking one."""

    flexibility: Array
    state_one: Array
    """With ζ = 0. In torsion that has the flexural cracks, and no spiral ones."""
    state_two: Array
    """With ζ = 1."""
    over_cracking: Array
    """Of the station's stretch."""
    earlier: Array
    """The same under the worst earlier forces."""
    at_station: Array
    """`over_cracking` of the station's own section."""

    @classmethod
    def none(cls, flexibility: Array) -> "Softening":
        return cls(flexibility, flexibility, flexibility, *np.zeros((3, flexibility.shape[-1])))

    @property
    def worst(self) -> Array:
        """`over_cracking`, now or earlier."""
        return np.maximum(self.over_cracking, self.earlier)

    @property
    def cracked(self) -> Array:
        return np.maximum(self.worst, self.at_station) > 1

    def softer(self, other: "Softening") -> "Softening":
        kept = self.flexibility >= other.flexibility
        return Softening(
            np.where(kept, self.flexibility, other.flexibility),
            np.where(kept, self.state_one, other.state_one),
            np.where(kept, self.state_two, other.state_two),
            np.maximum(self.over_cracking, other.over_cracking),
            np.maximum(self.earlier, other.earlier),
            np.maximum(self.at_station, other.at_station),
        )


@record
class Pattern(Stationwise):
    """Flexural cracks. All but the face and the flexibility are zero where there are none."""

    face: Array
    """The one that is, or would be, cracked: an index into FACES."""
    height: Array
    spacing: Array
    through: Array
    torsion: Array
    """1/GJcrc, with the cracks at their final spacing."""
    planes: Plane
    """In State II."""

    @classmethod
    def none(cls, torsion: Array) -> "Pattern":
        count = len(torsion)
        return cls(
            np.zeros(count, int),
            np.zeros(count),
            np.zeros(count),
            np.zeros(count, bool),
            torsion,
            Plane.zeros(count),
        )


@record
class Demand(Stationwise):
    """What is asked of the materials. Of several states of loading, the greatest of each counts."""

    stresses: Stresses
    width: Array
    dowel_force: Array
    stirrup_stress: Array
    at_floor: Array
    unreinforced: Array
    """Cracked in bending on a face with no bars."""
    failed: Array
    """Past the cracking torque with no stirrups."""

    @classmethod
    def of(cls, stresses: Stresses) -> "Demand":
        """Of a section with no cracks."""
        count = len(stresses.steel)
        return cls(stresses, *np.zeros((3, count)), *np.zeros((3, count), bool))


@record
class Response(Stationwise):
    axial: Softening
    bending: Softening
    """Its flexibilities are [(about y, about z), station]."""
    torsion: Softening
    cracks: Pattern
    demand: Demand

    @classmethod
    def uncracked(cls, whole: Flexibility) -> "Response":
        unstressed = Stresses(*np.zeros((2, len(whole))))
        return cls(
            Softening.none(whole.axial),
            Softening.none(whole.bending),
            Softening.none(whole.torsion),
            Pattern.none(whole.torsion),
            Demand.of(unstressed),
        )

    def applied_to(self, whole: Flexibility) -> Flexibility:
        return whole.changed(
            axial=self.axial.flexibility, bending=self.bending.flexibility, torsion=self.torsion.flexibility
        )

    def worse(self, other: "Response") -> "Response":
        """The softer stiffnesses, the higher stresses, and the cracks of the higher moment."""
        return Response(
            self.axial.softer(other.axial),
            self.bending.softer(other.bending),
            self.torsion.softer(other.torsion),
            self.cracks.where(self.bending.over_cracking >= other.bending.over_cracking, other.cracks),
            self.demand.greater(other.demand),
        )


@record
class Memory(Stationwise):
    """The worst that each station has seen. Cracks do not heal."""

    bending: Array
    """[face, station]: the greatest `over_cracking`."""
    torsion: Array
    bending_softening: Array
    """[(about y, about z), station]: the flexibility over the uncracked one."""
    torsion_softening: Array
    """The same, from flexural cracks alone."""

    @classmethod
    def blank(cls, count: int) -> "Memory":
        return cls(np.zeros((len(FACES), count)), np.zeros(count), np.ones((2, count)), np.ones(count))

    def after(self, response: Response, whole: Flexibility) -> "Memory":
        """With `response` added; `whole` is the stations' flexibility before any crack."""
        on_face = np.arange(len(FACES))[:, None] == response.cracks.face
        return self.greater(
            Memory(
                on_face * response.bending.over_cracking,
                response.torsion.over_cracking,
                response.bending.flexibility / whole.bending,
                response.torsion.state_one / whole.torsion,
            )
        )
