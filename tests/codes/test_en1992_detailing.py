"""Least and greatest reinforcement, at points worked by hand from the clauses."""

import numpy as np
from pytest import approx

from frameplug.codes import en1992_detailing as rules
from frameplug.model.section import Material


def concrete(fck):
    return Material("c", fck * 1e6, 33e9, 2.9e6, 0.2, 200e9, 500e6, 2.0, 25e3)


def test_shares():
    beams = (
        rules.MOST_STEEL,
        rules.DEEPEST_AXIS,
        rules.TOP_AT_ENDS,
        rules.BOTTOM_AT_ENDS,
        rules.SECONDARY_BARS,
    )
    assert beams == (0.04, 0.45, 0.15, 0.25, 0.2)
    assert (rules.WALL_VERTICAL, rules.WALL_HORIZONTAL, rules.WALL_HORIZONTAL_SHARE) == (0.002, 0.001, 0.25)


def test_least_steel():
    assert [rules.least_tension_ratio(concrete(fck)) for fck in (16, 64 / 27 * 15.625)] == approx(
        [0.0013, 0.0017333], rel=1e-4
    )
    assert rules.least_column_steel(0.2, np.array([1e6, 4e6]), 400e6) == approx([4e-4, 1e-3])
    assert rules.least_stirrup_ratio(concrete(25)) == approx(0.0008)
    assert [rules.least_eccentricity(depth) for depth in (0.3, 0.9)] == approx([0.02, 0.03])


def test_spacings():
    assert [rules.stirrup_spacing(depth) for depth in (0.4, 1.0)] == approx([0.3, 0.6])
    assert [rules.tie_spacing(*pair) for pair in ((0.012, 0.3), (0.025, 0.3), (0.025, 0.6))] == approx(
        [0.24, 0.3, 0.4]
    )
    assert [rules.clear_spacing(bar) for bar in (0.016, 0.032)] == approx([0.025, 0.032])
    assert [rules.slab_spacing(depth) for depth in (0.1, 0.2)] == approx([0.2, 0.25])
    assert [rules.wall_spacing(depth) for depth in (0.12, 0.2)] == approx([0.36, 0.4])


def test_annex_f():
    found = rules.membrane_tension(
        np.array([1.0, 1.0, 1.0]), np.array([0.5, -1.0, -12.0]), np.array([-3.0, 3.0, 3.0])
    )
    assert found == approx(np.array([[4, 4, 1.75], [3.5, 2, 0]]))
