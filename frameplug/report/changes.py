"""A case's governing values, and what cracking changes, as small tables whose first row is the heading."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from frameplug.model.slab import SLAB_FACES
from frameplug.report.figures import PEAKS, deflections, member_peaks, movements, slab_moments, span_ratios
from frameplug.results.document import Tree
from frameplug.results.tables import STATES
from frameplug.units import Units

Rows = list[list[Any]]


MOST_WALLS = 6
NOTABLE = 0.005
"""Of the largest value of its kind. A smaller value or change is not shown."""


@dataclass(frozen=True)
class Quantity:
    label: str
    kind: str
    """Quantities of one kind are judged against the largest of them."""
    elastic: dict[str, float]
    cracked: dict[str, float]
    """By place."""

    def greatest(self, state: str) -> tuple[str, float]:
        values: dict[str, float] = getattr(self, state)
        sizes = list(map(abs, values.values()))
        return next(islice(values.items(), sizes.index(max(sizes)), None)) if sizes else ("", 0.0)


def _percent(elastic: float, cracked: float) -> str:
    return (
        f"{cracked / elastic - 1:+.0%}".replace("-0%", "+0%")
        if elastic * cracked > 0 and abs(elastic) > NOTABLE * abs(cracked)
        else ""
    )


def quantities(case: Tree, units: Units, up: str) -> list[Quantity]:
    """Those that are more than round-off."""
    states, (small, per_length) = [case[state] for state in STATES], units.small
    peaks = [member_peaks(state) for state in states]
    labels = (
        {"T": "torque T", "My": "moment My", "Mz": "moment Mz"} if case["kind"] == "seismic" else PEAKS
    )  # peaks have no sign
    found = [
        Quantity(
            f"{label} [{units.label(kind)}]",
            kind,
            *({name: peak[key] for name, peak in one.items()} for one in peaks),
        )
        for key, label, kind in [
            *((key, label, "moment") for key, label in labels.items()),
            ("Vz", "shear Vz", "force"),
        ]
    ]
    before, after = map(slab_moments, states)
    found += [
        Quantity(f"{label} [{units.label('moment_per_width')}]", "slab", before[label], after[label])
        for label in after
    ]
    for axis, name in enumerate("xyz"):
        moves = [movements(state, axis) for state in states]
        if name == up:
            for state, by_place in zip(states, moves, strict=True):
                by_place |= deflections(state)
        label = "deflection" if name == up else "displacement"
        found.append(
            Quantity(
                f"{label} u{name} [{small}]",
                "length",
                *({place: move * per_length for place, move in one.items()} for one in moves),
            )
        )
    vertical = "xyz".index(up)
    reactions = [
        {name: node["reaction"][vertical] for name, node in state["nodes"].items()} for state in states
    ]
    found.append(Quantity(f"reaction F{up} [{units.force}]", "force", *reactions))
    sizes = [max(abs(one.greatest(state)[1]) for state in STATES) for one in found]
    largest = {
        one.kind: max(size for other, size in zip(found, sizes, strict=True) if other.kind == one.kind)
        for one in found
    }
    # With nothing of a kind to judge it by, a moment or a force is judged by the other.
    least = 1e-7 * max(largest["moment"], largest["force"])
    return [
        one
        for one, size in zip(found, sizes, strict=True)
        if size > max(NOTABLE * largest[one.kind], least * (one.kind != "length"), 1e-9)
    ]


def governing_rows(case: Tree, found: list[Quantity], units: Units) -> Rows:
    """The greatest of each quantity anywhere, before and after; the place is that of the cracked one."""
    rows: Rows = [["greatest", "at", *STATES, "change"]]
    for one in found:
        (_, elastic), (place, cracked) = (one.greatest(state) for state in STATES)
        rows.append([one.label, place, elastic, cracked, _percent(elastic, cracked)])
    ratios = [{name: ratio for name, ratio in span_ratios(case[state]).items() if ratio} for state in STATES]
    if ratios[1] and case["kind"] != "seismic":
        place = min(ratios[1], key=ratios[1].__getitem__)
        rows.append(
            [
                "least span/deflection",
                place,
                *(round(one[place]) if place in one else None for one in ratios),
                "",
            ]
        )
    stresses = case.get("greatest") or {
        name: {key: max(at[key]) for key in ("steel_stress", "crack_width")}
        for name, at in case["cracks"].items()
    }
    for key, unit in (
        ("steel_stress", units.stress),
        ("stirrup_stress", units.stress),
        ("crack_width", units.section),
    ):
        value, place = max(
            ((entry.get(key, 0.0), name) for name, entry in stresses.items()),
            default=(0.0, ""),
            key=lambda pair: pair[0],
        )
        rows += [[f"{key.replace('_', ' ')} [{unit}]", place, "", value, ""]] * bool(value)
    rows += wall_stress_rows(case, units)
    rows += slab_stress_rows(case, units)
    if used := [(name, entry) for name, entry in case["utilisation"].items() if entry["en1992"]]:
        place, entry = max(used, key=lambda pair: pair[1]["en1992"])
        rows.append(
            [f"utilisation, {entry.get('en1992_mode', 'EN 1992')}", place, "", round(entry["en1992"], 3), ""]
        )
    return rows if rows[1:] else []


def change_rows(found: list[Quantity]) -> Rows:
    """The largest change of each force; no rows where there is none."""
    rows: Rows = []
    for one in found:
        place = max(one.cracked, key=lambda place: abs(one.cracked[place] - one.elastic[place]))
        elastic, cracked = one.elastic[place], one.cracked[place]
        scale = max(abs(other.greatest("cracked")[1]) for other in found if other.kind == one.kind)
        if one.kind != "length" and abs(cracked - elastic) > NOTABLE * scale:
            rows.append([one.label, place, elastic, cracked, _percent(elastic, cracked)])
    return rows and [["largest change in", "at", *STATES, "change"], *rows]


def girder_rows(case: Tree) -> Rows:
    girders = case["cracked"].get("girders")
    if not girders:
        return []
    factors = [
        [state, *(girder["distribution_factor"] for girder in case[state]["girders"].values())]
        for state in STATES
    ]
    ratings = [
        [
            f"rating factor, {state}",
            *(girder.get("rating_factor") for girder in case[state]["girders"].values()),
        ]
        for state in STATES
    ]
    return [["distribution factor", *girders], *factors, *(row for row in ratings if any(row[1:]))]


def seismic_rows(case: Tree, units: Units) -> Rows:
    """Before and after, beside what each code's fixed factors give."""
    states, codes = [case[state] for state in STATES], list(case["code_factors"].values())
    both, blank = states + codes, [""] * len(codes)
    rows: Rows = [["", *STATES, *case["code_factors"]]]
    for mode in range(min(3, *(len(one["periods"]) for one in both))):
        rows.append([f"period {mode + 1} [s]", *(one["periods"][mode] for one in both)])
    rows.append([f"seismic weight [{units.force}]", *(state["seismic_weight"] for state in states), *blank])
    for way in case["directions"]:
        rows += _direction_rows(way, states, codes, units)
    for name, wall in list(case["walls"].items())[:MOST_WALLS]:
        rows += [
            [f"{name} stiffness", 1, wall["stiffness_ratio"], *(code["wall_factor"] for code in codes)],
            [f"{name} shear [{units.force}]", *(state["walls"][name]["shear"] for state in states), *blank],
        ]
    if (more := len(case["walls"]) - MOST_WALLS) > 0:
        rows.append([f"{more} more in walls.csv", "", "", *blank])
    return rows


