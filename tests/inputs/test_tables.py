"""Files as people save them. Each variant must give the structure that the same keys give, written out."""

import csv
import datetime
import io
import json
import tomllib
import unicodedata

import jsonschema
import openpyxl
import pytest
from support.builders import CONCRETE, beam_section
from support.references import CASES, DATA, MODELS, case_keys

import frameplug
from frameplug import InputError, limits
from frameplug.inputs.model import check_model
from frameplug.inputs.schema.model import json_schema
from frameplug.inputs.source import read_source, source_from

REST = {"materials": CONCRETE, "sections": {"балка": beam_section()}}
WRITTEN_OUT = REST | {
    "nodes": {"1": [0, 0, 0], "2": [6.5, 0, 0], "Узел й": [6.5, 4.25, 0], "4": [12.125, 0, 0]},
    "members": {
        "m1": {"nodes": [1, 2], "section": "балка", "offsets": [0.25, 0]},
        "m2": {"nodes": [2, "Узел й"], "section": "балка", "releases": {"end": ["My", "Mz"]}},
        "m3": {"nodes": [2, 4], "section": "балка", "roll": 2.5},
    },
    "supports": {
        "1": "fixed",
        "Узел й": {"fixed": ["ux", "rx", "ry", "rz"], "springs": {"uz": 12500.5}},
        "4": "pinned",
    },
    "loads": [
        {"case": "G", "members": ["m1", "m2"], "uniform": [0, 0, -12.5]},
        {"case": "G", "members": ["m3"], "trapezoid": [[0, 0, -1.125], [0, 0, 0]], "between": [1, 2.5]},
        {"case": "Q", "nodes": [2], "force": [0, 0, -20.25]},
        {"case": "Q", "members": ["m3"], "point": [0, 0, -50], "at": 0.5},
    ],
}
TABLES = {
    "nodes": [
        ["name", "x", "y", "z"],
        [1, 0, 0, 0],
        [2, 6.5, 0, 0],
        ["Узел й", 6.5, 4.25, 0],
        [4, 12.125, 0, 0],
    ],
    "members": [
        ["name", "start", "end", "section", "roll", "release_end", "offset_start"],
        ["m1", 1, 2, "балка", None, None, 0.25],
        ["m2", 2, "Узел й", "балка", None, "My Mz", None],
        ["m3", 2, 4, "балка", 2.5, None, None],
    ],
    "supports": [
        ["node", "fixed", "ux", "k_uz"],
        [1, "fixed", 0, None],
        ["Узел й", "rx ry rz", 1, 12500.5],
        [4, "pinned", None, None],
    ],
    "loads": [
        ["case", "member", "node", "wz", "wz2", "from", "to", "Fz", "Pz", "at"],
        ["G", "m1 m2", None, -12.5, None, None, None, 0, 0, 0],
        ["G", "m3", None, -1.125, 0, 1, 2.5, None, None, None],
        ["Q", None, 2, None, None, None, None, -20.25, None, None],
        ["Q", "m3", None, None, None, None, None, None, -50, 0.5],
    ],
}


