"""Walls by strips: the elements beside a crack are thinned until they do the cracked wall's work.

Within one upright strip, a band of elements on both sides of a crack does the work W1 whole, and
W2 with the crack's seam. It gets the thickness t·W1/W2, graded by each element's share of the crack.
"""

from collections.abc import Sequence

import numpy as np

from frameplug.mechanics.linear import numbered
from frameplug.mechanics.walls.mesh import segments, unit_normals
from frameplug.mechanics.walls.patterns import Locator
from frameplug.mechanics.walls.plane import Field, across
from frameplug.mechanics.walls.seams import Seams, wall_seams
from frameplug.model.arrays import Array, record, share
from frameplug.model.wall import PlaneMesh, Polyline, Wall

SAMPLES = 8
"""Along a crack, per element."""
BAND = (0.1, 0.3, 0.5, 0.7, 0.9)
"""A crack's area is spread to these distances on each side of it, in elements."""
AT_FIXED_STRAIN = 0.25
"""The weight of the stiff bound in W2; see `Strips.softening`. Chosen on the envelope walls."""
NEARLY_UPRIGHT = 0.2
"""The sine of a crack's angle to the vertical, below which it stays long in one strip."""


@record
class Pieces:
    """Each element's shares of the cracks beside it."""

    cell: Array
    normal: Array
    length: Array
    """Of crack."""
    band: Array
    """W1 and W2 are summed over the pieces with one number."""
    line: Array
    """The crack along which thickness may be interpolated between strips."""
    seams: Seams


def _strip_numbers(mesh: PlaneMesh) -> Array:
    order = np.argsort(mesh.centres[:, 0])
    numbers = np.empty(len(order), int)
    numbers[order] = np.cumsum(
        np.diff(mesh.centres[order, 0], prepend=-np.inf) > 0.25 * mesh.sizes[:, 0].min()
    )
    return numbers


def along_cracks(wall: Wall, mesh: PlaneMesh, cracks: Sequence[Polyline], dowel_law: str) -> Pieces:
    """Shares each crack's area among the elements on its two sides, so that the band is unbroken."""
    lines, locate, fine = segments(cracks), Locator(mesh), float(np.median(mesh.sizes))
    lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
    counts = np.ceil(SAMPLES * lengths / fine).astype(int)
    line = np.arange(len(lines)).repeat(counts)
    place = (np.arange(len(line)) - (np.cumsum(counts) - counts)[line] + 0.5) / counts[line]
    points = lines[line, 0] + place[:, None] * (lines[:, 1] - lines[:, 0])[line]
    # The nudge settles which side a crack along a mesh line is on, and takes in one along an edge.
    home = np.maximum(locate(points + 1e-6), locate(points - 1e-6))
    line, points, home = line[home >= 0], points[home >= 0], home[home >= 0]
    normal, length, size = unit_normals(lines)[line], (lengths / counts)[line], mesh.sizes[home]

    if wall.strips == "short":
        # The crack as a staircase: each level or upright step lies between two elements.
        steps = [(size * axis / 2, length * normal[:, i] ** 2) for i, axis in enumerate(np.eye(2))]
    else:
        across_element = normal * np.linalg.norm(size * normal, axis=1, keepdims=True)
        steps = [(distance * across_element, length / len(BAND)) for distance in BAND]
    sample, cell, shares, pairs = [], [], [], []
    for reach, part in steps:
        sides = np.array([locate(points + sense * reach + 1e-7) for sense in (1, -1)])
        sides = np.where(sides >= 0, sides, home)
        for side in sides:
            sample.append(np.arange(len(home)))
            cell.append(side)
            shares.append(part / 2)
            pairs.append(sides.min(axis=0) * len(mesh.cells) + sides.max(axis=0))
    at, cells, parts, pair = (
        np.concatenate(arrays)[np.concatenate(shares) > 1e-12] for arrays in (sample, cell, shares, pairs)
    )
    if wall.strips == "short":
        band = numbered(line[at], pair)
    else:
        # A nearly upright crack stays long in one strip, so there each element is its own band.
        band = numbered(
            line[at], _strip_numbers(mesh)[cells], np.where(np.abs(normal[at, 1]) < NEARLY_UPRIGHT, cells, -1)
        )
    _, first, merged = np.unique(numbered(band, cells), return_index=True, return_inverse=True)
    cells, at = cells[first], at[first]
    seams = wall_seams(wall, normal[at], mesh.centres[cells, 0], mesh.sizes[cells, 0], dowel_law)
    return Pieces(cells, normal[at], np.bincount(merged, parts).astype(float), band[first], line[at], seams)


