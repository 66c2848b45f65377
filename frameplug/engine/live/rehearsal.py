"""Tries things on a throwaway copy of the live model.

OpenSees cannot say how its analysis is set up, nor undo a step, and every solve adds a row to the
recorders. A forked process has the same model, set-up and history, and can be thrown away.
"""

import os
import pickle
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from frameplug.errors import EngineError

T = TypeVar("T")


def can_fork() -> bool:
    """macOS has fork, but its system libraries do not survive one."""
    return sys.platform == "linux"


def in_a_copy(action: Callable[[], T]) -> T:
    reader, writer = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about threads, which the copy does not use
        child = os.fork()
    if child == 0:
        try:
            _silence(writer)
            try:
                answer: tuple[bool, object] = True, action()
            except Exception as error:
                answer = False, error
            with os.fdopen(writer, "wb") as pipe:
                pickle.dump(answer, pipe)
        finally:
            os._exit(0)  # no destructor may flush the recorders
    os.close(writer)
    try:
        with os.fdopen(reader, "rb") as pipe:
            message = pipe.read()
    finally:
        with suppress(ChildProcessError):
            os.waitpid(child, 0)
    if not message:
        raise EngineError(
            "OpenSees ended its process while solving this model. Look for a node with no element, "
            "a model with no free direction, or an unsuitable `system`."
        )
    succeeded, outcome = pickle.loads(message)
    if not succeeded:
        raise outcome
    return outcome


def _silence(keep: int) -> None:
    """Points every open file, the recorders' among them, at nothing."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in map(int, os.listdir("/proc/self/fd")):
        if descriptor not in (keep, nowhere):
            os.dup2(nowhere, descriptor)
