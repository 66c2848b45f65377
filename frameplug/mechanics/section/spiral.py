"""Spiral cracks: the cracking torque, and the truss that is left after it. Newtons and metres."""

from functools import lru_cache

import numpy as np
import shapely

from frameplug.codes import en1992
from frameplug.mechanics.section.polygon import gross_moments
from frameplug.model.arrays import Array, share, value_record
from frameplug.model.section import ConcreteSection, Material, Mesh
from frameplug.model.shape import centred

FLAT_CAGE = 0.4
"""Bars that enclose less than this share of the room within the cover lie on one face only."""


@value_record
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


def _tube(outline: shapely.Polygon, section: ConcreteSection) -> Tube:
    """tef is at most a hollow section's wall, and half a solid one's thickness."""
    voids = [void for void in section.shape.polygon.interiors if outline.intersects(void)]
    wall = en1992.tube_wall(outline.area, outline.length, bar_axis(section))
    wall = min(
        [
            wall,
            2 * outline.area / outline.length,
            *(outline.exterior.distance(void) or wall for void in voids),
        ]
    )
    centre_line = outline.buffer(-wall / 2, join_style="mitre")
    return Tube(wall, centre_line.area, centre_line.length)


def core_tube(section: ConcreteSection) -> Tube:
    """Of what the stirrups enclose: all that works after cracking."""
    return _tube(shapely.Polygon(section.shape.core), section)


def uncracked_tube(section: ConcreteSection) -> Tube:
    """Thin flanges can leave the whole outline a poorer tube than the web alone."""
    whole = _tube(shapely.Polygon(section.shape.rings[0]), section)
    return max(whole, core_tube(section), key=lambda candidate: candidate.wall * candidate.area)


@lru_cache(maxsize=2048)
def cracking_torque(section: ConcreteSection) -> float:
    walls = uncracked_tube(section)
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


@value_record
class Loop:
    """A closed stirrup or link, and the concrete round it."""

    links: Mesh
    tube: Tube
    area: float
    perimeter: float
    """A0 and p0, through the corner bars."""
    solid_J: float
    """A⁴/(40·Ip), Saint-Venant's estimate: by it EN 1992-1-1, 6.3.1(4), shares a torque among the parts."""


def loops(section: ConcreteSection) -> list[Loop]:
    """The web's first; none without stirrups and bars."""
    corners = cage(section)
    if section.stirrups is None or not section.bars or not corners.area:
        return []

    def loop(links: Mesh, outline: shapely.Polygon, inner: shapely.Geometry) -> Loop:
        whole = gross_moments(centred("polygon", outline))
        return Loop(
            links,
            _tube(outline, section),
            inner.area,
            inner.length,
            (whole.A**4 / (40 * whole.second.sum())).item(),
        )

    found = [loop(section.stirrups, shapely.Polygon(section.shape.core), corners)]
    for part in section.shape.outstands if section.flange_links else ():
        if section.flange_links and (inner := part.buffer(-bar_axis(section), join_style="mitre")).area:
            found.append(loop(section.flange_links, part, inner))
    return found


class Truss:
    """Lampert's space truss, with struts at 45°. The loops twist together, and share the bars by
    perimeter."""

    def __init__(self, section: ConcreteSection) -> None:
        self.section, self.loops = section, loops(section)
        self._bars_per_length = float(
            share(section.bar_areas.sum(), sum(loop.perimeter for loop in self.loops))
        )
        self._stiffnesses = [self._lampert(loop) for loop in self.loops]
        self.GJ = float(sum(self._stiffnesses))

    def _lampert(self, loop: Loop) -> float:
        """GJ = 4·Es·A0² / (p0·(p0/Al + s/At)) in N·m²."""
        steel = 1 / self._bars_per_length + 1 / loop.links.area_per_length
        return 4 * self.section.material.Es * loop.area**2 / (loop.perimeter * steel)

    def _flows(self, torque: Array) -> list[Array]:
        return [
            en1992.shear_flow(np.abs(torque) * own / self.GJ, loop.area)
            for loop, own in zip(self.loops, self._stiffnesses, strict=True)
        ]

    def tension(self, torque: Array) -> Array:
        """In all the bars together: T·p0/(2·A0)."""
        return np.sum(
            [flow * loop.perimeter for flow, loop in zip(self._flows(torque), self.loops, strict=True)],
            axis=0,
        )

    def stirrup_stress(self, torque: Array, shear_flow: Array) -> Array:
        """T·s/(2·A0·At) in the most stressed loop. Shear adds `shear_flow` to one of the web's legs."""
        flows = self._flows(torque)
        flows[0] = flows[0] + shear_flow
        return np.max(
            [flow / loop.links.area_per_length for flow, loop in zip(flows, self.loops, strict=True)], axis=0
        )

    def crack_width(self, torque: Array, stirrup_stress: Array, material: Material, kt: float) -> Array:
        """sr,max of EN 1992-1-1 (7.15), times the strain across a 45° crack: the bars' plus the stirrups'."""
        web, axis, bar = (
            self.loops[0],
            bar_axis(self.section),
            en1992.equivalent_diameter(self.section.bar_diameters),
        )
        layers = (
            (axis, bar, self._bars_per_length, self._flows(torque)[0] / self._bars_per_length),
            (
                max(axis - (bar + web.links.diameter) / 2, web.links.diameter),
                web.links.diameter,
                web.links.area_per_length,
                stirrup_stress,
            ),
        )
        spacings, strain = [], np.zeros(len(torque))
        for depth, diameter, steel, stress in layers:
            ratio = np.array(
                steel / en1992.tension_zone(min(self.section.shape.width, self.section.shape.depth), depth)
            )
            spacings.append(
                float(
                    en1992.maximum_spacing(
                        depth - diameter / 2, diameter, ratio, en1992.strain_distribution(1.0)
                    )
                )
            )
            strain += en1992.mean_strain_gap(stress, ratio, material, kt)
        return en1992.inclined_spacing(*spacings) * strain
