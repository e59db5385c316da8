"""What a benchmark is made of.

A benchmark is a module in this folder with a function `rows()`, which yields a `Row` for each
comparison. It leaves out peers that are not installed, and data that are not in the mirror.
"""

import importlib.util
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MIRROR = Path(os.environ.get("HELICOID_MIRROR", ROOT.parent / "shared/data"))


@dataclass
class Row:
    """One piece of work, with our time and the baseline's in seconds."""

    work: str
    ours: float
    baseline: str = ""
    theirs: float | None = None
    note: str = ""


def best_times(*works, repeats=7, clock=time.perf_counter):
    """The least time of each function. They take turns, so a busy moment slows all alike."""
    times = [[] for _ in works]
    for _ in range(repeats):
        for work, record in zip(works, times, strict=True):
            start = clock()
            work()
            record.append(clock() - start)
    return [min(record) for record in times]


def installed(package):
    return importlib.util.find_spec(package) is not None


def command_cost(*words):
    """Run a `helicoid` command. Returns its seconds, and its peak memory in the system's unit."""
    # A child starts with its parent's peak, so a small process in between does the measuring.
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-m", "helicoid", *map(str, words)]
    start = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-S", "-c", measure, *command]))
    return time.perf_counter() - start, peak
