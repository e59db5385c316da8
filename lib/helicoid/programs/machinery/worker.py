"""A warm process that runs stages for the factory, one line of JSON in and one out.

Helicoid's own programs run in it, one after another. Anything with a user's code in it runs in a
fork, which starts with the heavy packages imported and takes all that it changes to its end.
"""

import builtins
import gc
import json
import os
import signal
import sys
import traceback
from collections import defaultdict
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from typing import Any

from helicoid.programs._main import main
from helicoid.programs.machinery import forking
from helicoid.programs.machinery.topics import subcommands
from helicoid.tracing.tracer import TRACER

Request = dict[str, Any]
"""A `stage`, whether to `fork`, and the files for its `log` and its three `streams`."""
COMMAND = "helicoid.programs.machinery.command"


class OwnImports:
    """Which of Helicoid's modules import which, so that a step is charged only with its own."""

    def __init__(self) -> None:
        self.edges: dict[str, set[str]] = defaultdict(set)
        self.usual = builtins.__import__
        builtins.__import__ = self._import

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        module = self.usual(name, globals, locals, fromlist, level)
        if name.startswith("helicoid") and globals:
            taken = [getattr(module, each, None) for each in fromlist or ()]
            homes = [getattr(each, "__module__", getattr(each, "__name__", "")) for each in taken]
            self.edges[globals.get("__name__")].update(
                home for home in (name, *homes) if str(home).startswith("helicoid")
            )
        return module

    def files_of(self, *modules: str) -> list[str]:
        """The files of these modules, of their packages, and of all that those import."""
        reached, waiting = set(modules), list(modules)
        while waiting:
            module = waiting.pop()
            new = (self.edges[module] | {module.rpartition(".")[0] or module}) - reached
            reached |= new
            waiting += new
        stems = [module.replace(".", "/").partition("/")[2] for module in reached]
        files = [f"{stem}{end}".lstrip("/") for stem in stems for end in (".py", "/__init__.py")]
        return [file for file in files if file in TRACER.code]


def run_here(request: Request, imports: OwnImports) -> int:
    """Run one of Helicoid's programs in this process."""
    with ExitStack() as stack:
        with TRACER.unseen():
            sys.stdin, output, errors = (
                stack.enter_context(open(name, mode, encoding="utf-8", errors="backslashreplace"))
                for name, mode in zip(request["streams"], "rwa", strict=True)
            )
        with redirect_stdout(output), redirect_stderr(errors):
            try:
                status = main(request["stage"][1:])
            except SystemExit as leaving:
                status = int(bool(leaving.code))
            except Exception:
                traceback.print_exc()
                status = 1
    program = subcommands()[request["stage"][1]]
    files = imports.files_of(program, COMMAND)
    packages = [entry for entry in TRACER.imported.values() if entry[0] == "package"]
    TRACER.write([*packages, *(("code", file, TRACER.code[file], "") for file in files)])
    return status


def serve() -> Request | None:
    """Answer requests until the build closes the pipe. Returns in a fork, with its request."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a stray print from compiled code must not reach the answers
    forking.end_with(requests.fileno())
    TRACER.shared, imports = True, OwnImports()
    usual = gc.get_threshold()
    gc.set_threshold(100_000)  # or drawing would spend a tenth of its time in search of cycles
    while line := requests.readline():
        request = json.loads(line)
        TRACER.begin(request["log"])
        status = forking.fork(request) if request["fork"] else run_here(request, imports)
        if status is None:
            builtins.__import__ = imports.usual
            if request["stage"][0] != "helicoid":
                gc.set_threshold(*usual)
            requests.close()
            answers.close()
            return request
        TRACER.begin("")
        print(status, file=answers, flush=True)
    return None


if __name__ == "__main__":
    if given := serve():
        forking.run(given["stage"], given["streams"], main)
    else:
        os._exit(0)
