"""A sections file at work on a live model, from the first analysis until it is restored."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from frameplug.analysis.live import habits
from frameplug.analysis.live.reporting import step_findings
from frameplug.analysis.live.selection import check_matched
from frameplug.analysis.live.spectrum import Shaking, check_for_spectrum
from frameplug.analysis.live.step import Increment, LiveModel
from frameplug.analysis.live.survey import Survey, survey
from frameplug.analysis.loop import Progress
from frameplug.analysis.overview import overall_findings
from frameplug.engine import opensees
from frameplug.engine.live.elements import BEAMS
from frameplug.engine.live.hooks import Hook, chained
from frameplug.engine.live.parameters import Overrides, Values
from frameplug.engine.live.readout import load_places
from frameplug.engine.live.rehearsal import Rehearsal, SolveFailed
from frameplug.engine.live.setup import CRASH_UNUSED, SetUp
from frameplug.errors import FrameplugError, InputError, UnstableError
from frameplug.findings.run import Findings
from frameplug.model.arrays import value_record
from frameplug.model.assignment import Binding
from frameplug.model.settings import Settings
from frameplug.wording import some

FAILED = -3
"""OpenSees's code for an algorithm that fails."""


@value_record
class Finished:
    """A static step, or a spectrum. Its findings are worked out only if they are asked for."""

    name: str
    converged: bool
    continues: bool
    """Whether it only carries on the loading of the step before."""
    stations: int
    findings: Callable[[], Findings]


