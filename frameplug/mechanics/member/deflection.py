"""What happens between the nodes and between the stations: deflected lines, and peaks."""

import math

import numpy as np

from frameplug.mechanics.member.beam import Beams
from frameplug.model.arrays import ROTATIONS, TRANSLATIONS, Array, share
from frameplug.model.layout import Stations
from frameplug.model.named import Flexibility, Forces, Plane

GAUSS = 0.5 + np.array([-1, 1]) / math.sqrt(12)


def station_displacements(
    beams: Beams, nodes: Array, forces: Forces, flexibility: Flexibility, imposed: Plane | None = None
) -> Array:
    """[(X, Y, Z), ..., station] for node displacements [..., node, 6] and forces [6, ..., station].

    It is the line between the member's ends, plus the strains integrated from that line, so a
    release needs no care. Between stations a moment is the cubic that has their values and shears.
    """
    members, member = beams.members, beams.stations.member
    moves = nodes[..., members.ends, :]
    ends = moves[..., TRANSLATIONS] + np.cross(moves[..., ROTATIONS], members.arms)
    start, end = (np.moveaxis(ends[..., side, :], -1, 0).take(member, axis=-1) for side in (0, 1))
    moved = _off_the_chord(beams, forces, flexibility)
    if imposed is not None:  # as if they were flexibilities, under unit forces
        unit = Forces.of(normal=np.ones_like(imposed.array))
        moved += _off_the_chord(beams, unit, Flexibility.of(axial=imposed.axial, bending=imposed.curvatures))
    along, upward, leftward = moved
    ex, ey, ez = np.expand_dims(members.axes[member].transpose(1, 2, 0), tuple(range(2, start.ndim)))
    return start + (end - start) * beams.place + along * ex + leftward * ey + upward * ez


def _off_the_chord(beams: Beams, forces: Forces, flexibility: Flexibility) -> Array:
    """[(along, towards the top, towards the left), ..., station]"""
    stations, x = beams.stations, beams.stations.x
    before = np.arange(len(x)) - (np.diff(stations.member, prepend=-1) == 0)
    gap, back = x - x[before], forces.take(before)
    edge = share(stations.low - x[before], gap).clip(0, 1)
    flexibility = Flexibility(np.expand_dims(flexibility.array, tuple(range(1, forces.array.ndim - 1))))
    rise = forces.moments - back.moments
    bulge_before, bulge_after = gap * back.shears - rise, gap * forces.shears - rise

    def moments(t: Array) -> Array:
        return back.moments + t * (rise + (1 - t) * (bulge_before * (1 - t) - bulge_after * t))

    # The gap before each station lies partly in the last station's stretch, and partly in its own.
    stretch, turn, lever, slide = np.zeros(forces.N.shape), *np.zeros((3, *rise.shape))
    for low, high, own in ((0 * edge, edge, flexibility.take(before)), (edge, 1 + 0 * edge, flexibility)):
        length = gap * (high - low)
        stretch += own.axial * length * (back.N + (forces.N - back.N) * (low + high) / 2)
        slide += own.shear * (moments(high) - moments(low))
        for t in low + np.outer(GAUSS, high - low):
            turned = own.bending * moments(t) * length / 2
            turn += turned
            lever += turned * (x[before] + t * gap)
    bent = x * stations.running(turn) - stations.running(lever) - stations.running(slide)
    moved = np.concatenate([stations.running(stretch)[None], bent])
    return moved - beams.place * moved.take((stations.first[1:] - 1)[stations.member], axis=-1)


def with_peaks(stations: Stations, values: Array) -> tuple[Array, Array]:
    """Values [..., station] with each crest and trough moved to the top of the parabola through its
    neighbours, and how far along that is from the station. Loads only stand, start or stop at the
    ends of a run of stations, so within one the parabola is exact or all but."""
    peaks, shifts = values.copy(), np.zeros(values.shape)
    steps = np.diff(values, axis=-1)
    *rows, at = np.nonzero((steps[..., :-1] * steps[..., 1:] <= 0) & (stations.side[1:-1] == 0))
    back, on = stations.x[at + 1] - stations.x[at], stations.x[at + 2] - stations.x[at + 1]
    rising, falling = steps[(*rows, at)] / back, steps[(*rows, at + 1)] / on
    slope, bend = (rising * on + falling * back) / (back + on), (falling - rising) / (back + on)
    shift = -share(slope * bend, 2 * bend**2)
    peaks[(*rows, at + 1)] += slope * shift / 2
    shifts[(*rows, at + 1)] = shift
    return peaks, shifts
