"""A combination's loads as arrays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from frameplug.analysis.wall_layout import edge_shares
from frameplug.errors import InputError
from frameplug.mechanics.beam import Beams
from frameplug.mechanics.spans import FreeSpans, SpanLoads, free_spans
from frameplug.model.arrays import Array
from frameplug.model.layout import Members, Nodes
from frameplug.model.loads import LineLoad, Load, NodeLoad, PointLoad, Settlement, WallLoad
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
            between = load.between or (0.0, np.nan)
            lines.append((factor, members.numbers[load.member], *between, *load.first, *load.last))
        elif isinstance(load, PointLoad):
            points.append((factor, members.numbers[load.member], load.at, *load.load))
        elif isinstance(load, NodeLoad):
            nodal[nodes.numbers[load.node]] += np.multiply(factor, load.load)
        elif isinstance(load, WallLoad):
            panel = next(panel for panel in panels if panel.wall.name == load.wall)
            shares = edge_shares(panel.mesh, load.level)
            if not shares.any():
                raise InputError(
                    f"loads: wall {load.wall} has only openings at the loaded level. Move the load."
                )
            nodal[panel.nodes, :3] += factor * np.outer(shares, load.force)
        else:
            assert isinstance(load, Settlement)
            settlements[nodes.numbers[load.node]] += np.multiply(factor, load.movement)
    spans = None
    if points or lines:
        local = SpanLoads(
            _local(members, np.reshape(points, (-1, 7)), 1), _local(members, np.reshape(lines, (-1, 12)), 2)
        )
        spans = free_spans(members, beams.stations, local)
    return Loading(nodal, spans, settlements if settlements.any() else None)


def _local(members: Members, rows: Array, places: int) -> Array:
    """Rows of factor, member, places and global loads, as the rows of `SpanLoads`."""
    member = rows[:, 1].astype(int)
    overhangs = members.overhangs[member]
    x = rows[:, 2 : 2 + places] - overhangs[:, :1]
    x = np.where(np.isnan(x), (members.lengths[member] + overhangs[:, 1])[:, None], x)
    loads = (rows[:, :1] * rows[:, 2 + places :]).reshape(-1, places, 4)
    along = np.einsum("rpk,rik->rpi", loads[..., :3], members.axes[member])
    ordered = np.stack([along[..., 0], loads[..., 3], along[..., 2], along[..., 1]], axis=2)
    return np.c_[member, x, ordered.reshape(-1, 4 * places)]
