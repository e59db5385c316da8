"""Steps as SCons nodes.

Each step is a Builder call. SCons cannot know what a step will read, so each has one more
dependency, a marker, whose Decider compares the step's last record with the disk.
"""

import os
import shlex
from collections.abc import Callable, Iterator
from typing import Any

import SCons.Action
import SCons.Node.FS
import SCons.Node.Python
import SCons.Script

from helicoid.factory.steps import Step, part_of

# Records say what a source leads to, so SCons need not search a .tex or a .c file for that.
NO_SCAN = SCons.Script.Scanner({})


class Product(SCons.Node.FS.File):
    """A file that a step makes. It is an SCons node, so SCons' own calls take it.

    In an f-string it becomes its quoted path, so a command can name it. In a panel, `product[3]` or
    `product[:, 0]` shows a part of it. `table["Rate"]` is the column of a table with that header.
    """

    __slots__ = ()
    __iter__ = None  # indexing never ends, so looping must not start

    @property
    def path(self) -> str:
        """Its path from the project's root."""
        return str(self.attributes.path)

    def __fspath__(self) -> str:
        return self.path

    def __str__(self) -> str:
        return shlex.quote(self.path) if SCons.Script.sconscript_reading else super().__str__()

    def __getitem__(self, index: Any) -> Any:
        return part_of(self.path, index) or self.attributes.nodes.column(self, index)

    def prepare(self) -> None:
        """Leave the old file to the step, whose record may show that it is still right."""
        SCons.Node.Node.prepare(self)

    def remove(self) -> bool:
        """Remove it for ``scons -c``. One that is a folder has been given to `Clean`."""
        return not self.isdir() and bool(super().remove())

    def retrieve_from_cache(self) -> bool:
        """SCons' cache cannot key on what a step read, so the step looks in the cache itself."""
        return False

    push_to_cache = retrieve_from_cache

    def built(self) -> None:
        """Hear from SCons that any actions which the user added have ended well."""
        self.attributes.nodes.runner().confirm(self.attributes.step)
        super().built()

    def get_csig(self) -> str:
        """Its content's signature, by the hash that the records keep."""
        self.get_ninfo().csig = self.attributes.nodes.runner().state.digest(self.path)
        return str(self.get_ninfo().csig)


class Marker(SCons.Node.Python.Value):
    """Stands for all that a step read."""

    def clear(self) -> None:
        """Hear from `scons --interactive` that one build has ended."""
        super().clear()
        self.attributes.nodes.build_ended()


class Nodes:
    """Tells SCons of steps, and answers for them through the runner, once the build has one."""

    runner: Callable[[], Any]
    build_ended: Callable[[], None]
    column: Callable[[Product, str], Product]

    def __init__(self, env: Any) -> None:
        self.env = env
        self.of: dict[Step, list[Product]] = {}
        self._products: dict[str, Product] = {}
        self.marker = Marker("what it read")
        self.marker.attributes.nodes = self
        self.marker.Decider(_record_fails)
        by_content = env.decide_source
        # A record covers its step's sources too, and spares hashing those that have not moved.
        env.Decider(
            lambda source, target, *before: (
                not step_of(target) and by_content(source, target, *before)
            )
        )
        action = SCons.Script.Action(_make, strfunction=_dry_run_text)
        self._builder = SCons.Script.Builder(
            action=action,
            source_scanner=NO_SCAN,
            target_scanner=SCons.Script.Scanner(_put_in_order),
        )

    def entry(self, path: str) -> Any:
        """The node of a path from the project's root. Neither # nor $ means anything in it."""
        if path in self._products:
            return self._products[path]
        try:
            return self.env.fs.Entry(os.path.join(os.curdir, path), self.env.fs.Top)
        except TypeError:  # it lies inside a product that is a folder
            return self.entry(os.path.dirname(path))

    def made_by_rules(self) -> Iterator[Any]:
        """The files and folders that plain rules make."""
        waiting = [self.env.fs.Top.root]
        while waiting:
            node = waiting.pop()
            waiting += entries(node) if isinstance(node, SCons.Node.FS.Dir) else []
            if is_made(node) and not step_of(node):
                yield node

    def add(self, step: Step) -> list[Product]:
        """Give SCons a step."""
        products = self.of[step] = list(map(self.entry, step.targets))
        for product, path in zip(products, step.targets, strict=True):
            if not isinstance(product, SCons.Node.FS.File):
                product.must_be_same(SCons.Node.FS.File)
            product.__class__ = Product  # as SCons itself turns an Entry into a File
            about = product.attributes
            about.path, about.step, about.nodes = path, step, self
            self._products[path] = product
        self._builder(self.env, products, self._sources(step))
        for product in products:
            product.add_dependency([self.marker])
        return products

    def link(self, step: Step) -> None:
        """Add the sources that were not known when a step was declared."""
        products = self.of[step]
        if later := [each for each in self._sources(step) if each not in products[0].sources_set]:
            self.env.Depends(products, later)

    def _sources(self, step: Step) -> list[Any]:
        """The nodes of those sources that something makes. The record answers for the others."""
        nodes = zip(step.sources, map(self.entry, step.sources), strict=True)
        return [node for path, node in nodes if is_made(node) or os.path.isfile(path)]


def step_of(node: Any) -> Step | None:
    """The step that makes a node, if it is ours."""
    return node.attributes.step if isinstance(node, Product) else None


def is_made(node: Any) -> bool:
    """Whether a step or a plain rule makes a node. SCons gives every folder a builder."""
    if isinstance(node, SCons.Node.FS.Dir):
        return bool(node.has_explicit_builder())
    return bool(node.has_builder() or node.side_effect)


def entries(folder: Any) -> list[Any]:
    """The nodes in a folder."""
    return [node for name, node in list(folder.entries.items()) if name not in (".", "..")]


def _record_fails(marker: Marker, target: Product, *before: Any) -> bool:
    return bool(marker.attributes.nodes.runner().why(target.attributes.step))


def _put_in_order(target: Product, env: Any, path: Any) -> list[Any]:
    target.attributes.nodes.runner().order.place(target.attributes.step)
    return []


def _make(target: list[Product], source: Any, env: Any) -> Any:
    return target[0].attributes.nodes.runner().make(target[0].attributes.step)


def _dry_run_text(target: list[Product], source: Any, env: Any) -> str | None:
    step = target[0].attributes.step
    return None if SCons.Action.execute_actions else step.command
