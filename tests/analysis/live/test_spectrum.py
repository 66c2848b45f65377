"""A script's modes under a [seismic] table. Expected values are from closed forms, from OpenSees's own
response spectrum analysis, and from the same structure in a model file."""

import math

import numpy as np
import pytest
from support.builders import CONCRETE, beam_section
from support.scripts import beam_script, portal_script, rectangle

import frameplug
from frameplug import InputError

G = 9.80665
FLAT = {"periods": [0, 9], "accelerations": [0.15, 0.15]}
PIER = {
    "materials": CONCRETE,
    "sections": {"s": beam_section(400, 400, (4, 20), (4, 20))},
    "assign": [{"section": "s", "elements": "all"}],
}


def pier(ops, element="elasticBeamColumn", ndm=3, mm=1.0):
    """6 m high, with 20 t on top that can move along X."""
    ops.wipe()
    ops.model("basic", "-ndm", ndm, "-ndf", 3 * ndm - 3)
    ops.geomTransf("Linear", 1, *(1.0, 0.0, 0.0)[: 3 * (ndm == 3)])
    A, E, shear, J, Iy, Iz = rectangle(0.4 * mm, 0.4 * mm, 33e6 / mm**2).tolist()
    ops.section("Elastic", 1, E, A, Iz, *(Iy, shear, J) * (ndm == 3))
    ops.beamIntegration("Lobatto", 1, 1, 3)
    for node in range(13):
        ops.node(node, *[0.0] * (ndm - 1), 0.5 * mm * node)
    for tag in range(1, 13):
        ops.element(element, tag, tag - 1, tag, 1, 1)
    ops.fix(0, *[1] * (3 * ndm - 3))
    ops.mass(12, 20 / mm, *[0.0] * (3 * ndm - 4))


def gravity(ops, ndm=3):
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(12, *np.roll([-20 * G, *[0.0] * (3 * ndm - 4)], ndm - 1).tolist())
    ops.system("BandGeneral")
    ops.analysis("Static", "-noWarnings")
    assert ops.analyze(1) == 0
    ops.loadConst("-time", 0.0)


@pytest.fixture(scope="module")
def model_file_period():
    model = {key: PIER[key] for key in ("materials", "sections")} | {
        "nodes": {"A": [0, 0, 0], "B": [0, 0, 6]},
        "supports": {"A": "fixed"},
        "members": {"m": {"nodes": ["A", "B"], "section": "s"}},
        "loads": [{"nodes": ["B"], "force": [0, 0, -20 * G]}],
        "seismic": {"quake": {"mass": {"G": 1}, "spectrum": FLAT, "directions": ["x"]}},
    }
    return frameplug.run(model).cases["quake"]["cracked"]["main_period"]["x"]


@pytest.mark.parametrize(
    "style",
    [{}, {"element": "forceBeamColumn"}, {"ndm": 2}, {"ndm": 2, "mm": 1e3, "element": "dispBeamColumn"}],
    ids=str,
)
def test_eigen_sees_the_pier_as_a_model_file_cracks_it(model_file_period, ops, style, tmp_path):
    units = {"length": "mm" if "mm" in style else "m"}
    with frameplug.cracking(PIER | {"units": units, "seismic": {"spectrum": FLAT}}) as results:
        pier(ops, **style)
        gravity(ops, style.get("ndm", 3))
        period = 2 * math.pi / ops.eigen("-fullGenLapack", 1)[0] ** 0.5
        assert ops.eleResponse(1, "localForce")[0] == pytest.approx(20 * G)
    case = results.combined().cases["seismic"]
    assert results.converged
    assert case["elastic"]["periods"] == pytest.approx(
        [2 * math.pi * (20 * 6**3 / (33e6 * 0.4**4 / 4)) ** 0.5]
    )
    assert case["cracked"]["periods"] == pytest.approx([period])
    assert period == pytest.approx(model_file_period, rel=0.02)
    assert period > 1.3 * case["elastic"]["periods"][0]
    assert case["cracked"]["base_shear"] == {"x": pytest.approx(3 * G)}
    assert case["cracked"]["members"]["1"]["My"][0] == pytest.approx(18 * G * style.get("mm", 1))
    assert case["cracked"]["nodes"]["0"]["reaction"][0] == pytest.approx(3 * G)
    assert case["cracked"]["total_weight"] == pytest.approx(20 * G)
    results.save(tmp_path)
    assert "greatest drift" not in repr(results.combined())


