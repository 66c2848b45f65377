"""The keys of a model file as they are gathered, in its units, with the line that each came from."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from frameplug.inputs.etabs.properties import Keys, Matter, Properties
from frameplug.inputs.etabs.records import EtabsFile
from frameplug.inputs.problems import KeyPath
from frameplug.units import MPA, Units

STIFFEST_POISSON, HEAVIEST, BAR_STRENGTHS = 0.4, 99e3, (100 * MPA, 2500 * MPA)
"""What a model file takes. Self-weight is given as loads, so does not depend on this."""


@dataclass
class Output:
    file: EtabsFile
    properties: Properties
    units: Units
    given: Keys
    """The sections file."""
    tables: dict[str, Keys] = field(default_factory=lambda: defaultdict(dict))
    places: dict[KeyPath, str] = field(default_factory=dict)

    def __call__(self, value: Any, kind: str) -> Any:
        """Numbers in SI as plain ones in the model's units."""
        values = np.asarray(value, float) / self.units.sizes[kind]
        return np.reshape([float(f"{one:.12g}") + 0.0 for one in values.flat], values.shape).tolist()

    def ring(self, ring: shapely.Geometry) -> Any:
        return self(shapely.get_coordinates(ring)[:-1], "length")

    def add(self, table: str, name: str, keys: Any, line: int) -> str:
        """Returns its name, which is numbered if it is taken."""
        own, count = name, 1
        while own in self.tables[table]:
            own = f"{name} ({(count := count + 1)})"
        self.tables[table][own], self.places[table, own] = keys, self.file.place(line)
        return own

    def material(self, matter: Matter) -> str:
        name = matter.entry.name
        if name not in self.tables["materials"]:
            keys = {
                "fck": self(matter.fck, "stress"),
                "Ec": self(matter.E, "stress"),
                "poisson": min(matter.poisson, STIFFEST_POISSON),
                "unit_weight": self(min(matter.weight, HEAVIEST), "density"),
            }
            if (fy := self.properties.bar_strength(matter)) and BAR_STRENGTHS[0] < fy < BAR_STRENGTHS[1]:
                keys["fyk"] = self(fy, "stress")
            else:
                self.file.skip(
                    "concrete with no credible FY for its bars",
                    matter.entry.line,
                    "500 MPa is ASSUMED",
                    False,
                )
            self.add(
                "materials", name, keys | self.given.get("materials", {}).get(name, {}), matter.entry.line
            )
        return name