class Strips:
    def __init__(self, wall: Wall, mesh: PlaneMesh, pieces: Pieces) -> None:
        self.wall, self.mesh, self.pieces = wall, mesh, pieces
        self.pull, self.slide = across(pieces.normal)
        self._density = np.maximum(pieces.length / mesh.areas[pieces.cell], 1e-12)
        self._first = np.unique(pieces.band, return_index=True)[1]
        self._between = self._interpolation(wall.strips) if isinstance(wall.strips, int) else None

    def _interpolation(self, count: int) -> tuple[Array, Array, Array]:
        """For each band, the two worked-out bands that it lies between, and how far along."""
        along, line = self.mesh.centres[self.pieces.cell[self._first], 0], self.pieces.line[self._first]
        position = np.arange(len(along), dtype=float)
        left, right = np.arange(len(along)), np.arange(len(along))
        for number in np.unique(line):
            bands = np.nonzero(line == number)[0]
            bands = bands[np.argsort(along[bands])]
            if len(bands) > count and (np.diff(along[bands]) > 0).all():
                chosen = bands[np.linspace(0, len(bands) - 1, count).round().astype(int)]
                position[bands] = np.interp(along[bands], along[chosen], np.arange(count))
                left[bands], right[bands] = (
                    chosen[np.floor(position[bands]).astype(int)],
                    chosen[np.ceil(position[bands]).astype(int)],
                )
        return left, right, position % 1

    def tension(self, stresses: Field) -> Array:
        """The greatest stress across each piece."""
        steady, swing = stresses.measure(self.pull, self.pieces.cell)
        return steady + swing

    def _sum(self, values: Array) -> Array:
        """Over each piece's band."""
        return np.bincount(self.pieces.band, values)[self.pieces.band]

    def softening(self, stresses: Field) -> Array:
        """(W2 − W1)/W1 for each piece.

        A thinned band also loses its stiffness along the crack, and across a closed one, which a
        real seam keeps. So W2 at the band's present stresses is a soft bound, and at its present
        strains a stiff one. It takes a weighted mean of the two.
        """
        pieces, cells, material = self.pieces, self.pieces.cell, self.wall.material
        work = stresses.work(material)
        # An all but unstressed band has no direction of stress to go by, and is left whole.
        whole = self._sum(pieces.length * (work[cells] + 1e-6 * work.mean()))
        opening = stresses.open_share(self.pull, cells) * stresses.square(self.pull, cells)
        sliding = stresses.square(self.slide, cells)
        seam = opening / pieces.seams.normal + sliding / pieces.seams.shear
        soft = self._density * share(self._sum(pieces.length * seam), whole)

        # Stress along the crack counts only beyond what Poisson's ratio alone would give.
        nu, pulled = material.poisson, stresses.square(self.pull, cells)
        lengthwise = across(pieces.normal[:, ::-1] * (1, -1))[0]
        least = np.minimum(
            stresses.square(lengthwise, cells), stresses.square(lengthwise - nu * self.pull, cells)
        )
        modulus = material.Ec / (1 - nu**2)
        stored = pulled / modulus + sliding / material.G + (least - nu**2 / 4 * pulled).clip(0) / material.Ec
        released = self._sum(pieces.length * opening) / (modulus + pieces.seams.normal / self._density)
        released += self._sum(pieces.length * sliding) / (material.G + pieces.seams.shear / self._density)
        relief = share(released, self._sum(pieces.length * stored))
        stiff = np.minimum(share(relief, 1 - relief, np.inf), soft)
        return (1 - AT_FIXED_STRAIN) * soft + AT_FIXED_STRAIN * stiff

    def thickness(self, softening: Array) -> Array:
        """Each element's W1/W2."""
        if self._between is not None:
            left, right, part = self._between
            areas = self.mesh.areas[self.pieces.cell]
            ratio = 1 / (1 + self._sum(softening * areas) / self._sum(areas))[self._first]
            mean = 1 / ((1 - part) * ratio[left] + part * ratio[right]) - 1
            softening = (
                mean[self.pieces.band] * self._density * self._sum(areas) / self._sum(self._density * areas)
            )
        return 1 / (1 + np.bincount(self.pieces.cell, softening, len(self.mesh.cells)))
