"""Where a result is past the limits of the laws, member by member."""

import numpy as np

from frameplug.analysis.members import CrackingMembers
from frameplug.mechanics.law import FLOOR
from frameplug.mechanics.spiral import cracking_torque
from frameplug.mechanics.torsion import METHODS
from frameplug.model.arrays import Array
from frameplug.model.layout import Stations
from frameplug.model.measures import Tree
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.wording import some

TORSIONLESS = 1e-5
"""The share of GJ that is left when probing which torques can be shed."""
NOTABLE_TORQUE = 0.1
"""Of the cracking torque. Smaller torques are not worth flagging."""

MEANINGS = {
    "torsion_failure": "FAILED in torsion: past the cracking torque with no stirrups",
    "unreinforced_crack": "cracked on a face with no bars",
    "steel_yields": "steel passes fyk, so the elastic laws overrate the stiffness",
    "concrete_overstressed": "concrete passes 0.6 fck, so the elastic laws overrate the stiffness",
    "stiffness_floor": f"stiffness is held at its floor of {FLOOR:.1%} of gross",
    "through_crack": "cracked right through; EA is not reduced, so axial tension may be overrated",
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
    """[member]: whether most of its torque is still there in the `limp`, torsionless, frame."""
    kept = (
        notable_torque(stations, limp)
        & notable_torque(stations, torque)
        & (np.abs(limp) > 0.5 * np.abs(torque))
    )
    return stations.total(kept.astype(int)) > 0


def station_flags(part: CrackingMembers, settings: Settings) -> dict[str, Array]:
    response = part.response
    flags = {name: np.zeros(len(part.used), bool) for name in MEANINGS}
    flags |= {
        "torsion_failure": response.failed,
        "unreinforced_crack": response.unreinforced,
        "stiffness_floor": response.at_floor,
        "through_crack": response.through,
    }
    for law, at in part.laws:
        flags["steel_yields"][at] = response.steel_stress[at] > law.material.fyk
        flags["concrete_overstressed"][at] = response.concrete_stress[at] > 0.6 * law.material.fck
        for number, face in enumerate(law.faces if settings.gj_factor is None else ()):
            here = at[(response.face[at] == number) & (response.height[at] > 0) & ~response.through[at]]
            depth = face.shape.depth - response.height[here]
            flags[f"outside_{law.method}_range"][here] = ~METHODS[law.method].in_range(
                face, depth, response.spacing[here]
            )
    return flags


def flag_members(case: Tree, part: CrackingMembers, settings: Settings, unshed: Array | None = None) -> None:
    """Adds `flags` and `warnings` to a case's findings. `unshed` marks equilibrium torsion."""
    members = part.beams.members
    flags = {
        name: part.stations.total(at.astype(int)) > 0 for name, at in station_flags(part, settings).items()
    }
    flags["over_strength"] = case["utilisation"].columns["en1992"].values > 1
    if unshed is not None:
        flags["equilibrium_torsion"] = unshed
    warnings = case.setdefault("warnings", [])
    if not case["converged"]:
        warnings.insert(
            0,
            f"NOT CONVERGED after {case['solves']} solves: the residual is {case['residual']:.3g}, against a "
            f"tolerance of {settings.tolerance:g}. Do not use these results. Raise `analysis.max_solves`, "
            "or look for overloaded members.",
        )
    case["flags"] = {}
    for flag, marked in flags.items():
        names = [members.names[member] for member in np.nonzero(marked)[0]]
        for name in names:
            case["flags"].setdefault(name, []).append(flag)
        if names:
            warnings.append(f"{MEANINGS[flag]}: member {some(names)}.")
