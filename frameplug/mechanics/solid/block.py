"""Half a block between two cracks, twisted, in cubic bricks.

Torsion is antisymmetric about the crack plane and about mid-block. So the ligament (the uncracked
concrete) is held in its plane, the mid-plane turns rigidly, both warp freely, and the crack face
is free. The block is a prism, so its stiffness is a sum of Kronecker products of section matrices
and small matrices along the axis, which is what makes a solve take hundredths of a second.
"""

from functools import lru_cache

import numpy as np
import scipy.sparse as sparse

from frameplug.mechanics.section.polygon import corners, moments_above
from frameplug.mechanics.solid.frontal import work_of
from frameplug.mechanics.solid.grid import (
    GAUSS_POINTS,
    GAUSS_WEIGHTS,
    ORDER,
    Grid,
    build_grid,
    graded,
    shape_functions,
    thickness,
)
from frameplug.mechanics.solid.half_block import HalfBlock
from frameplug.mechanics.solid.saint_venant import grid_constant
from frameplug.model.arrays import Array
from frameplug.model.shape import Shape

GROWTH = 2.2
"""Cells grow by this times their distance from where they are smallest."""
AT_TIP, AT_EDGE, LARGEST_CELL = 0.03, 0.55, 4.0
"""Sizes of cells at the crack's tip, at the ends of the tip, and anywhere, over the least length near
them. With these, a finer mesh moves GJ by about 1%."""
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
    along = _axial_matrices(_planes(spacing / 2, section.at_tip, shape.depth, fineness))
    layers = along.shape[1]
    if spacing < SHORT_BLOCK * shape.depth:  # the section's own trace of mass would be lost in round-off
        along[0] += 1e-7 / spacing**2 * along[1]

    # Unknowns run [component (warping, y, z) and node] by [plane].
    loads = np.zeros((len(section.free), layers, 4))
    loads[..., 0] = -section.turning_forces @ along[:, :, -1]
    loads[:, 0, 1:] = section.face_loads
    free = np.ones((len(section.free), layers), dtype=bool)
    free[:, 0], free[len(free) // 3 :, -1] = section.free, False
    work = sum(motions.work(along, loads, free) for motions in section.motions)
    assert isinstance(work, np.ndarray)
    if mirrored:
        work[2, 2] = work[1, 1]  # any positive stand-in: nothing couples to it

    twisting = -loads[:, -1, 0] @ section.turning - work[0, 0]
    motion = work[1:, 0] / twisting
    stiffness = np.linalg.inv(work[1:, 1:] + np.outer(motion, motion) * twisting)
    closing = stiffness @ motion
    # The whole block's twist comes from the same grid, so that its mesh error cancels.
    added = 1 / twisting - spacing / 2 / section.J
    return HalfBlock(stiffness, closing, np.maximum(added - motion @ closing, 0.0))


class _Motions:
    """A class of displacements that does not interact with the others."""

    def __init__(self, basis: sparse.csc_array, rows: Array, matrices: list[sparse.csr_array]) -> None:
        self.basis, self.rows = basis, rows
        reduced = [sparse.csr_array(basis.T @ matrix @ basis) for matrix in matrices]
        self.row, self.column = sparse.tril(sum(map(abs, reduced[1:]), abs(reduced[0]))).nonzero()
        self.entries = np.stack([matrix[self.row, self.column] for matrix in reduced], axis=1)
        self._patterns: dict[int, tuple[Array, Array, Array]] = {}
        """By the number of planes, which most blocks of one section share."""

    def work(self, along: Array, loads: Array, free: Array) -> Array:
        """loadsᵀ·K⁻¹·loads within this class, K being Σ kron(section matrix, axial matrix)."""
        layers, unknown = along.shape[1], free[self.rows].ravel()
        first, second = np.nonzero(along[1])
        if layers not in self._patterns:
            rows, columns = self.row[:, None] * layers + first, self.column[:, None] * layers + second
            kept = np.flatnonzero((rows >= columns) & unknown[rows] & unknown[columns])
            kept, number = kept[np.argsort(columns.take(kept), kind="stable")], np.cumsum(unknown) - 1
            self._patterns[layers] = kept, number[rows.take(kept)], number[columns.take(kept)]
        kept, rows, columns = self._patterns[layers]
        forces = (self.basis.T @ loads.reshape(len(loads), -1)).reshape(-1, 4)[unknown]
        return work_of(rows, columns, (self.entries @ along[:, first, second]).take(kept), forces)


class _CrackedSection:
    """All that does not depend on the block's length."""

    def __init__(
        self, shape: Shape, depth: float, spacing: float, poisson: float, mirrored: bool, fineness: float
    ) -> None:
        tip = shape.top - depth
        grid, self.at_tip = _mesh(shape, depth, spacing, fineness)
        matrices = _section_matrices(grid, poisson)
        self.J = grid_constant(grid)
        classes = _symmetry_classes(grid, shape.symmetric)
        self.motions = [_Motions(*pair, matrices) for pair in classes[: 1 if mirrored else 2]]

        y, z = (grid.nodes - moments_above(shape, np.array([tip])).centroid.T).T
        rigid = np.zeros((3, len(y), 3))
        rigid[1, :, 0] = rigid[2, :, 1] = 1
        rigid[1, :, 2], rigid[2, :, 2] = -z, y
        on_face = grid.weights * (grid.points[:, 1] < tip)
        tractions = np.concatenate([grid.value.T @ (on_face[:, None] * (grid.value @ r)) for r in rigid])
        modes = rigid.reshape(-1, 3)
        self.face_loads = tractions @ np.linalg.inv(modes.T @ tractions)
        self.turning = modes[:, 2]
        self.turning_forces = np.stack([matrix @ self.turning for matrix in matrices], axis=1)
        cracked = abs(grid.value).T @ (grid.points[:, 1] > tip + 1e-7 * shape.depth) == 0
        self.free = np.r_[np.ones_like(cracked), cracked, cracked]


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


def _planes(length: float, at_tip: float, depth: float, fineness: float) -> Array:
    """Layers that grow away from the crack. Their number is steady, so results vary smoothly."""
    growth = GROWTH / fineness
    count = round(np.log1p(growth * max(0.3 * depth, length / 2) / at_tip) / growth + 0.6)
    reach = np.log1p(growth * length / at_tip)
    return at_tip / growth * np.expm1(np.linspace(0, reach, count + 1))


def _section_matrices(grid: Grid, poisson: float) -> list[sparse.csr_array]:
    """The partners of the four `_axial_matrices`, for Hooke's law with G = 1."""
    lame = 2 * poisson / (1 - 2 * poisson)
    mass = grid.integral(grid.value, grid.value)
    yy, zz = grid.integral(grid.by_y, grid.by_y), grid.integral(grid.by_z, grid.by_z)
    yz = grid.integral(grid.by_y, grid.by_z)
    y, z = grid.integral(grid.value, grid.by_y), grid.integral(grid.value, grid.by_z)
    shear = lame * yz + yz.T
    stretching = sparse.block_diag([(lame + 2) * mass, mass, mass])
    in_plane = sparse.block_array(
        [[yy + zz, None, None], [None, (lame + 2) * yy + zz, shear], [None, shear.T, (lame + 2) * zz + yy]]
    )
    mixed = sparse.block_array([[None, lame * y, lame * z], [y, None, None], [z, None, None]])
    # Sliding along the axis costs nothing and carries no load; a trace of mass holds it.
    in_plane = in_plane + 1e-9 / grid.weights.sum() * stretching
    return [sparse.csr_array(matrix) for matrix in (stretching, in_plane, mixed, mixed.T)]


def _axial_matrices(planes: Array) -> Array:
    """∫N'N', ∫NN, ∫N'N and ∫NN' along the block."""
    value, slope = shape_functions(GAUSS_POINTS)
    size = ORDER * (len(planes) - 1) + 1
    matrices = np.zeros((4, size, size))
    for layer, half in enumerate(np.diff(planes) / 2):
        gradient = slope / half
        pairs = ((gradient, gradient), (value, value), (gradient, value), (value, gradient))
        span = slice(ORDER * layer, ORDER * (layer + 1) + 1)
        matrices[:, span, span] += [a.T * GAUSS_WEIGHTS * half @ b for a, b in pairs]
    return matrices


def _symmetry_classes(grid: Grid, symmetric: bool) -> list[tuple[sparse.csc_array, Array]]:
    """Bases of displacements that do not interact, and a typical unknown of each base vector.

    A mirror-symmetric section splits into its odd and even motions, each an eighth of the work.
    """
    count = len(grid.nodes)
    y, z = grid.nodes.T
    mirror = np.empty(count, dtype=int)
    mirror[np.lexsort((y, z))] = np.lexsort((-y, z))
    symmetric = symmetric and np.allclose(y[mirror], -y, rtol=0, atol=1e-12 * np.ptp(y))
    identity = sparse.eye_array(3 * count, format="csc")
    order = _narrow_order(grid, np.nonzero(y >= 0)[0] if symmetric else np.arange(count))
    rows = (order[:, None] + count * np.arange(3)).ravel()
    if not symmetric:
        return [(identity[:, rows], rows)]
    partners = mirror[rows % count] + rows // count * count
    classes = []
    for parity in (np.array([-1.0, 1.0, -1.0]), np.array([1.0, -1.0, 1.0])):
        sign = parity[rows // count]
        kept = (partners != rows) | (sign > 0)
        basis = identity[:, rows[kept]] + identity[:, partners[kept]] @ sparse.diags_array(sign[kept])
        classes.append((sparse.csc_array(basis), rows[kept]))
    return classes


def _narrow_order(grid: Grid, nodes: Array) -> Array:
    """The nodes cell by cell, in rows or in columns: whichever keeps the solver's front smaller."""
    links = sparse.csr_array(grid.integral(abs(grid.value), abs(grid.value))[nodes][:, nodes])
    y, z = (np.unique(values.round(12), return_inverse=True)[1] for values in grid.nodes[nodes].T)
    first, second = links.nonzero()

    def cost(order: Array) -> float:
        rank = np.argsort(order)
        reached = rank.copy()
        np.minimum.at(reached, first, rank[second])
        front = np.cumsum(np.bincount(reached, minlength=len(order))) - np.arange(len(order))
        return float((front**2).sum())

    return nodes[min(np.lexsort((z, y, z // ORDER)), np.lexsort((y, z, y // ORDER)), key=cost)]
