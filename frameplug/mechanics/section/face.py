"""A section seen with one of its four faces in tension, turned so that this face is the bottom."""

from functools import cached_property

import numpy as np

from frameplug.codes import en1992
from frameplug.mechanics.section.bending import by_face
from frameplug.mechanics.section.polygon import Moments, gross_moments, moments_above
from frameplug.mechanics.solid.table import torsion_constant
from frameplug.model.arrays import Array, record, share
from frameplug.model.named import Plane
from frameplug.model.section import ConcreteSection
from frameplug.model.shape import Shape

MAX_OVER_MEAN = 1.7
"""sr,max over the mean spacing of cracks: β of ENV 1992-1-1, 4.4.2.4."""
LEAST_CRACK = 0.01
"""Of the depth. A shorter crack takes this one's spacing, which would otherwise fall to nothing."""
FAR_BARS = 0.4
"""Of the depth. Bars with more concrete than this behind them add too little, as dowels, to stiffen a
deepening crack."""
FACE_SHARPNESS, FACE_CUT = 8, 0.02
"""A smoothing. Under biaxial bending each face's cracks count as their share of the greatest opening,
to this power, less this cut. So one face rules unless another is close to it."""
TIE_SPREAD = 0.05
"""A smoothing. This share of a tensile axial strain opens every face, so that a tie has no leading one."""
PROFILE_POINTS = 201
"""At which the area above a level is tabulated, besides the corners."""


@record
class Spacing:
    """The terms of EN 1992-1-1, 7.3.4, at each of some stations."""

    largest: Array
    """sr,max"""
    effective_height: Array
    steel_ratio: Array
    """ρp,eff"""


def face_weights(shape: Shape, planes: Plane) -> Array:
    """[face, station]: all on the more deeply cracked direction, shared where two are close."""
    tilt = by_face(planes.curvatures * [[shape.depth], [shape.width]])
    pull = tilt.clip(0) + TIE_SPREAD * planes.axial.clip(0)
    weights = (share(pull, pull.max(axis=0), 1.0) ** FACE_SHARPNESS - FACE_CUT).clip(0)
    return weights / weights.sum(axis=0)


class Face:
    def __init__(self, section: ConcreteSection, face: int) -> None:
        self.section = section.turned(face)
        self.shape, self.material = self.section.shape, section.material
        self.J = torsion_constant(section.shape)
        self.GJ = self.material.G * self.J
        self.gross = gross_moments(self.shape)
        self.bar_levels = self.section.bar_positions[:, 1] - self.shape.bottom

        # The tension steel is the outer layer and whatever shares its effective zone.
        half = self.shape.depth * (0.5 - 1e-6)  # a bar at mid-depth belongs to neither face
        outer = self.bar_levels.min(initial=np.inf)
        steel = self.bar_levels < min(en1992.tension_zone(self.shape.depth, outer), half)
        self.steel_area = float(self.section.bar_areas[steel].sum())
        self.bar_axis, self.diameter, self.cover, self.bars_far_apart = half, 0.0, 0.0, True
        if self.steel_area:
            diameters = self.section.bar_diameters[steel]
            self.bar_axis = float(np.average(self.bar_levels[steel], weights=diameters**2))
            self.diameter = en1992.equivalent_diameter(diameters)
            self.cover = float((self.bar_levels[steel] - diameters / 2).min())
            across = np.sort(self.section.bar_positions[steel, 0])
            # The gap between two webs is not concrete that could crack.
            gaps = [
                np.diff(across[(across >= low) & (across <= high)]).max(initial=0.0)
                for low, high in self.shape.chords(self.shape.bottom + outer)
            ]
            self.bars_far_apart = max(gaps) > en1992.close_spacing(self.cover, self.diameter) * (1 + 1e-6)

    @cached_property
    def _profile(self) -> tuple[Array, Array]:
        depths = self.shape.depth * np.linspace(0, 1, PROFILE_POINTS)
        depths = np.unique(np.r_[depths, self.shape.top - self.shape.edges[:, 0, 1]])
        return depths, moments_above(self.shape, self.shape.top - depths).A

    @cached_property
    def far_layers(self) -> list[tuple[float, float]]:
        """For each level of bars far from this face: x as a crack's tip meets it, and as it leaves it."""
        below_top, radii = self.shape.depth - self.bar_levels, self.section.bar_diameters / 2
        layers = np.unique(
            np.c_[below_top + radii, below_top - radii][below_top < FAR_BARS * self.shape.depth].round(9),
            axis=0,
        )
        return [(meets, leaves) for meets, leaves in layers.tolist()]

    def depth_with_area(self, area: Array) -> Array:
        """The depth of a level compression zone with this area: x, when the neutral axis is level."""
        depths, areas = self._profile
        return np.interp(area, areas, depths)

    def ligament(self, depth: Array) -> Moments:
        """Of the uncracked top `depth`."""
        return moments_above(self.shape, self.shape.top - depth)

    def bars_crossed(self, depth: Array) -> Array:
        """[bar, station]: 1 in the cracked depth, 0 above it, between while the tip passes the bar."""
        past = self.shape.depth - depth - self.bar_levels[:, None]
        return (past / self.section.bar_diameters[:, None] + 0.5).clip(0, 1)

    def spacing(self, crack_height: Array, evenness: Array | float = 0.0) -> Spacing:
        """`evenness` is the least over the greatest strain where the whole section is pulled."""
        h = self.shape.depth
        crack_height = np.maximum(crack_height, LEAST_CRACK * h)
        height = en1992.effective_height(h, self.bar_axis, crack_height)
        depths, areas = self._profile
        ratio = self.steel_area / (areas[-1] - np.interp(h - height, depths, areas))
        if self.section.crack_spacing:
            largest = np.full_like(height, MAX_OVER_MEAN * self.section.crack_spacing)
        elif self.bars_far_apart:
            largest = en1992.maximum_spacing_far_from_bars(np.minimum(crack_height, h))
        else:
            largest = en1992.maximum_spacing(
                self.cover, self.diameter, ratio, en1992.strain_distribution(evenness)
            )
        return Spacing(largest, height, ratio)
