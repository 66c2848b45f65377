"""What each wall carries of the base shear, half way up its lowest storey."""

import numpy as np

from frameplug.analysis.cases.seismic.modal import Vibration
from frameplug.analysis.frame import Frame
from frameplug.analysis.states import without_round_off
from frameplug.analysis.wall_shear import shear_level, storey_shear
from frameplug.mechanics.sway import Sway
from frameplug.model.arrays import UZ, Array, share


def storey_shears(frame: Frame, vibration: Vibration) -> tuple[Array, Array]:
    """[shape, wall]: the shear in each wall's plane there; and [shape, wall, direction], the building's."""
    shears, totals = [], []
    for shells in frame.shells:
        shears.append(storey_shear(shells, vibration.shapes))
        above = frame.nodes.coordinates[:, UZ] > shear_level(shells.panel.wall)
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
