import os
import sys

import pytest

from frameplug.cli.app import app


@pytest.fixture(autouse=True)
def no_fork(monkeypatch, tmp_path_factory):
    """Every test here runs as on Windows, and so does every process that it starts."""
    monkeypatch.delattr(os, "fork", raising=False)
    folder = tmp_path_factory.mktemp("site")
    (folder / "sitecustomize.py").write_text("import os\nvars(os).pop('fork', None)\n")
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)


@pytest.fixture
def command(ops, tmp_path, monkeypatch, capsys):
    """The command line in this process, in `tmp_path`. Gives the exit status and what was printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")

    def call(*arguments):
        capsys.readouterr()
        status = app(list(map(str, arguments)), standalone_mode=False)
        sys.stdout.flush()
        return status or 0, capsys.readouterr().out

    return call
