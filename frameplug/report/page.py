"""Pages that are one file each and work offline: the report, a sweep's plot, and a notebook's view."""

import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import orjson
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from frameplug.mechanics.section.response import FULL_DENSITY
from frameplug.report.changes import (
    change_rows,
    girder_rows,
    governing_rows,
    quantities,
    seismic_notes,
    seismic_rows,
    softest,
)
from frameplug.report.inputs import TITLE_KEYS, equilibrium_rows, input_tables, lacking
from frameplug.report.page_data import cases_to_draw, packed, packed_cases, table_data
from frameplug.report.section_text import method_rows, property_rows, step_rows
from frameplug.report.service import limit_rows, prestress_rows
from frameplug.report.text import cases_in_full, figure, worst_first
from frameplug.results.document import Tree
from frameplug.results.sheets import Sheet
from frameplug.units import KINDS, Units
from frameplug.wording import printable

MOST_SECTIONS_SHOWN = 60


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("frameplug.report", "web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"figure": lambda value: printable(figure(value)), "printable": printable}
    templates.globals["source"] = _source
    return templates


def _source(name: str) -> Markup:
    """A script or a style sheet of our own, or plotly's, as it is."""
    folder = (
        files("plotly") / "package_data" if name == "plotly.min.js" else files("frameplug.report") / "web"
    )
    return Markup((folder / name).read_text("utf-8"))


def _fails(case: Tree) -> bool:
    return not all(check["passed"] for check in case.get("limits", {}).values())


def _verdict(document: Tree, names: Sequence[str]) -> dict[str, Any]:
    units, cases = Units(**document["units"]), document["cases"]
    return {
        "document": document,
        "failing": [name for name, case in cases.items() if _fails(case)],
        "warnings": worst_first(document["warnings"]),
        "changes": [
            {
                "name": name,
                "governing": governing_rows(cases[name], found, units) + prestress_rows(cases[name], units),
                "changes": change_rows(found),
                "limits": limit_rows(cases[name], units),
                "notes": seismic_notes(cases[name]),
                "more": girder_rows(cases[name])
                or (seismic_rows(cases[name], units) if cases[name]["kind"] == "seismic" else []),
                "softest": softest(cases[name]),
            }
            for name in cases_in_full(document, names)
            for found in [quantities(cases[name], units, document["model"]["up"])]
        ],
    }


def verdict_html(document: Tree) -> str:
    return _templates().get_template("notebook.html").render(_verdict(document, list(document["cases"])))


def report_page(document: Tree, cases: Sequence[str] = (), members: Sequence[str] = ()) -> str:
    """`cases` limits what is drawn. `members` are drawn in full, however large the model is."""
    units, names = Units(**document["units"]), cases_to_draw(document, cases)
    sections = [
        {"name": name, "duration": duration, "found": found}
        for name, durations in document["sections"].items()
        for duration, found in durations.items()
    ]
    common = {
        "names": names,
        # The last case is as a rule the one that the others lead up to, but creep hides the cracks' effect.
        "opening": max(
            range(len(names)),
            key=lambda i: (_fails(case := document["cases"][names[i]]), case["duration"] != "sustained", i),
        ),
        "histories": [document["cases"][name]["history"] for name in names],
        "settings": document["settings"],
        "units": {kind: units.label(kind) for kind in KINDS},
        "section_unit": units.sizes["section"] / units.sizes["length"],
        "force_per_area": units.sizes["force"] / units.sizes["area"] / units.sizes["stress"],
        "full_density": FULL_DENSITY,
        "sections": sections,
        "actions": document.get("actions"),
        "zoned": _zoned(document["input"]),
    }
    tables = [
        section
        | {
            "properties": property_rows(section["found"], units),
            "steps": step_rows(section["found"], units),
            "methods": method_rows(section["found"]),
        }
        for section in sections[:MOST_SECTIONS_SHOWN]
    ]
    return (
        _templates()
        .get_template("report.html")
        .render(
            _verdict(document, names),
            drawn=names,
            common=packed(common),
            blocks=packed_cases(document, names, members),
            sections=tables,
            sections_left_out=len(sections) - len(tables),
            inputs=list(input_tables(document["input"])),
            input_checksum=hashlib.sha256(orjson.dumps(document["input"], default=str)).hexdigest()[:16],
            title_block={key: document["input"].get(key, "") for key in TITLE_KEYS},
            equilibrium=equilibrium_rows(document, units),
            lacking=lacking(document),
        )
    )


def _zoned(keys: Tree) -> list[str]:
    members = keys.get("members")
    return (
        [str(name) for name, member in members.items() if member.get("zones")]
        if isinstance(members, dict)
        else []
    )


def sweep_page(title: str, table: Sheet, keys: Sequence[str]) -> str:
    """`keys` are the headings of what was varied."""
    runs, verdicts = table.columns["run"], table.columns["status"]
    unsound = {run for run, verdict in zip(runs, verdicts, strict=True) if verdict != "converged"}
    return (
        _templates()
        .get_template("sweep.html")
        .render(
            title=title,
            runs=len(set(runs)),
            unsound=len(unsound),
            data=packed({"keys": keys, "table": table_data(table)}),
        )
    )
