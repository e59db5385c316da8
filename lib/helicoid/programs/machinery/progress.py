"""Progress on long work, shown on standard error."""

import sys
import time
from types import TracebackType

PATIENCE = 1.0  # seconds of work before anything is shown
LOG_INTERVAL = 10.0  # seconds between lines when there is no terminal to write over


class Progress:
    """Use as `with Progress() as report`, and call `report("what is being done", share_done)`.

    Library functions take any such callable as `progress`. Quick work shows nothing.
    """

    def __init__(self) -> None:
        self._live, self._shown = sys.stderr.isatty(), False
        self._next = time.monotonic() + (PATIENCE if self._live else LOG_INTERVAL)

    def __call__(self, stage: str, share: float) -> None:
        if time.monotonic() < self._next:
            return
        self._next, self._shown = time.monotonic() + (0.1 if self._live else LOG_INTERVAL), True
        line = f"{stage}: {share:.0%}"
        print(f"\r\x1b[K{line}" if self._live else f"{line}\n", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        if self._live and self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
