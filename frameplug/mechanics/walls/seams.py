"""The stiffness of a crack, from the bars that cross it. Newtons and metres."""

from collections.abc import Sequence

import numpy as np

from frameplug.mechanics.section.cyclic import bond_stress
from frameplug.mechanics.section.dowels import dowels, interlock_stiffness
from frameplug.model.arrays import Array, record, share, value_record
from frameplug.model.section import Material
from frameplug.model.wall import Seam, Wall

LEAST = 1e7
"""0.01 MPa/mm: the floor under a seam that no bar crosses."""
ONE_CRACK = 0.9
"""The least cosine between two pieces of one crack."""
PLAIN_BOND_LENGTH = 0.3
"""Metres. It sets the width, and so the interlock, of a crack that no bar crosses."""


@value_record
class Bars:
    """Parallel bars, smeared."""

    axis: int
    ratio: Array | float
    diameter: float


@record
class Seams:
    normal: Array
    shear: Array

    steel: Array
    """Σρ·cos²θ: the stress across the crack over the stress in its bars."""


def bond_length(diameter: float, material: Material) -> float:
    """fyk·d/(4u). A bar at yield slips σs·l/(2·Es) out of each face, so a crack opens by σs·l/Es."""
    return material.fyk * diameter / (4 * bond_stress(material))


def seams(normals: Array, layers: Sequence[Bars], material: Material, dowel_law: str, given: Seam) -> Seams:
    """kn = Σρ·Es·cos³θ/l. ks = Σρ·cos θ·(Es·sin²θ/l + cos²θ·k/(2·As)) + interlock at the width at yield."""
    normal, shear, steel, weighted = np.zeros((4, len(normals)))
    for bars in layers:
        cos, length = np.abs(normals[:, bars.axis]), bond_length(bars.diameter, material)
        dowel = dowels(dowel_law, np.array([bars.diameter]), material).stiffness.item() / (
            np.pi * bars.diameter**2 / 2
        )
        normal += bars.ratio * material.Es * cos**3 / length
        shear += bars.ratio * cos * (material.Es * (1 - cos**2) / length + cos**2 * dowel)
        steel += bars.ratio * cos**2
        weighted += bars.ratio * cos**2 * length
    lengths = share(weighted, steel, PLAIN_BOND_LENGTH)
    shear += interlock_stiffness(material.fyk * lengths / material.Es, material)
    normal, shear = (
        np.full_like(derived, value) if value else derived.clip(LEAST)
        for derived, value in ((normal, given.normal), (shear, given.shear))
    )
    return Seams(normal, shear, steel)


def wall_seams(wall: Wall, normals: Array, along: Array, widths: Array, dowel_law: str) -> Seams:
    """For pieces of crack that are centred at `along` and cover `widths` of the wall's length."""
    meshes = enumerate((wall.horizontal, wall.vertical))
    layers = [Bars(axis, wall.steel_ratio(axis), mesh.diameter) for axis, mesh in meshes if mesh]
    if boundary := wall.boundary:
        inside = (
            (boundary.length - np.minimum(along, wall.length - along)) / np.maximum(widths, 1e-6) + 0.5
        ).clip(0, 1)
        layers.append(Bars(1, inside * boundary.area / (boundary.length * wall.thickness), boundary.diameter))
    return seams(normals, layers, wall.material, dowel_law, wall.seam)


def bar_stress(
    places: Array, normals: Array, lengths: Array, tension: Array, steel: Array, reach: float
) -> float:
    """The greatest along given cracks: the pull across a stretch of one, over the bars that cross it.

    The stretches run out to `reach` on each side, so the stress at a crack's tip, which follows the mesh,
    is lost in them.
    """
    from scipy.spatial import KDTree

    near = KDTree(places).sparse_distance_matrix(KDTree(places), reach, output_type="ndarray")
    here, there = near["i"], near["j"]

    alike = np.abs((normals[here] * normals[there]).sum(axis=1)) > ONE_CRACK
    weights = lengths[there] * (1 - near["v"] / reach) * alike
    pull, bars = (
        np.bincount(here, weights * values[there], len(places)) for values in (tension.clip(0), steel)
    )
    return float(share(pull, bars * (steel > 1e-6)).max(initial=0.0))
