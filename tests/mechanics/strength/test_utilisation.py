"""Design strength, against EN 1992-1-1 worked by hand."""

import numpy as np
import pytest
from support.builders import beam_section
from support.cross_checks import SHAPES
from support.references import build, calculate

from frameplug.mechanics.strength.utilisation import Strength
from frameplug.model.named import Forces
from frameplug.model.settings import Settings


@pytest.mark.parametrize("name", ["rectangle", "tee"])
def test_strength_curves_end_at_pure_bending(name):
    curve = calculate(SHAPES[name], method="stepped")["sagging"]["strength"]["curve"]
    strength = Strength(build(SHAPES[name]), Settings())
    used = strength.utilisations(Forces.of(My=1e3 * curve["M"][-1]))
    assert [*used.en1992, *used.skew_section] == pytest.approx([1, 1], abs=1e-3)
    assert curve["T_skew_section"][-1] < 0.05 * max(curve["T_skew_section"])


def test_pure_torsion_strength_is_the_space_truss():
    """With bars and stirrups both yielding, T = 2·Ak·√(Asw·fyd/s · Asl·fyd/uk)."""
    strength = Strength(build(beam_section(300, 600, (2, 16), (2, 16))), Settings())
    fyd = 500e6 / 1.15
    truss = 2 * 0.2 * 0.5 * np.sqrt(np.pi * 0.005**2 / 0.15 * fyd * 4 * np.pi * 0.008**2 * fyd / 1.4)
    assert 1 <= strength.utilisations(Forces.of(T=truss)).en1992[0] < 1.06


def test_shear_strength_is_that_of_the_stirrups():
    """VRd,s = Asw/s·z·fywd·cot θ (EN 1992-1-1, 6.8), here with cot θ = 2.5."""
    strength = Strength(build(beam_section() | {"stirrups": {"diameter": 8, "spacing": 200}}), Settings())
    shear = 2 * np.pi * 0.004**2 / 0.2 * 0.9 * 0.55 * 500e6 / 1.15 * 2.5
    assert strength.utilisations(Forces.of(My=1, Vz=shear)).en1992[0] == pytest.approx(1, rel=1e-3)
