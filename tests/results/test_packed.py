"""A result that is written from its arrays, against the same one written from plain data."""

import json

import pytest
from support.references import sample

import frameplug


@pytest.mark.parametrize("name", ["skew_deck", "seismic/columns_in_wall"])
def test_the_files_are_the_same_whether_or_not_the_result_was_read_first(name, tmp_path):
    result = frameplug.run(sample(name))
    result.save(tmp_path / "arrays", report=False)
    assert json.loads((tmp_path / "arrays" / "result.json").read_text("utf-8")) == json.loads(
        json.dumps(dict(result), allow_nan=False)
    )
    frameplug.load_result(tmp_path / "arrays").save(tmp_path / "plain", report=False)
    first, second = (
        {path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()}
        for folder in ("arrays", "plain")
    )
    assert first == second and len(first) > 3
