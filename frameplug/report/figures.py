"""The few numbers by which one run is set beside another."""

from frameplug.results.document import Tree
from frameplug.results.tables import heading
from frameplug.units import Units

PEAKS = {"T": "torque T", "sagging": "sagging My", "hogging": "hogging My", "Mz": "moment Mz"}


def member_peaks(state: Tree) -> dict[str, dict[str, float]]:
    """Each member's greatest value of each of PEAKS, as a size."""
    peaks = {}
    for name, forces in state["members"].items():
        envelope = state.get("envelope", {}).get(name)
        high, low = (envelope["My_max"], envelope["My_min"]) if envelope else (forces["My"], forces["My"])
        peaks[name] = {
            "T": max(max(forces["T"]), -min(forces["T"])),
            "Mz": max(max(forces["Mz"]), -min(forces["Mz"])),
            "sagging": max(*high, 0.0),
            "hogging": 0.0 - min(*low, 0.0),
        }
    return peaks


def key_figures(state: Tree, units: Units) -> dict[str, float]:
    """Of an elastic or a cracked state, by heading."""
    peaks = member_peaks(state).values()
    figures = {
        heading(key, units): max(peak[key] for peak in peaks) for key in ("T", "sagging", "hogging") if peaks
    }
    moves = [node["displacement"][:3] for node in state["nodes"].values()] + [
        wall["top_displacement"] for wall in state["walls"].values()
    ]
    figures[heading("displacement", units)] = max(abs(value) for move in moves for value in move)
    if "periods" in state:
        figures["period [s]"] = state["periods"][0]
        figures |= {
            f"base {heading('shear', units)} {direction}": shear
            for direction, shear in state["base_shear"].items()
        }
    return figures | {
        f"{name} factor": girder["distribution_factor"] for name, girder in state.get("girders", {}).items()
    }
