"""Seismic cases and their spectra. Accelerations are in g, periods in seconds."""

from collections.abc import Mapping

from frameplug.model.arrays import Vector, value_record

GRAVITY = 9.80665


@value_record
class TabulatedSpectrum:
    periods: Vector
    accelerations: Vector


@value_record
class Eurocode8Spectrum:
    ag: float
    S: float
    TB: float
    TC: float
    TD: float
    q: float | None = None
    """None is the elastic spectrum."""


@value_record
class Asce7Spectrum:
    SDS: float
    SD1: float
    TL: float
    R: float = 1.0
    Ie: float = 1.0
    Cd: float | None = None
    S1: float = 0.0
    Ta: float | None = None
    """The approximate period. With it, forces are scaled up to the least base shear."""


Spectrum = TabulatedSpectrum | Eurocode8Spectrum | Asce7Spectrum


@value_record
class SeismicCase:
    name: str
    mass: Mapping[str, float]
    gravity: Mapping[str, float]
    spectrum: Spectrum
    directions: tuple[str, ...]
    modes: int
    damping: float
    combine: str
    """"srss" or "30%"."""
    after: tuple[str, ...]
    crack_under: str = "elastic"
    """The spectrum before q or R; or "design", after it."""
    accidental_torsion: float | None = None
    """The eccentricity over the floor's width. None leaves it out, with a warning."""

    @property
    def axes(self) -> list[int]:
        return ["xyz".index(direction) for direction in self.directions]
