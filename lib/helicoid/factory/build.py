"""One run of SCons: find the data, hand SCons the steps that are needed, and judge the result."""

import atexit
import os
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import SCons.Node
import SCons.Script

from helicoid.factory.dependencies import code_signature
from helicoid.factory.fetching import Fetcher, Found, sha256_of
from helicoid.factory.figures import Figure
from helicoid.factory.gallery import write_gallery
from helicoid.factory.guard import Guard
from helicoid.factory.hashes import Hashes
from helicoid.factory.remote import RemoteWorkers
from helicoid.factory.report import Entry, figure_entry, update_report, variant_of
from helicoid.factory.selection import select
from helicoid.factory.settings import HELP, read_settings
from helicoid.factory.steps import FactoryError, Graph, Step
from helicoid.factory.summary import Console, failures, summary
from helicoid.factory.workers import Workers

BANNERS = {"real": "", "stand-in": "STAND-IN DATA, not the real set", "own": "Your own data"}
DONE = (SCons.Node.up_to_date, SCons.Node.executed)


class Build:
    """Turns declarations into SCons nodes, only for what the command line asks for."""

    def __init__(self, env: Any, title: str, graph: Graph, figures: Sequence[Figure]) -> None:
        self.env, self.title, self.graph, self.declared = env, title, graph, figures
        self.settings = read_settings(SCons.Script.ARGUMENTS)
        targets, launch = SCons.Script.COMMAND_LINE_TARGETS, SCons.Script.GetLaunchDir()
        # With -C the targets are meant from the project; with -u, from a folder inside it.
        start = launch if SCons.Script.GetOption("climb_up") else "."
        self.selection, self.console = select(targets, figures, graph, start), Console()
        self.workers: Workers | RemoteWorkers = Workers(Path.cwd(), warm=self.settings.workers)
        self.data: dict[Figure, list[Found]] = {}
        self.nodes: dict[Step, Any] = {}
        self.judged = False

    def prepare(self) -> None:
        """Do all that comes before SCons starts on the steps."""
        SCons.Script.Help(HELP)
        if SCons.Script.GetOption("help"):
            return
        self.guard = Guard()
        atexit.register(self._close)
        self._configure_scons()
        chapters = {figure.chapter.name for figure in self.selection.figures}
        self.hashes = {chapter: Hashes(chapter) for chapter in sorted(chapters)}
        wanted = self._wanted_files()
        action = SCons.Script.Action(self._run_step, cmdstr=None)
        builder = SCons.Script.Builder(action=action, target_factory=self.env.File)
        for step in self.graph.leading_to(wanted):
            self._add_node(builder, step)
        if self.settings.cache:
            self.env.CacheDir(os.path.abspath(self.settings.cache))
            self.guard.note(target for step in self.nodes for target in step.targets)
        for figure in self.selection.figures:
            if not SCons.Script.GetOption("clean") and _was_edited(figure):
                self.console.say(f"{figure.key}: a file was changed by hand; drawing it again.")
                self.env.AlwaysBuild(self.nodes[self.graph.makers[figure.picture]])
        check = SCons.Script.Action(self._check, cmdstr=None)
        goal = self.env.AlwaysBuild(self.env.Alias("figures", list(map(self._file, wanted)), check))
        own_rules = SCons.Script.DEFAULT_TARGETS * (not SCons.Script.COMMAND_LINE_TARGETS)
        SCons.Script.BUILD_TARGETS[:] = [
            *goal * bool(wanted),
            *self.selection.others,
            *own_rules,
        ] or goal

    def _configure_scons(self) -> None:
        if self.settings.scheduler:
            self.workers = RemoteWorkers(self.settings.scheduler)
            # Dask's threads must still be alive when we leave the cluster, which atexit is not.
            threading._register_atexit(self.workers.close)  # type: ignore[attr-defined]
        SCons.Script.SetOption("num_jobs", max(self.workers.slots, 1))
        # A file whose time stamp has not moved is not read again, which keeps idle builds quick.
        SCons.Script.SetOption("max_drift", 1)
        SCons.Script.SetOption("no_progress", True)
        self.env.SConsignFile(os.path.abspath("build/.sconsign"))

    def _wanted_files(self) -> list[str]:
        """Find the data, and with them decide each figure's banner and whether to measure it."""
        figures, wanted = self.selection.figures, list(self.selection.files)
        needs = {figure: [figure.picture, *figure.measured.values()] for figure in figures}
        steps = self.graph.leading_to(
            [*wanted, *(file for files in needs.values() for file in files)]
        )
        found: dict[Step, Found] = {}
        if fetches := [step for step in steps if step.dataset]:
            cleaning = SCons.Script.GetOption("clean")
            fetcher = Fetcher("stand-in" if cleaning else self.settings.data)
            found = {step: fetcher.complete(step) for step in fetches}
        for figure, files in needs.items():
            self.data[figure] = [found[s] for s in self.graph.leading_to(files) if s.dataset]
            variant = variant_of(self.data[figure])
            figure.sheet.banner = BANNERS[variant]
            self.graph.makers[figure.picture].texts = {
                figure.description_file: figure.sheet.to_json()
            }
            wanted += files if variant == "real" else files[:1]
        return wanted

    def _file(self, path: str) -> Any:
        return self.env.fs.File(path, self.env.fs.Top)  # unlike env.File, this expands no $

    def _add_node(self, builder: Any, step: Step) -> None:
        signature = SCons.Node.Python.Value(f"{step.command}\n{step.texts}\n{code_signature(step)}")
        sources = [*map(self._file, step.sources), signature]
        self.nodes[step] = builder(self.env, list(map(self._file, step.targets)), sources)
        self.nodes[step][0].attributes.step = step

    def _run_step(self, target: Any, source: Any, env: Any) -> int:
        step: Step = target[0].attributes.step
        done = sum(nodes[0].get_state() in DONE for nodes in self.nodes.values())
        self.console.progress(done + 1, len(self.nodes), step.targets[0])
        if self.settings.verbose:
            self.console.say(step.command)
        self.guard.note(step.targets)
        start = time.monotonic()
        status, messages = self.workers.run(step)
        if self.settings.verbose:
            self.console.say(f"  {time.monotonic() - start:.2f} s for {step.targets[0]}")
        if not status and (absent := [name for name in step.targets if not Path(name).exists()]):
            status, messages = 1, f"{messages}the command did not write {absent[0]}"
        if status:
            self.console.say(f"{step.command}\n{messages}")
        elif messages:
            self.console.say(messages)
        return status

    def _check(self, target: Any, source: Any, env: Any) -> int:
        """Judge the figures, lock them if asked, and write the report and the gallery."""
        if not self.selection.figures:
            return 0
        try:
            entries = self._entries()
            if self.selection.lock:
                entries = self._lock(entries)
            news: dict[str, Entry | None] = {figure.key: entry for figure, entry in entries.items()}
            write_gallery(self.title, update_report(self.declared, news))
        except (FactoryError, OSError) as error:
            self.console.say(f"helicoid: {error}")
            return 1
        self.judged = True
        faults = failures(list(entries.values()), self.settings.strict)
        self.console.say("\n".join(faults + summary(list(entries.values()))))
        return int(bool(faults))

    def _entries(self) -> dict[Figure, Entry]:
        return {
            figure: figure_entry(figure, self.graph, data, self.hashes[figure.chapter.name])
            for figure, data in self.data.items()
        }

    def _lock(self, entries: dict[Figure, Entry]) -> dict[Figure, Entry]:
        """Store the hashes of every figure whose claims do not fail."""
        for figure, entry in entries.items():
            if all(claim["status"] != "fails" for claim in entry["claims"]):
                variant = variant_of(self.data[figure])
                self.hashes[figure.chapter.name].accept(figure.name, variant, figure.record())
        for chapter, hashes in self.hashes.items():
            hashes.save({figure.name for figure in self.declared if figure.chapter.name == chapter})
        return self._entries()

    def _close(self) -> None:
        self.workers.close()
        if SCons.Script.GetBuildFailures() and not self.judged:
            # The report must not go on vouching for figures that this build failed to make.
            news: dict[str, Entry | None] = {figure.key: None for figure in self.selection.figures}
            try:
                write_gallery(self.title, update_report(self.declared, news))
            except OSError as error:
                self.console.say(f"helicoid: {error}")
        self.guard.close()


def _was_edited(figure: Figure) -> bool:
    """Whether a picture on disk is not the one that was drawn."""
    try:
        files = {Path(name): digest for name, digest in figure.record()["files"].items()}
    except FileNotFoundError:
        return False
    except (ValueError, KeyError):
        return True
    return any(path.exists() and sha256_of(path) != digest for path, digest in files.items())
