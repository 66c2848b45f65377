"""The objects of an ETABS model where they stand: storeys, nodes, frames and areas. Metres."""

import math
from bisect import bisect, insort
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from frameplug import limits
from frameplug.errors import InputError
from frameplug.inputs.etabs.properties import (
    FRAME_MODIFIERS,
    SHELL_MODIFIERS,
    Profile,
    Properties,
    Shell,
    modifiers,
)
from frameplug.inputs.etabs.records import Entry, EtabsFile, Record, to_number
from frameplug.model.arrays import PLAN, UZ, Array, Vector
from frameplug.model.slab import JOINED

NOISE = 6e-4
"""Plan coordinates that differ by less are one. ETABS's own carry half a millimetre of noise."""
MERGED = 1.1 * JOINED
FURTHEST = 1e5
TALLEST_STOREY = (0.2, 500.0)
"""Metres. If a model's tallest storey is outside these, its lengths are surely in another unit."""
PLUMB = 1e-3
"""The sine from Z under which ETABS takes a frame as vertical."""


@dataclass
class Frame:
    """A line object. One with no profile only carries load."""

    name: str
    entry: Entry
    kind: str
    nodes: tuple[str, str]
    ends: Array
    profile: Profile | None
    modifiers: dict[str, float]
    end_offsets: tuple[float, float] = (0.0, 0.0)
    flexible: float = 1.0
    """The share of its length that is not rigid."""

    @cached_property
    def length(self) -> float:
        return math.dist(*self.ends)

    @cached_property
    def axes(self) -> Array:
        """ETABS's 1, 2 and 3."""
        along = (self.ends[1] - self.ends[0]) / self.length
        second, third = square_to(along, 0 if math.hypot(*along[PLAN]) < PLUMB else UZ)
        angle = math.radians(self.entry.number("ANG", 0.0, -1e4, 1e4))
        cos, sin = math.cos(angle), math.sin(angle)
        return np.array([along, cos * second + sin * third, cos * third - sin * second])

    @property
    def level(self) -> float | None:
        return float(self.ends[0, UZ]) if self.ends[0, UZ] == self.ends[1, UZ] else None


def square_to(along: Array, towards: int) -> tuple[Array, Array]:
    """The unit vector square to `along` that is nearest to a global axis, and their cross product."""
    second = np.eye(3)[towards] - along * along[towards]
    x, y, z = second = second / math.hypot(*second)
    return second, np.array(
        [along[1] * z - along[2] * y, along[2] * x - along[0] * z, along[0] * y - along[1] * x]
    )


@dataclass
class Area:
    """An area object. One with no shell is an opening, or only carries load."""

    name: str
    entry: Entry
    nodes: list[str]
    corners: Array
    shell: Shell | None
    opening: bool
    modifiers: dict[str, float]
    plan: shapely.Geometry = field(default_factory=shapely.Polygon)
    """Of a floor, in plan and less its openings. Of a wall, the same in its wall's plane."""
    own_plan: shapely.Geometry = field(default_factory=shapely.Polygon)
    """Of a floor, less any thicker one that lies on it too."""
    parts: list[str] = field(default_factory=list)
    """The slabs or the wall that it is in."""

    @property
    def level(self) -> float | None:
        return None if np.ptp(self.corners[:, UZ]) else float(self.corners[0, UZ])

    @cached_property
    def normal(self) -> Array:
        """Times its gross area."""
        spokes = self.corners - self.corners[0]
        return np.cross(spokes[:-1], spokes[1:]).sum(axis=0) / 2


class Snap:
    """Gives values that are all but equal the first one's."""

    def __init__(self, reach: float) -> None:
        self.reach, self.values = reach, list[float]()

    def __call__(self, value: float) -> float:
        at = bisect(self.values, value)
        for known in self.values[max(at - 1, 0) : at + 1]:
            if abs(known - value) <= self.reach:
                return known
        insort(self.values, value)
        return value


