"""The few numbers by which one run is set beside another."""

import math
from typing import Any

from frameplug.model.frame import DIRECTIONS
from frameplug.results.document import Tree
from frameplug.results.packed import Packed
from frameplug.results.tables import heading
from frameplug.units import Units

PEAKS = {"T": "torque T", "sagging": "sagging My", "hogging": "hogging My", "Mz": "moment Mz"}
SIZED = ("T", "My", "Mz", "Vz", "N")


def member_peaks(state: Tree) -> dict[str, dict[str, float]]:
    """Each member's greatest value of each of PEAKS, as a size."""
    peaks = {}
    for name in state["members"]:
        if bounds := state.get("peaks", {}).get(name):
            high, low = ({key: bounds[f"{key}_{end}"] for key in SIZED} for end in ("max", "min"))
        else:  # results of the first release have only the stations
            forces, envelope = state["members"][name], state.get("envelope", {}).get(name, {})
            high, low = (
                {key: pick(envelope.get(f"{key}_{pick.__name__}", forces[key])) for key in SIZED}
                for pick in (max, min)
            )
        peaks[name] = {key: max(high[key], -low[key]) for key in SIZED} | {
            "sagging": max(high["My"], 0.0),
            "hogging": 0.0 - min(low["My"], 0.0),
        }
    return peaks


def movements(state: Tree, axis: int) -> dict[str, float]:
    """The greatest movement along a global axis: of each node, inside each member and of each wall's top."""
    key = DIRECTIONS[axis]
    moves = {f"node {name}": node["displacement"][axis] for name, node in state["nodes"].items()}
    members = Packed.of(state["members"], [key])
    moves |= members.extremes(key) if key in members.columns else {}
    return moves | {f"top of {name}": wall["top_displacement"][axis] for name, wall in state["walls"].items()}


def deflections(state: Tree) -> dict[str, float]:
    """The greatest of each span and of each slab."""
    found = {f"span {name}": span["deflection"] for name, span in state.get("spans", {}).items()}
    return found | {f"in {name}": slab["deflection"] for name, slab in state.get("slabs", {}).items()}


def span_ratios(state: Tree) -> dict[str, float | None]:
    """Span over deflection, of each span and of each slab's panels."""
    ratios = {name: span["span_over_deflection"] for name, span in state.get("spans", {}).items()}
    return ratios | {
        f"{name}, panel {number}": ratio
        for name, slab in state.get("slabs", {}).items()
        for number, ratio in enumerate(slab["panels"]["span_over_deflection"], 1)
    }


def slab_moments(state: Tree) -> dict[str, dict[str, float]]:
    """For sagging and for hogging, each slab's greatest design moment."""
    return {
        f"slab {sense}": {
            name: max(slab["design_moments"][f"{face}_{way}"] for way in "xy")
            for name, slab in state["slabs"].items()
        }
        for sense, face in (("sagging", "bottom"), ("hogging", "top"))
        if "slabs" in state
    }


def key_figures(state: Tree, units: Units) -> dict[str, Any]:
    """Of an elastic or a cracked state, by heading."""
    peaks = member_peaks(state).values()
    figures: dict[str, Any] = {
        heading(key, units): max(peak[key] for peak in peaks) for key in ("T", "sagging", "hogging") if peaks
    }
    moves = [move for axis in range(3) for move in movements(state, axis).values()]
    moves += deflections(state).values()
    figures[heading("displacement", units)] = max(map(abs, moves))
    if ratios := [ratio or math.inf for ratio in span_ratios(state).values()]:
        figures["span/deflection"] = min(ratios) if min(ratios) < math.inf else None
    if "periods" in state:
        figures["period [s]"] = state["periods"][0]
        figures |= {
            f"base {heading('shear', units)} {direction}": shear
            for direction, shear in state["base_shear"].items()
        }
    for label, by_slab in slab_moments(state).items():
        figures[heading("mx", units).replace("mx", label, 1)] = max(by_slab.values())
    return figures | {
        f"{name} factor": girder["distribution_factor"] for name, girder in state.get("girders", {}).items()
    }
