"""What holds an ETABS model: restraints, springs and diaphragms."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from frameplug.inputs.etabs.drawing import Area, Drawing
from frameplug.inputs.etabs.objects.shells import Shells, plan_ends, without_holes
from frameplug.inputs.etabs.output import Output
from frameplug.inputs.etabs.properties import NOTES, Keys
from frameplug.inputs.etabs.records import Entry
from frameplug.model.arrays import IN_FLOOR_PLANE, PLAN, UZ, Array
from frameplug.model.frame import DIRECTIONS
from frameplug.model.slab import JOINED

STIFF_SPRING = 1e13
"""N/m, or N·m/rad. It stands for a restraint on a node that a diaphragm also controls."""
NEAR_A_FLOOR = 0.06
"""A diaphragm that is given by its level refuses a node that is a little nearer to it than this."""
MOST_PIECES = 50
"""Of one line that is borne all along."""


def on_slab(drawing: Drawing, shells: Shells, node: str) -> bool:
    *place, level = drawing.places[node]
    return any(plan.dwithin(shapely.Point(place), JOINED) for plan in shells.slabs.get(level, {}).values())


class Supports:
    def __init__(self, drawing: Drawing, shells: Shells, out: Output, mesh: float) -> None:
        self.drawing, self.shells, self.out, self.file, self.mesh = drawing, shells, out, drawing.file, mesh
        self.fixed: dict[str, Array] = defaultdict(lambda: np.zeros(6, bool))
        self.springs: dict[str, Array] = defaultdict(lambda: np.zeros(6))
        self.bedding: list[Keys] = []
        self.diaphragm_of: dict[str, tuple[str, float]] = {}
        """The name and the level of each node's rigid diaphragm."""
        self._assigned: dict[str, Entry] = {}
        for entry in self.file.entries("POINTASSIGN", 2).values():
            self._read_point(entry)
        self._hold_walls()
        self._bed_frames()
        for area in drawing.areas.values():
            self._bed_area(area)

    def _read_point(self, entry: Entry) -> None:
        node = self.drawing.node(entry.name, entry)
        if held := self._directions(entry, "RESTRAINT", ""):
            self.fixed[node][held] = True
        sizes = np.repeat([self.file.force / self.file.length, self.file.force * self.file.length], 3)
        sources = [(entry, "SPRING")]
        if name := entry.text("SPRINGPROP", ""):
            sources.append(
                (self.file.find(self.file.named("POINTSPRING"), name, "POINTSPRING", entry.line), "")
            )
        for source, prefix in sources:
            if any(values := [source.number(prefix + way.upper(), 0.0, 0) for way in DIRECTIONS]):
                self.springs[node] += values * sizes
            source.finish(f"{NOTES}|STIFFNESSOPTION|USERJOINT|INCLUDEINANALYSISMESH|DIAPH|MASSUXUY")
        if entry.text("DIAPH", ""):
            self._assigned[node] = entry
        if (node in self.fixed or node in self.springs) and self.reaches(node):
            self.drawing.used[node] = None

    def reaches(self, node: str) -> bool:
        """Whether the structure passes through it."""
        if node in self.drawing.used or on_slab(self.drawing, self.shells, node):
            return True
        place = np.array(self.drawing.places[node])
        ends = np.reshape([frame.ends for frame in self.drawing.members], (-1, 2, 3))
        chords = ends[:, 1] - ends[:, 0]
        along = (((place - ends[:, 0]) * chords).sum(axis=1) / (chords**2).sum(axis=1)).clip(0, 1)
        return bool((np.linalg.norm(ends[:, 0] + along[:, None] * chords - place, axis=1) < JOINED).any())

    def _directions(self, entry: Entry, key: str, default: str) -> list[int]:
        words = entry.text(key, default).lower().split()
        if not set(words) <= set(DIRECTIONS):
            raise entry.error(f"{key} takes UX, UY, UZ, RX, RY and RZ. Mend the line.", key)
        return [DIRECTIONS.index(word) for word in words]

    def _along(self, start: Array, end: Array, name: str) -> list[str]:
        """New nodes between two places."""
        count = min(math.ceil(math.dist(start, end) / self.mesh - 0.01), MOST_PIECES)
        places = np.linspace(start, end, max(count, 1) + 1)[1:-1]
        nodes = [self.drawing.node_at(place, f"{name}/{number}") for number, place in enumerate(places, 1)]
        self.drawing.used |= dict.fromkeys(nodes)
        return nodes

    def _hold_walls(self) -> None:
        """An edge between two restrained corners is held all along, as it is where ETABS meshes it."""
        by_wall = defaultdict(list)
        for area in self.shells.panels:
            low = area.corners[:, UZ].min()
            corners = [node for node, z in zip(area.nodes, area.corners[:, UZ], strict=True) if z == low]
            held = np.all([self.fixed.get(node, np.zeros(6, bool)) for node in corners], axis=0)
            by_wall[area.parts[0]].append((low, held, area))
        for name, panels in by_wall.items():
            base = min(low for low, _, _ in panels)
            common = np.all([held for low, held, _ in panels if low == base], axis=0)
            if whole := common[:3].all():
                self.out.tables["walls"][name]["base"] = "fixed" if common.all() else "pinned"
            for low, held, area in panels:
                if held[UZ] and not (whole and low == base):
                    start, end = np.c_[plan_ends(area), [low, low]]
                    for node in self._along(start, end, area.name):
                        self.fixed[node] |= held

    def _bedding(self, entry: Entry, keyword: str, axes: Array, power: int) -> Array:
        """Along X, Y and Z, per length or per area."""
        local = np.array([entry.number(f"SPRINGK{axis}", 0.0, 0) for axis in "123"])
        if name := entry.text("SPRINGPROP", ""):
            spring = self.file.find(self.file.named(keyword), name, keyword, entry.line)
            local += [spring.number(f"U{axis}", 0.0, 0) for axis in "123"]
            if any(spring.word(f"NONLINEAROPT{axis}", "NONE")[:4] not in ("NONE", "LINE") for axis in "123"):
                self.file.skip(
                    "one-way spring", spring.line, "it acts both ways, as in a linear case", stops=False
                )
            spring.finish(f"{NOTES}|STIFFNESSOPTION|NONLINEAROPT.")
        entry.asked -= {key for key, _, _ in entry.pairs if key.startswith("SPRING")}
        entry.finish("SPRING(K[123]|PROP)|(?!SPRING).*")
        matrix = axes.T @ (local[:, None] * axes)
        if np.abs(matrix - np.diag(matrix.diagonal())).max() > 0.01 * local.max():
            self.file.skip("skew spring", entry.line, "it is shared among X, Y and Z")
        return matrix.diagonal().round(9) * self.file.force / self.file.length**power

    def _bed_frames(self) -> None:
        for frame in self.drawing.frames.values():
            if not (stiffness := self._bedding(frame.entry, "LINESPRING", frame.axes, 2)).any():
                continue
            if not frame.profile:
                self.file.skip("spring on a null line", frame.entry.line, "it is left out")
                continue
            self.bedding.append({"members": [frame.name], "line": self.out(stiffness, "pressure")})
            middle = shapely.Point(frame.ends[:, PLAN].mean(axis=0))
            slabs = self.shells.slabs.get(frame.level, {}).values() if frame.level is not None else ()
            if not any(plan.dwithin(middle, JOINED) for plan in slabs):
                self._along(frame.ends[0], frame.ends[1], frame.name)

    def _bed_area(self, area: Area) -> None:
        if not (stiffness := self._bedding(area.entry, "AREASPRING", np.eye(3), 3)).any():
            return
        if area.level is None or not area.parts:
            self.file.skip("spring on a wall or a membrane", area.entry.line, "it is left out")
            return
        self.bedding += [
            {
                "slabs": area.parts,
                "patch": self.out.ring(piece.exterior),
                "area": self.out(stiffness, "density"),
            }
            for piece in without_holes(area.own_plan)
        ]

    def _rigid(self, entry: Entry) -> str | None:
        if (name := entry.text("DIAPH", "")).upper() in ("", "NONE", "DISCONNECTED"):
            return None
        diaphragm = self.file.find(self.file.named("DIAPHRAGM"), name, "DIAPHRAGM", entry.line)
        return diaphragm.name if diaphragm.word("TYPE", "RIGID") == "RIGID" else None

    def add_diaphragms(self) -> None:
        """Once every node is known."""
        drawing, lines, storeys = self.drawing, dict[tuple[str, float], int](), defaultdict(set)
        self.file.records("DIAPHRAGM")
        for level, floors in self.shells.floors.items():
            names, places = drawing.nodes_at(level)
            tree = shapely.STRtree(shapely.points(places))
            for area in floors:
                if name := self._rigid(area.entry):
                    outline = shapely.make_valid(shapely.Polygon(area.corners[:, PLAN]))
                    self.diaphragm_of |= {
                        names[n]: (name, level) for n in tree.query(outline, "dwithin", JOINED)
                    }
                    lines.setdefault((name, level), area.entry.line)
        for node, entry in self._assigned.items():
            if entry.word("DIAPH").startswith("FROM") or node not in drawing.used:
                continue
            self.diaphragm_of.pop(node, None)
            if name := self._rigid(entry):
                self.diaphragm_of[node] = key = name, drawing.places[node][UZ]
                lines.setdefault(key, entry.line)
                storeys[name, entry.names[1]].add(key)
        for first, _ in (pair for keys in storeys.values() for pair in pairwise(sorted(keys))):
            self.file.skip(
                "diaphragm at several levels of a storey", lines[first], "each level gets its own", False
            )
        self._hold_inactive()
        members = defaultdict(list)
        for node in drawing.used:
            members[self.diaphragm_of.get(node)].append(node)
        for floor, nodes in members.items():
            if floor and len(nodes) > 1:
                self._add_diaphragm(*floor, nodes, lines[floor])

    def _hold_inactive(self) -> None:
        for record in self.file.records("ACTIVEDOF")[-1:]:
            entry = Entry(
                self.file, "ACTIVEDOF", (), [record.line], [("it", " ".join(record.words), record.line)]
            )
            if idle := sorted(set(range(6)) - set(self._directions(entry, "it", ""))):
                for node in self.drawing.used:
                    self.fixed[node][idle] = True
                if self.shells.panels or self.shells.slabs:
                    self.file.skip("ACTIVEDOF", record.line, "the nodes within shells stay free")

    def _add_diaphragm(self, name: str, level: float, nodes: list[str], line: int) -> None:
        held = [node for node in nodes if node in self.fixed]
        if sum(self.fixed[node][PLAN].all() for node in held) > 1:  # so it cannot move at all
            for node in nodes:
                self.fixed[node][list(IN_FLOOR_PLANE)] = True
            return
        for node in held:
            moved = self.fixed[node] & np.isin(np.arange(6), IN_FLOOR_PLANE)
            self.fixed[node] &= ~moved
            self.springs[node] += STIFF_SPRING * moved
        near = sum(abs(self.drawing.places[node][UZ] - level) < NEAR_A_FLOOR for node in self.drawing.used)
        slabs = [area for area in self.shells.floors.get(level, ()) if area.parts]
        whole = near == len(nodes) and all(self._rigid(area.entry) == name for area in slabs)
        storey = min(
            zip(self.drawing.levels, self.drawing.storeys, strict=True), key=lambda one: abs(one[0] - level)
        )
        keys = {"level": self.out(level, "length")} if whole else {"nodes": nodes}
        self.out.add("diaphragms", f"{name}@{storey[1]}", keys, line)

    def add_supports(self) -> None:
        for node in self.drawing.used:
            fixed, keys = self.fixed.get(node, np.zeros(6, bool)), dict[str, object]()
            if fixed.any():
                keys["fixed"] = [way for way, held in zip(DIRECTIONS, fixed, strict=True) if held]
            if (springs := self.springs.get(node, np.zeros(6)) * ~fixed).any():
                keys["springs"] = {
                    way: self.out(spring, "line" if way[0] == "u" else "moment")
                    for way, spring in zip(DIRECTIONS, springs, strict=True)
                    if spring
                }
            if keys:
                self.out.tables["supports"][node] = keys
