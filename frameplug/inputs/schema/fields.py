"""The building blocks of the schema: tables, names, and quantities that turn into SI as they are read."""

import math
import re
import unicodedata
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, WithJsonSchema

from frameplug.codes import aci318
from frameplug.units import COMMON, MM, Units
from frameplug.wording import suggest


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


def quantity(kind: str, low: float = -math.inf, high: float = math.inf, positive: bool = False) -> Any:
    """A validator for a quantity that must lie between `low` and `high`, in SI."""

    def convert(value: object, info: ValidationInfo) -> float:
        units: Units = info.context or Units()
        number = units.to_si(value, kind)
        if number <= 0 and (positive or low > 0):
            raise ValueError("it must be more than zero. Give a positive value.")
        if low <= number <= high:
            return number
        if high == math.inf:
            allowed = f"at least {units.show(low, kind)}"
        else:
            allowed = f"from {units.show(low, kind)} to {units.show(high, kind)}"
        likely = _likely_unit(number / units.sizes[kind], kind, low, high)
        remedy = f' It looks like a value in {likely}: write "{value} {likely}", or change `units`.'
        usable = likely and not isinstance(value, str)
        raise ValueError(
            f"{units.show(number, kind)} is not credible here; give a value {allowed}."
            + (remedy if usable else "")
        )

    return BeforeValidator(convert)


def _likely_unit(number: float, kind: str, low: float, high: float) -> str | None:
    power = {"area": 2, "inertia": 4}.get(kind, 1)
    dimension = (1, -2) if kind == "stress" else (0, 1)
    if kind in ("stress", "section", "length", "area", "inertia"):
        for unit, size in COMMON[dimension].items():
            if low <= number * size**power <= high:
                return unit + (f"^{power}" if power > 1 else "")
    return None


def plain_name(value: object) -> str:
    """1 and "1" are one name, and so are the two ways of writing an accented letter."""
    return unicodedata.normalize("NFC", str(value).strip())


def _name(value: object) -> object:
    if type(value) is str and value.isascii() and (plain := value.strip()):
        return plain  # as nearly all are, and a large model has a hundred thousand
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int | float) or not str(value).strip():
        raise ValueError("this is not a name. Give some text or a whole number.")
    text = plain_name(value)
    if text.encode(errors="replace").decode() != text:
        raise ValueError("this name holds a broken character. Retype it.")
    return text


def one_of(*words: str) -> Any:
    """A validator for a keyword, in any case."""
    known = {word.casefold(): word for word in words}

    def choose(value: object) -> str:
        if isinstance(value, str) and value.strip().casefold() in known:
            return known[value.strip().casefold()]
        raise ValueError(f"unknown choice. {suggest(str(value), words)}")

    return BeforeValidator(
        choose, json_schema_input_type=Annotated[str, WithJsonSchema({"enum": list(words)})]
    )


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _no_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("this is not a number. Give a whole number.")
    return value


def _numbered_bar(value: object) -> object:
    if not (isinstance(value, str) and (match := re.fullmatch(r"\s*(?:#|No\.?)\s*(\d{1,3})\s*", value))):
        return value
    if int(match[1]) not in aci318.BAR_DIAMETERS:
        raise ValueError(
            f"there is no such bar. Use one of #{', #'.join(map(str, aci318.BAR_DIAMETERS))}, or give "
            f"its diameter."
        )
    return f"{aci318.BAR_DIAMETERS[int(match[1])]} in"


ALONE = "x-item-alone"
"""Marks such a list while the JSON Schema is made."""


class _OneOrMore(BeforeValidator):
    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return handler(schema) | {ALONE: True}


ONE_OR_MORE = _OneOrMore(_listed)
"""Lets one item stand for a list of one."""

Quantity = Annotated[float, WithJsonSchema({"type": ["number", "string"]})]
Name = Annotated[str, WithJsonSchema({"type": ["string", "integer"]}), BeforeValidator(_name)]
Names = Annotated[list[Name], Field(min_length=1), ONE_OR_MORE]
Whole = Annotated[int, BeforeValidator(_no_flag)]
Number = Annotated[Quantity, quantity("number", -1e9, 1e9)]
Length = Annotated[Quantity, quantity("length", -1e8, 1e8)]
Distance = Annotated[Quantity, quantity("length", 0, 1e4)]
Span = Annotated[Quantity, quantity("length", 0.05, 500)]
Size = Annotated[Quantity, quantity("section", 20 * MM, 50)]
Cover = Annotated[Quantity, quantity("section", 5 * MM, 50)]
Diameter = Annotated[Quantity, quantity("section", 2 * MM, 80 * MM), BeforeValidator(_numbered_bar)]
Force = Annotated[Quantity, quantity("force")]
Moment = Annotated[Quantity, quantity("moment")]
Line = Annotated[Quantity, quantity("line")]
Angle = Annotated[Quantity, quantity("angle")]
Place = tuple[Length, Length, Length]
