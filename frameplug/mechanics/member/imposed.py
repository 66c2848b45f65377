"""Shrinkage, temperature and tendons at the stations, and the deformations that they would give free
members."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import field

import numpy as np

from frameplug.mechanics.member.beam import Beams, EndFlexibility
from frameplug.mechanics.member.deflection import GAUSS
from frameplug.mechanics.member.spans import FreeSpans
from frameplug.model.actions.imposed import Shrinkage, Temperature, Tendon
from frameplug.model.arrays import Array, record
from frameplug.model.layout import Stations, ranges
from frameplug.model.named import Basic, Forces, Plane
from frameplug.model.section import ConcreteSection


@record
class TendonPath:
    at: Array
    """The stations that it passes."""
    level: Array
    """Above the gross centroid."""
    slope: Array
    """Along each station's own member."""
    along: Array
    """The distance along the chain."""


def tendon_path(tendon: Tendon, beams: Beams) -> TendonPath:
    stations = beams.stations
    at, leg = ranges(beams.whole.first, np.array([beams.members.numbers[leg.member] for leg in tendon.legs]))
    origin, sense = np.array([(leg.origin, leg.sense) for leg in tendon.legs])[leg].T
    places = origin + sense * beams.from_node[at]
    heights, slopes = tendon.heights(
        places, places + sense * ((stations.low + stations.high) / 2 - stations.x)[at]
    )
    levels = heights + of_sections(stations, lambda one: one.shape.bottom)[at]
    return TendonPath(at, levels.round(12), slopes * sense, places)


def of_sections(
    stations: Stations, value: Callable[[ConcreteSection], float], otherwise: float = 0.0
) -> Array:
    """[station]: a value of each concrete section."""
    values = [value(one) if isinstance(one, ConcreteSection) else otherwise for one in stations.sections]
    return np.array(values, float)[stations.section]


@record
class Imposed:
    shrinkage: Array
    thermal: Plane
    prestress: Forces
    """What the tendons put on the sections: −P, −P·e and the shear of their slope."""
    factors: Mapping[str, float] = field(default_factory=dict)
    """On each tendon's force."""

    @classmethod
    def none(cls, count: int) -> "Imposed":
        return cls(np.zeros(count), Plane.zeros(count), Forces.zeros(count))

    def strains(self, added: Array | float) -> Plane:
        """Of each stretch, with the curvatures that depend on its cracks `added`."""
        return self.thermal.changed(curvatures=self.thermal.curvatures + added)

    def free_deformations(self, beams: Beams, flexibility: EndFlexibility, added: Array | float) -> Basic:
        stations, strains = beams.stations, self.strains(added)
        places = (stations.low + np.outer(GAUSS, stations.length)) / beams.length
        turned = strains.curvatures * stations.length
        at_end = turned * places.mean(axis=0)
        even = Basic.of(axial=strains.axial * stations.length, start=turned - at_end, end=at_end)
        first, second = (
            Forces(one * stations.length / 2) for one in stations.in_stretches(self.prestress.array)
        )
        none = np.zeros(len(beams.members))
        tendons = FreeSpans(
            self.prestress, first + second, first.moments * places[0] + second.moments * places[1], none, none
        )
        return Basic(stations.total(even.array)) + beams.free_deformations(flexibility, tendons)


def imposed_by(loads: Iterable[tuple[float, Shrinkage | Temperature | Tendon]], beams: Beams) -> Imposed:
    stations, numbers = beams.stations, beams.members.numbers
    given, derived, gradient, uniform = np.zeros((4, len(beams.members.names)))
    prestress, factors = Forces.zeros(len(stations.x)), dict[str, float]()
    for factor, load in loads:
        if isinstance(load, Shrinkage):
            given[numbers[load.member]] += factor * (load.strain or 0.0)
            derived[numbers[load.member]] += factor * (load.strain is None)
        elif isinstance(load, Temperature):
            gradient[numbers[load.member]] += factor * load.top_minus_bottom
            uniform[numbers[load.member]] += factor * load.uniform
        else:
            path, force = tendon_path(load, beams), factor * load.force
            prestress.array[:, path.at] += Forces.of(
                N=-force, My=force * path.level, Vz=force * path.slope
            ).array
            factors[load.name] = factors.get(load.name, 0.0) + factor
    member = beams.whole.member
    expansion = np.array(
        [
            one.material.expansion if isinstance(one, ConcreteSection) else one.expansion or 0.0
            for one in stations.sections
        ]
    )[stations.section]
    depth = of_sections(stations, lambda one: one.shape.depth, np.inf)
    return Imposed(
        given[member] + derived[member] * of_sections(stations, lambda one: one.material.shrinkage),
        Plane.of(axial=expansion * uniform[member], curvature_y=-expansion * gradient[member] / depth),
        prestress,
        factors,
    )
