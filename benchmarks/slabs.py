"""Slabs: convergence, mesh, speed, and one tested specimen.

python benchmarks/slabs.py floors [COUNT]     seeded random floors, and how many solves each takes
python benchmarks/slabs.py mesh               what halving the default mesh, and turning the model, change
python benchmarks/slabs.py speed              10,000 shells, beside one stock linear solve of them
python benchmarks/slabs.py mcneice FOLDER     against slab_test.csv there, which is not distributed
"""

import copy
import json
import math
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests"))


def floors(count=50):
    from support.slabs import random_floor

    import frameplug

    solves = []
    for seed in range(int(count)):
        case = frameplug.run(random_floor(seed)).cases["all"]
        solves.append(case["solves"] if case["converged"] else math.inf)
        print(f"seed {seed}: {solves[-1]} solves", file=sys.stderr, flush=True)
    solves.sort()
    print(
        f"{sum(one <= 30 for one in solves)} of {count} converge in 30 solves; median "
        f"{solves[len(solves) // 2]}, most {solves[-1]}"
    )


def mesh():
    import numpy as np
    from support.references import sample
    from support.slabs import box, one_slab, random_floor, slab_floor, turned_floor

    import frameplug
    from frameplug.api import as_source
    from frameplug.inputs.model import check_model

    def table(model):
        return model["floor"]["slab"] if "floor" in model else next(iter(model["slabs"].values()))

    def figures(model):
        (case,) = frameplug.run(model).cases.values()
        beams = [peak for name, peak in case["cracked"]["peaks"].items() if not name.startswith("column")]
        (slab,), (cracks,) = case["cracked"]["slabs"].values(), case["slabs"].values()
        torque = max((max(peak["T_max"], -peak["T_min"]) for peak in beams), default=np.nan)
        return np.array([slab["deflection"], torque, cracks["steel_stress"]])

    models = {
        "Flat slab": slab_floor(),
        "Flat slab with overhangs": slab_floor(slab={"overhang": 1.5}),
        "Edge beams and an inner column": slab_floor(edge_beam="beam"),
        "Beams on every line": slab_floor(beam="beam", imposed=8, slab={"thickness": 180}),
        "Skewed flat slab": random_floor(6),
        "Fixed edges": one_slab(box(0, 0, 6, 7), "fixed", -16),
        "One bay on beams, fixed corners": sample("slabs/slab_on_beams"),
        "One way on beams, fixed corners": sample("slabs/slab_spandrels"),
    }
    print(
        "| Cracked floor | Half the mesh: deflection | Torque | Steel stress | Turned by 30°: the most "
        "of these |"
    )
    print("|---|---|---|---|---|")
    for name, model in models.items():
        table(model).pop("mesh", None)
        finer, usual = copy.deepcopy(model), figures(model)
        table(finer)["mesh"] = check_model(as_source(model)).structure.slabs[0].mesh / 2
        cells = ["" if np.isnan(one) else f"{one:+z.1%}" for one in figures(finer) / usual - 1]
        turned = (
            ""
            if "floor" in model
            else f"{np.nanmax(np.abs(figures(turned_floor(model, 30)) / usual - 1)):.2%}"
        )
        print(f"| {name} | {' | '.join(cells)} | {turned} |", flush=True)


def _plain(model):
    """The mesh, gross stiffnesses and nodal loads of a model whose loads are all on its slab."""
    from frameplug.analysis.layout.whole import lay_out
    from frameplug.analysis.loading import gather
    from frameplug.analysis.parts.members import gross_stiffnesses
    from frameplug.api import as_source
    from frameplug.inputs.model import check_model

    structure = check_model(as_source(model)).structure
    layout = lay_out(structure)
    nodes, beams, (plate,) = layout.nodes, layout.beams, layout.plates
    gross = gross_stiffnesses(beams.stations).take(beams.stations.first[:-1])
    loads = gather([(1.0, load) for load in structure.loads["G"]], nodes, beams, plates=layout.plates)
    return {
        "nodes": nodes.coordinates.tolist(),
        "fixed": nodes.fixed.astype(int).tolist(),
        "loads": loads.nodal.tolist(),
        "ends": (beams.members.ends + 1).tolist(),
        "tops": beams.members.axes[:, 2].tolist(),
        "sections": [row.tolist() for row in (gross.EA, gross.GJ, gross.EIy, gross.EIz)],
        "plate": [plate.slab.material.Ec, plate.slab.material.poisson, plate.slab.thickness, 0.0],
        "cells": [list(dict.fromkeys(cell)) for cell in (plate.nodes[plate.cells] + 1).tolist()],
    }


