"""The largest changes that cracking makes in a case."""

from collections.abc import Iterator
from dataclasses import dataclass

from frameplug.files.units import Units
from frameplug.model.measures import Tree


@dataclass(frozen=True)
class Change:
    quantity: str
    place: str
    unit: str
    elastic: float
    cracked: float
    largest: float
    """Of its kind anywhere, to tell a real change from round-off."""

    @property
    def percent(self) -> str:
        if abs(self.elastic) < 1e-3 * abs(self.cracked) or self.elastic * self.cracked <= 0:
            return ""
        return f"{abs(self.cracked / self.elastic) - 1:+.0%}"


def _largest(quantity: str, unit: str, rows: list[tuple[str, float, float]]) -> Change:
    place, elastic, cracked = max(rows, key=lambda row: abs(row[2] - row[1]), default=("", 0.0, 0.0))
    return Change(
        quantity, place, unit, elastic, cracked, max((abs(v) for row in rows for v in row[1:]), default=0.0)
    )


def largest_changes(case: Tree, units: Units) -> list[Change]:
    elastic, cracked = case["elastic"], case["cracked"]

    def at_nodes(key: str, index: int) -> list[tuple[str, float, float]]:
        return [
            (name, node[key][index], cracked["nodes"][name][key][index])
            for name, node in elastic["nodes"].items()
        ]

    def in_members(force: str, peak: object) -> Iterator[tuple[str, float, float]]:
        for name, forces in elastic["members"].items():
            before, after = forces[force], cracked["members"][name][force]
            if peak is abs:
                yield name, max(max(before), -min(before)), max(max(after), -min(after))
            elif peak is max:
                yield name, max(*before, 0.0), max(*after, 0.0)
            else:
                yield name, min(*before, 0.0), min(*after, 0.0)

    moment, length, force = (units.label(kind) for kind in ("moment", "length", "force"))
    groups = [
        [
            _largest(name, moment, list(in_members(key, peak)))
            for name, key, peak in (
                ("torque T", "T", abs),
                ("sagging My", "My", max),
                ("hogging My", "My", min),
                ("moment Mz", "Mz", abs),
            )
        ],
        [
            _largest(f"displacement u{axis}", length, at_nodes("displacement", i))
            for i, axis in enumerate("xyz")
        ],
        [_largest(f"reaction F{axis}", force, at_nodes("reaction", i)) for i, axis in enumerate("xyz")],
    ]
    changes = []
    for group in groups:
        scale = max(change.largest for change in group)
        notable = [change for change in group if abs(change.cracked - change.elastic) > 0.005 * scale]
        changes += (
            notable if group is groups[0] else sorted(notable, key=lambda c: -abs(c.cracked - c.elastic))[:1]
        )
    return changes


def softest(case: Tree) -> dict[str, tuple[str, float]]:
    """For GJ and EIy: the member with the least ratio, and that ratio."""
    members = case["stiffness"]
    return {
        name: min(
            ((member, ratios[f"{name}_ratio"]) for member, ratios in members.items()),
            key=lambda pair: pair[1],
        )
        for name in (("GJ", "EIy") if members else ())
    }
