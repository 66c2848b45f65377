"""A user's mistake gets a message with the place, the value and the remedy."""

import pytest
from support.builders import beam_section, elastic_section, one_member
from support.references import DATA, case_keys

import frameplug
from frameplug import InputError, UnstableError

LOAD = [{"members": ["m"], "uniform": [0, 0, -10]}]


def changed(path, value):
    keys = table = case_keys("spandrel")
    *parents, last = path.split(".")
    for part in parents:
        table = table[int(part)] if part.isdigit() else table.setdefault(part, {})
    table[last] = value
    return keys


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("sections.edge.width", 0.3, r'sections.edge.width = 0.3: .*write "0.3 m"'),
        ("materials.concrete.fck", 30e6, r"fck = 30000000.0: .*a value in Pa"),
        ("materials.concrete.fck", 4000, r"a value in psi"),
        ("materials.concrete.Ec", 33, r"a value in GPa"),
        ("sections.edge.depth", "24 kN", r'"kN" is not a unit of this quantity'),
        ("sections.edge.depth", "9**9**9 m", r"not a unit"),
        ("sections.edge.depth", float("nan"), r"not a usable number"),
        ("sections.edge.depth", -500, r"more than zero"),
        ("sections.edge.dept", 500, r'unknown key. Did you mean "depth"'),
        ("sections.edge.bars.0.diamter", 16, r'bars\[1\].diamter: unknown key. Did you mean "diameter"'),
        ("sections.edge.bars.0.from_top", 600, r"outside the section"),
        ("sections.edge.bars.0.from_side", 6, r"sticks out of the concrete"),
        ("sections.edge.web", 200, r'"rectangle" has no use for this'),
        ("sections.edge.crack_height", 0.3, r"does not suit a depth of 500 mm"),
        ("sections.edge", elastic_section(A=0.18), r"A = 0.18: .*m\^2"),
        ("analysis.method", "average", r'Did you mean "averaged"'),
        ("members.A-J.section", "edg", r'members.A-J.section = "edg": .*Did you mean "edge"'),
        ("members.A-J.offsets", [200, 200], r"leave none of the member's 2 m"),
        ("nodes.J", [0, -2, 0], r"members.A-J: zero length: nodes A and J"),
        ("nodes.J", [0, 0], r"too few values"),
        ("nodes.C", [6000, 0, 0], r"Are the coordinates in mm"),
        ("units.length", "mm", r"Are the coordinates in m\?"),
        ("nodes.stray", [9, 9, 0], r"no member or wall reaches stray"),
        ("loads.0.uniform", [0, 0, -1], r"needs `members`"),
        ("loads.0.nodes", ["M", "M"], r"listed twice"),
        ("loads.0.settlement", [0, 0, -0.01], r"node M has no support in uz"),
        ("combinations.service.factors", {"g": 1}, r'Did you mean "G"'),
        ("combinations.service.after", ["service"], r"is a circle"),
        (
            "diaphragms.roof",
            {"nodes": ["J", "M"], "level": 0.02},
            r"node J is at z = 0 m, off the floor's level",
        ),
        ("format", 2, r"Upgrade frameplug"),
        ("loads", [], r"no load|no such name"),
    ],
)
def test_refused(path, value, message):
    with pytest.raises(InputError, match=message):
        frameplug.run(changed(path, value))


def test_every_problem_is_reported_at_once_with_its_line(tmp_path):
    text = (DATA / "spandrel.toml").read_text()
    for good, bad in (
        ("width = 300", "width = 0.3"),
        ("fct =", "ftc ="),
        ('["M", "C"]', '["M", "D"]'),
        ("count = 4", "count = 40"),
    ):
        text = text.replace(good, bad)
    (tmp_path / "m.toml").write_text(text)
    with pytest.raises(InputError) as raised:
        frameplug.run(tmp_path / "m.toml")
    lines = [
        number
        for number, line in enumerate(text.split("\n"), 1)
        if any(bad in line for bad in ("0.3", "ftc", '"D"', "= 40"))
    ]
    assert sorted(int(problem.split("line ")[1].split(":")[0]) for problem in raised.value.problems) == lines


def hinged_in_the_middle():
    model = one_member(["ux", "uy", "uz", "rx", "rz"], None, LOAD, releases={"end": "My"})
    model["nodes"]["C"] = [12, 0, 0]
    model["supports"]["C"] = "pinned"
    model["members"]["n"] = {"nodes": ["B", "C"], "section": "s"}
    return model


def askew():
    """A beam on pins at 30° in plan, with coordinates rounded as people round them."""
    model = one_member("pinned", "pinned", LOAD)
    model["nodes"] |= {"B": [5.196, 3, 0], "C": [10.392305, 6, 0]}
    model["supports"]["C"] = "pinned"
    model["members"]["n"] = {"nodes": ["B", "C"], "section": "s"}
    return model


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (one_member("pinned", "pinned", LOAD), r"node A is free to turn about X \(rx\), with member m"),
        (askew(), r"free to turn about X"),
        (one_member(["uy", "uz", "rx"], ["uy", "uz"], LOAD), r"free to move along X"),
        (
            one_member("fixed", "fixed", LOAD, releases={"start": "T", "end": "T"}),
            r"Member m is free to spin",
        ),
        (one_member(None, None, LOAD), r"nodes A, B has no support"),
        (hinged_in_the_middle(), r"node B is free to move along Z"),
    ],
)
def test_mechanisms_are_named_even_if_no_load_excites_them(model, message):
    with pytest.raises(UnstableError, match=message):
        frameplug.run(model)


def test_a_solve_out_of_equilibrium_is_never_returned():
    model = one_member(
        {"springs": dict.fromkeys(["ux", "uy", "uz", "rx", "ry", "rz"], 1e-9)}, None, LOAD, beam_section()
    )
    with pytest.raises(UnstableError):
        frameplug.run(model)


def test_a_model_in_code_is_checked_when_it_is_made():
    assert frameplug.run(frameplug.Model(**case_keys("two_span"))).converged
    with pytest.raises(InputError, match="fck"):
        frameplug.Model(**changed("materials.concrete.fck", "strong"))