def stock(path, system):
    """One linear solve, with no frameplug in it."""
    from baselines import load_opensees

    ops, plain = load_opensees(), json.loads(Path(path).read_text())
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, (place, fixed, load) in enumerate(
        zip(plain["nodes"], plain["fixed"], plain["loads"], strict=True), 1
    ):
        ops.node(tag, *place)
        ops.load(tag, *load)
        if any(fixed):
            ops.fix(tag, *fixed)
    for tag, (ends, top, EA, GJ, EIy, EIz) in enumerate(
        zip(plain["ends"], plain["tops"], *plain["sections"], strict=True), 1
    ):
        ops.geomTransf("Linear", tag, *top)
        ops.element("elasticBeamColumn", tag, *ends, EA, 1.0, 1.0, GJ, EIy, EIz, tag)
    ops.section("ElasticMembranePlateSection", 1, *plain["plate"])
    for tag, cell in enumerate(plain["cells"], len(plain["ends"]) + 1):
        ops.element("ShellDKGQ" if len(cell) == 4 else "ShellDKGT", tag, *cell, 1)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(system)
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    print(min(ops.nodeDisp(tag, 3) for tag in ops.getNodeTags()))


def speed():
    from speed import FRAMEPLUG, timed
    from support.slabs import slab_floor

    model = slab_floor([6] * 4, [6] * 4, slab={"mesh": 0.24}, edge_beam="beam")
    model["loads"] = [{"area": [0, 0, -10]}]
    with tempfile.TemporaryDirectory() as name:
        folder, plain = Path(name), _plain(model)
        (folder / "plain.json").write_text(json.dumps(plain))
        (folder / "floor.json").write_text(json.dumps(model))
        print(
            f"{len(plain['cells']):,} shells\n\n| Run | Seconds | Over the quickest stock solve | MB "
            f"|\n|---|---|---|---|"
        )
        runs = {
            f"Stock, {system}": timed([sys.executable, __file__, "stock", folder / "plain.json", system])
            for system in ("Mumps", "UmfPack", "SparseSYM")
        }
        quickest = min(run.seconds for run in runs.values())
        ours = timed([*FRAMEPLUG, "run", folder / "floor.json", "--out", folder / "out"])
        runs[f"frameplug run, {ours.solves} solves, with its report"] = ours
        for label, run in runs.items():
            print(f"| {label} | {run.seconds:.1f} | {run.seconds / quickest:.1f} | {run.megabytes:.0f} |")


def mcneice(folder):
    """A square slab on its four corners, loaded at its centre. It has bottom bars only."""
    from specimens import read, scores

    import frameplug

    rows = read(Path(folder, "slab_test.csv"))
    test = rows[0]
    side, h, spacing = test["side_mm"], test["thickness_mm"], 50
    diameter = math.sqrt(4 * test["steel_mm2_per_m"] * spacing / 1000 / math.pi)
    layer = {"diameter": diameter, "spacing": spacing, "from_face": h - test["d_mm"]}
    corners = [[0, 0], [side, 0], [side, side], [0, side]]
    nodes = {str(number): [*corner, 0] for number, corner in enumerate(corners)}
    found = {}
    for name, fct in (("fct", test["fct_MPa"]), ("fctm,fl", (1.6 - h / 1000) * test["fct_MPa"])):
        concrete = {"fck": test["fc_MPa"], "Ec": test["Ec_MPa"], "fct": fct, "poisson": test["poisson"]}
        result = frameplug.run(
            {
                "units": {"length": "mm"},
                "materials": {"c": concrete | {"fyk": test["fy_MPa"]}},
                "slabs": {
                    "s": {
                        "outline": corners,
                        "level": 0,
                        "thickness": h,
                        "material": "c",
                        "bottom": {"x": layer, "y": layer},
                    }
                },
                "nodes": nodes
                | {
                    "centre": [side / 2, side / 2, 0],
                    "gauge": [side / 2 + test["gauge_from_centre_mm"], side / 2, 0],
                },
                "supports": dict.fromkeys(nodes, "pinned"),
                "loads": [{"nodes": "centre", "force": [0, 0, -1]}],
                "combinations": {str(row["load_kN"]): {"factors": {"G": row["load_kN"]}} for row in rows},
            }
        )
        assert result.converged, result.warnings
        found[f"{name} = {fct:.2f} MPa"] = [
            -case["cracked"]["nodes"]["gauge"]["displacement"][2] for case in result.cases.values()
        ]
    print(f"| Load [kN] | Measured [mm] | {' | '.join(found)} |\n|---|---|---|---|")
    for row, *ours in zip(rows, *found.values(), strict=True):
        print(
            f"| {row['load_kN']} | {row['deflection_mm']:.2f} | {' | '.join(f'{one:.2f}' for one in ours)} |"
        )
    print("\n" + scores(f"McNeice's slab, {len(rows)} loads", found, [row["deflection_mm"] for row in rows]))


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (floors, mesh, speed, stock, mcneice)}
    if len(sys.argv) < 2 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    jobs[sys.argv[1]](*sys.argv[2:])
