"""The keys of shrinkage, temperature, tendons and limits in service."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from frameplug.codes import en1992
from frameplug.inputs.schema.fields import Distance, Name, Names, Quantity, Table, one_of, quantity
from frameplug.inputs.schema.sections import Coordinate
from frameplug.units import MM, MPA, Units

LARGEST_SHRINKAGE = 0.003
FROM_EXPOSURE = -1.0
"""Stands for `shrinkage = true`."""


def _shrinkage(value: Any) -> float:
    if value is True:
        return FROM_EXPOSURE
    strain = Units().to_si(value, "number")
    if strain < 0:
        raise ValueError(f"shortening is positive here. Write {-strain:g}.")
    if strain > LARGEST_SHRINKAGE:
        unit, size = (
            ("microstrain", 1e-6)
            if strain > 3
            else ("per mille", 1e-3)
            if strain > 0.1
            else ("percent", 0.01)
        )
        raise ValueError(
            f"a strain over {LARGEST_SHRINKAGE} is not credible. If this is in {unit}, write "
            f"{strain * size:g}."
        )
    return strain


def _no_share(stress: float) -> float:
    if stress <= MPA:
        raise ValueError("this looks like a share of the strength. Give the stress itself.")
    return stress


ShrinkageStrain = Annotated[float, BeforeValidator(_shrinkage, json_schema_input_type=bool | float | str)]
Kelvins = Annotated[Quantity, quantity("number", -150, 150)]
Slenderness = Annotated[Quantity, quantity("number", 10, 1e5)]
AllowedStress = Annotated[Quantity, quantity("stress", 0, 2500 * MPA), AfterValidator(_no_share)]


class TemperatureKeys(Table):
    top_minus_bottom: Kelvins = 0.0
    uniform: Kelvins = 0.0


class TendonKeys(Table):
    members: Names | None = None
    girders: bool | Names = False
    force: Annotated[Quantity, quantity("force", 0, positive=True)]
    area: Annotated[Quantity, quantity("area", 5 * MM**2, 1.0)]
    bonded: bool = True
    curve: Annotated[str, one_of("parabolic", "straight")] | None = None
    profile: Annotated[list[tuple[Distance, Coordinate]], Field(min_length=2, max_length=2000)]
    case: Name = "P"
    Ep: Annotated[Quantity, quantity("stress", 35e3 * MPA, 300e3 * MPA)] = en1992.STRAND_MODULUS
    fpk: Annotated[Quantity, quantity("stress", 500 * MPA, 3500 * MPA)] = 1860 * MPA


class LimitKeys(Table):
    span_over_deflection: Slenderness | None = None
    span_over_added_deflection: Slenderness | None = None
    since: Name | None = None
    crack_width: Annotated[Quantity, quantity("section", 0.01 * MM, 2 * MM)] | None = None
    steel_stress: AllowedStress | None = None
    concrete_stress: AllowedStress | None = None
    tendon_stress: AllowedStress | None = None
    decompression: bool = False
