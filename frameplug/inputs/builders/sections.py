"""Builds materials and sections from their keys."""

import math
from dataclasses import replace

import numpy as np
import shapely

from frameplug import limits
from frameplug.codes import en1992
from frameplug.codes.en1992_annex_b import creep_coefficient, shrinkage_strain
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.sections import BarKeys, MaterialKeys, MeshKeys, SectionKeys
from frameplug.mechanics.design.cage import Cage
from frameplug.model import shape as shapes
from frameplug.model.arrays import Point
from frameplug.model.section import (
    Bar,
    ConcreteSection,
    ElasticSection,
    Exposure,
    Material,
    Mesh,
    Section,
    Stirrups,
)
from frameplug.model.shape import Shape
from frameplug.units import MM, Units

ASSUMED_CREEP = 2.0
"""Usual for a building loaded at a month. A warning says when it is used."""
_CONCRETE = {"material", "bars", "stirrups", "flange_links", "method", "crack_spacing", "crack_height"}
_FLANGES = {"top_flange", "bottom_flange"}
_KEYS = {
    # shape: the keys it needs, and the others that it takes
    "rectangle": ({"width", "depth"}, _CONCRETE),
    "tee": ({"depth", "web"}, _CONCRETE | _FLANGES),
    "ell": ({"depth", "web"}, _CONCRETE | _FLANGES | {"side"}),
    "i": ({"depth", "web"} | _FLANGES, _CONCRETE),
    "box": ({"width", "depth"}, _CONCRETE | _FLANGES | {"web", "wall"}),
    "circle": ({"diameter"}, _CONCRETE),
    "polygon": ({"points"}, _CONCRETE | {"voids"}),
    "elastic": ({"E", "G", "A", "Iy", "Iz", "J"}, {"unit_weight", "expansion", "Avy", "Avz"}),
}


def build_material(name: str, keys: MaterialKeys) -> Material:
    Ecm, fctm = en1992.secant_modulus(en1992.mean_strength(keys.fck)), en1992.mean_tensile_strength(keys.fck)
    creep = ASSUMED_CREEP if keys.creep is None else keys.creep
    return Material(
        name,
        keys.fck,
        keys.Ec or Ecm,
        keys.fct or fctm,
        keys.poisson,
        keys.Es,
        keys.fyk,
        creep,
        keys.unit_weight,
        keys.expansion,
        keys.flexural_strength,
        Exposure(**keys.exposure.model_dump()) if keys.exposure else None,
    )


def at_size(material: Material, size: float) -> Material:
    """With the creep and shrinkage of its exposure, if it has one, at this notional size: 2·Ac/u."""
    if not material.exposure:
        return material
    given = material.fck, size, material.exposure
    return replace(material, creep=creep_coefficient(*given), shrinkage=shrinkage_strain(*given))


def build_mesh(keys: MeshKeys | None) -> Mesh | None:
    return Mesh(keys.diameter, keys.spacing) if keys else None


