"""Comparing a figure or a number with its lock. If a reader could tell them apart, it changed."""

import math
from collections.abc import Sequence

from helicoid.factory.checking.hashes import Record

TOLERANCE = 1e-4  # of an array's norm, within which its numbers count as the same
RESOLUTION = 1e-6  # of the stored projections
# The root sum of squares of the pixels' differences, in levels of 255. One dark pixel has 400.
PIXEL_ROUNDING = 100.0
Verdict = tuple[str, list[str]]
"""A word, and what has changed."""


def verdict(record: Record, stored: Record | None, names: Sequence[str]) -> Verdict:
    """Compare a figure with its stored block. `names` are what to call its panels."""
    if stored is None:
        return "new", []
    if (record["arrays"], record["pixels"]) == (stored["arrays"], stored["pixels"]):
        return "identical", []
    count = len(stored["drawn" if "drawn" in stored else "panels"])
    if len(record["drawn"]) != count or len(record["panels"]) != len(stored["panels"]):
        return "changed", [f"it has {len(record['drawn'])} panels where there were {count}"]
    judge = _panel_change if "drawn" in stored else _panel_change_in_version_1
    changes = [(name, judge(record, stored, number)) for number, name in enumerate(names)]
    found = [f"{name}: {change}" for name, change in changes if change]
    if not found and stored.get("versions") == record["versions"]:
        found = _pixel_changes(record, stored)
    return ("changed" if found else "equivalent"), found


def only_platform_differs(record: Record, stored: Record | None) -> bool:
    """Whether the same Matplotlib drew the same arrays, on what may be another kind of computer.

    An equivalent picture is then as near to the lock as this computer can come.
    """
    if stored is None or _same_platform(record, stored):
        return False
    return all(record[key] == stored.get(key) for key in ("arrays", "versions"))


def number_verdict(record: Record, stored: Record | None) -> Verdict:
    """Compare a number or a table with its stored block."""
    if stored is None:
        return "new", []
    now, before = record["text"], stored["text"]
    if now != before:
        if isinstance(now, str) or isinstance(before, str):
            return "changed", [f"it was {as_line(before)}, and is {as_line(now)}"]
        rows = [n for n, pair in enumerate(zip(now, before, strict=False), 1) if pair[0] != pair[1]]
        if not rows:
            return "changed", [f"it has {len(now)} rows where there were {len(before)}"]
        was, text = (as_line(table[rows[0] - 1 : rows[0]]) for table in (before, now))
        return "changed", [f"row {rows[0]} was {was}, and is {text}"]
    # Measures are taken in double precision, whose last bits depend on the CPU.
    pairs = zip(record["values"], stored["values"], strict=False)
    same = all(math.isclose(new, old, rel_tol=1e-12) for new, old in pairs)
    return ("identical" if same else "equivalent"), []


def as_line(text: str | list[list[str]]) -> str:
    """A number's text, or a table's, in one line."""
    return text if isinstance(text, str) else "; ".join(", ".join(row) for row in text)


def _panel_change(record: Record, stored: Record, number: int) -> str:
    if record["panels"] and (distance := _moved(record, stored, number)) > TOLERANCE:
        return f"the numbers differ by about {distance:.1g} of their size"
    if record["pixels"] == stored["pixels"] and record["panels"]:
        return ""
    (words, count, sums), (old_words, old_count, old_sums) = (
        block["drawn"][number].split() for block in (record, stored)
    )
    if (words, count) != (old_words, old_count):
        return "its settings, labels, marks or missing samples differ"
    # Rounding moves every number a little, so very many numbers may move by more than one step.
    steps = _apart(sums, old_sums) / 10 / math.sqrt(sums.count(",") + 1)
    if steps > max(1.0, 0.005 * math.sqrt(int(count))):
        return "what is drawn has moved or changed colour"
    return ""


def _pixel_changes(record: Record, stored: Record) -> list[str]:
    (size, sums), (old_size, old_sums) = record["sketch"].split(), stored["sketch"].split()
    if size != old_size:
        return [f"the picture is {size} pixels where it was {old_size}"]
    allowed = PIXEL_ROUNDING
    # Rounding can tip a whole background into the next colour, as it does about zero. Another
    # compiler's rounding does that too, and moves a few pixels along lines by much more.
    tipped = record["raster"] and record["arrays"] != stored["arrays"]
    if tipped or not _same_platform(record, stored):
        allowed += 2 * math.sqrt(math.prod(map(int, size.split("x"))))
    if _apart(sums, old_sums) > allowed:
        return ["the pixels differ by more than rounding, though the same Matplotlib drew them"]
    return []


def _same_platform(record: Record, stored: Record) -> bool:
    """A lock from before platforms were recorded may come from any."""
    return "platform" in stored and stored["platform"] == record["platform"]


def _panel_change_in_version_1(record: Record, stored: Record, number: int) -> str:
    """Such a lock has no sketch of the picture, so numbers may move only by what cannot show."""
    distance = _moved(record, stored, number)
    if distance > TOLERANCE:
        return f"the numbers differ by about {distance:.1g} of their size"
    if record["panels"][number].split()[0] != stored["panels"][number].split()[0]:
        return "its settings, axes or missing samples differ"
    both = record["arrays"] != stored["arrays"] and record["pixels"] != stored["pixels"]
    if both and distance + RESOLUTION > record["finest"][number]:
        return "its numbers may have moved by enough to show, which a version 1 lock cannot tell"
    return ""


def _moved(record: Record, stored: Record, number: int) -> float:
    now, before = (block["panels"][number].split()[1:] for block in (record, stored))
    return max(map(_distance, now, before), default=0.0)


def _distance(now: str, before: str) -> float:
    """An estimate of the relative change of an array, from its norm and projections."""
    (size, *shares), (old_size, *old_shares) = (
        map(float, text.split(",")) for text in (now, before)
    )
    if not math.isfinite(size + old_size):
        return 0.0 if now == before else math.inf
    growth = abs(size - old_size) / (max(size, old_size) or 1.0)
    return max(growth, *(abs(new - old) for new, old in zip(shares, old_shares, strict=True)))


def _apart(sums: str, others: str) -> float:
    pairs = zip(sums.split(","), others.split(","), strict=False)
    return math.hypot(*(int(one) - int(other) for one, other in pairs))
