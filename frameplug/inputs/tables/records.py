"""Reads a table's rows by its headings. Whatever is left unread is named in a warning."""

import math
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from frameplug.errors import InputError
from frameplug.inputs.problems import Problems, shown
from frameplug.inputs.schema.fields import plain_name
from frameplug.inputs.tables.grid import Cell, Grid, Row, Unreadable
from frameplug.inputs.tables.headings import Headings, find_headings, read_headings
from frameplug.inputs.tables.numbers import Numbers
from frameplug.units import inches
from frameplug.wording import some

MOST_ADDED = 1000
DASHES = ("-", "–", "—", "--", "n/a", "N/A")
TOTAL = re.compile(
    r"(?:grand |sub-?)?(?:totals?|sum|summe|gesamt|suma|σ|∑|итого|всего|разом|усього)(?:\W.*)?", re.IGNORECASE
)


@dataclass(frozen=True)
class Record:
    """One row's filled cells by key. A number with a unit is text, as in a model file."""

    values: dict[str, Any]
    grid: Grid
    line: int
    columns: Mapping[str, int]

    def place(self, key: str = "") -> str:
        return self.grid.place(self.line, self.columns.get(key))


def read_records(
    grids: list[Grid],
    layout: Headings,
    decimal: str | None,
    names: Collection[str],
    problems: Problems,
    warnings: list[str],
) -> list[Record]:
    """Raises InputError if the headings are wrong. Faults in rows go to `problems`. `names` are those
    that the model already has."""
    grid, titles, head, rest = find_headings(grids, layout)
    rows = [row for row in rest if row[1] != head[1]]  # tables pasted one under another repeat it
    columns, units = read_headings(grid, head, rows, layout, warnings)
    rows = _without_notes(grid, titles, rows, columns, layout, names, warnings)
    numeric = [column for key, column in columns.items() if key in layout.numbers]
    if rows and _holds_units(
        cells := ["" if [cell] == head[1][i : i + 1] else cell for i, cell in enumerate(rows[0][1])],
        columns,
        layout,
    ):
        del rows[0]  # a heading merged over both rows stands in both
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
        if len(cells) > width or grid.separator and any(cell != "" for cell in cells[len(head[1]) :]):
            problems.note(
                f"{grid.place(line)}: {shown(cells)} has more cells than there are headings. If it has "
                "decimal commas, separate the columns by semicolons."
            )
        for key, column in columns.items():
            cell = cells[column] if column < len(cells) else ""
            try:
                if cell != "" and not (column in numeric and cell in DASHES):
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


def _without_notes(
    grid: Grid,
    titles: list[Row],
    rows: list[Row],
    columns: Mapping[str, int],
    layout: Headings,
    names: Collection[str],
    warnings: list[str],
) -> list[Row]:
    """The rows that are data. Totals, footers and titles are not; but data above the headings is refused."""

    def read(cells: list[Cell]) -> dict[str, Cell]:
        return {key: cells[i] for key, i in columns.items() if cells[i : i + 1] not in ([], [""])}

    def is_data(row: dict[str, Cell]) -> bool:
        figures = [cell for key, cell in row.items() if key in layout.numbers and cell not in DASHES]
        numeric = all(
            isinstance(cell, float) or re.match(r"[-+−]?[\d.,]+(?:[eE][-+]?\d+)?\s*\D*$", str(cell))
            for cell in figures
        )
        named = any(
            _value(cell, None, "") in names
            for key, cell in row.items()
            if key in layout.texts and not isinstance(cell, Unreadable)
        )
        return (
            len(row) > 1
            and row.keys() >= set(layout.needed)
            and numeric
            and (named or bool(figures and layout.needed))
        )

    for line, cells in titles:
        if is_data(read(cells)):
            raise InputError(
                f"{grid.place(line)}: {shown(cells)} looks like data, but stands above the headings. "
                f"Move it under them, or remove it."
            )
    kept = rows[:0]
    skipped = {"above the headings": titles, "as a total": [], "as a note": []}
    for before, (line, cells) in zip([(rows[0][0] - 1, []), *rows] if rows else [], rows, strict=False):
        row = read(cells)
        words = [cell for key, cell in row.items() if isinstance(cell, str) and cell not in names]
        first = str(next((cell for cell in cells if cell != ""), ""))
        remark = len(row) == 1 and len(words) == 1 and (line > before[0] + 1 or re.search(r"[\s:]", words[0]))
        signed_off = line > before[0] + 1 and len(words) == len(row) and ":" in first and not is_data(row)
        if any(TOTAL.fullmatch(str(cell)) for cell in cells) and _adds_up(
            row, [read(cells) for _, cells in kept[-MOST_ADDED:]], layout
        ):
            skipped["as a total"].append((line, cells))
        elif kept and _holds_units(cells, columns, layout):
            if cells != rows[0][1]:  # tables pasted one under another repeat it
                raise InputError(
                    f"{grid.place(line)}: {shown(cells)} gives new units part way down. Use one unit "
                    f"for a column, or two tables."
                )
        elif (
            TOTAL.fullmatch(first)
            and first not in names
            and not any(cell in names for key, cell in row.items() if key in layout.texts)
        ):
            skipped["as a total"].append((line, cells))
        elif not row or remark or signed_off:
            skipped["as a note"].append((line, cells))
        else:
            kept.append((line, cells))
    warnings += [
        f"{grid.place(found[0][0])}: {shown([cell for cell in found[0][1] if cell != ''])} was skipped {why}"
        + (
            f", and so was {'line' if grid.separator else 'row'} {some(line for line, _ in found[1:])}."
            if found[1:]
            else "."
        )
        for why, found in skipped.items()
        if found
    ]
    return kept


def _adds_up(row: Mapping[str, Cell], above: list[dict[str, Cell]], layout: Headings) -> bool:
    """Whether any of its figures is the sum of two or more of those just above it."""

    def figure(cell: Cell | None) -> float:
        with suppress(ValueError):
            return float(str(cell).replace(",", ".").replace("−", "-").replace(" ", ""))
        return 0.0

    return any(
        math.isclose(total, figure(row[key]), rel_tol=1e-3) and total
        for key in row.keys() & layout.numbers.keys()
        for total in list(accumulate(filter(None, (figure(other.get(key)) for other in reversed(above)))))[1:]
    )


def _holds_units(cells: list[Cell], columns: Mapping[str, int], layout: Headings) -> bool:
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
    if isinstance(cell, str) and inches(cell) is not None:
        return cell
    found = numbers.read(cell) if isinstance(cell, str) else (cell, "")
    if found is None:
        raise ValueError("this is not a number. Write it like 2.5, or leave the cell empty.")
    return f"{found[0]!r} {found[1] or unit}" if found[1] or unit else found[0]
