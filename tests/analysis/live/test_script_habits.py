"""Habits of real scripts that mislead a draft. Expected sizes are those the scripts were written from."""

import sys
import tomllib
from pathlib import Path

import pytest
from support.scripts import beam_script, filled_in, portal_script

from frameplug import InputError

DRAFT = Path("model.sections.toml")
RUN = ("run", "model.py", "--sections", DRAFT, "--no-report")


def cantilever(A, E, inertia, length=3.0, load=5.0):
    return f"""import openseespy.opensees as ops
def solve(A={A}, E={E}, I={inertia}):
    ops.wipe(); ops.model("basic", "-ndm", 2, "-ndf", 3); ops.geomTransf("Linear", 1)
    ops.node(1, 0.0, 0.0); ops.node(2, {length}, 0.0); ops.fix(1, 1, 1, 1)
    ops.element("elasticBeamColumn", 1, 1, 2, A, E, I, 1)
    ops.timeSeries("Linear", 1); ops.pattern("Plain", 1, 1); ops.load(2, 0.0, -{load}, 0.0)
    ops.analysis("Static"); ops.analyze(1)
solve()
"""


def check(command, script):
    Path("model.py").write_text(script)
    printed, text = command("check", "model.py")[1], DRAFT.read_text()
    DRAFT.write_text(filled_in(text))
    return printed, tomllib.loads(text)


def said(command):
    return " ".join(command(*RUN)[1].split())


@pytest.mark.parametrize(
    ("width", "depth", "factor", "metres", "E"),
    [(0.3, 0.6, 0.35, 1, 3e7), (0.45, 0.45, 0.7, 1, 3e7), (14, 22, 0.5, 0.0254, 4000), (0.3, 0.6, 1, 1, 3e7)],
)
def test_a_reduced_inertia_in_a_plane_is_not_cracked_twice(command, width, depth, factor, metres, E):
    script = cantilever(width * depth, E, factor * width * depth**3 / 12, 3 / metres)
    printed, keys = check(command, script)
    beam = keys["sections"]["beam1"]
    assert (beam["width"], beam["depth"]) == (round(1e3 * metres * width), round(1e3 * metres * depth))
    assert keys["assign"][0].get("base") == ("section" if factor < 1 else None)
    assert ("reduced already" in printed) == (factor < 1)
    assert command(*RUN)[0] == 0


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (cantilever(0.18, 3e7, 0.23 * 0.0054), "I is reduced"),
        (
            beam_script().replace("0.0054, 0.00135", "0.00135, 0.0054") + "build(); load(); ops.analyze(1)",
            "Iy and Iz swapped",
        ),
    ],
    ids=["2D", "3D"],
)
def test_a_beam_on_its_side_is_named(command, script, cause):
    printed, _ = check(command, script)
    assert "wider than it is deep" in printed and cause in printed


def test_area_and_modulus_in_a_sections_order_are_named(command):
    with pytest.raises(InputError, match=r"A = 3e\+07 and E = 0.18, which look swapped"):
        check(command, cantilever(3e7, 0.18, 0.0054))


def test_a_script_in_inches_is_told_the_drafts_units(command):
    check(command, cantilever(288, 4400, 13824, 120, 1))
    text = DRAFT.read_text()
    assert "12 by 24 in" in text and '"4 ksi"' in text
    for fck, warned in (("6", True), ('"6 ksi"', False)):
        DRAFT.write_text(text.replace("fck = 30", f"fck = {fck}"))
        assert ('write "6 ksi"' in said(command)) == warned


@pytest.mark.parametrize("ending", ["", "; load(); ops.analyze(1)"])
def test_check_says_if_nothing_is_analysed(command, ending):
    printed, _ = check(command, beam_script() + "build()" + ending)
    assert ("analyses nothing" in printed) == (not ending)


def test_a_bare_except_does_not_let_check_overwrite_results(command):
    Path("results.txt").write_text("kept")
    ending = "build(); load()\ntry:\n    ops.analyze(1)\nexcept:\n    pass\nopen('results.txt', 'w').close()"
    tracer = sys.gettrace()
    _, keys = check(command, beam_script() + ending)
    assert (Path("results.txt").read_text(), list(keys["sections"])) == ("kept", ["beam1"])
    assert sys.gettrace() is tracer


@pytest.mark.parametrize(("again", "dropped"), [("solve(A=0.21, I=0.008575)", True), ("solve()", False)])
def test_a_study_of_sizes_says_when_a_member_runs_uncracked(command, again, dropped):
    check(command, cantilever(0.18, 3e7, 0.0054) + again)
    assert ("ran uncracked, so the steps do not compare" in said(command)) == dropped


def test_plane_fibres_beside_an_elastic_beam_are_not_called_uncracked(command):
    head, start, tail = portal_script("kN", "m", ndm=2, kind="fibre", parts=1).partition("timeSeries(")
    overhang = "node(9, 8.0, 3.2); element('elasticBeamColumn', 9, 2, 9, 0.18, 3e7, 0.0054, 2)\n"
    check(command, head + overhang + start + tail)
    printed = said(command)
    assert "Converged" in printed and "has no section" not in printed
