"""A sections file to fill in, drafted from the elements of a script."""

import json
import math
from itertools import groupby

from frameplug.findings.inventory import ElementGroup, Inventory
from frameplug.units import Units

SYSTEMS = (
    ("kN", "m"),
    ("N", "mm"),
    ("N", "m"),
    ("kip", "in"),
    ("lbf", "in"),
    ("kip", "ft"),
    ("kN", "mm"),
    ("kN", "cm"),
    ("MN", "m"),
)


def tag_list(tags: list[int]) -> str:
    runs = [[tag for _, tag in run] for _, run in groupby(enumerate(tags), lambda pair: pair[1] - pair[0])]
    return json.dumps([item for run in runs for item in (run if len(run) < 3 else [f"{run[0]}-{run[-1]}"])])


def _guess_units(groups: list[ElementGroup]) -> Units:
    """The usual system in which the commonest element is most like a concrete beam."""
    group = max(groups, key=lambda candidate: len(candidate.tags))

    def oddness(units: Units) -> float:
        E, A = group.E * units.sizes["pressure"], group.A * units.sizes["length"] ** 2
        return 3 * abs(math.log(max(E, 1e-30) / 30e9)) + abs(math.log(max(A, 1e-30) / 0.25))

    return min((Units(force, length) for force, length in SYSTEMS), key=oddness)


def starter_file(inventory: Inventory) -> str:
    units = _guess_units(inventory.groups)
    lines = [
        '# A sections file, drafted by `frameplug check`. Replace each "?", and check each guess.',
        "",
        f'units = {{ force = "{units.force}", length = "{units.length}", section = "mm", stress = "MPa" }}'
        "   # a guess: force and length must be the script's",
        f'up = "{inventory.up}"   # a guess: the axis that points up',
        "",
        "[materials.concrete]",
        'fck = "?"',
    ]
    for number, group in enumerate(inventory.groups, 1):
        name = f"{'column' if group.lie == 'vertical' else 'beam'}{number}"
        area = max(group.A, 1e-30)
        depth = math.sqrt(12 * max(group.Iy, 1e-30) / area)
        millimetres = units.sizes["length"] * 1000
        properties = ", ".join(
            f"{key} = {getattr(group, key):.4g}" for key in ("E", "G", "A", "Iy", "Iz", "J")
        )
        lines += [
            "",
            f"# {len(group.tags)} {group.lie} elements: {properties}",
            f"[sections.{name}]",
            'shape = "rectangle"   # a guess: the one with this A and Iy',
            f"width = {area / depth * millimetres:.0f}",
            f"depth = {depth * millimetres:.0f}",
            'material = "concrete"',
            "bars = [",
            *(
                f'  {{ count = "?", diameter = "?", from_{face} = 50, from_side = 50 }},'
                for face in ("top", "bottom")
            ),
            "]",
            'stirrups = { diameter = "?", spacing = "?" }',
            "",
            "[[assign]]",
            f'section = "{name}"',
            f"elements = {tag_list(group.tags)}",
        ]
    lines += [
        f"\n# Left as they are: {kind} {tag_list(tags)[:200]}" for kind, tags in inventory.others.items()
    ]
    return "\n".join(lines) + "\n"
