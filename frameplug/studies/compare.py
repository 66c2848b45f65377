"""One model under the habitual GJ factors, our methods, and soft and stiff bounds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from frameplug.analysis.layout.slabs import UNCHECKED
from frameplug.api import run_checked
from frameplug.errors import UnstableError
from frameplug.inputs.model import Checked, check_model
from frameplug.inputs.source import Source
from frameplug.mechanics.section.cyclic import shear_stiffness
from frameplug.mechanics.section.gross import gross_stiffness
from frameplug.model.building import Design
from frameplug.model.section import ConcreteSection, ElasticSection, Section
from frameplug.report.figures import key_figures, member_peaks
from frameplug.report.text import columns, warning_lines
from frameplug.results.document import Tree
from frameplug.results.sheets import Sheet
from frameplug.results.tables import heading, status
from frameplug.units import Units
from frameplug.wording import printable

REFERENCE, SOFT, STIFF = "averaged", "soft: bars cut", "stiff: interlock"
HABITS = (0.01, 0.15, 0.5)
NEVER_CRACKS = 1e12
"""Pa: a tensile strength that no load reaches."""
LINEAR = {f"GJ x {factor:g}, gross EI": factor for factor in HABITS}
VARIANTS: dict[str, dict[str, Any]] = {
    **{name: {} for name in LINEAR},
    # No torsion law is used here, so the method that needs no solid analysis will do.
    **{f"GJ x {factor:g}, cracked EI": {"gj_factor": factor, "method": "stepped"} for factor in HABITS},
    **{method: {"method": method} for method in (REFERENCE, "dowel", "stepped")},
    SOFT: {"method": REFERENCE, "dowel_law": "none", "interlock": False},
    STIFF: {"method": REFERENCE, "interlock": True},
}


OTHER_BARS = {f"assumed bars x {scale:g}": scale for scale in (0.7, 1.5)}
"""From bars that were cut fine, to those of a generous design."""


@dataclass(frozen=True)
class Comparison:
    units: Units
    cases: dict[str, Tree]
    """For each variant that could be run, its cases."""
    warnings: list[str]
    tried: int

    @property
    def converged(self) -> bool:
        return len(self.cases) == self.tried and all(
            case["converged"] for cases in self.cases.values() for case in cases.values()
        )

    def states(self, name: str) -> dict[str, tuple[Tree, str]]:
        """Of one case: each variant's state and status, the elastic one first."""
        cracked = {
            variant: (cases[name]["cracked"], status(cases[name])) for variant, cases in self.cases.items()
        }
        return {"elastic": (self.cases[REFERENCE][name]["elastic"], "converged")} | cracked

    def sheets(self) -> list[Sheet]:
        overall, members, bounds = Sheet("compare"), Sheet("members"), Sheet("bounds")
        for name in self.cases[REFERENCE]:
            states = self.states(name)
            for variant, (state, verdict) in states.items():
                lead, peaks = {"case": name, "variant": variant}, member_peaks(state)
                overall.extend(lead | key_figures(state, self.units) | {"status": verdict})
                sizes = {heading(key, self.units): peaks[key] for key in ("T", "sagging", "hogging")}
                members.extend(lead | {"member": list(state["members"])} | sizes | {"status": verdict})
            within = [states[variant] for variant in (SOFT, REFERENCE, STIFF) if variant in states]
            verdict = (
                "converged" if [verdict for _, verdict in within] == ["converged"] * 3 else "NOT CONVERGED"
            )
            for member, forces in within[0][0]["members"].items():
                block = {"case": name, "member": member, heading("x", self.units): forces["x"]}
                for force in ("N", "Vy", "Vz", "T", "My", "Mz"):
                    for suffix, pick in (("min", min), ("max", max)):
                        rows = [
                            state["envelope"][member][f"{force}_{suffix}"]
                            if "envelope" in state
                            else state["members"][member][force]
                            for state, _ in within
                        ]
                        block[heading(f"{force}_{suffix}", self.units)] = list(
                            map(pick, zip(*rows, strict=True))
                        )
                bounds.extend(block | {"status": verdict})
        return [overall, members, bounds, Sheet("warnings", {"warning": self.warnings or ["none"]})]

    def summary(self) -> str:
        lines = []
        for name in self.cases[REFERENCE]:
            states = self.states(name)
            reference = member_peaks(states[REFERENCE][0])
            figures = {
                variant: dict(list(key_figures(state, self.units).items())[:5])
                for variant, (state, _) in states.items()
            }
            rows: list[list[Any]] = [["", *figures[REFERENCE], "worst miss in T", "in My"]]
            for variant, (state, verdict) in states.items():
                peaks = member_peaks(state)
                misses = [_worst_miss(peaks, reference, keys) for keys in (["T"], ["sagging", "hogging"])]
                rows.append(
                    [
                        variant + ("" if verdict == "converged" else " NOT CONVERGED"),
                        *figures[variant].values(),
                        *misses,
                    ]
                )
            lines += [f"{printable(name)}: the largest values anywhere", *columns(rows), ""]
        lines.append(
            f"A miss is the member furthest from {REFERENCE}, as a share of the largest value there."
        )
        return "\n".join(lines + warning_lines(self.warnings))


