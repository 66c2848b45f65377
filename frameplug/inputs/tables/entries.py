"""Turns the rows of a table into the keys that the model file would have had."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.tables.headings import Headings
from frameplug.inputs.tables.records import Record
from frameplug.model.frame import DIRECTIONS
from frameplug.units import inches

_NAME = "id uniquename label tag no number # № имя номер назва"
_NODE = "nodes joint nodeid nodename узел вузол"
_MEMBER = "members element frame beam memberid membername элемент стержень елемент"
_YES = ("1", "x", "yes", "y", "true", "fixed", "+", "да", "так", "истина", "wahr")
_NO = ("0", "no", "n", "false", "free", "-", "нет", "ні", "ложь", "falsch")
_VECTORS = {
    "force": ("Fx", "Fy", "Fz"),
    "moment": ("Mx", "My", "Mz"),
    "uniform": ("wx", "wy", "wz"),
    "point": ("Px", "Py", "Pz"),
    "settlement": DIRECTIONS,
}
_FAR_END = ("wx2", "wy2", "wz2")

LAYOUTS = {
    # x and y are also typed as the Cyrillic letters that look the same.
    "nodes": Headings(
        {"name": f"node {_NODE} {_NAME}"},
        {"x": "х globalx", "y": "у globaly", "z": "globalz"},
        ("name", "x", "y"),
    ),
    "members": Headings(
        {
            "name": f"member {_MEMBER} {_NAME}",
            "start": "i from node1 nodei inode jointi startnode начало початок",
            "end": "j to node2 nodej jnode jointj endnode конец кінець",
            "section": "сечение переріз",
            "release_start": "startrelease releasesstart releasei",
            "release_end": "endrelease releasesend releasej",
        },
        {"roll": "angle", "offset_start": "startoffset offseti", "offset_end": "endoffset offsetj"},
        ("name", "start", "end", "section"),
    ),
    "supports": Headings(
        {"node": f"name {_NODE} {_NAME}", "fixed": "support type restraint restraints fixity dofs опора"}
        | dict.fromkeys(DIRECTIONS, ""),
        {f"k_{direction}": f"spring{direction}" for direction in DIRECTIONS},
        ("node",),
        acts=True,
    ),
    "loads": Headings(
        {
            "case": "loadcase pattern загружение",
            "node": _NODE,
            "member": _MEMBER,
            "wall": "walls",
            "self_weight": "",
        },
        {
            key: f"{kind}{key[-1] if len(keys) == 3 else key}" + f" q{key[-1]}" * (kind == "uniform")
            for kind, keys in _VECTORS.items()
            for key in keys
        }
        | {key: f"q{key[1:]} {key[:2]}end" for key in _FAR_END}
        | dict.fromkeys(("torque", "point_torque", "at", "from", "to", "level"), ""),
        (),
        acts=True,
    ),
}

Entry = tuple[Any, dict[KeyPath, str]]
"""As in a model file, and the column that each of its parts came from."""


def node_entry(record: Record) -> Entry:
    place = [record.values.get(axis, "" if axis in record.columns else 0.0) for axis in "xyz"]
    return place, {(index,): axis for index, axis in enumerate("xyz")}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;+/|]+", text)


def member_entry(record: Record) -> Entry:
    row = record.values
    entry: dict[str, Any] = {key: row[key] for key in ("section", "roll") if key in row}
    entry["nodes"] = [row["start"], row["end"]]
    parts: dict[KeyPath, str] = {("nodes", 0): "start", ("nodes", 1): "end", ("section",): "section"}
    for end in ("start", "end"):
        if row.get(f"release_{end}", "none").casefold() not in ("none", *_NO):
            entry.setdefault("releases", {})[end] = _words(row[f"release_{end}"])
        if f"offset_{end}" in row:
            entry["offsets"] = [row.get("offset_start", 0.0), row.get("offset_end", 0.0)]
    return entry, parts


def _ticked(record: Record, key: str, problems: Problems) -> bool:
    word = re.sub(r"[.,]0+$", "", record.values.get(key, "0").casefold())
    if word not in _YES + _NO:
        problems.note(f'{record.place(key)}: {key} = "{record.values[key]}": write 1 or 0, or yes or no.')
    return word in _YES


def support_entry(record: Record, problems: Problems) -> Entry:
    row = record.values
    held = _words(row.get("fixed", "")) + [way for way in DIRECTIONS if _ticked(record, way, problems)]
    springs = {way: row[f"k_{way}"] for way in DIRECTIONS if f"k_{way}" in row}
    if len(row) == 1:
        problems.note(
            f"{record.place()}: node {row['node']} is held in no direction. Say how, or remove the row."
        )
    return {"fixed": held} | ({"springs": springs} if springs else {}), {("fixed",): "fixed"}


def _nonzero(value: Any) -> bool:
    if not isinstance(value, str):
        return bool(value)
    return bool(float(value.split()[0]) if (size := inches(value)) is None else size)


def check_columns(table: str, records: list[Record], warnings: list[str]) -> None:
    """Of columns that are empty or zero all the way down."""
    name = records[0].grid.name if records else ""
    if (
        records
        and table == "nodes"
        and "z" in records[0].columns
        and not any("z" in record.values for record in records)
    ):
        warnings.append(f"{name}: column z is empty, and was read as 0.")
        for record in records:
            record.values["z"] = 0.0
    for above, record in pairwise(records if table == "loads" else ()):
        # One load, merged beside several rows of the same member, is still one load.
        if all(above.values.get(key) == record.values.get(key) for key in ("case", "node", "member", "wall")):
            for key in ("self_weight", *_VECTORS["uniform"], *_FAR_END, "torque"):
                if (
                    key in record.values
                    and (record.line, record.columns[key]) in record.grid.copied
                    and not record.values.keys() & {"from", "to"}
                ):
                    del record.values[key]
    for near, far in zip(_VECTORS["uniform"], _FAR_END, strict=True):
        ends = [record.values for record in records if _nonzero(record.values.get(near))]
        if ends and all(far in row and not _nonzero(row[far]) for row in ends):
            warnings.append(
                f"{name}: {far} is 0 on every row, so each of those loads is a TRIANGLE. For uniform "
                f"loads, leave it empty."
            )


def load_entry(record: Record, keys: Mapping[str, Any], problems: Problems) -> Entry:
    """A zero counts as an empty cell, since many tables are filled with them."""
    row = record.values
    entry: dict[str, Any] = {
        "case": row.get("case", "G"),
        "self_weight": _ticked(record, "self_weight", problems),
    }
    parts: dict[KeyPath, str] = {}
    if "case" in record.columns and "case" not in row:
        problems.note(f"{record.place('case')}: case: this cell is empty. Fill it in on every row.")
    if not (entry["self_weight"] or row.keys() & LAYOUTS["loads"].numbers.keys()):
        problems.note(f"{record.place()}: there is no load in this row. Give one, or remove the row.")
    for column, target in (("node", "nodes"), ("member", "members"), ("wall", "walls")):
        if column in row:
            whole = isinstance(keys.get(target), dict) and row[column] in keys[target]
            listed = (
                re.split(r"\s*[,;]\s*", row[column])
                if re.search("[,;]", row[column])
                else row[column].split()
            )
            entry[target] = [row[column]] if whole else listed
            parts[(target,)] = column
    for kind, columns in _VECTORS.items():
        if any(_nonzero(row.get(column)) for column in columns):
            entry[kind] = [row.get(column, 0.0) for column in columns]
            parts |= {(kind, index): column for index, column in enumerate(columns)}
    if row.keys() & set(_FAR_END):
        near = entry.pop("uniform", [0.0] * 3)
        far = [row.get(column, value) for column, value in zip(_FAR_END, near, strict=True)]
        entry |= {"trapezoid": [near, far]} if any(map(_nonzero, near + far)) else {}
    entry |= {key: row[key] for key in ("torque", "point_torque") if _nonzero(row.get(key))}
    if "at" in row and (_nonzero(row["at"]) or entry.keys() & {"point", "point_torque"}):
        entry["at"] = row["at"]
    if "level" in row and (_nonzero(row["level"]) or "walls" in entry):
        entry["level"] = row["level"]
    if _nonzero(row.get("from")) or _nonzero(row.get("to")):
        entry["between"] = [row.get("from", 0.0), row.get("to", "")]
        parts |= {("between", 0): "from", ("between", 1): "to"}
    return entry, parts
