"""Small ETABS text files of our own, and damaged copies of any."""

import math
import random
import re
from itertools import product

from frameplug.inputs.etabs.translate import import_etabs
from frameplug.roundtrip import as_it_stands

E, G, WEIGHT = 30e6, 12.5e6, 25.0
"""kN and m."""
HEAD = """$ PROGRAM INFORMATION
  PROGRAM  "ETABS"  VERSION "21.0.0"
  UNITS  "KN"  "M"  "C"
  MATERIAL  "C30"  TYPE "Concrete"  WEIGHTPERVOLUME 25
  MATERIAL  "C30"  SYMTYPE "Isotropic"  E 3E+07  U 0.2
  MATERIAL  "C30"  FC 30000
  MATERIAL  "B500"  TYPE "Rebar"  FY 500000
  FRAMESECTION  "COL"  MATERIAL "C30"  SHAPE "Concrete Rectangular"  D 0.5 B 0.3
  FRAMESECTION  "BEAM"  MATERIAL "C30"  SHAPE "Concrete Rectangular"  D 0.5 B 0.3
  SHELLPROP  "SLAB"  PROPTYPE "Slab"  MATERIAL "C30"  MODELINGTYPE "ShellThin"  SLABTHICKNESS 0.2
  SHELLPROP  "SKIN"  PROPTYPE "Slab"  MATERIAL "C30"  MODELINGTYPE "Membrane"  SLABTHICKNESS 0.2
  SHELLPROP  "WALL"  PROPTYPE "Wall"  MATERIAL "C30"  MODELINGTYPE "ShellThin"  WALLTHICKNESS 0.2
  DIAPHRAGM "D1"  TYPE RIGID
  LOADPATTERN "Dead"  TYPE "Dead"  SELFWEIGHT 1
  LOADPATTERN "Live"  TYPE "Live"  SELFWEIGHT 0
"""
FIXED = 'RESTRAINT "UX UY UZ RX RY RZ"'


def e2k(*lines, heights=(4,)):
    storeys = [f'STORY "S{n}"  HEIGHT {h}' for n, h in reversed(list(enumerate(heights, 1)))]
    body = [*storeys, 'STORY "Base"  ELEV 0', *lines, "END"]
    return HEAD + "".join(f"  {line}\n" for line in body)


def cantilever(assign="", *more):
    """A column 4 m tall, whose only mass is that of 500 kN on its top."""
    return e2k(
        'POINT "1"  0 0',
        'LINE "C1"  COLUMN "1" "1" 1',
        f'POINTASSIGN "1" "Base"  {FIXED}',
        f'LINEASSIGN "C1" "S1"  SECTION "COL"  {assign}',
        'POINTLOAD "1" "S1"  TYPE "FORCE"  LC "Live"  FZ -500',
        'MASSSOURCE "M"  INCLUDEELEMENTS "No"  INCLUDELOADS "Yes"',
        'MASSSOURCELOAD "M" "Live" 1',
        *more,
    )


def bay(floor="SKIN", assign="", *more, beam="", storeys=1, live=5):
    """6 m by 4 m on four columns. B1 and B3 are the long beams."""
    lines = [f'POINT "{n}"  {x} {y}' for n, (x, y) in enumerate([(0, 0), (6, 0), (6, 4), (0, 4)], 1)]
    lines += ['AREA "F1"  FLOOR 4 "1" "2" "3" "4"  0 0 0 0']
    for n in range(1, 5):
        lines += [f'LINE "C{n}"  COLUMN "{n}" "{n}" 1', f'LINE "B{n}"  BEAM "{n}" "{n % 4 + 1}" 0']
        lines += [f'POINTASSIGN "{n}" "Base"  {FIXED}']
    for storey, n in product(range(1, storeys + 1), range(1, 5)):
        lines += [f'LINEASSIGN  "C{n}"  "S{storey}"  SECTION "COL"  MINNUMSTA 3 ']
        lines += [f'LINEASSIGN  "B{n}"  "S{storey}"  SECTION "BEAM"  {beam}CARDINALPT 8  ']
    for storey in range(1, storeys + 1):
        lines += [f'AREAASSIGN  "F1"  "S{storey}"  SECTION "{floor}"  {assign}']
        lines += [f'AREALOAD "F1" "S{storey}"  TYPE "UNIFF"  DIR "GRAV"  LC "Live"  FVAL {live}']
    return e2k(*lines, *more, heights=(3,) * storeys)


def building():
    """Two storeys with a slab, a wall, modifiers of every kind, nested combinations and a spectrum."""
    return bay(
        "SLAB",
        'PROPMODM22 0.5 DIAPH "D1"',
        'FRAMESECTION "BEAM"  JMOD 0.0001 I3MOD 0.35',
        'SHELLPROP "WALL"  F22MOD 0.7',
        "AUTOMESHOPTIONS  FLOORMESHMAXSIZE 2",
        'CONCRETESECTION "COL"  TYPE "Column"  PATTERN "R-4-2"  DESIGNCHECK "CHECK"  COVER 0.03 '
        "LONGBARAREA 0.000314159 CONFINEBARAREA 7.85398E-05 CONFINEBARSPACING 0.2",
        'AREA "W1"  PANEL 4 "1" "4" "4" "1"  1 1 0 0',
        'AREAASSIGN "W1" "S1"  SECTION "WALL"  PIER "P1"',
        'AREAASSIGN "W1" "S2"  SECTION "WALL"PIER "P1"',
        'LINELOAD "B1" "S2"  TYPE "TRAPF"  DIR "GRAV"  LC "Live"  FSTART 0 FEND 20 RDSTART 0.25 RDEND 1',
        'LOADCASE "G"  TYPE "Linear Static"',
        'LOADCASE "G"  LOADPAT "Dead"  SF 1',
        'LOADCASE "Q"  TYPE "Linear Static"',
        'LOADCASE "Q"  LOADPAT "Live"  SF 2',
        'COMBO "inner"  TYPE "Linear Add"',
        'COMBO "inner"  LOADCASE "G"  SF 1',
        'COMBO "inner"  LOADCASE "Q"  SF 0.25',
        'COMBO "outer"  TYPE "Linear Add"',
        'COMBO "outer"  LOADCOMBO "inner"  SF 1.2',
        'COMBO "outer"  LOADCASE "G"  SF 0.1',
        'FUNCTION "RS"  FUNCTYPE "SPECTRUM"  SPECTYPE "USER"',
        'FUNCTION "RS"  TIMEVAL "0 0.2  0.5 0.5"',
        'FUNCTION "RS"  TIMEVAL "4 0.05"',
        'LOADCASE "EX"  TYPE "Response Spectrum"',
        'LOADCASE "EX"  ACCEL "U1"  FUNC "RS"  SF 19.6133',
        beam="PROPMODI22 0.8 PROPMODW 0.9 ",
        storeys=2,
    )


