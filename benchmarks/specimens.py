"""Predicts tests on real specimens, beside a code's rule. No constant is fitted to them.

    python benchmarks/specimens.py FOLDER [TABLE ...]

The tables of measurements in FOLDER are third-party copies, each row of which credits its testers.
They are not distributed with frameplug.
"""

import csv
import math
import re
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

import frameplug

QUICK = {"method": "stepped"}
"""Torsional stiffness plays no part here, so the method that needs no solid analysis will do."""


def read(path):
    def value(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    with path.open(encoding="utf-8") as file:
        return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(file)]


def scores(title, predictions, measured):
    lines = [
        f"| {title} | Median predicted/measured | Mean size of its logarithm | Range |",
        "|---|---|---|---|",
    ]
    for name, values in predictions.items():
        ratios = np.array(values) / measured
        lines.append(
            f"| {name} | {np.median(ratios):.2f} | {np.abs(np.log(ratios)).mean():.3f} | "
            f"{ratios.min():.2f} to {ratios.max():.2f} |"
        )
    return "\n".join(lines)


def run(model):
    result = frameplug.run({"units": {"length": "mm"}, **model})
    assert result.converged, result.warnings
    return result


def cantilever(section, material, length, load, **analysis):
    return {
        "analysis": QUICK | analysis,
        "materials": {"c": material},
        "sections": {"s": section | {"material": "c"}},
        "nodes": {"base": [0, 0, 0], "tip": [0, 0, length]},
        "supports": {"base": "fixed"},
        "members": {"m": {"nodes": ["base", "tip"], "section": "s"}},
        "loads": [{"nodes": ["tip"], **load}],
    }


def aci_modulus(fc):
    return 4700 * fc**0.5


def torsion(folder):
    """Solid sections with four corner bars, fy = 450 MPa and fck = fc − 8."""
    rows, found = read(folder / "torsion_strength_tests.csv"), defaultdict(list)
    for row in rows:
        b, h, fck, torque = row["width_mm"], row["depth_mm"], row["fc_MPa"] - 8, row["ultimate_torque_kNm"]
        bar, leg = (row["Al_fy_kN"] / 0.45 / math.pi) ** 0.5, row["At_fy_over_s_kN_per_m"] / 450
        stirrup = (400 * leg / math.pi) ** 0.5
        side, top = (
            (outer - row[key] + stirrup + bar) / 2
            for outer, key in ((b, "stirrup_width_mm"), (h, "stirrup_depth_mm"))
        )
        section = {
            "shape": "rectangle",
            "width": b,
            "depth": h,
            "bars": [
                {"count": 2, "diameter": bar, face: top, "from_side": side}
                for face in ("from_top", "from_bottom")
            ],
            "stirrups": {"diameter": stirrup, "spacing": 100},
        }
        model = cantilever(section, {"fck": fck, "fyk": 450}, 2000, {"moment": [0, 0, 1000 * torque]})
        used = run(model).cases["all"]["utilisation"]["m"]
        for key in ("en1992", "skew_section"):
            found[f"frameplug, `{key}`"].append(torque / used[key])
        # ACI 318-19, 22.7.6.1 at 45° and 22.7.7.1, with φ = 0.75.
        area, perimeter = (
            row["stirrup_width_mm"] * row["stirrup_depth_mm"],
            2 * (row["stirrup_width_mm"] + row["stirrup_depth_mm"]),
        )
        flow = min(row["At_fy_over_s_kN_per_m"], 1000 * row["Al_fy_kN"] / perimeter)
        found["ACI 318-19"].append(
            0.75 * min(1.7 * area * flow, 0.83 * fck**0.5 * 1.7 * area**2 / perimeter) / 1e6
        )
    return scores(f"Design torque of {len(rows)} beams", found, [row["ultimate_torque_kNm"] for row in rows])


