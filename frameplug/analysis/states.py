"""One state of loading, in a model of our own or a script's, and what is reported of it."""

from collections.abc import Mapping
from dataclasses import field, replace

import numpy as np

from frameplug.analysis.layout.whole import Deflection, Layout
from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.member_findings import along_members, by_member
from frameplug.analysis.parts.members import BATCH
from frameplug.findings.cases import NodeStates, StateFindings
from frameplug.findings.members import Bounds, ForceBounds, SpanDeflections, StationForces
from frameplug.findings.quantities import ByName
from frameplug.findings.walls import WallState
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.deflection import with_peaks
from frameplug.mechanics.slabs.body import SlabForces
from frameplug.model.arrays import ROTATIONS, Array, record, share
from frameplug.model.named import Forces
from frameplug.threads import side_by_side

ROUND_OFF = 1e-7
"""A smaller share of the largest value of its kind is reported as nothing. Releases leave a hundredth of
it."""


@record
class State:
    """One solve in full."""

    forces: Forces
    displacements: Array
    deflection: Deflection
    reactions: Array
    wall_bases: Array
    """[wall, (shear, tension, moment)]"""
    imbalance: float
    slabs: Mapping[str, SlabForces] = field(default_factory=dict)

    def solved(self) -> Solved:
        return Solved([self.forces], self.displacements, slabs=self.slabs)


def without_round_off(values: Array, lever: Array | float, scale: float = 0.0) -> Array:
    """`lever` makes the values comparable, as moments with forces. `scale` is the least that counts as
    large."""
    sizes = np.abs(values) / lever
    return np.where(sizes > ROUND_OFF * max(sizes.max(initial=0.0), scale), values, 0.0)


def without_noise(state: State, lever: float, load: float = 0.0) -> State:
    """`load` is the largest force that acts, which a free member under heat does not show."""
    levers = Forces(np.ones((6, 1))).changed(moments=lever, T=lever).array
    load = max(load, float(np.abs(state.forces.array / levers).max(initial=0.0)))
    moved = max(
        np.abs(state.deflection.array).max(initial=0.0),
        np.abs(state.displacements[:, ROTATIONS]).max() * lever,
    )
    return State(
        Forces(without_round_off(state.forces.array, levers, load)),
        without_round_off(state.displacements, np.repeat([1.0, 1 / lever], 3), moved),
        Deflection(without_round_off(state.deflection.array, 1.0, moved)),
        without_round_off(state.reactions, np.repeat([1.0, lever], 3), load),
        without_round_off(state.wall_bases, np.array([1, 1, lever]), load),
        state.imbalance,
        state.slabs,
    )


def state_findings(
    layout: Layout,
    state: State,
    walls: dict[str, WallState],
    total: Array | None,
    bounds: tuple[Forces, Forces] | None = None,
) -> StateFindings:
    """`bounds` are the greatest and the least forces, where the state is an envelope."""
    beams, deflection = layout.beams, state.deflection
    forces = dict(zip(Forces.NAMES, state.forces.array, strict=True))
    return StateFindings(
        nodes=ByName(
            layout.nodes.names[: layout.nodes.own], NodeStates(state.displacements, state.reactions)
        ),
        members=along_members(
            beams,
            StationForces(beams.from_node, **forces, ux=deflection.ux, uy=deflection.uy, uz=deflection.uz),
        ),
        peaks=by_member(beams, force_peaks(beams, *(bounds or (state.forces, state.forces)))),
        spans=ByName(layout.spans.names, span_deflections(layout, deflection)),
        walls=walls,
        total_reaction=total,
        imbalance=state.imbalance,
    )


def force_peaks(beams: Beams, high: Forces, low: Forces) -> ForceBounds:
    def extreme(values: Array, placed: bool) -> tuple[Array, Array | None]:
        peaks, shifts = with_peaks(beams.stations, values)
        top = beams.whole.greatest(peaks)
        if not placed:
            return top, None
        return top, np.where(top != 0, (beams.from_node + shifts)[beams.whole.where_greatest(peaks)], np.nan)

    def bounds(name: str) -> Bounds:
        (top, top_at), (bottom, bottom_at) = (
            extreme(values, name.startswith("M")) for values in (getattr(high, name), -getattr(low, name))
        )
        return Bounds(top, top_at, min=-bottom, min_at=bottom_at)

    found = side_by_side(bounds, Forces.NAMES, len(high) > BATCH)
    return ForceBounds(**dict(zip(Forces.NAMES, found, strict=True)))


def span_deflections(layout: Layout, deflection: Deflection) -> SpanDeflections:
    beams, spans = layout.beams, layout.spans
    order = np.argsort(spans.span, kind="stable")[(spans.span < 0).sum() :]
    by_span = replace(beams.stations, member=spans.span[order], x=spans.place[order])

    def greatest(values: Array, at_nodes: Array) -> tuple[Array, Array, Array]:
        # By size, since an envelope leaps from its least to its greatest value where the two are alike.
        sizes, shifts = with_peaks(beams.stations, np.abs(values))
        peaks = np.copysign(sizes, values)
        further = np.abs(at_nodes) > np.abs(peaks)
        offsets = beams.members.overhangs[beams.stations.member, (beams.stations.side < 0).astype(int)]
        peaks, shifts = (
            np.where(further, at_nodes, peaks),
            np.where(further, -beams.stations.side * offsets, shifts),
        )
        at = order[by_span.where_greatest(np.abs(peaks[order]))]
        return peaks[at], at, beams.from_node[at] + shifts[at]

    relative, at, x = greatest(deflection.relative, deflection.node_relative)
    member = np.array(beams.members.names, dtype=object)[beams.whole.member[at]]
    return SpanDeflections(
        greatest(deflection.array[layout.up], deflection.node_vertical)[0],
        relative,
        share(spans.lengths, np.abs(relative), np.nan),
        member,
        x,
    )
