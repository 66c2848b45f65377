"""Factors on a whole wall, and on each storey, that stand for its cracks. By virtual work.

A unit push on the top of the lone, whole wall gives virtual stresses. On the real strains they
do the work of the wall's own sway. On the strains that whole concrete would have under the
real stresses, they do that of its sway with no cracks.
"""

import numpy as np
import scipy.sparse as sparse

from frameplug.mechanics.walls.mesh import edge_shares
from frameplug.mechanics.walls.plane import WORK_WEIGHTS, CellValues, Field, cell_moduli, strain_matrix
from frameplug.model.arrays import Array, record, share
from frameplug.model.frame import TOUCHING
from frameplug.model.section import Material
from frameplug.model.wall import PlaneMesh, Wall

NO_SWAY = 3e-4
"""A smoothing. Where sway does less than this share of a wall's work, as in a tie, the factor hands over
to the ratio of all its work."""
IN_SHEAR = np.array([name == "shear" for name in CellValues.NAMES])


@record
class CrackedFactors:
    whole: float
    bending: Array
    """[storey]"""
    shear: Array


def _uncut(mesh: PlaneMesh) -> sparse.csr_array:
    """[point, point]: the mean of each point's copies; on the foundation, the foundation's own."""
    place = np.cumsum(mesh.main) - 1
    weights = np.where(np.bincount(place, mesh.grounded)[place] > 0, mesh.grounded, 1.0)
    copies = sparse.csr_array((np.ones(len(place)), (np.arange(len(place)), place)))
    return copies @ (copies.T * (weights / np.bincount(place, weights)[place]))


def _virtual_stresses(mesh: PlaneMesh, material: Material, strains: sparse.csr_array) -> Array:
    """[cell, `CellValues`], times each one's weight in the work."""
    from scipy.sparse.linalg import splu

    place, z = np.cumsum(mesh.main) - 1, mesh.points[:, 1]
    free = np.nonzero(z > z.min() + TOUCHING)[0]
    copies = sparse.csr_array(
        (np.ones(len(free)), (free, np.unique(place[free], return_inverse=True)[1])),
        (len(z), len(set(place[free]))),
    )
    moves = sparse.kron(copies, np.eye(2), format="csr")
    moduli = sparse.kron(
        sparse.diags_array(mesh.areas), WORK_WEIGHTS[:, None] * cell_moduli(material), format="csr"
    )
    straining = strains @ moves
    matrix = straining.T @ moduli @ straining + sparse.eye_array(moves.shape[1]) * (1e-12 * material.Ec)
    push = moves.T @ np.outer(edge_shares(mesh, z.max()), (1, 0)).ravel()
    return (moduli @ (straining @ splu(sparse.csc_array(matrix)).solve(push))).reshape(len(mesh.cells), -1)


def _slices(mesh: PlaneMesh) -> Array:
    """[cell]: its number among the level bands of the mesh that no cell straddles."""
    low, high = np.sort(mesh.corners[..., 1])[:, (0, -1)].T
    order = np.argsort(low)
    numbers = np.empty(len(low), int)
    numbers[order] = np.cumsum(low[order] > np.r_[np.inf, np.maximum.accumulate(high[order])[:-1]] - TOUCHING)
    return numbers


def cracked_factors(wall: Wall, mesh: PlaneMesh, moves: Field, ratios: Array) -> CrackedFactors:
    """`moves` are the points', and `ratios` each cell's thickness over the wall's."""
    matrix, count, moduli = strain_matrix(mesh), len(CellValues.NAMES), cell_moduli(wall.material)
    virtual, band = _virtual_stresses(mesh, wall.material, matrix), _slices(mesh)
    whole = moves.through(matrix, count).map(lambda strains: strains * ratios[:, None])
    cracked = moves.through(matrix @ sparse.kron(_uncut(mesh), np.eye(2), format="csr"), count)
    stresses = whole.map(lambda strains: strains @ moduli * WORK_WEIGHTS * mesh.areas[:, None])
    own = virtual * (virtual / WORK_WEIGHTS @ np.linalg.inv(moduli)) / mesh.areas[:, None]

    def factors(part: Array, kinds: Array, outer: Array) -> Array:
        """Over the `kinds` of stress in each `part`, then over the parts in each `outer` group of them."""
        summing = sparse.kron(
            sparse.csr_array((np.ones(len(part)), (part, np.arange(len(part))))), kinds[None], format="csr"
        )
        before, after = (
            one.map(lambda strains: strains * virtual).through(summing, 1) for one in (whole, cracked)
        )
        sizes = np.maximum(summing @ own.ravel(), 0)
        sums = [
            share(before.product(one)[:, 0], sizes) + NO_SWAY * (summing @ stresses.product(field).ravel())
            for one, field in ((before, whole), (after, cracked))
        ]
        return share(np.bincount(outer, sums[0]), np.bincount(outer, sums[1]), 1.0)

    levels = np.bincount(band, mesh.centres[:, 1]) / np.bincount(band)
    storey = (np.searchsorted(wall.levels, levels) - 1).clip(0, len(wall.levels) - 2)
    found = np.full((2, len(wall.levels) - 1), np.nan)
    for row, kinds in zip(found, (~IN_SHEAR, IN_SHEAR), strict=True):
        row[storey] = factors(band, kinds, storey)[storey]
    return CrackedFactors(factors(0 * band, IN_SHEAR | True, np.zeros(1, int)).item(), *found)
