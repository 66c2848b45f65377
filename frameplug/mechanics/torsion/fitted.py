"""The averaged-stiffness method with k from a closed-form fit: instant, and a little less exact.

`benchmarks/fit_k.py` makes `fitted.json` from this project's own solid analyses.
"""

import json
from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np

from frameplug.mechanics.section.face import Face
from frameplug.mechanics.solid.half_block import from_values
from frameplug.mechanics.solid.table import partial_constants
from frameplug.mechanics.torsion.crack import Cracks, FaceSprings, Twist
from frameplug.model.arrays import Array, value_record
from frameplug.model.shape import Shape

FILE = Path(__file__).with_suffix(".json")
RANGE = (
    "it holds for rectangles with b from 0.25h to 2h, crack heights of 0.3h to 0.92h and spacings "
    "of 0.12h to 1.5h; on flanged sections it can be out by half"
)
FAMILIES = ("rectangle", "flanged")
FACE_RANGE = ((0.25, 0.06, 0.12), (2.0, 0.75, 1.5))
"""The least and greatest b/h, x/h and l/h of the fit of a rectangle's crack face."""
FACE_DEGREE = 5


def family(shape: Shape) -> str:
    """Four variables cannot tell a rectangle from a flanged shape, so each has a fit of its own."""
    return FAMILIES[shape.kind != "rectangle"]


def variables(h: float, J: float, depth: Array, Jcrc: Array, spacing: Array) -> dict[str, Array]:
    return {
        "hcrc/h": 1 - depth / h,
        "ln(Jcrc/Jtot)": np.log(Jcrc / J),
        "ln(h/l)": np.log(h / spacing),
        "ln(Jcrc/l^4)": np.log(Jcrc / spacing**4),
    }


def polynomial_terms(columns: Sequence[Array], degree: int) -> Array:
    """[point, term]: 1, then every product of up to `degree` of the columns."""
    products = [
        pick for size in range(1, degree + 1) for pick in combinations_with_replacement(columns, size)
    ]
    return np.stack([np.ones_like(columns[0]), *(np.prod(pick, axis=0) for pick in products)], axis=1)


def face_terms(ratios: Array) -> Array:
    """[point, term] for rows of b/h, x/h and l/h."""
    low, high = np.log(FACE_RANGE)
    return polynomial_terms(list((2 * (np.log(ratios) - low) / (high - low) - 1).clip(-1, 1).T), FACE_DEGREE)


@value_record
class Fit:
    """One family's entry in the file."""

    variables: list[str]
    degree: int
    coefficients: list[float]
    least: list[float]
    greatest: list[float]
    """Of each variable, among the solves that were fitted."""
    face: list[list[float]] | None
    """[term, value] of a rectangle's half block."""


@cache
def _fit(shape: Shape) -> Fit:
    entry = json.loads(FILE.read_text("utf-8"))[family(shape)]
    return Fit(*(entry.get(one.name) for one in fields(Fit)))


def _inputs(face: Face, depth: Array, spacing: Array) -> tuple[Array, Array, Array]:
    """Jcrc, the fit's variables, and the same held within the range that was fitted."""
    Jcrc, fit = partial_constants(face.shape, depth), _fit(face.shape)
    known = variables(face.shape.depth, face.J, depth, Jcrc, spacing)
    values = np.stack([known[name] for name in fit.variables], axis=1)
    return Jcrc, values, values.clip(fit.least, fit.greatest)


def in_range(face: Face, depth: Array, spacing: Array) -> Array:
    _, values, held = _inputs(face, depth.clip(1e-3 * face.shape.depth), spacing)
    shape = face.shape
    usual = shape.kind == "rectangle" and 0.25 <= shape.width / shape.depth <= 2
    return (np.abs(values - held) < 0.01).all(axis=1) & usual


def twist(cracks: Cracks) -> Twist:
    """Jm = k·Jtot + (1 − k)·Jcrc, with ln(k/(1 − k)) a polynomial; the bars then stiffen the crack."""
    face, fit = cracks.face, _fit(cracks.face.shape)
    Jcrc, _, held = _inputs(face, cracks.depth, cracks.spacing)
    k = 1 / (1 + np.exp(-polynomial_terms(list(held.T), fit.degree) @ fit.coefficients))
    mean = k * face.J + (1 - k) * Jcrc
    cut = cracks.spacing / face.material.G * (1 / mean - 1 / face.J)
    crack, force = _with_bars(cracks, cut, fit.face) if fit.face else FaceSprings(cracks).beside(cut)
    return Twist(1 / face.GJ + crack / cracks.spacing, force, {"Jm/Jtot": mean / face.J})


def _with_bars(cracks: Cracks, cut: Array, coefficients: list[list[float]]) -> tuple[Array, Array]:
    """A rectangle's crack rotation and dowel force, from fitted δ coefficients.

    A rigid turn about the ligament would make the bars of a deep crack up to twice too stiff.
    """
    shape, G = cracks.face.shape, cracks.face.material.G
    sizes = np.c_[np.full_like(cracks.depth, shape.width), cracks.depth, cracks.spacing]
    blocks = from_values((face_terms(sizes / shape.depth) @ coefficients).T, shape.depth)
    turn, force = FaceSprings(cracks).respond(G * blocks.stiffness, blocks.closing)
    return cut * (blocks.held + G * turn) / blocks.bars_cut, force
