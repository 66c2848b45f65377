"""Nested dissection against NumPy's dense solver."""

import numpy as np
import pytest
import scipy.sparse as sparse

from frameplug.engine.fronts import Fronts


def cube(side):
    line = sparse.diags_array([-1, 2.1, -1], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.kronsum(sparse.kronsum(line, line), line)


def with_hubs(matrix, count=3):
    """Unknowns that touch hundreds of others, as a diaphragm's do."""
    ties = sparse.random_array((matrix.shape[0], count), density=0.4, random_state=1) * 0.01
    return sparse.block_array([[matrix, ties], [ties.T, 9 * sparse.eye_array(count)]])


MATRICES = {
    "cube": cube(11),
    "hubs": with_hubs(cube(10)),
    "apart": sparse.block_diag([cube(8), sparse.eye_array(300), cube(3), cube(7)]),
    "full": np.eye(400) + 1,
    "one": np.array([[4.0]]),
}


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("long_run", [0, 15, 10**6])
def test_it_solves_as_a_dense_solver_does_in_any_numbering(name, long_run, monkeypatch):
    monkeypatch.setattr("frameplug.engine.fronts.LONG_RUN", long_run)
    random, dense = np.random.default_rng(0), sparse.csc_array(MATRICES[name]).toarray()
    order = random.permutation(len(dense))
    dense, loads = dense[order][:, order], random.normal(size=(len(dense), 2))
    fronts, expected = Fronts(sparse.csc_array(dense)), np.linalg.solve(dense, loads)
    assert fronts.solve(loads) == pytest.approx(expected, abs=1e-10)
    assert fronts.solve(loads[:, 0]) == pytest.approx(expected[:, 0], abs=1e-10)


@pytest.mark.parametrize("shift", [1.0, 7.0])
def test_a_matrix_that_is_not_positive_definite_is_refused(shift):
    with pytest.raises(np.linalg.LinAlgError):
        Fronts(sparse.csc_array(cube(9) - shift * sparse.eye_array(9**3)))
