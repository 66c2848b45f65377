"""Writes model files' frames as the OpenSeesPy scripts that a user would have."""

import json

import numpy as np

KIP, INCH = 4.4482216152605, 0.0254
SET_UP = [
    'system("UmfPack")',
    'numberer("RCM")',
    'constraints("Transformation")',
    'algorithm("Linear")',
    'integrator("LoadControl", 1.0)',
    'analysis("Static")',
]


def rectangle(width, depth, E=33e6):
    """A, E, G, J, Iy and Iz in kN and m."""
    a, b = max(width, depth), min(width, depth)
    J = a * b**3 * (1 / 3 - 0.21 * b / a * (1 - b**4 / (12 * a**4)))
    return np.array([width * depth, E, E / 2.4, J, width * depth**3 / 12, depth * width**3 / 12])


def as_script(model, element="elasticBeamColumn", y_up=False, imperial=False, star=False, parts=12):
    """A script that prints the named nodes' results in kN, m and Z up; and its sections file."""
    force, length = (KIP, INCH) if imperial else (1.0, 1.0)
    turn = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]]) if y_up else np.eye(3)
    tags = {name: tag for tag, name in enumerate(model["nodes"], 1)}
    calls = [
        "wipe()",
        'model("basic", "-ndm", 3, "-ndf", 6)',
        'timeSeries("Linear", 1)',
        'pattern("Plain", 1, 1)',
    ]

    def call(name, *arguments):
        plain = (np.asarray(value).tolist() for value in arguments)
        calls.append(f"{name}({', '.join(map(repr, plain))})")

    for name, tag in tags.items():
        call("node", tag, *(turn @ model["nodes"][name] / length))
        held = np.isin(["ux", "uy", "uz", "rx", "ry", "rz"], model["supports"].get(name, []))
        if held.any():
            call("fix", tag, *(np.abs(turn) @ held.reshape(2, 3).T).T.ravel().astype(int))
    elements, last = {name: [] for name in model["sections"]}, len(tags)
    for number, (name, member) in enumerate(model["members"].items(), 1):
        start, end = (turn @ model["nodes"][node] / length for node in member["nodes"])
        section = model["sections"][member["section"]]
        A, E, G, J, Iy, Iz = (
            rectangle(section["width"] / 1e3, section["depth"] / 1e3)
            / length ** np.array([2, -2, -2, 4, 4, 4])
            / (1, force, force, 1, 1, 1)
        )
        # With Y up, people make local y the vertical, and bend about local z.
        Iy, Iz = (Iz, Iy) if y_up else (Iy, Iz)
        call(
            "geomTransf", "Linear", number, *(np.cross(end - start, (0, 1.0, 0)) if y_up else (0.0, 0.0, 1.0))
        )
        call("section", "Elastic", number, E, A, Iz, Iy, G, J)
        call("beamIntegration", "Lobatto", number, number, 3)
        properties = {
            "elasticBeamColumn": (A, E, G, J, Iy, Iz, number),
            "section": (number, number),
            "ElasticTimoshenkoBeam": (E, G, A, J, Iy, Iz, 1e5 * A, 1e5 * A, number),
        }
        line = (
            sum(load["uniform"][2] for load in model["loads"] if name in load.get("members", ()))
            * length
            / force
        )
        chain = [tags[member["nodes"][0]], *range(last + 1, last + parts), tags[member["nodes"][1]]]
        last += parts
        for index in range(1, parts + 1):
            if index < parts:
                call("node", chain[index], *(start + (end - start) * index / parts))
            tag = 100 * number + index
            call(
                "element",
                element.replace("section", "elasticBeamColumn"),
                tag,
                *chain[index - 1 : index + 1],
                *properties.get(element, (number, number)),
            )
            elements[member["section"]].append(tag)
            if line:
                call("eleLoad", "-ele", tag, "-type", "-beamUniform", *((line, 0.0) if y_up else (0.0, line)))
    for load in model["loads"]:
        for node in load.get("nodes", ()):
            call("load", tags[node], *(turn @ load["force"] / force), 0.0, 0.0, 0.0)
    prefix = "" if star else "ops."
    lines = [
        "import json",
        "import numpy",
        "from openseespy.opensees import *" if star else "import openseespy.opensees as ops",
    ]
    lines += [prefix + line for line in (*calls, *SET_UP, "analyze(1)", "reactions()")]
    lines += [
        f"back = lambda values, *sizes: (numpy.reshape(values, (2, 3)) @ {turn.tolist()} * "
        "numpy.c_[list(sizes)]).ravel().tolist()",
        f"state = lambda tag: dict(displacement=back({prefix}nodeDisp(tag), {length}, 1), "
        f"reaction=back({prefix}nodeReaction(tag), {force}, {force * length}))",
        f"print(json.dumps({{name: state(tag) for name, tag in {tags}.items()}}))",
    ]
    sections = {key: model[key] for key in ("analysis", "materials", "sections")} | {
        "units": {"force": "kip", "length": "in"} if imperial else {},
        "up": "y" if y_up else "z",
        "assign": [{"section": name, "elements": listed} for name, listed in elements.items()],
    }
    return "\n".join(lines) + "\n", sections


