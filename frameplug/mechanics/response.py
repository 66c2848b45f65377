"""What the laws say of each station, and what a station remembers of earlier loads."""

from dataclasses import dataclass, fields

import numpy as np

from frameplug.model.arrays import Array

FULL_DENSITY = 1.3
"""Cracks reach their final spacing at this multiple of the moment that starts them."""


def cracked_share(onset: Array) -> Array:
    """ζ = 1 − β(Mcr/M)² (EN 1992-1-1, 7.19), where `onset` is M/(√β·Mcr)."""
    return 1 - 1 / np.maximum(onset, 1) ** 2


def crack_density(onset: Array) -> Array:
    """ρ: 0 as the first crack forms, 1 once the pattern is complete."""
    return ((onset - 1) / (FULL_DENSITY - 1)).clip(0, 1)


@dataclass
class Response:
    """Arrays over stations. Three columns are about y, about z and in torsion."""

    flexibility: Array
    """1/EIy, 1/EIz, 1/GJ"""
    closed: Array
    """The same with ζ = 0: State I, and in torsion no spiral cracks."""
    opened: Array
    """The same with ζ = 1."""
    onset: Array
    """M/(√β·Mcr) twice, and T/(√β·Tcr), under the present forces."""
    remembered: Array
    """The same under the worst earlier forces."""
    face: Array
    """The face that is, or would be, cracked: an index into FACES."""
    height: Array
    spacing: Array
    width: Array
    through: Array
    cracked_GJ: Array
    """GJcrc, with flexural cracks at their final spacing."""
    steel_stress: Array
    concrete_stress: Array
    dowel_force: Array
    at_floor: Array
    unreinforced: Array
    """Cracked in bending on a face with no bars."""
    failed: Array
    """Past the cracking torque with no stirrups."""
    planes: Array
    """State II strains, or zeros."""

    @classmethod
    def uncracked(cls, flexibility: Array) -> "Response":
        count = len(flexibility)
        kinds = {"face": int, "through": bool, "at_floor": bool, "unreinforced": bool, "failed": bool}
        values: dict[str, Array] = {
            field.name: np.zeros(count, kinds.get(field.name, float)) for field in fields(cls)
        }
        values |= {name: np.zeros((count, 3)) for name in ("onset", "remembered", "planes")}
        values |= {name: flexibility.copy() for name in ("flexibility", "closed", "opened")}
        return cls(**values)

    def put(self, stations: Array, part: "Response") -> None:
        for name, values in vars(self).items():
            values[stations] = getattr(part, name)

    def keep_worse(self, other: "Response") -> None:
        """Keeps the softer stiffnesses, the higher stresses and the cracks of the higher moment."""
        softer = other.flexibility > self.flexibility
        for name in ("flexibility", "closed", "opened"):
            np.copyto(getattr(self, name), getattr(other, name), where=softer)
        deeper = other.onset[:, 0] > self.onset[:, 0]
        for name in ("face", "height", "spacing", "through", "cracked_GJ", "planes"):
            getattr(self, name)[deeper] = getattr(other, name)[deeper]
        peaks = ("onset", "remembered", "width", "steel_stress", "concrete_stress", "dowel_force")
        for name in (*peaks, "at_floor", "unreinforced", "failed"):
            setattr(self, name, np.maximum(getattr(self, name), getattr(other, name)))


@dataclass(frozen=True)
class Memory:
    """The worst that each station has seen. Cracks do not heal."""

    bending: Array
    """[station, face]: the greatest onset."""
    twisting: Array
    softening: Array
    """[station, 3]: EIy and EIz over State I's, and GJ0 over GJ with flexural cracks, inverted."""

    @classmethod
    def blank(cls, count: int) -> "Memory":
        return cls(np.zeros((count, 4)), np.zeros(count), np.ones((count, 3)))

    def take(self, stations: Array) -> "Memory":
        return Memory(self.bending[stations], self.twisting[stations], self.softening[stations])

    def merged(self, other: "Memory") -> "Memory":
        return Memory(
            *(np.maximum(a, b) for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def after(self, response: Response, uncracked: Array) -> "Memory":
        """With `response` added; `uncracked` is the stations' flexibility before any crack."""
        bending = np.zeros_like(self.bending)
        bending[np.arange(len(bending)), response.face] = response.onset[:, 0]
        softening = np.c_[response.flexibility[:, :2], response.closed[:, 2]] / uncracked
        return self.merged(Memory(bending, response.onset[:, 2], softening))
