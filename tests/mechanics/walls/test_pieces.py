"""Small parts of the wall laws, by hand."""

import numpy as np
from pytest import approx
from support.builders import wall_model
from support.references import build, only_case

from frameplug.api import as_source
from frameplug.inputs.model import check_model
from frameplug.mechanics.walls.mesh import mesh_rectangle
from frameplug.mechanics.walls.plane import principal
from frameplug.mechanics.walls.strips import along_cracks
from frameplug.mechanics.walls.zone import ZoneModel
from frameplug.model.frame import CrackedZone
from frameplug.model.wall import Seam


def test_mohr_s_circle():
    stress, normal = principal(np.array([[3.0, -3.0, 4.0]]))
    assert (stress[0], *normal[0]) == approx((5, 2 / 5**0.5, 1 / 5**0.5))


def test_a_zone_with_no_cracks_is_timoshenko_s_beam():
    section = build({"shape": "rectangle", "width": 300, "depth": 600, "material": "c30"})
    zone, EI, GA = ZoneModel(section, CrackedZone(0, 3, (), Seam(None, None)), "linear"), 1.782e8, 2.0625e9
    assert zone.flexibility(0, 1e4, 0) * EI == approx(1, rel=0.03)
    assert zone.flexibility(0, 1e4, 1e4) * EI == approx(1 + EI / GA / 1.75, rel=0.03)
    assert zone.flexibility(1e4 / 0.06, 1e4, 0) * EI == approx(0.5, rel=0.03)  # its least eccentricity


def test_boundary_bars_count_by_the_share_of_an_element_that_they_fill():
    """They fill the first element of 0.4 m, and a quarter of the second."""
    model = wall_model(4, 1, [1, 0, 0], boundary={"count": 8, "diameter": 20, "length": 500})
    (wall,) = check_model(as_source(model)).structure.walls
    mesh = mesh_rectangle(np.linspace(0, 4, 11), np.linspace(0, 1, 11), (), (), founded=False)
    pieces = along_cracks(wall, mesh, [((0, 0.55), (0.79, 0.55))], "linear")
    first, second = (
        pieces.seams.normal[np.isclose(mesh.centres[pieces.cell, 0], x)].mean() for x in (0.2, 0.6)
    )
    assert second / first == approx(0.25, rel=0.01)


def test_a_squat_wall_s_web_bars_carry_its_shear_whether_pushed_or_shaken():
    """(τ/0.8 − vmin)/ρ, with τ = 3 MPa and the weight's 0.15·σ."""
    bars = {"horizontal": {"diameter": 16, "spacing": 200}, "vertical": {"diameter": 32, "spacing": 100}}
    model = wall_model(4, 2, [0, 0, -1200], mesh=0.5, **bars)
    model["loads"].append({"case": "H", "walls": ["W"], "force": [2400, 0, 0]})
    spectrum = {"periods": [0, 9], "accelerations": [2, 2]}
    shaken = model | {"seismic": {"quake": {"mass": {"G": 1}, "spectrum": spectrum, "directions": "x"}}}
    expected = (3 / 0.8 - 0.035 * 30**0.5 - 0.15 * 1.5) / 0.010053
    assert [only_case(one)["walls"]["W"]["steel_stress"] for one in (model, shaken)] == approx(
        [expected] * 2, rel=0.05
    )
