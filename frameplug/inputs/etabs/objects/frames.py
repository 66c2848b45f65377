"""ETABS's frames as members, with their sections, bars, releases and offsets."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from frameplug import limits
from frameplug.inputs.etabs.drawing import Drawing, Frame, square_to
from frameplug.inputs.etabs.output import Output
from frameplug.inputs.etabs.properties import Keys, Profile
from frameplug.inputs.etabs.records import Entry
from frameplug.model.arrays import PLAN, UZ, Array, Vector
from frameplug.model.frame import PLUMB
from frameplug.model.slab import JOINED
from frameplug.units import MM

RELEASES = {"T": "T", "M3": "My", "M2": "Mz"}
LEAST_MODIFIER = 1e-8
"""Stands for zero."""
LEAST_FLEXIBLE = 0.1
"""Of a member. Automatic end offsets are shortened to leave this much."""
SHORTEST_PIECE = 0.05
"""Metres, between a rigid zone and a node on the same member."""
TIES = (10 * MM, 150 * MM)
"""The diameter and the spacing taken for a column whose bars are given, but not its ties."""
HARMLESS = (
    "MINNUMSTA|MAXSTASPC|DESIGN|PIER|SPANDREL|GUID|.*MESH.*|LLRF.*|SPRING.*|COLSPLICE.*|REBARRATIOUSER|"
    "CONSIDERFLOORCRACKING|SELFWEIGHTOPTION"
)
BAR_SIZES, TIE_SPACINGS = (2 * MM, 80 * MM), (20 * MM, 2.0)
"""Those that a model file takes."""


def add_crossings(drawing: Drawing) -> None:
    """A node where two level frames cross, so that floors and diaphragms find it too."""
    by_level = defaultdict(list)
    for frame in drawing.members:
        by_level[frame.level].append(frame)
    for level, frames in by_level.items():
        if level is None:
            continue
        lines = shapely.linestrings([frame.ends[:, PLAN] for frame in frames])
        for a, b in shapely.STRtree(lines).query(lines, "crosses").T:
            if a < b:
                place = (*shapely.get_coordinates(lines[a].intersection(lines[b]))[0], level)
                drawing.used[drawing.node_at(place, f"{frames[a].entry.name} x {frames[b].name}")] = None


def add_members(drawing: Drawing, out: Output) -> None:
    meeting, sections = defaultdict(list), _Sections(out)
    places = np.reshape([drawing.places[node] for node in drawing.used], (-1, 3))
    for frame in drawing.members:
        for node in frame.nodes:
            meeting[node].append(frame)
    for frame in drawing.members:
        keys: Keys = {"nodes": list(frame.nodes), "section": sections.of(frame)}
        along, second, _ = frame.axes
        top, right = square_to(along, 0 if abs(along[UZ]) > PLUMB else UZ)
        if roll := round(math.degrees(math.atan2(second @ right, second @ top)), 6):
            keys["roll"] = roll
        keys |= _releases(frame.entry) | _offsets(frame, meeting, places, out)
        frame.name = out.add("members", frame.name, keys, frame.entry.line)
        # Whatever lies on a member is joined to it here.
        if "NO" in (frame.entry.word("AUTOMESH"), frame.entry.word("MESH")[:2]) and len(
            _nodes_on(frame, places)
        ):
            drawing.file.skip("frame that is not meshed", frame.entry.line, "it is joined to the nodes on it")
    for frame in drawing.frames.values():
        frame.entry.finish(HARMLESS + "|ANG|CARDINALPT|RELEASE|RIGIDZONE|PROPMOD.*" * (not frame.profile))


def stiffness_modifiers(frame: Frame, own: dict[str, float]) -> Vector:
    """In the order of `Stiffness`. ETABS's rigid zones stretch and twist, where our offsets do not."""
    assert frame.profile
    if not frame.profile.cracks:
        own = dict.fromkeys(own, 1.0)  # its section has them
    A, Iy, Iz, J = (max(own[f"PROPMOD{key}"], LEAST_MODIFIER) for key in ("A", "I33", "I22", "T"))
    return (
        A * frame.flexible,
        Iy,
        Iz,
        J * frame.flexible,
        own["PROPMODA2"] or math.inf,
        own["PROPMODA3"] or math.inf,
    )


def _nodes_on(frame: Frame, places: Array) -> Array:
    """The distances along it of those between its ends."""
    reach = (places - frame.ends[0]) @ frame.axes.T
    inside = np.abs(reach[:, 0] - frame.length / 2) < frame.length / 2 - JOINED
    return reach[inside & (np.abs(reach[:, 1:]).max(axis=1) < JOINED), 0]


