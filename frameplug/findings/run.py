"""All that one run finds."""

from frameplug.findings.cases import Case
from frameplug.findings.geometry import Actions, Geometry
from frameplug.findings.sections import SectionFindings
from frameplug.model.arrays import record
from frameplug.model.settings import Settings


@record
class Findings:
    opensees: str
    settings: Settings
    converged: bool
    warnings: list[str]
    cases: dict[str, Case]
    model: Geometry
    sections: dict[str, dict[str, SectionFindings]]
    """By name, and then by duration."""
    actions: Actions | None = None
    """A script's are its own."""
