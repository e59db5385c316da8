"""What a build prints at its end."""

from collections import Counter
from collections.abc import Iterable, Sequence

from helicoid.factory.checking.report import Entry

GONE = "it is locked, and no SConscript declares it; `scons lock` lets it go"


def verdict_fault(entry: Entry, strict: bool) -> str:
    """Why a verdict fails the build, if it does."""
    state = entry["verdict"]
    if state in ("changed", "stale"):
        return "; ".join(entry["changes"])
    if state == "not built":
        return "the build stopped before it, or a step of it failed"
    if strict and not (_is_as_locked(entry) or entry.get("excused")):
        return GONE if state == "gone" else "strict=1 accepts only what is identical"
    return ""


def claim_fault(claim: Entry) -> str:
    """Why a claim fails the build, if it does."""
    if claim["status"] != "fails":
        return ""
    return f"{claim['text']} It is {claim['value']}, not {claim['bound']}."


def failures(entries: Sequence[Entry], strict: bool) -> list[str]:
    """A line for each thing that fails the build."""
    lines, unmade = [], []
    for entry in entries:
        name = f"{entry['chapter']}/{entry['name']}"
        if entry["verdict"] in ("stale", "not built"):
            unmade.append(name)
        elif fault := verdict_fault(entry, strict):
            lines.append(f"{entry['verdict'].upper()} {name}: {fault}")
        lines += [f"FAILS {name}: {fault}" for fault in map(claim_fault, entry["claims"]) if fault]
    more = f" and {len(unmade) - 5} more" if len(unmade) > 5 else ""
    return [*lines, f"NOT BUILT {', '.join(unmade[:5])}{more}"] if unmade else lines


def missed_controls(entries: Sequence[Entry]) -> list[str]:
    """A line for each wrong answer that a figure's claims let through."""
    return [
        f"MISSED {entry['chapter']}/{entry['name']}: {line}"
        for entry in entries
        for line in entry.get("unguarded", ())
    ]


def count_controls(entries: Sequence[Entry]) -> list[str]:
    """How many figures caught all their wrong answers."""
    words = [entry["controls"] for entry in entries if "controls" in entry]
    return [f"Controls: {_counts(words) if words else 'none; give a claim about='}"]


def draft(entries: Sequence[Entry]) -> list[str]:
    """What is not as it was locked, with the value of each of its claims."""
    lines = []
    for entry in entries:
        fails = any(claim["status"] == "fails" for claim in entry["claims"])
        if fails or not _is_as_locked(entry):
            name = f"{entry['chapter']}/{entry['name']}"
            lines += [f"Draft {name}: {'; '.join(entry['changes']) or entry['verdict']}"]
            lines += [
                f"  {claim['text']} It is now {claim['value']}, "
                f"{'' if claim['status'] == 'holds' else 'not '}{claim['bound']}."
                for claim in entry["claims"]
                if claim["status"] != "unchecked"
            ]
    return lines


def included(entries: Sequence[Entry]) -> list[str]:
    """The counts of the files that manuscripts take from scripts."""
    lines = [f"Included files: {_counts(entry['verdict'] for entry in entries)}"] if entries else []
    if names := [entry["name"] for entry in entries if entry.get("excused")]:
        lines += [
            f"An earlier Helicoid did not lock {', '.join(names)}. Run `scons lock` to do so."
        ]
    return lines


def summary(figures: Sequence[Entry], numbers: Sequence[Entry], gone: Sequence[Entry]) -> list[str]:
    """The counts of verdicts, claims and kinds of data, and a word on replaced data."""
    lines = [f"Gone {entry['chapter']}/{entry['name']}: {GONE}" for entry in gone]
    lines += [f"Figures: {_counts(entry['verdict'] for entry in figures)}"]
    if numbers:
        lines += [f"Numbers: {_counts(entry['verdict'] for entry in numbers)}"]
    lines += [
        f"Claims:  {_counts(claim['status'] for entry in figures for claim in entry['claims'])}",
        f"Data:    {_counts(entry['data'] for entry in figures if 'data' in entry)}",
    ]
    credits = [credit for entry in figures for credit in entry["credits"]]
    for variant, words, claims in (
        ("stand-in", "Generated stand-ins", "claims on them are unchecked"),
        ("own", "Your own files", "claims on them are checked only with strict=1"),
    ):
        if names := sorted({c["dataset"] for c in credits if c["variant"] == variant}):
            lines.append(f"{words} replace {', '.join(names)}; {claims}.")
    if partly := sum(bool(entry.get("seen_in_part")) for entry in figures):
        lines.append(
            f"{partly} of the figures rest on steps that were seen only in part, as strace is not "
            "there to watch them. The report names them; `scons verify` checks them."
        )
    if other := sum(bool(entry.get("other_platform")) for entry in figures):
        lines.append(
            f"{other} of the equivalent figures have identical arrays, and may have been locked on "
            "another platform; strict=1 accepts them."
        )
    if relock := [entry["name"] for entry in figures if entry.get("relock")]:
        lines.append(
            f"Unchanged, but described differently now: {', '.join(relock)}. Run `scons lock`, or "
            "another Matplotlib will find them changed."
        )
    if any(entry["verdict"] in ("new", "changed") for entry in (*figures, *numbers)):
        lines.append("Look at what is new or changed; `scons lock` accepts it.")
    return lines


def _is_as_locked(entry: Entry) -> bool:
    """Whether it is as near to its lock as this computer can come."""
    return entry["verdict"] == "identical" or bool(entry.get("other_platform"))


def _counts(words: Iterable[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in Counter(words).most_common()) or "none"
