"""Windows and macOS, simulated. What each has is from the contents of OpenSeesPy's wheels."""

import io
import platform
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from support.builders import one_member

import frameplug
from frameplug.engine import opensees

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
CANTILEVER = one_member("fixed", None, [{"nodes": ["B"], "force": [0, 0, -10]}], length=3)


@pytest.mark.parametrize(
    ("system", "machine", "python", "version"),
    [
        ("linux", "x86_64", "3.11", "3.7.1.2"),
        ("linux", "x86_64", "3.13", "3.8.0.0"),
        ("win32", "AMD64", "3.12", "3.8.0.0"),
        ("darwin", "arm64", "3.12", "3.8.0.0"),
        ("win32", "AMD64", "3.11", None),
        ("win32", "AMD64", "3.13", None),
        ("darwin", "x86_64", "3.12", None),
    ],
)
def test_only_a_build_that_loads_is_asked_for(system, machine, python, version):
    place = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    needs = [one for one in map(Requirement, PROJECT["dependencies"]) if one.name == "openseespy"]
    chosen = [one.specifier.contains(version or "0") for one in needs if one.marker.evaluate(place)]
    assert chosen == ([True] if version else [])


@pytest.mark.parametrize(
    ("system", "machine", "remedy"),
    [("win32", "AMD64", "py -3.12 -m venv"), ("darwin", "x86_64", "Apple silicon")],
)
def test_the_load_error_says_what_the_platform_needs(monkeypatch, system, machine, remedy):
    monkeypatch.setitem(sys.modules, "openseespy.opensees", None)
    with monkeypatch.context() as patch, pytest.raises(frameplug.EngineError, match=remedy):
        patch.setattr(sys, "platform", system)
        patch.setattr(sys, "version_info", (3, 13, 0))
        patch.setattr(platform, "machine", lambda: machine)
        opensees.module.__wrapped__()


def test_the_plain_solver_needs_no_mumps(monkeypatch):
    system = opensees.commands().system
    monkeypatch.setattr(opensees.commands(), "system", lambda name: system(name.replace("Mumps", "Missing")))
    case = frameplug.run(CANTILEVER | {"analysis": {"solver": "plain"}}).cases["all"]
    assert case["elastic"]["nodes"]["B"]["displacement"][2] == pytest.approx(-10 * 3**3 / (3 * 33e6 * 0.0054))


def test_a_result_prints_on_a_japanese_console(monkeypatch):
    result, console = frameplug.run(CANTILEVER), io.TextIOWrapper(io.BytesIO(), "cp932")
    monkeypatch.setattr(sys, "stdout", console)
    print(result, flush=True)
    assert b"kN.m" in console.buffer.getvalue()
