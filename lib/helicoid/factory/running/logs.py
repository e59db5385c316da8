"""From the tracer's log to the facts that a step's result rests on."""

import os
from dataclasses import dataclass, field

from helicoid.factory.paths import Speller
from helicoid.tracing import looking

PATHS = ("file", "size", "list", "import", "wrote")


@dataclass
class Outcome:
    """How a step ended, what it printed, and what it was seen to read and write."""

    status: int
    messages: str
    reads: dict[str, str] = field(default_factory=dict)
    wrote: set[str] = field(default_factory=set)
    hidden: bool = False
    """Whether it started another program, whose reads and writes were not seen."""


def read_log(log: bytes, speller: Speller, outcome: Outcome) -> Outcome:
    """Add a log's facts to an outcome. Call it as the step ends, where the step ran."""
    fields = os.fsdecode(log).split("\0")
    for kind, subject, digest, stamp in zip(*[iter(fields)] * 4, strict=False):
        if kind == "heavy":  # a word from a fork to its worker
            continue
        if kind == "import":  # of these there are many, in few folders
            folder, module = os.path.split(subject)
            spelled = speller.spell_folder(folder)
            subject = module if spelled == os.curdir else f"{spelled}/{module}"
        elif kind in PATHS:
            if stamp and looking.stamp(subject) != stamp:
                digest = looking.UNSETTLED
            subject = speller.spell(subject)
        if kind == "wrote":
            outcome.wrote.add(subject)
        elif kind == "program":
            outcome.hidden = True
        elif kind not in PATHS or not _is_own(subject, outcome.wrote):
            name = f"{kind}:{subject}"
            if outcome.reads.setdefault(name, digest) != digest:
                outcome.reads[name] = looking.UNSETTLED
    return outcome


def _is_own(path: str, wrote: set[str]) -> bool:
    """Whether the step has written a path, or has made a folder of its own around it."""
    if path in wrote:
        return True
    return os.path.isabs(path) and any(path.startswith(f"{folder}/") for folder in wrote)
