"""A warm process that runs pipelines for the factory, one line of JSON in and one out."""

import io
import json
import os
import queue
import runpy
import signal
import sys
import threading
import traceback
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import IO

from helicoid.programs._main import main


def run_pipeline(stages: list[list[str]]) -> tuple[int, str]:
    """Run stages in turn, each fed by the last. Returns the exit status and their messages."""
    flowing, messages, status = b"", io.StringIO(), 0
    for stage in stages:
        result = io.BytesIO()
        output = io.TextIOWrapper(result, "utf-8", write_through=True)
        sys.stdin = io.TextIOWrapper(io.BytesIO(flowing), "utf-8")
        with redirect_stdout(output), redirect_stderr(messages):
            status = _run_stage(stage)
        if status:
            break
        flowing = result.getvalue()
    return status, messages.getvalue()


def _run_stage(stage: list[str]) -> int:
    try:
        if stage[0] == "helicoid":
            return main(stage[1:])
        _run_script(stage[1:])
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            print(leaving.code, file=sys.stderr)
        return int(bool(leaving.code))
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def _run_script(arguments: list[str]) -> None:
    """Do as `python script.py` does, and then forget the modules that came from its folder."""
    folder, before = str(Path(arguments[0]).resolve().parent), set(sys.modules)
    sys.argv = arguments
    sys.path.insert(0, folder)
    try:
        runpy.run_path(arguments[0], run_name="__main__")
    finally:
        sys.path.remove(folder)
        for name in set(sys.modules) - before:
            if os.path.dirname(getattr(sys.modules[name], "__file__", None) or "") == folder:
                del sys.modules[name]


def _listen(requests: IO[str], waiting: queue.SimpleQueue[str]) -> None:
    for line in requests:
        waiting.put(line)
    os._exit(0)  # the build has ended or died, so stop even in the middle of a step


def serve() -> None:
    """Answer requests until the build closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a stray print from compiled code must not reach the answers
    waiting: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    while True:
        print(json.dumps(run_pipeline(json.loads(waiting.get()))), file=answers, flush=True)


if __name__ == "__main__":
    serve()
