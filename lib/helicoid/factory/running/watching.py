"""One run of a step, and the record that it leaves."""

import os
import shutil
import time
from collections.abc import Callable

from helicoid.atomic import write_whole
from helicoid.factory.commands import words_of
from helicoid.factory.paths import Speller, is_inside, is_output
from helicoid.factory.running.disk import AMBIENT, PARTLY_SEEN, files_matching, files_under
from helicoid.factory.running.kernel import strace
from helicoid.factory.running.logs import Outcome
from helicoid.factory.running.records import Record, key_of
from helicoid.factory.running.state import State
from helicoid.factory.steps import Step
from helicoid.tracing import looking
from helicoid.tracing.looking import ABSENT, UNSETTLED
from helicoid.tracing.tracer import PASSING

PATHS = ("file", "size", "list", "match")


def watch(step: Step, run: Callable[[Step], Outcome], state: State) -> tuple[Outcome, Record]:
    """Run a step. A fact that changed meanwhile goes into the record as unsettled."""
    disk, last = state.disk, state.record_of(step) or Record("", [], {})
    declared = _declared_facts(step)
    guessed = _guessed_facts(step, state.speller) if step.runs_users_code else []
    # A cluster may have no strace, and then the guesses count.
    guessed = [] if guessed and not state.remote and strace() else guessed
    stamps = {name: _stamps(name) for name in declared + guessed}
    before = {name: disk.look_afresh(name) for name in stamps}
    start = time.monotonic()
    outcome = run(step)
    seconds = time.monotonic() - start
    if outcome.printed and not step.control:
        os.makedirs(os.path.dirname(step.printed), exist_ok=True)
        write_whole(step.printed, outcome.printed)
        outcome.wrote.add(step.printed)
    changed = {name for name in stamps if _stamps(name) != stamps[name]}
    if not outcome.whole and (step.shell or outcome.hidden):
        # What another program writes cannot be seen. If it moves in each run, it is its own.
        again = {name for name, digest in last.reads if digest == UNSETTLED}
        again |= {f"file:{path}" for path in last.updated} | {f"file:{p}" for p in last.made}
        moved = changed | {name for name, digest in outcome.reads.items() if digest == UNSETTLED}
        own = {name for name in (moved & again) - set(declared) if not name.endswith(".py")}
        outcome.wrote |= {name[5:] for name in own if name.startswith("file:")}
        changed -= own
    reads = {name: before[name] for name in (declared if outcome.whole else stamps)}
    for name, digest in outcome.reads.items():
        digest = _as_seen_here(name, digest, state)
        if reads.setdefault(name, digest) != digest and name[5:] not in outcome.wrote:
            reads[name] = UNSETTLED
    reads |= {name: UNSETTLED for name in changed & reads.keys() if name[5:] not in outcome.wrote}
    record = _record(step, outcome, reads, last, state)
    record.seconds = seconds
    if step.runs_users_code and not outcome.whole:
        record.reads.append((PARTLY_SEEN, disk.look(PARTLY_SEEN)))
    if not outcome.status and (absent := [p for p in step.targets if record.made[p] == ABSENT]):
        outcome.status = 1
        outcome.messages += f"the command did not write {absent[0]}"
    return outcome, record


def remove(path: str) -> None:
    """Remove a product, if it is there."""
    if os.path.isdir(path) and not os.path.islink(path):
        shutil.rmtree(path)
    elif os.path.lexists(path):
        os.unlink(path)


