"""Tables that are written straight from arrays, read back by Python's own `json` and `csv`."""

import csv
import io
import json

import numpy as np
import pytest
from support.builders import random_frame

import frameplug
from frameplug.results import json_text, sheets
from frameplug.results.packed import Packed

NAMES = ["a", 'say "null"', "50%b, [x]", "Ж\0", "e"]


@pytest.fixture(autouse=True)
def in_small_pieces(monkeypatch):
    monkeypatch.setattr(json_text, "NAMES_AT_ONCE", 2)
    monkeypatch.setattr(sheets, "BLOCK_ROWS", 3)


def read_back(tree):
    return json.loads(b"".join(json_text.to_json(tree)))


def test_a_row_a_name():
    columns = {
        "x": np.array([1.5, np.nan, -2e-30, np.inf, 0.0]),
        "at": np.arange(10.0).reshape(2, 5).T,
        "mode": np.array(NAMES[::-1], object),
    }
    expected = {
        name: {"x": x, "at": [row, row + 5], "mode": NAMES[4 - row]}
        for row, (name, x) in enumerate(zip(NAMES, [1.5, None, -2e-30, None, 0], strict=True))
    }
    table = Packed(NAMES, columns, None)
    assert read_back({"before": "\0", "table": table}) == {"before": "\0", "table": expected}
    assert dict(table) == expected


@pytest.mark.parametrize("first", [[0, 1, 4, 5, 7, 9], [0, 0, 4, 4, 9, 9]])
def test_any_number_of_rows_a_name(first):
    table = Packed(NAMES, {"x": np.arange(9) / 4, "n": np.arange(9)}, np.array(first))
    expected = {
        name: {"x": [n / 4 for n in range(a, b)], "n": list(range(a, b))}
        for name, a, b in zip(NAMES, first, first[1:], strict=False)
    }
    assert read_back([table, Packed([], {"x": np.zeros(0)}, None), table]) == [expected, {}, expected]
    assert dict(table) == expected


def test_cells_of_every_kind():
    columns = {
        "same": "a,b",
        "x": np.array([1.0, np.nan, 3.0, 4.0]),
        "count": [1, None, 3, 4],
        "mixed": [1, 1.0, "null", None],
        "name": ['"', "],[", "", "Ж"],
    }
    text = sheets.to_csv(sheets.Sheet("any", columns)).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text, newline=""))) == [
        list(columns),
        ["a,b", "1.0", "1", "1", '"'],
        ["a,b", "", "", "1.0", "],["],
        ["a,b", "3.0", "3", "null", ""],
        ["a,b", "4.0", "4", "", "Ж"],
    ]


def test_a_fresh_result_and_the_same_one_loaded_write_and_say_the_same(tmp_path):
    fresh = frameplug.run(random_frame(2))
    said = repr(fresh)
    fresh.save(tmp_path / "fresh")
    loaded = frameplug.load_result(tmp_path / "fresh")
    loaded.save(tmp_path / "again")
    assert (repr(loaded), dict(loaded)) == (said, dict(fresh))
    for file in (tmp_path / "fresh").iterdir():
        assert file.read_bytes() == (tmp_path / "again" / file.name).read_bytes(), file.name
