"""Tables of results, written as CSV files or as a workbook. Names stay text in both."""

import codecs
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby
from typing import Any

import numpy as np
import orjson

from frameplug.model.arrays import Array
from frameplug.results.packed import plain, woven
from frameplug.wording import printable

WORKBOOK_ROWS = 1_048_575
BLOCK_ROWS = 2_000


Block = dict[str, Any]
"""Some rows, as columns by heading. A value that is no list or array repeats down them."""


def _is_column(values: Any) -> bool:
    return isinstance(values, list | np.ndarray)


def rows_in(block: Block) -> int:
    return max((len(values) for values in block.values() if _is_column(values)), default=1)


def _listed(values: Any, count: int) -> list[Any]:
    if isinstance(values, np.ndarray):
        return list(plain(values))
    return values if isinstance(values, list) else [values] * count


@dataclass
class Sheet:
    """Columns by heading. A column holds text, or numbers and blanks."""

    name: str
    columns: dict[str, list[Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)

    def extend(self, block: Block) -> None:
        """Adds rows. An absent column stays blank."""
        before, count = len(self), rows_in(block)
        for heading, values in block.items():
            self.columns.setdefault(heading, [None] * before).extend(_listed(values, count))
        for values in self.columns.values():
            values.extend([None] * (before + count - len(values)))


class _Cells(dict[Any, bytes]):
    """Each value as a cell of a CSV file. Text is remembered, since names come again and again."""

    def __missing__(self, value: Any) -> bytes:
        if not isinstance(value, str):
            return _printed([value])[1:-1]
        text = printable(value)
        # A spreadsheet would run it as a formula.
        text = "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
        quoted = '"' in text or "," in text or ";" in text
        return self.setdefault(value, ('"' + text.replace('"', '""') + '"' if quoted else text).encode())


def _printed(numbers: list[Any] | Array) -> bytes:
    """As JSON, with None and NaN left blank. orjson prints numbers many times faster than Python does."""
    text = orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)
    return text.replace(b"null", b"") if b"n" in text else text


def _side_by_side(
    columns: list[Any], rows: slice, count: int, cells: _Cells
) -> Iterator[bytes | list[bytes]]:
    """For each run of like columns, its piece of each of these rows, or of them all."""

    def kind(values: Any) -> str:
        floats = isinstance(values, np.ndarray) and values.dtype.kind == "f"
        return "floats" if floats else "mixed" if _is_column(values) else "repeated"

    for label, run in groupby(columns, kind):
        if label == "floats":
            yield _printed(np.column_stack([values[rows] for values in run]))[2:-2].split(b"],[")
        elif label == "repeated":
            yield b",".join(map(cells.__getitem__, run))
        else:
            for values in (_listed(values[rows], count) for values in run):
                text = isinstance(values[0], str) or str in set(map(type, values))
                yield list(map(cells.__getitem__, values)) if text else _printed(values)[1:-1].split(b",")


def _lines(block: Block, headings: Iterable[str], cells: _Cells) -> Iterator[bytes]:
    columns, total = [block.get(heading) for heading in headings], rows_in(block)
    for start in range(0, total, BLOCK_ROWS):
        count = min(BLOCK_ROWS, total - start)
        runs = _side_by_side(columns, slice(start, start + count), count, cells)
        yield woven([part for run in runs for part in (b",", run)][1:] + [b"\r\n"], count)


def _csv(blocks: Sequence[Block], cells: _Cells) -> Iterator[bytes]:
    headings = {heading: heading for block in blocks for heading in block}
    pieces = list(chain.from_iterable(_lines(block, headings, cells) for block in (headings, *blocks)))
    if not all(map(bytes.isascii, pieces)):
        yield codecs.BOM_UTF8  # without it, Excel takes the file to be in the local code page
    yield from pieces


def to_csv(sheet: Sheet) -> bytes:
    return b"".join(_csv([sheet.columns], _Cells()))


def csv_files(tables: Iterable[tuple[str, Sequence[Block]]]) -> dict[str, Iterator[bytes]]:
    """By the file's name. Each is made when its pieces are asked for."""
    cells = _Cells()
    return {f"{name}.csv": _csv(blocks, cells) for name, blocks in tables}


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
