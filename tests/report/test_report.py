"""The report, in real Chromium. What it shows is compared with result.json."""

import base64
import gzip
import json
import re
import shutil

import pytest
from support.browser import opened, traces
from support.builders import building, one_member
from support.references import DATA, MODELS, case_keys, example_result
from support.scripts import as_script, save_script
from support.strained import girder

import frameplug
from frameplug.report import page_data
from frameplug.report.page import report_page


def choose_case(page, name):
    (number,) = page.select_option("#case", label=name)
    page.wait_for_selector(f'body[data-case="{number}"]')


def choose_member(page, name):
    page.fill("#member", name)
    page.press("#member", "Enter")
    page.locator("#member-note", has_text=name).wait_for()


def step(page, words):
    return page.locator("#steps tr", has_text=words).first.locator("td").all_inner_texts()


def test_the_floor(tmp_path):
    result = example_result("floor")
    result.save(tmp_path)
    case = result.cases["service"]
    with opened(tmp_path / "report.html") as page:
        assert page.inner_text("#verdict").startswith("Converged")
        choose_case(page, "service")
        page.select_option("#colour", "EIy_ratio")
        colours = next(line["color"] for line in traces(page, "model", "line") if line and "cmin" in line)
        assert colours[::3] == pytest.approx(
            [one["EIy_ratio"] for one in case["stiffness"].values()], rel=1e-3
        )

        camera = "document.getElementById('model')._fullLayout.scene._scene.getCamera().eye.x"
        before = page.evaluate(camera)
        page.locator("#model").hover(position={"x": 200, "y": 100})
        box = page.locator("#model").bounding_box()
        page.mouse.down()
        turned = f"Math.abs({camera} - {before}) > 0.1"
        for step_x in range(230, 600, 30):  # the camera follows only moves that it has had time to draw
            page.evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
            page.mouse.move(box["x"] + step_x, box["y"] + 100)
            if page.evaluate(turned):
                break
        page.mouse.up()
        page.wait_for_function(turned)
        level = traces(page, "model", "z")[0]
        page.select_option("#shape", label="deflected")
        assert len(set(traces(page, "model", "z")[0])) > len(level), "it is curved between the nodes"

        choose_member(page, "A1-Aa1")
        moments = traces(page, "diagrams", "y")
        for drawn, state in zip(moments, ("elastic", "cracked"), strict=False):
            assert drawn[:13] == pytest.approx(case[state]["members"]["A1-Aa1"]["My"], rel=1e-3)
        page.select_option("#forces", label="Mz, Vy, N")
        assert traces(page, "diagrams", "y")[-1][0] == pytest.approx(
            case["cracked"]["members"]["A1-Aa1"]["N"][0], rel=1e-3
        )

        # The page works each station out again, and must arrive at what the solver used.
        choose_member(page, "Ab1-B1")
        gross = result["sections"]["edge"]["short"]
        for station in range(0, 13, 3):
            page.select_option("#station", index=station)
            for name in ("EIy", "GJ"):
                used = case["station_stiffness"]["Ab1-B1"][name][station] / gross[f"gross_{name}"]
                by_hand = page.locator(
                    "#steps tr", has=page.get_by_text(f"{name} / gross", exact=True)
                ).locator(".value")
                assert float(by_hand.inner_text()) == pytest.approx(used, rel=5e-3)
        cracks = case["cracks"]["Ab1-B1"]
        x, y = (traces(page, "cracks", key)[-1] for key in "xy")
        last = max((i for i in range(0, len(x), 3) if x[i] < 7.2), key=lambda i: x[i])
        assert x[last] - x[last - 3] == pytest.approx(cracks["crack_spacing"][-2] / 1000, rel=0.05)
        assert (y[last], -y[last + 1]) == pytest.approx((0, cracks["crack_height"][-2]), rel=0.02)

        page.locator("#table-members th button", has_text="GJ / gross").click()
        softest = min(one["GJ_ratio"] for one in case["stiffness"].values())
        name, _, ratio = page.locator("#table-members tbody tr").first.locator("td").all_inner_texts()[:3]
        assert float(ratio) == pytest.approx(softest, rel=1e-3)
        page.locator("#table-members tbody tr").first.click()
        page.locator("#member-note", has_text=name).wait_for()
        page.fill("#table-members .filter", "column")
        assert page.locator("#table-members tbody tr").count() == 9

        choose_case(page, "long_term")
        assert "β = 0.5" in step(page, "m = M")[1]
        page.pdf()
        printed = "[...byId('model-copy').getContext('2d').getImageData(0, 0, 2000, 1000).data]"
        assert page.evaluate(f"new Set({printed}).size") > 50


