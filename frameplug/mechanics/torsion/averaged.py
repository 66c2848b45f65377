"""The averaged-stiffness method, with k and the cut bars' δ coefficients from 3D elasticity."""

import numpy as np

from frameplug.mechanics.section.face import Face
from frameplug.mechanics.solid.table import half_blocks
from frameplug.mechanics.torsion.crack import Cracks, FaceSprings, Twist
from frameplug.model.arrays import Array


def twist(cracks: Cracks) -> Twist:
    """GJcrc = GJ0·Δblock/(Δblock + Δcrack), with Δcrack from compatibility at the cut bars."""
    face, G = cracks.face, cracks.face.material.G
    blocks = half_blocks(
        face.shape, face.material.poisson, cracks.depth, cracks.spacing, face.section.symmetric
    )
    turn, force = FaceSprings(cracks).respond(G * blocks.stiffness, blocks.closing)
    steps = {"Jm/Jtot": 1 / (1 + 2 * blocks.bars_cut * face.J / cracks.spacing)}
    return Twist(1 / face.GJ + 2 * (blocks.held / G + turn) / cracks.spacing, force, steps)


RANGE = "it holds for any shape"


def in_range(face: Face, depth: Array, spacing: Array) -> Array:
    return np.ones(len(depth), bool)
