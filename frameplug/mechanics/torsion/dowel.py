"""The dowel-force method: a thin slice at the crack turns as a plane about its centre of stiffness."""

import numpy as np

from frameplug.mechanics.section.face import Face
from frameplug.mechanics.solid.table import partial_constants
from frameplug.mechanics.torsion.crack import Cracks, Twist
from frameplug.model.arrays import Array, share

STEEL_POISSON = 0.3
SCRATCH = 0.1
"""A smoothing. The method would soften a section for a mere scratch, so it fades out for cracks
shorter than this share of the depth."""
PRECISION, MOST_STEPS = 1e-7, 80


def twist(cracks: Cracks) -> Twist:
    """T = θ·[G·Jcrc + ΣGs·Js + G·Ab·Zb² + ΣGeq·As·r²]; Δcrack is twice the outermost bar's slip."""
    face, section = cracks.face, cracks.face.section
    h, G, Gs = face.shape.depth, face.material.G, face.material.Es / (2 * (1 + STEEL_POISSON))
    thickness = cracks.slice_ratio * h
    bars, diameters, crossed = cracks.steel()
    ligament = face.ligament(cracks.depth)
    rough = face.gross - ligament
    interlock = 2 * cracks.interlock * thickness
    own = G * partial_constants(face.shape, cracks.depth) + interlock * rough.own_inertia.sum(axis=0)
    own += (Gs * np.pi * diameters**4 / 32) @ crossed

    # Parts are the ligament, the rough crack face and the bars. Each has a shear stiffness along y,
    # whose arm is its z, and one along z, whose arm is its y. Arrays are [direction, part, station].

    places = np.concatenate([ligament.centroid[:, None], rough.centroid[:, None], bars], axis=1)[::-1]
    concrete = np.tile([G * ligament.A, interlock * rough.A], (2, 1, 1))
    first_bar, bar_shear = concrete.shape[1], Gs * np.pi * diameters[:, None] ** 2 / 4
    force = np.zeros(bars.shape)
    for _ in range(MOST_STEPS):
        bedding = cracks.dowels.secant_at_force(force)
        steel = 1 / (1 / bar_shear + 1 / (bedding * thickness))
        shear = np.concatenate([concrete, crossed * steel], axis=1)
        arms = places - (shear * places).sum(axis=1, keepdims=True) / shear.sum(axis=1, keepdims=True)
        slice_GJ = own + (shear * arms**2).sum(axis=(0, 1))
        before, force = force, np.abs(cracks.torque / slice_GJ * steel * arms[:, first_bar:])
        if (np.abs(force - before) <= PRECISION * cracks.dowels.softening).all():
            break

    # Slip over θ·r·s at the outermost bar; with no bar, the limit of a very thin one.
    slipping, Knag = np.ones(len(own)), np.zeros(len(own))
    if section.bars:
        bar = np.argmax(np.hypot(*(section.bar_positions - (0, face.shape.top)).T).round(9))
        arm, ratio = arms[:, first_bar + bar], (steel / bedding)[:, bar] / thickness
        slipping = share(np.hypot(*(arm * ratio)), np.hypot(*arm), 1.0)
        Knag = steel[0, bar] / bar_shear[bar]
    shallow = np.minimum(1, (h - cracks.depth) / (SCRATCH * h)) ** 2
    crack = 2 * thickness * slipping / slice_GJ * shallow
    steps = {
        "Knag": Knag,
        "slice GJ/GJ0": slice_GJ / face.GJ,
        "Δcrack/Δblock": crack * face.GJ / cracks.spacing,
    }
    return Twist(
        1 / face.GJ + crack / cracks.spacing, (crossed * np.hypot(*force)).max(axis=0, initial=0.0), steps
    )


RANGE = "it is meant for rectangles with bars in the cracked depth, and is rough even there"


def in_range(face: Face, depth: Array, spacing: Array) -> Array:
    return face.bars_crossed(depth).any(axis=0) & (face.shape.kind == "rectangle")
