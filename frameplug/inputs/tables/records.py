"""Finds a table's headings under any titles, and reads its rows by them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from frameplug.errors import InputError
from frameplug.inputs.problems import Problems, shown
from frameplug.inputs.schema.fields import plain_name
from frameplug.inputs.tables.grid import Cell, Grid, Row, Unreadable
from frameplug.inputs.tables.numbers import Numbers
from frameplug.wording import suggest

TITLE_ROWS = 50
REMARKS = (
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "description",
    "примечание",
    "примітка",
)


@dataclass(frozen=True)
class Layout:
    """The columns that a kind of table may have."""

    texts: Mapping[str, str]
    numbers: Mapping[str, str]
    """Each column's key, and the other headings that it goes by, with spaces between."""
    needed: tuple[str, ...]
    """Headings that must be there, and rows must fill."""

    def key_of(self, heading: str) -> str | None:
        word = re.sub(r"[\s_.\-]", "", heading.casefold())
        for key, others in (*self.texts.items(), *self.numbers.items()):
            if word in (key.casefold().replace("_", ""), *others.split()):
                return key
        return None


@dataclass(frozen=True)
class Record:
    """One row's filled cells by key. A number with a unit is text, as in a model file."""

    values: dict[str, Any]
    grid: Grid
    line: int
    columns: Mapping[str, int]

    def place(self, key: str = "") -> str:
        return self.grid.place(self.line, self.columns.get(key))


def _heading_and_unit(cell: Cell) -> tuple[str, str]:
    match = re.fullmatch(r"(.+?)\s*(?:[\[(]\s*(.*?)\s*[\])]|,\s*([^,;]+))", str(cell), re.DOTALL)
    return (match[1], match[2] or match[3] or "") if match else (str(cell), "")


def _find_headings(grids: list[Grid], layout: Layout) -> tuple[Grid, Row, Iterator[Row]]:
    """The first row that has the needed headings, or else the one that comes nearest."""
    best: tuple[int, Grid, Row, Iterator[Row]] | None = None
    for grid in grids:
        rows = iter(grid.rows)
        with suppress(InputError):  # a wrong separator can make nonsense of the quotes
            for row in islice(rows, TITLE_ROWS):
                keys = {layout.key_of(_heading_and_unit(cell)[0]) for cell in row[1][:200]} - {None}
                if len(keys) >= 2 and keys >= set(layout.needed):
                    return grid, row, rows
                if len(keys) > (best[0] if best else 0):
                    best = len(keys), grid, row, rows
    known = ", ".join([*layout.texts, *layout.numbers])
    where = f"{best[1].place(best[2][0])}: the headings {shown(best[2][1])} are not enough" if best else None
    needs = f" It needs {', '.join(layout.needed)}." if layout.needed else ""
    raise InputError(
        f"{where or grids[0].name + ': no row of headings was found'}.{needs} Its columns may be: {known}."
    )


def read_records(grids: list[Grid], layout: Layout, decimal: str | None, problems: Problems) -> list[Record]:
    """Raises InputError if the headings are wrong. Faults in rows go to `problems`."""
    grid, head, rest = _find_headings(grids, layout)
    rows = [row for row in rest if row[1] != head[1]]  # tables pasted one under another repeat it
    columns, units = _columns(grid, head, rows, layout)
    numeric = [column for key, column in columns.items() if key in layout.numbers]
    if rows and _holds_units(rows[0][1], columns, layout):
        cells = rows.pop(0)[1]
        units |= {
            column: str(cells[column]).strip("[]()") for column in numeric if cells[column : column + 1]
        }
    if not rows:
        raise InputError(f"{grid.place(head[0])}: there are no rows under these headings. Add them.")
    written = (
        cell for _, cells in rows for i in numeric for cell in cells[i : i + 1] if isinstance(cell, str)
    )
    numbers = Numbers(written, grid.separator, decimal)
    # Bare decimal commas in a file of commas push every later cell one column on.
    width = max(len(head[1]), min(len(cells) for _, cells in rows)) if grid.separator == "," else float("inf")
    records = []
    for line, cells in rows:
        record = Record({}, grid, line, columns)
        if len(cells) > width or any(cell != "" for cell in cells[len(head[1]) :]):
            problems.note(
                f"{grid.place(line)}: {shown(cells)} has more cells than there are headings. If it has "
                "decimal commas, separate the columns by semicolons."
            )
        for key, column in columns.items():
            cell = cells[column] if column < len(cells) else ""
            try:
                if cell != "":
                    record.values[key] = _value(cell, numbers if column in numeric else None, units[column])
                elif key in layout.needed:
                    raise ValueError("this cell is empty. Fill it in, or remove the row.")
            except ValueError as error:
                value = f" = {shown(cell)}" if cell and isinstance(cell, str) else ""
                problems.note(f"{record.place(key)}: {key}{value}: {error}")
                if column in numeric:
                    record.values[key] = 1e-9  # a stand-in, so that the cell is not reported twice
        records += [record] * (record.values.keys() >= set(layout.needed))
    return records


def _columns(grid: Grid, head: Row, rows: list[Row], layout: Layout) -> tuple[dict[str, int], dict[int, str]]:
    """Each key's column, and each column's unit."""
    columns, units, faults = dict[str, int](), dict[int, str](), []
    for column, cell in enumerate(head[1]):
        heading, units[column] = _heading_and_unit(cell)
        key, place = layout.key_of(heading), grid.place(head[0], column)
        if key in columns:
            faults.append(f'{place}: "{cell}" is a second column of {key}. Remove or rename one.')
        elif key:
            columns[key] = column
        elif heading.casefold() in REMARKS or (not heading and column == 0):
            continue  # a nameless first column is the row count that pandas writes
        elif any(cells[column : column + 1] not in ([], [""]) for _, cells in rows):
            faults.append(
                f'{place}: unknown heading "{cell}". {suggest(heading, [*layout.texts, *layout.numbers])} '
                'A column headed "note" is left unread.'
            )
    if faults:
        raise InputError(*faults)
    return columns, units


def _holds_units(cells: list[Cell], columns: Mapping[str, int], layout: Layout) -> bool:
    """Whether this is a row of units under the headings, as analysis programs export."""
    filled = {key: str(cells[i]) for key, i in columns.items() if cells[i : i + 1] not in ([], [""])}
    return bool(filled.keys() & layout.numbers.keys()) and all(
        re.fullmatch(r"[\[(]?[^\W\d][^\s,]*", cell)
        if key in layout.numbers
        else cell.casefold() in ("text", "-")
        for key, cell in filled.items()
    )


def _value(cell: Cell, numbers: Numbers | None, unit: str) -> Any:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.why)
    if numbers is None:
        return plain_name(cell) if isinstance(cell, str) else f"{cell:.15g}"
    found = numbers.read(cell) if isinstance(cell, str) else (cell, "")
    if found is None:
        raise ValueError("this is not a number. Write it like 2.5, or leave the cell empty.")
    return f"{found[0]!r} {found[1] or unit}" if found[1] or unit else found[0]