def test_the_bridge(tmp_path):
    result = example_result("skew_bridge")
    result.save(tmp_path)
    case = result.cases["traffic"]
    assert (result.converged, case["positions"] >= 50, len(case["cracked"]["girders"])) == (True, True, 5)
    with opened(tmp_path / "report.html") as page:
        factors = [
            [one["distribution_factor"] for one in case[state]["girders"].values()]
            for state in ("elastic", "cracked")
        ]
        assert traces(page, "girder-plot", "y") == [pytest.approx(row, rel=1e-3) for row in factors]
        choose_member(page, "girder1-1")
        assert traces(page, "diagrams", "y")[2][:13] == pytest.approx(
            case["cracked"]["envelope"]["girder1-1"]["My_max"], rel=1e-3
        )
        assert page.locator("#plan .lane").count() >= 2
        assert "front axle at" in traces(page, "diagrams", "text")[2][6]
        choose_case(page, "permanent")
        assert page.is_hidden("#girder-plot")


def test_the_wall_building(tmp_path):
    result = example_result("wall_building")
    result.save(tmp_path)
    case = result.cases["design"]
    with opened(tmp_path / "report.html") as page:
        assert page.locator(".warnings li").all_inner_texts() == result.warnings
        page.select_option("#wall", label="surveyed")
        wall = case["walls"]["surveyed"]
        assert [x for x in traces(page, "wall-plot", "x")[-1] if x is not None] == [
            x for crack in wall["cracks"] for x, _ in crack
        ]
        assert min(traces(page, "wall-plot", "marker")[-2]["color"]) == pytest.approx(
            min(wall["thickness_ratio"]) * result["model"]["walls"]["surveyed"]["thickness"]
        )
        still = traces(page, "model", "x")[-1]
        page.select_option("#shape", label=f"mode 1, {case['cracked']['periods'][0]:.4g} s")
        assert traces(page, "model", "x")[-1] != still
        assert traces(page, "drift-plot", "x")[2] == pytest.approx(
            [100 * r for r in case["cracked"]["storeys"]["x"]["worst_drift_ratio"]], rel=1e-3
        )
        assert "±" in step(page, "gravity ± peak")[2]
        assert "weight of the mass" in page.inner_text("#equilibrium")
        slipping = max(
            case["station_stiffness"], key=lambda name: case["station_stiffness"][name]["slip_length"][0]
        )
        choose_member(page, slipping)
        page.select_option("#station", index=0)
        assert float(step(page, "bar slip ls")[2]) > 0.01 and "differs" not in page.inner_text("#steps")


def test_a_checker_can_follow_a_prestressed_span(tmp_path):
    """By hand: 20 kN/m on 6 m and 50 kN, times 1.2."""
    loads = [{"members": ["m"], "uniform": [0, 0, -20], "point": [0, 0, -50], "at": 2, "torque": 4}]
    model = girder(loads) | {"project": "Quay <1>", "author": "A. Author", "checker": "C. Checker"}
    model["combinations"] = {
        "service": {"factors": {"G": 1.2, "P": 1}, "limits": {"span_over_deflection": 250}}
    }
    result = frameplug.run(model)
    result.save(tmp_path)
    with opened(tmp_path / "report.html") as page:
        assert all(
            words in page.inner_text("#title-block") for words in ("Quay <1>", "A. Author", "C. Checker")
        )
        totals = [
            row.locator("td").last.inner_text() for row in page.locator("#equilibrium tr:has(td)").all()
        ]
        assert totals == ["-170", "0", "-204", "204", "204"]
        drawn = [
            page.locator(f"#elevation .{kind}").count()
            for kind in ("member", "support", "tendon", "deflected")
        ]
        assert drawn == [1, 2, 1, 1]
        assert page.locator("#elevation .load").all_text_contents() == ["↓24", "↓60 kN"]
        assert page.locator("#plan .name").all_text_contents() == ["m"]
        used = result.cases["service"]["utilisation"]["m"]
        what, how, value, _ = (
            page.locator("#strength tr", has_text="(governs)").locator("td").all_inner_texts()
        )
        by_hand = sum(float(a) / float(b) for a, b in re.findall(r"([\d.]+) / ([\d.]+)", how))
        assert what.startswith(used["en1992_mode"]) and [by_hand, float(value)] == pytest.approx(
            [used["en1992"]] * 2, rel=2e-3
        )
        assert page.locator("#table-reactions th").all_inner_texts()[:2] == ["node", "Fz [kN]"]
        assert not re.search(r"\de-\d", page.inner_text("#tables"))
        assert "diameter 25" in page.inner_text("#inputs") and "{" not in page.inner_text("#inputs")
        assert "pass" in page.inner_text("body") and page.is_visible("#prestress")


