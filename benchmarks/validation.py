"""Works out the tables of the validation pages, and writes them between their markers.

python benchmarks/validation.py                     about a quarter of an hour
python benchmarks/validation.py --specimens FOLDER  also the tested specimens: see specimens.py
python benchmarks/validation.py --only walls        one table
"""

import argparse
import re
import sys
import time
from pathlib import Path

import fit_k
import numpy as np
import specimens

import frameplug
from frameplug.mechanics.solid.block import solve_half_block
from frameplug.mechanics.solid.table import half_blocks
from frameplug.mechanics.torsion import METHODS

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests"))
from support import (
    builders,
    cross_checks,
    references,
    strained,
)

PAGES = [ROOT / "docs" / "validation.md", *(ROOT / "docs" / "validation").glob("*.md")]
BLOCKS = references.read_rows("cracked_blocks.csv")


def table(headings, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [headings, ["---"] * len(headings), *rows])


def checks():
    found = cross_checks.published_checks()
    for name in cross_checks.SHAPES:
        found += cross_checks.torsion_checks(name) + cross_checks.bending_checks(name)
    for case in cross_checks.CRACK_CASES:
        found += cross_checks.crack_checks(*case)
    rows = [
        (
            c.name,
            c.source,
            f"{c.reference:.5g}",
            f"{c.ours:.5g}",
            f"{c.ours / c.reference - 1:+.2%}",
            f"{c.tolerance:.0%}",
        )
        for c in found
    ]
    return table(["Check", "Source", "Reference", "Ours", "Difference", "Tolerance"], rows)


def frames():
    rows = []
    girders = [f"girders/{path.stem}" for path in sorted((references.DATA / "girders").glob("*.toml"))]
    for name in [*references.CASES, *girders]:
        case = frameplug.run(references.DATA / f"{name}.toml").cases["service"]
        errors = [
            references.case_error(name, state, case[state]["nodes"]) for state in ("elastic", "cracked")
        ]
        rows.append([name, f"{errors[0]:.3%}", f"{errors[1]:.2%}", case["solves"]])
    return table(["Frame", "Elastic", "Cracked", "Solves"], rows)


def methods():
    def cell(method, law, rectangles):
        if (method, law) == ("dowel", "none"):
            return "no meaning"
        column = {"none": "ratio_bars_cut", "linear": "ratio_linear_dowels"}[law]
        chosen = [row for row in BLOCKS if (row["shape"] == "rectangle") == rectangles]
        errors = np.array(
            [references.block_ratio(row, method=method, dowel_law=law) / row[column] - 1 for row in chosen]
        )
        return f"{np.abs(errors).mean():.1%}, {max(errors, key=abs):+.1%}"

    kinds = [(law, rectangles) for rectangles in (True, False) for law in ("none", "linear")]
    headings = [
        f"{'Rectangles' if plain else 'T and I'}, {'bars cut' if law == 'none' else 'dowels'}"
        for law, plain in kinds
    ]
    return table(
        ["Method", *headings], [[f"`{name}`", *(cell(name, *kind) for kind in kinds)] for name in METHODS]
    )


def shapes():
    rows, rng = [], np.random.default_rng(0)
    for name, keys in cross_checks.SHAPES.items():
        shape, errors = references.build(keys).shape, []
        for number in range(8):
            depth, spacing = shape.depth * rng.uniform((0.08, 0.15), (0.7, 0.6))
            found = half_blocks(shape, 0.2, np.array([depth]), np.array([spacing]), shape.symmetric)
            usual, *fine = (
                references.bars_cut(
                    shape,
                    spacing,
                    solve_half_block(shape, depth, spacing, 0.2, shape.symmetric, fineness),
                )
                for fineness in (1, 2)[: 1 + (number < 3)]
            )
            errors.append(
                (
                    references.bars_cut(shape, spacing, found) / usual - 1,
                    usual / fine[0] - 1 if fine else 0.0,
                )
            )
        rows.append([name, *(f"{max(column, key=abs):+.2%}" for column in zip(*errors, strict=True))])
    return table(
        ["Shape", "Interpolated over solved, worst of 8", "Usual mesh over a finer one, worst of 3"], rows
    )


