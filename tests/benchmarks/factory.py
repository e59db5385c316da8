"""What the factory and the command line cost.

The book is built once before it is timed, to compile, unless HELICOID_KERNELS_COMPILED is set.
"""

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


RELEASE = "19d1d60"
PLAIN = """
DefaultEnvironment(tools=[])
env = Environment(tools=[])
for number in range({}):
    sources = [f"out/{{number - 1}}"] if number % 8 else []
    env.Command(f"out/{{number}}", sources, f"echo {{number}} > $TARGET")
"""


def build_time(steps, *settings):
    """Seconds to build a chain of steps that only pass one sample on."""

    def build():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "SConstruct").write_text(PROJECT.format(steps))
            command = [sys.executable, "-m", "SCons", f"build/figures/{steps - 1}.h5", *settings]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

    return best_times(build, repeats=2)[0]


def scons_in(folder, code, *words):
    """A function that builds a folder with the Helicoid of a checkout."""
    settings = {"HELICOID_MIRROR": str(MIRROR), "HELICOID_OFFLINE": "1"}
    settings = os.environ | settings | {"PYTHONPATH": str(code / "lib")}
    command = [sys.executable, "-m", "SCons", *words]
    return lambda: subprocess.run(
        command, cwd=folder, env=settings, capture_output=True, check=True
    )


def copy_of_book(source, folder):
    for name in ("chapters", "data"):
        shutil.copytree(source / name, folder / name)
    for name in ["SConstruct", "SConscript", *source.glob("figs/*/hashes.toml")]:
        target = folder / (source / name).relative_to(source)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source / name, target)


def clean_time(folder, book, code, *words):
    copy_of_book(book, folder)
    build = scons_in(folder, code, "strict=1", *words)
    if "HELICOID_KERNELS_COMPILED" not in os.environ:
        build()
        shutil.rmtree(folder / "build")
    return best_times(build, repeats=1)[0]


def book_rows(old):
    """The release's 213 figures from clean, three ways; and a build with nothing to do."""
    with tempfile.TemporaryDirectory() as scratch:
        theirs, same, ours, plain = (Path(scratch, name) for name in "abcd")
        chapters = [f"chapters/{path.parent.name}" for path in old.glob("chapters/*/SConscript")]
        before = clean_time(theirs, old, old)
        now = clean_time(same, old, ROOT)
        yield Row("the release's own chapters from clean", now, "the release", before)
        now = clean_time(ours, ROOT, ROOT, *chapters)
        yield Row("those 213 figures as they are today", now, "the release", before)
        steps = len({line.split('"')[1] for line in (same / "build/.records").open()})
        plain.mkdir()
        (plain / "SConstruct").write_text(PLAIN.format(steps))
        idle, least = best_times(scons_in(same, ROOT), scons_in(plain, ROOT), repeats=6)
        yield Row("`scons` with nothing to do", idle, f"{steps} plain `Command` nodes", least)


def rows():
    if old := release.checkout(RELEASE):
        yield from book_rows(old)
    warm = (build_time(STEPS + 1) - build_time(1)) / STEPS
    cold = (build_time(11, "workers=0") - build_time(1, "workers=0")) / 10
    yield Row("a build step that does nothing", warm, "a new process", cold)
    commands = [[Path(sys.executable).with_name("helicoid"), "--help"], [sys.executable, "-c", ""]]
    help, bare = best_times(*(lambda c=c: subprocess.check_output(c) for c in commands))
    yield Row("`helicoid --help`", help, "starting Python", bare)
