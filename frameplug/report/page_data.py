"""The numbers that the report's scripts draw, packed to keep the file within a fixed size."""

import base64
import gzip
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import orjson

from frameplug.errors import InputError
from frameplug.model.arrays import Array
from frameplug.report.figures import member_peaks, member_stresses
from frameplug.report.side_by_side import side_by_side
from frameplug.results.document import Tree, rounded
from frameplug.results.packed import Packed
from frameplug.results.sheets import Sheet
from frameplug.results.tables import REACTIONS, STATES, case_blocks, heading
from frameplug.units import Units
from frameplug.wording import suggest

BUDGET = 17_000_000
"""Bytes for all the cases. Plotly takes 5 MB more."""
MOST_CASES = 200
NOT_SHOWN = ("drift", "storey_stiffness", "worst_x", "worst_y")
"""Columns that only the CSV tables have, for want of room on a page."""
NOT_DRAWN = {"cracks": (), "stiffness": ("x", "EA", "GAy", "GAz")}
"""Columns of the tables of stations. The others leave out only x, which the cracks give."""
OVERVIEW_BYTES, STATION_BYTES = 200, 30
"""Generous for a member, node or wall element without its stations; and the least that a station takes."""
DIGITS, ROUND_OFF = 4, 1e-9
TABLES = ("spans", "wall_modifiers", "girders", "modes", "storeys", "walls", "slabs", "panels")


def packed(data: Any) -> str:
    text = orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY)
    return base64.b64encode(gzip.compress(text, 4, mtime=0)).decode()


def _short(values: Sequence[Any] | Array) -> Any:
    """Numbers to the figures that are shown; text as it is."""
    if isinstance(values, np.ndarray) and values.dtype.kind != "f":
        values = values.tolist()
    if isinstance(values, np.ndarray) or set(map(type, values)) <= {float, type(None)}:
        numbers = np.asarray(values, float)
        return rounded(np.where(np.abs(numbers) < ROUND_OFF, 0.0, numbers), DIGITS)
    return values


def table_data(sheet: Sheet) -> list[list[Any]]:
    return [[name, _short(values)] for name, values in sheet.columns.items()]


def model_of(document: Tree, case: Tree) -> Tree:
    """A script may build another model between its steps."""
    return dict(case.get("model") or document["model"])


def cases_to_draw(document: Tree, asked: Sequence[str]) -> list[str]:
    """As many as fit, those that did not converge before any other."""
    cases = document["cases"]
    for name in asked:
        if name not in cases:
            raise InputError(f'--case: there is no case "{name}". {suggest(name, cases)}')
    kept, room = set[str](), BUDGET
    for name in sorted(asked or cases, key=lambda name: cases[name]["converged"])[:MOST_CASES]:
        model = model_of(document, cases[name])
        cells = sum(
            len(wall["cells"]) for wall in (*model["walls"].values(), *model.get("slabs", {}).values())
        )
        room -= OVERVIEW_BYTES * (len(model["members"]) + len(model["nodes"]) + cells)
        if room > 0 or not kept:
            kept.add(name)
    return [name for name in cases if name in kept]


def packed_cases(document: Tree, names: Sequence[str], members: Sequence[str]) -> list[str]:
    """`members` keep their stations, whichever others must go."""
    units, blocks = Units(**document["units"]), []
    known = dict.fromkeys(member for name in names for member in document["cases"][name]["stiffness"])
    for member in members:
        if member not in known:
            raise InputError(f'--member: there is no member "{member}". {suggest(member, known)}')
    room = BUDGET // len(names)
    for name in names:
        case = document["cases"][name]
        overview = _overview(case, model_of(document, case), units) | {"name": name}
        ranked, tables = _by_interest(case, members), _station_tables(case)
        sizes = np.cumsum(np.diff(tables["cracks"].starts)[ranked])
        count = max(int(np.searchsorted(sizes, room / STATION_BYTES, side="right")), len(members))
        while len(block := packed(overview | {"stations": _stations(case, tables, ranked[:count])})) > room:
            if count <= len(members):
                break
            count = max(int(0.85 * count * room / len(block)), len(members))
        blocks.append(block)
    return blocks


