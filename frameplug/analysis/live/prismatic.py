"""Live elements as a part of the loop: each carries one equal-work EIy, EIz and GJ."""

import numpy as np

from frameplug.analysis.geometry import joints
from frameplug.analysis.live.survey import Survey, inertia_names
from frameplug.analysis.loop import Solved
from frameplug.analysis.members import CrackingMembers
from frameplug.mechanics.beam import equal_work
from frameplug.mechanics.response import Memory
from frameplug.model.arrays import Array
from frameplug.model.assignment import Binding
from frameplug.model.settings import Settings
from frameplug.wording import some


class PrismaticMembers:
    """The loop's unknowns are each element's three ratios to the gross stiffness."""

    mixes = True

    def __init__(self, survey: Survey, binding: Binding, settings: Settings, memory: Memory | None) -> None:
        self.survey, self.binding, self.stations = survey, binding, survey.beams.stations
        anchors = joints(survey.beams.members, survey.nodes.fixed[:, 3:].all(axis=1))
        self.laws = CrackingMembers(
            survey.beams, settings, settings.duration, lambda _: None, memory, anchors
        )
        self.ratios = np.ones((len(survey.elements), 4))
        """Of EIy, EIz, GJ and EA; the last changes only with creep."""

    def gross(self) -> Array:
        return np.zeros(3 * len(self.ratios))

    def apply(self, stiffness: Array) -> None:
        first = self.stations.first[:-1]
        self.ratios = np.c_[
            np.exp(stiffness.reshape(-1, 3)),
            1 / (self.laws.compliance * np.pad(self.laws.stiffness, ((0, 0), (0, 2))))[first, 3],
        ]

    def _collapsed(self, stiffness: Array) -> Array:
        flexibility = self.laws.compliance_at(stiffness)[:, :3]
        return equal_work(self.stations, self.laws.forces, flexibility, self.laws.stiffness[:, :3])

    def implied(self, solution: Solved) -> Array:
        self._implied = self._collapsed(self.laws.implied(solution))
        return np.log(self._implied).ravel()

    def proposed(self, caution: float) -> Array:
        # The stations are taken to be as far from their laws as their element is from its own.
        self.laws.used = (
            self.laws.response.flexibility * (self._implied / self.ratios[:, :3])[self.stations.member]
        )
        return np.log(self._collapsed(self.laws.proposed(caution))).ravel()

    def parameters(self, torsion: float = 1.0) -> dict[tuple[int, str], float]:
        """The values for OpenSees, in the script's units, with J times `torsion`."""
        stiffness = (
            self.survey.base
            * self.ratios
            / (self.binding.force * self.binding.length ** np.array([2, 2, 2, 0]))
        )
        values = {}
        for beam, turn, (EIy, EIz, GJ, EA) in zip(
            self.survey.elements, self.survey.turns, stiffness.tolist(), strict=True
        ):
            E, G = beam.properties["E"], beam.properties["G"]
            first, second = inertia_names(turn)
            for name, value in (
                (first, EIy / E),
                (second, EIz / E),
                ("J", torsion * GJ / G if G else 0.0),
                ("A", EA / E),
            ):
                if name != "A" or abs(value - beam.properties["A"]) > 1e-12 * value:
                    values[beam.element.tag, name] = value
        return values

    def settle(self) -> None:
        """Makes the stations report what their elements carry."""
        self.laws.stiffness = self.survey.base[self.stations.member].clip(1e-30)
        self.laws.compliance = np.pad(
            1 / (self.laws.stiffness * self.ratios[self.stations.member]), ((0, 0), (0, 2))
        )

    def warnings(self) -> list[str]:
        """Of elements too long for one stiffness: their moment, and with it their cracking, changes much."""
        members, first = self.survey.beams.members, self.stations.first[:-1]
        if not len(first):
            return []

        def spread(values: Array) -> tuple[Array, Array]:
            return np.minimum.reduceat(values, first), np.maximum.reduceat(values, first)

        depths = np.zeros(len(self.stations.x))
        for law, at in self.laws.laws:
            depths[at] = law.section.shape.depth
        (low, high), (stiffest, softest) = (
            spread(self.laws.forces[0, :, 2:4]),
            spread(self.laws.response.flexibility[:, :2]),
        )
        peak = np.maximum(high, -low)
        uneven = (
            (high - low > 0.75 * peak)
            & (softest > 1.5 * stiffest)
            & (peak > 0.2 * peak.max(axis=1, keepdims=True))
        )
        coarse = uneven.any(axis=1) & (members.lengths > 2.5 * depths[first])
        warnings = []
        if coarse.any():
            warnings.append(
                f"element {some(np.array(members.names)[coarse])} is too coarse: it carries one "
                "stiffness, but "
                "its moment and cracking change along it, as from hogging to sagging. Results can be out by "
                "25%. Divide each span or column into about 12 elements."
            )
        if self.laws.seismic:
            warnings.append(
                "shear deformation is not added to a script's elements, so they are stiffer than in a "
                "model file."
            )
        return warnings
