"""Real ETABS files, which are not in this repository: give their folder.

python benchmarks/etabs.py results FOLDER              against the results that ETABS gave for two of them
python benchmarks/etabs.py runs FOLDER [NAME ...]      time and memory of check and run, and the written file
python benchmarks/etabs.py fuzz FOLDER [COUNT]         damaged copies of the small ones
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from frameplug.errors import FrameplugError
from frameplug.inputs.etabs import is_etabs
from frameplug.inputs.etabs.translate import import_etabs

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.etabs import checked, damaged, without_modifiers

PERIODS = {
    "one_bay_torsion.e2k": (0.34337, 0.34337, 0.28756),
    "membrane_floors.$et": (0.6718, 0.6718, 0.5845, 0.2028),
}
TORQUES = {0.3715: 0.824, 0.1676: 0.617, 0.1009: 0.474, 0.0791: 0.409, 0.0718: 0.384}
"""The beams' torque under UDCon2, over that with a whole J, for each modifier on J."""
SMALL = 50_000
"""Bytes."""


def results(folder, scratch):
    def show(name, ours, theirs):
        print(f"{name:42} {ours:9.5g} {theirs:9.5g} {ours / theirs - 1:+7.2%}")

    for name, periods in PERIODS.items():
        found = checked(scratch, (folder / name).read_bytes())["periods"]
        for number, period in enumerate(periods):
            show(f"{name}, period {number + 1}", found[number], period)
    content = (folder / "one_bay_torsion.e2k").read_bytes()
    cases = checked(scratch, content)["cases"]
    show("torque under SCP", cases["SCP"]["members"]["B1@Story1"]["T_max"], 2.293)
    show("sagging under SCP", cases["SCP"]["members"]["B1@Story1"]["My_max"], 6.282)
    show("column's foot under Dead", cases["Dead"]["supports"]["1@Base"]["reaction"][2], 5.719)
    whole = cases["UDCon2"]["members"]["B1@Story1"]["T_max"]
    for factor, ratio in TORQUES.items():
        changed = re.sub(rb'(LINEASSIGN.*"V30x50")', rb"\1 PROPMODT %g" % factor, content)
        torque = checked(scratch, changed)["cases"]["UDCon2"]["members"]["B1@Story1"]["T_max"]
        show(f"torque ratio with J x {factor}", torque / whole, ratio)


def _command(scratch, *arguments):
    """Its exit status, processor seconds, peak gigabytes, and last error."""
    with (scratch / "errors.txt").open("w+") as errors:
        command = [sys.executable, "-m", "frameplug", *map(str, arguments)]
        child = subprocess.Popen(command, cwd=scratch, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        errors.seek(0)
        said = errors.readline().strip()
    return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6, said


def _round_trip(model, out):
    """Whether the other bytes are the same, and the worst error in a modifier that is read back."""
    written = json.loads((out / "result.json").read_bytes())["etabs"]
    drawing, worst = import_etabs(out / "cracked.e2k").drawing, 0.0
    for row in written["modifiers"]:
        own = (drawing.frames if row["kind"] == "frame" else drawing.areas)[
            row["label"], row["story"]
        ].modifiers
        worst = max(worst, *(abs(own[key] / row[key] - 1) for key in row if key.startswith("PROPMOD")))
    same = without_modifiers((out / "cracked.e2k").read_bytes()) == without_modifiers(model.read_bytes())
    misses = ", ".join(f"{key} {one['worst_miss']:+.0%}" for key, one in written["one_factor"].items())
    return f"other bytes {'same' if same else 'DIFFER'}, read back within {worst:.0e}; one factor: {misses}"


def runs(folder, scratch, *names):
    for model in sorted(filter(is_etabs, folder.iterdir()), key=lambda path: path.stat().st_size):
        if names and not model.name.startswith(names):
            continue
        out = scratch / model.stem
        _, checking, _, _ = _command(scratch, "check", model)
        status, running, memory, said = _command(scratch, "run", model, "--out", out)
        print(
            f"{model.name}: check {checking:.1f} s, run {running:.1f} s ({running / checking:.1f} "
            f"times), {memory:.2f} GB"
        )
        print(
            f"  converged; {_round_trip(model, out)}" if status == 0 else f"  exit {status}: {said}",
            flush=True,
        )


def fuzz(folder, scratch, count=300):
    outcomes, slowest = Counter(), 0.0
    contents = [
        path.read_bytes()
        for path in sorted(folder.iterdir())
        if is_etabs(path) and path.stat().st_size < SMALL
    ]
    for seed in range(int(count)):
        # Most of a real file is design preferences, which would take most of the damage.
        content = re.sub(rb"(?m)^.*(PREFERENCE|W\d+X|REBARDEF).*\n", b"", contents[seed % len(contents)])
        start = time.process_time()
        try:
            checked(scratch, damaged(content, seed))
            outcomes["solved"] += 1
        except FrameplugError:
            outcomes["refused"] += 1
        except Exception as error:
            outcomes["CRASHED"] += 1
            print(f"seed {seed}: {error!r}")
        slowest = max(slowest, time.process_time() - start)
    print(f"{dict(outcomes)}; the slowest took {slowest:.2f} s")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        job = {"results": results, "runs": runs, "fuzz": fuzz}[sys.argv[1]]
        job(Path(sys.argv[2]).resolve(), Path(temporary), *sys.argv[3:])
