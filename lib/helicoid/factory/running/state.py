"""Whether a step is up to date, by its record and the disk."""

import os
import shutil
from fnmatch import fnmatchcase
from itertools import chain, filterfalse

from helicoid.factory.paths import Speller, is_output
from helicoid.factory.running.disk import Disk, Fact, describe
from helicoid.factory.running.records import Record, Records, key_of
from helicoid.factory.running.watching import made_digest, remove
from helicoid.factory.steps import Graph, Step
from helicoid.tracing.looking import ABSENT

ATTIC = "build/.attic"
LASTING = ("code:", "package:", "import:", "env:", "program:")  # no step changes these


class State:
    """The records of a project, and what the disk says of them."""

    def __init__(self, graph: Graph, speller: Speller, environment: dict[str, str]) -> None:
        self.graph, self.speller = graph, speller
        self.records, self.disk = Records(), Disk(environment)
        self._holding: set[Fact] = set()
        self._extras = {
            path: graph.makers[name]
            for name, record in self.records.by_step.items()
            if name in graph.makers
            for path in record.made
        }

    def forget(self) -> None:
        """Look at the disk afresh."""
        self.disk.forget()
        self._holding = set()

    def record_of(self, step: Step) -> Record | None:
        """A step's last record."""
        return self.records.by_step.get(step.targets[0])

    def accept(self, step: Step, record: Record) -> None:
        """Keep the record of a run that went well."""
        self.disk.touched(list(record.made))
        self._extras.update(dict.fromkeys(record.made, step))
        self.records.put(step.targets[0], record)

    def why_stale(self, step: Step) -> str:
        """Why a step must run, or nothing if it need not."""
        record = self.record_of(step)
        if record is None:
            return "it has not been made yet"
        if record.key != key_of(step):
            return "its command or its settings changed"
        if change := self.first_change(record):
            return change
        for path, digest in record.made.items():
            if self.disk.look(f"file:{path}") != digest != (now := made_digest(path, self.disk)):
                return f"{path} is gone" if now == ABSENT else f"{path} was changed by hand"
        return ""

    def first_change(self, record: Record) -> str:
        """The first thing that is no longer as a run read it, in words."""
        for fact in self._open_facts(record):
            name, digest = fact
            if (now := self.disk.look(name)) != digest:
                return describe(name, digest, now)
            if name.startswith(LASTING):
                self._holding.add(fact)
        return ""

    def _open_facts(self, record: Record) -> list[Fact]:
        return list(filterfalse(self._holding.__contains__, record.reads))

    def facts_of(self, steps: set[Step]) -> dict[str, str]:
        """All that must hold for these steps to stay up to date."""
        records = [self.records.by_step[step.targets[0]] for step in steps]
        facts = dict(chain.from_iterable(record.reads for record in records))
        for path, digest in (each for record in records for each in record.made.items()):
            facts[f"tree:{path}" if os.path.isdir(path) else f"file:{path}"] = digest
        return facts

    def makers_read(self, step: Step, record: Record) -> list[Step]:
        """The other steps whose products a run opened or looked for."""
        found: dict[Step | None, None] = {}
        for name in [name for name, _ in self._open_facts(record) if not name.startswith(LASTING)]:
            kind, _, subject = name.partition(":")
            if kind in ("file", "size"):
                found[self.graph.makers.get(subject) or self._extras.get(subject)] = None
            elif kind in ("list", "tree", "glob") and is_output(f"{subject}/"):
                pattern = subject if kind == "glob" else None
                for path, maker in self.graph.makers.items():
                    if fnmatchcase(path, pattern) if pattern else path.startswith(f"{subject}/"):
                        found[maker] = None
        return [each for each in found if each is not None and each is not step]

    def products_moved(self, step: Step, record: Record) -> bool:
        """Whether a product that a run read was made anew before the run ended."""
        paths = {path for each in self.makers_read(step, record) for path in each.targets}
        return any(
            self.disk.look(name) != digest
            for name, digest in record.reads
            if name[:5] in ("file:", "size:") and name[5:] in paths
        )

    def tidy(self, spared: str) -> None:
        """Put away what steps made that are no longer declared, so that nothing can use it.

        It may have taken long to make, so it waits in the attic in case its step comes back.
        """
        stored = set(os.listdir(ATTIC)) if os.path.isdir(ATTIC) else set()
        for name, record in self.records.by_step.items():
            declared = name in self.graph.makers or name == spared
            for path, digest in record.made.items() if stored or not declared else ():
                kept = f"{ATTIC}/{digest}"
                if declared and digest in stored and not os.path.lexists(path):
                    _move(kept, path)
                    stored.discard(digest)
                elif not declared and self._is_orphan(path, digest):
                    remove(kept)
                    _move(path, kept)

    def _is_orphan(self, path: str, digest: str) -> bool:
        unowned = is_output(path) and path not in self.graph.makers and path not in self._extras
        return unowned and made_digest(path, self.disk) == digest


def _move(source: str, target: str) -> None:
    os.makedirs(os.path.dirname(target), exist_ok=True)
    shutil.move(source, target)  # build/ may be on another disk
