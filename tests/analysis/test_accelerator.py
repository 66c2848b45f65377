"""When the loop gives up."""

from frameplug.analysis.accelerator import hopeless


def test_a_stalled_case_is_hopeless_and_a_slow_one_is_not():
    assert hopeless([1.0] + [0.3, 0.4] * 30)
    assert not hopeless([0.9**solve for solve in range(60)])
