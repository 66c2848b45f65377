"""Cuts through walls, on which plane sections are assumed.

A level cut runs through one row of elements, round the corners of joined walls, and stops at
openings. An upright one runs through a column of elements; it serves lintels and deep beams.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from frameplug.mechanics.linear import groups, numbered
from frameplug.mechanics.walls.plane import CellValues
from frameplug.model.arrays import Array, record
from frameplug.model.frame import TOUCHING
from frameplug.model.named import Stationwise
from frameplug.model.wall import Panel, PlaneMesh, Wall

DEEPEST_LINTEL = 2.0
"""Over its span. Deeper concrete between openings is part of the wall's level cuts."""
UPRIGHT_CUT, LEVEL_CUT = 0, 1
"""By the axis of the wall that is normal to each."""


@record
class Cuts(Stationwise):
    """One item for each element in each cut. A cut's items stand together, and within it each wall's."""

    cell: Array
    """Among the cells of all the walls, one wall after another."""
    way: Array
    label: Array
    leaf_label: Array
    stack: Array
    """Shared by the cuts of one pier or lintel."""
    middle: Array
    """[3, item]: 1, and the two coordinates of its centre from the cut's centroid."""
    span: Array
    """The same from one end to the other."""
    area: Array
    length: Array
    """Normal to the cut."""
    steel: Array
    """[3, item]: ∫ρ, ∫ρ·t and ∫ρ·t² across it, t running from −½ to ½."""
    cross_steel: Array
    """ρ of the bars along the cut."""
    takes_shear: Array
    slipping_bar: Array
    """The diameter of bars that are anchored in the foundation just below, or 0."""
    wall: Array

    @cached_property
    def first(self) -> Array:
        return np.nonzero(np.diff(self.label, prepend=-1))[0]

    @cached_property
    def cut(self) -> Array:
        """[item], counting from 0."""
        return np.cumsum(np.diff(self.label, prepend=-1) != 0) - 1

    def total(self, values: Array) -> Array:
        """Over each cut; items are the last axis."""
        return np.add.reduceat(values, self.first, axis=-1)

    def greatest(self, values: Array) -> Array:
        return np.maximum.reduceat(values, self.first, axis=-1)

    def leaf_total(self, values: Array) -> Array:
        """[..., item]: over the part that its own wall has in its cut."""
        starts = np.diff(self.leaf_label, prepend=-1) != 0
        return np.add.reduceat(values, np.nonzero(starts)[0], axis=-1).take(np.cumsum(starts) - 1, axis=-1)

    def leaf_mean(self, values: Array) -> Array:
        return self.leaf_total(values * self.area) / self.leaf_total(self.area)

    @cached_property
    def leaf_width(self) -> Array:
        """Along the cut."""
        return self.leaf_total(np.linalg.norm(self.span, axis=0))

    @cached_property
    def corners(self) -> Array:
        """[3, corner, cut]: each cut's furthest points along its four diagonals, as `middle` has them."""
        _, y, z = self.span[:, self.first][:, self.cut]
        diagonals = np.array([(y - z, z + y), (y + z, z - y)])
        diagonals = np.r_[diagonals, -diagonals]
        ends = (
            self.middle[:, None]
            + np.sign(np.einsum("dki,ki->di", diagonals, self.span[1:])) * self.span[:, None] / 2
        )
        reach = np.einsum("dki,kdi->di", diagonals, ends[1:])
        furthest = reach >= self.greatest(reach)[:, self.cut] - 1e-9
        return self.total(ends * furthest) / self.total(furthest.astype(float))

    def stresses(self, cells: Array) -> tuple[Array, Array, Array]:
        """[..., item] of stresses [..., cell, `CellValues`]: the normal one, its rise along the span, and
        shear."""
        values = CellValues(np.moveaxis(cells, -1, 0)).take(self.cell)
        level = self.way == LEVEL_CUT
        return (
            np.where(level, values.up, values.along),
            np.where(level, values.up_rise, values.along_rise),
            values.shear,
        )

    def resultants(self, cells: Array) -> Array:
        """[..., cut, 6]: N and the two moments, and what each gains from one edge of the elements to the
        other."""
        normal, rise, shear = (values[..., None, :] * self.area for values in self.stresses(cells))
        gain = shear * self.length * self.span / np.linalg.norm(self.span, axis=0)
        return np.swapaxes(
            self.total(np.concatenate([normal * self.middle + rise * self.span / 12, gain], axis=-2)), -1, -2
        )


def _linked(places: Array) -> Array:
    """A label for each item of `places` [item, point, coordinate], shared by those that have a point in
    common."""
    count = len(places)
    point = numbered(*places.reshape(2 * count, -1).T)
    return groups(3 * count, np.c_[np.arange(count).repeat(2), count + point])[:count]


def _ends(mesh: PlaneMesh, way: int) -> Array:
    """[cell, end, (along, z)]: the middles of the two sides through which a cut passes."""
    order = np.argsort(mesh.corners[..., 1 - way], axis=1)
    return np.take_along_axis(mesh.corners, order[..., None], axis=1).reshape(-1, 2, 2, 2).mean(axis=2)


