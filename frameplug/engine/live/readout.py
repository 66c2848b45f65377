"""What a live model holds after a solve, in the script's own units. A plane model lies in X and Y."""

from collections.abc import Mapping
from itertools import chain, repeat

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.live.elements import Beam
from frameplug.model.arrays import Array, record

UNIFORM, POINT, PARTIAL = 5, 6, 121
_RECORD_SIZES = {UNIFORM: 3, POINT: 4, PARTIAL: 8}
_IN_A_PLANE = {3: (UNIFORM, (0, 2)), 4: (POINT, (0, 2, 3)), 12: (PARTIAL, (0, 5, 2, 7, 3, 4))}
"""For each class of 2D load: the 3D one, and where in its record each number goes."""
PLANE_DIRECTIONS = (0, 1, 5)
SINCE_COMMIT = 4
"""`nodeResponse`'s name for a node's movement in the increment that is being solved."""


@record
class Movement:
    displacements: Array
    reactions: Array
    """Zero away from supports."""
    imbalance: float
    """The largest force left at a free node, over the largest force anywhere."""
    worst_node: int


@record
class Readout:
    time: float
    end_forces: Array
    """[beam, 12]: on each element, in its local axes."""
    span_loads: dict[int, Array]
    """For each class of element load: rows of element tag, load factor and OpenSees's record."""
    movement: Movement | None


def in_space(rows: list[list[float]], plane: bool) -> Array:
    """[row, 6] from values for each node's own directions."""
    ways = PLANE_DIRECTIONS if plane else tuple(range(6))
    if set(map(len, rows)) != {len(ways)}:
        rows = [(row + [0.0] * 6)[: len(ways)] for row in rows]
    return _spread(np.reshape(rows, (-1, len(ways))), ways)


def _spread(values: Array, ways: tuple[int, ...]) -> Array:
    whole = np.zeros((len(values), 6))
    whole[:, ways] = values
    return whole


def fixed_directions(nodes: list[int], plane: bool) -> Array:
    ops, number = opensees.commands(), {node: index for index, node in enumerate(nodes)}
    fixed, ways = np.zeros((len(nodes), 6), bool), np.array(PLANE_DIRECTIONS if plane else range(6))
    for node in ops.getFixedNodes():
        fixed[number[node], ways[[way - 1 for way in ops.getFixedDOFs(node) if way <= len(ways)]]] = True
    return fixed


class Reader:
    def __init__(self, nodes: list[int], beams: list[int], extent: float, plane: bool) -> None:
        self.ops, self.nodes, self.beams, self.plane = opensees.commands(), nodes, beams, plane
        self._per_force = np.repeat([1.0, extent / 10], 3)

    def forces(self) -> Readout:
        """All that the members' laws need, in a trial."""
        ends = np.fromiter(
            chain.from_iterable(map(self.ops.eleResponse, self.beams, repeat("localForce"))), float
        )
        if self.plane:
            ends = _spread(ends.reshape(-1, 3), PLANE_DIRECTIONS)
        return Readout(self.ops.getTime(), ends.reshape(-1, 12), span_loads(), None)

    def in_full(self, trial: bool) -> Readout:
        ops, nodes = self.ops, self.nodes
        ops.reactions()  # also refreshes the forces that a Linear step leaves stale
        found, moves = self.forces(), [ops.nodeDisp(node) for node in nodes]
        if trial:
            moves = [
                [move + ops.nodeResponse(node, way, SINCE_COMMIT) for way, move in enumerate(row, 1)]
                for node, row in zip(nodes, moves, strict=True)
            ]
        left = in_space([ops.nodeReaction(node) for node in nodes], self.plane)
        fixed, constrained = fixed_directions(nodes, self.plane), ops.getConstrainedNodes()
        tied = np.isin(nodes, [*constrained, *(ops.getRetainedNodes() if constrained else ())])
        loose = np.abs(left * ~(fixed | tied[:, None]) / self._per_force).max(axis=1)
        scale = np.abs(np.r_[left, found.end_forces.reshape(-1, 6)] / self._per_force).max()
        movement = Movement(
            in_space(moves, self.plane),
            left * fixed,
            float(loose.max() / scale) if scale > 0 else 0.0,
            nodes[int(loose.argmax())],
        )
        return Readout(found.time, found.end_forces, found.span_loads, movement)


def span_loads(factored: bool = True) -> dict[int, Array]:
    """Unless `factored`, every pattern counts once, applied or not."""
    ops = opensees.commands()
    rows: dict[int, list[list[float]]] = {kind: [] for kind in _RECORD_SIZES}
    for pattern in ops.getPatterns():
        if not (factor := ops.getLoadFactor(pattern) if factored else 1.0):
            continue
        data, position = ops.getEleLoadData(pattern), 0
        for tag, kind in zip(ops.getEleLoadTags(pattern), ops.getEleLoadClassTags(pattern), strict=True):
            if kind in _RECORD_SIZES:
                record = data[position : position + _RECORD_SIZES[kind]]
                position += len(record)
            elif kind in _IN_A_PLANE:
                kind, places = _IN_A_PLANE[kind]
                record = [0.0] * _RECORD_SIZES[kind]
                for place in places:
                    record[place], position = data[position], position + 1
            else:
                # The records run together, so after one of unknown length the rest cannot be told apart.
                # The end forces then show that loads are missing.
                break
            rows[kind].append([tag, factor, *record])
    return {kind: np.reshape(rows[kind], (-1, size + 2)) for kind, size in _RECORD_SIZES.items()}


def load_places() -> dict[int, list[float]]:
    """For each element, the shares of its length at which loads stand, start or stop."""
    loads = span_loads(factored=False)
    places: dict[int, list[float]] = {}
    for tag, *shares in (*loads[POINT][:, (0, 5)].tolist(), *loads[PARTIAL][:, (0, 5, 6)].tolist()):
        places[int(tag)] = sorted({*places.get(int(tag), ()), *shares})
    return places


def net_load(beams: Mapping[int, Beam]) -> Array:
    """In global axes, of the nodal loads and of those on these 3D beams, with every pattern once."""
    ops, total = opensees.commands(), np.zeros(3)
    for pattern in ops.getPatterns():
        data, position = ops.getNodeLoadData(pattern), 0
        for node in ops.getNodeLoadTags(pattern):
            total += [*data[position : position + 3], 0.0, 0.0, 0.0][:3]
            position += ops.getNDF(node)[0]
    for kind, rows in span_loads(factored=False).items():
        for tag, _, y, z, x, *_ in rows.tolist():
            if beam := beams.get(int(tag)):
                length = 1.0 if kind == POINT else np.linalg.norm(np.diff(beam.element.places, axis=0))
                total += length * np.array([x, y, z]) @ beam.axes
    return np.where(np.abs(total) > 1e-9 * np.abs(total).max(), total, 0.0)
