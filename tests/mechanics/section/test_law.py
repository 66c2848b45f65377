"""States I and II under axial force and biaxial bending, against closed forms and a fibre sum."""

import numpy as np
import pytest
import shapely
from pytest import approx
from support.builders import beam_section, one_member
from support.cross_checks import SHAPES
from support.references import build, only_case, respond

from frameplug.mechanics.section.bending import Bending
from frameplug.mechanics.section.law import SectionLaw
from frameplug.mechanics.section.response import Memory
from frameplug.model.named import Flexibility, Forces
from frameplug.model.settings import Settings

COLUMN = beam_section(400, 400, (3, 20), (3, 20))
STEEL = 6 * np.pi * 0.01**2
AREA, INERTIA = 0.16 + (200 / 33 - 1) * STEEL, 0.4**4 / 12 + (200 / 33 - 1) * STEEL * 0.15**2


@pytest.mark.parametrize("axial", [-500e3, 0, 200e3])
def test_axial_force_moves_the_cracking_moment(axial):
    moment = (2.9e6 - axial / AREA) * INERTIA / 0.2
    assert Bending(build(COLUMN)).cracking_moment(0, axial) == pytest.approx(moment)
    below, above = respond(COLUMN, N=axial, My=[0.99 * moment, 1.01 * moment]).cracks.height
    assert below == 0 < above


def test_a_tie_cracks_right_through():
    ours = respond(COLUMN, N=[0.99 * 2.9e6 * AREA, 600e3])
    assert ours.cracks.through.tolist() == [False, True]
    assert (ours.cracks.height[1], ours.demand.stresses.steel[1]) == pytest.approx(
        (0.4, 600e3 / STEEL), rel=1e-4
    )


def test_full_compression_does_not_crack():
    ours = respond(COLUMN, "repeated", N=-3000e3, My=100e3, Mz=50e3)
    assert ours.cracks.height[0] == 0
    assert 1 / ours.bending.flexibility[0, 0] == pytest.approx(33e9 * INERTIA)


def test_curvature_of_a_cracked_column_is_the_weighted_mean():
    # Choose x and κ, and find the forces that they balance.
    x, curvature, n = 0.15, 4e-3, 200 / 33
    concrete = -33e9 * curvature * x**2 * 0.4 / 2
    top, bottom = (33e9 * ratio * STEEL / 2 * curvature * (d - x) for ratio, d in ((n - 1, 0.05), (n, 0.35)))
    axial, moment = concrete + top + bottom, -concrete * (0.2 - x / 3) + (bottom - top) * 0.15
    zeta = 1 - ((2.9e6 - axial / AREA) * INERTIA / 0.2 / moment) ** 2
    ours = respond(COLUMN, N=axial, My=moment)
    assert ours.cracks.height[0] == pytest.approx(0.4 - x, rel=1e-4)
    assert ours.bending.flexibility[0, 0] * moment == pytest.approx(
        zeta * curvature + (1 - zeta) * moment / (33e9 * INERTIA), rel=1e-3
    )


def test_equilibrium_holds_as_the_neutral_axis_sweeps_round_an_ell():
    section = build(SHAPES["ell"])
    bending = Bending(section)
    bending.symmetric = True  # bend it freely, so that the forces given are all the forces
    angles = np.linspace(0, 2 * np.pi, 73)
    forces = np.c_[np.resize([0, -3e5, 1e5], 73), 2e5 * np.cos(angles), 1.5e5 * np.sin(angles)]
    left, bottom, right, top = section.shape.polygon.bounds
    y, z = np.meshgrid(np.arange(left + 1e-3, right, 2e-3), np.arange(bottom + 1e-3, top, 2e-3))
    inside = shapely.contains_xy(section.shape.polygon, y, z)
    fibres = np.c_[np.ones(inside.sum()), -z[inside], -y[inside]]
    bars = np.array([(1, -bar.z, -bar.y) for bar in section.bars])
    for plane, applied in zip(
        bending.state_two(Forces.of(normal=forces.T)).planes.array.T, forces, strict=True
    ):
        in_bars = (200e9 * (bars @ plane) - 33e9 * np.minimum(bars @ plane, 0)) * section.bar_areas
        assert 33e9 * 4e-6 * np.minimum(fibres @ plane, 0) @ fibres + in_bars @ bars == pytest.approx(
            applied, abs=600
        )


