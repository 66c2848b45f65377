"""Modes and spectra against closed forms, and the seismic law against a sum by hand."""

import itertools

import numpy as np
import pytest
from support.builders import CONCRETE, beam_section, elastic_section, one_member
from support.references import example_result

import frameplug
from frameplug import InputError

G = 9.80665
TABLE = {"periods": [0, 0.2, 4], "accelerations": [0.3, 0.75, 0.1]}


def test_a_shear_building_matches_the_closed_form():
    storeys, k, mass = 4, 12 * 162e3 / 27, 500 / G
    model = {
        "sections": {"s": elastic_section()},
        "nodes": {n: [0, 0, 3 * n] for n in range(storeys + 1)},
        "supports": {0: "fixed"} | {n: ["uy", "uz", "rx", "ry", "rz"] for n in range(1, storeys + 1)},
        "members": {n: {"nodes": [n - 1, n], "section": "s"} for n in range(1, storeys + 1)},
        "loads": [{"nodes": list(range(1, storeys + 1)), "force": [0, 0, -500]}],
        "seismic": {"quake": {"mass": {"G": 1}, "spectrum": TABLE, "directions": ["x"]}},
    }
    ours = frameplug.run(model).cases["quake"]["cracked"]
    angles = (2 * np.arange(1, storeys + 1) - 1) * np.pi / (2 * storeys + 1)
    omega, shapes = (
        2 * np.sqrt(k / mass) * np.sin(angles / 2),
        np.sin(np.outer(angles, np.arange(1, storeys + 1))),
    )
    forces = (
        shapes
        * (
            shapes.sum(axis=1) / (shapes**2).sum(axis=1) * 500 * np.interp(2 * np.pi / omega, *TABLE.values())
        )[:, None]
    )
    r = omega[:, None] / omega
    rho = 0.02 * r**1.5 / ((1 + r) * (1 - r) ** 2 + 0.01 * r * (1 + r))
    modal_shears = np.cumsum(forces[:, ::-1], axis=1)[:, ::-1]
    shears = np.sqrt(np.einsum("is,ij,js->s", modal_shears, rho, modal_shears))
    assert ours["periods"] == pytest.approx(2 * np.pi / omega, rel=1e-6)
    assert sum(ours["modal_mass"]["x"]) == pytest.approx(1)
    assert ours["storeys"]["x"]["shear"] == pytest.approx(shears, rel=1e-6)
    assert ours["storeys"]["x"]["storey_stiffness"] == pytest.approx([k] * storeys, rel=1e-6)
    assert [ours["members"][str(n)]["Vz"][0] for n in range(1, storeys + 1)] == pytest.approx(
        shears, rel=1e-6
    )
    assert (ours["base_shear"]["x"], ours["nodes"]["0"]["reaction"][0]) == pytest.approx(
        [shears[0]] * 2, rel=1e-6
    )


def square_building(storeys, **seismic):
    corners = {"a": (0, 0), "b": (5, 0), "c": (5, 5), "d": (0, 5)}
    members = {}
    for level, (here, there) in itertools.product(range(1, storeys + 1), itertools.pairwise("abcda")):
        members[f"{here}{level}"] = {"nodes": [f"{here}{level - 1}", f"{here}{level}"], "section": "column"}
        members[f"{here}{there}{level}"] = {"nodes": [f"{here}{level}", f"{there}{level}"], "section": "beam"}
    column = beam_section(450, 450, (2, 28), (2, 28))
    return {
        "materials": CONCRETE,
        "sections": {"column": column, "beam": beam_section(300, 500, (4, 20), (3, 20))},
        "nodes": {
            f"{name}{level}": [x, y, 3 * level]
            for name, (x, y) in corners.items()
            for level in range(storeys + 1)
        },
        "supports": {f"{name}0": "fixed" for name in corners},
        "members": members,
        "diaphragms": {level: {"level": 3 * level} for level in range(1, storeys + 1)},
        "loads": [{"members": [name for name in members if len(name) == 3], "uniform": [0, 0, -20]}],
        "seismic": {"quake": {"mass": {"G": 1}, "spectrum": {"ag": 0.1, "ground": "B"}, **seismic}},
    }


def test_one_storey_has_three_modes_however_many_are_asked_for():
    result = frameplug.run(square_building(1, modes=12))
    assert [len(result.cases["quake"][state]["periods"]) for state in ("elastic", "cracked")] == [3, 3]
    assert not any("of the mass" in warning for warning in result.warnings)


