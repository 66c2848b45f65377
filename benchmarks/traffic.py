"""Moving loads: their agreement with PyCBA, and their speed beside an earlier release.

python benchmarks/traffic.py                    the agreement, and this version's times
python benchmarks/traffic.py --release FOLDER   also the times of the checkout in FOLDER
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests"))
from support.bridges import CODES, column, continuous_beam, elastic, reference

JOB = ROOT / "tests" / "data" / "jobs" / "tee_beam_bridge.toml"
SPANS = [(5, 7), (8, 8), (14, 18, 14), (25, 32, 20), (10,) * 7, (40, 40)]


def agreement():
    print("Worst miss against PyCBA, as a share of the greatest value of its kind")
    print("| Spans [m] | Traffic | Moments | Shears | Reactions |\n|---|---|---|---|---|")
    for spans in SPANS:
        for vehicle, worst in CODES.items():
            state = elastic(continuous_beam(spans, vehicle=vehicle))
            expected, most, least = reference(spans, state, worst)
            pairs = [
                [
                    np.r_[of(f"{force}_max"), of(f"{force}_min")]
                    for of in (lambda key, s=state: column(s, key), expected.get)
                ]
                for force in ("My", "Vz")
            ]
            ours = [node["reaction"][2] for node in state["nodes"].values()] + [
                *state["least_reactions"].values()
            ]
            pairs.append([np.array(ours), np.r_[most, least]])
            misses = " | ".join(f"{np.abs(a - b).max() / np.abs(b).max():.2%}" for a, b in pairs)
            print(f"| {', '.join(map(str, spans))} | {vehicle} | {misses} |")


def cold_run(checkout, model):
    """Seconds on the clock and of the processor, for the whole command with an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {
            "PYTHONPATH": str(checkout),
            "FRAMEPLUG_CACHE": str(Path(folder, "cache")),
        }
        before, start = os.times(), time.perf_counter()
        command = [sys.executable, "-m", "frameplug", "run", str(model), "--out", "out"]
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        after = os.times()
    busy = after.children_user + after.children_system - before.children_user - before.children_system
    return np.array([time.perf_counter() - start, busy])


def speed(release):
    print("\n| Run, with an empty cache | Clock [s] | Processor [s] |\n|---|---|---|")

    def row(name, values):
        print(f"| {name} | {values[0]:.1f} | {values[1]:.1f} |", flush=True)

    runs = [cold_run(ROOT, JOB)]
    if release:
        row(f"{JOB.name}, on the release", earlier := cold_run(release.resolve(), JOB))
    runs.append(cold_run(ROOT, JOB))  # on either side of the release's run, as the machine's load drifts
    row(JOB.name, now := np.mean(runs, axis=0))
    if release:
        row("Times as fast", earlier / now)
    with tempfile.TemporaryDirectory() as folder:
        for vehicle in CODES:
            moving = {"placed": {"vehicle": vehicle, "carriageway": [-0.3, 7.2]}}
            path = Path(folder, "placed.json")
            path.write_text(json.dumps(tomllib.loads(JOB.read_text("utf-8")) | {"moving": moving}))
            row(f"That deck, one case of {vehicle} with its lanes placed", cold_run(ROOT, path))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--release", type=Path, help="a checkout of the release to compare with")
    release = parser.parse_args().release
    agreement()
    speed(release)
