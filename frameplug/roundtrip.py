"""From an ETABS model to cracked modifiers, and back."""

from collections import Counter
from dataclasses import asdict, replace

import numpy as np

from frameplug.analysis.linear import shake_linear, solve_linear
from frameplug.analysis.run import in_own_model, prepared
from frameplug.errors import InputError
from frameplug.inputs.etabs.cases import OWN_MASS
from frameplug.inputs.etabs.translate import Imported
from frameplug.inputs.model import Checked, check_model
from frameplug.model.structure import Structure
from frameplug.result import Result
from frameplug.results.document import Tree, in_units
from frameplug.results.etabs_file import cracked_file
from frameplug.results.modifiers import Modified, by_object, by_section_and_storey, object_modifiers
from frameplug.wording import suggest

COMPARED = ("My", "Mz", "T", "Vz", "N")
NOTABLE_MISS = 0.15
"""Of the largest moment or torque. Past it, one factor an object earns a warning."""
NEGLIGIBLE = 1e-3
"""Of the largest force or moment: a kind that is smaller everywhere is not compared."""
MOST_COMBINATIONS = 30
"""Of the file's own, for `check` to solve."""


def as_it_stands(imported: Imported, combinations: bool) -> Tree:
    """The model as ETABS has it. It must have been imported with its mass."""
    checked = check_model(imported.source)
    structure, units = prepared(checked.structure), checked.units
    patterns = {name: {name: 1.0} for name in structure.loads if name != OWN_MASS}
    own = list(imported.cases.combinations.items())[: MOST_COMBINATIONS * combinations]
    cases = patterns | {name: factors for name, factors in own if name not in patterns}
    mass, p_delta = imported.mass, imported.p_delta
    mass = replace(
        mass, factors={name: value for name, value in mass.factors.items() if name in structure.loads}
    )
    p_delta = {name: value for name, value in p_delta.items() if name in structure.loads}
    found = in_units(in_own_model(solve_linear, structure, imported.modifiers(), p_delta, cases, mass), units)
    areas = Counter(
        "walls" if area.level is None else "floors" for area in imported.drawing.areas.values() if area.shell
    )
    return {
        "file": imported.file.path.name,
        "units": asdict(units),
        "counts": {"stories": len(imported.drawing.storeys) - 1, "frames": len(structure.members), **areas},
        "p_delta": bool(p_delta),
        "reactions": {name: found["cases"][name]["total_reaction"] for name in patterns},
        **found,
        "unread": [asdict(one) for one in imported.unread],
        "warnings": [*imported.file.warnings, *found["warnings"]],
    }


def case_to_write(imported: Imported, structure: Structure) -> str:
    cases = [*structure.combinations, *structure.seismic]
    if (name := imported.given.write) is not None and name not in cases:
        raise InputError(
            imported.given.problems.worded(("etabs", "write"), f"no such case. {suggest(name, cases)}", name)
        )
    return name or next(iter([*structure.seismic, *cases]), "")


def written_back(imported: Imported, checked: Checked, result: Result) -> Result:
    """With the modifiers of one case, and the file that has them."""
    document, name = dict(result), case_to_write(imported, checked.structure)
    written: Tree = {
        "file": imported.file.path.name,
        "case": name,
        "unread": [asdict(one) for one in imported.unread],
    }
    if not document["cases"][name]["converged"]:
        return Result(document | {"etabs": written}, protected=imported.file.path)
    objects = object_modifiers(imported.drawing, document, name, checked.units.sizes["length"])
    misses = _one_factor(imported, checked, objects, document["cases"][name]["cracked"], name)
    written |= {
        "modifiers": by_object(objects),
        "groups": by_section_and_storey(objects),
        "one_factor": misses,
    }
    warnings = [
        f"{name}: with one factor an object, as in cracked.e2k, {key} in {miss['where']} is "
        f"{miss['worst_miss']:+.0%} of the largest away from our own result."
        for key, miss in misses.items()
        if key in ("My", "T") and abs(miss["worst_miss"]) > NOTABLE_MISS
    ]
    document |= {"etabs": written, "warnings": [*document["warnings"], *warnings]}
    return Result(document, {"cracked.e2k": cracked_file(imported.drawing, objects)}, imported.file.path)


def _one_factor(
    imported: Imported, checked: Checked, objects: list[Modified], cracked: Tree, name: str
) -> Tree:
    """Solves the model as ETABS will have it, but first order, and sets it beside the cracked result."""
    structure, modifiers = (
        prepared(checked.structure),
        imported.modifiers({one.entry.line: one.ratios for one in objects}),
    )
    if name in structure.seismic:
        found = in_own_model(shake_linear, structure, modifiers, structure.seismic[name])
    else:
        cases = {name: structure.combinations[name].factors}
        found = in_own_model(solve_linear, structure, modifiers, {}, cases, None)
    state, members = in_units(found.cases[name], checked.units), list(cracked["peaks"])
    peaks = {
        key: np.reshape(
            [
                [(one[member][f"{key}_max"], one[member][f"{key}_min"]) for member in members]
                for one in (cracked["peaks"], state["members"])
            ],
            (2, -1, 2),
        )
        for key in COMPARED
    }
    largest, misses = max(float(np.abs(both).max(initial=0.0)) for both in peaks.values()), {}
    for key, (ours, theirs) in peaks.items():
        if (top := float(np.abs(ours).max(initial=0.0))) > NEGLIGIBLE * largest:
            gaps = (np.maximum(theirs * (1, -1), 0) - np.maximum(ours * (1, -1), 0)).ravel()
            worst = int(np.abs(gaps).argmax())
            misses[key] = _miss(top, float(np.abs(theirs).max()), gaps[worst], members[worst // 2])
    if len(found.periods):
        misses["period"] = _miss(
            cracked["periods"][0], found.periods[0], found.periods[0] - cracked["periods"][0], "mode 1"
        )
    return misses


def _miss(ours: float, theirs: float, gap: float, where: str) -> Tree:
    return {
        "ours": ours,
        "one_factor": float(theirs),
        "worst_miss": round(float(gap / ours), 4),
        "where": where,
    }
