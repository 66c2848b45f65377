"""Fits k of the averaged-stiffness method to our own solid analyses.

python benchmarks/fit_k.py            prints each fit's error on sections left out of it
python benchmarks/fit_k.py --write    also rewrites the fit that `method = "fitted"` uses
"""

import json
import sys
from functools import partial
from itertools import combinations

import numpy as np

from frameplug.cache import cached
from frameplug.mechanics.solid.block import solve_half_block
from frameplug.mechanics.solid.half_block import as_values
from frameplug.mechanics.solid.saint_venant import solve_constant
from frameplug.mechanics.solid.table import SOLVER_VERSION
from frameplug.mechanics.torsion import fitted
from frameplug.model.shape import Shape, flanged, rectangle

SECTIONS, CRACKS, DEGREE, FACES = 240, 10, 3, 600


def random_shape(number: int, rng: np.random.Generator) -> Shape:
    """Of unit depth: half are rectangles, the rest tees, either way up, and I sections."""
    if number % 2 == 0:
        return rectangle(float(np.exp(rng.uniform(np.log(0.25), np.log(2.0)))), 1.0)
    web = rng.uniform(0.16, 0.5)
    bottom, top = ((web * rng.uniform(1.8, 4), rng.uniform(0.12, 0.25)) for _ in range(2))
    kind, flanges = [("tee", (None, top)), ("tee", (bottom, None)), ("i", (bottom, top))][number // 2 % 3]
    return flanged(kind, 1.0, web, flanges)


def samples() -> np.ndarray:
    """Rows of section number, family, depth, spacing, J, Jcrc and Jm, for unit depth."""
    rng, rows = np.random.default_rng(1), []
    for number in range(SECTIONS):
        shape = random_shape(number, rng)
        depths = rng.uniform(0.08, 0.7, CRACKS)
        spacings = np.exp(rng.uniform(np.log(0.12), np.log(1.5), CRACKS))

        def solve(
            shape: Shape = shape, depths: np.ndarray = depths, spacings: np.ndarray = spacings
        ) -> list[float]:
            J, values = solve_constant(shape, 1.0), []
            for depth, spacing in zip(depths, spacings, strict=True):
                block = solve_half_block(shape, depth, spacing, 0.2, mirrored=True)
                added = block.held + block.closing @ np.linalg.solve(block.stiffness, block.closing)
                values += [depth, spacing, J, solve_constant(shape, depth), 1 / (1 / J + 2 * added / spacing)]
            return values

        solved = cached(
            [SOLVER_VERSION, "fit", shape.edges.tolist(), depths.tolist(), spacings.tolist()], solve
        )
        rows.append(
            np.c_[
                np.full((CRACKS, 2), (number, fitted.FAMILIES.index(fitted.family(shape)))),
                np.reshape(solved, (-1, 5)),
            ]
        )
    return np.concatenate(rows)


def fits(rows: np.ndarray) -> list[dict]:
    """One for each choice of two, three or four variables, best first. Every fifth section is left out."""
    number, _, depth, spacing, J, Jcrc, Jm = rows.T
    k = (Jm - Jcrc) / (J - Jcrc)
    # Weighted so that least squares in ln(k/(1 − k)) is least squares in the relative error of Jm.
    weight, target = k * (1 - k) * (J - Jcrc) / Jm, np.log(k / (1 - k))
    known, left_out = fitted.variables(1.0, J, depth, Jcrc, spacing), number % 5 == 0
    found = []
    for names in (names for size in (2, 3, 4) for names in combinations(known, size)):
        columns = [known[name] for name in names]
        terms = fitted.polynomial_terms(columns, DEGREE)
        coefficients = np.linalg.lstsq((terms * weight[:, None])[~left_out], (target * weight)[~left_out])[0]
        error = np.abs((Jcrc + (J - Jcrc) / (1 + np.exp(-terms @ coefficients))) / Jm - 1)
        found.append(
            {
                "variables": names,
                "degree": DEGREE,
                "least": [round(float(column.min()), 2) for column in columns],
                "greatest": [round(float(column.max()), 2) for column in columns],
                "coefficients": [float(f"{value:.8g}") for value in coefficients],
                "mean_error": round(float(error[left_out].mean()), 4),
                "worst_error": round(float(error[left_out].max()), 4),
            }
        )
    return sorted(found, key=lambda fit: fit["mean_error"])


def all_fits() -> dict[str, list[dict]]:
    rows = samples()
    return {family: fits(rows[rows[:, 1] == number]) for number, family in enumerate(fitted.FAMILIES)}


def face_fit() -> list[list[float]]:
    """Coefficients for the δ coefficients of a rectangle's crack face, on which its bars act."""
    ratios = np.exp(np.random.default_rng(2).uniform(*np.log(fitted.FACE_RANGE), (FACES, 3)))

    def solve(width: float, depth: float, spacing: float) -> list[float]:
        return as_values(solve_half_block(rectangle(width, 1.0), depth, spacing, 0.2))

    values = [cached([SOLVER_VERSION, "face", *row], partial(solve, *row)) for row in ratios.tolist()]
    return np.linalg.lstsq(fitted.face_terms(ratios), values)[0].round(6).tolist()


def table(found: dict[str, list[dict]]) -> str:
    """Mean and worst error of Jm, with the best fit of each family in bold."""
    lines = ["| Variables | " + " | ".join(found) + " |", "|---" * (len(found) + 1) + "|"]
    for names in sorted((fit["variables"] for fit in found["rectangle"]), key=len):
        cells = []
        for ranked in found.values():
            fit = next(fit for fit in ranked if fit["variables"] == names)
            cell = f"{fit['mean_error']:.1%}, {fit['worst_error']:.0%}"
            cells.append(f"**{cell}**" if fit is ranked[0] else cell)
        lines.append(f"| {', '.join(names)} | {' | '.join(cells)} |")
    return "\n".join(lines)


if __name__ == "__main__":
    by_family = all_fits()
    print(table(by_family))
    if "--write" in sys.argv:
        best = {family: ranked[0] for family, ranked in by_family.items()}
        best["rectangle"]["face"] = face_fit()
        fitted.FILE.write_text(json.dumps(best) + "\n", "utf-8")
