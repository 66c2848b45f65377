"""Where a result is past the limits of the laws, member by member."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from frameplug.analysis.parts.members import CrackingMembers
from frameplug.codes import en1992
from frameplug.findings.cases import Convergence
from frameplug.findings.members import Utilisation
from frameplug.mechanics.section.law import FLOOR
from frameplug.mechanics.section.response import Demand
from frameplug.mechanics.section.spiral import cracking_torque
from frameplug.mechanics.torsion import METHODS
from frameplug.model.arrays import Array
from frameplug.model.layout import Stations
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.wording import some

TORSIONLESS = 1e-5
"""The share of GJ that is left when probing which torques can be shed."""
KEPT_TORQUE = 0.5
"""A torque of which more than this share is left then cannot be shed."""
NOTABLE_TORQUE = 0.1
"""Of the cracking torque. Smaller torques are not worth flagging."""

MEANINGS = {
    "torsion_failure": "FAILED in torsion: past the cracking torque with no stirrups",
    "unreinforced_crack": "cracked on a face with no bars",
    "steel_yields": "bars or stirrups pass fyk, so the elastic laws overrate the stiffness",
    "past_first_yield": "the earthquake takes it past first yield, and it keeps the stiffness that it "
    "has there",
    "concrete_overstressed": "concrete passes 0.6 fck, so the elastic laws overrate the stiffness",
    "stiffness_floor": f"stiffness is held at its floor of {FLOOR:.1%} of gross",
    "through_crack": "cracked right through, so it works by its bars alone",
    "equilibrium_torsion": "equilibrium torsion: the torque cannot redistribute, so design for all of it",
    "over_strength": "the utilisation by EN 1992-1-1 passes 1",
    **{
        f"outside_{name}_range": f'method "{name}" is outside its range ({method.RANGE})'
        for name, method in METHODS.items()
    },
}


def cracking_torques(stations: Stations) -> Array:
    limits = [cracking_torque(s) if isinstance(s, ConcreteSection) else np.inf for s in stations.sections]
    return np.array(limits)[stations.section]


def notable_torque(stations: Stations, torque: Array) -> Array:
    return np.abs(torque) > NOTABLE_TORQUE * cracking_torques(stations)


def kept_torque(stations: Stations, torque: Array, limp: Array) -> Array:
    """[station]: whether most of its torque is still there in the `limp`, torsionless, frame."""
    return (
        notable_torque(stations, limp)
        & notable_torque(stations, torque)
        & (np.abs(limp) > KEPT_TORQUE * np.abs(torque))
    )


def station_flags(part: CrackingMembers, demand: Demand, settings: Settings) -> dict[str, Array]:
    cracks = part.response.cracks
    flags = {name: np.zeros(len(part.used), bool) for name in MEANINGS}
    flags |= {
        "torsion_failure": demand.failed,
        "unreinforced_crack": demand.unreinforced,
        "stiffness_floor": demand.at_floor,
        "through_crack": cracks.through,
        "past_first_yield": part.yielded,
    }
    for law, at in part.laws:
        flags["steel_yields"][at] = (
            np.maximum(demand.stresses.steel, demand.stirrup_stress)[at] > law.material.fyk
        )
        flags["concrete_overstressed"][at] = (
            demand.stresses.concrete[at] > en1992.SERVICE_COMPRESSION * law.material.fck
        )
        for number, face in enumerate(law.faces if settings.gj_factor is None else ()):
            here = at[(cracks.face[at] == number) & (cracks.height[at] > 0) & ~cracks.through[at]]
            depth = face.shape.depth - cracks.height[here]
            flags[f"outside_{law.method}_range"][here] = ~METHODS[law.method].in_range(
                face, depth, cracks.spacing[here]
            )
    return flags


def member_flags(
    part: CrackingMembers, demand: Demand, settings: Settings, used: Utilisation, unshed: Array | None
) -> dict[str, list[str]]:
    """The flags of each member that has any."""
    marks = {
        name: part.beams.whole.greatest(at) for name, at in station_flags(part, demand, settings).items()
    }
    marks["over_strength"] = used.en1992 > 1
    if unshed is not None:
        marks["equilibrium_torsion"] = part.beams.whole.greatest(unshed)
    flags = defaultdict(list)
    for member, flag in zip(*np.nonzero(np.array(list(marks.values())).T), strict=True):
        flags[part.beams.members.names[member]].append(list(marks)[flag])
    return dict(flags)


def flag_warnings(flags: Mapping[str, list[str]]) -> list[str]:
    members = {flag: [name for name, raised in flags.items() if flag in raised] for flag in MEANINGS}
    return [f"{MEANINGS[flag]}: member {some(names)}." for flag, names in members.items() if names]


def convergence_warnings(convergence: Convergence, settings: Settings) -> list[str]:
    if convergence.converged:
        return []
    advice = (
        "It had stopped improving, so more solves would not help: look there for overload, missing bars "
        "or a lost support"
        if convergence.solves < settings.max_solves
        else "Look there for overload, or raise `analysis.max_solves`"
    )
    return [
        f"NOT CONVERGED after {convergence.solves} solves: the residual is {convergence.residual:.3g}, "
        f"against a tolerance of {settings.tolerance:g}. Do not use these results. "
        f"Unsettled: {some(convergence.unsettled or ['the periods'])}. {advice}."
    ]
