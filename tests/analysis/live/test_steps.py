"""Scripts that step, push, unload and record. Expected values are from the plain script, from statics, or
from a fresh one-step analysis of the same load."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from support.builders import CONCRETE, beam_section, one_member
from support.references import case_error, case_keys
from support.scripts import beam_script, portal_script

import frameplug
from frameplug import InputError

SAG = -6.63e-3
"""Of `beam_script`, by EN 1992-1-1 (7.18) along the span."""
SECTIONS = {
    "materials": {"c": {"fck": 30}},
    "sections": {
        "s": {
            "shape": "rectangle",
            "width": 300,
            "depth": 600,
            "material": "c",
            "bars": [{"count": 3, "diameter": 20, f"from_{face}": 50} for face in ("top", "bottom")],
            "stirrups": {"diameter": 10, "spacing": 150},
        }
    },
    "assign": [{"section": "s", "elements": "all"}],
}


@pytest.fixture(autouse=True)
def in_a_folder(ops, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cracked(script, sections=SECTIONS, **options):
    """The results, and the warnings that reach a script's author."""
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        with frameplug.cracking(sections, **options) as results:
            exec(script, {})
    return results, " ".join(str(warning.message) for warning in raised)


def test_a_static_analysis_ignores_a_time_step(ops):
    cracked(
        beam_script() + "build(); load(6.0); ops.analyze(1); ops.loadConst('-time', 0.0); load(18.0, 2); "
        "ops.analyze(1, 0.1)"
    )
    assert ops.nodeDisp(6, 3) == pytest.approx(SAG, rel=0.003)


@pytest.mark.parametrize("log", ["", "ops.logFile('log.txt', '-noEcho'); "])
def test_each_increment_has_its_own_stiffness_and_one_recorded_row(ops, log):
    recorder = "ops.recorder('Node', '-file', 'rows.txt', '-time', '-node', 6, '-dof', 3, 'disp')"
    try:
        results, _ = cracked(
            beam_script() + f"{log}build(); load(step=0.25); {recorder}; ops.analyze(4); ops.wipe()"
        )
    finally:
        ops.logFile("other.txt")
    rows = np.loadtxt("rows.txt")
    assert rows == pytest.approx(
        np.c_[[0.25, 0.5, 0.75, 1], [-0.511e-3, -1.023e-3, -3.50e-3, SAG]], rel=0.003
    )
    assert results[0].cases["step-1"]["elastic"]["nodes"]["6"]["displacement"][2] == pytest.approx(
        -5 * 24 * 6**4 / 384 / 178200
    )
    assert not log or "converge" not in Path("log.txt").read_text()


def test_an_envelope_recorder_sees_no_trial(ops):
    script = beam_script(element="forceBeamColumn") + (
        "build(); ops.recorder('EnvelopeNode', '-file', 'envelope.txt', '-node', 6, '-dof', 3, 'disp')\n"
        "for tag, w in enumerate([24.0, 6.0], 1):\n"
        "    load(w, tag); ops.algorithm('Newton'); ops.analyze(1); ops.remove('loadPattern', tag); "
        "ops.setTime(0.0)\n"
        "ops.wipe()"
    )
    _, said = cracked(script)
    assert np.loadtxt("envelope.txt") == pytest.approx([SAG, -0.511e-3, -SAG], rel=0.003)
    assert "do not add" in said


def test_the_probe_for_equilibrium_torsion_reaches_no_recorder(ops):
    script = beam_script() + (
        "build(); load(); ops.load(12, 0.0, 0.0, 0.0, 20.0, 0.0, 0.0)\n"
        "ops.recorder('EnvelopeNode', '-file', 'envelope.txt', '-node', 12, '-dof', 4, 'disp'); "
        "ops.analyze(1); ops.wipe()"
    )
    (result,), _ = cracked(script)
    twist = sum(
        20 * 0.5 / (13.75e6 * 0.0037 * one["GJ_ratio"])
        for one in result.cases["step-1"]["stiffness"].values()
    )
    assert np.loadtxt("envelope.txt") == pytest.approx([twist] * 3, rel=1e-5)
    assert "equilibrium torsion" in " ".join(result.warnings)