def test_an_ell_held_by_its_slab_bends_like_the_tee_of_its_widths():
    ell, tee = (
        respond(SHAPES["ell"] | {"shape": shape}, N=[0, -1e5], My=[2e5, -2e5]) for shape in ("ell", "tee")
    )
    assert ell.bending.flexibility[0] == pytest.approx(tee.bending.flexibility[0], rel=1e-5)
    assert ell.cracks.height == pytest.approx(tee.cracks.height, rel=1e-5)


@pytest.mark.parametrize("duration", ["short", "sustained", "seismic"])
def test_laws_have_no_jump(duration):
    """Along straight paths of force, halving the step must shrink the largest change."""
    ends = np.random.default_rng(0).uniform(-1, 1, (12, 2, 4)) * (9e5, 5e4, 2e5, 1e5)
    ends[:4, :, 2:] *= 0.05

    def largest_change(first, last, count):
        N, T, My, Mz = np.linspace(first, last, count).T
        flexibility = respond(beam_section(), duration, N=N, T=T, My=My, Mz=Mz).applied_to(
            Flexibility(np.ones((6, count)))
        )
        return np.abs(np.diff(np.log(flexibility.array))).max()

    for first, last in ends:
        coarse, fine = (largest_change(first, last, count) for count in (1001, 16001))
        assert fine <= max(0.5 * coarse, 0.01)


def test_a_tie_s_strain_follows_7_18():
    zeta = 1 - (2.9e6 * AREA / 700e3) ** 2
    flexibility = respond(COLUMN, N=[700e3, -700e3, 1e3], My=[0, 150e3, 100e3]).axial.flexibility
    assert flexibility == approx(
        [zeta / (200e9 * STEEL) + (1 - zeta) / (33e9 * 0.16), *[1 / (33e9 * 0.16)] * 2], rel=1e-4
    )


def test_a_restrained_tie_sheds_its_force_as_it_cracks():
    """Stretched by 0.0004, it carries the N for which (7.18) gives that strain."""
    model = one_member("fixed", "fixed", [{"nodes": ["B"], "settlement": {"ux": 0.0024}}], COLUMN)
    whole, bars, cracking = 1 / (33e9 * 0.16), 1 / (200e9 * STEEL), 2.9e6 * AREA
    force = max(np.roots([bars, -0.0004, -(bars - whole) * cracking**2]))
    assert only_case(model)["cracked"]["members"]["m"]["N"][0] == approx(force / 1e3, rel=2e-3)


def test_gj_has_no_jump_as_a_crack_goes_through():
    section = beam_section(top=(4, 25), crack_spacing=200)
    ours = respond(section, method="averaged", N=np.linspace(0, 1200e3, 601), My=200e3, T=5e3)
    change = np.diff(np.log(ours.cracks.torsion))
    assert ours.cracks.height[0] < 0.5 and ours.cracks.through[-1]
    assert change.min() > -1e-9 and change.max() < 0.03


def test_many_like_stations_get_what_each_would_alone():
    """A large grillage takes short cuts, which the slow way checks."""
    law, random = SectionLaw(build(beam_section()), Settings(), "short"), np.random.default_rng(0)
    forces = Forces.of(My=random.uniform(-1e5, 3e5, 3000), T=random.uniform(-3e4, 3e4, 3000))
    many, few = (law.respond(one, Memory.blank(len(one))) for one in (forces, forces.take(np.arange(100))))
    for found in (
        lambda r: r.torsion.flexibility,
        lambda r: r.bending.flexibility[0],
        lambda r: r.demand.width,
    ):
        assert found(many)[:100] == pytest.approx(found(few), rel=2e-5)
