"""Walls with surveyed or envelope cracks: thinned by strips, or cut by slits that open and close."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy.sparse as sparse

from frameplug.analysis.loop import Solved
from frameplug.engine.shells import Shells
from frameplug.mechanics.section.bending import Stresses
from frameplug.mechanics.section.law import FLOOR
from frameplug.mechanics.walls.patterns import given_cracks
from frameplug.mechanics.walls.plane import Field, cell_moduli, principal, strain_matrix
from frameplug.mechanics.walls.seams import LEAST, Seams, bar_stress, wall_seams
from frameplug.mechanics.walls.strips import Strips, along_cracks
from frameplug.model.arrays import Array, record
from frameplug.model.wall import Panel, Polyline, Wall

BAR_STRETCH = 0.25
"""Of the wall's length or height, whichever is less: how far along a crack its bars' stress is averaged."""


@record
class Condition:
    """What a part has to say of one wall."""

    panel: Panel
    ratios: Array
    """Each element's thickness over the wall's, creep included."""
    stresses: Stresses
    cracks: Sequence[Polyline] | Array
    unreinforced: bool
    cracks_elsewhere: bool = False
    pier_yields: bool = False
    lintel_yields: bool = False
    """Whether one is held at its stiffness at first yield."""
    coupled: bool = False
    """Whether a cracked pier's axial force swings far with the earthquake."""


def creep_factor(wall: Wall, duration: str) -> float:
    return 1 + wall.material.creep * (duration == "sustained")


def cell_stresses(panel: Panel, strains: sparse.csr_array, ratios: Array, solution: Solved) -> Field:
    """See `Loading.between_swings`."""
    moves, moduli = Field.of(panel, solution.displacements, solution.sway), cell_moduli(panel.wall.material)
    whole = moves.through(strains, len(moduli)).map(lambda values: values @ moduli)
    thinned = whole.map(lambda values: values * ratios[:, None])
    return (
        replace(thinned, steady=whole.steady)
        if solution.sway and panel.wall.cracks == "predicted"
        else thinned
    )


class GivenWall:
    """What both methods share."""

    mixes = True

    def __init__(self, panel: Panel, duration: str, shells: Shells | None) -> None:
        self.panel, self.wall, self.mesh, self.shells = panel, panel.wall, panel.mesh, shells
        self.creep, self._strains = creep_factor(self.wall, duration), strain_matrix(panel.mesh)
        self.ratios = np.ones(len(self.mesh.cells))

    def thicknesses(self) -> dict[str, Array]:
        return {self.wall.name: self.ratios}

    def names(self, unsettled: Array) -> list[str]:
        return [f"wall {self.wall.name}"]

    def _stresses(self, solution: Solved) -> Field:
        return cell_stresses(self.panel, self._strains, self.ratios, solution).means

    def _condition(
        self, solution: Solved, pieces: tuple[Array, Array, Array], tension: Array, seams: Seams, whole: Array
    ) -> Condition:
        """`pieces` are the places, normals and lengths of the cracks; `whole` marks the elements far from
        any."""
        states = self._stresses(solution).extremes()
        steel = bar_stress(
            *pieces, tension, seams.steel, BAR_STRETCH * float(np.ptp(self.mesh.points, axis=0).min())
        )
        pulled, pushed = (
            np.max([principal(sign * state)[0] for state in states], axis=0) for sign in (1, -1)
        )
        return Condition(
            self.panel,
            self.ratios,
            Stresses(np.array(steel), np.array(pushed.max(initial=0.0))),
            given_cracks(self.wall),
            bool(((seams.normal <= LEAST) & (tension > 0)).any()),
            bool((pulled[whole] > self.wall.material.fct).any()),
        )


class StripWall(GivenWall):
    """The loop's unknowns are the elements' thicknesses."""

    def __init__(self, panel: Panel, duration: str, dowel_law: str, shells: Shells | None) -> None:
        super().__init__(panel, duration, shells)
        self.strips = Strips(
            self.wall, self.mesh, along_cracks(self.wall, self.mesh, given_cracks(self.wall), dowel_law)
        )

    def gross(self) -> Array:
        return np.zeros(len(self.ratios))

    def apply(self, stiffness: Array) -> None:
        self.ratios = np.exp(stiffness)
        if self.shells:
            self.shells.ratios = self.ratios

    def implied(self, solution: Solved) -> Array:
        softening = self.strips.softening(self._stresses(solution)) / self.creep
        self._implied = np.log(self.strips.thickness(softening).clip(FLOOR) / self.creep)
        return self._implied

    def proposed(self, caution: float) -> Array:
        return self._implied

    def conditions(self, solution: Solved) -> list[Condition]:
        pieces = self.strips.pieces
        whole = np.bincount(pieces.cell, minlength=len(self.ratios)) == 0
        places = self.mesh.centres[pieces.cell], pieces.normal, pieces.length
        return [
            self._condition(
                solution, places, self.strips.tension(self._stresses(solution)), pieces.seams, whole
            )
        ]


def slit_seams(panel: Panel, dowel_law: str) -> Seams:
    reaches = panel.mesh.reaches[..., 0]
    return wall_seams(
        panel.wall, panel.mesh.normals, reaches.mean(axis=1), np.ptp(reaches, axis=1), dowel_law
    )


class SlitWall(GivenWall):
    """The loop's unknowns say how far each spring across a slit is open."""

    shells: Shells

    def __init__(self, shells: Shells, duration: str, dowel_law: str, swaying: bool) -> None:
        super().__init__(shells.panel, duration, shells)
        self.mixes, self.seams = swaying, slit_seams(self.panel, dowel_law)
        self._contrast = self.wall.material.Ec / self.wall.mesh / self.seams.normal
        self._share = np.zeros(len(self._contrast))
        self._stiffness = np.full((len(self._share), 2), shells.rigid)

    def gross(self) -> Array:
        return np.zeros(len(self._share))

    def apply(self, stiffness: Array) -> None:
        self._share = np.expm1(-stiffness).clip(0) / self._contrast
        self._stiffness = np.c_[
            1 / (self._share / self.seams.normal + 1 / self.shells.rigid), self.seams.shear
        ]
        self.ratios = np.full_like(self.ratios, 1 / self.creep)
        self.shells.ratios, self.shells.seams = self.ratios, self._stiffness

    def _tension(self, solution: Solved) -> Field:
        first, second = self.mesh.springs.T
        across = self.mesh.normals * self._stiffness[:, :1]
        moves = Field.of(self.panel, solution.displacements, solution.sway)
        return moves.map(
            lambda at: ((at[..., second, :] - at[..., first, :]) * across).sum(axis=-1, keepdims=True)
        )

    def implied(self, solution: Solved) -> Array:
        tension, material = self._tension(solution), self.wall.material
        # A spring that carries next to nothing stays as it is, or round-off would flip it for ever.
        idle = (
            tension.square(np.ones(1)) <= 1e-6 * material.Ec * self._stresses(solution).work(material).mean()
        )
        self._implied = -np.log1p(
            np.where(idle, self._share, tension.open_share(np.ones(1))) * self._contrast
        )
        return self._implied

    def proposed(self, caution: float) -> Array:
        return self._implied

    def conditions(self, solution: Solved) -> list[Condition]:
        mesh = self.mesh
        places = mesh.reaches.mean(axis=1), mesh.normals, self.shells.areas
        whole = ~np.isin(mesh.cells, mesh.springs).any(axis=1)
        return [
            self._condition(
                solution, places, np.add(*self._tension(solution).measure(np.ones(1))), self.seams, whole
            )
        ]
