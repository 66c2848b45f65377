"""Every case of a structure, from start to finish."""

import os
import pickle
import subprocess
import sys

from frameplug.analysis.calculator import calculate_section, section_properties
from frameplug.analysis.cases import Session
from frameplug.analysis.combinations import run_combinations
from frameplug.analysis.findings import layout_findings
from frameplug.analysis.frame import Frame, lay_out
from frameplug.analysis.loop import Progress
from frameplug.engine import opensees
from frameplug.errors import EngineError, FrameplugError, InputError
from frameplug.mechanics.beam import Beams
from frameplug.model.layout import Nodes
from frameplug.model.measures import Tree
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.model.structure import Structure
from frameplug.wording import some


def silent(case: str, solves: int, residual: float) -> None:
    """Progress that goes nowhere."""


def check(structure: Structure) -> None:
    """Everything that can be refused without OpenSees."""
    _require_work(structure)
    lay_out(structure)


def _require_work(structure: Structure) -> None:
    if not structure.members:
        raise InputError(
            "members: the model has none. Add [nodes] and [members], or use `frameplug section`."
        )
    if not structure.combinations:
        raise InputError("loads: the model has no load. Add a [[loads]] table.")


def analyse(structure: Structure, progress: Progress = silent) -> Tree:
    _require_work(structure)
    if opensees.holds_a_model():
        return _analyse_elsewhere(structure)
    frame = Frame(structure)
    try:
        session = Session(frame, progress)
        run_combinations(session)
    finally:
        frame.domain.close()
    return overall_findings(frame.nodes, frame.beams, structure.settings, session.cases)


def overall_findings(nodes: Nodes, beams: Beams, settings: Settings, cases: Tree, up: str = "z") -> Tree:
    sections = [section for section in beams.stations.sections if isinstance(section, ConcreteSection)]
    durations = dict.fromkeys(case["duration"] for case in cases.values())
    warnings = [f"{name}: {warning}" for name, case in cases.items() for warning in case["warnings"]]
    if lopsided := [section.name for section in sections if not section.shape.symmetric]:
        warnings.append(
            f"Section {some(lopsided)} is unsymmetric: it is taken as held sideways, as by a slab."
        )
    return {
        "opensees": opensees.version(),
        "settings": vars(settings),
        "converged": all(case["converged"] for case in cases.values()),
        "warnings": warnings,
        "cases": cases,
        "model": {"up": up, **layout_findings(nodes, beams)},
        "sections": {
            section.name: {
                duration: section_properties(section, settings, duration)
                | calculate_section(section, settings, duration, brief=True)
                for duration in durations
            }
            for section in sections
        },
    }


def _analyse_elsewhere(structure: Structure) -> Tree:
    """OpenSees holds one model a process, and the caller's own must survive."""
    child = subprocess.run(
        [sys.executable, "-c", f"from {__name__} import _serve; _serve()"],
        input=pickle.dumps(structure),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        check=False,
    )
    if not child.stdout:
        raise EngineError(
            f"The analysis ended without a result: {child.stderr.decode(errors='replace')[-500:]}"
        )
    answer = pickle.loads(child.stdout)
    if isinstance(answer, FrameplugError):
        raise answer
    return dict(answer)


def _serve() -> None:
    answer: Tree | FrameplugError
    try:
        answer = analyse(pickle.load(sys.stdin.buffer))
    except FrameplugError as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)
