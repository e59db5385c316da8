"""SU on standard input and output. Traces are read in any order, so a pipe goes through a file."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

INPUTS, OUTPUTS = ("-", "/dev/stdin"), ("-", "/dev/stdout")


@contextmanager
def from_pipe(path: Path) -> Iterator[Path]:
    """The file itself, or a copy of what a pipe holds. That is named as SU, if it has no suffix."""
    standard = path.as_posix() in INPUTS
    if not (standard or path.is_fifo()):
        yield path
        return
    if standard and sys.stdin.isatty():
        raise ValueError("no input: name a file, or pipe SU traces in")
    name = "standard input" if standard else str(path)
    with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
        copy = Path(folder, f"input{path.suffix or '.su'}")
        with copy.open("wb") as target:
            if standard:
                shutil.copyfileobj(sys.stdin.buffer, target)
            else:
                with path.open("rb") as source:
                    shutil.copyfileobj(source, target)
        if not copy.stat().st_size:
            raise ValueError(f"{name} is empty")
        try:
            yield copy
        except ValueError as error:
            raise ValueError(str(error).replace(str(copy), name)) from error


@contextmanager
def to_pipe(path: Path | None) -> Iterator[Path]:
    """The file itself, or one that goes into the pipe once it is whole."""
    if path and path.as_posix() not in OUTPUTS and not path.is_fifo():
        yield path
        return
    named = path if path and path.as_posix() not in OUTPUTS else None
    if not named and sys.stdout.isatty():
        raise ValueError("the result is SU traces; give -o FILE, or pipe it to another command")
    with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
        copy = Path(folder, f"output{(named and named.suffix) or '.su'}")
        yield copy
        with copy.open("rb") as source:
            if named:
                with named.open("wb") as target:
                    shutil.copyfileobj(source, target)
            else:
                shutil.copyfileobj(source, sys.stdout.buffer)
                sys.stdout.buffer.flush()
