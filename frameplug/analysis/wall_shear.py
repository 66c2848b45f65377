"""A wall's shear half way up its lowest storey.

At the very foot, a core's flanges take some of the shear by bending out of their plane, which would
leave its webs looking too lightly loaded.
"""

from dataclasses import replace

import numpy as np

from frameplug.analysis.frame import Frame
from frameplug.analysis.states import State
from frameplug.engine.shells import Shells
from frameplug.mechanics.walls.plane import CellValues, strain_matrix
from frameplug.model.arrays import TRANSLATIONS, Array
from frameplug.model.frame import TOUCHING
from frameplug.model.wall import Panel, Wall

IN_LINE = 0.999
"""The cosine between two walls that are no flanges to each other."""


def shear_level(wall: Wall) -> float:
    return float(np.mean(wall.levels[:2])) + TOUCHING


def storey_shear(shells: Shells, displacements: Array) -> Array:
    """In the wall's plane and at its present stiffness, for displacements [shape, node, 6]."""
    panel = shells.panel
    mesh, wall, level = panel.mesh, panel.wall, shear_level(panel.wall)
    low, high = np.sort(mesh.corners[..., 1])[:, (0, -1)].T
    widths = (low < level) * (level <= high) * mesh.areas / (high - low)
    sliding = strain_matrix(mesh)[CellValues.NAMES.index("shear") :: len(CellValues.NAMES)]
    moves = displacements[:, panel.nodes, TRANSLATIONS] @ panel.axes[:2].T
    return moves.reshape(len(moves), -1) @ (
        sliding.T @ (widths * shells.ratios * wall.thickness * wall.material.G)
    )


def with_web_shears(frame: Frame, state: State) -> State:
    """The frame's last state, with the greater of the two shears in each wall that has a flange."""
    bases = state.wall_bases.copy()
    for base, shells in zip(bases, frame.shells, strict=True):
        if any(_flanges(other, shells.panel) for other in frame.panels):
            base[0] = max(base[0], storey_shear(shells, state.displacements[None])[0], key=abs)
    return replace(state, wall_bases=bases)


def _flanges(one: Panel, other: Panel) -> bool:
    foot, beside = (panel.nodes[panel.mesh.lowest] for panel in (one, other))
    return bool(abs(one.axes[0] @ other.axes[0]) < IN_LINE and np.isin(foot, beside).any())
