"""`check`, filling in each "?", and `run`. Expected sizes are those that the scripts were written from."""

import json
import tomllib
from pathlib import Path

import pytest
from support.scripts import beam_script, filled_in, portal_script

from frameplug import InputError

STYLES = [
    ("kN", "m", {}),
    ("N", "mm", {"y_up": True, "parts": 1}),
    ("N", "m", {"ndm": 2, "push": True}),
    ("kip", "in", {"ndm": 2, "parts": 1, "geometry": "PDelta"}),
    ("lbf", "in", {"kind": "section", "J": "polar"}),
    ("kip", "ft", {"y_up": True, "kind": "force", "extras": "E"}),
    ("kN", "mm", {"kind": "disp", "J": "none"}),
    ("tf", "m", {"factor": 0.35}),
    ("kgf", "cm", {"ndm": 2, "kind": "force", "column": (0.36, 0.5)}),
    ("MN", "m", {"extras": "size", "geometry": "Corotational"}),
    ("kgf", "m", {"y_up": True, "column": (0.6, 0.3)}),
    ("tf", "m", {"ndm": 2, "extras": "size", "kind": "section"}),
    ("kN", "m", {"ndm": 2, "axial": 1e6, "column": (0.333, 0.5)}),
    ("N", "m", {"modal": True}),
    ("kN", "m", {"ndm": 2, "modal": True, "kind": "force"}),
    ("kN", "m", {"kind": "fibre", "parts": 1, "push": True}),
    ("kip", "in", {"kind": "aggregated", "y_up": True, "parts": 1}),
    ("N", "mm", {"kind": "hinged", "parts": 1, "J": "polar", "geometry": "PDelta"}),
    ("tf", "m", {"kind": "old", "parts": 2, "round": True, "column": (0.5, 0.5)}),
    ("kgf", "cm", {"kind": "fibre", "y_up": True, "parts": 2, "extras": "E"}),
]


def drafted(command, script, name="model.py"):
    Path(name).write_text(script)
    assert command("check", name)[0] == 0
    draft = Path("model.sections.toml")
    text = draft.read_text()
    draft.write_text(filled_in(text))
    return tomllib.loads(text)


def run(command, name="model.py"):
    status, printed = command("run", name, "--sections", "model.sections.toml", "--no-report")
    assert status == 0, printed
    return printed, json.loads(Path("model-results/result.json").read_text("utf-8"))


@pytest.mark.parametrize(("force", "length", "style"), STYLES)
def test_a_draft_runs_with_no_other_edit(command, force, length, style):
    keys = drafted(command, portal_script(force, length, **style))
    assert (keys["units"]["force"], keys["units"]["length"]) == (force, length)
    assert keys["up"] == ("y" if style.get("y_up") or style.get("ndm") == 2 else "z")
    assert [material["Ec"] for material in keys["materials"].values()] == [pytest.approx(30000, rel=1e-3)]
    sizes = [
        (s.get("width", s.get("diameter")), s.get("depth", s.get("diameter")))
        for s in keys["sections"].values()
    ]
    assert len(sizes) == 2
    if "axial" not in style:
        assert sizes == [tuple(round(1e3 * side) for side in style.get("column", (0.4, 0.4))), (300, 600)]
    _, result = run(command)
    stiffness = list(result["cases"].values())[-1]["stiffness"]
    assert list(stiffness) == [str(tag + 1) for tag in range(3 * style.get("parts", 4))]
    assert min(min(ratios["EIy_ratio"], ratios["GJ_ratio"]) for ratios in stiffness.values()) < 0.8


def test_a_fibre_draft_asks_only_for_stirrups(command):
    keys = drafted(command, portal_script("kip", "in", kind="fibre", y_up=True, parts=1))
    assert keys["materials"]["concrete"] == pytest.approx(
        {"fck": 30, "Ec": 30e3, "fct": 3, "Es": 200e3, "fyk": 450}, rel=0.01
    )
    beam = keys["sections"]["fibre2"]
    assert sorted(bar["at"] for bar in beam["bars"]) == [[y, z] for y in (50, 150, 250) for z in (50, 550)]
    assert {bar["diameter"] for bar in beam["bars"]} == {24.98}
    assert json.dumps(keys).count('"?"') == 4


def test_a_tee_of_fibres_is_drafted_as_its_outline(command):
    script = portal_script("kN", "m", kind="fibre", parts=1)
    flange = "".join(f"patch('rect', 1, 2, 2, {y}, 0.15, {y + 0.3}, 0.3)\n" for y in (-0.45, 0.15))
    anchor = "beamIntegration('Lobatto', 2"
    beam = drafted(command, script.replace(anchor, flange + anchor))["sections"]["fibre2"]
    corners = [(300, 0), (600, 0), (600, 450), (900, 450), (900, 600), (0, 600), (0, 450), (300, 450)]
    assert sorted(map(tuple, beam["points"])) == sorted(corners)
    run(command)


