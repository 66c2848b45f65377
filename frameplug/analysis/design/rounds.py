"""Designs, cracks, and gives more steel to the members that cracking has overloaded."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from frameplug.analysis.cases.seismic.case import both_ways
from frameplug.analysis.cases.session import Session
from frameplug.analysis.design.bars import Reinforced, with_assumed_bars, zoned
from frameplug.analysis.design.envelope import Envelope, elastic_envelope
from frameplug.analysis.layout.whole import lay_out
from frameplug.analysis.loop import Progress
from frameplug.analysis.run import findings_of, run_cases
from frameplug.findings.cases import StateFindings
from frameplug.findings.run import Findings
from frameplug.mechanics.member.beam import Beams
from frameplug.mechanics.member.deflection import with_peaks
from frameplug.model.arrays import Array
from frameplug.model.named import Forces
from frameplug.model.structure import Structure

ROUNDS, LARGE_MODEL = 4, 500
"""Of redesign, at most. Each is a whole run, so a model with more members than this has none unless it
asks."""
DRAWN_IN = 1.02
"""On an overloaded member's forces. More steel makes it stiffer, so it will draw a little more still."""
BESIDE = 1e-6
"""Metres. It tells the two sides of a point load apart."""


def analyse_with_assumed_bars(structure: Structure, progress: Progress) -> tuple[Findings, Reinforced]:
    design, structure = structure.design, zoned(structure)
    designed = not all(part.ratio for part in design.parts)
    envelope = elastic_envelope(structure) if designed else Envelope(lay_out(structure))
    wanted = len(structure.members) <= LARGE_MODEL if design.redesign is None else design.redesign
    rounds = ROUNDS * (wanted and design.scale == 1)
    while True:
        made = with_assumed_bars(structure, envelope)
        session = run_cases(made.structure, progress)
        more = list(_overloads(session, made, envelope.layout.beams))
        if more and not wanted and design.redesign is None:
            made.warnings.append(
                "Cracking has moved more force to some members than their designed bars can carry. Give "
                "`redesign = true` under [design] to size them for it; the run is then repeated a few times."
            )
        if not (more and rounds):
            return findings_of(session), made
        envelope, rounds = replace(envelope, members=envelope.members + more), rounds - 1
        del session  # frees its memory first


def _overloads(session: Session, made: Reinforced, beams: Beams) -> Iterator[Forces]:
    """At the stations of `beams`: the cracked forces of designed members that fail their check."""
    names = beams.members.names[: beams.members.own]
    mendable = np.array([name in made.designed for name in names], bool)
    for case in session.cases.values():
        over = np.nonzero(mendable & (case.members.utilisation.columns.en1992[: len(names)] > 1))[0]
        if len(over) and case.convergence.converged:
            for forces in _states(case.cracked):
                yield _carried(forces, session.frame.beams, beams, over) * DRAWN_IN


def _states(state: StateFindings) -> list[Forces]:
    own = _forces(state)
    if state.traffic:
        bounds = state.traffic.envelope.columns.bounds
        return [own.changed(N=bounds.N.max, My=moment) for moment in (bounds.My.max, bounds.My.min)]
    return both_ways(_forces(state.gravity), own) if state.gravity else [own]


def _forces(state: StateFindings) -> Forces:
    return Forces(np.array([getattr(state.members.columns, name) for name in Forces.NAMES]))


def _carried(forces: Forces, cracked: Beams, beams: Beams, members: Array) -> Forces:
    """From one set of stations to another, for these members. The others have none."""
    found = Forces.zeros(len(beams.from_node))
    old, new = (one.from_node + BESIDE * one.stations.side for one in (cracked, beams))
    for member in members:
        source, target = (slice(*one.whole.first[member : member + 2]) for one in (cracked, beams))
        found.array[:, target] = [np.interp(new[target], old[source], row[source]) for row in forces.array]
    return found.changed(moments=with_peaks(beams.stations, found.moments)[0])
