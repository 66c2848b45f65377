"""A slab at its present stiffness: its matrix, what imposed strains do to its nodes, and its forces."""

from functools import cached_property

import numpy as np
import scipy.sparse as sparse

from frameplug.mechanics.slabs.elements import PlateElements
from frameplug.mechanics.slabs.panels import SlabPanels
from frameplug.model.arrays import Array, record
from frameplug.model.slab import Plate, SlabStrain

EVERY_WAY = np.array([1.0, 1.0, 0.0])[:, None, None]


@record
class SlabForces:
    """Per width, [(xx, yy, xy), cell, Gauss point]."""

    moments: Array
    in_plane: Array
    shrinkage: float = 0.0
    """The strain that the loading asks for."""


class SlabBody:
    def __init__(self, plate: Plate, node_count: int, thin: Array | bool = True) -> None:
        self.plate, self.elements = plate, PlateElements(plate, node_count, thin)
        self.name = plate.slab.name
        self._stretching = plate.slab.material.Ec * plate.thickness
        self._bending = self._stretching * plate.thickness**2 / 12
        self.set_gross()

    def set_gross(self) -> None:
        self.factors, self.in_plane = np.ones(len(self.plate.cells)), 1.0
        """On each element's bending, and on all of them in their plane."""
        self.warping = np.zeros((3, len(self.plate.cells)))
        """The curvature that shrinkage gives each."""

    @cached_property
    def panels(self) -> SlabPanels:
        return SlabPanels(self.plate)

    @cached_property
    def _membrane(self) -> sparse.csr_array:
        return self.elements.matrix(self.elements.strains, self._stretching)

    def matrix(self, factor: float | None = None) -> sparse.csr_array:
        """Over the structure's nodes: as it now is, or with this one factor on its gross bending."""
        factors, in_plane = (self.factors, self.in_plane) if factor is None else (factor, 1.0)
        return (
            self.elements.matrix(self.elements.curvatures, self._bending * factors)
            + self._membrane * in_plane
        )

    def moments(self, displacements: Array, imposed: Array | float = 0.0) -> Array:
        curvatures = self.elements.of(self.elements.curvatures, displacements) - imposed
        return self.elements.stresses(curvatures, self._bending * self.factors)

    def forces(self, displacements: Array, strain: SlabStrain) -> SlabForces:
        # A warm top hogs.
        imposed = self.warping[..., None] - EVERY_WAY * strain.gradient / self.plate.thickness[:, None]
        strains = self.elements.of(self.elements.strains, displacements) - EVERY_WAY * strain.stretch
        return SlabForces(
            self.moments(displacements, imposed),
            self.elements.stresses(strains, self._stretching * self.in_plane),
            strain.shrinkage,
        )

    def on_nodes(self, settled: Array, strain: SlabStrain) -> Array:
        """[node, 6]: what it does to its nodes while they are held, but for those that have `settled`."""
        elements, held = self.elements, self.forces(settled, strain)
        return -elements.on_nodes(elements.curvatures, held.moments) - elements.on_nodes(
            elements.strains, held.in_plane
        )
