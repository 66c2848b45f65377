"""A case, with its elastic and its cracked state."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY

from frameplug.findings.members import ForceBounds, MemberFindings, SpanDeflections, StationForces
from frameplug.findings.quantities import ByName, Displacements, Force, Inline, Loads, Ratio, Seconds
from frameplug.findings.seismic import CodeComparison, Procedure, SwayFindings
from frameplug.findings.service import LimitChecks, StationPrestress
from frameplug.findings.slabs import SlabFindings, SlabState
from frameplug.findings.traffic import TrafficFindings
from frameplug.findings.walls import WallFindings, WallState
from frameplug.model.arrays import Array, record


@record
class NodeStates:
    displacement: Displacements
    reaction: Loads


@record
class StateFindings:
    _: KW_ONLY
    nodes: ByName[NodeStates]
    members: ByName[StationForces]
    peaks: ByName[ForceBounds]
    """Each member's extremes, at a station or between two; the moments' with their distance x."""
    spans: ByName[SpanDeflections]
    walls: dict[str, WallState]
    slabs: dict[str, SlabState] | None = None
    total_reaction: Force[Array | None] = None
    imbalance: Ratio[float]
    traffic: Inline[TrafficFindings | None] = None
    sway: Inline[SwayFindings | None] = None
    gravity: "StateFindings | None" = None
    """Beside the unsigned peaks of a seismic case."""


@record
class Convergence:
    converged: bool
    solves: int
    residual: Ratio[float]
    history: Ratio[list[float]]
    """After each solve, the elastic one first: the largest |ln(implied / used stiffness)|."""
    unsettled: list[str] | None = None
    """The parts that are furthest from their laws, the worst first."""


@record
class ScriptStiffness:
    """What gives a script's elements their cracked stiffness."""

    reset: bool
    drilling: bool
    parameters: list[tuple[int, str, float]]
    """Element, name and value, in the script's own units."""


@record
class Case:
    _: KW_ONLY
    kind: str
    duration: str
    factors: Mapping[str, float] | None = None
    after: Sequence[str] | None = None
    directions: Sequence[str] | None = None
    positions: int | None = None
    time: float | None = None
    """A script's own."""
    convergence: Inline[Convergence]
    warnings: list[str]
    elastic: StateFindings
    cracked: StateFindings
    members: Inline[MemberFindings]
    walls: dict[str, WallFindings]
    slabs: dict[str, SlabFindings] | None = None
    prestress: ByName[StationPrestress] | None = None
    limits: LimitChecks | None = None
    procedure: Procedure | None = None
    code_factors: dict[str, CodeComparison] | None = None
    opensees: ScriptStiffness | None = None


@record
class LinearState:
    total_reaction: Loads
    """Its moments are about the origin."""
    supports: ByName[NodeStates]
    members: ByName[ForceBounds]


@record
class LinearFindings:
    """Of one solve with fixed modifiers."""

    periods: Seconds[Array]
    modal_mass: Ratio[Array]
    """[mode, (X, Y, Z)]: the share of the mass that can move."""
    weight: Force[float]
    mass: Ratio[float]
    """In kg."""
    cases: dict[str, LinearState]
    warnings: list[str]
