"""Saint-Venant's torsion constant of any shape, from its warping function."""

import numpy as np
from scipy.sparse.linalg import spsolve

from frameplug.mechanics.section.polygon import corners
from frameplug.mechanics.solid.grid import Grid, build_grid, graded, thickness
from frameplug.model.shape import Shape


def grid_constant(grid: Grid) -> float:
    """J = min over ω of ∫ (ω,y − z)² + (ω,z + y)² dA, in m⁴."""
    y, z = grid.points.T
    stiffness = grid.integral(grid.by_y, grid.by_y) + grid.integral(grid.by_z, grid.by_z)
    # Each separate piece may warp by any constant; a trace of mass picks one.
    stiffness = stiffness + 1e-9 / grid.weights.sum() * grid.integral(grid.value, grid.value)
    load = grid.by_y.T @ (grid.weights * z) - grid.by_z.T @ (grid.weights * y)
    warping = spsolve(stiffness.tocsc(), load)
    return float(grid.weights @ ((grid.by_y @ warping - z) ** 2 + (grid.by_z @ warping + y) ** 2))


def solve_constant(shape: Shape, depth: float) -> float:
    """J in m⁴ of the top `depth` of a shape."""
    level = shape.top - depth
    size = min(thickness(shape), 2 * depth) / 1.5
    points, reentrant = corners(shape)
    keep = points[:, 1] > level
    sizes = np.where(reentrant, size / 20, size)[keep]
    left, _, right, _ = shape.polygon.bounds
    across = [(left, size), (right, size), *zip(points[keep, 0], sizes, strict=True)]
    across += [(y, size) for y in shape.chords(level + 1e-6 * depth).ravel()]
    up = [(level, size), (shape.top, size), *zip(points[keep, 1], sizes, strict=True)]
    largest = thickness(shape)
    return grid_constant(build_grid(shape, graded(across, largest, 1.3), graded(up, largest, 1.3)))
