"""`attach` and `cracking` on live models. Expected values are from statics, or from a model file's run."""

import itertools
import runpy
import shlex

import numpy as np
import pytest
from support.builders import CONCRETE, beam_section, one_member
from support.scripts import SET_UP, rectangle

import frameplug
from frameplug import InputError
from frameplug.engine.live.elements import PROPERTIES
from frameplug.engine.live.parameters import Parameters

GROSS = rectangle(0.3, 0.6)
SECTIONS = {
    "materials": CONCRETE,
    "sections": {"s": beam_section()},
    "assign": [{"section": "s", "elements": "all"}],
}


def assign(**keys):
    return SECTIONS | {"assign": [{"section": "s", "elements": "all", **keys}]}


def set_up(ops, **changed):
    for call in SET_UP:
        eval(f"ops.{changed.get(call.partition('(')[0], call)}", {"ops": ops})


def propped(
    ops,
    parts=12,
    load=-40.0,
    vecxz=(0.0, 0.0, 1.0),
    properties=GROSS,
    backwards=False,
    extra=(),
    offsets=(),
    kind="elasticBeamColumn",
    end=(1, 1, 1, 0, 0, 0),
):
    """A 6 m beam, fixed at node 1 and propped at the other end, under a uniform load."""
    for node in range(parts + 1):
        ops.node(node + 1, 6 * node / parts, 0.0, 0.0)
    ops.fix(1, *[1] * 6)
    ops.fix(parts + 1, *end)
    ops.geomTransf("Linear", 1, *vecxz, *offsets)
    ops.section("Elastic", 7, *properties[[1, 0, 5, 4, 2, 3]].tolist())
    ops.beamIntegration("Lobatto", 1, 7, 3)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    A, E, G, J, Iy, Iz = properties.tolist()
    arguments = {
        "elasticBeamColumn": (A, E, G, J, Iy, Iz, 1),
        "ElasticTimoshenkoBeam": (E, G, A, J, Iy, Iz, A, A, 1),
    }.get(kind, (1, 1))
    for tag in range(1, parts + 1):
        ops.element(kind, tag, *((tag + 1, tag) if backwards else (tag, tag + 1)), *arguments, *extra)
        if load:
            ops.eleLoad(
                "-ele",
                tag,
                "-type",
                "-beamUniform",
                *(load * ops.eleResponse(tag, f"{axis}axis")[2] for axis in "yz"),
            )


@pytest.fixture(scope="module")
def sag():
    """Midspan deflection of the same beam as a model file, which the grillage solver's cases vouch for."""
    model = one_member("fixed", None, [{"members": ["m", "n"], "uniform": [0, 0, -40]}], length=3)
    model["nodes"]["C"], model["supports"]["C"] = [6, 0, 0], "pinned"
    model["members"]["n"] = {"nodes": ["B", "C"], "section": "s"}
    return frameplug.run(model).cases["all"]["cracked"]["nodes"]["B"]["displacement"][2]


ELASTIC_SAG = -40 * 6**4 / (192 * 33e6 * 0.0054)


def values():
    read = Parameters().read
    return [read(tag, name) for tag in range(1, 13) for name in PROPERTIES]


@pytest.mark.parametrize(
    "variant",
    [
        {},
        {"backwards": True},
        {"vecxz": (1.0, 0.0, 1.0)},
        {"vecxz": (0.0, 0.0, -1.0)},
        {"vecxz": (0.0, 1.0, 0.0), "properties": GROSS[[0, 1, 2, 3, 5, 4]]},
        {"kind": "forceBeamColumn"},
        {"kind": "dispBeamColumn"},
    ],
)
@pytest.mark.parametrize("analysed", [False, True])
def test_attach_converge_restore(ops, sag, variant, analysed):
    propped(ops, **variant)
    if analysed:
        set_up(ops, algorithm='algorithm("Newton")', integrator='integrator("LoadControl", 0.25)')
        ops.analyze(4)
    before = values()
    plug = frameplug.attach(SECTIONS)
    result = plug.converge()
    assert result.converged
    assert ops.nodeDisp(7, 3) == pytest.approx(sag, rel=0.02)
    ops.reactions()
    assert (ops.getTime(), ops.nodeReaction(1, 3) + ops.nodeReaction(13, 3)) == pytest.approx((1, 240))
    assert {face for cracks in result.cases["step-1"]["cracks"].values() for face in cracks["face"]} == {
        "",
        "top",
        "bottom",
    }
    plug.restore()
    assert values() == before
    assert ops.getParamTags() == []
    set_up(ops, algorithm='algorithm("Newton")', integrator='integrator("LoadControl", 0.0)')
    ops.analyze(1)
    assert ops.nodeDisp(7, 3) == pytest.approx(ELASTIC_SAG)


