"""Every way of factorising, against NumPy's dense solve."""

import numpy as np
import pytest
import scipy.sparse as sparse
from pytest import approx

from frameplug.engine import factors

WAYS = {
    "band": {},
    "SuperLU": {"SMALL_BAND": 0},
    "fronts": {"SMALL_BAND": 0, "LARGE_BAND": 0, "FLAT": 0, "FEW_EQUATIONS": 0},
}


def two_nets(side, second=1.0):
    """Square nets of springs that do not touch, with their unknowns in turn."""
    line = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.csc_array(sparse.kron(sparse.kronsum(line, line), sparse.diags_array([1.0, second])))


@pytest.mark.parametrize("way", WAYS)
def test_a_part_that_the_first_load_leaves_alone_answers_a_later_one(way, monkeypatch):
    for name, value in (WAYS[way] | {"MANY_EQUATIONS": 0}).items():
        monkeypatch.setattr(factors, name, value)
    matrix, later = two_nets(15, 3.0), np.random.default_rng(0).standard_normal((450, 2))
    first = later[:, 0] * (np.arange(450) % 2 == 0)
    factor = factors.factorise(matrix, load=first)
    for load in (first, later[:, 1], later):
        assert factor.solve(load) == approx(np.linalg.solve(matrix.toarray(), load), abs=1e-10)


def test_a_singular_part_is_refused_once_it_is_loaded(monkeypatch):
    monkeypatch.setattr(factors, "MANY_EQUATIONS", 0)
    factor = factors.factorise(two_nets(5, 0.0), load=1.0 * (np.arange(50) == 0))
    with pytest.raises(RuntimeError):
        factor.solve(np.ones(50))
