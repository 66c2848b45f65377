"""A section seen with one of its four faces in tension, turned so that this face is the bottom."""

from functools import cached_property

import numpy as np

from frameplug.mechanics import crack_control
from frameplug.mechanics.polygon import gross_moments, moments_above
from frameplug.mechanics.solid.table import torsion_constant
from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection


class Face:
    def __init__(self, section: ConcreteSection, face: int) -> None:
        self.section = section.turned(face)
        self.shape, self.material = self.section.shape, section.material
        self.J = torsion_constant(section.shape)
        self.GJ = self.material.G * self.J
        self.gross = gross_moments(self.shape)
        self.bar_levels = self.section.bar_positions[:, 1] - self.shape.bottom

        # The tension steel is the outer layer and whatever shares its effective zone.
        half = self.shape.depth * (0.5 - 1e-6)
        outer = self.bar_levels.min(initial=np.inf)
        steel = self.bar_levels < min(2.5 * outer, half)
        self.steel_area = float(self.section.bar_areas[steel].sum())
        self.bar_axis, self.diameter, self.cover, self.bars_far_apart = half, 0.0, 0.0, True
        if self.steel_area:
            diameters = self.section.bar_diameters[steel]
            self.bar_axis = float(np.average(self.bar_levels[steel], weights=diameters**2))
            self.diameter = float((diameters**2).sum() / diameters.sum())  # (7.12)
            self.cover = float((self.bar_levels[steel] - diameters / 2).min())
            across = np.sort(self.section.bar_positions[steel, 0])
            # The gap between two webs is not concrete that could crack.
            gaps = [
                np.diff(across[(across >= low) & (across <= high)]).max(initial=0.0)
                for low, high in self.shape.chords(self.shape.bottom + outer)
            ]
            self.bars_far_apart = max(gaps) > 5 * (self.cover + self.diameter / 2) * (1 + 1e-6)

    @cached_property
    def _profile(self) -> tuple[Array, Array]:
        depths = self.shape.depth * np.linspace(0, 1, 201)
        depths = np.unique(np.r_[depths, self.shape.top - self.shape.edges[:, 0, 1]])
        return depths, moments_above(self.shape, self.shape.top - depths)[:, 0, 0]

    def depth_with_area(self, area: Array) -> Array:
        """The depth of a level compression zone with this area: x, when the neutral axis is level."""
        depths, areas = self._profile
        return np.interp(area, areas, depths)

    def ligament(self, depth: Array) -> Array:
        """Area moments of the uncracked top `depth`."""
        return moments_above(self.shape, self.shape.top - depth)

    def bars_crossed(self, depth: Array) -> Array:
        """[station, bar]: 1 in the cracked depth, 0 above it, between while the tip passes the bar."""
        height = self.shape.depth - depth
        return ((height[:, None] - self.bar_levels) / self.section.bar_diameters + 0.5).clip(0, 1)

    def spacing(self, crack_height: Array, k2: Array | float = 0.5) -> tuple[Array, Array, Array]:
        """sr,max, hc,eff and ρp,eff (EN 1992-1-1, 7.3.4)."""
        h = self.shape.depth
        crack_height = np.maximum(crack_height, 0.01 * h)
        height = crack_control.effective_height(h, self.bar_axis, crack_height)
        depths, areas = self._profile
        ratio = self.steel_area / (areas[-1] - np.interp(h - height, depths, areas))
        if self.section.crack_spacing:
            spacing = np.full_like(height, crack_control.MAX_OVER_MEAN * self.section.crack_spacing)
        elif self.bars_far_apart:
            spacing = crack_control.maximum_spacing_far_from_bars(np.minimum(crack_height, h))
        else:
            spacing = crack_control.maximum_spacing(self.cover, self.diameter, ratio, k2)
        return spacing, height, ratio