def test_an_area_that_does_not_fit_leaves_the_size_to_the_inertias(command):
    keys = drafted(command, beam_script().replace("0.18", "0.09") + "build(); load(); ops.analyze(1)")
    beam = keys["sections"]["beam1"]
    assert (beam["width"], beam["depth"], keys["assign"][0]["base"]) == (300, 600, "model")


def test_a_plane_model_of_fibres_has_nothing_to_add(command):
    Path("model.py").write_text(portal_script("kN", "m", ndm=2, kind="fibre", parts=1))
    with pytest.raises(InputError, match="nothing for frameplug to add.*crack by themselves"):
        command("check", "model.py")


def test_fibres_with_no_static_analysis_get_no_draft_that_could_not_run(command):
    Path("model.py").write_text(portal_script("kN", "m", kind="fibre", parts=1, modal=True))
    with pytest.raises(InputError, match="no static analysis.*Analyse gravity"):
        command("check", "model.py")


def test_selectors_hold_for_a_finer_mesh_later_in_the_script(command):
    drafted(command, beam_script() + "for parts in (2, 12):\n    build(parts); load(); ops.analyze(1)")
    _, result = run(command)
    assert [len(case["stiffness"]) for case in result["cases"].values()] == [2, 12]
    assert not any("add" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    "script",
    [
        beam_script(2.447, E=3.365e6),
        beam_script(J=0.00675),
        beam_script(system="SparseSPD"),
    ],
    ids=["tonnes", "polar J", "SparseSPD"],
)
def test_drafts_of_one_beam_give_its_deflection(command, script):
    """6.63 mm: EN 1992-1-1 (7.18) along a beam with three bars of 20 mm in each face."""
    drafted(command, script + "build(); load(); ops.analyze(1); print(ops.nodeDisp(6, 3))")
    draft = Path("model.sections.toml")
    draft.write_text(draft.read_text().replace("count = 4", "count = 3"))
    printed, result = run(command)
    assert float(printed.split()[0]) == pytest.approx(-6.63e-3, rel=0.01)
    assert ("no longer the script's own result" in " ".join(result["warnings"])) == ("0.00675" in script)


@pytest.mark.parametrize(
    "ending",
    [
        "build(); ops.recorder('Node', '-file', 'mode.txt', '-node', 6, '-dof', 3, 'eigen 1'); ops.eigen(1)\n"
        "ops.record(); ops.remove('recorder', 0); open('mode.txt').read(); load(); ops.analyze(1)",
        "import threading; build(); load()\n"
        "worker = threading.Thread(target=lambda: ops.analyze(1)); worker.start(); worker.join(); 1 / "
        "ops.nodeDisp(6, 3)",
        "build(); ops.system('SparseSPD'); ops.analysis('Static'); ops.analyze(1)",
    ],
    ids=["reads its recorder", "thread", "SparseSPD"],
)
def test_check_drafts_whatever_the_script_does_around_its_analysis(cli, tmp_path, ending):
    (tmp_path / "model.py").write_text(beam_script() + ending)
    done = cli("check", "model.py")
    assert (done.returncode, "Traceback" in done.stderr) == (0, False)
    keys = tomllib.loads((tmp_path / "model.sections.toml").read_text())
    assert ("beam1" in keys["sections"], "seismic" in keys) == (True, False)


def test_a_notebook_runs_by_its_code_cells(command):
    cells = [
        ("markdown", "Not Python."),
        ("code", "!pip install openseespy\n%matplotlib inline\nrest = 7 % 4"),
        ("code", "%%bash\nexit 1"),
        ("code", beam_script()),
        ("code", "%%time\nbuild(); load()\n%time ops.analyze(1)\ndisplay(ops.nodeDisp(6, 3))\nmissing"),
    ]
    notebook = {"cells": [{"cell_type": kind, "source": text.splitlines(True)} for kind, text in cells]}
    drafted(command, json.dumps(notebook), "model.ipynb")
    with pytest.raises(InputError, match="model.ipynb, code cell 4, line 5 `missing`: NameError"):
        run(command, "model.ipynb")
    assert json.loads(Path("model-results/result.json").read_text("utf-8"))["converged"]


@pytest.mark.parametrize(
    ("name", "message"),
    [("model.tcl", "Tcl script.*Convert.*stiffness.tcl"), ("model.py", "call the function")],
)
def test_what_cannot_be_run_says_what_to_do(command, ops, name, message):
    Path(name).write_text(beam_script())
    with pytest.raises(InputError, match=message):
        command("check", name)
