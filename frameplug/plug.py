"""The Python interface for a user's own live OpenSeesPy model."""

import os
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from frameplug.analysis.live.habits import PASSED_OVER
from frameplug.analysis.live.inventory import NEVER_BUILT
from frameplug.analysis.live.session import Finished, LiveSession
from frameplug.analysis.loop import Progress
from frameplug.analysis.run import silent
from frameplug.api import ModelLike, as_source
from frameplug.engine import opensees
from frameplug.engine.live.hooks import chained, hooked
from frameplug.engine.live.script import ScriptError, guards, run_script
from frameplug.errors import FrameplugError, InputError, UnstableError
from frameplug.inputs.model import Checked, check_model
from frameplug.result import Result
from frameplug.results.document import merge_documents, result_document
from frameplug.results.packed import unpacked

NO_ANALYSIS = "No static analyze() was called, so nothing was cracked."
FULL_STATIONS, LEAST_STATIONS, THINNING = 25_000, 100, 1.25
"""`frameplug run` reports every step until they hold so many stations, counting at least so many a step.
Then, of steps that only carry one loading on, it keeps the last and those whose numbers grow by this
factor."""


class _Step(Result):
    """Worked out when it is first read: of a long pushover's steps, few ever are."""

    def __init__(self, finished: Finished, checked: Checked) -> None:
        self._finished, self._checked = finished, checked

    @cached_property
    def _document(self) -> dict[str, Any]:  # type: ignore[override]
        document: dict[str, Any] = unpacked(result_document(self._finished.findings(), self._checked))
        return document

    @property
    def converged(self) -> bool:
        return self._finished.converged

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._document,)


class Results(list[Result]):
    """One `Result` for each static `analyze`, and for each cracking under a spectrum, in order."""

    def __init__(self) -> None:
        super().__init__()
        self._failures: list[str] = []
        self._notes: dict[str, None] = {}

    def combined(self) -> Result:
        """All the steps as one result, with cases `step-1`, `step-2`, ..."""
        if not self:
            raise InputError(*(self._failures or [NO_ANALYSIS]))
        document = merge_documents([dict(result) for result in self], self._failures)
        return Result(document | {"warnings": [*self._notes, *_latest_first(document["warnings"])]})

    @property
    def converged(self) -> bool:
        return bool(self) and not self._failures and all(result.converged for result in self)

    def save(self, folder: str | os.PathLike[str], *, report: bool = True, xlsx: bool = False) -> None:
        self.combined().save(folder, report=report, xlsx=xlsx)


def _latest_first(found: list[str]) -> list[str]:
    """The last of each kind leads, or a pushover's early steps would crowd its end off the screen."""
    last = {re.sub(r"step-\d+|[\d,]|\band\b|\bmore\b|\s", "", warning): warning for warning in found}
    return list(dict.fromkeys([*last.values(), *found]))


class _Thinner:
    """Keeps a long run's results to a size that can be written and read."""

    def __init__(self, results: Results) -> None:
        self.results, self._stations, self._count, self._kept, self._spare = results, 0, 0, 0, False

    def before(self, step: Finished) -> None:
        if self._spare and step.continues:
            self.results.pop()
            self.results._notes[
                "this run is long, so of the steps that carry one loading on, only some are reported, with "
                "the last. All were cracked, and the script's own output has them all."
            ] = None
        self._count += 1
        self._stations += max(step.stations, LEAST_STATIONS)
        crowded = self._stations > FULL_STATIONS and self._count < THINNING * self._kept
        self._spare = crowded and step.continues and step.converged
        self._kept = self._kept if self._spare else self._count