def _releases(entry: Entry) -> Keys:
    words = entry.word("RELEASE").replace("PINNED", "TI M2I M2J M3I M3J").split()
    ends: dict[str, list[str]] = {}
    for word in dict.fromkeys(words):
        if word[:-1] not in RELEASES or word[-1] not in "IJ":
            entry.file.skip(f"RELEASE {word[:10]}", entry.line, "that force is not released")
        elif word != "TJ" or "TI" not in words:  # one release frees all of the torque
            ends.setdefault("start" if word[-1] == "I" else "end", []).append(RELEASES[word[:-1]])
    return {"releases": ends} if ends else {}


def _offsets(frame: Frame, meeting: dict[str, list[Frame]], places: Array, out: Output) -> Keys:
    entry, length = frame.entry, frame.entry.file.length
    if entry.all("LENGTHOFFI") + entry.all("LENGTHOFFJ"):
        ends = np.array([entry.number(f"LENGTHOFF{end}", 0.0, 0) * length for end in "IJ"])
    else:
        ends = np.array([_automatic_offset(frame, end, meeting[frame.nodes[end]]) for end in (0, 1)])
    ends *= min(1.0, (1 - LEAST_FLEXIBLE) * frame.length / (ends.sum() or 1e-9))
    rigid = ends * entry.number("RIGIDZONE", 0.0, 0, 1)
    if rigid.any() and len(along := _nodes_on(frame, places)):  # a node beside an offset would not be joined
        rigid = np.minimum(rigid, np.array([along.min(), frame.length - along.max()]) - SHORTEST_PIECE).clip(
            0
        )
    frame.end_offsets, frame.flexible = (ends[0], ends[1]), 1 - rigid.sum() / frame.length
    arms = np.outer(rigid * (1, -1), frame.axes[0]) + _insertion(frame)
    return {"offsets": out(arms, "length")} if arms.any() else {}


def _automatic_offset(frame: Frame, end: int, others: Sequence[Frame]) -> float:
    """Half the column for a beam, and the deepest beam at a column's top."""
    sizes = [0.0]
    for other in others:
        assert other.profile
        shape = other.profile.shape
        if (frame.kind, other.kind) == ("BEAM", "COLUMN"):
            across = np.abs(other.axes[1:] @ frame.axes[0]) @ (shape.depth, shape.width)
            sizes.append((shape.depth if "diameter" in (shape.outline or ()) else across) / 2)
        elif (frame.kind, other.kind, end) == ("COLUMN", "BEAM", 1):
            sizes.append(shape.depth)
    return float(max(sizes))


def _insertion(frame: Frame) -> Array:
    """[end, 3] from the nodes to the centroid, if the stiffness is to be moved there."""
    assert frame.profile
    entry, shape = frame.entry, frame.profile.shape
    point = int(entry.number("CARDINALPT", 10, 1, 11))
    arms = np.array([[entry.number(f"OFFSET{axis}{end}", 0.0) for axis in "XYZ"] for end in "IJ"])
    arms *= entry.file.length
    arms = arms @ frame.axes if entry.word("OFFSETSYS", entry.word("OFFSETCSYS")) == "LOCAL" else arms
    if not entry.flag("TRANSFORMSTIFF"):
        if arms.any():
            entry.file.skip(
                "joint offset", entry.line, "with no TRANSFORMSTIFF it moves no stiffness", stops=False
            )
        return np.zeros((2, 3))
    if point < 10:
        row, column = divmod(point - 1, 3)
        top = shape.depth / 2 if shape.top is None else shape.top
        arms += (shape.depth * (1 - row / 2) - top) * frame.axes[1] + shape.width * (
            column - 1
        ) / 2 * frame.axes[2]
    return arms


