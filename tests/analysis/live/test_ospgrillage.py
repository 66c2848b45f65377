"""The real ospgrillage package as a client."""

import runpy

import numpy as np
import pytest
from support.references import MODELS


def test_a_deck_with_two_load_cases_and_a_moving_load(ops, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # ospgrillage writes its material library here
    script = (MODELS / "ospgrillage_deck.py").read_text()
    cracked = runpy.run_path(str(MODELS / "ospgrillage_deck.py"))
    steps, results = cracked["steps"], cracked["results"]
    assert (len(steps), steps.converged) == (2 + 9, True)
    steps[5].save(tmp_path / "out", report=False)

    def plain_ospgrillage(before=""):
        space = {}
        exec(script.split("# --- added")[0] + before + "\ndeck.analyze()", space)
        return space["deck"].get_results()

    def sags(results):
        return np.array(results.displacements.sel(Component="y"), float)

    whole, rebuilt = plain_ospgrillage(), plain_ospgrillage((tmp_path / "out" / "stiffness.py").read_text())
    assert (sags(results).min(axis=1)[[0, 5, 6]] < 1.15 * sags(whole).min(axis=1)[[0, 5, 6]]).all()
    assert sags(results)[5] == pytest.approx(sags(rebuilt)[5], abs=1e-9)
    assert np.array(results.forces[5], float) == pytest.approx(
        np.array(rebuilt.forces[5], float), abs=0.1, nan_ok=True
    )
