"""One run of a step, and the record that it leaves."""

import os
import shutil
from collections.abc import Callable

from helicoid.factory.commands import words_of
from helicoid.factory.paths import Speller, is_inside, is_output
from helicoid.factory.running.disk import AMBIENT, Disk, files_matching, files_under
from helicoid.factory.running.logs import Outcome
from helicoid.factory.running.records import Record
from helicoid.factory.steps import Step
from helicoid.tracing import looking
from helicoid.tracing.looking import ABSENT, UNSETTLED
from helicoid.tracing.tracer import FLEETING


def declared_facts(step: Step, speller: Speller) -> list[str]:
    """What a step reads by its declaration and its words, whether or not it can be seen to."""
    words = words_of(step)
    names = [f"tree:{each}" if os.path.isdir(each) else f"file:{each}" for each in step.sources]
    for word in words.paths:
        path = speller.spell(os.path.expanduser(word)) if "\0" not in word else os.curdir
        if step.shell and any(sign in word for sign in "*?[") and not os.path.exists(path):
            names.append(f"glob:{word}")
        elif os.path.isdir(path):
            whole = step.shell and is_inside(path) and not is_output(f"{path}/") and path != "."
            names += [f"tree:{path}"] if whole else []
        elif path not in step.targets and (step.shell or os.path.exists(path)):
            names.append(f"file:{path}")
    variables = ["numerical settings", *step.variables, *words.variables]
    variables += AMBIENT if step.runs_users_code else ()
    names += [f"env:{name}" for name in variables if name not in FLEETING]
    names += [f"program:{name}" for name in words.programs if name not in ("python", "helicoid")]
    return list(dict.fromkeys(names))


def watch(
    step: Step, key: str, run: Callable[[Step], Outcome], disk: Disk, speller: Speller
) -> tuple[Outcome, Record]:
    """Run a step. A fact that changed meanwhile goes into the record as unsettled."""
    declared = declared_facts(step, speller)
    stamps = {name: _stamps(name) for name in declared}
    reads = {name: disk.look_afresh(name) for name in declared}
    outcome = run(step)
    reads |= {name: UNSETTLED for name in declared if _stamps(name) != stamps[name]}
    for name, digest in outcome.reads.items():
        if name.startswith("package:") or name in ("env:*", "env:PYTHONPATH"):
            digest = disk.look(name)
        if reads.setdefault(name, digest) != digest:
            reads[name] = UNSETTLED
    others = sorted(path for path in outcome.wrote if is_output(path) and os.path.isfile(path))
    made = {path: made_digest(path, disk) for path in [*step.targets, *others]}
    disk.touched([*made, *outcome.wrote])
    own = made.keys() | {os.path.dirname(path) for path in made} | {"build", "figs"}
    for name in list(reads):
        kind, _, subject = name.partition(":")
        implied = kind == "size" and f"file:{subject}" in reads
        if implied or (kind in ("file", "size") and subject in own):
            del reads[name]
        elif _is_own_work(kind, subject, outcome.wrote):
            reads[name] = disk.look_afresh(name)
    if not outcome.status and (absent := [path for path in made if made[path] == ABSENT]):
        outcome.status = 1
        outcome.messages += f"the command did not write {absent[0]}"
    return outcome, Record(key, list(reads.items()), made)


def made_digest(path: str, disk: Disk) -> str:
    """The digest of a product, which may be a folder."""
    digest = disk.file(path)
    return disk.look(f"tree:{path}") if digest == looking.FOLDER else digest


def remove(path: str) -> None:
    """Remove a product, if it is there."""
    if os.path.isdir(path) and not os.path.islink(path):
        shutil.rmtree(path)
    elif os.path.lexists(path):
        os.unlink(path)


def _is_own_work(kind: str, subject: str, wrote: set[str]) -> bool:
    """Whether the step itself changed a fact after it looked, as by keeping a cache file."""
    if kind in ("file", "size"):
        return subject in wrote
    return kind == "list" and any((os.path.dirname(path) or ".") == subject for path in wrote)


def _stamps(name: str) -> list[str]:
    kind, _, subject = name.partition(":")
    if kind not in ("file", "tree", "glob"):
        return []
    files = files_matching(subject) if kind == "glob" else files_under(subject)
    return [looking.stamp(file) for file in files]
