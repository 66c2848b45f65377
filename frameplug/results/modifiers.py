"""The modifiers of one case for each ETABS object, from a result; and the same by section and storey."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import shapely

from frameplug.inputs.etabs.drawing import Area, Drawing
from frameplug.inputs.etabs.records import Entry
from frameplug.model.arrays import Array, value_record
from frameplug.model.slab import JOINED
from frameplug.results.document import Tree

DIGITS = 4
OF_A_MEMBER = {
    "PROPMODA": "EA_ratio",
    "PROPMODT": "GJ_ratio",
    "PROPMODI22": "EIz_ratio",
    "PROPMODI33": "EIy_ratio",
}


@value_record
class Modified:
    """One object, and what its stiffness is to be over the gross one."""

    kind: str
    entry: Entry
    section: Entry
    ratios: Mapping[str, float]
    """By the keys of an object."""
    size: float
    """Its length or its area."""
    assumed: bool
    """Whether any of its bars are."""


def object_modifiers(drawing: Drawing, document: Tree, name: str, length: float) -> list[Modified]:
    """`length` is the result's unit."""
    case, found = document["cases"][name], []
    assumed = {
        (row["part"], own)
        for row in document.get("assumed_bars", ())
        for own in row.get("members", [row["name"]])
    }
    for frame in drawing.members:
        if frame.profile and frame.profile.cracks:
            ratios = {key: case["stiffness"][frame.name][own] for key, own in OF_A_MEMBER.items()}
            found.append(
                Modified(
                    "frame",
                    frame.entry,
                    frame.profile.entry,
                    _rounded(ratios),
                    frame.length,
                    ("section", frame.name) in assumed,
                )
            )
    cells: dict[tuple[str, str], _Cells] = {}
    for area in drawing.areas.values():
        if not (area.shell and area.parts):
            continue
        kind = "wall" if area.level is None else "slab"
        for part in area.parts:
            if (kind, part) not in cells:
                cells[kind, part] = _Cells(document["model"][f"{kind}s"][part], length)
        if kind == "wall":
            ratios = _of_a_wall(area, cells[kind, area.parts[0]], case["walls"][area.parts[0]], length)
        else:
            ratios = _of_a_slab(area, {part: cells[kind, part] for part in area.parts}, case)
        found.append(
            Modified(
                kind,
                area.entry,
                area.shell.entry,
                _rounded(ratios),
                area.plan.area,
                (kind, area.parts[0]) in assumed,
            )
        )
    return found


def _rounded(ratios: Mapping[str, float]) -> dict[str, float]:
    return {key: float(f"{ratio:.{DIGITS}g}") for key, ratio in ratios.items()}


class _Cells:
    def __init__(self, place: Tree, length: float) -> None:
        self.shapes = shapely.polygons(np.array(place["points"])[np.array(place["cells"])] * length)
        self._tree = shapely.STRtree(self.shapes)

    def within(self, plan: shapely.Geometry) -> tuple[Array, Array]:
        """The cells that a plan covers, and how much of each."""
        cells = self._tree.query(plan, "dwithin", JOINED)
        return cells, shapely.area(shapely.intersection(self.shapes[cells], plan)) + 1e-12


def _of_a_slab(area: Area, parts: Mapping[str, _Cells], case: Tree) -> dict[str, float]:
    """The one factor on bending that does the same work under the cracked moments."""
    assert area.shell
    work, softened, poisson = 0.0, 0.0, area.shell.matter.poisson
    for name, mesh in parts.items():
        cells, areas = mesh.within(area.own_plan)
        moments = case["cracked"]["slabs"][name]["elements"]
        mx, my, mxy = (np.array([moments[key][cell] for cell in cells]) for key in ("mx", "my", "mxy"))
        own = (mx**2 + my**2 - 2 * poisson * mx * my + 2 * (1 + poisson) * mxy**2 + 1e-20) * areas
        work += own.sum()
        softened += (own / np.take(case["slabs"][name]["elements"]["stiffness_ratio"], cells)).sum()
    return dict.fromkeys(("PROPMODM11", "PROPMODM22", "PROPMODM12"), work / softened)


def _of_a_wall(area: Area, mesh: _Cells, wall: Tree, length: float) -> dict[str, float]:
    """A pier takes its storey's factors. A spandrel, which those do not describe, takes its elements'
    mean."""
    cells, areas = mesh.within(area.plan)
    ratios, (_, low, _, high) = np.array(wall["thickness_ratio"]), area.plan.bounds
    bending = shear = float(areas.sum() / (areas / ratios[cells]).sum())
    storeys = wall["storeys"]
    for number, reach in enumerate(zip(storeys["from"], storeys["to"], strict=True)):
        factors = storeys["bending_ratio"][number], storeys["shear_ratio"][number]
        if np.abs(np.array(reach) * length - (low, high)).max() < 2 * JOINED and None not in factors:
            bending, shear = np.clip(factors, ratios.min(), ratios.max()).tolist()
    return {"PROPMODF11": bending, "PROPMODF22": bending, "PROPMODF12": shear}


def by_object(objects: list[Modified]) -> list[Tree]:
    return [
        {
            "kind": one.kind,
            "label": one.entry.names[0],
            "story": one.entry.names[1],
            "section": one.section.name,
        }
        | {"bars": "assumed" if one.assumed else "given", **one.ratios}
        for one in objects
    ]


def by_section_and_storey(objects: list[Modified]) -> list[Tree]:
    """The mean flexibility, by length or area, and how far the objects lie from that."""
    groups = defaultdict(list)
    for one in objects:
        groups[one.kind, one.section.name, one.entry.names[1]].append(one)
    rows = []
    for (kind, section, storey), group in groups.items():
        row: Tree = {"kind": kind, "section": section, "story": storey, "objects": len(group)}
        row["bars"] = "assumed" if any(one.assumed for one in group) else "given"
        for key in group[0].ratios:
            ratios = np.array([one.ratios[key] for one in group])
            mean = 1 / np.average(1 / ratios, weights=[one.size for one in group])
            row |= {
                key: round(float(mean), 3),
                f"{key} least": float(ratios.min()),
                f"{key} most": float(ratios.max()),
            }
        rows.append(row)
    return rows
