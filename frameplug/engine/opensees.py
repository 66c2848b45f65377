"""Loads OpenSeesPy, and keeps its chatter off the screen."""

import atexit
import importlib
import io
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from functools import cache
from types import SimpleNamespace
from typing import Any

from frameplug.errors import EngineError


@cache
def module() -> Any:
    """`openseespy.opensees` itself."""
    try:
        ours = "openseespy.opensees" not in sys.modules
        loaded = importlib.import_module("openseespy.opensees")
    except Exception as error:
        cause: BaseException = error
        while cause.__context__:  # OpenSeesPy hides the loader's message behind its own
            cause = cause.__context__
        raise EngineError(
            f"OpenSeesPy cannot load on Python {platform.python_version()}, {sys.platform} "
            f"{platform.machine()}: {cause}. {_remedy()} `frameplug section` works without it."
        ) from error
    if ours:
        atexit.register(_silence_farewell)
    return loaded


def _silence_farewell() -> None:
    """OpenSees writes "Process 0 Terminating" to descriptor 2 as Python ends. Python's own errors go on."""
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.flush()
        if sys.stderr is sys.__stderr__:
            sys.stderr = os.fdopen(os.dup(2), "w", buffering=1, errors="backslashreplace")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def _remedy() -> str:
    machine = platform.machine().lower()
    if sys.platform == "win32" and (sys.version_info[:2] != (3, 12) or sys.maxsize < 2**32):
        return (
            "On Windows it is built for 64-bit Python 3.12 only. Install that, and make the environment with "
            "`py -3.12 -m venv .venv`."
        )
    if sys.platform == "darwin" and machine != "arm64":
        return (
            "On macOS it is built for Apple silicon only. There, use an arm64 Python; on an Intel Mac, use "
            "Linux in a container."
        )
    if sys.platform == "linux" and machine != "x86_64":
        return "On Linux it is built for x86-64 only."
    return (
        "Reinstall it with `pip install --force-reinstall openseespy`, or install the library that the "
        "message names."
    )


@cache
def commands() -> Any:
    """OpenSees's own commands, whatever is later put in their place on the module."""
    return SimpleNamespace(**vars(module()))


def version() -> str:
    return str(commands().version())


def has_python_solvers() -> bool:
    return tuple(int(part) for part in version().split(".")[:2]) >= (3, 8)


def use_own_solver() -> None:
    """Mumps is OpenSees's fastest on large models, but its Windows and macOS builds lack it."""
    try:
        commands().system("Mumps")
    except commands().OpenSeesError:
        commands().system("UmfPack")


def holds_a_model() -> bool:
    return "openseespy.opensees" in sys.modules and bool(commands().getNodeTags())


@contextmanager
def quiet() -> Iterator[io.StringIO]:
    """Collects what OpenSees prints, and gives it as the reason if a command fails."""
    said = io.StringIO()
    try:
        with redirect_stderr(said):
            yield said
    except commands().OpenSeesError as error:
        raise EngineError(f"OpenSees refused a command: {said.getvalue()[-500:].strip()}") from error
