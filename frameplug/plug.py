"""The Python interface for a user's own live OpenSeesPy model."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from frameplug.analysis.live.inventory import chained
from frameplug.analysis.live.session import LiveSession
from frameplug.analysis.loop import Progress
from frameplug.analysis.run import silent
from frameplug.api import ModelLike, as_source
from frameplug.engine.live.hooks import hooked
from frameplug.engine.live.script import guards, run_script
from frameplug.errors import FrameplugError, InputError, UnstableError
from frameplug.findings.run import Findings
from frameplug.inputs.model import check_model
from frameplug.result import Result
from frameplug.results.document import merge_documents, result_document

NO_ANALYSIS = "No static analyze() was called, so nothing was cracked."


class Results(list[Result]):
    """One `Result` for each static `analyze`, in order."""

    def __init__(self) -> None:
        super().__init__()
        self._failures: list[str] = []

    def combined(self) -> Result:
        """All the steps as one result, with cases `step-1`, `step-2`, ..."""
        if not self:
            raise InputError(*(self._failures or [NO_ANALYSIS]))
        return Result(merge_documents([dict(result) for result in self], self._failures))

    @property
    def converged(self) -> bool:
        return bool(self) and not self._failures and all(result.converged for result in self)

    def save(self, folder: str | os.PathLike[str], *, report: bool = True, xlsx: bool = False) -> None:
        self.combined().save(folder, report=report, xlsx=xlsx)


def open_session(
    sections: ModelLike, persist: bool | None, method: str | None = None, progress: Progress = silent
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

    def record(findings: Findings) -> None:
        results.append(Result(result_document(findings, checked)))

    session = LiveSession(binding, checked.structure.settings, progress, record)
    results._failures = session.failures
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
    unsound = [warning for result in results for warning in result.warnings if "NOT CONVERGED" in warning]
    for warning in [*unsound, *session.failures] if session.steps else [NO_ANALYSIS]:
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
    if session.steps:
        session.check_matched()


def crack_script(
    script: Path, arguments: Sequence[str], sections: Path, method: str | None, progress: Progress
) -> tuple[Result | None, FrameplugError | None]:
    """Runs a whole script. If it fails, the steps that it finished come back with the error."""
    session, results = open_session(sections, None, method, progress)
    try:
        with _intercepted(session, guards()):
            run_script(script, arguments)
    except FrameplugError as error:
        session.failures.append(f"NOT CONVERGED: the run stopped early. {error}")
        return results.combined() if results else None, error
    if not session.steps:
        raise InputError(f"{script}: {NO_ANALYSIS} Add loads and an analysis to the script.")
    if not results:
        return None, UnstableError(" ".join(session.failures[:3]))
    if all(any("no load" in warning for warning in result.warnings) for result in results):
        raise InputError(
            f"{script}: there is no load on the model in any analysis. Add a pattern with loads."
        )
    return results.combined(), None