def _record(
    step: Step, outcome: Outcome, reads: dict[str, str], last: Record, state: State
) -> Record:
    """Tell what a step made from what it read, by what has changed."""
    disk, touched = state.disk, outcome.wrote | outcome.appended
    disk.touched([*step.targets, *touched])
    made, updated = list(step.targets), list[str]()
    for path in sorted(touched - set(step.targets)):
        was = reads.get(f"file:{path}", ABSENT if path in outcome.wrote else UNSETTLED)
        if not os.path.isfile(path) or (was == disk.file(path) and path not in last.made):
            continue
        others = path in state.graph.makers or state.writers.get(path, set()) - {step}
        new = was == ABSENT or path in last.made or (is_output(path) and not others)
        is_product = new and is_inside(path) and path not in (*step.sources, *state.graph.makers)
        (made if is_product else updated).append(path)
    # A script may keep a slow result, and only read it in its next run.
    kept = [path for path, digest in last.made.items() if reads.get(f"file:{path}") == digest]
    made += [path for path in kept if path not in made and path not in step.sources]
    own = {*made, *map(os.path.dirname, made), "build", "figs"}
    folders = {os.path.dirname(path) or os.curdir for path in (*touched, *step.targets)}
    walked = any(name.startswith(("list:.", "match:")) and _folder(name) == "." for name in reads)
    for name in list(reads):
        kind, _, path = name.partition(":")
        if kind not in PATHS:
            continue
        listing = kind in ("list", "match")
        # A search from the root passes through the build's own folders.
        inner = path.startswith("build/.") and path not in state.graph.makers
        passing = inner or (walked and kind != "file" and is_output(f"{path}/"))
        if passing or (kind == "size" and f"file:{path}" in reads) or (path in own and not listing):
            del reads[name]
        elif _folder(name) in folders if listing else path in touched:
            reads[name] = disk.look_afresh(name)
            if reads[name] == ABSENT or (kind == "size" and path in updated):
                del reads[name]
    if step.control:  # it must not lay claim to what the real step writes
        made, updated = step.targets, []
    products = {path: state.digest(path) for path in made}
    return Record(key_of(step), list(reads.items()), products, updated)


def _folder(name: str) -> str:
    """The folder that a fact lists."""
    kind, _, path = name.partition(":")
    return path if kind == "list" else os.path.dirname(path) or os.curdir


def _as_seen_here(name: str, digest: str, state: State) -> str:
    """A digest from a log, as this process will find it for as long as nothing changes."""
    kind, _, subject = name.partition(":")
    if kind in ("list", "match") and digest:
        now = looking.listing(_folder(name), "*" if kind == "list" else os.path.basename(subject))
        return state.disk.look_afresh(name) if digest == now else UNSETTLED
    if kind == "env":  # any other value is the step's own, as in `GAIN=2 python fit.py`
        return state.disk.look(name)
    return digest or (state.disk.look_afresh if kind in PATHS else state.disk.look)(name)


def _declared_facts(step: Step) -> list[str]:
    names = [f"tree:{each}" if os.path.isdir(each) else f"file:{each}" for each in step.sources]
    variables = ["numerical settings", *step.variables, *(AMBIENT if step.runs_users_code else ())]
    return ["tool:Python", *names] + [
        f"env:{name}" for name in variables if not PASSING.match(name)
    ]


def _guessed_facts(step: Step, speller: Speller) -> list[str]:
    """What the words of a command may name. They stand in for what the kernel would have seen."""
    words, names = words_of(step), []
    for word in words.paths:
        path = speller.spell(os.path.expanduser(word)) if "\0" not in word else os.curdir
        if step.shell and any(sign in word for sign in "*?[") and not os.path.exists(path):
            names.append(f"glob:{word}")
        elif os.path.isdir(path):
            whole = step.shell and is_inside(path) and not is_output(f"{path}/") and path != "."
            names += [f"tree:{path}"] if whole else []
        elif path not in step.targets and (step.shell or os.path.exists(path)):
            names.append(f"file:{path}")
    return names + [f"program:{p}" for p in words.programs if p not in ("python", "helicoid")]


def _stamps(name: str) -> list[list[str]]:
    """The stamps of a fact's files, but for the time that `chmod` and `ln` also move."""
    kind, _, subject = name.partition(":")
    if kind not in ("file", "tree", "glob"):
        return []
    files = files_matching(subject) if kind == "glob" else files_under(subject)
    return [looking.stamp(file).split()[:3] for file in files]
