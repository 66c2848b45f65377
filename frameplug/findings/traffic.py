"""What a moving load adds to a state."""

from dataclasses import KW_ONLY

from frameplug.findings.members import ForceBounds
from frameplug.findings.quantities import ByName, Force, Inline, Length, Moment, Prefixed, Ratio
from frameplug.model.arrays import Array, record


@record
class Envelope:
    x: Length[Array]
    bounds: Inline[ForceBounds]
    """Each with the front axle's place along the path."""


@record
class Together:
    """The other forces at a station, under the traffic that gives one force its extreme."""

    N: Force[Array | None] = None
    Vy: Force[Array | None] = None
    Vz: Force[Array | None] = None
    T: Moment[Array | None] = None
    My: Moment[Array | None] = None
    Mz: Moment[Array | None] = None


@record
class Concurrent:
    """A force that is zero throughout is left out."""

    x: Length[Array]
    N_max: Prefixed[Together | None] = None
    N_min: Prefixed[Together | None] = None
    Vy_max: Prefixed[Together | None] = None
    Vy_min: Prefixed[Together | None] = None
    Vz_max: Prefixed[Together | None] = None
    Vz_min: Prefixed[Together | None] = None
    T_max: Prefixed[Together | None] = None
    T_min: Prefixed[Together | None] = None
    My_max: Prefixed[Together | None] = None
    My_min: Prefixed[Together | None] = None
    Mz_max: Prefixed[Together | None] = None
    Mz_min: Prefixed[Together | None] = None


@record
class Girder:
    """Its greatest effects from traffic. Each is also given over the whole deck's at the same cross line
    (`distribution`), and over the whole deck's from one lane (`lanes`). NaN where there is none."""

    _: KW_ONLY
    distribution_factor: Ratio[float]
    moment: Moment[float]
    """The sagging one."""
    member: str
    deck_moment: Moment[float]
    """The whole deck's greatest, there."""
    lanes_sagging: Ratio[float]
    hogging_moment: Moment[float]
    distribution_hogging: Ratio[float]
    lanes_hogging: Ratio[float]
    shear_force: Force[float]
    distribution_shear: Ratio[float]
    lanes_shear: Ratio[float]
    rating_factor: Ratio[float]
    """The least of the three below: (resistance − permanent)/traffic."""
    rating_member: str
    rating_sagging: Ratio[float]
    rating_hogging: Ratio[float]
    rating_shear: Ratio[float]


@record
class TrafficFindings:
    envelope: ByName[Envelope]
    least_reactions: Force[dict[str, float]]
    girders: dict[str, Girder]
    concurrent: ByName[Concurrent]
