"""Builds seismic cases from their keys."""

from itertools import pairwise

from frameplug.codes.en1998 import GROUNDS
from frameplug.inputs.problems import KeyPath, Problems
from frameplug.inputs.schema.seismic import SeismicKeys, SpectrumKeys
from frameplug.model.actions.seismic import (
    Asce7Spectrum,
    Eurocode8Spectrum,
    SeismicCase,
    Spectrum,
    TabulatedSpectrum,
)

_FORMS = {
    "table": ({"periods", "accelerations"}, set[str]()),
    "ec8": ({"ag", "ground"}, {"code", "type", "q", "S", "TB", "TC", "TD"}),
    "asce7": ({"SDS", "SD1"}, {"code", "TL", "R", "Ie", "Cd", "S1", "Ta"}),
}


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
        return Asce7Spectrum(keys.SDS, keys.SD1, keys.TL, keys.R, keys.Ie, keys.Cd, keys.S1, keys.Ta)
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
        keys.crack_under,
        keys.accidental_torsion,
    )
