"""How a load is shared among an element's corners."""

import numpy as np
from pytest import approx

from frameplug.mechanics.slabs.spread import _shares


def test_a_triangle_shares_by_the_lever_rule():
    corners = np.array([[[0.0, 0], [4, 0], [0, 2], [0, 2]]]) - (1, 1)
    assert _shares(corners, np.array([True]))[0] == approx([0.25, 0.25, 0.5, 0])
