"""Solves the script's next increment, reads it, and takes it back: the same way on every platform.

OpenSees undoes an increment that fails its convergence test, and neither commits nor records it. So a
trial runs under a test that cannot pass. OpenSees reports that failure through Python's stderr just
before it undoes the increment, and that is the moment at which the solved model is read.
"""

import io
import os
from collections.abc import Callable
from contextlib import redirect_stderr
from typing import Generic, TypeVar

import numpy as np

from frameplug.engine import opensees
from frameplug.engine.live.setup import Arguments, SetUp
from frameplug.errors import EngineError
from frameplug.model.arrays import Array

T = TypeVar("T")
SETTLED, STILL = 1e-4, 1e-10
"""Newton has converged once it has made a correction of this share of the first, or of the displacements;
or of this share of the model's size."""
ROUND_OFF = 1e-6
"""A smaller second correction shows that the model is linear."""
LINEAR_ITERATIONS, MOST_ITERATIONS = 2, 32
NORMS = ("NormDispIncr", "NormUnbalance", "EnergyIncr")


class SolveFailed(Exception):
    """The increment has no solution by the script's analysis."""


class _Listener(io.StringIO, Generic[T]):
    def __init__(self, read: Callable[[], T]) -> None:
        super().__init__()
        self._read = read
        self.readings: list[T] = []
        self.error: BaseException | None = None

    def write(self, text: str) -> int:
        if "CTest" in text and "failed to converge" in text:
            try:
                self.readings.append(self._read())
            except BaseException as error:  # OpenSees would swallow it
                self.error = error
        return super().write(text)


class Rehearsal:
    def __init__(self, setup: SetUp, extent: float) -> None:
        """`extent` is the model's size, in the script's units."""
        self.ops, self.setup, self._still = opensees.commands(), setup, STILL * extent
        self._iterations = LINEAR_ITERATIONS
        self.nonlinear = False
        self.displaced = 0.0
        """The norm of the model's displacements."""
        self.took_log = False
        """Whether a log file that was opened before we began had to be closed."""

    def _run(
        self, algorithm: Arguments, test: str, count: int, read: Callable[[], T]
    ) -> tuple[list[T], Array]:
        """The reading, if all `count` iterations were done; and the norms of those that were."""
        ops, listener = self.ops, _Listener(read)
        with self.setup.unlogged(), redirect_stderr(listener):
            ops.algorithm("Newton")
            ops.test(test, -1.0, count)
            ops.algorithm(*algorithm)
            code = ops.analyze(1)
            done = ops.testIter() - 1
            norms = np.atleast_1d(ops.testNorm())[: max(done, 0)]
            self._hand_back()
        if listener.error:
            raise listener.error
        if code == 0:
            raise EngineError("OpenSees accepted a trial solve that it should have undone.")
        if not listener.getvalue() and not self.took_log:
            ops.logFile(os.devnull)  # -noEcho keeps the messages from Python
            self.took_log = True
            return self._run(algorithm, test, count, read)
        return listener.readings[-1:] if done >= count else [], norms

    def _hand_back(self) -> None:
        # Giving `Linear -factorOnce` again also makes it take up the new stiffness.
        self.ops.algorithm("Newton")
        self.ops.test(*(self.setup.given("test") or ("NormDispIncr", self._still, 50)))
        self.ops.algorithm(*(self.setup.given("algorithm") or ("Newton",)))

    def refresh(self) -> float | None:
        """Undoing an increment makes every element find its forces and tangent anew. Gives its time."""
        return next(iter(self._run(("Newton",), NORMS[0], 1, self.ops.getTime)[0]), None)

    def attempt(self, read: Callable[[], T]) -> T:
        """What `read` finds in the solved increment. The model is then as it was."""
        algorithm = self.setup.given("algorithm")
        if algorithm[:1] == ("Linear",):
            initial = ("-initial",) if {"-initial", "-Initial"} & set(algorithm) else ()
            found = self._run(("Newton", *initial), NORMS[0], 1, read)[0]
        else:
            found = self._by_newton(read) or self._as_the_script_would(read)
        if not found:
            raise SolveFailed("its analysis fails")
        return found[0]

    def _by_newton(self, read: Callable[[], T]) -> list[T]:
        count = self._iterations
        while True:
            found, norms = self._run(("Newton",), NORMS[0], count, read)
            if not found:
                return []
            passed = norms <= max(SETTLED * max(norms[0], self.displaced), self._still)
            self.nonlinear |= bool(norms[1] > max(ROUND_OFF * max(norms[0], self.displaced), self._still))
            if passed[-1]:
                needed = int(passed.argmax()) + 1
                self._iterations = max(LINEAR_ITERATIONS, needed + needed // 4)
                return found
            if count >= MOST_ITERATIONS:
                return []
            count = min(2 * count + 1, MOST_ITERATIONS)

    def _as_the_script_would(self, read: Callable[[], T]) -> list[T]:
        """With its algorithm, stopping where its test would."""
        algorithm, (name, *numbers) = self.setup.given("algorithm"), self.setup.given("test") or ("",)
        if not algorithm or name.removeprefix("Relative") not in NORMS:
            return []
        tolerance, count, *flags = numbers
        found, norms = self._run(algorithm, name, int(count), read)
        passed = norms <= tolerance * (norms[:1] if name.startswith("Relative") else 1)
        if passed.any():
            return self._run(algorithm, name, int(passed.argmax()) + 1, read)[0]
        return found if flags[:1] == [5] else []  # that flag tells OpenSees to go on regardless

    def perform(self) -> int:
        """The increment itself, by the script's own analysis. Gives its code."""
        known = bool(self.setup.given("test"))
        if not known:
            self.ops.test("FixedNumIter", self._iterations + 1)
        code = int(self.ops.analyze(1))
        if code == 0:
            self.setup.took(1 if self.setup.given("algorithm")[:1] == ("Linear",) else self.ops.testIter())
        if not known:
            self._hand_back()
        return code
