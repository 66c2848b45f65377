"""Members as a part of the loop: their stations' laws, and the stiffness that they now have."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.lookahead import look_ahead
from frameplug.mechanics.section.cyclic import slip_length
from frameplug.mechanics.section.law import gross_stiffness, section_law
from frameplug.mechanics.section.response import Demand, Memory, Response, crack_density
from frameplug.mechanics.walls.zone import zone_model
from frameplug.model.arrays import Array
from frameplug.model.frame import CrackedZone
from frameplug.model.layout import Stations
from frameplug.model.named import Flexibility, Forces, Plane, Stiffness
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings

BATCH = 6000
"""Stations that go through a law at once: so many keep its arrays within the processor's cache."""
NOTABLE_PEAK = 1e-5
SLIP_REACH = 1 / 3
"""Of a member. Slip is judged against this length, which turns a cantilever's tip as much."""


def gross_stiffnesses(stations: Stations) -> Stiffness:
    by_section = [Stiffness.zeros(0), *map(gross_stiffness, stations.sections)]
    return Stiffness(np.concatenate([one.array for one in by_section], axis=1)).take(stations.section)


class CrackingMembers:
    """The loop's unknowns are each station's EA, EIy, EIz and GJ, then the slip at each joint."""

    mixes = True

    def __init__(
        self,
        beams: Beams,
        settings: Settings,
        duration: str,
        update: Callable[[Flexibility], None],
        memory: Memory | None = None,
        joints: Array | None = None,
    ) -> None:
        """`update` receives each new flexibility. In seismic cases bars slip at `joints` [member, end]."""
        self.beams, self.stations, self.update = beams, beams.stations, update
        self.seismic, self._dowel_law = duration == "seismic", settings.dowel_law
        self.memory = memory or Memory.blank(len(self.stations.x))
        self.stiffness = gross_stiffnesses(self.stations)
        self.laws = [
            (section_law(section, settings, duration), np.nonzero(self.stations.section == number)[0])
            for number, section in enumerate(self.stations.sections)
            if isinstance(section, ConcreteSection)
        ]
        self.uncracked = self.stiffness.inverse()
        for law, at in self.laws:
            self.uncracked.array[:, at] = law.uncracked.array
        ends = np.c_[self.stations.first[:-1], self.stations.first[1:] - 1]
        self._slipping = ends[joints] if self.seismic and joints is not None else np.zeros(0, int)
        self._lengths = beams.whole.total(self.stations.length)[beams.whole.member[self._slipping]]
        self.used = self.stiffness.inverse()
        """What the loop's unknowns give each section."""
        self.flexibility = self.uncracked
        """The same with slip and cracked shear: what the solver has."""
        self.states: Sequence[Forces] = []
        self.response = Response.uncracked(self.uncracked)
        self._responses: list[Response] = []
        self._slip = np.zeros((2, len(self._slipping)))

    def gross(self) -> Array:
        return self._unknowns(self.stiffness.inverse(), np.zeros_like(self._slip))

    def _unknowns(self, sections: Flexibility, slip: Array) -> Array:
        """`slip` is a length, for each plane of bending at each joint."""
        return -np.r_[np.log(sections.cracking).ravel(), np.log1p(slip / self._reach).ravel()]

    @property
    def _reach(self) -> Array:
        return SLIP_REACH * self._lengths

    def _from_unknowns(self, unknowns: Array) -> tuple[Flexibility, Array]:
        sections, slip = np.split(-unknowns, [self.used.cracking.size])
        return (
            self.uncracked.changed(cracking=np.exp(sections).reshape(self.used.cracking.shape)),
            np.expm1(slip).clip(0).reshape(self._slip.shape) * self._reach,
        )

    def apply(self, stiffness: Array) -> None:
        self.used, slip = self._from_unknowns(stiffness)
        self.flexibility = self._with_shear_and_slip(self.used, slip)
        self.update(self.flexibility)

    def flexibility_at(self, stiffness: Array) -> Flexibility:
        """For these values of the loop's unknowns."""
        return self._with_shear_and_slip(*self._from_unknowns(stiffness))

    def _with_shear_and_slip(self, sections: Flexibility, slip: Array) -> Flexibility:
        """Shear softens as bending does. Slip is a spring, carried by the short end stretch."""
        if not self.seismic:
            return sections
        whole = sections.changed(shear=sections.shear * sections.bending / self.uncracked.bending)
        for _, at in self.stations.zones:
            whole.shear_z[at] = 0  # a zone's B holds its shear already
        whole.bending[:, self._slipping] *= 1 + slip / self.stations.length[self._slipping]
        return whole

    def implied(self, solution: Solved) -> Array:
        self.states = solution.states
        starts: Sequence[Plane | None] = [response.cracks.planes for response in self._responses] or [
            None
        ] * len(self.states)
        self._responses = [
            self._respond(forces, start) for forces, start in zip(self.states, starts, strict=True)
        ]
        self.response = reduce(Response.worse, self._responses)
        self._slip = np.tile(self._slip_lengths()[self._slipping], (2, 1)) if self.seismic else self._slip
        return self._unknowns(self.response.applied_to(self.uncracked), self._slip)

    def _slip_lengths(self) -> Array:
        lengths, density = np.zeros(len(self.used)), crack_density(self.response.bending.worst)
        for law, at in self.laws:
            diameter = law.section.bar_diameters.max(initial=0.0)
            lengths[at] = slip_length(self.response.demand.stresses.steel[at], diameter, law.material)
        return density * lengths

    def proposed(self, caution: float) -> Array:
        ahead = look_ahead(self.beams, self._governing(), self.used, self.response, caution, self.seismic)
        return self._unknowns(ahead, self._slip)

    def _governing(self) -> Forces:
        """Each force from the state in which its own stiffness is least."""
        if len(self.states) == 1:
            return self.states[0]
        softest = np.argmax(
            [response.applied_to(self.uncracked).array for response in self._responses], axis=0
        )
        return Forces(
            np.take_along_axis(np.array([forces.array for forces in self.states]), softest[None], axis=0)[0]
        )

    def _respond(self, forces: Forces, start: Plane | None) -> Response:
        stretch = [Forces(one) for one in self.stations.in_stretches(forces.array)]
        parts = [
            (
                at,
                law.respond(
                    forces.take(at),
                    self.memory.take(at),
                    start and start.take(at),
                    [one.take(at) for one in stretch],
                ),
            )
            for law, stations in self.laws
            for at in np.array_split(stations, len(stations) // BATCH + 1)
        ]
        response = Response.uncracked(self.uncracked).overlaid(parts)
        zones = [(at, self._in_zone(response.take(at), zone, at, forces)) for zone, at in self.stations.zones]
        return response.overlaid(zones) if zones else response

    def _in_zone(self, response: Response, zone: CrackedZone, at: Array, forces: Forces) -> Response:
        """Its flexural cracks may make a station softer than its inclined ones do; the softer counts."""
        law = next(law for law, stations in self.laws if at[len(at) // 2] in stations)
        mean = Forces(np.average(forces.take(at).array, axis=1, weights=self.stations.length[at]))
        about_y = zone_model(law.section, zone, self._dowel_law).flexibility(
            float(mean.N), float(mean.My), float(mean.Vz)
        )
        least, bending = (
            Flexibility.of(about_y=min(about_y, law.softest.about_y.item())).bending,
            response.bending,
        )
        softened = {
            name: np.maximum(getattr(bending, name), least)
            for name in ("flexibility", "state_one", "state_two")
        }
        return replace(response, bending=replace(bending, **softened))

    def demand_under(self, states: Sequence[Forces]) -> Demand:
        """Under forces that differ from the present ones at few stations, as their peaks do."""
        demand = self.response.demand
        for forces, present in zip(states, self.states, strict=True):
            raised = (np.abs(forces.moments) > (1 + NOTABLE_PEAK) * np.abs(present.moments)).any(axis=0)
            chosen = [(law, at[raised[at]]) for law, at in self.laws if raised[at].any()]
            demand = demand.greater(
                demand.overlaid(
                    [(at, law.respond(forces.take(at), self.memory.take(at)).demand) for law, at in chosen]
                )
            )
        return demand

    def remembered(self) -> Memory:
        """The memory with the present cracks added."""
        return reduce(
            lambda memory, response: memory.after(response, self.uncracked), self._responses, self.memory
        )
