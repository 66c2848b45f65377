"""Builds slabs from their keys."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np
import shapely

from frameplug.inputs.builders.sections import at_size
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.slabs import BuildUpKeys, OverColumnKeys, PlacedSlabKeys
from frameplug.model.arrays import Point
from frameplug.model.section import Material
from frameplug.model.shape import Ring
from frameplug.model.slab import JOINED, SLAB_FACES, Layer, Region, Slab
from frameplug.units import Units
from frameplug.wording import said_once, some

MESH_OVER_THICKNESS, ELEMENTS_ACROSS = 2.0, 16
"""The default mesh is at most twice the thickness, and has at least so many elements across the slab."""
FEWEST_ALONG = 4
"""Whatever `mesh` is given."""
LONGEST = 2000
"""Metres. Past it, the coordinates are surely in another unit."""
LAYERS = [(face, way) for face in SLAB_FACES for way in "xy"]
SAME_DEPTH = 1e-6
"""Metres, for round-off."""


def plan_polygon(path: KeyPath, corners: Sequence[Point], units: Units, problems: Problems) -> Ring | None:
    """Its first corner may be repeated at the end."""
    ring = tuple(corners[:-1] if math.dist(corners[0], corners[-1]) <= JOINED else corners)
    if any(math.dist(a, b) <= JOINED for a, b in zip(ring, ring[1:], strict=False)):
        problems.add(path, "two corners in a row are at one place. Remove one.")
    elif len(ring) < 3 or shapely.Polygon(ring).convex_hull.buffer(-JOINED).is_empty:
        problems.add(path, "it encloses no area. Give three or more corners that are not in line.")
    elif not (polygon := shapely.Polygon(ring)).is_valid:
        place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
        near = ", ".join(units.show(float(value), "length") for value in place)
        problems.add(path, f"it crosses itself at ({near}). List the corners in order round it.")
    else:
        return ring
    return None


def _region(
    path: KeyPath, keys: BuildUpKeys, outline: Ring, rest: Region, units: Units, problems: Problems
) -> Region:
    given = [getattr(getattr(keys, face), way, None) for face, way in LAYERS]
    layers = (
        Layer(own.diameter, own.spacing, own.from_face) if own else usual
        for own, usual in zip(given, rest.layers, strict=True)
    )
    region = Region(outline, keys.thickness or rest.thickness, tuple(layers))
    inherited = dict(_bar_faults(rest, units))
    for layer, fault in _bar_faults(region, units):
        if layer not in inherited or given[LAYERS.index(layer)]:
            problems.add((*path, *layer), fault)
    return region


def _bar_faults(region: Region, units: Units) -> Iterator[tuple[tuple[str, str], str]]:
    thickness, highest = region.thickness, 0.0
    remedy = "Give `from_face` from their own face to their centres."
    for (face, way), layer in zip(LAYERS, region.layers, strict=True):
        if layer is None:
            continue
        bars = f"bars {units.show(layer.from_face, 'section')} from the face"
        if not layer.diameter / 2 < layer.from_face < thickness - layer.diameter / 2:
            yield (
                (face, way),
                f"{bars} are not within the slab's {units.show(thickness, 'section')}. {remedy}",
            )
        elif layer.spacing <= layer.diameter:
            yield (face, way), "the bars overlap. Give a `spacing` above their `diameter`."
        elif face == "bottom":
            highest = max(highest, layer.from_face)
        elif thickness - layer.from_face < highest - SAME_DEPTH:
            under = f"the bottom bars, which are {units.show(highest, 'section')} from theirs"
            yield (
                (face, way),
                f"{bars} of a {units.show(thickness, 'section')} slab are below {under}. {remedy}",
            )


def deep_bar_warnings(slabs: Sequence[Slab]) -> Iterator[str]:
    """No error, since one layer of a central mesh is past the middle."""
    for slab in slabs:
        deep = {
            f"{face}.{way}": 0
            for region in slab.regions
            for (face, way), layer in zip(LAYERS, region.layers, strict=True)
            if layer and layer.from_face > region.thickness / 2 + SAME_DEPTH
        }
        if deep:
            yield said_once(
                f"The {some(deep)} bars of slab {slab.name} are past mid-depth, so they do little for their "
                "face. `from_face` is measured from the bars' own face."
            )


def build_slab(
    path: KeyPath,
    name: str,
    keys: PlacedSlabKeys,
    materials: Mapping[str, Material],
    units: Units,
    problems: Problems,
) -> Slab | None:
    material = problems.find((*path, "material"), keys.material, "materials", materials)
    if keys.elements:
        return _in_a_script(path, name, keys, material, units, problems)
    if keys.outline is None or keys.level is None:
        problems.add(path, "it needs `outline` and `level`. Add them.")
        return None
    outline = plan_polygon((*path, "outline"), keys.outline, units, problems)
    if outline is None:
        return None
    whole = shapely.Polygon(outline)

    def part(place: KeyPath, corners: Sequence[Point]) -> Ring:
        ring = plan_polygon(place, corners, units, problems)
        if ring and not shapely.Polygon(ring).intersection(whole).area:
            problems.add(place, "it is outside the slab. Give its corners in the same axes as the outline.")
        return ring or ()

    openings = tuple(part((*path, "openings", index), corners) for index, corners in enumerate(keys.openings))
    regions = [_region(path, keys, outline, Region((), 0.0, (None,) * 4), units, problems)]
    for index, region in enumerate(keys.regions):
        place = (*path, "over_columns") if isinstance(region, OverColumnKeys) else (*path, "regions", index)
        regions.append(
            _region(place, region, part((*place, "outline"), region.outline), regions[0], units, problems)
        )
    edges = keys.edges * len(outline) if len(keys.edges) == 1 else keys.edges
    if len(edges) != len(outline):
        problems.add(
            (*path, "edges"),
            f"the outline has {len(outline)} edges. Give one word for each, or one for all.",
            keys.edges,
        )
    box = shapely.get_coordinates(shapely.oriented_envelope(whole))
    width, length = np.sort(np.linalg.norm(np.diff(box[:3], axis=0), axis=1))
    if not 2 * keys.thickness <= length <= LONGEST:
        problems.add(
            (*path, "outline"),
            f"a length of {units.show(length, 'length')} is not credible for this thickness. Check "
            f"`units.length`.",
        )
    if material is None or path[:2] in problems.broken:
        return None
    mesh = keys.mesh or max(
        min(MESH_OVER_THICKNESS * keys.thickness, round(width / ELEMENTS_ACROSS, 3)), 4 * JOINED
    )
    mesh = min(mesh, float(length) / FEWEST_ALONG)
    slab = Slab(
        name,
        keys.level,
        at_size(material, keys.thickness),
        tuple(regions),
        openings,
        tuple(edges),
        mesh,
        keys.angle,
    )
    if slab.plan.buffer(-JOINED).is_empty:
        problems.add((*path, "openings"), "they leave nothing of the slab. Make them smaller.")
        return None
    return slab


def _in_a_script(
    path: KeyPath,
    name: str,
    keys: PlacedSlabKeys,
    material: Material | None,
    units: Units,
    problems: Problems,
) -> Slab | None:
    """With no outline: its elements give that."""
    for key in sorted(keys.model_fields_set & {"outline", "level", "edges", "openings", "mesh"}):
        problems.add((*path, key), "a script's shells stay as they are. Remove this, or `elements`.")
    regions = [_region(path, keys, (), Region((), 0.0, (None,) * 4), units, problems)]
    for index, region in enumerate(keys.regions):
        place = (*path, "regions", index)
        outline = plan_polygon((*place, "outline"), region.outline, units, problems) or ()
        regions.append(_region(place, region, outline, regions[0], units, problems))
    return (
        Slab(name, 0.0, at_size(material, keys.thickness), tuple(regions), angle=keys.angle)
        if material
        else None
    )


def check_overlaps(slabs: Sequence[Slab], units: Units, problems: Problems) -> None:
    for first, second in combinations([slab for slab in slabs if slab.outline], 2):
        if abs(first.level - second.level) >= (first.thickness + second.thickness) / 2:
            continue
        shared = first.plan.intersection(second.plan)
        if not shared.buffer(-JOINED / 2).is_empty:
            near = ", ".join(units.show(value, "length") for value in shared.point_on_surface().coords[0])
            problems.add(
                ("slabs", second.name),
                f"it overlaps slab {first.name} near ({near}). Let them meet at an edge, or make one a "
                "region of the other.",
            )
        elif abs(first.level - second.level) > JOINED >= first.plan.distance(second.plan):
            problems.add(
                ("slabs", second.name),
                f"it touches slab {first.name} at another level, so they would not be joined. Give both one "
                "`level`, or leave a gap.",
            )
