"""Walls in our own OpenSees model: shells, and springs across slits."""

import numpy as np
import scipy.sparse as sparse

from frameplug.engine import opensees
from frameplug.engine.domain import Domain
from frameplug.engine.matrix import blocks
from frameplug.model.arrays import ROTATIONS, TRANSLATIONS, Array
from frameplug.model.section import Material
from frameplug.model.wall import Panel

RIGID = 1e3
"""A closed slit is this many times as stiff as an element of concrete."""


def thinning(modulus: float, ratio: float, plate: float = 1.0) -> tuple[tuple[str, float], ...]:
    """The parameters that thin a shell in its plane only: its mass and its plate bending stay."""
    return ("E", modulus * ratio), ("Ep_mod", plate / ratio)


def _section(tag: int, material: Material, thickness: float) -> None:
    # A shell fixes its drilling stiffness when it is made. Made soft, it stays true when thinned.
    opensees.commands().section(
        "ElasticMembranePlateSection", tag, material.Ec / 100, material.poisson, thickness, 0.0
    )


def _shell(tag: int, corners: list[int], section: int) -> None:
    # A triangle is a quadrilateral with two corners merged. OpenSees's own triangles bulge
    # between the springs of a slit, and made cracked walls up to 12% too soft.
    opensees.commands().element(
        "ASDShellQ4", tag, *corners, section, *["-noeas"] * (corners[2] == corners[3])
    )


def shell_matrices(panel: Panel) -> tuple[Array, Array]:
    """The matrices [(drilling, in plane, plate), kind, 24, 24] of each shape of cell, and each cell's kind.

    OpenSees will not give an element's matrix, so each is made a model of its own. That wipes any other.
    """
    mesh = panel.mesh
    shapes = (mesh.corners - mesh.corners[:, :1]).round(7) + 0.0
    _, first, kinds = np.unique(shapes, axis=0, return_index=True, return_inverse=True)
    with opensees.quiet():
        found = [
            _probed(shapes[cell] @ panel.axes[:2], panel.wall.material, panel.wall.thickness)
            for cell in first
        ]
    return np.stack(found, axis=1), kinds.ravel()


def _probed(corners: Array, material: Material, thickness: float) -> Array:
    ops, count = opensees.commands(), 3 + int((corners[2] != corners[3]).any())
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, place in enumerate(corners[:count].tolist(), 1):
        ops.node(tag, *place)
    _section(1, material, thickness)
    _shell(1, [1, 2, 3, count], 1)
    for command, *arguments in (
        ("constraints", "Plain"),
        ("numberer", "Plain"),
        ("system", "FullGeneral"),
        ("algorithm", "Linear"),
        ("integrator", "LoadControl", 0.0),
        ("analysis", "Static"),
        ("initialize",),
    ):
        getattr(ops, command)(*arguments)
    found = np.zeros((3, 24, 24))
    for matrix, factors in zip(found, ((1, 1), (2, 1), (1, 2)), strict=True):
        for name, value in thinning(material.Ec, *factors):
            ops.setParameter("-val", value, "-ele", 1, name)
        matrix[: 6 * count, : 6 * count] = np.reshape(ops.printA("-ret"), (6 * count, -1))
    parts = np.array([3 * found[0] - found[1] - found[2], found[1] - found[0], found[2] - found[0]])
    return np.where(np.abs(parts) > 1e-12 * np.abs(found[0]).max(), parts, 0.0)


