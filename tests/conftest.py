import os
import re
import shlex
from pathlib import Path

import pytest
from hypothesis import settings

from helicoid.programs._main import main

# The same examples every time, and no clock: the first call of a kernel compiles it.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ["HELICOID_OFFLINE"] = "1"


@pytest.fixture
def shared():
    """Finds a real data file beside the checkout, such as "data/galilee.H", or skips the test."""

    def find(name):
        path = Path(__file__).resolve().parents[2] / "shared" / name
        if not path.exists():
            pytest.skip(f"needs {name} from the mirror")
        return path

    return find


@pytest.fixture
def helicoid(tmp_path, monkeypatch, capsys):
    """Runs one command in an empty folder. Returns what it printed, or its error if `fails`."""
    monkeypatch.chdir(tmp_path)

    def run(command, *, fails=False):
        before = set(tmp_path.rglob("*"))
        # shlex would take the backslashes of a Windows path for escapes.
        command = re.sub(
            r"[A-Z]:\\\S+", lambda path: path[0].replace("\\", "/"), command
        )  # Windows
        status = main(shlex.split(command))
        printed = capsys.readouterr()
        assert bool(status) == fails, printed.err
        if not fails:
            return printed.out + printed.err
        assert len(printed.err.splitlines()) == 1, printed.err
        assert set(tmp_path.rglob("*")) == before
        return printed.err

    return run
