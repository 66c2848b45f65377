"""A strip of slab of unit width, in any direction, by the members' law. Newtons and metres.

Bars at θ to the strip count with cos⁴θ of their area, at the mean depth of those shares.
"""

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.section.law import FLOOR
from frameplug.model.arrays import Array, record, share
from frameplug.model.section import Material
from frameplug.model.slab import Plate


@record
class Bars:
    """Arrays are [(bottom, top), (x, y), cell, 1], and zero where there are none."""

    area: Array
    """Per width."""
    from_face: Array
    diameter: Array
    spacing: Array

    @classmethod
    def of(cls, plate: Plate) -> "Bars":
        table = [
            [
                (one.area_per_length, one.from_face, one.diameter, one.spacing) if one else (0.0,) * 4
                for one in region.layers
            ]
            for region in plate.slab.regions
        ]
        given = np.array(table)[plate.region]
        if plate.slab.assumed is not None:
            given = np.where(given[..., :1] > 0, given, plate.slab.assumed)
        return cls(*given.T.reshape(4, 2, 2, -1, 1))


@record
class Strips:
    """The near face is the one that the moment pulls."""

    whole: Array
    """1/EI in State I."""
    cracked: Array
    """1/EI in State II."""
    cracking_moment: Array
    compressed: Array
    """x in State II."""
    near_area: Array
    near_depth: Array
    """Of the near bars, from the far face."""
    whole_warping: Array
    cracked_warping: Array
    """Curvature per shrinkage strain, αe·S/I (EN 1992-1-1, 7.21), towards the moment's."""


def strips(bars: Bars, h: Array, material: Material, cosines: Array, sagging: Array) -> Strips:
    """`cosines` is cos⁴θ to the bars along x and along y."""
    areas = [face[0] * cosines[0] + face[1] * cosines[1] for face in bars.area]
    covers = [
        share(first[0] * cosines[0] + first[1] * cosines[1], area)
        for first, area in zip(bars.area * bars.from_face, areas, strict=True)
    ]
    near, far = np.where(sagging, areas, areas[::-1])
    cover, back = np.where(sagging, covers, covers[::-1])
    depth, ratio = h - cover, material.Es / material.Ec

    area = h + (ratio - 1) * (near + far)
    centroid = (h**2 / 2 + (ratio - 1) * (near * depth + far * back)) / area
    whole = h**3 / 12 + h * (h / 2 - centroid) ** 2
    whole += (ratio - 1) * (near * (depth - centroid) ** 2 + far * (back - centroid) ** 2)

    def neutral_axis(far_ratio: Array | float) -> Array:
        steel = ratio * near + far_ratio * far
        return np.sqrt(steel**2 + 2 * (ratio * near * depth + far_ratio * far * back)) - steel

    # The far bars displace concrete only where that is compressed.
    far_ratio = ratio - (neutral_axis(ratio) > back)
    x = neutral_axis(far_ratio)
    cracked = x**3 / 3 + ratio * near * (depth - x) ** 2 + far_ratio * far * (back - x) ** 2
    cracked = np.maximum(cracked, FLOOR * h**3 / 12)
    return Strips(
        1 / (material.Ec * whole),
        1 / (material.Ec * cracked),
        material.fct * (en1992.flexural_gain(h) if material.flexural else 1) * whole / (h - centroid),
        x,
        near,
        depth,
        ratio * (near * (depth - centroid) + far * (back - centroid)) / whole,
        ratio * (near * (depth - x) + far * (back - x)) / cracked,
    )
