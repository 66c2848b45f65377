"""A building's storeys: their mass, their drift and their shear."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from frameplug.analysis.cases.seismic.mass import Mass
from frameplug.analysis.layout.whole import Layout
from frameplug.codes import en1998
from frameplug.mechanics.sway import Sway
from frameplug.model.arrays import PLAN, UZ, Array, share
from frameplug.model.frame import TOUCHING
from frameplug.model.structure import Structure

LEVEL_BEAM, LEAST_STOREY = 0.02, 0.5
"""The greatest slope of a beam that marks a floor, and the least height in metres between two floors."""


def floor_levels(structure: Structure, layout: Layout, mass: Mass) -> Array:
    """The lowest support's level, then each floor's."""
    nodes, members = layout.nodes, layout.beams.members
    z = nodes.coordinates[:, UZ]
    ground = z[nodes.supported.any(axis=1)].min()
    beams = members.ends[
        (members.owner < members.own) & (np.abs(members.axes[:, 0, UZ]) < LEVEL_BEAM)
    ].ravel()
    floors = [floor.level for floor in structure.diaphragms] or [
        *z[beams],
        *(slab.level for slab in structure.slabs),
        *(level for wall in structure.walls for level in wall.levels),
    ]
    levels = np.unique(np.round(floors or z[: nodes.own][mass.lumped[: nodes.own] > 0], 4))
    return np.r_[
        ground, levels[(np.diff(levels, prepend=-np.inf) > LEAST_STOREY) & (levels > ground + TOUCHING)]
    ]


class Floors:
    """Mass between two floors is shared between them by the lever rule. Arrays by storey start at the
    first."""

    def __init__(self, layout: Layout, mass: Mass, levels: Array) -> None:
        self.layout, self.mass, self.levels = layout, mass, levels
        self.heights, points = np.diff(levels), mass.points
        x, y, z = points.place
        sums = np.reshape(
            [
                self._share(z, floor) * points.mass @ np.c_[1 + 0 * x, x, y, x**2 + y**2]
                for floor in range(1, len(levels))
            ],
            (-1, 4),
        )
        self.masses = sums[:, 0]
        self.centres = share(sums[:, 1:3], sums[:, :1], np.nan)
        self.radii = np.sqrt((share(sums[:, 3], self.masses, np.nan) - (self.centres**2).sum(axis=1)).clip(0))
        """Of gyration, about the centre."""
        z = layout.nodes.coordinates[:, UZ]
        self._on = [np.nonzero(np.abs(z - level) < TOUCHING)[0] for level in levels]
        self._on[0] = np.nonzero(
            layout.nodes.supported.any(axis=1) & (z < levels[1:2].min(initial=np.inf) - TOUCHING)
        )[0]
        self._lines = [self._column_lines(*pair) for pair in pairwise(self._on)]

    def _share(self, z: Array, floor: int) -> Array:
        return np.interp(z, self.levels, np.eye(len(self.levels))[floor])

    def _column_lines(self, below: Array, above: Array) -> Array:
        """[(foot, head), line]: nodes one over the other, and the ends of leaning columns."""
        members, plan = self.layout.beams.members, self.layout.nodes.coordinates[:, PLAN]
        near = shapely.STRtree(shapely.points(plan[below])).query(
            shapely.points(plan[above]), "dwithin", TOUCHING
        )
        columns = np.nonzero(members.upright[members.first[:-1]])[0]
        ends = np.array(
            [members.ends[members.first[columns], 0], members.ends[members.first[columns + 1] - 1, 1]]
        )
        ends = np.c_[ends, ends[::-1]]
        return np.c_[
            [below[near[1]], above[near[0]]], ends[:, np.isin(ends[0], below) & np.isin(ends[1], above)]
        ]

    def _moved(self, shapes: Array, floor: int, place: Array) -> Array:
        """[shape, (X, Y)] at this place in plan, by the rigid motion that best fits the floor's nodes."""
        on = self._on[floor]
        plan, moves = self.layout.nodes.coordinates[on, PLAN], shapes[:, on, PLAN]
        weights = self.mass.lumped[on] * bool(floor) + 1e-12 * self.mass.lumped.max()
        centre, mean = np.average(plan, axis=0, weights=weights), np.average(moves, axis=1, weights=weights)
        swing = (plan - centre)[:, ::-1] * (-1, 1)
        turn = np.einsum("snk,nk,n->s", moves, swing, weights) / (
            weights @ ((swing**2).sum(axis=1) + TOUCHING**4)
        )
        return mean + np.outer(turn, np.nan_to_num(place - centre)[::-1] * (-1, 1))

    def drifts(self, sway: Sway, axes: Sequence[int]) -> Array:
        """[direction, storey] at each storey's centre of mass, under that direction alone."""
        moves = [
            self._moved(sway.shapes, floor + 1, centre) - self._moved(sway.shapes, floor, centre)
            for floor, centre in enumerate(self.centres)
        ]
        return sway.each(np.reshape(moves, (-1, len(sway.shapes), 2)).transpose(1, 2, 0))[
            range(len(axes)), axes
        ]

    def worst_drifts(self, sway: Sway, axes: Sequence[int]) -> tuple[Array, Array]:
        """[direction, storey] of any column line or the centre, under all directions together; and its
        place [(X, Y), ...]."""
        drifts, places = self.drifts(sway, axes), np.tile(self.centres.T[:, None], (1, len(axes), 1))
        for storey, (foot, head) in enumerate(self._lines):
            if len(foot):
                lines = sway.peak(sway.shapes[:, head][..., axes] - sway.shapes[:, foot][..., axes])
                lines = np.r_[lines, [drifts[:, storey]]]
                drifts[:, storey] = lines.max(axis=0)
                worst = lines >= (1 - 1e-4) * drifts[:, storey]
                # Where a whole side of the building drifts alike, its middle stands for it.
                plan = np.r_[self.layout.nodes.coordinates[head, PLAN], [self.centres[storey]]]
                places[..., storey] = np.transpose(
                    [(np.nanmin(plan[one], axis=0) + np.nanmax(plan[one], axis=0)) / 2 for one in worst.T]
                )
        return drifts, places

    def shears(self, sway: Sway, loads: Array, axes: Sequence[int]) -> Array:
        """[direction, storey]: the mean over its height, from the `loads` that hold each shape."""
        above = ((self.layout.nodes.coordinates[:, UZ, None] - self.levels[:-1]) / self.heights).clip(0, 1)
        return sway.each(np.einsum("snk,nf->skf", loads[..., PLAN], above))[range(len(axes)), axes]

    def accidental_torques(self, axis: int, eccentricity: float) -> Array:
        """[node, 6] for a unit base shear along `axis` (EN 1998-1, 4.3.3.3.3; ASCE 7, 12.8.4.2)."""
        nodes = self.layout.nodes
        loads, forces = (
            np.zeros(nodes.fixed.shape),
            en1998.storey_forces(self.masses, self.levels[1:] - self.levels[0]),
        )
        for on, force in zip(self._on[1:], forces, strict=True):
            plan, weights = nodes.coordinates[on, PLAN], self.mass.lumped[on]
            swing = (plan - share(weights @ plan, weights.sum()))[:, ::-1] * (-1, 1)
            torque = force * eccentricity * np.ptp(plan[:, 1 - axis])
            loads[on, PLAN] = swing * weights[:, None] * share(torque, weights @ (swing**2).sum(axis=1))
        return loads
