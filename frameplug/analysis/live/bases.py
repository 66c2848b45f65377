"""The stiffness that the cracked ratios multiply: an element's own, unless that is plainly not gross."""

import numpy as np

from frameplug.analysis.live.selection import inertia_names, section_turn
from frameplug.analysis.live.walls import MISMATCH
from frameplug.engine.live.elements import Beam
from frameplug.errors import InputError
from frameplug.model.arrays import Array
from frameplug.model.assignment import Assignment, Binding
from frameplug.model.named import Stiffness
from frameplug.units import FOOT, INCH, KIP, MPA
from frameplug.wording import some

NAMES = ("EIy", "EIz", "GJ")
SAME = 0.02
TENFOLD = 0.3
"""In ln. A modulus this near to ten times the section's, or a tenth, is a tonne taken for a kilonewton."""
CREDIBLE = (0.15, 3.0)
"""An element's modulus over its section's, from heavy creep or reduction to a careless guess."""
WEAKEST = 12 * MPA
"""Eurocode 2's lowest class. Up to this, a strength in a script in inches or feet was likely meant in ksi."""
UNITS = "The units look wrong: `units.force` and `units.length` must be the script's"


def stiffness_unit(binding: Binding) -> Stiffness:
    """The script's, in SI units."""
    rigidity = binding.force * binding.length**2
    return Stiffness.of(EA=binding.force, bending=rigidity, GJ=rigidity, shear=binding.force)


def own_stiffness(beams: list[Beam], turns: Array, binding: Binding) -> Stiffness:
    """In the sections' axes and SI units. NaN where an element has none that can be set."""
    rows = [
        [beam.GJ, *(beam.properties[name] for name in ("E", "A", *inertia_names(turn)))]
        for beam, turn in zip(beams, turns, strict=True)
    ]
    GJ, E, A, Iy, Iz = np.reshape(rows, (-1, 5)).T
    return Stiffness.of(EA=E * A, EIy=E * Iy, EIz=E * Iz, GJ=GJ, shear=np.inf) * stiffness_unit(binding).array


def choose_bases(
    assignments: list[Assignment], beams: list[Beam], own: Stiffness, gross: Stiffness, binding: Binding
) -> tuple[Stiffness, list[str]]:
    """With warnings. Refuses to reduce a stiffness that is not the section's gross one."""
    ratios = np.array([getattr(own, name) / getattr(gross, name) for name in NAMES]).T
    off = np.abs(np.nan_to_num(ratios, nan=1.0) - 1).max(axis=1, initial=0.0)
    suspects: dict[tuple[Assignment, str], list[int]] = {}
    for member, (assignment, beam) in enumerate(zip(assignments, beams, strict=True)):
        modulus = _modulus_ratio(assignment, beam, binding)
        if assignment.base is None and off[member] > MISMATCH:
            verdict = "differs"
        elif assignment.base == "section" and abs(abs(np.log(modulus)) - np.log(10)) < TENFOLD:
            verdict = "tenfold"
        elif beam.fibres and not _fibres_fit(assignment, beam, binding):
            verdict = "fibres"
        elif modulus < CREDIBLE[0] or modulus > CREDIBLE[1]:
            verdict = "modulus"
        elif assignment.base == "section" and off[member] > SAME:
            verdict = "replaced"
        else:
            continue
        suspects.setdefault((assignment, verdict), []).append(member)
    problems, warnings = [], []
    for (assignment, verdict), members in suspects.items():
        first, name = members[0], assignment.section.name
        head = f"{assignment.selection.place}: element {some(beams[m].element.tag for m in members)}"
        modulus = _modulus_ratio(assignment, beams[first], binding)
        if verdict == "differs":
            unit = binding.force * binding.length**2
            numbers = "; ".join(
                f"{key} is {getattr(own, key)[first] / unit:.4g} in the element and "
                f"{getattr(gross, key)[first] / unit:.4g} in the section"
                for key, ratio in zip(NAMES, ratios[first], strict=True)
                if abs(ratio - 1) > MISMATCH
            )
            advice = _advice(beams[first], ratios[first], modulus, gross.EIy[first] / gross.EIz[first])
            problems.append(
                f'{head} does not have the gross stiffness of section "{name}": {numbers}. {advice}.'
            )
        elif verdict == "fibres":
            problems.append(
                f'{head} has fibres that do not fill section "{name}". Check its size, `top` and the units.'
            )
        elif verdict == "replaced":
            warnings.append(
                f'{head} takes the gross stiffness of section "{name}" in place of its own, so `elastic` is '
                "no longer the script's own result."
            )
        else:
            text = f'{head} has {modulus:.3g} times the modulus of section "{name}". {_units(modulus)}.'
            (problems if verdict == "tenfold" else warnings).append(text)
    if problems:
        raise InputError(*problems)
    replaced = np.isnan(own.array) | np.array([one.base == "section" for one in assignments], bool)
    return Stiffness(np.where(replaced, gross.array, own.array)), warnings


