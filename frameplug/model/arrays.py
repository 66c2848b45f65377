"""Type names for arrays and small vectors."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Point = tuple[float, float]
Vector = tuple[float, ...]