def _worst_miss(peaks: Tree, reference: Tree, keys: list[str]) -> str:
    scale = max(reference[key].max(initial=0.0) for key in keys)
    gap = max((gap for key in keys for gap in peaks[key] - reference[key]), key=abs, default=0.0)
    largest = max(sizes.max(initial=0.0) for sizes in reference.values())
    return f"{gap / scale:+.0%}" if scale > 1e-6 * largest and gap else "-"


def _linear(checked: Checked, factor: float) -> Checked:
    """The analysis that is usual today: nothing cracks, and every concrete GJ is cut by one factor."""

    def gross(section: Section) -> Section:
        if not isinstance(section, ConcreteSection):
            return section
        whole = gross_stiffness(section)
        EA, EIy, EIz, GJ = (row.item() for row in (whole.EA, whole.EIy, whole.EIz, whole.GJ))
        along_z, along_y = (
            shear_stiffness(section)[:, 0] / factor * checked.structure.settings.shear_deformation
        )
        return ElasticSection(section.name, 1.0, factor, EA, EIy, EIz, GJ, shear_areas=(along_z, along_y))

    whole = checked.structure
    sections = {name: gross(section) for name, section in whole.sections.items()}
    members = tuple(
        replace(member, sections=tuple(sections[one.name] for one in member.sections), zones=())
        for member in whole.members
    )
    walls = tuple(replace(wall, cracks="none") for wall in whole.walls)
    slabs = tuple(
        replace(
            slab,
            material=replace(slab.material, fct=NEVER_CRACKS, creep=0.0),
            regions=tuple(replace(region, layers=(None,) * len(region.layers)) for region in slab.regions),
        )
        for slab in whole.slabs
    )
    return replace(
        checked,
        structure=replace(
            whole, sections=sections, members=members, walls=walls, slabs=slabs, design=Design()
        ),
    )


def compare(source: Source, show: Callable[[str], None]) -> Comparison:
    checked = check_model(source)
    # The variants need a dowel law and no fixed factor, whatever the file has chosen.
    own = source.keys.get("analysis", {})
    dropped = ("gj_factor", "dowel_law") if checked.structure.settings.dowel_law == "none" else ("gj_factor",)
    kept = {key: value for key, value in own.items() if key not in dropped}
    source = replace(source, keys=source.keys | {"analysis": kept})
    cases, warnings = {}, []
    variants = VARIANTS | dict.fromkeys(
        OTHER_BARS if checked.structure.design.parts else (), VARIANTS[REFERENCE]
    )
    for variant, settings in variants.items():
        show(variant)
        try:
            model = check_model(source.with_analysis(**settings))
            # Every variant has the same bars, which the cracks of one must not change.
            design = model.structure.design
            design = replace(design, scale=design.scale * OTHER_BARS.get(variant, 1), redesign=False)
            model = replace(model, structure=replace(model.structure, design=design))
            result = run_checked(_linear(model, LINEAR[variant]) if variant in LINEAR else model)
        except UnstableError as error:
            if variant == REFERENCE:
                raise
            warnings.append(f"{variant}: NOT CONVERGED: {error}")
            continue
        cases[variant] = result.cases
        own = (
            result.warnings
            if variant == REFERENCE
            else [one for one in result.warnings if one not in (UNCHECKED, *checked.warnings)]
        )
        warnings += [f"{variant}: {warning}" for warning in own]
    return Comparison(
        checked.units,
        cases,
        sorted(warnings, key=lambda warning: not warning.startswith(REFERENCE)),
        len(variants),
    )
