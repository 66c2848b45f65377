"""Slabs in the tables, the report and the studies."""

import csv

import pytest
from pytest import approx
from support.browser import opened, traces
from support.slabs import HandStrip, box, one_slab, rigidity

import frameplug
from frameplug.api import as_source
from frameplug.studies.compare import compare
from frameplug.studies.sweep import run_rows

MODEL = one_slab(box(0, 0, 5, 1), ["free", "simple", "free", "simple"], -11, poisson=0, mesh=0.25)
MOMENT, SAG = 11 * 5**2 / 8, 5 * 11 * 5**4 / 384 / rigidity(0.2, 0)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    frameplug.run(MODEL).save(path := tmp_path_factory.mktemp("slab"))
    return path


def test_the_tables(folder):
    def rows(name):
        return list(csv.DictReader((folder / f"{name}.csv").read_text("utf-8-sig").splitlines()))

    (slab,), (panel, _) = rows("slabs"), rows("panels")
    assert float(slab["bottom_x [kN*m/m]"]) == approx(MOMENT, rel=1e-3)
    assert [float(panel[key]) for key in ("panel_span [m]", "deflection [m]")] == approx([5, -SAG], rel=0.005)
    assert len(rows("slab_moments")) == 2 * len(rows("slab_cracks")) == 160


def test_the_report_draws_the_cracks_in_plan(folder):
    with opened(folder / "report.html") as page:
        page.select_option("#slab-field", label="bottom face: crack width")
        page.wait_for_function(
            "document.getElementById('slab-plot').data.some(t => t.name?.startsWith('cracks'))"
        )
        names, xs = (traces(page, "slab-plot", key) for key in ("name", "x"))
        strokes = xs[names.index("cracks in the bottom face")]
        assert strokes[0::3] == approx(strokes[1::3])  # across the span
        widest = next(
            marker["cmax"] for marker in traces(page, "slab-plot", "marker") if marker and "cmax" in marker
        )
        assert widest == approx(HandStrip().crack_width(MOMENT, 0.6), rel=0.005)


def test_compare_keeps_the_slab_gross_in_the_usual_analysis_and_a_sweep_lists_it():
    overall = compare(as_source(MODEL), lambda _: None).sheets()[0].columns
    sags = dict(zip(overall["variant"], overall["displacement [m]"], strict=True))
    assert sags["GJ x 0.15, gross EI"] == approx(SAG, rel=0.005) and sags["averaged"] > 3 * SAG
    (row,) = run_rows(MODEL)
    assert row["cracked slab sagging [kN*m/m]"] == approx(MOMENT, rel=1e-3)
    assert row["slab steel_stress [MPa]"] == approx(HandStrip().steel_stress(MOMENT), rel=0.002)


def test_the_summary_places_a_slab_s_peaks_and_names_it_once(tmp_path):
    """A cantilever is worst in its top face at the root: the first of its 0.5 m elements is at x = 0.25."""
    model = one_slab(box(0, 0, 2, 2), ["free", "free", "free", "fixed"], [{"area": [0, 0, -15]}], mesh=0.5)
    model["slabs"], model["loads"][0]["slabs"] = {"slab": model["slabs"]["s"]}, "slab"
    model["combinations"] = {"c": {"factors": {"G": 1}, "limits": {"crack_width": 0.05}}}
    text = str(frameplug.run(model))
    assert text.count("slab, top (0.25, ") == 2
    assert "FAILED" in text and "slab slab" not in text and "(slab)" not in text
