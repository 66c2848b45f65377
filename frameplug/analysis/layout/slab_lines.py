"""Where nodes, beams, columns and walls meet a slab, and where they nearly do."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from frameplug.analysis.layout.geometry import local_axes
from frameplug.analysis.layout.joins import NEAR_MISS, member_ends
from frameplug.mechanics.slabs.mesh import ring_lines
from frameplug.model.arrays import PLAN, UZ, Array, record
from frameplug.model.frame import TOUCHING
from frameplug.model.layout import UPRIGHT
from frameplug.model.section import ConcreteSection, Section
from frameplug.model.slab import JOINED, Plate, Slab
from frameplug.model.structure import Structure
from frameplug.model.wall import Panel, Wall
from frameplug.wording import said_once, some

WIDEST_ELASTIC = 3.0
"""Of the slab's thickness. An elastic section has no outline, and a stiff link's area is no real one."""
ROUND_A_COLUMN = np.array([(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)]) / 2
"""Its corners and the middles of its faces. So there are four elements within it, however fine the mesh."""


@record
class Meetings:
    """With one floor of slabs. Places are in plan, and lines are [line, end, 2]."""

    nodes: Array
    """The numbers of those that lie in it."""
    node_places: Array
    framed: Array
    """Of those at which a member ends."""
    wall_nodes: Array
    wall_lines: Array
    beams: Array
    """The numbers of the members in its plane."""
    beam_lines: Array
    piercing: Array
    """Of those that pass through it between their nodes."""
    piercings: Array
    outlines: Array
    """[column, corner, 2]"""
    heads: Array
    """Of the members that come up to it."""


def meetings(
    own: Structure, whole: Structure, panels: Sequence[Panel], slab: Slab, plan: shapely.Geometry
) -> Meetings:
    """`whole` has our nodes too, and `plan` is of all the slabs that touch this one."""
    places = np.reshape(list(whole.nodes.values()), (-1, 3)) - (0, 0, slab.level)
    ends = member_ends(own)
    shapely.prepare(plan)

    def within(points: Array) -> Array:
        return shapely.dwithin(plan, shapely.points(points[:, PLAN]), JOINED)

    level = np.abs(places[:, UZ]) <= np.where(np.arange(len(places)) < len(own.nodes), JOINED, TOUCHING)
    nodes = np.nonzero(level)[0][within(places[level])]
    beams = np.nonzero(level[ends].all(axis=1))[0]
    beams = beams[shapely.dwithin(plan, shapely.linestrings(places[ends[beams]][..., PLAN]), JOINED)]
    sides = np.concatenate([np.zeros((0, 2), int), *(panel.nodes[panel.mesh.sides] for panel in panels)])
    wall_nodes, sides = np.intersect1d(sides, nodes), sides[np.isin(sides, nodes).all(axis=1)]

    heights = places[ends, UZ] * ~level[ends]
    meeting = np.nonzero((heights.prod(axis=1) <= 0) & heights.any(axis=1))[0]
    first, last = places[ends[meeting]].transpose(1, 0, 2)
    spots = first + (last - first) * (heights[meeting, :1] / -np.diff(heights[meeting]))
    meeting, spots = meeting[within(spots)], spots[within(spots)]
    through = heights[meeting].all(axis=1)
    in_wall = shapely.dwithin(
        shapely.multipoints(places[wall_nodes, PLAN]), shapely.points(spots[:, PLAN]), JOINED
    )
    outlines: dict[tuple[float, ...], Array] = {}
    for number, spot in zip(meeting[~in_wall], spots[~in_wall, PLAN], strict=True):
        member, chord = own.members[number], np.diff(places[ends[number]], axis=0)
        axes = local_axes(chord / np.linalg.norm(chord), np.array([member.roll]))[0]
        if abs(axes[0, UZ]) > UPRIGHT:
            section = member.sections[0 if abs(heights[number, 0]) < abs(heights[number, 1]) else -1]
            outline, key = (
                spot + column_outline(section, slab.thickness) @ axes[1:, PLAN],
                tuple(spot.round(3)),
            )
            outlines[key] = max(
                outlines.get(key, outline), outline, key=lambda one: shapely.Polygon(one).area
            )
    return Meetings(
        nodes,
        places[nodes, PLAN],
        np.intersect1d(ends, nodes),
        wall_nodes,
        places[sides[np.linalg.norm(np.diff(places[sides], axis=1)[:, 0], axis=1) > JOINED]][..., PLAN],
        beams,
        places[ends[beams]][..., PLAN],
        meeting[through],
        spots[through, PLAN],
        np.reshape(list(outlines.values()), (-1, len(ROUND_A_COLUMN), 2)),
        spots[heights[meeting].min(axis=1) < 0, PLAN],
    )


def column_outline(section: Section, thickness: float) -> Array:
    """[corner, (y, z)]: a rectangle with its area and its proportions."""
    if isinstance(section, ConcreteSection):
        sizes = np.array([section.shape.width, section.shape.depth])
        return (ROUND_A_COLUMN - 0.5) * sizes * math.sqrt(section.shape.area / sizes.prod())
    sizes = np.sqrt(12 * np.array([section.Iz, section.Iy]) / section.A)
    return (ROUND_A_COLUMN - 0.5) * sizes.clip(thickness / 2, WIDEST_ELASTIC * thickness)


def wall_stops(structure: Structure, wall: Wall) -> tuple[list[Array], float]:
    """The places [3] at which a wall needs nodes to meet the slabs, and the size of their elements."""
    line, stops, size = shapely.LineString([wall.start, wall.end]), [], wall.mesh
    for slab in structure.slabs:
        if (
            wall.levels[0] - TOUCHING < slab.level < wall.levels[-1] + TOUCHING
            and slab.plan.distance(line) <= JOINED
        ):
            beams = np.reshape(list(structure.nodes.values()), (-1, 3))[member_ends(structure)]
            beams = beams[(np.abs(beams[..., UZ] - slab.level) <= JOINED).all(axis=1)][..., PLAN]
            ends = wall.local(np.pad(np.r_[ring_lines(slab.plan), beams], ((0, 0), (0, 0), (0, 1))))
            along, off = ends[..., 0], ends[..., 2] * (np.abs(ends[..., 2]) > JOINED)
            across = off.prod(axis=1) < 0
            crossings = (along[:, 0] * off[:, 1] - along[:, 1] * off[:, 0])[across] / np.diff(off[across])[
                :, 0
            ]
            for x in [0.0, *along[off == 0], *crossings]:
                x = x if JOINED < x < wall.length - JOINED else 0.0
                stops.append(np.array([*wall.start, slab.level]) + x * wall.axes[0])
            size = min(size, slab.mesh)
    return stops, size


def near_misses(own: Structure, panels: Sequence[Panel], plates: Sequence[Plate]) -> list[str]:
    """Of nodes and walls whose concrete touches a slab that they are not joined to."""
    if not plates or own.join is False:
        return []
    names, places, ends = list(own.nodes), np.reshape(list(own.nodes.values()), (-1, 3)), member_ends(own)
    reach = np.full(len(names), NEAR_MISS)
    for member, pair in zip(own.members, ends, strict=True):
        if isinstance(section := member.sections[0], ConcreteSection):
            reach[pair] = np.maximum(reach[pair], np.ptp(np.array(section.shape.core)[:, 0]) / 2 + JOINED)
    joined = np.isin(np.arange(len(names)), np.concatenate([plate.nodes for plate in plates]))
    # A node that a short member ties to the slab is meant to be off it.
    short = np.linalg.norm(np.diff(places[ends], axis=1)[:, 0], axis=1) < 2 * reach[ends].max(axis=1) + max(
        plate.slab.thickness for plate in plates
    )
    joined[ends[short & joined[ends].any(axis=1)]] = True
    missed = []
    for plate in plates:
        slab = plate.slab
        near = np.nonzero(~joined & (np.abs(places[:, UZ] - slab.level) <= slab.thickness / 2 + JOINED))[0]
        near = near[shapely.dwithin(slab.plan, shapely.points(places[near, PLAN]), reach[near])]
        missed += [f"node {names[node]} and slab {slab.name}" for node in near]
        for panel in panels:
            wall = panel.wall
            reaches = wall.levels[0] - slab.thickness < slab.level < wall.levels[-1] + slab.thickness
            face = shapely.LineString([wall.start, wall.end]).buffer(
                wall.thickness / 2 + 2 * JOINED, cap_style="flat"
            )
            touches = reaches and face.intersection(slab.plan).length > 4 * wall.thickness
            if touches and np.isin(panel.nodes, plate.nodes).sum() < 2:
                missed.append(f"wall {wall.name} and slab {slab.name}")
    return [
        f"NOT JOINED, though they touch: {said_once(some(missed))}. A slab takes up only what is at its "
        f"`level` and "
        "within its outline, so run it to their centre lines."
    ] * bool(missed)


def columns_in_openings(own: Structure, panels: Sequence[Panel], plates: Sequence[Plate]) -> list[str]:
    """Of those that end at a slab's level within an opening, where no beam or wall meets them."""
    if not plates or not own.members:
        return []
    places, ends = np.reshape(list(own.nodes.values()), (-1, 3)), member_ends(own)
    chords = np.diff(places[ends], axis=1)[:, 0]
    upright = np.abs(chords[:, UZ]) > UPRIGHT * np.linalg.norm(chords, axis=1)
    met = np.concatenate(
        [ends[~upright].ravel(), *(one.nodes for one in plates), *(one.nodes for one in panels)]
    )
    loose, found = upright[:, None] & ~np.isin(ends, met), []
    for slab in (plate.slab for plate in plates if plate.slab.openings):
        level = np.abs(places[ends, UZ] - slab.level) <= slab.thickness / 2 + JOINED
        spots = shapely.points(places[ends][..., PLAN])
        inside = shapely.dwithin(shapely.Polygon(slab.outline), spots, JOINED)
        inside &= ~shapely.dwithin(slab.plan, spots, JOINED)
        if names := [own.members[one].name for one in np.nonzero((loose & level & inside).any(axis=1))[0]]:
            found.append(
                f"NOT JOINED: member {some(names)} ends within an opening of "
                f"{said_once(f'slab {slab.name}')}, "
                "so it carries none of that slab. Move the opening off its centre line, or frame it "
                "with beams."
            )
    return found
