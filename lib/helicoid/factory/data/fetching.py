"""Finding data: the user's own file, the cache, a mirror, a download, and last a stand-in."""

import glob
import importlib.util
import os
import re
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from helicoid.atomic import replacing, write_whole
from helicoid.factory.commands import pipeline
from helicoid.factory.data.datasets import CATALOGUE, Dataset, read_catalogue
from helicoid.factory.data.downloads import Downloader, Unavailable
from helicoid.factory.project import column_stage
from helicoid.factory.steps import FactoryError, Step
from helicoid.tracing import looking

CACHE, OWN = Path("data/cache"), Path("data/own")
LARGEST_TEXT = 1 << 30  # bytes of a file that is tried with other line ends


@dataclass(frozen=True)
class Found:
    """What a data set has turned out to be in this build."""

    dataset: Dataset
    variant: Literal["real", "own", "stand-in"]
    file: str = ""


class Fetcher:
    """Finds each data set once. `policy` is the `data=` setting."""

    def __init__(self, policy: str, sha256_of: Callable[[str], str] = looking.content) -> None:
        self.policy, self.downloader, self._sha256_of = policy, Downloader(), sha256_of
        self.datasets, self.mirror = read_catalogue()
        self._found: dict[str, Found] = {}

    def complete(self, step: Step, *, fetch: bool = True) -> Found:
        """Find a step's data set, and give the step the command that brings it in.

        Without `fetch`, nothing is downloaded or written, and nothing is said.
        """
        if step.dataset not in self.datasets:
            raise FactoryError(f"{CATALOGUE} has no data set {step.dataset!r}")
        found = self._found.get(step.dataset) or self._find(self.datasets[step.dataset], fetch)
        if fetch:
            self._found[step.dataset] = found
        files = [found.file] if found.file else []
        if found.dataset.kind != "array" and not step.column:
            whole = ["--whole"] if found.dataset.kind == "file" else []
            step.sources = files
            step.set_stages([["helicoid", "unpack", found.file, *whole, "-o", step.targets[0]]])
            return found
        if step.column and not files:
            raise FactoryError(f"the stand-in for {step.dataset} has no column {step.column!r}")
        if (
            step.column
            and found.variant == "real"
            and not re.fullmatch(r"read[^|]*", found.dataset.read)
        ):
            raise FactoryError(
                f"{step.dataset} has its own `read` pipeline, after which {step.column!r} names "
                "no column; give the column's number"
            )
        if step.column:
            step.sources = files
            step.set_stages([column_stage(found.file, step.column, step.targets[0])])
            return found
        commands = {"real": found.dataset.read, "own": "read", "stand-in": found.dataset.stand_in}
        made = pipeline(commands[found.variant], files, step.targets, _script)
        step.sources = made.sources
        step.set_stages(made.stages)
        return found

    def _find(self, dataset: Dataset, fetch: bool) -> Found:
        if self.policy == "stand-in" and dataset.stand_in:
            return Found(dataset, "stand-in")
        own = [
            p for p in sorted(OWN.glob(f"{glob.escape(dataset.name)}.*")) if p.stem == dataset.name
        ]
        own = [path for path in own if not path.name.endswith("@")]  # the samples of an RSF header
        if own and self.policy == "real":
            if fetch:
                print(f"{dataset.name}: data=real passes over {own[0]}", file=sys.stderr)
        elif len(own) > 1:
            raise FactoryError(
                f"{' and '.join(map(str, own))} both replace {dataset.name}; keep one"
            )
        elif own:
            return Found(dataset, "own", own[0].as_posix())
        try:
            return Found(dataset, "real", self._real(dataset, fetch).as_posix())
        except Unavailable as cause:
            if self.policy in ("real", dataset.variant) or not dataset.stand_in:
                raise FactoryError(f"cannot get the data set {dataset.name}: {cause}") from None
            if fetch:
                print(f"{dataset.name}: using a stand-in, as {cause}", file=sys.stderr)
            return Found(dataset, "stand-in")

    def _real(self, dataset: Dataset, fetch: bool) -> Path:
        cache = CACHE / (dataset.sha256 or dataset.git_blob)[:8]
        if dataset.file:
            path = CATALOGUE.parent / dataset.file.replace("\\", "/")
            if not path.is_file():
                raise Unavailable(f"there is no file {path}")
            if self._matches(path, dataset):
                return path
            return _as_pinned(path, dataset, cache / path.name)
        cached = cache / dataset.file_name
        if cached.is_file() and self._matches(cached, dataset):
            return cached
        folder = _matplotlib_samples() if dataset.matplotlib_sample else self.mirror
        mirrored = folder / dataset.file_name if folder else None
        if mirrored and mirrored.is_file():
            if fetch and dataset.matches(mirrored):
                cache.mkdir(parents=True, exist_ok=True)
                with replacing(cached) as partial:
                    shutil.copyfile(mirrored, partial)
            elif fetch:
                _as_pinned(mirrored, dataset, cached)
        elif not dataset.url:
            raise Unavailable(f"this Matplotlib does not ship {dataset.file_name}")
        elif os.environ.get("HELICOID_OFFLINE", "0") not in ("", "0"):
            raise Unavailable(
                "it is in neither the cache nor a mirror, and HELICOID_OFFLINE is set"
            )
        elif fetch:
            cache.mkdir(parents=True, exist_ok=True)
            self.downloader.download(dataset, cached)
        return cached

    def _matches(self, path: Path, dataset: Dataset) -> bool:
        if dataset.git_blob:
            return dataset.matches(path)
        return not dataset.sha256 or self._sha256_of(path.as_posix()) == dataset.sha256


def _as_pinned(path: Path, dataset: Dataset, copy: Path) -> Path:
    """A copy of a text file with the line ends that it had when pinned, as git may change them."""
    content = path.read_bytes() if path.stat().st_size < LARGEST_TEXT else b"\0"
    unix = content.replace(b"\r\n", b"\n")
    for other in () if b"\0" in content else (unix, unix.replace(b"\n", b"\r\n")):
        if dataset.matches_bytes(other):
            if not (copy.is_file() and dataset.matches(copy)):
                copy.parent.mkdir(parents=True, exist_ok=True)
                write_whole(copy, other)
            return copy
    actual = f": {looking.content(str(path))}" if dataset.sha256 else ""
    raise FactoryError(f"{path} has the wrong {dataset.pin} for {dataset.name}{actual}")


def _script(name: str) -> str:
    path = os.path.normpath(CATALOGUE.parent / name).replace(os.sep, "/")
    if not os.path.isfile(path):
        raise FactoryError(f"there is no file {name} in {CATALOGUE.parent}")
    return path


def _matplotlib_samples() -> Path | None:
    package = importlib.util.find_spec("matplotlib")
    return (
        Path(package.origin).parent / "mpl-data/sample_data" if package and package.origin else None
    )
