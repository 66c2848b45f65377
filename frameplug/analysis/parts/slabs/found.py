"""What is reported of slabs, and where they are past the limits of their law."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from frameplug.analysis.loop import Solved
from frameplug.analysis.parts.flags import MEANINGS
from frameplug.analysis.parts.slabs.part import CrackingSlab
from frameplug.codes import en1992
from frameplug.findings.slabs import (
    DesignMoments,
    ElementCracks,
    ElementMoments,
    FaceFindings,
    PanelDeflections,
    SlabFindings,
    SlabState,
)
from frameplug.mechanics.section.law import FLOOR
from frameplug.mechanics.slabs.body import SlabBody, SlabForces
from frameplug.mechanics.slabs.cracks import face_cracks
from frameplug.mechanics.slabs.law import Principal, wood_armer
from frameplug.mechanics.sway import Sway
from frameplug.model.arrays import UZ, Array, record, share
from frameplug.model.layout import TIE
from frameplug.wording import said_once, some

NOTABLE_PULL, PULLED_SHARE = 0.25, 0.05
"""Tension in its plane is flagged if it passes this share of fct over this share of a slab's area."""
FEWEST_ACROSS = 6
"""Elements. With so many, a simple span's deflection is within about 2%."""
ROUND_OFF = 1e-6
"""Of a slab's greatest moment."""
SLAB_MEANINGS = {
    "unreinforced_crack": MEANINGS["unreinforced_crack"],
    "steel_yields": "bars pass fyk, so the elastic laws overrate the stiffness",
    "concrete_overstressed": MEANINGS["concrete_overstressed"],
    "stiffness_floor": MEANINGS["stiffness_floor"],
    "coarse_mesh": f"there are fewer than {FEWEST_ACROSS} elements across the longest span, so "
    f"deflections and moments are rough",
    "in_plane_tension": f"tension in its plane passes {NOTABLE_PULL} fct, and the law leaves that out, so it "
    "cracks more than is shown",
}


@record
class _Linear:
    """What is reported of one state, and adds up over modes."""

    centres: Array
    sides: Array
    deflections: Array
    edges: Array


def _linear(body: SlabBody, forces: SlabForces, displacements: Array, reactions: Array) -> _Linear:
    plate, moments = body.plate, forces.moments
    moments = moments * (np.abs(moments) > ROUND_OFF * np.abs(moments).max())
    held = plate.held_edges
    return _Linear(
        body.elements.mean(moments),
        body.elements.at_sides(moments),
        body.panels.deflections(displacements),
        share(held, held.sum(axis=0)) @ reactions[plate.nodes, UZ],
    )


def slab_state(body: SlabBody, forces: SlabForces, displacements: Array, reactions: Array) -> SlabState:
    found = _linear(body, forces, displacements, reactions)
    return _state(body, found, wood_armer(found.sides))


def slab_peaks(body: SlabBody, sway: Sway, modes: Sequence[tuple[SlabForces, Array, Array]]) -> SlabState:
    """From each mode's forces, displacements and reactions. Either face may have the peak."""
    each = [vars(_linear(body, *mode)).values() for mode in modes]
    found = _Linear(*(sway.peak(np.array(values)) for values in zip(*each, strict=True)))
    return _state(body, found, wood_armer(found.sides)[[0, 0]])


def _greatest(values: Array) -> int:
    """The first of the largest size, to round-off."""
    sizes = np.abs(values).ravel()
    return int((sizes >= (1 - TIE) * sizes.max()).argmax())


def _state(body: SlabBody, found: _Linear, design: Array) -> SlabState:
    panels, (whole, relative) = body.panels, found.deflections
    design = design.max(axis=-1).reshape(4, -1) * ~body.plate.columns
    rows = []
    for cells in panels.cells:
        cell, sample = divmod(_greatest(relative[cells] / panels.spans[cells]), relative.shape[1])
        peak = cells[cell], sample
        deepest = whole[cells].flat[_greatest(whole[cells])]
        rows.append((*panels.places[peak], panels.span(peak), deepest, relative[peak]))
    x, y, span, deepest, sag = np.reshape(rows, (-1, 5)).T
    (mx, my, mxy), centres = found.centres, body.plate.centres.T
    return SlabState(
        whole.flat[_greatest(whole)],
        DesignMoments(*design.max(axis=1)),
        found.edges,
        PanelDeflections(x, y, span, deepest, sag, share(span, np.abs(sag), np.nan)),
        ElementMoments(centres[0], centres[1], mx, my, mxy, DesignMoments(*design), whole[:, -1]),
    )


def slab_findings(
    parts: Sequence[CrackingSlab], solution: Solved
) -> tuple[dict[str, SlabFindings], list[str]]:
    """With warnings. Stresses are those of `solution`, on the cracks that the loop found."""
    findings = {part.name: _findings(part, solution) for part in parts}
    raised = defaultdict(list)
    for name, found in findings.items():
        for flag in found.flags:
            raised[flag].append(name)
    return findings, [
        said_once(f"{SLAB_MEANINGS[flag]}: slab {some(names)}.") for flag, names in raised.items()
    ]


def pulled(body: SlabBody, forces: SlabForces, relief: float = 1.0) -> bool:
    """Whether the tension in its plane is notable, once it is divided by `relief`."""
    areas = body.elements.areas.sum(axis=1)
    stress = (
        Principal.of(body.elements.mean(forces.in_plane)[..., None]).moments[0, :, 0] / body.plate.thickness
    )
    return bool(
        areas @ (stress / relief > NOTABLE_PULL * body.plate.slab.material.fct) > PULLED_SHARE * areas.sum()
    )


def _findings(part: CrackingSlab, solution: Solved) -> SlabFindings:
    body, material = part.body, part.body.plate.slab.material
    areas, outside = body.elements.areas.sum(axis=1), ~body.plate.columns
    cracks = face_cracks(
        part.law,
        [body.elements.at_sides(moments) for moments in part.states(solution)],
        [body.elements.at_sides(one) for one in (part.remembered() if solution.sway else part.law.memory)],
    )
    concrete = float((cracks.concrete_stress * outside).max())
    checks = {
        "unreinforced_crack": cracks.bare.any(),
        "steel_yields": cracks.steel_stress.max() > material.fyk,
        "concrete_overstressed": concrete > en1992.SERVICE_COMPRESSION * material.fck,
        "stiffness_floor": body.factors.min() < 1.01 * FLOOR,
        "coarse_mesh": 2 * body.panels.distance.max()
        < (FEWEST_ACROSS - 0.5) * np.sqrt(areas @ areas / areas.sum()),
        "in_plane_tension": pulled(body, solution.slabs[part.name]),
    }
    work, centres = part.work.gross * areas, body.plate.centres.T
    bottom, top = map(FaceFindings, cracks.angle, cracks.width, cracks.steel_stress)
    return SlabFindings(
        float(work.sum() / (work / body.factors).sum()),
        float(areas @ (cracks.over_cracking > 1).any(axis=0) / areas.sum()),
        float(cracks.width.max()),
        float(cracks.steel_stress.max()),
        concrete,
        [flag for flag, raised in checks.items() if raised],
        ElementCracks(centres[0], centres[1], body.factors, bottom, top),
    )
