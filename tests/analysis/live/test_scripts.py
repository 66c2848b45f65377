"""`frameplug run SCRIPT.py` and `frameplug check SCRIPT.py`."""

import json
import re
import tomllib

import pytest
from support.references import case_error, case_keys
from support.scripts import as_script, save_script

STYLES = [
    ("spandrel", {"star": True}),
    ("spiral_spandrel", {"element": "section"}),
    ("two_span", {"y_up": True, "imperial": True}),
    ("skew_deck", {"y_up": True, "imperial": True, "star": True}),
    ("spandrel", {"element": "forceBeamColumn"}),
    ("two_span", {"element": "dispBeamColumn"}),
    ("spiral_spandrel", {"element": "ElasticTimoshenkoBeam", "y_up": True}),
]


def saved(folder):
    return json.loads((folder / "script-results" / "result.json").read_text("utf-8"))


@pytest.mark.parametrize(("name", "style"), STYLES)
def test_an_ordinary_script_prints_the_independent_solvers_cracked_values(cli, tmp_path, name, style):
    done = cli(*save_script(tmp_path, *as_script(case_keys(name), **style)))
    assert done.returncode == 0, done.stderr
    assert case_error(name, "cracked", json.loads(done.stdout.splitlines()[0])) < 0.03
    assert "too coarse" not in done.stdout
    assert list(saved(tmp_path)["cases"]) == ["step-1"]


@pytest.mark.parametrize("ending", ["wipe()", "exit()", "import sys; wipe(); sys.exit(0)"])
def test_several_models_and_abrupt_endings(cli, tmp_path, ending):
    script, sections = as_script(case_keys("two_span"), star=True)
    done = cli(
        *save_script(
            tmp_path,
            script + script.replace("-25.0", "-5.0").replace("14.0, 0.0", "14.5, 0.0") + ending,
            sections,
        )
    )
    assert done.returncode == 0, done.stderr
    heavy, light = saved(tmp_path)["cases"].values()
    assert (
        min(r["EIy_ratio"] for r in heavy["stiffness"].values())
        < 0.5
        < 1
        < min(r["EIy_ratio"] for r in light["stiffness"].values())
    )
    assert light["model"]["nodes"]["5"]["at"] == [14.5, 0, 0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ops.node(1, 0.0, 0.0, 0.0)", "OpenSees refused"),
        ("print(undefined)", "NameError"),
        ("if True print(1)", "SyntaxError"),
        ("ops.element('forceBeamColumn', 999, 1, 1, 1, 1)", "element 999 has zero length"),
        ("ops.node(900, 0.0, 0.0, 3.0); ops.element('elasticBeamColumn', 999, 1, 900, 1, 1)", "vecxz"),
    ],
)
def test_an_error_in_the_script_points_at_its_line(cli, tmp_path, line, message):
    script, sections = as_script(case_keys("two_span"))
    done = cli(*save_script(tmp_path, script + line, sections))
    assert done.returncode == 2
    assert re.search(rf"script.py, line {len(script.splitlines()) + 1}\b.*{message}", done.stderr)


@pytest.mark.parametrize(("removed", "message"), [("eleLoad", "no load"), ("analyze", "No static analyze")])
def test_a_script_with_nothing_to_crack_says_so(cli, tmp_path, removed, message):
    script, sections = as_script(case_keys("two_span"))
    done = cli(*save_script(tmp_path, re.sub(rf"ops\.{removed}\(.*\n", "", script), sections))
    assert done.returncode == 2
    assert message in done.stderr


def test_a_mechanism_in_a_script_exits_3(cli, tmp_path):
    script, sections = as_script(case_keys("two_span"))
    done = cli(*save_script(tmp_path, re.sub(r"ops\.fix\([35].*\n", "", script), sections))
    assert done.returncode == 3


def test_check_drafts_a_sections_file_that_runs_once_it_is_filled_in(cli, tmp_path):
    script, _ = as_script(case_keys("spandrel"), y_up=True, imperial=True)
    recorder = 'ops.recorder("Node", "-file", "old.txt", "-node", 2, "-dof", 2, "disp")\n'
    (tmp_path / "script.py").write_text(script.replace("ops.analyze(", recorder + "ops.analyze("))
    (tmp_path / "old.txt").write_text("earlier results")
    assert cli("check", "script.py").returncode == 0
    assert (tmp_path / "old.txt").read_text() == "earlier results"
    draft = tmp_path / "script.sections.toml"
    keys = tomllib.loads(draft.read_text())
    assert (keys["up"], keys["units"]["force"], keys["units"]["length"]) == ("y", "kip", "in")
    assert [(section["width"], section["depth"]) for section in keys["sections"].values()] == [
        (300, 500),
        (250, 450),
    ]
    assert cli("run", "script.py", "--sections", draft.name).returncode == 2
    text = draft.read_text()
    for key, value in (("fck", 30), ("count", 3), ("diameter", 16), ("spacing", 150)):
        text = text.replace(f'{key} = "?"', f"{key} = {value}")
    draft.write_text(text)
    assert "48 elements" in cli("check", "script.py", "--sections", draft.name).stdout
    assert cli("run", "script.py", "--sections", draft.name).returncode == 0


def test_a_refusal_before_the_first_solve_does_not_crash_a_sparse_system(cli, tmp_path):
    script, sections = as_script(case_keys("two_span"))
    done = cli(
        *save_script(tmp_path, script.replace("UmfPack", "SparseSPD"), sections | {"units": {"force": "N"}})
    )
    assert (done.returncode, "units look wrong" in done.stderr) == (2, True)
