"""Tables as people keep them. The clean ones give 12.5·7 + 8.25·3.25 + 40.5 = 154.8 kN."""

import pytest
from pytest import approx
from support.references import DATA, sample, warned

import frameplug

FOLDER = DATA / "tables"


def run(**tables):
    files = {table: f"{table}.csv" for table in ("nodes", "members", "supports", "loads")} | tables
    paths = {
        table: file | {"file": FOLDER / file["file"]} if isinstance(file, dict) else FOLDER / file
        for table, file in files.items()
    }
    return frameplug.run(sample("tables/frame", **paths))


def total(result):
    return result.cases["all"]["cracked"]["total_reaction"][2]


@pytest.mark.parametrize(
    ("table", "file", "said"),
    [
        ("nodes", "upper_MM.csv", None),
        ("nodes", "node_no.csv", None),
        ("loads", "load_dash.csv", None),
        ("loads", "merged_case.xlsx", None),
        ("nodes", "empty_z.csv", "column z is empty"),
        ("members", "footer.xlsx", "Checked: JS"),
        ("loads", "side_note.xlsx", "column number 8 was skipped"),
        ("members", "members_length_col.csv", '"Length" was skipped'),
        ("nodes", "etabs_joints.csv", '"Story" was skipped'),
        (
            "nodes",
            {"file": "sap_joints.csv", "columns": {"name": "Joint", "x": "XorR"}},
            '"CoordSys", "CoordType"',
        ),
    ],
)
def test_read_as_the_clean_ones(table, file, said):
    result, clean = run(**{table: file}), run()
    assert total(result) == approx(154.8125)
    assert result.cases == clean.cases
    assert warned(result, said) if said else result.warnings == clean.warnings


def test_a_load_merged_over_two_rows_acts_on_both():
    assert total(run(loads="merged_load.xlsx")) == approx(12.5 * (7 + 3.25) + 10 + 40.5)


def test_totals_are_skipped_and_said(tmp_path):
    (tmp_path / "n.csv").write_text((FOLDER / "nodes.csv").read_text() + "Total,13,7,0\n")
    (tmp_path / "l.csv").write_text((FOLDER / "loads.csv").read_text() + ",Sum:,-20.75,-40.5,\n")
    result = run(nodes=tmp_path / "n.csv", loads=tmp_path / "l.csv")
    assert (total(result), sum("skipped as a total" in warning for warning in result.warnings)) == (
        approx(154.8125),
        2,
    )


@pytest.mark.parametrize(
    ("file", "words"), [("load_positive.csv", "UPWARD"), ("load_zero_fill.csv", "TRIANGLE")]
)
def test_doubtful_loads_run_with_a_warning(file, words):
    assert warned(run(loads=file), words)


@pytest.mark.parametrize(
    ("table", "file", "words"),
    [
        ("loads", "load_above_header.csv", 'line 1: .*"edge1".* stands above the headings'),
        ("supports", "sup_roller.csv", r'\["uy", "uz"\] along X'),
        ("nodes", "sap_joints.csv", "columns = "),
    ],
)
def test_refused_with_the_remedy(table, file, words):
    with pytest.raises(frameplug.InputError, match=words):
        run(**{table: file})


def test_a_column_that_might_be_a_load_is_never_passed_over(tmp_path):
    (tmp_path / "l.csv").write_text("case,member,wz,live\nG,floor,-12.5,-3\n")
    with pytest.raises(frameplug.InputError, match='unknown heading "live"'):
        run(loads=tmp_path / "l.csv")


def test_a_total_that_repeats_its_member_and_new_units_part_way_down(tmp_path):
    (tmp_path / "l.csv").write_text(
        "case,member,wz,note\nG,floor,-10,Slab\nG,floor,-2,Finishes\nG,floor,-12,Total\n"
    )
    assert total(run(loads=tmp_path / "l.csv")) == approx(84)
    (tmp_path / "l.csv").write_text("member,wz\n,N/m\nfloor,-10\nmember,wz\n,kN/m\nfloor,-10\n")
    with pytest.raises(frameplug.InputError, match="line 5: .* new units"):
        run(loads=tmp_path / "l.csv")


def test_a_load_merged_beside_two_rows_of_one_member_acts_once(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for row in (["member", "wz", "Pz", "at"], ["floor", -10, -20, 2], [None, None, -30, 4], ["edge1", -4]):
        book.active.append(row)
    for cells in ("A2:A3", "B2:B3", "A4:A5", "B4:B5"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "l.xlsx")
    assert total(run(loads=tmp_path / "l.xlsx")) == approx(70 + 50 + 13)
