"""The tables of a result. Every row says whether its case converged and what is flagged."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

from frameplug.files.sheets import Sheet
from frameplug.files.units import Units
from frameplug.model.frame import DIRECTIONS
from frameplug.model.measures import DISPLACEMENT, LOAD, Tree

STATES = ("elastic", "cracked")
KINDS = {
    **dict.fromkeys(("x", "from", "to", "level", "drift", "displacement", "position"), "length"),
    **dict.fromkeys(("N", "Vy", "Vz", "EA", "GAy", "GAz", "dowel_force", "shear", "axial"), "force"),
    **dict.fromkeys(("T", "My", "Mz", "moment"), "moment"),
    **dict.fromkeys(("EIy", "EIz", "GJ"), "rigidity"),
    **dict.fromkeys(("crack_height", "crack_spacing", "crack_width"), "section"),
    **dict.fromkeys(("steel_stress", "concrete_stress"), "stress"),
    **dict(zip(DIRECTIONS, DISPLACEMENT, strict=True)),
    **dict(zip(("Fx", "Fy", "Fz", "Mx"), LOAD, strict=False)),
    "storey_stiffness": "line",
}
"""What each key of `result.json` measures. `_max` and `_min` keep the kind; `_at` is a position."""

FILES = (
    "modifiers",
    "forces",
    "cracks",
    "nodes",
    "stations",
    "history",
    "warnings",
    "envelopes",
    "girders",
    "modes",
    "storeys",
    "walls",
)


def heading(key: str, units: Units) -> str:
    kind = "length" if key.endswith("_at") else KINDS.get(key.removesuffix("_max").removesuffix("_min"))
    return f"{key} [{units.label(kind).translate(str.maketrans('·²³⁴', '*234'))}]" if kind else key


def status(case: Tree) -> str:
    return "converged" if case["converged"] else "NOT CONVERGED"


def result_sheets(document: Tree) -> list[Sheet]:
    units = Units(**document["units"])
    sheets = {name: Sheet(name) for name in FILES}
    for name, case in document["cases"].items():

        def add(sheet: str, block: dict[str, Any], name: str = name, case: Tree = case) -> None:
            if all(values for values in block.values() if isinstance(values, list)) and len(block) > 1:
                flags = {member: " ".join(raised) for member, raised in case["flags"].items()}
                tail = (
                    {"flags": [flags.get(member, "") for member in block["member"]]}
                    if "member" in block
                    else {}
                )
                named = {heading(key, units): values for key, values in block.items()}
                sheets[sheet].extend({"case": name, **named, "status": status(case), **tail})

        add("modifiers", _modifiers(case))
        add("cracks", _stacked("member", case["cracks"]))
        add("stations", _stacked("member", case["station_stiffness"]))
        add("history", {"solve": list(range(1, case["solves"] + 1)), "residual": case["history"]})
        for analysis in STATES:
            state = case[analysis]
            lead = {"analysis": analysis}
            add("forces", lead | _stacked("member", state["members"]))
            add("nodes", lead | _nodes(state["nodes"]))
    sheets["warnings"].extend({"warning": list(document["warnings"]) or ["none"]})
    return [sheet for sheet in sheets.values() if len(sheet)]


def _stacked(label: str, entries: Mapping[str, Tree]) -> dict[str, Any]:
    """{name: {key: list}} as one long table."""
    keys = list(next(iter(entries.values()), {}))
    names = list(chain.from_iterable([name] * len(entry[keys[0]]) for name, entry in entries.items()))
    return {label: names} | {
        key: list(chain.from_iterable(entry[key] for entry in entries.values())) for key in keys
    }


def _nodes(nodes: Mapping[str, Tree]) -> dict[str, Any]:
    rows = [entry["displacement"] + entry["reaction"] for entry in nodes.values()]
    keys = (*DIRECTIONS, "Fx", "Fy", "Fz", "Mx", "My", "Mz")
    return {"node": list(nodes)} | {key: [row[column] for row in rows] for column, key in enumerate(keys)}


def _modifiers(case: Tree) -> dict[str, Any]:
    """In the order of ETABS and SAP2000, whose I33 is bending in the depth: our Iy."""
    members = case["stiffness"]
    names = {"torsion (GJ_ratio)": "GJ_ratio", "I22 (EIz_ratio)": "EIz_ratio", "I33 (EIy_ratio)": "EIy_ratio"}
    ratios = {label: [round(entry[key], 5) for entry in members.values()] for label, key in names.items()}
    used = {
        f"utilisation_{key}": [entry[key] for entry in case["utilisation"].values()]
        for key in ("en1992", "skew_section")
    }
    return {"member": list(members)} | ratios | used
