"""What a build prints: a line of progress, and a closing summary."""

import shutil
import sys
import threading
from collections import Counter
from collections.abc import Iterable, Sequence

from helicoid.factory.report import Entry


class Console:
    """On a terminal, one line that is written over. In a log, a line for each figure."""

    def __init__(self) -> None:
        self._live, self._turn = sys.stdout.isatty(), threading.Lock()

    def progress(self, done: int, total: int, file: str) -> None:
        """Show which file is being made."""
        line = f"[{done}/{total}] {file}"
        if self._live:
            self._write(f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}")
        elif file.startswith("figs/"):
            self._write(f"{line}\n")

    def say(self, text: str) -> None:
        """Print lines that stay."""
        self._write("\r\x1b[K" * self._live + text.rstrip() + "\n")

    def _write(self, text: str) -> None:
        with self._turn:
            encoding = sys.stdout.encoding or "utf-8"
            sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
            sys.stdout.flush()


def failures(entries: Sequence[Entry], strict: bool) -> list[str]:
    """A line for each thing that fails the build."""
    lines = []
    for entry in entries:
        name, state = f"{entry['chapter']}/{entry['name']}", entry["verdict"]
        if state == "changed":
            lines.append(f"CHANGED {name}: {'; '.join(entry['changes'])}")
        elif strict and state != "identical":
            lines.append(f"{state.upper()} {name}: strict=1 accepts only identical figures")
        lines += [
            f"FAILS {name}: {claim['text']} It is {claim['value']}, not {claim['bound']}."
            for claim in entry["claims"]
            if claim["status"] == "fails"
        ]
    return lines


def summary(entries: Sequence[Entry]) -> list[str]:
    """The counts of verdicts, claims and kinds of data, and a word on replaced data."""
    claims = [claim["status"] for entry in entries for claim in entry["claims"]]
    lines = [
        f"Figures: {_counts(entry['verdict'] for entry in entries)}",
        f"Claims:  {_counts(claims)}",
        f"Data:    {_counts(entry['data'] for entry in entries)}",
    ]
    credits = [credit for entry in entries for credit in entry["credits"]]
    for variant, words in (("stand-in", "Generated stand-ins"), ("own", "Your own files")):
        if names := sorted({c["dataset"] for c in credits if c["variant"] == variant}):
            lines.append(f"{words} replace {', '.join(names)}; claims on them are unchecked.")
    if stale := [entry["name"] for entry in entries if entry["stale"]]:
        lines.append(
            f"Unchanged, but described differently now: {', '.join(stale)}. Run `scons lock`, or "
            "another Matplotlib will find them changed."
        )
    if any(entry["verdict"] in ("new", "changed") for entry in entries):
        lines.append("Look at the new or changed figures; `scons lock` accepts them.")
    return [*lines, "Gallery: figs/index.html"]


def _counts(words: Iterable[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in Counter(words).most_common()) or "none"