@pytest.mark.parametrize(
    ("scale", "message"),
    [
        ((1, 1, 1, 1, 0.25, 4), "look swapped"),
        (
            (1, 0.35, 1, 1, 1, 1),
            r"EIy is 6.237e\+04 in the element and 1.782e\+05 in the section.*already reduced",
        ),
        ((1, 1, 1, 0.01, 1, 1), "GJ is .*already reduced"),
        ((1, 1, 1, 0, 1, 1), "GJ is 0 in the element"),
        ((1, 1e3, 1e3, 1, 1, 1), "units look wrong"),
    ],
)
def test_a_stiffness_that_is_not_the_gross_one_is_never_reduced_in_silence(ops, scale, message):
    propped(ops, properties=GROSS * scale)
    with pytest.raises(InputError, match=message):
        frameplug.attach(SECTIONS)


@pytest.mark.parametrize(("base", "factor"), [("section", 1), ("model", 1 / 0.35)])
def test_base_replaces_or_multiplies(ops, sag, base, factor):
    propped(ops, properties=GROSS * (1, 1, 1, 1, 0.35, 0.35))
    frameplug.attach(assign(base=base)).converge()
    assert ops.nodeDisp(7, 3) == pytest.approx(factor * sag, rel=0.02)


def test_elements_that_cannot_be_updated_are_named(ops):
    propped(ops)
    ops.uniaxialMaterial("Elastic", 1, 33e6)
    ops.element("Truss", 20, 1, 3, 0.01, 1)
    ops.uniaxialMaterial("Steel01", 2, 10.0, 1e4, 0.1)
    ops.section("Fiber", 8, "-torsion", 2)
    ops.patch("rect", 1, 4, 4, -0.1, -0.1, 0.1, 0.1)
    ops.beamIntegration("Lobatto", 2, 8, 3)
    ops.element("forceBeamColumn", 21, 1, 3, 1, 2)
    with pytest.raises(
        InputError,
        match="(?s)element 20 is a Truss.*element 21 has a fibre section whose torsion is not an Elastic",
    ):
        frameplug.attach(SECTIONS)
    with pytest.raises(InputError, match="no element 99"):
        frameplug.attach(assign(elements=["1-12", 99]))
    with pytest.raises(InputError, match="selects no element"):
        frameplug.attach(assign(elements="vertical"))


@pytest.mark.parametrize(
    "selector",
    [{"area": 0.18}, {"area": "180000 mm2"}, {"section_tag": 7}, {"elements": ["horizontal", "1-20"]}],
)
def test_selectors(ops, selector):
    propped(ops, kind="dispBeamColumn")
    ops.element("elasticBeamColumn", 30, 1, 2, 1e-4, 1.0, 1.0, 1.0, 1.0, 1.0, 1)
    result = frameplug.attach(assign(**selector)).converge()
    assert list(result.cases["step-1"]["stiffness"]) == [str(tag) for tag in range(1, 13)]
    assert any("element 30 has no section" in warning for warning in result.warnings)


def test_no_load(ops):
    propped(ops)
    ops.remove("loadPattern", 1)
    with pytest.raises(InputError, match="no load"):
        frameplug.attach(SECTIONS).converge()


@pytest.mark.parametrize(
    "algorithm", ['algorithm("Linear")', 'algorithm("Linear", "-factorOnce")', 'algorithm("Newton")']
)
def test_the_scripts_parameters_load_level_and_recorders_are_as_it_expects(ops, sag, tmp_path, algorithm):
    propped(ops, load=-20.0)
    ops.parameter(1, "element", 1, "E")
    ops.recorder("Node", "-file", str(tmp_path / "rows.txt"), "-time", "-node", 7, "-dof", 3, "disp")
    set_up(
        ops, algorithm=algorithm, integrator='integrator("LoadControl", 0.5)', system='system("BandGeneral")'
    )
    analyze, before = ops.analyze, values()
    with frameplug.cracking(SECTIONS) as results:
        assert ops.analyze(2) == 0
        ops.loadConst("-time", 0.0)
        ops.pattern("Plain", 2, 1)
        for node in range(2, 13):
            ops.load(node, 0.0, 0.0, -20.0, 0.0, 0.0, 0.0)
        assert ops.analyze(1) == 0
        assert (ops.getTime(), ops.getLoadFactor(1), ops.getLoadFactor(2)) == (0.5, 1.0, 0.5)
    assert (ops.getParamTags(), ops.getParamValue(1), ops.analyze, values()) == ([1], 33e6, analyze, before)
    assert (results.converged, list(results.combined().cases)) == (True, ["step-1", "step-2"])
    ops.wipe()
    rows = np.loadtxt(tmp_path / "rows.txt")
    assert rows[:, 0].tolist() == [0.5, 1.0, 0.5]
    assert rows[-1, 1] == pytest.approx(sag, rel=0.03)


