"""Spiral cracks: the cracking torque, and the truss that is left after it. Newtons and metres."""

from dataclasses import dataclass

import numpy as np
import shapely

from frameplug.codes import en1992
from frameplug.model.section import ConcreteSection

FLAT_CAGE = 0.4
"""Bars that enclose less than this share of the room within the cover lie on one face only."""


@dataclass(frozen=True)
class Tube:
    """The thin-walled section of EN 1992-1-1, 6.3.2."""

    wall: float
    area: float
    perimeter: float


def bar_axis(section: ConcreteSection) -> float:
    """The least distance from a face to a bar's centre."""
    if not section.bars:
        return 0.0
    centres = shapely.multipoints(section.bar_positions)
    return float(shapely.distance(section.shape.polygon.exterior, centres))


def tube(section: ConcreteSection) -> Tube:
    """tef = max(A/u, twice the face-to-bar distance), at most a hollow section's wall."""
    shape = section.shape
    walls = [shape.polygon.exterior.distance(void) for void in shape.polygon.interiors]
    tubes = []
    # Thin flanges can leave the whole outline a poorer tube than the web alone.
    for ring in (shape.rings[0], shape.core):
        outline = shapely.Polygon(ring)
        wall = min([en1992.tube_wall(outline.area, outline.length, bar_axis(section)), *walls])
        wall = min(wall, 2 * outline.area / outline.length)
        centre_line = outline.buffer(-wall / 2, join_style="mitre")
        tubes.append(Tube(wall, centre_line.area, centre_line.length))
    return max(tubes, key=lambda candidate: candidate.wall * candidate.area)


def cracking_torque(section: ConcreteSection) -> float:
    walls = tube(section)
    return en1992.cracking_torque(walls.area, walls.wall, section.material.fct)


def cage(section: ConcreteSection) -> shapely.Geometry:
    """The polygon through the corner bars of the stirrups."""
    inset = shapely.Polygon(section.shape.core).buffer(-bar_axis(section), join_style="mitre")
    if not section.bars or inset.is_empty:
        return inset
    # A bar out in a flange counts as a corner bar of the web.
    bounds = np.array(inset.bounds)
    hull = shapely.multipoints(section.bar_positions.clip(bounds[:2], bounds[2:])).convex_hull
    # With bars on one face only, hanger bars are assumed at the same cover.
    return (
        hull.intersection(inset.buffer(1e-9, join_style="mitre"))
        if hull.area > FLAT_CAGE * inset.area
        else inset
    )


def truss_stiffness(section: ConcreteSection) -> float:
    """Lampert's GJ = 4·Es·A0² / (p0·(p0/Al + s/At)) in N·m²; 0 without stirrups or bars."""
    corners = cage(section)
    if section.stirrups is None or not section.bars or not corners.area:
        return 0.0
    steel = corners.length / section.bar_areas.sum() + 1 / section.stirrups.area_per_length
    return float(4 * section.material.Es * corners.area**2 / (corners.length * steel))
