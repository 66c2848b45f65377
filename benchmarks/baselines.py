"""What frameplug is timed against, each run as a process of its own by `speed.py`.

python benchmarks/baselines.py prepare PLAIN.json MODEL     writes what the other two read
python benchmarks/baselines.py stock PLAIN.json             one linear solve, with no frameplug in it
python benchmarks/baselines.py analyst PLAIN.json MODEL     the loop that an analyst would write
"""

import ctypes
import importlib.util
import json
import sys
from contextlib import suppress
from pathlib import Path

PARTS, MOST_SOLVES = 6, 200


def load_opensees():
    if spec := importlib.util.find_spec("openseespylinux"):
        with suppress(OSError):  # OpenSeesPy 3.7 cannot find its own BLAS
            ctypes.CDLL(f"{spec.submodule_search_locations[0]}/lib/libblas.so.3")
    import openseespy.opensees as ops

    return ops


def plain_model(model):
    """A model's mesh, gross stiffnesses and loads, as lists in SI units."""
    import numpy as np

    from frameplug.analysis.layout.whole import lay_out
    from frameplug.analysis.loading import gather
    from frameplug.analysis.parts.members import gross_stiffnesses
    from frameplug.inputs.model import check_model
    from frameplug.inputs.source import read_source
    from frameplug.model.actions.loads import LineLoad

    structure = check_model(read_source(model)).structure
    layout = lay_out(structure)
    nodes, beams, panels = layout.nodes, layout.beams, layout.panels
    members, loads = beams.members, [load for case in structure.loads.values() for load in case]
    uniform = np.zeros((len(members.names), 3))
    for load in loads:
        if isinstance(load, LineLoad):
            number = members.numbers[load.member]
            uniform[number] += members.axes[members.first[number]] @ load.first[:3]
    uniform = uniform[members.owner]  # a member in a wall is several elements
    nodal = gather(
        [(1.0, load) for load in loads if not isinstance(load, LineLoad)], nodes, beams, panels
    ).nodal
    return {
        "nodes": nodes.coordinates.tolist(),
        "fixed": [
            [node + 1, *held] for node, held in enumerate(nodes.fixed.astype(int).tolist()) if any(held)
        ],
        "floors": [[centre + 1, *(followers + 1).tolist()] for centre, followers in nodes.diaphragms],
        "ends": (members.ends + 1).tolist(),
        "tops": members.axes[:, 2].tolist(),
        "stiffness": gross_stiffnesses(beams.stations).take(beams.stations.first[:-1]).array[:4].T.tolist(),
        "uniform": uniform[:, [1, 2, 0]].tolist(),
        "nodal": [[node + 1, *load] for node, load in enumerate(nodal.tolist()) if any(load)],
        "shells": [
            [panel.wall.material.Ec, panel.wall.thickness, corners]
            for panel in panels
            for corners in (panel.nodes[panel.mesh.cells] + 1).tolist()
        ],
    }


