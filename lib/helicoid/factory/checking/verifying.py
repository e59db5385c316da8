"""`scons verify`: a build from nothing, in another folder and with no warm workers."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from SCons.Script import GetOption

from helicoid.factory.checking.report import REPORT
from helicoid.factory.project import Project
from helicoid.factory.selection import Selection

KEPT = Path("build/.verified")
LARGE = 1 << 22  # bytes of a file that is linked to and not copied
LEVELS_UP = 3  # how far a path that starts with .. can reach
LEFT_OUT = ("build", "figs/locked", "figs/index.html", REPORT, "figs/junit.xml")


def verify(project: Project, selection: Selection, arguments: Mapping[str, str]) -> int:
    """Returns the exit status. The project's own outputs are neither read nor changed."""
    settings = {key: value for key, value in arguments.items() if key not in ("cache", "scheduler")}
    words = [f"{key}={value}" for key, value in (settings | {"workers": "0"}).items()]
    targets = [f"./{place}" for place in selection.places] + selection.others
    root = Path(project.speller.root)
    with tempfile.TemporaryDirectory(prefix="helicoid-verify-") as scratch:
        copy = _neighbourhood(root, Path(scratch))
        _copy(root, copy, "", {*LEFT_OUT, *project.graph.makers})
        print("Building from nothing in a temporary folder, with a process for each command.")
        command = [sys.executable, "-P", "-m", "SCons", "-Q", "-k", f"-j{GetOption('num_jobs')}"]
        sys.stdout.flush()
        status = subprocess.run([*command, *words, *targets], cwd=copy).returncode
        shutil.rmtree(KEPT, ignore_errors=True)
        if not (copy / REPORT).exists():
            print("Not verified: no figure or number was built.")
            return 2
        report = json.loads((copy / REPORT).read_text(encoding="utf-8"))
        shutil.copytree(copy / "figs", KEPT, ignore_dangling_symlinks=True)
    entries = [*report["figures"], *report["numbers"]]
    if new := [f"{e['chapter']}/{e['name']}" for e in entries if e["verdict"] == "new"]:
        print(f"There is no lock to compare with for {', '.join(new)}.")
    word = "Not verified" if status or new else "Verified against the lock"
    print(f"{word}. That build's gallery is {KEPT}/index.html")
    return 2 if status or new else 0


def _neighbourhood(root: Path, scratch: Path) -> Path:
    """Where the copy goes: among links to what lies around the project, such as a data mirror."""
    place = scratch
    for real in [root, *root.parents[:-1]][:LEVELS_UP][::-1]:
        try:
            neighbours = os.listdir(real.parent)
        except OSError:
            neighbours = []
        for name in neighbours:
            if name != real.name:
                (place / name).symlink_to(real.parent / name)
        place /= real.name
        place.mkdir()
    return place


def _copy(root: Path, copy: Path, folder: str, left_out: set[str]) -> None:
    for entry in os.scandir(root / folder):
        name = f"{folder}{entry.name}"
        if name in left_out or entry.name == "__pycache__" or entry.name.startswith(".sconsign"):
            continue
        real = Path(entry.path).resolve()
        own_folder = entry.is_dir() and (name == "figs" or not entry.is_symlink())
        if entry.is_symlink() and real.is_relative_to(root) and name != "figs":
            (copy / name).symlink_to(copy / real.relative_to(root))
        elif own_folder and entry.name[0] != "." and not (real / "pyvenv.cfg").exists():
            (copy / name).mkdir()
            _copy(root, copy, f"{name}/", left_out)
        elif entry.is_file() and not entry.is_symlink() and entry.stat().st_size < LARGE:
            shutil.copy(entry.path, copy / name)
        else:
            (copy / name).symlink_to(real)
