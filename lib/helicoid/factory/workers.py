"""Running steps: in warm workers, which have imported and compiled already, or in new processes."""

import contextlib
import json
import os
import queue
import subprocess
import sys
from pathlib import Path

from helicoid.atomic import replacing, write_whole
from helicoid.factory.steps import Step, substitute

Outcome = tuple[int, str]
"""An exit status, and what the command printed."""
INTERPRETERS = {"helicoid": [sys.executable, "-P", "-m", "helicoid"], "python": [sys.executable]}


class Workers:
    """Runs steps from any number of threads. Each thread gets a worker of its own."""

    def __init__(self, folder: Path, *, warm: bool = True) -> None:
        self.folder, self.warm = folder, warm
        self._idle: queue.LifoQueue[subprocess.Popen[str]] = queue.LifoQueue()
        self._started: list[subprocess.Popen[str]] = []
        # SCons already keeps the cores busy, so libraries must not start threads of their own.
        self._environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
        path = os.environ.get("PATH", os.defpath)
        self._environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{path}"

    @property
    def slots(self) -> int:
        """How many steps this machine can run at once."""
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return cores or 1

    def run(self, step: Step) -> Outcome:
        """Run one step in the project's folder."""
        try:
            for name, text in step.texts.items():
                write_whole(self.folder / name, text)
            if step.shell:
                return self._in_shell(step)
            outcome = self._in_worker(step.stages) if self.warm else None
            return outcome or self._in_new_processes(step.stages)
        except OSError as error:
            return 1, f"{error.filename or step.targets[0]}: {error.strerror or error}"

    def close(self) -> None:
        """End all workers, busy or not."""
        while self._started:
            worker = self._started.pop()
            worker.kill()
            with contextlib.suppress(OSError, ValueError):
                worker.communicate()

    def _in_worker(self, stages: list[list[str]]) -> Outcome | None:
        """The outcome, or None if the worker died, in which case a plain process gets a try."""
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", "helicoid.programs.machinery.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=self._environment,
                cwd=self.folder,
                text=True,
            )
            self._started.append(worker)
        assert worker.stdout
        try:
            print(json.dumps(stages), file=worker.stdin, flush=True)
            status, messages = json.loads(worker.stdout.readline())
        except (OSError, ValueError):
            worker.kill()
            return (130, "interrupted") if worker.wait() == -2 else None
        self._idle.put(worker)
        return status, messages

    def _in_new_processes(self, stages: list[list[str]]) -> Outcome:
        flowing, messages = b"", ""
        for program, *arguments in stages:
            command = [*INTERPRETERS[program], *arguments]
            done = subprocess.run(
                command, input=flowing, capture_output=True, env=self._environment, cwd=self.folder
            )
            flowing, messages = done.stdout, messages + done.stderr.decode(errors="replace")
            if done.returncode < 0:
                messages += f"{arguments[0]} was killed by signal {-done.returncode}"
            if done.returncode:
                return done.returncode, messages
        return 0, messages

    def _in_shell(self, step: Step) -> Outcome:
        try:
            with replacing(self.folder / step.targets[0]) as partial:
                done = subprocess.run(
                    substitute(step.shell, step.sources, [str(partial)]),
                    shell=True,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    env=self._environment,
                    cwd=self.folder,
                    check=True,
                )
        except subprocess.CalledProcessError as failure:
            return failure.returncode, failure.stdout.decode(errors="replace") or str(failure)
        except FileNotFoundError:
            return 1, "the command did not write $TARGET"
        return 0, done.stdout.decode(errors="replace")
