"""Lays out what models of buildings bring: membranes, bedding, and members that deform in shear."""

import numpy as np
import shapely

from frameplug.errors import InputError
from frameplug.mechanics.section.cyclic import shear_stiffness
from frameplug.mechanics.slabs.spread import slab_loads
from frameplug.model.arrays import PLAN, TRANSLATIONS, UZ, Array, share
from frameplug.model.building import Membrane
from frameplug.model.layout import Members, Nodes, Stations
from frameplug.model.section import ConcreteSection, Material, Section
from frameplug.model.settings import Settings
from frameplug.model.slab import Plate, Region, Slab, SlabLoad
from frameplug.model.structure import Structure

NO_BENDING = 1e-6
"""Of a plate's: what a membrane keeps."""


def membrane_plate(membrane: Membrane, nodes: Nodes) -> Plate:
    corners = np.array([[nodes.numbers[name] for name in (*cell, cell[-1])[:4]] for cell in membrane.cells])
    used, cells = np.unique(corners, return_inverse=True)
    material = Material(membrane.name, 0.0, membrane.E, 0.0, membrane.poisson, 0.0, 0.0, 0.0, 0.0)
    level, region = float(nodes.coordinates[used[0], UZ]), Region((), membrane.thickness, (None,) * 4)
    return Plate(
        Slab(membrane.name, level, material, (region,)),
        nodes.coordinates[used, PLAN],
        cells.reshape(-1, 4),
        used,
        np.zeros(len(corners), bool),
        np.ones(len(used), bool),
    )


def bedding_springs(structure: Structure, nodes: Nodes, members: Members, plates: list[Plate]) -> Array:
    """[node, 6]: each node takes that of the length or the area nearest to it."""
    springs = np.zeros_like(nodes.springs)
    for bedding in structure.bedding:
        own = np.isin(members.owner, [members.numbers[name] for name in bedding.members])
        sizes = np.bincount(members.ends[own].ravel(), members.reach[own].repeat(2) / 2, len(springs)).astype(
            float
        )
        for plate in plates:
            if plate.slab.name in bedding.slabs and (
                not bedding.patch or shapely.intersection(bedding.patch, plate.slab.plan).area
            ):
                sizes[plate.nodes] += slab_loads(plate, SlabLoad(plate.slab.name, (1.0,), bedding.patch))[
                    :, 0
                ]
        if not sizes.any():
            raise InputError("bedding: a `patch` is not on its slabs. Move it.")
        springs[:, TRANSLATIONS] += np.outer(sizes.clip(0), bedding.stiffness)
    return springs * ~nodes.fixed


def gross_shear(stations: Stations, settings: Settings) -> Array | None:
    """[(along z, along y), station]: 1/(G·Av) where a member always deforms in shear. None if none does."""

    def of(section: Section) -> Array:
        if isinstance(section, ConcreteSection):
            return 1 / shear_stiffness(section)[:, 0] if settings.shear_deformation else np.zeros(2)
        return share(1.0, section.G * np.array(section.shear_areas))

    found = np.reshape(list(map(of, stations.sections)), (-1, 2))[stations.section].T
    for _, at in stations.zones:
        found[0, at] = 0  # a zone's bending holds its shear already
    return found if found.any() else None
