"""The section calculator's page: every step, in the order of a check by hand."""

from frameplug.report.changes import Rows
from frameplug.report.text import columns, figure, warning_lines
from frameplug.results.document import Tree
from frameplug.units import Units
from frameplug.wording import printable

PROPERTIES = (
    ("fck", "fck", "stress"),
    ("fyk", "fyk", "stress"),
    ("Ec", "Ec, after any creep", "stress"),
    ("fct", "fct", "stress"),
    ("modular_ratio", "Es/Ec", "number"),
    ("A", "gross area", "area"),
    ("Iy", "gross Iy", "inertia"),
    ("Iz", "gross Iz", "inertia"),
    ("J", "Saint-Venant's J", "inertia"),
    ("uncracked_EIy_ratio", "State I EIy over gross", "number"),
    ("tef", "tube wall tef", "section"),
    ("Ak", "tube area Ak", "area"),
    ("cracking_torque", "Tcr = 2·Ak·tef·fct", "moment"),
    ("A0", "area A0 within the corner bars", "area"),
    ("p0", "its perimeter p0", "section"),
    ("spiral_GJ_ratio", "GJ with spiral cracks, over gross", "number"),
    ("creep", "creep, from the exposure", "number"),
    ("shrinkage", "shrinkage, from the exposure", "number"),
)
STEPS = (
    ("cracking_moment", "cracking moment Mcr", "moment"),
    ("tension_steel", "tension steel As", "area"),
    ("effective_depth", "effective depth d", "section"),
    ("compression_depth", "compression depth x", "section"),
    ("crack_height", "crack height h - x", "section"),
    ("cracked_I", "State II inertia", "inertia"),
    ("EI_ratio", "State II EI over gross", "number"),
    ("cover", "cover c", "section"),
    ("bar_diameter", "equivalent bar diameter", "section"),
    ("hc_eff", "hc,eff", "section"),
    ("rho_eff", "ρp,eff", "number"),
    ("sr_max", "sr,max", "section"),
    ("crack_spacing", "crack spacing l = sr,max/1.7", "section"),
    ("width_at_half_fyk", "crack width at σs = fyk/2", "section"),
    ("Jcrc", "Jcrc of the uncracked depth", "inertia"),
    ("dowels", "bars acting as dowels", "number"),
    ("GJ_ratio", "GJcrc over gross", "number"),
    ("MRd", "MRd in pure bending", "moment"),
    ("TRd_max", "TRd,max at θ = 45°", "moment"),
    ("skew_stirrup_torque", "skew section: stirrup torque", "moment"),
    ("skew_cracking_torque", "skew section: cracking torque", "moment"),
    ("skew_crushing_torque", "skew section: crushing limit", "moment"),
)
SENSES = ("sagging", "hogging")


def property_rows(properties: Tree, units: Units) -> Rows:
    return [
        [label, units.label(kind), properties[key]] for key, label, kind in PROPERTIES if key in properties
    ]


def step_rows(faces: Tree, units: Units) -> Rows:
    flat = [faces[sense] | faces[sense]["steps"] | faces[sense]["strength"] for sense in SENSES]
    return [["With no axial force", "", *SENSES]] + [
        [label, units.label(kind), *(face[key] for face in flat)]
        for key, label, kind in STEPS
        if key in flat[0]
    ]


def method_rows(faces: Tree) -> Rows:
    """A star marks a method that is outside its range."""
    rows: Rows = [["GJcrc/gross, small torque", "", *SENSES]]
    for method, steps in faces[SENSES[0]]["methods"].items():
        pair = [faces[sense]["methods"][method] for sense in SENSES]
        rows.append(
            [method, "", *(figure(one["GJ_ratio"]) + ("" if one["in_range"] else "*") for one in pair)]
        )
        rows += [
            [f"· {key}", "", *(one[key] for one in pair)]
            for key in steps
            if key not in ("GJ_ratio", "in_range")
        ]
    return rows


def section_page(name: str, properties: Tree, faces: Tree, units: Units) -> str:
    size = f"{figure(properties['width'])} wide, {figure(properties['depth'])} {units.section} deep"
    lines = [f"{printable(name)}: {properties['shape']}, {size}; method {faces['sagging']['method']}"]
    lines += columns(property_rows(properties, units), left=2)
    rows = [*step_rows(faces, units), [""] * 4, *method_rows(faces)]
    lines += ["", *columns(rows, left=2), "  * outside the method's range", ""]

    curves = [faces[sense]["strength"]["curve"] for sense in SENSES]
    head = [label for sense in SENSES for label in (f"{sense} M", "T EN 1992", "T skew")]
    points = [
        [values[i] for curve in curves for values in curve.values()] for i in range(0, len(curves[0]["M"]), 2)
    ]
    lines += [
        f"  Design strength in bending with torsion [{units.label('moment')}]",
        *columns([head, *points], left=0),
    ]
    return "\n".join(
        lines
        + warning_lines([f"{sense}: {warning}" for sense in SENSES for warning in faces[sense]["warnings"]])
    )
