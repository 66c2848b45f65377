"""The tables of a result. Every row says whether its case converged and what is flagged."""

from collections.abc import Callable, Iterator, Mapping
from itertools import repeat
from typing import Any

import numpy as np

from frameplug.findings.members import (
    ForceBounds,
    SpanDeflections,
    StationCracks,
    StationForces,
    StationStiffness,
)
from frameplug.findings.quantities import DISPLACEMENT, LOAD
from frameplug.findings.seismic import Storeys
from frameplug.findings.service import StationPrestress
from frameplug.findings.traffic import Concurrent, Girder, Together
from frameplug.findings.walls import WallFindings, WallState, WallStoreys
from frameplug.model.frame import DIRECTIONS
from frameplug.results.document import Tree, column_kinds, keys_of
from frameplug.results.packed import Packed, keys_in, numbers
from frameplug.results.sheets import Block, Sheet
from frameplug.results.slab_tables import SLAB_KINDS, SLABS_OF_CASE, SLABS_OF_STATE
from frameplug.units import Units

STATES = ("elastic", "cracked")
REACTIONS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
COLUMN_KINDS = {
    **column_kinds(
        StationForces,
        StationStiffness,
        StationCracks,
        WallState,
        WallFindings,
        WallStoreys,
        ForceBounds,
        SpanDeflections,
        Girder,
        Storeys,
        StationPrestress,
    ),
    **{
        f"{extreme.name}_{force}": kind
        for extreme in keys_of(Concurrent)
        for force, kind in column_kinds(Together).items()
        if extreme.merged
    },
    **SLAB_KINDS,
    **dict(zip(DIRECTIONS, DISPLACEMENT, strict=True)),
    **dict(zip(REACTIONS, LOAD, strict=True)),
    **{"sagging": "moment", "hogging": "moment", "displacement": "length"},
}


def heading(key: str, units: Units) -> str:
    label = units.label(COLUMN_KINDS.get(key, "number"))
    return f"{key} [{label.translate(str.maketrans('·²³⁴', '*234'))}]" if label else key


def status(case: Tree) -> str:
    return "converged" if case["converged"] else "NOT CONVERGED"


def result_sheets(document: Tree) -> list[Sheet]:
    sheets = []
    for name, blocks in result_tables(document):
        sheets.append(Sheet(name))
        for block in blocks:
            sheets[-1].extend(block)
    return sheets


def result_tables(document: Tree) -> Iterator[tuple[str, list[Block]]]:
    """By name, those that have any rows."""
    units, cases = Units(**document["units"]), document["cases"]
    assumed = {member for row in document.get("assumed_bars", ()) for member in row.get("members", ())}
    flags = {
        name: {
            member: " ".join([*case["flags"].get(member, ()), *["assumed_bars"] * (member in assumed)])
            for member in (*case["flags"], *assumed)
        }
        for name, case in cases.items()
    }

    def framed(name: str, block: Block) -> Block:
        block = {"case": name, **block, "status": status(cases[name])}
        if "member" in block:
            block["flags"] = list(map(flags[name].get, block["member"], repeat(""))) if flags[name] else ""
        return block

    for table in (*_OF_CASE, *_OF_STATE):
        if blocks := [
            framed(name, one) for name, case in cases.items() for one in case_blocks(case, table, units)
        ]:
            yield table, blocks
    written = document.get("etabs", {})
    lists = {
        "assumed_bars": [
            row | {"members": " ".join(row.get("members", ()))} for row in document.get("assumed_bars", ())
        ],
        "etabs_objects": [{"case": written["case"]} | row for row in written.get("modifiers", ())],
        "etabs_groups": [{"case": written["case"]} | row for row in written.get("groups", ())],
    }
    for name, rows in lists.items():
        if headings := dict.fromkeys(key for row in rows for key in row):
            yield name, [{key: [row.get(key) for row in rows] for key in headings}]
    yield "warnings", [{"warning": list(document["warnings"]) or ["none"]}]


def case_blocks(case: Tree, table: str, units: Units) -> Iterator[Block]:
    """A case's rows of one table, as columns by heading."""
    if table in _OF_CASE:
        blocks = [_OF_CASE[table](case)]
    else:
        blocks = [{"analysis": state} | _OF_STATE[table](case[state]) for state in STATES]
    for block in blocks:
        if all(len(values) for values in block.values() if isinstance(values, list | np.ndarray)):
            yield {heading(key, units): values for key, values in block.items()}


def _stacked(label: str, entries: Mapping[str, Tree]) -> dict[str, Any]:
    """{name: {key: list}} as one long table."""
    table = Packed.of(entries)
    return {label: np.array(table.names, object).repeat(np.diff(table.starts)).tolist()} | table.columns


