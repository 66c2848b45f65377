"""Half a block between two cracks, twisted, in three-dimensional elasticity.

Torsion is antisymmetric about the crack plane and about mid-block. So the ligament (the uncracked
concrete) is held in its plane, the mid-plane turns rigidly, both warp freely, and the crack face
is free. The section is in bicubic cells, and the length in `Waves`.
"""

from functools import lru_cache

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import block_diag

from frameplug.mechanics.section.polygon import corners, moments_above
from frameplug.mechanics.solid.grid import (
    Grid,
    build_grid,
    graded,
    thickness,
)
from frameplug.mechanics.solid.half_block import HalfBlock
from frameplug.mechanics.solid.waves import Energy, Waves
from frameplug.model.arrays import Array
from frameplug.model.shape import Shape

GROWTH = 2.2
"""Cells grow by this times their distance from where they are smallest."""
AT_TIP, AT_EDGE, LARGEST_CELL = 0.03, 0.55, 4.0
"""Sizes of cells at the crack's tip, at the ends of the tip, and anywhere, over the least length near
them. With these, a finer mesh moves GJ by about 1%."""
SHORTEST_WAVE = 6.0
"""The greatest wave number that the mesh tells apart, times the size of its cells at the tip."""
SHORT_BLOCK = 0.1
"""Of the depth. Only shorter blocks need a section mesh of their own."""


def solve_half_block(
    shape: Shape, depth: float, spacing: float, poisson: float, mirrored: bool = False, fineness: float = 1.0
) -> HalfBlock:
    """Cracks `spacing` apart rise from the bottom and leave the top `depth` whole.

    Where shape and bars are `mirrored` left to right, the face never moves along z, and that half
    of the work is skipped.
    """
    short = spacing if spacing < SHORT_BLOCK * shape.depth else np.inf
    section = _cracked_section(shape, depth, short, poisson, mirrored, fineness)
    work = sum(motions.work(spacing / 2) for motions in section.motions)
    assert isinstance(work, np.ndarray)
    if mirrored:
        work[2, 2] = work[1, 1]  # any positive stand-in: nothing couples to it

    # The whole block's twist comes from the same grid, so that its mesh error cancels.
    whole = section.motions[0].J / (spacing / 2)
    twisting = whole - work[0, 0]
    motion = work[1:, 0] / twisting
    stiffness = np.linalg.inv(work[1:, 1:] + np.outer(motion, motion) * twisting)
    closing = stiffness @ motion
    added = work[0, 0] / (twisting * whole)
    return HalfBlock(stiffness, closing, np.maximum(added - motion @ closing, 0.0))


class _Motions:
    """A class of displacements that does not interact with the others."""

    def __init__(self, energy: Energy, free: Array, turning: Array, face_loads: Array, at_tip: float) -> None:
        self._waves = Waves(energy, moved := np.nonzero(free)[0], SHORTEST_WAVE / at_tip)
        torque = self._waves.steady @ turning
        self.J, self._loads = float(turning @ torque), np.c_[torque, face_loads][moved]

    def work(self, length: float) -> Array:
        """loadsᵀ·K⁻¹·loads on the crack's face: for a unit turn of the mid-plane, then the three face
        loads."""
        loads = self._loads / (length, 1, 1, 1)
        return loads.T @ np.linalg.solve(self._waves.stiffness(length), loads)


class _CrackedSection:
    """All that does not depend on the block's length."""

    def __init__(
        self, shape: Shape, depth: float, spacing: float, poisson: float, mirrored: bool, fineness: float
    ) -> None:
        tip = shape.top - depth
        grid, at_tip = _mesh(shape, depth, spacing, fineness)
        y, z = (grid.nodes - moments_above(shape, np.array([tip])).centroid.T).T
        rigid = np.zeros((2, len(y), 3))
        rigid[0, :, 0] = rigid[1, :, 1] = 1
        rigid[0, :, 2], rigid[1, :, 2] = -z, y
        on_face = grid.weights * (grid.points[:, 1] < tip)
        tractions = np.concatenate([grid.value.T @ (on_face[:, None] * (grid.value @ r)) for r in rigid])
        modes = rigid.reshape(-1, 3)
        face_loads = tractions @ np.linalg.inv(modes.T @ tractions)
        cracked = np.tile(abs(grid.value).T @ (grid.points[:, 1] > tip + 1e-7 * shape.depth) == 0, 2)
        energy, self.motions = _energy(grid, poisson), []
        for v, w in _symmetry_classes(grid, shape.symmetric)[: 1 if mirrored else 2]:
            pairs = (v, v), (v, v), (w, w), (w, w), (v, w), (v, w)
            own = Energy(
                *(a @ matrix @ b.T for (a, b), matrix in zip(pairs, vars(energy).values(), strict=True))
            )
            self.motions.append(
                _Motions(own, abs(v) @ ~cracked == 0, v @ modes[:, 2], v @ face_loads, at_tip)
            )


