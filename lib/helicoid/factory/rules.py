"""The project's own SCons rules, where they meet our steps.

Our steps are not SCons nodes, since only their records can tell whether they are up to date. A rule
may use what a step makes, and a step what a rule makes, so those files are ordered here.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import SCons.Node.Alias
import SCons.Node.FS
import SCons.Script

from helicoid.factory.project import Project
from helicoid.factory.steps import Step


class Rules:
    """The files and aliases that SCons itself has been told of."""

    def __init__(self, env: Any, project: Project) -> None:
        self.env, self.project, self.graph = env, project, project.graph
        self.made: dict[str, Any] = {}
        """The node of each file that a plain rule makes."""
        for node in _files(env.fs.Top):
            if node.has_builder():
                self.made[self._path(node)] = node
            elif (node.depends or node.always_build) and self._path(node) in self.graph.makers:
                step = self.graph.makers[self._path(node)]  # env.Depends or env.AlwaysBuild
                step.sources += [self._path(each) for each in node.depends if _is_path(each)]
                step.forced = bool(node.always_build)

    @property
    def targets(self) -> set[str]:
        """All that plain rules make, aliases included."""
        return {*self.made, *SCons.Node.Alias.default_ans}

    def node(self, target: str, start: str) -> Any:
        """The node that SCons will take a target for."""
        if target in SCons.Node.Alias.default_ans:
            return SCons.Node.Alias.default_ans[target]
        return self.env.fs.Entry(target, self.env.fs.Dir(start))

    def feeders(self, steps: Iterable[Step]) -> list[Any]:
        """The plain rules' nodes that these steps need first."""
        if not self.made:
            return []
        return [self.made[path] for step in steps for path in step.sources if path in self.made]

    def files_used(self, nodes: Iterable[Any]) -> list[str]:
        """Our files that these nodes need, at any depth, and through our own steps."""
        used: dict[str, None] = {}
        seen, waiting = set(), list(nodes)
        while waiting:
            node = waiting.pop()
            if node in seen:
                continue
            seen.add(node)
            files = self._files_at(self._path(node)) if _is_path(node) else []
            if node.has_builder() and getattr(node.builder, "source_scanner", None):
                # A scanner, as for LaTeX, finds its files only once they exist.
                files += self._files_at("figs")
            used.update(dict.fromkeys(files))
            waiting += self.feeders(self.graph.leading_to(files))
            waiting += [*node.sources, *node.depends, *(node.prerequisites or ())]
        return list(used)

    def defer(self, file: str, make: Callable[[], bool]) -> None:
        """Have SCons call `make` for one of our files, once the plain rules before it have run."""
        node = self.env.fs.File(self.project.speller.root + "/" + file)
        self.env.AlwaysBuild(self.env.Command(node, [], _action(make)))
        self.env.Precious(node)
        self.env.NoCache(node)
        self.env.Requires(node, self.feeders(self.graph.leading_to([file])))

    def goal(self, after: list[Any], last: Callable[[], bool] | None) -> None:
        """Have SCons build these nodes, and then call `last`."""
        if not (after or last or SCons.Script.GetOption("question")):
            last = _no_work  # or SCons would say that there was nothing to be done
        goal = self.env.Alias("helicoid-figures", after, _action(last) if last else None)
        SCons.Script.BUILD_TARGETS[:] = self.env.AlwaysBuild(goal) if last else after or goal

    def _files_at(self, path: str) -> list[str]:
        if path in self.graph.makers:
            return [path]
        if path != "figs" and not path.startswith(("figs/", "build/")):
            return []
        return [file for file in self.graph.makers if file.startswith(f"{path}/")]

    def _path(self, node: Any) -> str:
        return self.project.speller.spell(node.get_abspath())


def _action(work: Callable[[], bool]) -> Any:
    def helicoid(target: Any, source: Any, env: Any) -> int:
        return 0 if work() else 1

    return SCons.Script.Action(helicoid, cmdstr=None)


def _no_work() -> bool:
    return True


def _is_path(node: Any) -> bool:
    return isinstance(node, SCons.Node.FS.Base)


def _files(folder: Any) -> Iterator[Any]:
    for name, node in list(folder.entries.items()):
        if not isinstance(node, SCons.Node.FS.Dir):
            yield node
        elif name not in (".", ".."):
            yield from _files(node)
