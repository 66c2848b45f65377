"""A combination's cracked result against its limits in service."""

from collections.abc import Mapping
from dataclasses import fields, replace

import numpy as np

from frameplug.analysis.frame import Frame
from frameplug.analysis.parts.slabs.found import slab_state
from frameplug.analysis.states import State, span_deflections
from frameplug.findings.cases import Case
from frameplug.findings.service import LimitCheck, LimitChecks
from frameplug.mechanics.strength.utilisation import CEILING
from frameplug.model.actions.limits import Limits
from frameplug.model.arrays import Array, share
from frameplug.model.layout import TIE
from frameplug.wording import said_once, some


def with_verdict(
    case: Case, limits: Limits, frame: Frame, now: State, before: State | None, sound: bool
) -> Case:
    """`before` is the state from which deflection is added, and `sound` whether that one converged."""
    members, prestress = case.members.greatest, case.prestress
    widths = _by_place("member", members.names, members.columns.crack_width)
    widths |= {f"slab {name}": slab.crack_width for name, slab in (case.slabs or {}).items()}
    values = {"span_over_deflection": _sags(frame, now), "crack_width": widths}
    if before:
        added = replace(
            now,
            displacements=now.displacements - before.displacements,
            deflection=now.deflection - before.deflection,
        )
        values["span_over_added_deflection"] = _sags(frame, added)
    for key in ("steel_stress", "concrete_stress"):
        values[key] = _by_place("member", members.names, getattr(members.columns, key))
        values[key] |= {f"wall {name}": getattr(wall, key) for name, wall in case.walls.items()}
        values[key] |= {f"slab {name}": getattr(slab, key) for name, slab in (case.slabs or {}).items()}
    for name, stirrups in _by_place("member", members.names, members.columns.stirrup_stress).items():
        values["steel_stress"][name] = max(values["steel_stress"][name], stirrups)
    if prestress and prestress.first is not None:
        for key, column in (("tendon_stress", "tendon_stress"), ("decompression", "decompression_ratio")):
            greatest = np.maximum.reduceat(getattr(prestress.columns, column), prestress.first[:-1])
            values[key] = _by_place("member", prestress.names, greatest)

    checks, warnings = {}, []
    for key in (one.name for one in fields(LimitChecks) if getattr(limits, one.name)):
        if not values.get(key):
            warnings.append(f"the limit on {key} is NOT CHECKED: nothing in the model has one.")
            continue
        unbounded = _uncontrolled(case) if key == "crack_width" else []
        checks[key] = check = _check(
            key, float(getattr(limits, key)), values[key], unbounded, sound and case.convergence.converged
        )
        if failing := sorted(
            (place for place, ratio in check.ratios.items() if ratio > 1),
            key=lambda place: -check.ratios[place],
        ):
            warnings.append(
                f"FAILED the limit on {key}, by a ratio of up to {check.ratio:.3g}: "
                f"{said_once(some(failing))}."
            )
    if limits.crack_width and any(len(wall.cracks) for wall in case.walls.values()):
        warnings.append("the limit on crack_width is NOT CHECKED in walls.")
    return replace(case, limits=LimitChecks(**checks), warnings=case.warnings + warnings)


def _by_place(kind: str, names: list[str], values: Array) -> dict[str, float]:
    return {f"{kind} {name}": value for name, value in zip(names, values.tolist(), strict=False)}


def _sags(frame: Frame, state: State) -> dict[str, float]:
    """Deflection over span, of each span and each slab's panel."""
    spans = frame.layout.spans
    found = _by_place(
        "span",
        spans.names,
        np.abs(span_deflections(frame.layout, state.deflection).relative_deflection) / spans.lengths,
    )
    for slab in frame.slabs:
        panels = slab_state(slab, state.slabs[slab.name], state.displacements, state.reactions).panels
        names = [f"{number} of slab {slab.name}" for number in range(1, len(panels.span) + 1)]
        found |= _by_place("panel", names, share(np.abs(panels.relative_deflection), panels.span))
    return found


def _uncontrolled(case: Case) -> list[str]:
    """Cracked with no bars, so that the width has no bound."""
    flags = {f"member {name}": raised for name, raised in case.members.flags.items()}
    flags |= {f"slab {name}": slab.flags for name, slab in (case.slabs or {}).items()}
    return [
        place for place, raised in flags.items() if {"unreinforced_crack", "torsion_failure"} & set(raised)
    ]


def _check(
    key: str, limit: float, values: Mapping[str, float], unbounded: list[str], converged: bool
) -> LimitCheck:
    at_least = key.startswith("span_over")
    ratios = {place: value * limit if at_least else value / limit for place, value in values.items()}
    ratios |= dict.fromkeys(unbounded, CEILING)
    top = max(ratios.values())
    place = next(place for place, ratio in ratios.items() if ratio >= top * (1 - TIE))
    worst = (
        np.nan
        if place in unbounded
        else float(share(1.0, values[place], np.nan))
        if at_least
        else values[place]
    )
    return LimitCheck(limit, worst, place, top, converged and top <= 1, ratios)
