"""A build's outcome for continuous integration: JUnit's XML, and GitHub's job summary."""

import os
import re
from collections.abc import Mapping, Sequence
from xml.etree import ElementTree

from helicoid.atomic import write_whole
from helicoid.factory.checking.report import Entry
from helicoid.factory.checking.summary import claim_fault, verdict_fault
from helicoid.factory.steps import Step

JUNIT = "figs/junit.xml"
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST = 4000  # characters of a failed step's messages, from their end


def write_junit(entries: Sequence[Entry], strict: bool, failed: Mapping[Step, str]) -> None:
    """One test for each figure, number and claim that was asked for, and for each failed step."""
    suite = ElementTree.Element("testsuite", name="helicoid")

    def add(group: str, name: str, outcome: str, message: str) -> None:
        group, name, message = (NOT_XML.sub("?", text) for text in (group, name, message))
        case = ElementTree.SubElement(suite, "testcase", classname=group, name=name)
        if message:
            ElementTree.SubElement(case, outcome, message=message).text = message

    for entry in entries:
        add(entry["chapter"], entry["name"], "failure", verdict_fault(entry, strict))
        for claim in entry["claims"]:
            name = f"{entry['name']}: {claim['text']}"
            if claim["status"] == "unchecked":
                add(entry["chapter"], name, "skipped", "It was not measured.")
            else:
                add(entry["chapter"], name, "failure", claim_fault(claim))
    for step, message in failed.items():
        add("steps", step.targets[0], "error", message[-LONGEST:])
    suite.set("tests", str(len(suite)))
    for total, outcome in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(total, str(len(suite.findall(f"testcase/{outcome}"))))
    root = ElementTree.Element("testsuites")
    root.append(suite)
    os.makedirs("figs", exist_ok=True)
    write_whole(JUNIT, ElementTree.tostring(root, "utf-8", xml_declaration=True))


def write_job_summary(faults: list[str], counts: list[str], failed: Mapping[Step, str]) -> None:
    """Under GitHub Actions, add what changed and why to the job's page."""
    path = os.environ.get("GITHUB_STEP_SUMMARY")
    if not path:
        return
    lines = [f"## Helicoid: the build {'fails' if faults or failed else 'passes'}"]
    for text in [
        "\n".join(faults),
        *(each[-LONGEST:] for each in failed.values()),
        "\n".join(counts),
    ]:
        # Inside a fence longer than any of its own, text cannot become markup.
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
        lines += ["", f"{fence}text", text, fence] if text else []
    with open(path, "a", encoding="utf-8", errors="replace") as file:
        file.write("\n".join(lines) + "\n")