def save_script(folder, script, sections):
    (folder / "script.py").write_text(script)
    (folder / "sections.json").write_text(json.dumps(sections))
    return "run", "script.py", "--sections", "sections.json", "--no-report"


def beam_script(load=24.0, element="elasticBeamColumn", J=0.0037, E=33e6, parts=12, system="BandGeneral"):
    """Defines `build()` and `load(w, tag, step)` for a simply supported 300 x 600 mm beam, 6 m long."""
    arguments = f"0.18, {E}, {E / 2.4}, {J}, 0.0054, 0.00135, 1" if element == "elasticBeamColumn" else "1, 1"
    return f"""import openseespy.opensees as ops

def build(parts={parts}):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 0, 0, 1)
    ops.section("Elastic", 1, {E}, 0.18, 0.00135, 0.0054, {E / 2.4}, {J})
    ops.beamIntegration("Lobatto", 1, 1, 5)
    for n in range(parts + 1):
        ops.node(n, 6 * n / parts, 0.0, 0.0, "-mass", 0.0, 0.0, 1.0, 0.0, 0.0, 0.0)
    for e in range(1, parts + 1):
        ops.element("{element}", e, e - 1, e, {arguments})
    ops.fix(0, 1, 1, 1, 1, 0, 0)
    ops.fix(parts, 0, 1, 1, 0, 0, 0)

def load(w={load}, tag=1, step=1.0):
    ops.timeSeries("Linear", tag)
    ops.pattern("Plain", tag, tag)
    ops.eleLoad("-ele", *ops.getEleTags(), "-type", "-beamUniform", 0.0, -w)
    ops.wipeAnalysis()
    ops.system("{system}")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", step)
    ops.analysis("Static")

"""


def filled_in(draft):
    """A drafted sections file, with each "?" answered."""
    answers = {"fck": 30, "count": 4, "diameter": 20, "spacing": 150, "ag": 0.1, "ground": '"B"'}
    draft = draft.replace('stirrups = { diameter = "?"', "stirrups = { diameter = 10")
    for key, value in answers.items():
        draft = draft.replace(f'{key} = "?"', f"{key} = {value}")
    return draft


UNITS = {
    "kN": 1e3,
    "N": 1.0,
    "MN": 1e6,
    "tf": 9806.65,
    "kgf": 9.80665,
    "kip": 1e3 * KIP,
    "lbf": KIP,
    **{"m": 1.0, "mm": 1e-3, "cm": 1e-2, "in": INCH, "ft": 12 * INCH},
}


