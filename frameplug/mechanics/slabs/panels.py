"""A slab's panels, and how far each sags between what bears it. Metres."""

import numpy as np
import shapely

from frameplug.mechanics.linear import groups
from frameplug.mechanics.slabs.overhangs import Overhangs
from frameplug.mechanics.slabs.triangles import side_keys
from frameplug.model.arrays import RX, RY, UZ, Array
from frameplug.model.frame import TOUCHING
from frameplug.model.slab import Plate

NEAREST = 4
"""So many bearings may be equally near, as are a panel's four columns."""
SHORTEST, NARROWEST = 4.0, 1.5
"""Of the thickness. What has a shorter span, or a smaller mean width, is a ledge and no panel."""


class SlabPanels:
    """Each cell is sampled at its corners, the middles of its sides and its centre: [cell, 9].

    A panel's span is twice the greatest distance from a point in it to the nearest bearing. That is the
    shorter span between beams, the diagonal between columns, and the whole way between two that face each
    other. Where it is a cantilever, its span is that one's length. Both follow from the plan alone.
    """

    def __init__(self, plate: Plate) -> None:
        from scipy.spatial import KDTree

        self.plate = plate
        keys = side_keys(np.stack([plate.cells, np.roll(plate.cells, -1, axis=1)], axis=2), len(plate.points))
        _, side, uses = np.unique(keys, return_inverse=True, return_counts=True)
        outer = (uses[side].reshape(keys.shape) == 1) & (plate.cells != np.roll(plate.cells, -1, axis=1))
        self.on_rim = np.c_[np.isin(plate.cells, plate.cells[outer]), outer, np.zeros(len(outer), bool)]
        self._mix = np.r_[np.eye(4), (np.eye(4) + np.roll(np.eye(4), 1, axis=1)) / 2, np.full((1, 4), 0.25)]
        self.places = self._mix @ plate.corners
        self.distance = np.zeros(self.places.shape[:2])
        self._nearest = np.zeros((*self.distance.shape, NEAREST), int)
        self._weights = np.zeros(self._nearest.shape)
        self.spans = np.zeros(self.distance.shape)
        self._cantilever = np.zeros(self.distance.shape, bool)
        overhangs = Overhangs(plate, SHORTEST * plate.slab.thickness)
        self.cells: list[Array] = []
        """Of each panel."""
        label, borne = _labels(plate, keys.ravel()), plate.bearing[plate.cells]
        borne = np.c_[borne, borne & np.roll(borne, -1, axis=1), np.zeros(len(borne), bool)]
        samples = np.arange(borne.size).reshape(borne.shape)
        for cells in np.split(np.argsort(label, kind="stable"), np.cumsum(np.bincount(label))[:-1]):
            bearings = samples[cells][borne[cells]] if borne[cells].any() else samples[borne]
            spots, first = np.unique(self.places.reshape(-1, 2)[bearings].round(6), axis=0, return_index=True)
            distance, nearest = KDTree(spots).query(self.places[cells], NEAREST)
            tied = distance < distance[..., :1] + TOUCHING
            self.distance[cells], self._nearest[cells] = distance[..., 0], bearings[first[nearest * tied]]
            self._weights[cells] = tied / tied.sum(axis=-1, keepdims=True)
            length = 2 * shapely.minimum_bounding_radius(
                shapely.multipoints(plate.points[np.unique(plate.cells[cells])])
            )
            width, h = shapely.area(plate.polygons[cells]).sum() / length, plate.slab.thickness
            if 2 * distance[..., 0].max() > SHORTEST * h and width > NARROWEST * h:
                self.cells.append(cells)
                lengths = overhangs.lengths(cells, self.places[cells], spots)
                self._cantilever[cells] = out = ~np.isnan(lengths)
                self.spans[cells] = np.where(out, lengths, 2 * distance[..., 0].max())

    def deflections(self, displacements: Array) -> Array:
        """[(whole, from the nearest bearing), cell, 9], upward. Exact where the curvature is even."""
        corners = displacements[self.plate.nodes[self.plate.cells]][:, None]
        dx, dy = (self.places[:, :, None] - self.plate.corners[:, None]).transpose(3, 0, 1, 2)
        whole = ((corners[..., UZ] + (corners[..., RX] * dy - corners[..., RY] * dx) / 2) * self._mix).sum(
            axis=2
        )
        return np.array([whole, whole - (whole.ravel()[self._nearest] * self._weights).sum(axis=2)])

    def span(self, peak: tuple[int, int]) -> float:
        """A free edge that spans between bearings is judged by its own span, if the panel sags most there."""
        at_an_edge = self.on_rim[peak] and not self._cantilever[peak]
        return float(2 * self.distance[peak] if at_an_edge else self.spans[peak])


def _labels(plate: Plate, keys: Array) -> Array:
    """[cell]: shared by those that no line parts."""
    order = np.argsort(keys)
    shared = np.nonzero(np.diff(keys[order]) == 0)[0]
    links = np.c_[order[shared], order[shared + 1]] // 4
    steps = shapely.STRtree(shapely.linestrings(plate.centres[links]))
    parted = steps.query(shapely.linestrings(np.reshape(plate.lines, (-1, 2, 2))), "intersects")[1]
    return groups(len(plate.cells), np.delete(links, parted, axis=0))


def column_lines(columns: Array) -> Array:
    """[line, end, 2] between neighbours: no third column is on or within the circle on that line."""
    from scipy.spatial import KDTree

    if len(columns) < 2:
        return np.zeros((0, 2, 2))
    tree = KDTree(columns)
    near = tree.query(columns, min(len(columns), 9))[1][:, 1:]
    lines = columns[np.unique(np.sort(np.c_[np.indices(near.shape)[0].ravel(), near.ravel()]), axis=0)]
    radii = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1) / 2
    return lines[tree.query_ball_point(lines.mean(axis=1), 1.1 * radii, return_length=True) == 2]
