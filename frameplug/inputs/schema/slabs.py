"""The keys of slabs."""

from typing import Annotated

from pydantic import Field

from frameplug import limits
from frameplug.inputs.schema.fields import (
    ONE_OR_MORE,
    Angle,
    Cover,
    Distance,
    Length,
    Name,
    Names,
    Quantity,
    Span,
    Table,
    one_of,
    quantity,
)
from frameplug.inputs.schema.sections import AssumedBarKeys, MeshKeys
from frameplug.units import MM

PlanLine = Annotated[list[tuple[Length, Length]], Field(min_length=2, max_length=limits.SLAB_CORNERS)]
PlanPolygon = Annotated[list[tuple[Length, Length]], Field(min_length=3, max_length=limits.SLAB_CORNERS)]
Thickness = Annotated[Quantity, quantity("section", 20 * MM, 5.0)]


class LayerKeys(MeshKeys):
    from_face: Cover


class FaceKeys(Table):
    x: LayerKeys | None = None
    y: LayerKeys | None = None


class BuildUpKeys(Table):
    """What is left out of a region is as in the rest of the slab."""

    thickness: Thickness | None = None
    bottom: FaceKeys | None = None
    top: FaceKeys | None = None


class RegionKeys(BuildUpKeys):
    outline: PlanPolygon


class OverColumnKeys(RegionKeys):
    """One of the regions that `over_columns` makes."""


class ColumnRegionKeys(BuildUpKeys):
    size: Span


class PlateKeys(BuildUpKeys):
    thickness: Thickness
    material: Name
    openings: Annotated[list[PlanPolygon], Field(max_length=2000)] = []
    regions: Annotated[list[RegionKeys], Field(max_length=2000), ONE_OR_MORE] = []
    mesh: Annotated[Quantity, quantity("length", 0.02, 20)] | None = None
    angle: Angle = 0.0
    bars: AssumedBarKeys | None = None


class PlacedSlabKeys(PlateKeys):
    outline: PlanPolygon | None = None
    level: Length | None = None
    elements: Names | None = None
    """In a script's sections file."""
    edges: Annotated[list[Annotated[str, one_of("free", "simple", "fixed")]], ONE_OR_MORE] = ["free"]


class FloorSlabKeys(PlateKeys):
    overhang: Annotated[list[Distance], Field(min_length=1, max_length=4), ONE_OR_MORE] = [0.0]
    over_columns: ColumnRegionKeys | None = None
