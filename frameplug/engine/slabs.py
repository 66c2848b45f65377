"""A slab in our own OpenSees model.

Its shells are thin plates. A thick plate's deflection at a column, and its twist beside an edge beam,
would go on growing as the mesh is refined.
"""

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.domain import Domain
from frameplug.engine.shells import thinning
from frameplug.model.arrays import Array
from frameplug.model.slab import Plate


class SlabShells:
    def __init__(self, domain: Domain, plate: Plate) -> None:
        self.domain, self.material, ops = domain, plate.slab.material, domain.ops
        if domain.solver:
            domain.solver.plates = True
        sections = [domain.new_tag() for _ in plate.slab.regions]
        self.tags = [domain.new_tag() for _ in plate.cells]
        self._factors, self._in_plane = np.ones(len(self.tags)), 1.0
        with opensees.quiet():
            for tag, region in zip(sections, plate.slab.regions, strict=True):
                ops.section(
                    "ElasticMembranePlateSection",
                    tag,
                    self.material.Ec,
                    self.material.poisson,
                    region.thickness,
                    0.0,
                )
            for tag, corners, number in zip(
                self.tags, (plate.nodes[plate.cells] + 1).tolist(), plate.region.tolist(), strict=True
            ):
                if corners[2] == corners[3]:
                    ops.element("ShellDKGT", tag, *corners[:3], sections[number])
                else:
                    ops.element("ShellDKGQ", tag, *corners, sections[number])

    def send(self, factors: Array, in_plane: float) -> None:
        """Gives OpenSees each element's factor on its bending, and one for all in their plane."""
        changed = np.nonzero((factors != self._factors) | (in_plane != self._in_plane))[0]
        for cell in changed.tolist():
            for name, value in thinning(self.material.Ec, in_plane, float(factors[cell])):
                self.domain.ops.setParameter("-val", value, "-ele", self.tags[cell], name)
        if len(changed):
            self.domain.stiffness_changed()
        self._factors, self._in_plane = factors, in_plane
