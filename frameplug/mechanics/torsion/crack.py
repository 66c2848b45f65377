"""What the torsion methods share: the crack they are given, and springs across its face."""

from dataclasses import replace

import numpy as np

from frameplug.mechanics.linear import solve3
from frameplug.mechanics.section.dowels import Dowels
from frameplug.mechanics.section.face import Face
from frameplug.model.arrays import Array, record


@record
class Cracks:
    """A stabilised pattern of cracks in one face, at each of some stations."""

    face: Face
    dowels: Dowels
    depth: Array
    """The uncracked depth x."""
    next_depth: Array
    """The same at the crack on the other side of the block."""
    spacing: Array
    torque: Array
    interlock: Array
    """Shear stress per slip of the whole crack; zero to leave it out."""
    slice_ratio: float
    usual_depth: float
    """x under bending alone."""
    tendons: Array | None = None
    """[(y, z, diameter), tendon, station] of the bonded ones. They follow the bars in `dowels`."""

    def steel(self) -> tuple[Array, Array, Array]:
        """Of the bars and bonded tendons: [(y, z), bar, station], the diameters, and `Face.bars_crossed`."""
        section, crossed = self.face.section, self.face.bars_crossed(self.depth)
        places = np.broadcast_to(section.bar_positions.T[..., None], (2, *crossed.shape))
        if self.tendons is None:
            return places, section.bar_diameters, crossed
        _, levels, diameters = self.tendons
        passed = ((self.face.shape.top - self.depth - levels) / diameters + 0.5).clip(0, 1)
        return (
            np.concatenate([places, self.tendons[:2]], axis=1),
            np.r_[section.bar_diameters, diameters[:, 0]],
            np.r_[crossed, passed],
        )

    def some(self, at: Array, depth: float) -> "Cracks":
        """Those at these stations, had they all this depth."""
        depths = np.full(len(at), depth)
        return replace(
            self,
            depth=depths,
            next_depth=depths,
            spacing=self.spacing[at],
            torque=self.torque[at],
            interlock=self.interlock[at],
            tendons=None if self.tendons is None else self.tendons[..., at],
        )


@record
class Twist:
    flexibility: Array
    """1/GJcrc"""
    dowel_force: Array
    """In the most loaded bar."""
    steps: dict[str, Array]
    """Dimensionless intermediate values, for a check by hand."""


RIGID = 1e30
PRECISION, MOST_STEPS = 1e-6, 80
"""Of the iteration on the dowels' secant stiffness."""


class FaceSprings:
    """Bars and interlock, acting on the rigid motion (along y, along z, turning) of one crack face."""

    def __init__(self, cracks: Cracks) -> None:
        face = cracks.face
        self.cracks = cracks
        self.ligament = face.ligament(cracks.depth)
        self.centre = self.ligament.centroid if cracks.depth.all() else np.zeros((2, len(cracks.depth)))
        places, _, crossed = cracks.steel()
        active = crossed.any(axis=1)
        self.crossed = crossed[active]
        self.dowels = Dowels(cracks.dowels.stiffness[active], cracks.dowels.softening[active])
        self.y, self.z = places[:, active] - self.centre[:, None]
        """[bar, station], from the ligament's centroid."""

    def interlock(self) -> Array:
        """[3, 3, station]. One face slips half as far as the crack, so its springs are doubled."""
        rough, (y, z) = self.cracks.face.gross - self.ligament, self.centre
        polar = rough.Iy + rough.Iz + 2 * (y * rough.Sz + z * rough.Sy) + rough.A * (y**2 + z**2)
        springs = _spring_matrix(rough.A, -rough.Sz - rough.A * y, -rough.Sy - rough.A * z, polar)
        return 2 * self.cracks.interlock * springs

    def respond(self, stiffness: Array, closing: Array) -> tuple[Array, Array]:
        """The turn of one face per unit torque, and the greatest dowel force.

        This is compatibility at the cut bars: the concrete's `stiffness` [3, 3, station] against the
        face's motion, beside the springs, takes the `closing` forces. Secant dowel stiffnesses are iterated.
        """
        if self.cracks.interlock.any():
            stiffness = stiffness + self.interlock()
        crossed, y, z, dowels = self.crossed, self.y, self.z, self.dowels
        torque, k = np.abs(self.cracks.torque), crossed * dowels.stiffness
        turn, force, at = np.zeros(len(torque)), np.zeros(len(torque)), np.arange(len(torque))
        for _ in range(MOST_STEPS):
            sums = [(k * arm).sum(axis=0) for arm in (1.0, y, z, y * y + z * z)]
            along_y, along_z, about_x = motion = solve3(stiffness + _spring_matrix(*sums), closing)
            slip = np.sqrt((along_y - about_x * z) ** 2 + (along_z + about_x * y) ** 2) * torque
            turn[at], force[at] = (motion * closing).sum(axis=0), (k * slip).max(axis=0, initial=0.0)
            before, k = k, crossed * dowels.secant_at_slip(slip)
            moving = (np.abs(k - before) > PRECISION * before).any(axis=0)
            if not moving.any():
                break
            if moving.mean() < 0.5:
                at, torque, stiffness, closing, crossed, y, z, k = (
                    one.compress(moving, axis=-1)
                    for one in (at, torque, stiffness, closing, crossed, y, z, k)
                )
        return turn, force

    def turning(self, sliding: Array | float, turning: Array | float) -> tuple[Array, Array]:
        """The crack's rotation per torque and its dowel force, where the concrete is two plain springs."""
        ones = np.ones(len(self.cracks.depth))
        none = np.zeros_like(ones)
        turn, force = self.respond(
            _spring_matrix(sliding * ones, none, none, turning * ones), np.array([none, none, ones])
        )
        return 2 * turn, force

    def beside(self, crack_flexibility: Array) -> tuple[Array, Array]:
        """The same for a crack that turns about the ligament's centroid, by so much with its bars cut.

        A crack that tension deepens keeps the centre of one from bending, or its bars' longer arms
        would stiffen it.
        """
        cracks = self.cracks
        if not cracks.face.section.crack_heights:
            shift = cracks.face.ligament(np.maximum(cracks.depth, cracks.usual_depth)).centroid - self.centre
            self.centre, self.y, self.z = self.centre + shift, self.y - shift[0], self.z - shift[1]
        return self.turning(RIGID, 2 / np.maximum(crack_flexibility, 1 / RIGID))


def _spring_matrix(total: Array, moment_y: Array, moment_z: Array, polar: Array) -> Array:
    none = np.zeros_like(total)
    return np.array([[total, none, -moment_z], [none, total, moment_y], [-moment_z, moment_y, polar]])


def through_crack(cracks: Cracks) -> Twist:
    """A crack right through (x = 0) works by its dowels and interlock alone."""
    face = cracks.face
    trace = 1e-9 * face.GJ / face.shape.depth  # keeps a crack with no bars solvable
    crack, force = FaceSprings(cracks).turning(trace / face.shape.depth**2, trace)
    return Twist(1 / face.GJ + crack / cracks.spacing, force, {})
