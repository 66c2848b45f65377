"""Runs the manual, page by page, in an empty folder.

A block whose first line is a comment with a file's name is saved as that file. `sh` blocks and
other `python` blocks are run. A `text` block is what the last command printed, figures to 1%.
`bash` blocks install or take long, and are left to `.ci/run` and the benchmarks.
"""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import pytest

from frameplug import limits
from frameplug.inputs.schema.model import json_schema

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def same_word(expected, found):
    try:
        return float(found.rstrip("%,")) == pytest.approx(
            float(expected.rstrip("%,")), rel=0.01, abs=1.0 * ("%" in expected)
        )
    except ValueError:
        return found == expected


def same_line(expected, found):
    return len(expected.split()) == len(found.split()) and all(
        map(same_word, expected.split(), found.split())
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_page_s_commands_and_links(page, tmp_path):
    text, printed = page.read_text("utf-8"), ""
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists(), target
    environment = os.environ | {
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    }
    for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text):
        if language == "toml":
            jsonschema.validate(tomllib.loads(block), json_schema())
        if name := re.match(r"# (\S+\.(?:toml|py|csv))\n", block):
            (tmp_path / name[1]).write_text(block, "utf-8")
        elif language in ("sh", "python"):
            command = ["bash", "-ec", block] if language == "sh" else [sys.executable, "-c", block]
            done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, block + done.stderr
            printed = done.stdout
        elif language == "text":
            for line in filter(None, block.splitlines()):
                assert any(same_line(line, found) for found in printed.splitlines()), (
                    f"{line}\nis not in\n{printed}"
                )


def test_every_key_and_limit_is_documented():
    manual, schema = "\n".join(page.read_text("utf-8") for page in PAGES), json_schema()
    keys = {key for table in (schema, *schema["$defs"].values()) for key in table["properties"]}
    internal = {"pattern", "lines", "vector", "$schema"}  # the long forms of values that are written short
    assert [key for key in sorted(keys - internal) if not re.search(rf"`\[*{key}\b|\b{key} = ", manual)] == []
    for name in ("MEMBERS", "WALL_ELEMENTS", "VEHICLE_POSITIONS", "SWEEP_RUNS", "TABLE_ROWS"):
        assert f"{getattr(limits, name):,}" in manual
