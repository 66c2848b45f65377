"""The stiffness of the ordinary analysis."""

from functools import lru_cache

import numpy as np

from frameplug.mechanics.section.polygon import gross_moments
from frameplug.mechanics.solid.table import torsion_constant
from frameplug.model.named import Stiffness
from frameplug.model.section import ElasticSection, Section


@lru_cache(maxsize=2048)
def gross_stiffness(section: Section) -> Stiffness:
    """Of the concrete alone, and rigid in shear: that of the ordinary analysis."""
    if isinstance(section, ElasticSection):
        E, GJ = section.E, section.G * section.J
        return Stiffness.of(EA=E * section.A, EIy=E * section.Iy, EIz=E * section.Iz, GJ=GJ, shear=np.inf)
    concrete = gross_moments(section.shape) * section.material.Ec
    GJ = section.material.G * torsion_constant(section.shape)
    return Stiffness.of(EA=concrete.A, bending=concrete.second, GJ=GJ, shear=np.inf)
