"""What is left open until a build starts: which data are at hand, and so what each figure says."""

import threading
from collections.abc import Iterable
from functools import cached_property

from helicoid.factory.data.fetching import Fetcher, Found
from helicoid.factory.figures import Figure
from helicoid.factory.numbers import DESCRIPTION, OUTPUTS, Number, describe_numbers
from helicoid.factory.paths import is_inside, is_output
from helicoid.factory.project import Project
from helicoid.factory.running.state import State
from helicoid.factory.settings import Settings
from helicoid.factory.steps import Step

BANNERS = {"stand-in": "STAND-IN DATA, not the real set", "own": "Your own data"}
MARKS = {"stand-in": " (stand-in)"}  # a sentence must not quote such a number unawares


def variant_of(data: Iterable[Found]) -> str:
    """Which of a figure's stored blocks applies, given the data that it rests on."""
    variants = {name for found in data for name in (found.variant, found.dataset.variant)}
    return next((name for name in ("own", "stand-in", "original") if name in variants), "real")


class Plan:
    """Completes steps as they are needed."""

    def __init__(self, project: Project, state: State, settings: Settings, fetch: bool) -> None:
        self.project, self.graph, self.state = project, project.graph, state
        self.settings, self.fetch = settings, fetch
        self.drawn = {self.graph.makers[figure.picture]: figure for figure in project.figures}
        self.cleans = False
        self._found: dict[Step, Found] = {}
        self._turn = threading.RLock()
        self.forget()

    def forget(self) -> None:
        """Learn again what steps have been seen to read, after some have run."""
        self._behind: dict[Step, list[Step]] = {}
        self._data: dict[Figure | Number | Step, list[Found]] = {}
        self._files: dict[Step, list[str]] = {}
        self._completed: set[Step] = set()

    def steps_behind(self, files: Iterable[str]) -> list[Step]:
        """The steps that files need, with those whose products were read but not declared."""
        steps = dict.fromkeys(self.graph.leading_to(files))
        waiting = list(steps)
        while waiting:
            new = [each for each in self._undeclared(waiting.pop()) if each not in steps]
            steps = dict.fromkeys(new) | steps if new else steps
            waiting += new
        return list(steps)

    def data_of(self, item: Figure | Number | Step) -> list[Found]:
        """The data sets that a figure with its claims, a number or a step rests on."""
        if item not in self._data:
            files = self._all_files(item) if isinstance(item, Figure) else item.sources
            files = item.targets if isinstance(item, Step) else files
            found = [self.find(step) for step in self.steps_behind(files) if step.dataset]
            self._data[item] = list({each.dataset.name: each for each in found}.values())
        return self._data[item]

    def files_read(self, step: Step) -> list[str]:
        """The project's own files, such as scripts and data, that a step was seen to read."""
        if step not in self._files:
            record = self.state.record_of(step)
            facts = record.paths if record else ()
            files = [path for kind, path, digest in facts if kind == "file" and len(digest) == 64]
            self._files[step] = [path for path in files if is_inside(path) and not is_output(path)]
        return self._files[step]

    def measures(self, figure: Figure) -> bool:
        """Whether a figure's claims are measured. They speak of the real data."""
        variant = variant_of(self.data_of(figure))
        return variant in ("real", "original") or (variant == "own" and self.settings.strict)

    def files_of(self, figure: Figure) -> list[str]:
        """What must be made for a figure."""
        measured = self.cleans or self.measures(figure)
        return self._all_files(figure) if measured else [figure.picture]

    def complete(self, step: Step) -> None:
        """Give a step whatever its declaration left open."""
        with self._turn:
            if step not in self._completed and not self.cleans:
                self._complete(step)
                self._completed.add(step)

    def _complete(self, step: Step) -> None:
        if step.dataset:
            self.find(step)
        elif figure := self.drawn.get(step):
            figure.sheet.banner = BANNERS.get(variant_of(self.data_of(figure)), "")
            step.texts = {step.targets[-1]: figure.description()}
        elif step.targets[0] == OUTPUTS[0]:
            for number in self.project.numbers:
                number.mark = MARKS.get(variant_of(self.data_of(number)), "")
            step.texts = {DESCRIPTION: describe_numbers(self.project.numbers)}

    @cached_property
    def _fetcher(self) -> Fetcher:
        return Fetcher(self.settings.data, self.state.disk.file)

    def find(self, step: Step) -> Found:
        """What a step's data set has turned out to be."""
        if step not in self._found:
            self._found[step] = self._fetcher.complete(step, fetch=self.fetch)
        return self._found[step]

    def _undeclared(self, step: Step) -> list[Step]:
        if step not in self._behind:
            record = self.state.record_of(step) if step.runs_users_code else None
            read = self.state.makers_read(step, record) if record else []
            extra = [each.targets[0] for each in read if each not in self.graph.before(step)]
            self._behind[step] = self.graph.leading_to(extra)
        return self._behind[step]

    @staticmethod
    def _all_files(figure: Figure) -> list[str]:
        return [figure.picture, *figure.measured.values()]
