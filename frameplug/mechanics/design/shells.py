"""Bars for slabs and walls, by EN 1992-1-1. Newtons and metres."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from frameplug.codes import en1992
from frameplug.codes import en1992_detailing as detailing
from frameplug.mechanics.design.cage import BARS, bar_area, mesh_for
from frameplug.mechanics.walls.plane import CellValues
from frameplug.model.arrays import Array
from frameplug.model.building import Assumed
from frameplug.model.section import Material, Mesh
from frameplug.model.settings import Settings
from frameplug.model.slab import Plate
from frameplug.model.wall import Boundary, Panel, Wall
from frameplug.units import MM

SIZES = (8 * MM, *BARS)
FROM_FACE, SECOND_LAYER = 30 * MM, 10 * MM
"""To the centres of a slab's bars along x, unless it is given; and how much deeper those along y lie."""
REACH = (15.0, 5.0)
"""Of the thickness: how far bottom bars, and top bars, run on past where they are needed. So the bottom ones
are much the same across a bay, and the top ones cover the hogging over a support."""
END_ZONE = 0.15
"""Of a wall's length, for its boundary bars (EN 1998-1, 5.4.3.4.2)."""
SPREAD = 3.0
"""Of a wall's thickness: the radius over which a peak in its need for level bars is averaged."""
USUAL_SPACING = 150 * MM


def slab_bars(
    plate: Plate, assumed: Assumed, moments: Array | None, settings: Settings
) -> tuple[Array, bool]:
    """[cell, layer, (area per width, from the face, diameter, spacing)], and whether they suffice.

    `moments` is [(bottom, top), (x, y), cell]. Layers are in the order of `Region.layers`.
    """
    h = plate.thickness
    cover = np.minimum(assumed.from_face or FROM_FACE, h / 4) + np.outer(
        (0, 1, 0, 1), np.minimum(SECOND_LAYER, h / 10)
    )
    if assumed.ratio or moments is None:
        area = np.tile((assumed.ratio or 0.0) * h / 2, (4, 1))
        sizes = np.sqrt(4 / np.pi * area * USUAL_SPACING)
        return np.array([area, cover, sizes, np.full_like(area, USUAL_SPACING)]).T, True
    material, depth = plate.slab.material, h - cover
    area, enough = _slab_steel(moments.reshape(4, -1), depth, material, settings)
    area = np.concatenate(
        [_run_on(plate, face, reach) for face, reach in zip(np.split(area, 2), REACH, strict=True)]
    )
    area = np.maximum(area, detailing.SECONDARY_BARS * area[[1, 0, 3, 2]])
    area = np.maximum(area, detailing.least_tension_ratio(material) * depth)
    wanted = np.c_[np.ceil(area.ravel() / MM**2), np.tile(h, 4)]
    kinds, kind = np.unique(wanted, axis=0, return_inverse=True)
    meshes = [mesh_for(own * MM**2, SIZES, detailing.slab_spacing(thick)) for own, thick in kinds.tolist()]
    chosen = np.array([(one.area_per_length, one.diameter, one.spacing) for one in meshes])[kind.ravel()]
    area, sizes, spacing = chosen.T.reshape(3, 4, -1)
    return np.array([area, cover, sizes, spacing]).T, enough


def _slab_steel(moments: Array, depth: Array, material: Material, settings: Settings) -> tuple[Array, bool]:
    """With the rectangular block, and no bars in compression."""
    block = en1992.stress_block(material.fck)
    stress = block.strength * settings.alpha_cc * material.fck / settings.gamma_c
    deepest = block.depth * detailing.DEEPEST_AXIS
    relative, limit = moments / (stress * depth**2), deepest * (1 - deepest / 2)
    lever = depth * (1 + np.sqrt(1 - 2 * np.minimum(relative, limit))) / 2
    area = moments / (lever * material.fyk / settings.gamma_s)
    return np.minimum(area, detailing.MOST_STEEL * depth), bool(relative.max() <= limit)


def _run_on(plate: Plate, areas: Array, reach: float) -> Array:
    """[layer, cell]: the greatest within so many thicknesses."""
    from scipy.spatial import KDTree

    near = KDTree(plate.centres).query_ball_point(plate.centres, reach * plate.thickness * (1 + 1e-6))
    return np.transpose([areas[:, cells].max(axis=1) for cells in near])


def wall_with_ratio(wall: Wall, ratio: float) -> Wall:
    mesh = Mesh(math.sqrt(4 / math.pi * ratio * wall.thickness / 2 * USUAL_SPACING), USUAL_SPACING)
    return replace(wall, horizontal=wall.horizontal or mesh, vertical=wall.vertical or mesh)


def _tension(stress: CellValues) -> Array:
    """The mean of an element's two halves, since one may be pulled while the other is pushed."""
    halves = [
        detailing.membrane_tension(
            stress.along + side * stress.along_rise, stress.up + side * stress.up_rise, stress.shear
        )
        for side in (-0.25, 0.25)
    ]
    return np.mean(halves, axis=0)


def designed_wall(panel: Panel, states: Sequence[Array], settings: Settings) -> tuple[Wall, bool]:
    """For elastic stresses [cell, `CellValues`], by Annex F; and whether the bars suffice. Given ones stay.

    The worst row of elements decides the upright bars: the mean need of its middle gives the mesh, and what
    its two ends need beyond that gives the boundary bars. The level bars are for the worst place, which is
    often a lintel.
    """
    from scipy.spatial import KDTree

    wall, mesh = panel.wall, panel.mesh
    fyd, widest = wall.material.fyk / settings.gamma_s, detailing.wall_spacing(wall.thickness)
    along, up = np.max([_tension(CellValues(state.T)) for state in states], axis=0) / fyd
    near = KDTree(mesh.centres).query_ball_point(mesh.centres, SPREAD * wall.thickness)
    across = max(float(along[cells].mean()) for cells in near)
    row, width = np.unique(mesh.centres[:, 1].round(4), return_inverse=True)[1], mesh.sizes[:, 0]
    reach = END_ZONE * wall.length
    starts, stops = mesh.centres[:, 0] - width / 2, mesh.centres[:, 0] + width / 2
    ends = (
        (np.minimum(stops, reach) - starts).clip(0),
        (stops - np.maximum(starts, wall.length - reach)).clip(0),
    )

    def worst(ratios: Array, widths: Array) -> float:
        return float((np.bincount(row, ratios * widths) / np.bincount(row, widths).clip(1e-9)).max())

    def both_faces(ratio: float) -> Mesh:
        return mesh_for(min(ratio, detailing.MOST_STEEL) * wall.thickness / 2, SIZES, widest)

    web = max(worst(up, (width - sum(ends)).clip(0)), detailing.WALL_VERTICAL)
    vertical = wall.vertical or both_faces(web)
    has = 2 * vertical.area_per_length / wall.thickness
    horizontal = both_faces(max(across, detailing.WALL_HORIZONTAL, detailing.WALL_HORIZONTAL_SHARE * has))
    at_ends = max(worst(up, one) for one in ends)
    boundary = None
    if (extra := (min(at_ends, detailing.MOST_STEEL) - has) * reach * wall.thickness) > 0:
        size = next((size for size in BARS if extra <= bar_area(size) * 2 * reach / USUAL_SPACING), BARS[-1])
        boundary = Boundary(math.ceil(extra / bar_area(size)) * bar_area(size), size, reach)
    found = replace(
        wall, horizontal=wall.horizontal or horizontal, vertical=vertical, boundary=wall.boundary or boundary
    )
    return found, max(web, across, at_ends) <= detailing.MOST_STEEL