PORTAL = SECTIONS | {"materials": {"c": {"fck": 30, "Ec": 30000}}}


@pytest.mark.parametrize(
    "algorithm", ["'Newton'", "'Linear'", "'Linear', '-factorOnce'", "'KrylovNewton'", "'BFGS'"]
)
@pytest.mark.parametrize("kind", ["elastic", "force"])
def test_a_pushover_after_gravity_lands_on_the_curve_of_load_control(ops, algorithm, kind):
    script = portal_script("kN", "m", column=(0.3, 0.6), kind=kind, push=True) + "\nreactions()"
    results, _ = cracked(script.replace("loadConst(", f"algorithm({algorithm}); loadConst("), PORTAL)
    factor, sway = ops.getTime(), ops.nodeDisp(4, 1)
    assert results.converged
    assert ops.nodeReaction(0, 1) + ops.nodeReaction(12, 1) == pytest.approx(-80 * factor)
    cracked(portal_script("kN", "m", column=(0.3, 0.6), kind=kind).replace("80.0", str(80 * factor)), PORTAL)
    assert ops.nodeDisp(4, 1) == pytest.approx(sway, rel=0.002)


def test_an_adaptive_integrator_takes_the_plain_scripts_steps(ops):
    script = beam_script() + (
        "build(); load(); ops.test('NormDispIncr', 1e-9, 9); ops.algorithm('Newton')\n"
        "ops.integrator('LoadControl', 0.1, 3, 0.05, 0.3); ops.analyze(2); ops.analyze(3)"
    )
    exec(script, {})
    plain = ops.getTime()
    cracked(script)
    assert ops.getTime() == pytest.approx(plain) == 0.1 + 0.15 + 0.225 + 0.3 + 0.3


@pytest.mark.parametrize("element", ["elasticBeamColumn", "forceBeamColumn"])
def test_a_yielding_prop_keeps_its_history(ops, element):
    """Statics fixes its force: 72 kN, then 14.4. It yields at 50 kN, and hardens to a hundredth of 1e5.

    As it unloads, Newton's method goes in circles, and KrylovNewton settles only by luck.
    """
    script = beam_script(element=element).replace("parts, 0, 1, 1", "parts, 0, 1, 0") + (
        "build(); ops.node(99, 6.0, 0.0, 0.0); ops.fix(99, *[1] * 6); load(step=0.25)\n"
        "ops.uniaxialMaterial('Steel01', 1, 50.0, 1e5, 0.01); ops.element('zeroLength', 99, 99, 12, "
        "'-mat', 1, '-dir', 3)\n"
        "ops.test('NormDispIncr', 1e-10, 50); ops.algorithm('NewtonLineSearch', 0.5); ops.analyze(4)\n"
        "ops.integrator('LoadControl', -0.2); ops.analyze(4)"
    )
    results, _ = cracked(script)
    assert results.converged
    assert ops.nodeDisp(12, 3) == pytest.approx(-(50 / 1e5 + 22 / 1e3 - 57.6 / 1e5), rel=1e-6)


def test_a_step_that_fails_is_said_unless_the_script_finds_another_way(ops):
    script = (
        beam_script() + "build(); load(); ops.algorithm('Newton'); ops.test('NormDispIncr', 1e-9, 1); assert "
        "ops.analyze(1) < 0\n"
    )
    results, said = cracked(script)
    assert (results.converged, "NOT CONVERGED" in said, ops.nodeDisp(6, 3)) == (False, True, 0)
    results, said = cracked(script + "ops.test('NormDispIncr', 1e-9, 5); ops.analyze(1)")
    assert (results.converged, list(results.combined().cases)) == (True, ["step-2"])
    assert ops.nodeDisp(6, 3) == pytest.approx(SAG, rel=0.003)


def test_cracks_persist_when_a_point_load_moves_the_stations(ops):
    script = beam_script() + (
        "build(); load(); ops.analyze(1); ops.integrator('LoadControl', -0.75)\n"
        "ops.eleLoad('-ele', 6, '-type', '-beamPoint', 0.0, -1e-6, 0.4); ops.analyze(1)"
    )
    cracked(script, persist=True)
    assert ops.nodeDisp(6, 3) == pytest.approx(SAG / 4, rel=0.01)


