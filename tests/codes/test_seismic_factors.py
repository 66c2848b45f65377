"""The codes' tables, typed afresh, and their equations at points worked by hand."""

from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from frameplug.codes import aci318, asce7, asce41, en1998
from frameplug.model.actions.seismic import Asce7Spectrum


@pytest.mark.parametrize(
    ("code", "members", "wall"),
    [
        (en1998, [0.5] * 5, (0.5, 0.5, 1)),
        (aci318, [0.35, 0.7, 0.7, 0.7, 0.7], (0.35, 1, 1)),
        (asce41, [0.3, 0.3, 0.4, 0.6, 0.7], (0.25, 0.36, 1)),
    ],
)
def test_factors_on_gross_stiffness(code, members, wall):
    assert code.member_factors(np.arange(5) > 0, np.array([0.4, 0, 0.2, 0.4, 0.6])) == approx(members)
    assert astuple(code.WALL_FACTORS) == approx(wall)


def test_factors_on_slabs():
    assert approx((0.5, 0.25, 0.3333), rel=1e-3) == (en1998.SLAB, aci318.SLAB, asce41.SLAB)


def test_american_bars():
    """Eighths of an inch to No. 8; then the areas of the old square bars."""
    squares = {9: 1, 10: 1.125, 11: 1.25, 14: 1.5, 18: 2}
    expected = {n: n / 8 for n in range(3, 9)} | {n: side * 2 / np.pi**0.5 for n, side in squares.items()}
    assert approx(expected, abs=6e-4) == aci318.BAR_DIAMETERS


@pytest.mark.parametrize(
    ("keys", "period", "expected"),
    [
        ({}, 0.2, 0.25),
        ({}, 1.0, 0.1),
        ({"Ta": 0.5}, 1.0, 0.1 / 0.7),
        ({"Ta": 0.5, "SD1": 0.1, "SDS": 0.3}, 1.0, 0.025 / 0.85),
        ({"Ta": 0.5, "SD1": 0.125, "SDS": 0.3}, 1.0, 0.03125 / 0.825),
        ({"Ta": 0.5, "SD1": 0.15, "SDS": 0.3}, 1.0, 0.0375 / 0.8),
        ({"Ta": 0.5, "SD1": 0.2}, 1.0, 0.05 / 0.75),
        ({"Ta": 0.5, "SD1": 0.25}, 1.0, 0.0625 / 0.725),
        ({"TL": 1.0, "SDS": 0.4}, 2.0, 0.025),
        ({}, 5.0, 0.055),
        ({"SDS": 0.1, "SD1": 0.05}, 5.0, 0.01),
        ({"S1": 0.6}, 5.0, 0.075),
        ({"S1": 0.59}, 5.0, 0.055),
    ],
)
def test_asce_7_s_response_coefficient(keys, period, expected):
    spectrum = Asce7Spectrum(**{"SDS": 1.0, "SD1": 0.4, "TL": 8.0, "R": 5, "Ie": 1.25} | keys)
    assert asce7.response_coefficient(spectrum, period) == approx(expected)


def test_asce_7_s_drift_factor():
    factors = [asce7.drift_factor(Asce7Spectrum(1, 1, 8, R=5, Ie=1.25, Cd=Cd)) for Cd in (4.5, None)]
    assert factors == approx([3.6, 4])


def test_eurocode_8_s_storey_forces_and_eccentricity():
    assert en1998.storey_forces(np.array([2.0, 1.0]), np.array([3.0, 9.0])) == approx([0.4, 0.6])
    assert en1998.ACCIDENTAL_ECCENTRICITY == 0.05


def test_the_shear_at_which_a_wall_s_flexural_cracks_turn():
    """By hand, for lw = 3 m, h = 0.2 m, Nu = 1,000 kN and Mu/Vu = 3 m: 0.2646 + 1.7250 MPa."""
    assert aci318.flexure_shear_stress(28e6, 1.7250e6) == approx(1.9896e6, rel=1e-4)