def build_section(
    name: str, keys: SectionKeys, materials: dict[str, Material], units: Units, problems: Problems
) -> Section | None:
    path: KeyPath = ("sections", name)
    needed, optional = _KEYS[keys.shape]
    given = {key for key in keys.model_fields_set if getattr(keys, key) is not None} - {"shape"}
    needed = needed if keys.shape == "elastic" else needed | {"material"}
    for key in sorted(needed - given):
        problems.add(path, f'`{key}` is missing. Shape "{keys.shape}" needs {", ".join(sorted(needed))}.')
    for key in sorted(given - needed - optional):
        problems.add(
            (*path, key),
            f'shape "{keys.shape}" has no use for this. Remove it; it needs {", ".join(sorted(needed))}.',
        )
    if path in problems.broken:
        return None
    if keys.shape == "elastic":
        E, G, A, Iy, Iz, J = (getattr(keys, key) for key in ("E", "G", "A", "Iy", "Iz", "J"))
        shear_areas = keys.Avz or 0.0, keys.Avy or 0.0
        return ElasticSection(
            name, E, G, A, Iy, Iz, J, A * (keys.unit_weight or 0.0), keys.expansion, shear_areas
        )

    material = problems.find((*path, "material"), str(keys.material), "materials", materials)
    try:
        shape = _shape(keys)
    except ValueError as error:
        problems.add(path, str(error))
        return None
    bars: list[Bar] = []
    for index, row in enumerate(keys.bars if isinstance(keys.bars, list) else ()):
        try:
            bars += _placed(_bar_places(row, shape, keys), row.diameter, shape, bars, units)
        except ValueError as error:
            problems.add((*path, "bars", index), str(error))
    if keys.flange_links and not (keys.stirrups and shape.outstands):
        problems.add(
            (*path, "flange_links"), "they go with `stirrups`, in a section with flanges. Remove them."
        )
    for height in keys.crack_height:
        if height > shape.depth * (1 + 1e-9) or 0 < height < 2 * MM:
            problems.add(
                (*path, "crack_height"),
                f"{units.show(height, 'section')} does not suit a depth of "
                f"{units.show(shape.depth, 'section')}. "
                "Give the height from the tension face, in section units.",
            )
    if material is None or path in problems.broken:
        return None
    heights = tuple(min(height, shape.depth) for height in keys.crack_height)
    section = ConcreteSection(
        name,
        shape,
        at_size(material, 2 * shape.area / shape.polygon.exterior.length),
        tuple(bars),
        Stirrups(**keys.stirrups.model_dump()) if keys.stirrups else None,
        keys.method,
        keys.crack_spacing,
        heights,
        build_mesh(keys.flange_links),
    )
    if isinstance(keys.bars, list):
        return section
    # Until a run has seen its members, it has a beam's bars.
    cage = Cage(section, keys.bars.from_face)
    return cage.with_ratio(keys.bars.ratio, column=False) if keys.bars.ratio else cage.least(column=False)


def _shape(keys: SectionKeys) -> Shape:
    width, depth = keys.width or 0.0, keys.depth or 0.0
    if keys.shape == "rectangle":
        return shapes.rectangle(width, depth)
    if keys.shape == "circle":
        return shapes.circle(keys.diameter or 0.0)
    if keys.shape == "polygon":
        return _polygon(keys)
    hollow = keys.shape == "box"
    web = keys.web or keys.wall or 0.0
    body = width if hollow else web
    flanges: list[Point | None] = []
    for label, flange in (("bottom_flange", keys.bottom_flange), ("top_flange", keys.top_flange)):
        if flange and not flange.width and not hollow:
            raise ValueError(f"`{label}` has no width. Add it.")
        if flange and (flange.width or body) < body * (1 - 1e-9):
            raise ValueError(
                f"`{label}` is narrower than the {'box' if hollow else 'web'}. Give its whole width."
            )
        flanges.append((max(flange.width or body, body), flange.thickness) if flange else None)
    bottom, top = (flange[1] if flange else keys.wall or 0.0 for flange in flanges)
    if bottom + top > depth - MM:
        raise ValueError("the flanges fill the whole depth. `depth` is overall: increase it, or thin them.")
    if not hollow:
        if keys.shape != "i" and all(flanges) == any(flanges):
            raise ValueError(f'shape "{keys.shape}" has one flange. Give `top_flange` or `bottom_flange`.')
        side = {"left": 1, "right": -1}[keys.side] if keys.shape == "ell" else 0
        return shapes.flanged(keys.shape, depth, web, flanges, side)
    if not (web and bottom and top):
        raise ValueError("a box needs its wall thicknesses. Give `wall`, or `web` and both flanges.")
    if 2 * web > width - MM:
        raise ValueError('the two webs fill the whole width. Thin them, or use shape "rectangle".')
    void = shapely.box(web - width / 2, bottom, width / 2 - web, depth - top)
    return shapes.flanged("box", depth, width, flanges, void=void)


