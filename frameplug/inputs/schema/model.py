"""The keys of a model file. Validation also converts every quantity to SI."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from frameplug import limits
from frameplug.inputs.schema.assignments import AssignKeys
from frameplug.inputs.schema.building import BeddingKeys, DesignKeys, MembraneKeys
from frameplug.inputs.schema.fields import (
    ALONE,
    ONE_OR_MORE,
    Angle,
    Distance,
    Force,
    Length,
    Line,
    Moment,
    Name,
    Names,
    Number,
    Place,
    Quantity,
    Table,
    Whole,
    one_of,
    quantity,
)
from frameplug.inputs.schema.generators import DeckKeys, FloorKeys
from frameplug.inputs.schema.moving import MovingKeys, VehicleKeys
from frameplug.inputs.schema.sections import MaterialKeys, Method, SectionKeys
from frameplug.inputs.schema.seismic import SeismicCases
from frameplug.inputs.schema.service import LimitKeys, ShrinkageStrain, TemperatureKeys, TendonKeys
from frameplug.inputs.schema.slabs import PlacedSlabKeys, PlanLine, PlanPolygon
from frameplug.inputs.schema.walls import WallKeys, ZoneKeys
from frameplug.mechanics.section.dowels import DOWEL_LAWS
from frameplug.mechanics.section.law import BETA
from frameplug.model.frame import DIRECTIONS
from frameplug.model.settings import Settings
from frameplug.units import unit_size

FORMAT = 1


def _known_unit(unit: str, info: ValidationInfo) -> str:
    unit_size(unit.strip(), str(info.field_name))
    return unit.strip()


def _support(value: Any) -> Any:
    """Expands "fixed", "pinned" and a bare list of directions."""
    keys = value if isinstance(value, dict) else {"fixed": value}
    if re.search("roll|slid|simple", str(keys.get("fixed")).casefold()):
        raise ValueError(
            'this does not say which way it is held. List the directions: "uz" rolls any way in plan, '
            '["uy", "uz"] along X, and ["ux", "uz"] along Y.'
        )
    return keys


def _offsets(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [{"vector" if isinstance(end, list | tuple) else "along": end} for end in value]
    return value


Unit = Annotated[str, AfterValidator(_known_unit)]
Duration = Annotated[str, one_of(*BETA)]
Releases = Annotated[list[Annotated[str, one_of("T", "My", "Mz", "pinned")]], ONE_OR_MORE]
SpringStiffness = Annotated[Quantity, quantity("line", 0)]
TurningStiffness = Annotated[Quantity, quantity("moment", 0)]
Pressure = Annotated[Quantity, quantity("pressure")]
Rotation = Annotated[Quantity, quantity("rotation", -1, 1)]
Movement = Annotated[Quantity, quantity("length", -1, 1)]


class UnitKeys(Table):
    force: Unit = "kN"
    length: Unit = "m"
    section: Unit = "mm"
    stress: Unit = "MPa"


class AnalysisKeys(Table):
    method: Method = Settings.method
    dowel_law: Annotated[str, one_of(*DOWEL_LAWS)] = Settings.dowel_law
    interlock: bool = Settings.interlock
    tolerance: Annotated[Quantity, quantity("number", 0, 0.1, positive=True)] = Settings.tolerance
    duration: Duration = Settings.duration
    max_solves: Annotated[Whole, Field(ge=2, le=5000)] = Settings.max_solves
    stations: Annotated[Whole, Field(ge=5, le=49)] = Settings.stations
    slice_ratio: Annotated[Quantity, quantity("number", 0.001, 2)] = Settings.slice_ratio
    gj_factor: Annotated[Quantity, quantity("number", 0.001, 1)] | None = None
    solver: Annotated[str, one_of("auto", "plain")] = Settings.solver
    shear_deformation: bool = Settings.shear_deformation
    centre_lines: bool = Settings.centre_lines
    gamma_c: Annotated[Quantity, quantity("number", 1, 3)] = Settings.gamma_c
    gamma_s: Annotated[Quantity, quantity("number", 1, 3)] = Settings.gamma_s
    alpha_cc: Annotated[Quantity, quantity("number", 0.5, 1)] = Settings.alpha_cc


class SpringKeys(Table):
    ux: SpringStiffness = 0.0
    uy: SpringStiffness = 0.0
    uz: SpringStiffness = 0.0
    rx: TurningStiffness = 0.0
    ry: TurningStiffness = 0.0
    rz: TurningStiffness = 0.0


class SupportKeys(Table):
    fixed: Annotated[list[Annotated[str, one_of(*DIRECTIONS, "fixed", "pinned")]], ONE_OR_MORE] = []
    springs: SpringKeys | None = None


class RunKeys(Table):
    section: Name
    to: Distance | None = None


class ReleaseKeys(Table):
    start: Releases = []
    end: Releases = []


class OffsetKeys(Table):
    along: Distance = 0.0
    vector: Place = (0.0, 0.0, 0.0)


class MemberKeys(Table):
    nodes: tuple[Name, Name] | None = None
    section: Name | None = None
    sections: Annotated[list[RunKeys], Field(min_length=1, max_length=100)] | None = None
    roll: Angle = 0.0
    zones: Annotated[list[ZoneKeys], Field(max_length=20)] | None = None
    releases: ReleaseKeys | None = None
    offsets: (
        Annotated[tuple[OffsetKeys, OffsetKeys], BeforeValidator(_offsets, json_schema_input_type=list[Any])]
        | None
    ) = None


class DiaphragmKeys(Table):
    level: Length | None = None
    nodes: Names | None = None


class SettlementKeys(Table):
    ux: Movement = 0.0
    uy: Movement = 0.0
    uz: Movement = 0.0
    rx: Rotation = 0.0
    ry: Rotation = 0.0
    rz: Rotation = 0.0


def _settlement(value: Any) -> Any:
    if isinstance(value, list | tuple) and len(value) in (3, 6):
        return dict(zip(DIRECTIONS, value, strict=False))
    return value


class LoadKeys(Table):
    case: Name = "G"
    nodes: Names | None = None
    members: Names | None = None
    walls: Names | None = None
    slabs: Names | None = None
    level: Length | None = None
    force: tuple[Force, Force, Force] | None = None
    moment: tuple[Moment, Moment, Moment] | None = None
    settlement: (
        Annotated[
            SettlementKeys,
            BeforeValidator(_settlement, json_schema_input_type=list[Quantity] | SettlementKeys),
        ]
        | None
    ) = None
    uniform: tuple[Line, Line, Line] | None = None
    trapezoid: tuple[tuple[Line, Line, Line], tuple[Line, Line, Line]] | None = None
    torque: Force | None = None
    between: tuple[Distance, Distance] | None = None
    point: tuple[Force, Force, Force] | None = None
    point_torque: Moment | None = None
    at: Distance | None = None
    area: tuple[Pressure, Pressure, Pressure] | None = None
    bays: Names | None = None
    patch: PlanPolygon | None = None
    line: PlanLine | None = None
    position: tuple[Length, Length] | None = None
    shrinkage: ShrinkageStrain | None = None
    temperature: TemperatureKeys | None = None
    self_weight: bool = False
    flanges: bool | None = None


class CombinationKeys(Table):
    factors: dict[Name, Number]
    duration: Duration | None = None
    after: Annotated[list[Name], ONE_OR_MORE] = []
    limits: LimitKeys | None = None


Support = Annotated[
    SupportKeys, BeforeValidator(_support, json_schema_input_type=str | list[str] | SupportKeys)
]


class ModelKeys(Table):
    """A frameplug model, or a sections file."""

    format: Annotated[Whole, Field(ge=1)] = FORMAT
    title: Name | Annotated[str, Field(max_length=0)] = ""
    project: Name | None = None
    author: Name | None = None
    checker: Name | None = None
    units: UnitKeys | None = None
    analysis: AnalysisKeys | None = None
    materials: dict[Name, MaterialKeys] = {}
    sections: dict[Name, SectionKeys] = {}
    nodes: dict[Name, Place] = {}
    supports: dict[Name, Support] = {}
    members: Annotated[dict[Name, MemberKeys], Field(max_length=limits.MEMBERS)] = {}
    diaphragms: dict[Name, DiaphragmKeys] = {}
    loads: Annotated[list[LoadKeys | None], ONE_OR_MORE] = []
    tendons: dict[Name, TendonKeys] = {}
    membranes: dict[Name, MembraneKeys] = {}
    bedding: Annotated[list[BeddingKeys | None], ONE_OR_MORE] = []
    design: DesignKeys | None = None
    deck: DeckKeys | None = None
    floor: FloorKeys | None = None
    vehicles: dict[Name, VehicleKeys] = {}
    moving: dict[Name, MovingKeys] = {}
    walls: dict[Name, WallKeys] = {}
    slabs: Annotated[dict[Name, PlacedSlabKeys], Field(max_length=1000)] = {}
    seismic: SeismicCases = {}
    up: Annotated[str, one_of("z", "y")] = "z"
    join: bool | None = None
    persist: bool = False
    assign: Annotated[list[AssignKeys | None], ONE_OR_MORE] = []
    combinations: Annotated[dict[Name, CombinationKeys], Field(max_length=limits.COMBINATIONS)] = {}


def json_schema() -> dict[str, Any]:
    """Of the file as it is written, in which a table may be a path and a list of one may be its item."""

    def loosened(part: Any) -> Any:
        if isinstance(part, list):
            return [loosened(item) for item in part]
        if not isinstance(part, dict):
            return part
        # Defaults are held in SI units, which would mislead; and a title only repeats its key.
        kept = {
            key: {name: loosened(entry) for name, entry in value.items()}
            if key == "properties"
            else loosened(value)
            for key, value in part.items()
            if key not in ("default", "title")
        }
        return {"anyOf": [kept, kept["items"]]} if kept.pop(ALONE, False) and "items" in kept else kept

    schema = loosened(ModelKeys.model_json_schema())
    words = {word: {"type": "string"} for word in ("file", "sheet", "encoding", "decimal")}
    file = [{"type": "string"}, {"type": "object", "properties": words, "required": ["file"]}]
    words |= {"columns": {"type": "object"}}
    for key in ("nodes", "supports", "members", "loads"):
        schema["properties"][key] = {"anyOf": [schema["properties"][key], *file]}
    schema["properties"]["loads"]["anyOf"].append(
        {"type": "array", "items": {"anyOf": [{"$ref": "#/$defs/LoadKeys"}, *file]}}
    )
    schema["properties"]["$schema"] = {"type": "string"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "frameplug model"} | schema
