"""What is reported of the members of a solved case."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import TypeVar

import numpy as np

from frameplug.analysis.parts.flags import member_flags
from frameplug.analysis.parts.members import CrackingMembers, gross_stiffnesses
from frameplug.findings.members import (
    MemberFindings,
    StationCracks,
    StationForces,
    StationStiffness,
    StiffnessRatios,
    Utilisation,
)
from frameplug.findings.quantities import ByName
from frameplug.mechanics.member.beam import Beams, equal_work
from frameplug.mechanics.strength.utilisation import Utilisations, section_strength
from frameplug.model.arrays import Array
from frameplug.model.named import Flexibility, Forces
from frameplug.model.settings import Settings
from frameplug.model.shape import FACES

T = TypeVar("T")
CRACK_STATES = np.array(["uncracked", "flexural", "through", "spiral", "failed"], dtype=object)
"""From the mildest."""
FAR_PAST_CRACKING = 1e3
"""Reported for a moment that the axial force alone has left no cracking moment to compare with."""


def along_members(beams: Beams, columns: T) -> ByName[T]:
    return ByName(beams.members.names[: beams.members.own], columns, beams.stations.first)


def by_member(beams: Beams, columns: T) -> ByName[T]:
    return ByName(beams.members.names[: beams.members.own], columns)


def station_forces(beams: Beams, forces: Forces) -> ByName[StationForces]:
    return along_members(
        beams, StationForces(beams.from_node, **dict(zip(Forces.NAMES, forces.array, strict=True)))
    )


def member_findings(
    part: CrackingMembers, strength_states: Sequence[Forces], settings: Settings, unshed: Array | None
) -> MemberFindings:
    """`unshed` marks the members with equilibrium torsion."""
    beams = part.beams
    ratios = equal_work(part.stations, part.states, part.flexibility, part.stiffness)
    used = _utilisation(part, strength_states, settings)
    return MemberFindings(
        by_member(beams, StiffnessRatios(ratios.GJ, ratios.EIy, ratios.EIz)),
        along_members(beams, _station_stiffness(beams, part.flexibility)),
        along_members(beams, _station_cracks(part, settings)),
        by_member(beams, used),
        member_flags(part, settings, used, unshed),
    )


def _station_stiffness(beams: Beams, flexibility: Flexibility) -> StationStiffness:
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
    marks = ((bending.worst > 1) | softened_earlier, cracks.through, torsion.worst > 1, demand.failed)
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
        moment_over_onset=np.minimum(bending.worst, FAR_PAST_CRACKING),
        torque_over_onset=torsion.worst,
        EIy_II_ratio=np.where(bending.worst > 1, 1 / (bending.state_two * gross.bending)[0], np.nan),
        GJcrc_ratio=np.where(cracks.height > 0, 1 / (cracks.torsion * gross.GJ), np.nan),
    )


def _utilisation(part: CrackingMembers, states: Sequence[Forces], settings: Settings) -> Utilisation:
    """The greatest over each member's stations and the states."""
    parts = []
    for law, at in part.laws:
        strength = section_strength(law.given, settings)
        parts.append(
            (at, reduce(Utilisations.greater, [strength.utilisations(forces.take(at)) for forces in states]))
        )
    used = Utilisations(*np.full((2, len(part.used)), np.nan)).overlaid(parts)
    return Utilisation(part.stations.greatest(used.en1992), part.stations.greatest(used.skew_section))
