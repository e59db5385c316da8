"""One run of `scons`: make what is asked for, fit that among any plain rules, and judge it."""

import atexit
import os
import sys
import threading
from contextlib import ExitStack
from typing import Any

import SCons.Script
from SCons.Script import GetOption

from helicoid.factory.checking.gallery import page_template
from helicoid.factory.checking.judging import Judge
from helicoid.factory.idle import Reading
from helicoid.factory.numbers import OUTPUTS
from helicoid.factory.plan import Plan
from helicoid.factory.project import Project
from helicoid.factory.rules import Rules
from helicoid.factory.running.cache import Cache
from helicoid.factory.running.console import Console
from helicoid.factory.running.engine import Engine, Options
from helicoid.factory.running.guard import guarded
from helicoid.factory.running.settings import core_count, step_environment
from helicoid.factory.running.state import State
from helicoid.factory.running.workers import Workers
from helicoid.factory.selection import BOOK, select
from helicoid.factory.settings import HELP, check_other_settings, read_settings
from helicoid.factory.steps import FactoryError, Step

FAILED = 2  # as SCons has it


class Build:
    """Does what the command line asks for. Only plain rules are left for SCons to run."""

    def __init__(self, env: Any, project: Project, reading: Reading, early: Workers | None) -> None:
        self.reading, self._early = reading, early
        self.env, self.project, self.graph = env, project, project.graph
        self.settings, self.console = read_settings(SCons.Script.ARGUMENTS), Console()
        self.rules, self.environment = Rules(env, project), step_environment()
        for path, fault in project.absent.items():
            if path not in self.graph.makers and path not in self.rules.made:
                raise FactoryError(fault)
        self.warnings = check_other_settings(SCons.Script.ARGUMENTS, reading.files)
        for warning in self.warnings:
            self.console.say(warning)
        targets = SCons.Script.COMMAND_LINE_TARGETS
        # With -C, targets are meant from the project; with -u, from a folder inside it. -D alone
        # means everything.
        climbed = GetOption("climb_up") and (targets or GetOption("climb_up") != 2)
        start = os.path.realpath(SCons.Script.GetLaunchDir() if climbed else os.curdir)
        self.selection = select(targets, project, start, self.rules.targets)
        self.plain = [self.rules.node(target, start) for target in self.selection.others]
        if not targets:
            here = env.fs.Dir(start)
            self.plain += [node for node in SCons.Script.DEFAULT_TARGETS if node.is_under(here)]
        self._held = ExitStack()
        self._judged = False

    def run(self) -> None:
        """Do the work, and leave SCons its part."""
        SCons.Script.Help(HELP)
        unparsed = getattr(SCons.Script.Main.OptionsParser, "largs", ())
        if GetOption("help") or any(word.startswith("-") for word in unparsed):
            return  # SCons will print the help, or name the option that it does not know
        self._configure_scons()
        self._widen()
        if self.selection.verify:
            from helicoid.factory.checking.verifying import verify

            sys.exit(verify(self.project, self.selection, SCons.Script.ARGUMENTS, self._jobs()))
        if not (self.selection.places or self.selection.files):
            self.rules.goal(self.plain, None)
        elif GetOption("no_exec") or GetOption("question"):
            self._load(fetch=False)
            self._preview()
        else:
            self._held.enter_context(guarded())
            self._load(fetch=not GetOption("clean"))
            atexit.register(self._close)
            try:
                self._clean() if GetOption("clean") else self._make()
            except KeyboardInterrupt:
                self.console.say("Interrupted. The steps that were finished are kept.")
                sys.exit(FAILED)

    def _configure_scons(self) -> None:
        SCons.Script.SetOption("num_jobs", core_count())
        SCons.Script.SetOption("no_progress", True)
        SCons.Script.SetOption("max_drift", -1)  # go by content, whatever the time stamp
        os.makedirs("build", exist_ok=True)
        # SCons expands $ in these two paths.
        self.env.SConsignFile(os.path.abspath("build/.sconsign").replace("$", "$$"))
        if self.settings.cache and self.rules.made:
            self.env.CacheDir(os.path.abspath(f"{self.settings.cache}/scons").replace("$", "$$"))

    def _jobs(self) -> int | None:
        """What -j says, or else the cores; but a cluster has as many as it has."""
        jobs = int(GetOption("num_jobs"))
        return None if self.settings.scheduler and jobs == core_count() else jobs

    def _widen(self) -> None:
        """Add what plain rules use, and judge every figure and number that is made on the way."""
        selection = self.selection
        self.used: list[str] = []
        if self.plain or self.rules.made:
            drawn = [figure.picture for figure in selection.figures]
            drawn += [file for figure in selection.figures for file in figure.measured.values()]
            ours = self.graph.leading_to([*drawn, *selection.files])
            self.used = self.rules.files_used([*self.plain, *self.rules.feeders(ours)])
        selection.files += self.used
        needed, chosen = set(self.graph.leading_to(selection.files)), set(selection.figures)
        selection.figures = [
            figure
            for figure in self.project.figures
            if figure in chosen or self.graph.makers[figure.picture] in needed
        ]
        if self.graph.makers.get(OUTPUTS[0]) in needed:
            selection.numbers = self.project.numbers

    def _load(self, *, fetch: bool) -> None:
        self.state = State(self.graph, self.project.speller, self.environment)
        self.plan = Plan(self.project, self.state, self.settings, fetch)
        cache = None
        if self.settings.cache and not GetOption("cache_disable"):
            writes, fills = not GetOption("cache_readonly"), GetOption("cache_force")
            cache = Cache(self.settings.cache, writes=writes, fills=fills)
        keep_going = GetOption("keep_going") or GetOption("ignore_errors")
        explain = self.settings.explain or "explain" in GetOption("debug")
        options = Options(self._jobs(), keep_going, self.settings.verbose, explain, cache)
        self.engine = Engine(self.state, self._start_workers, options, self.console)
        self.engine.complete = self.plan.complete
        self.judge = Judge(self.plan, self.engine, self.selection)

    def _start_workers(self) -> Any:
        threading.Thread(target=page_template, daemon=True).start()  # while this waits for steps
        early, self._early = self._early, None
        if not self.settings.scheduler:
            workers = Workers(os.curdir, self.environment, warm=self.settings.workers)
            return early if early and early.is_like(workers) else workers
        from helicoid.factory.running.remote import RemoteWorkers

        return RemoteWorkers(self.settings.scheduler, self.environment)

    def _wanted(self) -> tuple[list[str], list[str]]:
        """The files to make, and the manuscripts, which come after them."""
        papers = [step.targets[0] for step in self.project.papers]
        papers = [path for path in papers if path in self.selection.files]
        files = [file for figure in self.selection.figures for file in self.plan.files_of(figure)]
        files += OUTPUTS[:1] if self.selection.numbers or papers else []
        return files + [file for file in self.selection.files if file not in papers], papers

    def _preview(self) -> None:
        """-n says what would run, and -q only whether anything would."""
        files, papers = self._wanted()
        stale: set[Step] = set()
        steps = self.plan.steps_behind(files + papers)
        for step in steps:
            self.plan.complete(step)
            why = self.state.why_stale(step)
            before = self.plan.steps_behind(step.targets[:1]) if stale and not why else []
            first = next((each for each in before if each in stale), None)
            if why or first or (stale and step in self.project.papers):
                stale.add(step)
                why = why or f"if {first.targets[0] if first else 'what it includes'} changes"
                if not GetOption("question"):
                    self.console.say(step.command + (f"  # {why}" if self.settings.explain else ""))
        if stale and GetOption("question"):
            sys.exit(1)
        self.rules.goal([*self.plain, *self.rules.feeders(steps)], None)

    def _clean(self) -> None:
        figures = self.selection.figures
        files = [file for figure in figures for file in (figure.picture, *figure.measured.values())]
        files += [*self.selection.files, *(OUTPUTS[:1] if self.selection.numbers else ())]
        for step in self.graph.leading_to(files):
            self.engine.clear(step, self.state.record_of(step))
        self.console.say("Removed what those targets had made.")
        self.selection.figures, self.selection.numbers = [], []
        self.rules.goal(self.plain, None)

    def _make(self) -> None:
        self.reading.begin(self.state.disk)
        self.state.tidy(spared=BOOK)
        self.judge.read_locks()
        files, papers = self._wanted()
        feeders = self.rules.feeders(self.graph.leading_to(files + papers))
        if not feeders:
            passed = self._conclude()
            if self.engine.failed or not (passed or self.plain):
                sys.exit(FAILED)
            if passed and self._would_be_the_same():
                said = "\n".join([*self.warnings, self.judge.said])
                facts = self.state.facts_of(self.engine.done)
                facts |= {name: self.state.disk.look(name) for name in self.plan.catalogued}
                self.reading.keep(SCons.Script.GetLaunchDir(), said, self.state.disk, facts)
            self.rules.goal(self.plain, None if passed else lambda: False)
            return
        for file in self.used:
            self.rules.defer(file, lambda file=file: self._in_action([file]))  # type: ignore[misc]
        self.rules.goal([*feeders, *self.plain], lambda: self._in_action(None))

    def _would_be_the_same(self) -> bool:
        """Whether this command would do nothing more, for as long as nothing changes."""
        selection = self.selection
        whole = selection.places == ["."] and not (selection.lock or selection.book or self.plain)
        others = self.settings.cache or "GITHUB_STEP_SUMMARY" in os.environ
        forced = any(step.forced for step in self.engine.done)
        return whole and not (others or forced or self.plan.awaits_data)

    def _in_action(self, files: list[str] | None) -> bool:
        """Make files, or conclude, where SCons has just run plain rules."""
        try:
            self.state.forget()
            return self._conclude() if files is None else self.engine.make(files)
        except FactoryError as error:
            self.console.say(f"helicoid: {error}")
            return False
        finally:
            self.engine.close()

    def _conclude(self) -> bool:
        """Make all that is wanted, judge it, and write the report. Returns whether all is well."""
        try:
            self._make_wanted()
            self.plan.fetch = False  # nothing is downloaded for figures that were not asked for
            passed = self.judge.conclude()
            self._judged = True
            if self.selection.book and not self.engine.failed:
                from helicoid.factory.checking.book import book_step

                self.graph.add(book_step(self.project.figures))
                if self.engine.make([BOOK]):
                    self.console.say(f"Book: {BOOK}")
            return passed and not self.engine.failed
        except OSError as error:
            raise FactoryError(f"{error.filename or 'build'}: {error.strerror or error}") from None
        finally:
            self.engine.close()

    def _make_wanted(self) -> None:
        described = None
        # A script may turn out to read a data set that it did not declare, which may be a stand-in.
        while described != (now := [self.plan.data_of(each) for each in self.selection.figures]):
            described = now
            files, papers = self._wanted()
            if self.engine.make(files):
                self.engine.make(papers)
            self.engine.settle(files + papers)
            if self.engine.ran:
                self.plan.forget()
                if described != [self.plan.data_of(each) for each in self.selection.figures]:
                    self.engine.done.clear()

    def _close(self) -> None:
        with self._held:
            self.engine.close()
            try:
                if not self._judged:  # the report must not go on vouching for what is now stale
                    self.plan.fetch = False
                    self.judge.write_report()
                self.state.disk.save()
            except OSError as error:
                self.console.say(f"helicoid: {error}")
