"""A folder of results that builds can share. A result is found by all that its step read."""

import json
import os
import shutil
from collections.abc import Callable
from pathlib import Path

from helicoid.atomic import replacing, write_whole
from helicoid.factory.paths import is_inside
from helicoid.factory.running.records import Record
from helicoid.factory.steps import Step
from helicoid.tracing import looking


class Cache:
    """`records/<key>/` has each known run of a step, and `files/` their outputs, by hash."""

    def __init__(self, folder: str) -> None:
        self.folder = Path(folder)

    def retrieve(self, step: Step, key: str, holds: Callable[[Record], bool]) -> Record | None:
        """Bring in the outputs of a run whose reads hold here and now, if there is one."""
        for entry in sorted((self.folder / "records" / key).glob("[!.]*.json")):
            try:
                reads, made, updated = json.loads(entry.read_text(encoding="utf-8"))
                record = Record(key, [(name, digest) for name, digest in reads], made, updated)
                others = set(made) - set(step.targets)
                inside = all(
                    is_inside(path) and os.pardir not in path.split("/") for path in others
                )
                fits = inside and set(step.targets) <= set(made)
                if fits and holds(record):
                    for path, digest in made.items():
                        self._copy(self._place(digest), Path(path), digest)
                    return record
            except (OSError, ValueError, TypeError, AttributeError):
                continue  # a damaged entry only costs running the step
        return None

    def store(self, record: Record) -> None:
        """Keep a run, unless it made a folder."""
        if any(map(os.path.isdir, record.made)):
            return
        for path, digest in record.made.items():
            if looking.content(str(self._place(digest))) != digest:
                self._copy(Path(path), self._place(digest), digest)
        text = json.dumps([sorted(record.reads), record.made, record.updated])
        (self.folder / "records" / record.key).mkdir(parents=True, exist_ok=True)
        write_whole(self.folder / "records" / record.key / f"{looking.short(text)}.json", text)

    def _place(self, digest: str) -> Path:
        return self.folder / "files" / digest[:2] / os.path.basename(digest)

    @staticmethod
    def _copy(source: Path, target: Path, digest: str) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as partial:
            shutil.copy(source, partial)
            if looking.content(str(partial)) != digest:
                raise ValueError(f"{source} is not the file that was made")
