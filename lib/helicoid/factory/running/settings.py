"""What steps are run with."""

import os
import sys
from pathlib import Path


def step_environment() -> dict[str, str]:
    """The variables that steps see."""
    # The build keeps the cores busy, so libraries must not start threads of their own. A fixed
    # hash seed gives a set of texts the same order in every process.
    usual = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}
    if os.name == "nt":  # or a step could not print outside the system's code page
        usual["PYTHONIOENCODING"] = "utf-8"
    path = os.environ.get("PATH", os.defpath)
    return {**usual, **os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{path}"}


def core_count() -> int:
    """How many steps this machine can run at once."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1
