"""What is reported of a script's static step."""

from dataclasses import replace

import numpy as np

from frameplug.analysis.live.step import Increment, LiveSolved
from frameplug.analysis.live.survey import Survey
from frameplug.analysis.parts.flags import convergence_warnings, flag_warnings
from frameplug.analysis.parts.member_findings import member_findings
from frameplug.analysis.parts.slabs.found import slab_findings
from frameplug.analysis.states import State, state_findings, without_noise
from frameplug.engine.live.parameters import Values
from frameplug.findings.cases import Case, ScriptStiffness, StateFindings
from frameplug.findings.walls import WallState
from frameplug.model.arrays import Array
from frameplug.model.named import Flexibility
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.wording import some

IDLE_STRAIN = 1e-5
"""Across the depth: about a twentieth of that at cracking. Below it, moment over curvature is noise."""
SECANT_RANGE = (0.2, 1e3)
"""Of a fibre element's flexibility over gross. Outside it the axial force, not the moment, has bent it."""
OUT_OF_BALANCE = 1e-3


def step_findings(step: Increment, settings: Settings) -> Case:
    members, cracked = step.members, step.cracked
    survey, movement = members.survey, cracked.readout.movement
    assert movement
    warnings = [*survey.warnings, *step.warnings, *members.warnings()]
    if movement.imbalance > OUT_OF_BALANCE:
        warnings.append(
            f"the script's algorithm leaves node {movement.worst_node} out of balance by "
            f"{movement.imbalance:.1%} of the largest force. Use algorithm('Newton')."
        )
    if not (movement.displacements.any() or cracked.states[0].array.any()):
        warnings.append("there is no load on the model.")
    if not step.elastic:
        warnings.append("this step could not be solved at gross stiffness, so `elastic` repeats `cracked`.")
    secants, yielded = _from_fibres(step)
    members.settle(secants)
    found = member_findings(members.laws, cracked.states, members.settings, step.unshed)
    for name in yielded:
        found.flags[name] = list(dict.fromkeys([*found.flags.get(name, ()), "steel_yields"]))
    if yielded:
        warnings.append(
            f"the fibres of element {some(yielded)} are past yield, where the laws no longer hold: its GJ "
            "is overrated."
        )
    walls, wall_warnings = step.walls.findings(cracked)
    slabs, slab_warnings = slab_findings(step.slabs, cracked)
    gross = (survey.base.inverse() * secants.array).take(survey.beams.stations.member)
    after = static_state(survey, cracked, members.laws.flexibility)
    return Case(
        kind="static",
        duration=settings.duration,
        time=cracked.readout.time,
        convergence=step.convergence,
        warnings=[
            *convergence_warnings(step.convergence, settings),
            *warnings,
            *flag_warnings(found.flags),
            *wall_warnings,
            *slab_warnings,
        ],
        elastic=static_state(survey, step.elastic, gross) if step.elastic else after,
        cracked=after,
        members=found,
        walls=walls,
        slabs=slabs or None,
        opensees=script_stiffness(survey, step.values),
    )


def script_stiffness(survey: Survey, values: Values) -> ScriptStiffness:
    drilling = any(wall.stiff_drilling for wall in survey.walls)
    return ScriptStiffness(survey.lags, drilling, [(*key, value) for key, value in values.items()])


def _from_fibres(step: Increment) -> tuple[Flexibility, list[str]]:
    """Each element's bending flexibility over gross, ΣMκ/ΣM², if fibres decide it; and those past yield."""
    survey, stations = step.members.survey, step.members.stations
    secants, yielded, binding = Flexibility(np.ones_like(survey.base.array)), [], survey.binding
    for member, (forces, strains) in (step.fibres or {}).items():
        section, turn = stations.sections[stations.section[stations.first[member]]], survey.turns[member]
        assert isinstance(section, ConcreteSection)
        weights = np.array([point.weight for point in survey.elements[member].points])
        moments, curvatures = (_about_section(part, turn) for part in (forces, strains))
        moments, curvatures = moments * binding.force * binding.length, curvatures / binding.length
        EI, squares = survey.base.bending[:, member], moments**2 @ weights
        working = squares > (IDLE_STRAIN * EI / section.shape.depth) ** 2
        ratios = EI * ((moments * curvatures) @ weights) / np.where(working, squares, 1.0)
        secants.bending[:, member] = np.where(working, ratios.clip(*SECANT_RANGE), 1.0)
        bars = np.reshape([(bar.z, -bar.y) for bar in section.bars], (-1, 2))
        stretch = np.abs(strains[:, 0] + bars @ curvatures).max(initial=0.0)
        if stretch > section.material.fyk / section.material.Es:
            yielded.append(survey.beams.members.names[member])
    return secants, yielded


def _about_section(states: Array, turn: Array) -> Array:
    """[(about y, about z), point] in the section's axes, both right-handed."""
    _, about_z, about_y = states.T
    return turn[1:, 1:] @ np.array([about_y, about_z])


def static_state(survey: Survey, solved: LiveSolved, flexibility: Flexibility) -> StateFindings:
    movement, force, length = solved.readout.movement, survey.binding.force, survey.binding.length
    assert movement
    reactions = movement.reactions * np.repeat([force, force * length], 3)
    layout, (forces,), moves = survey.layout, solved.states, solved.displacements
    deflection = layout.deflection(moves, forces, flexibility)
    state = State(forces, moves, deflection, reactions, np.zeros((0, 3)), movement.imbalance)
    walls = {wall.panel.wall.name: WallState(wall.top_displacement(moves)) for wall in survey.walls}
    slabs = {slab.body.name: slab.state(solved.slabs[slab.body.name], moves) for slab in survey.slabs}
    return replace(
        state_findings(layout, without_noise(state, layout.lever), walls, None), slabs=slabs or None
    )
