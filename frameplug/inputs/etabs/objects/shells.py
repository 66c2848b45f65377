"""ETABS's areas as slabs and walls. Objects that touch and are alike become one."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np
import shapely

from frameplug.inputs.etabs.drawing import MERGED, Area, Drawing, Snap
from frameplug.inputs.etabs.objects.frames import LEAST_MODIFIER
from frameplug.inputs.etabs.output import Output
from frameplug.inputs.etabs.properties import DUMMY, Keys
from frameplug.model.arrays import PLAN, UZ, Array
from frameplug.model.building import ShellModifiers
from frameplug.model.frame import TOUCHING
from frameplug.model.slab import JOINED

LEAST_OUT_OF_PLANE = 0.01
"""Of a wall's gross stiffness. A membrane wall keeps this much, to hold the nodes within its mesh."""
LEAST_STOREY = 0.06
MOST_CELLS = 1_000_000
"""Of the grid through all the corners of one wall."""
HARMLESS = (
    "PIER|SPANDREL|GUID|OBJMESHTYPE|MESH.*|MAXMESHSIZE|N[12]|ADDRESTRAINT|LINECONSTRAINT|AUTOEDGE.*|EDGECONSTR.*|"
    "CARDINALPOINT|ANG|DIAPH|SPRING.*|LLRF.*"
)


def pieces(shapes: Sequence[shapely.Geometry]) -> list[shapely.Polygon]:
    """Their union, with hairline gaps closed and slivers dropped."""
    whole = shapely.union_all(shapely.buffer(shapes, JOINED / 2, join_style="mitre"))
    whole = whole.buffer(-1.5 * JOINED, join_style="mitre").buffer(JOINED, join_style="mitre")
    parts = shapely.get_parts(shapely.set_precision(whole, 1e-8).simplify(JOINED / 5))
    return [part for part in shapely.set_precision(parts, 0) if part.area]


def without_holes(shape: shapely.Geometry) -> list[shapely.Polygon]:
    parts = [part for part in shapely.get_parts(shape) if part.area]
    cut = [
        shapely.get_parts(shapely.constrained_delaunay_triangles(one)) if one.interiors else [one]
        for one in parts
    ]
    return [piece for group in cut for piece in group if not piece.buffer(-1.1 * JOINED).is_empty]


def shell_modifiers(area: Area, own: dict[str, float]) -> ShellModifiers:
    """In the axes of its slab or wall."""
    turn = area.entry.number("ANG", 0.0, -1e4, 1e4) / 90
    order = ("22", "11", "12") if round(turn) % 2 else ("11", "22", "12")
    in_plane, bending = (
        tuple(max(own[f"PROPMOD{kind}{axes}"], LEAST_MODIFIER) for axes in order) for kind in "FM"
    )
    if area.level is None:
        return ShellModifiers(area.plan, in_plane, (_out_of_plane(area),) * 3)
    return ShellModifiers(area.own_plan, in_plane, bending)


def _out_of_plane(area: Area) -> float:
    """A wall spans from floor to floor."""
    assert area.shell
    return max(area.modifiers["PROPMODM22"] * area.shell.bends, LEAST_OUT_OF_PLANE)


@dataclass
class Shells:
    """The areas, sorted by what becomes of them."""

    floors: dict[float, list[Area]] = field(default_factory=lambda: defaultdict(list))
    """By level: slabs, membranes, and areas that only carry load."""
    panels: list[Area] = field(default_factory=list)
    """Of walls."""
    others: list[Area] = field(default_factory=list)
    """Only their loads count."""
    slabs: dict[float, dict[str, shapely.Polygon]] = field(default_factory=lambda: defaultdict(dict))
    """By level and name."""


def add_shells(drawing: Drawing, out: Output, mesh: float) -> Shells:
    shells, holes, upright = Shells(), defaultdict[float, list[Area]](list), []
    for area in drawing.areas.values():
        _check(area)
        if area.level is not None:
            (holes if area.opening else shells.floors)[area.level].append(area)
        elif _is_upright_rectangle(area) and (area.opening or area.shell):
            if area.shell and not (area.shell.matter.fck and area.shell.thickness > DUMMY):
                drawing.file.skip(
                    "wall that is very thin, or not concrete", area.entry.line, "only its loads count"
                )
                shells.others.append(area)
            else:
                upright.append(area)
        else:
            shells.others += [area] * (not area.opening)
            if area.shell or area.opening:
                what = "sloping or irregular " + ("opening" if area.opening else "shell")
                effect = "it is left out" + ", and its loads go to the nearest nodes" * (not area.opening)
                drawing.file.skip(what, area.entry.line, effect)
    for level, floors in shells.floors.items():
        _cut_out(floors, shapely.union_all([hole.plan for hole in holes[level]]))
        _add_slabs(level, [area for area in floors if area.shell and area.shell.bends], shells, out, mesh)
    for plane in _planes([area for area in upright if area.shell], out):
        _Plane(plane, [area for area in upright if area.opening], drawing, out).add_walls(shells, mesh)
    return shells


