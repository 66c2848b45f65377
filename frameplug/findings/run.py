"""All that one run finds."""

from dataclasses import dataclass

from frameplug.findings.cases import Case
from frameplug.findings.geometry import Actions, Geometry
from frameplug.findings.sections import SectionFindings
from frameplug.model.settings import Settings


@dataclass(frozen=True)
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