@pytest.mark.parametrize("seismic", [{}, {"combine": "30%"}, {"modes": 1}])
def test_a_square_building_cracks_symmetrically(seismic):
    result = frameplug.run(square_building(3, **seismic))
    case = result.cases["quake"]
    assert case["converged"]
    assert case["cracked"]["periods"][0] == pytest.approx(case["cracked"]["periods"][1], rel=1e-4)
    assert case["cracked"]["periods"][0] > 1.3 * case["elastic"]["periods"][0]
    assert [case["stiffness"][name]["EIy_ratio"] for name in ("bc1", "cd1", "da1")] == pytest.approx(
        [case["stiffness"]["ab1"]["EIy_ratio"]] * 3, rel=1e-3
    )
    assert case["stiffness"]["c1"]["EIz_ratio"] == pytest.approx(
        case["stiffness"]["a1"]["EIy_ratio"], rel=1e-3
    )
    assert case["code_factors"]["Eurocode 8"]["periods"][0] == pytest.approx(
        2**0.5 * case["elastic"]["periods"][0], rel=0.01
    )
    assert any("under 90%" in warning for warning in result.warnings) == ("modes" in seismic)


def test_directions_combine():
    def axial(**seismic):
        return frameplug.run(square_building(1, **seismic)).cases["quake"]["elastic"]["members"]["a1"]["N"][0]

    one = axial(directions="x")
    assert (axial(), axial(combine="30%")) == pytest.approx((2**0.5 * one, 1.3 * one))


def test_the_seismic_law_by_hand():
    """Under uniform moment: State II all along, and slip of κ·σs·d/(8u) at the support alone."""
    section = beam_section() | {"bars": [{"count": 4, "diameter": 25, "from_bottom": 50}]}
    model = one_member("fixed", None, [{"nodes": ["B"], "moment": [0, -200, 0]}], section) | {
        "analysis": {"duration": "seismic"}
    }
    steel = 200 / 33 * np.pi * 25**2
    x = steel / 300 * (np.sqrt(1 + 2 * 300 * 550 / steel) - 1)
    curvature = 200e6 / 33000 / (100 * x**3 + steel * (550 - x) ** 2)
    slip = 200e3 * curvature * (550 - x) * 25 / (8 * 0.8 * 30**0.5)
    turn = frameplug.run(model).cases["all"]["cracked"]["nodes"]["B"]["displacement"][4]
    assert turn == pytest.approx(-curvature * (6000 + slip), rel=1e-3)


def test_a_seismic_member_deforms_in_shear():
    section = {"shape": "rectangle", "width": 300, "depth": 600, "material": "c30"}
    model = one_member("fixed", None, [{"nodes": ["B"], "force": [0, 0, 10]}], section, length=1) | {
        "analysis": {"duration": "seismic"}
    }
    moved = frameplug.run(model).cases["all"]["cracked"]["nodes"]["B"]["displacement"][2]
    assert moved == pytest.approx(10 / (3 * 178200) + 10 / (33e6 / 2.4 * 0.15))


def test_a_squat_member_s_shear_goes_on_to_a_truss():
    """Stirrups at half the spacing: Park and Paulay's 1/Kv changes by 1/(ρ·Es·bw·d) of the closer ones."""

    def sway(spacing, shear):
        section = beam_section(top=(4, 25), stirrups={"diameter": 10, "spacing": spacing})
        model = one_member("fixed", None, [{"nodes": ["B"], "force": [0, 0, shear]}], section, length=0.8)
        case = frameplug.run(model | {"analysis": {"duration": "seismic"}}).cases["all"]
        return 1000 * case["cracked"]["nodes"]["B"]["displacement"][2]

    concrete = 0.18 * (1 + (200 / 550) ** 0.5) * (100 * 1963.5 / (300 * 550) * 30) ** (1 / 3) * 300 * 550
    assert sway(200, 100) == pytest.approx(sway(100, 100), rel=1e-3)
    assert sway(200, 400) - sway(100, 400) == pytest.approx(
        (400e3 - concrete) * 800 / (157.1 / 100 * 2e5 * 550), rel=0.02
    )


def test_refused():
    with pytest.raises(InputError, match="Do not mix"):
        frameplug.run(square_building(1, spectrum={"ag": 0.1, "ground": "B", "SDS": 1}))
    with pytest.raises(InputError, match="is upward"):
        frameplug.run(square_building(1, mass={"G": -1}))
    model = square_building(1)
    model["nodes"]["c1"][2] = 3.02
    with pytest.raises(InputError, match="node c1 is at z = 3.02 m, off the floor's level"):
        frameplug.run(model)


def test_the_wall_building_example():
    case = example_result("wall_building").cases["design"]
    assert case["converged"]
    assert case["solves"] <= 30
    assert case["cracked"]["periods"][0] > 1.1 * case["elastic"]["periods"][0]
    shares = [
        wall["share_of_base_shear"]["x"]
        for name, wall in case["cracked"]["walls"].items()
        if name in ("core-x", "surveyed")
    ]
    assert 0.7 < sum(shares) < 1.05
