"""All the walls whose cracks are predicted, as one part of the loop: a cut may run through several."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.walls.given import Condition, cell_stresses, creep_factor, slit_seams
from frameplug.engine.shells import Shells
from frameplug.mechanics.linear import numbered
from frameplug.mechanics.roots import kept_force
from frameplug.mechanics.section.bending import Stresses
from frameplug.mechanics.section.cyclic import bond_stress
from frameplug.mechanics.section.law import FLOOR
from frameplug.mechanics.walls.cuts import LEVEL_CUT, cut_walls
from frameplug.mechanics.walls.patterns import Locator
from frameplug.mechanics.walls.plane import Field, strain_matrix
from frameplug.mechanics.walls.predicted import (
    DiagonalCracks,
    FlexuralCracks,
    cut_forces,
    flexural_share,
    over_cracking,
    stack_yield,
    stressing_forces,
    whole_work,
)
from frameplug.mechanics.walls.sections import Materials, WallSections
from frameplug.model.arrays import Array
from frameplug.model.frame import TOUCHING
from frameplug.model.wall import Panel

NEAR_CRACKING = 0.5
"""Cuts under this share of their cracking force are passed over, for speed."""
COUPLING = 0.25
"""Of fct. A smaller swing of a pier's axial stress makes little difference between its two ways."""
NO_STEP = 1e-4
"""The square of a change in a cut's softening that is too small to steer its pattern."""


