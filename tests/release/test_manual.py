"""Runs the manual's examples.

A `python` block runs as a program, or is built as a chapter if its first line names an SConscript.
An `sh` block runs in a shell. Blocks that need a checkout or a cluster are marked `text`.
The tutorials are run by `scons manual`.
"""

import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from projects import Project
from surveys import CUBE, make_segy

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def examples(page):
    return re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def make_inputs():
    """The files that the examples speak of."""
    x, y = np.random.default_rng(0).uniform(0, 10, (2, 150))
    rows = np.column_stack([x, y, np.sin(x / 2) + y / 5])
    for name in ("soundings.csv", "stations.csv"):
        np.savetxt(name, rows, delimiter=",", header="x,y,depth", comments="")
    make_segy("survey.sgy", dead=[(2, 3), (4, 4)])
    np.save("gather.npy", CUBE[0])


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_examples_run(page, helicoid, tmp_path, monkeypatch):
    if os.name == "nt" and "sh" in dict(examples(page)):
        pytest.skip("its examples are for a POSIX shell")
    if page.name != "README.md":  # its examples must make their own
        make_inputs()
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for language, code in examples(page):
        if language == "sh":
            done = subprocess.run(["bash", "-euo", "pipefail", "-c", code], capture_output=True)
            assert done.returncode == 0, done.stderr.decode()
        elif "SConscript" in code.partition("\n")[0]:
            project = Project(tmp_path / "project", code)
            project.scons()
            claims = [claim for entry in project.report().values() for claim in entry["claims"]]
            assert {claim["status"] for claim in claims} == {"holds"}
        else:
            exec(code, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_books_modules_have_counterparts():
    rows = (ROOT / "docs/book-modules.md").read_text("utf-8")
    names = re.findall(r"`((?:operators|helix|solvers|methods|synthetics|io)\.[\w.]+)", rows)
    assert len(names) > 50
    for name in names:
        assert callable(pkgutil.resolve_name(f"helicoid.{name}"))
