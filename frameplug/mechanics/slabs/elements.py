"""The strains of a slab's elements, which are OpenSees's ShellDKGQ and ShellDKGT. Newtons and metres.

In bending they are the discrete Kirchhoff elements (Batoz and Ben Tahar, 1982), and in their plane
Allman's. Each is a linear field with a parabola added along every side. Strains, curvatures and moments
are [(xx, yy, xy), cell, Gauss point] in the slab's own axes. Sagging is positive.
"""

from functools import cached_property

import numpy as np
import scipy.sparse as sparse

from frameplug.model.arrays import RX, RY, RZ, UX, UY, UZ, Array, record
from frameplug.model.slab import Plate

SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
"""A quadrilateral's corners in its own coordinates."""


@record
class _Rule:
    """At the Gauss points of one kind of cell. A triangle's fourth is its centre, and has no weight."""

    weights: Array
    shares: Array
    """[point, corner]"""
    slopes: Array
    """[point, own coordinate, corner]"""
    bulges: Array
    """[point, own coordinate, side]: the slopes of a parabola of unit height on each side."""
    to_sides: Array
    """[side, point]: carries values to the middle of each side."""


def _quadrilateral() -> _Rule:
    x, y = (SQUARE / np.sqrt(3)).T[..., None]
    a, b = SQUARE.T
    c, d = (SQUARE + np.roll(SQUARE, -1, axis=0)).T / 2
    bulges = [
        np.where(c == 0, -x * (1 + d * y), c * (1 - y**2) / 2),
        np.where(c == 0, d * (1 - x**2) / 2, -y * (1 + c * x)),
    ]
    return _Rule(
        np.ones(4),
        (1 + a * x) * (1 + b * y) / 4,
        np.stack([a * (1 + b * y), b * (1 + a * x)], axis=1) / 4,
        np.stack(bulges, axis=1),
        (1 + np.sqrt(3) * (np.outer(c, a) + np.outer(d, b))) / 4,
    )


def _triangle() -> _Rule:
    shares = np.pad(np.r_[np.eye(3) / 2 + 1 / 6, np.full((1, 3), 1 / 3)], ((0, 0), (0, 1)))
    slopes = np.broadcast_to([(-1.0, 1, 0, 0), (-1, 0, 1, 0)], (4, 2, 4))
    # The third side has no length, and the fourth closes the triangle.
    start, end = [0, 1, 3, 2], [1, 2, 3, 0]
    bulges = 4 * (shares[:, None, start] * slopes[..., end] + shares[:, None, end] * slopes[..., start])
    to_sides = np.array([(2, 2, -1, 0), (-1, 2, 2, 0), (1, 1, 1, 0), (2, -1, 2, 0)]) / 3
    return _Rule(np.array([1, 1, 1, 0]) / 6, shares, slopes, bulges, to_sides)


_RULES = _quadrilateral(), _triangle()


def elasticity(poisson: float) -> Array:
    """Stress over E from strain, in plane stress. The shear strain is the engineer's."""
    return np.array([(1, poisson, 0), (poisson, 1, 0), (0, 0, (1 - poisson) / 2)]) / (1 - poisson**2)


class PlateElements:
    def __init__(self, plate: Plate, node_count: int, thin: Array | bool = True) -> None:
        """A cell that is not `thin` has the linear field alone, as do OpenSees's thick shells."""
        self.plate, self._size = plate, 6 * node_count
        corners = plate.corners @ plate.slab.axes[:2, :2].T
        self._chords = np.roll(corners, -1, axis=1) - corners
        jacobians = self._of("slopes") @ (corners - corners[:, :1])[:, None]
        self.areas = np.linalg.det(jacobians) * self._of("weights")
        """[cell, Gauss point]"""
        inverse = np.linalg.inv(jacobians)
        self._slopes, self._bulges = (
            inverse @ self._of("slopes"),
            inverse @ self._of("bulges") * np.reshape(thin, (-1, 1, 1, 1)),
        )
        self.tributary = np.einsum("cg,cgn->cn", self.areas, self._of("shares"))
        """[cell, corner]: the area that each carries."""

    def _of(self, name: str) -> Array:
        return np.array([getattr(rule, name) for rule in _RULES])[self.plate.triangles.astype(int)]

    def at_sides(self, values: Array) -> Array:
        """Values [..., cell, Gauss point] carried to the middles of the cell's sides."""
        return np.einsum("csg,...cg->...cs", self._of("to_sides"), values)

    def mean(self, values: Array) -> Array:
        """Over each cell."""
        return (values * self.areas).sum(axis=-1) / self.areas.sum(axis=-1)

    @cached_property
    def curvatures(self) -> sparse.csr_array:
        """From the structure's displacements. The field is the slope (∂w/∂x, ∂w/∂y) = (−ry, rx)."""
        slope = np.zeros((2, 6))
        slope[0, RY], slope[1, RX] = -1, 1
        squares = (self._chords**2).sum(axis=-1, keepdims=True)
        along = self._chords / np.where(squares > 0, squares, 1)
        turning = -0.75 * along[..., None] * (self._chords @ slope)[:, :, None]
        rising = 1.5 * along[..., None] * np.eye(6)[UZ]
        return self._gradient(slope, turning - rising, turning + rising)

    @cached_property
    def strains(self) -> sparse.csr_array:
        """Of the middle plane."""
        outward = (self._chords[..., ::-1] * (1, -1) / 8)[..., None] * np.eye(6)[RZ]
        return self._gradient(np.eye(6)[[UX, UY]], -outward, outward)

    def _gradient(self, at_corners: Array, by_start: Array, by_end: Array) -> sparse.csr_array:
        """Of a vector field [2, direction] at the corners, whose sides bulge by [cell, side, 2, direction]
        with the movements of their two ends."""
        whole = np.einsum("cgin,jd->ijcgnd", self._slopes, at_corners)
        whole += np.einsum("cgin,cnjd->ijcgnd", self._bulges, by_start)
        whole += np.roll(np.einsum("cgin,cnjd->ijcgnd", self._bulges, by_end), 1, axis=-2)
        values = np.array([whole[0, 0], whole[1, 1], whole[0, 1] + whole[1, 0]])
        values = (values.reshape(-1, 3) @ self.plate.slab.axes).reshape(values.shape)
        places = 6 * self.plate.nodes[self.plate.cells][:, None, :, None] + np.arange(6)
        rows, kept = values.size // 24, np.flatnonzero(values)
        columns = np.broadcast_to(places, values.shape).ravel()[kept]
        return sparse.csr_array((values.ravel()[kept], (kept // 24, columns)), (rows, self._size))

    def of(self, operator: sparse.csr_array, displacements: Array) -> Array:
        """The `curvatures` or the `strains` under displacements [node, 6]."""
        return (operator @ displacements.ravel()).reshape(3, -1, 4)

    def stresses(self, strains: Array, rigidity: Array) -> Array:
        """Moments or forces per width. `rigidity` is each cell's E·h³/12 or E·h."""
        return np.tensordot(elasticity(self.plate.slab.material.poisson), strains, 1) * rigidity[:, None]

    def on_nodes(self, operator: sparse.csr_array, stresses: Array) -> Array:
        """[node, 6]: the loads that hold these."""
        return (operator.T @ (stresses * self.areas).ravel()).reshape(-1, 6)

    def matrix(self, operator: sparse.csr_array, rigidity: Array) -> sparse.csr_array:
        weights = sparse.diags_array((rigidity[:, None] * self.areas).ravel())
        law = sparse.kron(elasticity(self.plate.slab.material.poisson), weights, format="csr")
        return sparse.csr_array(operator.T @ (law @ operator))
