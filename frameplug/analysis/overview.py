"""What is reported of a run as a whole: its model, its sections and its warnings."""

from functools import lru_cache

import numpy as np

from frameplug.analysis.calculator import calculate_section, section_properties
from frameplug.analysis.layout.slabs import UNCHECKED
from frameplug.analysis.layout.whole import Layout
from frameplug.analysis.parts.member_findings import by_member
from frameplug.engine import opensees
from frameplug.findings.cases import Case
from frameplug.findings.geometry import Geometry, MemberPlaces, NodePlaces, SectionRuns, SpanPlaces, WallPlace
from frameplug.findings.quantities import ByName
from frameplug.findings.run import Findings
from frameplug.findings.sections import SectionFindings
from frameplug.findings.slabs import SlabPlace
from frameplug.model.section import ConcreteSection
from frameplug.model.settings import Settings
from frameplug.wording import some


def overall_findings(layout: Layout, settings: Settings, cases: dict[str, Case]) -> Findings:
    sections = [section for section in layout.beams.stations.sections if isinstance(section, ConcreteSection)]
    durations = dict.fromkeys(case.duration for case in cases.values())
    warnings = list(layout.warnings) + [
        f"{name}: {warning}" for name, case in cases.items() for warning in case.warnings
    ]
    if lopsided := [section.name for section in sections if not section.shape.symmetric]:
        warnings.append(
            f"Section {some(lopsided)} is unsymmetric: it is taken as held sideways, as by a slab."
        )
    warnings += [UNCHECKED] * bool(layout.plates)
    return Findings(
        opensees.version(),
        settings,
        all(case.convergence.converged for case in cases.values()),
        warnings,
        cases,
        _geometry(layout),
        {
            section.name: {duration: _section_findings(section, settings, duration) for duration in durations}
            for section in sections
        },
    )


@lru_cache(maxsize=256)
def _section_findings(section: ConcreteSection, settings: Settings, duration: str) -> SectionFindings:
    """Kept, because each of a script's steps asks again."""
    return SectionFindings(
        section_properties(section, settings, duration),
        calculate_section(section, settings, duration, brief=True),
    )


def _geometry(layout: Layout) -> Geometry:
    nodes, beams, spans = layout.nodes, layout.beams, layout.spans
    members, stations = beams.members, beams.whole
    first, last = members.first[:-1], members.first[1:] - 1
    node_names = np.array(nodes.names, dtype=object)
    section_names = np.array([section.name for section in stations.sections], dtype=object)[stations.section]
    supported = np.nonzero(nodes.supported[: nodes.own].any(axis=1))[0]
    runs = np.nonzero(np.diff(stations.member, prepend=-1) | np.diff(stations.section, prepend=-1))[0]
    starts = beams.from_node[runs]
    first_run = np.searchsorted(stations.member[runs], np.arange(len(members.names) + 1))
    ends, lengths = np.c_[members.ends[first, 0], members.ends[last, 1]], (members.lead + members.reach)[last]
    in_spans = (list(dict.fromkeys(map(members.name_of, elements))) for elements in spans.elements)
    return Geometry(
        "xyz"[layout.up],
        ByName(nodes.names[: nodes.own], NodePlaces(nodes.coordinates)),
        node_names[supported].tolist(),
        by_member(beams, MemberPlaces(node_names[ends], lengths, members.axes[first, 2].round(6))),
        ByName(members.names[: members.own], SectionRuns(section_names[runs], starts), first_run),
        ByName(spans.names, SpanPlaces(np.fromiter(in_spans, object), spans.lengths, spans.cantilever)),
        {
            panel.wall.name: WallPlace(
                panel.origin,
                panel.axes[:2].round(9),
                panel.wall.thickness,
                panel.mesh.points.round(6),
                panel.mesh.cells,
            )
            for panel in layout.panels
        },
        {
            plate.slab.name: SlabPlace(
                plate.slab.level, plate.slab.angle, plate.thickness, plate.points.round(6), plate.cells
            )
            for plate in layout.plates
        }
        or None,
    )
