"""Finds the spans: chains of beams from one support to the next, however they were split."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.mechanics.linear import groups
from frameplug.mechanics.member.beam import Beams
from frameplug.model.arrays import UZ, Array, record, share, value_record
from frameplug.model.layout import UPRIGHT, Members, Nodes, ranges

IN_LINE = math.cos(math.radians(20))
"""A chain runs on through a kink of less than this in plan, as in a curved girder; and through any crank."""
STEP = 1.5
"""Metres. It also runs on through an upright link that is shorter than this."""
CARRIES = 4.0
"""Of two beams that cross and both reach supports, one carries the other if its EI/L³ is this many times
as great."""


@record
class Spans:
    names: list[str]
    elements: list[list[int]]
    lengths: Array
    ends: Array
    """[span, 2] node numbers. A cantilever has its root at both."""
    span: Array
    """[station]: its span, or -1 in a column."""
    place: Array
    """[station]: its share of the way from the span's first node to its last."""
    node_place: Array
    """The same of the node beside an element's first or last station; NaN at the others."""

    @property
    def cantilever(self) -> Array:
        return self.ends[:, 0] == self.ends[:, 1]

    def off_the_chord(self, vertical: Array, nodes: Array, place: Array) -> Array:
        """[..., station] displacements, less those of the line between the supports, from [..., node]."""
        first, last = np.r_[self.ends, [[0, 0]]][self.span].T
        return (vertical - nodes[..., first] * (1 - place) - nodes[..., last] * place) * (self.span >= 0)


@value_record
class _Chain:
    nodes: list[int]
    elements: list[int]
    forward: list[bool]
    """Whether each element runs the chain's way."""

    def cut(self, held: list[bool]) -> Iterator["_Chain"]:
        stops = [
            0,
            *(place for place, node in enumerate(self.nodes[1:-1], 1) if held[node]),
            len(self.elements),
        ]
        return (
            _Chain(self.nodes[a : b + 1], self.elements[a:b], self.forward[a:b]) for a, b in pairwise(stops)
        )

    def supports(self, held: list[bool]) -> int:
        return held[self.nodes[0]] + held[self.nodes[-1]]


