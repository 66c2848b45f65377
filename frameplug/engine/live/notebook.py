"""Runs a Jupyter notebook's code cells, in order, without Jupyter."""

import json
import linecache
import re
import runpy
from contextlib import chdir
from pathlib import Path
from typing import Any

from frameplug.errors import InputError

PYTHON_MAGICS = ("time", "timeit", "capture", "prun")
"""A cell under any other %% magic is not Python."""
_MAGIC = re.compile(r"(?m)^([ \t]*)(?:\w+\s*=\s*(?=[%!]))?([%!?].*|[\w.]+\?\??)$")


def code_cells(path: Path) -> list[str]:
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{path}: this is not a Jupyter notebook of format 4. Save it again.") from None


def _as_python(line: re.Match[str]) -> str:
    """Shell commands and magics are passed over, but for those that run Python."""
    magic, _, rest = line[2].partition(" ")
    if magic == "%run":
        return f"{line[1]}_run_file({next((word for word in rest.split() if word[0] != '-'), '')!r})"
    return line[1] + (rest.strip() if magic == "%time" and rest.strip() else "pass")


def _compiled(source: str, name: str) -> Any:
    linecache.cache[name] = (len(source), None, source.splitlines(True), name)
    try:
        return compile(source, name, "exec")
    except SyntaxError:
        return compile(_MAGIC.sub(_as_python, source), name, "exec")


def run_notebook(path: Path) -> None:
    """In its own folder, as Jupyter would."""
    space: dict[str, Any] = {"__name__": "__main__", "display": print}

    def run_file(name: str) -> None:
        file = name.strip("\"'")
        space.update(runpy.run_path(file if Path(file).exists() else f"{file}.py", space, "__main__"))

    space["_run_file"] = run_file
    cells = code_cells(path)
    with chdir(path.resolve().parent):
        for number, source in enumerate(cells, 1):
            magic = re.match(r"\s*%%(\w+)", source)
            if not magic or magic[1] in PYTHON_MAGICS:
                exec(_compiled(source, f"{path}, code cell {number}"), space)
