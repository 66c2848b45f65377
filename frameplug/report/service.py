"""A case's limits and prestress, as small tables whose first row is the heading."""

from collections.abc import Callable
from operator import neg

from frameplug.report.changes import Rows
from frameplug.results.document import Tree
from frameplug.units import Units
from frameplug.wording import said_once

LIMITS = {
    "span_over_deflection": ("span/deflection", "number"),
    "span_over_added_deflection": ("span/added deflection", "number"),
    "crack_width": ("crack width", "section"),
    "steel_stress": ("steel stress", "stress"),
    "concrete_stress": ("concrete stress", "stress"),
    "tendon_stress": ("tendon stress", "stress"),
    "decompression": ("M/decompression moment", "number"),
}


def limit_rows(case: Tree, units: Units) -> Rows:
    rows: Rows = []
    for key, check in case.get("limits", {}).items():
        words, unit = LIMITS[key][0], units.label(LIMITS[key][1])
        verdict = "pass" if check["passed"] else "FAIL" if check["ratio"] > 1 else "NOT CONVERGED"
        label = f"{words} [{unit}]" if unit else words
        rows.append(
            [
                label,
                said_once(check["place"]),
                check["worst"],
                check["limit"],
                round(check["ratio"], 3),
                verdict,
            ]
        )
    return rows and [["limit on", "worst at", "value", "limit", "ratio", "verdict"], *rows]


def prestress_rows(case: Tree, units: Units) -> Rows:
    """To follow `governing_rows`."""
    if not (members := dict(case.get("prestress", {}))):
        return []

    def worst(key: str, rank: Callable[[float], float]) -> tuple[str, int]:
        places = ((name, at) for name, columns in members.items() for at in range(len(columns[key])))
        return max(places, key=lambda place: round(rank(members[place[0]][key][place[1]]), 4))

    rows: Rows = []
    for label, key, rank, unit in (
        ("primary moment", "primary", abs, "moment"),
        ("secondary moment", "secondary", abs, "moment"),
        ("tendon stress", "tendon_stress", abs, "stress"),
        ("least margin to decompression", "decompression_margin", neg, "stress"),
    ):
        name, at = worst(key, rank)
        elastic = members[name][f"elastic_{key}"][at] if f"elastic_{key}" in members[name] else ""
        rows.append([f"{label} [{units.label(unit)}]", name, elastic, members[name][key][at], ""])
    return rows
