"""Members as a part of the loop: their stations' laws, and the stiffness that they now have."""

import copy
from collections.abc import Callable

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.mechanics.beam import Beams
from frameplug.mechanics.cyclic import shear_stiffness, slip_length
from frameplug.mechanics.law import SectionLaw, gross_stiffness, section_law
from frameplug.mechanics.lookahead import look_ahead
from frameplug.mechanics.response import Memory, Response, crack_density
from frameplug.mechanics.walls.zone import zone_model
from frameplug.model.arrays import Array
from frameplug.model.frame import CrackedZone
from frameplug.model.layout import Stations
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings

BATCH = 6000
"""Stations that go through a law at once: so many keep its arrays within the processor's cache."""


def gross_stiffnesses(stations: Stations) -> Array:
    """[station, (EIy, EIz, GJ, EA)]"""
    return np.reshape([gross_stiffness(section) for section in stations.sections], (-1, 4))[stations.section]


def gross_compliance(stations: Stations) -> Array:
    """[station, 6] for the ordinary analysis: gross concrete, no shear deformation."""
    return np.pad(1 / gross_stiffnesses(stations), ((0, 0), (0, 2)))


class CrackingMembers:
    """The loop's unknowns are each station's EIy, EIz and GJ, then the slip at each joint."""

    mixes = True

    def __init__(
        self,
        beams: Beams,
        settings: Settings,
        duration: str,
        update: Callable[[Array], None],
        memory: Memory | None = None,
        joints: Array | None = None,
    ) -> None:
        """`update` receives the compliance. In seismic cases bars slip at `joints` [member, end]."""
        self.beams, self.stations, self.update = beams, beams.stations, update
        self.seismic, self._dowel_law = duration == "seismic", settings.dowel_law
        self.memory = memory or Memory.blank(len(self.stations.x))
        self.stiffness = gross_stiffnesses(self.stations)
        self._whole = gross_compliance(self.stations)
        self.laws: list[tuple[SectionLaw, Array]] = []
        for number, section in enumerate(self.stations.sections):
            if isinstance(section, ConcreteSection):
                law, at = (
                    section_law(section, settings, duration),
                    np.nonzero(self.stations.section == number)[0],
                )
                self.laws.append((law, at))
                self._whole[at, :3] = law.uncracked
                self._whole[at, 3] *= section.material.Ec / law.section.material.Ec
                self._whole[at, 4:] = self.seismic / shear_stiffness(section)
        self.uncracked = self._whole[:, :3]
        ends = np.c_[self.stations.first[:-1], self.stations.first[1:] - 1]
        self._slipping = ends[joints] if self.seismic and joints is not None else np.zeros(0, int)
        self.used, self.compliance = 1 / self.stiffness[:, :3], self._whole
        self.forces = np.zeros((1, len(self.used), 6))
        self.response = Response.uncracked(self.uncracked)
        self._states: list[Response] = []
        self._slip = np.zeros((len(self._slipping), 2))

    def gross(self) -> Array:
        return np.r_[np.log(self.stiffness[:, :3]).ravel(), np.zeros(self._slip.size)]

    def apply(self, stiffness: Array) -> None:
        self.used = np.exp(-stiffness[: self.used.size].reshape(-1, 3))
        self.compliance = self.compliance_at(stiffness)
        self.update(self.compliance)

    def compliance_at(self, stiffness: Array) -> Array:
        """[station, 6] for these values of the loop's unknowns."""
        compliance = np.c_[np.exp(-stiffness[: self.used.size].reshape(-1, 3)), self._whole[:, 3:]]
        if self.seismic:
            # Shear softens as bending does. Slip is a spring, carried by the short end stretch.
            compliance[:, 4:] *= compliance[:, :2] / self.uncracked[:, :2]
            for _, at in self.stations.zones:
                compliance[at, 4] = 0  # a zone's B holds its shear already
            at = self._slipping
            slip = np.expm1(-stiffness[self.used.size :].reshape(-1, 2)).clip(0) * self._reach(at)
            compliance[at, :2] *= 1 + slip / self.stations.length[at, None]
        return compliance

    def _reach(self, at: Array) -> Array:
        """The length that slip is judged against: a third of the member, as in a cantilever."""
        return self.beams.length[at, None] / 3

    def implied(self, solution: Solved) -> Array:
        self.forces = solution.forces
        earlier = [state.planes for state in self._states] or [np.zeros_like(self.used)] * len(self.forces)
        self._states = [
            self._respond(forces, planes) for forces, planes in zip(self.forces, earlier, strict=True)
        ]
        self.response, self._governing = self._states[0], self.forces[0]
        if len(self._states) > 1:
            self.response = copy.deepcopy(self.response)
            for state in self._states[1:]:
                self.response.keep_worse(state)
            softest = np.argmax([state.flexibility[:, [0, 2, 0, 1, 0, 1]] for state in self._states], axis=0)
            self._governing = np.take_along_axis(self.forces, softest[None], axis=0)[0]
        if len(self._slipping):
            self._slip = -np.log1p(self._slip_lengths()[self._slipping] / self._reach(self._slipping))
        return np.r_[-np.log(self.response.flexibility).ravel(), self._slip.ravel()]

    def _slip_lengths(self) -> Array:
        lengths, response = np.zeros((len(self.used), 2)), self.response
        for law, at in self.laws:
            diameter = law.section.bar_diameters.max(initial=0.0)
            density = crack_density(np.maximum(response.onset[at, 0], response.remembered[at, 0]))
            lengths[at] = (density * slip_length(response.steel_stress[at], diameter, law.material))[:, None]
        return lengths

    def proposed(self, caution: float) -> Array:
        ahead = look_ahead(self.beams, self._governing, self.used, self.response, caution, self.seismic)
        return np.r_[-np.log(ahead).ravel(), self._slip.ravel()]

    def _respond(self, forces: Array, planes: Array) -> Response:
        response = Response.uncracked(self.uncracked)
        for law, stations in self.laws:
            for at in np.array_split(stations, len(stations) // BATCH + 1):
                response.put(at, law.respond(forces[at, :4], self.memory.take(at), planes[at]))
        for zone, at in self.stations.zones:
            self._soften_zone(response, zone, at, forces)
        return response

    def _soften_zone(self, response: Response, zone: CrackedZone, at: Array, forces: Array) -> None:
        """Its flexural cracks may make a station softer than its inclined ones do; the softer counts."""
        law = next(law for law, stations in self.laws if at[len(at) // 2] in stations)
        axial, _, moment, _, shear, _ = np.average(forces[at], axis=0, weights=self.stations.length[at])
        flexibility = min(
            zone_model(law.section, zone, self._dowel_law).flexibility(axial, moment, shear), law.softest[0]
        )
        for values in (response.flexibility, response.closed, response.opened):
            values[at, 0] = np.maximum(values[at, 0], flexibility)

    def remembered(self) -> Memory:
        """The memory with the present cracks added."""
        memory = self.memory
        for state in self._states:
            memory = memory.after(state, self.uncracked)
        return memory