def _direction_rows(way: str, states: list[Tree], codes: list[Tree], units: Units) -> Rows:
    both, blank = states + codes, [""] * len(codes)

    def drifts(key: str) -> list[str]:
        found = [max(state["storeys"][way][key], default=0.0) for state in states]
        return [f"{drift:.3%}" for drift in found + [code[key][way] for code in codes]]

    rows: Rows = [
        [f"main period {way} [s]", *(one["main_period"][way] for one in both)],
        [f"modal mass {way}", *(f"{sum(state['modal_mass'][way]):.0%}" for state in states), *blank],
        [f"base shear {way} [{units.force}]", *(one["base_shear"][way] for one in both)],
    ]
    if "total_weight" not in states[0]:  # a result of release 0.1
        return [*rows, [f"drift {way} at the centre of mass", *drifts("drift_ratio")]]
    if states[0]["walls"]:
        shares = (f"{state['frame_share_of_base_shear'][way]:z.0%}" for state in states)
        rows.append([f"frame's share of it, {way}", *shares, *blank])
    if max(scales := [state["least_shear_scale"][way] for state in states]) > 1:
        rows.append([f"scaled up for least shear, {way}", *scales, *blank])
    if not states[0]["storeys"]:  # a script's
        return rows
    return [*rows, [f"worst design drift {way}", *drifts("worst_drift_ratio")]]


def seismic_notes(case: Tree) -> list[str]:
    """How the case was run."""
    if not (procedure := case.get("procedure")):
        return []
    torsion, editions = (
        procedure["accidental_torsion"],
        [code["edition"] for code in case["code_factors"].values()],
    )
    return [
        f"cracked under the {procedure['crack_under']} spectrum; design drifts are "
        f"{procedure['drift_factor']:.3g} times the {'unscaled ' * procedure['least_base_shear']}analysis; "
        + (f"accidental torsion {torsion:.0%}" if torsion else "no accidental torsion"),
        *["codes: " + "; ".join(edition.split(",")[0] for edition in editions)] * bool(editions),
    ]


def wall_stress_rows(case: Tree, units: Units) -> Rows:
    rows: Rows = []
    for key in ("steel_stress", "concrete_stress"):
        value, place = max(
            ((wall.get(key, 0.0), name) for name, wall in case["walls"].items()), default=(0, "")
        )
        rows += [[f"wall {key.replace('_', ' ')} [{units.stress}]", place, "", value, ""]] * bool(value)
    return rows


def slab_stress_rows(case: Tree, units: Units) -> Rows:
    """Each with its slab, its face and the centre of its element."""
    rows: Rows = []
    for key, unit in (("steel_stress", units.stress), ("crack_width", units.section)):
        value, name = max(
            ((slab[key], name) for name, slab in case.get("slabs", {}).items()), default=(0, "")
        )
        if value:
            cells = case["slabs"][name]["elements"]
            face = max(SLAB_FACES, key=lambda face: max(cells[f"{face}_{key}"]))
            values = list(cells[f"{face}_{key}"])
            x, y = (round(cells[axis][values.index(max(values))], 2) + 0.0 for axis in "xy")
            rows.append(
                [f"slab {key.replace('_', ' ')} [{unit}]", f"{name}, {face} ({x:g}, {y:g})", "", value, ""]
            )
    return rows


def softest(case: Tree) -> dict[str, tuple[str, float]]:
    """For GJ, EIy and slabs: the member or slab with the least ratio, and that ratio."""
    members = case["stiffness"]
    slabs = [(name, slab["stiffness_ratio"]) for name, slab in case.get("slabs", {}).items()]
    return {
        name: min(
            ((member, ratios[f"{name}_ratio"]) for member, ratios in members.items()),
            key=lambda pair: pair[1],
        )
        for name in (("GJ", "EIy") if members else ())
    } | ({"slab": min(slabs, key=lambda pair: pair[1])} if slabs else {})
