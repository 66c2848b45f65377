"""Fibre sections: their fibres, their materials, and the springs that give them a GJ."""

import json
import math
import re
import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.live.hooks import Hook
from frameplug.engine.live.parameters import Parameters
from frameplug.model.arrays import Array, record, value_record

BUILT_IN = 0
"""The tag of the material that `-GJ` makes."""
PROOF_STRAIN = 0.002


@record
class Fibres:
    section: int
    places: Array
    """[fibre, (y, z)] in the element's axes."""
    areas: Array
    materials: Array


@value_record
class Point:
    """An integration point of an element with fibre sections."""

    weight: float
    """Its share of the length."""
    GJ: float
    springs: dict[str, float]
    """The parameters to which GJ is proportional, with their values."""


def model_text() -> str:
    """OpenSees's JSON of the model, which is not always valid as a whole."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, opensees.quiet():
        opensees.commands().printModel("-JSON", "-file", str(path := Path(folder, "model.json")))
        return path.read_text("ascii", "replace")


class FibreReader:
    """Looks at each section once, however many elements share it."""

    def __init__(self, parameters: Parameters) -> None:
        self.ops, self.parameters = opensees.commands(), parameters
        self._fibres: dict[int, Fibres | None] = {}
        self._springs: dict[int, list[tuple[str, float]]] = {}

    def fibres(self, element: int, sections: list[int]) -> Fibres | None:
        """Of the element's first fibre section, if it has one."""
        for point, section in enumerate(sections, 1):
            if section not in self._fibres:
                rows = np.reshape(self.ops.eleResponse(element, "section", str(point), "fiberData2"), (-1, 6))
                found = Fibres(section, rows[:, :2], rows[:, 2], rows[:, 3].astype(int))
                self._fibres[section] = found if len(rows) else None
        return next(filter(None, map(self._fibres.get, sections)), None)

    def points(self, element: int, sections: list[int], in_series: bool) -> list[Point]:
        """None if a section's torsion is not elastic, or shares its material with shear.

        A section may have two springs: force-based elements take them `in_series`.
        """
        weights, points = self.ops.eleResponse(element, "integrationWeights"), []
        for number, (section, weight) in enumerate(zip(sections, weights, strict=True), 1):
            if section not in self._springs:
                self._springs[section] = self._find_springs(element, number, section)
            names = {f"section {number} {name}": factor for name, factor in self._springs[section]}
            springs = {name: self.parameters.read(element, name) for name in names}
            parts = [springs[name] * factor for name, factor in names.items()]
            if not parts or min(parts) <= 0:
                return []
            GJ = 1 / sum(1 / part for part in parts) if in_series else sum(parts)
            points.append(Point(weight / sum(weights), GJ, springs))
        return points

    @cached_property
    def _text(self) -> str:
        return model_text()

    def _find_springs(self, element: int, number: int, section: int) -> list[tuple[str, float]]:
        """Each one's name within the section, and GJ over its value."""

        def takes(name: str) -> bool:
            return self.parameters.takes(element, f"section {number} {name}")

        elastic = {
            int(tag): float(E)
            for tag, E in re.findall(
                r'"name": "(-?\d+)", "type": "ElasticMaterial", "Epos": ([^,]+)', self._text
            )
        }
        springs, inner, fibrous = [], "", self._fibres[section] is not None
        if found := re.search(rf'{{"name": "{section}", "type": "SectionAggregator".*?}}', self._text):
            added = json.loads(found[0])
            section, inner = int(added.get("section", section)), "section "
            tags = [int(tag) for tag in added["materials"]]
            for tag in (tag for tag, way in zip(tags, added["dof"], strict=True) if way == "T"):
                if tag not in elastic or tags.count(tag) > 1 or not takes(f"material {tag} E"):
                    return []
                springs.append((f"material {tag} E", 1.0))
        if not fibrous:
            G = self.parameters.read(element, f"section {number} {inner}G")
            return [*springs, (f"{inner}J", G)] if takes(f"{inner}J") else springs
        if typed := re.search(rf'"name": "{section}", "type": "Fiber\w*", "torsion": ([^,]+)', self._text):
            GJ, taken = float(typed[1]), self._fibres_materials(section)
            for tag in (BUILT_IN, *(tag for tag, E in elastic.items() if math.isclose(E, GJ, rel_tol=1e-5))):
                if tag not in taken and takes(name := f"{inner}material {tag} E"):
                    return [*springs, (name, 1.0)]
            return []
        return springs

    def _fibres_materials(self, section: int) -> set[int]:
        listed = re.search(rf'(?s)"name": "{section}", "type": "Fiber.*?\n\s*\]', self._text)
        return set(map(int, re.findall(r'"material": "(-?\d+)"', listed[0] if listed else "")))


