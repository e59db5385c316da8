"""What SCons asks of a step: whether it must run, and to run it."""

import os
from functools import cached_property
from typing import Any

import SCons.Action
from SCons.Errors import BuildError
from SCons.Script import GetOption

from helicoid.factory.nodes import is_made, step_of
from helicoid.factory.paths import is_inside, is_output
from helicoid.factory.plan import Plan
from helicoid.factory.running.cache import Cache
from helicoid.factory.running.console import Console
from helicoid.factory.running.guard import Interrupts
from helicoid.factory.running.order import Order, is_done, needs, not_after
from helicoid.factory.running.passes import Passes
from helicoid.factory.running.records import Record, key_of
from helicoid.factory.running.watching import remove, watch
from helicoid.factory.running.workers import INTERRUPTED
from helicoid.factory.steps import Step
from helicoid.tracing.looking import ABSENT, UNSETTLED

TRIES = 3  # passes that a step may need for one reason


class Runner:
    """One build's steps. A step that ran too early is put off to another pass."""

    def __init__(
        self, plan: Plan, workers: Any, passes: Passes, console: Console, interrupts: Interrupts
    ) -> None:
        self.plan, self.state, self.order = plan, plan.state, Order(plan)
        self.workers, self.passes, self.console = workers, passes, console
        self.nodes, self.settings, self.interrupts = plan.project.nodes, plan.settings, interrupts
        self.wanted: list[Step] = []
        self.done: set[Step] = set()
        self.ran: set[Step] = set()
        self.failed: dict[Step, str] = {}
        self.put_off: dict[Step, str] = {}
        """Each with its reason, or with none if it only waits for another that was put off."""
        self._hoping: dict[Step, str] = {}
        """Steps that failed for want of a file which another may yet write, with their errors."""
        self._unconfirmed: dict[Step, Record] = {}

    def why(self, step: Step) -> str:
        """Why a step must run, or nothing if it need not."""
        if step in self.done:
            return ""
        self.order.complete(step)
        why = self._why_forced(step) or self.state.why_stale(step)
        if any(is_made(each) and not is_done(each) for each in needs(self.nodes.of[step][0])):
            return why  # a scanner asks before the step's turn, and the answer may change
        if waits := next((each for each in self._before(step) if each in self.put_off), None):
            why = why or f"{waits.targets[0]} may change"
        if not why:
            self.done.add(step)
            if self._cache and GetOption("cache_force"):
                self._store(step, self.state.records.by_step[step.targets[0]])
        elif not SCons.Action.execute_actions:
            self.put_off[step] = ""
        return why

    def make(self, step: Step) -> BuildError | None:
        """Bring a step up to date. SCons may ask only because it has lost its own signatures."""
        added = self._has_added_actions(step)
        why = self.why(step) or ("an action was added to it" if added else "")
        if not why:
            return None
        self.done.discard(step)
        if self.passes.wanted or any(each in self.put_off for each in self._before(step)):
            self.put_off[step] = ""
        elif step.control and not self.done.issuperset(self.plan.graph.before(step)):
            self._clear(step)
        else:
            self._announce(step, why)
            try:
                self._remake(step)
            except OSError as error:
                self._fail(step, f"{error.filename or step.targets[0]}: {error.strerror or error}")
        if step in self.failed:
            return BuildError(errstr="the step failed")
        if step in self.put_off and added:
            return BuildError(errstr="it must wait for another pass")
        return None

    def confirm(self, step: Step) -> None:
        """Finish the record of a step whose added actions have run. They may edit its files."""
        if record := self._unconfirmed.pop(step, None):
            self.state.disk.touched(list(record.made))
            record.made = {path: self.state.digest(path) for path in record.made}
            self.state.accept(step, record, self.done)

    def needs_another_pass(self) -> bool:
        """Look at everything once more. Fails the steps that another pass would not help."""
        if not (self.ran or any(each.get_state() for each in self.order.rules.values())):
            return False
        for step in self._unconfirmed:
            self.done.discard(step)
            self.failed[step] = "an action that was added to it failed"
        self.state.forget()
        self.plan.forget()
        restless = {step: why for step, why in self.put_off.items() if why}
        for step in [each for each in self.plan.graph.steps if each in self.done]:
            self.order.complete(step)
            restless |= {step: why} if (why := self.state.why_stale(step)) else {}
        for step in self._hoping:
            why = self.state.first_change(step, self.state.records.by_step[step.targets[0]].reads)
            restless |= {step: why} if why else {}
        self.done -= restless.keys()
        for step, why in restless.items():
            self.passes.reasons.append(reason := f"{step.targets[0]} {why}")
            if self.passes.reasons.count(reason) >= TRIES:
                self._fail(step, f"{step.targets[0]} never comes to rest: {why}")
        goes_on = not self.failed or GetOption("keep_going") or GetOption("ignore_errors")
        if goes_on and (again := [step for step in restless if step not in self.failed]):
            self.console.say(f"Another pass, for {again[0].targets[0]} ({restless[again[0]]}).")
            return True
        for step, message in self._hoping.items():
            self._fail(step, message)
        return False

    def _why_forced(self, step: Step) -> str:
        if step.targets[0] in self.passes.owed:
            return "it must give the same bits again before it is locked"
        always = any(product.always_build for product in self.nodes.of[step])
        return "it is always built" if always else ""

    def _before(self, step: Step) -> list[Step | None]:
        return list(map(step_of, needs(self.nodes.of[step][0]))) if self.put_off else []

    def _has_added_actions(self, step: Step) -> bool:
        executor = self.nodes.of[step][0].get_executor()
        return bool(executor.pre_actions or executor.post_actions)

    def _announce(self, step: Step, why: str) -> None:
        self.ran.add(step)
        self.console.progress(len(self.done | self.ran), len(self.wanted), step.targets[0])
        if self.settings.explain or "explain" in GetOption("debug"):
            self.console.say(f"{step.targets[0]}: {why}")
        elif step.targets[0].startswith("figs/") and why.endswith("by hand"):
            name = os.path.splitext(step.targets[0])[0].removeprefix("figs/")
            self.console.say(f"{name}: a file was changed by hand; making it again.")

    def _remake(self, step: Step) -> None:
        self._clear(step)
        if cached := self._retrieve(step):
            return self._accept(step, cached)
        if self.settings.verbose and step.command:
            self.console.say(step.command)
        outcome, record = watch(step, self.workers.run, self.state)
        if self.settings.verbose:
            printed = outcome.printed.decode(errors="replace")
            self.console.say(f"{printed}  {record.seconds:.2f} s for {step.targets[0]}")
        # A step may catch Ctrl-C, and end as if it had finished.
        stopped = outcome.status in INTERRUPTED or self.interrupts.came()
        early = "" if stopped else self._why_too_early(step, record)
        if not (stopped or early or outcome.status):
            if outcome.messages and not step.control:
                self.console.say(outcome.messages)
            self._accept(step, record)
            return self._store(step, record)
        self.state.accept(step, record.unfinished(), self.done)
        self._clear(step)
        said = outcome.messages or f"the command ended with status {outcome.status}"
        said = "".join(outcome.printed.decode(errors="replace").splitlines(True)[-10:]) + said
        if stopped:
            self.failed[step] = "it was interrupted"
        elif early:
            self.put_off[step] = early
        elif self._may_yet_appear(step, record, said):
            self.put_off[step], self._hoping[step] = "", f"{step.command}\n{said}"
        elif not step.control:
            self._fail(step, f"{step.command}\n{said}")

    def _why_too_early(self, step: Step, record: Record) -> str:
        for node in self.order.unfinished(step, record):
            if not self._will_stay(node):
                return f"it reads {node}, which must be made first"
        made = self.state.products_read(step, record)
        moved = [f for f in record.reads if f[1] == UNSETTLED or f[0].partition(":")[2] in made]
        return self.state.first_change(step, moved)

    def _will_stay(self, node: Any) -> bool:
        """Whether SCons will find a node up to date, when it gets to it."""
        step = step_of(node)
        if step is None:
            return is_done(node) or not is_made(node)
        if step not in self.done:
            self.order.complete(step)
            if step in self.ran or self._why_forced(step) or self.state.why_stale(step):
                return False
            behind = self.plan.steps_behind(step.targets[:1])
            return all(map(self._will_stay, needs(node))) and not any(
                self.state.why_stale(each) for each in behind if each.runs_users_code
            )
        return True

    def _may_yet_appear(self, step: Step, record: Record, error: str) -> bool:
        """Whether a step missed a file that a script which has not run yet may write."""
        missed = any(
            kind in ("list", "match") or (digest == ABSENT and os.path.basename(path) in error)
            for kind, path, digest in record.paths
            if kind in ("file", "size", "list", "match") and is_inside(path)
        )
        others = [each for each in self.wanted if each.runs_users_code and each not in self.done]
        first = [self.nodes.of[each][0] for each in others if not each.prints]
        return missed and not step.control and bool(not_after(first, self.nodes.of[step]))

    def _accept(self, step: Step, record: Record) -> None:
        if self._has_added_actions(step):
            self._unconfirmed[step], record = record, record.unfinished()
        self.state.accept(step, record, self.done)
        self.done.add(step)
        if step.targets[0] in self.passes.owed:
            self.passes.owed.remove(step.targets[0])

    def _clear(self, step: Step) -> None:
        """Remove what a step made, so that no old file can pass for a new one."""
        paths = [product.path for product in self.nodes.of[step] if not product.precious]
        paths += filter(is_output, self.state.own_extras(step))
        for path in paths:
            remove(path)
        for path in step.targets:
            os.makedirs(os.path.dirname(path) or os.curdir, exist_ok=True)
        self.state.disk.touched(paths)

    @cached_property
    def _cache(self) -> Cache | None:
        """The folder that `cache=` names, or else one inside the project's `CacheDir`."""
        shared = self.nodes.env.get_CacheDir().path
        folder = self.settings.cache or (shared and os.path.join(shared, "helicoid"))
        return Cache(folder) if folder and not GetOption("cache_disable") else None

    def _is_cached(self, step: Step) -> bool:
        return not (self._why_forced(step) or any(each.nocache for each in self.nodes.of[step]))

    def _retrieve(self, step: Step) -> Record | None:
        def holds(record: Record) -> bool:
            waits = self.order.unfinished(step, record)
            if not all(map(self._will_stay, waits)) or self.state.would_overwrite(step, record):
                return False
            return not self.state.first_change(step, record.reads)

        if self._cache and self._is_cached(step):
            return self._cache.retrieve(step, key_of(step), holds)
        return None

    def _store(self, step: Step, record: Record) -> None:
        try:
            if self._cache and self._is_cached(step) and not GetOption("cache_readonly"):
                self._cache.store(record)
        except (OSError, ValueError) as error:
            self.console.say(f"The cache did not take {step.targets[0]}: {error}")

    def _fail(self, step: Step, message: str) -> None:
        self.done.discard(step)
        self.failed[step] = message.rstrip()
        self.console.say(message)