def _chains(members: Members, beams: Array, junction: Array, up: int) -> list[_Chain]:
    """Runs of these elements that are straight in plan. Nodes with one `junction` count as one."""
    sides = (2 * beams[:, None] + (0, 1)).ravel()
    node, level = junction[members.ends.ravel()], np.delete(members.axes[:, 0], up, axis=1)
    level = share(level, np.linalg.norm(level, axis=1, keepdims=True))
    outward = (level[:, None] * np.array([1, -1])[:, None]).reshape(-1, 2)
    sides = sides[np.argsort(node[sides], kind="stable")]
    first = np.searchsorted(node[sides], np.arange(node.max(initial=0) + 2))
    other, one = (sides[index] for index in ranges(first, node[sides]))
    straightness = -np.einsum("ek,ek->e", outward[one], outward[other])
    same_slope = -np.abs(
        members.axes[one // 2, 0, up] * (-1) ** one + members.axes[other // 2, 0, up] * (-1) ** other
    )
    order = np.lexsort((same_slope, straightness.round(6)))
    order = order[straightness[order] > IN_LINE]
    best = np.full(len(node), -1)
    best[one[order]] = other[order]
    onward = np.where((best >= 0) & (best[best] == np.arange(len(node))), best, -1).tolist()

    chains, seen, at = [], set[int](), members.ends.ravel().tolist()
    # From the open ends first. What is left then are rings.
    for side in sorted(sides.tolist(), key=lambda side: onward[side] >= 0):
        chain = _Chain([at[side]], [], [])
        while side >= 0 and side // 2 not in seen:
            seen.add(side // 2)
            chain.elements.append(side // 2)
            chain.forward.append(side % 2 == 0)
            chain.nodes.append(at[side ^ 1])
            side = onward[side ^ 1]
        chains += [chain] * bool(chain.elements)
    return chains


def find_spans(nodes: Nodes, beams: Beams, held: Array, up: int = UZ, borne: Array | bool = False) -> Spans:
    """`held` marks the nodes on supports and walls. A span holds the beams that rest on it, and a column or a
    hanger that is held anywhere holds all its nodes. Elements that are `borne` all along are no span."""
    members, stations = beams.members, beams.stations
    own = (members.owner < members.own) & np.logical_not(borne)
    upright = np.abs(members.axes[:, 0, up]) > UPRIGHT
    post = groups(len(held), members.ends[own & upright])
    tall = np.bincount(post[members.ends[own & upright, 0]], members.reach[own & upright], len(held)) >= STEP
    held = np.isin(post, post[held])
    junction = np.where(tall[post] | held, np.arange(len(held)), len(held) + post)
    softness = stations.total(stations.length / gross_stiffnesses(stations).EIy).tolist()
    reach = members.reach.tolist()

    def flexibility(chain: _Chain) -> float:
        soft, length = 0.0, 0.0
        for element in chain.elements:
            soft, length = soft + softness[element], length + reach[element]
        return soft * length**2

    waiting, found = _chains(members, np.nonzero(own & ~upright)[0], junction, up), []
    while waiting:
        marks = held.tolist()
        pieces = [(piece, piece.supports(marks)) for chain in waiting for piece in chain.cut(marks)]
        most = max(supports for _, supports in pieces)
        ready = [(chain, flexibility(chain)) for chain, supports in pieces if supports == most]
        waiting = [chain for chain, supports in pieces if supports < most]
        stiffest: dict[int, float] = {}
        for chain, soft in ready:
            stiffest |= {node: min(soft, stiffest.get(node, soft)) for node in chain.nodes[1:-1]}
        done: list[_Chain] = []
        for chain, soft in ready:
            carried = any(CARRIES * stiffest[node] < soft for node in chain.nodes[1:-1])
            (waiting if carried else done).append(chain)
        found += [
            (chain, [node for node in (chain.nodes[0], chain.nodes[-1]) if marks[node] or not most])
            for chain in done
        ]
        held = held | np.isin(post, post[[node for chain in done for node in chain.nodes]])
    return _as_arrays(nodes, beams, found, up)


def _as_arrays(nodes: Nodes, beams: Beams, found: list[tuple[_Chain, list[int]]], up: int) -> Spans:
    """Lengths and places are in plan."""
    members, member = beams.members, beams.stations.member
    span, (start, sense) = np.full(len(members), -1), np.zeros((2, len(members)))
    level = np.sqrt((1 - members.axes[:, 0, up] ** 2).clip(0))
    reach = (members.reach * level).tolist()
    names, chains, lengths, ends = dict[str, None](), [], [], []
    for number, (chain, supports) in enumerate(sorted(found, key=lambda pair: min(pair[0].elements))):
        if nodes.names[chain.nodes[-1]] < nodes.names[chain.nodes[0]]:
            chain, supports = (
                _Chain(chain.nodes[::-1], chain.elements[::-1], [not one for one in chain.forward[::-1]]),
                supports[::-1],
            )
        name = f"{nodes.names[chain.nodes[0]]} to {nodes.names[chain.nodes[-1]]}"
        names[f"{name} by {members.name_of(chain.elements[0])}" if name in names else name] = None
        length = 0.0
        for forward, element in zip(chain.forward, chain.elements, strict=True):
            span[element], sense[element], start[element] = (
                number,
                1 if forward else -1,
                length + reach[element] * (not forward),
            )
            length += reach[element]
        chains.append(chain.elements)
        lengths.append(length)
        ends.append((supports[0], supports[-1]))
    at_nodes = np.full(len(member), np.nan)
    at_nodes[beams.stations.first[:-1]], at_nodes[beams.stations.first[1:] - 1] = 0, members.reach
    place, node_place = (
        (start[member] + (sense * level)[member] * x) / np.r_[lengths, 1.0][span[member]]
        for x in (beams.from_node - members.lead[member], at_nodes)
    )
    return Spans(
        list(names),
        chains,
        np.array(lengths),
        np.array(ends, int).reshape(-1, 2),
        span[member],
        place,
        node_place,
    )
