"""What a build prints as it goes."""

import shutil
import sys
import threading


class Console:
    """On a terminal, one line that is written over. In a log, a line for each figure."""

    def __init__(self) -> None:
        self._live, self._turn = sys.stdout.isatty(), threading.Lock()

    def progress(self, done: int, total: int, file: str) -> None:
        """Show which file is being made."""
        line = f"[{done}/{max(done, total)}] {file}"
        if self._live:
            self._write(f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}")
        elif file.startswith("figs/"):
            self._write(f"{line}\n")

    def say(self, text: str) -> None:
        """Print lines that stay."""
        wipe = "\r\x1b[K" if self._live else ""
        self._write(f"{wipe}{text.rstrip()}\n")

    def _write(self, text: str) -> None:
        with self._turn:
            encoding = sys.stdout.encoding or "utf-8"
            sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
            sys.stdout.flush()
