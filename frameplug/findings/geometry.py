"""Enough of the model, and of what acts on it, to draw it and to add up its loads."""

from frameplug.findings.quantities import ByName, Force, Length, Ratio, Size
from frameplug.findings.slabs import SlabPlace
from frameplug.model.arrays import Array, record


@record
class NodePlaces:
    at: Length[Array]


@record
class MemberPlaces:
    nodes: Array
    length: Length[Array]
    top: Ratio[Array]


@record
class SectionRuns:
    section: Array
    from_: Length[Array]


@record
class SpanPlaces:
    members: Array
    """Of lists of names."""
    length: Length[Array]
    cantilever: Array


@record
class WallPlace:
    origin: Length[Array]
    axes: Ratio[Array]
    thickness: Size[float]
    points: Length[Array]
    cells: Array


@record
class Geometry:
    up: str
    nodes: ByName[NodePlaces]
    supports: list[str]
    members: ByName[MemberPlaces]
    member_sections: ByName[SectionRuns]
    spans: ByName[SpanPlaces]
    walls: dict[str, WallPlace]
    slabs: dict[str, SlabPlace] | None = None


@record
class AssumedBars:
    """One layer of bars that the model did not give."""

    part: str
    name: str
    basis: str
    layer: str
    bars: str
    ratio: Ratio[float]
    """Over the gross concrete; of stirrups, over the web. In a slab, the greatest."""
    members: list[str] | None = None


@record
class LoadCase:
    """Forces are [Fx, Fy, Fz], before any factor."""

    total: Force[Array]
    members: Force[dict[str, Array]]
    """Of the line loads on each."""
    walls: Force[dict[str, Array]]
    slabs: Force[dict[str, Array]]
    places: Length[Array]
    forces: Force[Array]
    """Of the loads on nodes and the point loads on members."""


@record
class Route:
    path: Length[Array]
    lanes: Length[Array]
    """Offsets of those that are listed, to the left of the path."""
    carriageway: Length[Array]


@record
class Actions:
    loads: dict[str, LoadCase]
    tendons: Length[dict[str, Array]]
    """Points along each."""
    traffic: dict[str, Route]
    held: dict[str, str]
    """The directions of each support; those on springs are in brackets."""
