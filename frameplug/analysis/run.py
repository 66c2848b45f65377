"""Every case of a structure, from start to finish."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from frameplug.analysis.actions import action_findings
from frameplug.analysis.cases.combinations import run_combinations
from frameplug.analysis.cases.session import Session
from frameplug.analysis.frame import Frame
from frameplug.analysis.layout.joins import joined
from frameplug.analysis.layout.whole import lay_out
from frameplug.analysis.loading import gather
from frameplug.analysis.loop import Progress
from frameplug.analysis.overview import overall_findings
from frameplug.engine import opensees
from frameplug.errors import EngineError, FrameplugError, InputError
from frameplug.findings.run import Findings
from frameplug.model.structure import Structure
from frameplug.threads import one_thread

T = TypeVar("T")


MANY_MEMBERS = 5000


def silent(case: str, solves: int, residual: float) -> None:
    """Progress that goes nowhere."""


def check(structure: Structure) -> Sequence[str]:
    """Refuses all that can be refused without OpenSees, and returns the warnings."""
    from frameplug.analysis.cases.moving.road import Road

    structure = prepared(structure)
    layout = lay_out(structure)
    of_traffic = [
        f"{name}: {warning}"
        for name, load in structure.moving.items()
        for warning in Road(layout, load).warnings
    ]
    for case in structure.loads.values():
        gather([(1.0, load) for load in case], layout.nodes, layout.beams, layout.panels, layout.plates)
    return [*layout.warnings, *of_traffic]


def prepared(structure: Structure) -> Structure:
    if not (structure.members or structure.walls or structure.slabs) or not all(
        wall.levels and wall.length for wall in structure.walls
    ):
        raise InputError(
            "members: the model has none. Add [nodes] and [members], or use `frameplug section`."
        )
    if not (structure.combinations or structure.moving):
        raise InputError("loads: the model has no load. Add a [[loads]] table.")
    return joined(structure) if structure.join else structure


def analyse(structure: Structure, progress: Progress = silent) -> Findings:
    return in_own_model(_analyse, prepared(structure), shown_progress(progress))


def shown_progress(progress: Progress) -> Progress:
    """None is shown from another process."""
    return silent if opensees.holds_a_model() else progress


def _analyse(structure: Structure, progress: Progress) -> Findings:
    return findings_of(run_cases(structure, progress))


def findings_of(session: Session) -> Findings:
    structure, layout = session.frame.structure, session.frame.layout
    found = overall_findings(layout, structure.settings, session.cases)
    slow = len(structure.members) > MANY_MEMBERS and not opensees.has_python_solvers()
    advice = ["A model this large runs several times as fast on Python 3.12, which has OpenSees 3.8."] * slow
    return replace(found, actions=action_findings(structure, layout), warnings=found.warnings + advice)


def run_cases(structure: Structure, progress: Progress) -> Session:
    ops = opensees.commands()
    try:
        session = Session(Frame(structure), progress)
        run_combinations(session)
        # Most runs have neither kind of case, and are spared their loading.
        for load in structure.moving.values():
            from frameplug.analysis.cases.moving.case import run_moving

            session.cases[load.name] = run_moving(session, load)
        for case in structure.seismic.values():
            from frameplug.analysis.cases.seismic.case import run_seismic

            session.cases[case.name] = run_seismic(session, case)
    finally:
        ops.wipe()
    return session


def in_own_model(work: Callable[..., T], *arguments: object) -> T:
    """OpenSees holds one model a process, and the caller's own must survive."""
    if not opensees.holds_a_model():
        with one_thread():
            return work(*arguments)
    child = subprocess.run(
        [sys.executable, "-c", f"from {__name__} import _serve; _serve()"],
        input=pickle.dumps((work, *arguments)),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        check=False,
    )
    if not child.stdout:
        raise EngineError(
            f"The analysis ended without a result: {child.stderr.decode(errors='replace')[-500:]}"
        )
    answer: T | FrameplugError = pickle.loads(child.stdout)
    if isinstance(answer, FrameplugError):
        raise answer
    return answer


def _serve() -> None:
    try:
        answer = in_own_model(*pickle.load(sys.stdin.buffer))
    except FrameplugError as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)
