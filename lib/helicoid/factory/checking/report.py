"""The entries of `figs/report.json`."""

import json
import shlex
import struct
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Any

from helicoid.factory.checking.hashes import Hashes, Record
from helicoid.factory.checking.included import Included, file_verdict
from helicoid.factory.checking.memory import Memory
from helicoid.factory.checking.verdicts import (
    as_line,
    number_verdict,
    only_platform_differs,
    verdict,
)
from helicoid.factory.claims import Measure
from helicoid.factory.data.fetching import Found
from helicoid.factory.figures import EXPERIMENTS, Figure
from helicoid.factory.numbers import Number
from helicoid.factory.paths import is_inside
from helicoid.factory.plan import Plan, variant_of
from helicoid.factory.running.disk import PARTLY_SEEN
from helicoid.factory.steps import PRINTED, FactoryError, Graph, Step

REPORT = "figs/report.json"
Entry = dict[str, Any]


def report_text(title: str, **lists: list[Entry]) -> str:
    """The report, with a line for each field. Python's own indenting is five times as slow."""
    text = json.JSONEncoder(ensure_ascii=False).encode

    def listed(entries: list[Entry]) -> str:
        blocks = (",\n".join(f'  "{key}": {text(e[key])}' for key in e) for e in entries)
        return "[" + ",".join(f"\n {{\n{block}\n }}" for block in blocks) + "]"

    parts = "".join(f', "{name}": {listed(entries)}' for name, entries in lists.items())
    return f'{{"title": {text(title)}{parts}}}\n'


def figure_entry(figure: Figure, plan: Plan, hashes: Hashes, memory: Memory) -> Entry:
    """Judge a figure that is up to date."""
    data, record = plan.data_of(figure), figure.record()
    variant, steps = variant_of(data), plan.steps_behind([figure.picture])
    stored = hashes.stored("figure", figure.name, variant)
    known = memory.block(figure, variant, stored) if stored else None
    state, changes = verdict(record, known, _panel_names(figure, record))
    entry = _described(figure, data, steps) | {"verdict": state, "changes": changes}
    entry["other_platform"] = state == "equivalent" and only_platform_differs(record, known)
    entry["commands"] = [step.command for step in steps]
    records = plan.state.records.by_step
    entry["files"] = sorted({file for step in steps for file in plan.files_read(step)})
    entry["printed"] = [s.printed for s in steps if s.printed in records[s.targets[0]].made]
    users = [step.targets[0] for step in steps if step.runs_users_code]
    entry["seen_in_part"] = [name for name in users if PARTLY_SEEN in dict(records[name].reads)]
    if plan.measures(figure):
        entry["claims"] = _claims(figure, plan.graph)
    if stored is None:
        return entry
    made = [records[step.targets[0]].made for step in steps[:-1]]
    outputs = {p: sha[:16] for each in made for p, sha in each.items() if not p.endswith(PRINTED)}
    if state == "changed":
        entry["before"] = memory.picture(figure, variant, stored)
        if first := memory.first_difference(figure, variant, stored, outputs):
            maker = next(step for step, each in zip(steps, made, strict=False) if first in each)
            changes.append(f"the first step whose output differs makes {first}: {maker.command}")
    else:
        memory.keep(figure, variant, stored, outputs)
    if state == "identical" and "drawn" not in stored:
        memory.keep_block(figure, variant, record)
        entry["relock"] = stored["panels"] != record["panels"]
    return entry


def stale_entry(figure: Figure, data: Sequence[Found], why: str) -> Entry:
    """The entry of a picture that is still there, but that nothing vouches for."""
    return _described(figure, data) | {"verdict": "stale", "changes": [why]}


def number_entry(number: Number, variant: str, record: Record | None, hashes: Hashes) -> Entry:
    """Judge a number or a table. Without a record it is stale."""
    state, changes = "stale", ["it must be measured again"]
    if record:
        state, changes = number_verdict(record, hashes.stored("number", number.name, variant))
    return {
        "chapter": number.chapter.name,
        "name": number.name,
        "verdict": state,
        "text": as_line(record["text"]) if record else "",
        "changes": changes,
        "claims": [],
    }


def included_entry(file: Included, record: Record, stored: Record | None, excused: bool) -> Entry:
    """Judge a file that a manuscript reads. An `excused` one may be new under strict=1."""
    state, changes = file_verdict(record, stored)
    elsewhere = state == "equivalent" and only_platform_differs(record, stored)
    return {
        "chapter": file.chapter.name,
        "name": file.name,
        "verdict": state,
        "text": record.get("text", ""),
        "changes": changes,
        "claims": [],
        "other_platform": elsewhere,
        "excused": excused and state == "new",
    }