def dowel_laws():
    settings = [{"dowel_law": law} for law in ("none", "foundation", "linear")] + [{"interlock": True}]
    rows = [
        [
            f"{name}, {sense}",
            *(
                f"{references.calculate(cross_checks.SHAPES[name], **one)[sense]['GJ_ratio']:.3f}"
                for one in settings
            ),
        ]
        for name in ("rectangle", "tee", "i", "box")
        for sense in ("sagging", "hogging")
    ]
    in_a_frame = []
    for one in [*settings[:3], {"dowel_law": "anchor"}, settings[3] | {"dowel_law": "anchor"}]:
        case = frameplug.run(references.case_keys("skew_deck") | {"analysis": one}).cases["service"]
        torque = max(abs(value) for member in case["cracked"]["members"].values() for value in member["T"])
        in_a_frame.append((f"{min(r['GJ_ratio'] for r in case['stiffness'].values()):.3f}", f"{torque:.1f}"))
    least, torques = zip(*in_a_frame, strict=True)
    return "\n\n".join(
        [
            table(
                ["GJcrc over gross", "`none`", "`foundation`", "`linear` or `anchor`", "with interlock"], rows
            ),
            table(
                ["In `skew_deck`", "`none`", "`foundation`", "`linear`", "`anchor`", "with interlock"],
                [["least member GJ over gross", *least], ["greatest torque, kN·m", *torques]],
            ),
        ]
    )


def sway(model, **keys):
    """In mm, and the seconds that it took."""
    start = time.perf_counter()
    case = frameplug.run(model | {"walls": {"W": model["walls"]["W"] | keys}}).cases["all"]
    assert case["converged"]
    return 1000 * case["cracked"]["walls"]["W"]["top_displacement"][0], time.perf_counter() - start


def walls():
    rows = []
    for row in references.read_rows("envelope_walls.csv"):
        size, seam = (
            f"{row['length_m']:g} x {row['height_m']:g}",
            f"{row['seam_normal']:g}, {row['seam_shear']:g}",
        )
        rows.append([size, seam, f"{row['compression_kN']:g}", f"{row['sway_mm']:.3f}"])
        for method in ("slits", "strips"):
            (usual, seconds), (fine, _) = (
                sway(builders.envelope_wall(row), method=method, mesh=mesh) for mesh in (0.25, 0.125)
            )
            rows[-1] += [f"{usual / row['sway_mm'] - 1:+.1%}", f"{fine / usual - 1:+.1%}", f"{seconds:.1f} s"]
    headings = ["Wall, m", "kn, ks, MPa/mm", "Compression, kN", "Reference sway, mm"]
    headings += [word for method in ("Slits", "Strips") for word in (method, "Mesh halved", "Cost")]
    others = []
    for name, model in builders.OTHER_WALLS.items():
        slits, seconds = sway(model, method="slits")
        found = [sway(model, strips=strips) for strips in ("all", 3, "short")]
        others.append(
            [
                name,
                f"{slits:.3f} mm, {seconds:.1f} s",
                *(f"{ours / slits - 1:+.1%}, {cost:.1f} s" for ours, cost in found),
            ]
        )
    return (
        table(headings, rows)
        + "\n\n"
        + table(["Wall", "Our slits", "All strips", "3 strips", "Short form"], others)
    )


def convergence():
    def row(name, models):
        cases = [frameplug.run(model).cases["all"] for model in models]
        solves = [case["solves"] for case in cases]
        return (
            name,
            f"{sum(case['converged'] for case in cases)} of {len(cases)}",
            f"{np.median(solves):g}",
            max(solves),
        )

    grids = [(*size, load) for size in ((7, 7), (10, 10), (13, 12)) for load in (15, 40, 60)] + [
        (10, 10, 60, 1)
    ]
    rows = [
        row(f"Beam grids, `{method}`", [builders.beam_grid(*grid, method=method) for grid in grids])
        for method in ("averaged", "dowel", "stepped")
    ]
    rows.append(row("Random frames", map(builders.random_frame, range(200))))
    rows.append(row("The same with tendons, shrinkage and heat", map(strained.strained_frame, range(200))))
    return table(["Models", "Converged", "Median solves", "Most solves"], rows)


if __name__ == "__main__":
    makers = {
        maker.__name__: maker for maker in (frames, methods, shapes, dowel_laws, walls, convergence, checks)
    }
    makers["fits"] = lambda: fit_k.table(fit_k.all_fits())
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--specimens", type=Path, metavar="FOLDER")
    parser.add_argument("--only", nargs="*", choices=list(makers), default=list(makers))
    options = parser.parse_args()
    makers["specimens"] = lambda: "\n\n".join(maker(options.specimens) for maker in specimens.TABLES.values())
    for key in options.only + ["specimens"] * bool(options.specimens):
        page = next(page for page in PAGES if f"<!-- {key} -->" in page.read_text("utf-8"))
        figures = makers[key]()
        print(figures, end="\n\n", flush=True)
        before, _, after = re.split(rf"(?s)(<!-- {key} -->.*?<!-- end -->)", page.read_text("utf-8"))
        page.write_text(f"{before}<!-- {key} -->\n{figures}\n<!-- end -->{after}", "utf-8")
