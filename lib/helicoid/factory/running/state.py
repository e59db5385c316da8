"""Whether a step is up to date, by its record and the disk."""

import os
import shutil
import threading
from collections.abc import Collection, Iterable
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import filterfalse

from helicoid.factory.paths import Speller, is_output
from helicoid.factory.running.disk import LASTING, LISTINGS, Disk, Fact, describe
from helicoid.factory.running.records import Record, Records, key_of
from helicoid.factory.steps import Graph, Step
from helicoid.tracing.looking import ABSENT, FOLDER

ATTIC = "build/.attic"


class State:
    """The records of a project, and what the disk says of them."""

    def __init__(self, graph: Graph, speller: Speller, disk: Disk, remote: bool = False) -> None:
        self.graph, self.speller, self.disk, self.remote = graph, speller, disk, remote
        self.records = Records()
        self.writers: dict[str, set[Step]] = {}
        """The steps that write each file which no SConscript declares."""
        self._holding: set[Fact] = set()
        self._at_first: dict[str, str] = {}
        self._turn = threading.Lock()
        for name, record in self.records.by_step.items():
            if name in graph.makers:
                self._learn(graph.makers[name], record)
                self._at_first |= {path: disk.file(path) for path in record.updated}

    def forget(self) -> None:
        """Look at the disk afresh."""
        self.disk.forget()
        self._holding = set()

    def record_of(self, step: Step) -> Record | None:
        """A step's last record."""
        return self.records.by_step.get(step.targets[0])

    def digest(self, path: str) -> str:
        """The digest of a product, which may be a folder."""
        digest = self.disk.look(f"file:{path}")
        return self.disk.look(f"tree:{path}") if digest == FOLDER else digest

    def own_extras(self, step: Step) -> list[str]:
        """The undeclared files that a step made, and that no other step writes."""
        made = record.made if (record := self.record_of(step)) else {}
        return [path for path in made if self.writers.get(path) == {step}]

    def accept(self, step: Step, record: Record, done: Collection[Step]) -> None:
        """Keep the record of a run.

        Steps may take turns at one file, as GMT's do at its history. One's turn does not outdate
        the others, unless they are declared to come after it.
        """
        with self._turn:
            self.disk.touched(list(record.made))
            self._learn(step, record)
            self.records.put(step.targets[0], record)
            for path in [*record.made, *record.updated]:
                for other in self.writers.get(path, set()) - {step}:
                    theirs, name = self.records.by_step[other.targets[0]], f"file:{path}"
                    held = other in done or (name, self._at_first.get(path)) in theirs.reads
                    if held and step not in self.graph.leading_to(other.targets):
                        now = self.disk.file(path)
                        reads = [(each, now if each == name else was) for each, was in theirs.reads]
                        self.records.put(other.targets[0], replace(theirs, reads=reads))

    def _learn(self, step: Step, record: Record) -> None:
        last = self.record_of(step)
        for path in [*last.made, *last.updated] if last else ():
            self.writers.get(path, set()).discard(step)
        for path in filterfalse(self.graph.makers.__contains__, [*record.made, *record.updated]):
            self.writers.setdefault(path, set()).add(step)

    def why_stale(self, step: Step) -> str:
        """Why a step must run, or nothing if it need not."""
        record = self.record_of(step)
        if record is None:
            return "it has not been made yet"
        if record.key != key_of(step):
            return "its command or its settings changed"
        if change := self.first_change(step, record.reads):
            return change
        if not record.finished:
            return "its last run did not finish"
        for path, digest in record.made.items():
            if (now := self.digest(path)) == ABSENT:
                return f"{path} is gone"
            if now != digest and len(self.writers.get(path, ())) < 2:
                return f"{path} was changed by hand"
        return ""

    def first_change(self, step: Step, facts: Iterable[Fact]) -> str:
        """The first thing that is no longer as a run read it, in words."""
        for fact in filterfalse(self._holding.__contains__, facts):
            name, digest = fact
            if (now := self.disk.look(name)) == digest:
                if name.startswith(LASTING):
                    self._holding.add(fact)
            elif name not in step.ignored:
                return describe(name, digest, now)
        return ""

    def would_overwrite(self, step: Step, cached: Record) -> bool:
        """Whether a run from the cache would replace a file that may be the user's own."""
        ours = record.made if (record := self.record_of(step)) else {}
        others = [path for path in cached.made if not is_output(path) and path not in step.targets]
        return any(self.digest(p) not in (ABSENT, cached.made[p], ours.get(p)) for p in others)

    def products_read(self, step: Step, record: Record) -> dict[str, set[Step]]:
        """The files of other steps that a run opened, looked for or listed, with their makers."""
        paths = []
        for kind, subject, _ in record.paths:
            if kind in ("file", "size"):
                paths.append(subject)
            elif kind in LISTINGS:
                made = [*self.graph.makers, *list(self.writers)]
                listed = _listed(kind, subject, made)
                paths += [path for path in listed if path not in self.disk.unlisted]
        found = {}
        for path in paths:
            maker = self.graph.makers.get(path)
            makers = {maker} if maker else set(self.writers.get(path, ()))
            if makers and step not in makers:
                found[path] = makers
        return found

    def makers_read(self, step: Step, record: Record) -> list[Step]:
        """The other steps whose files a run read."""
        found = {each for makers in self.products_read(step, record).values() for each in makers}
        return sorted(found, key=lambda each: each.targets[0])

    def tidy(self, spared: tuple[str, ...]) -> None:
        """Put away what steps made that are no longer declared, so that nothing can use it.

        It may have taken long to make, so it waits in the attic in case its step comes back.
        """
        stored = set(os.listdir(ATTIC)) if os.path.isdir(ATTIC) else set()
        for name, record in self.records.by_step.items():
            declared = name in self.graph.makers or name.startswith(spared)
            for path, digest in record.made.items() if stored or not declared else ():
                kept = f"{ATTIC}/{digest}"
                if declared and digest in stored and not os.path.lexists(path):
                    _move(kept, path)
                    stored.discard(digest)
                elif not declared and self._is_orphan(path, digest):
                    shutil.rmtree(kept, ignore_errors=True)
                    _move(path, kept)
        self.forget()

    def _is_orphan(self, path: str, digest: str) -> bool:
        unowned = is_output(path) and path not in self.graph.makers and not self.writers.get(path)
        return unowned and digest != ABSENT and self.digest(path) == digest


def _listed(kind: str, subject: str, paths: list[str]) -> list[str]:
    """Those of the paths that a listing would take in."""
    if kind in ("match", "glob"):
        return [path for path in paths if fnmatchcase(path, subject)]
    folder = "" if subject == os.curdir else f"{subject}/"
    inside = [path for path in paths if path.startswith(folder)]
    deep = kind == "tree" or is_output(folder)
    return inside if deep else [path for path in inside if "/" not in path[len(folder) :]]


def _move(source: str, target: str) -> None:
    os.makedirs(os.path.dirname(target), exist_ok=True)
    shutil.move(source, target)  # build/ may be on another disk
