"""The keys of membranes, of bedding, and of the design of bars."""

from typing import Annotated

from pydantic import Field

from frameplug import limits
from frameplug.inputs.schema.fields import Name, Names, Number, Quantity, Table, quantity
from frameplug.inputs.schema.slabs import PlanPolygon
from frameplug.units import MM

PerLength = Annotated[Quantity, quantity("pressure", 0)]
PerArea = Annotated[Quantity, quantity("density", 0)]


class MembraneKeys(Table):
    cells: Annotated[
        list[Annotated[list[Name], Field(min_length=3, max_length=4)]],
        Field(min_length=1, max_length=limits.SLAB_ELEMENTS),
    ]
    thickness: Annotated[Quantity, quantity("section", 0.001 * MM, 5.0)]
    E: Annotated[Quantity, quantity("stress", positive=True)]
    poisson: Annotated[Quantity, quantity("number", 0, 0.499)] = 0.2


class BeddingKeys(Table):
    members: Names | None = None
    line: tuple[PerLength, PerLength, PerLength] | None = None
    slabs: Names | None = None
    area: tuple[PerArea, PerArea, PerArea] | None = None
    patch: PlanPolygon | None = None


class DesignKeys(Table):
    combinations: Annotated[dict[Name, dict[Name, Number]], Field(max_length=limits.COMBINATIONS)] = {}
    load_factor: Annotated[Quantity, quantity("number", 1, 3)] | None = None
    scale: Annotated[Quantity, quantity("number", 0.2, 5)] = 1.0
    redesign: bool | None = None
