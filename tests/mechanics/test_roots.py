"""Expected values are closed forms."""

import numpy as np
import pytest

from frameplug.mechanics.roots import bisected


@pytest.mark.parametrize(("rounds", "halvings"), [(12, 1), (4, 3), (2, 6)])
def test_bisection_ends_on_the_last_step_short_of_each_root(rounds, halvings):
    cubes, high = np.array([1e-12, 0.3, 2.0, 26.0]), np.array([1.0, 1.0, 2.0, 3.0])
    found = bisected(lambda x, at: x**3 < cubes[at], np.zeros(4), high, rounds, halvings)
    step = high / 2**12
    assert found == pytest.approx(np.floor(np.cbrt(cubes) / step) * step, abs=1e-12)