def strength_warnings(binding: Binding) -> list[str]:
    if not np.isclose(binding.length, [INCH, FOOT]).any():
        return []
    strengths = {assignment.section.material.fck for assignment in binding.assignments}
    return [
        f"fck is only {fck / MPA:.3g} MPa, or {fck * INCH**2 / KIP:.2g} ksi. If ksi were meant, write "
        f'"{fck / MPA:.3g} ksi".'
        for fck in sorted(strengths)
        if fck <= WEAKEST
    ]


def _modulus_ratio(assignment: Assignment, beam: Beam, binding: Binding) -> float:
    E = beam.properties["E"] * binding.force / binding.length**2
    return 1.0 if np.isnan(E) else max(E / assignment.section.material.Ec, 1e-30)


def _fibres_fit(assignment: Assignment, beam: Beam, binding: Binding) -> bool:
    assert beam.fibres
    shape, turn = assignment.section.shape, section_turn(beam, binding.up, assignment.top)
    reach = np.ptp(beam.fibres.places @ turn[1:, 1:].T, axis=0) * binding.length
    area = beam.fibres.areas.sum() * binding.length**2
    return abs(area / shape.area - 1) <= MISMATCH and bool(
        (reach <= (1 + SAME) * np.array([shape.width, shape.depth])).all()
    )


def _units(modulus: float) -> str:
    tenth = abs(np.log(10 * modulus)) < TENFOLD
    return UNITS + ('. A tenth is what "tf" gives when taken for "kN", or "kgf" for "N"' if tenth else "")


def _advice(beam: Beam, ratios: Array, modulus: float, slenderness: float) -> str:
    """`slenderness` is the section's EIy over its EIz."""
    bending, properties = ratios[:2][~np.isnan(ratios[:2])], beam.properties
    choice = 'set base = "section" to replace its stiffness, or base = "model" to multiply it anyway'
    if modulus < CREDIBLE[0] or modulus > CREDIBLE[1]:
        return _units(modulus)
    if (np.abs(bending - 1) <= MISMATCH).all():
        polar = abs(properties["J"] / (properties["Iy"] + properties["Iz"] or np.nan) - 1) < SAME
        if polar:
            cause = "J alone differs: it is the polar moment Iy + Iz, which is not the torsion constant"
        else:
            cause = f"GJ alone differs, and looks {'already reduced' if ratios[2] < 1 else 'like a guess'}"
    elif not (np.abs(ratios[:2] * [slenderness, 1 / slenderness] - 1) > MISMATCH).any():
        cause = "Iy and Iz look swapped: check the element's vecxz, and `up`"
    elif (np.abs(bending / modulus - 1) <= MISMATCH).all():
        cause = (
            f"Its E is {modulus:.2f} times the material's: give that `Ec`, unless the element is already "
            "reduced"
        )
    elif np.nanmax(ratios) <= 1 + MISMATCH:
        cause = "The element looks already reduced"
    else:
        cause = "Check that this is its section"
    return f"{cause}. Or {choice}"