def open_session(
    sections: ModelLike,
    persist: bool | None,
    method: str | None = None,
    progress: Progress = silent,
    thinned: bool = False,
) -> tuple[LiveSession, Results]:
    checked = check_model(as_source(sections).with_analysis(method=method))
    binding = checked.binding
    if binding is None:
        raise InputError(
            "The sections file assigns no section. Add [[assign]] with `section` and `elements`."
        )
    if persist is not None:
        binding = replace(binding, persist=persist)
    results = Results()

    thinner = _Thinner(results)

    def record(step: Finished) -> None:
        if thinned:
            thinner.before(step)
        results.append(_Step(step, checked))

    session = LiveSession(binding, checked.structure.settings, progress, record)
    results._failures, results._notes = session.failures, session.habits.notes
    return session, results


class Plug:
    """A sections file attached to the live model. Make one with `frameplug.attach`."""

    def __init__(self, session: LiveSession, results: Results) -> None:
        self._session, self._results = session, results

    def converge(self) -> Result:
        """Cracks the model under the loads now applied, and leaves it solved and cracked."""
        try:
            self._session.converge()
        except BaseException:
            self._session.restore(refresh=False)
            raise
        return self._results.pop()

    def restore(self) -> None:
        """Brings back the elements' exact original values."""
        self._session.restore(refresh=True)


def attach(sections: ModelLike, *, persist: bool | None = None) -> Plug:
    """Ties a sections file, or the same keys in Python, to the model now in OpenSeesPy.

    With `persist`, each `converge` keeps the cracks of the earlier ones.
    """
    session, results = open_session(sections, persist)
    if session.binding.seismic:
        raise InputError("attach() cracks under static loads only. For [seismic], use frameplug.cracking.")
    session.look()
    session.check_matched()
    return Plug(session, results)


@contextmanager
def cracking(sections: ModelLike, *, persist: bool | None = None) -> Iterator[Results]:
    """Makes every static `analyze` inside a cracked one, and puts the stiffnesses back on leaving.

    With `persist`, each step keeps the cracks of the earlier ones.
    """
    session, results = open_session(sections, persist)
    with _intercepted(session, {}):
        yield results
    # A script prints its own numbers, so these must not wait to be asked for.
    unsound = [
        warning
        for result in results
        if not result.converged
        for warning in result.warnings
        if "NOT CONVERGED" in warning
    ]
    idle = [] if session.steps or session.spectra else [NO_ANALYSIS]
    for warning in (*idle, *unsound, *session.failures, *session.habits.notes):
        warnings.warn(warning, RuntimeWarning, stacklevel=3)


@contextmanager
def _intercepted(session: LiveSession, outer: dict[str, Any]) -> Iterator[None]:
    try:
        with hooked(chained(outer, session.hooks())):
            yield
    finally:
        session.restore(refresh=False)
    if session.error:
        raise session.error
    if session.steps or session.spectra or PASSED_OVER in session.habits.notes:
        session.check_matched()


def crack_script(
    script: Path, arguments: Sequence[str], sections: Path, method: str | None, progress: Progress
) -> tuple[Result | None, FrameplugError | None]:
    """Runs a whole script. If it fails, the steps that it finished come back with the error."""
    session, results = open_session(sections, None, method, progress, thinned=True)
    try:
        with _intercepted(session, guards()):
            run_script(script, arguments)
    except FrameplugError as error:
        if isinstance(error, ScriptError) and not session.error:
            session.habits.note(f"the script stopped on an error of its own, after these steps. {error}")
        else:
            session.failures.append(f"NOT CONVERGED: the run stopped early. {error}")
        return results.combined() if results else None, error
    if not (session.steps or session.spectra):
        raise InputError(f"{script}: {NO_ANALYSIS} {_what_to_add(session)}")
    if not results:
        return None, UnstableError(" ".join(session.failures[:3]))
    if all(any("no load" in warning for warning in result.warnings) for result in results):
        raise InputError(
            f"{script}: there is no load on the model in any analysis. Add a pattern with loads."
        )
    return results.combined(), None


def _what_to_add(session: LiveSession) -> str:
    if session.habits.notes:
        return (
            "Its modes or its time history ran on gross stiffness. To crack the model for them, give the "
            "sections file a [seismic] table with a `spectrum`."
        )
    return "Add loads and an analysis to the script." if opensees.holds_a_model() else NEVER_BUILT
