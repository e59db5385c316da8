"""From the logs of Python's hooks and of the kernel to the facts that a step's result rests on."""

import os
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from helicoid.factory.paths import Speller
from helicoid.factory.running.kernel import KernelLog
from helicoid.tracing import looking
from helicoid.tracing.tracer import PASSING, Entry

READS = ("file", "size", "list", "link", "import", "match")


@dataclass
class Outcome:
    """How a step ended, what it printed, and what it was seen to read and write."""

    status: int
    messages: str
    reads: dict[str, str] = field(default_factory=dict)
    """The digest of each fact when it was read, or an empty one if it is still the same."""
    wrote: set[str] = field(default_factory=set)
    """What it may have changed: it opened these for writing, or moved them."""
    appended: set[str] = field(default_factory=set)
    printed: bytes = b""
    """What a script wrote to its standard output, if no later stage or target took that."""
    whole: bool = False
    """Whether the kernel watched it."""
    hidden: bool = False
    """Whether it started another program."""


class Logs:
    """The files in which one run of a step leaves its messages, and word of what it read."""

    def __init__(self, folder: str, *, watched: bool) -> None:
        self.folder, self.watched, self._since = folder, watched, time.time_ns()
        self.python, self.messages = f"{folder}/python", f"{folder}/messages"
        Path(self.python).touch()
        Path(self.messages).touch()
        self.output = os.devnull
        """What the last stage has written to its standard output."""
        self._calls: list[tuple[str, int]] = []

    def take_calls(self, file: str, start: int = 0, worker: int = 0) -> None:
        """Keep strace's log from a place on. A worker's own calls are not the step's."""
        if self.watched and os.path.exists(file):
            with open(file, "rb") as log:
                log.seek(start)
                self._calls.append((log.read().decode("latin-1"), worker))

    def entries(self, kernel: KernelLog) -> list[Iterable[Entry]]:
        """The kernel's entries, and then Python's."""
        fields = os.fsdecode(Path(self.python).read_bytes()).split("\0")
        python = list(zip(*[iter(fields)] * 4, strict=False))
        listed = Counter(os.path.realpath(entry[1]) for entry in python if entry[0] == "listed")
        calls = (kernel.entries(log, self._since, skip, listed) for log, skip in self._calls)
        return [(entry for each in calls for entry in each if self.folder not in entry[1]), python]


def add_entries(logs: Iterable[Iterable[Entry]], speller: Speller, outcome: Outcome) -> Outcome:
    """Add the facts of some logs. Call it as the step ends, where it ran."""
    anew: set[str] = set()  # written before they were read
    moved = set()
    for entries in logs:
        reads: dict[str, str] = {}
        for kind, given, digest, stamp in entries:
            subject = _spelled(kind, given, speller)
            name = f"{kind}:{subject}"
            if kind == "appended":
                outcome.appended.add(subject)
            elif kind == "wrote":
                outcome.wrote.add(subject)
                if f"file:{subject}" not in reads and f"file:{subject}" not in outcome.reads:
                    anew.add(subject)
            elif kind == "started":
                outcome.hidden = True
            elif kind in ("heavy", "listed") or (kind == "env" and PASSING.match(subject)):
                continue
            elif kind not in READS or not _is_own(subject, anew):
                if stamp and looking.stamp(given) != stamp:
                    moved.add(subject)
                if reads.setdefault(name, digest) != digest:
                    reads[name] = looking.UNSETTLED
        outcome.reads |= reads
    # A file that the step may have written itself will be judged by its content.
    outcome.reads |= {f"file:{path}": looking.UNSETTLED for path in moved - outcome.wrote}
    return outcome


def _spelled(kind: str, subject: str, speller: Speller) -> str:
    if kind in ("import", "match"):  # a name in a folder; of these there are many, in few folders
        folder, name = os.path.split(subject)
        spelled = speller.spell_folder(folder)
        return name if spelled == os.curdir else f"{spelled}/{name}"
    return speller.spell(subject) if kind in (*READS, "wrote", "appended") else subject


def _is_own(path: str, anew: set[str]) -> bool:
    """Whether the step has written a path, or has made a folder of its own around it."""
    while path not in anew and os.path.isabs(path) and path != os.path.dirname(path):
        path = os.path.dirname(path)
    return path in anew