def test_everything_is_put_back_after_an_exception(ops):
    propped(ops)
    set_up(ops)
    analyze, before = ops.analyze, values()
    with pytest.raises(KeyError), frameplug.cracking(SECTIONS):
        ops.analyze(1)
        assert values() != before
        raise KeyError
    assert (ops.analyze, values()) == (analyze, before)


def test_a_star_import_made_earlier_is_cracked_too(ops, sag):
    propped(ops)
    set_up(ops)
    space = {"frameplug": frameplug, "SECTIONS": SECTIONS}
    exec("from openseespy.opensees import *\nwith frameplug.cracking(SECTIONS):\n    analyze(1)", space)
    assert ops.nodeDisp(7, 3) == pytest.approx(sag, rel=0.02)
    assert space["analyze"] is ops.analyze


@pytest.mark.parametrize("persist", [False, True])
def test_cracks_persist_only_if_asked(ops, sag, persist):
    propped(ops)
    set_up(ops)
    with frameplug.cracking(SECTIONS, persist=persist):
        ops.analyze(1)
        ops.integrator("LoadControl", -0.75)
        ops.analyze(1)
    assert (ops.nodeDisp(7, 3) == pytest.approx(sag / 4, rel=0.03)) == persist


def test_displacement_control(ops, sag):
    propped(ops, kind="forceBeamColumn")
    set_up(
        ops, algorithm='algorithm("Newton")', integrator=f'integrator("DisplacementControl", 7, 3, {sag / 2})'
    )
    with frameplug.cracking(SECTIONS):
        ops.analyze(1)
        ops.analyze(1)
    assert (ops.getTime(), ops.nodeDisp(7, 3)) == pytest.approx((1, sag), rel=0.02)


def one_element(ops, *load, **variant):
    propped(ops, parts=1, load=variant.pop("uniform", 0), **variant)
    if load:
        ops.eleLoad("-ele", 1, "-type", *load)
    result = frameplug.attach(SECTIONS).converge()
    return result.cases["step-1"]["cracked"]["members"]["1"], " ".join(result.warnings)


def test_a_coarse_element_is_warned_of(ops):
    assert "about 12 elements" in one_element(ops, uniform=-40.0)[1]


def test_joint_offsets(ops):
    forces, _ = one_element(
        ops, uniform=-10.0, offsets=("-jntOffset", 0.5, 0.0, 0.0, -0.5, 0.0, 0.0), end=(0, 1, 1, 1, 1, 1)
    )
    assert forces["My"][0] == pytest.approx(-20.8333, rel=1e-5)


def test_timoshenko_offsets_and_dropped_loads_are_warned_of(ops):
    _, warnings = one_element(
        ops,
        "-beamPoint",
        0.0,
        -10.0,
        0.5,
        uniform=-1.0,
        kind="ElasticTimoshenkoBeam",
        offsets=("-jntOffset", 0.5, *[0.0] * 5),
    )
    assert "dropped a point" in warnings
    assert "joint offsets" in warnings


def test_a_point_load_between_the_nodes(ops):
    forces, warnings = one_element(ops, "-beamPoint", 0.0, -16.0, 0.5)
    assert (forces["My"][0], max(forces["My"]), warnings) == (pytest.approx(-18), pytest.approx(15), "")


def test_stations_stand_on_both_sides_of_a_point_load(ops):
    forces, _ = one_element(ops, "-beamPoint", 0.0, -16.0, 0.3)
    at = np.nonzero(np.isclose(forces["x"], 1.8))[0]
    prop = 16 * 1.8**2 * (18 - 1.8) / (2 * 6**3)
    assert np.array(forces["Vz"])[at] == pytest.approx([16 - prop, -prop])
    assert np.array(forces["My"])[at] == pytest.approx(prop * 4.2)


