"""Cracked torsional and bending stiffness for concrete frames in OpenSeesPy.

The names in `__all__` are the public interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from frameplug.engine.blas import preload_blas
from frameplug.errors import EngineError, FrameplugError, InputError, UnstableError
from frameplug.version import VERSION as __version__

if TYPE_CHECKING:
    from frameplug.api import Model, run
    from frameplug.plug import Plug, Results, attach, cracking
    from frameplug.result import Result, load_result

__all__ = [
    "EngineError",
    "FrameplugError",
    "InputError",
    "Model",
    "Result",
    "UnstableError",
    "__version__",
    "Plug",
    "Results",
    "attach",
    "cracking",
    "load_result",
    "run",
]

_HOMES = {"Model": "api", "run": "api", "Result": "result", "load_result": "result"}
_HOMES |= dict.fromkeys(("Plug", "Results", "attach", "cracking"), "plug")

# Now, so that a script may import OpenSeesPy itself on a machine with no BLAS.
preload_blas()


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `frameplug --help` does not wait for numpy.
    if name in _HOMES:
        return getattr(import_module(f"frameplug.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'frameplug' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
