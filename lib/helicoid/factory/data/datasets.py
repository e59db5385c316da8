"""`data/datasets.toml`: where each data set comes from, and how it becomes an array."""

import hashlib
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from helicoid.factory.steps import FactoryError
from helicoid.factory.toml_files import read_toml

VERSION = 3
# What word processors make of the quotes and dashes in a command.
TYPOGRAPHY = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "--"})
PINS = ("sha256", "git_blob")
ADDRESS = r"https?://|doi:10\.\d+/.+/."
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
    git_blob: str = ""
    """Git's hash of the file, which may stand in place of `sha256`."""
    variant: str = ""
    """Is "original" for a set that only `data=original` uses. Figures on it are locked apart."""
    read: str = "read"
    """The pipeline that turns the file into an array."""
    stand_in: str = ""
    """The pipeline that makes a stand-in."""
    kind: str = "array"
    """What `Fetch` gives: an "array", the "file" as it is, or the "folder" that it unpacks to."""
    redistribute: bool = True
    """Whether its file may go into an archive."""

    @property
    def suffix(self) -> str:
        """How the name of what `Fetch` gives ends."""
        suffixes = Path(self.file_name or self.file).suffixes
        count = 2 if suffixes[-1:] in ([".gz"], [".bz2"], [".xz"]) else 1
        return {"array": ".h5", "file": "".join(suffixes[-count:]), "folder": ""}[self.kind]

    def matches(self, path: Path) -> bool:
        """Whether a file is the one that is pinned, if any is."""
        with path.open("rb") as file:
            return self._pins(iter(lambda: file.read(1 << 20), b""), path.stat().st_size)

    def matches_bytes(self, content: bytes) -> bool:
        """`matches`, for a file in memory."""
        return self._pins([content], len(content))

    def _pins(self, blocks: Iterable[bytes], size: int) -> bool:
        plain, blob = hashlib.sha256(), hashlib.sha1(f"blob {size}\0".encode())
        for block in blocks:
            plain.update(block)
            blob.update(block)
        return self.sha256 in ("", plain.hexdigest()) and self.git_blob in ("", blob.hexdigest())

    @property
    def pin(self) -> str:
        """What messages call its checksum."""
        return "SHA-256" if self.sha256 else "git hash"

    @property
    def file_name(self) -> str:
        """Its name in the cache and in a mirror."""
        return Path(self.matplotlib_sample or unquote(urlsplit(self.url).path)).name


def read_catalogue() -> tuple[dict[str, Dataset], Path | None]:
    """The data sets by name, and the mirror folder if there is one."""
    if not CATALOGUE.exists():
        raise FactoryError(f"Fetch needs {CATALOGUE}, which does not exist")
    table = read_toml(CATALOGUE, VERSION)
    del table["version"]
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
        if key == "redistribute" and not isinstance(value, bool):
            raise FactoryError(f"{place}: redistribute must be true or false")
        if key != "redistribute" and not isinstance(value, str):
            raise FactoryError(f"{place}: {key} must be text in quotes")
    values: dict[str, Any] = {
        key: text.strip() if isinstance(text, str) else text for key, text in entry.items()
    }
    for key in values.keys() & {"read", "stand_in"}:
        values[key] = values[key].translate(TYPOGRAPHY)
    dataset = Dataset(name, **values | {k: values.get(k, "").lower() for k in PINS})
    if dataset.variant not in ("", "original"):
        raise FactoryError(f'{place}: the only variant is "original"')
    if dataset.kind not in ("array", "file", "folder"):
        raise FactoryError(f'{place}: kind must be "array", "file" or "folder"')
    if dataset.kind != "array" and entry.keys() & {"read", "stand_in"}:
        raise FactoryError(f"{place}: only an array has a read or a stand_in")
    if dataset.git_blob and not re.fullmatch("[0-9a-f]{40}", dataset.git_blob):
        raise FactoryError(f"{place}: git_blob must have 40 hexadecimal digits")
    if sum(map(bool, (dataset.url, dataset.matplotlib_sample, dataset.file))) != 1:
        raise FactoryError(f"{place} needs exactly one of url, matplotlib_sample and file")
    if dataset.url and not (re.match(ADDRESS, dataset.url, re.I) and dataset.file_name):
        raise FactoryError(
            f"{place}: url must be the http or https address of a file, or doi:DOI/FILE"
        )
    needed = dataset.sha256 or not (dataset.file or dataset.git_blob)
    if needed and not re.fullmatch("[0-9a-f]{64}", dataset.sha256):
        raise FactoryError(f"{place} needs a sha256 of 64 hexadecimal digits")
    return dataset