def solve(ops, plain, parts, stiffness, thinning):
    """Builds the model afresh, with EA, EIy, EIz and GJ for each element. Returns their end forces."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    places = plain["nodes"]
    for node, place in enumerate(places, 1):
        ops.node(node, *place)
    for command, rows in (
        (ops.fix, "fixed"),
        (lambda *row: ops.rigidDiaphragm(3, *row), "floors"),
        (ops.load, "nodal"),
    ):
        for row in plain[rows]:
            command(*row)
    tops = {top: tag for tag, top in enumerate(set(map(tuple, plain["tops"])), 1)}
    for top, tag in tops.items():
        ops.geomTransf("Linear", tag, *top)
    node, tag = len(places), 0
    for (first, last), top in zip(plain["ends"], plain["tops"], strict=True):
        start, end = places[first - 1], places[last - 1]
        for part in range(1, parts + 1):
            following = last if part == parts else (node := node + 1)
            if part < parts:
                ops.node(node, *(a + (b - a) * part / parts for a, b in zip(start, end, strict=True)))
            EA, EIy, EIz, GJ = stiffness[tag]
            ops.element(
                "elasticBeamColumn",
                tag := tag + 1,
                first,
                following,
                EA,
                1.0,
                1.0,
                GJ,
                EIy,
                EIz,
                tops[tuple(top)],
            )
            first = following
    for shell, ((E, thickness, corners), ratio) in enumerate(
        zip(plain["shells"], thinning, strict=True), tag + 1
    ):
        ops.section("ElasticMembranePlateSection", shell, E * ratio, 0.2, thickness, 0.0, 1 / ratio)
        ops.element("ASDShellQ4", shell, *corners, shell)
    for member, load in enumerate(plain["uniform"]):
        if any(load):
            ops.eleLoad(
                "-ele", *range(parts * member + 1, parts * member + parts + 1), "-type", "-beamUniform", *load
            )
    ops.constraints("Transformation" if plain["floors"] else "Plain")
    ops.numberer("RCM")
    ops.system("Mumps")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    return [ops.eleResponse(element, "localForce") for element in range(1, tag + 1)]


def analyst(ops, plain, model):
    """Half damping, on the forces at each element's middle. Returns the solves, or 0 if it never settles."""
    import numpy as np

    from frameplug.analysis.layout.whole import lay_out
    from frameplug.analysis.loop import Solved
    from frameplug.analysis.parts.walls.whole import CrackingWalls
    from frameplug.inputs.model import check_model
    from frameplug.inputs.source import read_source
    from frameplug.mechanics.section.law import section_law
    from frameplug.mechanics.section.response import Memory
    from frameplug.model.named import Forces
    from frameplug.model.section import ConcreteSection

    structure = check_model(read_source(model)).structure
    settings, layout = structure.settings, lay_out(structure)
    beams, panels = layout.beams, layout.panels
    sections = beams.stations.section[beams.stations.first[:-1]].repeat(PARTS)
    half = beams.members.lengths.repeat(PARTS) / PARTS / 2
    wy, wz, wx = np.repeat(plain["uniform"], PARTS, axis=0).T
    used = np.repeat(plain["stiffness"], PARTS, axis=0)
    walls = CrackingWalls(panels, [None] * len(panels), settings, "short", None)
    unknowns = [part.gross() for part in walls.parts]
    for solves in range(1, MOST_SOLVES + 1):
        ratios = walls.thicknesses()
        thinning = [ratio for panel in panels for ratio in ratios[panel.wall.name].tolist()]
        f = np.array(solve(ops, plain, PARTS, used.tolist(), thinning)).T
        forces = Forces.of(
            N=-f[0] - wx * half,
            T=-f[3],
            My=f[4] + f[2] * half + wz * half**2 / 2,
            Mz=-f[5] + f[1] * half + wy * half**2 / 2,
        )
        gap = np.zeros_like(used)
        for number, section in enumerate(beams.stations.sections):
            if isinstance(section, ConcreteSection):
                at, law = np.nonzero(sections == number)[0], section_law(section, settings, "short")
                response = law.respond(forces.take(at), Memory.blank(len(at)))
                gap[at] = -np.log(
                    response.applied_to(law.uncracked * np.ones(len(at))).array[:4].T * used[at]
                )
        residual, used = np.abs(gap).max(), used * np.exp(gap / 2)
        moves = np.array([ops.nodeDisp(node + 1) for node in range(len(plain["nodes"]))])
        for part, own in zip(walls.parts, unknowns, strict=True):
            change = part.implied(Solved([forces], moves)) - own
            own += change / 2
            part.apply(own)
            residual = max(residual, np.abs(change).max())
        print(f"after {solves} solves, residual {residual:.1e}", flush=True)
        if residual < settings.tolerance:
            return solves
    return 0


if __name__ == "__main__":
    if sys.argv[1] == "prepare":
        Path(sys.argv[2]).write_text(json.dumps(plain_model(sys.argv[3])))
        sys.exit()
    opensees, data = load_opensees(), json.loads(Path(sys.argv[2]).read_text())
    if sys.argv[1] == "stock":
        solve(opensees, data, 1, data["stiffness"], [1.0] * len(data["shells"]))
    elif count := analyst(opensees, data, sys.argv[3]):
        print(f"converged in {count} solves")
