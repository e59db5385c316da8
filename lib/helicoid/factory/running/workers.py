"""Running steps: in warm workers, which have imported and compiled already, or in new processes."""

import atexit
import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from helicoid.atomic import write_whole
from helicoid.factory.paths import Speller
from helicoid.factory.running.logs import Outcome, read_log
from helicoid.factory.running.packages import site_folders
from helicoid.factory.running.settings import core_count
from helicoid.factory.running.shell import run_line
from helicoid.factory.steps import Step
from helicoid.tracing import tracer

INTERPRETERS = {"helicoid": [sys.executable, "-P", "-m", "helicoid"], "python": [sys.executable]}
INTERRUPTED = (130, -signal.SIGINT)
COLD = b"cold\0\0\0\0"  # in a log: the stage needs a process of its own
SPARE = 4  # workers beyond one for each core, so that each can keep to one kind of work


class Workers:
    """Runs steps from any number of threads. Each thread gets a worker of its own.

    Workers keep to drawing, computing or forking. Each then imports less, and a fork does not make
    one with a large heap fault on every page again.
    """

    def __init__(self, folder: str, environment: dict[str, str], *, warm: bool = True) -> None:
        self.folder, self.warm, self.slots = os.path.realpath(folder), warm, core_count()
        self._speller = Speller(self.folder)
        self._idle: list[tuple[str, subprocess.Popen[str]]] = []
        self._turn = threading.Lock()
        self._started: list[subprocess.Popen[str]] = []
        self._closed = False
        startup = os.path.join(tracer.PACKAGE, "tracing", "startup")
        self._environment = environment | {
            "PYTHONPATH": os.pathsep.join(filter(None, [startup, environment.get("PYTHONPATH")])),
            tracer.LOG: "",
            tracer.ROOT: self.folder,
            tracer.INSTALLED: os.pathsep.join(site_folders()),
        }

    def start_early(self) -> None:
        """Start workers before they are needed, so that they import while the build reads."""
        atexit.register(self.close)
        with contextlib.suppress(OSError):
            self._idle += [(kind, self._start(kind)) for kind in ("draws", "computes")]

    def is_like(self, other: "Workers") -> bool:
        """Whether a step would run the same in either."""
        ours, theirs = ((each.folder, each.warm, each._environment) for each in (self, other))
        return ours == theirs

    def run(self, step: Step) -> Outcome:
        """Run one step in the project's folder."""
        try:
            with tempfile.TemporaryDirectory(prefix="helicoid-") as scratch:
                log, messages = Path(scratch, "log"), Path(scratch, "messages")
                log.touch()
                messages.touch()
                for name, text in step.texts.items():
                    write_whole(Path(self.folder, name), text)
                if step.shell:
                    settings = self._environment | {tracer.LOG: str(log)}
                    status, printed = run_line(step.shell, self.folder, settings)
                else:
                    status = self._pipeline(step, log, messages)
                    printed = messages.read_text(encoding="utf-8", errors="replace")
                if status < 0 and status not in INTERRUPTED:
                    printed += f"the command was killed by signal {-status}"
                return read_log(log.read_bytes(), self._speller, Outcome(status, printed))
        except OSError as error:
            return Outcome(1, f"{error.filename or step.targets[0]}: {error.strerror or error}")

    def close(self) -> None:
        """End all workers, busy or not."""
        self._closed = True
        while self._started:
            worker = self._started.pop()
            worker.kill()
            with contextlib.suppress(OSError, ValueError):
                worker.wait()
                worker.stdin.close()  # type: ignore[union-attr]

    def _pipeline(self, step: Step, log: Path, messages: Path) -> int:
        flowing, status = os.devnull, 0
        target = Path(self.folder, step.targets[0])
        for number, stage in enumerate(step.stages):
            streams = [flowing, flowing := str(log.with_name(f"output{number}")), str(messages)]
            status = self._stage(stage, step.foreign, log, streams)
            if step.prints and stage[-2:] == ["-o", step.targets[0]] and not target.exists():
                if status and status not in INTERRUPTED:  # a script that prints may not know -o
                    messages.write_bytes(b"")
                    status = self._stage(stage[:-2], step.foreign, log, streams)
                if not status and (lines := Path(flowing).read_bytes().strip().splitlines()):
                    write_whole(target, lines[-1] + b"\n")
            if status:
                break
        return status

    def _stage(self, stage: list[str], foreign: bool, log: Path, streams: list[str]) -> int:
        if self.warm:
            marks = {file: os.path.getsize(file) for file in (log, streams[2])}
            fork = foreign or stage[0] != "helicoid"
            draws = stage[:2] == ["helicoid", "figure"]
            request = {"stage": stage, "fork": fork, "log": str(log), "streams": streams}
            status = self._ask("draws" if draws else "forks" if fork else "computes", request)
            # A stage whose worker died gets another try, as does one that a fork cannot run.
            if status in INTERRUPTED or self._closed:
                return INTERRUPTED[0]
            if status is not None and status >= 0 and not (fork and COLD in log.read_bytes()):
                return status
            for file, size in marks.items():
                os.truncate(file, size)
        with open(streams[0]) as given, open(streams[1], "w") as out, open(streams[2], "a") as said:
            return subprocess.run(
                [*INTERPRETERS[stage[0]], *stage[1:]],
                stdin=given,
                stdout=out,
                stderr=said,
                env=self._environment | {tracer.LOG: str(log)},
                cwd=self.folder,
            ).returncode

    def _start(self, kind: str) -> subprocess.Popen[str]:
        worker = subprocess.Popen(
            [sys.executable, "-P", "-m", "helicoid.programs.machinery.worker", kind],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=self._environment,
            cwd=self.folder,
            text=True,
        )
        self._started.append(worker)
        return worker

    def _take(self, wanted: str) -> tuple[str, subprocess.Popen[str]]:
        """The last idle worker of this kind; else a new one, or any if there are enough."""
        with self._turn:
            places = [at for at, (kind, _) in enumerate(self._idle) if kind == wanted]
            if places or (self._idle and len(self._started) >= self.slots + SPARE):
                return self._idle.pop(places[-1] if places else -1)
            return wanted, self._start(wanted)

    def _ask(self, wanted: str, request: dict[str, object]) -> int | None:
        """A warm worker's answer, or None if it died."""
        kind, worker = self._take(wanted)
        assert worker.stdout
        try:
            print(json.dumps(request), file=worker.stdin, flush=True)
            status = int(worker.stdout.readline())
        except (OSError, ValueError):
            worker.kill()
            return INTERRUPTED[0] if worker.wait() in INTERRUPTED else None
        with self._turn:
            self._idle.append((kind, worker))
        return status
