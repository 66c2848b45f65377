"""Builds tendons, shrinkage and temperature from their keys."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.model import LoadKeys
from frameplug.inputs.schema.service import FROM_EXPOSURE, TemperatureKeys, TendonKeys
from frameplug.model.actions.imposed import Leg, Shrinkage, Temperature, Tendon
from frameplug.model.actions.loads import Load
from frameplug.model.frame import Member
from frameplug.model.section import ConcreteSection, ElasticSection, Material
from frameplug.model.slab import Slab, SlabStrain
from frameplug.units import MM, Units

LENGTH_SLACK = 1e-3
"""Of a chain's length. A profile that ends this close to it, as when rounded, is stretched to fit."""
LEAST_COVER, SAMPLES = 5 * MM, 41


def imposed_on(
    path: KeyPath, keys: LoadKeys, member: Member, problems: Problems, named: bool
) -> Iterator[Load]:
    elastic = next((one for one in member.sections if isinstance(one, ElasticSection)), None)
    if keys.shrinkage:
        derived = keys.shrinkage == FROM_EXPOSURE
        for section in member.sections:
            if isinstance(section, ElasticSection) and named:
                problems.add(
                    (*path, "shrinkage"),
                    f"member {member.name} is elastic, with no bars to curl it. Leave it out.",
                )
            elif derived and isinstance(section, ConcreteSection):
                needs_exposure(path, section.material, problems)
        yield Shrinkage(member.name, None if derived else keys.shrinkage)
    if heat := keys.temperature:
        if elastic and (heat.top_minus_bottom or elastic.expansion is None):
            problems.add(
                (*path, "temperature"),
                f"section {elastic.name} of member {member.name} is elastic. It has no depth, so it takes "
                "`uniform` alone, and needs an `expansion` for that.",
            )
        yield Temperature(member.name, heat.top_minus_bottom, heat.uniform)


def slab_strain(path: KeyPath, keys: LoadKeys, slab: Slab, problems: Problems) -> SlabStrain:
    material, heat, shrinkage = slab.material, keys.temperature or TemperatureKeys(), keys.shrinkage or 0.0
    if shrinkage == FROM_EXPOSURE:
        needs_exposure(path, material, problems)
        shrinkage = material.shrinkage
    return SlabStrain(
        slab.name, shrinkage, material.expansion * heat.top_minus_bottom, material.expansion * heat.uniform
    )


def needs_exposure(path: KeyPath, material: Material, problems: Problems) -> None:
    if not material.exposure:
        problems.add(
            (*path, "shrinkage"),
            f"material {material.name} has no `exposure` to derive it from. Add one, or give the strain.",
        )


