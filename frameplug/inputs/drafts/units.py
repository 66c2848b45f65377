"""The units of a script, from its moduli and its sizes."""

import math
import re
from collections.abc import Iterator

from frameplug.findings.inventory import Inventory
from frameplug.units import Units

SYSTEMS = {
    **dict.fromkeys([("kN", "m"), ("N", "mm"), ("N", "m"), ("kip", "in")], 0.0),
    **dict.fromkeys(
        [("lbf", "in"), ("kip", "ft"), ("kN", "mm"), ("tf", "m"), ("kgf", "cm"), ("MN", "m")], 0.7
    ),
    **dict.fromkeys(
        [("kN", "cm"), ("kgf", "m"), ("tf", "cm"), ("lbf", "ft"), ("N", "cm"), ("kgf", "mm")], 1.2
    ),
}
"""With how unusual each is, on the scale of `_oddness`."""
WORDS = {"kip": "kips?|ksi|ksf", "lbf": "lbf?s?|psi", "tf": "tf|tonf?|tonnes?", "kgf": "kgf", "kN": "kN|kPa"}
WORDS |= {"N": "N|Pa|MPa", "MN": "MN", "m": "m|met[er]+s?", "in": "inch(es)?|ksi|psi", "ft": "ft|feet|ksf"}
NAMED = 0.6
"""What it counts for that the script's text names a unit."""
CONCRETE, STEEL = 28e9, 200e9
SOLID = 1.6
"""√(Iy·Iz) over A²/12, which is 1 for a rectangle. Rolled steel has 3 to 30."""


def _oddness(value: float, usual: float, spread: float) -> float:
    """Half the square of how many `spread`s, each a factor, the value is from the usual one."""
    return (math.log(max(value, 1e-300) / usual) / math.log(spread)) ** 2 / 2


def _readings(inventory: Inventory, units: Units) -> Iterator[tuple[int, float]]:
    """For each group, its number of elements and how odd it is in these units."""
    stress, length = units.sizes["pressure"], units.sizes["length"]
    for group in inventory.groups:
        depth = length * (18 * abs(group.Iy)) ** 0.25  # A is often made huge, to keep a member's length
        slender = 12 * (group.Iy if math.isnan(group.Iz) else math.sqrt(abs(group.Iy * group.Iz)))
        thin = slender > (4 if math.isnan(group.Iz) else 1) * SOLID * group.A**2
        as_concrete = _oddness(group.E * stress, CONCRETE, 1.45) + _oddness(depth, 0.55, 2.2) + 3 * thin
        as_steel = _oddness(group.E * stress, STEEL, 1.06) + _oddness(depth, 0.35, 2.2) + 4 * (not thin)
        # A rigid link is odd in any units, and must not outvote the rest.
        yield len(group.tags), min(as_concrete, as_steel, 25)
    for fibres in inventory.fibre_groups:
        depth = length * math.sqrt(fibres.concrete_fibres[:, 2].sum())
        steel = min(_oddness(fibres.steel.E * stress, STEEL, 1.06), 25) if fibres.steel else 0.0
        yield (
            len(fibres.tags),
            _oddness(fibres.concrete.E * stress, CONCRETE, 1.45) + _oddness(depth, 0.5, 2.2) + steel,
        )


def guess_units(inventory: Inventory, text: str) -> Units:
    """The usual system in which the elements are most like real members. `text` is the script's."""

    def oddness(system: tuple[str, str]) -> float:
        units = Units(*system)
        readings = list(_readings(inventory, units))
        mean = sum(count * odd for count, odd in readings) / sum(count for count, _ in readings)
        named = sum(bool(re.search(rf"(?i)\b({WORDS.get(unit, unit)})\b", text)) for unit in system)
        return (
            mean + _oddness(inventory.extent * units.sizes["length"], 12, 4) + SYSTEMS[system] - NAMED * named
        )

    return Units(*min(SYSTEMS, key=oddness))
