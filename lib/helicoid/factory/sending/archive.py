"""`dist/archive.zip`: all that was read to make the figures, from which a referee rebuilds them."""

import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import SCons.Node.FS
import SCons.Script

from helicoid.factory.data.datasets import CATALOGUE
from helicoid.factory.nodes import is_made, step_of
from helicoid.factory.numbers import OUTPUTS
from helicoid.factory.paths import is_inside, is_output
from helicoid.factory.plan import Plan
from helicoid.factory.running.cache import Cache
from helicoid.factory.running.disk import PARTLY_SEEN, files_matching, files_under
from helicoid.factory.running.order import needs
from helicoid.factory.selection import PAGES
from helicoid.factory.sending import crate, software
from helicoid.factory.settings import scripts_read
from helicoid.factory.steps import Step
from helicoid.zips import Content, write_zip

ARCHIVE, RESULTS = "dist/archive.zip", "saved-results"
# Any Unix has these, so they are not worth naming.
USUAL = {"sh", "bash", "env", "cat", "cp", "mv", "rm", "mkdir", "sort", "head", "tail", "cut"}
USUAL |= {"sed", "awk", "grep", "tr", "ls", "echo", "uname", "wc", "seq", "touch", "dirname"}


class Archive:
    """Gathers files from the records of steps that are up to date."""

    def __init__(self, plan: Plan, steps: list[Step], opened: set[str]) -> None:
        self.plan, self.project, self.state, self.steps = plan, plan.project, plan.state, steps
        self.data = [plan.find(step) for step in steps if step.dataset]
        self.members: dict[str, Content] = {}
        self.left_out: set[str] = set()
        self._packages = {name for name in list(sys.modules) if "." not in name} - {"helicoid"}
        self._rules = self.project.rules()
        self._made = {*self.project.graph.makers, *self._rules}
        self._made.update(path for step in steps for path in self._record(step).made)
        self._withheld: set[str] = set()
        for found in self.data:
            self._add_data(found)
        for path in [*scripts_read(), *opened]:
            self._add(self.project.speller.spell(str(path)))
        for step in steps:
            self._add_reads(step)
        self._add_rules(
            [*SCons.Script.DEFAULT_TARGETS, *(self.project.nodes.of[s][0] for s in steps)]
        )
        self._add_results()

    def write(self, slow: float | None, settings: str) -> None:
        """Write it, with the results of steps that took `slow` seconds or more."""
        members, title = self.members, self.project.title
        with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
            saved = self._save_slow_steps(Cache(folder), slow) if slow is not None else 0
            for file in filter(Path.is_file, Path(folder).rglob("*")):
                members[f"{RESULTS}/{file.relative_to(folder).as_posix()}"] = file
            wheel, members[wheel] = software.wheel()
            pins = "".join(f"{line}\n" for line in software.pins(self._packages))
            requirements = self._add_own("requirements.txt", pins.encode())
            names = {"wheel": wheel, "requirements": requirements, "settings": settings}
            text = crate.readme(title, sorted(self.left_out), RESULTS if saved else "", **names)
            self._add_own("README.md", text)
            sizes = {
                name: len(content) if isinstance(content, bytes) else content.stat().st_size
                for name, content in members.items()
                if content is not None
            }
            members["ro-crate-metadata.json"] = crate.crate(title, sizes, self.data)
            write_zip(ARCHIVE, members)

    def _record(self, step: Step) -> Any:
        return self.state.records.by_step[step.targets[0]]

    def _add(self, path: str) -> None:
        """Take a file that was read, unless the build makes it or it may not be passed on."""
        if path in self._made or path in self._withheld or not os.path.isfile(path):
            return
        if path.startswith(("build/", "dist/")) or path.endswith(".pyc"):
            return
        if is_inside(path) and ".git" not in path.split("/"):
            self.members[path] = Path(path)
        else:
            self.left_out.add(
                f"{path.replace(str(Path.home()), '~')}, which is outside the project"
            )

    def _add_own(self, name: str, content: bytes) -> str:
        """Add a file of ours, under another name if the project's steps read one of that name."""
        name = f"archive-{name}" if name in self.members else name
        self.members[name] = content
        return name

    def _add_data(self, found: Any) -> None:
        dataset = found.dataset
        files = [found.file, f"{CATALOGUE.parent}/{dataset.file}" if dataset.file else ""]
        files = [self.project.speller.spell(file) for file in files if file]
        self._add(CATALOGUE.as_posix())
        if not dataset.redistribute:
            self._withheld.update(files)
            where = f"; it is at {dataset.url}" if dataset.url else ""
            self.left_out.add(f"the data set {dataset.name}, which may not be passed on{where}")
        for file in files:
            self._add(file)

    def _add_reads(self, step: Step) -> None:
        record = self._record(step)
        facts = [name.partition(":")[::2] for name, _ in record.reads]
        files = [path for kind, path in facts if kind == "file"]
        for kind, subject in facts:
            files += files_under(subject) if kind == "tree" else []
            files += files_matching(subject) if kind == "glob" else []
            if kind == "package":
                self._packages.add(subject)
            elif kind == "program" and subject not in USUAL and self.state.disk.program(subject):
                self.left_out.add(f"the program {subject}")
        for file in files:
            self._add(file)
        # A zip holds no links, so what was read behind one is there under both names.
        for link in (path for kind, path in facts if kind == "link" and is_inside(path)):
            real = self.project.speller.spell(os.path.realpath(link))
            for file in (each for each in files if f"{each}/".startswith(f"{real}/")):
                self._add(link + file.removeprefix(real))
        for path in filter(is_inside, [*record.made, *record.updated]):
            if os.path.dirname(path) and not is_output(path):  # a script expects its folder
                self.members[os.path.dirname(path)] = None
        if step.shell and PARTLY_SEEN in dict(record.reads):
            self.left_out.add(f"whatever was read unseen, with no strace, by: {step.command}")

    def _add_rules(self, nodes: list[Any]) -> None:
        """Take the sources of the plain rules that the build needs."""
        seen = set(nodes)
        while nodes:
            node = nodes.pop()
            before = needs(node)
            if is_made(node) and not step_of(node):
                before += node.children()
            elif isinstance(node, SCons.Node.FS.Base) and not is_made(node):
                path = self.project.speller.spell(node.get_abspath())
                if is_inside(path):
                    self._add(path)
            nodes += [each for each in before if each not in seen]
            seen.update(before)

    def _add_results(self) -> None:
        """The locks, and the pictures, gallery and manuscripts as they are."""
        figures = self.project.figures
        files = [file for figure in figures for file in figure.files if file.startswith("figs/")]
        files += [path.as_posix() for path in Path("figs").glob("*/hashes.toml")]
        files += [*PAGES, *OUTPUTS[:2], *self.project.typeset]
        self.members |= {file: Path(file) for file in files if os.path.isfile(file)}

    def _save_slow_steps(self, cache: Cache, slow: float) -> int:
        """Another computer has other libraries, so these rest only on the project's own files."""
        slowest = [s for s in self.steps if self._record(s).seconds >= slow and not s.dataset]
        for record in map(self._record, slowest):
            reads = [(n, digest) for n, digest in record.reads if n.startswith("file:")]
            reads = [
                (n, digest) for n, digest in reads if n[5:] in self.members.keys() | self._made
            ]
            cache.store(replace(record, reads=reads, updated=[]))
        return len(slowest)