class Drawing:
    def __init__(self, file: EtabsFile, properties: Properties) -> None:
        self.file, self.properties = file, properties
        self.places: dict[str, Vector] = {}
        self.used: dict[str, None] = {}
        """The nodes that are part of the structure."""
        self._snaps, self._cells = (Snap(NOISE), Snap(NOISE), Snap(MERGED)), dict[tuple[float, ...], str]()
        self._nodes: dict[tuple[str, int], str] = {}
        self.storeys, self.levels = self._storeys()
        self._storey_numbers = {name: number for number, name in enumerate(self.storeys)}
        self._templates = {
            keyword: {record.words[0]: record for record in file.records(keyword) if record.words}
            for keyword in ("POINT", "LINE", "AREA")
        }
        self.frames = {key: self._frame(entry) for key, entry in file.entries("LINEASSIGN", 2).items()}
        self.areas = {key: self._area(entry) for key, entry in file.entries("AREAASSIGN", 2).items()}
        self.members = [frame for frame in self.frames.values() if frame.profile]
        self.used |= dict.fromkeys(node for frame in self.members for node in frame.nodes)
        if not (self.members or any(area.shell for area in self.areas.values())):
            raise InputError(f"{file.path}: no frame or shell has a section. Export the whole model again.")

    def _storeys(self) -> tuple[list[str], list[float]]:
        """From the base up."""
        entries = list(self.file.named("STORY").values())[::-1]
        if not entries or not entries[0].all("ELEV"):
            raise InputError(
                f"{self.file.path}: its STORY lines must end with the base's ELEV. Export it again."
            )
        reach = FURTHEST / self.file.length
        levels = [entries[0].number("ELEV", None, -reach, reach) * self.file.length]
        for entry in entries[1:]:
            levels.append(levels[-1] + entry.size("HEIGHT"))
        if len(levels) > 1 and not TALLEST_STOREY[0] <= (most := max(np.diff(levels))) <= TALLEST_STOREY[1]:
            raise self.file.error(
                self.file.records("UNITS")[-1].line,
                f"UNITS has lengths in {self.file.length_unit}, so the tallest STORY is {most:g} m high. "
                "Give the unit that the file's numbers are in, or mend its HEIGHT.",
            )
        for entry in entries:
            entry.finish("MASTERSTORY|SIMILARTO|SPLICE.*|COLOR|GUID")
        return [entry.name for entry in entries], [self._snaps[UZ](round(level, 9)) for level in levels]

    def _template(self, keyword: str, name: str, line: int) -> Record:
        return self.file.find(self._templates[keyword], name, keyword, line)

    def node(self, point: str, entry: Entry, lower: str = "0") -> str:
        """At this point, so many storeys below the one that `entry` is assigned to."""
        file, steps = self.file, to_number(lower)
        top = file.find(self._storey_numbers, entry.names[1], "STORY", entry.line)
        if not (steps.is_integer() and 0 <= top - steps < len(self.storeys)):
            raise entry.error(
                f'it reaches "{lower[:20]}" storeys down, where there is none. Mend its connectivity.'
            )
        storey = top - int(steps)
        if (point, storey) not in self._nodes:
            record = self._template("POINT", point, entry.line)
            values = [to_number(word) * file.length for word in record.words[1:]]
            if len(values) not in (2, 3) or not all(abs(value) < FURTHEST for value in values):
                raise file.error(
                    record.line, "a POINT needs x, y and perhaps a drop, as numbers. Mend the line."
                )
            x, y, drop = [*values, 0.0][:3]
            name = f"{record.words[0]}@{self.storeys[storey]}"
            self._nodes[point, storey] = self.node_at((x, y, self.levels[storey] - drop), name)
        return self._nodes[point, storey]

    def node_at(self, place: Vector | Array, name: str) -> str:
        """The one that is there, or a new one with this name."""
        x, y, z = (snap(float(value)) for snap, value in zip(self._snaps, place, strict=True))
        i, j = round(x / MERGED), round(y / MERGED)
        for cell in product((i, i - 1, i + 1), (j, j - 1, j + 1), (z,)):
            if cell in self._cells and (
                cell[:2] == (i, j) or math.dist(self.places[self._cells[cell]], (x, y, z)) < MERGED
            ):
                return self._cells[cell]
        while name in self.places:
            name += "'"
        self.places[name], self._cells[i, j, z] = (x, y, z), name
        return name

    def _frame(self, entry: Entry) -> Frame:
        record = self._template("LINE", entry.name, entry.line)
        if len(record.words) != 5:
            raise self.file.error(
                record.line, "a LINE needs its kind, two points and a number. Mend the line."
            )
        _, kind, first, last, lower = record.words
        nodes = self.node(first, entry, lower), self.node(last, entry)
        if nodes[0] == nodes[1]:
            raise entry.error("its two ends are at one place. Remove it.")
        name = entry.text("SECTION", "NONE")
        profile = None if name.upper() == "NONE" else self.properties.profile(name, entry.line)
        return Frame(
            "@".join(entry.names),
            entry,
            kind.upper(),
            nodes,
            np.array([self.places[node] for node in nodes]),
            profile,
            modifiers(entry, profile.entry, FRAME_MODIFIERS) if profile else {},
        )

    def _area(self, entry: Entry) -> Area:
        record = self._template("AREA", entry.name, entry.line)
        words = record.words[3:]
        count = to_number(record.words[2]) if words else 0
        if not 3 <= count <= limits.SLAB_CORNERS or len(words) not in (count, 2 * count):
            raise self.file.error(
                record.line,
                f"an AREA needs its kind, a count from 3 to {limits.SLAB_CORNERS}, and so many points and "
                "numbers. Mend the line.",
            )
        points, lower = words[: int(count)], words[int(count) :] or ["0"] * int(count)
        nodes = list(
            dict.fromkeys(self.node(point, entry, n) for point, n in zip(points, lower, strict=True))
        )
        name, opening = entry.text("SECTION", "NONE"), entry.flag("OPENING")
        shell = None if opening or name.upper() == "NONE" else self.properties.shell(name, entry.line)
        corners = np.array([self.places[node] for node in nodes])
        factors = modifiers(entry, shell.entry, SHELL_MODIFIERS) if shell else {}
        area = Area("@".join(entry.names), entry, nodes, corners, shell, opening, factors)
        if len(nodes) < 3 or np.linalg.norm(area.normal) < JOINED**2:
            raise entry.error("its corners enclose no area. Remove it, or mend its points.")
        if area.level is not None:
            area.plan = shapely.Polygon(corners[:, PLAN])
            if not area.plan.is_valid:
                area.plan = shapely.make_valid(area.plan, method="structure", keep_collapsed=False)
                if abs(area.plan.area - abs(area.normal[UZ])) > JOINED * area.plan.length:
                    raise entry.error("its outline crosses itself. Draw it again.")
        return area

    def nodes_at(self, level: float) -> tuple[list[str], Array]:
        """Those of the structure, and their places in plan."""
        names = [name for name in self.used if self.places[name][UZ] == level]
        return names, np.reshape([self.places[name][PLAN] for name in names], (-1, 2))
