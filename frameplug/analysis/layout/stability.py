"""Finds floating parts and mechanisms before OpenSees can answer them with nonsense.

The test is kinematic, so it needs no stiffness and finds a mechanism that no load excites. A node
that only turns between releases is harmless until a moment acts on it, and the solve sees to that.
"""

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import splu

from frameplug.errors import InputError, UnstableError
from frameplug.mechanics.linear import groups
from frameplug.mechanics.member.beam import Beams
from frameplug.model.arrays import RZ, TRANSLATIONS, UX, UY, Array
from frameplug.model.frame import DIRECTIONS
from frameplug.model.layout import Nodes
from frameplug.wording import some

MOTIONS = ("move along X", "move along Y", "move along Z", "turn about X", "turn about Y", "turn about Z")


def check_stability(nodes: Nodes, beams: Beams, joined: Array) -> None:
    """`joined` lists pairs of nodes that something other than a member connects rigidly."""
    members = beams.members
    ties = [(centre, int(node)) for centre, followers in nodes.diaphragms for node in followers]
    attached = np.zeros(len(nodes.names), bool)
    attached[members.ends] = attached[joined] = True
    attached[[centre for centre, _ in nodes.diaphragms]] = True
    if not attached.all():
        loose = some(nodes.names[node] for node in np.nonzero(~attached)[0])
        raise InputError(f"nodes: no member or wall reaches {loose}. Connect or remove each such node.")

    part = groups(len(nodes.names), np.r_[members.ends, joined, np.array(ties, int).reshape(-1, 2)])
    floating = ~np.isin(part, part[nodes.supported.any(axis=1)])
    if floating.any():
        raise UnstableError(
            f"The part of the structure with nodes {some(nodes.names[n] for n in np.nonzero(floating)[0])} "
            "has no support and is not joined to a part that has. Add a support or a member."
        )
    spinning = np.nonzero(members.swivels.all(axis=0))[0]
    if len(spinning):
        raise UnstableError(
            f"Member {some(map(members.name_of, spinning))} is free to spin: T is released at "
            "both ends. Release it at one end only."
        )

    released = members.released.array.any(axis=0)
    motion = _free_motion(
        nodes, beams, groups(len(nodes.names), np.r_[members.ends, joined]), np.zeros(0, int)
    )
    if motion is None and released.any():
        body = groups(len(nodes.names), np.r_[members.ends[~released], joined])
        motion = _free_motion(nodes, beams, body, np.nonzero(released)[0])
    if motion is not None:
        # A diaphragm's centre is not the user's node, so it is never the one named.
        motion[[centre for centre, _ in nodes.diaphragms]] = 0
        node, direction = np.unravel_index(np.abs(motion).round(6).argmax(), motion.shape)
        there = (members.ends == node).any(axis=1) & (members.owner < members.own)
        meeting = some(map(members.name_of, np.nonzero(there)[0]))
        raise UnstableError(
            f"The structure is a mechanism: node {nodes.names[node]} is free to {MOTIONS[direction]} "
            f"({DIRECTIONS[direction]})" + (f", with member {meeting}" if meeting else "") + ". Add a "
            "support in that direction, or remove a release."
        )


def _free_motion(nodes: Nodes, beams: Beams, body: Array, released: Array) -> Array | None:
    """[node, 6] of a motion of the rigid bodies that strains nothing, if there is one.

    With `released` elements, only a motion in which some node moves, and does not just turn, counts.
    """
    count, size = body.max() + 1, max(float(np.ptp(nodes.coordinates, axis=0).max()), 1e-3)
    centres = np.stack([np.bincount(body, axis) for axis in nodes.coordinates.T], axis=1)
    arms = nodes.coordinates - (centres / np.bincount(body)[:, None])[body]
    # Each node's motion per unit motion of its body, whose turns are scaled to lengths.
    follow = np.tile(np.eye(6), (len(body), 1, 1))
    follow[:, :3, 3:] = np.cross(np.eye(3), arms[:, None]).transpose(0, 2, 1)
    follow[:, :, 3:] /= size

    # Each restraint is a weighted sum of the motions of two nodes.
    node, direction = np.nonzero(nodes.fixed | (nodes.springs > 0))
    pairs, weights = [np.c_[node, node]], [np.stack([np.eye(6)[direction], np.zeros((len(node), 6))], axis=1)]
    force, member = np.nonzero(~beams.members.released.take(released).array)
    pairs.append(beams.members.ends[released[member]])
    weights.append(beams.end_forces[force, released[member]])
    for centre, followers in nodes.diaphragms:
        dx, dy, _ = (nodes.coordinates[followers] - nodes.coordinates[centre]).T
        for tied, lever in ((UX, dy), (UY, -dx), (RZ, 0 * dx)):
            tie = np.zeros((len(followers), 2, 6))
            tie[:, 0, tied], tie[:, 1, RZ] = 1, lever
            tie[:, 1, tied] -= 1
            pairs.append(np.c_[followers, np.full(len(followers), centre)])
            weights.append(tie)
    ends = np.concatenate(pairs)
    rows = np.einsum("rek,rekj->rej", np.concatenate(weights), follow[ends])
    rows /= np.linalg.norm(rows, axis=(1, 2), keepdims=True)
    counted = follow[:, TRANSLATIONS] if len(released) else follow * np.repeat([1, size], 3)[:, None]
    measure = np.zeros((count, 6, 6))
    np.add.at(measure, body, counted.transpose(0, 2, 1) @ counted / np.bincount(body)[body, None, None])
    mode = _null_vector(
        rows.reshape(-1, 12), (6 * body[ends][..., None] + np.arange(6)).reshape(-1, 12), measure
    )
    if mode is None:
        return None
    motion = np.einsum("nkj,nj->nk", follow, mode.reshape(-1, 6)[body]) * (1, 1, 1, size, size, size)
    # Name a translation where there is a clear one: it is easier to picture than a turn.
    return motion * (1, 1, 1, 0.05, 0.05, 0.05) / np.abs(motion).max()


def _null_vector(values: Array, columns: Array, measure: Array) -> Array | None:
    """A vector that the sparse rows map to nothing, and that is not small by each body's `measure`."""
    size = 6 * len(measure)
    rows = np.arange(len(values)).repeat(values.shape[1])
    matrix = sparse.csr_array((values.ravel(), (rows, columns.ravel())), shape=(len(values), size))
    normal = sparse.csc_array(matrix.T @ matrix + 1e-13 * sparse.eye_array(size))
    factor = splu(normal, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    vector = np.random.default_rng(0).normal(size=size)
    for _ in range(6):
        vector = factor.solve((measure @ vector.reshape(-1, 6, 1)).ravel())
        vector /= np.sqrt(vector @ (measure @ vector.reshape(-1, 6, 1)).ravel())
    # Supports that are in line but for rounded coordinates are still a mechanism.
    return vector if np.linalg.norm(matrix @ vector) < 1e-4 / np.sqrt(size / 6) ** 3 + 1e-7 else None