def _polygon(keys: SectionKeys) -> Shape:
    polygon = shapely.Polygon(keys.points, keys.voids)
    if not polygon.is_valid:
        reason = shapely.is_valid_reason(polygon).split("[")[0].lower()
        raise ValueError(
            f"the outline is not a simple polygon ({reason}). List its corners in order, with voids "
            "inside it."
        )
    if polygon.area < 5 * MM * polygon.length or polygon.length > 300:
        raise ValueError("the outline's size is not credible. Give its points in section units.")
    if polygon.minimum_clearance < 0.1 * MM:
        raise ValueError("two corners or edges of the outline all but touch. Move them apart, or merge them.")
    return shapes.centred("polygon", polygon)


def _bar_places(row: BarKeys, shape: Shape, keys: SectionKeys) -> list[Point]:
    ways = [key for key in ("from_bottom", "from_top", "from_face", "at") if getattr(row, key) is not None]
    if len(ways) != 1 or (row.from_side and ways[0] in ("from_face", "at")):
        raise ValueError(
            "place these bars by one of `from_bottom` or `from_top` (with `from_side`), `from_face` or `at`."
        )
    if row.at:
        if row.count > 1:
            raise ValueError("`at` places one bar. Remove `count`, and list each bar.")
        corner = np.min(keys.points, axis=0) if keys.points else np.zeros(2)
        y, z = row.at - corner + shape.polygon.bounds[:2]
        return [(y, z)]
    if row.from_face:
        if not keys.diameter or row.from_face >= keys.diameter / 2:
            raise ValueError(
                "`from_face` makes a ring inside a circle. Use `from_top` or `from_bottom`, or reduce it."
            )
        radius, step = keys.diameter / 2 - row.from_face, 2 * math.pi / row.count
        return [(radius * math.sin(step * bar), -radius * math.cos(step * bar)) for bar in range(row.count)]
    cover = row.from_bottom or row.from_top or 0.0
    level = shape.bottom + cover if row.from_bottom else shape.top - cover
    chords = shape.chords(level)
    if not len(chords):
        raise ValueError("this row lies outside the section's depth. Reduce `from_bottom` or `from_top`.")
    # A row that crosses several webs is shared equally among them, if it can be.
    if row.count % len(chords) or row.count == 2:
        chords = np.array([[chords.min(), chords.max()]])
    count, side = row.count // len(chords), row.from_side or cover
    if count > 1 and (np.diff(chords) <= 2 * side).any():
        raise ValueError("this row has no room across the section. Give a smaller `from_side`.")
    return [
        (float(y), level)
        for low, high in chords
        for y in (np.linspace(low + side, high - side, count) if count > 1 else [(low + high) / 2])
    ]


def _placed(
    places: list[Point], diameter: float, shape: Shape, earlier: list[Bar], units: Units
) -> list[Bar]:
    if len(earlier) + len(places) > limits.BARS:
        raise ValueError(f"a section takes at most {limits.BARS} bars. Merge some into larger ones.")
    centres = shapely.points(places)
    clear = shapely.distance(shape.polygon.boundary, centres) * shapely.contains(shape.polygon, centres)
    if (clear < 0.499 * diameter).any():
        raise ValueError(
            f"a {units.show(diameter, 'section')} bar sticks out of the concrete. Distances run from "
            "the face to the bar's centre: check them, and the section's size."
        )
    # Bars of different rows may coincide, as laps and bundles are often entered; one row's may not.
    if len(places) > 1 and math.dist(places[0], places[1]) < 0.5 * diameter:
        raise ValueError(
            f"{len(places)} bars of {units.show(diameter, 'section')} do not fit in one row. Use two rows."
        )
    return [Bar(float(y), float(z), diameter) for y, z in places]
