"""The gross properties of ETABS's frame shapes. Metres; Iy is I33, and Avz is AS2."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from frameplug.inputs.etabs.records import Entry
from frameplug.mechanics.section.cyclic import SOLID_SHEAR_AREA
from frameplug.mechanics.solid.table import rectangle_constant
from frameplug.units import INCH

ROUND_SHEAR_AREA = 0.9
STEEL_POUNDS = 3.4
"""The weight of a foot of steel, per square inch."""
WEB_SHARE, FLANGE_WIDTH = 0.4, (0.35, 0.35)
"""Of a usual rolled beam: its web's share of the area; its width over its depth, and the most in metres."""


@dataclass(frozen=True)
class Shape:
    depth: float
    width: float
    A: float
    Iy: float
    Iz: float
    J: float
    Avz: float = 0.0
    Avy: float = 0.0
    """Zero is rigid in shear."""
    outline: Mapping[str, float | str] | None = None
    """The keys of a concrete section with this shape, if there can be one."""
    top: float | None = None
    """From the centroid, where that is not at half the depth."""


def drawn_shape(entry: Entry) -> Shape | None:
    """None if the file does not hold its sizes."""
    kind = entry.word("SHAPE").removeprefix("CONCRETE ").removeprefix("STEEL ")
    if kind == "GENERAL":
        return _general(entry)
    if not entry.all("D"):
        return None
    D = entry.size("D")
    if kind in ("CIRCLE", "ROD", "PIPE"):
        hole = D - 2 * entry.size("T" if entry.all("T") else "TW") if kind == "PIPE" else 0.0
        A, I = math.pi / 4 * (D**2 - max(hole, 0) ** 2), math.pi / 64 * (D**4 - max(hole, 0) ** 4)  # noqa: E741
        shear = A * (0.5 if hole > 0 else ROUND_SHEAR_AREA)
        return Shape(D, D, A, I, I, 2 * I, shear, shear, None if hole else {"shape": "circle", "diameter": D})
    if kind in ("RECTANGULAR", "RECTANGLE", "PLATE"):
        A = (B := entry.size("B")) * D
        shear, J = SOLID_SHEAR_AREA * A, float(rectangle_constant(B, D))
        outline: dict[str, float | str] = {"shape": "rectangle", "width": B, "depth": D}
        return Shape(D, B, A, A * D**2 / 12, A * B**2 / 12, J, shear, shear, outline)
    if kind not in ("I/WIDE FLANGE", "CHANNEL", "TEE", "L", "ANGLE", "TUBE", "BOX/TUBE", "BOX"):
        return None
    B, flange, web = map(entry.size, ("B", "TF", "TW"))
    if (
        flange * (1 if kind in ("TEE", "L", "ANGLE") else 2) >= D
        or web * (1 + ("BOX" in kind or kind == "TUBE")) > B
    ):
        raise entry.error("its flanges or its web fill it. Check D, B, TF and TW.")
    return _thin_walled(kind, D, B, flange, web)


def _thin_walled(kind: str, D: float, B: float, flange: float, web: float) -> Shape:
    aside, top = (B - web) / 2, (B, flange, 0.0, flange / 2)
    outline: dict[str, float | str] | None = None
    if kind in ("TEE", "L", "ANGLE"):
        plates = [top, (web, D - flange, aside * (kind != "TEE"), (D + flange) / 2)]
        if kind != "ANGLE":
            outline = {"shape": "tee" if kind == "TEE" else "ell", "depth": D, "web": web}
            outline |= {"top_flange.width": B, "top_flange.thickness": flange}
    else:
        places = {"I/WIDE FLANGE": [0.0], "CHANNEL": [aside]}.get(kind, [-aside, aside])
        plates = [top, (B, flange, 0.0, D - flange / 2), *((web, D - 2 * flange, y, D / 2) for y in places)]
    A, below, Iy, Iz = _moments(plates)
    webs = max(len(plates) - 2, 1)
    J = sum(float(rectangle_constant(b, h)) for b, h, _, _ in plates)
    if webs == 2:  # Bredt
        J = 2 * ((B - web) * (D - flange)) ** 2 / ((B - web) / flange + (D - flange) / web)
    across = (len(plates) - webs) * B * flange * (1 if webs == 2 else SOLID_SHEAR_AREA)
    return Shape(D, B, A, Iy, Iz, J, webs * D * web, across, outline, below)


def _moments(plates: Sequence[tuple[float, float, float, float]]) -> tuple[float, float, float, float]:
    """A, the centroid's depth, Iy and Iz, of rectangles (width, height, centre across, centre's depth)."""
    A = sum(b * h for b, h, _, _ in plates)
    across, below = (sum(plate[0] * plate[1] * plate[axis] for plate in plates) / A for axis in (2, 3))
    return (
        A,
        below,
        sum(b * h * (h**2 / 12 + (z - below) ** 2) for b, h, _, z in plates),
        sum(b * h * (b**2 / 12 + (y - across) ** 2) for b, h, y, _ in plates),
    )


def _general(entry: Entry) -> Shape:
    def value(power: int, *keys: str, default: float | None = None) -> float:
        key = next((key for key in keys if entry.all(key)), keys[0])
        return entry.number(key, default, 1e-30 if default is None else 0) * entry.file.length**power

    A, Iy, Iz = value(2, "AREA", "A"), value(4, "I33"), value(4, "I22")
    if value(4, "I23", default=0.0) > 1e-3 * min(Iy, Iz):
        entry.file.skip("FRAMESECTION I23", entry.line, "it is left out")
    shears = value(2, "AS2", default=0.0), value(2, "AS3", default=0.0)
    depth, width = (entry.size(key, math.sqrt(12 * I / A)) for key, I in (("D", Iy), ("B", Iz)))  # noqa: E741
    return Shape(depth, width, A, Iy, Iz, value(4, "TORSION", "J"), *shears)


def guessed_shape(name: str) -> Shape | None:
    """An American wide flange's name is its rough depth and its weight: so A is right, and Iy roughly."""
    if not (match := re.fullmatch(r"W([1-9]\d?)X([1-9]\d{0,2}(?:\.\d)?)", name)):
        return None
    D, A = float(match[1]) * INCH, float(match[2]) / STEEL_POUNDS * INCH**2
    B = min(max(FLANGE_WIDTH[0] * D, 12 * A / D), D, FLANGE_WIDTH[1])
    flange = min((1 - WEB_SHARE) * A / (2 * B), D / 4)
    return _thin_walled("I/WIDE FLANGE", D + flange, B, flange, (A - 2 * B * flange) / (D - flange))
