"""The reference data in tests/data, and how results are compared with it."""

import csv
import json
import os
import tomllib
from pathlib import Path

import numpy as np

import frameplug
from frameplug.analysis.calculator import calculate_section
from frameplug.inputs.model import check_model
from frameplug.inputs.source import source_from
from frameplug.mechanics.section.law import SectionLaw
from frameplug.mechanics.section.response import Memory
from frameplug.mechanics.solid.table import torsion_constant
from frameplug.model.named import Forces
from frameplug.model.settings import Settings
from frameplug.results.document import in_units
from support.builders import CONCRETE

DATA = Path(__file__).parent.parent / "data"
MODELS = Path(__file__).parent.parent.parent / "models"
CASES = ("spandrel", "spiral_spandrel", "two_span", "skew_deck")
PLACES = {"uz": ("displacement", 2), "Fz": ("reaction", 2), "Mx": ("reaction", 3), "My": ("reaction", 4)}


def case_keys(name):
    return tomllib.loads((DATA / f"{name}.toml").read_text())


def example_result(name):
    """A bundled model's result, solved once for all the tests that read it."""
    saved = Path(os.environ["FRAMEPLUG_TEST_FOLDER"], f"{name}.json")
    if not saved.exists():
        draft = saved.with_name(f"{name}-{os.getpid()}")
        frameplug.run(MODELS / f"{name}.toml").save(draft, report=False)
        (draft / "result.json").replace(saved)
    return frameplug.load_result(saved)


def case_error(name, state, nodes):
    """The worst error of any value, over the largest expected value of its kind."""
    expected = json.loads((DATA / f"{name}.expected.json").read_text())[state]
    worst = 0.0
    for kind in (["uz"], ["Fz"], ["Mx", "My"]):
        pairs = [
            (value, nodes[node][PLACES[key][0]][PLACES[key][1]])
            for node, values in expected.items()
            for key, value in values.items()
            if key in kind
        ]
        if scale := max((abs(value) for value, _ in pairs), default=0):
            worst = max(worst, max(abs(ours - value) for value, ours in pairs) / scale)
    return worst


def read_rows(name):
    with (DATA / name).open() as file:
        return [
            {key: text if text.isalpha() else float(text) for key, text in row.items()}
            for row in csv.DictReader(file)
        ]


def checked(section, materials=CONCRETE, **analysis):
    return check_model(
        source_from({"analysis": analysis, "materials": materials, "sections": {"s": section}})
    )


def build(section, materials=CONCRETE):
    return checked(section, materials).structure.sections["s"]


def calculate(section, materials=CONCRETE, **analysis):
    """What `frameplug section --json` prints for this section."""
    model = checked(section, materials, **analysis)
    settings = model.structure.settings
    return in_units(
        calculate_section(model.structure.sections["s"], settings, settings.duration, brief=True), model.units
    )


def block_section(row):
    """The section of a row of cracked_blocks.csv."""
    section = {"shape": row["shape"], "depth": row["depth"], "material": "c30"}
    section["width" if row["shape"] == "rectangle" else "web"] = row["web"]
    for side in ("top", "bottom"):
        if row[f"{side}_width"]:
            section[f"{side}_flange"] = {"width": row[f"{side}_width"], "thickness": row[f"{side}_thickness"]}
    face = "from_bottom" if row["bending"] == "sagging" else "from_top"
    section["bars"] = [
        {"count": 2, "diameter": row["bar"], face: row["bar_axis"], "from_side": row["bar_axis"]}
    ]
    return section | {"crack_height": row["crack_height"], "crack_spacing": row["crack_spacing"]}


def block_ratio(row, **analysis):
    return calculate(block_section(row), **analysis)[row["bending"]]["GJ_ratio"]


def bars_cut(shape, spacing, block):
    """GJcrc/GJ0 of a half block's solution."""
    stiffness, closing = block.stiffness.reshape(3, 3), block.closing.ravel()
    added = block.held.item() + closing @ np.linalg.solve(stiffness, closing)
    return 1 / (1 + 2 * torsion_constant(shape) / spacing * added)


def respond(section, duration="short", method="stepped", **forces):
    """A section's law under forces by name, in N and N·m."""
    named = Forces.of(**forces)
    return SectionLaw(build(section), Settings(method=method), duration).respond(
        named, Memory.blank(len(named))
    )


def only_case(model):
    result = frameplug.run(model)
    assert result.converged
    return list(result.cases.values())[-1]


def sample(path, **changes):
    """The keys of a model in tests/data."""
    return tomllib.loads((DATA / f"{path}.toml").read_text("utf-8")) | changes


def warned(result, words):
    return any(words in warning for warning in result.warnings)