class _Sections:
    """Sections that are alike in all but name become one, since each costs time in the loop."""

    def __init__(self, out: Output) -> None:
        self.out, self.bars = out, out.file.named("CONCRETESECTION")
        self._names: dict[object, str] = {}
        self._alike: dict[str, str] = {}
        given = out.given.get("sections", {})
        self._apart = {*given, *(keys.get("like") for keys in given.values())}

    def of(self, frame: Frame) -> str:
        assert frame.profile
        profile, entry = frame.profile, frame.profile.entry
        key = entry.name if profile.cracks else (entry.name, *frame.modifiers.values())
        if key not in self._names:
            keys = self._concrete(profile) if profile.cracks else self._elastic(profile, frame.modifiers)
            content = repr(keys) + entry.name * (entry.name in self._apart or not profile.cracks)
            if content not in self._alike:
                self._alike[content] = self.out.add("sections", entry.name, keys, entry.line)
            self._names[key] = self._alike[content]
        return self._names[key]

    def _elastic(self, profile: Profile, own: dict[str, float]) -> Keys:
        out, matter, shape = self.out, profile.matter, profile.shape
        keys = {"shape": "elastic", "E": out(matter.E, "stress")}
        keys["G"] = out(matter.E / (2 + 2 * matter.poisson), "stress")
        for key, modifier in {"A": "A", "Iy": "I33", "Iz": "I22", "J": "T"}.items():
            value = getattr(shape, key) * max(own[f"PROPMOD{modifier}"], LEAST_MODIFIER)
            keys[key] = out(value, "area" if key == "A" else "inertia")
        shears = {"Avz": shape.Avz * own["PROPMODA2"], "Avy": shape.Avy * own["PROPMODA3"]}
        return keys | {key: out(area, "area") for key, area in shears.items() if area}

    def _concrete(self, profile: Profile) -> Keys:
        keys: Keys = {}
        for key, value in (profile.shape.outline or {}).items():
            table, _, inner = key.rpartition(".")
            size = value if isinstance(value, str) else self.out(value, "section")
            (keys.setdefault(table, {}) if table else keys)[inner] = size
        keys |= {"material": self.out.material(profile.matter), "bars": "design"}
        if not (entry := self.bars.get(profile.entry.name)):
            return keys
        if entry.word("TYPE") == "BEAM":
            if any(entry.number(key, 0.0) for key in ("ATI", "ABI", "ATJ", "ABJ")):
                entry.file.skip("beam bar areas", entry.line, "the bars are designed instead", stops=False)
            cover = max(entry.number(key, 0.0, 0) for key in ("COVERTOP", "COVERBOTTOM")) * entry.file.length
            return keys | ({"bars": {"from_face": self.out(cover, "section")}} if cover > 20 * MM else {})
        return keys | (self._column_bars(entry, profile) if entry.word("DESIGNCHECK") == "CHECK" else {})

    def _diameter(self, entry: Entry, key: str) -> float:
        return math.sqrt(4 / math.pi * entry.number(key, 0.0, 0)) * entry.file.length

    def _column_bars(self, entry: Entry, profile: Profile) -> Keys:
        out, file, shape = self.out, entry.file, profile.shape
        bar, tie = self._diameter(entry, "LONGBARAREA"), self._diameter(entry, "CONFINEBARAREA")
        corner, cover = self._diameter(entry, "CORNERBARAREA") or bar, entry.size("COVER")
        if entry.all("REBAR"):  # version 9, whose cover is to the bars' centres
            size = file.find(
                file.named("REBARDEFINITION"), entry.text("REBAR"), "REBARDEFINITION", entry.line
            )
            bar = corner = self._diameter(size, "AREA")
        else:
            cover += tie + corner / 2
        pattern = re.fullmatch(r"R-(\d{1,3})-(\d{1,3})|C-(\d{1,3})", entry.word("PATTERN"), re.ASCII)
        counts = [int(count) for count in pattern.groups() if count] if pattern else [0]
        kind = (shape.outline or {})["shape"]
        fits = BAR_SIZES[0] < min(bar, corner) <= max(bar, corner) < min(BAR_SIZES[1], 2 * cover)
        if not (
            fits
            and 2 * cover < min(shape.width, shape.depth)
            and min(counts) >= 2
            and 2 * sum(counts) < limits.BARS
            and kind in ("rectangle", "circle")
        ):
            file.skip(
                "column bars", entry.line, "they are not understood, so are designed instead", stops=False
            )
            return {}
        half = np.array([shape.width, shape.depth]) / 2
        if len(counts) == 1:
            angles = 2 * np.pi * np.arange(counts[0]) / counts[0]
            bars = [(place, bar) for place in (half.min() - cover) * np.c_[np.sin(angles), -np.cos(angles)]]
        else:
            reach = (half - cover) / (math.sqrt(2) if kind == "circle" else 1)
            bars = [
                (reach * (y, z), corner if abs(y * z) == 1 else bar)
                for z in np.linspace(-1, 1, counts[0])
                for y in np.linspace(-1, 1, counts[1])
                if 1 in (abs(y), abs(z))
            ]
        spacing = entry.number("CONFINEBARSPACING", 0.0, 0) * file.length
        if not (BAR_SIZES[0] < tie < BAR_SIZES[1] and TIE_SPACINGS[0] < spacing < TIE_SPACINGS[1]):
            file.skip("column with no ties", entry.line, "10 mm at 150 mm is ASSUMED", stops=False)
            tie, spacing = TIES
        stirrups = {"diameter": out(tie, "section"), "spacing": out(spacing, "section")}
        for key, own in (("NUMCONFINEBARS2", "legs"), ("NUMCONFINEBARS3", "cross_legs")):
            stirrups[own] = max(int(entry.number(key, 2, 0, 40)), 2)
        rows = [
            {"diameter": out(size, "section"), "at": out(place + half, "section")} for place, size in bars
        ]
        return {"bars": rows, "stirrups": stirrups}
