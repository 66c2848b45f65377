"""The stepped-section method: the working depth grows at 45° on each side of a crack."""

import numpy as np

from frameplug.mechanics.section.face import Face
from frameplug.mechanics.solid.table import partial_constants
from frameplug.mechanics.torsion.crack import Cracks, FaceSprings, Twist
from frameplug.model.arrays import Array


def twist(cracks: Cracks) -> Twist:
    """Jm = l/(l1/J1 + l2/J2 + l3/J3); the bars then stiffen the crack's rotational spring."""
    face, spacing = cracks.face, cracks.spacing
    peak = np.minimum(face.shape.depth, (cracks.depth + cracks.next_depth + spacing) / 2)
    first = (peak - cracks.depth).clip(0, spacing)
    last = (peak - cracks.next_depth).clip(0, spacing - first)
    whole = spacing - first - last
    J1 = partial_constants(face.shape, cracks.depth + first / 2)
    J3 = partial_constants(face.shape, cracks.next_depth + last / 2)
    mean = spacing / (first / J1 + whole / face.J + last / J3)
    crack, force = FaceSprings(cracks).beside(spacing / face.material.G * (1 / mean - 1 / face.J))
    steps = {"l1/l": first / spacing, "l3/l": last / spacing, "J1/Jtot": J1 / face.J, "J3/Jtot": J3 / face.J}
    return Twist(1 / face.GJ + crack / spacing, force, steps | {"Jm/Jtot": mean / face.J})


RANGE = "it is meant for h ≥ 2b and x ≥ 0.3h, and elsewhere can be several times too soft or twice too stiff"


def in_range(face: Face, depth: Array, spacing: Array) -> Array:
    h, web = face.shape.depth, np.ptp(np.array(face.shape.core)[:, 0])
    return (depth >= 0.3 * h) & (h >= 2 * web * (1 - 1e-9))
