"""The modes of the frame at some stiffness, and its response to a spectrum."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from frameplug.analysis.cases.seismic.mass import mass_of
from frameplug.analysis.cases.seismic.storeys import Floors, floor_levels
from frameplug.analysis.frame import Frame
from frameplug.analysis.loading import factored
from frameplug.codes import asce7, en1998
from frameplug.engine.factors import Factor
from frameplug.engine.modes import Modes
from frameplug.errors import InputError
from frameplug.mechanics.member.beam import Beams, EndFlexibility
from frameplug.mechanics.sway import Sway, correlation
from frameplug.model.actions.seismic import (
    GRAVITY,
    Asce7Spectrum,
    Eurocode8Spectrum,
    SeismicCase,
    Spectrum,
    TabulatedSpectrum,
)
from frameplug.model.arrays import Array, record, share
from frameplug.model.named import Forces

CLOSE_PERIODS = 0.02
"""A smoothing. A cut through equal periods would favour one direction, and modes that swap places at the
cut would jolt the loop. So the next modes count too, fading out over this share of the last period."""
SPARE_MODES = 2


def spectral_acceleration(spectrum: Spectrum, periods: Array, damping: float) -> Array:
    """In g. A table is held level beyond its ends."""
    if isinstance(spectrum, Eurocode8Spectrum):
        return en1998.acceleration(spectrum, periods, damping)
    if isinstance(spectrum, Asce7Spectrum):
        return asce7.acceleration(spectrum, periods)
    return np.interp(periods, spectrum.periods, spectrum.accelerations)


def cracking_spectrum(case: SeismicCase) -> Spectrum:
    spectrum = case.spectrum
    if case.crack_under == "design" or isinstance(spectrum, TabulatedSpectrum):
        return spectrum
    return (
        replace(spectrum, q=None)
        if isinstance(spectrum, Eurocode8Spectrum)
        else replace(spectrum, R=1.0, Ie=1.0)
    )


def drift_factor(spectrum: Spectrum) -> float:
    """From displacements under the design spectrum to those that the structure is expected to reach."""
    if isinstance(spectrum, Asce7Spectrum):
        return asce7.drift_factor(spectrum)
    return spectrum.q or 1.0 if isinstance(spectrum, Eurocode8Spectrum) else 1.0


@record
class Vibration:
    """The modes; then, with accidental torsion, its shape for each direction."""

    case: SeismicCase
    periods: Array
    shapes: Array
    """[shape, node, 6]"""
    loads: Array
    """[shape, node, 6]: those that hold each shape."""
    movable: Array
    """[direction]: the mass that can move along it."""

    @cached_property
    def _totals(self) -> Array:
        """[shape, direction]: the sum of each one's loads."""
        return self.loads.sum(axis=1)[:, self.case.axes]

    @cached_property
    def participation(self) -> Array:
        """[direction, mode]"""
        return self._totals[: len(self.periods)].T * (self.periods / (2 * np.pi)) ** 2

    @property
    def main_periods(self) -> Array:
        """[direction]: that of the mode with the most mass along it."""
        return self.periods[np.abs(self.participation).argmax(axis=1)]

    def base_shears(self, sway: Sway) -> Array:
        """[direction]"""
        return np.diagonal(sway.each(self._totals[: sway.amplitudes.shape[1]]))

    def under(self, spectrum: Spectrum) -> Sway:
        case, periods = self.case, self.periods
        peaks = (
            GRAVITY * spectral_acceleration(spectrum, periods, case.damping) * (periods / (2 * np.pi)) ** 2
        )
        amplitudes = self.participation * peaks * fade(periods, case.modes)
        sway = Sway(periods, self.shapes, amplitudes, correlation(periods, case.damping), case.combine)
        if len(self.shapes) == len(periods):
            return sway
        return replace(sway, amplitudes=np.c_[amplitudes, np.diag(self.base_shears(sway))])

    def least_shear_scales(self) -> tuple[Array, Array]:
        """[direction]: the factors on forces, and on drifts, of ASCE 7, 12.9.1.4; 1 where it does not
        apply."""
        spectrum = self.case.spectrum
        if not (isinstance(spectrum, Asce7Spectrum) and spectrum.Ta):
            return np.ones_like(self.movable), np.ones_like(self.movable)
        per_coefficient = share(GRAVITY * self.movable, self.base_shears(self.under(spectrum)))
        least = np.array([asce7.response_coefficient(spectrum, period) for period in self.main_periods])
        for_drift = least * (least <= asce7.near_fault_coefficient(spectrum))
        return np.maximum(least * per_coefficient, 1), np.maximum(for_drift * per_coefficient, 1)

    def design(self) -> Sway:
        """That gives the design forces."""
        return self.under(self.case.spectrum).scaled(self.least_shear_scales()[0])

    def expected(self) -> Sway:
        """That gives the design drifts."""
        return self.under(self.case.spectrum).scaled(
            drift_factor(self.case.spectrum) * self.least_shear_scales()[1]
        )


def fade(periods: Array, wanted: int) -> Array:
    """How far each mode counts."""
    return (1 - (periods[:wanted][-1] / periods - 1) / CLOSE_PERIODS).clip(0, 1)


class Modal:
    def __init__(self, frame: Frame, case: SeismicCase) -> None:
        self.frame, self.case, structure = frame, case, frame.structure
        self.mass = mass_of(frame.layout, factored(structure.loads, case.mass), f"seismic.{case.name}")
        pushes = np.broadcast_to(np.eye(6)[case.axes, None], (len(case.axes), *frame.nodes.fixed.shape))
        self.movable = (self.mass.inertia(pushes) * pushes).sum(axis=(1, 2))
        for direction, mass in zip(case.directions, self.movable, strict=True):
            if not mass:
                raise InputError(
                    f"seismic.{case.name}: no mass can move along {direction}. Check `mass` and the "
                    "supports, or remove it from `directions`."
                )
        self.floors = Floors(frame.layout, self.mass, floor_levels(structure, frame.layout, self.mass))
        self._modes = Modes(self.mass.roots @ frame.matrix.motions)
        eccentricity = case.accidental_torsion
        torques = [self.floors.accidental_torques(axis, eccentricity) for axis in case.axes if eccentricity]
        self._torques = np.reshape(torques, (-1, *frame.nodes.fixed.shape))

    def vibration(self, factor: Factor) -> Vibration:
        """At the stiffness of this factorisation."""
        matrix = self.frame.matrix
        periods, modes = self._modes.solve(factor, self.case.modes + SPARE_MODES)
        kept = fade(periods, self.case.modes) > 0
        periods, shapes = periods[kept], matrix.on_nodes(modes[:, kept])
        loads = self.mass.inertia(shapes * (2 * np.pi / periods[:, None, None]) ** 2)
        if len(self._torques):
            twists = factor.solve(matrix.motions.T @ self._torques.reshape(len(self._torques), -1).T)
            shapes, loads = np.r_[shapes, matrix.on_nodes(twists)], np.r_[loads, self._torques]
        return Vibration(self.case, periods, shapes, loads, self.movable)


def member_peaks(beams: Beams, flexibility: EndFlexibility, sway: Sway) -> Forces:
    return Forces(
        sway.peak(
            np.array(
                [
                    beams.section_forces(flexibility.forces(beams.deformations(one))).array
                    for one in sway.shapes
                ]
            )
        )
    )


def by_direction(case: SeismicCase, values: Array) -> dict[str, float]:
    return dict(zip(case.directions, values.tolist(), strict=True))