def _listed(label: str, entries: Mapping[str, Tree]) -> dict[str, Any]:
    """{name: {key: value}} as a table."""
    if isinstance(entries, Packed):
        return {label: entries.names} | entries.columns
    rows = entries.values()
    return {label: list(entries)} | {key: [row[key] for row in rows] for key in keys_in(entries)}


def _modes(state: Tree) -> dict[str, Any]:
    periods = state.get("periods", [])
    masses = {f"mass_share_{direction}": shares for direction, shares in state.get("modal_mass", {}).items()}
    return {"mode": list(range(1, len(periods) + 1)), "period [s]": periods} | masses


def _walls(case: Tree) -> dict[str, Any]:
    table, shares = Sheet("walls", {"wall": []}), "share_of_base_shear"
    for state in STATES:
        for name, found in case["walls"].items():
            wall = case[state]["walls"][name]
            table.extend(
                {
                    "wall": name,
                    "analysis": state,
                    **{key: found[key] for key in ("stiffness_ratio", "steel_stress") if state == "cracked"},
                    **{key: wall[key] for key in ("shear", "axial", "moment") if key in wall},
                    **dict(zip(DIRECTIONS, wall["top_displacement"], strict=False)),
                    **{f"{shares}_{way}": part for way, part in wall.get(shares, {}).items()},
                    **{
                        key: found[key] for key in ("concrete_stress",) if state == "cracked" and key in found
                    },
                }
            )
        if case["walls"] and (frame := case[state].get(f"frame_{shares}")):
            table.extend(
                {"wall": "(frame)", "analysis": state}
                | {f"{shares}_{way}": part for way, part in frame.items()}
            )
    return table.columns


def _limits(case: Tree) -> dict[str, Any]:
    ratios = {name: check["ratios"] for name, check in case.get("limits", {}).items()}
    rows = {
        name: {
            "place": list(own),
            "ratio": list(own.values()),
            "verdict": ["pass" if one <= 1 else "FAIL" for one in own.values()],
        }
        for name, own in ratios.items()
    }
    return _stacked("limit", rows)


def _nodes(nodes: Mapping[str, Tree]) -> dict[str, Any]:
    columns = np.hstack([numbers(nodes, key).reshape(-1, 6) for key in ("displacement", "reaction")]).T
    return {"node": list(nodes)} | dict(zip((*DIRECTIONS, *REACTIONS), columns, strict=True))


def _modifiers(case: Tree) -> dict[str, Any]:
    """In the order of ETABS and SAP2000, whose I33 is bending in the depth: our Iy."""
    members = case["stiffness"]
    names = {"torsion (GJ_ratio)": "GJ_ratio", "I22 (EIz_ratio)": "EIz_ratio", "I33 (EIy_ratio)": "EIy_ratio"}
    ratios = {label: numbers(members, key).round(5) for label, key in names.items()}
    used = {f"utilisation_{key}": numbers(case["utilisation"], key) for key in ("en1992", "skew_section")}
    added = _listed("member", members) | _listed("member", case["utilisation"])
    later = {key: added[key] for key in ("EA_ratio", "en1992_mode", "skew_section_mode") if key in added}
    return {"member": list(members)} | ratios | used | later


_OF_CASE: dict[str, Callable[[Tree], dict[str, Any]]] = {
    "modifiers": _modifiers,
    "cracks": lambda case: _stacked("member", case["cracks"]),
    "stations": lambda case: _stacked("member", case["station_stiffness"]),
    "strength": lambda case: _listed("member", case.get("strength", {})),
    "prestress": lambda case: _stacked("member", case.get("prestress", {})),
    "limits": _limits,
    **SLABS_OF_CASE,
    "walls": _walls,
    "wall_modifiers": lambda case: _stacked(
        "wall", {name: wall["storeys"] for name, wall in case["walls"].items() if "storeys" in wall}
    ),
    "history": lambda case: {"solve": list(range(1, case["solves"] + 1)), "residual": case["history"]},
}
_OF_STATE: dict[str, Callable[[Tree], dict[str, Any]]] = {
    "forces": lambda state: _stacked("member", state["members"]),
    "peaks": lambda state: _listed("member", state.get("peaks", {})),
    "spans": lambda state: _listed("span", state.get("spans", {})),
    "nodes": lambda state: _nodes(state["nodes"]),
    "envelopes": lambda state: _stacked("member", state.get("envelope", {})),
    "concurrent": lambda state: _stacked("member", state.get("concurrent", {})),
    "girders": lambda state: _listed("girder", state.get("girders", {})),
    "storeys": lambda state: _stacked("direction", state.get("storeys", {})),
    "modes": _modes,
    **SLABS_OF_STATE,
}
