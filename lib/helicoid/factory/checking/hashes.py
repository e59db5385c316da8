"""`figs/<chapter>/hashes.toml`: what was locked."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from helicoid.atomic import write_whole
from helicoid.factory.steps import FactoryError
from helicoid.factory.toml_files import read_toml

VERSION = 3  # which adds the files that manuscripts include; a lock with no manuscript stays at 2
NUMBER = r"(-?\d+(\.\d*)?(e[-+]\d+)?|-?inf|nan)"
SUMS = r"-?\d+(,-?\d+)*"
FINGERPRINT = re.compile(rf"\w+( {NUMBER},{NUMBER},{NUMBER})*")
DRAWN, SKETCH = re.compile(rf"\w+ \d+ {SUMS}"), re.compile(rf"\d+x\d+ {SUMS}")
HASH = re.compile("[0-9a-f]{64}")
KEYS = {
    "figure": ("arrays", "pixels", "panels", "drawn", "sketch", "versions", "platform"),
    "number": ("text", "values"),
    "file": (
        "sha256",
        "text",
        "arrays",
        "pixels",
        "panels",
        "drawn",
        "sketch",
        "versions",
        "platform",
    ),
}
Record = dict[str, Any]


class Hashes:
    """A chapter's lock: a block for each figure or number, and each variant of its data."""

    def __init__(self, chapter: str) -> None:
        self.path = Path("figs", chapter, "hashes.toml")
        table = read_toml(self.path, VERSION) if self.path.exists() else {}
        self.version = int(table.get("version", 0))
        self.blocks: dict[str, dict[str, dict[str, Record]]] = {k: table.get(k, {}) for k in KEYS}
        try:
            whole = all(
                _is_whole(kind, block)
                for kind, named in self.blocks.items()
                for variants in named.values()
                for block in variants.values()
            )
        except (AttributeError, KeyError, TypeError):
            whole = False
        if not whole:
            raise FactoryError(f"{self.path} has a damaged block; restore the file or delete it")

    def stored(self, kind: str, name: str, variant: str) -> Record | None:
        """What was locked for a figure or a number, if anything."""
        return self.blocks[kind].get(name, {}).get(variant)

    def accept(self, kind: str, name: str, variant: str, record: Record) -> None:
        """Take a figure or a number as it is now."""
        block, stored = (
            {key: record[key] for key in KEYS[kind] if key in record},
            self.stored(kind, name, variant),
        )
        # A block that two platforms agree on stays as it is, whichever of them locks.
        if stored and "platform" in stored and block | {"platform": stored["platform"]} == stored:
            return
        self.blocks[kind].setdefault(name, {})[variant] = block

    def gone(self, declared: Mapping[str, set[str]]) -> list[tuple[str, str]]:
        """The kind and the name of each thing that is locked, and no longer declared."""
        return [(kind, n) for kind in KEYS for n in self.blocks[kind] if n not in declared[kind]]

    def save(self, *, with_files: bool = False) -> None:
        """Write the file, or remove it if nothing is left in it."""
        import tomli_w

        tables = {
            kind: {name: dict(sorted(named[name].items())) for name in sorted(named)}
            for kind, named in self.blocks.items()
            if named
        }
        if not tables:
            self.path.unlink(missing_ok=True)
            return
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.version = VERSION if with_files or "file" in tables else max(self.version, 2)
        text = tomli_w.dumps({"version": self.version, **tables}, indent=2)
        write_whole(self.path, f"# Written by `scons lock`.\n{text}")


def _is_whole(kind: str, block: Record) -> bool:
    if kind == "number":
        return isinstance(block["text"], str | list) and isinstance(block["values"], list)
    if kind == "file" and not ("pixels" in block and HASH.fullmatch(block["sha256"])):
        return bool(HASH.fullmatch(block["sha256"])) and isinstance(block.get("text", ""), str)
    hashes = HASH.fullmatch(block["arrays"]) and HASH.fullmatch(block["pixels"])
    if not (hashes and all(map(FINGERPRINT.fullmatch, block["panels"]))):
        return False
    if not block.keys() & {"drawn", "sketch", "versions"}:  # as version 1 wrote it
        return True
    sketches = SKETCH.fullmatch(block["sketch"]) and all(map(DRAWN.fullmatch, block["drawn"]))
    drawn_by = block["versions"], block.get("platform", "")  # release 0.2 wrote no platform
    return bool(sketches) and all(isinstance(each, str) for each in drawn_by)