@dataclass
class TendonBuilder:
    members: Mapping[str, Member]
    girders: Mapping[str, Sequence[str]]
    length: Callable[[Member], float]
    units: Units
    problems: Problems

    def tendons(self, tables: Mapping[str, TendonKeys]) -> Iterator[Tendon]:
        for name, keys in tables.items():
            path = ("tendons", name)
            self._check(path, keys)
            for label, chain in self._chains(path, keys).items():
                legs = self._legs(path, chain)
                if path not in self.problems.broken and (tendon := self._fitted(path, label, keys, legs)):
                    self._check_heights(path, tendon)
                    yield tendon

    def _check(self, path: KeyPath, keys: TendonKeys) -> None:
        show, places = self.units.show, [place for place, _ in keys.profile]
        if keys.force / keys.area > keys.fpk:
            self.problems.add(
                (*path, "force"),
                f"over an `area` of {show(keys.area, 'area')} it is a stress of "
                f"{show(keys.force / keys.area, 'stress')}, above the strand's strength, fpk = "
                f"{show(keys.fpk, 'stress')}. Give the area of all the strands, and check both units.",
            )
        if any(later - earlier < MM for earlier, later in pairwise(places)):
            self.problems.add(
                (*path, "profile"), "its distances must rise. Give [distance, height] in order."
            )
        if _degree(keys) == 2 and len(places) % 2 == 0:
            self.problems.add(
                (*path, "profile"),
                f"parabolas run through points 1-2-3, 3-4-5 and so on, and there are {len(places)}. Give an "
                'odd number, or `curve = "straight"`.',
            )

    def _chains(self, path: KeyPath, keys: TendonKeys) -> dict[str, Sequence[str]]:
        if bool(keys.members) == bool(keys.girders) or keys.girders and not self.girders:
            self.problems.add(
                path, "give `members`, a chain in order; or, on a generated [deck], `girders = true`."
            )
            return {}
        if keys.members:
            return {str(path[1]): keys.members}
        names = keys.girders if isinstance(keys.girders, list) else list(self.girders)
        found = {
            name: self.problems.find((*path, "girders"), name, "the girders", self.girders) for name in names
        }
        return {f"{path[1]} in {name}": chain for name, chain in found.items() if chain}

    def _legs(self, path: KeyPath, names: Sequence[str]) -> list[Leg]:
        found = [self.problems.find((*path, "members"), name, "members", self.members) for name in names]
        if len(chain := [member for member in found if member]) < len(names):
            return []
        backward = len(chain) > 1 and chain[0].end not in (chain[1].start, chain[1].end)
        node, reached, legs = chain[0].end if backward else chain[0].start, 0.0, list[Leg]()
        for member in chain:
            if node not in (member.start, member.end) or any(leg.member == member.name for leg in legs):
                self.problems.add(
                    (*path, "members"),
                    f"the chain breaks here: it does not go on from member {legs[-1].member}. List each "
                    "member once, in order, end to end.",
                    member.name,
                )
                return []
            forward, length = node == member.start, self.length(member)
            legs.append(Leg(member.name, reached + length * (not forward), 1 if forward else -1, length))
            node, reached = member.end if forward else member.start, reached + length
        return legs

    def _fitted(self, path: KeyPath, name: str, keys: TendonKeys, legs: list[Leg]) -> Tendon | None:
        length, first, last = sum(leg.length for leg in legs), keys.profile[0][0], keys.profile[-1][0]
        if max(first, abs(last - length)) > max(LENGTH_SLACK * length, MM):
            show = self.units.show
            self.problems.add(
                (*path, "profile"),
                f"it runs from {show(first, 'length')} to {show(last, 'length')}, but the chain is "
                f"{show(length, 'length')} long. Start at 0, and end there.",
            )
            return None
        profile = tuple(((place - first) * length / (last - first), height) for place, height in keys.profile)
        steel = keys.force, keys.area, keys.bonded, keys.Ep, keys.fpk
        return Tendon(name, tuple(legs), *steel, profile, _degree(keys), keys.case)

    def _check_heights(self, path: KeyPath, tendon: Tendon) -> None:
        show = self.units.show
        for leg in tendon.legs:
            member = self.members[leg.member]
            for section, ends in zip(
                member.sections, pairwise((0.0, *member.changes, leg.length)), strict=True
            ):
                if isinstance(section, ElasticSection):
                    self.problems.add(
                        (*path, "members"), f"member {leg.member} is elastic. Give it a concrete section."
                    )
                    return
                places = leg.origin + leg.sense * np.linspace(*ends, SAMPLES)
                places = np.r_[places, np.array(tendon.profile)[:, 0].clip(places.min(), places.max())]
                heights, depth = tendon.heights(places, places)[0].round(9) + 0.0, section.shape.depth
                if (
                    np.abs(heights - depth / 2)[worst := np.abs(heights - depth / 2).argmax()]
                    > depth / 2 - LEAST_COVER
                ):
                    self.problems.add(
                        (*path, "profile"),
                        f"at {show(places[worst], 'length')} its height is "
                        f"{show(heights[worst], 'section')}, outside "
                        f"the concrete of member {leg.member}, which is {show(depth, 'section')} deep. "
                        f"Heights are "
                        "above the soffit, in section units; a parabola may overshoot its points.",
                    )
                    return


def _degree(keys: TendonKeys) -> int:
    return 1 if keys.curve == "straight" or (keys.curve is None and len(keys.profile) == 2) else 2
