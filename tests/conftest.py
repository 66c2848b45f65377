import os
import signal
import subprocess
import sys

import pytest

# The workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def solid_cache(tmp_path_factory, worker_id):
    """One cache for the whole run, and never the user's own. CI names one, for both its Pythons."""
    base = tmp_path_factory.getbasetemp()
    os.environ["FRAMEPLUG_TEST_FOLDER"] = str(shared := base if worker_id == "master" else base.parent)
    os.environ["FRAMEPLUG_CACHE"] = os.environ.get("FRAMEPLUG_TEST_CACHE") or str(shared / "cache")


@pytest.fixture
def ctrl_c_works():
    """A job in the background inherits a Ctrl-C that is ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def ops():
    """Real OpenSeesPy with an empty 3D model."""
    from frameplug.engine import opensees

    module = opensees.module()
    module.wipe()
    module.model("basic", "-ndm", 3, "-ndf", 6)
    yield module
    module.wipe()


@pytest.fixture
def cli(tmp_path):
    """Runs the command line in its own process, in `tmp_path`."""

    def call(*arguments, **environment):
        command = [sys.executable, "-m", "frameplug", *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, env=os.environ | environment, timeout=600
        )
        assert "Process 0 Terminating" not in done.stderr
        assert "frameplug/" not in done.stderr or "Traceback" not in done.stderr, done.stderr
        return done

    return call
