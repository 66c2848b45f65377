"""A cracked pushover against the plain script: `python benchmarks/scripts.py`.

Both are whole processes, timed in processor seconds. The cracked one is `frameplug run`, with its tables and
its report. The exit status is 1 if a ratio passes the target.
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
    print(
        "| Loop | System | Elements | Plain, s | Cracked, s | Ratio | Base shear, kN "
        "|\n|---|---|---|---|---|---|---|"
    )
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "push.py").write_text(SCRIPT)
        Path(folder, "sections.json").write_text(json.dumps(SECTIONS))
        for style in (("analyze(200)", "UmfPack"), ("analyze(1)", "UmfPack"), ("analyze(1)", "SparseSYM")):
            plain, (elements, gross) = timed(folder, "-c", "import frameplug\n" + SCRIPT, *style)
            cracked, (_, shear) = timed(
                folder, "-m", "frameplug", "run", "push.py", "--sections", "sections.json", "--", *style
            )
            worst = max(worst, cracked / plain)
            cells = (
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
