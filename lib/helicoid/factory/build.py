"""One run of `scons`: the goal that SCons is given, and the judging with which it ends."""

import atexit
import gc
import os
import sys
from contextlib import ExitStack
from functools import cached_property
from typing import Any, NoReturn

import SCons.Script
from SCons.Errors import BuildError
from SCons.Node.Alias import Alias
from SCons.Script import GetOption

from helicoid.factory.checking import ci
from helicoid.factory.checking.book import book_step
from helicoid.factory.checking.controls import CONTROLS
from helicoid.factory.checking.judging import Judge
from helicoid.factory.nodes import NO_SCAN
from helicoid.factory.numbers import OUTPUTS
from helicoid.factory.plan import Plan
from helicoid.factory.project import Project
from helicoid.factory.running.console import Console
from helicoid.factory.running.disk import Disk
from helicoid.factory.running.guard import Interrupts, guarded
from helicoid.factory.running.order import leads_to_work, not_after
from helicoid.factory.running.passes import Passes
from helicoid.factory.running.runner import Runner
from helicoid.factory.running.settings import core_count, step_environment
from helicoid.factory.running.state import State
from helicoid.factory.running.workers import Workers
from helicoid.factory.selection import BOOK, PAGES, Selection, named, select
from helicoid.factory.sending.packing import Packing, watch_scripts
from helicoid.factory.sending.verifying import pack_elsewhere, verify
from helicoid.factory.settings import HELP, read_settings
from helicoid.factory.steps import FactoryError

GOAL = "helicoid-figures"


