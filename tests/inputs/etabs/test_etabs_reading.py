"""Files of our own, read and solved as they stand, against closed forms."""

import math
import re
import time

import numpy as np
import pytest
from pytest import approx
from support.etabs import (
    FIXED,
    WEIGHT,
    E,
    G,
    bay,
    building,
    cantilever,
    checked,
    damaged,
    e2k,
    irregular,
    saved,
)

import frameplug
from frameplug.errors import InputError, UnstableError
from frameplug.inputs.etabs.translate import import_etabs
from frameplug.inputs.model import check_model

AREA, I33, I22, MASS = 0.15, 0.3 * 0.5**3 / 12, 0.5 * 0.3**3 / 12, 500 / 9.80665


def period(inertia, shear=1.0, length=4.0, rigid=0.0):
    """Of Timoshenko's cantilever, whose top `rigid` metres do not deform."""
    flexible = (length**3 - rigid**3) / (3 * E * inertia) + shear * (length - rigid) / (G * AREA * 5 / 6)
    return 2 * math.pi * math.sqrt(MASS * flexible)


@pytest.mark.parametrize(
    "assign, more, along_x, along_y",
    [
        ("", (), period(I33), period(I22)),
        ("ANG 90", (), period(I22), period(I33)),
        ("PROPMODI33 0.5", ['FRAMESECTION "COL"  I3MOD 0.4 A3MOD 0'], period(0.2 * I33), period(I22, 0)),
        ("LENGTHOFFI 0 LENGTHOFFJ 1 RIGIDZONE 0.5", (), period(I33, rigid=0.5), period(I22, rigid=0.5)),
        (
            'SECTION "G"  PROPMODI22 2',
            [
                'FRAMESECTION "G"  MATERIAL "C30"  SHAPE "General"  AREA 0.15 AS2 0.125 I33 0.002 I22 '
                "0.004 TORSION 1"
            ],
            period(0.002),
            period(0.008, 0),
        ),
    ],
)
def test_a_cantilever_s_periods(tmp_path, assign, more, along_x, along_y):
    found = checked(tmp_path, cantilever(assign, *more))
    by_way = dict(zip(np.argmax(found["modal_mass"], axis=1), found["periods"], strict=True))
    assert [by_way[0], by_way[1]] == approx([along_x, along_y], rel=1e-5)
    assert (found["weight"], found["mass"]) == approx((500, 1000 * MASS))
    assert found["reactions"]["Dead"] == approx([0, 0, 4 * AREA * WEIGHT, 0, 0, 0])


def test_version_9_in_pounds_and_inches_with_decimal_commas(tmp_path):
    inch, pound = 0.0254, 4.4482216152605e-3
    text = (
        f"""UNITS "LB" "IN"
        STORY "1F" HEIGHT {4 / inch}
        STORY "BASE" ELEV -10
        MATERIAL "CONC" M 0 W 0 TYPE "ISOTROPIC" E {E / pound * inch**2} U 0.2
        MATERIAL "CONC" DESIGNTYPE "CONCRETE" FY 60000 FC 4000
        FRAMESECTION "12""x20"""
        + f'''""" MATERIAL "conc" SHAPE "Rectangular" D {0.5 / inch} B {0.3 / inch}
        POINT "1" 0 0
        LINE "C1" COLUMN "1" "1" 1
        POINTASSIGN "1" "BASE" {FIXED}
        LINEASSIGN "C1" "1F" SECTION "12""x20"""
        LOADCASE "DL" TYPE "DEAD" SELFWEIGHT 1
        POINTLOAD "1" "1F" TYPE "FORCE" LC "DL" FZ {-500 / pound}
        MASSOPTIONS SOURCE "LOADS" LATERALONLY "YES"
        MASSOPTIONS LOAD "DL" FACTOR 1
        END'''
    )
    found = checked(tmp_path, text.replace(".", ","))
    assert found["periods"] == approx([period(I22), period(I33)], rel=1e-5)
    assert found["reactions"]["DL"][2] == approx(500 / pound)


def test_mass_added_at_a_point(tmp_path):
    found = checked(tmp_path, cantilever("", f'POINTASSIGN "1" "S1"  MASSUXUY {3 * MASS}'))
    assert found["periods"] == approx([2 * period(I22), 2 * period(I33)], rel=1e-5)