def governing_member(case: Tree) -> str | None:
    """The one with the greatest utilisation."""
    return max(case["utilisation"], key=lambda name: case["utilisation"][name]["en1992"] or 0.0, default=None)


def _by_interest(case: Tree, first: Sequence[str]) -> list[int]:
    """The members' numbers."""
    governing, members = governing_member(case), list(case["stiffness"].items())

    def softness(number: int) -> tuple[bool, bool, float]:
        name, ratios = members[number]
        asked = name in first or name == governing
        return not asked, name not in case["flags"], ratios["GJ_ratio"] * ratios["EIy_ratio"]

    return sorted(range(len(members)), key=softness)


def _overview(case: Tree, model: Tree, units: Units) -> Tree:
    members, nodes = model["members"], {name: number for number, name in enumerate(model["nodes"])}
    peaks = {state: member_peaks(case[state]) for state in STATES}
    tables = {
        "members": _member_table(case, model, peaks, units),
        "reactions": _reactions(case, model, units),
    }
    for name in TABLES:
        tables[name] = Sheet(name)
        for block in case_blocks(case, name, units):
            tables[name].extend(
                {key: values for key, values in block.items() if key.split(" [")[0] not in NOT_SHOWN}
            )
    if tables["storeys"]:
        tables["masses"] = _split_off(
            tables["storeys"], ("weight", "centre_x", "centre_y", "gyration_radius"), "level"
        )
    if tables["walls"]:
        tables["wall_sway"] = _split_off(
            tables["walls"], ("ux", "uy", "uz", "share_of_base_shear_x", "share_of_base_shear_y"), "wall"
        )
    if tables["spans"]:
        tables["spans"] = _in_small_units(tables["spans"], units)
    if tables["girders"]:
        ratings = [f"rating_{key}" for key in ("factor", "member", "sagging", "hogging", "shear")]
        tables["ratings"] = _split_off(tables["girders"], ratings, "girder")
        shares = [
            f"{kind}_{key}"
            for kind in ("distribution", "lanes")
            for key in ("factor", "sagging", "hogging", "shear")
        ]
        tables["shares"] = _split_off(tables["girders"], shares, "girder")
    colours = {
        key: _short([case[table][member][key] for member in members])
        for table, keys in (
            ("stiffness", ("GJ_ratio", "EIy_ratio", "EIz_ratio")),
            ("utilisation", ("en1992",)),
        )
        for key in keys
    }
    moves = [case["cracked"]["nodes"][node]["displacement"][:3] for node in nodes]
    return {
        "kind": case["kind"],
        "duration": case["duration"],
        "converged": case["converged"],
        "script": "opensees" in case,
        "up": model["up"],
        "nodes": rounded(np.array([node["at"] for node in model["nodes"].values()], float), 7),
        "supports": [nodes[name] for name in model["supports"]],
        "moves": rounded(np.array(moves, float), 3),
        "modes": case["cracked"].get("mode_shapes", []),
        "names": list(members),
        "ends": [[nodes[end] for end in member["nodes"]] for member in members.values()],
        "end_names": [member["nodes"] for member in members.values()],
        "lengths": [member["length"] for member in members.values()],
        "tops": [member["top"] for member in members.values()],
        "runs": list(model["member_sections"].values()),
        "flags": [case["flags"].get(member, []) for member in members],
        "colours": colours,
        "governing": governing_member(case),
        "factors": case.get("factors") or {},
        "support_names": model["supports"],
        "strength": _strength(case),
        "walls": [{"name": name} | model["walls"][name] | wall for name, wall in case["walls"].items()],
        "slabs": [_slab(name, place, case) for name, place in model.get("slabs", {}).items()],
        "tables": {name: table_data(side_by_side(sheet)) for name, sheet in tables.items() if len(sheet)},
    }


def _strength(case: Tree) -> Tree | None:
    """Columns over the members."""
    rows = [row | case["utilisation"][name] for name, row in case.get("strength", {}).items()]
    return {key: _short([row[key] for row in rows]) for key in rows[0]} if rows else None


