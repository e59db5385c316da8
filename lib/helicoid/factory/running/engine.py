"""Bringing steps up to date: each runs unless the disk still agrees with its record."""

import os
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Any

from helicoid.factory.running.cache import Cache
from helicoid.factory.running.console import Console
from helicoid.factory.running.logs import Outcome
from helicoid.factory.running.records import Record, key_of
from helicoid.factory.running.state import State
from helicoid.factory.running.watching import remove, watch
from helicoid.factory.running.workers import INTERRUPTED
from helicoid.factory.steps import FactoryError, Step
from helicoid.tracing.looking import UNSETTLED

TRIES = 3  # runs of a step whose inputs change under it


@dataclass
class Options:
    """How to run steps."""

    jobs: int | None = None
    keep_going: bool = False
    verbose: bool = False
    explain: bool = False
    cache: Cache | None = None


class Engine:
    """Runs what is stale, on as many threads as there are workers."""

    def __init__(
        self, state: State, start_workers: Callable[[], Any], options: Options, console: Console
    ) -> None:
        self.state, self.graph, self.options, self.console = state, state.graph, options, console
        self._start_workers = start_workers
        self._workers: Any = None
        self.done: set[Step] = set()
        self.failed: dict[Step, str] = {}
        self.ran: set[Step] = set()
        self.complete: Callable[[Step], None] = lambda step: None
        """Gives a step that turns out to be needed whatever its declaration left open."""
        self._found: dict[Step, list[Step]] = {}
        self._turn = threading.Lock()

    def make(self, files: Iterable[str], *, again: bool = False) -> bool:
        """Bring files up to date, or make them `again` from nothing. Returns whether all were."""
        with self._turn:
            steps = self.graph.leading_to(files)
            if again:
                self.close()
                self.done -= set(steps)
            try:
                self._schedule(steps, set(steps) if again else set())
            except BaseException:
                self.close()
                raise
            return self.done.issuperset(steps)

    def settle(self, files: list[str]) -> None:
        """Look at everything once more, and make again what an edit during the build outdated."""
        for _ in range(TRIES):
            if not self.ran or self.failed:
                return
            self.state.forget()
            stale = {step: why for step in self.done if (why := self.state.why_stale(step))}
            if not stale:
                return
            self.done.clear()
            self.close()  # the workers may have imported what has changed
            self.make(files)
        for step, why in stale.items():
            self._fail(step, f"{step.targets[0]} never comes to rest: {why}")

    def close(self) -> None:
        """End the workers. More start if they are needed."""
        workers, self._workers = self._workers, None
        if workers:
            workers.close()

    def _needs(self, step: Step) -> list[Step]:
        return [*self.graph.before(step), *self._found.get(step, ())]

    def _schedule(self, steps: list[Step], forced: set[Step]) -> None:
        places: dict[Step, int] = {}
        blocked: dict[Step, set[Step]] = {}
        followers: dict[Step, list[Step]] = {}
        ready: list[tuple[int, Step]] = []
        running: dict[Future[list[Step] | None], Step] = {}
        pool: ThreadPoolExecutor | None = None

        def enter(step: Step) -> None:
            self.complete(step)
            places.setdefault(step, len(places))
            blocked[step] = {each for each in self._needs(step) if each not in self.done}
            for each in blocked[step]:
                followers.setdefault(each, []).append(step)
                if each not in places and each not in self.failed:
                    enter(each)
            if not blocked[step]:
                heappush(ready, (places[step], step))

        def finish(step: Step) -> None:
            self.done.add(step)
            for follower in followers.pop(step, ()):
                blocked[follower].discard(step)
                if not blocked[follower]:
                    heappush(ready, (places[follower], follower))

        def postpone(step: Step, first: list[Step]) -> None:
            """The step reads products that it did not declare, so those come first."""
            self._found.setdefault(step, []).extend(first)
            enter(step)

        for step in steps:
            if step not in self.done and step not in self.failed and step not in places:
                enter(step)
        try:
            while ready or running:
                jobs = self.options.jobs or (self._workers.slots if self._workers else 1)
                while ready and len(running) < jobs:
                    step = heappop(ready)[1]
                    if self.failed and not self.options.keep_going:
                        continue
                    # A step that must run anyway may no longer read what its record says.
                    why = self._why(step, step in forced)
                    if not why and (first := self._unmade(step, self.state.record_of(step))):
                        postpone(step, first)
                    elif why:
                        self._workers = self._workers or self._start_workers()
                        pool = pool or ThreadPoolExecutor(self.options.jobs or self._workers.slots)
                        finished = len(places.keys() & self.done) + len(running)
                        self.console.progress(finished + 1, len(places), step.targets[0])
                        running[pool.submit(self._remake, step, why, step in forced)] = step
                        break
                    else:
                        finish(step)
                else:
                    for task in wait(running, return_when=FIRST_COMPLETED).done:
                        step, needed = running.pop(task), task.result()
                        if needed:
                            postpone(step, needed)
                        elif needed is not None:
                            finish(step)
        finally:
            if pool:
                pool.shutdown(wait=False)
        if not self.failed and (stuck := [step for step in places if step not in self.done]):
            raise FactoryError(f"{stuck[0].targets[0]} is needed in order to make itself")

    def _why(self, step: Step, forced: bool) -> str:
        if forced:
            return "it must give the same bits again before it is locked"
        if step.forced and step not in self.ran:
            return "it is always built"
        why, cache = self.state.why_stale(step), self.options.cache
        if not why and cache and cache.fills:
            self._store(self.state.records.by_step[step.targets[0]])
        return why

    def _unmade(self, step: Step, record: Record | None) -> list[Step]:
        """The steps whose products a run has read, and which are not known to be up to date."""
        makers = self.state.makers_read(step, record) if record else []
        return [each for each in makers if each not in self.done and not self._follows(each, step)]

    def _follows(self, step: Step, other: Step) -> bool:
        seen, waiting = {step}, [step]
        while waiting:
            new = set(self._needs(waiting.pop())) - seen
            seen |= new
            waiting += new
        return other in seen

    def _remake(self, step: Step, why: str, forced: bool) -> list[Step] | None:
        """Returns the steps that must come first, if any; or None if this one failed."""
        if self.options.explain:
            self.console.say(f"{step.targets[0]}: {why}")
        elif step.targets[0].startswith("figs/") and why.endswith("by hand"):
            name = os.path.splitext(step.targets[0])[0].removeprefix("figs/")
            self.console.say(f"{name}: a file was changed by hand; making it again.")
        try:
            return self._attempts(step, forced or step.forced)
        except OSError as error:
            self._fail(step, f"{error.filename or step.targets[0]}: {error.strerror or error}")
            return None

    def _attempts(self, step: Step, forced: bool) -> list[Step] | None:
        key, cache, last = key_of(step), self.options.cache, self.state.record_of(step)
        scratch = set(last.scratch if last and last.key == key else ())
        self.ran.add(step)
        self.clear(step, last)

        def holds(record: Record) -> bool:
            return not self._unmade(step, record) and not self.state.first_change(record)

        if cache and not forced and (cached := cache.retrieve(step, key, holds)):
            self.state.accept(step, cached)
            return []
        for _ in range(TRIES):
            outcome, record = self._run(step, key)
            first = self._unmade(step, record)
            moved = {name for name, digest in record.reads if digest == UNSETTLED}
            if outcome.status in INTERRUPTED:
                self.clear(step, record)
                raise KeyboardInterrupt
            if not first and moved <= scratch and not self.state.products_moved(step, record):
                break
            self.clear(step, record)
            if first:
                return first
            # What another program writes cannot be seen. If it moves in each run, it is its own.
            if step.shell or outcome.hidden:
                declared = {f"file:{path}" for path in step.sources}
                scratch = {name for name in moved - declared if not name.endswith(".py")}
        else:
            name = min(moved, default=":an input").partition(":")[2]
            outcome = Outcome(1, f"{name} changed during each of {TRIES} runs of this step")
        if outcome.status:
            self.clear(step, record)
            said = outcome.messages or f"the command ended with status {outcome.status}"
            self._fail(step, f"{step.command}\n{said}")
            return None
        if outcome.messages:
            self.console.say(outcome.messages)
        look = self.state.disk.look_afresh
        record.reads = [(name, look(name) if name in moved else was) for name, was in record.reads]
        record.scratch = sorted(moved)
        self.state.accept(step, record)
        self._store(record)
        return []

    def _run(self, step: Step, key: str) -> tuple[Outcome, Record]:
        if self.options.verbose and step.command:
            self.console.say(step.command)
        start, workers = time.monotonic(), self._workers
        if workers is None:
            raise KeyboardInterrupt
        result = watch(step, key, workers.run, self.state.disk, self.state.speller)
        if self.options.verbose:
            self.console.say(f"  {time.monotonic() - start:.2f} s for {step.targets[0]}")
        return result

    def clear(self, step: Step, record: Record | None) -> None:
        """Remove what a step made, so that no old file can pass for a new one."""
        extras = [path for path in (record.made if record else ()) if path not in self.graph.makers]
        for path in [*step.targets, *extras]:
            remove(path)
            os.makedirs(os.path.dirname(path) or os.curdir, exist_ok=True)
        self.state.disk.touched([*step.targets, *extras])

    def _store(self, record: Record) -> None:
        try:
            if self.options.cache:
                self.options.cache.store(record)
        except (OSError, ValueError) as error:
            self.console.say(f"The cache did not take {next(iter(record.made))}: {error}")

    def _fail(self, step: Step, message: str) -> None:
        self.done.discard(step)
        self.failed[step] = message.rstrip()
        self.console.say(message)
