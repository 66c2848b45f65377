"""The converged stiffnesses of a script's elements, as plain OpenSees commands."""

import re
from collections import defaultdict

from frameplug.results.document import Tree
from frameplug.wording import printable


def stiffness_commands(document: Tree, name: str, tcl: bool) -> str:
    case = document["cases"][name]
    elements = defaultdict(list)
    for tag, parameter, value in case["opensees"]["parameters"]:
        if not re.fullmatch(r"\w+( -?\w+)*", str(parameter), re.ASCII):
            raise ValueError(f"{parameter!r} is not a parameter's name")
        elements[parameter, float(value)].append(int(tag))
    notes = [
        f"Cracked stiffness of {name}, from frameplug {document['version']}.",
        "Run this once the elements are defined, and before any analysis.",
        *(f"WARNING: {warning}" for warning in case["warnings"]),
    ]
    # In Tcl a backslash would carry the comment on, and a brace could close a block.
    lines = [
        "# " + ascii(printable(note))[1:-1].translate(str.maketrans("\\{}", "/()")).replace("coding", "code")
        for note in notes
    ]
    lines += [] if tcl else ["import openseespy.opensees as ops", ""]
    for (parameter, value), tags in elements.items():
        if tcl:
            lines.append(f"setParameter -val {value!r} -ele {' '.join(map(str, tags))} {parameter}")
        else:
            words = [*map(str, tags), *(f'"{word}"' for word in parameter.split())]
            lines.append(f'ops.setParameter("-val", {value!r}, "-ele", {", ".join(words)})')
    if case["opensees"]["reset"]:
        lines += [
            "# Force-based elements and shells take up a new stiffness only when they are reset.",
            "reset" if tcl else "ops.reset()",
        ]
    if case["opensees"]["drilling"]:
        lines.append("updateElementDomain" if tcl else "ops.updateElementDomain()")
    return "\n".join(lines) + "\n"
