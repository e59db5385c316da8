"""`data/datasets.toml`: where each data set comes from, and how it becomes an array."""

import os
import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from helicoid.factory.steps import FactoryError
from helicoid.factory.toml_files import read_toml

VERSION = 1
# What word processors make of the quotes and dashes in a command.
TYPOGRAPHY = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "--"})
CATALOGUE = Path("data/datasets.toml")


@dataclass(frozen=True)
class Dataset:
    """One table of the catalogue. It has one of `url`, `matplotlib_sample` and `file`."""

    name: str
    what: str = ""
    credit: str = ""
    licence: str = ""
    url: str = ""
    matplotlib_sample: str = ""
    file: str = ""
    sha256: str = ""
    read: str = "read"
    """The pipeline that turns the file into an array."""
    stand_in: str = ""
    """The pipeline that makes a stand-in."""

    @property
    def file_name(self) -> str:
        """Its name in the cache and in a mirror."""
        return Path(self.matplotlib_sample or unquote(urlsplit(self.url).path)).name


def read_catalogue() -> tuple[dict[str, Dataset], Path | None]:
    """The data sets by name, and the mirror folder if there is one."""
    if not CATALOGUE.exists():
        raise FactoryError(f"Fetch needs {CATALOGUE}, which does not exist")
    table = read_toml(CATALOGUE, VERSION)
    default = table.pop("mirror", "")
    mirror = os.environ.get("HELICOID_MIRROR", str(default).strip())
    datasets = {name: _dataset(name, entry) for name, entry in table.items()}
    return datasets, Path(mirror) if mirror else None


def _dataset(name: str, entry: Any) -> Dataset:
    place = f"{CATALOGUE}, [{name}]"
    if not isinstance(entry, dict):
        raise FactoryError(f"{CATALOGUE}: {name} is no setting; there are version and mirror")
    keys = [field.name for field in fields(Dataset)[1:]]
    for key, value in entry.items():
        if key not in keys:
            raise FactoryError(f"{place}: there is no key {key!r}; there are {', '.join(keys)}")
        if not isinstance(value, str):
            raise FactoryError(f"{place}: {key} must be text in quotes")
    values = {key: value.strip() for key, value in entry.items()}
    for key in values.keys() & {"read", "stand_in"}:
        values[key] = values[key].translate(TYPOGRAPHY)
    dataset = Dataset(name, **values | {"sha256": values.get("sha256", "").lower()})
    if sum(map(bool, (dataset.url, dataset.matplotlib_sample, dataset.file))) != 1:
        raise FactoryError(f"{place} needs exactly one of url, matplotlib_sample and file")
    if dataset.url and not (re.match("https?://", dataset.url, re.I) and dataset.file_name):
        raise FactoryError(f"{place}: url must be the http or https address of a file")
    if (dataset.sha256 or not dataset.file) and not re.fullmatch("[0-9a-f]{64}", dataset.sha256):
        raise FactoryError(f"{place} needs a sha256 of 64 hexadecimal digits")
    return dataset