def as_csv(rows, separator=",", number=str, **options):
    text = io.StringIO()
    cells = [[number(cell) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(text, delimiter=separator, **options).writerows(cells)
    return text.getvalue()


def comma(value):
    return str(value).replace(".", ",")


def grouped(value):
    return f"{value:,}".translate(str.maketrans(",.", "\xa0,"))


def headed(rows, change):
    return [[change(heading) for heading in rows[0]], *rows[1:]]


ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251")
VARIANTS = {
    "clean": as_csv,
    **{encoding: lambda rows, to=encoding: as_csv(rows).encode(to) for encoding in ENCODINGS},
    "semicolons": lambda rows: as_csv(rows, ";"),
    "semicolons and decimal commas": lambda rows: as_csv(rows, ";", comma),
    "Russian Excel": lambda rows: as_csv(rows, ";", grouped).encode("cp1251"),
    "Excel's Unicode text": lambda rows: as_csv(rows, "\t", comma).encode("utf-16"),
    "quoted decimal commas": lambda rows: as_csv(rows, ",", comma),
    "thousands": lambda rows: as_csv(rows, ",", "{:,}".format),
    "exponents and typeset minus": lambda rows: as_csv(rows, ",", lambda v: f"{v:.6E}".replace("-", "−")),
    "all quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL),
    "old Mac lines": lambda rows: as_csv(rows, lineterminator="\r"),
    "padded": lambda rows: as_csv(rows).replace(",", " , "),
    "trailing separators": lambda rows: as_csv([[*row, None, None] for row in rows]),
    "upper case": lambda rows: as_csv(headed(rows, str.upper)),
    "spaced headings": lambda rows: as_csv(headed(rows, lambda word: word.replace("_", " ").title())),
    "title rows": lambda rows: "sep=;\nMarket hall, 2nd floor\n\n" + as_csv([["By", "AB"], *rows], ";"),
    "empty rows": lambda rows: as_csv([[], rows[0], [None] * 4, rows[1], [], *rows[2:], [None] * 4]),
    "comments": lambda rows: as_csv([["# from the drawing", "rev. B"], *rows[:2], ["# span 2"], *rows[2:]]),
    "columns reordered": lambda rows: as_csv([row[::-1] for row in rows]),
    "notes": lambda rows: as_csv([[*row, "see sheet 4" if i else "Note"] for i, row in enumerate(rows)]),
    "headings repeated": lambda rows: as_csv([*rows[:2], rows[0], *rows[2:]]),
    "pandas' row count": lambda rows: as_csv([[i - 1 if i else None, *row] for i, row in enumerate(rows)]),
    "decomposed letters": lambda rows: unicodedata.normalize("NFD", as_csv(rows)),
}


def structure(source):
    built = check_model(source).structure
    members = [
        (m.name, m.start, m.end, m.sections[0].name, m.roll, m.releases, m.offsets) for m in built.members
    ]
    return built.nodes, built.supports, members, built.loads


def write(folder, variant=as_csv, **replaced):
    """A model in a folder of its own, whose tables lie beside it."""
    keys = dict(REST)
    for name, rows in TABLES.items():
        content = replaced.get(name) or variant(rows)
        (folder / f"{name}.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        keys[name] = f"{name}.csv"
    (folder / "m.json").write_text(json.dumps(keys))
    return folder / "m.json"


EXPECTED = structure(source_from(WRITTEN_OUT))


@pytest.mark.parametrize("variant", VARIANTS)
def test_csv_variants(tmp_path, variant):
    assert structure(read_source(write(tmp_path, VARIANTS[variant]))) == EXPECTED


@pytest.mark.parametrize(
    "nodes",
    [
        "Node,X [mm],Y (mm),Z [mm]\n1,0,0,0\n2,6500,0,0\nУзел й,6500,4250,0\n4,12125,0,0",
        "Joint,X,Y\nText,mm,cm\n1,0,0\n2,6500,0\nУзел й,6500,425\n4,12125,0",
        "№;х, м;у, м\n1;0;0\n2;6,5;0\nУзел й;6500 мм;4,25\n4;12,125;0",
    ],
)
def test_units_in_headings_under_them_and_in_cells(tmp_path, nodes):
    found = structure(read_source(write(tmp_path, nodes=nodes)))[0]
    assert found == {name: pytest.approx(place) for name, place in EXPECTED[0].items()}


def test_a_name_saved_as_a_decimal(tmp_path):
    loads = as_csv(TABLES["loads"]).replace("Q,,2,", "Q,,2.0,")
    assert structure(read_source(write(tmp_path, loads=loads))) == EXPECTED


def test_a_guessed_code_page_is_said_and_can_be_named(tmp_path):
    assert "read as cp1251" in read_source(write(tmp_path, VARIANTS["cp1251"])).warnings[0]
    (tmp_path / "dos.csv").write_bytes(as_csv(TABLES["nodes"]).encode("cp866"))
    source = source_from(WRITTEN_OUT | {"nodes": {"file": tmp_path / "dos.csv", "encoding": "cp866"}})
    assert (structure(source), source.warnings) == (EXPECTED, [])


def test_a_code_page_whose_only_sign_is_a_hard_space(tmp_path):
    (tmp_path / "n.csv").write_bytes(b"name;x;y\nA;1\xa0250,5;0")
    assert source_from({"nodes": tmp_path / "n.csv"}).keys["nodes"] == {"A": [1250.5, 0, 0]}


def workbook(path, change=lambda book: None):
    book = openpyxl.Workbook()
    for name, rows in TABLES.items():
        sheet = book.create_sheet(name.title())
        for row in (["Market hall"], [], *rows):
            sheet.append([None, *row])
    change(book)
    book.save(path)
    return REST | dict.fromkeys(TABLES, str(path))


def test_a_workbook(tmp_path):
    def retype(book):
        book["Nodes"]["B4"], book["Nodes"]["C5"] = "1", "6,5"
        book["Nodes"].title = "Узлы"

    keys = workbook(tmp_path / "m.xlsx", retype)
    for reference in (keys["nodes"] + "#узлы", {"file": keys["nodes"], "sheet": "Узлы"}):
        assert structure(source_from(keys | {"nodes": reference})) == EXPECTED
    with pytest.raises(InputError, match='no sheet "nodes", only .*Узлы'):
        source_from(keys)


def test_a_workbook_s_faults_are_given_by_cell_all_at_once(tmp_path):
    def spoil(book):
        book["Nodes"]["C5"], book["Nodes"]["D6"] = "=3+3.5", datetime.date(2026, 4, 25)
        book["Loads"]["E4"], book["Members"]["E6"], book["Loads"]["B5"] = "#REF!", "балк", None

    with pytest.raises(InputError) as caught:
        frameplug.Model(**workbook(tmp_path / "m.xlsx", spoil))
    for words in (
        "sheet Nodes, cell C5: x: this formula has no stored value",
        "sheet Nodes, cell D6: y: this cell has become the date",
        "sheet Loads, cell E4: wz: this cell holds the error #REF!",
        "sheet Loads, cell B5: case: this cell is empty",
        'sheet Members, cell E6: members.m3.section = "балк"',
    ):
        assert words in str(caught.value)


@pytest.mark.parametrize(
    ("table", "content", "words"),
    [
        (
            "nodes",
            "name;x;y\n1;0;0\n2;6,500;0",
            r"line 3, column 2: x = \"6,500\": this could be 6.5 or 6500",
        ),
        ("nodes", "name;x;y\n1;0,5;0\n2;6.500;0", "could be 6.5 or 6500"),
        ("nodes", "name,x,y,z\n1,0,0,0\n2,6,5,0,0", "line 3: .* more cells than there are headings"),
        ("loads", "member,wz,Fz\nm1,-2,\nm2,-2,5,", "line 3: .* decimal commas"),
        ("nodes", 'name,x,y\n1,0,0\n"1",5,0', 'line 3: "1" is in line 2 too'),
        ("nodes", "name,x,y,z\n1,0,,0", "line 2, column 3: y: this cell is empty"),
        ("nodes", "name,x,y,z\n1,0,0,\n2,5,0,3", "line 2, column 4"),
        ("nodes", "name,x,y,z\n1,0,tbc,0", 'y = "tbc": this is not a number'),
        ("nodes", "name,x,y,zz\n1,0,0,3", 'unknown heading "zz". Did you mean "z"'),
        ("nodes", "name,x,y,X\n1,0,0,3", "second column of x"),
        ("nodes", "1,0,0,0\n2,6,0,0", "no row of headings"),
        ("nodes", "name,x,y", "no rows under"),
        ("nodes", "name,x [kN],y\n1,5,0", "not a unit of this quantity"),
        ("supports", "node,ux\n1,maybe", "write 1 or 0"),
        ("nodes", b"PK\x03\x04\x00\x00" + b"x" * 500, "not a text file"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(tmp_path, table, content, words):
    with pytest.raises(InputError, match=f"{table}.csv.*{words}"):
        check_model(read_source(write(tmp_path, **{table: content})))


def test_the_decimal_mark_can_be_named(tmp_path):
    (tmp_path / "n.csv").write_text("name;x;y\nA;6,500;0")
    found = [source_from({"nodes": {"file": tmp_path / "n.csv", "decimal": mark}}).keys for mark in ",."]
    assert [keys["nodes"]["A"][0] for keys in found] == [6.5, 6500]


def test_tables_and_written_loads_mix_and_the_result_repeats_the_run(tmp_path):
    keys = json.loads(write(tmp_path).read_text())
    keys["loads"] = ["loads.csv", {"case": "G", "self_weight": True}]
    (tmp_path / "m.json").write_text(json.dumps(keys))
    result = frameplug.run(tmp_path / "m.json", method="stepped")
    weight = 0.18 * 25 * (6.5 + 4.25 + 5.625)
    loads = 12.5 * (6.5 + 4.25) + 1.125 * 1.5 / 2 + 20.25 + 50
    assert result.cases["all"]["cracked"]["total_reaction"][2] == pytest.approx(weight + loads)
    assert frameplug.run(result["input"]).cases == result.cases


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_encodings_of_model_files(tmp_path, encoding, suffix):
    text = (DATA / "spandrel.toml").read_text().replace("Floor beam", "Ригель Б-1")
    keys = tomllib.loads(text)
    text = json.dumps(keys, ensure_ascii=False, indent=1) if suffix == "json" else text
    (tmp_path / f"m.{suffix}").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_source(tmp_path / f"m.{suffix}").keys == keys


def test_every_fault_of_a_model_file_is_given_with_its_line(tmp_path):
    text = (MODELS / "floor.toml").read_text("utf-8")
    faults = {"fck = 30": "fck = 30e6", "width = 350": "width = 0.35", "depth = 700": "dept = 700"}
    for old, new in faults.items():
        text = text.replace(old, new)
    (tmp_path / "m.toml").write_text(text, "utf-8")
    with pytest.raises(InputError) as caught:
        frameplug.run(tmp_path / "m.toml")
    lines = [text.splitlines().index(new) + 1 for new in faults.values()]
    for problem, line, remedy in zip(
        caught.value.problems, lines, ("Pa", '"0.35 m"', '"depth"'), strict=True
    ):
        assert f"m.toml, line {line}:" in problem
        assert remedy in problem


def test_a_pasted_no_break_space_is_named(tmp_path):
    (tmp_path / "m.toml").write_text("[materials.c]\nfck =\xa030\n", "utf-8")
    with pytest.raises(InputError, match="Line 2 has a no-break space"):
        frameplug.run(tmp_path / "m.toml")


def test_limits_on_files(tmp_path, monkeypatch):
    with (tmp_path / "huge.toml").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 100 MB"):
        frameplug.run(tmp_path / "huge.toml")
    monkeypatch.setattr(limits, "TABLE_ROWS", 4)
    with pytest.raises(InputError, match="over the limit of 4 rows"):
        frameplug.run(write(tmp_path))


def test_the_shipped_schema_is_current_and_takes_what_we_take():
    shipped = json.loads((MODELS / "model.schema.json").read_text())

    def keys(schema):
        return {name: list(table["properties"]) for name, table in (schema["$defs"] | {"": schema}).items()}

    assert keys(shipped) == keys(json_schema())
    examples = [tomllib.loads(path.read_text("utf-8")) for path in MODELS.glob("*.toml")]
    by_table = REST | {
        "nodes": "n.csv",
        "members": {"file": "m.xlsx"},
        "loads": ["l.csv", {"self_weight": True}],
    }
    for model in (*examples, *map(case_keys, CASES), WRITTEN_OUT, by_table):
        jsonschema.validate(model, shipped)
    for wrong in ({"sectons": {}}, {"analysis": {"method": "best"}}, {"materials": {"c": {}}}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(wrong, shipped)
