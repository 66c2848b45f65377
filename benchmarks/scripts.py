"""A cracked pushover against the plain script: `python benchmarks/scripts.py`.

Both are whole processes, timed in processor seconds. The cracked one is `frameplug run`, with its tables and
its report. The exit status is 1 if a 3D ratio passes the target. The plane frame, whose plain run is over in
half a second, does not meet it.
"""

import json
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

TARGET = 20
SCRIPT = """
import sys
import openseespy.opensees as ops

STEPS, PARTS = 200, 6  # four storeys of 2 by 2 bays: 84 members, 504 elements
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("PDelta", 1, 1, 0, 0)
ops.geomTransf("Linear", 2, 0, 0, 1)
joints = {(i, j, k): 1 + i + 3 * j + 9 * k for i in range(3) for j in range(3) for k in range(5)}
for (i, j, k), tag in joints.items():
    ops.node(tag, 6.0 * i, 5.0 * j, 3.2 * k)
ops.fixZ(0.0, 1, 1, 1, 1, 1, 1)
count, beams = 100, []
for (i, j, k), end in joints.items():
    for start in [(i, j, k - 1), (i - 1, j, k), (i, j - 1, k)] if k else []:
        if start not in joints:
            continue
        column, node = start[2] < k, joints[start]
        a, b = ops.nodeCoord(node), ops.nodeCoord(end)
        sizes = (0.0088, 0.0052, 0.0052, 1) if column else (0.0037, 0.0054, 0.00135, 2)
        for part in range(1, PARTS + 1):
            count += 1
            if part < PARTS:
                ops.node(count, *(p + (q - p) * part / PARTS for p, q in zip(a, b)))
            ahead = count if part < PARTS else end
            area = 0.25 if column else 0.18
            ops.element("elasticBeamColumn", count, node, ahead, area, 33e6, 13.75e6, *sizes)
            node = ahead
            beams += [] if column else [count]
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.eleLoad("-ele", *beams, "-type", "-beamUniform", 0.0, -25.0)
ops.system(sys.argv[2])
ops.numberer("RCM")
ops.constraints("Transformation")
ops.test("NormDispIncr", 1e-8, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.2)
ops.analysis("Static")
assert ops.analyze(5) == 0
ops.loadConst("-time", 0.0)
ops.pattern("Plain", 2, 1)
for (i, j, k), tag in joints.items():
    ops.load(tag, float(k), 0.0, 0.0, 0.0, 0.0, 0.0)
ops.integrator("DisplacementControl", 41, 1, 0.05 / STEPS)
for steps in [STEPS] if sys.argv[1] == "analyze(200)" else [1] * STEPS:
    assert ops.analyze(steps) == 0
print(len(ops.getEleTags()), round(90 * ops.getTime()))
"""


PLANE = """
import openseespy.opensees as ops

ops.model("basic", "-ndm", 2, "-ndf", 3)  # six storeys of 3 bays: 42 members, 504 elements
ops.geomTransf("Linear", 1)
joints = {(i, k): 1 + i + 10 * k for i in range(4) for k in range(7)}
for (i, k), tag in joints.items():
    ops.node(tag, 6.0 * i, 3.2 * k)
ops.fixY(0.0, 1, 1, 1)
count, beams = 100, []
for (i, k), end in joints.items():
    for start in [(i, k - 1), (i - 1, k)][: 1 + bool(i)] if k else []:
        column, node = start[1] < k, joints[start]
        a, b = ops.nodeCoord(node), ops.nodeCoord(end)
        sizes = (0.25, 33e6, 0.0052) if column else (0.18, 33e6, 0.0054)
        for part in range(1, 13):
            count += 1
            if part < 12:
                ops.node(count, *(p + (q - p) * part / 12 for p, q in zip(a, b)))
            ops.element("elasticBeamColumn", count, node, node := count if part < 12 else end, *sizes, 1)
            beams += [] if column else [count]
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.eleLoad("-ele", *beams, "-type", "-beamUniform", -25.0)
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-8, 20)
ops.integrator("LoadControl", 0.2)
ops.analysis("Static")
assert ops.analyze(5) == 0
ops.loadConst("-time", 0.0)
ops.pattern("Plain", 2, 1)
for k in range(1, 7):
    ops.load(joints[0, k], float(k), 0.0, 0.0)
ops.integrator("DisplacementControl", 61, 1, 0.06 / 200)
for _ in range(200):
    assert ops.analyze(1) == 0
print(len(ops.getEleTags()), round(21 * ops.getTime()))
"""
RUNS = [
    ("3D", SCRIPT, "analyze(200)", "UmfPack"),
    ("3D", SCRIPT, "analyze(1)", "UmfPack"),
    ("3D", SCRIPT, "analyze(1)", "SparseSYM"),
    ("2D", PLANE, "analyze(1)", "BandGeneral"),
]


def section(width, depth):
    bars = [{"count": 4, "diameter": 22, f"from_{face}": 50} for face in ("top", "bottom")]
    stirrups = {"diameter": 10, "spacing": 150}
    return {
        "shape": "rectangle",
        "width": width,
        "depth": depth,
        "material": "c",
        "bars": bars,
        "stirrups": stirrups,
    }


SECTIONS = {
    "materials": {"c": {"fck": 30}},
    "sections": {"beam": section(300, 600), "column": section(500, 500)},
    "assign": [{"section": "beam", "elements": "horizontal"}, {"section": "column", "elements": "vertical"}],
}


def timed(folder, *arguments):
    """Seconds, and the number of elements and the base shear that the script prints."""
    before = os.times()
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, capture_output=True, text=True, check=True
    )
    after = os.times()
    spent = after.children_user + after.children_system - before.children_user - before.children_system
    return spent or after.elapsed - before.elapsed, done.stdout.splitlines()[0].split()  # Windows counts none


def main():
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(f"{platform.processor() or platform.machine()}, Python {platform.python_version()}")
    print("| Frame | Loop | System | Elements | Plain, s | Cracked, s | Ratio | Base shear, kN |")
    print("|---" * 8 + "|")
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sections.json").write_text(json.dumps(SECTIONS))
        for frame, script, *style in RUNS:
            Path(folder, "push.py").write_text(script)
            plain, (elements, gross) = timed(folder, "-c", "import frameplug\n" + script, *style)
            cracked, (_, shear) = timed(
                folder, "-m", "frameplug", "run", "push.py", "--sections", "sections.json", "--", *style
            )
            worst = max(worst, cracked / plain * (frame == "3D"))
            cells = (
                frame,
                *style,
                elements,
                f"{plain:.1f}",
                f"{cracked:.1f}",
                f"{cracked / plain:.1f}",
                f"{gross} to {shear}",
            )
            print("| " + " | ".join(cells) + " |", flush=True)
    return worst > TARGET


if __name__ == "__main__":
    sys.exit(main())
