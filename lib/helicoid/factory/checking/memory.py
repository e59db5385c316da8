"""`figs/locked/`: what is known here of each figure as it was locked, beyond the lock itself."""

import json
import os
import shutil
from pathlib import Path
from typing import Any, cast

from helicoid.atomic import replacing, write_whole
from helicoid.factory.checking.hashes import KEYS, Record
from helicoid.factory.figures import Figure

FOLDER = Path("figs/locked")
KNOWN = FOLDER / "known.json"


class Memory:
    """Keeps the picture of a figure that matches its lock, and the hashes of its steps' outputs."""

    def __init__(self) -> None:
        try:
            self._known: dict[str, Any] = dict(json.loads(KNOWN.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            self._known = {}
        self._learned = False

    def keep(self, figure: Figure, variant: str, stored: Record, outputs: dict[str, str]) -> None:
        """Remember a figure that is identical or equivalent to its lock."""
        kept = self._picture(figure, variant, stored)
        if not os.path.exists(kept):
            kept.parent.mkdir(parents=True, exist_ok=True)
            for older in kept.parent.glob(f"{figure.name}.{variant}.*.png"):
                older.unlink()
            with replacing(kept) as partial:
                shutil.copyfile(figure.picture, partial)
        self._learn(figure, variant, stored, "outputs", outputs)

    def keep_block(self, figure: Figure, variant: str, record: Record) -> None:
        """Remember the sketches of an identical figure, which a version 1 lock does not have."""
        self._learn(figure, variant, record, "block", {key: record[key] for key in KEYS["figure"]})

    def block(self, figure: Figure, variant: str, stored: Record) -> Record:
        """A stored block, with its sketches if they are only known here."""
        return (
            stored if "drawn" in stored else self._of(figure, variant, stored).get("block", stored)
        )

    def picture(self, figure: Figure, variant: str, stored: Record) -> str | None:
        """The picture as it was locked, from `figs/`."""
        kept = self._picture(figure, variant, stored)
        return kept.relative_to("figs").as_posix() if kept.exists() else None

    def first_difference(
        self, figure: Figure, variant: str, stored: Record, outputs: dict[str, str]
    ) -> str | None:
        """The first of a figure's files that is not as it was, if that is known."""
        before = self._of(figure, variant, stored).get("outputs")
        if before is None:
            return None
        return next((path for path in outputs if before.get(path) != outputs[path]), None)

    def has_controls(self, figure: Figure) -> bool:
        """Whether a figure's controls have ever run here."""
        return f"{figure.key} controls" in self._known

    def controls(
        self, figure: Figure, signature: str, missed: list[str] | None
    ) -> list[str] | None:
        """Remember the wrong answers that a figure's claims missed; or, given None, recall them."""
        key = f"{figure.key} controls"
        if missed is not None:
            self._known[key], self._learned = {signature: missed}, True
        return cast(list[str] | None, self._known[key].get(signature))

    def save(self) -> None:
        """Write what was learned."""
        if self._learned:
            FOLDER.mkdir(parents=True, exist_ok=True)
            write_whole(KNOWN, json.dumps(self._known))
            self._learned = False

    def _of(self, figure: Figure, variant: str, stored: Record) -> dict[str, Any]:
        known = self._known.get(f"{figure.key} {variant}", {})
        return known if known.get("lock") == stored["arrays"] + stored["pixels"] else {}

    def _learn(self, figure: Figure, variant: str, stored: Record, key: str, value: Any) -> None:
        known = self._of(figure, variant, stored) or {"lock": stored["arrays"] + stored["pixels"]}
        if known.get(key) != value:
            self._known[f"{figure.key} {variant}"], self._learned = known | {key: value}, True

    @staticmethod
    def _picture(figure: Figure, variant: str, stored: Record) -> Path:
        return Path(f"{FOLDER}/{figure.key}.{variant}.{stored['pixels'][:12]}.png")
