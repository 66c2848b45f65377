"""The few numbers by which one run is set beside another."""

import math
from typing import Any

from frameplug.model.frame import DIRECTIONS
from frameplug.results.document import Tree
from frameplug.results.tables import heading
from frameplug.units import Units

PEAKS = {"T": "torque T", "sagging": "sagging My", "hogging": "hogging My", "Mz": "moment Mz"}
SIZED = ("T", "My", "Mz", "Vz", "N")


def member_peaks(state: Tree) -> dict[str, dict[str, float]]:
    """Each member's greatest value of each of PEAKS, as a size."""
    peaks = {}
    for name, forces in state["members"].items():
        if bounds := state.get("peaks", {}).get(name):
            high, low = ({key: bounds[f"{key}_{end}"] for key in SIZED} for end in ("max", "min"))
        else:  # results of the first release have only the stations
            envelope = state.get("envelope", {}).get(name, {})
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
    moves |= {
        name: max(max(member[key]), min(member[key]), key=abs)
        for name, member in state["members"].items()
        if key in member
    }
    return moves | {f"top of {name}": wall["top_displacement"][axis] for name, wall in state["walls"].items()}


def key_figures(state: Tree, units: Units) -> dict[str, Any]:
    """Of an elastic or a cracked state, by heading."""
    peaks = member_peaks(state).values()
    figures: dict[str, Any] = {
        heading(key, units): max(peak[key] for peak in peaks) for key in ("T", "sagging", "hogging") if peaks
    }
    moves = [move for axis in range(3) for move in movements(state, axis).values()]
    moves += [span["deflection"] for span in state.get("spans", {}).values()]
    figures[heading("displacement", units)] = max(map(abs, moves))
    if ratios := [span["span_over_deflection"] or math.inf for span in state.get("spans", {}).values()]:
        figures["span/deflection"] = min(ratios) if min(ratios) < math.inf else None
    if "periods" in state:
        figures["period [s]"] = state["periods"][0]
        figures |= {
            f"base {heading('shear', units)} {direction}": shear
            for direction, shear in state["base_shear"].items()
        }
    return figures | {
        f"{name} factor": girder["distribution_factor"] for name, girder in state.get("girders", {}).items()
    }
