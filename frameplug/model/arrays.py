"""Types for arrays, small vectors and records of them, and the places of a node's six directions."""

from collections.abc import Callable
from dataclasses import MISSING, FrozenInstanceError, dataclass, field, fields
from operator import attrgetter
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
    """A frozen dataclass that is never compared, as arrays cannot be.

    Python compiles each method of each dataclass at every start. With our two hundred, that is a tenth
    of a small job. So these share their methods.
    """
    cls.__doc__ = cls.__doc__ or cls.__name__  # or one is made from its signature
    dataclass(init=False, eq=False, repr=False)(cls)
    methods = {"__init__": _filler(cls), "__repr__": _shown, "__setattr__": _refuse, "__delattr__": _refuse}
    for name, method in methods.items():
        setattr(cls, name, method)
    return cls


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def value_record(cls: type[T]) -> type[T]:
    """A `record` that equals another with the same values, and so can key a cache."""
    made: Any = record(cls)
    key = attrgetter("__class__", *(one.name for one in fields(made) if one.compare))
    made.__eq__ = lambda self, other: type(other) is type(self) and key(self) == key(other)
    made.__hash__ = lambda self: hash(key(self))
    return cls


def _filler(cls: Any) -> Callable[..., None]:
    defaults = {one.name: one.default for one in fields(cls)}
    makers = {one.name: one.default_factory for one in fields(cls) if one.default_factory is not MISSING}
    required = {name for name, default in defaults.items() if default is MISSING} - makers.keys()
    in_order = [one.name for one in fields(cls) if not one.kw_only]

    def fill(self: Any, /, *values: Any, **named: Any) -> None:
        given = dict(zip(in_order, values, strict=False), **named)
        if len(given) < len(values) + len(named) or not required <= given.keys() <= defaults.keys():
            raise TypeError(f"{cls.__name__} takes {list(defaults)}, not {len(values)} and {list(named)}")
        vars(self).update(defaults | given)
        for name in makers.keys() - given.keys():
            vars(self)[name] = makers[name]()

    return fill


def _refuse(self: Any, name: str, *_: Any) -> None:
    raise FrozenInstanceError(f"cannot change field {name!r}")


def _shown(self: Any) -> str:
    values = ", ".join(f"{one.name}={getattr(self, one.name)!r}" for one in fields(self))
    return f"{type(self).__name__}({values})"
