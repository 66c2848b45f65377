"""Puts our functions in the place of OpenSeesPy's, wherever a script has imported them to."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from typing import Any

from frameplug.engine import opensees
from frameplug.errors import InputError

Hook = Callable[..., Any]
"""Called with the command that it replaces, then that command's arguments."""

_active = False


def chained(outer: Mapping[str, Hook], *others: Mapping[str, Hook]) -> dict[str, Hook]:
    """Where several have a hook for one command, each calls the next."""
    if not others:
        return dict(outer)
    inner = chained(*others)

    def both(name: str) -> Hook:
        return lambda command, *arguments: outer[name](
            lambda *passed: inner[name](command, *passed), *arguments
        )

    return {**outer, **inner} | {name: both(name) for name in outer.keys() & inner.keys()}


@contextmanager
def hooked(hooks: Mapping[str, Hook]) -> Iterator[None]:
    global _active
    if _active:
        raise InputError(
            "frameplug.cracking is already active here. Use one at a time, and not under `frameplug run`."
        )
    opensees.commands()  # takes its copy of the real ones first
    live = True

    def stand_in(command: Any, hook: Hook) -> Any:
        # A name that escapes the clean-up below goes on working as the plain command.
        @wraps(command)
        def call(*arguments: Any) -> Any:
            return hook(command, *arguments) if live else command(*arguments)

        return call

    pairs = {
        name: (command, stand_in(command, hooks[name]))
        for name in hooks
        for command in [getattr(opensees.module(), name)]
    }
    _active = True
    try:
        _swap(pairs)
        yield
    finally:
        live = _active = False
        _swap({name: (ours, command) for name, (command, ours) in pairs.items()})


def _swap(pairs: Mapping[str, tuple[Any, Any]]) -> None:
    """In every module and running script: a star import copies the names."""
    spaces = [vars(module) for module in list(sys.modules.values()) if type(module) is type(sys)]
    frame: Any = sys._getframe()
    while frame:
        spaces.append(frame.f_globals)
        frame = frame.f_back
    for space in spaces:
        for name, (old, new) in pairs.items():
            if space.get(name) is old:
                space[name] = new
