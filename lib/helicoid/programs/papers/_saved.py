"""Finding the pictures that a script has just saved, whatever library or program wrote them."""

import os
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from helicoid.plot.panels import PICTURES
from helicoid.tracing.tracer import TRACER

TICK = 20_000_000  # nanoseconds by which a file system's clock may lag


def saved_pictures(
    names: Sequence[str | None], start: int, taken: Collection[str], home: str, *, in_order: bool
) -> dict[str, Path]:
    """The file for each name that has one. Failing that, all that Python saved may go in order."""

    def is_new(path: Path) -> bool:
        fits = path.suffix.lower() in PICTURES and str(path) not in taken
        return fits and path.is_file() and path.stat().st_mtime_ns >= start - TICK

    with TRACER.unseen():
        wrote = [Path(path) for kind, path in TRACER.seen.copy() if kind == "wrote"]
        own = sorted(filter(is_new, wrote), key=lambda path: (path.stat().st_mtime_ns, path))
        found = {}
        for name in filter(None, names):
            files = [path for path in own if path.stem == name]
            files = files or list(filter(is_new, _named(name, home)))
            if len({file.parent for file in files}) > 1 and not own:
                raise ValueError(f"both {files[0]} and {files[-1]} are new; save {name} once")
            if files:
                found[name] = min(files, key=lambda path: PICTURES.index(path.suffix.lower()))
    firsts = list({path.stem: path for path in own[::-1]}.values())[::-1]
    if in_order and not found and len(firsts) == len(names):
        return {name: file for name, file in zip(names, firsts, strict=True) if name}
    return found


def _named(name: str, home: str) -> Iterator[Path]:
    """Each file of the project that has a name, but for those of other chapters than `home`."""
    for folder, inner, files in os.walk(os.getcwd()):
        if "pyvenv.cfg" in files:
            inner.clear()
        elif os.path.relpath(folder) in ("figs", "build"):
            inner[:] = [each for each in inner if each == home]
        inner[:] = sorted(each for each in inner if not each.startswith("."))
        yield from (Path(folder, file) for file in sorted(files) if Path(file).stem == name)
