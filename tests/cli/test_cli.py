"""The command line, run as a user runs it."""

import csv
import json

from support.references import DATA, case_keys

import frameplug


def test_example_then_run(cli, tmp_path):
    assert "floor" in cli("example").stdout
    assert cli("example", "floor").returncode == 0
    assert cli("check", "floor.toml").returncode == 0
    done = cli("run", "floor.toml")
    assert done.returncode == 0
    assert "Converged" in done.stdout
    assert len(done.stdout.splitlines()) <= 60
    assert all("solve" in line for line in done.stderr.splitlines())
    saved = json.loads((tmp_path / "floor-results" / "result.json").read_text("utf-8"))
    with (tmp_path / "floor-results" / "modifiers.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["member"] == "A1-Aa1")
    ratios = saved["cases"]["service"]["stiffness"]["A1-Aa1"]
    assert [float(row[key]) for key in ("torsion (GJ_ratio)", "I33 (EIy_ratio)")] == [
        round(ratios[key], 5) for key in ("GJ_ratio", "EIy_ratio")
    ]


def test_an_edited_example_is_not_overwritten(cli, tmp_path):
    (tmp_path / "floor.toml").write_text("mine")
    assert cli("example", "floor").returncode == 2
    assert (tmp_path / "floor.toml").read_text() == "mine"


def test_a_run_that_does_not_converge_says_so_everywhere(cli, tmp_path):
    keys = case_keys("spandrel")
    keys["analysis"]["max_solves"] = 3
    (tmp_path / "m.json").write_text(json.dumps(keys))
    done = cli("run", "m.json", "--out", "out")
    assert done.returncode == 3
    assert "NOT CONVERGED" in done.stdout
    case = json.loads((tmp_path / "out" / "result.json").read_text("utf-8"))["cases"]["service"]
    assert (case["converged"], len(case["history"])) == (False, 3)
    assert all("NOT CONVERGED" in file.read_text("utf-8") for file in (tmp_path / "out").glob("[!.]*"))


def test_exit_status_of_mistakes(cli, tmp_path):
    keys = case_keys("two_span")
    keys["supports"]["A"] = "pinned"
    (tmp_path / "m.json").write_text(json.dumps(keys))
    (tmp_path / "broken.toml").write_text("[nodes\n")
    assert [cli(command, "m.json").returncode for command in ("run", "check")] == [3, 3]
    assert [cli("run", name).returncode for name in ("absent.toml", "broken.toml")] == [2, 2]
    assert cli("run", DATA / "two_span.toml", "--method", "best").returncode == 2
    assert not list(tmp_path.glob("*-results"))


def test_section_shows_the_methods_side_by_side_and_warns(cli):
    page = cli("section", DATA / "spandrel.toml", "--method", "stepped").stdout
    assert all(word in page for word in ("averaged", "dowel", "fitted", "Mcr", "outside its range"))
    faces = json.loads(cli("section", DATA / "spandrel.toml", "--json").stdout)["edge"]
    assert list(faces) == ["sagging", "hogging"]
    assert {
        "cracking_moment",
        "compression_depth",
        "crack_height",
        "crack_spacing",
        "EI_ratio",
        "GJ_ratio",
    } <= set(faces["hogging"])


def test_help_and_section_work_where_opensees_cannot_load(cli, tmp_path):
    package = tmp_path / "broken" / "openseespy"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text(
        "try:\n raise OSError('libfoo.so is absent')\nexcept OSError:\n raise RuntimeError('Failed')"
    )
    broken = {"PYTHONPATH": str(package.parent)}
    assert cli("--version", **broken).stdout == f"frameplug {frameplug.__version__}\n"
    assert [
        cli(*words, **broken).returncode for words in (["--help"], ["section", DATA / "two_span.toml"])
    ] == [0, 0]
    done = cli("run", DATA / "two_span.toml", **broken)
    assert done.returncode == 2
    assert "libfoo.so is absent" in done.stderr
    assert "pip install" in done.stderr


def test_the_python_api_writes_and_prints_nothing(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    frameplug.run(DATA / "spandrel.toml")
    assert (list(tmp_path.iterdir()), *capfd.readouterr()) == ([], "", "")