def section_states(element: int, count: int) -> Array:
    """[(force, deformation), point, (axial, about z, about y)] in the element's axes."""
    ask = opensees.commands().eleResponse
    return np.array(
        [
            [ask(element, "section", str(point + 1), what)[:3] for point in range(count)]
            for what in ("force", "deformation")
        ]
    )


@value_record
class Strengths:
    E: float
    compression: float
    tension: float
    """The peak; for a material that flows, the 0.2% proof stress."""
    brittle: bool


def try_material(tag: int) -> Strengths:
    """Pulls and crushes a uniaxial material, whatever its type. Only new elements would inherit that."""
    ops = opensees.commands()

    def stresses(strains: Array) -> Array:
        found = []
        for strain in strains.tolist():
            ops.setStrain(strain)
            found.append(ops.getStress())
        return np.array(found)

    with opensees.quiet():
        ops.testUniaxialMaterial(tag)
        E = float(stresses(np.array([-1e-7]))[0] / -1e-7)
        pulled = stresses(strains := np.r_[np.arange(2e-6, 3e-4, 2e-6), np.arange(3e-4, 0.008, 2e-5)])
        crushed = -stresses(np.arange(0.008, -0.012, -5e-5)).min()
    brittle = bool(pulled[-1] < 0.25 * crushed)
    proof = pulled[np.abs(pulled - E * (strains - PROOF_STRAIN)).argmin()]
    return Strengths(E, float(crushed), float(pulled.max() if brittle else proof), brittle)


class Patches:
    """The outlines that a script draws. OpenSees keeps only the fibres' centres."""

    def __init__(self) -> None:
        self._drawn: dict[int, list[tuple[Any, ...]]] = {}
        self._open: list[tuple[Any, ...]] = []

    def hooks(self) -> dict[str, Hook]:
        def section(command: Any, *arguments: Any) -> Any:
            answer = command(*arguments)
            if "-section" in arguments[:-1]:
                self._drawn[arguments[1]] = self._drawn.get(arguments[arguments.index("-section") + 1], [])
            else:
                self._open = self._drawn[arguments[1]] = []
            return answer

        def patch(command: Any, *arguments: Any) -> Any:
            answer = command(*arguments)
            self._open.append(arguments)
            return answer

        return {"section": section, "patch": patch}

    def of(self, section: int) -> list[Array]:
        """[corner, (y, z)] of each patch."""
        return [
            _corners(kind, list(map(float, numbers)))
            for kind, _, _, _, *numbers in self._drawn.get(section, [])
        ]


def _corners(kind: str, numbers: list[float]) -> Array:
    if kind.startswith("rect"):
        y0, z0, y1, z1 = numbers[:4]
        return np.array([(y0, z0), (y1, z0), (y1, z1), (y0, z1)])
    if kind.startswith("quad"):
        return np.reshape(numbers[:8], (4, 2))
    y, z, inner, outer, start, end = [*numbers, 0.0, 360.0][:6]
    angles = np.radians(np.linspace(start, end, 2 + round(abs(end - start) / 7.7)))
    arc = np.c_[np.cos(angles), np.sin(angles)]
    return np.r_[outer * arc, inner * arc[::-1]] + (y, z)
