"""A script's own shells as slabs, against a hand calculation and against the same floor as a model file."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from support.builders import CONCRETE
from support.references import only_case, sample
from support.slabs import E, HandStrip, build_up, rigidity

import frameplug
from frameplug.errors import InputError

SECTIONS = {"materials": CONCRETE, "slabs": {"s": build_up(elements="horizontal")}}


def shells(ops, kind, xs, ys, pressure, poisson, y_up=False, unit=1.0, h=0.2):
    """A loaded grid in kN and `unit` metres. Gives its node tags [x, y]."""
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, E * unit**2, poisson, h / unit, 0.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    tags = np.arange(1, len(xs) * len(ys) + 1).reshape(len(xs), -1)
    widths = [np.diff(np.r_[one[0], (one[1:] + one[:-1]) / 2, one[-1]]) for one in (xs, ys)]
    for (i, j), tag in np.ndenumerate(tags):
        order = (0, 2, 1) if y_up else (0, 1, 2)
        ops.node(int(tag), *(np.take((xs[i], ys[j], 0), order) / unit))
        ops.load(int(tag), *np.take((0, 0, -pressure * widths[0][i] * widths[1][j]), order), 0, 0, 0)
    for (i, j), tag in np.ndenumerate(tags[:-1, :-1]):
        a, b, c, d = tags[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]].tolist()
        for number, corners in enumerate(((a, b, c), (a, d, c)) if kind == "ShellDKGT" else [(a, b, c, d)]):
            ops.element(kind, int(tag) + 1000 * number, *corners, 1)
    return tags


def analyse(ops):
    for command, *arguments in (
        ("system", "UmfPack"),
        ("numberer", "RCM"),
        ("constraints", "Transformation"),
        ("algorithm", "Linear"),
        ("integrator", "LoadControl", 1.0),
        ("analysis", "Static"),
        ("analyze", 1),
    ):
        getattr(ops, command)(*arguments)


def cantilever(ops, kind="ShellDKGQ", **keys):
    tags = shells(ops, kind, np.linspace(0, 2, 21), np.linspace(0, 0.4, 3), 16, 0.0, **keys)
    for tag in tags[0].tolist():
        ops.fix(tag, *[1] * 6)
    return int(tags[-1, 1])


@pytest.mark.parametrize(
    ("kind", "y_up", "unit"),
    [("ShellDKGQ", False, 1), ("ShellDKGT", False, 1), ("ShellMITC4", True, 1), ("ASDShellQ4", False, 0.001)],
)
def test_a_cantilever_of_the_script_s_own_shells(ops, kind, y_up, unit):
    keys = SECTIONS | {"up": "y" if y_up else "z", "units": {"length": "m" if unit == 1 else "mm"}}
    with frameplug.cracking(keys) as results:
        tip = cantilever(ops, kind, y_up=y_up, unit=unit)
        analyse(ops)
        moved = unit * ops.nodeDisp(tip, 2 if y_up else 3)
    (case,), strip = results[-1].cases.values(), HandStrip()
    sag = quad(lambda x: strip.flexibility(8 * x**2, 1) * 8 * x**3, 0, 2)[0]
    assert case["converged"] and moved == approx(-sag, rel=0.025)
    assert unit * case["cracked"]["slabs"]["s"]["deflection"] == approx(moved, rel=0.005)
    assert unit * case["elastic"]["slabs"]["s"]["deflection"] == approx(
        -16 * 2**4 / 8 / rigidity(0.2, 0), rel=0.015
    )
    root = 8 * (2 if "DKG" in kind else 1.95) ** 2
    assert case["slabs"]["s"]["steel_stress"] == approx(strip.steel_stress(root), rel=0.02)
    assert max(case["slabs"]["s"]["elements"]["bottom_steel_stress"]) == 0
    assert unit * case["cracked"]["slabs"]["s"]["panels"]["span"][0] == approx(2)


def test_a_script_s_slab_and_beams_crack_together_as_a_model_file_s_do(ops):
    model = sample("slabs/slab_on_beams") | {"analysis": {"dowel_law": "linear", "duration": "repeated"}}
    bars = {key: model["slabs"]["slab"][key] for key in ("thickness", "material", "bottom", "top")}
    keys = {key: model[key] for key in ("analysis", "materials", "sections")}
    keys |= {
        "slabs": {"s": bars | {"elements": "1-999"}},
        "assign": [{"section": "beam1", "elements": "2000-2999"}],
    }
    with frameplug.cracking(keys) as results:
        tags = shells(ops, "ShellDKGQ", np.linspace(0, 6, 13), np.linspace(0, 7.5, 17), 16, 0.2)
        ops.geomTransf("Linear", 1, 0, 0, 1)
        pairs = [
            pair
            for row in (tags[0], tags[-1], tags[:, 0], tags[:, -1])
            for pair in zip(row, row[1:], strict=False)
        ]
        for tag, (a, b) in enumerate(pairs, 2000):
            ops.element(
                "elasticBeamColumn", tag, int(a), int(b), 0.18, E, E / 2.4, 0.003705, 0.0054, 0.00135, 1
            )
        for corner in tags[::12, ::16].ravel().tolist():
            ops.fix(corner, *[1] * 6)
        analyse(ops)
        moved = ops.nodeDisp(int(tags[6, 8]), 3)
    assert moved == approx(only_case(model)["cracked"]["nodes"]["x30y38"]["displacement"][2], rel=0.025)
    (case,) = results[-1].cases.values()
    assert case["cracked"]["slabs"]["s"]["panels"]["span"] == approx([6])


@pytest.mark.parametrize(
    ("slab", "h", "words"),
    [
        ({}, 0.15, "E·h³ is"),
        ({"elements": "5000-6000"}, 0.2, "selects no element"),
        ({"mesh": 1}, 0.2, "slabs.s.mesh: a script's shells stay as they are"),
    ],
)
def test_what_does_not_fit_is_refused(ops, slab, h, words):
    keys = SECTIONS | {"slabs": {"s": SECTIONS["slabs"]["s"] | slab}}
    with pytest.raises(InputError, match=words), frameplug.cracking(keys):
        cantilever(ops, h=h)
        analyse(ops)


def test_cracks_persist_into_a_lighter_step_and_the_result_is_saved(ops, tmp_path):
    with frameplug.cracking(SECTIONS | {"up": "y"}, persist=True) as results:
        tip = cantilever(ops, y_up=True)
        analyse(ops)
        loaded = ops.nodeDisp(tip, 2)
        ops.integrator("LoadControl", -0.75)
        ops.analyze(1)
        assert ops.nodeDisp(tip, 2) == approx(loaded / 4, rel=0.005)  # along the secant
    results[-1].save(tmp_path)
    assert "Ep_mod" in (tmp_path / "stiffness.py").read_text() and (tmp_path / "slab_cracks.csv").exists()
