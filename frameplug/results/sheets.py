"""Tables of results, written as CSV files or as a workbook. Names stay text in both."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice
from typing import Any

import orjson

from frameplug.wording import printable

WORKBOOK_ROWS = 1_048_575
BLOCK_ROWS = 2_000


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


# orjson prints numbers many times faster than Python does, so rows go out as JSON and lose its marks.
# Meanwhile those marks within text hide behind private letters, which `printable` never lets through.
_HIDDEN = {'"': "\ue000", "\\": "\ue001", "]": "\ue002", "null": "\ue003"}


@lru_cache(maxsize=2**18)
def _cell(value: str) -> str:
    text = printable(value)
    # A spreadsheet would run it as a formula.
    text = "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    text = '"' + text.replace('"', '""') + '"' if re.search('[",;]', text) else text
    for mark, letter in _HIDDEN.items():
        text = text.replace(mark, letter)
    return text


def _escaped(values: list[Any]) -> Iterable[Any]:
    with suppress(TypeError):
        sum(values)  # the quickest proof that a column holds only numbers
        return values
    changed = {text: cell for text in set(values) if isinstance(text, str) and (cell := _cell(text)) != text}
    return map(changed.get, values, values) if changed else values


def _lines(rows: Iterable[Iterable[Any]]) -> bytes:
    text = orjson.dumps(list(rows), option=orjson.OPT_SERIALIZE_NUMPY)[2:-2]
    text = text.translate(None, b'"').replace(b"],[", b"\r\n").replace(b"null", b"") + b"\r\n"
    for mark, letter in () if text.isascii() else _HIDDEN.items():
        text = text.replace(letter.encode(), mark.encode())
    return text


def to_csv(sheet: Sheet) -> bytes:
    rows = zip(*map(_escaped, sheet.columns.values()), strict=True)
    blocks = (islice(rows, BLOCK_ROWS) for _ in range(0, len(sheet), BLOCK_ROWS))
    text = b"".join(map(_lines, [[list(map(_cell, sheet.columns))], *blocks]))
    # Without the mark, Excel takes the file to be in the local code page.
    return text if text.isascii() else codecs.BOM_UTF8 + text


def _in_pages(sheet: Sheet) -> Iterator[Sheet]:
    """A table too long for one worksheet goes on in "forces 2", and so on."""
    for number, start in enumerate(range(0, len(sheet), WORKBOOK_ROWS), 1):
        columns = {
            heading: values[start : start + WORKBOOK_ROWS] for heading, values in sheet.columns.items()
        }
        yield Sheet(f"{sheet.name} {number}" if start else sheet.name, columns)


def to_workbook(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    for sheet in chain.from_iterable(map(_in_pages, sheets)):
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
