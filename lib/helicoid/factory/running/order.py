"""The order that no SConscript declares: a step comes after whatever makes the files it reads."""

import os
from collections import ChainMap
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import SCons.Node
import SCons.Node.FS

from helicoid.factory.nodes import entries, is_made
from helicoid.factory.paths import is_output
from helicoid.factory.plan import Plan
from helicoid.factory.running.records import Record, key_of
from helicoid.factory.selection import PAGES
from helicoid.factory.steps import Step


class Order:
    """Turns what steps have been seen to read into SCons' `Requires`."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.state, self.project = plan, plan.state, plan.project
        self.nodes, self.env = plan.project.nodes, plan.project.nodes.env
        self.judged: set[Any] = set()
        """The figures whose claims the build measures in any case."""
        self._placed: set[Step] = set()

    @cached_property
    def rules(self) -> dict[str, Any]:
        """The node of each file or folder that a plain rule makes."""
        return {path: node for path, node in self.project.rules().items() if path not in PAGES}

    def place(self, step: Step) -> None:
        """Complete a step, and say what must come before it. SCons asks as it reaches the step."""
        if step in self._placed:
            return
        self._placed.add(step)
        self.complete(step)
        products, record = self.nodes.of[step], self.state.record_of(step)
        first = [self.rules[path] for path in step.sources if path in self.rules]
        if step in self.project.papers:  # a manuscript may include anything
            first += [self.nodes.of[each][0] for each in self.project.included]
        if (figure := self.plan.drawn.get(step)) and figure not in self.judged:
            first += map(self.nodes.entry, self.plan.files_of(figure)[1:])
        if record and not products[0].noclean:
            others = [path for path in record.made if is_output(path) and path not in step.targets]
            folders = [path for path in step.targets if step.shell and os.path.isdir(path)]
            for path in others + folders:
                self.env.Clean(products[0], self.nodes.entry(path))
        if record:
            first += self._rules_read(record)
            declared = self.plan.graph.before(step)
            steps = [each for each in self.state.makers_read(step, record) if each not in declared]
            if steps and self._would_read_again(step, record):
                first += [self.nodes.of[each][0] for each in steps]
        if first := not_after(first, products):
            self.env.Requires(products, first)

    def complete(self, step: Step) -> None:
        """Give a step what its declaration left open, and what `Depends` and `Ignore` add."""
        self.plan.complete(step)
        for product in self.nodes.of[step]:
            for node in product.depends or ():
                if not isinstance(node, SCons.Node.FS.Base):
                    if node is not self.nodes.marker:
                        step.values[str(node)] = node.get_csig()
                elif (path := self._path(node)) not in step.sources:
                    step.sources.append(path)
            step.ignored.update(f"file:{self._path(node)}" for node in product.ignore or ())

    def unfinished(self, step: Step, record: Record) -> list[Any]:
        """The nodes that a run has read, and that SCons has not yet brought up to date."""
        steps = self.state.makers_read(step, record)
        nodes = [*self._rules_read(record), *(self.nodes.of[each][0] for each in steps)]
        return not_after([each for each in nodes if not is_done(each)], self.nodes.of[step])

    def _would_read_again(self, step: Step, record: Record) -> bool:
        """A step that has been edited may no longer need what it read, which might now fail."""
        made = ChainMap[str, Any](self.plan.graph.makers, self.rules, self.state.writers)
        kinds = ("file:", "env:")
        facts = [fact for fact in record.reads if fact[0].startswith(kinds)]
        facts = [fact for fact in facts if fact[0].removeprefix("file:") not in made]
        return record.key == key_of(step) and not self.state.first_change(step, facts)

    def _rules_read(self, record: Record) -> list[Any]:
        if not self.rules:
            return []
        paths = {path for kind, path, _ in record.paths if kind in ("file", "size", "list", "tree")}
        paths |= {path[:at] for path in paths for at, sign in enumerate(path) if sign == "/"}
        return [self.rules[path] for path in sorted(paths & self.rules.keys())]

    def _path(self, node: Any) -> str:
        return self.project.speller.spell(node.get_abspath())


def not_after(nodes: Iterable[Any], later: list[Any]) -> list[Any]:
    """Those of the nodes that can come before the `later` ones."""
    after = dict.fromkeys(later, True)

    def follows(node: Any) -> bool:
        if node not in after:
            after[node] = False
            after[node] = not is_done(node) and any(map(follows, needs(node)))
        return after[node]

    return [node for node in nodes if not follows(node)]


def leads_to_work(node: Any) -> bool:
    """Whether anything is made for a node, or inside it."""
    if isinstance(node, SCons.Node.FS.Dir):
        return is_made(node) or any(map(leads_to_work, needs(node))) or bool(node.srcdir)
    return is_made(node) or bool(needs(node))


def is_done(node: Any) -> bool:
    """Whether SCons has built a node, or found it up to date."""
    return node.get_state() in (SCons.Node.up_to_date, SCons.Node.executed)


def needs(node: Any) -> list[Any]:
    """What SCons has been told to make before a node."""
    inside = entries(node) if isinstance(node, SCons.Node.FS.Dir) else []
    return [*(node.sources or ()), *(node.depends or ()), *(node.prerequisites or ()), *inside]
