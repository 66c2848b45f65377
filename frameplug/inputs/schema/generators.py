"""The keys of generated decks and floors."""

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from frameplug.inputs.schema.fields import (
    ONE_OR_MORE,
    Cover,
    Distance,
    Name,
    Quantity,
    Size,
    Span,
    Table,
    Whole,
    one_of,
    quantity,
)
from frameplug.inputs.schema.sections import MeshKeys
from frameplug.inputs.schema.slabs import FloorSlabKeys

SpanLengths = Annotated[list[Span], Field(min_length=1, max_length=300), ONE_OR_MORE]


def _named(value: Any) -> Any:
    return value if isinstance(value, dict) else {"section": value}


class CrossBeamKeys(Table):
    section: Name
    per_span: Annotated[Whole, Field(ge=0, le=50)] = 0


class SlabKeys(Table):
    section: Name | None = None
    thickness: Size | None = None
    material: Name | None = None
    bars: MeshKeys | None = None
    from_face: Cover = 0.04


class PierKeys(Table):
    section: Name
    edge_section: Name | None = None
    length: Span


class DeckKeys(Table):
    spans: SpanLengths
    girders: Annotated[Whole, Field(ge=2, le=200)]
    spacing: SpanLengths
    skew: Annotated[Quantity, quantity("angle", -math.radians(60.001), math.radians(60.001))] = 0.0
    section: Name
    edge_section: Name | None = None
    over_piers: PierKeys | None = None
    divisions: Annotated[Whole, Field(ge=1, le=200)] = 8
    continuous: bool = True
    cross_beams: (
        Annotated[CrossBeamKeys, BeforeValidator(_named, json_schema_input_type=str | CrossBeamKeys)] | None
    ) = None
    slab: Annotated[SlabKeys, BeforeValidator(_named, json_schema_input_type=str | SlabKeys)] | None = None
    overhang: Distance = 0.0
    omit: Annotated[list[Name], ONE_OR_MORE] = []


class SecondaryKeys(Table):
    section: Name
    per_bay: Annotated[Whole, Field(ge=1, le=25)] = 1
    direction: Annotated[str, one_of("x", "y")] = "y"


class FloorKeys(Table):
    bays_x: SpanLengths
    bays_y: SpanLengths
    height: Span
    storeys: Annotated[Whole, Field(ge=1, le=200)] = 1
    column: Name
    beam: Name | None = None
    slab: FloorSlabKeys | None = None
    edge_beam: Name | None = None
    secondary: SecondaryKeys | None = None
    diaphragms: bool = False
    omit: Annotated[list[Name], ONE_OR_MORE] = []
