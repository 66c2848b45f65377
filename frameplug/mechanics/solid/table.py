"""Solid results over compression depth and crack spacing: solved on demand, cached, interpolated.

Tables are for the shape scaled to unit depth, so similar sections share them.
"""

import threading
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from frameplug.cache import cached
from frameplug.mechanics.section.polygon import corners
from frameplug.mechanics.solid.half_block import VALUES, HalfBlock, as_values, from_values
from frameplug.mechanics.solid.rectangles import COLUMNS, lagrange, shipped_blocks
from frameplug.model.arrays import Array
from frameplug.model.shape import Shape, centred
from frameplug.threads import one_thread, side_by_side

SOLVER_VERSION = 2
"""Part of every cache key. Raise it with any change to the numbers in `mechanics.solid`."""

MARGIN = 0.02
"""Tables cover compression depths from this share of the depth to as much short of all of it."""

SPACINGS = (2.0**-6, 2.0**5)
"""Over the depth. Outside these the block's answer has stopped changing with the spacing."""


SPACING_STEP = 1.5
STEP, PLAIN_STEP = 0.6, 0.4
"""Between depths, in ln(x/(h − x)). Flanges crowd the depths by themselves; other shapes need more."""
BRIDGE = 0.005
"""A smoothing. Stiffness all but jumps as the ligament enters a flange, above all where that closes a
box. A straight line over this share of the flange keeps the law continuous for the loop."""
NEAR_EDGE, CROWDING = 1.2, 0.05
"""A corner within so many margins of a face is no break; depths crowd towards a point this far past one."""


_SOLVING = threading.Lock()


class DepthAxis:
    """Compression depths to solve at: closer together near faces and flanges, never across one."""

    def __init__(self, shape: Shape) -> None:
        levels = np.unique((shape.top - corners(shape)[0][:, 1]).round(8))
        inner = levels[(levels > NEAR_EDGE * MARGIN) & (levels < 1 - NEAR_EDGE * MARGIN)]
        room = np.diff(np.r_[MARGIN, inner, 1 - MARGIN])
        past = inner + BRIDGE * room[1:]
        self.breaks = np.r_[MARGIN, np.c_[inner, past].ravel(), 1 - MARGIN]
        self.low = np.r_[0.0, np.c_[inner - 1, inner].ravel()]
        self.high = np.r_[np.c_[inner + CROWDING * room[:-1], past + 1].ravel(), 1.0]
        spans = np.arange(len(self.low))
        self.start, end = self._stretch(self.breaks[:-1], spans), self._stretch(self.breaks[1:], spans)
        self.count = np.maximum(3, np.ceil((end - self.start) / (STEP if len(inner) else PLAIN_STEP))).astype(
            int
        )
        self.count[1::2] = 1
        self.step = (end - self.start) / self.count
        self.first = np.r_[0, np.cumsum(self.count)]
        depths = []
        for span, (first, last) in enumerate(pairwise(self.first)):
            odds = np.exp(self.start[span] + self.step[span] * np.arange(last - first))
            depths.append((self.low[span] + odds * self.high[span]) / (1 + odds))
        self.depths = np.concatenate([*depths, self.breaks[-1:]])

    def _stretch(self, depth: Array, span: Array) -> Array:
        return np.log((depth - self.low[span]) / (self.high[span] - depth))

    def stencil(self, depth: Array) -> tuple[Array, Array]:
        """For each depth, the first of four nodes and their cubic weights."""
        depth = depth.clip(MARGIN, 1 - MARGIN)
        span = np.searchsorted(self.breaks[1:-1], depth)
        position = (self._stretch(depth, span) - self.start[span]) / self.step[span]
        node = np.minimum(position.astype(int) - 1, self.count[span] - 3).clip(0)
        weights, bridge = lagrange(position - node, 4), span % 2 == 1
        weights[bridge] = np.pad(lagrange(position[bridge], 2), ((0, 0), (0, 2)))
        return self.first[span] + node, weights


def spacing_of(column: int) -> float:
    return float(SPACINGS[0] * SPACING_STEP**column)


