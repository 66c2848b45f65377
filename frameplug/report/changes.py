"""What cracking changes in a case, as small tables whose first row is the heading."""

from dataclasses import dataclass
from typing import Any

from frameplug.report.figures import PEAKS, member_peaks
from frameplug.results.document import Tree
from frameplug.results.tables import STATES
from frameplug.units import Units

Rows = list[list[Any]]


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


def change_rows(case: Tree, units: Units) -> Rows:
    """The largest change of each kind; no rows at all where nothing changes."""
    elastic, cracked = case["elastic"], case["cracked"]

    def at_nodes(key: str, index: int) -> list[tuple[str, float, float]]:
        return [
            (name, node[key][index], cracked["nodes"][name][key][index])
            for name, node in elastic["nodes"].items()
        ]

    def at_wall_tops(index: int) -> list[tuple[str, float, float]]:
        return [
            (
                f"top of {name}",
                wall["top_displacement"][index],
                cracked["walls"][name]["top_displacement"][index],
            )
            for name, wall in elastic["walls"].items()
        ]

    labels = PEAKS | ({"sagging": "moment My"} if case["kind"] == "seismic" else {})  # peaks have no sign
    before, after = member_peaks(elastic), member_peaks(cracked)

    moment, length, force = (units.label(kind) for kind in ("moment", "length", "force"))
    groups = [
        [
            _largest(label, moment, [(name, peaks[key], after[name][key]) for name, peaks in before.items()])
            for key, label in labels.items()
        ],
        [
            _largest(f"displacement u{axis}", length, at_nodes("displacement", i) + at_wall_tops(i))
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
    rows: Rows = [[f"{c.quantity} [{c.unit}]", c.place, c.elastic, c.cracked, c.percent] for c in changes]
    return rows and [["largest change in", "at", "elastic", "cracked", "change"], *rows]


def girder_rows(case: Tree) -> Rows:
    girders = case["cracked"].get("girders")
    if not girders:
        return []
    factors = [
        [state, *(girder["distribution_factor"] for girder in case[state]["girders"].values())]
        for state in STATES
    ]
    return [["distribution factor", *girders], *factors]


def seismic_rows(case: Tree, units: Units) -> Rows:
    """Before and after, beside what each code's fixed factors give."""
    states, codes = [case[state] for state in STATES], list(case["code_factors"].values())
    both, blank = states + codes, [""] * len(codes)
    rows = [["", *STATES, *case["code_factors"]]]
    for mode in range(min(3, *(len(one["periods"]) for one in both))):
        rows.append([f"period {mode + 1} [s]", *(one["periods"][mode] for one in both)])
    for way in case["directions"]:
        drifts = [max(state["storeys"][way]["drift_ratio"], default=0.0) for state in states]
        drifts += [code["drift_ratio"][way] for code in codes]
        rows += [
            [f"main period {way} [s]", *(one["main_period"][way] for one in both)],
            [f"base shear {way} [{units.force}]", *(one["base_shear"][way] for one in both)],
            [f"greatest drift {way}", *(f"{drift:.3%}" for drift in drifts)],
            [f"modal mass {way}", *(f"{sum(state['modal_mass'][way]):.0%}" for state in states), *blank],
        ]
    for name, wall in case["walls"].items():
        rows += [
            [f"{name} stiffness", 1, wall["stiffness_ratio"], *(code["wall_factor"] for code in codes)],
            [f"{name} shear [{units.force}]", *(state["walls"][name]["shear"] for state in states), *blank],
        ]
    return rows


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
