"""`figs/report.json`: the state of every figure built so far."""

import json
import shutil
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from helicoid.atomic import replacing, write_whole
from helicoid.factory.claims import Measure
from helicoid.factory.fetching import Found, Variant
from helicoid.factory.figures import Figure
from helicoid.factory.hashes import Hashes, verdict
from helicoid.factory.steps import FactoryError, Graph

REPORT = Path("figs/report.json")
Entry = dict[str, Any]


def variant_of(data: Sequence[Found]) -> Variant:
    """Which of a figure's stored blocks applies, given the data that it rests on."""
    variants = {found.variant for found in data}
    return "own" if "own" in variants else "stand-in" if "stand-in" in variants else "real"


def figure_entry(figure: Figure, graph: Graph, data: Sequence[Found], hashes: Hashes) -> Entry:
    """Judge a figure that has just been built."""
    variant, record = variant_of(data), figure.record()
    stored = hashes.stored(figure.name, variant)
    names = [
        f"panel ({chr(ord('a') + number)}) {panel.title}".strip()
        for number, panel in enumerate(figure.sheet.panels)
    ]
    state, changes = verdict(record, stored, names + ["the movie"] * bool(figure.frames))
    return {
        "chapter": figure.chapter.name,
        "name": figure.name,
        "number": figure.number,
        "verdict": state,
        "data": _kind(figure, data),
        "commands": [step.command for step in graph.leading_to([figure.picture])],
        "claims": _claims(figure, graph)
        if variant == "real"
        else [c.unchecked() for c in figure.claims],
        "caption": figure.caption,
        "chapter_title": figure.chapter.title,
        "text": figure.chapter.text,
        "credits": [_credit(found) for found in data],
        "changes": changes,
        "stale": state == "identical"
        and stored is not None
        and stored["panels"] != record["panels"],
        "before": _earlier_picture(figure, variant, state, stored["pixels"] if stored else ""),
        "size": _picture_size(figure.picture),
        "frames": [panel.title for panel in figure.sheet.movie],
    }


def _picture_size(picture: str) -> tuple[int, ...]:
    """The width and height in a PNG's header, so that the gallery can keep room for it."""
    with open(picture, "rb") as file:
        return struct.unpack(">16xII", file.read(24))


def _claims(figure: Figure, graph: Graph) -> list[Entry]:
    def value_of(measure: Measure) -> float:
        text = Path(figure.measured[measure]).read_text(errors="replace")
        try:
            return float(text)
        except ValueError:
            raise FactoryError(f"{figure.key}: {measure.how!r} did not give one number") from None

    shown = set(graph.leading_to(figure.arrays))
    entries = []
    for claim in figure.claims:
        steps = graph.leading_to(figure.measured[measure] for measure in claim.measures)
        commands = [step.command for step in steps if step not in shown]
        entries.append(claim.judge(value_of) | {"commands": commands})
    return entries


def _kind(figure: Figure, data: Sequence[Found]) -> str:
    variants = {found.variant for found in data}
    if "stand-in" in variants:
        return "stand-in"
    if data:
        return "substitute" if figure.substitute or "own" in variants else "original"
    if figure.substitute:
        return "substitute"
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
        "what": dataset.what * real,
        "credit": credit,
        "licence": dataset.licence * real,
    }


def _earlier_picture(figure: Figure, variant: str, state: str, pixels: str) -> str | None:
    """Keep a copy of a picture that matches its hash, to show beside a later one that does not."""
    kept = Path("figs/locked", figure.chapter.name, f"{figure.name}.{variant}.{pixels[:12]}.png")
    if state in ("identical", "equivalent") and not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        for older in kept.parent.glob(f"{figure.name}.{variant}.*.png"):
            older.unlink()
        with replacing(kept) as partial:
            shutil.copyfile(figure.picture, partial)
    return kept.relative_to("figs").as_posix() if state == "changed" and kept.exists() else None


def update_report(declared: Sequence[Figure], news: dict[str, Entry | None]) -> list[Entry]:
    """Put new entries among the earlier ones, and write the report. None removes an entry."""
    try:
        earlier = json.loads(REPORT.read_text(encoding="utf-8"))["figures"]
        entries = {f"{entry['chapter']}/{entry['name']}": entry for entry in earlier} | news
    except (OSError, ValueError, KeyError, TypeError):
        entries = news  # the report is only a record of what is built, so it can start again
    present = [entries.get(figure.key) for figure in declared if Path(figure.picture).exists()]
    kept = [entry for entry in present if entry]
    REPORT.parent.mkdir(exist_ok=True)
    write_whole(REPORT, json.dumps({"figures": kept}, indent=1, ensure_ascii=False) + "\n")
    return kept
