"""`build/.records`: what each step read and made when it last ran.

A line is added as each step ends, so a build that is killed keeps its finished steps. Steps share
most of their facts, so a line lists those that are new to the file, and names all by number.
"""

import json
import os
import threading
from dataclasses import dataclass, field, replace
from functools import cached_property

from helicoid.atomic import write_whole
from helicoid.factory.running.disk import LASTING, Fact
from helicoid.factory.steps import Step
from helicoid.tracing.looking import short

RECORDS = "build/.records"
VERSION = 2  # the file is only an aid: one that cannot be read costs a rebuild


@dataclass
class Record:
    """One run of a step."""

    key: str
    reads: list[Fact]
    made: dict[str, str]
    updated: list[str] = field(default_factory=list)
    """Files that it changed, but that are not its products: a log, or a source edited in place."""
    finished: bool = True
    seconds: float = 0.0

    @cached_property
    def paths(self) -> list[tuple[str, str, str]]:
        """The kind, the path and the digest of each of the few facts that a step could change."""
        facts = [fact for fact in self.reads if not fact[0].startswith(LASTING)]
        return [(*name.partition(":")[::2], digest) for name, digest in facts]

    def unfinished(self) -> "Record":
        """A record that tells what was read, and vouches for nothing."""
        return replace(self, finished=False)


def key_of(step: Step) -> str:
    """A hash of all that is declared of a step."""
    declared = step.stages, step.shell, step.targets, step.sources, step.texts, step.variables
    return short(repr((VERSION, declared, list(step.values.values()))))


class Records:
    """The last record of each step, by its first target."""

    def __init__(self) -> None:
        self.by_step: dict[str, Record] = {}
        self._facts: list[Fact] = []
        self._numbers: dict[Fact, int] = {}
        self._lines, self._torn, self._turn = 0, False, threading.Lock()
        try:
            with open(RECORDS, encoding="utf-8") as file:
                for line in file:
                    self._read(line)
        except FileNotFoundError:
            pass
        except (ValueError, TypeError, IndexError):
            self._torn = True

    def _read(self, line: str) -> None:
        if not line.endswith("\n"):
            raise ValueError("cut short")
        name, key, new, numbers, made, *rest = json.loads(line)
        self._facts += map(tuple, new)
        reads = list(map(self._facts.__getitem__, numbers))
        self.by_step[name] = Record(key, reads, dict(made), *rest)
        self._lines += 1

    def put(self, name: str, record: Record) -> None:
        """Add a step's record, in place of its last."""
        with self._turn:
            self.by_step[name] = record
            if self._torn or self._lines > 2 * len(self.by_step) + 100:
                self._rewrite()
                return
            self._torn = True  # until the line is known to be whole
            with open(RECORDS, "a", encoding="utf-8") as file:
                file.write(self._line(name, record))
            self._torn = False

    def _rewrite(self) -> None:
        self._facts, self._numbers, self._lines, self._torn = [], {}, 0, True
        os.makedirs("build", exist_ok=True)
        write_whole(RECORDS, "".join(self._line(*each) for each in self.by_step.items()))
        self._torn = False

    def _line(self, name: str, record: Record) -> str:
        if not self._numbers:
            self._numbers = {fact: number for number, fact in enumerate(self._facts)}
        new = [fact for fact in dict.fromkeys(record.reads) if fact not in self._numbers]
        self._numbers.update((fact, len(self._facts) + n) for n, fact in enumerate(new))
        self._facts += new
        self._lines += 1
        numbers = [self._numbers[fact] for fact in record.reads]
        rest = record.made, record.updated, record.finished, round(record.seconds, 2)
        return json.dumps([name, record.key, new, numbers, *rest], separators=(",", ":")) + "\n"
