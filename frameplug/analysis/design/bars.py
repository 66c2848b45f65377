"""Chooses the assumed bars of members, slabs and walls, and says what was chosen."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from frameplug.analysis.design.envelope import Envelope
from frameplug.codes import en1992_detailing as detailing
from frameplug.findings.geometry import AssumedBars
from frameplug.mechanics.design.cage import Cage, described, scaled
from frameplug.mechanics.design.members import Designer, Needs
from frameplug.mechanics.design.shells import designed_wall, slab_bars, wall_with_ratio
from frameplug.model.arrays import UZ, Array
from frameplug.model.building import Assumed
from frameplug.model.frame import Member
from frameplug.model.layout import UPRIGHT
from frameplug.model.named import Forces
from frameplug.model.section import ConcreteSection, Mesh, Section
from frameplug.model.slab import SLAB_FACES, Plate, Slab
from frameplug.model.structure import Structure
from frameplug.model.wall import Wall
from frameplug.units import MM
from frameplug.wording import some

END_ZONE = 0.25
"""Of a beam, at each end. It has its own bars, and so has the span between."""
ARRANGEMENTS, ARRANGEMENTS_IN_ALL = (4, 10), 240
"""One section has up to ten in its beams, and as many in its columns; down to four, in a model with many
sections. Each costs time in the loop, and no office draws more."""
SHORT_BEAM = 4.0
"""Depths. A shorter beam has the same bars all along."""


@dataclass
class Reinforced:
    structure: Structure
    bars: list[AssumedBars]
    warnings: list[str]
    designed: set[str]
    """The members whose bars were designed, and suffice."""


def zoned(structure: Structure) -> Structure:
    return replace(structure, members=tuple(_zoned(member, structure) for member in structure.members))


def with_assumed_bars(structure: Structure, envelope: Envelope) -> Reinforced:
    """Of a `zoned` structure."""
    chooser = _Chooser(structure, envelope)
    members = chooser.members()
    sections = {
        name: one for name, one in structure.sections.items() if name not in structure.design.sections
    }
    sections |= {one.name: one for member in members for one in member.sections}
    slabs = tuple(map(chooser.slab, envelope.layout.plates))
    walls = tuple(map(chooser.wall, structure.walls))
    warnings = [
        f"NO BARS SUFFICE for {some(dict.fromkeys(chooser.weak))}: the concrete, or the most steel that "
        f"the code "
        f"allows, is too "
        "little for the design forces. Enlarge it, or check the loads."
    ] * bool(chooser.weak)
    return Reinforced(
        replace(structure, sections=sections, members=members, slabs=slabs, walls=walls),
        chooser.rows,
        warnings,
        {name for name in chooser.designed if f"member {name}" not in chooser.weak},
    )


def _length(member: Member, structure: Structure) -> float:
    return math.dist(structure.nodes[member.start], structure.nodes[member.end])


def _is_column(member: Member, structure: Structure) -> bool:
    rise = structure.nodes[member.end][UZ] - structure.nodes[member.start][UZ]
    return abs(rise) > UPRIGHT * _length(member, structure)


def _assumed(section: Section, structure: Structure) -> Assumed | None:
    return structure.design.sections.get(section.name) if isinstance(section, ConcreteSection) else None


def _zoned(member: Member, structure: Structure) -> Member:
    """With its sections changing where its designed bars may."""
    depths = [
        section.shape.depth
        for section in member.sections
        if isinstance(section, ConcreteSection) and (own := _assumed(section, structure)) and not own.ratio
    ]
    length = _length(member, structure)
    if not depths or _is_column(member, structure) or length < SHORT_BEAM * max(depths):
        return member
    new = [round(share * length, 6) for share in (END_ZONE, 1 - END_ZONE)]
    stops = sorted(
        [*member.changes, *(x for x in new if all(abs(x - y) > max(depths) for y in member.changes))]
    )
    sections = [member.sections[sum(change <= x for change in member.changes)] for x in (0.0, *stops)]
    return replace(member, sections=tuple(sections), changes=tuple(stops))


class _Chooser:
    def __init__(self, structure: Structure, envelope: Envelope) -> None:
        self.structure, self.envelope, self.design = structure, envelope, structure.design
        self.rows: list[AssumedBars] = []
        self.weak: list[str] = []
        self.designed: set[str] = set()

    def _basis(self, assumed: Assumed) -> str:
        basis = f"ratio {assumed.ratio:.3%}" if assumed.ratio else "design"
        return basis if self.design.scale == 1 else f"{basis} x {self.design.scale:g}"

    def members(self) -> tuple[Member, ...]:
        """A stretch is one section of one member. They are numbered through all the members."""
        structure, beams = self.structure, self.envelope.layout.beams
        owners = [member for member in structure.members for _ in member.sections]
        sections = [section for member in structure.members for section in member.sections]
        first = np.cumsum([0, *(len(member.sections) for member in structure.members)])
        stations, stretch = beams.whole, np.full(len(beams.whole.x), -1)
        middles = (stations.low + stations.high) / 2 + beams.from_node - stations.x
        for number, (member, (a, b)) in enumerate(
            zip(structure.members, pairwise(stations.first), strict=False)
        ):
            stretch[a:b] = first[number] + np.searchsorted(member.changes, middles[a:b])
        kinds, counts = defaultdict(list), defaultdict[str, int](int)
        for number, (member, section) in enumerate(zip(owners, sections, strict=True)):
            if _assumed(section, structure):
                kinds[section.name, _is_column(member, structure)].append(number)
        most = min(max(ARRANGEMENTS_IN_ALL // (len(kinds) or 1), ARRANGEMENTS[0]), ARRANGEMENTS[1])
        for (name, column), numbers in kinds.items():
            given, assumed = sections[numbers[0]], self.design.sections[name]
            assert isinstance(given, ConcreteSection)
            cage = Cage(replace(given, stirrups=None) if assumed.stirrups else given, assumed.from_face)
            chosen: dict[ConcreteSection, list[int]] = defaultdict(list)
            if assumed.ratio:
                chosen[cage.with_ratio(assumed.ratio, column)] = numbers
            for section, own in (
                self._designed(cage, column, numbers, stretch, owners, most) if not chosen else ()
            ):
                chosen[section] += own
            for section, own in sorted(chosen.items(), key=lambda pair: min(pair[1])):
                counts[name] += 1
                label = name if assumed.ratio and not column else f"{name} #{counts[name]}"
                section = scaled(replace(section, name=label), self.design.scale, assumed.stirrups)
                for number in own:
                    sections[number] = section
                users = list(dict.fromkeys(owners[number].name for number in sorted(own)))
                self.rows += self._section_rows(section, cage, column, assumed, users)
        return tuple(
            _with_sections(member, sections[a:b])
            for member, (a, b) in zip(structure.members, pairwise(first), strict=True)
        )

    def _designed(
        self, cage: Cage, column: bool, numbers: list[int], stretch: Array, owners: list[Member], most: int
    ) -> Iterator[tuple[ConcreteSection, list[int]]]:
        at, states = np.nonzero(np.isin(stretch, numbers))[0], self.envelope.members
        own = np.searchsorted(numbers, stretch[at])
        self.designed |= {owners[number].name for number in numbers}
        forces = Forces(np.concatenate([state.take(at).array for state in states], axis=1))
        designer, each = Designer(cage, self.structure.settings, column), np.tile(own, len(states))
        needs = np.tile(designer.needs(Forces.zeros(1)).array, len(numbers))
        np.maximum.at(needs.T, each, designer.needs(forces).array.T)
        needed = Needs(needs)
        for _, group in groupby(range(len(numbers)), lambda index: owners[numbers[index]].name):
            if len(along := list(group)) > 2:
                span, ends = needed.bottom[along[1:-1]].max(), [along[0], along[-1]]
                needed.top[ends] = np.maximum(needed.top[ends], detailing.TOP_AT_ENDS * span)
                needed.bottom[ends] = np.maximum(needed.bottom[ends], detailing.BOTTOM_AT_ENDS * span)
        lengths = np.bincount(own, self.envelope.layout.beams.stations.length[at], len(numbers))
        for found in designer.arrangements(needed, lengths, forces, each, most):
            self.weak += dict.fromkeys(f"member {owners[numbers[index]].name}" for index in found.overloaded)
            yield found.section, [numbers[index] for index in found.stretches]

    def _section_rows(
        self, section: ConcreteSection, cage: Cage, column: bool, assumed: Assumed, members: list[str]
    ) -> Iterator[AssumedBars]:
        upper, basis = section.bar_positions[:, 1] > (cage.low + cage.high) / 2, self._basis(assumed)
        layers = (
            {"all round": upper | True} if column or not cage.square else {"top": upper, "bottom": ~upper}
        )
        for layer, which in layers.items():
            ratio = float(section.bar_areas[which].sum() / section.shape.area)
            yield AssumedBars(
                "section", section.name, basis, layer, described(section.bar_diameters[which]), ratio, members
            )
        if (links := section.stirrups) and assumed.stirrups:
            text, ratio = (
                f"{links.legs} legs of {_spaced(links)}",
                links.legs * links.area_per_length / cage.web,
            )
            yield AssumedBars("section", section.name, basis, "stirrups", text, ratio, members)

    def slab(self, plate: Plate) -> Slab:
        slab = plate.slab
        if not (assumed := self.design.slabs.get(slab.name)):
            return slab
        table, enough = slab_bars(plate, assumed, self.envelope.slabs.get(slab.name), self.structure.settings)
        table = table * (self.design.scale, 1, math.sqrt(self.design.scale), 1)
        self.weak += [f"slab {slab.name}"] * (not enough)
        for number, layer in enumerate(f"{face} {way}" for face in SLAB_FACES for way in "xy"):
            cells = np.nonzero(
                np.array([not region.layers[number] for region in slab.regions])[plate.region]
            )[0]
            if len(cells):
                area, _, diameter, spacing = table[cells, number].T
                ratios = area / plate.thickness[cells]
                ends = [_spaced(Mesh(diameter[at], spacing[at])) for at in (ratios.argmin(), ratios.argmax())]
                text = " to ".join(dict.fromkeys(ends))
                self.rows.append(
                    AssumedBars("slab", slab.name, self._basis(assumed), layer, text, float(ratios.max()))
                )
        return replace(slab, assumed=table)

    def wall(self, given: Wall) -> Wall:
        if not (assumed := self.design.walls.get(given.name)):
            return given
        if assumed.ratio:
            wall = wall_with_ratio(given, assumed.ratio)
        else:
            panel = next(panel for panel in self.envelope.layout.panels if panel.wall.name == given.name)
            wall, enough = designed_wall(panel, self.envelope.walls[given.name], self.structure.settings)
            self.weak += [f"wall {wall.name}"] * (not enough)
        scale, basis = self.design.scale, self._basis(assumed)
        for layer in ("horizontal", "vertical"):
            if not getattr(given, layer):
                mesh = replace(
                    getattr(wall, layer), diameter=getattr(wall, layer).diameter * math.sqrt(scale)
                )
                wall = (
                    replace(wall, horizontal=mesh) if layer == "horizontal" else replace(wall, vertical=mesh)
                )
                ratio = 2 * mesh.area_per_length / wall.thickness
                self.rows.append(
                    AssumedBars("wall", wall.name, basis, layer, f"{_spaced(mesh)}, each face", ratio)
                )
        if (ends := wall.boundary) and not given.boundary:
            ends = replace(ends, area=ends.area * scale, diameter=ends.diameter * math.sqrt(scale))
            text = described(np.full(round(ends.area / (np.pi * ends.diameter**2 / 4)), ends.diameter))
            ratio, wall = ends.area / (ends.length * wall.thickness), replace(wall, boundary=ends)
            self.rows.append(AssumedBars("wall", wall.name, basis, "boundary", f"{text}, each end", ratio))
        return wall


def _spaced(mesh: Mesh) -> str:
    return f"{mesh.diameter / MM:.3g} mm at {mesh.spacing / MM:.0f} mm"


def _with_sections(member: Member, sections: list[Section]) -> Member:
    """Neighbours that are the same become one."""
    kept = [number for number, (one, other) in enumerate(pairwise(sections)) if one is not other]
    return replace(
        member,
        sections=(*(sections[number] for number in kept), sections[-1]),
        changes=tuple(member.changes[number] for number in kept),
    )
