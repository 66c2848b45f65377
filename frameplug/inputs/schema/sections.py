"""The keys of materials and sections."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from frameplug import limits
from frameplug.codes import en1992
from frameplug.codes.en1992_annex_b import CEMENTS
from frameplug.inputs.schema.fields import (
    ONE_OR_MORE,
    Cover,
    Diameter,
    Name,
    Quantity,
    Size,
    Table,
    Whole,
    one_of,
    quantity,
)
from frameplug.mechanics.torsion import METHODS
from frameplug.units import MM, MPA, Units

Method = Annotated[str, one_of(*METHODS)]
Coordinate = Annotated[Quantity, quantity("section", -1e3, 1e3)]
Outline = Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=3, max_length=limits.CORNERS)]
Modulus = Annotated[Quantity, quantity("stress", 300 * MPA, 1e19)]
Inertia = Annotated[Quantity, quantity("inertia", 1e-18, 1e12)]
UnitWeight = Annotated[Quantity, quantity("density", 0, 100e3)]


def _strength_class(value: object) -> object:
    """ "C30/37" has the cylinder strength first. "C30" alone is a cube strength in some countries."""
    match = (
        re.fullmatch(r"\s*[CС]\s*(\d{1,3})\s*(/\s*\d{1,3})?\s*", value, re.IGNORECASE)
        if isinstance(value, str)
        else None
    )
    if match and not match[2]:
        raise ValueError(
            'this may be a cube or a cylinder strength. Give the cylinder strength, or a class like "C30/37".'
        )
    return f"{match[1]} MPa" if match else value


Days = Annotated[Quantity, quantity("number", 0.5, 1e5)]
Expansion = Annotated[Quantity, quantity("number", 0, 1e-4)]


class ExposureKeys(Table):
    humidity: Annotated[Quantity, quantity("number", 20, 100)]
    cement: Annotated[str, one_of(*CEMENTS)] = "N"
    cured: Days = 7.0
    loaded: Days = 28.0
    age: Days = 25550.0

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.age < self.loaded:
            raise ValueError("`age` is before `loaded`. Give both in days since casting.")
        return self


class MaterialKeys(Table):
    fck: Annotated[Quantity, quantity("stress", 5 * MPA, 200 * MPA), BeforeValidator(_strength_class)]
    Ec: Annotated[Quantity, quantity("stress", 2000 * MPA, 100e3 * MPA)] | None = None
    fct: Annotated[Quantity, quantity("stress", 0.01 * MPA, 100 * MPA)] | None = None
    poisson: Annotated[Quantity, quantity("number", 0, 0.4)] = en1992.POISSON
    Es: Annotated[Quantity, quantity("stress", 35e3 * MPA, 300e3 * MPA)] = en1992.STEEL_MODULUS
    fyk: Annotated[Quantity, quantity("stress", 100 * MPA, 2500 * MPA)] = 500 * MPA
    creep: Annotated[Quantity, quantity("number", 0, 10)] | None = None
    unit_weight: UnitWeight = 25e3
    expansion: Expansion = en1992.EXPANSION
    flexural_strength: bool = False
    exposure: ExposureKeys | None = None

    @model_validator(mode="after")
    def _one_creep(self) -> Self:
        if self.exposure and self.creep is not None:
            raise ValueError("`exposure` derives the creep. Remove it, or `creep`.")
        return self


class FlangeKeys(Table):
    width: Size | None = None
    thickness: Size


class BarKeys(Table):
    """A row (from_top or from_bottom), a ring (from_face), or one bar (at)."""

    count: Annotated[Whole, Field(ge=1, le=limits.BARS)] = 1
    diameter: Diameter
    from_bottom: Cover | None = None
    from_top: Cover | None = None
    from_side: Cover | None = None
    from_face: Cover | None = None
    at: tuple[Coordinate, Coordinate] | None = None


def _steel_ratio(value: object) -> float:
    """No real ratio is as much as 0.1, nor any real percentage less, so either may be given."""
    percent = isinstance(value, str) and value.strip().endswith("%")
    number = Units().to_si(str(value).strip().removesuffix("%") if percent else value, "number")
    ratio = number / 100 if percent or number >= 0.1 else number
    if not 0.0005 <= ratio <= 0.08:
        raise ValueError('this is not a credible share of steel. Give from "0.05%" to "8%".')
    return ratio


def _design(value: object) -> object:
    if isinstance(value, str) and value.strip().casefold() != "design":
        raise ValueError('unknown choice. Give "design", or a table like { ratio = "1%" }.')
    return {} if isinstance(value, str) else value


class AssumedKeys(Table):
    """With no ratio, the bars are designed."""

    ratio: Annotated[Quantity, BeforeValidator(_steel_ratio)] | None = None
    from_face: Cover | None = None


AssumedBarKeys = Annotated[
    AssumedKeys, BeforeValidator(_design, json_schema_input_type=Literal["design"] | AssumedKeys)
]


def _kind_of_bars(value: object) -> str:
    table = isinstance(value, dict) and ("ratio" in value or value.keys() <= {"from_face"})
    return "assumed" if table or isinstance(value, str | AssumedKeys) else "rows"


class MeshKeys(Table):
    diameter: Diameter
    spacing: Annotated[Quantity, quantity("section", 20 * MM, 2.0)]


class StirrupKeys(MeshKeys):
    legs: Annotated[Whole, Field(ge=2, le=40)] = 2
    cross_legs: Annotated[Whole, Field(ge=2, le=40)] = 2


class SectionKeys(Table):
    shape: Annotated[str, one_of("rectangle", "tee", "ell", "i", "box", "circle", "polygon", "elastic")]
    width: Size | None = None
    depth: Size | None = None
    web: Size | None = None
    wall: Size | None = None
    diameter: Size | None = None
    top_flange: FlangeKeys | None = None
    bottom_flange: FlangeKeys | None = None
    side: Annotated[str, one_of("left", "right")] = "left"
    points: Outline | None = None
    voids: Annotated[list[Outline], Field(max_length=20)] = []
    material: Name | None = None
    bars: Annotated[
        Annotated[list[BarKeys], ONE_OR_MORE, Tag("rows")] | Annotated[AssumedBarKeys, Tag("assumed")],
        Discriminator(_kind_of_bars),
    ] = []
    stirrups: StirrupKeys | None = None
    flange_links: MeshKeys | None = None
    method: Method | None = None
    crack_spacing: Annotated[Quantity, quantity("section", 5 * MM, 20.0)] | None = None
    crack_height: Annotated[
        list[Annotated[Quantity, quantity("section", 0, 50)]], Field(min_length=1, max_length=2), ONE_OR_MORE
    ] = []
    E: Modulus | None = None
    G: Modulus | None = None
    A: Annotated[Quantity, quantity("area", 5 * MM**2, 1e6)] | None = None
    Avy: Annotated[Quantity, quantity("area", positive=True)] | None = None
    Avz: Annotated[Quantity, quantity("area", positive=True)] | None = None
    Iy: Inertia | None = None
    Iz: Inertia | None = None
    J: Annotated[Quantity, quantity("inertia", 1e-24, 1e12)] | None = None
    unit_weight: UnitWeight | None = None
    expansion: Expansion | None = None