def test_p_delta_against_the_beam_column(tmp_path):
    """A cantilever under P sways by (tan kL − kL)/(P·k) for a unit force (Timoshenko and Gere)."""
    more = 'FRAMESECTION "COL"  A2MOD 0 A3MOD 0', 'PDELTA METHOD "ITERATIVE"'
    found = checked(tmp_path, cantilever("", *more, 'PDELTA LOAD "Live" FACTOR 3'))
    k = np.sqrt(1500 / (E * np.array([I22, I33])))
    assert found["periods"] == approx(
        2 * np.pi * np.sqrt(MASS * (np.tan(4 * k) - 4 * k) / (1500 * k)), rel=2e-3
    )
    with pytest.raises(UnstableError, match="buckles"):
        checked(tmp_path, cantilever("", *more, 'PDELTA LOAD "Live" FACTOR 11'))


def test_a_beam_that_meets_another_within_its_rigid_zone_is_joined(tmp_path):
    lines = [
        'POINT "a"  0.1 0',
        'POINT "b"  0.1 -2',
        'LINE "B9"  BEAM "a" "b" 0',
        'LINEASSIGN "B9" "S1" SECTION "BEAM"',
    ]
    lines += ['POINTLOAD "b" "S1"  TYPE "FORCE"  LC "Live"  FZ -10']
    found = checked(tmp_path, bay("SKIN", "", *lines, beam="RIGIDZONE 1 "))
    assert found["cases"]["Live"]["members"]["B9@S1"]["My_min"] == approx(-20)


def test_an_insertion_point_counts_only_when_it_is_transformed(tmp_path):
    """The load stands on the top face's middle, 0.25 m from the centroid, and a joint offset adds 0.1 m."""
    for assign, lever in (
        ("CARDINALPT 8", 0),
        ('CARDINALPT 8 OFFSETXI -0.1 OFFSETXJ -0.1 TRANSFORMSTIFF "Yes"', 0.35),
    ):
        peaks = checked(tmp_path, cantilever(assign))["cases"]["Live"]["members"]["C1@S1"]
        assert peaks["My_max"] == approx(500 * lever, abs=1e-4)


@pytest.mark.parametrize(
    "assign, more, long, short",
    [
        ("", (), 10 * (3 * 36 - 4 * 4) / 24, 10 * 16 / 12),
        ("ANG 90", ['SHELLPROP "SKIN"  ONEWAYLOADDIST "Yes"'], 10 * 36 / 8, 0),
        ("", ['SHELLPROP "SKIN"  ONEWAYLOADDIST "Yes"'], 0, 15 * 16 / 8),
    ],
)
def test_a_membrane_s_load_on_pinned_beams(tmp_path, assign, more, long, short):
    """Trapezoids and triangles at 45°, or strips: the moments of simple spans."""
    found = checked(tmp_path, bay("SKIN", assign, *more, beam='RELEASE "PINNED"'))
    members = found["cases"]["Live"]["members"]
    assert [members[f"B{n}@S1"]["My_max"] for n in (1, 2, 3, 4)] == approx(
        [long, short] * 2, rel=2e-3, abs=1e-5
    )
    assert found["reactions"]["Live"] == approx([0, 0, 120, 240, -360, 0], abs=1e-3)
    beams = 2 * (6 - 0.5 + 4 - 0.3) * AREA
    assert found["reactions"]["Dead"][2] == approx(WEIGHT * (24 * 0.2 + beams + 12 * AREA))


@pytest.mark.parametrize("floor", ["SKIN", "SLAB"])
def test_an_opening_carries_nothing(tmp_path, floor):
    hole = [f'POINT "h{n}"  {x} {y}' for n, (x, y) in enumerate([(1, 1), (3, 1), (3, 2), (1, 2)])]
    hole += ['AREA "A1"  AREA 4 "h0" "h1" "h2" "h3"  0 0 0 0', 'AREAASSIGN "A1" "S1"  OPENING "Yes"']
    assert checked(tmp_path, bay(floor, "", *hole))["reactions"]["Live"][2] == approx(5 * 22)


@pytest.mark.parametrize("floor", ["SKIN", "SLAB"])
def test_an_irregular_floor_loses_no_load_and_may_be_turned(tmp_path, floor):
    plain, turned = (checked(tmp_path, irregular(floor, degrees)) for degrees in (0, 33))
    for found in (plain, turned):
        assert found["reactions"]["Live"][2] == approx(5 * 34 + 2 * 6 + 10, rel=1e-4)
        assert ["shares its load with a slab" in one for one in found["warnings"]] == [True] * (
            floor == "SLAB"
        )
        assert not any(one["stops"] for one in found["unread"])
    assert turned["periods"][:3] == approx(plain["periods"][:3], rel=5e-3)
    moments = [
        [peaks["My_max"] for peaks in one["cases"]["Live"]["members"].values()] for one in (plain, turned)
    ]
    assert moments[1] == approx(moments[0], abs=0.02 * max(moments[0]))


