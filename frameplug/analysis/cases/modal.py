"""Masses, modes and spectrum response of the frame at its present stiffness."""

import numpy as np

from frameplug.analysis.frame import Frame
from frameplug.analysis.loading import Loading
from frameplug.codes import asce7, en1998
from frameplug.engine.modes import Modes
from frameplug.errors import InputError
from frameplug.mechanics.sway import Sway, correlation
from frameplug.model.actions.seismic import GRAVITY, Asce7Spectrum, Eurocode8Spectrum, SeismicCase, Spectrum
from frameplug.model.arrays import PLAN, UZ, Array
from frameplug.model.named import Basic, Forces

CLOSE_PERIODS = 0.02
"""A smoothing. A cut through equal periods would favour one direction, and modes that swap places at the
cut would jolt the loop. So the next modes count too, fading out over this share of the last period."""
SPARE_MODES = 2
LEVEL_BEAM, LEAST_STOREY = 0.02, 0.5
"""The greatest slope of a beam that marks a floor, and the least height in metres between two floors."""


def spectral_acceleration(spectrum: Spectrum, periods: Array, damping: float) -> Array:
    """In g. A table is held level beyond its ends."""
    if isinstance(spectrum, Eurocode8Spectrum):
        return en1998.acceleration(spectrum, periods, damping)
    if isinstance(spectrum, Asce7Spectrum):
        return asce7.acceleration(spectrum, periods)
    return np.interp(periods, spectrum.periods, spectrum.accelerations)


class Modal:
    def __init__(self, frame: Frame, case: SeismicCase, weights: Loading) -> None:
        self.frame, self.case = frame, case
        nodes, beams = frame.nodes, frame.beams
        # Each span's weight goes to its ends as it would if simply supported, so cracking cannot move it.
        lumped = weights.nodal + beams.on_nodes(
            Basic.zeros(len(beams.members)), weights.spans, len(nodes.names)
        )
        masses = -lumped[:, UZ] / GRAVITY
        if masses.min() < -1e-6 * np.abs(masses).max():
            raise InputError(
                f"seismic.{case.name}.mass: the load at node {nodes.names[masses.argmin()]} is upward, "
                "which is no mass. Use gravity cases only."
            )
        self.masses = masses.clip(0)[:, None] * ~nodes.fixed[:, PLAN]
        """[node, (along X, along Y)], where they can move."""
        self.axes = ["xy".index(direction) for direction in case.directions]
        for axis in self.axes:
            if not self.masses[:, axis].any():
                raise InputError(
                    f"seismic.{case.name}: no mass can move along {'xy'[axis]}. Check `mass` and the "
                    "supports, or remove it from `directions`."
                )
        self.modes = Modes(frame.domain, self.masses)

    def sway(self) -> Sway:
        """Call after a solve."""
        case = self.case
        periods, shapes = self.modes.solve(min(case.modes + SPARE_MODES, self.modes.available))
        wanted = min(case.modes, len(periods))
        fade = (1 - (periods[wanted - 1] / periods - 1) / CLOSE_PERIODS).clip(0, 1)
        periods, shapes, fade = periods[fade > 0], shapes[fade > 0], fade[fade > 0]
        # Shapes with one period may come out at any angle to each other.
        overlap = np.einsum(
            "ink,nk,jnk->ij", shapes[..., PLAN], self.masses, shapes[..., PLAN], optimize=True
        )
        shapes = np.tensordot(np.linalg.inv(np.linalg.cholesky(overlap)), shapes, axes=1)
        peaks = (
            GRAVITY
            * spectral_acceleration(case.spectrum, periods, case.damping)
            * (periods / (2 * np.pi)) ** 2
        )
        amplitudes = self.participation(shapes)[self.axes] * peaks * fade
        return Sway(periods, shapes, amplitudes, correlation(periods, case.damping), case.combine)

    def participation(self, shapes: Array) -> Array:
        """[(X, Y), mode]"""
        return np.einsum("mnk,nk->km", shapes[..., PLAN], self.masses)

    def main_periods(self, sway: Sway) -> dict[str, float]:
        """For each direction, that of the mode with the most mass along it."""
        modes = np.abs(self.participation(sway.shapes))[self.axes].argmax(axis=1)
        return dict(zip(self.case.directions, sway.periods[modes].tolist(), strict=True))

    def inertia(self, sway: Sway) -> Array:
        """[mode, node, 6]: the forces that hold each shape."""
        forces = sway.shapes[..., PLAN] * self.masses * (2 * np.pi / sway.periods[:, None, None]) ** 2
        return np.pad(forces, ((0, 0), (0, 0), (0, 4)))

    def member_peaks(self, sway: Sway) -> Forces:
        frame = self.frame
        modal = [
            frame.beams.section_forces(frame.flexibility.forces(frame.beams.deformations(shape))).array
            for shape in sway.shapes
        ]
        return Forces(sway.peak(np.array(modal)))

    def storeys(self, sway: Sway) -> tuple[Array, Array, Array]:
        """The levels; and each storey's drift and shear [direction, storey] under that direction."""
        nodes, structure = self.frame.nodes, self.frame.structure
        z = nodes.coordinates[:, 2]
        ground = z[nodes.supported.any(axis=1)].min()
        members = self.frame.beams.members
        beams = members.ends[
            (members.owner < members.own) & (np.abs(members.axes[:, 0, UZ]) < LEVEL_BEAM)
        ].ravel()
        floors = [floor.level for floor in structure.diaphragms] or [
            *z[beams],
            *(level for wall in structure.walls for level in wall.levels),
        ]
        levels = np.unique(np.round(floors or z[self.masses.any(axis=1)], 4))
        levels = levels[np.r_[True, np.diff(levels) > LEAST_STOREY] & (levels > ground + 1e-3)]
        on = np.abs(z - levels[:, None]) < 1e-3
        above = z > (levels + np.r_[ground, levels[:-1]][: len(levels)])[:, None] / 2
        inertia, drifts, shears = self.inertia(sway), [], []
        for number, axis in enumerate(self.axes):
            weights = on * (self.masses[:, axis] + 1e-12 * self.masses.max())
            moved = sway.shapes[..., axis] @ (weights / weights.sum(axis=1, keepdims=True)).T
            drifts.append(sway.each(np.diff(moved, axis=1, prepend=0))[number])
            shears.append(sway.each(inertia[..., axis] @ above.T)[number])
        return np.r_[ground, levels], np.array(drifts), np.array(shears)

    def base_shears(self, sway: Sway) -> Array:
        """[direction]"""
        totals = sway.each(self.inertia(sway).sum(axis=1))
        return totals[np.arange(len(self.axes)), self.axes]
