"""`frameplug compare` and `frameplug sweep`. Each returns whether all its runs were sound."""

import os
from pathlib import Path

from frameplug.cli.progress import ProgressLine
from frameplug.inputs.source import read_source
from frameplug.report.page import sweep_page
from frameplug.report.text import columns, warning_lines
from frameplug.results.folder import check_folder, write_folder
from frameplug.results.sheets import to_csv
from frameplug.studies.compare import compare
from frameplug.studies.plan import plan
from frameplug.studies.sweep import sweep
from frameplug.wording import printable

ROWS_SHOWN = 20


def run_comparison(model: Path, folder: Path, sections: Path | None) -> bool:
    check_folder(folder, ["compare.csv"])
    with ProgressLine() as progress:
        comparison = compare(read_source(model, sections), progress.show)
    print(comparison.summary())
    write_folder(folder, {f"{sheet.name}.csv": to_csv(sheet) for sheet in comparison.sheets()})
    print(f"\nWritten to {printable(str(folder))}: bounds.csv has the force envelope over the bounds")
    return comparison.converged


def run_sweep(
    model: Path,
    varied: list[str],
    samples: int | None,
    seed: int,
    folder: Path,
    jobs: int | None,
    scheduler: str | None,
) -> bool:
    settings, source = plan(varied, samples, seed), read_source(model)
    check_folder(folder, ["sweep.csv", "sweep.html"])
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ProgressLine() as progress:
        table, resumed = sweep(source, settings, folder, jobs or cores or 1, scheduler, progress.show)
    keys, data = list(settings[0]), table.columns
    write_folder(
        folder,
        {
            "sweep.csv": to_csv(table),
            "sweep.html": sweep_page(str(source.keys.get("title") or model.name), table, keys).encode(),
        },
    )

    shown = [*keys, "case", "status", *[heading for heading in data if heading.startswith("cracked ")][:4]]
    rows = list(zip(*(data[heading] for heading in shown), strict=True))
    print(
        "\n".join(
            columns([[heading.removeprefix("cracked ") for heading in shown], *rows[:ROWS_SHOWN]], left=0)
        )
    )
    notes = [
        f"run {run}: {state}: {text}" if state != "converged" else f"run {run}: {text}"
        for run, state, text in zip(data["run"], data["status"], data["warnings"], strict=True)
        if text
    ]
    unsound = {run for run, state in zip(data["run"], data["status"], strict=True) if state != "converged"}
    print("\n".join(warning_lines(notes, "sweep.csv")))
    print(f"{len(settings)} runs, {resumed} found done already, {len(unsound)} failed or not converged.")
    print(f"Written to {printable(str(folder))}: sweep.csv, and the plots in sweep.html")
    return not unsound