_cracked_section = lru_cache(maxsize=6)(_CrackedSection)


def _mesh(shape: Shape, depth: float, spacing: float, fineness: float) -> tuple[Grid, float]:
    wall, tip = thickness(shape), shape.top - depth
    points, reentrant = corners(shape)
    # A tip just inside a flange leaves a sliver of ligament, which carries much of the torque.
    above = points[reentrant, 1] - tip
    sliver = 4 * above[above > 1e-6 * shape.depth].min(initial=np.inf)
    at_tip = AT_TIP * min(depth, shape.depth - depth, spacing, 1.5 * wall, sliver) / fineness
    at_edge = AT_EDGE * min(wall, 2 * depth, 2 * spacing) / fineness
    largest, growth = LARGEST_CELL * wall / fineness, GROWTH / fineness
    sizes = np.where(reentrant, 1.0, 2.0) * wall / fineness
    left, _, right, _ = shape.polygon.bounds
    across = [(left, wall), (right, wall), *zip(points[:, 0], sizes, strict=True)]
    across += [(y, at_edge) for y in shape.chords(tip + 1e-6 * depth).ravel()]
    up = [(shape.bottom, wall), (shape.top, wall), (tip, at_tip), *zip(points[:, 1], sizes, strict=True)]
    if shape.symmetric:
        half = graded([(0.0, largest), *((abs(y), size) for y, size in across)], largest, growth)
        ys = np.r_[-half[:0:-1], half]
    else:
        ys = graded(across, largest, growth)
    return build_grid(shape, ys, graded(up, largest, growth)), at_tip


def _energy(grid: Grid, poisson: float) -> Energy:
    """By Hooke's law with G = 1. The section's movements are all those along y, then those along z."""
    lame, count = 2 * poisson / (1 - 2 * poisson), len(grid.nodes)
    # The four nodes by four of one cell serve all its points, so its integrals are one small product.
    nodes = grid.value.indices.reshape(len(grid.weights), -1)
    rows = np.hstack([one.data.reshape(nodes.shape) for one in (grid.value, grid.by_y, grid.by_z)])
    rows *= np.sqrt(grid.weights)[:, None]
    whole = np.zeros((3 * count, 3 * count))
    for first in np.unique(nodes[:, 0]):
        own = nodes[:, 0] == first
        at = (nodes[own.argmax()] + count * np.arange(3)[:, None]).ravel()
        whole[at[:, None], at] += rows[own].T @ rows[own]
    (mass, y, z), (_, yy, yz), (_, _, zz) = whole.reshape(3, count, 3, count).swapaxes(1, 2)
    across = lame * yz + yz.T
    return Energy(
        shear=block_diag(mass, mass),
        plane=np.block([[(lame + 2) * yy + zz, across], [across.T, (lame + 2) * zz + yy]]),
        stretch=(lame + 2) * mass,
        # Sliding along the axis costs nothing and carries no load; a trace of mass holds it.
        warp=yy + zz + 1e-9 / grid.weights.sum() * mass,
        poisson=lame * np.r_[y.T, z.T],
        twist=np.r_[y, z],
    )


def _symmetry_classes(grid: Grid, symmetric: bool) -> list[tuple[sparse.csr_array, sparse.csr_array]]:
    """Displacements that do not interact: unit base vectors, as rows, of the movements and of the warping.

    A mirror-symmetric section splits into its odd and even motions, each an eighth of the work.
    """
    count = len(grid.nodes)
    y, z = grid.nodes.T
    mirror = np.empty(count, dtype=int)
    mirror[np.lexsort((y, z))] = np.lexsort((-y, z))
    if not (symmetric and np.allclose(y[mirror], -y, rtol=0, atol=1e-12 * np.ptp(y))):
        return [(sparse.eye_array(2 * count, format="csr"), sparse.eye_array(count, format="csr"))]

    def mirrored(sign: int) -> tuple[Array, Array]:
        """Each base vector's two nodes and their values. A node on the axis comes twice."""
        first = np.nonzero(np.arange(count) < mirror + (sign > 0))[0]
        size = np.where(first == mirror[first], 0.5, np.sqrt(0.5))
        return np.c_[first, mirror[first]], np.c_[size, sign * size]

    def base(*parts: tuple[Array, Array]) -> sparse.csr_array:
        nodes = np.concatenate([part[0] + number * count for number, part in enumerate(parts)])
        values, starts = np.concatenate([part[1] for part in parts]), np.arange(0, nodes.size + 1, 2)
        return sparse.csr_array((values.ravel(), nodes.ravel(), starts), (len(nodes), len(parts) * count))

    odd, even = mirrored(-1), mirrored(1)
    return [(base(even, odd), base(odd)), (base(odd, even), base(even))]
