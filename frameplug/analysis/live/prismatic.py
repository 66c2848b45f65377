"""Live elements as a part of the loop: each carries one equal-work EIy, EIz and GJ."""

import numpy as np

from frameplug.analysis.layout.geometry import joints
from frameplug.analysis.live.survey import Survey, inertia_names, stiffness_unit
from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.members import CrackingMembers
from frameplug.mechanics.member.beam import equal_work
from frameplug.mechanics.section.response import Memory
from frameplug.model.arrays import ROTATIONS, Array
from frameplug.model.assignment import Binding
from frameplug.model.named import Flexibility, Stiffness
from frameplug.model.settings import Settings
from frameplug.wording import some

UNEVEN_MOMENT, UNEVEN_STIFFNESS, MINOR_PLANE, SHORT = 0.75, 1.5, 0.2, 2.5
"""An element is too coarse if its moment changes by this share of its peak and its flexibility by this
factor; unless that moment is under this share of the other one, or the element under so many depths long."""


class PrismaticMembers:
    """The loop's unknowns are each element's three ratios to the gross stiffness."""

    mixes = True

    def __init__(self, survey: Survey, binding: Binding, settings: Settings, memory: Memory | None) -> None:
        self.survey, self.binding, self.stations = survey, binding, survey.beams.stations
        anchors = joints(survey.beams.members, survey.nodes.fixed[:, ROTATIONS].all(axis=1))
        self.laws = CrackingMembers(
            survey.beams, settings, settings.duration, lambda _: None, memory, anchors
        )
        self.ratios = Flexibility(np.ones((len(Flexibility.NAMES), len(survey.elements))))
        """Each element's flexibility over the gross one."""

    def gross(self) -> Array:
        return np.zeros(self.ratios.cracking.size)

    def names(self, unsettled: Array) -> list[str]:
        members = self.survey.beams.members
        return [f"element {members.name_of(element)}" for element in unsettled % len(members)]

    def apply(self, stiffness: Array) -> None:

        self.ratios = self.ratios.changed(cracking=np.exp(-stiffness).reshape(self.ratios.cracking.shape))

    def _collapsed(self, stiffness: Array) -> Flexibility:
        return (
            equal_work(
                self.stations, self.laws.states, self.laws.flexibility_at(stiffness), self.laws.stiffness
            )
            .changed(shear=1.0)
            .inverse()
        )

    def implied(self, solution: Solved) -> Array:
        self._implied = self._collapsed(self.laws.implied(solution))
        return -np.log(self._implied.cracking).ravel()

    def proposed(self, caution: float) -> Array:
        # The stations are taken to be as far from their laws as their element is from its own.
        off = (self.ratios * (1 / self._implied.array)).take(self.stations.member)
        self.laws.used = self.laws.response.applied_to(self.laws.uncracked) * off.array
        return -np.log(self._collapsed(self.laws.proposed(caution)).cracking).ravel()

    def parameters(self, torsion: float = 1.0) -> dict[tuple[int, str], float]:
        """The values for OpenSees, in the script's units, with J times `torsion`."""
        stiffness = self.survey.base * (1 / (self.ratios.array * stiffness_unit(self.binding).array))
        columns = (row.tolist() for row in (stiffness.EA, stiffness.EIy, stiffness.EIz, stiffness.GJ))
        values = {}
        for beam, turn, EA, EIy, EIz, GJ in zip(
            self.survey.elements, self.survey.turns, *columns, strict=True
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
        self.laws.stiffness = Stiffness(self.survey.base.array.clip(1e-30)).take(self.stations.member)
        self.laws.flexibility = self.laws.stiffness.inverse() * self.ratios.take(self.stations.member).array

    def warnings(self) -> list[str]:
        """Of elements too long for one stiffness: their moment, and with it their cracking, changes much."""
        members, first = self.survey.beams.members, self.stations.first[:-1]
        if not len(first):
            return []

        def spread(values: Array) -> tuple[Array, Array]:
            return -self.stations.greatest(-values), self.stations.greatest(values)

        depths = np.zeros(len(self.stations.x))
        for law, at in self.laws.laws:
            depths[at] = law.section.shape.depth
        (low, high), (stiffest, softest) = (
            spread(self.laws.states[0].moments),
            spread(self.laws.response.bending.flexibility),
        )
        peak = np.maximum(high, -low)
        uneven = (high - low > UNEVEN_MOMENT * peak) & (softest > UNEVEN_STIFFNESS * stiffest)
        coarse = (uneven & (peak > MINOR_PLANE * peak.max(axis=0))).any(axis=0) & (
            members.lengths > SHORT * depths[first]
        )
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
