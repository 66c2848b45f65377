"""The spectra at points worked by hand from the standards' equations, and their tables typed afresh."""

import numpy as np
from pytest import approx

from frameplug.codes import asce7, en1998
from frameplug.model.actions.seismic import Asce7Spectrum, Eurocode8Spectrum


def test_eurocode_8_s_grounds():
    """Tables 3.2 and 3.3, column by column."""
    columns = {
        kind: list(zip(*(grounds[name] for name in "ABCDE"), strict=True))
        for kind, grounds in en1998.GROUNDS.items()
    }
    assert columns == {
        1: [(1, 1.2, 1.15, 1.35, 1.4), (0.15, 0.15, 0.2, 0.2, 0.15), (0.4, 0.5, 0.6, 0.8, 0.5), (2,) * 5],
        2: [
            (1, 1.35, 1.5, 1.8, 1.6),
            (0.05, 0.05, 0.1, 0.1, 0.05),
            (0.25, 0.25, 0.25, 0.3, 0.25),
            (1.2,) * 5,
        ],
    }


def test_eurocode_8_s_elastic_and_design_spectra():
    periods = np.array([1e-9, 0.075, 0.15, 0.5, 1.0, 4.0])
    elastic, design = (
        en1998.acceleration(Eurocode8Spectrum(0.2, 1.2, 0.15, 0.5, 2.0, q), periods, 0.05)
        for q in (None, 4.0)
    )
    assert elastic == approx([0.24, 0.42, 0.6, 0.6, 0.3, 0.0375])
    assert design == approx([0.16, 0.155, 0.15, 0.15, 0.075, 0.04])


def test_more_damping_lowers_the_elastic_spectrum_as_far_as_0_55():
    spectrum = Eurocode8Spectrum(0.2, 1.2, 0.15, 0.5, 2.0)
    plateaus = [en1998.acceleration(spectrum, np.array([0.3]), damping)[0] for damping in (0.02, 0.1, 0.35)]
    assert plateaus == approx([0.6 * 1.1952, 0.6 * 0.8165, 0.6 * 0.55], rel=1e-4)


def test_eurocode_8_s_other_values():
    assert (en1998.ENOUGH_MASS, en1998.OTHER_DIRECTION) == (0.9, 0.3)


def test_asce_7():
    periods = np.array([1e-9, 0.05, 0.1, 0.5, 1.5, 4.0])
    elastic = [0.48, 0.84, 1.2, 1.2, 0.4, 0.075]
    assert asce7.acceleration(Asce7Spectrum(1.2, 0.6, 2.0), periods) == approx(elastic)
    assert asce7.acceleration(Asce7Spectrum(1.2, 0.6, 2.0, R=5, Ie=1.25), periods) == approx(
        np.divide(elastic, 4)
    )
