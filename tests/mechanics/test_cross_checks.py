"""Each check names its own source: another library, or a published example."""

import pytest
from support import cross_checks


def assert_all(checks):
    assert checks
    assert [check for check in checks if not abs(check.ours / check.reference - 1) <= check.tolerance] == []


@pytest.mark.parametrize("name", cross_checks.SHAPES)
def test_torsion_constant_matches_sectionproperties(name):
    assert_all(cross_checks.torsion_checks(name))


@pytest.mark.parametrize("name", cross_checks.SHAPES)
def test_bending_matches_concreteproperties(name):
    assert_all(cross_checks.bending_checks(name))


@pytest.mark.parametrize("case", cross_checks.CRACK_CASES)
def test_crack_spacing_and_width_match_structuralcodes(case):
    assert_all(cross_checks.crack_checks(*case))


def test_published_examples():
    assert_all(cross_checks.published_checks())
