"""Walls as parts of the loop: thinned by strips, or cut by slits that open and close."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.codes import en1992
from frameplug.engine.shells import Shells
from frameplug.findings.walls import WallFindings
from frameplug.mechanics.section.law import FLOOR
from frameplug.mechanics.section.response import FULL_DENSITY, crack_density
from frameplug.mechanics.walls.patterns import given_cracks, trace
from frameplug.mechanics.walls.plane import Field, elasticity, mean_strains, principal
from frameplug.mechanics.walls.seams import LEAST, Seams, wall_seams
from frameplug.mechanics.walls.strips import Strips, along_cracks, predicted
from frameplug.model.arrays import TRANSLATIONS, Array, share
from frameplug.model.wall import Panel, Polyline


class CrackingWall:
    """What both methods share."""

    mixes = True

    def __init__(self, panel: Panel, duration: str, dowel_law: str) -> None:
        self.panel, self.wall, self.mesh, self.dowel_law = panel, panel.wall, panel.mesh, dowel_law
        self.creep = 1 + self.wall.material.creep * (duration == "sustained")
        self.ratios = np.ones(len(self.mesh.cells))
        """Each element's thickness over the wall's, creep included."""

    def _field(self, solution: Solved, values: Callable[[Array], Array]) -> Field:
        """`values` turns in-plane displacements [..., point, 2] into [..., item, component]."""

        def of(displacements: Array) -> Array:
            return values(displacements[..., self.panel.nodes, TRANSLATIONS] @ self.panel.axes[:2].T)

        return Field(
            of(solution.displacements), of(solution.sway.shapes) if solution.sway else None, solution.sway
        )

    def _read_stresses(self, solution: Solved) -> None:
        moduli = elasticity(self.wall.material)
        self.stresses = self._field(
            solution, lambda moves: mean_strains(self.mesh, moves) @ moduli * self.ratios[:, None]
        )

    def _findings(
        self, seam_work: float, tension: Array, seams: Seams, whole: Array
    ) -> tuple[WallFindings, list[str]]:
        """`tension` is across the cracks that exist; `whole` marks the elements far from any."""
        wall, material = self.wall, self.wall.material
        work = self.stresses.work(material) * self.mesh.areas * wall.thickness
        steel = float(share(tension.clip(0), seams.steel * (seams.steel > 1e-6)).max(initial=0.0))
        states = self.stresses.extremes()
        pulled = np.max([principal(state)[0] for state in states], axis=0)
        checks = {
            "steel passes fyk across its cracks, so the elastic laws overrate the stiffness": steel
            > material.fyk,
            "concrete passes 0.6 fck, so the elastic laws overrate the stiffness": max(
                principal(-state)[0].max() for state in states
            )
            > en1992.SERVICE_COMPRESSION * material.fck,
            'concrete passes fct away from the cracks given, so more would form; try cracks = "predicted"': (
                pulled[whole] > material.fct
            ).any(),
            "no bar crosses an open crack, so its stiffness is a floor value; give bars or a `seam`": (
                (seams.normal <= LEAST) & (tension > 0)
            ).any(),
        }
        ratio = float(share(work.sum(), (work / self.ratios).sum() + seam_work, 1.0))
        findings = WallFindings(wall.method, ratio, steel, given_cracks(wall), self.ratios.round(5))
        return findings, [f"wall {wall.name}: {text}." for text, raised in checks.items() if raised]


class StripWall(CrackingWall):
    """The loop's unknowns are the elements' thicknesses."""

    def __init__(
        self,
        panel: Panel,
        duration: str,
        dowel_law: str,
        update: Callable[[Array], None],
        earlier: list["StripWall"],
    ) -> None:
        super().__init__(panel, duration, dowel_law)
        self.update, self._predicts, self._earlier = update, panel.wall.cracks == "predicted", earlier
        self.strips = Strips(
            self.wall, self.mesh, along_cracks(self.wall, self.mesh, given_cracks(self.wall), dowel_law)
        )
        self.formed: Array | None = None
        """σ/fct of each predicted crack: cracks form under the elastic stresses, and do not heal."""

    def gross(self) -> Array:
        return np.zeros(len(self.ratios))

    def apply(self, stiffness: Array) -> None:
        self.ratios = np.exp(stiffness)
        self.update(self.ratios)

    def implied(self, solution: Solved) -> Array:
        self._read_stresses(solution)
        if self._predicts and self.formed is None:
            self._predict()
        self._softening = self.strips.softening(self.stresses) / self.creep
        self.onset = self.strips.tension(self.stresses) / self.wall.material.fct
        return np.log(self._thickness(self.onset))

    def _predict(self) -> None:
        pieces = predicted(self.wall, self.mesh, self.stresses, self.dowel_law)
        formed = Strips(self.wall, self.mesh, pieces).tension(self.stresses) / self.wall.material.fct
        own = len(formed)
        for earlier in self._earlier:
            pieces, formed = pieces.joined(formed, own, earlier.strips.pieces, earlier.worst_onset())
        self.strips, self.formed = Strips(self.wall, self.mesh, pieces), formed

    def worst_onset(self) -> Array:
        return np.full_like(self.onset, 2.0) if self.formed is None else np.maximum(self.onset, self.formed)

    def _thickness(self, onset: Array) -> Array:
        formed = None if self.formed is None else np.maximum(onset, self.formed)
        return self.strips.thickness(self._softening, formed).clip(FLOOR) / self.creep

    def proposed(self, caution: float) -> Array:
        # An element that cracks sheds stress: find the share that it keeps against its surroundings.
        # It is one of many in a cracked zone, so it is held less firmly than a member is.
        caution = caution**2
        low, high = np.full(len(self.ratios), -4.0), np.full(len(self.ratios), 4.0)
        thickness = self._thickness(self.onset)
        for _ in range(28 if self._predicts else 0):
            middle = (low + high) / 2
            thickness = self._thickness(self.onset * np.exp(middle)[self.strips.pieces.cell])
            over = np.exp(middle) * (caution * self.ratios / thickness + 1 - caution) > 1
            low, high = np.where(over, low, middle), np.where(over, middle, high)
        return np.log(thickness)

    def findings(self) -> tuple[WallFindings, list[str]]:
        pieces, exists = self.strips.pieces, self.worst_onset() > 1
        whole = np.bincount(pieces.cell, minlength=len(self.ratios)) == 0
        findings, warnings = self._findings(
            0.0, self.onset * exists * self.wall.material.fct, pieces.seams, whole
        )
        if self._predicts:
            # One stroke in each cracked element, as long as its cracks are dense.
            cells = pieces.cell[exists]
            half = (
                pieces.normal[exists, ::-1]
                * (0.4, -0.4)
                * self.mesh.sizes[cells]
                * crack_density(self.worst_onset()[exists, None]).clip(0.3)
            )
            findings = replace(
                findings, cracks=self.mesh.centres[cells, None] + half[:, None] * np.array([[-1], [1]])
            )
        return findings, warnings


class SlitWall(CrackingWall):
    """The loop's unknowns say how far each spring across a slit is open."""

    def __init__(self, shells: Shells, duration: str, dowel_law: str, swaying: bool) -> None:
        super().__init__(shells.panel, duration, dowel_law)
        self.shells, self.mixes = shells, swaying
        reaches = self.mesh.reaches[..., 0]
        self.seams = wall_seams(
            self.wall, self.mesh.normals, reaches.mean(axis=1), np.ptp(reaches, axis=1), dowel_law
        )
        stands_for = self.wall.crack_spacing / self.seams.bond_length if self.wall.crack_spacing else 1.0
        self._open = np.c_[self.seams.normal / stands_for, self.seams.shear / stands_for]
        self._contrast = self.wall.material.Ec / self.wall.mesh / self._open[:, 0]
        self._share = np.zeros(len(reaches))
        self._stiffness = np.full_like(self._open, shells.rigid)

    def gross(self) -> Array:
        return np.zeros(len(self._share))

    def apply(self, stiffness: Array) -> None:
        self._share = np.expm1(-stiffness).clip(0) / self._contrast
        self._stiffness = np.c_[
            1 / (self._share / self._open[:, 0] + 1 / self.shells.rigid), self._open[:, 1]
        ]
        self.ratios = np.full_like(self.ratios, 1 / self.creep)
        self.shells.set_thickness(self.ratios)
        self.shells.set_seams(self._stiffness)

    def implied(self, solution: Solved) -> Array:
        self._read_stresses(solution)
        first, second = self.mesh.springs.T
        axes = np.stack([self.mesh.normals, self.mesh.normals[:, ::-1] * (-1, 1)], axis=1)
        self.tractions = self._field(
            solution,
            lambda moves: (
                np.einsum("...sk,sik->...si", moves[..., second, :] - moves[..., first, :], axes)
                * self._stiffness
            ),
        )
        opened, size = (
            self.tractions.open_share(np.array([1.0, 0.0])),
            self.tractions.square(np.array([1.0, 0.0])),
        )
        # A spring that carries next to nothing stays as it is, or round-off would flip it for ever.
        idle = size <= 1e-6 * self.wall.material.Ec * self.stresses.work(self.wall.material).mean()
        self._implied = -np.log1p(np.where(idle, self._share, opened) * self._contrast)
        return self._implied

    def proposed(self, caution: float) -> Array:
        return self._implied

    def findings(self) -> tuple[WallFindings, list[str]]:
        work = (
            sum(self.tractions.square(row) / self._stiffness[:, way] for way, row in enumerate(np.eye(2)))
            @ self.shells.areas
        )
        steady, swing = self.tractions.measure(np.array([1.0, 0.0]))
        whole = ~np.isin(self.mesh.cells, self.mesh.springs).any(axis=1) & (self.wall.crack_spacing is None)
        return self._findings(float(work), steady + swing, self.seams, whole)


def traced(parts: list[StripWall]) -> tuple[tuple[Polyline, ...], float]:
    """Lines that stand for the cracks predicted in all these cases of one wall, and their spacing."""
    mesh, count = parts[0].mesh, len(parts[0].mesh.cells)
    own = [count * len(part.stresses.extremes()) for part in parts]
    normals = np.concatenate([part.strips.pieces.normal[:n] for part, n in zip(parts, own, strict=True)])
    onsets = np.concatenate([part.worst_onset()[:n] for part, n in zip(parts, own, strict=True)])
    spacing = 2 * float(np.median(mesh.sizes))
    # A crack counts once it is half formed.
    lines = trace(
        mesh, normals.reshape(-1, count, 2), onsets.reshape(-1, count) * 2 / (1 + FULL_DENSITY), spacing
    )
    return tuple(lines), spacing
