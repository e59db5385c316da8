"""Builds in a copy of the project: for `verify`, and for a zip file that is not ready."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path

from helicoid.factory.checking.report import REPORT
from helicoid.factory.project import Project
from helicoid.factory.selection import Selection
from helicoid.factory.sending.copies import Copy, copy_of

KEPT = Path("build/.verified")
FAILED = 2  # as SCons has it


def verify(project: Project, selection: Selection, arguments: Mapping[str, str]) -> int:
    """Build from nothing, with no warm workers and no cache. Returns the exit status."""
    settings = {key: value for key, value in arguments.items() if key not in ("cache", "scheduler")}
    words = [f"{key}={value}" for key, value in (settings | {"workers": "0", "draft": "0"}).items()]
    words += ["-k", "--cache-disable", *(f"./{place}" for place in selection.places)]
    with copy_of(project) as copy:
        print("Building from nothing in a temporary folder, with a process for each command.")
        status = _build(copy, [*words, *selection.others])
        shutil.rmtree(KEPT, ignore_errors=True)
        if not (copy.folder / REPORT).exists():
            print("Not verified: no figure or number was built.")
            return FAILED
        report = json.loads((copy.folder / REPORT).read_text(encoding="utf-8"))
        shutil.copytree(copy.folder / "figs", KEPT, ignore_dangling_symlinks=True)
    entries = [*report["figures"], *report["numbers"], *report["included"]]
    if new := [f"{e['chapter']}/{e['name']}" for e in entries if e["verdict"] == "new"]:
        print(f"There is no lock to compare with for {', '.join(new)}.")
    word = "Not verified" if status or new else "Verified against the lock"
    print(f"{word}. That build's gallery is {KEPT}/index.html")
    return FAILED if status or new else 0


def pack_elsewhere(project: Project, words: list[str], arguments: Mapping[str, str]) -> int:
    """Build and pack in a copy, so that no script writes in the project. Returns the status."""
    print(
        "The project is not up to date, so it is built in a copy. Run `scons` first to spare that."
    )
    settings = {key: value for key, value in arguments.items() if key != "scheduler"}
    if settings.get("cache"):
        settings["cache"] = str(Path(settings["cache"]).resolve())
    with copy_of(project) as copy:
        status = _build(copy, [".", *words, *(f"{key}={text}" for key, text in settings.items())])
        if not status:
            shutil.copytree(copy.folder / "dist", "dist", dirs_exist_ok=True)
    return status


def _build(copy: Copy, words: list[str]) -> int:
    """A file that git ignores may be a result that a script has kept, or else raw data."""
    status = copy.scons(words)
    if status and copy.ignored:
        more = " and others" if len(copy.ignored) > 5 else ""
        print(f"Trying again with what git ignores: {', '.join(copy.ignored[:5])}{more}.")
        copy.bring_ignored()
        status = copy.scons(words)
    return status
