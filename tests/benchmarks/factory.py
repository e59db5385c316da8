"""What the factory and the command line cost.

The book is built once before it is timed, to compile, unless HELICOID_KERNELS_COMPILED is set.
"""

import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import MIRROR, ROOT, Row, best_times

import release

STEPS = 200
PROJECT = """
from helicoid.factory import Factory
env = Factory()
last = env.Flow("0", None, "mesh --shape 1")
for number in range(1, {}):
    last = env.Flow(str(number), last, "label")
env.Finish()
"""


SMALL = """
from helicoid.factory import Graph, Line
Import("env")
curve = env.Flow("curve", None, "mesh --shape 200 | calc 'sin(x / {})' | smooth --radii 3")
env.Figure("curve", caption="", panels=[Graph(Line(curve))])
"""


def build_time(steps, *settings):
    """Seconds to build a chain of steps that only pass one sample on."""

    def build():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "SConstruct").write_text(PROJECT.format(steps))
            command = [sys.executable, "-m", "SCons", f"build/figures/{steps - 1}.h5", *settings]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

    return best_times(build, repeats=2)[0]


def scons_in(folder, released=False):
    """A function that builds a folder, with today's code or the release's."""
    settings = release.environment(released) | {
        "HELICOID_MIRROR": str(MIRROR),
        "HELICOID_OFFLINE": "1",
    }
    command = [sys.executable, "-m", "SCons"]
    return lambda: subprocess.run(command, cwd=folder, env=settings, capture_output=True)


def copy_of_book(source, folder):
    for name in ("chapters", "data"):
        shutil.copytree(source / name, folder / name)
    for name in ["SConstruct", "SConscript", *source.glob("figs/*/hashes.toml")]:
        (target := folder / (source / name).relative_to(source)).parent.mkdir(
            parents=True, exist_ok=True
        )
        shutil.copy(source / name, target)
    # The same small figure in both, to edit.
    (folder / "chapters/small").mkdir()
    edit(folder, 1)


def edit(folder, number):
    (folder / "chapters/small/SConscript").write_text(SMALL.format(number))


def book_rows():
    """The whole book beside the release's: from clean, with nothing to do, and after one edit."""
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs, empty = (Path(scratch, name) for name in ("ours", "theirs", "empty"))
        empty.mkdir()
        (empty / "SConstruct").touch()
        copy_of_book(ROOT, ours)
        copy_of_book(release.checkout(), theirs)
        builds = {ours: scons_in(ours), theirs: scons_in(theirs, released=True)}
        times = []
        for folder, build in builds.items():
            if "HELICOID_KERNELS_COMPILED" not in os.environ:
                build().check_returncode()
                shutil.rmtree(folder / "build")
            times += best_times(lambda build=build: build().check_returncode(), repeats=1)
        note = "the authors' experiments are larger than the release's"
        yield Row(
            "all figures from clean, kernels compiled", times[0], "the release", times[1], note
        )
        idle, before, least = best_times(*builds.values(), scons_in(empty), repeats=5)
        note = f"the release takes {before / least:.1f} times as long as that"
        yield Row("`scons` with nothing to do", idle, "an empty SCons project", least, note)
        numbers = itertools.count(2)
        edits = [
            lambda f=f: (edit(f, next(numbers)), builds[f]().check_returncode()) for f in builds
        ]
        now, before = best_times(*edits, repeats=4)
        yield Row("one number changed in a small figure", now, "the release", before)


def rows():
    if release.checkout():
        yield from book_rows()
    warm = (build_time(STEPS + 1) - build_time(1)) / STEPS
    cold = (build_time(11, "workers=0") - build_time(1, "workers=0")) / 10
    yield Row("a build step that does nothing", warm, "a new process", cold)
    commands = [[Path(sys.executable).with_name("helicoid"), "--help"], [sys.executable, "-c", ""]]
    help, bare = best_times(*(lambda c=c: subprocess.check_output(c) for c in commands))
    yield Row("`helicoid --help`", help, "starting Python", bare)
