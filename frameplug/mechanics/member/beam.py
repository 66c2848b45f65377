"""Members whose stiffness steps from station to station, by the force method."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from frameplug.mechanics.linear import solve2
from frameplug.mechanics.member.spans import FreeSpans
from frameplug.model.arrays import ROTATIONS, TRANSLATIONS, Array, record, share
from frameplug.model.layout import Members, Stations
from frameplug.model.named import Basic, Flexibility, Forces, Stiffness, Strains

HINGE = 1e9
"""A release is an end spring this many times as flexible as its member."""
IDLE_CURVATURE = 1e-8
"""Over the member's length. It leaves a member with no moment its mean flexibility, whatever the
round-off."""


@record
class EndFlexibility:
    """Each member's end deformations per unit basic force."""

    stations: Flexibility
    """That it came from."""
    axial: Array
    torsion: Array
    bending: Array
    """[(start on start, start on end, end on end), (about y, about z), member]"""
    end_twist: Array
    """The part of `torsion` that is a release at the far end."""

    def forces(self, deformations: Basic) -> Basic:
        start, end = solve2(self.bending, deformations.start, deformations.end)
        return Basic.of(
            axial=deformations.axial / self.axial,
            start=start,
            end=end,
            torsion=deformations.torsion / self.torsion,
        )

    def stiffness(self) -> Array:
        """[basic force, basic deformation, member]"""
        units = np.eye(len(Basic.NAMES))[..., None] * np.ones(len(self.axial))
        return np.array([self.forces(Basic(unit)).array for unit in units])


class Beams:
    def __init__(self, members: Members, stations: Stations, shear: Array | None = None) -> None:
        """`shear` is the gross flexibility in shear, for stations that are otherwise rigid in it."""
        self.members, self.stations, self._shear = members, stations, shear
        self.length = members.lengths[stations.member]
        self.place = stations.x / self.length
        self.from_node = stations.x + (members.lead + members.overhangs[:, 0])[stations.member]
        """Each station's distance from its whole member's start node."""
        self.whole = replace(stations, member=members.owner[stations.member])
        """The stations grouped by whole member."""
        a, b = stations.low / self.length, stations.high / self.length
        first, second = (b**2 - a**2) / 2, (b**3 - a**3) / 3
        self.shapes = self.length * np.array([b - a - 2 * first + second, first - second, second])
        """∫(1 − ξ)², ∫ξ(1 − ξ) and ∫ξ² over each stretch."""

    def with_shear(self, sections: Flexibility) -> Flexibility:
        if self._shear is None:
            return sections
        return sections.changed(shear=np.where(sections.shear > 0, sections.shear, self._shear))

    def flexibility(self, sections: Flexibility) -> EndFlexibility:
        stations, members, sections = self.stations, self.members, self.with_shear(sections)
        whole = Flexibility(stations.total(sections.array * stations.length))
        bending = stations.total(self.shapes[:, None] * sections.bending)
        bending += np.multiply.outer((1, -1, 1), whole.shear / members.lengths**2)
        bending[::2] *= 1 + HINGE * members.hinges
        at_start, at_end = HINGE * whole.torsion * members.swivels
        return EndFlexibility(sections, whole.axial, whole.torsion + at_start + at_end, bending, at_end)

    def free_deformations(self, flexibility: EndFlexibility, spans: FreeSpans) -> Basic:
        """Under the span loads alone."""
        gained = Strains(flexibility.stations.array * spans.integrals.array)
        sliding, at_end = gained.shears / self.length, flexibility.stations.bending * spans.towards_end
        parts = Basic.of(
            axial=gained.axial,
            start=gained.curvatures - at_end - sliding,
            end=at_end + sliding,
            torsion=gained.twist,
        )
        return Basic(self.stations.total(parts.array)) + Basic.of(
            torsion=flexibility.end_twist * spans.end_torque
        )

    def section_forces(self, basic: Basic, spans: FreeSpans | None = None) -> Forces:
        # The hinge springs carry a billionth of a moment; report none.
        basic = basic * ~self.members.released.array
        if spans:
            basic.torsion = basic.torsion - self.members.swivels[1] * spans.end_torque
        ends = basic.take(self.stations.member)
        rise = ends.end - ends.start
        forces = Forces.of(
            N=ends.axial, moments=ends.start + rise * self.place, T=ends.torsion, shears=rise / self.length
        )
        return forces + spans.forces if spans else forces

    @cached_property
    def end_forces(self) -> Array:
        """[basic force, member, end, 6]: what the nodes apply to the member, in global axes."""
        ex, ey, ez = self.members.axes.transpose(1, 0, 2)
        length, none = self.members.lengths[:, None], np.zeros_like(ex)
        # For each: the force at the far end, and the moments at the start and at the far end.
        units = {
            "axial": (ex, none, none),
            "start_y": (ez / length, ey, none),
            "start_z": (ey / length, -ez, none),
            "end_y": (-ez / length, none, -ey),
            "end_z": (-ey / length, none, ez),
            "torsion": (none, -ex, ex),
        }
        ends = np.array(
            [
                np.stack([np.c_[-pull, start], np.c_[pull, end]], axis=1)
                for pull, start, end in map(units.__getitem__, Basic.NAMES)
            ]
        )
        ends[..., ROTATIONS] += np.cross(self.members.arms, ends[..., TRANSLATIONS])
        return ends

    def deformations(self, displacements: Array) -> Basic:
        """For node displacements [node, 6]."""
        return Basic(np.einsum("fmek,mek->fm", self.end_forces, displacements[self.members.ends]))

    def on_ends(self, basic: Basic, spans: FreeSpans | None) -> Array:
        """[member, end, 6]: what members with these basic forces, and these span loads, do to their nodes."""
        pushes = -np.einsum("fmek,fm->mek", self.end_forces, basic.array)
        return pushes + spans.to_nodes if spans else pushes

    def on_nodes(self, basic: Basic, spans: FreeSpans | None, nodes: int) -> Array:
        """[node, 6]: the same, added up."""
        places = self.members.ends[..., None] * 6 + np.arange(6)
        return (
            np.bincount(places.ravel(), self.on_ends(basic, spans).ravel(), 6 * nodes)
            .reshape(-1, 6)
            .astype(float)
        )


def equal_work(
    stations: Stations, states: Sequence[Forces], flexibility: Flexibility, gross: Stiffness
) -> Stiffness:
    """One stiffness of each kind for each member, over the gross one: ∫M²/∫Mκ, and else length/∫(1/GJ)."""
    idle = IDLE_CURVATURE * gross.bending / stations.total(stations.length)[stations.member]
    squares = np.mean([forces.moments**2 for forces in states], axis=0) + idle**2
    weights = Forces(np.ones_like(gross.array)).changed(moments=squares).array * stations.length
    return Stiffness(
        share(stations.total(weights / gross.array), stations.total(weights * flexibility.array), 1.0)
    )