@pytest.mark.parametrize(
    ("ending", "expected", "absent"),
    [
        ("build(); ops.eigen(1); load(); ops.analyze(1)", "`eigen` ran on gross stiffness", "last static"),
        ("build(); load(); ops.analyze(1); ops.eigen(1)", "stiffness of the last static step", "gross"),
        (
            "build(); load(); ops.wipeAnalysis(); ops.analysis('Transient'); ops.analyze(2, 0.01)",
            "a time history ran on gross stiffness",
            "add",
        ),
        (
            "for w in (12.0, 12.0):\n    build(); load(w); ops.analyze(1)",
            "Cracked results do not add",
            "gross",
        ),
    ],
)
def test_habits_that_mislead_are_warned_of(ending, expected, absent):
    _, said = cracked(beam_script() + ending)
    assert (expected in said, absent in said) == (True, False)


def test_an_error_after_the_analysis_leaves_it_converged(command):
    Path("model.py").write_text(
        beam_script() + "build(); load(); ops.analyze(1); raise RuntimeError('no plot')"
    )
    Path("s.json").write_text(json.dumps(SECTIONS))
    with pytest.raises(InputError, match="no plot"):
        command("run", "model.py", "--sections", "s.json", "--no-report")
    result = frameplug.load_result("model-results")
    assert (result.converged, "NOT CONVERGED" in repr(result), "no plot" in result.warnings[0]) == (
        True,
        False,
        True,
    )


def test_a_long_run_reports_some_steps_and_the_last(command, monkeypatch):
    monkeypatch.setattr("frameplug.plug.FULL_STATIONS", 800)
    Path("model.py").write_text(
        beam_script() + "build(); load(step=0.05)\nfor _ in range(20): ops.analyze(1)"
    )
    Path("s.json").write_text(json.dumps(SECTIONS))
    assert command("run", "model.py", "--sections", "s.json", "--no-report")[0] == 0
    result = frameplug.load_result("model-results")
    assert list(result.cases) == [f"step-{step}" for step in (*range(1, 9), 10, 13, 17, 20)]
    assert result.cases["step-20"]["cracked"]["nodes"]["6"]["displacement"][2] == pytest.approx(
        SAG, rel=0.003
    )
    assert "only some are reported" in result.warnings[0]


@pytest.mark.parametrize(
    ("script", "base", "message"),
    [
        (beam_script(E=3.365e6), None, 'units look wrong.*"tf"[^=]*$'),
        (beam_script(E=3.365e6), "section", "units look wrong"),
        (beam_script(J=0.00675), None, "J alone differs: it is the polar moment"),
        (beam_script(E=21.5e6), None, "give that `Ec`"),
    ],
    ids=["tonnes", "tonnes replaced", "polar J", "modulus"],
)
def test_the_cause_of_a_mismatch_is_named(script, base, message):
    with pytest.raises(InputError, match=message):
        cracked(
            script + "build(); load(); ops.analyze(1)",
            SECTIONS | {"assign": [SECTIONS["assign"][0] | {"base": base}]},
        )


