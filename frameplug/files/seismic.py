"""The keys of seismic cases, and what is built from them."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field

from frameplug.files.fields import ONE_OR_MORE, Name, Number, Quantity, Table, Whole, one_of, quantity
from frameplug.files.problems import KeyPath, Problems
from frameplug.model.seismic import Asce7Spectrum, Eurocode8Spectrum, SeismicCase, Spectrum, TabulatedSpectrum

Acceleration = Annotated[Quantity, quantity("number", 0, 6)]
Peak = Annotated[Quantity, quantity("number", 0.001, 3)]
Period = Annotated[Quantity, quantity("number", 0.01, 30)]
Factor = Annotated[Quantity, quantity("number", 0.5, 10)]

GROUNDS = {
    # S, TB, TC and TD of EN 1998-1:2004, Tables 3.2 and 3.3
    1: {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.2, 0.6, 2.0),
        "D": (1.35, 0.2, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}
_FORMS = {
    "table": ({"periods", "accelerations"}, set[str]()),
    "ec8": ({"ag", "ground"}, {"code", "type", "q", "S", "TB", "TC", "TD"}),
    "asce7": ({"SDS", "SD1"}, {"code", "TL", "R", "Ie"}),
}


class SpectrumKeys(Table):
    code: Annotated[str, one_of("ec8", "asce7")] | None = None
    periods: Annotated[list[Annotated[Quantity, quantity("number", 0, 1000)]], Field(max_length=10000)] = []
    accelerations: list[Acceleration] = []
    ag: Peak = 0.0
    ground: Annotated[str, one_of(*GROUNDS[1])] = "A"
    type: Annotated[Whole, Field(ge=1, le=2)] = 1
    q: Factor | None = None
    S: Factor | None = None
    TB: Period | None = None
    TC: Period | None = None
    TD: Period | None = None
    SDS: Peak = 0.0
    SD1: Peak = 0.0
    TL: Period = 8.0
    R: Factor = 1.0
    Ie: Factor = 1.0


class SeismicKeys(Table):
    mass: Annotated[dict[Name, Number], Field(min_length=1)]
    gravity: dict[Name, Number] | None = None
    spectrum: SpectrumKeys
    directions: Annotated[list[Annotated[str, one_of("x", "y")]], Field(min_length=1), ONE_OR_MORE] = [
        "x",
        "y",
    ]
    modes: Annotated[Whole, Field(ge=1, le=300)] = 12
    damping: Annotated[Quantity, quantity("number", 0.001, 0.4)] = 0.05
    combine: Annotated[str, one_of("srss", "30%")] = "srss"
    after: Annotated[list[Name], ONE_OR_MORE] = []


def _spectrum(path: KeyPath, keys: SpectrumKeys, problems: Problems) -> Spectrum:
    given = keys.model_fields_set
    form = keys.code or ("ec8" if "ag" in given else "asce7" if "SDS" in given else "table")
    needed, optional = _FORMS[form]
    if not needed <= given <= needed | optional:
        problems.add(
            path,
            "give `periods` and `accelerations`; or `ag` and `ground` for Eurocode 8; or `SDS` and "
            "`SD1` for ASCE 7. Do not mix them.",
        )
    if form == "asce7":
        return Asce7Spectrum(keys.SDS, keys.SD1, keys.TL, keys.R / keys.Ie)
    if form == "ec8":
        S, TB, TC, TD = (
            own or usual
            for own, usual in zip(
                (keys.S, keys.TB, keys.TC, keys.TD), GROUNDS[keys.type][keys.ground], strict=True
            )
        )
        if not TB < TC < TD:
            problems.add(path, f"TB, TC and TD are {TB:g}, {TC:g} and {TD:g} s. Make them rise.")
        return Eurocode8Spectrum(keys.ag, S, TB, TC, TD, keys.q)
    if not 2 <= len(keys.periods) == len(keys.accelerations) or any(
        a >= b for a, b in pairwise(keys.periods)
    ):
        problems.add(
            (*path, "periods"),
            "give two or more rising periods in seconds, and one acceleration in g for each.",
        )
    return TabulatedSpectrum(tuple(keys.periods), tuple(keys.accelerations))


def build_seismic(name: str, keys: SeismicKeys, problems: Problems) -> SeismicCase:
    spectrum = _spectrum(("seismic", name, "spectrum"), keys.spectrum, problems)
    gravity = keys.mass if keys.gravity is None else keys.gravity
    directions = tuple(dict.fromkeys(keys.directions))
    return SeismicCase(
        name,
        keys.mass,
        gravity,
        spectrum,
        directions,
        keys.modes,
        keys.damping,
        keys.combine,
        tuple(keys.after),
    )
