"""Plain text about an ETABS model as it stands."""

from frameplug.report.text import columns, warning_lines
from frameplug.results.document import Tree
from frameplug.units import Units
from frameplug.wording import printable

MOST_ROWS = 12


def check_summary(found: Tree) -> str:
    units = Units(**found["units"])
    counts = ", ".join(f"{label} {count}" for label, count in found["counts"].items() if count)
    lines = [f"{printable(found['file'])}: {counts}."]
    lines += [
        "Solved as ETABS has it: its own modifiers, shear deformation" + ", P-delta" * found["p_delta"] + "."
    ]
    lines += ["", f"Mass {found['mass'] / 1e3:,.5g} t, which weighs {found['weight']:,.6g} {units.force}"]
    modes = [
        (str(number), period, *(f"{share:.1%}" for share in shares))
        for number, (period, shares) in enumerate(zip(found["periods"], found["modal_mass"], strict=True), 1)
    ]
    lines += columns([("mode", "period [s]", "UX", "UY", "UZ"), *modes[:MOST_ROWS]]) if modes else []
    lines += ["", f"Base reactions, in {units.force} and {units.label('moment')} about the origin"]
    rows = [(name, *total) for name, total in found["reactions"].items()]
    lines += columns([("pattern", "FX", "FY", "FZ", "MX", "MY", "MZ"), *rows])
    if found["unread"]:
        lines += ["", "Left out or approximated. Those marked * stop a run until they are accepted."]
        lines += [
            printable(
                f"  {'*' if one['stops'] else ' '} line {one['line']}: {one['what']}, {one['count']} in "
                f"all: {one['effect']}."
            )
            for one in found["unread"]
        ]
    return "\n".join(lines + warning_lines(found["warnings"], "--json"))
