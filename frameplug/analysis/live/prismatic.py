"""Live elements as a part of the loop: each carries one equal-work EIy, EIz and GJ."""

from dataclasses import replace
from itertools import compress

import numpy as np

from frameplug.analysis.layout.geometry import joints
from frameplug.analysis.live.bases import stiffness_unit
from frameplug.analysis.live.selection import inertia_names
from frameplug.analysis.live.survey import Survey
from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.members import CrackingMembers
from frameplug.engine.live.elements import FORCE_BASED
from frameplug.mechanics.member.beam import equal_work
from frameplug.mechanics.section.response import Memory
from frameplug.model.arrays import ROTATIONS, RZ, UZ, Array, share
from frameplug.model.named import Flexibility, Stiffness
from frameplug.model.settings import Settings
from frameplug.wording import some

UNEVEN_MOMENT, UNEVEN_STIFFNESS, MINOR_PLANE, SHORT = 0.75, 1.5, 0.2, 2.5
"""An element is too coarse if its moment changes by this share of its peak and its flexibility by this
factor; unless that moment is under this share of the other one, or the element under so many depths long."""


class PrismaticMembers:
    """The loop's unknowns are each element's three ratios to the gross stiffness."""

    mixes = True

    def __init__(self, survey: Survey, settings: Settings, memory: Memory | None) -> None:
        self.survey, self.stations, members = survey, survey.beams.stations, survey.beams.members
        self.base = Stiffness(survey.base.array.clip(1e-30))
        clamped = survey.nodes.fixed[:, RZ] if survey.plane else survey.nodes.fixed[:, ROTATIONS].all(axis=1)
        z_up = replace(members, axes=np.roll(members.axes, UZ - survey.layout.up, axis=-1))
        self.joints = joints(z_up, clamped)
        # A plane model has no use for the cracked GJ, which is half of the laws' work.
        self.settings = settings = replace(settings, gj_factor=1.0) if survey.plane else settings
        self.laws = CrackingMembers(
            survey.beams, settings, settings.duration, lambda _: None, memory, self.joints
        )
        self.ratios = Flexibility(np.ones((len(Flexibility.NAMES), len(survey.elements))))
        """Each element's flexibility over the gross one."""
        self._pointwise = np.array(
            [
                beam.element.kind == FORCE_BASED
                and min((point.weight for point in beam.points), default=0) > 0
                for beam in survey.elements
            ],
            bool,
        )
        """Where GJ goes point by point. A displacement-based element would average it the wrong way."""
        self._keys, self._rows, self._members, self._moduli = _properties(survey)
        self._with_points = [member for member, beam in enumerate(survey.elements) if beam.points]
        self._areas = np.array(
            [
                np.nan if name != "A" or (beam := survey.elements[member]).points else beam.properties["A"]
                for (_, name), member in zip(self._keys, self._members, strict=True)
            ]
        )
        """The script's own, which stand until a crack runs right through."""

    def held(self) -> Array:
        return -np.log(self.ratios.cracking).ravel()

    def gross(self) -> Array:
        return np.zeros(self.ratios.cracking.size)

    def names(self, unsettled: Array) -> list[str]:
        members = self.survey.beams.members
        return [f"element {members.name_of(element)}" for element in unsettled % len(members)]

    def apply(self, stiffness: Array) -> None:
        self.ratios = self.ratios.changed(cracking=np.exp(-stiffness).reshape(self.ratios.cracking.shape))

    def _collapsed(self, stiffness: Array) -> Flexibility:
        ratios = equal_work(
            self.stations, self.laws.states, self.laws.flexibility_at(stiffness), self.laws.stiffness
        )
        return Stiffness(np.where(self.survey.settable.array, ratios.array, 1.0)).changed(shear=1.0).inverse()

    def implied(self, solution: Solved) -> Array:
        self._implied = self._collapsed(self.laws.implied(solution))
        return -np.log(self._implied.cracking).ravel()

    def proposed(self, caution: float) -> Array:
        # The stations are taken to be as far from their laws as their element is from its own.
        off = (self.ratios * (1 / self._implied.array)).take(self.stations.member)
        self.laws.used = self.laws.response.applied_to(self.laws.uncracked) * off.array
        return -np.log(self._collapsed(self.laws.proposed(caution)).cracking).ravel()

    def parameters(self, torsion: float = 1.0) -> dict[tuple[int, str], float]:
        """The values for OpenSees, in the script's units, with GJ times `torsion`."""
        return self._parameters(
            self.ratios.changed(torsion=self.ratios.torsion / torsion), self._twist_shape()
        )

    def gross_parameters(self) -> dict[tuple[int, str], float]:
        return self._parameters(Flexibility(np.ones_like(self.ratios.array)), np.ones(len(self.stations.x)))

    def _twist_shape(self) -> Array:
        """[station]: its torsional flexibility over its element's mean, where that varies in OpenSees."""
        flexibility, stations = self.laws.response.torsion.flexibility, self.stations
        mean = stations.total(flexibility * stations.length) / self.survey.beams.members.lengths
        return np.where(self._pointwise[stations.member], flexibility / mean[stations.member], 1.0)

    def _parameters(self, ratios: Flexibility, twist_shape: Array) -> dict[tuple[int, str], float]:
        survey, stations = self.survey, self.stations
        stiffness = survey.base * (1 / (ratios.array * stiffness_unit(survey.binding).array))
        numbers = share(stiffness.array[self._rows, self._members], self._moduli)
        ours = ~np.isclose(numbers, self._areas, rtol=1e-12, atol=0)
        values = dict(zip(compress(self._keys, ours.tolist()), numbers[ours].tolist(), strict=True))
        for member in self._with_points:
            beam = survey.elements[member]
            weights = shape = np.array([point.weight for point in beam.points])
            if self._pointwise[member]:
                # Each point stands for a stretch as long as its weight, and takes that stretch's mean.
                own = slice(*stations.first[member : member + 2])
                ends = np.r_[0, stations.high[own]] / stations.high[own][-1]
                twists = np.r_[0, np.cumsum(twist_shape[own] * np.diff(ends))]
                shape = np.diff(np.interp(np.r_[0, np.cumsum(weights)], ends, twists))
            for point, GJ in zip(
                beam.points, (stiffness.GJ[member] * share(weights, shape, 1.0)).tolist(), strict=True
            ):
                values |= {(beam.element.tag, name): E * GJ / point.GJ for name, E in point.springs.items()}
        return values

    def past_yield(self) -> bool:
        steel = self.laws.response.demand.stresses.steel
        return any((steel[at] > law.material.fyk).any() for law, at in self.laws.laws)

    def settle(self, fibres: Flexibility | None = None) -> None:
        """Makes the stations report what their elements carry. `fibres` has the ratios that are theirs."""
        ratios = (self.ratios if fibres is None else self.ratios * fibres.array).take(self.stations.member)
        ratios.torsion = ratios.torsion * self._twist_shape()
        self.laws.stiffness = self.base.take(self.stations.member)
        self.laws.flexibility = self.laws.stiffness.inverse() * ratios.array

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
        peak = np.maximum(high, -low) * self.survey.settable.bending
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
        if self.settings.duration != "short" and any(beam.fibres for beam in self.survey.elements):
            warnings.append(
                f'duration "{self.settings.duration}" changes only the GJ of fibre sections: they bend by '
                "their own materials, with no creep or slip added."
            )
        if self.laws.seismic:
            warnings.append(
                "shear deformation is not added to a script's elements, so they are stiffer than in a "
                "model file."
            )
        return warnings


def _properties(survey: Survey) -> tuple[list[tuple[int, str]], Array, Array, Array]:
    """The elastic elements' parameters; and for each its row of `Stiffness`, its member and its modulus."""
    keys, places, moduli = [], [], []
    for member, (beam, turn) in enumerate(zip(survey.elements, survey.turns, strict=True)):
        for name, stiffness in zip((*inertia_names(turn), "J", "A"), ("EIy", "EIz", "GJ", "EA"), strict=True):
            if name in beam.names:
                keys.append((beam.element.tag, beam.names[name]))
                places.append((Stiffness.NAMES.index(stiffness), member))
                moduli.append(beam.properties["G" if name == "J" else "E"])
    rows, members = np.array(places, int).reshape(-1, 2).T
    return keys, rows, members, np.array(moduli)
