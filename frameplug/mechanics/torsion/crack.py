"""What the torsion methods share: the crack they are given, and springs across its face."""

from dataclasses import dataclass

import numpy as np

from frameplug.mechanics.dowels import Dowels
from frameplug.mechanics.face import Face
from frameplug.mechanics.linear import solve3
from frameplug.mechanics.polygon import centroids
from frameplug.model.arrays import Array


@dataclass(frozen=True)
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


@dataclass(frozen=True)
class Twist:
    flexibility: Array
    """1/GJcrc"""
    dowel_force: Array
    """In the most loaded bar."""
    steps: dict[str, Array]
    """Dimensionless intermediate values, for a check by hand."""


class FaceSprings:
    """Bars and interlock, acting on the rigid motion (y, z, turn) of one crack face."""

    def __init__(self, cracks: Cracks) -> None:
        face = cracks.face
        self.cracks = cracks
        self.ligament = face.ligament(cracks.depth)
        self.centre = centroids(self.ligament) if cracks.depth.all() else np.zeros((len(cracks.depth), 2))
        crossed = face.bars_crossed(cracks.depth)
        active = crossed.any(axis=0)
        self.crossed = crossed[:, active]
        self.dowels = Dowels(cracks.dowels.stiffness[active], cracks.dowels.softening[active])
        self.y = face.section.bar_positions[active, 0] - self.centre[:, :1]
        self.z = face.section.bar_positions[active, 1] - self.centre[:, 1:]

    def interlock(self) -> Array:
        """[station, 3, 3]. One face slips half as far as the crack, so its springs are doubled."""
        moments = self.cracks.face.gross - self.ligament
        area, (y, z) = moments[:, 0, 0], self.centre.T
        first_y, first_z = -moments[:, 0, 2], -moments[:, 0, 1]
        polar = moments[:, 1, 1] + moments[:, 2, 2] - 2 * (y * first_y + z * first_z) + area * (y**2 + z**2)
        springs = _spring_matrix(area, first_y - area * y, first_z - area * z, polar)
        return 2 * self.cracks.interlock[:, None, None] * springs

    def respond(self, stiffness: Array, closing: Array) -> tuple[Array, Array]:
        """The turn of one face per unit torque, and the greatest dowel force.

        This is compatibility at the cut bars: the concrete's `stiffness` against the face's motion,
        beside the springs, takes the `closing` forces. Secant dowel stiffnesses are iterated.
        """
        if self.cracks.interlock.any():
            stiffness = stiffness + self.interlock()
        # Bars come first from here on: sums along a short last axis are slow.
        crossed, y, z = (np.ascontiguousarray(values.T) for values in (self.crossed, self.y, self.z))
        dowels = Dowels(self.dowels.stiffness[:, None], self.dowels.softening[:, None])
        torque, k = np.abs(self.cracks.torque), crossed * dowels.stiffness
        turn, force, at = np.zeros(len(torque)), np.zeros(len(torque)), np.arange(len(torque))
        for _ in range(80):
            sums = [(k * arm).sum(axis=0) for arm in (1.0, y, z, y * y + z * z)]
            motion = solve3(stiffness + _spring_matrix(*sums), closing)
            along_y, along_z, about_x = np.ascontiguousarray(motion.T)
            slip = np.sqrt((along_y - about_x * z) ** 2 + (along_z + about_x * y) ** 2) * torque
            turn[at], force[at] = np.einsum("si,si->s", motion, closing), (k * slip).max(axis=0, initial=0.0)
            before, k = k, crossed * dowels.secant_at_slip(slip)
            moving = (np.abs(k - before) > 1e-6 * before).any(axis=0)
            if not moving.any():
                break
            if moving.mean() < 0.5:
                at, torque, stiffness, closing = (one[moving] for one in (at, torque, stiffness, closing))
                crossed, y, z, k = (np.compress(moving, one, axis=1) for one in (crossed, y, z, k))
        return turn, force

    def beside(self, crack_flexibility: Array) -> tuple[Array, Array]:
        """A crack's rotation per torque and its dowel force, when it turns about the ligament's centroid."""
        stiffness = np.zeros((len(crack_flexibility), 3, 3))
        stiffness[:, 0, 0] = stiffness[:, 1, 1] = 1e30
        stiffness[:, 2, 2] = 2 / np.maximum(crack_flexibility, 1e-30)
        turn, force = self.respond(stiffness, np.tile([0.0, 0.0, 1.0], (len(stiffness), 1)))
        return 2 * turn, force


def _spring_matrix(total: Array, moment_y: Array, moment_z: Array, polar: Array) -> Array:
    matrix = np.zeros((len(total), 3, 3))
    matrix[:, 0, 0] = matrix[:, 1, 1] = total
    matrix[:, 0, 2] = matrix[:, 2, 0] = -moment_z
    matrix[:, 1, 2] = matrix[:, 2, 1] = moment_y
    matrix[:, 2, 2] = polar
    return matrix


def through_crack(cracks: Cracks) -> Twist:
    """A crack right through (x = 0) works by its dowels and interlock alone."""
    face, count = cracks.face, len(cracks.depth)
    trace = 1e-9 * face.GJ / face.shape.depth * np.diag([face.shape.depth**-2] * 2 + [1.0])
    turn, force = FaceSprings(cracks).respond(np.tile(trace, (count, 1, 1)), np.tile([0, 0, 1.0], (count, 1)))
    return Twist(1 / face.GJ + 2 * turn / cracks.spacing, force, {})