class Build:
    """SCons makes the steps and the plain rules that are asked for, and then the report."""

    def __init__(self, env: Any, project: Project) -> None:
        self.env, self.project, self.nodes = env, project, project.nodes
        self.console, self.passes = Console(), Passes.resumed()
        self.fault = "the SConscripts could not be read"
        """What has stopped the build outside SCons' own work, if anything."""
        self.selection: Selection
        self.runner: Runner | None = None
        self.judge: Judge | None = None
        self._held, self._failed = ExitStack(), dict[str, str]()
        self._concluded = self._reached = False
        self._opened = watch_scripts() if "archive" in SCons.Script.COMMAND_LINE_TARGETS else set()
        self.nodes.runner = lambda: self.runner or self._start()
        self.nodes.build_ended = self._end
        atexit.register(self._exit)

    def finish(self) -> None:
        """Turn the command line into a goal for SCons."""
        SCons.Script.Help(HELP)
        self.project.close()
        self.settings = read_settings(SCons.Script.ARGUMENTS, self.console.say)
        targets = SCons.Script.COMMAND_LINE_TARGETS
        # With -C, targets are meant from the project; with -u, from a folder inside it. -D alone
        # means everything.
        climbed = GetOption("climb_up") and (targets or GetOption("climb_up") != 2)
        start = os.path.realpath(SCons.Script.GetLaunchDir() if climbed else os.curdir)
        self.selection = selection = select(targets, self.project, start)
        self._start_folder = start
        if selection.lock and self.settings.draft:
            raise FactoryError("draft=1 locks nothing; leave it out to lock")
        self.fault = ""
        if self._only_helps():
            return
        self._configure_scons()
        if selection.verify:
            self._leave(verify(self.project, selection, SCons.Script.ARGUMENTS))
        packing = Packing(self.project, selection, self._opened)
        wanted = list(map(self.nodes.entry, self._wanted())) if selection.places else []
        if selection.only_packs and self._builds():
            if not self._is_up_to_date():
                self._leave(pack_elsewhere(self.project, targets, SCons.Script.ARGUMENTS))
            wanted = []
        plain = [*selection.others]
        if not targets:
            here = self.env.fs.Dir(start)
            plain += [node for node in SCons.Script.DEFAULT_TARGETS if node.is_under(here)]
        goal = self._goal(wanted) if self._builds() else self.env.Alias(GOAL, wanted)
        goal = packing.rules(after=goal) or goal
        if GetOption("interactive"):
            self.env.Default(goal)
        needless = plain and not (wanted or self._builds())
        SCons.Script.BUILD_TARGETS[:] = plain if needless else [*goal, *plain]

    def _leave(self, status: int) -> NoReturn:
        """End with the status of a build that ran in a copy of the project."""
        self.fault = "the build in a copy of the project failed" if status else ""
        self._reached = True
        sys.exit(status)

    def _is_up_to_date(self) -> bool:
        runner = self.nodes.runner()
        steps = runner.plan.steps_behind(step.targets[0] for step in runner.wanted)
        for step in steps:
            runner.order.complete(step)
        return not any(map(runner.state.why_stale, steps))

    def _only_helps(self) -> bool:
        """Whether SCons will print its help, or name an option that it does not know."""
        unparsed = getattr(SCons.Script.Main.OptionsParser, "largs", ())
        return bool(GetOption("help")) or any(word.startswith("-") for word in unparsed)

    def _builds(self) -> bool:
        return not any(map(GetOption, ("no_exec", "question", "clean")))

    def _configure_scons(self) -> None:
        remote = self.settings.scheduler and self._builds() and not self.selection.verify
        SCons.Script.SetOption("num_jobs", self._workers.slots if remote else core_count())
        SCons.Script.SetOption("no_progress", True)
        SCons.Script.SetOption("max_drift", -1)  # go by content, whatever the time stamp
        os.makedirs("build", exist_ok=True)
        # SCons expands $ in these two paths.
        self.env.SConsignFile(os.path.abspath("build/.sconsign").replace("$", "$$"))
        if self.settings.cache and self.project.rules():
            os.makedirs(self.settings.cache, exist_ok=True)
            self.env.CacheDir(os.path.abspath(f"{self.settings.cache}/scons").replace("$", "$$"))
        self._interrupts = Interrupts()

    @cached_property
    def _workers(self) -> Any:
        if not (self.settings.scheduler and self._builds()):
            return Workers(os.curdir, step_environment(), warm=self.settings.workers)
        from helicoid.factory.running.remote import RemoteWorkers

        return RemoteWorkers(self.settings.scheduler, step_environment())

    def _start(self) -> Runner:
        """Take the folder, and read the records. A build of plain rules alone never does."""
        if not hasattr(self, "settings"):
            raise FactoryError("the SConstruct must end with env.Finish()")
        writes = not (GetOption("no_exec") or GetOption("question"))
        if writes:
            self._held.enter_context(guarded())
        project, settings = self.project, self.settings
        disk = Disk(step_environment(), project.typeset)
        state = State(project.graph, project.speller, disk, bool(settings.scheduler))
        if self._builds():
            state.tidy(spared=(BOOK, CONTROLS))
        plan = Plan(project, state, settings, fetch=self._builds())
        self._interrupts.forget()
        self._reached = False
        self.runner = Runner(plan, self._workers, self.passes, self.console, self._interrupts)
        self.judge, self._concluded = Judge(self.runner, self.selection), not writes
        return self.runner

    def _wanted(self) -> list[str]:
        """The files that the command line asks for, with the measures of its figures' claims."""
        runner, selection = self.nodes.runner(), self.selection
        assert self.judge
        if GetOption("clean"):
            runner.plan.cleans = True
        elif self._builds():
            self.judge.read_locks()
        files = [file for figure in selection.figures for file in runner.plan.files_of(figure)]
        files += OUTPUTS[:1] if selection.numbers else []
        files += selection.files
        files += self.judge.controls.declare(selection.figures) if selection.controls else []
        runner.order.judged.update(selection.figures)
        runner.wanted = self.project.graph.leading_to(files)
        return files

    def _goal(self, wanted: list[Any]) -> Any:
        """The report comes after all else, and the goal fails if the report does."""
        env, action = self.env, SCons.Script.Action
        last = SCons.Script.Scanner(self._after_plain_rules)
        pages = [env.fs.File(page, env.fs.Top) for page in PAGES]
        report = action(self._report, cmdstr=None)
        env.Command(pages, wanted, report, source_scanner=NO_SCAN, target_scanner=last)
        for call in (env.AlwaysBuild, env.Precious, env.NoCache, env.NoClean):
            call(pages)
        book = self.project.add(book_step(self.project.figures))[:1] if self.selection.book else []
        env.Requires(book, pages[0])
        return env.AlwaysBuild(env.Alias(GOAL, [pages[0], *book], action(self._tell, cmdstr=None)))

    def _after_plain_rules(self, page: Any, env: Any, path: Any) -> list[Any]:
        """Rules may be declared after `Finish`, so they are looked at when the build begins."""
        for node in [named(each, self.nodes, self._start_folder) for each in self.selection.others]:
            if not leads_to_work(node) and (isinstance(node, Alias) or node.exists()):
                raise FactoryError(f"{node} selects nothing to build")
        asked = [named(each, self.nodes, self._start_folder) for each in SCons.Script.BUILD_TARGETS]
        pages = [env.fs.File(each, env.fs.Top) for each in PAGES]
        env.Requires(page, not_after(asked, pages))
        return []

    def _report(self, target: Any, source: Any, env: Any) -> None:
        self._conclude()

    def _tell(self, target: Any, source: Any, env: Any) -> BuildError | None:
        if self.runner:
            self._workers.close()
        self._reached = True
        if self.runner and self.project.graph.makers.get(BOOK) in self.runner.done:
            self.console.say(f"Book: {BOOK}")
        if self.passes.wanted and GetOption("interactive"):
            return BuildError(errstr="it needs another pass: build again")
        failed = self.judge and self.runner and (self.judge.told.faults or self.runner.failed)
        return BuildError(errstr="the build fails") if failed and not self.passes.wanted else None

    def _conclude(self) -> None:
        """Judge what has been made, unless another pass must come first."""
        if not (self.runner and self.judge) or self._concluded:
            return
        self._concluded = True
        stopped = self._interrupts.came()
        self.runner.plan.fetch = False  # nothing is downloaded for figures that were not asked for
        if not self._builds() or stopped or self.fault or self._reached:
            self.judge.write_report()  # it must not go on vouching for what is now stale
        elif self.runner.needs_another_pass():
            self.passes.wanted = True
        else:
            self.judge.conclude()

    def _end(self) -> None:
        """Leave the report true and the folder free, however the build has ended."""
        if not self.runner:
            return
        with self._held:
            try:
                self._workers.close()
                self._conclude()
                if not (GetOption("no_exec") or GetOption("question")):
                    self.runner.state.disk.save()
            except (OSError, FactoryError) as error:
                self.fault = f"{error}"
                self.console.say(f"helicoid: {error}")
        self._failed = {step.targets[0]: said for step, said in self.runner.failed.items()}
        self.runner = None

    def _exit(self) -> None:
        os.chdir(self.project.speller.root)
        self._end()
        if self.passes.wanted and not (GetOption("interactive") or self._interrupts.came()):
            # A second run for `lock` must get past a step that has failed.
            self.passes.start_next(SCons.Script.GetLaunchDir(), ["-k"] * bool(self._failed))
        if self._builds() and not self._only_helps():
            self._tell_ci()
        gc.disable()  # spares one of the searches of all nodes that Python makes as it ends

    def _tell_ci(self) -> None:
        errors = dict(self._failed)
        for failure in SCons.Script.GetBuildFailures():
            node = self.env.Flatten([failure.node])[0]
            if str(node) != GOAL:
                errors.setdefault(str(node).replace(os.sep, "/"), failure.errstr)
        if self.fault or not (errors or self._reached):
            errors["scons"] = self.fault or "the build stopped before its end"
        ci.tell(self.judge.told if self.judge else ci.Told(), errors)
