"""The stresses and the crack widths of a slab's faces. Newtons and metres."""

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.slabs.law import Bent, SlabLaw
from frameplug.model.arrays import Array, record, share

BARE = 1e-4
"""Of the section. With less steel than this across it, a crack counts as having no bars."""


@record
class FaceCracks:
    """Arrays are [(bottom, top), cell]: the worst of the cell's points and strips."""

    over_cracking: Array
    """m/(√β·Mcr), now or earlier."""
    angle: Array
    """Of the line of the crack from x, in radians. NaN where there is none."""
    width: Array
    steel_stress: Array
    concrete_stress: Array
    """Of the opposite face."""
    bare: Array


def face_cracks(law: SlabLaw, states: list[Array], memory: list[Array]) -> FaceCracks:
    """`states` are moments [(xx, yy, xy), cell, point], and `memory` is at the same points."""
    found = np.array([_at_points(law, law.bent(moments, memory, even=0.0)) for moments in states])
    # To [quantity, face, cell, every state, strip and point].
    over, angle, *rest = found.transpose(1, 2, 4, 0, 3, 5).reshape(*found.shape[1:3], found.shape[4], -1)
    width, steel, concrete, bare = (values.max(axis=-1) for values in rest)
    worst, greatest = over.argmax(axis=-1)[..., None], over.max(axis=-1)
    angle = np.where(greatest > 1, np.take_along_axis(angle, worst, axis=-1)[..., 0], np.nan)
    return FaceCracks(greatest, angle, width, steel, concrete, bare > 0)


def _at_points(law: SlabLaw, bent: Bent) -> Array:
    """[quantity, face, strip, cell, point]"""
    material, bars, h, strips = law.material, law.bars, law.h, bent.strips
    moments, over = np.abs(bent.principal.moments), np.maximum(bent.over_cracking, bent.earlier)
    cracked, sagging = over > 1, bent.principal.moments >= 0
    area, cover, diameter, spacing = (
        np.where(sagging, one[0][:, None], one[1][:, None])
        for one in (bars.area, bars.from_face, bars.diameter, bars.spacing)
    )
    curvature, height = moments * strips.cracked * cracked, h - strips.compressed
    squares = np.sqrt(bent.principal.cosines)
    # A bar at θ to the strip strains by cos²θ of what the strip does at its level.
    steel = (material.Es * curvature * (height - cover) * squares * (area > 0)).max(axis=0).clip(0)
    concrete = np.where(cracked, material.Ec * curvature * strips.compressed, 6 * moments / h**2)

    def zone(from_face: Array) -> Array:
        return np.minimum(np.minimum(2.5 * from_face, h / 2), height / 3)

    clear = cover - diameter / 2
    close = (area > 0) & (spacing <= 5 * cover * (1 + 1e-6))
    each = np.where(
        close,
        en1992.maximum_spacing(clear, diameter, share(area, zone(cover), 1.0), 0.5),
        en1992.maximum_spacing_far_from_bars(height),
    )
    apart = 1 / (np.sqrt(squares) / each).sum(axis=0)  # (7.15)
    bare = cracked & (strips.near_area < BARE * h)
    across = material.Es * curvature * (strips.near_depth - strips.compressed)
    kt = en1992.KT_SHORT if law.duration == "short" else en1992.KT_LONG
    ratio = share(strips.near_area, zone(h - strips.near_depth))
    width = apart * en1992.mean_strain_gap(across, ratio, material, kt)
    angle = (np.arctan2(bent.principal.sin, bent.principal.cos) / 2 + np.pi / 2 + 1e-6) % np.pi - 1e-6
    values = np.array([over, angle.clip(0), width, steel, concrete, bare])
    return np.stack([values * sagging, values * ~sagging], axis=1)
