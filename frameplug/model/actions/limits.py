"""What a combination must meet in service. None is no limit."""

from frameplug.model.arrays import value_record


@value_record
class Limits:
    span_over_deflection: float | None = None
    span_over_added_deflection: float | None = None
    since: str | None = None
    """The combination from which the added deflection counts."""
    crack_width: float | None = None
    steel_stress: float | None = None
    concrete_stress: float | None = None
    tendon_stress: float | None = None
    decompression: bool = False
