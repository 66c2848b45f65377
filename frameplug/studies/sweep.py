"""A sweep: its runs, the journal that lets it resume, and its table."""

import hashlib
import json
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from frameplug.api import run_checked
from frameplug.errors import FrameplugError, InputError
from frameplug.inputs.model import check_model
from frameplug.inputs.problems import Origin
from frameplug.inputs.source import Source
from frameplug.report.figures import key_figures
from frameplug.results.sheets import Sheet
from frameplug.results.tables import heading, status
from frameplug.studies.plan import Setting, with_setting
from frameplug.studies.workers import in_processes, on_cluster
from frameplug.threads import one_thread
from frameplug.units import Units
from frameplug.version import VERSION

JOURNAL = ".frameplug-runs.jsonl"
Rows = list[dict[str, Any]]
_opensees = threading.Lock()
"""A Dask worker may have several threads, but OpenSees has one model."""


def run_rows(keys: dict[str, Any]) -> Rows:
    """One row for each case of a model."""
    try:
        with _opensees, one_thread():
            result = run_checked(check_model(Source(keys, Origin(), [])))
    except FrameplugError as error:
        return [{"status": "FAILED", "warnings": str(error).replace("\n", " ")}]
    units, rows = Units(**result["units"]), []
    for name, case in result.cases.items():
        row = {"case": name, "status": status(case), "solves": case["solves"]}
        for state in ("cracked", "elastic"):
            row |= {f"{state} {key}": value for key, value in key_figures(case[state], units).items()}
        row["least GJ_ratio"] = min(
            (ratios["GJ_ratio"] for ratios in case["stiffness"].values()), default=None
        )
        row["greatest utilisation"] = max(
            filter(None, (used["en1992"] for used in case["utilisation"].values())), default=None
        )
        if slabs := case.get("slabs", {}).values():
            row["least slab stiffness_ratio"] = min(slab["stiffness_ratio"] for slab in slabs)
            for key in ("crack_width", "steel_stress"):
                row[f"slab {heading(key, units)}"] = max(slab[key] for slab in slabs)
        rows.append(row | {"warnings": " ".join(case["warnings"])})
    return rows


def _fingerprint(*content: Any) -> str:
    return hashlib.sha256(json.dumps([VERSION, *content], sort_keys=True, default=str).encode()).hexdigest()[
        :24
    ]


def _finished(journal: Path) -> Iterator[tuple[str, Rows]]:
    for line in journal.read_bytes().splitlines() if journal.is_file() else ():
        with suppress(ValueError, KeyError, TypeError):  # a line cut short by the interruption
            entry = json.loads(line)
            yield entry["run"], entry["rows"]


def _refuse_if_none_is_valid(source: Source, settings: list[Setting]) -> None:
    """A misspelt key fails every run, and is better said at once."""
    errors = []
    for setting in settings[:: max(1, len(settings) // 10)]:
        try:
            check_model(replace(source, keys=with_setting(source.keys, setting)))
        except InputError as error:
            errors.append(error)
        else:
            return
    raise errors[0]


def sweep(
    source: Source,
    settings: list[Setting],
    folder: Path,
    jobs: int,
    scheduler: str | None,
    show: Callable[[str], None],
) -> tuple[Sheet, int]:
    """The table, and how many runs were found done already. A run is known by its whole model."""
    _refuse_if_none_is_valid(source, settings)
    model = _fingerprint(source.keys)
    names = [_fingerprint(model, setting) for setting in settings]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        done = dict(_finished(folder / JOURNAL))
        resumed = sum(name in done for name in names)
        pending = {name: setting for name, setting in zip(names, settings, strict=True) if name not in done}
        models = ((name, with_setting(source.keys, setting)) for name, setting in pending.items())
        outcomes = (
            on_cluster(run_rows, models, scheduler) if scheduler else in_processes(run_rows, models, jobs)
        )
        with (folder / JOURNAL).open("a", encoding="utf-8") as journal:
            for count, (name, rows) in enumerate(outcomes, 1):
                done[name] = rows or [
                    {"status": "FAILED", "warnings": "Its process died. Run the sweep again to retry it."}
                ]
                if done[name][0]["status"] != "FAILED":
                    print("\n" + json.dumps({"run": name, "rows": rows}), end="", file=journal, flush=True)
                show(f"run {count} of {len(pending)}")
    except OSError as error:
        raise InputError(
            f"{folder}: the sweep cannot go on: {error}. Mend that and run it again; it resumes."
        ) from None
    table = Sheet("sweep")
    for number, (name, setting) in enumerate(zip(names, settings, strict=True), 1):
        for row in done[name]:
            table.extend({"run": number, **setting, "case": None, **row})
    table.columns["warnings"] = table.columns.pop("warnings")
    return table, resumed
