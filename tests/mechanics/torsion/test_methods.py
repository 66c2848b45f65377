"""Torsion with flexural cracks, against 3D elasticity (tests/data) and sums done by hand."""

import numpy as np
import pytest
from support.builders import beam_section
from support.cross_checks import SHAPES
from support.references import bars_cut, block_ratio, block_section, build, calculate, read_rows, respond

from frameplug import InputError
from frameplug.mechanics.section.dowels import dowels, interlock_stiffness
from frameplug.mechanics.section.law import SectionLaw
from frameplug.mechanics.solid.block import solve_half_block
from frameplug.mechanics.solid.rectangles import shipped_blocks
from frameplug.mechanics.solid.table import half_blocks, rectangle_constant
from frameplug.mechanics.torsion import METHODS
from frameplug.model.settings import Settings
from frameplug.model.shape import rectangle

BLOCKS = read_rows("cracked_blocks.csv")
G, D = 33000 / 2.4, 20
TWO_BARS = beam_section(crack_height=420, crack_spacing=250) | {
    "bars": [{"count": 2, "diameter": D, "from_bottom": 50}]
}


def roark(a, b):
    """J of a rectangle, from Roark's Formulas for Stress and Strain."""
    a, b = max(a, b), min(a, b)
    return a * b**3 * (1 / 3 - 0.21 * b / a * (1 - b**4 / (12 * a**4)))


def solved(shape, depth, spacing, **options):
    return bars_cut(shape, spacing, solve_half_block(shape, depth, spacing, 0.2, **options))


@pytest.mark.parametrize("first", range(0, len(BLOCKS), 9))
def test_averaged_matches_3d_elasticity(first):
    for row in BLOCKS[first : first + 9]:
        assert block_ratio(row, dowel_law="none") == pytest.approx(row["ratio_bars_cut"], rel=0.03)
        assert block_ratio(row, dowel_law="linear") == pytest.approx(row["ratio_linear_dowels"], rel=0.03)


def test_fitted_k_matches_3d_elasticity_in_its_range_and_warns_outside_it():
    for row in BLOCKS:
        face = calculate(block_section(row), method="fitted", dowel_law="none")[row["bending"]]
        if row["shape"] == "rectangle":
            assert face["GJ_ratio"] == pytest.approx(row["ratio_bars_cut"], rel=0.04)
            with_bars = block_ratio(row, method="fitted", dowel_law="linear")
            assert with_bars == pytest.approx(row["ratio_linear_dowels"], rel=0.04)
        assert bool(face["warnings"]) == (row["shape"] != "rectangle")


def test_block_tends_to_the_whole_section_and_to_the_ligament():
    shape = rectangle(0.3, 0.6)
    assert solved(shape, 0.599, 0.25) == pytest.approx(1, abs=1e-3)
    assert solved(shape, 0.3, 0.0005) == pytest.approx(roark(300, 300) / roark(300, 600), rel=0.01)


@pytest.mark.parametrize(
    ("name", "share", "spacing"),
    [
        *((name, 0.27, 0.173) for name in ("rectangle", "ell", "box", "circle", "polygon")),
        ("rectangle", 0.64, 0.09),
    ],
)
def test_interpolation_adds_under_one_percent(name, share, spacing):
    shape = build(SHAPES[name]).shape
    depth = share * shape.depth
    table = half_blocks(shape, 0.2, np.array([depth]), np.array([spacing]), shape.symmetric)
    assert bars_cut(shape, spacing, table) == pytest.approx(
        solved(shape, depth, spacing, mirrored=shape.symmetric), rel=0.01
    )


def test_symmetry_is_only_a_shortcut():
    shape, skewed = rectangle(0.3, 0.6), rectangle(0.3, 0.6)
    skewed.__dict__["symmetric"] = False
    halves, whole = solve_half_block(shape, 0.2, 0.25, 0.2), solve_half_block(skewed, 0.2 + 1e-9, 0.25, 0.2)
    assert np.diag(halves.stiffness) == pytest.approx(np.diag(whole.stiffness), rel=0.02)


def test_stepped_by_hand():
    # The ramps meet at 180 + 125 mm, so each has a mean depth of 242.5 mm.
    whole, mean = roark(300, 600), roark(300, 242.5)
    assert calculate(TWO_BARS, method="stepped", dowel_law="none")["sagging"]["GJ_ratio"] == pytest.approx(
        mean / whole, rel=0.005
    )
    spring = 1 / (250 / (G * mean) - 250 / (G * whole)) + 2 * D * 33000 / 2 * (100**2 + 460**2)
    expected = 1 / (1 + G * whole / (250 * spring))
    assert calculate(TWO_BARS, method="stepped", dowel_law="linear")["sagging"]["GJ_ratio"] == pytest.approx(
        expected, rel=0.005
    )


def test_stepped_with_two_crack_heights_by_hand():
    section = TWO_BARS | {"crack_height": [300, 100], "crack_spacing": 500}
    mean = 500 / (300 / roark(300, 450) + 100 / roark(300, 600) + 100 / roark(300, 550))
    ours = calculate(section, method="stepped", dowel_law="none")["sagging"]["GJ_ratio"]
    assert ours == pytest.approx(mean / roark(300, 600), rel=0.005)


def test_dowel_method_by_hand():
    Gs, area, s = 200e3 / 2.6, np.pi * D**2 / 4, 60
    steel, ligament = 1 / (1 / (Gs * area) + 1 / (D * 33000 * s)), G * 300 * 180
    bars = 460 * ligament / (ligament + 2 * steel)
    slice_GJ = (
        G * roark(300, 180)
        + 2 * Gs * np.pi * D**4 / 32
        + ligament * (460 - bars) ** 2
        + 2 * steel * (bars**2 + 100**2)
    )
    crack, block = 2 * steel / slice_GJ / (D * 33000), 250 / (G * roark(300, 600))
    ours = calculate(TWO_BARS, method="dowel", dowel_law="linear")["sagging"]["GJ_ratio"]
    assert ours == pytest.approx(block / (block + crack), rel=0.005)


