"""How the loop steps, and when it gives up."""

import numpy as np
from pytest import approx

from frameplug.analysis.accelerator import Accelerator, hopeless


def settled(law, start, steps):
    accelerator, used, history = Accelerator(), np.array([start]), []
    for _ in range(steps):
        history.append(float(abs(law(used) - used)[0]))
        accelerator.caution(history)
        used = accelerator.step(used, law(used))
    return used[0]


def test_a_slow_linear_law_is_solved_in_a_few_steps():
    assert settled(lambda x: 0.9 * x + 0.05, 0.0, 5) == approx(0.5, abs=1e-5)


def test_a_balance_that_is_unstable_is_left_for_the_stable_one():
    """x = 2·tanh(x) at 0, where substitution runs away, and at 1.915."""
    assert settled(lambda x: x + 0.2 * (2 * np.tanh(x) - x), 0.05, 25) == approx(1.91501, abs=1e-3)


def test_a_stalled_case_is_hopeless_and_a_slow_one_is_not():
    assert hopeless([1.0] + [0.3, 0.4] * 30)
    assert not hopeless([0.9**solve for solve in range(60)])