def portal_script(
    force,
    length,
    ndm=3,
    y_up=False,
    parts=4,
    kind="elastic",
    column=(0.4, 0.4),
    factor=1.0,
    J="true",
    **habits,
):
    """A 6 m by 3.2 m portal with a 300 x 600 beam, in anyone's units and style. It prints its sway in mm."""
    F, L = UNITS[force], UNITS[length]
    y_up, E = y_up or ndm == 2, 30e9 * L**2 / F
    lines = [
        "from openseespy.opensees import *",
        "wipe()",
        f"model('basic', '-ndm', {ndm}, '-ndf', {3 * ndm - 3})",
    ]

    def call(name, *arguments):
        lines.append(f"{name}({', '.join(map(repr, (np.asarray(one).tolist() for one in arguments)))})")

    def vector(x, up, *moments):
        return (
            [x, up, *([0.0] if moments else [])]
            if ndm == 2
            else [*((x, up, 0.0) if y_up else (x, 0.0, up)), *moments]
        )

    # Local y is in the plane where Y is up, and local z otherwise.
    for tag, vecxz in ((1, (0.0, 0.0, 1.0) if y_up else (1.0, 0.0, 0.0)), (2, (0.0, 0.0, 1.0))):
        call(
            "geomTransf",
            habits.get("geometry", "Linear") if tag == 1 else "Linear",
            tag,
            *vecxz[: 3 * (ndm == 3)],
        )
    call(
        "uniaxialMaterial",
        "Concrete02",
        1,
        *np.array([-30e6 * L**2 / F, -0.002, -6e6 * L**2 / F, -0.005, 0.1]),
        E / 1e4,
        E / 20,
    )
    call("uniaxialMaterial", "Steel02", 2, 450e6 * L**2 / F, 200e9 * L**2 / F, 0.01, 18.0, 0.925, 0.15)

    def properties(width, depth, E=E, scale=1.0):
        A, _, G, torsion, strong, weak = rectangle(width / L, depth / L, E)
        torsion = {"true": torsion, "polar": strong + weak, "none": 1e-3 * torsion}[J]
        inertias = factor * np.array((weak, strong) if y_up else (strong, weak))
        return A * scale * habits.get("axial", 1.0), E, G, torsion * scale, *(inertias * scale)

    def fibres(tag, width, depth):
        _, _, G, torsion, *_ = properties(width, depth)
        y, z = np.array((depth, width) if y_up else (width, depth)) / 2 / L
        call(
            "section",
            "Fiber",
            tag + 10 * (kind == "aggregated"),
            "-GJ",
            G * torsion * (1e6 if kind == "aggregated" else 1),
        )
        if habits.get("round") and tag == 1:
            call("patch", "circ", 1, 16, 6, 0.0, 0.0, 0.0, y, 0.0, 360.0)
            call("layer", "circ", 2, 8, 4.9e-4 / L**2, 0.0, 0.0, y - 0.05 / L, 0.0, 315.0)
        else:
            call("patch", "quad", 1, 10, 10, -y, -z, y, -z, y, z, -y, z)
            for side in (-1, 1):
                a, b = y - 0.05 / L, z - 0.05 / L
                call(
                    "layer",
                    "straight",
                    2,
                    3,
                    4.9e-4 / L**2,
                    *((side * a, -b, side * a, b) if y_up else (-a, side * b, a, side * b)),
                )
        if kind == "aggregated":
            call("uniaxialMaterial", "Elastic", 20 + tag, G * torsion)
            call("section", "Aggregator", tag, 20 + tag, "T", "-section", tag + 10)

    def elastic(tag, start, end, axes, A, E, G, torsion, Iy, Iz):
        call(
            "element",
            "elasticBeamColumn",
            tag,
            start,
            end,
            *((A, E, Iz) if ndm == 2 else (A, E, G, torsion, Iy, Iz)),
            axes,
        )

    for tag, size in ((1, column), (2, (0.3, 0.6))):
        A, _, G, torsion, Iy, Iz = properties(*size)
        call("section", "Elastic", tag + 4, E, A, Iz, *(() if ndm == 2 else (Iy, G, torsion)))
        if fibrous := kind in ("fibre", "aggregated", "hinged", "old"):
            fibres(tag, *size)
        rule = (
            ("HingeRadau", tag, tag, 0.3 / L, tag, 0.3 / L, tag + 4)
            if kind == "hinged"
            else ("Lobatto", tag, tag + 4 * (not fibrous), 4)
        )
        call("beamIntegration", *rule)
    corners = np.array([(0, 0), (0, 3.2), (6, 3.2), (6, 0)]) / L
    call("node", 0, *vector(0.0, 0.0))
    for tag in range(1, 3 * parts + 1):
        side, part = divmod(tag - 1, parts)
        call(
            "node", tag, *vector(*(corners[side] + (corners[side + 1] - corners[side]) * (part + 1) / parts))
        )
        own = 1 + side % 2
        if kind == "elastic":
            elastic(tag, tag - 1, tag, own, *properties(*(column, (0.3, 0.6))[own - 1]))
        elif kind == "section":
            call("element", "elasticBeamColumn", tag, tag - 1, tag, own + 4, own)
        elif kind == "old":
            call("element", "nonlinearBeamColumn", tag, tag - 1, tag, 4, own, own)
        else:
            call(
                "element",
                "dispBeamColumn" if kind == "disp" else "forceBeamColumn",
                tag,
                tag - 1,
                tag,
                own,
                own,
            )
    for node in (0, 3 * parts):
        call("fix", node, *[1] * (3 * ndm - 3))
    if habits.get("extras"):
        call("node", 900, *vector(6.5 / L, 3.2 / L))
        call("node", 901, *vector(8.5 / L, 3.2 / L))
        elastic(
            900,
            2 * parts,
            900,
            2,
            *properties(0.3, 0.6, *{"E": (1e4 * E, 1.0), "size": (E, 1e3)}[habits["extras"]]),
        )
        steel = np.array(
            [
                5.4e-3 / L**2,
                7 * E,
                2.7 * E,
                2e-7 / L**4,
                *np.array((6e-6, 8.4e-5) if y_up else (8.4e-5, 6e-6)) / L**4,
            ]
        )
        elastic(901, 900, 901, 2, *steel)
    for node in (parts, 2 * parts):
        call("mass", node, *vector(2e4 * L / F, 0.0, 0.0, 0.0, 0.0))
    if habits.get("modal"):
        return "\n".join([*lines, "print(eigen('-fullGenLapack', 1)[0] ** -0.5)"])
    lines += ["timeSeries('Linear', 1)", "pattern('Plain', 1, 1)"]
    w = -30e3 * L / F
    call(
        "eleLoad", "-range", parts + 1, 2 * parts, "-type", "-beamUniform", *((w, 0.0) if y_up else (0.0, w))
    )
    lines += [
        "system('BandGeneral')",
        "numberer('RCM')",
        "constraints('Plain')",
        f"test('NormDispIncr', {1e-8 / L}, 50)",
    ]
    lines += [
        "algorithm('Newton')",
        "integrator('LoadControl', 0.5)",
        "analysis('Static')",
        "assert analyze(2) == 0",
    ]
    lines += ["loadConst('-time', 0.0)", "pattern('Plain', 2, 1)"]
    call("load", parts, *vector(80e3 / F, 0.0, 0.0, 0.0, 0.0))
    lines += [f"integrator('DisplacementControl', {parts}, 1, {0.004 / L})"] * bool(habits.get("push"))
    return "\n".join([*lines, "assert analyze(2) == 0", f"print(nodeDisp({parts}, 1) * {1e3 * L})"])
