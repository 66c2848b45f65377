"""What a live model holds after a solve, in the script's own units."""

from dataclasses import dataclass

import numpy as np

from frameplug.engine import opensees
from frameplug.model.arrays import Array

UNIFORM, POINT, PARTIAL = 5, 6, 121
_RECORD_SIZES = {UNIFORM: 3, POINT: 4, PARTIAL: 8}


@dataclass(frozen=True)
class Readout:
    time: float
    displacements: Array
    reactions: Array
    """Zero away from supports."""
    imbalance: float
    """The largest force left at a free node, over the largest force anywhere."""
    worst_node: int
    end_forces: Array
    """[beam, 12]: on each element, in its local axes."""
    span_loads: dict[int, Array]
    """For each class of element load: rows of element tag, load factor and OpenSees's record."""


def _six(values: list[float]) -> list[float]:
    return (values + [0.0] * 6)[:6]


def read_out(nodes: list[int], beams: list[int], extent: float) -> Readout:
    ops = opensees.commands()
    ops.reactions()  # also refreshes the forces that a Linear step leaves stale
    displacements = np.reshape([_six(ops.nodeDisp(node)) for node in nodes], (-1, 6))
    left = np.reshape([_six(ops.nodeReaction(node)) for node in nodes], (-1, 6))
    end_forces = np.reshape([ops.eleResponse(tag, "localForce") for tag in beams], (-1, 12))

    number = {node: index for index, node in enumerate(nodes)}
    fixed, tied = np.zeros((2, len(nodes), 6), bool)
    for node in ops.getFixedNodes():
        fixed[number[node], np.array(ops.getFixedDOFs(node), int) - 1] = True
    for node in ops.getConstrainedNodes():
        tied[[number[other] for other in (node, *ops.getRetainedNodes(node))]] = True
    per_force = np.repeat([1.0, extent / 10], 3)
    loose = np.abs(left * ~(fixed | tied) / per_force).max(axis=1)
    scale = max(
        np.abs(left / per_force).max(), np.abs(end_forces.reshape(-1, 6) / per_force).max(initial=0.0)
    )
    imbalance = float(loose.max() / scale) if scale > 0 else 0.0
    return Readout(
        ops.getTime(),
        displacements,
        left * fixed,
        imbalance,
        nodes[int(loose.argmax())],
        end_forces,
        _span_loads(),
    )


def _span_loads() -> dict[int, Array]:
    ops = opensees.commands()
    rows: dict[int, list[list[float]]] = {kind: [] for kind in _RECORD_SIZES}
    for pattern in ops.getPatterns():
        factor, tags, kinds = (
            ops.getLoadFactor(pattern),
            ops.getEleLoadTags(pattern),
            ops.getEleLoadClassTags(pattern),
        )
        data, position = ops.getEleLoadData(pattern), 0
        for tag, kind in zip(tags, kinds, strict=True) if factor else ():
            if kind not in _RECORD_SIZES:
                # The records run together, so after one of unknown length the rest cannot be told apart.
                # The end forces then show that loads are missing.
                break
            rows[kind].append([tag, factor, *data[position : position + _RECORD_SIZES[kind]]])
            position += _RECORD_SIZES[kind]
    return {kind: np.reshape(rows[kind], (-1, size + 2)) for kind, size in _RECORD_SIZES.items()}
