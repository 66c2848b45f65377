"""Curvature from shrinkage and axial force, as a part of the loop: it follows the members' cracks."""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.members import CrackingMembers
from frameplug.codes import en1992
from frameplug.mechanics.member.imposed import of_sections
from frameplug.mechanics.section.imposed import by_axial_force, by_shrinkage
from frameplug.mechanics.section.law import section_law
from frameplug.model.arrays import Array, share
from frameplug.model.layout import Stations
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings

USUAL_STRAIN = 1e-3
"""Over a section's size, about the curvature of a cracked beam in service. The unknowns are shares of it."""
NOTABLE_LEVER = 0.02
"""Axial force alone brings this part into a case only if, about some uncracked section's own centroid, it
makes this share of the cracking moment."""
LEAST_SOFTENING = 0.05
"""Of the flexibility. Where the two states differ by less, it tells nothing of ζ."""


def axial_force_bends(stations: Stations, settings: Settings, axial: Array) -> bool:
    def lever_over_cracking(section: ConcreteSection) -> float:
        whole = section_law(section, settings, "short").bending.transformed
        cracking = section.material.fct * 2 * whole.Iy / (section.material.Ec * section.shape.depth)
        return float((np.abs(whole.Sy / whole.A) / cracking).item())

    return bool((np.abs(axial) * of_sections(stations, lever_over_cracking) > NOTABLE_LEVER).any())


class ImposedCurvatures:
    """It reads the members' response, so it comes after them among the parts."""

    mixes = True

    def __init__(self, members: CrackingMembers, shrinkage: Array, update: Callable[[Array], None]) -> None:
        self.members, self.shrinkage, self.update = members, shrinkage, update
        sizes = [
            of_sections(members.stations, size, 1.0)
            for size in (attrgetter("shape.depth"), attrgetter("shape.width"))
        ]
        self._scale = USUAL_STRAIN / np.array(sizes)
        self.used = np.zeros_like(self._scale)
        self.per_axial_force = np.zeros_like(self._scale)

    def gross(self) -> Array:
        return np.zeros(self._scale.size)

    def apply(self, stiffness: Array) -> None:
        self.used = stiffness.reshape(self._scale.shape) * self._scale
        self.update(self.used)

    def names(self, unsettled: Array) -> list[str]:
        return self.members.names(unsettled % len(self.shrinkage))

    def implied(self, solution: Solved) -> Array:
        members = self.members
        axial, self._zeta = (
            np.mean([forces.N for forces in members.states], axis=0),
            np.zeros(len(self.shrinkage)),
        )
        self._whole, self._cracked = np.zeros((2, *self._scale.shape))
        for whole_law, at in members.laws:
            law, response = whole_law.take(at), members.response.take(at)
            self._zeta[at] = zeta = law.cracked_share(response.bending.worst)
            causes = [by_axial_force(law, response, axial[at])]
            self.per_axial_force[:, at] = share(
                en1992.between_states(zeta, causes[0].state_one, causes[0].state_two) * axial[at],
                axial[at] ** 2,
            )
            if self.shrinkage[at].any():
                causes.append(by_shrinkage(law, response, self.shrinkage[at]))
            self._whole[:, at] = sum(cause.state_one for cause in causes)
            self._cracked[:, at] = sum(cause.state_two for cause in causes)
        return self._unknowns(self._zeta)

    def _unknowns(self, zeta: Array) -> Array:
        return (en1992.between_states(zeta, self._whole, self._cracked) / self._scale).ravel()

    def proposed(self, caution: float) -> Array:
        """At the ζ for which the members are heading."""
        law = self.members.response.bending
        gap, step = (
            (one - other) / law.state_one
            for one, other in ((law.state_two, law.state_one), (self.members.ahead.bending, law.flexibility))
        )
        moved = (step * gap).sum(axis=0) / ((gap**2).sum(axis=0) + LEAST_SOFTENING**2)
        return self._unknowns((self._zeta + moved * law.cracked).clip(0, 1))