def irregular(floor, degrees=0):
    """With crossing beams, a slanting edge, an overhang, a wall with a door, and null objects that carry
    load.

    The floors are 24 + 4 + 6 m², and the wall 12 − 2 m².
    """
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    places = {
        1: (0, 0),
        2: (6, 0),
        3: (6, 4),
        4: (0, 4),
        5: (8, 0),
        "a": (2, 0),
        "b": (2, 4),
        "c": (0, 3),
        "d": (6, 3),
    }
    places |= {"e": (0, -1), "f": (6, -1), "g": (0, 1), "h": (0, 2), "i": (0, 1, 1), "j": (0, 2, 1)}
    lines = [
        f'POINT "{name}"  {x * cos - y * sin:.4f} {x * sin + y * cos:.4f} {"".join(map(str, drop))}'
        for name, (x, y, *drop) in places.items()
    ]
    lines += ['FRAMESECTION "O"  MATERIAL "C30"  SHAPE "Concrete Circle"  D 0.4']
    lines += ['FRAMESECTION "T"  MATERIAL "C30"  SHAPE "Concrete Tee"  D 0.5 B 0.8 TF 0.1 TW 0.25']
    for n in range(1, 6):
        lines += [f'LINE "C{n}"  COLUMN "{n}" "{n}" 1', f'POINTASSIGN "{n}" "Base"  {FIXED}']
        lines += [f'LINEASSIGN "C{n}" "S1"  SECTION "{"O" if n == 5 else "COL"}"  ANG {degrees}']
    for a, b in ("12", "23", "34", "25", "53", "ab", "cd", "ef"):
        section = {"ab": "T", "ef": "NONE"}.get(a + b, "BEAM")
        lines += [f'LINE "B{a}{b}"  BEAM "{a}" "{b}" 0', f'LINEASSIGN "B{a}{b}" "S1"  SECTION "{section}"']
    for name in ("1234", "253", "ef21"):
        corners = " ".join(f'"{point}"' for point in name)
        lines += [
            f'AREA "F{name}"  FLOOR {len(name)} {corners}',
            f'AREAASSIGN "F{name}" "S1"  SECTION "{floor}"',
        ]
        lines += [f'AREALOAD "F{name}" "S1"  TYPE "UNIFF"  DIR "GRAV"  LC "Live"  FVAL 5']
    lines += ['AREA "W"  PANEL 4 "1" "4" "4" "1"  1 1 0 0', 'AREAASSIGN "W" "S1"  SECTION "WALL"']
    lines += ['AREA "D"  PANEL 4 "g" "h" "j" "i"  1 1 0 0', 'AREAASSIGN "D" "S1"  OPENING "Yes"']
    lines += ['LINELOAD "Bef" "S1"  TYPE "UNIFF"  DIR "GRAV"  LC "Live"  FVAL 2']
    lines += ['AREALOAD "W" "S1"  TYPE "UNIFF"  DIR "GRAV"  LC "Live"  FVAL 1']
    return e2k(*lines, heights=(3,))


def saved(folder, text, name="model.e2k"):
    (path := folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def checked(folder, text):
    """What `frameplug check --json` prints."""
    return as_it_stands(import_etabs(saved(folder, text), with_mass=True), combinations=True)


def without_modifiers(content):
    return re.sub(rb" (PROPMOD\w+|[AJ]MOD|[IFM]\d+MOD) [-+.,\dE]+", b"", content)


def damaged(content, seed):
    """Cut, shuffled or garbled."""
    rng, lines = random.Random(seed), content.splitlines(keepends=True)
    nonsense = [
        b"",
        b'"',
        b"NaN",
        b"-1",
        b"0",
        b"1E+308",
        b"1E-30",
        b"999999999999",
        b"9" * 5000,
        b"0.5",
        b'""',
    ]
    nonsense += [b'"=cmd()"', b"\xff\xfe", b"1E+19", b'"Base"', b"1000", b"3", b"\xd9\xa3"]
    if seed % 10 == 0:
        return content[: rng.randrange(len(content))]
    if seed % 10 == 1:
        rng.shuffle(lines)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(lines))
        words, way = lines[at].split(), rng.randrange(8)
        if not words or way == 0:
            lines[at] = lines[rng.randrange(len(lines))]
            continue
        word = rng.randrange(len(words))
        if way == 1:
            del words[word:]
        elif way == 2:
            rng.shuffle(words)
        else:
            words[word] = rng.choice(nonsense if way > 3 else content.split())
        lines[at] = b" ".join(words) + b"\n"
    return b"".join(lines)
