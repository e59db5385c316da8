"""The files that steps write and a manuscript reads. They are locked, like figures and numbers."""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path

from helicoid.factory.checking.hashes import Record
from helicoid.factory.checking.verdicts import Verdict, verdict
from helicoid.factory.figures import Chapter
from helicoid.factory.numbers import OUTPUTS
from helicoid.factory.running.runner import Runner
from helicoid.factory.steps import Step
from helicoid.plot.panels import PICTURES

SHORT = 200  # characters of a text that is kept in the lock, to say what it was
VIEWS = "build/.views"


@dataclass(frozen=True, eq=False)
class Included:
    """One such file. It belongs to the manuscript's chapter."""

    chapter: Chapter
    name: str
    """Its path."""
    maker: Step

    @property
    def key(self) -> str:
        """What messages call it."""
        return f"{self.chapter.name}/{self.name}"


def included_by(paper: Step, runner: Runner) -> list[Included]:
    """What a manuscript has read, but for the figures and numbers that are checked already."""
    project, state = runner.plan.project, runner.state
    record = state.records.by_step[paper.targets[0]]
    checked = {*OUTPUTS, *(file for each in project.papers for file in each.targets)}
    for figure in project.figures:
        checked.update(figure.files)
        if figure.plot and os.path.exists(figure.record_file):
            checked.update(map(project.speller.spell, figure.record().get("saved", ())))
    opened = {name[5:] for name, _ in record.reads if name.startswith("file:")} - checked
    return [
        Included(project.papers[paper], path, min(makers, key=lambda s: s.targets[0]))
        for path, makers in sorted(state.products_read(paper, record).items())
        if path in opened and os.path.isfile(path)
    ]


def file_record(path: str, runner: Runner, stored: Record | None = None) -> Record:
    """A file's hash, with a short text's words, or with the sketch of a picture that has moved."""
    content = Path(path).read_bytes()
    is_picture = path.lower().endswith(PICTURES)
    if not is_picture and b"\0" not in content:
        content = content.replace(b"\r\n", b"\n")  # as a script writes it on Windows
    record = {"sha256": hashlib.sha256(content).hexdigest()}
    if stored and stored["sha256"] == record["sha256"]:
        return stored
    if is_picture:
        return record | _view(path, record["sha256"], runner)
    short = len(content) <= SHORT and b"\0" not in content
    return record | ({"text": content.decode(errors="replace")} if short else {})


def file_verdict(record: Record, stored: Record | None) -> Verdict:
    """A picture is judged by how it looks, since its bytes may hold a date or a version."""
    if stored is None or stored["sha256"] == record["sha256"]:
        return ("identical" if stored else "new"), []
    if "pixels" in record and "pixels" in stored:
        return verdict(record | {"raster": False}, stored, [])
    if "text" in record and "text" in stored:
        return "changed", [f"it was {stored['text'].strip()!r}, and is {record['text'].strip()!r}"]
    return "changed", ["a manuscript includes it, and its content differs"]


def _view(path: str, digest: str, runner: Runner) -> Record:
    """The sketch of a picture; or nothing, if it cannot be drawn here."""
    view = f"{VIEWS}/{digest}"
    if not os.path.exists(f"{view}.json"):
        os.makedirs(VIEWS, exist_ok=True)
        plot = {
            "command": [path],
            "folder": os.curdir,
            "outputs": [[f"{view}.png", f"{view}.json"]],
        }
        plot |= {"style": "", "width": None, "letters": False, "banner": ""}  # type: ignore[dict-item]
        texts = {f"{view}.plot.json": json.dumps(plot)}
        stage = ["helicoid", "plot", f"{view}.plot.json"]
        if runner.workers.run(Step([f"{view}.json"], stages=[stage], texts=texts)).status:
            return {}
    record = json.loads(Path(f"{view}.json").read_text("utf-8"))
    return {key: value for key, value in record.items() if key not in ("raster", "titles", "saved")}