def _check(area: Area) -> None:
    entry, own = area.entry, area.modifiers
    if entry.flag("TRANSFORMSTIFFNESSFOROFFSETS") and entry.word("CARDINALPOINT", "MIDDLE") != "MIDDLE":
        entry.file.skip("shell offset", entry.line, "its stiffness stays in the plane of its nodes")
    turn = entry.number("ANG", 0.0, -1e4, 1e4) / 90
    uneven = any(
        len({own[f"PROPMOD{kind}{axes}"] for axes in ("11", "22", "12")}) > 1 for kind in "FM" if own
    )
    if uneven and abs(turn - round(turn)) > 0.01:
        entry.file.skip("shell modifiers at an angle", entry.line, "they act along the nearer of X and Y")
    entry.finish(HARMLESS if area.shell else ".*")


def _cut_out(floors: Sequence[Area], holes: shapely.Geometry) -> None:
    for area in floors:
        area.plan = area.own_plan = area.plan.difference(holes) if area.plan.intersects(holes) else area.plan
    slabs = sorted((one for one in floors if one.shell and one.shell.bends), key=lambda one: _thickness(one))
    plans = np.array([area.plan for area in slabs], object)
    for under, over in shapely.STRtree(plans).query(plans, "intersects").T if slabs else ():
        if under < over and not plans[under].intersection(plans[over]).buffer(-JOINED).is_empty:
            area = slabs[under]
            area.own_plan = area.own_plan.difference(plans[over])
            drop = (shell := slabs[over].shell) and shell.entry.word("SLABTYPE") in ("DROP", "STIFF")
            if not drop:
                area.entry.file.skip("slabs that overlap", area.entry.line, "only the thicker counts there")


def _thickness(area: Area) -> float:
    return area.shell.thickness if area.shell else 0.0


def _bars(area: Area, table: str, out: Output) -> Keys:
    assert area.shell
    given = dict(out.given.get(table, {}).get(area.shell.entry.name, {}))
    # A wall whose two meshes are given gains no boundary bars, unless `bars` asks for them.
    return given if {"horizontal", "vertical"} <= given.keys() else {"bars": "design"} | given


def _add_slabs(level: float, floors: Sequence[Area], shells: Shells, out: Output, mesh: float) -> None:
    alike = defaultdict(list)
    for area in floors:
        assert area.shell
        alike[area.shell.matter.entry.name, repr(_bars(area, "slabs", out))].append(area)
    for areas in alike.values():
        for plan in pieces([area.own_plan for area in areas]):
            own = [
                area
                for area in areas
                if area.own_plan.intersection(plan).area > JOINED * area.own_plan.length / 4
            ]
            if not own:
                continue
            assert own[0].shell
            thickness, regions = _regions(own, out)
            keys = {
                "level": out(level, "length"),
                "outline": out.ring(plan.exterior),
                "thickness": out(thickness, "section"),
                "material": out.material(own[0].shell.matter),
                "mesh": out(mesh, "length"),
            }
            keys |= {"openings": [out.ring(hole) for hole in plan.interiors]} if plan.interiors else {}
            keys |= {"regions": regions} if regions else {}
            name = out.add("slabs", own[0].name, keys | _bars(own[0], "slabs", out), own[0].entry.line)
            shells.slabs[level][name] = plan
            for area in own:
                area.parts.append(name)


def _regions(areas: Sequence[Area], out: Output) -> tuple[float, list[Keys]]:
    """The thickness of the largest part, and the other parts, each after any that surrounds it."""
    parts = [
        (shapely.Polygon(piece.exterior), thickness)
        for thickness, group in groupby(sorted(areas, key=_thickness), _thickness)
        for piece in pieces([area.own_plan for area in group])
    ]
    parts.sort(key=lambda part: -part[0].area)
    usual, kept = parts[0][1] if parts else _thickness(areas[0]), list[tuple[shapely.Polygon, float]]()
    for outline, thickness in parts:
        if thickness != usual or any(other.contains(outline.point_on_surface()) for other, _ in kept):
            kept.append((outline, thickness))
    return usual, [
        {"outline": out.ring(one.exterior), "thickness": out(size, "section")} for one, size in kept
    ]


def _is_upright_rectangle(area: Area) -> bool:
    size = float(np.linalg.norm(area.normal))
    if abs(area.normal[UZ]) > 1e-3 * size:
        return False
    along = area.corners[:, PLAN] @ (area.normal[PLAN][::-1] * (1, -1)) / size
    width, height = np.ptp(along), np.ptp(area.corners[:, UZ])
    flat = np.ptp(area.corners @ area.normal) / size < JOINED
    return bool(
        flat and min(width, height) > LEAST_STOREY and size > width * height - JOINED * (width + height)
    )


def plan_ends(area: Area) -> Array:
    """[end, 2] of an upright area."""
    along = area.corners[:, PLAN] @ (area.normal[PLAN][::-1] * (1, -1))
    return np.array(sorted(area.corners[[along.argmin(), along.argmax()], PLAN].tolist()))


