"""Expected shapes are the closed form for two equal masses on three equal springs: (1, 1) and (1, -1)."""

import numpy as np
import pytest

from frameplug.mechanics.sway import drawn_shape


@pytest.mark.parametrize("scale", [0.02, -0.02])
@pytest.mark.parametrize("round_off", [1e-9, -1e-9])
@pytest.mark.parametrize("second", [1, -1])
def test_a_mode_is_drawn_one_way_whatever_its_sign_and_round_off(scale, round_off, second):
    shape = scale * np.array([[1, 0, 0], [second + round_off, 0, 0]])
    assert drawn_shape(shape).tolist() == [[1, 0, 0], [second, 0, 0]]


def test_a_mode_that_moves_no_node_is_drawn_at_rest():
    assert drawn_shape(np.zeros((2, 3))).tolist() == [[0, 0, 0], [0, 0, 0]]
