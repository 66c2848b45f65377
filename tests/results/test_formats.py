"""Results and inputs as each released format stored them. Those files are never regenerated."""

import json

import pytest
from support.references import DATA

import frameplug


@pytest.mark.parametrize("path", sorted(DATA.glob("format-*/*.json")), ids=lambda path: path.name)
def test_a_stored_result_opens_whole_and_its_input_is_still_valid(path, tmp_path):
    stored, result = json.loads(path.read_text("utf-8")), frameplug.load_result(path)
    assert dict(result) == stored
    result.save(tmp_path, xlsx=True)
    assert all(
        name in (tmp_path / "report.html").read_text("utf-8") and name in repr(result)
        for name in stored["cases"]
    )
    frameplug.Model(**stored["input"])


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "result.json").write_text('{"format": 2}')
    for opening in (lambda: frameplug.load_result(tmp_path), lambda: frameplug.Model(format=2)):
        with pytest.raises(frameplug.InputError, match="Upgrade frameplug"):
            opening()
