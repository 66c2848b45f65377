"""Tendons in a case: the laws of the stations that they pass, and what is reported of them."""

from collections.abc import Mapping, Sequence

import numpy as np

from frameplug.analysis.parts.cyclic import Laws
from frameplug.codes import en1992
from frameplug.findings.quantities import ByName
from frameplug.findings.service import StationPrestress
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.deflection import with_peaks
from frameplug.mechanics.member.imposed import tendon_path
from frameplug.mechanics.prestress.bending import Strands
from frameplug.mechanics.prestress.law import PrestressedLaw
from frameplug.mechanics.section.law import SectionLaw
from frameplug.mechanics.strength.utilisation import CEILING
from frameplug.model.actions.imposed import Tendon
from frameplug.model.arrays import Array, share
from frameplug.model.named import Forces
from frameplug.wording import some

NOTABLE_LOSS = 0.2


def with_tendons(laws: Laws, beams: Beams, tendons: Sequence[Tendon], factors: Mapping[str, float]) -> Laws:
    """Stations that have one section and the same tendons share a law. One with no factor is not stressed."""
    levels = np.full((len(tendons), len(beams.stations.x)), np.nan)
    for row, tendon in zip(levels, tendons, strict=True):
        path = tendon_path(tendon, beams)
        row[path.at] = path.level
    sets, which = np.unique(~np.isnan(levels), axis=1, return_inverse=True)
    found: list[tuple[SectionLaw, Array]] = []
    for law, at in laws:
        for number in np.unique(which.ravel()[at]):
            rows = np.nonzero(sets[:, number])[0]
            own = [tendons[row] for row in rows]
            steel = [
                (one.force * factors.get(one.name, 0), one.area, one.Ep, one.bonded, one.fpk) for one in own
            ]
            force, area, modulus, bonded, strength = np.reshape(steel, (-1, 5)).T[..., None]
            strands = Strands(force, area, modulus, bonded > 0, strength, np.nan_to_num(levels[rows]))
            found.append((PrestressedLaw(law, strands) if own else law, at[which.ravel()[at] == number]))
    return found


def lost_compression(beams: Beams, prestress: Forces, secondary: Forces) -> list[str]:
    lost = share(secondary.N, -prestress.N)
    names = [beams.members.names[member] for member in np.unique(beams.whole.member[lost > NOTABLE_LOSS])]
    return [
        f"the supports or the rest of the structure take up to {lost.max():.0%} of the tendons' "
        f"compression from "
        f"member {some(names)}. If that is not meant, let it shorten."
    ] * bool(names)


def prestress_findings(
    beams: Beams,
    laws: Laws,
    prestress: Forces,
    states: Sequence[Forces],
    opened: Array,
    secondary: tuple[Array, Array],
) -> tuple[ByName[StationPrestress], list[str]]:
    """With warnings. `states` are the frame's forces, and `secondary` the elastic and the cracked moments."""
    primary, (elastic, cracked) = prestress.My, secondary
    margin, ratio, stress, area, height = np.full((5, len(primary)), np.nan)
    yields = np.zeros(len(primary), bool)
    on_sections = [forces + prestress for forces in states]
    peaks = [one.changed(moments=with_peaks(beams.stations, one.moments)[0]) for one in on_sections]
    for whole_law, at in laws:
        if isinstance(whole_law, PrestressedLaw):
            law, every = whole_law.take(at), [forces.take(at) for forces in peaks]
            margins, ratios = np.array([law.decompression(forces) for forces in every]).transpose(1, 0, 2)
            margin[at], ratio[at] = margins.min(axis=0), ratios.max(axis=0).clip(max=CEILING)
            each = np.max([law.tendon_stress(one, opened[at]) for one in every], axis=0)
            stress[at], area[at] = each.max(axis=0), law.strands.area.sum()
            height[at] = (law.strands.area * law.strands.level).sum(axis=0) / area[
                at
            ] - law.section.shape.bottom
            yields[at] = (each > en1992.PROOF_STRESS * law.strands.strength).any(axis=0)
    at = np.nonzero(~np.isnan(stress))[0]
    members, first = np.unique(beams.whole.member[at], return_index=True)
    columns = StationPrestress(
        beams.from_node[at],
        -prestress.N[at],
        primary[at],
        elastic[at],
        (primary + elastic)[at],
        cracked[at],
        (primary + cracked)[at],
        margin[at],
        ratio[at],
        stress[at],
        area[at],
        height[at],
    )
    past = [beams.members.names[member] for member in np.unique(beams.whole.member[yields])]
    warning = (
        f"a tendon passes its proof stress, so the elastic laws overrate the stiffness: member {some(past)}."
    )
    return ByName([beams.members.names[member] for member in members], columns, np.r_[first, len(at)]), [
        warning
    ] * bool(past)
