"""The text of a drafted sections file."""

import json
import math
from dataclasses import dataclass, field
from itertools import groupby

from frameplug.codes import en1992
from frameplug.findings.inventory import ElementGroup, FibreGroup, Inventory
from frameplug.inputs.drafts.outlines import (
    FLANGED,
    SIZES,
    Outline,
    from_fibres,
    from_properties,
    in_inches,
    solidity,
)
from frameplug.inputs.drafts.units import guess_units
from frameplug.model.assignment import ALIKE
from frameplug.units import MM, MPA, Units

CONCRETE_MODULI = (5e9, 70e9)
STEEL_MODULI = (150e9, 250e9)
SWAPPED = (10.0, 1e4)
"""A modulus under the first, with an area over the second times it, is an area in m² or ft² out of place."""
LINK = 30.0
"""An element that is no plain section, and so many times as stiff as any that is, is a rigid link."""
SCALES = "# Strengths are in MPa, and sections, bars and spacings in mm, whatever the script's units."
IMPERIAL = '# Or write the unit: "4 ksi", "4000 psi", "6 in"; and "#8" for a bar.'
SEISMIC = [
    "[seismic.design]",
    'spectrum = { ag = "?", ground = "?" }   # Eurocode 8, in g; or SDS and SD1; or periods and '
    "accelerations",
]


def tag_list(tags: list[int]) -> str:
    runs = [[tag for _, tag in run] for _, run in groupby(enumerate(tags), lambda pair: pair[1] - pair[0])]
    return json.dumps([item for run in runs for item in (run if len(run) < 3 else [f"{run[0]}-{run[-1]}"])])


def listed(tags: list[int], most: int) -> str:
    """For reading, in about so many letters."""
    text = tag_list(tags).replace('"', "")[1:-1]
    return text if len(text) <= most else text[:most].rpartition(",")[0] + ", ..."


@dataclass
class Draft:
    units: Units
    sections: list[tuple[str, str, list[int]]] = field(default_factory=list)
    """Each one's name, what the script has, and its elements."""
    left: dict[str, list[int]] = field(default_factory=dict)
    """The other elements, by the reason."""
    doubts: dict[str, str] = field(default_factory=dict)
    """By section."""
    materials: dict[tuple[str, ...], str] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)

    def add(
        self,
        kind: str,
        about: str,
        tags: list[int],
        material: list[str],
        outline: Outline,
        selector: list[str],
    ) -> None:
        number = len(self.materials) + 1
        concrete = self.materials.setdefault(tuple(material), f"concrete{number if number > 1 else ''}")
        name = f"{kind}{len(self.sections) + 1}"
        self.sections.append((name, about, tags))
        if outline.doubt:
            self.doubts[name] = outline.doubt
        self.lines += [
            "",
            f"# {len(tags)} element{'s' * (len(tags) > 1)}: {about}",
            *([f"# Check: {outline.doubt}."] if outline.doubt else []),
            f"[sections.{name}]",
            f'material = "{concrete}"',
        ]
        self.lines += [*outline.lines, "", "[[assign]]", f'section = "{name}"', *selector]
        self.lines += [outline.base] if outline.base else []

    def leave(self, reason: str, tags: list[int]) -> None:
        self.left[reason] = sorted([*self.left.get(reason, ()), *tags])

    def text(self, inventory: Inventory) -> str:
        units = self.units
        lines = [
            '# A sections file, drafted by `frameplug check`. Replace each "?", and check each guess.',
            SCALES,
            *[IMPERIAL] * in_inches(units),
            "",
            f"units = "
            f'{{ force = "{units.force}", length = "{units.length}", section = "mm", stress = "MPa" }}'
            "   # a guess: force and length must be the script's",
            f'up = "{inventory.up}"   # a guess: the axis that points up',
        ]
        for keys, name in self.materials.items():
            lines += ["", f"[materials.{name}]", *keys]
        lines += self.lines
        if inventory.only_shaken and not inventory.fibre_groups:
            lines += ["", "# The script has no static analysis, so a spectrum must crack it.", *SEISMIC]
        elif not inventory.fibre_groups:
            lines += [
                "",
                "# To crack the model for `eigen` and time histories:",
                *(f"# {line}".replace('"?"', "...") for line in SEISMIC),
            ]
        lines += [
            f"\n# Left as it is: element {listed(tags, 200)} {reason}" for reason, tags in self.left.items()
        ]
        return "\n".join(lines) + "\n"


def draft(inventory: Inventory, script_text: str) -> Draft:
    if not (inventory.groups or inventory.fibre_groups):
        return Draft(Units(), left=dict(inventory.others))
    found = Draft(guess_units(inventory, script_text), left=dict(inventory.others))
    for group in inventory.groups:
        _add_elastic(found, group, inventory.groups)
    for fibres in inventory.fibre_groups:
        _add_fibres(found, fibres, inventory.fibre_groups)
    return found


