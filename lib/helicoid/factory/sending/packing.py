"""The targets `bundle` and `archive`. They pack a build that has passed."""

import os
import shlex
import sys
from typing import Any

import SCons.Script
from SCons.Errors import BuildError

from helicoid.factory.project import Project
from helicoid.factory.running.runner import Runner
from helicoid.factory.selection import Selection
from helicoid.factory.steps import FactoryError, Step
from helicoid.tracing.tracer import TRACER


def watch_scripts() -> set[str]:
    """The files that the SConscripts open, as a set that grows while they are read."""
    opened: set[str] = set()
    others = tuple(os.path.join(each, "") for each in (sys.prefix, sys.base_prefix))

    def note(event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and SCons.Script.sconscript_reading and not isinstance(details[0], int):
            path = os.path.abspath(os.fsdecode(details[0]))
            module = str(sys._getframe(1).f_globals.get("__name__"))
            if not (path.startswith(others) or TRACER.is_unwatched(path) or "importlib" in module):
                opened.add(path)

    sys.addaudithook(note)
    return opened


class Packing:
    """Gives SCons a rule for each zip file that is asked for."""

    def __init__(self, project: Project, selection: Selection, opened: set[str]) -> None:
        self.project, self._opened = project, set(opened)
        self._papers = {
            f"dist/{os.path.splitext(os.path.basename(paper.sources[0]))[0]}.zip": paper
            for paper in (project.papers if selection.bundle else ())
        }
        if selection.bundle and not project.papers:
            raise FactoryError("there is no manuscript to bundle; name one with env.Paper")
        if len(self._papers) < len(project.papers) * selection.bundle:  # as for two main.tex
            self._papers = {
                f"dist/{p.targets[0][:-4].replace('/', '-')}.zip": p for p in project.papers
            }
        self._files = [*self._papers, *(["dist/archive.zip"] if selection.archive else [])]

    def rules(self, after: Any) -> list[Any]:
        """The nodes of the zip files, which are made once the node `after` has been."""
        env, action = self.project.nodes.env, SCons.Script.Action(self._pack, cmdstr=None)
        nodes = [env.Command(self.project.nodes.entry(f), [], action)[0] for f in self._files]
        for call in (env.AlwaysBuild, env.NoCache, env.Precious):
            call(nodes)
        env.Requires(nodes, after)
        return nodes

    def _pack(self, target: Any, source: Any, env: Any) -> BuildError | None:
        runner: Runner = self.project.nodes.runner()
        file = self.project.speller.spell(target[0].get_abspath())
        if runner.passes.wanted:
            return None
        if paper := self._papers.get(file):
            stage = [*paper.stages[0][: paper.stages[0].index("--record")], "-o", file]
            outcome = runner.workers.run(Step([file], stages=[stage], foreign=True))
            if outcome.status:
                return BuildError(errstr=outcome.messages.strip())
            notes = outcome.messages.splitlines()
        else:
            notes = self._archive(runner)
        size = f"{os.path.getsize(file) / 1e6:.1f} MB"
        runner.console.say("\n".join([*notes, f"Wrote {file}, of {size}."]))
        return None

    def _archive(self, runner: Runner) -> list[str]:
        from helicoid.factory.sending.archive import Archive

        arguments = SCons.Script.ARGUMENTS
        steps = runner.plan.steps_behind(step.targets[0] for step in runner.wanted)
        archive = Archive(runner.plan, steps, self._opened)
        ours = ("strict", "slow", "cache", "scheduler", "workers", "verbose", "explain")
        given = [f"{key}={text}" for key, text in sorted(arguments.items()) if key not in ours]
        archive.write(runner.settings.slow, "".join(f" {shlex.quote(each)}" for each in given))
        return [f"Not in the archive: {line}" for line in sorted(archive.left_out)]
