"""What is reported of the members and nodes of a solved case."""

import numpy as np

from frameplug.analysis.members import CrackingMembers, gross_stiffnesses
from frameplug.mechanics.beam import Beams, equal_work
from frameplug.mechanics.strength import section_strength
from frameplug.model.arrays import Array
from frameplug.model.layout import Nodes
from frameplug.model.measures import DISPLACEMENT, LOAD, ByName, Measure, Tree
from frameplug.model.settings import Settings
from frameplug.model.shape import FACES

FORCES = {
    "N": (0, "force"),
    "Vy": (5, "force"),
    "Vz": (4, "force"),
    "T": (1, "moment"),
    "My": (2, "moment"),
    "Mz": (3, "moment"),
}
"""Each section force's column and kind."""
STATES = np.array(["uncracked", "flexural", "through", "spiral", "failed"], dtype=object)


def along_members(beams: Beams, columns: Tree) -> ByName:
    """Columns over the stations, led by each station's distance from its member's start node."""
    stations = beams.stations
    x = stations.x + beams.members.overhangs[stations.member, 0]
    return ByName(
        beams.members.names[: beams.members.own], {"x": Measure("length", x), **columns}, stations.first
    )


def by_member(beams: Beams, columns: Tree) -> ByName:
    return ByName(beams.members.names[: beams.members.own], columns)


def force_columns(forces: Array, suffix: str = "") -> Tree:
    return {name + suffix: Measure(kind, forces[:, column]) for name, (column, kind) in FORCES.items()}


def node_findings(names: list[str], displacements: Array, reactions: Array) -> ByName:
    return ByName(
        names, {"displacement": Measure(DISPLACEMENT, displacements), "reaction": Measure(LOAD, reactions)}
    )


def member_findings(part: CrackingMembers, strength_forces: Array, settings: Settings) -> Tree:
    """Stiffness, cracks and strength. `strength_forces` is [state, station, 6]."""
    beams, stations, response = part.beams, part.stations, part.response
    ratios = equal_work(stations, part.forces, part.compliance[:, :3], part.stiffness[:, :3])
    lead = beams.members.overhangs[stations.member, 0]
    stiffness = {
        "from": Measure("length", stations.low + lead),
        "to": Measure("length", stations.high + lead),
        "EA": Measure("force", 1 / part.compliance[:, 3]),
        **{
            name: Measure("rigidity", 1 / part.compliance[:, i])
            for i, name in enumerate(("EIy", "EIz", "GJ"))
        },
    }
    if part.compliance[:, 4:].any():
        shear = np.where(part.compliance[:, 4:] > 0, part.compliance[:, 4:], np.nan)
        stiffness |= {"GAz": Measure("force", 1 / shear[:, 0]), "GAy": Measure("force", 1 / shear[:, 1])}

    onset, gross = np.maximum(response.onset, response.remembered), gross_stiffnesses(stations)
    flexural = (onset[:, 0] > 1) | (response.closed[:, 2] > 1.000001 * part.uncracked[:, 2]) & (
        settings.gj_factor is None
    )
    state = np.max([flexural, 2 * response.through, 3 * (onset[:, 2] > 1), 4 * response.failed], axis=0)
    cracks = {
        "state": STATES[state],
        "face": np.array([*FACES, ""], dtype=object)[np.where(response.height > 0, response.face, 4)],
        "crack_height": Measure("section", response.height),
        "crack_spacing": Measure("section", response.spacing),
        "crack_width": Measure("section", response.width),
        "steel_stress": Measure("stress", response.steel_stress),
        "concrete_stress": Measure("stress", response.concrete_stress),
        "dowel_force": Measure("force", response.dowel_force),
        "moment_over_onset": Measure("number", np.minimum(onset[:, 0], 1e3)),
        "torque_over_onset": Measure("number", onset[:, 2]),
        "EIy_II_ratio": Measure(
            "number", np.where(onset[:, 0] > 1, 1 / (response.opened[:, 0] * gross[:, 0]), np.nan)
        ),
        "GJcrc_ratio": Measure(
            "number", np.where(response.height > 0, response.cracked_GJ / gross[:, 2], np.nan)
        ),
    }
    used = utilisations(part, strength_forces, settings)
    return {
        "stiffness": by_member(
            beams, {f"{name}_ratio": ratios[:, i] for name, i in (("GJ", 2), ("EIy", 0), ("EIz", 1))}
        ),
        "station_stiffness": along_members(beams, stiffness),
        "cracks": along_members(beams, cracks),
        "utilisation": by_member(
            beams, {"en1992": Measure("number", used[:, 0]), "skew_section": Measure("number", used[:, 1])}
        ),
    }


def utilisations(part: CrackingMembers, forces: Array, settings: Settings) -> Array:
    """[member, method]: the greatest over its stations and the states; NaN where there is no check."""
    used = np.full((len(part.used), 2), np.nan)
    for law, at in part.laws:
        states = section_strength(law.given, settings).utilisations(forces[:, at].reshape(-1, 6))
        used[at] = states.reshape(len(forces), -1, 2).max(axis=0)
    return np.fmax.reduceat(used, part.stations.first[:-1]) if len(used) else used


def layout_findings(nodes: Nodes, beams: Beams) -> Tree:
    """Enough of the model to draw it."""
    members, stations = beams.members, beams.stations
    node_names = np.array(nodes.names, dtype=object)
    section_names = np.array([section.name for section in stations.sections], dtype=object)[stations.section]
    supported = np.nonzero(nodes.supported[: nodes.own].any(axis=1))[0]
    runs = np.nonzero(np.diff(stations.member, prepend=-1) | np.diff(stations.section, prepend=-1))[0]
    starts = stations.low[runs] + members.overhangs[stations.member[runs], 0]
    first_run = np.searchsorted(stations.member[runs], np.arange(len(members.names) + 1))
    return {
        "nodes": ByName(nodes.names[: nodes.own], {"at": Measure("length", nodes.coordinates)}),
        "supports": node_names[supported].tolist(),
        "members": by_member(
            beams,
            {
                "nodes": node_names[members.ends],
                "length": Measure("length", members.lengths + members.overhangs.sum(axis=1)),
                "top": members.axes[:, 2].round(6),
            },
        ),
        "member_sections": ByName(
            members.names[: members.own],
            {"section": section_names[runs], "from": Measure("length", starts)},
            first_run,
        ),
    }
