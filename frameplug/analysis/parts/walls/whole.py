"""A structure's walls in one case: their parts of the loop, and what is reported of them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.flags import MEANINGS
from frameplug.analysis.parts.walls.given import Condition, SlitWall, StripWall
from frameplug.analysis.parts.walls.predicted import PredictedWalls
from frameplug.codes import en1992
from frameplug.engine.shells import Shells
from frameplug.findings.walls import WallFindings, WallStoreys
from frameplug.mechanics.walls.factors import CrackedFactors, cracked_factors
from frameplug.mechanics.walls.plane import Field
from frameplug.model.arrays import Array
from frameplug.model.settings import Settings
from frameplug.model.wall import Panel
from frameplug.wording import some

MORE_CRACKS = 'concrete passes fct away from the cracks given, so more would form; try cracks = "predicted"'

COUPLED = (
    "a pier's axial force swings, as in coupled walls. A spectrum softens pulled and pushed piers alike, so "
    "the pushed one can take over half as much shear and compression again. Check with a static push"
)


class CrackingWalls:
    def __init__(
        self,
        panels: Sequence[Panel],
        shells: Sequence[Shells | None],
        settings: Settings,
        duration: str,
        memory: Array | None,
        swaying: bool = False,
    ) -> None:
        """A script's walls have no `shells` of ours: it asks for their `thicknesses`."""
        self.panels, law = panels, settings.dowel_law
        self.parts: list[StripWall | SlitWall | PredictedWalls] = [
            SlitWall(own, duration, law, swaying)
            if own and panel.wall.method == "slits"
            else StripWall(panel, duration, law, own)
            for panel, own in zip(panels, shells, strict=True)
            if panel.wall.cracks != "predicted"
        ]
        chosen = [number for number, panel in enumerate(panels) if panel.wall.cracks == "predicted"]
        if chosen:
            self.parts.append(
                PredictedWalls(
                    [panels[n] for n in chosen], [shells[n] for n in chosen], duration, law, memory
                )
            )

    def thicknesses(self) -> dict[str, Array]:
        """Each wall's elements', over its own."""
        return {name: ratios for part in self.parts for name, ratios in part.thicknesses().items()}

    def remembered(self) -> Array:
        """The greater of two such arrays holds the cracks of both."""
        return next(
            (part.remembered() for part in self.parts if isinstance(part, PredictedWalls)), np.zeros((2, 0))
        )

    def findings(self, solution: Solved) -> tuple[dict[str, WallFindings], list[str]]:
        """With warnings. Stresses are those of `solution`."""
        by_name = {one.panel.wall.name: one for part in self.parts for one in part.conditions(solution)}
        conditions = [by_name[panel.wall.name] for panel in self.panels]
        raised: dict[str, list[str]] = defaultdict(list)
        for condition in conditions:
            for text in _warnings(condition):
                raised[text].append(condition.panel.wall.name)
        findings = {condition.panel.wall.name: _findings(condition, solution) for condition in conditions}
        return findings, [f"wall {some(names)}: {text}." for text, names in raised.items()]


def _findings(condition: Condition, solution: Solved) -> WallFindings:
    panel, wall = condition.panel, condition.panel.wall
    if len(condition.cracks):
        moves = Field.of(panel, solution.displacements, solution.sway)
        factors = cracked_factors(wall, panel.mesh, moves, condition.ratios)
    else:
        even = float(condition.ratios.mean())
        factors = CrackedFactors(even, *np.full((2, len(wall.levels) - 1), even))
    return WallFindings(
        wall.method,
        factors.whole,
        float(condition.stresses.steel),
        condition.cracks,
        condition.ratios.round(5),
        float(condition.stresses.concrete),
        WallStoreys(np.array(wall.levels[:-1]), np.array(wall.levels[1:]), factors.bending, factors.shear),
    )


def _warnings(condition: Condition) -> list[str]:
    material, stresses = condition.panel.wall.material, condition.stresses
    checks = {
        "steel passes fyk across its cracks, so the elastic laws overrate the stiffness": stresses.steel
        > material.fyk,
        MEANINGS["concrete_overstressed"]: stresses.concrete > en1992.SERVICE_COMPRESSION * material.fck,
        MEANINGS["past_first_yield"]: condition.pier_yields,
        "a lintel is past first yield, and keeps the stiffness that it has there": condition.lintel_yields,
        COUPLED: condition.coupled,
        MORE_CRACKS: condition.cracks_elsewhere,
        "no bar crosses an open crack, so its stiffness is a floor value": condition.unreinforced,
    }
    return [text for text, raised in checks.items() if raised]