def _is_link(group: ElementGroup, groups: list[ElementGroup], millimetres: float) -> bool:
    """Rigid links are given round numbers, or a real member's times a large one."""

    def plain(one: ElementGroup) -> bool:
        sound = one.A > 0 and one.Iy > 0 and not one.Iz <= 0
        typed = sound and all(math.log10(value) % 1 == 0 for value in (one.A, one.Iy))
        return (
            sound
            and not typed
            and one.A * millimetres**2 < SIZES[1] ** 2 / 20
            and not solidity(one) > FLANGED
        )

    stiffest = max((one.Iy for one in groups if plain(one)), default=math.inf)
    return not plain(group) and group.Iy > LINK * stiffest


def _add_elastic(found: Draft, group: ElementGroup, groups: list[ElementGroup]) -> None:
    Ec, millimetres = group.E * found.units.sizes["pressure"], found.units.sizes["length"] / MM
    poisson = group.E / (2 * group.G) - 1 if group.G > 0 else math.nan
    material = ['fck = "?"   # MPa', f"Ec = {Ec / MPA:.0f}   # the script's E"]
    if 0 <= poisson <= 0.4 and abs(poisson - en1992.POISSON) > 0.005:
        material.append(f"poisson = {poisson:.2f}")
    else:
        poisson = en1992.POISSON
    concrete = CONCRETE_MODULI[0] <= Ec <= CONCRETE_MODULI[1] and group.A > 0 < group.Iy and not group.Iz <= 0
    real = concrete and not _is_link(group, groups, millimetres)
    if not (real and (outline := from_properties(group, found.units, group.E / (2 + 2 * poisson)))):
        found.leave(_why_left(group, Ec), group.tags)
        return
    numbers = {key: getattr(group, key) for key in ("E", "G", "A", "Iy", "Iz", "J")}
    about = ", ".join(
        [group.lie, *(f"{key} = {value:.4g}" for key, value in numbers.items() if not math.isnan(value))]
    )
    found.add(
        "column" if group.lie == "vertical" else "beam",
        about,
        group.tags,
        material,
        outline,
        _selector(group, groups),
    )


def _why_left(group: ElementGroup, modulus: float) -> str:
    """With the numbers that it was judged by, since the script may not have what its writer meant."""
    if STEEL_MODULI[0] <= modulus <= STEEL_MODULI[1]:
        return f"looks like steel, with E = {group.E:.4g}"
    if SWAPPED[0] > group.E and SWAPPED[1] * group.E < group.A:
        order = "A, E, Iz" if math.isnan(group.Iz) else "A, E, G, J, Iy, Iz"
        return (
            f"has A = {group.A:.4g} and E = {group.E:.4g}, which look swapped: an elasticBeamColumn takes "
            f"{order}, unlike an Elastic section"
        )
    return (
        f"looks like a rigid link, or is not concrete, with E = {group.E:.4g}, A = {group.A:.4g} and "
        f"I = {group.Iy:.4g}"
    )


def _selector(group: ElementGroup, groups: list[ElementGroup]) -> list[str]:
    """The fewest keys that tell it from the others. Unlike tags, they hold for another mesh."""
    lines, rivals = (
        [f'elements = "{group.lie}"'],
        [one for one in groups if one is not group and one.lie == group.lie],
    )
    for key, name in (("area", "A"), ("inertia", "Iy"), ("modulus", "E")):
        value = getattr(group, name)
        left = [one for one in rivals if math.isclose(getattr(one, name), value, rel_tol=1.1 * ALIKE)]
        if key == "area" or len(left) < len(rivals):
            lines.append(f"{key} = {value!r}")
        rivals = left
    return [f"elements = {tag_list(group.tags)}"] if rivals else lines


def _add_fibres(found: Draft, group: FibreGroup, groups: list[FibreGroup]) -> None:
    stress, concrete, steel = found.units.sizes["pressure"] / MPA, group.concrete, group.steel
    numbers = [("Ec", concrete.E, 3e3, 1e5), ("fct", concrete.tension, 0.5, 10)]
    numbers += [("Es", steel.E, 35e3, 3e5), ("fyk", steel.tension, 100, 2500)] if steel else []
    fck = concrete.compression * stress
    material = [
        f"fck = {fck:.3g}   # this and the rest are the fibres' own"
        if 5 <= fck <= 200
        else 'fck = "?"   # MPa'
    ]
    material += [
        f"{key} = {float(f'{value * stress:.4g}'):g}"
        for key, value, least, most in numbers
        if least <= value * stress <= most
    ]
    Ec = concrete.E if 3e3 <= concrete.E * stress <= 1e5 else CONCRETE_MODULI[1] / 2 / MPA / stress
    outline = from_fibres(group, found.units.sizes["length"] / MM, Ec / (2 + 2 * en1992.POISSON))
    if not outline:
        found.leave("has fibres that are not the size of a concrete member", group.tags)
        return
    tag, *more = group.section_tags
    shared = any(tag in one.section_tags for one in groups if one is not group)
    selector = [
        f"elements = {tag_list(group.tags)}" if shared else f"section_tag = {tag}",
        f'top = "{group.top}"',
    ]
    about = (
        f"fibre section {tag}, GJ = {group.GJ:.4g}"
        + f"; it stands for section {tag_list(more)} too" * bool(more)
    )
    found.add("fibre", about, group.tags, material, outline, selector)
