"""Plain-text summaries that fit a screen."""

import textwrap
from collections.abc import Sequence
from typing import Any

from frameplug.report.changes import change_rows, girder_rows, seismic_rows, softest
from frameplug.results.document import Tree
from frameplug.units import Units
from frameplug.wording import printable, some

WIDTH = 100
CASES_IN_FULL = 2
MOST_CASES = 8
MOST_WARNINGS = 8
MOST_ROWS = 20


def figure(value: Any) -> str:
    if value is None or isinstance(value, str | bool):
        return {None: "-", True: "yes", False: "no"}.get(value, str(value))  # type: ignore[arg-type]
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}"


def columns(rows: Sequence[Sequence[Any]], left: int = 1, indent: str = "  ") -> list[str]:
    """Aligned lines; the first `left` columns are text."""
    cells = [[textwrap.shorten(printable(figure(value)), 400)[:44] for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        (
            indent
            + "  ".join(
                c.ljust(w) if i < left else c.rjust(w)
                for i, (c, w) in enumerate(zip(row, widths, strict=True))
            )
        ).rstrip()
        for row in cells
    ]


def worst_first(warnings: Sequence[str]) -> list[str]:
    return sorted(warnings, key=lambda warning: "NOT CONVERGED" not in warning and "FAILED" not in warning)


def warning_lines(warnings: Sequence[str], file: str = "warnings.csv") -> list[str]:
    lines = ["", "Warnings"] if warnings else []
    for warning in worst_first(warnings)[:MOST_WARNINGS]:
        lines += textwrap.wrap(
            printable(warning), WIDTH, initial_indent="  ! ", subsequent_indent="    ", max_lines=3
        )
    if len(warnings) > MOST_WARNINGS:
        lines.append(f"  and {len(warnings) - MOST_WARNINGS} more, in {file}")
    return lines


def summary(document: Tree) -> str:
    units, cases = Units(**document["units"]), document["cases"]
    lines = [printable(document["title"])[:WIDTH]] if document["title"] else []
    failed = [name for name, case in cases.items() if not case["converged"]]
    verdict = (
        f"NOT CONVERGED: {printable(some(failed))}"
        if failed
        else "Converged"
        if document["converged"]
        else "NOT CONVERGED"
    )
    lines.append(
        f"{verdict} (method {document['settings']['method']}, tolerance "
        f"{document['settings']['tolerance']:g})"
    )
    for number, (name, case) in enumerate(list(cases.items())[:MOST_CASES]):
        state = "converged in" if case["converged"] else "NOT CONVERGED after"
        lines += [""] * (number <= CASES_IN_FULL)
        lines.append(f"{printable(name)}: {state} {case['solves']} solves, residual {case['residual']:.1e}")
        if number < CASES_IN_FULL:
            lines += _case_lines(case, units)
    if len(cases) > MOST_CASES:
        lines.append(f"and {len(cases) - MOST_CASES} more cases")
    return "\n".join(lines + warning_lines(document["warnings"]))


def _case_lines(case: Tree, units: Units) -> list[str]:
    if case["kind"] == "seismic":
        lines = columns(seismic_rows(case, units)[:MOST_ROWS])
    else:
        lines = columns(change_rows(case, units), left=2) or ["  no change from the elastic analysis"]
    lines += columns([row[:9] for row in girder_rows(case)])
    least = [
        f"{name} {ratio:.2f} ({printable(member)[:30]})" for name, (member, ratio) in softest(case).items()
    ]
    return lines + ([f"  least stiffness over gross: {', '.join(least)}"] if least else [])
