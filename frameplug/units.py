"""A model's units, and quantities that carry their own."""

import math
import re
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

MM, MPA = 1e-3, 1e6
INCH, POUND = 0.0254, 4.4482216152605
FOOT, KIP = 12 * INCH, 1e3 * POUND

KINDS: dict[str, dict[str, int]] = {
    "force": {"force": 1},
    "length": {"length": 1},
    "section": {"section": 1},
    "stress": {"stress": 1},
    "moment": {"force": 1, "length": 1},
    "moment_per_width": {"force": 1},
    "line": {"force": 1, "length": -1},
    "pressure": {"force": 1, "length": -2},
    "density": {"force": 1, "length": -3},
    "rigidity": {"force": 1, "length": 2},
    "area": {"section": 2},
    "inertia": {"section": 4},
    "seam": {"stress": 1, "section": -1},
    "curvature": {"length": -1},
    "rotation": {},
    "angle": {},
    "number": {},
}
"""What each kind of quantity is made of. Rotations are in radians and angles in degrees."""

_DIMENSIONS = {"force": (1, 0), "length": (0, 1), "section": (0, 1), "stress": (1, -2)}
COMMON: dict[tuple[int, int], dict[str, float]] = {
    (1, 0): {"N": 1.0, "kN": 1e3, "MN": 1e6, "lbf": POUND, "kip": KIP},
    (0, 1): {"m": 1.0, "mm": MM, "cm": 1e-2, "in": INCH, "ft": FOOT},
    (1, -2): {"MPa": MPA, "Pa": 1.0, "kPa": 1e3, "GPa": 1e9, "psi": POUND / INCH**2, "ksi": KIP / INCH**2},
}
"""These spare most runs the half second that pint takes to load."""

