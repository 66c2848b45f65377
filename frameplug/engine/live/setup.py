"""How a script has set up its analysis. OpenSees cannot say, so its commands are watched."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from frameplug.engine import opensees
from frameplug.engine.live.hooks import Hook

Arguments = tuple[Any, ...]
PARTS = ("constraints", "numberer", "system", "test", "algorithm", "integrator", "analysis")
DEFAULTS: dict[str, Arguments] = {
    "test": ("NormUnbalance", 1e-6, 25),
    "algorithm": ("Newton",),
    "integrator": ("LoadControl", 1.0),
}
"""OpenSees's own."""
CRASH_UNUSED = (("SparseSPD",), ("SparseSYM",))
"""These systems end the process if they are thrown away before they have solved anything."""
INCREMENT_AT = {"LoadControl": 1, "DisplacementControl": 3}
"""Where these integrators take their increment. Any wanted iterations, least and greatest follow it."""


class SetUp:
    def __init__(self) -> None:
        self.ops = opensees.commands()
        self.whole = not self.ops.getNodeTags()
        """Whether every command since the analysis was last wiped has been seen."""
        self._given: dict[str, Arguments] = {}
        self._log: Arguments = ()
        self._adapted: float | None = None

    def hooks(self) -> dict[str, Hook]:
        def watch(name: str) -> Hook:
            def hook(command: Any, *arguments: Any) -> Any:
                answer = command(*arguments)
                self._given[name] = arguments
                self._adapted = None if name == "integrator" else self._adapted
                return answer

            return hook

        def wipe(command: Any, *arguments: Any) -> Any:
            self._given, self.whole, self._adapted = {}, True, None
            return command(*arguments)

        def log(command: Any, path: str, *options: str) -> Any:
            self._log = (os.path.abspath(path), "-append", *(one for one in options if one != "-append"))
            return command(path, *options)

        return {name: watch(name) for name in PARTS} | {"wipe": wipe, "wipeAnalysis": wipe, "logFile": log}

    def given(self, part: str) -> Arguments:
        """Its arguments, or none if they are not known."""
        return self._given.get(part) or (DEFAULTS.get(part, ()) if self.whole else ())

    def kind(self) -> str:
        """ "Static", the name of another analysis, or "" if there is none."""
        if self.whole or "analysis" in self._given:
            return str(self._given.get("analysis", ("",))[0])
        with self.unlogged(), opensees.quiet() as said, suppress(self.ops.OpenSeesError):
            self.ops.analyze(0)  # any but a static analysis asks for its time step
            return "Static"
        return "" if "No Analysis" in said.getvalue() else "Transient"

    @property
    def load_control(self) -> bool:
        return self.given("integrator")[:1] == ("LoadControl",)

    def _adaptive(self) -> tuple[Arguments, list[float]]:
        """The integrator up to its increment; then that and its three bounds, if they let it change."""
        arguments = self.given("integrator")
        at = INCREMENT_AT.get(arguments[0], len(arguments)) if arguments else 0
        numbers = [float(one) for one in arguments[at : at + 4] if not isinstance(one, str)]
        return arguments[:at], numbers if len(numbers) == 4 and numbers[2] != numbers[3] else []

    def fix_increment(self) -> None:
        """An adaptive integrator would count our trial solves as steps, so its rule is followed here."""
        head, numbers = self._adaptive()
        if numbers:
            size, _, least, most = numbers
            size = size if self._adapted is None else self._adapted
            self._adapted = least if size < least else min(size, most)
            self.ops.integrator(*head, self._adapted)

    def took(self, iterations: int) -> None:
        if self._adapted is not None:
            self._adapted *= self._adaptive()[1][1] / max(iterations, 1)

    def renew_integrator(self) -> None:
        """Displacement control takes whatever is out of balance, when it starts, for part of its load."""
        if self.kind() == "Static" and (arguments := self.given("integrator")):
            self.ops.integrator(*arguments)

    @contextmanager
    def unlogged(self) -> Iterator[None]:
        """Keeps our trials out of the script's log file, and lets their messages reach Python."""
        if self._log:
            self.ops.logFile(os.devnull)
        try:
            yield
        finally:
            if self._log:
                self.ops.logFile(*self._log)

    @contextmanager
    def lent(self, system: str = "UmfPack") -> Iterator[None]:
        """A static analysis that adds no load, in place of the script's, which is then set up again."""
        own, whole, adapted = self._given, self.whole, self._adapted
        constraints = own.get("constraints", ("Plain",))
        self._given, self.whole, self._adapted = {}, False, None
        self._set(
            {
                "constraints": ("Transformation",)
                if constraints[0] in ("Plain", "Lagrange")
                else constraints,
                "numberer": ("RCM",),
                "system": (system,),
                "algorithm": ("Newton",),
                "integrator": ("LoadControl", 0.0),
                "analysis": ("Static",),
            }
        )
        try:
            yield
        finally:
            self._set(own)
            self.whole, self._adapted = whole, adapted

    def _set(self, commands: dict[str, Arguments]) -> None:
        with self.unlogged(), opensees.quiet():
            self.ops.wipeAnalysis()
            for name in PARTS:
                if name in commands:
                    getattr(self.ops, name)(*commands[name])
        self._given = commands
