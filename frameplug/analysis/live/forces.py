"""Forces along live elements, under the loads that OpenSees really applied."""

from dataclasses import replace

import numpy as np

from frameplug.analysis.live.survey import Survey
from frameplug.engine.live.elements import TIMOSHENKO
from frameplug.engine.live.readout import PARTIAL, POINT, UNIFORM, Readout
from frameplug.mechanics.member.spans import FreeSpans, LineLoads, LocalLoad, PointLoads, free_spans
from frameplug.model.arrays import TRANSLATIONS, Array
from frameplug.model.named import Basic, Forces
from frameplug.wording import some

READINGS = (
    "",
    "OpenSees applied the start value of a trapezoidal load uniformly on element {}, not the "
    "trapezoid. The results follow what it applied; use point loads instead.",
    "OpenSees dropped a partial load on element {}. The results follow what it applied; divide the "
    "element there.",
    "OpenSees dropped a point or partial load on element {}. The results follow what it applied; "
    "divide the element there.",
)
"""What an element may do with its loads. Its end shears tell which it did."""


class ElementForces:
    def __init__(self, survey: Survey, readout: Readout) -> None:
        self.survey, self.binding = survey, survey.binding
        beams = survey.beams
        self._records = readout.span_loads
        loads = self._loads()
        plain = not (len(self._records[POINT]) or len(self._records[PARTIAL]))
        self._readings = [
            free_spans(beams.members, beams.stations, *each) for each in loads[: 1 if plain else None]
        ]
        self.warnings: list[str] = []

    def suits(self, readout: Readout) -> bool:
        return all(np.array_equal(rows, readout.span_loads[kind]) for kind, rows in self._records.items())

    def _rows(self, kind: int) -> tuple[Array, Array, Array]:
        """Member, factor to newtons, and record, for the loads on our elements."""
        numbers, rows = self.survey.beams.members.numbers, self._records[kind]
        member = np.array([numbers.get(str(int(tag)), -1) for tag in rows[:, 0]], int)
        return member[member >= 0], rows[member >= 0, 1:2] * self.binding.force, rows[member >= 0, 2:]

    def _turned(self, member: Array, records: Array) -> LocalLoad:
        """OpenSees's records run y, z, x."""
        y, z, x = records.T
        x, y, z = np.einsum("rij,jr->ir", self.survey.turns[member], np.array([x, y, z]))
        return LocalLoad.of(along=x, towards_top=z, towards_left=y)

    def _loads(self) -> list[tuple[PointLoads, LineLoads]]:
        """One for each of the READINGS."""
        lengths, per_length = self.survey.beams.members.lengths, 1 / self.binding.length
        member, factor, data = self._rows(UNIFORM)
        load = self._turned(member, factor * per_length * data)
        uniform = LineLoads(member, np.zeros(len(member)), lengths[member], load, load)
        member, factor, data = self._rows(POINT)
        points = PointLoads(member, data[:, 3] * lengths[member], self._turned(member, factor * data[:, :3]))
        member, factor, data = self._rows(PARTIAL)
        first, last = (
            self._turned(member, factor * per_length * part) for part in (data[:, :3], data[:, 5:])
        )
        start, end = data[:, 3:5].T * lengths[member]
        partial = LineLoads(member, start, end, first, last).take(np.nonzero(end > start)[0])
        return [
            (points, LineLoads.joined([uniform, partial])),
            (points, LineLoads.joined([uniform, replace(partial, last=partial.first)])),
            (points, uniform),
            (points.take(np.zeros(0, int)), uniform),
        ]

    def section_forces(self, readout: Readout) -> Forces:
        """In SI units. A readout in full also brings `warnings` up to date."""
        survey, beams = self.survey, self.survey.beams
        local = (
            readout.end_forces.reshape(-1, 2, 2, 3)
            * self.binding.force
            * np.array([[1], [self.binding.length]])
        )
        (start_force, start_moment), (end_force, end_moment) = np.einsum(
            "mij,mekj->ekim", survey.turns, local
        )
        (N, _, _), (T, My_start, Mz_start), (_, My_end, Mz_end) = start_force, start_moment, end_moment
        basic = Basic.of(
            axial=-N, start_y=My_start, start_z=-Mz_start, end_y=-My_end, end_z=Mz_end, torsion=-T
        )
        candidates = [beams.section_forces(basic, spans).array for spans in self._readings]
        if len(candidates) == 1 and not readout.movement:
            return Forces(candidates[0])
        misfits = np.array([self._misfit(basic, spans, start_force, end_force) for spans in self._readings])
        scale = np.abs(local[:, :, 0]).max(axis=(1, 2), initial=0.0) + 1e-6 * np.abs(local).max(initial=1e-30)
        reading = (misfits <= misfits.min(axis=0) + 1e-6 * scale).argmax(axis=0)

        names = np.array(beams.members.names)
        hinged = np.reshape(
            [[[hinge & end for hinge in e.hinges] for end in (1, 2)] for e in survey.elements], (-1, 2, 2)
        )
        stray = (np.abs(local[:, :, 1, 1:]) * (hinged > 0)).max(axis=(1, 2), initial=0.0)
        marks = {text: reading == number for number, text in enumerate(READINGS) if text}
        marks[
            "element {} is not in balance with the element loads that could be read, so its forces "
            "between the ends are doubtful."
        ] = misfits.min(axis=0) > 1e-3 * scale
        marks[
            "OpenSees leaves a moment at the released end of element {}, under a point or partial "
            "load. Put a node at the load."
        ] = stray > 1e-6 * scale * beams.members.lengths
        marks[
            "OpenSees mishandles the joint offsets of ElasticTimoshenkoBeam {}. Use rigid links instead."
        ] = np.array([e.element.kind == TIMOSHENKO and e.offsets.any() for e in survey.elements], bool)
        self.warnings = [text.format(some(names[marked])) for text, marked in marks.items() if marked.any()]
        return Forces(np.choose(reading[beams.stations.member], candidates))

    def _misfit(self, basic: Basic, spans: FreeSpans, start_force: Array, end_force: Array) -> Array:
        """How far the end forces that these loads imply are from those that OpenSees reports."""
        members = self.survey.beams.members
        implied = -self.survey.beams.on_ends(basic, spans)[..., TRANSLATIONS]
        gap = np.einsum("mik,mek->eim", members.axes, implied) - np.array([start_force, end_force])
        # Elements split an axial load between their ends in their own ways; only the total must agree.
        return np.abs(gap[:, 1:]).sum(axis=(0, 1)) + np.abs(gap[:, 0].sum(axis=0))
