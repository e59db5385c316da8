"""`figs/<chapter>/hashes.toml`, and the verdict on a figure."""

import re
from pathlib import Path
from typing import Any

import tomli_w

from helicoid.atomic import write_whole
from helicoid.factory.steps import FactoryError
from helicoid.factory.toml_files import read_toml

VERSION = 1
TOLERANCE = 1e-4  # of an array's norm, within which its numbers count as equivalent
KEYS = ("arrays", "pixels", "panels")
NUMBER = r"-?\d+(\.\d*)?(e[-+]\d+)?"
FINGERPRINT = re.compile(rf"\w+( {NUMBER},{NUMBER},{NUMBER})*")
Record = dict[str, Any]


class Hashes:
    """A chapter's stored hashes: a block for each figure and variant of its data."""

    def __init__(self, chapter: str) -> None:
        self.path = Path("figs", chapter, "hashes.toml")
        self.blocks: dict[str, dict[str, Record]] = {}
        if self.path.exists():
            self.blocks = read_toml(self.path, VERSION).get("figure", {})
        try:
            whole = all(
                _is_whole(block) for each in self.blocks.values() for block in each.values()
            )
        except (AttributeError, KeyError, TypeError):
            whole = False
        if not whole:
            raise FactoryError(f"{self.path} has a damaged block; restore the file or delete it")

    def stored(self, name: str, variant: str) -> Record | None:
        """What was locked for a figure, if anything."""
        return self.blocks.get(name, {}).get(variant)

    def accept(self, name: str, variant: str, record: Record) -> None:
        """Take a figure as it is now."""
        self.blocks.setdefault(name, {})[variant] = {key: record[key] for key in KEYS}

    def save(self, names: set[str]) -> None:
        """Write the blocks of the named figures, and drop those of figures that are gone."""
        kept = {
            name: dict(sorted(self.blocks[name].items()))
            for name in sorted(names & self.blocks.keys())
        }
        text = tomli_w.dumps({"version": VERSION, "figure": kept}, indent=2)
        write_whole(self.path, f"# Written by `scons lock`.\n{text}")


def _is_whole(block: Record) -> bool:
    hashes = all(re.fullmatch("[0-9a-f]{64}", block[key]) for key in ("arrays", "pixels"))
    return hashes and all(FINGERPRINT.fullmatch(panel) for panel in block["panels"])


def verdict(record: Record, stored: Record | None, names: list[str]) -> tuple[str, list[str]]:
    """Compare a figure with its stored block. Returns the verdict, and what changed in it."""
    if stored is None:
        return "new", []
    if (record["arrays"], record["pixels"]) == (stored["arrays"], stored["pixels"]):
        return "identical", []
    if len(record["panels"]) != len(stored["panels"]):
        return "changed", [
            f"{len(record['panels'])} panels where there were {len(stored['panels'])}"
        ]
    changes = []
    for name, now, before in zip(names, record["panels"], stored["panels"], strict=True):
        (drawn, *arrays), (was_drawn, *old_arrays) = now.split(), before.split()
        distance = max(map(_distance, arrays, old_arrays), default=0.0)
        if distance > TOLERANCE:
            changes.append(f"{name}: the numbers differ by about {distance:.1g} of their size")
        elif drawn != was_drawn:
            changes.append(f"{name}: its settings, axes or missing samples differ")
    return ("changed" if changes else "equivalent"), changes


def _distance(now: str, before: str) -> float:
    """An estimate of the relative change of an array, from its norm and projections."""
    (size, *shares), (old_size, *old_shares) = (
        map(float, text.split(",")) for text in (now, before)
    )
    growth = abs(size - old_size) / (max(size, old_size) or 1.0)
    return max(growth, *(abs(new - old) for new, old in zip(shares, old_shares, strict=True)))
