"""What each wall carries of the base shear.

It is read half way up the wall's lowest storey. At the very foot, a core's flanges take some of the
shear by bending out of their plane, which would leave its webs looking too lightly loaded.
"""

import numpy as np

from frameplug.analysis.cases.seismic.modal import Vibration
from frameplug.analysis.frame import Frame
from frameplug.analysis.states import without_round_off
from frameplug.mechanics.sway import Sway
from frameplug.mechanics.walls.plane import CellValues, strain_matrix
from frameplug.model.arrays import TRANSLATIONS, UZ, Array, share
from frameplug.model.frame import TOUCHING


def storey_shears(frame: Frame, vibration: Vibration) -> tuple[Array, Array]:
    """[shape, wall]: the shear in each wall's plane there; and [shape, wall, direction], the building's."""
    shears, totals = [], []
    for panel, shells in zip(frame.panels, frame.shells, strict=True):
        mesh, wall = panel.mesh, panel.wall
        level = np.mean(wall.levels[:2]) + TOUCHING
        low, high = np.sort(mesh.corners[..., 1])[:, (0, -1)].T
        widths = (low < level) * (level <= high) * mesh.areas / (high - low)
        sliding = strain_matrix(mesh)[CellValues.NAMES.index("shear") :: len(CellValues.NAMES)]
        moves = vibration.shapes[:, panel.nodes, TRANSLATIONS] @ panel.axes[:2].T
        shears.append(
            moves.reshape(len(moves), -1)
            @ (sliding.T @ (widths * shells.ratios * wall.thickness * wall.material.G))
        )
        above = frame.nodes.coordinates[:, UZ] > level
        totals.append(vibration.loads[:, above].sum(axis=1)[:, vibration.case.axes])
    count, ways = len(vibration.shapes), len(vibration.case.axes)
    return np.reshape(shears, (len(shears), count)).T, np.reshape(
        totals, (len(shears), count, ways)
    ).transpose(1, 0, 2)


def shares_of_base_shear(
    frame: Frame, vibration: Vibration, sway: Sway, shears: Array, totals: Array
) -> Array:
    """[wall, direction]: the part along it of `storey_shears`, as the building's peaks.

    A wall that does not stand on a support has no share.
    """
    axes = vibration.case.axes
    along = np.reshape(
        [
            panel.axes[0, axes] * frame.nodes.supported[panel.nodes[panel.mesh.lowest]].any()
            for panel in frame.panels
        ],
        (-1, len(axes)),
    )
    weights = np.einsum("dmn,nwd->mwd", sway.covariances, totals)
    carried = np.einsum("mw,mwd->wd", shears, weights) * along
    return without_round_off(share(carried, (weights * totals).sum(axis=0)), 1.0, 1.0)