def simple_beam(section, material, span, points, **keys):
    return {
        "analysis": QUICK,
        "materials": {"c": material},
        "sections": {"s": section | {"material": "c"}},
        "nodes": {"A": [0, 0, 0], "B": [span, 0, 0]},
        "supports": {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz"]},
        "members": {"m": {"nodes": ["A", "B"], "section": "s"}},
        "loads": [
            {"case": "G", "self_weight": True},
            *({"case": "Q", "members": ["m"], "point": [0, 0, -force], "at": at} for at, force in points),
        ],
        **keys,
    }


def bar_rows(text, depth):
    rows = [re.split("[x@]", word) for word in text.split()]
    return [
        {
            "count": int(n),
            "diameter": float(d),
            "from_bottom": float(z),
            "from_side": min(float(z), depth - float(z), 40),
        }
        for n, d, z in rows
    ]


def sag(result, case):
    return -result.cases[case]["cracked"]["spans"]["A to B"]["deflection"]


def beams(folder):
    """The deflection that the jacks add, at 60% of their peak."""
    rows, found = read(folder / "beam_tests.csv"), defaultdict(list)
    for row in rows:
        span, a, load, fc = row["span_mm"], row["shear_span_mm"], 0.6 * row["peak_total_kN"], row["fc_MPa"]
        section = {"shape": "rectangle", "width": row["width_mm"]}
        if row["flange_width_mm"]:
            section = {
                "shape": "tee",
                "web": row["width_mm"],
                "top_flange": {"width": row["flange_width_mm"], "thickness": row["flange_thickness_mm"]},
            }
        section |= {
            "depth": row["depth_mm"],
            "bars": bar_rows(row["bars_count_x_mm_at_mm_from_bottom"], row["depth_mm"]),
        }
        material = {"fck": fc - 8, "fyk": row["fy_MPa"], "Es": row["Es_MPa"]}
        material |= {key: row[f"{key}_MPa"] for key in ("Ec", "fct") if row[f"{key}_MPa"]}
        cases = {"own": {"factors": {"G": 1}}, "all": {"factors": {"G": 1, "Q": 1}}}
        points = [(a, load / 2), (span - a, load / 2)]
        result = run(simple_beam(section, material, span, points, combinations=cases))
        found["frameplug"].append(sag(result, "all") - sag(result, "own"))
        # ACI 318-19, Table 24.2.3.5, on the same section with that code's Ec and fr.
        E = row["Ec_MPa"] or aci_modulus(fc)
        own = run(simple_beam(section, material | {"Ec": E}, span, points))["sections"]["s"]["short"]
        cracking, cracked = (
            0.62 * fc**0.5 * own["Iy"] / -np.array(own["outline"][0])[:, 1].min(),
            own["sagging"]["steps"]["cracked_I"],
        )
        moment = 1e3 * load / 2 * a + 25e-6 * own["A"] * span**2 / 8
        inertia = cracked / (1 - min(2 / 3 * cracking / moment, 1) ** 2 * (1 - cracked / own["Iy"]))
        found["ACI 318-19"].append(1e3 * load / 2 * a * (3 * span**2 - 4 * a**2) / (24 * E * inertia))
    return scores(f"Deflection of {len(rows)} beams", found, [row["deflection_at_60pc_mm"] for row in rows])


def long_term_beams(folder):
    """Creep and shrinkage are not given, so they are Annex B's for cement N, drying from loading, at two
    humidities. A beam with no load given takes the one that gives its first deflection."""
    lines = [
        "| Beam | First, mm | Ours | After a year, mm | Ours at 50% humidity | At 70% | At 50%, with no "
        "shrinkage |",
        "|---" * 7 + "|",
    ]
    for row in read(folder / "long_term_beam_tests.csv"):
        first, last = row["first_deflection_mm"], row["last_deflection_mm"]
        load = row["each_third_point_load_kN"] or brentq(
            lambda load, row=row, first=first: _sustained_sags(row, load, 50)[0] - first, 5, 40, xtol=0.02
        )
        (short, dry, creeping), (_, damp, _) = (_sustained_sags(row, load, humidity) for humidity in (50, 70))
        ours = f"{short:.1f}" if row["each_third_point_load_kN"] else f"gives the load, {load:.1f} kN"
        lines.append(
            f"| {row['specimen']} | {first:.1f} | {ours} | {last:.1f} | {dry:.1f} | {damp:.1f} | "
            f"{creeping:.1f} |"
        )
    return "\n".join(lines)


def _sustained_sags(row, load, humidity):
    span, loaded = row["span_mm"], row["age_at_loading_d"]
    section = {"shape": "rectangle", "width": row["width_mm"], "depth": row["depth_mm"]}
    section["bars"] = bar_rows(row["bars"], row["depth_mm"])
    exposure = {"humidity": humidity, "cured": loaded, "loaded": loaded, "age": row["last_age_d"]}
    cases = {
        name: {"factors": {"G": 1, "Q": 1, "S": shrinks}, "duration": duration}
        for name, shrinks, duration in (
            ("first", 0, "short"),
            ("last", 1, "sustained"),
            ("creep", 0, "sustained"),
        )
    }
    points = [(span / 3, load), (2 * span / 3, load)]
    model = simple_beam(
        section, {"fck": row["fc_MPa"] - 8, "exposure": exposure}, span, points, combinations=cases
    )
    model["loads"].append({"case": "S", "shrinkage": True})
    result = run(model)
    return [sag(result, name) for name in cases]


def _by_codes(area, inertia, span, fc, shear_kN, axial_kN):
    """A cantilever's deflection with each code's factor on EI, and on GA that of Eurocode 8 alone."""
    E, load = aci_modulus(fc), 1e3 * axial_kN / (area * fc)
    factors = {
        "ASCE 41": (np.interp(load, (0.1, 0.5), (0.3, 0.7)), 1),
        "ACI 318": (0.7, 1),
        "Eurocode 8": (0.5, 0.5),
    }
    return {
        code: 1e3 * shear_kN * (span**3 / (3 * EI * E * inertia) + span / (GA * E / 2.4 * 5 / 6 * area))
        for code, (EI, GA) in factors.items()
    }


def _pushed_column(section, fc, fy, span, row):
    load = {"force": [row["shear_kN"], 0, -row["axial_kN"]]}
    model = cantilever(section, {"fck": fc, "Ec": aci_modulus(fc), "fyk": fy}, span, load, duration="seismic")
    return run(model).cases["all"]["cracked"]["nodes"]["tip"]["displacement"][0]


def columns(folder):
    rows, found = read(folder / "column_tests.csv"), defaultdict(list)
    for row in rows:
        axis, b, h = row["bar_axis"], row["width"], row["depth"]
        levels = np.linspace(axis, h - axis, int(row["bars_per_side"]) + 2)
        counts = [int(row["bars_per_face"]), *[2] * int(row["bars_per_side"]), int(row["bars_per_face"])]
        bars = [
            {"count": n, "diameter": row["bar"], "from_top": z, "from_side": axis}
            for n, z in zip(counts, levels, strict=True)
        ]
        section = {"shape": "rectangle", "width": b, "depth": h, "bars": bars}
        found["frameplug"].append(_pushed_column(section, row["fc"], row["fy"], row["shear_span"], row))
        for code, value in _by_codes(
            b * h, b * h**3 / 12, row["shear_span"], row["fc"], row["shear_kN"], row["axial_kN"]
        ).items():
            found[code].append(value)
    return scores(f"Sway of {len(rows)} rectangular columns", found, [row["deflection"] for row in rows])


def squat_columns(folder):
    rows, found = read(folder / "squat_column_tests.csv"), defaultdict(list)
    for row in rows:
        d, span, fc = row["diameter_mm"], row["shear_span_mm"], row["fc_MPa"]
        section = {
            "shape": "circle",
            "diameter": d,
            "bars": [{"count": int(row["bars"]), "diameter": row["bar_mm"], "from_face": row["bar_axis_mm"]}],
        }
        if row["spiral_mm"] and row["pitch_mm"]:
            wider = max(20 / row["pitch_mm"], 1)  # the same steel, at the least spacing that a model takes
            section["stirrups"] = {
                "diameter": row["spiral_mm"] * wider**0.5,
                "spacing": row["pitch_mm"] * wider,
            }
        found["frameplug"].append(_pushed_column(section, fc, row["fy_MPa"], span, row))
        for code, value in _by_codes(
            math.pi * d**2 / 4, math.pi * d**4 / 64, span, fc, row["shear_kN"], row["axial_kN"]
        ).items():
            found[code].append(value)
    return scores(
        f"Sway of {len(rows)} squat circular columns", found, [row["deflection_mm"] for row in rows]
    )


def _tested_wall(row):
    """Where a bar size is not given, that of the web or 10 mm; and horizontal bars like the vertical ones."""
    length, t, fc = row["length_mm"], row["thickness_mm"], row["fc_MPa"]

    def mesh(ratio, diameter):
        return {"diameter": diameter, "spacing": math.pi * diameter**2 / (2 * ratio * t)}

    web, end = row["web_bar_mm"] or 10, row["end_bar_mm"] or 10
    extra = max(row["end_steel_mm2"] - row["web_ratio"] * t * row["end_length_mm"], 0)
    count = max(round(extra / (math.pi * end**2 / 4)), 1)
    wall = {
        "start": [0, 0],
        "end": [length, 0],
        "levels": [0, row["height_mm"]],
        "thickness": t,
        "material": "c",
        "mesh": length / 8,
        "vertical": mesh(row["web_ratio"], web),
        "horizontal": mesh(row["horizontal_ratio"] or row["web_ratio"], row["horizontal_bar_mm"] or web),
    }
    if extra > 50:
        wall["boundary"] = {
            "count": count,
            "diameter": (4 * extra / count / math.pi) ** 0.5,
            "length": row["end_length_mm"],
        }
    return {
        "materials": {"c": {"fck": fc, "Ec": aci_modulus(fc), "fyk": row["fy_MPa"]}},
        "walls": {"W": wall},
    }


def walls(folder):
    """Those of one thickness. Under the spectrum, a mass at the top makes the tested shear at 0.5 g."""
    rows = [row for row in read(folder / "wall_tests.csv") if row["end_thickness_mm"] == row["thickness_mm"]]
    found = defaultdict(list)
    for row in rows:
        model, shear = _tested_wall(row), row["shear_kN"]
        forces = {"G": [0, 0, -row["axial_kN"]], "H": [shear, 0, 0], "M": [0, 0, -2 * shear]}
        flat = {"periods": [0, 100], "accelerations": [0.5, 0.5]}
        cases = run(
            model
            | {
                "loads": [{"case": case, "walls": ["W"], "force": force} for case, force in forces.items()],
                "combinations": {"pushed": {"factors": {"G": 1, "H": 1}, "duration": "seismic"}},
                "seismic": {
                    "shaken": {"mass": {"M": 1}, "gravity": {"G": 1}, "spectrum": flat, "directions": ["x"]}
                },
            }
        ).cases
        for case, label in (("pushed", "frameplug, pushed"), ("shaken", "frameplug, under a spectrum")):
            wall = cases[case]["cracked"]["walls"]["W"]
            found[label].append(wall["top_displacement"][0] * shear / wall["shear"])
        E, area, height = aci_modulus(row["fc_MPa"]), row["length_mm"] * row["thickness_mm"], row["height_mm"]
        for code, (EI, GA) in {
            "ACI 318": (0.35, 1),
            "ASCE 41": (0.25, 0.36),
            "Eurocode 8": (0.5, 0.5),
        }.items():
            bending, sliding = 4 * height**3 / (E * area * row["length_mm"] ** 2), 2.88 * height / (E * area)
            found[code].append(1e3 * shear * (bending / EI + sliding / GA))
    return scores(f"Sway of {len(rows)} walls", found, [row["deflection_mm"] for row in rows])


TABLES = {maker.__name__: maker for maker in (torsion, beams, long_term_beams, columns, squat_columns, walls)}

if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for name in sys.argv[2:] or TABLES:
        print(TABLES[name](Path(sys.argv[1])), end="\n\n", flush=True)
