"""The elastic forces that bars are designed for."""

from dataclasses import dataclass, field, replace

import numpy as np

from frameplug.analysis.cases.moving.case import elastic_traffic
from frameplug.analysis.cases.seismic.case import both_ways
from frameplug.analysis.cases.seismic.modal import Modal, member_peaks
from frameplug.analysis.cases.session import Session
from frameplug.analysis.frame import Frame
from frameplug.analysis.layout.whole import Layout
from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.slabs.part import CrackingSlab
from frameplug.analysis.parts.walls.given import cell_stresses
from frameplug.engine import opensees
from frameplug.mechanics.member.deflection import with_peaks
from frameplug.mechanics.slabs.law import wood_armer
from frameplug.mechanics.walls.plane import strain_matrix
from frameplug.model.arrays import Array
from frameplug.model.named import Forces
from frameplug.model.structure import Structure


@dataclass
class Envelope:
    layout: Layout
    members: list[Forces] = field(default_factory=list)
    slabs: dict[str, Array] = field(default_factory=dict)
    """[(bottom, top), (x, y), cell]: the greatest design moments."""
    walls: dict[str, list[Array]] = field(default_factory=dict)
    """Stresses [cell, `CellValues`] in each state."""


def elastic_envelope(structure: Structure) -> Envelope:
    """Of the combinations for design, and of the model's own cases, on gross sections."""
    design = structure.design
    try:
        session = Session(frame := Frame(structure), lambda *_: None)
        found = Envelope(frame.layout)
        frame.set_elastic()
        for factors in design.combinations.values():
            _add(found, frame, frame.solve(session.loading(factors)), 1.0)
        for combination in structure.combinations.values():
            _add(found, frame, frame.solve(session.loading(combination.factors)), design.load_factor)
        for case in structure.seismic.values():
            static = frame.solve(session.loading(case.gravity))
            sway = Modal(frame, case).vibration(frame.factorised()).design()
            states = both_ways(static.states[0], member_peaks(frame.beams, frame.flexibility, sway))
            _add(found, frame, replace(static, states=states, sway=sway), 1.0)
        for load in structure.moving.values():
            _add(found, frame, elastic_traffic(session, load), design.load_factor)
    finally:
        opensees.commands().wipe()
    return found


def _add(found: Envelope, frame: Frame, solved: Solved, factor: float) -> None:
    design, stations = frame.structure.design, frame.beams.stations
    for forces in solved.states:
        found.members.append(forces.changed(moments=with_peaks(stations, forces.moments)[0]) * factor)
    for body in frame.slabs:
        if body.name in design.slabs:
            for moments in CrackingSlab(body, "short").states(solved):
                own = factor * wood_armer(body.elements.at_sides(moments)).max(axis=-1) * ~body.plate.columns
                found.slabs[body.name] = np.maximum(found.slabs.get(body.name, own), own)
    for panel in frame.panels:
        if panel.wall.name in design.walls:
            stresses = cell_stresses(panel, strain_matrix(panel.mesh), np.ones(len(panel.mesh.cells)), solved)
            found.walls.setdefault(panel.wall.name, []).extend(factor * one for one in stresses.extremes())
