"""What is reported of slabs. Moments are per width, in the slab's own axes, and sagging is positive."""

from typing import Annotated

from frameplug.findings.quantities import Force, Inline, Kind, Length, Prefixed, Ratio, Size, Stress, T
from frameplug.model.arrays import Array, record

SlabMoment = Annotated[T, Kind("moment_per_width")]


@record
class DesignMoments:
    """Wood and Armer's, without sign, for each layer of bars."""

    bottom_x: SlabMoment[Array]
    bottom_y: SlabMoment[Array]
    top_x: SlabMoment[Array]
    top_y: SlabMoment[Array]


@record
class ElementMoments:
    """At each element's centre; the design ones are the greatest on its sides."""

    x: Length[Array]
    y: Length[Array]
    mx: SlabMoment[Array]
    my: SlabMoment[Array]
    mxy: SlabMoment[Array]
    design: Inline[DesignMoments]
    uz: Length[Array]


@record
class PanelDeflections:
    """Upward is positive."""

    x: Length[Array]
    y: Length[Array]
    """Where the relative one is: at its greatest share of the span."""
    span: Length[Array]
    deflection: Length[Array]
    relative_deflection: Length[Array]
    """From the nearest support, column, beam or wall."""
    span_over_deflection: Ratio[Array]


@record
class SlabState:
    """Under one state of loading."""

    deflection: Length[float]
    """The greatest."""
    design_moments: DesignMoments
    """The greatest of each."""
    edge_reactions: Force[Array]
    """Upward, along each edge of the outline."""
    panels: PanelDeflections
    elements: ElementMoments


@record
class FaceFindings:
    crack_angle: Annotated[Array, Kind("angle")]
    """Of the crack's line, anticlockwise from the bars along x. NaN where there is none."""
    crack_width: Size[Array]
    steel_stress: Stress[Array]


@record
class ElementCracks:
    x: Length[Array]
    y: Length[Array]
    stiffness_ratio: Ratio[Array]
    bottom: Prefixed[FaceFindings]
    top: Prefixed[FaceFindings]


@record
class SlabFindings:
    stiffness_ratio: Ratio[float]
    """The one factor on gross bending that does the same work."""
    cracked_share: Ratio[float]
    """Of its area."""
    crack_width: Size[float]
    steel_stress: Stress[float]
    concrete_stress: Stress[float]
    flags: list[str]
    elements: ElementCracks


@record
class SlabPlace:
    level: Length[float]
    angle: Annotated[float, Kind("angle")]
    thickness: Size[Array]
    """Of each element."""
    points: Length[Array]
    cells: Array