_SPELLINGS = {
    **{"Н": "N", "кН": "kN", "МН": "MN", "м": "m", "см": "cm", "мм": "mm", "тс": "tf", "кгс": "kgf"},
    **{"Па": "Pa", "кПа": "kPa", "МПа": "MPa", "ГПа": "GPa", "кНм": "kN*m"},
    **{
        "kNm": "kN*m",
        "Nm": "N*m",
        "Nmm": "N*mm",
        "MNm": "MN*m",
        "KN": "kN",
        "kn": "kN",
        "Mpa": "MPa",
        "mpa": "MPa",
    },
    **{"lb": "lbf", "kips": "kip", "klf": "(kip/ft)", "plf": "(lbf/ft)", "psf": "(lbf/ft^2)"},
    **{"ksf": "(kip/ft^2)", "pcf": "(lbf/ft^3)"},
}
_ANY_CASE = {
    unit.casefold(): unit
    for unit in (
        "m",
        "mm",
        "cm",
        "in",
        "ft",
        "N",
        "kN",
        "kip",
        "lbf",
        "Pa",
        "kPa",
        "MPa",
        "GPa",
        "psi",
        "ksi",
        "tf",
        "kgf",
    )
}
_ANY_CASE |= {"knm": "kN*m", "tonf": "tf", "tonne": "tf", "kips": "kip", "lb": "lbf"}
"""Headings are often in capitals. None of these means anything else to an engineer in another case."""
_FEET_AND_INCHES = re.compile(
    r"\s*(-?)(?:(\d+(?:\.\d+)?)\s*['’′])?\s*-?\s*"
    r"""(?:(\d+(?:\.\d+)?)?(?:[ -]*(?<!\d)(\d+)/([1-9]\d*))?\s*(["”″]|''))?\s*"""
)
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FACTOR = r"[^\W\d]+(?:\^?[2-4])?"
_UNIT = re.compile(rf"{_FACTOR}(?:[*/]{_FACTOR}){{0,3}}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def unit_size(unit: str, kind: str) -> float:
    """One `unit` in SI, which must measure this `kind` of quantity."""
    if kind in ("angle", "rotation"):
        unit = unit.casefold()
        angles = {"rad": 1.0, "mrad": 1e-3, "deg": math.pi / 180, "°": math.pi / 180}
        if unit in angles:
            return angles[unit]
        raise ValueError(f'"{unit}" is not an angle. Use deg or rad.')
    force, length = (
        sum(power * _DIMENSIONS[base][axis] for base, power in KINDS[kind].items()) for axis in (0, 1)
    )
    if unit in COMMON.get((force, length), {}):
        return COMMON[force, length][unit]
    text = unit.replace("**", "^").translate(str.maketrans("²³⁴·.-", "234***"))
    text = re.sub(r"\s+", "*", re.sub(r"\s*([*/^])\s*", r"\1", text.strip()))
    remedy = (
        f'"{unit}" is not a unit of this quantity. Use one like {Units().label(kind) or "a plain number"}.'
    )
    if len(text) > 60 or not _UNIT.fullmatch(text):
        raise ValueError(remedy)
    text = re.sub(
        r"[^\W\d]+", lambda word: _SPELLINGS.get(word[0]) or _ANY_CASE.get(word[0].casefold(), word[0]), text
    )
    try:
        size = _registry().Quantity(1.0, re.sub(r"\^?(\d)", r"**\1", text))
        return float(size.to(f"N**{force} * m**{length}").magnitude)
    except Exception:  # pint's parser raises many kinds
        raise ValueError(remedy) from None


def inches(text: str) -> float | None:
    """Of a length such as 20'-6" or 5/8"; None for any other text."""
    match = _FEET_AND_INCHES.fullmatch(text[:60])
    if not match or not (match[2] or match[3] or match[4]):
        return None
    size = 12 * float(match[2] or 0) + float(match[3] or 0) + float(match[4] or 0) / float(match[5] or 1)
    return -size if match[1] else size


@dataclass(frozen=True)
class Units:
    force: str = "kN"
    length: str = "m"
    section: str = "mm"
    stress: str = "MPa"

    @cached_property
    def sizes(self) -> dict[str, float]:
        """The SI value of one unit of each kind."""
        base = {name: unit_size(getattr(self, name), name) for name in _DIMENSIONS}
        sizes = {
            kind: math.prod(base[name] ** power for name, power in parts.items())
            for kind, parts in KINDS.items()
        }
        return sizes | {"angle": math.pi / 180}

    def label(self, kind: str) -> str:
        if kind == "moment_per_width":
            return f"{self.label('moment')}/{self.length}"
        text = {"rotation": "rad", "angle": "deg"}.get(kind, "")
        for name, power in KINDS[kind].items():
            joint = (text or "1") + "/" if power < 0 else text + "·" if text else ""
            text = joint + getattr(self, name) + " ²³⁴"[abs(power) - 1].strip()
        return text

    @property
    def small(self) -> tuple[str, float]:
        """The unit in which deflections are shown, and how many of it make one `length`."""
        inch = any(math.isclose(self.sizes["length"], size) for size in (INCH, FOOT))
        return ("in", self.sizes["length"] / INCH) if inch else ("mm", self.sizes["length"] / MM)

    def show(self, value: float, kind: str) -> str:
        return f"{value / self.sizes[kind]:.6g} {self.label(kind)}".strip()

    def to_si(self, value: object, kind: str) -> float:
        """A number in these units, or text such as "24 in"."""
        size = self.sizes[kind]
        if isinstance(value, str):
            value = value if (imperial := inches(value)) is None else f"{imperial!r} in"
            match = re.fullmatch(rf"\s*({NUMBER})\s*([^\d\s,.].*?)?\s*", value.replace("−", "-"))
            if not match:
                raise ValueError('this is not a number. Write it like 2.5, or with its unit like "2.5 m".')
            value, size = match[1], unit_size(match[2], kind) if match[2] else size
        elif isinstance(value, bool) or not isinstance(value, int | float):
            raise ValueError("this is not a number. Give one number.")
        if isinstance(value, int) and abs(value) > 1e30 or not abs(float(value) * size) < 1e20:
            raise ValueError("this is not a usable number. Give a finite one of ordinary size.")
        return float(value) * size
