"""Makes the solid results that are shipped for rectangles: under a minute.

Run it after any change to the numbers of `frameplug/mechanics/solid/`.
"""

from pathlib import Path

import numpy as np

from frameplug.mechanics.solid import rectangles
from frameplug.mechanics.solid.block import solve_half_block
from frameplug.mechanics.solid.half_block import as_values
from frameplug.mechanics.solid.table import DepthAxis, spacing_of
from frameplug.model.shape import rectangle
from frameplug.threads import one_thread


def of_width(width):
    shape = rectangle(width, 1.0)
    return [
        [
            as_values(solve_half_block(shape, depth, spacing_of(column), rectangles.POISSON))
            for column in rectangles.COLUMNS
        ]
        for depth in DepthAxis(shape).depths.tolist()
    ]


if __name__ == "__main__":
    with one_thread():
        table = np.array([of_width(width) for width in rectangles.WIDTHS.tolist()], np.float32)
    np.save(Path(rectangles.__file__).with_name(rectangles.FILE), table.swapaxes(1, 2).copy())
