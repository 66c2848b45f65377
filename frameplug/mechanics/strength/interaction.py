"""Strength under N, My and Mz: EN 1992-1-1, 6.1, with the rectangular block of 3.1.7(3)."""

import numpy as np
import shapely

from frameplug.cache import cached
from frameplug.codes import en1992
from frameplug.mechanics.roots import bisected
from frameplug.mechanics.section.bending import by_face
from frameplug.mechanics.section.polygon import compressed_moments, fibre_rows, gross_moments
from frameplug.model.arrays import Array
from frameplug.model.named import Forces, Plane
from frameplug.model.section import ConcreteSection

ANGLES = 16
DEPTHS = (1e-6, 0.1, 0.25, 0.4, 0.55, 0.75, 1.0, 1.25, 100.0)
"""Of the neutral axis, over the section's. The surface is flat between its points, so errs on the safe
side."""
BATCH = 2000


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
        low = bisected(
            lambda depth, at: self._resultants(tilts[at], depth).N > 0,
            np.full(ANGLES, 1e-6),
            np.ones(ANGLES),
            rounds=6,
            halvings=4,
        )
        rings = [self._resultants(tilts, x) for x in (low, *(np.full(ANGLES, x) for x in DEPTHS))]
        quarter_turns = np.array([0, 2, 1, 3]) * ANGLES // 4  # in the order of the faces
        self.bending = np.abs(by_face(rings[0].take(quarter_turns).moments).diagonal())
        """MRd at N = 0 with each face in tension."""
        points = np.concatenate([ring.normal.T for ring in rings])
        scale = fcd * np.sqrt(shape.area * gross_moments(shape).diagonal[:, 0])
        facets = _hull(np.r_[points / scale, 1e-6 * np.eye(3)].round(12))
        self._facets = (facets[:, :3] / np.maximum(-facets[:, 3:], 1e-7) / scale).astype(np.float32)

    def take(self, at: Array) -> "Interaction":
        """At some of its stations. Only tendons make one differ from another."""
        return self

    def _resultants(self, tilts: Array, depth: Array) -> Forces:
        return self.at_failure(tilts, depth)[0]

    def at_failure(self, tilts: Array, depth: Array) -> tuple[Forces, Plane]:
        """With the neutral axis square to `tilts` at this share of the depth."""
        section, block = self.section, en1992.stress_block(self.section.material.fck)
        strength, ultimate, squash = block.strength * self.fcd, block.ultimate_strain, block.squash_strain
        heights = tilts @ shapely.get_coordinates(section.shape.polygon.exterior)[:, ::-1].T
        top, x = heights.max(axis=1), depth * np.ptp(heights, axis=1)
        # Past the full depth, the strain pivots about the point C of Figure 6.1.
        pivot = (1 - squash / ultimate) * np.ptp(heights, axis=1)
        curvature = np.where(depth <= 1, ultimate / x, squash / np.maximum(x - pivot, 1e-9))
        concrete = compressed_moments(
            section.shape, Plane.of(axial=top - block.depth * x, curvatures=tilts.T)
        )
        below = top[:, None] - tilts @ section.bar_positions[:, ::-1].T
        stress = (section.material.Es * curvature[:, None] * (below - x[:, None])).clip(-self.fyd, self.fyd)
        stress += strength * (below < block.depth * x[:, None])
        bars = (stress * section.bar_areas) @ fibre_rows(section.bar_positions)
        forces = Forces.of(normal=bars.T - strength * np.array([concrete.A, *concrete.first]))
        return forces, Plane.of(axial=curvature * (top - x), curvatures=curvature * tilts.T)

    def utilisation(self, forces: Forces) -> Array:
        """N, My and Mz over those that reach the surface in the same proportions."""
        blocks = np.array_split(forces.normal.astype(np.float32), len(forces) // BATCH + 1, axis=1)
        return np.concatenate([(self._facets @ block).max(axis=0) for block in blocks]).astype(float)
