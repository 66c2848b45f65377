"""A case's governing values, and what cracking changes, as small tables whose first row is the heading."""

from typing import Any

import numpy as np

from frameplug.model.arrays import value_record
from frameplug.model.slab import SLAB_FACES
from frameplug.report.figures import (
    PEAKS,
    ByPlace,
    deflections,
    member_peaks,
    member_stresses,
    movements,
    slab_moments,
    span_ratios,
)
from frameplug.results.document import Tree
from frameplug.results.packed import numbers
from frameplug.results.tables import STATES
from frameplug.units import Units

Rows = list[list[Any]]


MOST_WALLS = 6
NOTABLE = 0.005
"""Of the largest value of its kind. A smaller value or change is not shown."""


@value_record
class Quantity:
    label: str
    kind: str
    """Quantities of one kind are judged against the largest of them."""
    elastic: ByPlace
    cracked: ByPlace
    """At the same places."""

    @property
    def size(self) -> float:
        return max(abs(one.greatest()[1]) for one in (self.elastic, self.cracked))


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
            *(ByPlace(list(case["cracked"]["members"]), one[key]) for one in peaks),
        )
        for key, label, kind in [
            *((key, label, "moment") for key, label in labels.items()),
            ("Vz", "shear Vz", "force"),
        ]
    ]
    before, after = map(slab_moments, states)
    found += [
        Quantity(
            f"{label} [{units.label('moment_per_width')}]",
            "slab",
            ByPlace.of(before[label]),
            ByPlace.of(after[label]),
        )
        for label in after
    ]
    for axis, name in enumerate("xyz"):
        moves = [movements(state, axis) for state in states]
        if name == up:
            moves = [one + deflections(state) for state, one in zip(states, moves, strict=True)]
        label = "deflection" if name == up else "displacement"
        found.append(Quantity(f"{label} u{name} [{small}]", "length", *(one * per_length for one in moves)))
    vertical = "xyz".index(up)
    reactions = [
        ByPlace(list(state["nodes"]), numbers(state["nodes"], "reaction").reshape(-1, 6)[:, vertical])
        for state in states
    ]
    found.append(Quantity(f"reaction F{up} [{units.force}]", "force", *reactions))
    sizes = [one.size for one in found]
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
        (_, elastic), (place, cracked) = one.elastic.greatest(), one.cracked.greatest()
        rows.append([one.label, place, elastic, cracked, _percent(elastic, cracked)])
    ratios = [span_ratios(case[state]) for state in STATES]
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
    stresses = member_stresses(case)
    for key, unit in (
        ("steel_stress", units.stress),
        ("stirrup_stress", units.stress),
        ("crack_width", units.section),
    ):
        place, value = ByPlace(list(case["cracks"]), stresses[key]).greatest() if key in stresses else ("", 0)
        rows += [[f"{key.replace('_', ' ')} [{unit}]", place, "", value, ""]] * bool(value)
    rows += wall_stress_rows(case, units)
    rows += slab_stress_rows(case, units)
    used = case["utilisation"]
    place, value = ByPlace(list(used), np.nan_to_num(numbers(used, "en1992"))).greatest()
    if value:
        entry = used[place]
        rows.append(
            [f"utilisation, {entry.get('en1992_mode', 'EN 1992')}", place, "", round(entry["en1992"], 3), ""]
        )
    return rows if rows[1:] else []


def change_rows(found: list[Quantity]) -> Rows:
    """The largest change of each force; no rows where there is none."""
    rows: Rows = []
    for one in found:
        at = np.abs(one.cracked.values - one.elastic.values).argmax()
        place, elastic, cracked = (
            one.cracked.places[at],
            one.elastic.values.item(at),
            one.cracked.values.item(at),
        )
        scale = max(abs(other.cracked.greatest()[1]) for other in found if other.kind == one.kind)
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
            zip(members, numbers(members, f"{name}_ratio").tolist(), strict=True),
            key=lambda pair: pair[1],
        )
        for name in (("GJ", "EIy") if members else ())
    } | ({"slab": min(slabs, key=lambda pair: pair[1])} if slabs else {})