class PredictedWalls:
    """The loop's unknowns are what flexural cracks, then diagonal ones, do to each item of its `Cuts`."""

    mixes = True

    def __init__(
        self,
        panels: Sequence[Panel],
        shells: Sequence[Shells | None],
        duration: str,
        dowel_law: str,
        memory: Array | None,
    ) -> None:
        """`memory` is that of `remembered`."""
        self.panels, self.shells, self.duration = panels, shells, duration
        self.cuts = cuts = cut_walls(panels)
        self._creep = np.array([creep_factor(panel.wall, duration) for panel in panels])
        rows = [
            (one.Ec / creep, one.G / creep, one.Es, one.fct, one.fck, one.fyk, bond_stress(one))
            for one, creep in zip((panel.wall.material for panel in panels), self._creep, strict=True)
        ]
        self.sections = WallSections(cuts, Materials(*np.transpose(rows)).take(cuts.wall))
        self._strains = [strain_matrix(panel.mesh) for panel in panels]
        self._splits = np.cumsum([len(panel.mesh.cells) for panel in panels])
        self._slits = [_Slits(one, dowel_law) if one and len(one.areas) else None for one in shells]
        self._memory = (
            memory
            if memory is not None and memory.shape[1] == len(cuts.cell)
            else np.zeros((2, len(cuts.cell)))
        )
        self._used, self._stack = np.ones((2, len(cuts.cell))), numbered(cuts.stack)
        self.ratios = [np.ones(len(panel.mesh.cells)) for panel in panels]

    def thicknesses(self) -> dict[str, Array]:
        return {panel.wall.name: ratios for panel, ratios in zip(self.panels, self.ratios, strict=True)}

    def names(self, unsettled: Array) -> list[str]:
        walls = self.cuts.wall[unsettled % len(self.cuts.wall)]
        return [f"wall {self.panels[wall].wall.name}" for wall in dict.fromkeys(walls.tolist())]

    def gross(self) -> Array:
        return np.zeros(self._used.size)

    def apply(self, stiffness: Array) -> None:
        cuts, self._used = self.cuts, np.exp(-stiffness).reshape(2, -1).clip(1, 1 / FLOOR)
        in_level_cracks = (self._used[0] - 1) * (cuts.way == LEVEL_CUT)
        added = np.array(
            [np.bincount(cuts.cell, one) for one in (in_level_cracks, (self._used - 1).sum(axis=0))]
        )
        for number, (level, whole) in enumerate(np.split(added, self._splits[:-1], axis=1)):
            if slits := self._slits[number]:
                slits.open(level * self._creep[number])
            self.ratios[number] = 1 / ((1 + whole - level * bool(slits)) * self._creep[number])
            if shells := self.shells[number]:
                shells.ratios = self.ratios[number]

    def _stresses(self, solution: Solved) -> Field:
        return Field.joined(
            [
                cell_stresses(*one, solution)
                for one in zip(self.panels, self._strains, self.ratios, strict=True)
            ]
        )

    def implied(self, solution: Solved) -> Array:
        cuts, stresses, (flexural, diagonal) = self.cuts, self._stresses(solution), self._memory
        forces, work = cut_forces(cuts, stresses), whole_work(self.sections, stresses)
        self._work, shares = work * cuts.area * cuts.length, flexural_share(self.sections, forces, work)
        self._scale = stack_yield(self.sections, forces) if self.duration == "seismic" else forces.scale
        self._forces = forces = forces.scaled(self._scale)
        self._active = (over_cracking(self.sections, forces, self.duration) > NEAR_CRACKING) | cuts.greatest(
            (flexural > 0) | (self._used[0] > 1)
        )
        self._active[0] = True  # so that there is always one
        self._items = np.nonzero(self._active[cuts.cut])[0]
        self._flexural = FlexuralCracks(
            self.sections.only(self._active),
            forces.only(self._active),
            self.duration,
            flexural[self._items],
            shares[self._active],
        )
        self._diagonal = DiagonalCracks(self.sections, stresses, forces, self.duration, diagonal)
        self._implied = self._flexural.flexibility()
        return self._unknowns(self._implied, self._diagonal.added())

    def _unknowns(self, flexural: Array, diagonal: Array) -> Array:
        """`flexural` is of the items in active cuts."""
        whole = np.ones(len(diagonal))
        whole[self._items] = flexural
        return -np.log(np.r_[whole, 1 + diagonal].clip(1, 1 / FLOOR))

    def proposed(self, caution: float) -> Array:
        """As they soften, each pier or lintel sheds force, then each cut within it, then each wall within
        that."""
        cuts, cracks, items, scale = self.cuts, self._flexural, self._items, self._scale[self.cuts.cut]
        before, first = self._used[0, items], cuts.first[self._active]
        now, implied = cracks.softening_by(before), cracks.softening_by(self._implied)
        misfit, used = implied / cracks.softening(), self._used[1].copy()
        used[items] += now[cracks.sections.cuts.cut] - 1

        def flexural(kept: Array) -> Array:
            whole = np.ones(len(kept))
            whole[items] = (misfit * cracks.softening(kept[first]))[cracks.sections.cuts.cut]
            return whole

        def shed(
            label: Array, flexibility: Callable[[Array], Array], against: Array, held: float
        ) -> tuple[Array, Array]:
            """[item]: the force that each group with one label keeps, and what its flexibility grows by."""

            def growth(kept: Array) -> Array:
                return np.bincount(label, self._work * flexibility(kept[label])) / np.bincount(
                    label, self._work * against
                )

            kept = kept_force(growth, label.max() + 1, held)
            return kept[label], against * growth(kept)[label]

        def both(kept: Array) -> Array:
            return flexural(kept) + self._diagonal.added(kept)

        def capped(kept: Array) -> Array:
            """A pier that is held at first yield keeps those forces until the real ones fall to them."""
            return np.where(scale < 1, (kept / scale.clip(1e-6)).clip(max=1), kept)

        by_stack, used = shed(self._stack, lambda kept: both(capped(kept)), used, caution**2)
        by_cut, used = shed(cuts.cut, lambda kept: both(capped(by_stack) * kept), used, caution**3)
        by_cut *= capped(by_stack)
        bent = flexural(by_cut)
        by_leaf, _ = shed(
            cuts.leaf_label,
            lambda kept: bent + self._diagonal.added(by_cut * kept),
            used,
            caution,
        )
        # The pattern of thinning goes as far towards the law's as the cut's softening does.
        wanted, whole_way = np.log(bent[first] / now), np.log(implied / now)
        step = ((wanted * whole_way + NO_STEP) / (whole_way**2 + NO_STEP)).clip(0, 1)
        pattern = before * (self._implied / before) ** step[cracks.sections.cuts.cut]
        pattern *= (bent[first] / cracks.softening_by(pattern))[cracks.sections.cuts.cut]
        return self._unknowns(pattern, self._diagonal.added(by_cut * by_leaf))

    def _cracked(self) -> Array:
        """[item]: ζ where it is in its cut's tension zone."""
        cracks, zeta = self._flexural, np.zeros(len(self.cuts.cell))
        zeta[self._items] = cracks.zeta()[cracks.sections.cuts.cut] * (cracks.pulled > 0)
        return zeta

    def remembered(self) -> Array:
        cracked = self._cracked()
        if self.duration == "seismic" and self._forces.swings is None:
            # A cycle reverses, and cracks the other end too.
            cracked = self.cuts.greatest(cracked)[self.cuts.cut]
        return np.maximum(self._memory, [cracked, self._diagonal.trussed()])

    def conditions(self, solution: Solved) -> list[Condition]:
        """Stresses are by equilibrium on each cut, at both edges of its elements."""
        cuts, stresses = self.cuts, self._stresses(solution)
        edges, cracked, sheared = (
            stressing_forces(cuts, stresses).at(-0.5, 0.5),
            self._cracked(),
            self._diagonal.trussed() > 0,
        )
        opened = cuts.greatest(cracked > 0)[cuts.cut]
        whole = self.sections.stresses(self.sections.solve(self.sections.transformed, edges))
        found = self.sections.stresses(self.sections.state_two(edges)).where(
            opened, replace(whole, steel=0 * whole.steel)
        )
        diagonal = DiagonalCracks(
            self.sections, stresses, cut_forces(cuts, stresses), self.duration, self._memory[1]
        )
        found = replace(found, steel=np.maximum(found.steel, diagonal.steel_stress(sheared)))
        bare = (cracked > 0) & (cuts.total(cuts.steel[0]) == 0)[cuts.cut] | sheared & (cuts.cross_steel == 0)
        level, yields, swings = cuts.way == LEVEL_CUT, self._scale[cuts.cut] < 1, self._forces.swings
        coupled = np.zeros(len(level), bool)
        if swings is not None:
            swing = np.abs(swings[0]).max(axis=0) / cuts.total(cuts.area * self.sections.materials.fct)
            coupled = level & opened & (swing[cuts.cut] > COUPLING)
        conditions = []
        for number, panel in enumerate(self.panels):
            own = np.nonzero(cuts.wall == number)[0]
            greatest = Stresses.combined(lambda values: values.max(), found.take(own))
            strokes = self._strokes(number, own, cracked[own], sheared[own])
            conditions.append(
                Condition(
                    panel,
                    self.ratios[number],
                    greatest,
                    strokes,
                    unreinforced=bool(bare[own].any()),
                    pier_yields=bool((yields & level)[own].any()),
                    lintel_yields=bool((yields & ~level)[own].any()),
                    coupled=bool(coupled[own].any()),
                )
            )
        return conditions

    def _strokes(self, number: int, items: Array, cracked: Array, sheared: Array) -> Array:
        """[stroke, end, 2]: one in each cracked element, along its cut or at 45°."""
        mesh, cuts = self.panels[number].mesh, self.cuts.take(items)
        cell = cuts.cell - np.r_[0, self._splits][number]
        along = np.eye(2)[1 - cuts.way] * mesh.sizes[cell] * cracked.clip(0.3)[:, None]
        slanting = np.c_[np.ones(len(cell)), self._diagonal.slope[items]] * mesh.sizes[cell].min(
            axis=1, keepdims=True
        )
        centres = mesh.centres[np.r_[cell[cracked > 0], cell[sheared]]]
        return centres[:, None] + np.r_[along[cracked > 0], slanting[sheared]][:, None] * [[-0.4], [0.4]]


class _Slits:
    """A slit on every level line of the mesh. Each takes half of what the cracks add to the rows beside
    it."""

    def __init__(self, shells: Shells, dowel_law: str) -> None:
        self.shells, mesh = shells, shells.panel.mesh
        locate, seams = Locator(mesh), slit_seams(shells.panel, dowel_law)
        self._beside = np.array(
            [locate(mesh.reaches.mean(axis=1) + (0, side * TOUCHING)) for side in (-0.5, 0.5)]
        )
        self._halves = mesh.sizes[self._beside, 1] * (self._beside >= 0) / (2 * shells.panel.wall.material.Ec)
        self._ways = np.c_[np.ones(len(seams.normal)), seams.normal / seams.shear]

    def open(self, added: Array) -> None:
        """`added` is each cell's flexibility beyond the gross one, over that."""
        opening = (added[self._beside] * self._halves).sum(axis=0)
        self.shells.seams = 1 / (opening[:, None] * self._ways + 1 / self.shells.rigid)
