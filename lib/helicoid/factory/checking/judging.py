"""The end of a build: the verdicts, the lock, and the files that tell of them."""

import json
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from helicoid.atomic import write_whole
from helicoid.factory.checking import ci
from helicoid.factory.checking.controls import Controls, is_guarded
from helicoid.factory.checking.gallery import GALLERY, write_gallery
from helicoid.factory.checking.hashes import KEYS, VERSION, Hashes, Record
from helicoid.factory.checking.included import Included, file_record, included_by
from helicoid.factory.checking.memory import Memory
from helicoid.factory.checking.report import (
    REPORT,
    Entry,
    figure_entry,
    included_entry,
    number_entry,
    report_text,
    stale_entry,
)
from helicoid.factory.checking.summary import (
    count_controls,
    draft,
    failures,
    included,
    missed_controls,
    summary,
)
from helicoid.factory.figures import Figure
from helicoid.factory.numbers import OUTPUTS, Number, read_numbers
from helicoid.factory.plan import variant_of
from helicoid.factory.running.runner import Runner
from helicoid.factory.selection import Selection
from helicoid.factory.steps import FactoryError, Step

Item = Figure | Number | Included
KINDS = {Figure: "figure", Number: "number", Included: "file"}


class Judge:
    """Says of every figure and number how it stands now, whether or not this build made it."""

    def __init__(self, runner: Runner, selection: Selection) -> None:
        self.runner, self.plan, self.selection = runner, runner.plan, replace(selection)
        self.project, self.state, self.passes = runner.plan.project, runner.state, runner.passes
        self.controls, self.told = Controls(self.plan), ci.Told()
        self._locks: dict[str, Hashes] = {}
        self._stale: dict[Step, str] = {}
        self._memory = Memory()
        self._included: list[Included] = []
        self._papers: list[Step] = []
        """The manuscripts that are asked for, and have been made."""

    def read_locks(self) -> None:
        """Read those of the chapters that are asked for, so that damage shows before any work."""
        for chapter in {item.chapter.name for item in self._chosen} | set(self._covered()):
            self._lock_of(chapter)

    def conclude(self) -> None:
        """Judge, lock if asked, and tell; or ask for the second run that `lock` needs."""
        settings, faults = self.plan.settings, []
        self._widen()
        entries = self._entries(self._chosen)
        if self.selection.lock:
            faults = self._lock(entries)
            if self.passes.wanted:
                return
            entries = self._entries(self._chosen)
        self.write_report(entries)
        chosen = [entries.get(item) or self._unbuilt(item) for item in self._chosen]
        gone = [
            {"chapter": chapter, "name": name, "verdict": "gone", "changes": [], "claims": []}
            for chapter in self._covered()
            for _, name in self._lock_of(chapter).gone(self._declared(chapter))
        ]
        faults += failures([*chosen, *gone], settings.strict)
        figures, numbers, files = (
            [entry for item, entry in zip(self._chosen, chosen, strict=True) if type(item) is kind]
            for kind in KINDS
        )
        undefined, warnings = self._faults_of_papers()
        faults += undefined if settings.strict else []
        lines = [*([] if settings.strict else undefined), *warnings]
        lines += summary(figures, numbers, [] if settings.strict else gone) + included(files)
        if self.selection.controls:
            faults, lines = faults + missed_controls(chosen), lines + count_controls(chosen)
        if settings.draft:
            faults, lines = [], draft(chosen) + lines
        told = [] if settings.draft else [*chosen, *gone]
        self.told = ci.Told(told, faults, lines, settings.strict)
        if chosen or gone or undefined or warnings:
            self.runner.console.say("\n".join([*faults, *lines, f"Gallery: {GALLERY}"]))

    def _widen(self) -> None:
        """Judge too what was made only because a plain rule or another step needed it."""
        made, makers, selection = self.runner.done, self.project.graph.makers, self.selection
        chosen = set(selection.figures)
        selection.figures = [
            each for each in self.project.figures if each in chosen or makers[each.picture] in made
        ]
        if not selection.numbers and makers.get(OUTPUTS[0]) in made:
            selection.numbers = self.project.numbers
        papers = [
            each for each in self.project.papers if each in made or each in self.runner.wanted
        ]
        self._papers = [each for each in papers if not self._why_stale(each)]
        files = (file for paper in self._papers for file in included_by(paper, self.runner))
        self._included = list({file.key: file for file in files}.values())

    def _faults_of_papers(self) -> tuple[list[str], list[str]]:
        """A line for each reference or citation that is undefined, and for each other warning."""
        undefined, warnings = [], []
        for paper in self._papers:
            told = json.loads(Path(paper.targets[1]).read_text("utf-8"))
            undefined += [f"UNDEFINED in {paper.sources[0]}: {line}" for line in told["undefined"]]
            warnings += [f"{paper.sources[0]}: {line}" for line in told["warnings"]]
        return undefined, warnings

    def write_report(self, known: dict[Item, Entry] | None = None) -> None:
        """Write the report and the gallery, for all figures whose pictures are there."""
        entries = known or {}
        items: list[Item] = [*self.project.figures, *self.project.numbers]
        entries = entries | self._entries([each for each in items if each not in entries], True)
        figures = [entries[each] for each in self.project.figures if each in entries]
        numbers = [entries[each] for each in self.project.numbers if each in entries]
        files = [entries[each] for each in self._included if each in entries]
        if not (figures or numbers or files or os.path.exists(REPORT)):
            return
        text = report_text(self.project.title, figures=figures, numbers=numbers, included=files)
        self._memory.save()
        if not (GALLERY.exists() and _holds(REPORT, text)):
            os.makedirs("figs", exist_ok=True)
            Path(REPORT).unlink(missing_ok=True)  # so that a stop here cannot leave an old page
            write_gallery(self.project.title, figures, numbers + files)
            write_whole(REPORT, text)

    @property
    def _chosen(self) -> list[Item]:
        return [*self.selection.figures, *self.selection.numbers, *self._included]

    def _lock_of(self, chapter: str) -> Hashes:
        if chapter not in self._locks:
            self._locks[chapter] = Hashes(chapter)
        return self._locks[chapter]

    def _covered(self) -> list[str]:
        """The chapters that have a lock, and all of which was asked for."""
        names = sorted(path.parent.name for path in Path("figs").glob("*/hashes.toml"))
        folders = {name: chapter.folder for name, chapter in self.project.chapters.items()}
        return [name for name in names if self.selection.covers(name, folders.get(name))]

    def _declared(self, chapter: str) -> dict[str, set[str]]:
        lists: list[Sequence[Item]] = [self.project.figures, self.project.numbers, self._included]
        declared = {
            kind: {item.name for item in items if item.chapter.name == chapter}
            for kind, items in zip(KEYS, lists, strict=True)
        }
        if any(c.name == chapter and p not in self._papers for p, c in self.project.papers.items()):
            declared["file"] = set(self._lock_of(chapter).blocks["file"])  # it may still read them
        return declared

    def _entries(self, items: list[Item], lenient: bool = False) -> dict[Item, Entry]:
        """Judge what is there. A fault in what was not asked for only makes it stale."""
        entries: dict[Item, Entry] = {}
        self._stale.clear()
        for item in items:
            if not os.path.exists(_file_of(item)):
                continue
            try:
                entries[item] = self._entry(item)
            except FactoryError as error:
                if not lenient:
                    raise
                if isinstance(item, Figure):
                    entries[item] = stale_entry(item, [], str(error))
        return entries

    def _entry(self, item: Item) -> Entry:
        if isinstance(item, Included):
            stored = self._lock_of(item.chapter.name).stored("file", item.name, self._variant(item))
            return included_entry(item, self._record(item), stored, self._predates_files())
        hashes, data = self._lock_of(item.chapter.name), self.plan.data_of(item)
        files = self.plan.files_of(item) if isinstance(item, Figure) else OUTPUTS[:1]
        why = next(filter(None, map(self._why_stale, self.plan.steps_behind(files))), "")
        if isinstance(item, Number):
            return number_entry(item, variant_of(data), None if why else self._record(item), hashes)
        if why:
            return stale_entry(item, data, why)
        entry = figure_entry(item, self.plan, hashes, self._memory)
        return self._with_controls(item, entry) if is_guarded(item) else entry

    def _with_controls(self, figure: Figure, entry: Entry) -> Entry:
        """What the controls found, now or when they last ran on these same arrays and claims."""
        missed = self.controls.missed(figure)
        if missed is not None or self._memory.has_controls(figure):
            missed = self._memory.controls(figure, self.controls.signature(figure), missed)
        word = "unchecked" if missed is None else "missed" if missed else "caught"
        return entry | {"controls": word, "unguarded": missed or []}

    def _why_stale(self, step: Step) -> str:
        if step in self.runner.done:
            return ""
        if step not in self._stale:
            self.runner.order.complete(step)
            why = "its command failed" if step in self.runner.failed else self.state.why_stale(step)
            self._stale[step] = f"{step.targets[0]} must be made again: {why}" if why else ""
        return self._stale[step]

    @staticmethod
    def _unbuilt(item: Item) -> Entry:
        place = {"chapter": item.chapter.name, "name": item.name, "verdict": "not built"}
        return place | {"changes": [], "claims": [], "credits": []}

    def _lock(self, entries: dict[Item, Entry]) -> list[str]:
        """Store what is up to date, bears out its claims, and repeats. Returns what does not."""
        fit = [item for item, entry in entries.items() if _is_fit(entry)]
        new = [item for item in fit if entries[item]["verdict"] != "identical"]
        if once := [item for item in new if _name(item) not in self.passes.first]:
            self._ask_again(once)
            return []
        faults = {item: why for item in new if (why := self._why_it_varies(item))}
        for item in fit:
            if item not in faults:
                block = KINDS[type(item)], item.name, self._variant(item), self._record(item)
                self._lock_of(item.chapter.name).accept(*block)
        covered = self._covered()
        for chapter in {item.chapter.name for item in fit} | set(covered):
            hashes = self._lock_of(chapter)
            for kind, name in hashes.gone(self._declared(chapter)) if chapter in covered else ():
                del hashes.blocks[kind][name]
                for suffix in ("png", "pdf") if kind == "figure" else ():
                    Path("figs", chapter, f"{name}.{suffix}").unlink(missing_ok=True)
            hashes.save(with_files=bool(self.project.papers))
        return [f"NOT LOCKED {item.key}: {why}" for item, why in faults.items()]

    def _ask_again(self, items: list[Item]) -> None:
        """Have another pass make these again from nothing, in new workers."""
        self.runner.console.say(f"Making {len(items)} again, to see that the bits repeat.")
        self.passes.first |= {_name(item): self._record(item) for item in items}
        names = {step.targets[0] for item in items for step in self._steps_of(item)}
        self.passes.made |= {name: self.state.records.by_step[name].made for name in names}
        self.passes.owed, self.passes.wanted = sorted({*self.passes.owed, *names}), True

    def _why_it_varies(self, item: Item) -> str:
        steps, now = self._steps_of(item), self.state.records.by_step
        if any(step.targets[0] in self.passes.owed for step in steps):
            return "it could not be made a second time"
        first, second = self.passes.first[_name(item)], self._record(item)
        # A picture's bytes may hold the time.
        if all(
            first[key] == second.get(key)
            for key in first
            if key != "sha256" or "pixels" not in first
        ):
            return ""

        def varies(step: Step) -> bool:
            made, before = now[step.targets[0]].made, self.passes.made.get(step.targets[0], {})
            return any(made[path] != before.get(path) for path in made if path != step.printed)

        step = next(filter(varies, steps), steps[-1])
        return (
            f"{step.targets[0]} is not the same from one run to the next. Seed its random "
            f"numbers, and keep the clock out of it: {step.command}"
        )

    def _steps_of(self, item: Item) -> list[Step]:
        return self.plan.steps_behind(
            item.maker.targets if isinstance(item, Included) else [_file_of(item)]
        )

    def _variant(self, item: Item) -> str:
        return variant_of(self.plan.data_of(item.maker if isinstance(item, Included) else item))

    def _record(self, item: Item) -> Record:
        if isinstance(item, Figure):
            return item.record()
        if isinstance(item, Number):
            return dict(zip(KEYS["number"], read_numbers()[item.name], strict=True))
        stored = self._lock_of(item.chapter.name).stored("file", item.name, self._variant(item))
        return file_record(item.name, self.runner, stored)

    def _predates_files(self) -> bool:
        """Whether the project was locked by a Helicoid that knew nothing of included files."""
        chapters = [path.parent.name for path in Path("figs").glob("*/hashes.toml")]
        return 0 < max((self._lock_of(name).version for name in chapters), default=0) < VERSION


def _name(item: Item) -> str:
    return f"{type(item).__name__} {item.key}"


def _file_of(item: Item) -> str:
    if isinstance(item, Included):
        return item.name
    return item.picture if isinstance(item, Figure) else OUTPUTS[2]


def _is_fit(entry: Entry) -> bool:
    return entry["verdict"] != "stale" and all(c["status"] != "fails" for c in entry["claims"])


def _holds(path: str, text: str) -> bool:
    try:
        return Path(path).read_bytes() == text.encode()
    except OSError:
        return False
