"""The dowel-force method: a thin slice at the crack turns as a plane about its centre of stiffness."""

import numpy as np

from frameplug.mechanics.face import Face
from frameplug.mechanics.linear import share
from frameplug.mechanics.polygon import centroids
from frameplug.mechanics.solid.table import partial_constants
from frameplug.mechanics.torsion.crack import Cracks, Twist
from frameplug.model.arrays import Array

STEEL_POISSON = 0.3


def twist(cracks: Cracks) -> Twist:
    """T = θ·[G·Jcrc + ΣGs·Js + G·Ab·Zb² + ΣGeq·As·r²]; Δcrack is twice the outermost bar's slip."""
    face, section = cracks.face, cracks.face.section
    h, G, Gs = face.shape.depth, face.material.G, face.material.Es / (2 * (1 + STEEL_POISSON))
    thickness = cracks.slice_ratio * h
    crossed = face.bars_crossed(cracks.depth)
    ligament = face.ligament(cracks.depth)
    rough = face.gross - ligament
    interlock = 2 * cracks.interlock * thickness
    rough_polar = rough[:, 1, 1] + rough[:, 2, 2] - (rough[:, 0, 1:] ** 2).sum(axis=1) / rough[:, 0, 0]
    own = G * partial_constants(face.shape, cracks.depth) + interlock * rough_polar
    own += crossed @ (Gs * np.pi * section.bar_diameters**4 / 32)

    # Parts are the ligament, the rough crack face and the bars. Each has a place, and a shear
    # stiffness that acts across y and across z.
    bars = np.broadcast_to(section.bar_positions, (len(own), *section.bar_positions.shape))
    places = np.concatenate([centroids(ligament)[:, None], centroids(rough)[:, None], bars], axis=1)
    places = places[..., ::-1].transpose(2, 0, 1)
    concrete = np.tile(np.c_[G * ligament[:, 0, 0], interlock * rough[:, 0, 0]], (2, 1, 1))
    force = np.zeros((2, *crossed.shape))
    for _ in range(80):
        bedding = cracks.dowels.secant_at_force(force)
        steel = 1 / (1 / (Gs * section.bar_areas) + 1 / (bedding * thickness))
        shear = np.concatenate([concrete, crossed * steel], axis=2)
        arms = places - (shear * places).sum(axis=2, keepdims=True) / shear.sum(axis=2, keepdims=True)
        slice_GJ = own + (shear * arms**2).sum(axis=(0, 2))
        before, force = force, np.abs(cracks.torque / slice_GJ)[:, None] * steel * np.abs(arms[..., 2:])
        if (np.abs(force - before) <= 1e-7 * cracks.dowels.softening).all():
            break

    # Slip over θ·r·s at the outermost bar; with no bar, the limit of a very thin one.
    slipping, Knag = np.ones(len(own)), np.zeros(len(own))
    if section.bars:
        bar = np.argmax(np.hypot(*(section.bar_positions - (0, face.shape.top)).T).round(9))
        arm, ratio = arms[..., 2 + bar], (steel / bedding)[..., bar] / thickness
        slipping = share(np.hypot(*(arm * ratio)), np.hypot(*arm), 1.0)
        Knag = steel[0, :, bar] / (Gs * section.bar_areas[bar])
    # The method would soften a section for a mere scratch, so it fades out below the slice's size.
    shallow = np.minimum(1, (h - cracks.depth) / (0.1 * h)) ** 2
    crack = 2 * thickness * slipping / slice_GJ * shallow
    steps = {
        "Knag": Knag,
        "slice GJ/GJ0": slice_GJ / face.GJ,
        "Δcrack/Δblock": crack * face.GJ / cracks.spacing,
    }
    return Twist(
        1 / face.GJ + crack / cracks.spacing, (crossed * np.hypot(*force)).max(axis=1, initial=0.0), steps
    )


RANGE = "it is meant for rectangles with bars in the cracked depth, and is rough even there"


def in_range(face: Face, depth: Array, spacing: Array) -> Array:
    return face.bars_crossed(depth).any(axis=1) & (face.shape.kind == "rectangle")