def _in_line(ends: Array, points: Array) -> bool:
    along = (ends[1] - ends[0]) / math.dist(*ends)
    return bool(np.abs((points - ends[0]) @ (along[::-1] * (1, -1))).max() < TOUCHING / 2)


def _planes(panels: Sequence[Area], out: Output) -> list[list[Area]]:
    """Those that are alike, and in one plane."""
    found: dict[object, list[tuple[Array, list[Area]]]] = defaultdict(list)
    for area in sorted(panels, key=lambda area: -round(math.dist(*plan_ends(area)), 3)):
        assert area.shell
        kind = (
            area.shell.matter.entry.name,
            area.shell.thickness,
            _out_of_plane(area),
            repr(_bars(area, "walls", out)),
        )
        plane = next((own for ends, own in found[kind] if _in_line(ends, area.corners[:, PLAN])), None)
        if plane is None:
            found[kind].append((plan_ends(area), plane := []))
        plane.append(area)
    return [plane for planes in found.values() for _, plane in planes]


class _Plane:
    def __init__(self, panels: Sequence[Area], holes: Sequence[Area], drawing: Drawing, out: Output) -> None:
        self.panels, self.drawing, self.out = panels, drawing, out
        ends, self._snap = plan_ends(panels[0]), Snap(2 * MERGED)
        self.origin, self.along = ends[0], (ends[1] - ends[0]) / math.dist(*ends)
        for area in panels:
            area.plan = self._box(area)
        if (
            sum(area.plan.area for area in panels)
            > 1.001 * shapely.union_all([area.plan for area in panels]).area
        ):
            drawing.file.skip(
                "walls that overlap", panels[0].entry.line, "they are stiff once, and weigh twice"
            )
        cut = shapely.union_all([self._box(hole) for hole in holes if _in_line(ends, hole.corners[:, PLAN])])
        for area in panels if not cut.is_empty else ():
            area.plan = area.plan.difference(cut)

    def _box(self, area: Area) -> shapely.Polygon:
        left, right = sorted(map(self._snap, ((plan_ends(area) - self.origin) @ self.along).tolist()))
        return shapely.box(left, area.corners[:, UZ].min(), right, area.corners[:, UZ].max())

    def add_walls(self, shells: Shells, mesh: float) -> None:
        out, drawing, left_over = self.out, self.drawing, list(self.panels)
        whole = shapely.union_all([area.plan for area in self.panels])
        # An opening may part one object in two, and an object is in one wall.
        bounds = shapely.union_all(shapely.envelope([area.plan for area in self.panels if area.plan.area]))
        for bound in shapely.get_parts(bounds):
            face = whole.intersection(bound)
            own = [area for area in left_over if area.plan.intersection(bound).area]
            left_over = [area for area in left_over if not any(area is one for one in own)]
            if not own:
                continue
            (left, low, right, high), first = bound.bounds, own[0]
            assert first.shell
            if right - left < first.shell.thickness:
                drawing.file.skip("wall shorter than it is thick", first.entry.line, "only its loads count")
                shells.others += own
                continue
            levels = [low, *(z for z in drawing.levels if low + LEAST_STOREY < z < high - LEAST_STOREY), high]
            keys = {
                "start": out(self.origin + left * self.along, "length"),
                "end": out(self.origin + right * self.along, "length"),
                "levels": out(levels, "length"),
                "base": "free",
                "thickness": out(first.shell.thickness, "section"),
                "material": out.material(first.shell.matter),
                "mesh": out(mesh, "length"),
            }
            keys |= {"openings": openings} if (openings := self._openings(face, first)) else {}
            keys |= {"out_of_plane": factor} if (factor := _out_of_plane(first)) != 1 else {}
            name = out.add("walls", first.name, keys | _bars(first, "walls", out), first.entry.line)
            for area in own:
                on = np.c_[(area.corners[:, PLAN] - self.origin) @ self.along, area.corners[:, UZ]]
                kept = shapely.dwithin(face, shapely.points(on), TOUCHING)
                drawing.used |= dict.fromkeys(
                    node for node, keep in zip(area.nodes, kept, strict=True) if keep
                )
                area.plan, area.parts = (
                    shapely.transform(area.plan, lambda points, by=left: points - (by, 0)),
                    [name],
                )
            shells.panels += own

    def _openings(self, face: shapely.Geometry, first: Area) -> list[Keys]:
        """Rectangles that fill the rest of its bounds."""
        xs, zs = map(np.unique, shapely.get_coordinates(face).T)
        if len(xs) * len(zs) > MOST_CELLS:
            raise first.entry.error("its wall has too many corners. Draw it with fewer.")
        found = []
        for low, high in pairwise(zs):
            empty = ~shapely.contains_xy(face, (xs[1:] + xs[:-1]) / 2, (low + high) / 2)
            steps = np.diff(np.r_[0, empty, 0])
            found += [
                {"along": self.out((a - xs[0], b - xs[0]), "length"), "z": self.out((low, high), "length")}
                for a, b in zip(xs[steps > 0], xs[steps < 0], strict=True)
                if high - low > 2 * MERGED
            ]
        return found
