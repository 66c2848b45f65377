"""What is reported of the members of a solved case."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import TypeVar

import numpy as np

from frameplug.analysis.parts.flags import member_flags
from frameplug.analysis.parts.members import BATCH, CrackingMembers, gross_stiffnesses
from frameplug.findings.members import (
    GreatestStresses,
    MemberFindings,
    StationCracks,
    StationStiffness,
    StiffnessRatios,
    StrengthWorking,
    Utilisation,
)
from frameplug.findings.quantities import ByName
from frameplug.mechanics.member.beam import Beams, equal_work
from frameplug.mechanics.member.deflection import with_peaks
from frameplug.mechanics.prestress.law import PrestressedLaw
from frameplug.mechanics.section.law import SectionLaw
from frameplug.mechanics.strength.utilisation import (
    CEILING,
    EUROCODE_MODES,
    SKEW_MODES,
    Check,
    section_strength,
)
from frameplug.mechanics.strength.working import Working, working
from frameplug.model.arrays import Array, record, share
from frameplug.model.named import Forces, Stationwise
from frameplug.model.settings import Settings
from frameplug.model.shape import FACES
from frameplug.threads import side_by_side

T = TypeVar("T")
CRACK_STATES = np.array(["uncracked", "flexural", "through", "spiral", "failed"], dtype=object)
"""From the mildest."""
FAR_PAST_CRACKING = 1e3
"""Reported for a moment that the axial force alone has left no cracking moment to compare with."""


def along_members(beams: Beams, columns: T) -> ByName[T]:
    return ByName(beams.members.names[: beams.members.own], columns, beams.whole.first)


def by_member(beams: Beams, columns: T) -> ByName[T]:
    return ByName(beams.members.names[: beams.members.own], columns)


def member_findings(
    part: CrackingMembers, states: Sequence[Forces], settings: Settings, unshed: Array | None
) -> MemberFindings:
    """`unshed` marks the stations with equilibrium torsion."""
    beams, greatest = part.beams, part.beams.whole.greatest
    ratios = equal_work(beams.whole, part.states, part.flexibility, part.stiffness)
    on_sections = [forces + part.prestress for forces in states]
    demand = part.demand_under(_peaks(part, on_sections), on_sections)
    used, working = _strength(part, _peaks(part, states), settings)
    stresses = demand.width, demand.stresses.steel, demand.stirrup_stress, demand.stresses.concrete
    return MemberFindings(
        by_member(beams, StiffnessRatios(ratios.GJ, ratios.EIy, ratios.EIz, ratios.EA)),
        along_members(beams, _station_stiffness(part)),
        along_members(beams, _station_cracks(part, settings)),
        by_member(beams, GreatestStresses(*map(greatest, stresses))),
        by_member(beams, used),
        by_member(beams, working),
        member_flags(part, demand, settings, used, unshed),
    )


def _peaks(part: CrackingMembers, states: Sequence[Forces]) -> list[Forces]:
    return [forces.changed(moments=with_peaks(part.stations, forces.moments)[0]) for forces in states]


def _station_stiffness(part: CrackingMembers) -> StationStiffness:
    beams, flexibility = part.beams, part.flexibility
    stations, stiffness = beams.stations, flexibility.inverse()
    lead = beams.from_node - stations.x
    found = StationStiffness(
        beams.from_node,
        stations.low + lead,
        stations.high + lead,
        stiffness.EA,
        stiffness.EIy,
        stiffness.EIz,
        stiffness.GJ,
    )
    if part.seismic:
        found = replace(
            found, slip_length=(flexibility.about_y / part.used.about_y - 1).round(9) * stations.length
        )
    return replace(found, GAz=stiffness.GAz, GAy=stiffness.GAy) if flexibility.shear.any() else found


def _station_cracks(part: CrackingMembers, settings: Settings) -> StationCracks:
    bending, torsion, cracks, demand = (
        part.response.bending,
        part.response.torsion,
        part.response.cracks,
        part.response.demand,
    )
    gross = gross_stiffnesses(part.stations)
    softened_earlier = (torsion.state_one > 1.000001 * part.uncracked.torsion) & (settings.gj_factor is None)
    # With β under 1, a section can pass the onset while it is still all in compression.
    opened = bending.cracked & ((cracks.height > 0) | (part.prestress.N == 0))
    marks = (opened | softened_earlier, cracks.through, torsion.cracked, demand.failed)
    return StationCracks(
        x=part.beams.from_node,
        state=CRACK_STATES[np.max([number * mark for number, mark in enumerate(marks, 1)], axis=0)],
        face=np.where(cracks.height > 0, np.array(FACES, dtype=object)[cracks.face], ""),
        crack_height=cracks.height,
        crack_spacing=cracks.spacing,
        crack_width=demand.width,
        steel_stress=demand.stresses.steel,
        concrete_stress=demand.stresses.concrete,
        dowel_force=demand.dowel_force,
        moment_over_onset=np.maximum(bending.at_station, bending.earlier).clip(max=FAR_PAST_CRACKING),
        torque_over_onset=np.maximum(torsion.at_station, torsion.earlier),
        EIy_II_ratio=np.where(bending.cracked, 1 / (bending.state_two * gross.bending)[0], np.nan),
        GJcrc_ratio=np.where(cracks.height > 0, 1 / (cracks.torsion * gross.GJ), np.nan),
        stirrup_stress=demand.stirrup_stress,
        stretch_moment_over_onset=bending.worst.clip(max=FAR_PAST_CRACKING),
        stretch_torque_over_onset=torsion.worst,
        EIy_I_ratio=1 / (part.uncracked.about_y * gross.EIy)
        if any(isinstance(law, PrestressedLaw) for law, _ in part.laws)
        else None,
    )


@record
class _Checked(Stationwise):
    eurocode: Check
    forces: Forces
    """That go with it."""
    skew: Check

    def worse(self, other: "_Checked") -> "_Checked":
        chosen = self.where(self.eurocode.utilisation >= other.eurocode.utilisation, other)
        return replace(
            chosen, skew=self.skew.where(self.skew.utilisation >= other.skew.utilisation, other.skew)
        )


def _strength(
    part: CrackingMembers, states: Sequence[Forces], settings: Settings
) -> tuple[Utilisation, StrengthWorking]:
    """At the worst of each member's stations and of the states."""

    def checked(law: SectionLaw, at: Array, state: Forces) -> _Checked:
        strength, forces = section_strength(law.given, settings), state.take(at)
        if isinstance(law, PrestressedLaw):
            eurocode, skew = strength.prestressed_checks(
                forces, part.prestress.take(at), law.strands.take(at)
            )
        else:
            eurocode, skew = strength.checks(forces)
        return _Checked(eurocode, forces, skew)

    def unchecked(modes: Sequence[str]) -> Check:
        return Check(np.full((len(modes), len(part.used)), np.nan), np.full(len(part.used), np.nan))

    def modes(check: Check, names: Sequence[str]) -> Array:
        return np.where(np.isnan(check.utilisation), "", np.array(names, dtype=object)[check.mode])

    def worst(batch: tuple[SectionLaw, Array]) -> tuple[Array, _Checked]:
        return batch[1], reduce(_Checked.worse, [checked(*batch, forces) for forces in states])

    batches = [(law, some) for law, at in part.laws for some in np.array_split(at, len(at) // BATCH + 1)]
    parts = side_by_side(worst, batches, len(part.used) > BATCH)
    found, whole = (
        _Checked(unchecked(EUROCODE_MODES), states[0], unchecked(SKEW_MODES)).overlaid(parts),
        part.beams.whole,
    )
    # Of the two sides of a point load, the one with more shear.
    sheared = 1 + 1e-5 * share(np.abs(found.forces.Vz), whole.greatest(np.abs(found.forces.Vz))[whole.member])
    at = whole.where_greatest(np.nan_to_num(found.eurocode.utilisation * sheared, nan=-1))
    eurocode = found.eurocode.take(at)
    skew = found.skew.take(whole.where_greatest(np.nan_to_num(found.skew.utilisation, nan=-1)))
    steps = _working(part, settings, at, found.forces.take(at), eurocode)
    (bw, _), (d, _), (rho_l, _) = steps.webs.width, steps.webs.depth, steps.webs.steel_ratio
    resistances = {
        way + name: values
        for name in ("VRd_c", "VRd_max", "VRd_s")
        for way, values in zip(("", "across_"), getattr(steps, name), strict=True)
    }
    table = StrengthWorking(
        bw=bw,
        d=d,
        rho_l=rho_l,
        web_Vz=steps.shears[0],
        web_T=steps.web_torque,
        TRd_c=steps.TRd_c,
        TRd_max=steps.TRd_max,
        TRd_s=steps.TRd_s,
        truss_tension=steps.tension,
        **resistances,
        x=part.beams.from_node[at],
        cot_theta=eurocode.cotangent,
        **dict(zip(Forces.NAMES, found.forces.take(at).array, strict=True)),
        **dict(zip(EUROCODE_MODES, np.minimum(eurocode.ratios, CEILING), strict=True)),
    )
    return Utilisation(
        eurocode.utilisation, skew.utilisation, modes(eurocode, EUROCODE_MODES), modes(skew, SKEW_MODES)
    ), table


def _working(part: CrackingMembers, settings: Settings, at: Array, forces: Forces, check: Check) -> Working:
    """For the members' governing stations `at`."""
    on_concrete = (forces + part.prestress.take(at)).changed(moments=forces.moments)
    parts = [
        (own, working(section_strength(law.given, settings), on_concrete.take(own), check.take(own)))
        for law, stations in part.laws
        if len(own := np.nonzero(np.isin(at, stations))[0])
    ]
    return Working.none(len(at)).overlaid(parts)