@pytest.mark.parametrize("folder", sorted((DATA / "format-1").glob("*.json")), ids=lambda path: path.stem)
def test_a_report_of_the_first_release_s_result_says_what_it_lacks(folder, tmp_path):
    (tmp_path / "r.html").write_text(report_page(dict(frameplug.load_result(folder))), "utf-8")
    with opened(tmp_path / "r.html") as page:
        assert "the working of utilisations" in page.inner_text("#lacking")


def test_a_script_s_report_and_one_that_did_not_converge(tmp_path, cli):
    command = save_script(tmp_path, *as_script(case_keys("spandrel"), y_up=True, imperial=True))
    cli(*(word for word in command if word != "--no-report"), "--out", "script")
    with opened(tmp_path / "script" / "report.html") as page:
        assert step(page, "gross GJ")[3] == "kip·in²"
        assert "Y [in]" in page.evaluate("document.getElementById('model').layout.scene.zaxis.title.text")
    keys = case_keys("spandrel")
    frameplug.run(keys | {"analysis": {"max_solves": 2}}).save(tmp_path / "short")
    with opened(tmp_path / "short" / "report.html") as page:
        assert all(
            "NOT CONVERGED" in text
            for text in (page.title(), page.inner_text("#verdict"), page.inner_text("nav"))
        )


def test_a_report_past_its_budget_keeps_every_member_s_summary_and_the_asked_stations(tmp_path, monkeypatch):
    monkeypatch.setattr(page_data, "BUDGET", 60_000)
    result = frameplug.run(building(4, 4), method="stepped")
    idle = max(
        reversed(result.cases["all"]["stiffness"].items()),
        key=lambda item: item[1]["GJ_ratio"] * item[1]["EIy_ratio"],
    )[0]
    assert len(page_data.packed_cases(dict(result), ["all"], [])[0]) <= 60_000
    for asked in ([], [idle]):
        (tmp_path / "r.html").write_text(report_page(dict(result), members=asked), "utf-8")
        with opened(tmp_path / "r.html") as page:
            assert "of 160 rows" in page.inner_text("#table-members")
            choose_member(page, idle)
            assert ("--member NAME" in page.inner_text("#member-note"), page.is_hidden("#diagrams")) == (
                not asked,
            ) * 2


def test_a_saved_result_loads_shows_in_a_notebook_and_is_reported_without_opensees(cli, tmp_path):
    result = frameplug.run(DATA / "two_span.toml")
    result.save(tmp_path / "out", report=False)
    loaded = frameplug.load_result(tmp_path / "out")
    assert dict(loaded) == dict(result)
    assert "<b>Converged</b>" in loaded._repr_html_()
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "openseespy.py").write_text("raise ImportError")
    assert cli("report", "out", "--xlsx", PYTHONPATH=str(tmp_path / "broken")).returncode == 0
    assert {"report.html", "tables.xlsx", "forces.csv"} <= {
        path.name for path in (tmp_path / "out").iterdir()
    }
    assert "no member" in cli("report", "out", "--member", "absent").stderr
    damaged = dict(result) | {"cases": {"service": {"converged": True}}}
    (tmp_path / "result.json").write_text(json.dumps(damaged))
    assert cli("report", "result.json").returncode == 2
    shutil.copy(MODELS / "model.schema.json", tmp_path / "result.json")
    assert "not a frameplug result" in cli("report", "result.json").stderr


def test_the_member_table_has_the_widest_crack_though_it_falls_between_stations():
    loads = [{"members": ["m"], "trapezoid": [[0, 0, 0], [0, 0, -60]]}]
    result = frameplug.run(one_member(["ux", "uy", "uz", "rx"], ["uy", "uz"], loads))
    (block,) = page_data.packed_cases(dict(result), ["all"], [])
    table = dict(json.loads(gzip.decompress(base64.b64decode(block)))["tables"]["members"])
    case = result.cases["all"]
    assert table["crack_width [mm]"] == pytest.approx([case["greatest"]["m"]["crack_width"]], rel=5e-4)
    assert table["crack_width [mm]"][0] > 1.003 * max(case["cracks"]["m"]["crack_width"])
