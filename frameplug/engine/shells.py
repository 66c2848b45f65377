"""Walls in our own OpenSees model: shells, and springs across slits."""

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.domain import Domain
from frameplug.model.arrays import Array
from frameplug.model.wall import Panel

RIGID = 1e3
"""A closed slit is this many times as stiff as an element of concrete."""


def thinning(modulus: float, ratio: float, plate: float = 1.0) -> tuple[tuple[str, float], ...]:
    """The parameters that thin a shell in its plane only: its mass and its plate bending stay."""
    return ("E", modulus * ratio), ("Ep_mod", plate / ratio)


class Shells:
    def __init__(self, domain: Domain, panel: Panel) -> None:
        self.domain, self.panel, self.ops = domain, panel, domain.ops
        wall, mesh, ops = panel.wall, panel.mesh, domain.ops
        self._ratios = np.full(len(mesh.cells), np.nan)
        self.areas = wall.thickness * np.linalg.norm(mesh.reaches[:, 1] - mesh.reaches[:, 0], axis=1)
        """Of slit, for each spring."""
        self.rigid = RIGID * wall.material.Ec / wall.mesh
        """Stress per closing of a closed slit."""
        self._seams = np.full((len(self.areas), 2), self.rigid)
        section = domain.new_tag()
        self.tags = [domain.new_tag() for _ in mesh.cells]
        self._springs = [domain.new_tag() for _ in self.areas]
        with opensees.quiet():
            # A shell fixes its drilling stiffness when it is made. Made soft, it stays true when thinned.
            ops.section(
                "ElasticMembranePlateSection",
                section,
                wall.material.Ec / 100,
                wall.material.poisson,
                wall.thickness,
                0.0,
            )
            for tag, corners in zip(self.tags, (panel.nodes[mesh.cells] + 1).tolist(), strict=True):
                # A triangle is a quadrilateral with two corners merged. OpenSees's own triangles bulge
                # between the springs of a slit, and made cracked walls up to 12% too soft.
                ops.element("ASDShellQ4", tag, *corners, section, *["-noeas"] * (corners[2] == corners[3]))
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

    def set_whole(self, ratio: float = 1.0) -> None:
        self.set_thickness(np.full(len(self.tags), ratio))
        self.set_seams(np.full_like(self._seams, self.rigid))

    def set_thickness(self, ratios: Array) -> None:
        for cell in np.nonzero(ratios != self._ratios)[0].tolist():
            for name, value in thinning(self.panel.wall.material.Ec, float(ratios[cell])):
                self.ops.setParameter("-val", value, "-ele", self.tags[cell], name)
            self.domain.stiffness_changed()
        self._ratios = ratios

    def set_seams(self, seams: Array) -> None:
        """[spring, (across, along)], as stress per movement."""
        for spring, way in np.argwhere(seams != self._seams).tolist():
            stiffness = float(seams[spring, way] * self.areas[spring])
            self.ops.setParameter(
                "-val", stiffness, "-ele", self._springs[spring], "material", str(way + 1), "E"
            )
            self.domain.stiffness_changed()
        self._seams = seams

    def base_forces(self) -> Array:
        """The shear, the tension and the moment that cross the wall's lowest edge, in its plane."""
        mesh, axes = self.panel.mesh, self.panel.axes
        low = mesh.points[:, 1] < mesh.points[:, 1].min() + 1e-5
        total = np.zeros(3)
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
