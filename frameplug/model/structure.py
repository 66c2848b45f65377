"""A whole model, checked and in SI units."""

from collections.abc import Mapping
from dataclasses import field

from frameplug.model.actions.imposed import Tendon
from frameplug.model.actions.loads import Combination, Load
from frameplug.model.actions.moving import MovingLoad
from frameplug.model.actions.seismic import SeismicCase
from frameplug.model.arrays import Vector, value_record
from frameplug.model.building import Bedding, Design, Membrane
from frameplug.model.frame import Diaphragm, Member, Support
from frameplug.model.section import Section
from frameplug.model.settings import Settings
from frameplug.model.slab import Slab
from frameplug.model.wall import Wall


@value_record
class Structure:
    settings: Settings
    sections: Mapping[str, Section]
    nodes: Mapping[str, Vector] = field(default_factory=dict)
    supports: Mapping[str, Support] = field(default_factory=dict)
    members: tuple[Member, ...] = ()
    diaphragms: tuple[Diaphragm, ...] = ()
    loads: Mapping[str, tuple[Load, ...]] = field(default_factory=dict)
    """By load case."""
    combinations: Mapping[str, Combination] = field(default_factory=dict)
    """Each comes after those that it names in `after`."""
    walls: tuple[Wall, ...] = ()
    moving: Mapping[str, MovingLoad] = field(default_factory=dict)
    seismic: Mapping[str, SeismicCase] = field(default_factory=dict)
    join: bool | None = None
    """Whether to join what touches. None leaves it apart, with a warning."""
    slabs: tuple[Slab, ...] = ()
    membranes: tuple[Membrane, ...] = ()
    bedding: tuple[Bedding, ...] = ()
    design: Design = field(default_factory=Design)

    @property
    def tendons(self) -> list[Tendon]:
        return [load for loads in self.loads.values() for load in loads if isinstance(load, Tendon)]
