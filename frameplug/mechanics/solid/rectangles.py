"""Solid results for rectangles, shipped with the program. `benchmarks/tabulate_rectangles.py` makes them."""

from functools import cache
from importlib.resources import files

import numpy as np

from frameplug.model.arrays import Array

WIDTHS = np.geomspace(0.2, 5.0, 15)
"""Over the depth."""
COLUMNS = range(4, 15)
"""Those of the table's spacings that are shipped: 0.08 to 4.6 depths."""
POISSON = 0.2
FILE = "rectangles.npy"


@cache
def _shipped() -> Array:
    """[width, spacing, depth, value]"""
    with (files("frameplug.mechanics.solid") / FILE).open("rb") as file:
        return np.asarray(np.load(file), float)


def shipped_blocks(width: float, poisson: float) -> Array | None:
    """[spacing, depth, value] for a rectangle of unit depth, by a cubic through four widths."""
    if poisson != POISSON or not WIDTHS[0] <= width <= WIDTHS[-1]:
        return None
    position = np.log(width / WIDTHS[0]) / np.log(WIDTHS[1] / WIDTHS[0])
    first = min(max(int(position) - 1, 0), len(WIDTHS) - 4)
    return np.tensordot(lagrange(np.array([position - first]), 4)[0], _shipped()[first : first + 4], axes=1)


def lagrange(position: Array, count: int) -> Array:
    """Weights [station, node] of the polynomial through nodes 0, 1, ... count − 1."""
    weights = np.ones((count, len(position)))
    for node in range(count):
        for other in range(count):
            if other != node:
                weights[node] *= (position - other) / (node - other)
    return weights.T