def _described(figure: Figure, data: Sequence[Found], steps: Sequence[Step] = ()) -> Entry:
    return {
        "chapter": figure.chapter.name,
        "name": figure.name,
        "number": figure.number,
        "label": figure.label,
        "title": figure.title,
        "verdict": "",
        "data": _kind(figure, data),
        "commands": [],
        "claims": [claim.unchecked() for claim in figure.claims],
        "source": figure.source,
        "declared": _declared(figure, steps),
        "rebuild": _rebuild(figure, data),
        "files": [],
        "printed": [],
        "seen_in_part": [],
        "caption": figure.caption,
        "chapter_title": figure.chapter.title,
        "chapter_intro": figure.chapter.paragraphs,
        "text": figure.chapter.text,
        "experiment": EXPERIMENTS.get(figure.experiment, ""),
        "credits": [_credit(found) for found in data],
        "changes": [],
        "relock": False,
        "before": None,
        "size": _picture_size(figure.picture),
        "frames": [panel.title for panel in figure.sheet.movie],
    }


def _declared(figure: Figure, steps: Sequence[Step]) -> list[Entry]:
    """The lines that declare a figure and its steps, by file. The figure's own file is last."""
    lines: dict[str, set[int]] = {}
    for target in [*(step.targets[0] for step in steps), figure.picture]:
        for file, line in figure.places.get(target, ()):
            lines.setdefault(file, set()).add(line)
    own = figure.source.rpartition(":")[0]
    files = sorted(filter(is_inside, lines), key=lambda file: file == own)
    return [{"file": file, "lines": sorted(lines[file]), "crc32": _crc(file)} for file in files]


@cache
def _crc(file: str) -> int | None:
    """With this in the report, any edit of the file has the gallery written again."""
    try:
        with open(file, "rb") as opened:
            return zlib.crc32(opened.read())
    except OSError:
        return None


def _rebuild(figure: Figure, data: Sequence[Found]) -> str:
    """The command that makes a figure from the same data."""
    words = ["scons", figure.picture]
    if variant_of(data) == "original":
        words.append("data=original")
    elif {found.variant for found in data} == {"stand-in"}:
        words.append("data=stand-in")
    return shlex.join(words)


def _panel_names(figure: Figure, record: Record) -> list[str]:
    titles = record.get("titles") or [panel.title for panel in figure.sheet.panels]
    names = [f"panel ({chr(ord('a') + n)}) {title}".strip() for n, title in enumerate(titles)]
    return [*names, "the movie"] if figure.frames else names


def _picture_size(picture: str) -> tuple[int, ...]:
    """The width and height in a PNG's header, so that the gallery can keep room for it."""
    with open(picture, "rb") as file:
        return struct.unpack(">16xII", file.read(24).ljust(24))


def _claims(figure: Figure, graph: Graph) -> list[Entry]:
    values: dict[Measure, float] = {}
    for measure, path in figure.measured.items():
        with open(path, "rb") as file:
            try:
                values[measure] = float(file.read())
            except ValueError:
                raise FactoryError(
                    f"{figure.key}: {measure.how!r} did not give one number"
                ) from None
    shown = set(graph.leading_to([figure.picture]))
    entries = []
    for claim in figure.claims:
        steps = graph.leading_to(figure.measured[measure] for measure in claim.measures)
        commands = [step.command for step in steps if step not in shown]
        entries.append(claim.judge(values.__getitem__) | {"commands": commands})
    return entries


def _kind(figure: Figure, data: Sequence[Found]) -> str:
    variants = {found.variant for found in data}
    if "stand-in" in variants:
        return "stand-in"
    if figure.substitute or "own" in variants:
        return "substitute"
    if data:
        return "original"
    if figure.plot:
        return "script's"  # where a script's numbers come from is not known
    return "synthetic" if figure.arrays else "drawing"


def _credit(found: Found) -> dict[str, str]:
    dataset = found.dataset
    credit = {
        "real": dataset.credit,
        "own": f"Your own file, {found.file}, in place of the data set",
        "stand-in": "A generated stand-in for the data set, which could not be had",
    }[found.variant]
    real = found.variant == "real"
    return {
        "dataset": dataset.name,
        "variant": found.variant,
        "what": dataset.what if real else "",
        "credit": credit,
        "licence": dataset.licence if real else "",
    }
