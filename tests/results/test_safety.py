"""Names stay text, and no failure harms a file that is already there."""

import csv
import errno
import json
import os
import resource
import signal
import subprocess
import sys

import openpyxl
import pytest
from support.browser import opened
from support.builders import CONCRETE, beam_section
from support.references import DATA

import frameplug
from frameplug import InputError

NAMES = [
    '</script><img src=x onerror="alert(1)">',
    '<a href="https://example.invalid">b</a> %{x} {{ 7*7 }}',
    "=1+1",
    '@SUM(1);"a",b',
    "../../up",
    "red\x1b[31m\nline",
]


def awkward_model():
    members = {
        name: {"nodes": [NAMES[i - 1], name], "section": NAMES[0]} for i, name in enumerate(NAMES) if i
    }
    return {
        "title": NAMES[0] + NAMES[-1],
        "analysis": {"method": "stepped"},
        "materials": CONCRETE,
        "sections": {NAMES[0]: beam_section()},
        "nodes": {name: [i, 0, 0] for i, name in enumerate(NAMES)},
        "supports": {NAMES[0]: "fixed", NAMES[-1]: "fixed"},
        "members": members,
        "loads": [{"case": NAMES[0], "members": list(members), "uniform": [0, 0, -60]}],
        "combinations": {name: {"factors": {NAMES[0]: 1}} for name in NAMES},
    }


def test_names_stay_text_in_every_output(cli, tmp_path):
    (tmp_path / "m.json").write_text(json.dumps(awkward_model()))
    done = cli("run", "m.json", "--xlsx", "--out", "a/b/out")
    out = tmp_path / "a" / "b" / "out"
    assert done.returncode == 0
    assert "\x1b" not in done.stdout + done.stderr
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {tmp_path, out}
    assert list(frameplug.load_result(out).cases) == NAMES

    with (out / "modifiers.csv").open(encoding="utf-8-sig") as file:
        members = [row["member"] for row in csv.DictReader(file)]
    assert members[:5] == [NAMES[1], "'=1+1", "'" + NAMES[3], NAMES[4], r"red\x1b[31m\nline"]
    sheet = openpyxl.load_workbook(out / "tables.xlsx")["modifiers"]
    assert (sheet["B3"].value, sheet["B3"].data_type) == ("=1+1", "s")
    assert "<img" not in frameplug.load_result(out)._repr_html_()
    with opened(out / "report.html") as page:
        assert page.inner_text("h1").startswith(NAMES[0])
        assert page.locator("img[src=x], a[href*=invalid]").count() == 0
        assert page.locator("#convergence .legendtext").all_text_contents()[:2] == NAMES[:2]
        assert page.locator("#diagrams .xtitle").text_content() == f"distance from node {NAMES[0]} [m]"


def test_the_workbook_has_the_modifiers_as_etabs_orders_them(tmp_path):
    result = frameplug.run(DATA / "spandrel.toml")
    result.save(tmp_path, report=False, xlsx=True)
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    head, first, *_ = book["modifiers"].values
    assert [heading.split()[0] for heading in head[1:5]] == ["member", "torsion", "I22", "I33"]
    ratios = result.cases["service"]["stiffness"][first[1]]
    assert first[2:5] == pytest.approx([ratios[f"{key}_ratio"] for key in ("GJ", "EIz", "EIy")], abs=1e-5)
    assert set(book.sheetnames) == {path.stem for path in tmp_path.glob("*.csv")}


def test_a_table_too_long_for_a_worksheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr("frameplug.results.sheets.WORKBOOK_ROWS", 50)
    frameplug.run(DATA / "spandrel.toml").save(tmp_path, report=False, xlsx=True)
    pages = [
        page for page in openpyxl.load_workbook(tmp_path / "tables.xlsx") if page.title.startswith("forces")
    ]
    rows = len((tmp_path / "forces.csv").read_text().splitlines()) - 1
    assert [page.max_row - 1 for page in pages] == [50, 50, rows - 100]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def earlier(tmp_path):
    """A folder of results, what it holds, and another result."""
    frameplug.run(DATA / "spandrel.toml").save(tmp_path / "out", report=False)
    return tmp_path / "out", contents(tmp_path / "out"), frameplug.run(DATA / "two_span.toml")


def test_a_disk_that_fills_leaves_earlier_results_whole(earlier):
    folder, before, _ = earlier

    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(
            resource.RLIMIT_FSIZE, (1_000_000, 1_000_000)
        )  # the report, written last, is larger

    command = [sys.executable, "-m", "frameplug", "run", DATA / "two_span.toml", "--out", folder]
    done = subprocess.run(command, preexec_fn=limit_files, capture_output=True, text=True)
    assert (done.returncode, contents(folder)) == (2, before)
    assert os.strerror(errno.EFBIG) in done.stderr


@pytest.mark.parametrize(("moment", "finishes"), [("fsync", False), ("replace", True)])
@pytest.mark.usefixtures("ctrl_c_works")
def test_ctrl_c_leaves_the_old_results_or_the_new_ones(earlier, tmp_path, monkeypatch, moment, finishes):
    folder, before, result = earlier
    result.save(tmp_path / "new", report=False)
    real, calls = getattr(os, moment), []

    def interrupted(*arguments):
        calls.append(real(*arguments))
        if len(calls) == 3:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(os, moment, interrupted)
    with pytest.raises(KeyboardInterrupt):
        result.save(folder, report=False)
    assert contents(folder) == (contents(tmp_path / "new") if finishes else before)


def test_a_failed_run_leaves_earlier_results_whole(earlier, cli, tmp_path):
    folder, before, _ = earlier
    (tmp_path / "m.toml").write_text((DATA / "spandrel.toml").read_text().replace("fck = 30", "fck = 0"))
    assert (cli("run", "m.toml", "--out", folder).returncode, contents(folder)) == (2, before)


@pytest.mark.parametrize("how", ["new", "edited", "link"])
def test_a_file_that_is_not_ours_is_never_overwritten(earlier, tmp_path, how):
    folder, _, result = earlier
    theirs = folder / ("forces.csv" if how == "edited" else "report.html")
    if how == "link":
        theirs.symlink_to(tmp_path / "elsewhere")
    theirs.write_text("mine")
    before = contents(folder)
    with pytest.raises(InputError, match=f"{theirs.name} was not written by frameplug"):
        result.save(folder)
    assert contents(folder) == before


def test_our_stale_files_go_and_other_files_stay(earlier):
    folder, _, result = earlier
    result.save(folder, xlsx=True)
    (folder / "notes.txt").write_text("mine")
    result.save(folder, report=False)
    assert {"notes.txt", "report.html", "tables.xlsx"} & contents(folder).keys() == {"notes.txt"}
