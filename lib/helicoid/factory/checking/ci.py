"""A build's outcome for continuous integration: JUnit's XML, and GitHub's job summary.

Both are written as SCons ends, so they also tell of a plain rule that failed, or a damaged file.
"""

import contextlib
import os
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.etree import ElementTree

from helicoid.atomic import write_whole
from helicoid.factory.checking.report import Entry
from helicoid.factory.checking.summary import claim_fault, verdict_fault

JUNIT = "figs/junit.xml"
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST = 4000  # characters of a failed step's messages, from their end


@dataclass
class Told:
    """What the judging found of all that was asked for."""

    entries: list[Entry] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    counts: list[str] = field(default_factory=list)
    strict: bool = False


def tell(told: Told, errors: Mapping[str, str]) -> None:
    """Write both. `errors` has the message of each step or rule that failed."""
    if told.entries or told.faults or errors or (told.counts and os.path.exists(JUNIT)):
        with contextlib.suppress(OSError):  # the build has said that there is no room
            _write_job_summary(told, errors)
            _write_junit(told, errors)


def _write_junit(told: Told, errors: Mapping[str, str]) -> None:
    """One test for each figure, number, claim and control, and for each error."""
    suite, seen = ElementTree.Element("testsuite", name="helicoid"), Counter[tuple[str, str]]()

    def add(group: str, name: str, outcome: str, message: str) -> None:
        group, name, message = (NOT_XML.sub("?", text) for text in (group, name, message))
        seen[group, name] += 1  # some readers keep only the first test of a name
        name += f" ({seen[group, name]})" if seen[group, name] > 1 else ""
        case = ElementTree.SubElement(suite, "testcase", classname=group, name=name)
        if message:
            ElementTree.SubElement(case, outcome, message=message).text = message

    for entry in told.entries:
        chapter, name = entry["chapter"], entry["name"]
        add(chapter, name, "failure", verdict_fault(entry, told.strict))
        for claim in entry["claims"]:
            if claim["status"] == "unchecked":
                add(chapter, f"{name}: {claim['text']}", "skipped", "It was not measured.")
            else:
                add(chapter, f"{name}: {claim['text']}", "failure", claim_fault(claim))
        if entry.get("controls") in ("caught", "missed"):
            add(chapter, f"{name}: controls", "failure", "; ".join(entry["unguarded"]))
    for fault in told.faults:
        if fault.startswith(("NOT LOCKED", "UNDEFINED")):
            add("build", fault.partition(":")[0], "failure", fault)
    for name, message in errors.items():
        add("steps", name, "error", message[-LONGEST:] or "it failed")
    suite.set("tests", str(len(suite)))
    for total, outcome in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(total, str(len(suite.findall(f"testcase/{outcome}"))))
    root = ElementTree.Element("testsuites")
    root.append(suite)
    os.makedirs("figs", exist_ok=True)
    with contextlib.suppress(FileNotFoundError):
        os.unlink(JUNIT)  # no file is better than an old one
    write_whole(JUNIT, ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _write_job_summary(told: Told, errors: Mapping[str, str]) -> None:
    """Under GitHub Actions, add what changed and why to the job's page."""
    path = os.environ.get("GITHUB_STEP_SUMMARY")
    if not path:
        return
    lines = [f"## Helicoid: the build {'fails' if told.faults or errors else 'passes'}"]
    failed = (f"{name}: {message[-LONGEST:]}" for name, message in errors.items())
    for text in ["\n".join(told.faults), *failed, "\n".join(told.counts)]:
        # Inside a fence longer than any of its own, text cannot become markup.
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
        lines += ["", f"{fence}text", text, fence] if text else []
    with open(path, "a", encoding="utf-8", errors="replace") as file:
        file.write("\n".join(lines) + "\n")
