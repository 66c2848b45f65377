"""The loads of ETABS's patterns, with the weight and the mass of its objects. Newtons and metres."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

import numpy as np
import shapely

from frameplug.inputs.etabs.cases import OWN_MASS, Cases
from frameplug.inputs.etabs.drawing import Area, Drawing, Frame
from frameplug.inputs.etabs.objects.floors import Bearers, Spread, span_of
from frameplug.inputs.etabs.objects.shells import Shells, pieces, without_holes
from frameplug.inputs.etabs.output import Output
from frameplug.inputs.etabs.properties import Keys
from frameplug.inputs.etabs.records import Entry, Record
from frameplug.mechanics.tributary import Share
from frameplug.model.actions.seismic import GRAVITY
from frameplug.model.arrays import PLAN, TRANSLATIONS, UZ, Array
from frameplug.model.slab import JOINED

T = TypeVar("T")
DOWN = np.array([0.0, 0.0, -1.0])


class Loads:
    def __init__(self, drawing: Drawing, shells: Shells, cases: Cases, out: Output, lumped: bool) -> None:
        """`lumped` leaves the weight of walls at their objects' corners, where their mass is."""
        self.lumped = lumped
        self.weighty: set[str] = set()
        """The patterns that have a downward load beside any self-weight."""
        self._over_walls: dict[str, dict[str, float]] = defaultdict(dict)
        """By wall and case: the weight per area that is spread over it."""
        self.drawing, self.shells, self.cases, self.out, self.file = drawing, shells, cases, out, drawing.file
        self._nodal: dict[tuple[str, str], Array] = defaultdict(lambda: np.zeros(6))
        self._lines: dict[tuple[str, str, float, float], Array] = defaultdict(lambda: np.zeros((2, 3)))
        self._pressures: dict[str, dict[str, Array]] = defaultdict(lambda: defaultdict(lambda: np.zeros(3)))
        """By area and case."""
        self._patches: dict[tuple[str, float, tuple[float, ...]], list[shapely.Geometry]] = defaultdict(list)
        self._others: list[Keys] = []
        self._lengths = {frame.name: frame.length for frame in drawing.members}
        self._loose: list[tuple[str, Array, Array]] = []
        """A case, a place and a force, for the node that is nearest."""

    def _each(self, keyword: str) -> Iterator[Entry]:
        for record in self.file.records(keyword):
            words = record.words
            if len(words) > 4 and words[3].upper() == "UNIFLOADSET":  # the set's name has no key
                record = Record(record.line, [*words[:4], "SET", *words[4:]])
            entry = self.file.entry(keyword, record, 2)
            yield entry
            entry.finish("GUID")

    def _object(self, known: Mapping[tuple[str, ...], T], entry: Entry) -> T:
        if entry.names not in known:
            raise entry.error("no such object is assigned on that storey. Mend the name, or remove the load.")
        return known[entry.names]

    def _refuse(self, entry: Entry, key: str) -> None:
        self.file.skip(f"{entry.keyword} {key} {entry.word(key)[:30]}", entry.line, "the LOAD IS LEFT OUT")
        entry.finish(".*")

    def read_points(self, reaches: Callable[[str], bool]) -> None:
        """Before the nodes are final."""
        for entry in self.file.entries("POINTASSIGN", 2).values() if self.cases.added_mass else ():
            if weight := entry.number("MASSUXUY", 0.0, 0) * self.file.force / self.file.length * GRAVITY:
                self._on_point(entry, OWN_MASS, np.r_[DOWN * weight, 0, 0, 0], reaches)
        for entry in self._each("POINTLOAD"):
            if entry.word("TYPE") != "FORCE":
                self._refuse(entry, "TYPE")
                continue
            load = np.array([entry.number(kind + axis, 0.0) for kind in "FM" for axis in "XYZ"])
            load *= self.file.force * np.repeat([1, self.file.length], 3)
            entry.asked |= {"XDIM", "YDIM"}
            self._on_point(entry, self.cases.pattern(entry.text("LC"), entry.line), load, reaches)

    def _on_point(self, entry: Entry, case: str, load: Array, reaches: Callable[[str], bool]) -> None:
        if reaches(node := self.drawing.node(entry.name, entry)):
            self.drawing.used[node] = None
            self._nodal[case, node] += load
        else:
            self.file.skip("load or mass off the structure", entry.line, "its force goes to the nearest node")
            self._loose.append((case, np.array(self.drawing.places[node]), load[TRANSLATIONS]))

    def read_the_rest(self, bearers: Callable[[float], Bearers]) -> None:
        self._bearers = bearers
        for entry in self._each("LINELOAD"):
            self._on_frame(entry, self._object(self.drawing.frames, entry))
        for entry in self._each("AREALOAD"):
            self._on_area(entry, self._object(self.drawing.areas, entry))
        self._note_weighty()
        if not self.lumped:
            self._weigh_walls()
        for frame in self.drawing.members:
            self._weigh(frame)
        for area in self.drawing.areas.values():
            self._spread_area(area)
        names = list(self.drawing.used)
        places = np.reshape([self.drawing.places[name] for name in names], (-1, 3))
        if self._loose and not names:
            raise self.file.error(
                1, "no frame, wall or support is there to carry the floors. Export it again."
            )
        nearest: dict[bytes, str] = {}
        for case, place, force in self._loose:
            if (key := place.tobytes()) not in nearest:
                nearest[key] = names[((places - place) ** 2).sum(axis=1).argmin()]
            self._nodal[case, nearest[key]][TRANSLATIONS] += force

    def _note_weighty(self) -> None:
        """Before any self-weight is added."""
        forces = [
            *((case, load[UZ]) for (case, _), load in self._nodal.items()),
            *((case, ends[:, UZ].min()) for (case, *_), ends in self._lines.items()),
            *((case, load[UZ]) for own in self._pressures.values() for case, load in own.items()),
            *((case, force[UZ]) for case, _, force in self._loose),
            *((keys["case"], (keys.get("point") or keys["uniform"])[UZ]) for keys in self._others),
        ]
        self.weighty = {case for case, force in forces if force < 0}

    def _weigh_walls(self) -> None:
        """Over their faces, since at the corners half of the lowest storey would bypass the wall.

        Where a wall's objects differ in weight, what each has beyond the lightest stays at its corners.
        """
        walls = defaultdict(list)
        for area in self.shells.panels:
            walls[area.parts[0]].append(area)
        for name, areas in walls.items():
            least = min(area.shell.weight * area.modifiers["PROPMODW"] for area in areas if area.shell)
            plans = [area.plan for area in areas]
            overlap = sum(plan.area for plan in plans) / shapely.union_all(plans).area
            for case, factor in self.cases.self_weight.items() if least else ():
                self._over_walls[name][case] = factor * least
                pressure = self.out(DOWN * factor * least * overlap, "pressure")
                self._others.append({"case": case, "walls": [name], "area": pressure})

    def _direction(self, entry: Entry, axes: Array, projected: Array) -> Array | None:
        """`projected` is the share of the object that each global axis sees."""
        word = entry.word("DIR").replace(" ", "")
        ways = {"GRAV": DOWN, "GRAVITY": DOWN, **dict(zip("XYZ123", [*np.eye(3), *axes], strict=True))}
        if (way := ways.get(word.removesuffix("PROJ"))) is None:
            self._refuse(entry, "DIR")
            return None
        return way * projected if word.endswith("PROJ") else way

    def _on_frame(self, entry: Entry, frame: Frame) -> None:
        if (kind := entry.word("TYPE")) not in ("UNIFF", "TRAPF", "POINTF"):
            return self._refuse(entry, "TYPE")
        if (way := self._direction(entry, frame.axes, np.sqrt((1 - frame.axes[0] ** 2).clip(0)))) is None:
            return None
        case, way = self.cases.pattern(entry.text("LC"), entry.line), way * self.file.force

        def distance(key: str) -> float:
            return min(entry.number(key, None, 0, 1.001), 1.0) * frame.length

        if kind == "POINTF":
            return self._at_a_point(case, frame, distance("RDIST"), way * entry.number("FVAL"))
        keys = ("FVAL", "FVAL") if kind == "UNIFF" else ("FSTART", "FEND")
        ends = np.outer([entry.number(key) for key in keys], way) / self.file.length
        low, high = (0.0, frame.length) if kind == "UNIFF" else (distance("RDSTART"), distance("RDEND"))
        if low > high:
            raise entry.error("RDSTART is past RDEND. Swap them.")
        if frame.profile:
            self._on_member(case, frame.name, low, high, ends)
        elif high - low > JOINED:
            self._on_null_line(case, frame, low, high, ends)
        return None

    def _on_member(self, case: str, member: str, low: float, high: float, ends: Array) -> None:
        if round(high, 6) > round(low, 6):
            self._lines[case, member, round(low, 6), round(high, 6)] += ends

    def _at_a_point(self, case: str, frame: Frame, at: float, force: Array) -> None:
        if frame.profile:
            keys = {"members": [frame.name], "point": self.out(force, "force"), "at": self.out(at, "length")}
            self._others.append({"case": case} | keys)
            return
        place = frame.ends[0] + at * frame.axes[0]
        if slabs := self._slabs_under(frame.level, shapely.Point(place[PLAN])):
            keys = {
                "slabs": slabs,
                "point": self.out(force, "force"),
                "position": self.out(place[PLAN], "length"),
            }
            self._others.append({"case": case} | keys)
        else:
            self._loose.append((case, place, force))

    def _slabs_under(self, level: float | None, shape: shapely.Geometry) -> list[str]:
        """None unless they hold all of it."""
        slabs = self.shells.slabs.get(level, {}) if level is not None else {}
        names = [name for name, plan in slabs.items() if plan.dwithin(shape, JOINED / 2)]
        return (
            names
            if shapely.union_all([slabs[name] for name in names]).buffer(JOINED / 2).covers(shape)
            else []
        )

    def _on_null_line(self, case: str, frame: Frame, low: float, high: float, ends: Array) -> None:
        places = frame.ends[0] + np.outer((low, high), frame.axes[0])
        slabs = self._slabs_under(frame.level, shapely.LineString(places[:, PLAN]))
        if slabs and (ends[0] == ends[1]).all():
            keys = {
                "slabs": slabs,
                "line": self.out(places[:, PLAN], "length"),
                "uniform": self.out(ends[0], "line"),
            }
            self._others.append({"case": case} | keys)
            return
        for widths, intensity in zip(np.eye(2), ends, strict=True):
            spread = Spread()
            if frame.level is None:
                spread.points += zip(places, (widths + 1) * (high - low) / 6, strict=True)
            else:
                self._bearers(frame.level).take(
                    Share(places[:, PLAN], np.array([0, high - low]), widths), spread
                )
            self._apply(case, spread, intensity)
        if spread.points:
            self.file.skip(
                "load on a null line", frame.entry.line, "it goes to the nearest nodes", stops=False
            )

    def _apply(self, case: str, spread: Spread, load: Array) -> None:
        for member, low, high, first, last in spread.lines:
            self._on_member(case, member, low, high, np.outer((first, last), load))
        self._loose += [(case, place, size * load) for place, size in spread.points]

    def _weigh(self, frame: Frame) -> None:
        """A beam weighs by its clear length, and a frame's own mass is at its two ends."""
        assert frame.profile
        matter, area = frame.profile.matter, frame.profile.shape.A
        weight = DOWN * area * matter.weight * frame.modifiers["PROPMODW"]
        option = frame.entry.word("SELFWEIGHTOPTION")
        within = np.array(frame.end_offsets) * (
            "CLEAR" in option or frame.kind == "BEAM" and "FULL" not in option
        )
        for case, factor in self.cases.self_weight.items():
            self._on_member(case, frame.name, 0.0, frame.length, np.array([weight, weight]) * factor)
            for node, length in zip(frame.nodes, within, strict=True):
                self._nodal[case, node][TRANSLATIONS] -= factor * weight * length
        for node in frame.nodes:
            mass = area * matter.mass * frame.modifiers["PROPMODM"] * (frame.length - within.sum()) / 2
            self._nodal[OWN_MASS, node][UZ] -= mass * self.cases.own_mass

    def _on_area(self, entry: Entry, area: Area) -> None:
        pressures, kind = self._pressures[area.name], entry.word("TYPE")
        if area.opening:
            self.file.skip("load on an opening", entry.line, "it carries nothing", stops=False)
            entry.finish(".*")
        elif kind == "UNIFLOADSET":
            sets = self.file.named("SHELLUNIFORMLOADSET")
            found = self.file.find(sets, entry.text("SET"), "SHELLUNIFORMLOADSET", entry.line)
            for _, name, value in found.factors(("LOADPAT",), "VALUE"):
                pressures[self.cases.pattern(name, found.line)] += DOWN * value * self.file.stress
        elif kind != "UNIFF":
            self._refuse(entry, "TYPE")
        elif entry.word("DIR") in ("1", "2"):
            self._refuse(entry, "DIR")
        else:
            normal = area.normal / np.linalg.norm(area.normal) if area.level is None else -DOWN
            if (way := self._direction(entry, np.array([normal] * 3), np.abs(normal))) is not None:
                case = self.cases.pattern(entry.text("LC"), entry.line)
                pressures[case] += way * entry.number("FVAL") * self.file.stress

    def _spread_area(self, area: Area) -> None:
        applied, own = self._pressures[area.name], dict[str, Array]()
        if shell := area.shell:
            weight = DOWN * shell.weight * area.modifiers["PROPMODW"]
            own = {case: factor * weight for case, factor in self.cases.self_weight.items()}
            if area.level is None and area.parts:
                for case, spread in self._over_walls[area.parts[0]].items():
                    own[case] = own[case] - DOWN * spread
            own[OWN_MASS] = DOWN * shell.mass * area.modifiers["PROPMODM"] * self.cases.own_mass
        if area.level is not None and area.parts and not area.own_plan.equals(area.plan):
            self._on_floor(area, area.level, area.own_plan, own)
            own = {}
        loads = {case: applied.get(case, 0) + own.get(case, 0 * DOWN) for case in (*applied, *own)}
        loads = {case: load for case, load in loads.items() if load.any()}
        if area.level is not None:
            self._on_floor(area, area.level, area.plan, loads)
            return
        size = area.plan.area if area.parts else float(np.linalg.norm(area.normal))
        for case, load in loads.items():
            self._loose += [(case, corner, load * size / len(area.corners)) for corner in area.corners]

    def _on_floor(self, area: Area, level: float, plan: shapely.Geometry, loads: Mapping[str, Array]) -> None:
        if not (loads and plan.area):
            return
        if area.parts or not area.shell and self._slabs_under(level, plan):
            for case, load in loads.items():
                self._patches[case, level, tuple(load)].append(plan)
            return
        spread = self._bearers(level).of_floor(plan, span_of(area))
        for case, load in loads.items():
            self._apply(case, spread, load)

    def tables(self) -> list[Keys]:
        out, found = self.out, list(self._others)
        for (case, node), load in self._nodal.items():
            keys = {"force": out(load[:3], "force")} | (
                {"moment": out(load[3:], "moment")} if load[3:].any() else {}
            )
            found += [{"case": case, "nodes": [node]} | keys] * bool(load.any())
        alike = defaultdict(list)
        for (case, member, low, high), ends in self._lines.items():
            between = () if high - low > self._lengths[member] - 2e-6 else (low, high)
            alike[case, between, tuple(ends.ravel().round(6))].append(member)
        for (case, between, values), members in alike.items():
            first, last = out(np.reshape(values, (2, 3)), "line")
            keys = {"uniform": first} if first == last else {"trapezoid": [first, last]}
            keys |= {"between": out(between, "length")} if between else {}
            while members and any(values):  # a member is listed once in a load
                found.append({"case": case, "members": list(dict.fromkeys(members))} | keys)
                members = [member for number, member in enumerate(members) if member in members[:number]] * (
                    len(set(members)) < len(members)
                )
        for (case, level, pressure), plans in self._patches.items():
            keys = {"case": case, "area": out(pressure, "pressure")}
            found += [keys | place for place in self._on_slabs(self.shells.slabs[level], plans)]
        return found

    def _on_slabs(
        self, slabs: Mapping[str, shapely.Polygon], plans: list[shapely.Geometry]
    ) -> Iterator[Keys]:
        merged: list[shapely.Geometry] = [*pieces(plans)]
        if sum(plan.area for plan in plans) > (1 + 1e-4) * sum(plan.area for plan in merged):
            merged = plans  # they overlap, and each counts
        for plan in merged:
            under = {
                name: slab
                for name, slab in slabs.items()
                if slab.intersection(plan).area > JOINED * plan.length / 4
            }
            if abs(sum(slab.area for slab in under.values()) - plan.area) < 1e-5 * plan.area:
                yield {"slabs": list(under)}
            elif under:
                yield from (
                    {"slabs": list(under), "patch": self.out.ring(one.exterior)}
                    for one in without_holes(plan)
                )
