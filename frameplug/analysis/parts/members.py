"""Members as a part of the loop: their stations' laws, and the stiffness that they now have."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.anticipation import SWAYING, Anticipation
from frameplug.analysis.parts.cyclic import Cyclic, Laws
from frameplug.analysis.parts.tendons import with_tendons
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.imposed import Imposed
from frameplug.mechanics.section.gross import gross_stiffness
from frameplug.mechanics.section.law import SectionLaw, section_law
from frameplug.mechanics.section.response import Demand, Memory, Response
from frameplug.mechanics.walls.zone import zone_model
from frameplug.model.actions.imposed import Tendon
from frameplug.model.arrays import Array
from frameplug.model.frame import CrackedZone
from frameplug.model.layout import Stations
from frameplug.model.named import Flexibility, Forces, Plane, Stiffness
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.threads import side_by_side

BATCH = 35_000
"""Stations that go through a law at once. With fewer, threads wait on each other; more cost memory."""
NOTABLE_PEAK = 1e-5


def gross_stiffnesses(stations: Stations) -> Stiffness:
    by_section = [Stiffness.zeros(0), *map(gross_stiffness, stations.sections)]
    return Stiffness(np.concatenate([one.array for one in by_section], axis=1)).take(stations.section)


class CrackingMembers:
    """The loop's unknowns are each station's EA, EIy, EIz and GJ, then in seismic cases those of `Cyclic`."""

    mixes = True

    def __init__(
        self,
        beams: Beams,
        settings: Settings,
        duration: str,
        update: Callable[[Flexibility], None],
        memory: Memory | None = None,
        joints: Array | None = None,
        embedded: Array | None = None,
        tendons: Sequence[Tendon] = (),
        imposed: Imposed | None = None,
    ) -> None:
        """`update` receives each new flexibility.

        In seismic cases bars slip at `joints` [element, end], and elements `embedded` in walls crack
        gradually.
        """
        self.beams, self.stations, self.update = beams, beams.stations, update
        self.seismic, self._dowel_law = duration == "seismic", settings.dowel_law

        self.memory = memory or Memory.blank(len(self.stations.x))
        self.stiffness = gross_stiffnesses(self.stations)
        in_wall = embedded[self.stations.member] if self.seismic and embedded is not None else False
        self.laws: Laws = [
            (section_law(section, settings, duration, held), at)
            for number, section in enumerate(self.stations.sections)
            for held in (False, True)
            if isinstance(section, ConcreteSection)
            and len(at := np.nonzero((self.stations.section == number) & (in_wall == held))[0])
        ]
        self.prestress = imposed.prestress if imposed else Forces.zeros(len(self.stiffness))
        if tendons:
            self.laws = with_tendons(self.laws, beams, tendons, imposed.factors if imposed else {})
        self.uncracked = self.stiffness.inverse()
        for law, at in self.laws:
            self.uncracked.array[:, at] = law.take(at).whole(len(at)).array
        self._anticipation = Anticipation(beams, self.laws, duration, self.memory)
        slipping = np.zeros(beams.members.ends.shape, bool) if joints is None else joints
        self._cyclic = Cyclic(beams, self.laws, self.uncracked, slipping) if self.seismic else None
        self.yielded = np.zeros(len(self.uncracked), bool)
        """The stations that are held at their stiffness at first yield."""
        self.used = self.stiffness.inverse()
        """What the loop's unknowns give each section."""
        self.flexibility = self.uncracked
        """The same with slip and cracked shear: what the solver has."""
        self.ahead = self.used
        """What they were last thought to be heading for."""
        self.states: Sequence[Forces] = []
        """On the sections: the frame's forces and the tendons'."""
        self.response = Response.uncracked(self.uncracked)
        self._responses: list[Response] = []

    def gross(self) -> Array:
        return self._unknowns(self.stiffness.inverse(), Cyclic.gross)

    def _unknowns(self, sections: Flexibility, cyclic: Callable[[Cyclic], Array]) -> Array:
        return np.r_[-np.log(sections.cracking).ravel(), cyclic(self._cyclic) if self._cyclic else []]

    def names(self, unsettled: Array) -> list[str]:
        owners = np.r_[
            np.tile(np.arange(len(self.used)), len(self.used.cracking)),
            np.tile(self._cyclic.station, 2) if self._cyclic else [],
        ]
        members = self.beams.whole.member[owners[unsettled].astype(int)]
        return [f"member {self.beams.members.names[member]}" for member in dict.fromkeys(members.tolist())]

    def _sections(self, stiffness: Array) -> Flexibility:
        return self.uncracked.changed(
            cracking=np.exp(-stiffness[: self.used.cracking.size]).reshape(self.used.cracking.shape)
        )

    def apply(self, stiffness: Array) -> None:
        self.used = self._sections(stiffness)
        self.flexibility = self.flexibility_at(stiffness) if self._cyclic else self.used
        self.update(self.flexibility)

    def flexibility_at(self, stiffness: Array) -> Flexibility:
        """For these values of the loop's unknowns."""
        sections = self._sections(stiffness)
        return (
            self._cyclic.added_to(sections, stiffness[sections.cracking.size :]) if self._cyclic else sections
        )

    def implied(self, solution: Solved) -> Array:
        prestressed = self.prestress.array.any()
        self.states = [forces + self.prestress if prestressed else forces for forces in solution.states]
        starts = [response.cracks.planes for response in self._responses]
        self._responses, self.response = [], self.response.take(np.zeros(0, int))  # frees their memory first
        # Traffic gives a flat deck no Mz, so its last two states, of greatest and least Mz, are one.
        twice = len(self.states) > 1 and np.array_equal(self.states[-1].array, self.states[-2].array)
        count = len(self.states) - twice
        self._responses = self._respond(self.states[:count], starts[:count], self.memory)
        self._responses += self._responses[-1:] * twice
        self.response = reduce(Response.worse, self._responses)
        return self._unknowns(
            self.response.applied_to(self.uncracked),
            lambda cyclic: cyclic.implied(self.response, self.states),
        )

    def proposed(self, caution: float) -> Array:
        caution **= SWAYING if self.seismic and len(self.states) > 1 else 1
        self.ahead = self._anticipation.heading(
            self.states, self._responses, self.response, self.used, caution
        )
        return self._unknowns(self.ahead, lambda cyclic: cyclic.proposed(caution))

    def _respond(self, states: Sequence[Forces], starts: Sequence[Plane], memory: Memory) -> list[Response]:
        """All the states go through each law together, one after another along the stations' axis."""
        count, forces = len(self.uncracked), Forces.joined(states)
        start = Plane.joined(starts) if starts else None
        # Where every station has a law, all of it is about to be written.
        covered = sum(len(at) for _, at in self.laws) == count
        whole = Response.combined(
            np.empty_like if covered else np.copy,
            Response.uncracked(Flexibility.joined([self.uncracked] * len(states))),
        )

        def respond(batch: tuple[SectionLaw, Array]) -> None:
            law, at = batch
            own, stretch = at % count, [Forces(one) for one in self.stations.in_stretches(forces.array, at)]
            whole.put(
                at,
                law.take(own).respond(forces.take(at), memory.take(own), start and start.take(at), stretch),
            )

        batches = [
            (law, at)
            for law, own in self.laws
            for at in np.array_split(
                (count * np.arange(len(states))[:, None] + own).ravel(), len(own) * len(states) // BATCH + 1
            )
        ]
        side_by_side(respond, batches, len(forces) > BATCH / 2)
        return [
            self._with_zones(whole.between(number * count, (number + 1) * count), state)
            for number, state in enumerate(states)
        ]

    def _with_zones(self, response: Response, forces: Forces) -> Response:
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

    def stress_under(self, states: Sequence[Forces]) -> None:
        """Makes the response's demand that of these forces, on the cracks that the loop found."""
        memory = self.remembered()
        demands = [
            one.demand for one in self._respond([forces + self.prestress for forces in states], (), memory)
        ]
        self.memory, self.response = memory, replace(self.response, demand=reduce(Demand.greater, demands))

    def demand_under(self, states: Sequence[Forces], stressed: Sequence[Forces]) -> Demand:
        """Under forces on the sections that differ at few stations, as their peaks do, from those that the
        demand is for."""
        demand = self.response.demand
        for forces, present in zip(states, stressed, strict=True):
            raised = (np.abs(forces.moments) > (1 + NOTABLE_PEAK) * np.abs(present.moments)).any(axis=0)
            chosen = [(law, at[raised[at]]) for law, at in self.laws if raised[at].any()]
            demand = demand.greater(
                demand.overlaid(
                    [
                        (at, law.take(at).respond(forces.take(at), self.memory.take(at)).demand)
                        for law, at in chosen
                    ]
                )
            )
        return demand

    def remembered(self) -> Memory:
        """The memory with the present cracks added."""
        return reduce(
            lambda memory, response: memory.after(response, self.uncracked), self._responses, self.memory
        )
