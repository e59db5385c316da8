"""Small projects for the factory's tests, built by real `scons` processes."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

WINDOWS = os.name == "nt"
WINE = WINDOWS and "WINEPREFIX" in os.environ
needs_sh = pytest.mark.skipif(WINDOWS, reason="its lines are for a POSIX shell")
needs_signals = pytest.mark.skipif(WINDOWS, reason="Windows has no POSIX signals or limits")
needs_links = pytest.mark.skipif(WINDOWS, reason="Windows lets few users make symbolic links")
needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="scripts are forked on Linux only")
needs_dask = pytest.mark.skipif(WINE, reason="Dask's scheduler never starts with Wine's clock")
ON_DASK = pytest.param("scheduler=local", marks=needs_dask)

SCONSTRUCT = """
from helicoid.factory import Factory
env = Factory("Test <b>")
SConscript("chapters/one/SConscript", exports="env")
env.Finish()
"""
CHAPTER = """
from helicoid.factory import *
Import("env")
ramp = env.Flow("ramp", None, "mesh --shape 50 | calc 'x / 49'")
bent = env.Flow("bent", ramp, "calc 'a ** 2'")
env.Figure("ramp", caption="A ramp", panels=[Graph(Line(ramp))])
env.Figure("bent", caption="A <i>bend</i>",
    panels=[Graph(Line(ramp)), Graph(Line(bent), title="Bent")],
    claims=[Claim("It ends at one.", Measure("a[-1]", bent), equals=1)])
"""


HEAD = 'from helicoid.factory import *\nImport("env")\n'


def flow_script(value, before=""):
    """A script for a pipeline, whose array is 0, 1, 2, ... times a value."""
    return f"""import numpy as np
from helicoid.io import Field
from helicoid.programs import script
{before}
def make(data: Field) -> Field:
    return data.like(np.arange(data.shape[0]) * float({value}))
script(make)
"""


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Project:
    def __init__(self, folder, chapter=CHAPTER):
        self.folder, self.settings = Path(folder), dict(os.environ)
        self.settings.pop("GITHUB_STEP_SUMMARY", None)
        self.write("SConstruct", SCONSTRUCT)
        self.write("chapters/one/SConscript", chapter)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, "utf-8", newline="\n")

    def edit(self, old, new, name="chapters/one/SConscript"):
        text = (self.folder / name).read_text("utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def start(self, *arguments, **options):
        return subprocess.Popen(
            [sys.executable, "-m", "SCons", "-j1", "verbose=1", *arguments],
            cwd=self.folder,
            env=self.settings,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,
            **options,
        )

    def scons(self, *arguments, fails=False, **options):
        build = self.start(*arguments, **options)
        printed = build.communicate(timeout=300)[0]
        printed = printed.replace(os.sep, "/")  # messages may spell a path as the system does
        if WINE and "needs Typst" in printed:
            pytest.skip("Typst needs bcryptprimitives.dll, which Wine 8 lacks")
        assert bool(build.returncode) == fails, printed
        assert "Traceback" not in printed, printed
        return printed

    def read(self, name):
        return (self.folder / name).read_text("utf-8")

    def ran(self, *arguments, **options):
        """Build, and return the reason for each step that ran, by the file that it makes."""
        printed = self.scons("explain=1", *arguments, **options)
        return dict(re.findall(r"^((?:build|figs)/\S+|\w+\.pdf): (.*)$", printed, re.M))

    def report(self):
        entries = json.loads((self.folder / "figs/report.json").read_text("utf-8"))["figures"]
        return {entry["name"]: entry for entry in entries}

    def verdicts(self):
        return {name: entry["verdict"] for name, entry in self.report().items()}

    def processes(self):
        """Those that are at work in the project's folder."""
        running = psutil.process_iter(["cwd", "status"])
        here = [each for each in running if each.info["cwd"] == str(self.folder)]
        return [each for each in here if each.info["status"] != psutil.STATUS_ZOMBIE]
