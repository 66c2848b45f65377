"""Tables of results, written as CSV files or as a workbook. Names stay text in both."""

import codecs
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import orjson

from frameplug.errors import InputError
from frameplug.wording import printable

WORKBOOK_ROWS = 1_048_575


@dataclass
class Sheet:
    """Columns by heading. A column holds text, or numbers and blanks."""

    name: str
    columns: dict[str, list[Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)

    def extend(self, block: dict[str, Any]) -> None:
        """Adds rows. A value that is not a list repeats down them; an absent column stays blank."""
        before = len(self)
        count = max((len(values) for values in block.values() if isinstance(values, list)), default=1)
        for heading, values in block.items():
            self.columns.setdefault(heading, [None] * before).extend(
                values if isinstance(values, list) else [values] * count
            )
        for values in self.columns.values():
            values.extend([None] * (before + count - len(values)))


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = printable(value)
    # A spreadsheet would run it as a formula.
    text = "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return '"' + text.replace('"', '""') + '"' if re.search('[",;]', text) else text


def to_csv(sheet: Sheet) -> bytes:
    cell = cache(_cell)
    pieces: list[Iterable[str]] = []
    numbers: list[list[Any]] = []
    for values in [*sheet.columns.values(), None]:
        if values is not None and set(map(type, values)) <= {float, type(None)}:
            numbers.append(values)
            continue
        if numbers and len(sheet):
            # orjson prints numbers many times faster than Python does.
            rows = orjson.dumps(
                np.ascontiguousarray(np.array(numbers, float).T), option=orjson.OPT_SERIALIZE_NUMPY
            )
            pieces.append(rows[2:-2].decode().replace("null", "").split("],["))
        numbers = []
        if values is not None:
            pieces.append(map(cell, values))
    lines = [",".join(map(_cell, sheet.columns)), *map(",".join, zip(*pieces, strict=True)), ""]
    text = "\r\n".join(lines)
    # Without the mark, Excel takes the file to be in the local code page.
    return (b"" if text.isascii() else codecs.BOM_UTF8) + text.encode()


def to_workbook(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheets = list(sheets)
    for sheet in sheets:
        if len(sheet) > WORKBOOK_ROWS:
            raise InputError(
                f"The {sheet.name} table has {len(sheet)} rows, more than a worksheet holds. Use the "
                "CSV files."
            )
    book, bold = Workbook(write_only=True), Font(bold=True)
    for sheet in sheets:
        page = book.create_sheet(sheet.name)
        page.freeze_panes = "A2"
        for number, (heading, values) in enumerate(sheet.columns.items(), 1):
            longest = max(len(value) if isinstance(value, str) else 10 for value in [heading, *values[:200]])
            page.column_dimensions[get_column_letter(number)].width = min(longest + 2, 120)

        def text(value: str, heading: bool = False, page: Any = page) -> Any:
            cell = WriteOnlyCell(page, printable(value)[:32000])
            cell.data_type = "s"  # never a formula, whatever it starts with
            if heading:
                cell.font = bold
            return cell

        page.append([text(heading, heading=True) for heading in sheet.columns])
        for row in zip(*sheet.columns.values(), strict=True):
            page.append([text(value) if isinstance(value, str) else value for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
