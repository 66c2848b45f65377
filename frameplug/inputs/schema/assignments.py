"""The keys of a sections file that tie its sections to a script's elements."""

from typing import Annotated

from pydantic import Field

from frameplug.inputs.schema.fields import Name, Names, Table, Whole, one_of

Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class SelectionKeys(Table):
    elements: Names | None = None
    area: Positive | str | None = None
    section_tag: Whole | None = None
    inertia: Positive | None = None
    modulus: Positive | None = None


class AssignKeys(SelectionKeys):
    section: Name
    base: Annotated[str, one_of("section", "model")] | None = None
    top: Annotated[str, one_of("y", "z", "-y", "-z")] | None = None
