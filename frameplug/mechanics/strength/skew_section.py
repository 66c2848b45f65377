"""Strength of a rectangle in bending with torsion, on a skew section (Semenyuk, Moskalkova and Bosakov).

A crack runs round three faces and meets a compression zone that lies askew on the fourth, at
tan α = b/c, c being its length along the member. Newtons and metres.
"""

from functools import cached_property

import numpy as np

from frameplug.model.arrays import Array, record
from frameplug.units import MPA

PROJECTIONS = 25
"""Lengths of crack that are tried. The worst one counts."""


@record
class SkewSection:
    """Seen with its tension face at the bottom."""

    width: float
    depth: float
    bar_axis: float
    """From a face to the corner bars; also the depth of the skew compression zone."""
    bar_depths: Array
    bar_areas: Array
    stirrups: float
    """fywd·Asw/s of one leg."""
    fcd: float
    fyd: float
    modular_ratio: float

    @property
    def longest_crack(self) -> float:
        """c of a crack at 45° on all three faces."""
        return 2 * self.depth + self.width

    @property
    def _plasticity(self) -> float:
        """λ = 0.93 − 0.014·fcd, with fcd in MPa."""
        return max(0.93 - 0.014 * self.fcd / MPA, 0.0)

    @property
    def _resultant_depth(self) -> float:
        """Of the trapezoidal stress block's resultant."""
        plasticity = self._plasticity
        return self.bar_axis * (plasticity**2 + plasticity + 1) / (3 * (plasticity + 1))

    def bar_stresses(self, c: float) -> Array:
        """σ = αm·fcd·(d − x)·sin α/((1 − λ)·x), before the limit of fyd."""
        strain = (self.bar_depths - self.bar_axis).clip(0) / ((1 - self._plasticity) * self.bar_axis)
        return self.modular_ratio * self.fcd * strain * self.width / np.hypot(self.width, c)

    def bars_moment(self, c: float) -> float:
        """Σσs·As·Z"""
        levers = self.bar_depths - self._resultant_depth
        return float(np.minimum(self.bar_stresses(c), self.fyd) * self.bar_areas @ levers)

    def stirrups_moment(self, c: float) -> float:
        """fywd·Asw·(b·cot β/s)·Z, of the legs in the tension face, with cot β = c/(2h + b)."""
        return (
            self.stirrups
            * self.width
            * c
            / self.longest_crack
            * (self.depth - self.bar_axis - self._resultant_depth)
        )

    def stirrup_forces(self) -> tuple[float, float]:
        """In the level and the upright legs that a 45° crack crosses."""
        return self.stirrups * (self.width - 2 * self.bar_axis), self.stirrups * (
            self.depth - 2 * self.bar_axis
        )

    def stirrup_torque(self) -> float:
        level, upright = self.stirrup_forces()
        return level * (self.depth - 2 * self.bar_axis) + upright * (self.width - 2 * self.bar_axis)

    def torsion_modulus(self) -> float:
        """T/τmax = α·h·b², by Saint-Venant's series."""
        short, long = sorted((self.width, self.depth))
        n = np.arange(1, 24, 2)
        angle = np.minimum(n * np.pi * long / (2 * short), 50)
        constant = (1 - 192 / np.pi**5 * short / long * (np.tanh(angle) / n**5).sum()) / 3
        return float(constant / (1 - 8 / np.pi**2 * (1 / (n**2 * np.cosh(angle))).sum()) * long * short**2)

    def crushing_torque(self) -> float:
        """0.1·fcd·h·b², b being the shorter side."""
        return 0.1 * self.fcd * self.width * self.depth * min(self.width, self.depth)

    def utilisation(self, bending: Array, torque: Array, pure_bending: float) -> Array:
        """(M·sin α + T·cos α) over the resistance, at the worst c.

        `bending` is M over the strength in `pure_bending`. The bars' term is scaled to that
        strength, so the check meets it at T = 0.
        """
        cotangents, bars, stirrups = self._projections
        resistance = np.maximum(pure_bending * bars + stirrups * cotangents, 1e-9)
        return (np.c_[pure_bending / resistance, cotangents / resistance] @ np.stack([bending, torque])).max(
            axis=0
        )

    @cached_property
    def _projections(self) -> Array:
        """For a range of c: cot α, the bars' term over its value at c = 0, and the stirrups' term."""
        upright = self.bars_moment(0.0) or 1.0
        lengths = self.longest_crack * np.arange(1, PROJECTIONS + 1) / PROJECTIONS
        return np.array(
            [(c / self.width, self.bars_moment(c) / upright, self.stirrups_moment(c)) for c in lengths]
        ).T
