"""Strength under N, My and Mz: EN 1992-1-1, 6.1, with the rectangular block of 3.1.7(3)."""

import numpy as np
import shapely

from frameplug.cache import cached
from frameplug.mechanics.dowels import MPA
from frameplug.mechanics.polygon import compressed_moments, gross_moments
from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection

ANGLES = 16


def _hull(points: Array) -> Array:
    """[facet, (normal, offset)]. Cached only because SciPy takes a quarter of a second to load Qhull."""

    def facets() -> list[float]:
        from scipy.spatial import ConvexHull

        return np.unique(ConvexHull(points).equations.round(9), axis=0).ravel().tolist()

    return np.reshape(cached(["hull", points.tolist()], facets), (-1, 4))


class Interaction:
    """The surface of (N, My, Mz) that a section can just carry, drawn through points that lie on it."""

    def __init__(self, section: ConcreteSection, fcd: float, fyd: float) -> None:
        self.section, self.fcd, self.fyd = section, fcd, fyd
        shape = section.shape
        angles = 2 * np.pi * np.arange(ANGLES) / ANGLES
        tilts = np.c_[np.cos(angles) / shape.depth, np.sin(angles) / shape.width]
        # Pure bending matters most, so each direction gets its point at N = 0 exactly.
        low, high = np.full(ANGLES, 1e-6), np.ones(ANGLES)
        for _ in range(24):
            pulled = self._resultants(tilts, (low + high) / 2)[:, 0] > 0
            low, high = np.where(pulled, (low + high) / 2, low), np.where(pulled, high, (low + high) / 2)
        depths = [low, *(np.full(ANGLES, x) for x in (1e-6, 0.1, 0.25, 0.4, 0.55, 0.75, 1.0, 1.25, 100.0))]
        points = np.concatenate([self._resultants(tilts, x) for x in depths])
        self.bending = np.abs(points[[0, ANGLES // 2, ANGLES // 4, 3 * ANGLES // 4], [1, 1, 2, 2]])
        """MRd at N = 0 with each face in tension."""
        scale = fcd * np.sqrt(shape.area * np.diag(gross_moments(shape)))
        facets = _hull(np.r_[points / scale, 1e-6 * np.eye(3)].round(12))
        self._facets = (facets[:, :3] / np.maximum(-facets[:, 3:], 1e-7) / scale).astype(np.float32)

    def _resultants(self, tilts: Array, depth: Array) -> Array:
        """At failure, with the neutral axis square to `tilts` at this share of the depth."""
        section, fck = self.section, self.section.material.fck / MPA
        above = max(fck - 50, 0)
        block, strength = 0.8 - above / 400, (1 - above / 200) * self.fcd
        ultimate = 0.0035 if not above else 0.0026 + 0.035 * (max(90 - fck, 0) / 100) ** 4
        squash = min(0.00175 + 0.00055 * above / 40, ultimate)
        heights = tilts @ shapely.get_coordinates(section.shape.polygon.exterior)[:, ::-1].T
        top, x = heights.max(axis=1), depth * np.ptp(heights, axis=1)
        # Past the full depth, the strain pivots about the point C of Figure 6.1.
        pivot = (1 - squash / ultimate) * np.ptp(heights, axis=1)
        curvature = np.where(depth <= 1, ultimate / x, squash / np.maximum(x - pivot, 1e-9))
        concrete = -strength * compressed_moments(section.shape, np.c_[top - block * x, tilts])[:, 0]
        below = top[:, None] - tilts @ section.bar_positions[:, ::-1].T
        stress = (section.material.Es * curvature[:, None] * (below - x[:, None])).clip(-self.fyd, self.fyd)
        stress += strength * (below < block * x[:, None])
        rows = np.c_[np.ones(len(section.bars)), -section.bar_positions[:, ::-1]]
        return concrete + (stress * section.bar_areas) @ rows

    def utilisation(self, forces: Array) -> Array:
        """The forces [station, (N, My, Mz)] over those that reach the surface in the same proportions."""
        blocks = np.array_split(forces.astype(np.float32), len(forces) // 2000 + 1)
        return np.concatenate([(self._facets @ block.T).max(axis=0) for block in blocks]).astype(float)
