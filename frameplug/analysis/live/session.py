"""A sections file at work on a live model, from the first static step until it is restored."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from frameplug.analysis.live.step import SolveFailed, Step
from frameplug.analysis.live.survey import Survey, check_matched, survey
from frameplug.analysis.loop import Progress
from frameplug.analysis.overview import overall_findings
from frameplug.engine import opensees
from frameplug.engine.live import rehearsal
from frameplug.engine.live.elements import Overrides
from frameplug.engine.live.hooks import Hook
from frameplug.errors import FrameplugError, InputError, UnstableError
from frameplug.findings.run import Findings
from frameplug.mechanics.section.response import Memory
from frameplug.model.arrays import Array
from frameplug.model.assignment import Binding
from frameplug.model.settings import Settings

NO_FORK = (
    "on this platform every trial solve runs on the live model: recorders get extra rows, and only "
    "LoadControl on a model without path-dependent parts gives a true answer."
)


class LiveSession:
    def __init__(
        self, binding: Binding, settings: Settings, progress: Progress, record: Callable[[Findings], None]
    ) -> None:
        """`record` receives the findings of each step."""
        self.binding, self.settings, self.progress, self.record = binding, settings, progress, record
        self.ops = opensees.commands()
        self.overrides = Overrides()
        self.steps = 0
        self.failures: list[str] = []
        self.error: FrameplugError | None = None
        """Kept in case the script swallows it."""
        self._matched: set[object] = set()
        self._section_tags: dict[int, int] = {}
        self._memories: dict[str, Memory] = {}
        self._walls: Array | None = None
        self._needs_reset = False

    def look(self) -> Survey:
        """Reads the model afresh, as it was before any cracking: the script may have changed it."""
        self.overrides.restore()
        found = survey(self.binding, self._section_tags, self._matched)
        if not (found.elements or found.walls):
            self.check_matched()
        return found

    def check_matched(self) -> None:
        check_matched(self.binding, self._matched)

    def crack(self, solve: Callable[[], int]) -> int:
        """Runs a static `solve` with converged stiffnesses, and returns its code."""
        found = self.look()
        self.steps += 1
        name = f"step-{self.steps}"
        step = Step(found, self.binding, self.settings, solve, self._memory(found), self._walls)
        if not rehearsal.can_fork():
            step.warnings.append(NO_FORK)
        try:
            step.iterate(name, self.overrides, self.progress)
        except SolveFailed as failure:
            # The script sees the same failure, and may have its own way round it.
            self.failures.append(f"{name}: NOT CONVERGED: {failure}, so this step has no results.")
            return step.finish(self.overrides) or -1
        code = step.finish(self.overrides)
        case = step.findings()
        self._needs_reset = step.from_rest
        if self.binding.persist:
            self._walls = step.walls.remembered()
            memory, first = step.members.laws.remembered(), found.beams.stations.first
            for member, tag in enumerate(found.beams.members.names):
                self._memories[tag] = memory.take(np.arange(first[member], first[member + 1]))
        self.record(overall_findings(found.layout, self.settings, {name: case}))
        return code

    def _memory(self, found: Survey) -> Memory | None:
        if not self._memories or not found.elements:
            return None
        sizes = np.diff(found.beams.stations.first)
        parts = [
            self._memories.get(tag) or Memory.blank(size)
            for tag, size in zip(found.beams.members.names, sizes, strict=True)
        ]
        return Memory.joined(parts)

    def converge(self) -> None:
        """Cracks the model at its present time, or at time 1 if it has not been analysed."""
        ops = self.ops
        start = ops.getTime()
        analysed = start != 0 or any(ops.getLoadFactor(pattern) for pattern in ops.getPatterns())
        target = start if analysed else 1.0
        if not ops.getPatterns():
            raise InputError("The model has no load. Add a pattern with loads before calling converge().")
        with self._load_control() as increment:

            def solve() -> int:
                ops.setTime(target - increment)
                code = int(ops.analyze(1))
                if code == 0 and abs(ops.getTime() - target) > 1e-9 * (abs(target) + abs(increment)):
                    raise InputError(
                        "converge() needs integrator('LoadControl', ...). Set that, or use "
                        "frameplug.cracking."
                    )
                return code

            try:
                if self.crack(solve) != 0:
                    raise UnstableError(
                        f"{self.failures[-1]} Look for a mechanism, or loosen the script's convergence test."
                    )
            except BaseException:
                ops.setTime(start)
                raise
            ops.setTime(target)  # exactly, whatever round-off the step left

    @contextmanager
    def _load_control(self) -> Iterator[float]:
        """The time step of the script's own static analysis, or of one lent for the purpose."""
        ops = self.ops

        def increment() -> float | None:
            before = ops.getTime()
            with opensees.quiet() as said, suppress(ops.OpenSeesError):
                # A failed solve rolls the time back; cracking then meets that failure and reports it.
                ops.analyze(1)
                return float(ops.getTime() - before)
            if "No Analysis" in said.getvalue():
                return None
            raise InputError("converge() needs a static analysis, or none. Call wipeAnalysis() first.")

        if (own := rehearsal.in_a_copy(increment) if rehearsal.can_fork() else increment()) is not None:
            yield own
            return
        with opensees.quiet():
            ops.constraints("Transformation")
            ops.numberer("RCM")
            ops.system("UmfPack")
            ops.test("NormDispIncr", 1e-9 / self.binding.length, 50)
            ops.algorithm("Newton")
            ops.integrator("LoadControl", 0.0)
            ops.analysis("Static")
        try:
            yield 0.0
        finally:
            ops.wipeAnalysis()

    def restore(self, refresh: bool) -> None:
        """`refresh` resets force-based elements, which otherwise keep their cracked stiffness for a step."""
        changed = bool(self.overrides.values)
        self.overrides.restore()
        self._memories, self._walls = {}, None
        if refresh and changed and self._needs_reset:
            time = self.ops.getTime()
            self.ops.reset()
            self.ops.setTime(time)

    def hooks(self) -> dict[str, Hook]:
        def analyze(command: Any, *arguments: Any) -> Any:
            # A transient analysis is also given its time step.
            if len([value for value in arguments if not isinstance(value, str)]) != 1:
                return command(*arguments)
            try:
                return self.crack(lambda: command(*arguments))
            except FrameplugError as error:
                self.error = error
                raise

        def wipe(command: Any) -> Any:
            self.overrides.forget()
            self._memories, self._walls, self._section_tags = {}, None, {}
            return command()

        def element(command: Any, *arguments: Any) -> Any:
            # An elasticBeamColumn made from a section does not keep the section's tag.
            if arguments[:1] == ("elasticBeamColumn",) and (
                len(arguments) == 6 or isinstance(arguments[6:7] and arguments[6], str)
            ):
                self._section_tags[arguments[1]] = arguments[4]
            return command(*arguments)

        return {"analyze": analyze, "wipe": wipe, "element": element}
