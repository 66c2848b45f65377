"""`compare` and `sweep`. The cluster is a real Dask one, on this machine's loopback address."""

import csv
import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from support.browser import opened, traces
from support.references import DATA, case_keys

import frameplug
from frameplug import InputError
from frameplug.inputs.source import read_source
from frameplug.studies.plan import plan, with_setting
from frameplug.studies.sweep import JOURNAL, sweep

MODEL = DATA / "spandrel.toml"
VARIED = ["materials.concrete.fct=2:3:3", "analysis.method=stepped,dowel"]


def rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def greatest_torque(state):
    return max(abs(torque) for member in state["members"].values() for torque in member["T"])


def test_compare_gives_each_variant_s_own_run_and_the_envelope_of_the_bounds(cli, tmp_path):
    done = cli("compare", MODEL, "--out", "out")
    assert done.returncode == 0
    torques = {row["variant"]: float(row["T [kN*m]"]) for row in rows(tmp_path / "out" / "compare.csv")}
    assert all(variant in done.stdout for variant in torques)

    def run(**analysis):
        keys = case_keys("spandrel")
        return frameplug.run(keys | {"analysis": keys["analysis"] | analysis}).cases["service"]

    assert torques["elastic"] == greatest_torque(run()["elastic"])
    for variant, analysis in {
        "dowel": {"method": "dowel"},
        "GJ x 0.15, cracked EI": {"gj_factor": 0.15},
        "soft: bars cut": {"dowel_law": "none"},
        "stiff: interlock": {"interlock": True},
    }.items():
        assert torques[variant] == pytest.approx(greatest_torque(run(**analysis)["cracked"]), rel=1e-6)
    # With no cracking and a fixed factor, it is the linear analysis of a beam with that much less J.
    keys, found = case_keys("spandrel"), frameplug.run(MODEL)["sections"]
    for name, durations in found.items():
        gross = {key: durations["short"][key] for key in ("G", "A", "Iy", "Iz")}
        keys["sections"][name] = gross | {
            "shape": "elastic",
            "E": durations["short"]["Ec"],
            "J": durations["short"]["J"] / 2,
        }
    assert torques["GJ x 0.5, gross EI"] == pytest.approx(
        greatest_torque(frameplug.run(keys).cases["service"]["elastic"])
    )
    bounds = [
        abs(float(row[f"T_{end} [kN*m]"]))
        for row in rows(tmp_path / "out" / "bounds.csv")
        for end in ("min", "max")
    ]
    assert max(bounds) == max(torques[name] for name in ("soft: bars cut", "averaged", "stiff: interlock"))


def test_grids_and_seeded_samples():
    assert plan(["a=1,x", "b=0:1:3"], None, 0) == [{"a": a, "b": b} for a in (1, "x") for b in (0, 0.5, 1)]
    drawn = plan(["a=2:3", "b=x,y"], 50, 7)
    assert drawn == plan(["a=2:3", "b=x,y"], 50, 7) != plan(["a=2:3", "b=x,y"], 50, 8)
    assert all(2 <= one["a"] <= 3 for one in drawn)
    assert {one["b"] for one in drawn} == {"x", "y"}
    assert with_setting({"l": [{"u": [0, 1]}]}, {"l[1].u[2]": 5}) == {"l": [{"u": [0, 5]}]}
    for varied, words in (
        (["a=0:1:999", "b=0:1:999"], "over the limit"),
        (["a=0:1"], "--samples"),
        ([], "Nothing"),
    ):
        with pytest.raises(InputError, match=words):
            plan(varied, None, 0)


def test_a_sweep_s_rows_are_single_runs_and_a_bad_one_costs_its_row(cli, tmp_path):
    done = cli(
        "sweep",
        MODEL,
        "--vary",
        "materials.concrete.fct=2,-1,3",
        "--vary",
        "analysis.method=stepped",
        "--out",
        "out",
    )
    table = rows(tmp_path / "out" / "sweep.csv")
    assert (done.returncode, [row["status"] for row in table]) == (3, ["converged", "FAILED", "converged"])
    assert "more than zero" in table[1]["warnings"]
    single = frameplug.run(
        with_setting(case_keys("spandrel"), {"materials.concrete.fct": 3}), method="stepped"
    )
    assert float(table[2]["cracked T [kN*m]"]) == pytest.approx(
        greatest_torque(single.cases["service"]["cracked"])
    )
    assert cli("sweep", MODEL, "--vary", "materials.concrete.fcd=2,3").returncode == 2
    with opened(tmp_path / "out" / "sweep.html") as page:
        assert "1 of 3 runs FAILED" in page.inner_text("#verdict")
        assert traces(page, "plot", "x")[-1] == [2, 3]
        page.select_option("#result", label="least GJ_ratio")
        assert traces(page, "plot", "y") == [
            pytest.approx([float(table[i]["least GJ_ratio"]) for i in (0, 2)], rel=1e-3)
        ]


def swept(folder, jobs=1, scheduler=None, show=lambda text: None):
    table, resumed = sweep(read_source(MODEL), plan(VARIED, None, 0), folder, jobs, scheduler, show)
    return table.columns, resumed


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return swept(tmp_path_factory.mktemp("sweep"))[0]


def test_a_killed_worker_costs_one_row_which_the_next_sweep_makes_up(tmp_path, expected):
    others = set(psutil.Process().children())

    def kill_the_worker(text):
        if text == "run 2 of 6":
            for child in set(psutil.Process().children()) - others:
                if "spawn_main" in " ".join(child.cmdline()):
                    child.kill()

    assert swept(tmp_path, show=kill_the_worker)[0]["status"] == [
        *["converged"] * 2,
        "FAILED",
        *["converged"] * 3,
    ]
    assert swept(tmp_path, jobs=2) == (expected, 5)


def test_a_dask_cluster_gives_identical_rows_and_survives_a_killed_worker(tmp_path, expected):
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 2, "host": "127.0.0.1", "scheduler_port": 0}
    with LocalCluster(**options, dashboard_address="127.0.0.1:0") as cluster, Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))

        def kill_a_worker(text):
            if text == "run 1 of 6":
                psutil.Process(victim).kill()

        assert swept(tmp_path, scheduler=cluster.scheduler_address, show=kill_a_worker) == (expected, 0)
        assert victim not in client.run(os.getpid).values()


def test_an_interrupted_sweep_resumes(cli, tmp_path, ctrl_c_works):
    command = [
        "sweep",
        MODEL,
        "--vary",
        "materials.concrete.fct=2:3:40",
        "--vary",
        "analysis.method=stepped",
        "--jobs",
        "1",
        "--out",
        "out",
    ]
    journal = tmp_path / "out" / JOURNAL
    with subprocess.Popen(
        [sys.executable, "-m", "frameplug", *command], cwd=tmp_path, stderr=subprocess.PIPE
    ) as first:
        while first.poll() is None and not (journal.exists() and journal.stat().st_size):
            time.sleep(0.01)
        first.send_signal(signal.SIGINT)
        assert b"Traceback" not in first.stderr.read()
    finished = [json.loads(line) for line in journal.read_text().split("\n") if line]
    assert 0 < len(finished) < 40
    assert f"40 runs, {len(finished)} found done already, 0 failed" in cli(*command).stdout
