"""Deflected lines and peaks, against closed forms and against nodes that OpenSees itself moves."""

import numpy as np
import pytest
from pytest import approx
from support.builders import beam_section, elastic_section, one_member
from support.references import only_case, sample, warned

import frameplug

SIMPLE = (["ux", "uy", "uz", "rx"], ["uy", "uz"])


def test_a_simple_beam_sags_between_its_nodes():
    """5wL⁴/384EI, and ζ-weighted curvatures integrated by hand in 200 steps."""
    result = frameplug.run(sample("members/span_deflection"))
    elastic, cracked = (result.cases["qp"][state] for state in ("elastic", "cracked"))
    assert elastic["spans"]["A to B"]["deflection"] == approx(
        -5 * 25 * 8**4 / (384 * 32837e3 * 0.0054), rel=1e-4
    )
    assert min(cracked["members"]["m"]["uz"]) == approx(-0.02445, rel=0.003)
    assert cracked["spans"]["A to B"]["span_over_deflection"] == approx(8 / 0.02445, rel=0.003)
    assert "-24.4" in str(result)


def test_a_line_in_both_planes_and_along_the_member():
    loads = [{"members": ["m"], "uniform": [30, 4, -10]}]
    member = only_case(one_member("fixed", None, loads, elastic_section()))["cracked"]["members"]["m"]
    x = np.array(member["x"])
    shape = x**2 * (6 * 36 - 4 * 6 * x + x**2) / 24
    assert member["uz"] == approx(-10 * shape / 162e3, abs=1e-7)
    assert member["uy"] == approx(4 * shape / 40.5e3, abs=1e-7)
    assert member["ux"] == approx(30 * (6 * x - x**2 / 2) / 5.4e6, abs=1e-10)


def test_shear_adds_to_the_line_in_seismic_cases():
    section = {"shape": "rectangle", "width": 300, "depth": 600, "material": "c30"}
    model = one_member(*SIMPLE, [{"members": ["m"], "uniform": [0, 0, -10]}], section, length=2)
    found = only_case(model | {"analysis": {"duration": "seismic"}})["cracked"]["spans"]["A to B"]
    assert found["deflection"] == approx(
        -5 * 10 * 16 / (384 * 178200) - 10 * 4 / (8 * 33e6 / 2.4 * 0.15), rel=1e-4
    )


def test_peaks_between_stations():
    """A propped cantilever sags most at 5L/8, by 9wL²/128, and deflects wL⁴/185EI at 0.5785·L."""
    state = only_case(
        one_member("fixed", ["uz"], [{"members": ["m"], "uniform": [0, 0, -10]}], elastic_section())
    )["cracked"]
    peaks, span = state["peaks"]["m"], state["spans"]["A to B"]
    assert (peaks["My_max"], peaks["My_max_at"], peaks["My_min"], peaks["Vz_min"]) == approx(
        (9 * 360 / 128, 3.75, -45, -22.5)
    )
    assert (span["deflection"], span["x"]) == approx((-10 * 6**4 / 184.63 / 162e3, 0.5785 * 6), rel=3e-3)


def test_a_patch_s_peak_sets_the_stress_and_the_utilisation():
    case = only_case(sample("members/patch_peak"))
    moment = 52 * 3.25 + 52**2 / 800
    assert case["cracked"]["peaks"]["m"]["My_max"] == approx(moment)
    assert max(case["cracked"]["members"]["m"]["My"]) == approx(moment, rel=5e-3)
    assert case["strength"]["m"]["My"] == approx(moment)
    stations = case["cracks"]["m"]["steel_stress"]
    assert case["greatest"]["m"]["steel_stress"] == approx(
        max(stations) * moment / max(case["cracked"]["members"]["m"]["My"]), rel=1e-5
    )


def random_span(seed, parts):
    rng, length = np.random.default_rng(seed), 7.2
    ends = [("fixed", "fixed"), ("fixed", None), SIMPLE, ("fixed", {"springs": {"uz": 2e4}})][seed % 4]
    names = ["A", *(f"n{i}" for i in range(1, parts)), "B"]
    members = {f"m{i}": {"nodes": names[i : i + 2], "section": "s", "offsets": [0, 0]} for i in range(parts)}
    members["m0"]["offsets"][0], members[f"m{parts - 1}"]["offsets"][1] = rng.uniform(0, 0.25, 2)
    if seed % 8 == 0:
        members["m0"]["releases"] = {"start": "My"}
    scale, (at, low), step = 0.25 if ends[1] is None else 1, rng.uniform(0.5, 5.5, 2), length / parts
    loads = [{"members": list(members), "uniform": [0, 0, -scale * rng.uniform(5, 25)]}]
    loads.append(
        {"members": [f"m{int(at / step)}"], "at": at % step, "point": [0, 0, -scale * rng.uniform(20, 80)]}
    )
    for i in range(parts):
        if (between := [max(low - i * step, 0), min(low + 1 - i * step, step)])[1] > between[0]:
            loads.append({"members": [f"m{i}"], "between": between, "uniform": [0, 0, -40 * scale]})
    nodes = {name: [i * step, 0, 0] for i, name in enumerate(names)}
    section = beam_section(top=(4, 25))
    return one_member(*ends, loads, section) | {
        "nodes": nodes,
        "members": members,
        "analysis": {"method": "stepped"},
    }


@pytest.mark.parametrize("seed", range(16))
def test_a_span_s_deflection_is_that_of_the_span_split_in_24(seed):
    whole, split = (only_case(random_span(seed, parts)) for parts in (1, 24))
    for state in ("elastic", "cracked"):
        found = whole[state]["spans"]["A to B"]
        assert found["deflection"] == approx(
            min(node["displacement"][2] for node in split[state]["nodes"].values()), rel=0.01
        )
        assert found["relative_deflection"] == approx(
            split[state]["spans"]["A to B"]["relative_deflection"], rel=0.01
        )


def test_the_office_floor_s_deflection_is_inside_a_secondary_beam():
    """31.8 mm with every member split in 24."""
    result = frameplug.run(sample("jobs/office_floor"))
    spans = result.cases["qp"]["cracked"]["spans"]
    assert spans["Ab1 to Ab2"]["deflection"] == approx(-0.0318, rel=0.01)
    assert result["model"]["spans"]["A1 to B1"] == {
        "members": ["A1-Aa1", "Aa1-Ab1", "Ab1-B1"],
        "length": 8.1,
        "cantilever": False,
    }
    support = result.cases["qp"]["cracked"]["nodes"]["Ab1"]["displacement"][2]
    assert spans["Ab1 to Ab2"]["relative_deflection"] == approx(-0.0318 - support, rel=0.01)
    assert warned(result, "may count the slab twice")
