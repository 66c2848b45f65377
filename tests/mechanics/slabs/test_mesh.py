"""Meshes of seeded plans, checked by shapely's own areas and lengths."""

import numpy as np
import pytest
import shapely

from frameplug.mechanics.slabs.mesh import Drawing, mesh_plan, ring_lines


def random_drawing(rng):
    """A star with a hole, crossed by lines that end anywhere, with loose points and columns."""
    turns = np.sort(rng.uniform(0, 2 * np.pi, 9)) / 2 + np.linspace(0, np.pi, 9, endpoint=False)
    outline = np.c_[np.cos(turns), np.sin(turns)] * rng.uniform(3, 7, (9, 1))
    plan = shapely.make_valid(shapely.Polygon(outline), method="structure").difference(
        shapely.Point(1, 0).buffer(0.8, 3)
    )
    lines, points = rng.uniform(-5, 5, (4, 2, 2)), rng.uniform(-4, 4, (12, 2))
    points = points[shapely.contains_xy(plan, points)]
    columns = points[:2, None] + 0.2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    return Drawing(plan, points, np.r_[ring_lines(plan), lines], np.zeros((0, 2, 2)), columns), lines


@pytest.mark.parametrize("seed", range(25))
def test_a_mesh_fills_its_plan_and_fits_its_lines_and_points(seed):
    rng = np.random.default_rng(seed)
    (drawing, lines), size = random_drawing(rng), rng.uniform(0.3, 1.5)
    points, cells = mesh_plan(drawing, size)
    polygons = shapely.polygons(points[cells])
    assert shapely.is_ccw(shapely.get_exterior_ring(polygons)).all()
    assert shapely.area(polygons) == pytest.approx(shapely.area(shapely.convex_hull(polygons)))
    assert shapely.area(polygons).sum() == pytest.approx(drawing.plan.area, rel=1e-3)
    assert all((points == point).all(axis=1).any() for point in drawing.points)

    sides, uses = np.unique(
        np.sort(np.stack([cells, np.roll(cells, 1, axis=1)], 2).reshape(-1, 2)), axis=0, return_counts=True
    )
    lengths = np.linalg.norm(np.diff(points[sides], axis=1)[:, 0], axis=1)
    assert lengths[uses == 1].sum() == pytest.approx(drawing.plan.length, rel=5e-3)  # so no node hangs
    assert lengths.max() < 2.2 * size
    for line in shapely.linestrings(lines):
        along = shapely.dwithin(line, shapely.points(points), 0.005)[sides].all(axis=1)
        assert lengths[along].sum() >= line.intersection(drawing.plan).length - 0.03


def test_a_rectangle_has_only_equal_rectangles_however_it_is_turned():
    plan = shapely.affinity.rotate(shapely.box(0, 0, 6, 4.5), 30)
    points, cells = mesh_plan(
        Drawing(plan, np.zeros((0, 2)), ring_lines(plan), np.zeros((0, 2, 2)), np.zeros((0, 4, 2))), 0.5
    )
    assert shapely.area(shapely.polygons(points[cells])) == pytest.approx(np.full(12 * 9, 0.25))
