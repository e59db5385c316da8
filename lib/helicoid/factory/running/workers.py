"""Running steps: in warm workers, which have imported and compiled already, or in new processes."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory, mkstemp
from typing import Any

from helicoid.atomic import write_whole
from helicoid.factory import cmd
from helicoid.factory.paths import Speller
from helicoid.factory.running.kernel import KernelLog, strace, traced
from helicoid.factory.running.logs import Logs, Outcome, add_entries
from helicoid.factory.running.packages import site_folders
from helicoid.factory.running.settings import core_count
from helicoid.factory.running.shell import shell_command
from helicoid.factory.steps import Step
from helicoid.tracing import tracer

INTERPRETERS = {"helicoid": [sys.executable, "-P", "-m", "helicoid"], "python": [sys.executable]}
INTERRUPTED = (130, -signal.SIGINT, 0xC000013A)  # the last is Windows' status for Ctrl-C
COLD = b"cold\0\0\0\0"  # in a log: the stage needs a process of its own
# Else glibc gives back each large array's pages, and our next step faults them in again.
KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}


@dataclass
class Worker:
    """A warm process, its kind of work, and the file that takes its system calls."""

    kind: str
    process: subprocess.Popen[str]
    calls: str


class Workers:
    """Runs steps from any number of threads. Each thread gets a worker of its own.

    Workers keep to drawing, computing or forking. Each then imports less, and a fork does not make
    one with a large heap fault on every page again.
    """

    def __init__(self, folder: str, environment: dict[str, str], *, warm: bool = True) -> None:
        self.folder, self.warm, self.slots = os.path.realpath(folder), warm, core_count()
        self._speller = Speller(self.folder)
        self._idle: list[Worker] = []
        self._turn = threading.Lock()
        self._started: list[Worker] = []
        self._kernel = KernelLog(self.folder, environment)
        startup = os.path.join(tracer.PACKAGE, "tracing", "startup")
        self._environment = environment | {
            "PYTHONPATH": os.pathsep.join(filter(None, [startup, environment.get("PYTHONPATH")])),
            tracer.LOG: "",
            tracer.ROOT: self.folder,
            tracer.INSTALLED: os.pathsep.join(site_folders()),
        }

    def run(self, step: Step) -> Outcome:
        """Run one step in the project's folder."""
        try:
            # On Windows, a process that the step left behind keeps its files from being removed.
            with TemporaryDirectory(prefix="helicoid-", ignore_cleanup_errors=True) as scratch:
                logs = Logs(scratch, watched=step.runs_users_code and bool(strace()))
                for name, text in step.texts.items():
                    write_whole(Path(self.folder, name), text)
                status = self._line(step.shell, logs) if step.shell else self._pipeline(step, logs)
                printed = Path(logs.messages).read_text(encoding="utf-8", errors="replace")
                if status < 0 and status not in INTERRUPTED:
                    printed += f"the command was killed by signal {-status}"
                outcome = Outcome(status, printed, whole=logs.watched)
                if step.runs_users_code and not step.prints:
                    outcome.printed = Path(logs.output).read_bytes()
                return add_entries(logs.entries(self._kernel), self._speller, outcome)
        except OSError as error:
            return Outcome(1, f"{error.filename or step.targets[0]}: {error.strerror or error}")

    def close(self) -> None:
        """End the workers. More start if they are needed."""
        self._idle = []
        while self._started:
            worker = self._started.pop()
            worker.process.kill()
            with contextlib.suppress(OSError, ValueError):
                worker.process.wait()
                worker.process.stdin.close()  # type: ignore[union-attr]
            Path(worker.calls).unlink(missing_ok=True)

    def _line(self, line: str, logs: Logs) -> int:
        commands = cmd.commands(line) if cmd.IS_THE_SHELL else [shell_command(line, logs.messages)]
        pipes = [f"{logs.folder}/output{number}" for number in range(len(commands) - 1)]
        streams = pairwise([os.devnull, *pipes, logs.messages])
        for command, ends in zip(commands, streams, strict=True):
            if status := self._cold(command, logs, [*ends, logs.messages]):
                break
        return status

    def _pipeline(self, step: Step, logs: Logs) -> int:
        status = 0
        target = Path(self.folder, step.targets[0])
        for number, stage in enumerate(step.stages):
            streams = [logs.output, f"{logs.folder}/output{number}", logs.messages]
            logs.output = streams[1]
            Path(logs.output).touch()
            status = self._stage(stage, step.foreign, logs, streams)
            if step.prints and stage[-2:] == ["-o", step.targets[0]] and not target.exists():
                if status and status not in INTERRUPTED:  # a script that prints may not know -o
                    os.truncate(logs.messages, 0)
                    status = self._stage(stage[:-2], step.foreign, logs, streams)
                if not status and (lines := Path(logs.output).read_bytes().strip().splitlines()):
                    write_whole(target, lines[-1] + b"\n")
            if status:
                logs.output = logs.output if stage is step.stages[-1] else os.devnull
                break
        return status

    def _stage(self, stage: list[str], foreign: bool, logs: Logs, streams: list[str]) -> int:
        fork = foreign or stage[0] != "helicoid"
        if self.warm and (sys.platform == "linux" or not fork):  # elsewhere a fork is not safe
            marks = {file: os.path.getsize(file) for file in (logs.python, logs.messages)}
            kind = "forks" if fork else "draws" if stage[1] == "figure" else "computes"
            request = {"stage": stage, "fork": fork, "log": logs.python, "streams": streams}
            status = self._ask(kind, request, logs)
            # A stage whose worker died gets another try, as does one that a fork cannot run.
            cold = fork and COLD in Path(logs.python).read_bytes()
            if status is not None and (status in INTERRUPTED or (status >= 0 and not cold)):
                return status
            for file, size in marks.items():
                os.truncate(file, size)
        return self._cold([*INTERPRETERS[stage[0]], *stage[1:]], logs, streams, fork)

    def _cold(self, command: Any, logs: Logs, streams: list[str], users: bool = True) -> int:
        calls = f"{logs.folder}/calls"
        mode = "a" if streams[1] == logs.messages else "w"
        with (
            open(streams[0]) as given,
            open(streams[1], mode) as out,
            open(streams[2], "a") as said,
        ):
            status = subprocess.run(
                traced(command, calls) if users else command,
                stdin=given,
                stdout=said if mode == "a" else out,  # on Windows, two would overwrite each other
                stderr=said,
                env=self._settings(users) | {tracer.LOG: logs.python},
                cwd=self.folder,
            ).returncode
        logs.take_calls(calls)
        Path(calls).unlink(missing_ok=True)
        return status

    def _settings(self, users: bool) -> dict[str, str]:
        watched = "1" if users and strace() else ""
        return ({} if users else KEEP_MEMORY) | self._environment | {tracer.WATCHED: watched}

    def _start(self, kind: str) -> Worker:
        """A worker that forks runs under strace, with all its forks."""
        command = [sys.executable, "-P", "-m", "helicoid.programs.machinery.worker"]
        handle, calls = mkstemp(prefix="helicoid-")
        os.close(handle)
        process = subprocess.Popen(
            traced(command, calls) if kind == "forks" else command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=self._settings(kind == "forks"),
            cwd=self.folder,
            text=True,
        )
        self._started.append(Worker(kind, process, calls))
        return self._started[-1]

    def _take(self, kind: str) -> Worker:
        """The last idle worker of this kind, or else a new one."""
        with self._turn:
            places = [at for at, worker in enumerate(self._idle) if worker.kind == kind]
            return self._idle.pop(places[-1]) if places else self._start(kind)

    def _ask(self, kind: str, request: dict[str, object], logs: Logs) -> int | None:
        """A warm worker's answer, or None if it died."""
        worker = self._take(kind)
        process, start = worker.process, os.path.getsize(worker.calls)
        assert process.stdout
        try:
            print(json.dumps(request), file=process.stdin, flush=True)
            status = int(process.stdout.readline())
        except (OSError, ValueError):
            process.kill()
            return INTERRUPTED[0] if process.wait() in INTERRUPTED else None
        logs.take_calls(worker.calls, start, process.pid)
        with self._turn:
            self._idle.append(worker)
        return status
