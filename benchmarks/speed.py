"""Times frameplug beside one stock linear solve and beside an analyst's own loop, as whole processes.

python benchmarks/speed.py                   everything: about half an hour
python benchmarks/speed.py --sizes 300       one size of model
python benchmarks/speed.py --release FOLDER  also three everyday jobs, beside the checkout in FOLDER
python benchmarks/speed.py --growth --sizes  only what ten times the work costs
"""

import argparse
import compileall
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests"))
from support.builders import beam_grid, building
from support.slabs import slab_floor

FRAMEPLUG = [sys.executable, "-m", "frameplug"]
BASELINES = [sys.executable, str(ROOT / "benchmarks" / "baselines.py")]
SIZES = {300: (5, 5, 13), 2000: (8, 11, 32), 20000: (15, 31, 100)}
"""A building's column lines and storeys, and a grillage's nodes along a side."""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def solves(self):
        found = re.search(r"converged in (\d+) solves", self.output)
        return int(found[1]) if found else None


def median(runs):
    return sorted(runs)[len(runs) // 2]


def timed(command, limit=None, repeats=1, **environment):
    """The median of `repeats` runs. One that passes `limit` seconds is stopped."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | environment,
        )
        stop = threading.Timer(limit or 1e6, process.kill)
        stop.start()
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        stop.cancel()
        runs.append(Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output))
        if status and not (limit and runs[-1].seconds >= limit):
            sys.exit(f"{command} failed:\n{output}")
    return median(runs)


def wall_building(lines, storeys):
    """The building with a wall, one bay long, in the middle of each side."""
    model, low, far = building(lines, storeys, diaphragms=True), 6 * (lines // 2), 6 * (lines - 1)
    bars = {"diameter": 16, "spacing": 150}
    wall = {"levels": [3.2 * k for k in range(storeys + 1)], "thickness": 300, "material": "c30", "mesh": 1.1}
    ends = [([low, side], [low + 6, side]) for side in (0, far)] + [
        ([side, low], [side, low + 6]) for side in (0, far)
    ]
    model["walls"] = {
        f"W{number}": wall
        | {"start": start, "end": end, "horizontal": bars, "vertical": bars, "cracks": "envelope"}
        for number, (start, end) in enumerate(ends, 1)
    }
    return model


def models(size):
    lines, storeys, side = SIZES[size]
    return {
        "building": building(lines, storeys),
        "building, diaphragms": building(lines, storeys, diaphragms=True),
        "grillage": beam_grid(side, side, 40),
        "wall building": wall_building(lines, storeys),
    }


def side_by_side(sizes, limit):
    print(
        "| Model | Members | frameplug | Stock solve | Analyst's loop | Over stock | Faster than the loop "
        "| With the report |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for size in sizes:
        for name, keys in models(size).items():
            Path("model.json").write_text(json.dumps(keys))
            timed([*BASELINES, "prepare", "plain.json", "model.json"])
            commands = [
                [*FRAMEPLUG, "run", "model.json", "--no-report"],
                [*BASELINES, "stock", "plain.json"],
                [*BASELINES, "analyst", "plain.json", "model.json"],
                [*FRAMEPLUG, "run", "model.json"],
            ]
            if size == min(sizes):
                timed(commands[0])  # warms the section cache
            runs = [[] for _ in commands]
            # In turns, so that a machine that speeds up or slows down does so for all.
            for _ in range(3):
                for command, done in zip(commands, runs, strict=True):
                    if command is not commands[2] or all(run.solves for run in done):
                        shutil.rmtree("model-results", ignore_errors=True)  # or it would be checked first
                        done.append(timed(command, limit if command is commands[2] else None))
            ours, stock, analyst, reported = map(median, runs)
            cells = [f"{run.seconds:.1f} s, {run.megabytes:.0f} MB" for run in (ours, stock, analyst)]
            cells[0] += f", {ours.solves} solves"
            last = (re.findall("after .*", analyst.output) or ["in its first solve"])[-1]
            verdict = "stopped" if analyst.seconds >= limit else "never converges"
            cells[2] += f", {analyst.solves} solves" if analyst.solves else f", {verdict} {last}"
            gain = f"{analyst.seconds / ours.seconds:.1f}" if analyst.solves else "left out"
            row = [name, f"{len(keys['members']):,}", *cells, f"{ours.seconds / stock.seconds:.2f}", gain]
            row.append(f"{reported.seconds:.1f} s, {reported.megabytes:.0f} MB")
            print(f"| {' | '.join(row)} |", flush=True)


def everyday_jobs(release):
    """With an empty cache, and with the report. The median of three rounds, in turns."""
    print("| Job | The earlier release | This one | Times as fast |\n|---|---|---|---|")

    def afresh(name, code):
        with tempfile.TemporaryDirectory() as folder:
            command = [*FRAMEPLUG, "run", ROOT / "tests/data/jobs" / f"{name}.toml", "--out", f"{folder}/out"]
            return timed(command, PYTHONPATH=str(code), FRAMEPLUG_CACHE=f"{folder}/cache").seconds

    for name in ("office_floor", "core_building", "tee_beam_bridge"):
        rounds = [[afresh(name, code) for code in (release, ROOT)] for _ in range(3)]
        before, now = map(median, zip(*rounds, strict=True))
        print(f"| `{name}` | {before:.1f} s | {now:.1f} s | {before / now:.1f} |", flush=True)
    print()


def growth():
    """Each pair differs tenfold in one thing alone."""
    bridge = tomllib.loads((ROOT / "models" / "skew_bridge.toml").read_text("utf-8"))
    loads = {"loads": [{"area": [0, 0, -10]}]}
    pairs = {
        "1,984 to 19,800 members": [beam_grid(side, side, 40) for side in (32, 100)],
        "Shells of 0.76 to 0.24 m": [
            slab_floor([6] * 4, [6] * 4, slab={"mesh": mesh}, edge_beam="beam") | loads
            for mesh in (0.76, 0.24)
        ],
        "Traffic in steps of 0.6 to 0.06 m": [
            bridge | {"moving": {"traffic": bridge["moving"]["traffic"] | {"step": step}}}
            for step in (0.6, 0.06)
        ],
        "10 to 100 combinations": [
            building(5, 5)
            | {"combinations": {f"c{n}": {"factors": {"G": 1 + n / count / 5}} for n in range(count)}}
            for count in (10, 100)
        ],
    }
    print("\n| From, to | Seconds | MB | Times the time | Times the memory |\n|---|---|---|---|---|")
    for name, (small, large) in pairs.items():
        runs = []
        for keys in (small, small, large):  # the first warms the section cache
            Path("model.json").write_text(json.dumps(keys))
            shutil.rmtree("model-results", ignore_errors=True)
            runs.append(timed([*FRAMEPLUG, "run", "model.json", "--no-report"]))
        _, a, b = runs
        sizes = f"{a.seconds:.1f} to {b.seconds:.1f} | {a.megabytes:.0f} to {b.megabytes:.0f}"
        print(
            f"| {name} | {sizes} | {b.seconds / a.seconds:.1f} | {b.megabytes / a.megabytes:.1f} |",
            flush=True,
        )


def small_jobs():
    print("\n| Command | Time |\n|---|---|")
    deck = [*FRAMEPLUG, "run", ROOT / "tests" / "data" / "skew_deck.toml", "--no-report"]
    timed(deck)
    print(f"| `frameplug --help` | {timed([*FRAMEPLUG, '--help'], repeats=5).seconds:.2f} s |")
    print(f"| `tests/data/skew_deck.toml` | {timed(deck, repeats=5).seconds:.2f} s |")
    for name in ("floor", "skew_bridge", "wall_building"):
        run = timed([*FRAMEPLUG, "run", ROOT / "models" / f"{name}.toml"], FRAMEPLUG_CACHE="off")
        print(
            f"| example `{name}`, with no section cache and with its report | {run.seconds:.1f} s |",
            flush=True,
        )


def sections():
    """Both faces of a section, in a process that has its libraries loaded."""
    print("\n| Section | New | From the disk cache |\n|---|---|---|")
    script = (
        "import sys, time, scipy.sparse.linalg, scipy.spatial, support.cross_checks as c;"
        "c.build(c.SHAPES['circle']);"
        "start = time.perf_counter(); c.calculate(c.SHAPES[sys.argv[1]]); print(time.perf_counter() - start)"
    )
    for name in ("rectangle", "tee", "i", "ell", "box", "circle", "polygon"):
        places = {"PYTHONPATH": str(ROOT / "tests"), "FRAMEPLUG_CACHE": f"cache-{name}"}
        new, cached = (float(timed([sys.executable, "-c", script, name], **places).output) for _ in range(2))
        print(f"| {name} | {new:.2f} s | {cached:.2f} s |", flush=True)


def large_report():
    Path("model.json").write_text(json.dumps(models(20000)["building"]))
    timed([*FRAMEPLUG, "run", "model.json", "--no-report", "--out", "large"])
    writing = timed([*FRAMEPLUG, "report", "large"]).seconds
    from support.browser import opened

    start = time.perf_counter()
    with opened(Path("large/report.html")):
        opening = time.perf_counter() - start
    size = Path("large/report.html").stat().st_size / 1e6
    print(f"\nThe building's report: {size:.1f} MB, written in {writing:.0f} s, opened in {opening:.0f} s.")


def sweep():
    command = [*FRAMEPLUG, "sweep", ROOT / "models" / "floor.toml", "--vary", "materials.c30.fct=2.2:3.4:40"]
    timed([*command, "--out", "warm"])
    one, two = (timed([*command, "--jobs", jobs, "--out", f"jobs-{jobs}"]).seconds for jobs in (1, 2))
    print(f"\nA sweep of 40 floors: {one:.1f} s in one process, {two:.1f} s in two: {one / two:.2f} times.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--sizes", type=int, nargs="*", choices=list(SIZES), help="only the models, at these sizes"
    )
    parser.add_argument(
        "--limit", type=float, default=120, help="seconds after which the analyst's loop is stopped"
    )
    parser.add_argument("--release", type=lambda text: Path(text).resolve(), metavar="FOLDER")
    parser.add_argument("--growth", action="store_true", help="with --sizes, also the cost of more work")
    options = parser.parse_args()
    for checkout in filter(None, (ROOT, options.release)):
        compileall.compile_dir(checkout / "frameplug", quiet=1)  # as pip does when it installs
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["FRAMEPLUG_CACHE"] = f"{folder}/cache"
        if options.release:
            everyday_jobs(options.release)
        side_by_side(SIZES if options.sizes is None else options.sizes, options.limit)
        if options.growth or options.sizes is None:
            growth()
        if options.sizes is None:
            small_jobs()
            sections()
            sweep()
            large_report()