@pytest.mark.parametrize("variant", ["plain", "hinged", "Timoshenko"])
def test_forces_are_those_of_the_scripts_own_spectrum_analysis(ops, variant):
    script = portal_script("kN", "m", column=(0.3, 0.6), y_up=True, modal=True).rpartition("\n")[0]
    if variant == "hinged":
        script = script.replace(
            "\nnode(6,",
            "\nremove('ele', 5); element('elasticBeamColumn', 5, 4, 5, 0.18, 3e7, 1.25e7, 0.0037, "
            "0.00135, 0.0054, 2, '-releasez', 1)\nnode(6,",
        )
    if variant == "Timoshenko":
        script = script.replace(
            "\nnode(2,",
            "\nremove('ele', 1); element('ElasticTimoshenkoBeam', 1, 0, 1, 3e7, 1.25e7, 0.18, 0.0037, "
            "0.00135, 0.0054, 0.05, 0.15, 1)\nnode(2,",
        )
    spectrum = {"periods": [0, 9], "accelerations": [0.5, 0.5]}
    sections = PIER | {"up": "y", "sections": {"s": beam_section(top=(4, 25), bottom=(4, 25))}}
    with frameplug.cracking(sections | {"seismic": {"quake": {"spectrum": spectrum, "modes": 1}}}) as results:
        exec(script, {})
        ops.timeSeries("Constant", 5, "-factor", 0.5 * G)
        ops.analysis("Static", "-noWarnings")
        ops.eigen("-fullGenLapack", 1)
        ops.modalProperties()
        ops.responseSpectrumAnalysis(5, 1, "-mode", 1)
        moments = [abs(ops.eleResponse(tag, "localForce")[5]) for tag in range(1, 13)]
    case = results[0].cases["quake"]
    assert [member["My"][0] for member in case["cracked"]["members"].values()] == pytest.approx(
        moments, rel=1e-6, abs=1e-6
    )
    assert case["stiffness"]["1"]["EIy_ratio"] < 0.6
    assert "no static step came before" in " ".join(results[0].warnings)


def test_a_beam_with_only_vertical_mass_is_cracked_by_a_vertical_spectrum(ops):
    spectrum = {"periods": [0, 9], "accelerations": [1.5, 1.5]}
    sections = PIER | {"sections": {"s": beam_section()}, "seismic": {"spectrum": spectrum}}
    with frameplug.cracking(sections) as results:
        exec(beam_script() + "build()", {})
        first = ops.eigen(1)
    case = results[0].cases["seismic"]
    assert case["elastic"]["periods"][0] == pytest.approx(2 * 6**2 / math.pi * (2 / 178200) ** 0.5, rel=1e-3)
    assert (case["directions"], 2 * math.pi / first[0] ** 0.5) == (
        ["z"],
        pytest.approx(case["cracked"]["periods"][0]),
    )
    assert case["cracked"]["periods"][0] > 1.3 * case["elastic"]["periods"][0]


def test_a_time_history_swings_at_the_cracked_period_and_keeps_its_set_up(ops):
    with frameplug.cracking(PIER | {"seismic": {"spectrum": FLAT}}) as results:
        pier(ops)
        ops.setNodeVel(12, 1, 0.1, "-commit")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient", "-noWarnings")
        ops.analyze(1, 0.002)
        ops.analyze(99, 0.002)
    (result,) = results
    omega = 2 * math.pi / result.cases["seismic"]["cracked"]["periods"][0]
    assert ops.nodeDisp(12, 1) == pytest.approx(0.1 / omega * math.sin(0.2 * omega), rel=1e-3)


def test_a_pushover_after_the_modes_cracks_under_its_own_load(ops):
    script = portal_script("kN", "m", column=(0.3, 0.6), push=True, kind="force")
    sections, factors = PIER | {"sections": {"s": beam_section()}}, []
    for extra, modes in (({}, ""), ({"seismic": {"spectrum": FLAT}}, "eigen('-fullGenLapack', 1)\n")):
        with frameplug.cracking(sections | extra):
            exec(f"{modes}assert".join(script.rsplit("assert", 1)), {})
        factors.append(ops.getTime())
    assert factors[1] == pytest.approx(factors[0], rel=2e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seismic": {"a": {"spectrum": FLAT, "mass": {"G": 1}}}}, "seismic.a.mass.*own masses"),
        ({"seismic": {"a": {"spectrum": FLAT}, "b": {"spectrum": FLAT}}}, "one spectrum"),
        ({"seismic": {"spectrum": FLAT, "directions": "y"}}, "no mass can move along y"),
        (
            {
                "slabs": {
                    "S": {
                        "outline": [[0, 0], [1, 0], [1, 1]],
                        "level": 0,
                        "thickness": 200,
                        "material": "c30",
                    }
                }
            },
            "slabs.S: slabs cannot",
        ),
        ({"loads": [{"members": "m", "shrinkage": 0.0004}]}, "shrinkage and temperature cannot"),
    ],
)
def test_what_a_script_cannot_take_is_refused_by_name(ops, keys, message):
    with pytest.raises(InputError, match=message), frameplug.cracking(PIER | keys):
        pier(ops)
        ops.eigen("-fullGenLapack", 1)


def test_fibres_under_a_spectrum_are_refused_by_name(ops):
    sections = PIER | {"sections": {"s": beam_section()}, "seismic": {"spectrum": FLAT}}
    with pytest.raises(InputError, match="element 1, 2, 3 has fibre sections"), frameplug.cracking(sections):
        exec(portal_script("kN", "m", column=(0.3, 0.6), kind="fibre", parts=1, modal=True), {})
