"""Running a user's code in a fork of a warm worker, as a new Python process would run it."""

import atexit
import contextlib
import ctypes
import gc
import importlib
import io
import os
import select
import sys
import threading
import traceback
import types
import warnings
from _thread import start_new_thread
from collections.abc import Callable
from functools import cache
from typing import Any

from helicoid.tracing import tracer
from helicoid.tracing.hooks import enter_fork, start_again
from helicoid.tracing.tracer import TRACER

# What the worker imports once a fork has needed the package on the left, to spare the next fork.
HEAVY = {
    "numpy": ["numpy.random", "helicoid.programs.machinery.command"],
    "numba": ["helicoid.kernels.jit"],
    "matplotlib": ["helicoid.plot.sheets", "matplotlib.backends.backend_pdf"],
    "pandas": ["pandas"],
}
SCIPY = (
    "fft",
    "interpolate",
    "linalg",
    "ndimage",
    "optimize",
    "signal",
    "sparse",
    "spatial",
    "stats",
)
HEAVY |= {f"scipy.{part}": [f"scipy.{part}"] for part in SCIPY}
_needed = {"numpy"}


def end_with(pipe: int) -> None:
    """End this process, even in the middle of a step, when the other end of a pipe closes."""

    def wait() -> None:
        watcher = select.poll()
        watcher.register(pipe, 0)
        watcher.poll()
        os._exit(0)

    if hasattr(select, "poll"):
        start_new_thread(wait, ())  # it holds no lock while it waits, so forking is safe


@cache
def _lifeline() -> tuple[int, int]:
    return os.pipe()


def fork(request: dict[str, Any]) -> int | None:
    """Returns None in the fork, and its exit status in the worker."""
    if request["stage"][:2] == ["helicoid", "figure"]:
        _needed.add("matplotlib")
    for module in [each for package in sorted(_needed) for each in HEAVY[package]]:
        with contextlib.suppress(ImportError):
            importlib.import_module(module)
    if threading.active_count() > 1:
        TRACER.write([("cold", "", "", "")])
        return 1
    held, holding = _lifeline()
    gc.freeze()  # or the fork would copy every page in order to search it for cycles
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if not child:
        os.close(holding)
        end_with(held)
        return None
    gc.unfreeze()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    with TRACER.unseen(), open(request["log"], "rb") as file:
        log = file.read()
    _needed.update(name for name in HEAVY if f"heavy\0{name}\0".encode() in log)
    return status


def run(stage: list[str], streams: list[str], main: Callable[[list[str]], int]) -> None:
    """Become the stage's process. It ends as any Python does, with its files flushed."""
    flags = os.O_RDONLY, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, os.O_WRONLY | os.O_APPEND
    with TRACER.unseen():
        for number, (name, flag) in enumerate(zip(streams, flags, strict=True)):
            os.dup2(opened := os.open(name, flag, 0o600), number)
            os.close(opened)
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        old = getattr(sys, f"__{name}__")
        mode, lines = "w" if number else "r", 1 if name == "stderr" else -1
        new = open(number, mode, lines, old.encoding, old.errors, closefd=False)  # noqa: SIM115
        setattr(sys, name, new)
        setattr(sys, f"__{name}__", new)
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed()  # or an unseeded script would seem to repeat
    enter_fork()
    _watch_for_shadows()
    inherited = set(sys.modules) - {"__main__"}
    try:
        status = main(stage[1:]) if stage[0] == "helicoid" else _run_script(stage[1:])
    except SystemExit as leaving:
        if not isinstance(leaving.code, int | None):
            print(leaving.code, file=sys.stderr)
        status = leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
    _end(status, inherited)


def _end(status: int, inherited: set[str]) -> None:
    """Do what Python does as it ends, to all that this fork has made.

    Python itself would also take the inherited packages apart, and copy every page to do so, which
    takes several times as long as most scripts. It is left to do that if it lacks these two calls.
    """
    TRACER.write([("heavy", name, "", "") for name in HEAVY if name in sys.modules])
    calls = [getattr(threading, "_shutdown", None), getattr(atexit, "_run_exitfuncs", None)]
    for call in calls:
        if call is None:
            sys.exit(status)
        call()
    for name in [name for name in sys.modules if name not in inherited]:
        if not TRACER.is_unwatched(getattr(sys.modules[name], "__file__", None) or tracer.STANDARD):
            del sys.modules[name]
    _flush_files()  # the collector may close a file before the buffer that writes to it
    gc.collect()
    _flush_files()
    ctypes.PyDLL(None).exit(status)  # libraries in C and Fortran flush theirs


def _flush_files() -> None:
    buffered = io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom
    for each in gc.get_objects():  # only those made since the fork; the rest are frozen
        if issubclass(type(each), buffered):
            with contextlib.suppress(ValueError):  # it is closed
                each.flush()


def _watch_for_shadows() -> None:
    """A module of the user's may bear the name of one that the worker has imported already."""
    loaded = sorted({name.partition(".")[0] for name in sys.modules} - {"__main__"})
    usual = set(sys.path)

    def check() -> None:
        added = [each for each in sys.path if isinstance(each, str) and each not in usual]
        if TRACER.search(loaded, added):
            start_again()

    atexit.register(check)


def _run_script(arguments: list[str]) -> int:
    path = os.path.join(os.getcwd(), arguments[0])
    sys.argv, module = arguments, types.ModuleType("__main__")
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    vars(module).update(__file__=path, __cached__=None)
    sys.modules["__main__"] = module
    try:
        with open(path, "rb") as file:
            source = file.read()
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except Exception as error:
        trace = error.__traceback__
        traceback.print_exception(error.with_traceback(trace.tb_next if trace else None))
        return 1
    return 0
