"""Finds a table's headings under any titles, and works out which column is which."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice

from frameplug import limits
from frameplug.errors import InputError
from frameplug.inputs.problems import shown
from frameplug.inputs.tables.grid import Cell, Grid, Row
from frameplug.wording import some, suggest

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
DERIVED = re.compile(
    r"(length|span|total|sum|resultant|count|id|no|number|item|ref|source|storey|story|floor|guid)\b",
    re.IGNORECASE,
)
"""Headings that are plainly no load and no restraint."""
NEAR_MISS = 0.7
"""A heading that is this like a missing one is taken for a slip of the pen."""


def _word(heading: str) -> str:
    return re.sub(r"[\s_.\-]", "", heading.casefold())


@dataclass(frozen=True)
class Headings:
    """The columns that a kind of table may have."""

    texts: Mapping[str, str]
    numbers: Mapping[str, str]
    """Each column's key, and the other headings that it goes by, with spaces between."""
    needed: tuple[str, ...]
    """Headings that must be there, and rows must fill."""
    acts: bool = False
    """Whether any column might be a load or a restraint, and so must not be passed over."""
    named: Mapping[str, str] = field(default_factory=dict)
    """The user's own heading for some keys."""

    @property
    def keys(self) -> list[str]:
        return [*self.texts, *self.numbers]

    def key_of(self, cell: Cell) -> str | None:
        heading = heading_and_unit(cell)[0]
        for key, own in self.named.items():
            if _word(own) in (_word(heading), _word(str(cell))):
                return key
        for word in (
            _word(heading),
            re.sub("(?<=..)(no|nr|id|name|number|label|#|coord(inate)?)$", "", _word(heading)),
        ):
            for key, others in (*self.texts.items(), *self.numbers.items()):
                if word in (_word(key), *others.split()) and key not in self.named:
                    return key
        return None


def heading_and_unit(cell: Cell) -> tuple[str, str]:
    match = re.fullmatch(
        r"(.+?)\s*(?:[\[(]\s*(.*?)\s*[\])]|,\s*([^,;]+)|\s(?:in\s)?((?i:mm|cm|m|ft|kN(?:/m|[.·*]?m)?)))",
        str(cell),
        re.DOTALL,
    )
    return (match[1], match[2] or match[3] or match[4] or "") if match else (str(cell), "")


def find_headings(grids: list[Grid], layout: Headings) -> tuple[Grid, list[Row], Row, Iterator[Row]]:
    """The first row that has the needed headings, with the rows before and after it."""
    best: tuple[int, Grid, Row] | None = None
    for grid in grids:
        rows, titles = iter(grid.rows), list[Row]()
        with suppress(InputError):  # a wrong separator can make nonsense of the quotes
            for row in islice(rows, TITLE_ROWS):
                keys = {layout.key_of(cell) for cell in row[1][: limits.TABLE_COLUMNS]} - {None}
                if len(keys) >= 2 and keys >= {*layout.needed, *layout.named}:
                    return grid, titles, row, rows
                titles.append(row)
                if len(keys) > (best[0] if best else 0):
                    best = len(keys), grid, row
    where = f"{best[1].place(best[2][0])}: the headings {shown(best[2][1])} are not enough" if best else None
    needs = ", ".join(dict.fromkeys(layout.named.get(key, key) for key in (*layout.needed, *layout.named)))
    raise InputError(
        f"{where or grids[0].name + ': no row of headings was found'}.{f' It needs {needs}.' * bool(needs)} "
        f"Its columns may be: {', '.join(layout.keys)}. {_naming(layout)}"
    )


def _naming(layout: Headings) -> str:
    return f'To use other headings, write {{ file = "...", columns = {{ {layout.keys[0]} = "Heading" }} }}.'


def read_headings(
    grid: Grid, head: Row, rows: list[Row], layout: Headings, warnings: list[str]
) -> tuple[dict[str, int], dict[int, str]]:
    """Each key's column, and each column's unit."""
    columns, units, faults, unknown = dict[str, int](), dict[int, str](), [], []
    width = len(head[1]) if grid.separator else max(len(cells) for _, cells in (head, *rows))
    for column, cell in enumerate([*head[1], *[""] * (width - len(head[1]))]):
        heading, units[column] = heading_and_unit(cell)
        key, filled = (
            layout.key_of(cell),
            [cells[column] for _, cells in rows if cells[column : column + 1] not in ([], [""])],
        )
        if key in columns:
            faults.append(
                f'{grid.place(head[0], column)}: "{cell}" is a second column of {key}. Remove or rename '
                f"one. {_naming(layout)}"
            )
        elif key:
            columns[key] = column
        # A nameless first column is the row count that pandas writes.
        elif filled and heading.casefold() not in REMARKS and (heading or column):
            unknown.append((column, heading, any(re.match(r"[-+−]?[.,]?\d", str(one)) for one in filled)))
    missing = [key for key in layout.keys if key not in columns]
    for column, heading, has_figures in unknown:
        misspelt = get_close_matches(_word(heading), list(map(_word, missing)), 1, NEAR_MISS)
        might_count = has_figures and (layout.acts or "z" in missing) and not DERIVED.match(heading)
        if (misspelt or might_count) and not layout.named:
            faults.append(
                f'{grid.place(head[0], column)}: unknown heading "{heading}". '
                f"{suggest(heading, layout.keys)} "
                f'A column headed "note" is left unread. {_naming(layout)}'
            )
    if faults:
        raise InputError(*faults)
    if unknown:
        skipped = some(
            (f'"{heading}"' if heading else f"number {column + 1}" for column, heading, _ in unknown), 12
        )
        warnings.append(f"{grid.name}: column {skipped} was skipped.")
    return columns, units
