"""The keys of seismic cases."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from frameplug.codes.en1998 import ACCIDENTAL_ECCENTRICITY, GROUNDS
from frameplug.inputs.schema.fields import ONE_OR_MORE, Name, Number, Quantity, Table, Whole, one_of, quantity

Acceleration = Annotated[Quantity, quantity("number", 0, 6)]
Peak = Annotated[Quantity, quantity("number", 0.001, 3)]
Period = Annotated[Quantity, quantity("number", 0.01, 30)]
Eccentricity = Annotated[
    Annotated[Quantity, quantity("number", 0, 0.3)],
    BeforeValidator(
        lambda value: ACCIDENTAL_ECCENTRICITY * value if isinstance(value, bool) else value,
        json_schema_input_type=bool | float,
    ),
]
Factor = Annotated[Quantity, quantity("number", 0.5, 10)]


class SpectrumKeys(Table):
    code: Annotated[str, one_of("ec8", "asce7")] | None = None
    periods: Annotated[list[Annotated[Quantity, quantity("number", 0, 1000)]], Field(max_length=10000)] = []
    accelerations: list[Acceleration] = []
    ag: Peak = 0.0
    ground: Annotated[str, one_of(*GROUNDS[1])] = "A"
    type: Annotated[Whole, Field(ge=1, le=2)] = 1
    q: Factor | None = None
    S: Factor | None = None
    TB: Period | None = None
    TC: Period | None = None
    TD: Period | None = None
    SDS: Peak = 0.0
    SD1: Peak = 0.0
    TL: Period = 8.0
    R: Factor = 1.0
    Ie: Factor = 1.0
    Cd: Factor | None = None
    S1: Peak = 0.0
    Ta: Period | None = None


class SeismicKeys(Table):
    mass: Annotated[dict[Name, Number], Field(min_length=1)] = {}
    """A model file needs it. A script has its own."""
    gravity: dict[Name, Number] | None = None
    spectrum: SpectrumKeys
    directions: Annotated[list[Annotated[str, one_of("x", "y", "z")]], Field(min_length=1), ONE_OR_MORE] = [
        "x",
        "y",
    ]
    modes: Annotated[Whole, Field(ge=1, le=300)] = 12
    damping: Annotated[Quantity, quantity("number", 0.001, 0.4)] = 0.05
    combine: Annotated[str, one_of("srss", "30%")] = "srss"
    after: Annotated[list[Name], ONE_OR_MORE] = []
    crack_under: Annotated[str, one_of("elastic", "design")] = "elastic"
    accidental_torsion: Eccentricity | None = None


def _named(value: Any) -> Any:
    """A lone [seismic] table needs no name."""
    spectrum = value.get("spectrum") if isinstance(value, dict) else None
    return {"seismic": value} if isinstance(spectrum, dict) and "spectrum" not in spectrum else value


SeismicCases = Annotated[
    dict[Name, SeismicKeys],
    BeforeValidator(_named, json_schema_input_type=dict[Name, SeismicKeys] | SeismicKeys),
]
