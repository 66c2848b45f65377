"""Replaces a model's references to tables by their entries."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from frameplug.errors import InputError
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.tables.entries import (
    LAYOUTS,
    Entry,
    check_columns,
    load_entry,
    member_entry,
    node_entry,
    support_entry,
)
from frameplug.inputs.tables.grid import OLD_WORKBOOKS, TEXTS, WORKBOOKS, sheet_grid, text_grids
from frameplug.inputs.tables.records import Record, read_records

_FILE = re.compile(
    rf"(.+(?:{'|'.join(map(re.escape, WORKBOOKS + TEXTS + OLD_WORKBOOKS))}))(?:[#:!]+(.+))?", re.IGNORECASE
)


def inline_tables(
    keys: dict[str, Any], folder: Path, problems: Problems, warnings: list[str]
) -> dict[str, Any]:
    """`keys`, with each reference to a table replaced by its entries. Raises if a table cannot be read."""
    keys, unread = dict(keys), list[str]()

    def records(path: KeyPath, reference: Any) -> list[Record]:
        try:
            found = _read(path, reference, folder, _names(keys), problems, warnings)
        except InputError as error:
            unread.extend(error.problems)
            return []
        for record in found:
            _match_whole_numbers(record, keys)
        check_columns(str(path[0]), found, warnings)
        return found

    def keep(path: KeyPath, record: Record, entry: Entry) -> Any:
        problems.origin.cells[path] = record.place()
        problems.origin.cells |= {(*path, *part): record.place(key) for part, key in entry[1].items()}
        return entry[0]

    builders: dict[str, Callable[[Record], Entry]] = {
        "nodes": node_entry,
        "members": member_entry,
        "supports": lambda record: support_entry(record, problems),
    }
    for table, build in builders.items():
        if _is_reference(keys.get(table)):
            found, keys[table] = records((table,), keys[table]), {}
            for record in found:
                name = record.values[LAYOUTS[table].needed[0]]
                if name in keys[table]:
                    first = problems.origin.cells[table, name].rpartition(", ")[2]
                    problems.note(f'{record.place()}: "{name}" is in {first} too. Rename or remove one.')
                else:
                    keys[table][name] = keep((table, name), record, build(record))

    listed = keys["loads"] if isinstance(keys.get("loads"), list) else [keys.get("loads")]
    if any(map(_is_reference, listed)):
        # The loads that are written out keep their places in the list, and so their line numbers.
        keys["loads"] = [None if _is_reference(load) else load for load in listed]
        for index, reference in enumerate(listed):
            for count, record in enumerate(
                records(("loads", index), reference) if _is_reference(reference) else ()
            ):
                at = len(keys["loads"]) if count else index
                keys["loads"][at : at + 1] = [keep(("loads", at), record, load_entry(record, keys, problems))]
    if unread:
        raise InputError(*dict.fromkeys(unread + problems.messages))
    warnings[:] = dict.fromkeys(warnings)
    return keys


def _names(keys: Mapping[str, Any]) -> set[str]:
    tables = [keys.get(table) for table in ("nodes", "members", "walls", "sections")]
    return {
        name for table in tables if isinstance(table, dict) and not _is_reference(table) for name in table
    }


def _match_whole_numbers(record: Record, keys: Mapping[str, Any]) -> None:
    """A column of whole numbers with gaps in it is often saved as 1.0, 2.0, ..."""
    for column, table in (("start", "nodes"), ("end", "nodes"), ("node", "nodes"), ("member", "members")):
        name, known = record.values.get(column, ""), keys.get(table)
        short = re.sub(r"(?<=\d)[.,]0+$", "", name)
        if isinstance(known, dict) and name not in known and short in known:
            record.values[column] = short


def _is_reference(value: Any) -> bool:
    """A node may be called "file", but its value is then no file's name."""
    named = value.get("file") if isinstance(value, dict) else None
    return isinstance(value, str) or (isinstance(named, str) and "." in named)


def _read(
    path: KeyPath, reference: Any, folder: Path, names: set[str], problems: Problems, warnings: list[str]
) -> list[Record]:
    given = {"file": reference} if isinstance(reference, str) else dict(reference)
    named, layout = given.pop("columns", {}), LAYOUTS[str(path[0])]
    if not isinstance(named, dict) or not all(
        key in layout.keys and isinstance(own, str) for key, own in named.items()
    ):
        raise InputError(
            problems.worded(
                (*path, "columns"), f"give headings as text, for any of: {', '.join(layout.keys)}.", named
            )
        )
    match, table = _FILE.fullmatch(given["file"].strip()), str(path[0])
    if (
        not match
        or given.keys() - {"file", "sheet", "encoding", "decimal"}
        or not all(isinstance(value, str) for value in given.values())
        or given.get("decimal", ".") not in (".", ",")
    ):
        raise InputError(
            problems.worded(
                path,
                'give the path of a .csv or .xlsx file, or { file = "...", sheet = "...", encoding = "...", '
                'decimal = ",", columns = { ... } }.',
                reference,
            )
        )
    file, sheet = folder / match[1].replace("\\", "/"), given.get("sheet", match[2])
    if file.suffix.lower() in OLD_WORKBOOKS:
        raise InputError(
            problems.worded(path, "this kind of workbook is not read. Save it as .xlsx.", reference)
        )
    if file.suffix.lower() in WORKBOOKS:
        grids = [sheet_grid(file, sheet, table)]
    else:
        grids = text_grids(file, given.get("encoding"), warnings)
    return read_records(grids, replace(layout, named=named), given.get("decimal"), names, problems, warnings)