class ShapeTable:
    """All that is known so far of one unit-depth shape."""

    def __init__(self, shape: Shape, poisson: float, mirrored: bool) -> None:
        self.shape, self.poisson, self.mirrored = shape, poisson, mirrored
        self.axis = DepthAxis(shape)
        self.key = [SOLVER_VERSION, np.round(shape.edges, 9).tolist()]
        columns = int(np.log(SPACINGS[1] / SPACINGS[0]) / np.log(SPACING_STEP)) + 3
        self.blocks = np.full((len(self.axis.depths) * columns, VALUES), np.nan)
        plain = len(shape.edges) == 4 and shape.area > (1 - 1e-9) * shape.width
        if plain and (shipped := shipped_blocks(shape.width, poisson)) is not None:
            self.blocks.reshape(columns, -1, VALUES)[COLUMNS.start : COLUMNS.stop] = shipped
        self.constants = np.full(len(self.axis.depths), np.nan)

    def constant(self, depth: float) -> float:
        def solve() -> list[float]:
            from frameplug.mechanics.solid.saint_venant import solve_constant

            return [solve_constant(self.shape, depth)]

        return cached([*self.key, "J", round(depth, 9)], solve)[0]

    def partial_constants(self, depth: Array) -> Array:
        first, weights = self.axis.stencil(depth)
        nodes = first[:, None] + np.arange(4)
        for node in np.unique(nodes[np.isnan(self.constants[nodes])]):
            self.constants[node] = np.log(self.constant(float(self.axis.depths[node])))
        return np.exp((self.constants[nodes] * weights).sum(axis=1))

    def half_blocks(self, depth: Array, spacing: Array) -> Array:
        """Interpolated `as_values`, [value, station]."""
        row, down = self.axis.stencil(depth)
        position = np.log(spacing.clip(*SPACINGS) / SPACINGS[0]) / np.log(SPACING_STEP)
        column = position.astype(int)
        across = lagrange(position - column, 3)
        rows = len(self.axis.depths)
        offsets = (np.arange(4)[:, None] + rows * np.arange(3)).ravel()
        weights = (down[:, :, None] * across[:, None]).reshape(-1, 12)
        corner = row + rows * column
        values = np.empty((len(depth), VALUES))
        corners = np.unique(corner)
        needed = np.unique(corners[:, None] + offsets)
        if len(missing := needed[np.isnan(self.blocks[needed, 0])]):
            self._fill(missing)
        for first in corners:
            here = corner == first
            values[here] = weights[here] @ self.blocks[first + offsets]
        return np.ascontiguousarray(values.T)

    def _fill(self, nodes: Array) -> None:
        """Depths are solved side by side. The spacings of one depth share its section's matrices."""
        rows = len(self.axis.depths)

        def of_depth(row: int) -> None:
            for node in nodes[(nodes % rows == row) & np.isnan(self.blocks[nodes, 0])].tolist():
                self.blocks[node] = self._solve_node(float(self.axis.depths[row]), spacing_of(node // rows))

        with _SOLVING, one_thread():
            side_by_side(of_depth, np.unique(nodes % rows).tolist())

    def _solve_node(self, depth: float, spacing: float) -> list[float]:
        def solve() -> list[float]:
            from frameplug.mechanics.solid.block import solve_half_block

            return as_values(solve_half_block(self.shape, depth, spacing, self.poisson, self.mirrored))

        return cached([*self.key, "block", self.poisson, self.mirrored, round(depth, 9), spacing], solve)


@lru_cache(maxsize=512)
def _table(outline: bytes, poisson: float, mirrored: bool) -> ShapeTable:
    polygon = shapely.from_wkb(outline)
    assert isinstance(polygon, shapely.Polygon)
    return ShapeTable(centred("polygon", polygon), poisson, mirrored)


@lru_cache(maxsize=2048)
def _table_of(shape: Shape, poisson: float = 0.2, mirrored: bool = False) -> ShapeTable:
    unit = shapely.transform(shape.polygon, lambda points: (points / shape.depth).round(10) + 0.0)
    return _table(shapely.normalize(unit).wkb, poisson, mirrored)


def rectangle_constant(width: float | Array, depth: float | Array) -> Array:
    """J of a rectangle in m⁴, by Saint-Venant's series."""
    short, long = np.minimum(width, depth), np.maximum(width, depth)
    series = sum(np.tanh(n * np.pi * long / (2 * short)) / n**5 for n in range(1, 24, 2))
    return long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)


@lru_cache(maxsize=2048)
def torsion_constant(shape: Shape) -> float:
    """Saint-Venant's J of the whole shape, in m⁴."""
    if shape.kind == "rectangle":
        return float(rectangle_constant(shape.width, shape.depth))
    return _table_of(shape).constant(1.0) * shape.depth**4


def partial_constants(shape: Shape, depth: Array) -> Array:
    """Saint-Venant's J in m⁴ of the top `depth` of a shape."""
    if shape.kind == "rectangle":
        return rectangle_constant(shape.width, depth)
    return _table_of(shape).partial_constants(depth / shape.depth) * shape.depth**4


def half_blocks(
    shape: Shape, poisson: float, depth: Array, spacing: Array, mirrored: bool = False
) -> HalfBlock:
    """One for each station."""
    h = shape.depth
    return from_values(_table_of(shape, poisson, mirrored).half_blocks(depth / h, spacing / h), h)
