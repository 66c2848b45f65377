"""From raw keys to a checked structure."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from frameplug.inputs.builders.assignments import (
    build_assignments,
    build_selection,
    is_sections_file,
    refuse_model_keys,
    script_spectrum,
)
from frameplug.inputs.builders.building import assumed_warnings, with_building_parts
from frameplug.inputs.builders.frame import build_diaphragms, build_member, build_support
from frameplug.inputs.builders.loads import LoadBuilder, build_combinations, check_factors, check_order
from frameplug.inputs.builders.moving import build_moving
from frameplug.inputs.builders.sections import build_material, build_section
from frameplug.inputs.builders.seismic import build_seismic
from frameplug.inputs.builders.slabs import build_slab, check_overlaps
from frameplug.inputs.builders.walls import build_wall
from frameplug.inputs.doubts import doubts
from frameplug.inputs.generators.expand import expand
from frameplug.inputs.generators.generated import Generated
from frameplug.inputs.problems import Problems
from frameplug.inputs.schema.assignments import SelectionKeys
from frameplug.inputs.schema.model import ModelKeys
from frameplug.inputs.schema.validate import validate
from frameplug.inputs.source import Source
from frameplug.model.actions.loads import Combination
from frameplug.model.arrays import value_record
from frameplug.model.assignment import Binding
from frameplug.model.frame import TOUCHING
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.model.structure import Structure
from frameplug.units import Units


@value_record
class Checked:
    structure: Structure
    units: Units
    title: str
    warnings: list[str]
    keys: dict[str, Any]
    """As the user wrote them."""
    binding: Binding | None
    """Of a sections file."""


def check_model(source: Source) -> Checked:
    problems = Problems(source.origin)
    problems.messages += source.faults
    keys, units = validate(source.keys, problems)
    structure, made = _unloaded(keys, units, problems)
    if (keys.nodes or keys.loads) and (own := [name for name, slab in keys.slabs.items() if slab.elements]):
        problems.add(
            ("slabs", own[0], "elements"),
            "it is for a script's sections file, which has no nodes or loads. Give `outline` and `level`.",
        )
        problems.raise_any()
    structure = _loaded(structure, keys, made, units, problems)
    structure = with_building_parts(structure, keys, units, problems)
    _check_whole(structure, units, problems)
    binding = _binding(structure, keys, units, problems)
    problems.raise_any()
    return Checked(
        structure,
        units,
        keys.title,
        [*assumed_warnings(structure), *source.warnings, *doubts(keys, structure, made, units)],
        source.keys,
        binding,
    )


def _unloaded(keys: ModelKeys, units: Units, problems: Problems) -> tuple[Structure, Generated]:
    settings = Settings(**keys.analysis.model_dump()) if keys.analysis else Settings()
    materials = {name: build_material(name, table) for name, table in keys.materials.items()}
    sections = _built(
        {
            name: build_section(name, table, materials, units, problems)
            for name, table in keys.sections.items()
        }
    )
    made = expand(keys, materials, sections, problems)
    nodes = keys.nodes
    supports = _built(
        {name: build_support(name, table, nodes, problems) for name, table in keys.supports.items()}
    )
    members = _built(
        {
            name: build_member(name, table, nodes, sections, units, problems)
            for name, table in keys.members.items()
        }
    )
    walls = _built(
        {name: build_wall(name, table, materials, units, problems) for name, table in keys.walls.items()}
    )
    slabs = _built(
        {
            name: build_slab(
                ("floor", "slab") if table is made.slabs.get(name) else ("slabs", name),
                name,
                table,
                materials,
                units,
                problems,
            )
            for name, table in keys.slabs.items()
        }
    )
    problems.broken |= {("slabs", name) for name in keys.slabs if name not in slabs}
    check_overlaps(list(slabs.values()), units, problems)
    diaphragms = build_diaphragms(keys.diaphragms, nodes, supports, units, problems)
    structure = Structure(
        settings,
        sections,
        nodes,
        supports,
        tuple(members.values()),
        diaphragms,
        walls=tuple(walls.values()),
        join=keys.join,
        slabs=tuple(slabs.values()),
    )
    return structure, made


def _loaded(
    structure: Structure, keys: ModelKeys, made: Generated, units: Units, problems: Problems
) -> Structure:
    if is_sections_file(keys):
        refuse_model_keys(keys, problems)
        if not keys.loads:
            return structure
    duration = structure.settings.duration
    cases = LoadBuilder(structure, units, problems, made).cases(keys.loads, keys.tendons)
    combinations = build_combinations(keys.combinations, cases, duration, problems)
    if cases and not keys.combinations:
        combinations = {"all": Combination("all", dict.fromkeys(cases, 1.0), duration)}
    structure = replace(structure, loads=cases, combinations=combinations)
    earlier: dict[str, object] = dict(combinations)
    moving, skew = {}, keys.deck.skew if keys.deck else 0.0
    for name, passage in keys.moving.items():
        check_factors(("moving", name, "factors"), passage.factors or {}, cases, problems)
        check_order(("moving", name), passage.after, earlier, problems)
        moving[name] = build_moving(name, passage, keys.vehicles, structure, made, skew, problems)
    for name, table in keys.seismic.items():
        if not table.mass:
            problems.add(("seismic", name), "`mass` is missing. Add it.")
        if "z" in table.directions:
            problems.add(("seismic", name, "directions"), 'Z is up in a model file. Give "x" or "y".', "z")
        for key in ("mass", "gravity"):
            check_factors(("seismic", name, key), getattr(table, key) or {}, cases, problems)
        check_order(("seismic", name), table.after, earlier, problems)
        if table.gravity is None:
            table.gravity = {tendon.case: 1.0 for tendon in keys.tendons.values()} | table.mass
    seismic = {name: build_seismic(name, table, problems) for name, table in keys.seismic.items()}
    return replace(structure, moving=moving, seismic=seismic)


def _binding(structure: Structure, keys: ModelKeys, units: Units, problems: Problems) -> Binding | None:
    """What ties a sections file to a script; None for a model file."""
    assignments = build_assignments(keys.assign, structure.sections, units, problems)
    walls = tuple(
        (build_selection(("walls", wall.name), SelectionKeys(elements=elements), units, problems), wall)
        for wall in structure.walls
        if (elements := keys.walls[wall.name].elements)
    )
    slabs = tuple(
        (build_selection(("slabs", slab.name), SelectionKeys(elements=elements), units, problems), slab)
        for slab in structure.slabs
        if (elements := keys.slabs[slab.name].elements)
    )
    if keys.nodes or keys.loads or len(slabs) < len(structure.slabs) or len(walls) < len(structure.walls):
        for key, given in (
            ("up", keys.up != "z"),
            ("persist", keys.persist),
            ("assign", keys.assign),
            ("walls", walls),
        ):
            if given:
                problems.add(
                    (key,),
                    "this mixes a model file with a script's sections file. In a model file Z is up "
                    "and nothing "
                    "has `elements`; a sections file has no nodes or loads, and each wall has `elements`.",
                )
    force, length = units.sizes["force"], units.sizes["length"]
    return (
        Binding(
            assignments,
            "xyz".index(keys.up),
            force,
            length,
            keys.persist,
            walls,
            script_spectrum(keys, problems),
            slabs,
        )
        if assignments or walls or slabs
        else None
    )


def _built(entries: Mapping[str, Any]) -> dict[str, Any]:
    return {name: entry for name, entry in entries.items() if entry is not None}


def _check_whole(structure: Structure, units: Units, problems: Problems) -> None:
    settings = structure.settings
    concrete = [section for section in structure.sections.values() if isinstance(section, ConcreteSection)]
    if settings.dowel_law == "none" and any(
        (section.method or settings.method) == "dowel" for section in concrete
    ):
        problems.add(
            ("analysis", "dowel_law"),
            'method "dowel" has no meaning with the bars cut. Choose another law or method.',
            "none",
        )
    for wall in structure.walls:
        for floor in structure.diaphragms:
            if (
                wall.levels
                and wall.base != "free"
                and floor.whole_level
                and abs(floor.level - wall.levels[0]) < TOUCHING
            ):
                problems.add(
                    ("walls", wall.name, "levels"),
                    f"its base is held at {units.show(floor.level, 'length')}, where diaphragm "
                    f"{floor.name} moves. "
                    'Start `levels` at the foundation, or give `base = "free"`.',
                )
    if structure.members and concrete:
        extent = max(max(axis) - min(axis) for axis in zip(*structure.nodes.values(), strict=True))
        if extent < 0.5 * min(section.shape.depth for section in concrete):
            problems.add(
                ("nodes",),
                f"the whole frame spans {units.show(extent, 'length')}, less than its sections' depth. "
                "Are the coordinates in m? Set `units.length`.",
            )