def test_a_point_load_with_a_release_is_right_or_warned_of(ops):
    forces, warnings = one_element(
        ops, "-beamPoint", 0.0, -16.0, 0.5, extra=("-releasey", 2), end=(0, 1, 1, 1, 1, 1)
    )
    assert (abs(forces["My"][-1]) > 1e-6) == ("released end" in warnings)


def test_a_trapezoid_follows_what_opensees_applied(ops):
    forces, warnings = one_element(ops, "-beamUniform", 0.0, -4.0, 0.0, 0.0, 1.0, 0.0, -12.0, 0.0)
    ops.reactions()
    total = ops.nodeReaction(1, 3) + ops.nodeReaction(2, 3)
    assert forces["Vz"][0] - forces["Vz"][-1] == pytest.approx(total)
    assert (total != pytest.approx(48)) == ("trapezoid" in warnings)


def building(ops, transformation):
    """Three storeys on four columns, with diaphragms and a mass on each floor."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf(transformation, 1, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    corners, tags, beams = np.array([(0, 0), (6, 0), (6, 5), (0, 5.0)]), itertools.count(1000), []

    def member(first, last, properties, axes):
        start, end = (np.array(ops.nodeCoord(node)) for node in (first, last))
        chain = [first, next(tags), next(tags), next(tags), last]
        for index in (1, 2, 3):
            ops.node(chain[index], *(start + (end - start) * index / 4).tolist())
        made = [next(tags) for _ in range(4)]
        for tag, ends in zip(made, itertools.pairwise(chain), strict=True):
            ops.element("elasticBeamColumn", tag, *ends, *properties.tolist(), axes)
        return made

    for level in range(4):
        for corner, place in enumerate(corners.tolist()):
            ops.node(10 * level + corner + 1, *place, 3.0 * level)
        for corner in range(1, 5):
            if level == 0:
                ops.fix(corner, *[1] * 6)
                continue
            member(10 * level + corner - 10, 10 * level + corner, rectangle(0.4, 0.4), 1)
            beams += member(10 * level + corner, 10 * level + corner % 4 + 1, GROSS, 2)
        if level:
            ops.node(10 * level, 3.0, 2.5, 3.0 * level, "-mass", 60.0, 60.0, 0.0, 0.0, 0.0, 300.0)
            ops.fix(10 * level, 0, 0, 1, 1, 1, 0)
            ops.rigidDiaphragm(3, 10 * level, *range(10 * level + 1, 10 * level + 5))
    return beams


@pytest.mark.parametrize("transformation", ["Linear", "PDelta"])
def test_periods_lengthen_and_equal_those_of_a_fresh_model_with_the_export(ops, tmp_path, transformation):
    def periods(gravity=False):
        if gravity:
            ops.timeSeries("Linear", 1)
            ops.pattern("Plain", 1, 1)
            ops.eleLoad("-ele", *beams, "-type", "-beamUniform", 0.0, -28.0)
            ops.test("NormDispIncr", 1e-10, 20)
            set_up(ops, algorithm='algorithm("Newton")', system='system("BandGeneral")')
            assert ops.analyze(1) == 0
            ops.loadConst("-time", 0.0)
            ops.pattern("Plain", 2, 1)
            for level in (1, 2, 3):
                ops.load(10 * level, 35.0 * level, 0.0, 0.0, 0.0, 0.0, 0.0)
            assert ops.analyze(1) == 0
        return 2 * np.pi / np.sqrt(ops.eigen(3))

    sections = {
        "materials": CONCRETE,
        "sections": {"beam": beam_section(top=(4, 20)), "column": beam_section(400, 400, (3, 20), (3, 20))},
        "assign": [
            {"section": "beam", "elements": "horizontal"},
            {"section": "column", "elements": "vertical"},
        ],
    }
    beams = building(ops, transformation)
    whole = periods(gravity=True)
    building(ops, transformation)
    with frameplug.cracking(sections) as results:
        cracked = periods(gravity=True)
    assert results.converged
    assert cracked[0] > 1.15 * whole[0]
    results.save(tmp_path, report=False)

    building(ops, transformation)
    runpy.run_path(str(tmp_path / "stiffness.py"))
    assert periods(gravity=True) == pytest.approx(cracked, rel=1e-6)
    building(ops, transformation)
    for command, _, value, _, *tags, name in filter(
        None, (shlex.split(line, comments=True) for line in (tmp_path / "stiffness.tcl").open())
    ):
        getattr(ops, command)("-val", float(value), "-ele", *map(int, tags), name)
    assert periods(gravity=True) == pytest.approx(cracked, rel=1e-6)
