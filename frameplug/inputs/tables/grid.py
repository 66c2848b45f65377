"""A CSV file or a worksheet as rows of cells, with nothing yet made of them."""

import csv
import io
import re
import warnings as python_warnings
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from frameplug import limits
from frameplug.errors import InputError
from frameplug.inputs.text import read_bytes, read_text
from frameplug.wording import some

WORKBOOKS, TEXTS = (".xlsx", ".xlsm"), (".csv", ".tsv", ".txt")
OLD_WORKBOOKS = (".xls", ".xlsb", ".ods")


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds neither text nor a number."""

    why: str


Cell = str | float | Unreadable
Row = tuple[int, list[Cell]]
"""Its line or row number, and its cells. Empty ones are ""."""


@dataclass(frozen=True)
class Grid:
    name: str
    rows: Iterable[Row]
    separator: str = ""
    """Empty for a worksheet."""
    copied: Collection[tuple[int, int]] = ()
    """The row and column of each cell that is filled from a merged one above it."""

    def place(self, line: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.name}, {'line' if self.separator else 'row'} {line}"
        if self.separator:
            return f"{self.name}, line {line}, column {column + 1}"
        return f"{self.name}, cell {chr(64 + column // 26) * (column > 25)}{chr(65 + column % 26)}{line}"


def text_grids(path: Path, encoding: str | None, warnings: list[str]) -> list[Grid]:
    """The file as each separator would cut it. The right one is that which finds the headings."""
    text = read_text(path, warnings, encoding)
    if text.count("\n") > 2 * limits.TABLE_ROWS:
        raise _too_long(str(path))
    return [Grid(str(path), _filled(str(path), _cut(text, mark, path)), mark) for mark in ",;\t|"]


def _cut(text: str, separator: str, path: Path) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if not "".join(cells[:1]).startswith("# "):
                yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, line {line}: it cannot be read ({error}). Look for an unclosed quote."
        ) from None


def _filled(name: str, rows: Iterable[Row]) -> Iterator[Row]:
    for count, row in enumerate((row for row in rows if any(cell != "" for cell in row[1])), 1):
        if count > limits.TABLE_ROWS:
            raise _too_long(name)
        yield row


def _too_long(name: str) -> InputError:
    return InputError(f"{name}: it is over the limit of {limits.TABLE_ROWS:,} rows. Split the model.")


def sheet_grid(path: Path, sheet: str | None, table: str) -> Grid:
    """With no `sheet` given: the one named after the `table`, or the only one."""
    from openpyxl import load_workbook

    content = io.BytesIO(read_bytes(path))
    try:
        if sum(part.file_size for part in zipfile.ZipFile(content).infolist()) > limits.WORKBOOK_BYTES:
            raise InputError(
                f"{path}: unzipped, it is over {limits.WORKBOOK_BYTES / 1e6:.0f} MB. Use CSV files."
            )
        with python_warnings.catch_warnings():
            python_warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            books = [load_workbook(content, read_only=True, data_only=values) for values in (True, False)]
            names = {name.strip().casefold(): name for name in books[0].sheetnames}
            only = books[0].sheetnames[0] if len(names) == 1 and not sheet else None
            chosen = names.get((sheet or table).strip().casefold(), only)
            if chosen is None:
                raise InputError(
                    f'{path}: it has no sheet "{sheet or table}", only {some(names.values(), 12)}. '
                    f'Write it as "{path.name}#SHEET".'
                )
            name = f"{path}, sheet {chosen}"
            copied: set[tuple[int, int]] = set()
            rows = _unmerged(
                _sheet_rows([book[chosen] for book in books]), _merged_ranges(books[0][chosen]), copied
            )
            return Grid(name, list(_filled(name, rows)), copied=copied)
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(
            f"{path}: this is not a readable workbook ({error}). Save it again as .xlsx, with no password."
        ) from None


def _merged_ranges(page: Any) -> list[tuple[int, int, int, int]]:
    """First column, first row, last column and last row. openpyxl's quick reader leaves them out."""
    from openpyxl.utils import range_boundaries

    with page._get_source() as source:
        found = re.findall(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""", source.read())
    return [range_boundaries(text.decode()) for text in found]


def _unmerged(
    rows: Iterable[Row], ranges: list[tuple[int, int, int, int]], copied: set[tuple[int, int]]
) -> Iterator[Row]:
    """A merged cell fills its range. One that is all its row holds is a title or a note, and stays as one.
    A row with nothing of its own is only the lower half of a tall one."""
    starting, filling = defaultdict(list), list[tuple[int, int, int, Cell]]()
    for left, top, right, bottom in ranges:
        starting[top].append((left - 1, min(right, limits.TABLE_COLUMNS), bottom))
    for number, cells in rows:
        alone = sum(cell != "" for cell in cells) == 1 and not any(
            bottom >= number for _, _, bottom, _ in filling
        )
        filling = [span for span in filling if span[2] >= number]
        copied |= {(number, column) for left, right, _, _ in filling for column in range(left, right)}
        own = any(cell != "" for cell in cells)
        filling += [
            (left, right, bottom, cells[left])
            for left, right, bottom in starting[number]
            if left < len(cells) and not (alone and right > left + 1)
        ]
        for left, right, _, value in filling:
            cells += [""] * (right - len(cells))
            cells[left:right] = [value] * (right - left)
        yield number, cells if own else []


def _sheet_rows(pages: list[Any]) -> Iterator[Row]:
    for page in pages:
        page.reset_dimensions()  # some programs record a wrong size
    for number, (values, formulas) in enumerate(zip(*pages, strict=True), 1):
        yield (
            number,
            [_cell(*pair) for pair in islice(zip(values, formulas, strict=True), limits.TABLE_COLUMNS)],
        )


def _cell(cell: Any, written: Any) -> Cell:
    value = cell.value
    if value is None:
        # A formula that gave "" is marked as text; one that was never worked out is not.
        if written.data_type == "f" and cell.data_type == "n":
            return Unreadable("this formula has no stored value. Open the workbook, and save it again.")
        return ""
    if cell.data_type == "e":
        return Unreadable(f"this cell holds the error {value}. Mend its formula.")
    if isinstance(value, date | time | timedelta):
        return Unreadable(
            f"this cell has become the date {value}. Format it as text or a number, and retype it."
        )
    return float(value) if type(value) in (int, float) else str(value).strip()
