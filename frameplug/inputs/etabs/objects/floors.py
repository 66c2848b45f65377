"""Floors that do not bend: the beams and walls that take their load, and their stiffness in plane."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely

from frameplug.inputs.etabs.drawing import Area, Drawing
from frameplug.inputs.etabs.objects.frames import LEAST_MODIFIER
from frameplug.inputs.etabs.objects.shells import Shells, plan_ends
from frameplug.inputs.etabs.output import Output
from frameplug.mechanics.slabs.triangles import cross, paired, triangulate
from frameplug.mechanics.tributary import Share, panels, shares
from frameplug.model.arrays import PLAN, UZ, Array
from frameplug.model.slab import JOINED

NEAR = 3 * JOINED
"""A side of a floor rests on a line that is this near."""


@dataclass
class Spread:
    """Where a unit load goes."""

    lines: list[tuple[str, float, float, float, float]] = field(default_factory=list)
    """A member, two distances along it, and the intensity at each."""
    points: list[tuple[Array, float]] = field(default_factory=list)
    """A place, whose nearest node takes it, and its size."""


class Bearers:
    """The beams at one level, and then the edges of walls."""

    def __init__(self, drawing: Drawing, shells: Shells, level: float) -> None:
        self.level, self.beams = level, [frame for frame in drawing.members if frame.level == level]
        walls = [
            area for area in shells.panels if area.corners[:, UZ].min() <= level <= area.corners[:, UZ].max()
        ]
        lines = [frame.ends[:, PLAN] for frame in self.beams] + [plan_ends(area) for area in walls]
        self.lines = np.reshape(lines, (-1, 2, 2))
        self._tree = shapely.STRtree(shapely.linestrings(self.lines))
        self.nodes, self.places = drawing.nodes_at(level)

    def near(self, shape: shapely.Geometry) -> Array:
        return np.sort(self._tree.query(shape, "dwithin", NEAR))

    def nodes_on(self, panel: shapely.Geometry) -> Array:
        return np.nonzero(shapely.dwithin(panel, shapely.points(self.places), NEAR))[0]

    def of_floor(self, plan: shapely.Geometry, span: Array | None) -> Spread:
        spread, lines = Spread(), self.lines[self.near(plan)]
        found = panels(plan, lines) or [plan]
        scale = plan.area / sum(panel.area for panel in found)
        for panel in found:
            sides = shares(panel, lines, span) if isinstance(panel, shapely.Polygon) else []
            for side in sides:
                self.take(Share(side.ends, side.stops, side.widths * scale), spread)
            if not sides:
                places = self.places[self.nodes_on(panel)]
                places = places if len(places) else shapely.get_coordinates(panel.centroid)
                spread.points += [
                    (np.r_[place, self.level], scale * panel.area / len(places)) for place in places
                ]
        return spread

    def take(self, share: Share, spread: Spread) -> None:
        """A wall takes its part at its corners, as it does in ETABS."""
        start, along = share.ends[0], (share.ends[1] - share.ends[0]) / math.dist(*share.ends)
        near = self.near(shapely.LineString(share.ends))
        x = (self.lines[near] - start) @ along
        in_line = np.abs(cross(along, share.ends[:, None] - self.lines[near, 0])).max(axis=0) < 2 * NEAR
        in_line &= np.abs(cross(along, self.lines[near, 1] - self.lines[near, 0])) < 0.02 * np.ptp(x, axis=1)
        near, x, stops = near[in_line], x[in_line], share.stops.tolist()
        for end in x.ravel():
            stops += [float(end)] * bool(
                0 < end < stops[len(share.stops) - 1] and min(abs(end - s) for s in stops) > NEAR
            )
        for low, high in pairwise(sorted(stops)):
            first, last = np.interp((low, high), share.stops, share.widths)
            if not (total := (first + last) / 2 * (high - low)):
                continue
            centre = low + (high - low) * (first + 2 * last) / (3 * (first + last))
            under = np.nonzero((x.min(axis=1) < centre) & (centre < x.max(axis=1)))[0]
            if not len(under):
                spread.points.append((np.r_[start + centre * along, self.level], total))
                continue
            number, (origin, end) = near[under[0]], x[under[0]]
            if number >= len(self.beams):
                lever = (centre - origin) / (end - origin)
                ends = np.c_[self.lines[number], [self.level] * 2]
                spread.points += [(ends[0], total * (1 - lever)), (ends[1], total * lever)]
                continue
            beam = self.beams[number]
            a, b = ((np.array([low, high]) - origin) / (end - origin)).clip(0, 1) * beam.length
            first, last = np.array([first, last]) * (high - low) / abs(b - a)
            spread.lines.append((beam.name, a, b, first, last) if a < b else (beam.name, b, a, last, first))


def span_of(area: Area) -> Array | None:
    """A one-way floor spans along its axis 1."""
    angle = math.radians(area.entry.number("ANG", 0.0, -1e4, 1e4))
    return (
        np.array([math.cos(angle), math.sin(angle)]).round(12) if area.shell and area.shell.one_way else None
    )


def add_membranes(
    floors: list[Area], bearers: Bearers, rigid: Mapping[str, tuple[str, float]], out: Output
) -> None:
    """Elements between the structure's own nodes, wherever a rigid diaphragm does not hold them all."""
    cells, firsts = defaultdict[tuple[str, float], list[list[str]]](list), dict[object, Area]()
    for area in floors:
        if not area.shell or area.shell.bends or not area.plan.area:
            continue
        around = {rigid.get(bearers.nodes[node]) for node in bearers.nodes_on(area.plan)}
        if len(around) == 1 and None not in around:
            continue
        factors = [area.modifiers[f"PROPMODF{axes}"] for axes in ("11", "22", "12")]
        if len(set(factors)) > 1:
            out.file.skip(
                "membrane with uneven modifiers", area.entry.line, "their mean is used", stops=False
            )
        key = area.shell.entry.name, max(sum(factors) / 3, LEAST_MODIFIER)
        firsts.setdefault(key, area)
        for panel in panels(area.plan, bearers.lines[bearers.near(area.plan)]):
            nodes = bearers.nodes_on(panel)
            cells[key] += [
                [bearers.nodes[node] for node in dict.fromkeys(nodes[cell])]
                for cell in _cells(panel, bearers.places[nodes])
            ]
    for key, own in cells.items():
        shell = firsts[key].shell
        assert shell
        if own:
            keys = {"thickness": out(shell.thickness, "section"), "E": out(shell.matter.E * key[1], "stress")}
            keys |= {"poisson": shell.matter.poisson, "cells": own}
            out.add("membranes", firsts[key].name, keys, firsts[key].entry.line)


def _cells(panel: shapely.Polygon, places: Array) -> Array:
    none = np.zeros((0, 2), int)
    if len(places) < 3 or not len(triangles := triangulate(places, none)):
        return none
    shapes = shapely.polygons(places[triangles])
    sound = (shapely.area(shapes) > NEAR * shapely.length(shapes)) & shapely.contains(
        panel, shapely.centroid(shapes)
    )
    return paired(places, triangles[sound], none) if sound.any() else none
