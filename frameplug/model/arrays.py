"""Types for arrays, small vectors and records of them, and the places of a node's six directions."""

from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Array = NDArray[Any]
Point = tuple[float, float]
Vector = tuple[float, ...]

UX, UY, UZ, RX, RY, RZ = range(6)
TRANSLATIONS, ROTATIONS, PLAN = slice(UX, RX), slice(RX, None), slice(UX, UZ)
IN_FLOOR_PLANE = (UX, UY, RZ)
"""The directions that a rigid floor controls."""


def share(part: Array | float, whole: Array | float, otherwise: float = 0.0) -> Array:
    """part / whole, or `otherwise` where the whole is not positive."""
    out = np.full(np.broadcast_shapes(np.shape(part), np.shape(whole)), otherwise)
    return np.divide(part, whole, out=out, where=np.greater(whole, 0))


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """A frozen dataclass for arrays and findings, which are never compared. Python compiles each method of
    each dataclass at every start, and this kind costs a third as much."""
    cls.__doc__ = cls.__doc__ or cls.__name__  # or one is made from its signature
    cls.__repr__ = _shown  # type: ignore[method-assign]
    return dataclass(frozen=True, eq=False, repr=False)(cls)


def _shown(self: Any) -> str:
    values = ", ".join(f"{one.name}={getattr(self, one.name)!r}" for one in fields(self))
    return f"{type(self).__name__}({values})"
