"""Predicts the deflection of tested columns, beside the codes' fixed factors.

    python benchmarks/columns.py PATH/column_tests.csv

The table is from the PEER Structural Performance Database (Berry, Parrish and Eberhard), and is
not distributed with frameplug.
"""

import csv
import sys
from pathlib import Path

import numpy as np

import frameplug
from frameplug.analysis.cases.seismic import CODES


def predict(row: dict[str, float], duration: str) -> float:
    """Tip deflection in mm of the equivalent cantilever."""
    axis, depth = row["bar_axis"], row["depth"]
    levels = np.linspace(axis, depth - axis, int(row["bars_per_side"]) + 2)
    counts = [int(row["bars_per_face"]), *[2] * int(row["bars_per_side"]), int(row["bars_per_face"])]
    bars = [
        {"count": n, "diameter": row["bar"], "from_top": level, "from_side": axis}
        for n, level in zip(counts, levels, strict=True)
    ]
    model = {
        "units": {"length": "mm"},
        # Torsion plays no part here, so the method that needs no solid analysis will do.
        "analysis": {"duration": duration, "method": "stepped"},
        "materials": {"c": {"fck": row["fc"], "Ec": 4700 * row["fc"] ** 0.5, "fyk": row["fy"]}},
        "sections": {
            "s": {"shape": "rectangle", "width": row["width"], "depth": depth, "material": "c", "bars": bars}
        },
        "nodes": {"base": [0, 0, 0], "tip": [0, 0, row["shear_span"]]},
        "supports": {"base": "fixed"},
        "members": {"column": {"nodes": ["base", "tip"], "section": "s"}},
        "loads": [{"nodes": ["tip"], "force": [row["shear_kN"], 0, -row["axial_kN"]]}],
    }
    result = frameplug.run(model)
    assert result.converged
    return result.cases["all"]["cracked"]["nodes"]["tip"]["displacement"][0]


def by_code(row: dict[str, float], code: str) -> float:
    """Bending with the code's factor, and shear with the gross area (halved for Eurocode 8)."""
    E, area, span, shear = (
        4700 * row["fc"] ** 0.5,
        row["width"] * row["depth"],
        row["shear_span"],
        1e3 * row["shear_kN"],
    )
    factor = CODES[code][0](np.array([True]), np.array([1e3 * row["axial_kN"] / (area * row["fc"])]))[0]
    sliding = shear * span / (E / 2.4 * 5 / 6 * area * (0.5 if code == "Eurocode 8" else 1))
    return shear * span**3 / (3 * factor * E * area * row["depth"] ** 2 / 12) + sliding


def table(path: Path) -> str:
    with path.open() as file:
        rows = [
            {key: float(text) for key, text in row.items() if key != "specimen"}
            for row in csv.DictReader(file)
        ]
    predictions = {
        f"frameplug, `{duration}`": [predict(row, duration) for row in rows]
        for duration in ("seismic", "short")
    }
    predictions |= {code: [by_code(row, code) for row in rows] for code in CODES}
    lines = [
        f"| On {len(rows)} columns | Mean size of ln(predicted/measured) | Median predicted/measured |",
        "|---|---|---|",
    ]
    for name, values in predictions.items():
        ratios = np.array(values) / [row["deflection"] for row in rows]
        lines.append(f"| {name} | {np.abs(np.log(ratios)).mean():.3f} | {np.median(ratios):.2f} |")
    return "\n".join(lines)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(table(Path(sys.argv[1])))