def _extent(label: Array, values: Array) -> tuple[Array, Array]:
    """[item]: the least and greatest of values [item, ...] among the items with its label."""
    low, high = np.full((2, label.max() + 1), [[np.inf], [-np.inf]])
    np.minimum.at(low, label, values.min(axis=1))
    np.maximum.at(high, label, values.max(axis=1))
    return low[label], high[label]


def _side_by_side(label: Array, alike: Array, sides: Array) -> Array:
    """Labels for the runs of cuts that are `alike`, and touch at `sides` [item, 2] along their normal."""
    return _linked(np.stack(np.broadcast_arrays(alike[:, None], np.transpose(_extent(label, sides))), axis=2))


def _upright_runs(mesh: PlaneMesh) -> tuple[Array, Array, Array]:
    """[cell]: its upright cut, that cut's stack, and whether that is a lintel."""
    x, z = mesh.corners.transpose(2, 0, 1)
    label = _linked(_ends(mesh, UPRIGHT_CUT))
    low, high = _extent(label, z)
    stack = _side_by_side(label, numbered(low, high), x)
    left, right = _extent(stack, x)
    spans = (left > x.min() + TOUCHING) & (right < x.max() - TOUCHING) & (low > z.min() + TOUCHING)
    return label, stack, spans & (high - low < DEEPEST_LINTEL * (right - left))


def _steel(wall: Wall, way: int, low: Array, high: Array) -> Array:
    """`Cuts.steel` of cells from `low` to `high` along the wall."""
    stretches = [(-np.inf, np.inf, wall.steel_ratio(way))]
    if way == LEVEL_CUT and (bars := wall.boundary):
        ratio = bars.area / (bars.length * wall.thickness)
        stretches += [(0.0, bars.length, ratio), (wall.length - bars.length, wall.length, ratio)]
    moments, powers = np.zeros((3, len(low))), np.arange(1, 4)[:, None]
    for start, end, ratio in stretches:
        a, b = (((edge - low) / (high - low)).clip(0, 1) - 0.5 for edge in (start, end))
        moments += ratio * (b**powers - a**powers) / powers
    return moments


def _items(panel: Panel, number: int, before: int, way: int) -> tuple[Cuts, Array]:
    """Of one wall, with `middle` from the origin and labels of its own; and the items' ends in space."""
    wall, mesh = panel.wall, panel.mesh
    ends, (label, stack, lintel) = _ends(mesh, way), _upright_runs(mesh)
    width, places = np.ptp(ends[..., 1 - way], axis=1), panel.origin + ends @ panel.axes[:2]
    # Whichever axis is up, two of the three are left.
    flat = (
        np.delete(places, np.abs(panel.axes[1]).argmax(), axis=2)
        if way == LEVEL_CUT
        else ends[..., ::-1] * (1, 0)
    )
    founded = (mesh.corners[..., 1].min(axis=1) < mesh.points[:, 1].min() + TOUCHING) & (wall.base != "free")
    bars = wall.boundary or wall.vertical
    everywhere = np.ones(len(width))
    items = Cuts(
        cell=before + np.arange(len(width)),
        way=np.full(len(width), way),
        label=before + label,
        leaf_label=before + label,
        stack=before + stack,
        middle=np.r_[[everywhere], flat.mean(axis=1).T],
        span=np.r_[[0 * everywhere], np.diff(flat, axis=1)[:, 0].T],
        area=width * wall.thickness,
        length=mesh.areas / width,
        steel=_steel(wall, way, *ends[..., 1 - way].T),
        cross_steel=wall.steel_ratio(1 - way) * everywhere,
        takes_shear=lintel | (way == LEVEL_CUT),
        slipping_bar=founded * (bars.diameter if bars and way == LEVEL_CUT else 0.0),
        wall=np.full(len(width), number),
    )
    kept = np.nonzero(~lintel | (way == UPRIGHT_CUT))[0]
    return items.take(kept), np.concatenate(
        [places, np.sort(mesh.corners[..., 1])[:, (0, -1), None]], axis=2
    )[kept]


def cut_walls(panels: Sequence[Panel]) -> Cuts:
    before = np.cumsum([0, *(len(panel.mesh.cells) for panel in panels)])
    (upright, _), (level, ends) = (
        zip(*(_items(panel, n, int(before[n]), way) for n, panel in enumerate(panels)), strict=True)
        for way in (UPRIGHT_CUT, LEVEL_CUT)
    )
    rows, places = Cuts.joined(level), np.concatenate(ends)
    label = _linked(places[..., :3])
    outline = [
        edge
        for axis in (1, 2)
        for edge in _extent(
            label, np.transpose([rows.middle[axis] + side * rows.span[axis] for side in (-0.5, 0.5)])
        )
    ]
    stack = _side_by_side(label, numbered(*outline), places[..., 3])
    cuts = Cuts.joined([*upright, replace(rows, label=before[-1] + label, stack=before[-1] + stack)])
    cuts = replace(cuts, leaf_label=numbered(cuts.label, cuts.wall))
    cuts = cuts.take(np.argsort(cuts.leaf_label, kind="stable"))
    centroids = cuts.total(cuts.middle * cuts.area) / cuts.total(cuts.area)
    return replace(cuts, middle=cuts.middle - centroids[:, cuts.cut] * np.c_[[0, 1, 1]])
