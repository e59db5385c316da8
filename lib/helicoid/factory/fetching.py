"""Finding data: the user's own file, the cache, a mirror, a download, and last a stand-in."""

import glob
import hashlib
import importlib.util
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from helicoid.atomic import replacing
from helicoid.factory.datasets import CATALOGUE, Dataset, read_catalogue
from helicoid.factory.downloads import Downloader, Unavailable
from helicoid.factory.steps import FactoryError, Step, pipeline

CACHE, OWN = Path("data/cache"), Path("data/own")
Variant = Literal["real", "own", "stand-in"]


@dataclass(frozen=True)
class Found:
    """What a data set has turned out to be in this build."""

    dataset: Dataset
    variant: Variant
    file: str = ""


def sha256_of(path: Path) -> str:
    """A file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Fetcher:
    """Finds each data set once. `policy` is the `data=` setting."""

    def __init__(self, policy: str) -> None:
        self.policy, self.downloader = policy, Downloader()
        self.datasets, self.mirror = read_catalogue()

    def complete(self, step: Step) -> Found:
        """Find a step's data set, and give the step the command that brings it in."""
        if step.dataset not in self.datasets:
            raise FactoryError(f"{CATALOGUE} has no data set {step.dataset!r}")
        found = self._find(self.datasets[step.dataset])
        commands = {"real": found.dataset.read, "own": "read", "stand-in": found.dataset.stand_in}
        step.sources = [found.file] if found.file else []
        step.stages = pipeline(commands[found.variant], step.sources, step.targets, "data").stages
        return found

    def _find(self, dataset: Dataset) -> Found:
        if self.policy == "stand-in" and dataset.stand_in:
            return Found(dataset, "stand-in")
        own = [
            p for p in sorted(OWN.glob(f"{glob.escape(dataset.name)}.*")) if p.stem == dataset.name
        ]
        own = [path for path in own if not path.name.endswith("@")]  # the samples of an RSF header
        if len(own) > 1:
            raise FactoryError(
                f"{' and '.join(map(str, own))} both replace {dataset.name}; keep one"
            )
        if own:
            return Found(dataset, "own", own[0].as_posix())
        try:
            return Found(dataset, "real", self._real(dataset).as_posix())
        except Unavailable as cause:
            if self.policy == "real" or not dataset.stand_in:
                raise FactoryError(f"cannot get the data set {dataset.name}: {cause}") from None
            print(f"{dataset.name}: using a stand-in, as {cause}", file=sys.stderr)
            return Found(dataset, "stand-in")

    def _real(self, dataset: Dataset) -> Path:
        if dataset.file:
            return _verified(CATALOGUE.parent / dataset.file.replace("\\", "/"), dataset)
        cached = CACHE / dataset.sha256[:8] / dataset.file_name
        if cached.is_file() and sha256_of(cached) == dataset.sha256:
            return cached
        cached.parent.mkdir(parents=True, exist_ok=True)
        folder = _matplotlib_samples() if dataset.matplotlib_sample else self.mirror
        if folder and (folder / dataset.file_name).is_file():
            with replacing(cached) as partial:
                shutil.copyfile(_verified(folder / dataset.file_name, dataset), partial)
        elif not dataset.url:
            raise Unavailable(f"this Matplotlib does not ship {dataset.file_name}")
        elif os.environ.get("HELICOID_OFFLINE", "0") not in ("", "0"):
            raise Unavailable(
                "it is in neither the cache nor a mirror, and HELICOID_OFFLINE is set"
            )
        else:
            self.downloader.download(dataset.url, dataset.sha256, cached)
        return cached


def _verified(path: Path, dataset: Dataset) -> Path:
    if not path.is_file():
        raise Unavailable(f"there is no file {path}")
    if dataset.sha256 and (actual := sha256_of(path)) != dataset.sha256:
        raise FactoryError(f"{path} has the wrong SHA-256 for {dataset.name}: {actual}")
    return path


def _matplotlib_samples() -> Path | None:
    package = importlib.util.find_spec("matplotlib")
    return (
        Path(package.origin).parent / "mpl-data/sample_data" if package and package.origin else None
    )
