"""The tuned equation solver against OpenSees's own."""

import json

import numpy as np
import pytest
import scipy.sparse as sparse
from support.builders import beam_grid, building, envelope_wall, one_member, random_frame
from support.references import read_rows

import frameplug
from frameplug.analysis.layout import whole
from frameplug.engine import factors, opensees, solver

QUAKE = {"seismic": {"q": {"mass": {"G": 1}, "spectrum": {"ag": 0.1, "ground": "B"}, "modes": 4}}}
MODELS = {
    "frame": random_frame(2),
    "grillage": beam_grid(7, 7, 50, method="stepped"),
    "diaphragms and modes": building(3, 3, diaphragms=True) | QUAKE | {"analysis": {"method": "stepped"}},
    "slits": envelope_wall(read_rows("envelope_walls.csv")[0], method="slits", mesh=0.5),
}


def with_solver(model, name):
    return frameplug.run(model | {"analysis": model.get("analysis", {}) | {"solver": name}})


def answers(case):
    state = case["cracked"]
    yield [node["displacement"][:3] for node in state["nodes"].values()] + [
        w["top_displacement"] for w in state["walls"].values()
    ]
    yield [moment for member in state["members"].values() for moment in member["My"]]
    yield [ratio for ratios in case["stiffness"].values() for ratio in ratios.values()]


@pytest.fixture
def as_if_large(monkeypatch):
    """Small models take the paths of large ones: sparse factors, reused as preconditioners."""
    monkeypatch.setattr(factors, "SMALL_BAND", 0)
    monkeypatch.setattr(
        solver, "factorise", lambda *given: factors.Factor(factors.factorise(*given).solve, 40)
    )


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("name", MODELS)
def test_tuned_and_plain_agree_to_the_loop_s_tolerance(name, large, request):
    if large:
        request.getfixturevalue("as_if_large")
    tuned, plain = (with_solver(MODELS[name], which) for which in ("auto", "plain"))
    assert (tuned.converged, plain.converged) == (True, True)
    for case in plain.cases:
        for ours, theirs in zip(answers(tuned.cases[case]), answers(plain.cases[case]), strict=True):
            assert np.array(ours) == pytest.approx(np.array(theirs), abs=1e-3 * np.abs(theirs).max(initial=0))


def test_a_reused_factorisation_leaves_no_trace_of_the_order_of_combinations(as_if_large):
    combinations = {name: {"factors": {"G": factor}} for name, factor in (("a", 1.0), ("b", 0.6), ("c", 1.2))}
    there, back = (
        frameplug.run(MODELS["grillage"] | {"combinations": dict(order(combinations.items()))}).cases
        for order in (list, reversed)
    )
    assert there == back


@pytest.mark.parametrize("name", ["auto", "plain"])
@pytest.mark.parametrize("checked_first", [True, False])
def test_both_refuse_a_mechanism(name, checked_first, monkeypatch):
    if not checked_first:
        monkeypatch.setattr(whole, "check_stability", lambda *model: None)
    model = one_member("pinned", None, [{"nodes": "B", "force": [0, 3, -10]}]) | {
        "nodes": {"A": [0, 0, 0], "B": [4, 3, 1]}
    }
    with pytest.raises(frameplug.UnstableError):
        with_solver(model, name)


def test_a_factorisation_is_reused_while_the_stiffness_changes_little():
    line = sparse.diags([-1, 2.0, -1], [-1, 0, 1], shape=(25, 25))
    cube = sparse.csc_array(sparse.kronsum(sparse.kronsum(line, line), line))
    rng, tuned, counts = np.random.default_rng(0), solver.Solver(), []
    load = rng.normal(size=cube.shape[0])
    for spread in (0, 1e-7, 2e-7, 30):
        matrix, answer = (
            sparse.csc_array(cube + sparse.diags(spread * rng.random(len(load)))),
            np.empty(len(load)),
        )
        arrays = {
            "values": matrix.data,
            "indices": matrix.indices,
            "index_ptr": matrix.indptr,
            "rhs": load,
            "x": answer,
        }
        assert (
            tuned.solve(
                num_eqn=len(load), nnz=matrix.nnz, **{key: array.data for key, array in arrays.items()}
            )
            == 0
        )
        assert np.abs(matrix @ answer - load).max() < 1e-6
        counts.append(tuned.factorisations)
    assert counts == [1, 1, 1, 2]


def test_only_the_older_opensees_says_that_a_newer_python_is_faster(cli, tmp_path):
    model = building(12, 8)
    model["supports"] = {}  # it stops at the first check
    (tmp_path / "m.json").write_text(json.dumps(model))
    assert cli("run", "m.json").stderr.count("Python 3.12") == (not opensees.has_python_solvers())