@pytest.mark.parametrize(
    "element", ["elasticBeamColumn", "forceBeamColumn", "dispBeamColumn", "ElasticTimoshenkoBeam"]
)
@pytest.mark.parametrize("backwards", [False, True])
def test_the_two_span_case_as_a_plane_script(ops, element, backwards):
    """Against the independent grillage solver."""
    keys, tags = case_keys("two_span"), {"A": 0, "M1": 6, "B": 14, "M2": 22, "C": 28}
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.section("Elastic", 1, 33e6, 0.18, 0.0054)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    given = {
        "elasticBeamColumn": (0.18, 33e6, 0.0054, 1),
        "ElasticTimoshenkoBeam": (33e6, 1e7, 0.18, 0.0054, 1e4, 1),
    }
    for node in range(29):
        ops.node(node, node / 2, 0.0)
    for tag in range(1, 29):
        ops.element(
            element, tag, *((tag, tag - 1) if backwards else (tag - 1, tag)), *given.get(element, (1, 1))
        )
    for name in "ABC":
        ops.fix(tags[name], 1, 1, 0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-range", 1, 28, "-type", "-beamUniform", 25.0 if backwards else -25.0)
    sections = {key: keys[key] for key in ("analysis", "materials", "sections")}
    result = frameplug.attach(sections | {"assign": [{"section": "beam", "elements": "all"}]}).converge()
    for state, tolerance in (("elastic", 0.001), ("cracked", 0.03)):
        nodes = result.cases["step-1"][state]["nodes"]
        z_up = {
            name: {key: np.take(value, [0, 2, 1, 3, 5, 4]) for key, value in nodes[str(tag)].items()}
            for name, tag in tags.items()
        }
        assert case_error("two_span", state, z_up) < tolerance
    assert "coarse" not in " ".join(result.warnings)


def test_span_loads_releases_and_offsets_in_a_plane(ops):
    """A propped cantilever, 6 m clear: M = Pab(L + b)/2L² + wL²/8 at the fixed end."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1, "-jntOffset", 0.5, 0.0, 0.0, 0.0)
    for node, x in enumerate((-0.5, 6.0)):
        ops.node(node, x, 0.0)
    ops.fix(0, 1, 1, 1)
    ops.fix(1, 0, 1, 0)
    ops.element("elasticBeamColumn", 1, 0, 1, 0.18, 33e6, 0.0054, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", 1, "-type", "-beamPoint", -9.0, 1 / 3, 5.0)
    ops.eleLoad("-ele", 1, "-type", "-beamUniform", -2.0, 0.0, 0.0, 0.4)
    ops.eleLoad("-ele", 1, "-type", "-beamUniform", -2.0, 0.0, 0.4, 1.0)
    result = frameplug.attach(SECTIONS).converge()
    forces = result.cases["step-1"]["cracked"]["members"]["1"]
    assert (forces["My"][0], forces["N"][0], forces["N"][-1], result.warnings) == (
        pytest.approx(-19),
        pytest.approx(5),
        0,
        [],
    )


def fibre_cantilever(torsion="-GJ", element="forceBeamColumn", parts=1, load=40.0, torque=15.0, points=5):
    """3 m long, with local y up. Four bars of 22 mm are on top, and three of 20 mm below."""
    GJ = 13.75e6 * 0.003705
    section = {
        "-GJ": f"ops.section('Fiber', 1, '-GJ', {GJ})",
        "-torsion": "ops.section('Fiber', 1, '-torsion', 3)",
        "Aggregator": "ops.section('Fiber', 2, '-GJ', 1e12)",
    }[torsion]
    return f"""import openseespy.opensees as ops
ops.wipe(); ops.model('basic', '-ndm', 3, '-ndf', 6); ops.geomTransf('Linear', 1, 0, -1, 0)
ops.uniaxialMaterial('Concrete02', 1, -38e3, -0.0023, -8e3, -0.005, 0.1, 2.9e3, 1.5e6)
ops.uniaxialMaterial('Steel01', 2, 500e3, 200e6, 0.01); ops.uniaxialMaterial('Elastic', 3, {GJ})
{section}
ops.patch('rect', 1, 20, 4, -0.3, -0.15, 0.3, 0.15)
ops.layer('straight', 2, 4, 380e-6, 0.25, -0.1, 0.25, 0.1)
ops.layer('straight', 2, 3, 314e-6, -0.25, -0.1, -0.25, 0.1)
{"ops.section('Aggregator', 1, 3, 'T', '-section', 2)" * (torsion == "Aggregator")}
ops.beamIntegration('Lobatto', 1, 1, {points})
for n in range({parts} + 1): ops.node(n, 3.0 * n / {parts}, 0.0, 0.0)
for e in range(1, {parts} + 1): ops.element('{element}', e, e - 1, e, 1, 1)
ops.fix(0, *[1] * 6); ops.timeSeries('Linear', 1); ops.pattern('Plain', 1, 1)
ops.load({parts}, 0.0, 0.0, {-load}, {torque}, 0.0, 0.0)
ops.system('BandGeneral'); ops.numberer('RCM'); ops.constraints('Plain'); ops.test('NormDispIncr', 1e-9, 50)
ops.algorithm('Newton'); ops.integrator('LoadControl', 0.2); ops.analysis('Static')
assert ops.analyze(5) == 0
"""


FIBRES = {
    "materials": CONCRETE,
    "sections": {"s": beam_section(top=(4, 22), bottom=(3, 20))},
    "assign": SECTIONS["assign"],
}


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"points": 3, "torsion": "-torsion"},
        {"parts": 4, "torsion": "Aggregator"},
        {"parts": 3, "element": "dispBeamColumn", "load": 60.0},
        {"torque": 55.0},
    ],
    ids=str,
)
def test_a_fibre_cantilever_twists_as_in_a_model_file_and_bends_as_it_did(ops, style):
    tip, script = style.get("parts", 1), fibre_cantilever(**style)
    load = {
        "nodes": ["B"],
        "force": [0, 0, -style.get("load", 40)],
        "moment": [style.get("torque", 15), 0, 0],
    }
    exec(script, {})
    plain = ops.nodeDisp(tip)
    (result,), _ = cracked(script, FIBRES)
    moved = ops.nodeDisp(tip)
    result.save("out", report=False)
    exec(script.replace("assert", Path("out/stiffness.py").read_text() + "assert"), {})
    assert ops.nodeDisp(tip, 4) == pytest.approx(moved[3], rel=1e-6)
    ops.wipe()
    model = one_member("fixed", None, [load], length=3) | {"sections": FIBRES["sections"]}
    twist = frameplug.run(model).cases["all"]["cracked"]["nodes"]["B"]["displacement"][3]
    assert moved[3] == pytest.approx(twist, rel=0.03)
    assert moved[3] > 1.2 * plain[3]
    assert moved[2] == pytest.approx(plain[2], rel=1e-5)
    assert "past yield" not in " ".join(result.warnings)


def test_fibres_get_their_gj_point_by_point_and_report_their_own_ei(ops):
    with frameplug.cracking(FIBRES) as results:
        exec(fibre_cantilever(), {})
        root, *_, tip = (ops.eleResponse(1, "section", str(point), "deformation")[3] for point in range(1, 6))
    assert tip == pytest.approx(15 / (13.75e6 * 0.003705), rel=1e-3)
    assert root > 1.5 * tip
    ratio = results[0].cases["step-1"]["stiffness"]["1"]["EIy_ratio"]
    assert -40 * 3**3 / (3 * ratio * 33e6 * 0.0054) == pytest.approx(ops.nodeDisp(1, 3), rel=1e-4)


@pytest.mark.parametrize(("load", "yields"), [(120.0, False), (150.0, True)])
def test_fibres_past_yield_are_flagged(ops, load, yields):
    """As·fy·0.92d/L is 128 kN."""
    (result,), _ = cracked(fibre_cantilever(load=load), FIBRES)
    assert ("fibres of element 1 are past yield" in " ".join(result.warnings)) == yields


def test_fibres_are_said_not_to_creep():
    (result,), _ = cracked(fibre_cantilever(), FIBRES | {"analysis": {"duration": "sustained"}})
    assert "with no creep" in " ".join(result.warnings)


def test_a_nonlinear_model_set_up_unseen_is_solved_and_says_by_what(ops):
    """A cantilever's sway under P-Delta, with one element: H/(3EI/L³ − P/L)."""
    for node in range(2):
        ops.node(node, 0.0, 0.0, 6.0 * node)
    ops.fix(0, *[1] * 6)
    ops.geomTransf("PDelta", 1, 1.0, 0.0, 0.0)
    ops.element("elasticBeamColumn", 1, 0, 1, 0.18, 33e6, 13.75e6, 0.0037, 0.0054, 0.00135, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, 5.0, 0.0, -1500.0, 0.0, 0.0, 0.0)
    ops.analysis("Static", "-noWarnings")
    (result,), _ = cracked("import openseespy.opensees as ops; ops.analyze(1, 0.5)")
    EI = 178200 * result.cases["step-1"]["stiffness"]["1"]["EIy_ratio"]
    assert ops.nodeDisp(1, 1) == pytest.approx(5 / (3 * EI / 6**3 - 1500 / 6))
    assert "Newton's method has taken its place" in " ".join(result.warnings)


def test_a_section_that_is_not_the_fibres_is_refused():
    with pytest.raises(InputError, match="fibres that do not fill"):
        cracked(fibre_cantilever(), FIBRES | {"assign": [FIBRES["assign"][0] | {"top": "z"}]})


@pytest.mark.parametrize("shell", ["ShellMITC4", "ShellDKGQ", "ASDShellQ4"])
def test_a_wall_loaded_in_two_steps_is_a_fresh_wall_with_its_last_stiffness(ops, shell):
    script = f"""import openseespy.opensees as ops
ops.wipe(); ops.model('basic', '-ndm', 3, '-ndf', 6)
ops.section('ElasticMembranePlateSection', 1, 33e6, 0.2, 0.2)
for n in range(21): ops.node(n, n % 3, 0.0, n // 3)
for n in range(17):
    if n % 3 < 2: ops.element('{shell}', n + 1, n, n + 1, n + 4, n + 3, 1)
ops.fixZ(0.0, *[1] * 6); ops.timeSeries('Linear', 1); ops.pattern('Plain', 1, 1)
ops.load(19, 150.0, 0.0, -100.0, 0.0, 0.0, 0.0)
ops.system('UmfPack'); ops.algorithm('Linear'); ops.integrator('LoadControl', 0.5)
ops.analysis('Static', '-noWarnings')
ops.analyze(2)"""
    bars = {"diameter": 16, "spacing": 150}
    wall = {"elements": "1-17", "thickness": 200, "material": "c30", "horizontal": bars, "vertical": bars}
    exec(script, {})
    gross = ops.nodeDisp(19, 1)
    results, _ = cracked(script, {"materials": CONCRETE, "walls": {"W": wall}})
    sway = ops.nodeDisp(19, 1)
    results.save("out", report=False)
    exec(script.replace("ops.analyze", Path("out/stiffness.py").read_text() + "ops.analyze"), {})
    assert (results.converged, sway > 1.5 * gross) == (True, True)
    assert sway == pytest.approx(ops.nodeDisp(19, 1), rel=1e-6)


def test_a_model_with_no_beams_runs_as_it_is_before_the_frame(ops):
    spring = (
        "ops.model('basic', '-ndm', 1, '-ndf', 1); ops.node(1, 0.0); ops.node(2, 0.0); ops.fix(1, 1)\n"
        "ops.uniaxialMaterial('Elastic', 1, 4.0); ops.element('zeroLength', 1, 1, 2, '-mat', 1, '-dir', 1)\n"
        "ops.timeSeries('Linear', 1); ops.pattern('Plain', 1, 1); ops.load(2, 2.0); ops.analysis('Static')\n"
        "ops.analyze(1); assert abs(ops.nodeDisp(2, 1) - 0.5) < 1e-12\n"
    )
    results, said = cracked(beam_script() + "ops.wipe(); " + spring + "build(); load(); ops.analyze(1)")
    assert (len(results), "ran as it is" in said) == (1, True)
    assert ops.nodeDisp(6, 3) == pytest.approx(SAG, rel=0.003)


@pytest.mark.parametrize(
    ("script", "sections", "arguments", "label", "expected"),
    [
        ("pushover_after_gravity", "even_bars", "Newton NormDispIncr", "base shear", 120.8),
        ("pushover_after_gravity", "even_bars", "Linear NormDispIncr", "base shear", 120.8),
        ("yielding_prop", "heavy_top", "force", "prop mm", -1.01),
        ("yielding_prop", "heavy_top", "elastic", "prop mm", -1.01),
        ("propped_beam", "heavy_top", "once", "deflection mm", -3.585),
        ("propped_beam", "heavy_top", "disp", "deflection mm", -3.0),
        ("twisted_cantilever", "heavy_top", "Linear", "envelope twist", 0.00214),
    ],
)
def test_what_a_script_prints(command, script, sections, arguments, label, expected):
    """The values were found apart from the stepping that is tested here, and are given to three figures."""
    folder = Path(__file__).parents[2] / "data" / "scripts"
    files = (folder / f"{script}.py", "--sections", folder / f"{sections}.toml")
    status, printed = command("run", *files, "--no-report", "--", *arguments.split())
    assert (status, float(printed.rpartition(label)[2].split()[0])) == (0, pytest.approx(expected, rel=0.005))
