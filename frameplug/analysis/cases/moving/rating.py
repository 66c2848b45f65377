"""Rating factors: how many times its traffic a station can carry, on top of the permanent loads."""

from collections.abc import Mapping

import numpy as np

from frameplug.analysis.parts.members import CrackingMembers
from frameplug.findings.members import Utilisation
from frameplug.findings.quantities import ByName
from frameplug.findings.traffic import Girder
from frameplug.mechanics.prestress.law import PrestressedLaw
from frameplug.mechanics.prestress.strength import PrestressedInteraction
from frameplug.mechanics.strength.utilisation import section_strength
from frameplug.model.actions.moving import MovingLoad
from frameplug.model.arrays import Array, share
from frameplug.model.named import Forces
from frameplug.model.settings import Settings
from frameplug.wording import some

SLIGHT = 1e-3
"""A girder's effect that is under this share of the greatest of its kind has no factor and no rating."""
SENSES = np.array([[1], [-1]])


class Resistances:
    """Design values by EN 1992-1-1, each with no other force than the tendons'. Infinite where elastic."""

    def __init__(self, part: CrackingMembers, settings: Settings, rated: Array) -> None:
        self.rated, self.tendon_shear = rated, part.prestress.Vz
        self.bending, self.shear = np.full((2, 2, len(part.prestress)), np.inf)
        """Each [(bottom, top) in tension, station]."""
        for law, stations in part.laws:
            if not len(at := np.intersect1d(stations, rated)):
                continue
            strength = section_strength(law.given, settings)
            for face, sense in enumerate((1, -1)):
                if isinstance(law, PrestressedLaw):
                    stressed = PrestressedInteraction(
                        strength.interaction, law.strands.take(at), settings.gamma_s
                    )
                    self.bending[face, at] = sense * stressed.moment(sense, np.zeros(len(at)))
                else:
                    self.bending[face, at] = strength.interaction.bending[face]
                unit = Forces.of(N=part.prestress.N[at], My=sense, Vz=1.0)
                used = strength.eurocode(unit, np.zeros(len(at)), lambda _, tension: 0 * tension)
                self.shear[face, at] = 1 / used.utilisation

    def factors(self, standing: Forces, moments: Array, shears: Array, with_shears: Array) -> Array:
        """[(sagging, hogging, shear), station]: (resistance − permanent)/traffic, or infinite.

        The traffic's effects are [(greatest, least), station]; `with_shears` are its moments with those.
        """
        hogs = standing.My + with_shears < -SLIGHT * np.abs(moments).max()
        bending = self._factor(self.bending, standing.My, moments)
        shear = self._factor(np.where(hogs, *self.shear[::-1]), standing.Vz + self.tendon_shear, shears)
        return np.r_[bending, shear.min(axis=0)[None]]

    def _factor(self, resistance: Array, permanent: Array, traffic: Array) -> Array:
        traffic = SENSES * traffic
        traffic = traffic * (traffic > SLIGHT * traffic[:, self.rated].max())
        return share(resistance - SENSES * permanent, traffic, np.inf)


def rating_warnings(
    load: MovingLoad, girders: Mapping[str, Girder], utilisation: ByName[Utilisation], unloaded: bool
) -> list[str]:
    """Where the cracked `girders`' ratings mislead. An `unloaded` deck carries nothing but the traffic."""
    ratings = {name: one.rating_factor for name, one in girders.items() if not np.isnan(one.rating_factor)}
    used = dict(zip(utilisation.names, np.nan_to_num(utilisation.columns.en1992), strict=False))
    worst = {name: max(load.girders[name], key=used.__getitem__) for name in ratings}
    warnings = []
    if overrated := [name for name in ratings if ratings[name] >= 1 and used[worst[name]] > 1]:
        overrated.sort(key=lambda name: -round(used[worst[name]], 3))
        listed = (
            f"{name} (rating {ratings[name]:.3f}, utilisation {used[worst[name]]:.3f} in {worst[name]})"
            for name in overrated
        )
        warnings.append(
            "do not pass a girder on its rating factor, which leaves out torsion, axial force and the "
            f"shear's pull on the bars. With them the utilisation passes 1 in {some(listed)}."
        )
    if spent := [name for name in ratings if ratings[name] < 0]:
        warnings.append(
            f"the rating factor of {some(spent)} is below zero: the permanent loads alone pass MRd or VRd. "
            "Check the bars, the stirrups and `factors`."
        )
    if ratings and unloaded:
        warnings.append(
            "no permanent load acts with the traffic, so the rating factors leave out the deck's own weight. "
            "Give it in [[loads]], and its case in any `factors`."
        )
    return warnings
