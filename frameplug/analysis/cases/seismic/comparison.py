"""The same building with each code's fixed factors in place of the laws."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sparse

from frameplug.analysis.cases.seismic.modal import Modal, by_direction
from frameplug.analysis.parts.members import gross_stiffnesses
from frameplug.codes import aci318, asce41, en1998
from frameplug.findings.seismic import CodeComparison
from frameplug.mechanics.walls.cuts import LEVEL_CUT, cut_walls
from frameplug.mechanics.walls.plane import CellValues, strain_matrix
from frameplug.model.arrays import Array
from frameplug.model.section import ConcreteSection
from frameplug.model.wall import Panel

CODES = {"Eurocode 8": en1998, "ACI 318": aci318, "ASCE 41": asce41}


def with_code_factors(modal: Modal, axial: Array) -> dict[str, CodeComparison]:
    """`axial` is each station's N under gravity."""
    frame, stations, case = modal.frame, modal.frame.beams.stations, modal.case
    squash = np.array(
        [
            s.shape.area * s.material.fck if isinstance(s, ConcreteSection) else np.inf
            for s in stations.sections
        ]
    )[stations.section]
    gross, findings = gross_stiffnesses(stations), {}
    shear, stretch = _wall_terms(frame.panels, frame.nodes.fixed.size) if frame.panels else (None, None)
    for name, code in CODES.items():
        factors = code.member_factors(frame.beams.members.upright[stations.member], -axial / squash)
        members = gross.changed(bending=gross.bending * np.where(np.isfinite(squash), factors, 1))
        wall = code.WALL_FACTORS
        walls = [shells.matrix(wall.bending) for shells in frame.shells]
        walls += [slab.matrix(code.SLAB) for slab in frame.slabs]
        if shear is not None and stretch is not None:
            walls += [(wall.shear - wall.bending) * shear, (wall.axial - wall.bending) * stretch]
        vibration = modal.vibration(
            frame.matrix.factorised(
                frame.beams.flexibility(members.inverse()).stiffness(), walls, bool(frame.slabs)
            )
        )
        design, floors = vibration.design(), modal.floors
        drifts = floors.drifts(design, case.axes), floors.worst_drifts(vibration.expected(), case.axes)[0]
        centre, worst = (
            by_direction(case, (one / floors.heights).max(axis=1, initial=0.0)) for one in drifts
        )
        findings[name] = CodeComparison(
            wall.bending,
            vibration.periods,
            by_direction(case, vibration.main_periods),
            by_direction(case, vibration.base_shears(design)),
            centre,
            code.EDITION,
            wall.shear,
            worst,
        )
    return findings


def _wall_terms(panels: Sequence[Panel], size: int) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Two parts of the gross walls' matrix: that of shear, and that of each level cut's mean stretch."""
    strains, shear_moduli, count = [], [], len(CellValues.NAMES)
    for panel in panels:
        points = sparse.csr_array(
            (np.ones(len(panel.nodes)), (np.arange(len(panel.nodes)), panel.nodes)),
            (len(panel.nodes), size // 6),
        )
        strains.append(
            strain_matrix(panel.mesh)
            @ sparse.kron(points, np.pad(panel.axes[:2], ((0, 0), (0, 3))), format="csr")
        )
        shear_moduli.append(panel.wall.material.G * panel.wall.thickness * panel.mesh.areas)
    whole, cuts = sparse.vstack(strains, format="csr"), cut_walls(panels)
    cuts = cuts.take(np.nonzero(cuts.way == LEVEL_CUT)[0])
    sliding, stretching = (whole[CellValues.NAMES.index(name) :: count] for name in ("shear", "up"))
    stiffness = np.array([panel.wall.material.Ec for panel in panels])[cuts.wall] * cuts.area * cuts.length
    force = (
        sparse.csr_array((stiffness, (cuts.cut, cuts.cell)), (len(cuts.first), stretching.shape[0]))
        @ stretching
    )
    return (
        sliding.T @ sparse.diags_array(np.concatenate(shear_moduli)) @ sliding,
        force.T @ sparse.diags_array(1 / cuts.total(stiffness)) @ force,
    )