def _in_small_units(spans: Sheet, units: Units) -> Sheet:
    """Deflections in mm or inches, without their places."""
    (small, per_length), columns = units.small, {}
    for name, values in spans.columns.items():
        if (key := name.split(" [")[0]) in ("deflection", "relative_deflection"):
            columns[f"{key} [{small}]"] = [value * per_length for value in values]
        elif key not in ("x", "member"):
            columns[name] = values
    return Sheet(spans.name, columns)


def _split_off(sheet: Sheet, keys: Sequence[str], label: str) -> Sheet:
    """Moves some columns to a table of their own, so that each fits a page."""
    headings = {heading.split(" [")[0]: heading for heading in sheet.columns}
    moved = {headings[key]: sheet.columns.pop(headings[key]) for key in keys if key in headings}
    return Sheet(
        sheet.name,
        {headings[key]: sheet.columns[headings[key]] for key in (label, "analysis") if moved} | moved,
    )


def _slab(name: str, place: Tree, case: Tree) -> Tree:
    found = case["slabs"][name]
    elements = case["cracked"]["slabs"][name]["elements"] | found["elements"]
    columns = {key: _short(values) for key, values in elements.items() if key not in ("x", "y")}
    return {"name": name} | place | found | {"elements": columns, "points": np.round(place["points"], 4)}


def _member_table(case: Tree, model: Tree, peaks: Tree, units: Units) -> Sheet:
    names = list(model["members"])
    columns: dict[str, list[Any]] = {
        "member": names,
        "section": [", ".join(runs["section"]) for runs in model["member_sections"].values()],
    }
    for key in ("GJ", "EIy", "EIz"):
        columns[f"{key} / gross"] = [case["stiffness"][name][f"{key}_ratio"] for name in names]
    unsigned = {"T": "T", "sagging": "My", "Mz": "Mz"}
    for key in unsigned if case["kind"] == "seismic" else ("T", "sagging", "hogging"):
        label = heading(unsigned[key] if case["kind"] == "seismic" else key, units)
        for state in STATES:
            columns[f"{state} {label}"] = peaks[state][key].tolist()
    columns[heading("crack_width", units)] = member_stresses(case)["crack_width"].tolist() if names else []
    columns["utilisation"] = [case["utilisation"][name]["en1992"] for name in names]
    columns["mode"] = [case["utilisation"][name].get("en1992_mode", "") for name in names]
    columns["flags"] = [", ".join(case["flags"].get(name, ())) for name in names]
    return Sheet("members", columns)


def _reactions(case: Tree, model: Tree, units: Units) -> Sheet:
    table = Sheet("reactions")
    for node in model["supports"]:
        for state in STATES:
            forces = zip(REACTIONS, case[state]["nodes"][node]["reaction"], strict=True)
            row = {"node": node, "analysis": state} | {heading(key, units): value for key, value in forces}
            if "least_reactions" in case[state]:
                row[f"least {heading('Fz', units)}"] = case[state]["least_reactions"].get(node)
            table.extend(row)
    return table


def _station_tables(case: Tree) -> dict[str, Packed]:
    tables = {"cracks": case["cracks"], "stiffness": case["station_stiffness"]}
    tables |= {state: case[state].get("envelope") or case[state]["members"] for state in STATES}
    if "gravity" in case["cracked"]:
        tables["gravity"] = case["cracked"]["gravity"]["members"]
    return {name: Packed.of(entries) for name, entries in tables.items()}


def _stations(case: Tree, tables: dict[str, Packed], chosen: Sequence[int]) -> Tree:
    """Columns over the stations of the chosen members, and where each member's rows start."""
    names, counts = tables["cracks"].names, np.diff(tables["cracks"].starts)
    kept = np.isin(np.arange(len(names)), chosen)
    rows = kept.repeat(counts)
    data: Tree = {"first": np.cumsum([0, *counts * kept])}
    for name, table in tables.items():
        keys = [key for key in table.columns if key not in NOT_DRAWN.get(name, ("x",))] if chosen else []
        data[name] = {key: _short(table.columns[key][rows]) for key in keys}
    if prestress := case.get("prestress"):
        data["prestress"] = {
            name: {key: _short(values) for key, values in prestress[name].items()}
            for name in compress(names, kept)
            if name in prestress
        }
    return data
