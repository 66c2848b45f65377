"""The keys of walls, and of members' cracked zones."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from frameplug.inputs.schema.fields import (
    Diameter,
    Distance,
    Length,
    Name,
    Names,
    Quantity,
    Size,
    Table,
    Whole,
    one_of,
    quantity,
)
from frameplug.inputs.schema.sections import AssumedBarKeys, MeshKeys
from frameplug.units import MM, MPA

SeamStiffness = Annotated[Quantity, quantity("seam", 0.01 * MPA / MM, 1e6 * MPA / MM)]
Polylines = Annotated[
    list[Annotated[list[tuple[Length, Length]], Field(min_length=2, max_length=1000)]], Field(max_length=2000)
]


def _pattern(value: Any) -> Any:
    return {"pattern" if isinstance(value, str) else "lines": value}


def _strips(value: Any) -> Any:
    if value in ("all", "short") or (type(value) is int and 3 <= value <= 6):
        return value
    raise ValueError('give "all", "short", or a number of strips from 3 to 6.')


class SeamKeys(Table):
    normal: SeamStiffness | None = None
    shear: SeamStiffness | None = None


class WallCracks(Table):
    pattern: Annotated[str, one_of("predicted", "envelope", "none")] = "predicted"
    lines: Polylines | None = None


class ZoneCracks(Table):
    pattern: Annotated[str, one_of("crossing", "rising", "falling")] = "crossing"
    lines: Polylines | None = None


class BoundaryKeys(Table):
    count: Annotated[Whole, Field(ge=1, le=500)]
    diameter: Diameter
    length: Size


class OpeningKeys(Table):
    along: tuple[Distance, Distance]
    z: tuple[Length, Length]


class WallKeys(Table):
    start: tuple[Length, Length] | None = None
    end: tuple[Length, Length] | None = None
    levels: Annotated[list[Length], Field(min_length=2, max_length=500)] | None = None
    base: Annotated[str, one_of("fixed", "pinned", "free")] = "fixed"
    thickness: Annotated[Quantity, quantity("section", 40 * MM, 5.0)]
    material: Name
    horizontal: MeshKeys | None = None
    vertical: MeshKeys | None = None
    boundary: BoundaryKeys | None = None
    bars: AssumedBarKeys | None = None
    out_of_plane: Annotated[Quantity, quantity("number", 0.001, 1000)] = 1.0
    openings: Annotated[list[OpeningKeys], Field(max_length=2000)] = []
    mesh: Annotated[Quantity, quantity("length", 0.02, 20)] = 0.5
    cracks: (
        Annotated[WallCracks, BeforeValidator(_pattern, json_schema_input_type=str | list[Any])] | None
    ) = None
    method: Annotated[str, one_of("strips", "slits")] = "strips"
    strips: Annotated[str | int, BeforeValidator(_strips)] = "all"
    seam: SeamKeys | None = None
    elements: Names | None = None
    """In a script's sections file."""


class ZoneKeys(Table):
    between: tuple[Distance, Distance]
    cracks: (
        Annotated[ZoneCracks, BeforeValidator(_pattern, json_schema_input_type=str | list[Any])] | None
    ) = None
    seam: SeamKeys | None = None