def test_a_semi_rigid_floor_lies_between_none_and_a_rigid_one(tmp_path):
    push = 'POINTLOAD "1" "S1"  TYPE "FORCE"  LC "Live"  FX 100'
    thick = "PROPMODF11 100 PROPMODF22 100 PROPMODF12 100"
    rigid, stiff, limp = (
        checked(tmp_path, bay("SKIN", assign, push))
        for assign in ('DIAPH "D1"', thick, "PROPMODF11 0 PROPMODF22 0 PROPMODF12 0")
    )
    # The second mode twists, and only a rigid floor makes the columns' heads turn with it in full.
    assert stiff["periods"][:3:2] == approx(rigid["periods"][:3:2], rel=1e-4)
    assert 1 < stiff["periods"][1] / rigid["periods"][1] < 1.01
    shear = [one["cases"]["Live"]["supports"]["4@Base"]["reaction"][0] for one in (rigid, stiff, limp)]
    assert shear[1] == approx(shear[0], abs=0.3) and abs(shear[2] - shear[0]) > 3
    # OpenSees, with its own shells, gives the same as our matrix.
    ours = stiff["cases"]["Live"]["supports"]["4@Base"]["reaction"]
    sections = saved(tmp_path, "[combinations.live]\nfactors = { Live = 1 }", "s.toml")
    result = frameplug.run(saved(tmp_path, bay("SKIN", thick, push)), sections=sections, method="fitted")
    assert result.cases["live"]["elastic"]["nodes"]["4@Base"]["reaction"] == approx(ours, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize("f22, f12", [(1, 1), (0.5, 1), (0.7, 0.2)])
def test_a_wall_s_modifiers_against_timoshenko(tmp_path, f22, f12):
    lines = ['POINT "1"  0 0', 'POINT "2"  4 0', 'AREA "W1"  PANEL 4 "1" "2" "2" "1"  1 1 0 0']
    lines += [f'POINTASSIGN "{n}" "Base"  {FIXED}' for n in (1, 2)]
    lines += [f'AREAASSIGN "W1" "S{n}"  SECTION "WALL"  PROPMODF22 {f22} PROPMODF12 {f12}' for n in (1, 2, 3)]
    lines += [f'POINTLOAD "{n}" "S3"  TYPE "FORCE"  LC "Live"  FZ -250' for n in (1, 2)]
    lines += ['MASSSOURCE "M"  INCLUDEELEMENTS "No"  INCLUDELOADS "Yes"', 'MASSSOURCELOAD "M" "Live" 1']
    found = checked(tmp_path, e2k(*lines, "AUTOMESHOPTIONS FLOORMESHMAXSIZE 0.5", heights=(4, 4, 4)))
    flexibility = 12**3 / (3 * E * f22 * 0.2 * 4**3 / 12) + 12 / (G * f12 * 0.8 * 5 / 6)
    in_plane = found["periods"][np.argmax(found["modal_mass"], axis=0)[0]]
    assert in_plane == approx(2 * math.pi * math.sqrt(MASS * flexibility), rel=0.015)
    assert found["reactions"]["Dead"][2] == approx(WEIGHT * 0.2 * 48)


def test_a_raft_and_a_ground_beam_settle_by_load_over_modulus(tmp_path):
    lines = [
        f'POINT "{n}"  {x} {y}'
        for n, (x, y) in enumerate([(0, 0), (6, 0), (6, 4), (0, 4), (0, 9), (6, 9)], 1)
    ]
    lines += [f'POINTASSIGN "{n}" "S1"  RESTRAINT "UX UY{" RX" * (n > 4)}"' for n in (1, 2, 5, 6)]
    lines += ['AREA "F1"  FLOOR 4 "1" "2" "3" "4"  0 0 0 0', 'LINE "B1"  BEAM "5" "6" 0']
    lines += ['AREAASSIGN "F1" "S1"  SECTION "SLAB"  SPRINGPROP "soil"', 'AREASPRING "soil"  U3 2000']
    lines += ['LINEASSIGN "B1" "S1"  SECTION "BEAM"  SPRINGK2 300']
    supports = checked(tmp_path, e2k(*lines))["cases"]["Dead"]["supports"]
    assert supports["1@S1"]["displacement"][2] == approx(-WEIGHT * 0.2 / 2000)
    assert supports["5@S1"]["displacement"][2] == approx(-WEIGHT * AREA / 300, rel=2e-3)


def test_combinations_spectra_and_column_bars(tmp_path):
    imported = import_etabs(saved(tmp_path, building()))
    assert imported.cases.combinations["outer"] == approx({"Dead": 1.3, "Live": 0.6})
    assert imported.spectra["EX"]["spectrum"] == {"periods": [0, 0.5, 4], "accelerations": [0.4, 1.0, 0.1]}
    column = check_model(imported.source).structure.sections["COL"]
    assert column.bar_diameters == approx([0.02] * 8) and column.stirrups.spacing == approx(0.2)
    assert sorted(set(column.bar_positions[:, 1].round(4))) == approx([-0.2, -0.0667, 0.0667, 0.2])


def test_what_is_not_understood_stops_a_run_until_it_is_accepted(tmp_path):
    text = cantilever("TENSIONLIMIT 0", 'LINKASSIGN "K1" "S1"', 'LINKASSIGN "K2" "S1"', 'GROUP "all"')
    line = text[: text.index("LINKASSIGN")].count("\n") + 1
    listed = {one["what"]: (one["count"], one["stops"]) for one in checked(tmp_path, text)["unread"]}
    assert listed == {"LINEASSIGN TENSIONLIMIT": (1, True), "LINKASSIGN": (2, True)}
    some = saved(tmp_path, '[etabs]\naccept = ["LINEASSIGN TENSIONLIMIT"]', "some.toml")
    with pytest.raises(InputError, match=f"line {line}: LINKASSIGN, 2 in all"):
        frameplug.run(tmp_path / "model.e2k", sections=some)
    both = saved(tmp_path, '[etabs]\naccept = ["LINEASSIGN TENSIONLIMIT", "LINKASSIGN"]', "both.toml")
    result = frameplug.run(tmp_path / "model.e2k", sections=both, method="fitted")
    assert result.converged and any("LINKASSIGN" in warning for warning in result.warnings)


def test_a_catalogue_shape_needs_its_properties(tmp_path):
    steel = 'MATERIAL "S" TYPE "Steel" E 3E+07 U 0.2', 'FRAMESECTION "HE"  MATERIAL "S"  SHAPE "HE300B"'
    model = saved(tmp_path, cantilever('SECTION "HE"', *steel))
    with pytest.raises(InputError, match='"HE300B" are not in the file'):
        import_etabs(model)
    sections = saved(tmp_path, "[sections.HE]\nA = 14900\nIy = 2.5e8\nIz = 8.6e7\nJ = 1.9e6", "s.toml")
    assert check_model(import_etabs(model, sections).source).structure.sections["HE"].Iy == approx(2.5e-4)


@pytest.mark.parametrize(
    "lines, message",
    [
        (['COMBO "a" LOADCOMBO "b" SF 1', 'COMBO "b" LOADCOMBO "a" SF 1'], "contains itself"),
        (['AREA "F" FLOOR 999999999999 "1"', 'AREAASSIGN "F" "S1" SECTION "SLAB"'], "a count from 3"),
        (['LINE "C2" COLUMN "1" "1" 1E+9', 'LINEASSIGN "C2" "S1" SECTION "COL"'], "where there is none"),
        (['LINEASSIGN "C1" "S1" SECTION "COL'], "quote is not closed"),
        (
            [f'COMBO "c{n}" LOADCOMBO "c{n + 1}" SF 2' for n in range(3000)]
            + ['COMBO "c3000" LOAD "Dead" SF 1'],
            "no real",
        ),
    ],
)
def test_bad_lines_are_named(tmp_path, lines, message):
    with pytest.raises(InputError, match=rf"model\.e2k, line \d+: .*{message}"):
        import_etabs(saved(tmp_path, cantilever("", *lines)))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_damaged_files_give_only_clear_errors(tmp_path):
    refused = 0
    for seed in range(150):
        content = [building(), bay("SKIN", "", 'SHELLPROP "SKIN" ONEWAYLOADDIST "Yes"')][
            seed % 3 == 0
        ].encode()
        start = time.process_time()
        try:
            check_model(import_etabs(saved(tmp_path, damaged(content, seed))).source)
        except InputError as error:
            assert re.search(r"model\.e2k", str(error)), seed
            refused += 1
        assert time.process_time() - start < 5, seed
    assert 50 < refused < 150