class Shells:
    def __init__(self, domain: Domain, panel: Panel, matrices: tuple[Array, Array] | None) -> None:
        """`matrices` are those of `shell_matrices`, if `matrix` will be asked for."""
        self.domain, self.panel, self.ops, self._matrices = domain, panel, domain.ops, matrices
        wall, mesh, ops = panel.wall, panel.mesh, domain.ops
        self._ratios = np.full(len(mesh.cells), np.nan)
        self.areas = wall.thickness * np.linalg.norm(mesh.reaches[:, 1] - mesh.reaches[:, 0], axis=1)
        """Of slit, for each spring."""
        self.rigid = RIGID * wall.material.Ec / wall.mesh
        """Stress per closing of a closed slit."""
        self._seams = np.full((len(self.areas), 2), self.rigid)
        self.ratios, self.seams = np.ones(len(mesh.cells)), self._seams
        """Each cell's thickness over the wall's; and [spring, (across, along)] as stress per movement."""
        section = domain.new_tag()
        self.tags = [domain.new_tag() for _ in mesh.cells]
        self._springs = [domain.new_tag() for _ in self.areas]
        with opensees.quiet():
            _section(section, wall.material, wall.thickness)
            for tag, corners in zip(self.tags, (panel.nodes[mesh.cells] + 1).tolist(), strict=True):
                _shell(tag, corners, section)
            for tag, ends, normal, area in zip(
                self._springs, panel.nodes[mesh.springs] + 1, mesh.normals, self.areas, strict=True
            ):
                turning = domain.new_tag()
                ops.uniaxialMaterial("Elastic", tag, float(self.rigid * area))
                ops.uniaxialMaterial("Elastic", turning, float(self.rigid * area * wall.thickness**2 / 12))
                axes = np.array([normal, (-normal[1], normal[0])]) @ panel.axes[:2]
                # Out of its plane the wall is whole, so a slit holds rigidly there.
                materials = ["-mat", tag, tag, tag, turning, turning, "-dir", 1, 2, 3, 4, 5]
                ops.element("zeroLength", tag, *ends.tolist(), *materials, "-orient", *axes.ravel().tolist())

    def matrix(self, whole: float | None = None) -> sparse.csr_array:
        """Over the structure's nodes: as it now is, or uncut and with this factor in its plane."""
        assert self._matrices
        panel, count = self.panel, len(self.domain.node_tags)
        (drilling, in_plane, plate), kinds = self._matrices
        ratios = self.ratios[:, None, None] if whole is None else whole
        cells = blocks(
            panel.nodes[panel.mesh.cells],
            (drilling + panel.wall.out_of_plane * plate)[kinds] + ratios * in_plane[kinds],
            count,
        )
        normals = panel.mesh.normals
        axes = np.stack([normals, normals[:, ::-1] * (-1, 1)], axis=1) @ panel.axes[:2]
        seams = self.seams if whole is None else np.full_like(self._seams, self.rigid)
        springs = np.zeros((len(normals), 6, 6))
        springs[:, TRANSLATIONS, TRANSLATIONS] = np.einsum("sa,sai,saj->sij", seams, axes, axes)
        springs[:, TRANSLATIONS, TRANSLATIONS] += self.rigid * np.outer(panel.axes[2], panel.axes[2])
        springs[:, ROTATIONS, ROTATIONS] = (
            self.rigid * panel.wall.thickness**2 / 12 * axes.transpose(0, 2, 1) @ axes
        )
        springs *= self.areas[:, None, None]
        return cells + blocks(
            panel.nodes[panel.mesh.springs], np.block([[springs, -springs], [-springs, springs]]), count
        )

    def set_whole(self) -> None:
        self.ratios, self.seams = np.ones(len(self.tags)), np.full_like(self._seams, self.rigid)

    def send(self, whole: bool) -> None:
        """Gives OpenSees the `ratios` and `seams`, or a whole wall's."""
        ratios, seams = (
            (np.ones(len(self.tags)), np.full_like(self._seams, self.rigid))
            if whole
            else (self.ratios, self.seams)
        )
        for cell in np.nonzero(ratios != self._ratios)[0].tolist():
            wall = self.panel.wall
            for name, value in thinning(wall.material.Ec, float(ratios[cell]), wall.out_of_plane):
                self.ops.setParameter("-val", value, "-ele", self.tags[cell], name)
            self.domain.stiffness_changed()
        for spring, way in np.argwhere(seams != self._seams).tolist():
            stiffness = float(seams[spring, way] * self.areas[spring])
            self.ops.setParameter(
                "-val", stiffness, "-ele", self._springs[spring], "material", str(way + 1), "E"
            )
            self.domain.stiffness_changed()
        self._ratios, self._seams = ratios, seams

    def base_forces(self) -> Array:
        """The shear, the tension and the moment that cross the wall's lowest edge, in its plane."""
        mesh, axes = self.panel.mesh, self.panel.axes
        low, total = mesh.lowest, np.zeros(3)
        for cell in np.nonzero(low[mesh.cells].any(axis=1))[0]:
            forces = np.reshape(self.ops.eleForce(self.tags[cell]), (-1, 6))
            for point, force in zip(mesh.cells[cell], forces, strict=False):
                if low[point]:
                    along, up = axes[:2] @ force[:3]
                    total -= (
                        along,
                        up,
                        (mesh.points[point, 0] - self.panel.wall.length / 2) * up + axes[2] @ force[3:],
                    )
        return total
