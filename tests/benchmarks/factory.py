"""What the factory and the command line cost when there is little to do."""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import Row, best_times

STEPS = 200
PROJECT = """
from helicoid.factory import Factory
env = Factory()
last = env.Flow("0", None, "mesh --shape 1")
for number in range(1, {}):
    last = env.Flow(str(number), last, "label")
env.Finish()
"""


def build_time(steps, *settings):
    """Seconds to build a chain of steps that only pass one sample on."""

    def build():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "SConstruct").write_text(PROJECT.format(steps))
            command = [sys.executable, "-m", "SCons", f"build/figures/{steps - 1}.h5", *settings]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

    return best_times(build, repeats=2)[0]


def rows():
    warm = (build_time(STEPS + 1) - build_time(1)) / STEPS
    cold = (build_time(11, "workers=0") - build_time(1, "workers=0")) / 10
    yield Row("a build step that does nothing", warm, "a new process", cold)
    commands = [[Path(sys.executable).with_name("helicoid"), "--help"], [sys.executable, "-c", ""]]
    help, bare = best_times(*(lambda c=c: subprocess.check_output(c) for c in commands))
    yield Row("`helicoid --help`", help, "starting Python", bare)
