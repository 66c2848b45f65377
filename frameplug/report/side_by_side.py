"""Tables as the report shows them: elastic beside cracked, and no round-off."""

from collections import defaultdict
from typing import Any

from frameplug.results.sheets import Sheet
from frameplug.results.tables import STATES

ROUND_OFF = 1e-6
"""Of the largest value that has the same unit."""
LABELS = ("span", "node", "girder", "mode", "direction", "wall", "slab", "panel")


def side_by_side(sheet: Sheet) -> Sheet:
    """From a table with a row for each analysis. A column that does not change with it stands once, and
    one of zeros goes."""
    columns = _without_round_off(sheet.columns)
    if (analysis := columns.pop("analysis", None)) is None:
        return Sheet(sheet.name, columns)
    labels = [heading for heading in columns if heading in LABELS or heading.startswith("level [")]
    rows: dict[tuple[Any, ...], dict[str, int]] = defaultdict(dict)
    for row, state in enumerate(analysis):
        rows[tuple(columns[label][row] for label in labels)][state] = row
    paired: dict[str, list[Any]] = {}
    for heading, values in columns.items():
        elastic, cracked = (
            [values[row[state]] if state in row else None for row in rows.values()] for state in STATES
        )
        if (
            heading in labels
            or elastic == cracked
            and any(cracked)
            or not any(one is not None for one in elastic)
        ):
            paired[heading] = [
                before if after is None else after for before, after in zip(elastic, cracked, strict=True)
            ]
        elif any(elastic) or any(cracked):
            paired |= {
                f"{state} {heading}": own for state, own in zip(STATES, (elastic, cracked), strict=True)
            }
    return Sheet(sheet.name, paired)


def _without_round_off(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    largest = defaultdict[str, float](float)
    units = {heading: heading.partition("[")[2] or heading for heading in columns}
    for heading, values in columns.items():
        sizes = [abs(value) for value in values if isinstance(value, float)]
        largest[units[heading]] = max([largest[units[heading]], *sizes])
    return {
        heading: [
            0.0
            if isinstance(one, float) and abs(one) < ROUND_OFF * max(largest[units[heading]], 1e-2)
            else one
            for one in values
        ]
        for heading, values in columns.items()
    }