class LiveSession:
    def __init__(
        self, binding: Binding, settings: Settings, progress: Progress, record: Callable[[Finished], None]
    ) -> None:
        self.binding, self.settings, self.progress, self.record = binding, settings, progress, record
        self.ops = opensees.commands()
        self.overrides, self.setup, self.habits = Overrides(), SetUp(), habits.Habits()
        self.steps = self.spectra = 0
        self.failures: list[str] = []
        self.error: FrameplugError | None = None
        """Kept in case the script swallows it."""
        self._matched: set[object] = set()
        self._section_tags: dict[int, int] = {}
        self._retried: dict[str, str] = {}
        """The steps that have failed under the present loading, with their entries in `failures`."""
        self._forget()

    def _forget(self) -> None:
        self._model: LiveModel | None = None
        self._seen: object = None
        """What the model was like when it was surveyed; None once the script has changed it."""
        self._last: Increment | None = None
        self._shaken: Values | None = None
        self._balanced: Values = {}
        """The stiffness with which the model's displacements are in balance."""
        self._staged = self._yielded = False

    def look(self) -> Survey:
        """Reads the model afresh, as it was before any cracking: the script may have changed it."""
        held = self.overrides.restore()
        try:
            found = survey(self.binding, self._section_tags, self._matched)
        finally:
            with opensees.quiet():
                self.overrides.apply(held)
        self._balanced = {key: value for key, value in self._balanced.items() if key in held}
        # A model with no beams may be a study of one section, with the frame still to come.
        if not (found.count or self._model or self.steps) and any(
            element.kind in BEAMS for element in found.others
        ):
            self.check_matched()
        if self.binding.seismic:
            check_for_spectrum(found, self.binding.seismic)
        return found

    def check_matched(self) -> None:
        check_matched(self.binding, self._matched)

    def model(self) -> LiveModel | None:
        """None if there is nothing in it to crack."""
        ops, before = self.ops, self._model
        seen = ops.getEleTags(), ops.getNodeTags(), ops.getFixedNodes(), load_places()
        if seen != self._seen and seen[0]:
            found = self.look()
            self.habits.surveyed([beam.element for beam in found.elements], found.others)
            self._seen, self._shaken = seen, None
            self._model = LiveModel(found, self.settings, self.setup, self.overrides, self._staged)
            if before:
                self._model.inherit(before)
        model = self._model
        return model if model and model.survey.count else None

    def crack(self, model: LiveModel, count: int, check: Callable[[float], None] = lambda time: None) -> int:
        """Runs `count` increments of the static analysis, and returns OpenSees's code.

        `check` may refuse the time that an increment is about to reach.
        """
        self.steps += 1
        name, continues = f"step-{self.steps}", not self.habits.new_loading
        if not continues:
            model.found, self._retried = model.found[-1:], {}
        model.set(self._balanced)
        if self._shaken is not None:
            self.setup.renew_integrator()
        unsettled, self._shaken = [], None
        for number in range(1, count + 1):
            try:
                step = model.rehearse(name, self.progress, number == count)
                check(step.cracked.readout.time)
                step = model.perform(step, number == count)
            except SolveFailed as failure:
                # The script sees the failure, and may have its own way round it.
                model.set(self._balanced)
                where = f" in increment {number}" * (count > 1)
                self.failures.append(f"{name}: NOT CONVERGED: {failure}{where}, so this step has no results.")
                self._retried[name], self.habits.new_loading = self.failures[-1], False
                return FAILED
            self._balanced, self._last = step.values, step
            unsettled += [] if step.convergence.converged else [(number, step.convergence)]
            yielded_before, self._yielded = self._yielded, self._yielded or step.members.past_yield()
            if self.binding.persist:
                model.remember(step.members.laws.remembered())
                model.wall_memory = step.walls.remembered()
                model.slab_memory = {part.name: part.remembered() for part in step.slabs}
        notes = []
        if unsettled and unsettled[0][0] < count:
            notes.append(f"increment {some([number for number, _ in unsettled])} of {count} did not settle.")
            step = replace(step, convergence=unsettled[-1][1])
        if yielded_before and not step.members.past_yield():
            notes.append("bars passed fyk in an earlier increment, and the elastic laws keep no trace of it.")
        self._finish(name, replace(step, warnings=[*step.warnings, *notes]), continues)
        return 0

    def _finish(self, name: str, step: Increment, continues: bool) -> None:
        found, settings = step.members.survey, self.settings
        if self._retried:
            self.failures[:] = [text for text in self.failures if text not in self._retried.values()]
            self.habits.note("a step failed, and has no results; the script then went on by another way.")
            self._retried = {}
        self.habits.stepped((found.nodes.coordinates.tobytes(), found.beams.members.ends.tobytes()))

        def findings() -> Findings:
            return overall_findings(found.layout, settings, {name: step_findings(step, settings)})

        self.record(Finished(name, step.convergence.converged, continues, len(found.beams.place), findings))

    def converge(self) -> None:
        """Cracks the model at its present time, or at time 1 if it has not been analysed."""
        ops, self._seen = self.ops, None  # nothing has watched the model since the last call
        start, kind = ops.getTime(), self.setup.kind()
        analysed = start != 0 or any(ops.getLoadFactor(pattern) for pattern in ops.getPatterns())
        target = start if analysed else 1.0
        if not ops.getPatterns():
            raise InputError("The model has no load. Add a pattern with loads before calling converge().")
        if kind not in ("", "Static"):
            raise InputError("converge() needs a static analysis, or none. Call wipeAnalysis() first.")
        if not (model := self.model()):
            raise InputError("The sections file selects no element of this model. Check the selection.")
        with nullcontext() if kind else self.setup.lent():
            # A failed solve gives no time; cracking then meets that failure and reports it.
            reached = model.rehearsal.refresh()
            increment = 0.0 if reached is None else reached - start

            def check(time: float) -> None:
                if abs(time - target) > 1e-9 * (abs(target) + abs(increment)):
                    raise InputError(
                        "converge() needs integrator('LoadControl', ...). Set that, or use "
                        "frameplug.cracking."
                    )

            try:
                ops.setTime(target - increment)
                model.found, self.habits.new_loading = [], True
                if self.crack(model, 1, check):
                    raise UnstableError(f"{self.failures[-1]} Look for a mechanism.")
            except BaseException:
                ops.setTime(start)
                raise
            ops.setTime(target)  # exactly, whatever round-off the step left

    def restore(self, refresh: bool) -> None:
        """`refresh` is for force-based elements, which otherwise keep their cracked stiffness for a step."""
        model, changed = self._model, bool(self.overrides.restore())
        self._forget()
        if (
            refresh
            and changed
            and model
            and model.survey.lags
            and (kind := self.setup.kind()) in ("", "Static")
        ):
            with nullcontext() if kind else self.setup.lent():
                model.refresh()

    def _give(self, model: LiveModel, values: Values) -> None:
        """Outside a static analysis, elements take up a new stiffness only as they next move."""
        if self.setup.kind() == "Static":
            model.set(values)
        else:
            with opensees.quiet():
                self.overrides.apply(values)

    def _shake(self, what: str, own: tuple[Any, ...]) -> LiveModel | None:
        """Gives the model its stiffness under the spectrum; or, with none, says what it has."""
        case = self.binding.seismic
        if not case:
            self.habits.note((habits.UNSHAKEN if self.overrides.values else habits.UNCRACKED).format(what))
        if not case or not (model := self.model()):
            return None
        if self._shaken is None:
            kind = self.setup.kind()
            if not self.setup.whole and kind not in ("", "Static") and model.survey.lags:
                raise InputError(f"seismic.{case.name}: set the analysis up inside frameplug.cracking.")
            self.spectra += 1
            name = case.name if self.spectra == 1 else f"{case.name}-{self.spectra}"
            shaking = Shaking(model, replace(case, name=name), self._last)
            with self.setup.lent("BandGeneral") if self.setup.whole or not kind else nullcontext():
                found = shaking.run(own, lambda values: self._give(model, values), self.progress)
            self._shaken = self.overrides.values
            if self.binding.persist:
                model.remember(shaking.members.laws.remembered())
            findings = overall_findings(model.survey.layout, self.settings, {name: found})
            self.record(Finished(name, findings.converged, False, 0, lambda: findings))
        self._give(model, self._shaken)
        return model

    def _analyze(self, command: Any, *arguments: Any) -> Any:
        kind = self.setup.kind()
        if kind not in ("", "Static"):
            if (self._shaken is None or self._balanced is not self._shaken) and self._shake(
                "a time history", ()
            ):
                assert self._shaken is not None
                if self._last:
                    self.habits.note(habits.JOLT)
                self._balanced = self._shaken
        elif kind and arguments and isinstance(arguments[0], int | float) and arguments[0] >= 1:
            if model := self.model():
                return self.crack(model, int(arguments[0]))
            self.habits.note(habits.PASSED_OVER)
        return command(*arguments)

    def _eigen(self, command: Any, *arguments: Any) -> Any:
        model = self._shake("`eigen`", arguments)
        values = command(*arguments)
        if model and self._last:
            # The modes stay in OpenSees, and the static forces are as they were.
            if model.survey.lags and self.setup.kind() != "Static":
                self.habits.note(habits.STALE_FORCES)
            else:
                self._give(model, self._balanced)
        return values

    def _respond(self, command: Any, *arguments: Any) -> Any:
        if self._shaken is not None and self._model:
            self._give(self._model, self._shaken)
        return command(*arguments)

    def hooks(self) -> dict[str, Hook]:
        def kept(hook: Hook) -> Hook:
            def call(command: Any, *arguments: Any) -> Any:
                try:
                    return hook(command, *arguments)
                except FrameplugError as error:
                    self.error = error
                    if self.setup.kind() == "Static" and self.setup.given("system")[:1] in CRASH_UNUSED:
                        Rehearsal(self.setup, 1.0).refresh()
                    raise

            return call

        ours = {
            "analyze": kept(self._analyze),
            "eigen": kept(self._eigen),
            "responseSpectrumAnalysis": self._respond,
        }
        return chained(ours, self.watchers(), self.habits.hooks(), self.setup.hooks())

    def watchers(self) -> dict[str, Hook]:
        """The hooks that only follow changes to the model."""

        def wipe(command: Any) -> Any:
            self.overrides.forget()
            self._forget()
            self._section_tags = {}
            return command()

        def reset(command: Any) -> Any:
            self._last, self._shaken, self._yielded = None, None, False
            return command()

        def change(command: Any, *arguments: Any) -> Any:
            self._seen = None
            return command(*arguments)

        def element(command: Any, *arguments: Any) -> Any:
            self._staged = bool(self._last)
            numbers = next(
                (at for at, one in enumerate(arguments[1:]) if isinstance(one, str)), len(arguments) - 1
            )
            # An elasticBeamColumn made from a section does not keep the section's tag.
            if arguments[:1] == ("elasticBeamColumn",) and numbers == 5:
                self._section_tags[arguments[1]] = arguments[4]
            return change(command, *arguments)

        changes = dict.fromkeys(("setParameter", "updateParameter", "setNodeCoord", "mass"), change)
        return {**changes, "wipe": wipe, "reset": reset, "element": element}
