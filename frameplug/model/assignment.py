"""Which of a live OpenSees model's elements have which section."""

from frameplug.model.actions.seismic import SeismicCase
from frameplug.model.arrays import value_record
from frameplug.model.section import ConcreteSection
from frameplug.model.slab import Slab
from frameplug.model.wall import Wall

ALIKE = 0.01
"""A selector takes the elements whose property is within this share of its own."""


@value_record
class Selection:
    """An element is selected if it passes every test that is given."""

    place: str
    """Where it was written, for messages."""
    tags: frozenset[int] = frozenset()
    ranges: tuple[range, ...] = ()
    lie: str = "all"
    """"horizontal", "vertical", "sloping" or "all"."""
    area: float | None = None
    section_tag: int | None = None
    inertia: float | None = None
    """For bending in the depth. Like `modulus`, it is as the script has it."""
    modulus: float | None = None

    def lists(self, tag: int) -> bool:
        return not (self.tags or self.ranges) or tag in self.tags or any(tag in span for span in self.ranges)


@value_record
class Assignment:
    selection: Selection
    section: ConcreteSection
    base: str | None = None
    """"section" replaces an element's stiffness and "model" multiplies it; None checks, then multiplies."""
    top: str | None = None
    """The local axis that the section's top faces, if not the one nearest to up."""


@value_record
class Binding:
    """All that a sections file says of the script."""

    assignments: tuple[Assignment, ...]
    up: int
    """The index of the global axis that points up."""
    force: float
    """The script's unit, in newtons."""
    length: float
    persist: bool
    walls: tuple[tuple[Selection, Wall], ...]
    seismic: SeismicCase | None = None
    """With no `directions`, it acts along those in which the script has mass."""
    slabs: tuple[tuple[Selection, Slab], ...] = ()
    """Each slab's outline and level are left to its elements."""
