"""Plain-text summaries that fit a screen."""

import textwrap
from collections.abc import Sequence
from typing import Any

from frameplug.report.changes import (
    change_rows,
    girder_rows,
    governing_rows,
    quantities,
    seismic_notes,
    seismic_rows,
    softest,
)
from frameplug.report.service import limit_rows, prestress_rows
from frameplug.results.document import Tree
from frameplug.units import Units
from frameplug.wording import printable, some

WIDTH = 100
CASES_IN_FULL = 6
MOST_CASES = 30
MOST_WARNINGS = 16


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
    return sorted(
        warnings,
        key=lambda warning: (
            "NOT CONVERGED" not in warning and "FAILED" not in warning,
            "was skipped" in warning,
        ),
    )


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
    if checks := [(name, check) for name, case in cases.items() for check in case.get("limits", {}).values()]:
        unmet = list(dict.fromkeys(name for name, check in checks if not check["passed"]))
        lines.append(
            f"Limits: FAIL in {printable(some(unmet))}" if unmet else f"Limits: all {len(checks)} pass"
        )
    full = cases_in_full(document)
    for name, case in cases.items():
        if name in full:
            lines += ["", _status_line(name, case), *_case_lines(case, units, document["model"]["up"])]
    if rest := [name for name in cases if name not in full]:
        lines += ["", f"Left out here, and in full in the tables: {len(rest)} more cases"]
        lines += [f"  {_status_line(name, cases[name])}" for name in rest[:MOST_CASES]]
        lines += [f"  and {printable(some(rest[MOST_CASES:], 3))}"] * (len(rest) > MOST_CASES)
    if "etabs" in document:
        lines += _written_lines(document["etabs"])
    return "\n".join(lines + warning_lines(document["warnings"]))


def _written_lines(written: Tree) -> list[str]:
    name = printable(written["case"])
    if "one_factor" not in written:
        return ["", f"No cracked.e2k is written, since {name} has NOT CONVERGED."]
    rows = [
        (key, one["ours"], one["one_factor"], f"{one['worst_miss']:+.1%}", one["where"])
        for key, one in written["one_factor"].items()
    ]
    lines = ["", f"cracked.e2k has the modifiers of {name} on {len(written['modifiers'])} objects."]
    if not rows:
        return [*lines, "What one factor an object loses is not measured: there are no frame forces."]
    return [
        *lines,
        "With one factor an object, the forces move from ours by this share of the largest:",
        *columns([("largest", "ours", "one factor", "worst miss", "in"), *rows]),
    ]


def cases_in_full(document: Tree, names: Sequence[str] = ()) -> list[str]:
    """The first cases; of a script's many steps, the first and the last ones."""
    names = list(names or document["cases"])
    steps = len(names) > CASES_IN_FULL and "opensees" in document["cases"][names[0]]
    return [names[0], *names[-2:]] if steps else names[:CASES_IN_FULL]


def _status_line(name: str, case: Tree) -> str:
    state = "converged in" if case["converged"] else "NOT CONVERGED after"
    return f"{printable(name)}: {state} {case['solves']} solves, residual {case['residual']:.1e}"


def _case_lines(case: Tree, units: Units, up: str) -> list[str]:
    found = quantities(case, units, up)
    governing = governing_rows(case, found, units) + prestress_rows(case, units)
    if case["kind"] == "seismic":
        lines = [f"  {note}" for note in seismic_notes(case)] + columns(seismic_rows(case, units))
        lines += columns(governing, left=2)
    else:
        lines = columns(governing + change_rows(found), left=2)
    lines += columns(limit_rows(case, units), left=2) + columns([row[:9] for row in girder_rows(case)])
    least = [
        f"{name} {ratio:.2f}" + f" ({printable(member)[:30]})" * ((name, member) != ("slab", "slab"))
        for name, (member, ratio) in softest(case).items()
    ]
    lines += [f"  least stiffness over gross: {', '.join(least)}"] * bool(least)
    if "opensees" in case and softest(case).get("EIy", ("", 0.0))[1] > 1:
        lines.append("  over 1, because the bars count, and gross stiffness is of the concrete alone")
    return lines
