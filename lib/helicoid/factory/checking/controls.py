"""`scons controls`: would a figure's claims fail, if its method had given a wrong answer?"""

import math
import os
import re
from collections.abc import Iterable
from dataclasses import replace

from helicoid.factory.figures import Figure
from helicoid.factory.plan import Plan
from helicoid.factory.steps import Step
from helicoid.tracing.looking import short

CONTROLS = "build/.controls"
WRONG = {"zeros": "zeros", "input": "its step's input", "noise": "noise"}


class Controls:
    """Copies the steps between an array and its measures, once for each wrong answer."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.project, self.graph = plan, plan.project, plan.graph
        self._copies: dict[Figure, dict[tuple[str, str], dict[str, str]]] = {}
        """For an array and a wrong answer, the file that stands in place of each real one."""

    def declare(self, figures: Iterable[Figure]) -> list[str]:
        """Add the steps that try these figures' claims, and return their files."""
        files: list[str] = []
        for figure in filter(self.plan.measures, figures):
            self._copies[figure] = {}
            for array, measures in _guarded(figure).items():
                for wrong in WRONG:
                    copies = self._copies[figure][array, wrong] = self._copy(array, wrong, measures)
                    files += copies.values()
        return files

    def missed(self, figure: Figure) -> list[str] | None:
        """Each wrong answer that passes all the claims about its array; None if none was tried."""
        if figure not in self._copies:
            return None
        missed = []
        for (array, wrong), copies in self._copies[figure].items():
            real = {each: _number(file) for each, file in figure.measured.items()}
            spoiled = {each: _number(copies.get(f, f)) for each, f in figure.measured.items()}
            claims = [c for c in figure.claims if c.about is not None and c.about.path == array]
            guards = [c for c in claims if c.judge(real.__getitem__)["status"] == "holds"]
            passes = all(c.judge(spoiled.__getitem__)["status"] == "holds" for c in guards)
            if passes and os.path.exists(copies.get(array, "")):
                missed.append(f"no claim fails with {WRONG[wrong]} in place of {array}")
        return missed

    def signature(self, figure: Figure) -> str:
        """A hash of all that the outcome of a figure's controls rests on."""
        steps = self.graph.leading_to(file for each in _guarded(figure).values() for file in each)
        files = [file for step in steps for file in (*step.sources, *step.targets)]
        claims = [
            [c.about and c.about.path, c.within]
            + [figure.measured.get(each, each) for each in (c.measure, c.above, c.below, c.equals)]  # type: ignore[arg-type]
            for c in figure.claims
        ]
        digests = list(map(self.plan.state.digest, files))
        return short(repr((claims, [step.command for step in steps], digests)))

    def _copy(self, array: str, wrong: str, measures: list[str]) -> dict[str, str]:
        folder = f"{CONTROLS}/{array.removeprefix('build/')}.{wrong}"
        copies = {array: f"{folder}/{array.removeprefix('build/')}"}
        maker = self.graph.makers[array]
        self.plan.complete(maker)
        given = [file for file in maker.sources if file.endswith(".h5")][:1]
        if wrong == "input" and not given:
            return {}
        sources = [array, *given] if wrong == "input" else [array]
        stage = ["helicoid", "spoil", *sources, "--to", wrong, "-o", copies[array]]
        self._add(Step([copies[array]], sources, [stage], control=wrong == "input"))
        for step in self.graph.leading_to(measures):
            if step is not maker and not copies.keys().isdisjoint(step.sources):
                copies |= {file: f"{folder}/{file.removeprefix('build/')}" for file in step.targets}
                self._add(_moved(step, copies))
        return copies

    def _add(self, step: Step) -> None:
        if step.targets[0] not in self.graph.makers:
            self.project.add(step)


def is_guarded(figure: Figure) -> bool:
    """Whether any of a figure's claims names the array that it is about."""
    return bool(_guarded(figure))


def _guarded(figure: Figure) -> dict[str, list[str]]:
    """The arrays that claims are about, each with the files of those claims' measures."""
    arrays: dict[str, list[str]] = {}
    for claim in figure.claims:
        if claim.about is not None:
            files = [figure.measured[measure] for measure in claim.measures]
            arrays.setdefault(claim.about.path, []).extend(files)
    return arrays


def _moved(step: Step, copies: dict[str, str]) -> Step:
    """The same step, on other files."""
    copies = copies | {
        old.replace("/", os.sep): new.replace("/", os.sep) for old, new in copies.items()
    }
    names = re.compile(rf"({'|'.join(map(re.escape, copies))})(?![\w.+-])")

    def moved(text: str) -> str:
        return names.sub(lambda found: copies[found[1]], text)

    return replace(
        step,
        targets=list(map(moved, step.targets)),
        sources=list(map(moved, step.sources)),
        stages=[list(map(moved, stage)) for stage in step.stages],
        shell=moved(step.shell),
        control=True,
    )


def _number(file: str) -> float:
    """A measure's value. One that could not be taken fails every bound."""
    try:
        with open(file, "rb") as text:
            return float(text.read())
    except (OSError, ValueError):
        return math.nan
