"""A stretch of member with inclined or crossing cracks, as a plane-stress model between rigid ends."""

from functools import lru_cache

import numpy as np

from frameplug.mechanics.walls.mesh import grid_lines, mesh_rectangle
from frameplug.mechanics.walls.plane import elasticity
from frameplug.mechanics.walls.seams import Bars, seams
from frameplug.model.arrays import Array, share
from frameplug.model.frame import CrackedZone
from frameplug.model.section import ConcreteSection
from frameplug.model.wall import PlaneMesh

ROWS = 16
CLOSED = 1e3
"""A closed crack is this many times as stiff as an element of concrete."""
LEAST_ECCENTRICITY = 0.02
"""A smoothing. N counts as a moment at this share of the zone's length, so that B is defined with no
moment."""


class ZoneModel:
    """Coordinates are along the zone, and up from the section's bottom."""

    def __init__(self, section: ConcreteSection, zone: CrackedZone, dowel_law: str) -> None:
        import scipy.sparse as sparse

        shape, material, self.length = section.shape, section.material, zone.end - zone.start
        size = shape.depth / ROWS
        steps = shape.edges[:, 0, 1] - shape.bottom if shape.kind != "circle" else (0, shape.depth)
        xs, zs = grid_lines((0, self.length), max(size, self.length / 100)), grid_lines(list(steps), size)
        mesh = mesh_rectangle(xs, zs, (), zone.cracks, founded=False)
        widths = np.array([np.diff(shape.chords(shape.bottom + z)).sum() for z in (zs[1:] + zs[:-1]) / 2])
        heights = section.bar_positions[:, 1] - shape.bottom
        # Each bar is spread over the two rows of elements nearest to it.
        spread = np.array([np.interp(heights, (zs[1:] + zs[:-1]) / 2, row) for row in np.eye(len(widths))])
        ratios = spread * section.bar_areas / (widths * np.diff(zs))[:, None]

        def row(z: Array) -> Array:
            return (np.searchsorted(zs, z) - 1).clip(0, len(widths) - 1)

        at = row(mesh.centres[:, 1])
        moduli = np.tile(elasticity(material), (len(at), 1, 1))
        moduli[:, 0, 0] += (material.Es - material.Ec) * ratios.sum(axis=1)[at]
        dofs = (2 * mesh.cells[..., None] + np.arange(2)).reshape(-1, 8)
        entries = _cell_stiffness(mesh, moduli * widths[at, None, None])
        whole = sparse.csr_array(
            (entries.ravel(), (dofs.repeat(8, axis=1).ravel(), np.tile(dofs, 8).ravel()))
        )

        at = row(mesh.reaches[:, :, 1].mean(axis=1))
        layers = [Bars(0, ratios[at, bar], diameter) for bar, diameter in enumerate(section.bar_diameters)]
        if section.stirrups:
            layers.append(
                Bars(1, 2 * section.stirrups.area_per_length / widths[at], section.stirrups.diameter)
            )
        seam = seams(mesh.normals, layers, material, dowel_law, zone.seam)
        area = np.linalg.norm(mesh.reaches[:, 1] - mesh.reaches[:, 0], axis=1) * widths[at]
        self._open, self._closed = seam.normal * area, CLOSED * material.Ec / size * area

        # The unknowns are the inner points' moves, then the far end's: along, up, and its turn.
        x, z = mesh.points.T
        far = np.nonzero(x > self.length - 1e-5)[0]
        inner = np.nonzero(((x > 1e-5) & (x < self.length - 1e-5)).repeat(2))[0]
        rigid = np.zeros((2 * len(x), 3))
        rigid[2 * far, 0], rigid[2 * far + 1, 1], rigid[2 * far, 2] = 1, 1, -(z[far] + shape.bottom)
        moves = sparse.hstack([sparse.eye_array(2 * len(x), format="csc")[:, inner], sparse.csc_array(rigid)])

        def jumps(directions: Array) -> sparse.csr_array:
            columns = (2 * mesh.springs[..., None] + np.arange(2)).ravel()
            values = np.c_[-directions, directions].ravel()
            return (
                sparse.csr_array((values, (np.arange(len(values)) // 4, columns)), (len(area), 2 * len(x)))
                @ moves
            )

        self._opening, slip = jumps(mesh.normals), jumps(mesh.normals[:, ::-1] * (1, -1))
        self._stiffness = moves.T @ whole @ moves + slip.T @ sparse.diags_array(seam.shear * area) @ slip
        self._responses: dict[bytes, tuple[Array, Array]] = {}

    def _response(self, is_open: Array) -> tuple[Array, Array]:
        """The far end's moves and the springs' openings, per unit end force."""
        import scipy.sparse as sparse
        from scipy.sparse.linalg import splu

        if is_open.tobytes() not in self._responses:
            springs = (
                self._opening.T
                @ sparse.diags_array(np.where(is_open, self._open, self._closed))
                @ self._opening
            )
            moves = splu(sparse.csc_array(self._stiffness + springs)).solve(
                np.eye(springs.shape[0], 3, 3 - springs.shape[0])
            )
            self._responses[is_open.tobytes()] = moves[-3:], self._opening @ moves
        return self._responses[is_open.tobytes()]

    def flexibility(self, axial: float, moment: float, shear: float) -> float:
        """1/B = 2·W3/(M²·Δx), under the forces at the zone's middle; M² is the mean over the zone."""
        load = np.array([axial, -shear, moment + shear * self.length / 2])
        is_open = np.ones(len(self._open), bool)
        for _ in range(30):
            moves, openings = self._response(is_open)
            before, is_open = is_open, openings @ load > 0
            if (before == is_open).all():
                break
        # The axial force opens and closes cracks, but its own work is not bending's.
        work = load[1:] @ (moves @ load)[1:]
        square = moment**2 + (shear * self.length) ** 2 / 12 + (LEAST_ECCENTRICITY * axial * self.length) ** 2
        return float(share(np.array(work), np.array(square * self.length)))


def _cell_stiffness(mesh: PlaneMesh, moduli: Array) -> Array:
    """[cell, 8, 8] of bilinear quadrilaterals; a triangle is one with two corners merged."""
    xi, eta = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
    total = np.zeros((len(mesh.cells), 8, 8))
    for a, b in zip(xi / 3**0.5, eta / 3**0.5, strict=True):
        local = np.array([xi * (1 + eta * b), eta * (1 + xi * a)]) / 4
        jacobian = local @ mesh.corners
        slopes = np.linalg.solve(jacobian, np.broadcast_to(local, (len(jacobian), 2, 4)))
        strain = np.zeros((len(slopes), 3, 8))
        strain[:, 0, ::2] = strain[:, 2, 1::2] = slopes[:, 0]
        strain[:, 1, 1::2] = strain[:, 2, ::2] = slopes[:, 1]
        total += np.linalg.det(jacobian)[:, None, None] * strain.transpose(0, 2, 1) @ moduli @ strain
    return total


zone_model = lru_cache(maxsize=256)(ZoneModel)
