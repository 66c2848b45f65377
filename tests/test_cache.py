"""The cache may only ever save time."""

import json
import os
import subprocess
import sys

from support.builders import CONCRETE, beam_section

from frameplug.cache import cached


def test_a_stored_value_is_reused_and_a_damaged_one_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setenv("FRAMEPLUG_CACHE", str(tmp_path))
    assert cached("key", lambda: [1.5]) == cached("key", lambda: [9.0]) == [1.5]
    assert cached("other key", lambda: [9.0]) == [9.0]
    for damage in (
        lambda text: text[:9],
        lambda text: text.replace("[", "[7"),
        lambda text: "[]",
        lambda text: "",
    ):
        for file in tmp_path.rglob("*.json"):
            file.write_text(damage(file.read_text()))
        assert cached("key", lambda: [1.5]) == cached("key", lambda: [9.0]) == [1.5]


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FRAMEPLUG_CACHE", str(tmp_path / "file" / "cache"))
    assert [cached("key", lambda: [1.0]), cached("key", lambda: [2.0])] == [[1.0], [2.0]]


def test_two_processes_fill_one_cache_and_agree_with_no_cache(tmp_path):
    model = tmp_path / "s.json"
    model.write_text(json.dumps({"materials": CONCRETE, "sections": {"s": beam_section(310, 590)}}))
    command = [sys.executable, "-m", "frameplug", "section", str(model), "--json"]
    runs = [
        subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | {"FRAMEPLUG_CACHE": place})
        for place in (str(tmp_path / "cache"), str(tmp_path / "cache"), "off")
    ]
    first, second, uncached = (json.loads(run.communicate()[0]) for run in runs)
    assert first == second == uncached
    assert {file.suffix for file in (tmp_path / "cache").glob("*/*")} == {".json"}
