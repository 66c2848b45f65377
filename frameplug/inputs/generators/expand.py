"""Adds a generated deck or floor to a model's own tables, whose entries override single ones."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from frameplug.inputs.builders.sections import at_size
from frameplug.inputs.generators.deck import generate_deck
from frameplug.inputs.generators.floor import generate_floor
from frameplug.inputs.generators.generated import Generated
from frameplug.inputs.problems import Problems
from frameplug.inputs.schema.generators import DeckKeys
from frameplug.inputs.schema.model import DiaphragmKeys, MemberKeys, ModelKeys, SupportKeys
from frameplug.model.section import Bar, ConcreteSection, Material, Section
from frameplug.model.shape import rectangle
from frameplug.wording import suggest


def expand(
    keys: ModelKeys, materials: Mapping[str, Material], sections: dict[str, Section], problems: Problems
) -> Generated:
    """Fills in `keys` and `sections`."""
    if keys.deck and keys.floor:
        problems.add(("floor",), "a model has one generated part. Keep `deck` or `floor`.")
    table, generator = ("deck", keys.deck) if keys.deck else ("floor", keys.floor)
    if generator is None:
        _stop_if_broken(problems)
        return Generated()
    made = (
        generate_deck(generator, problems)
        if isinstance(generator, DeckKeys)
        else generate_floor(generator, problems)
    )
    named = {run["section"] for member in made.members.values() for run in member.get("sections", [member])}
    for name in sorted(named - made.strips.keys()):
        problems.find((table,), name, "sections", sections)
    for name in generator.omit:
        if name in made.members:
            made.omitted[name] = tuple(made.nodes[node] for node in made.members.pop(name)["nodes"])
        else:
            problems.add((table, "omit"), f"there is no such member. {suggest(name, made.members)}", name)
    if keys.deck and made.strips:
        _add_slab(keys.deck, made, materials, sections, problems)
    _stop_if_broken(problems)

    members = {name: MemberKeys.model_validate(entry) for name, entry in made.members.items()}
    for name, own in keys.members.items():
        changes: dict[str, Any] = {key: getattr(own, key) for key in own.model_fields_set}
        changes |= {"section": own.section, "sections": own.sections} if own.sections or own.section else {}
        members[name] = members[name].model_copy(update=changes) if name in members else own
    used = {node for member in members.values() for node in member.nodes or ()}
    keys.members, keys.slabs = members, made.slabs | keys.slabs
    keys.nodes = {name: (x, y, z) for name, (x, y, z) in made.nodes.items() if name in used} | keys.nodes
    keys.supports = {
        name: SupportKeys(fixed=held) for name, held in made.supports.items() if name in used
    } | keys.supports
    floors = {
        f"storey-{number}": DiaphragmKeys.model_construct(level=z) for number, z in enumerate(made.levels, 1)
    }
    keys.diaphragms = floors | keys.diaphragms
    return made


def _stop_if_broken(problems: Problems) -> None:
    """Without its generated names, the rest of the file would only give false errors."""
    if any(path[0] in ("deck", "floor") for path in problems.broken):
        problems.raise_any()


def _add_slab(
    deck: DeckKeys,
    made: Generated,
    materials: Mapping[str, Material],
    sections: dict[str, Section],
    problems: Problems,
) -> None:
    slab, path = deck.slab, ("deck", "slab")
    if (
        not (slab and slab.thickness and slab.material and slab.bars)
        or not slab.bars.diameter / 2 < slab.from_face < slab.thickness / 2
    ):
        problems.add(
            path, "give a `section`; or `thickness`, `material` and `bars`, with `from_face` inside the slab."
        )
        return
    if (material := problems.find((*path, "material"), slab.material, "materials", materials)) is None:
        return
    girder, material = sections.get(deck.section), at_size(material, slab.thickness)
    # Where the girders' flanges are the slab, its weight and its torsion are counted in them already.
    counted = isinstance(girder, ConcreteSection) and girder.shape.width >= 0.9 * min(deck.spacing)
    for name, width in made.strips.items():
        count = max(2, round(width / slab.bars.spacing))
        diameter = slab.bars.diameter * (width / slab.bars.spacing / count) ** 0.5  # keeps the area exact
        level = slab.thickness / 2 - slab.from_face
        bars = tuple(
            Bar(width * ((bar + 0.5) / count - 0.5), z, diameter)
            for z in (-level, level)
            for bar in range(count)
        )
        sections[name] = ConcreteSection(
            name,
            rectangle(width, slab.thickness),
            replace(material, unit_weight=0.0) if counted else material,
            bars,
        )
    for member in made.members.values():
        if counted and member.get("section") in made.strips:
            member["releases"] = {"end": ["T"]}
