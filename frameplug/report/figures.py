"""The few numbers by which one run is set beside another."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from frameplug.model.arrays import Array, value_record
from frameplug.model.frame import DIRECTIONS
from frameplug.results.document import Tree
from frameplug.results.packed import Packed, keys_in, numbers, plain
from frameplug.results.tables import heading
from frameplug.units import Units

PEAKS = {"T": "torque T", "sagging": "sagging My", "hogging": "hogging My", "Mz": "moment Mz"}
SIZED = ("T", "My", "Mz", "Vz", "N")


@value_record
class ByPlace:
    places: list[str]
    values: Array

    @classmethod
    def of(cls, values: Mapping[str, float]) -> "ByPlace":
        return cls(list(values), np.array(list(values.values()), float))

    def __add__(self, other: "ByPlace") -> "ByPlace":
        return ByPlace(self.places + other.places, np.r_[self.values, other.values])

    def __mul__(self, factor: float) -> "ByPlace":
        return ByPlace(self.places, self.values * factor)

    def greatest(self) -> tuple[str, float]:
        """The first that is furthest from zero."""
        if not self.places:
            return "", 0.0
        at = np.abs(self.values).argmax()
        return self.places[at], float(self.values[at])


def member_peaks(state: Tree) -> dict[str, Array]:
    """For each of PEAKS and SIZED, each member's greatest value, as a size."""
    if "peaks" in state:
        high, low = (
            {key: numbers(state["peaks"], f"{key}_{end}") for key in SIZED} for end in ("max", "min")
        )
    else:  # results of the first release have only the stations
        forces, envelope = Packed.of(state["members"], SIZED), Packed.of(state.get("envelope", {}))
        high, low = (
            {
                key: (
                    envelope.bounds(name)
                    if (name := f"{key}_{end}") in envelope.columns
                    else forces.bounds(key)
                )[side]
                for key in SIZED
            }
            for side, end in enumerate(("max", "min"))
        )
    return {key: np.maximum(high[key], -low[key]) + 0.0 for key in SIZED} | {
        "sagging": np.maximum(high["My"], 0.0),
        "hogging": 0.0 - np.minimum(low["My"], 0.0),
    }


def member_stresses(case: Tree) -> dict[str, Array]:
    """Each member's greatest crack width and stresses, by their keys."""
    if "greatest" in case:
        return {key: numbers(case["greatest"], key) for key in keys_in(case["greatest"])}
    # Results of the first release have only the stations.
    cracks = Packed.of(case["cracks"], ("steel_stress", "crack_width"))
    return {key: cracks.bounds(key)[0] for key in cracks.columns}


def movements(state: Tree, axis: int) -> ByPlace:
    """The greatest movement along a global axis: of each node, inside each member and of each wall's top."""
    key, nodes = DIRECTIONS[axis], state["nodes"]
    moves = ByPlace(
        [f"node {name}" for name in nodes], numbers(nodes, "displacement").reshape(-1, 6)[:, axis]
    )
    if key in (members := Packed.of(state["members"], [key])).columns:
        high, low = members.bounds(key)
        moves += ByPlace(members.names, np.where(high >= -low, high, low))
    return moves + ByPlace.of(
        {f"top of {name}": wall["top_displacement"][axis] for name, wall in state["walls"].items()}
    )


def deflections(state: Tree) -> ByPlace:
    """The greatest of each span and of each slab."""
    spans, slabs = state.get("spans", {}), state.get("slabs", {})
    places = [f"span {name}" for name in spans] + [f"in {name}" for name in slabs]
    return ByPlace(places, np.r_[numbers(spans, "deflection"), numbers(slabs, "deflection")])


def span_ratios(state: Tree) -> dict[str, float]:
    """Span over deflection, of each span and of each slab's panels that deflect."""
    spans = state.get("spans", {})
    ratios = dict(zip(spans, plain(numbers(spans, "span_over_deflection")), strict=True)) | {
        f"{name}, panel {number}": ratio
        for name, slab in state.get("slabs", {}).items()
        for number, ratio in enumerate(slab["panels"]["span_over_deflection"], 1)
    }
    return {name: ratio for name, ratio in ratios.items() if ratio}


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
    peaks = member_peaks(state)
    figures: dict[str, Any] = {
        heading(key, units): float(peaks[key].max())
        for key in ("T", "sagging", "hogging")
        if state["members"]
    }
    moves = [deflections(state), *(movements(state, axis) for axis in range(3))]
    figures[heading("displacement", units)] = max(abs(one.greatest()[1]) for one in moves)
    if state.get("spans") or any(
        slab["panels"]["span_over_deflection"] for slab in state.get("slabs", {}).values()
    ):
        figures["span/deflection"] = min(span_ratios(state).values(), default=None)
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