def test_dowel_method_with_the_bars_cut_is_refused():
    with pytest.raises(InputError, match="no meaning with the bars cut"):
        calculate(TWO_BARS, method="dowel", dowel_law="none")


@pytest.mark.parametrize("method", ["averaged", "stepped", "dowel"])
def test_through_crack_follows_the_anchor_law(method):
    """Four equal bars at radius r each carry T/(4r), and the crack turns by twice their slip over r."""
    ours = respond(beam_section(400, 400, (2, D), (2, D), crack_spacing=200), method=method, N=900e3, T=8e3)
    r = 150 * 2**0.5
    Q = 8e6 / (4 * r)
    slip = Q / (D * 33000) + 1000 * Q**2 / (D**3 * 33000**2)
    assert ours.cracks.through[0]
    assert ours.demand.dowel_force[0] == pytest.approx(Q, rel=1e-4)
    assert ours.torsion.flexibility[0] * 1e-6 == pytest.approx(
        1 / (G * roark(400, 400)) + 2 * slip / r / 8e6 / 200, rel=1e-3
    )


def test_foundation_law_and_interlock_by_hand():
    material, rigidity = build(TWO_BARS).material, 200e3 * np.pi * D**4 / 64
    beta = (600 * 30**0.7 / (4 * rigidity)) ** 0.25
    assert dowels("foundation", np.array([0.02]), material).stiffness.item() / 1e3 == pytest.approx(
        2 * beta**3 * rigidity
    )
    slope = 1.8 * 0.3**-0.8 + (0.234 * 0.3**-0.707 - 0.2) * 37.5
    assert interlock_stiffness(np.array([0.3e-3]), material)[0] / 1e9 == pytest.approx(slope)


@pytest.mark.parametrize("method", ["averaged", "stepped", "fitted"])
def test_stiffer_shear_transfer_gives_stiffer_cracks(method):
    options = [{"dowel_law": "none"}, {"dowel_law": "foundation"}, {}, {"interlock": True}]
    ratios = [calculate(TWO_BARS, method=method, **option)["sagging"]["GJ_ratio"] for option in options]
    assert (np.diff([*ratios, 1]) > 0.01).all()


def test_interlock_alone_across_a_through_crack():
    """Springs k over the whole face give a rotational spring of k times its polar moment."""
    section = {
        "shape": "rectangle",
        "width": 300,
        "depth": 600,
        "material": "c30",
        "crack_height": 600,
        "crack_spacing": 200,
    }
    face = calculate(section | {"bars": TWO_BARS["bars"]}, dowel_law="none", interlock=True)["sagging"]
    w = face["steps"]["width_at_half_fyk"]
    spring = (1.8 * w**-0.8 + (0.234 * w**-0.707 - 0.2) * 37.5) * 300 * 600 * (300**2 + 600**2) / 12
    assert face["GJ_ratio"] == pytest.approx(1 / (1 + G * roark(300, 600) / (200 * spring)), rel=0.005)


@pytest.mark.parametrize(
    ("name", "method"),
    [*(("rectangle", method) for method in METHODS), ("tee", "averaged"), ("circle", "averaged")],
)
def test_a_deeper_crack_at_the_same_spacing_is_never_stiffer(name, method):
    law = SectionLaw(build(SHAPES[name] | {"crack_spacing": 200}), Settings(method=method), "short")
    for face in (0, 1):
        depths = law.section.shape.depth * np.linspace(0.5, 0, 101)
        cracks, _ = law.cracks(face, depths, np.full(101, 2e8), np.full(101, 5e3))
        flexibility = law.twist(cracks, method).flexibility
        assert (flexibility / np.maximum.accumulate(flexibility)).min() > 0.99


def test_shallow_cracks_close_together_in_a_wide_section():
    """They can take away no more than the cracked layer."""
    shape = rectangle(5 / 3, 1.0)
    block = solve_half_block(shape, 0.9384439048994178, 0.0234375, 0.2, mirrored=True)
    whole, left = rectangle_constant(5 / 3, np.array([1, 0.9384439]))
    assert 0 < block.bars_cut < 0.0234375 / 2 * (1 / left - 1 / whole) * 1.05


@pytest.mark.parametrize("width", [0.23, 0.5, 1.0, 1.7, 4.4])
def test_the_shipped_rectangles_match_a_fresh_solve(width):
    shape, (depth, spacing) = (
        rectangle(width, 1.0),
        np.random.default_rng(int(10 * width)).uniform((0.1, 0.2), 0.6),
    )
    shipped = half_blocks(shape, 0.2, np.array([depth]), np.array([spacing]))
    fresh = solve_half_block(shape, depth, spacing, 0.2)
    assert bars_cut(shape, spacing, shipped) == pytest.approx(bars_cut(shape, spacing, fresh), rel=0.005)


def test_rectangles_are_shipped_within_their_range_alone():
    found = [shipped_blocks(*given) is not None for given in ((0.5, 0.2), (0.15, 0.2), (6, 0.2), (0.5, 0.15))]
    assert found == [True, False, False, False]


def test_a_scratch_takes_next_to_nothing_from_the_dowel_method():
    face = calculate(TWO_BARS | {"crack_height": 13}, method="dowel", dowel_law="linear")["sagging"]
    assert 0.9 < face["GJ_ratio"] < 1
