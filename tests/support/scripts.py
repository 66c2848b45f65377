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
