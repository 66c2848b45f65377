"""A combination's loads as arrays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from frameplug.analysis.layout.walls import edge_shares
from frameplug.errors import InputError
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.spans import FreeSpans, LineLoads, LocalLoad, PointLoads, free_spans
from frameplug.model.actions.loads import LineLoad, Load, NodeLoad, PointLoad, Settlement, WallLoad
from frameplug.model.arrays import TRANSLATIONS, Array, Vector
from frameplug.model.layout import Members, Nodes, ranges
from frameplug.model.wall import Panel


@dataclass(frozen=True)
class Loading:
    nodal: Array
    """[node, 6]"""
    spans: FreeSpans | None = None
    settlements: Array | None = None
    """[node, 6]: of a fixed direction, or of the ground under a spring."""


def factored(cases: Mapping[str, Iterable[Load]], factors: Mapping[str, float]) -> list[tuple[float, Load]]:
    return [(factor, load) for case, factor in factors.items() if factor for load in cases[case]]


def gather(
    loads: Iterable[tuple[float, Load]], nodes: Nodes, beams: Beams, panels: Sequence[Panel] = ()
) -> Loading:
    members = beams.members
    nodal, settlements = np.zeros((2, len(nodes.names), 6))
    points, lines = [], []
    for factor, load in loads:
        if isinstance(load, LineLoad):
            lines.append((factor, load))
        elif isinstance(load, PointLoad):
            points.append((factor, load))
        elif isinstance(load, NodeLoad):
            nodal[nodes.numbers[load.node]] += np.multiply(factor, load.load)
        elif isinstance(load, WallLoad):
            panel = next(panel for panel in panels if panel.wall.name == load.wall)
            shares = edge_shares(panel.mesh, load.level)
            if not shares.any():
                raise InputError(
                    f"loads: wall {load.wall} has only openings at the loaded level. Move the load."
                )
            nodal[panel.nodes, TRANSLATIONS] += factor * np.outer(shares, load.force)
        else:
            assert isinstance(load, Settlement)
            settlements[nodes.numbers[load.node]] += np.multiply(factor, load.movement)
    spans = (
        free_spans(members, beams.stations, _points(members, points), _lines(members, lines))
        if points or lines
        else None
    )
    return Loading(nodal, spans, settlements if settlements.any() else None)


def _points(members: Members, loads: list[tuple[float, PointLoad]]) -> PointLoads:
    member = np.array([members.numbers[load.member] for _, load in loads], int)
    x, factors = np.reshape([(load.at, factor) for factor, load in loads], (-1, 2)).T
    element = members.holding(member, x)
    x = x - (members.lead + members.overhangs[:, 0])[element]
    return PointLoads(element, x, local_load(members, element, [load.load for _, load in loads]) * factors)


def _lines(members: Members, loads: list[tuple[float, LineLoad]]) -> LineLoads:
    member = np.array([members.numbers[load.member] for _, load in loads], int)
    start, end, factors = np.reshape(
        [(*(load.between or (0.0, np.nan)), factor) for factor, load in loads], (-1, 3)
    ).T
    end = np.where(np.isnan(end), (members.lead + members.reach)[members.first[member + 1] - 1], end)
    first = local_load(members, members.first[member], [load.first for _, load in loads]) * factors
    last = local_load(members, members.first[member], [load.last for _, load in loads]) * factors
    element, load = ranges(members.first, member)
    whole, lead = LineLoads(member, start, end, first, last).take(load), members.lead[element]
    low, high = np.maximum(whole.start, lead), np.minimum(whole.end, lead + members.reach[element])
    origin = lead + members.overhangs[element, 0]
    return LineLoads(element, low - origin, high - origin, whole.intensity(low), whole.intensity(high)).take(
        np.nonzero(high > low)[0]
    )


def local_load(members: Members, member: Array, loads: Sequence[Vector] | Array) -> LocalLoad:
    """From rows of a global force and a torque."""
    *force, torque = np.reshape(loads, (-1, 4)).T
    x, y, z = np.einsum("kr,rik->ir", np.array(force), members.axes[member])
    return LocalLoad.of(along=x, towards_top=z, towards_left=y, torque=torque)
