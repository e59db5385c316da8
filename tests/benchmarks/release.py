"""The last release, taken from git, as a baseline that runs beside today's code."""

import atexit
import compileall
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from timing import ROOT

RELEASE = "057f4f5"


@cache
def checkout(commit=RELEASE):
    """A temporary folder with the release's files, or None where git does not have it."""
    try:
        packed = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    except FileNotFoundError:
        return None
    if packed.returncode:
        return None
    folder = Path(tempfile.mkdtemp(prefix="helicoid-release-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    for each in (folder, ROOT):  # as an installation would, even if Python keeps no bytecode
        compileall.compile_dir(each / "lib", quiet=1)
    return folder


def environment(released):
    """The variables under which Python imports the release, a named commit or today's code."""
    folder = checkout(RELEASE if released is True else released) if released else ROOT
    return os.environ | {"PYTHONPATH": str(folder / "lib")}


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float


def cost(*words, released=False, cap=None):
    """Run a whole `helicoid` command, with at most `cap` bytes of address space."""
    # A child starts with its parent's peak memory, so a small process in between measures.
    measure = (
        "import resource as r, subprocess, sys;"
        + (f"r.setrlimit(r.RLIMIT_AS, ({cap}, {cap}));" if cap else "")
        + "done = subprocess.run(sys.argv[1:], capture_output=True, text=True);"
        "done.returncode and sys.exit(done.stderr);"
        "used = r.getrusage(r.RUSAGE_CHILDREN);"
        "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    command = [sys.executable, "-S", "-c", measure, sys.executable, "-m", "helicoid"]
    start = time.perf_counter()
    printed = subprocess.check_output([*command, *map(str, words)], env=environment(released))
    cpu, peak = map(float, printed.split())
    return Cost(time.perf_counter() - start, cpu, peak / (1e6 if sys.platform == "darwin" else 1e3))
