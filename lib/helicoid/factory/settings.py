"""The name=value settings on the `scons` command line."""

import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from SCons.Node import SConscriptNodes
from SCons.Script import COMMAND_LINE_TARGETS

from helicoid.factory.steps import FactoryError

HELP = """\
scons                        build and check everything, and write figs/index.html
scons chapters/NAME          one chapter
scons figs/CHAPTER/NAME.png  one figure
scons build/data             only fetch the data
scons lock [TARGET ...]      accept figures and numbers as they are now, if they repeat
scons verify [TARGET ...]    build from nothing in another folder, and compare with the lock
scons controls [TARGET ...]  put wrong answers in place of results, and expect claims to fail
scons bundle                 each manuscript with all that it uses, in dist/NAME.zip
scons archive                all that a referee needs to rebuild, in dist/archive.zip
scons book                   every figure with its caption and claims, in figs/book.pdf

strict=1        also fail on figures that are new, gone, or only equivalent
draft=1         show what an edit has changed, without failing or locking
data=real       refuse stand-ins, and pass over data/own
data=stand-in   use only stand-ins
data=original   use the authors' data where a chapter has a substitute by default
explain=1       say why each step runs
verbose=1       print every command as it runs, and its time
workers=0       start a new process for every command
cache=FOLDER    share the results of steps through this folder
slow=SECONDS    add to the archive the results of steps that took this long
scheduler=ADDRESS   run steps on a Dask cluster that shares this folder; "local" starts one
"""
CHOICES = {
    "strict": ("0", "1"),
    "draft": ("0", "1"),
    "data": ("best", "real", "stand-in", "original"),
    "workers": ("1", "0"),
    "verbose": ("0", "1"),
    "explain": ("0", "1"),
}
NAMES = [*CHOICES, "cache", "scheduler"]


@dataclass(frozen=True)
class Settings:
    """How to build."""

    data: str
    strict: bool
    draft: bool
    workers: bool
    verbose: bool
    explain: bool
    cache: str
    scheduler: str
    slow: float | None


def read_settings(arguments: Mapping[str, str], warn: Callable[[str], None]) -> Settings:
    """Check and convert the settings. Refuse a slip of the pen, and warn of any other stray."""
    for name in sorted(arguments.keys() - {*NAMES, "slow"}):
        if not _scripts_have(rf"\b{re.escape(name)}\b"):
            import difflib

            if close := difflib.get_close_matches(name.lower(), NAMES, 1, 0.72):
                raise FactoryError(f"there is no setting {name}=; did you mean {close[0]}=?")
            warn(f"Neither Helicoid nor an SConscript names the setting {name}=.")
    chosen = {name: arguments.get(name, choices[0]) for name, choices in CHOICES.items()}
    if "draft" in arguments and _scripts_have(r"""["']draft["']|[(,] *draft *="""):
        chosen["draft"] = "0"  # the project had a setting of that name first
    for name, value in chosen.items():
        if value not in CHOICES[name]:
            raise FactoryError(f"{name}={value} is not one of {', '.join(CHOICES[name])}")
    switches = {name: value == "1" for name, value in chosen.items() if name != "data"}
    cache, scheduler = (arguments.get(name, "") for name in ("cache", "scheduler"))
    slow = arguments.get("slow") if "archive" in COMMAND_LINE_TARGETS else None
    if slow is not None and not re.fullmatch(r"\d+\.?\d*", slow):
        raise FactoryError(f"slow={slow} is not a number of seconds")
    seconds = None if slow is None else float(slow)
    return Settings(chosen["data"], cache=cache, scheduler=scheduler, slow=seconds, **switches)


def scripts_read() -> list[Path]:
    """The SConscripts, and the modules of the project that they have imported."""
    files = [Path(node.get_abspath()) for node in SConscriptNodes]
    modules = (Path(vars(each).get("__file__") or "") for each in list(sys.modules.values()))
    ours = (Path(sys.prefix), Path(__file__).parents[1])
    files += [
        file
        for file in modules
        if file.is_relative_to(Path.cwd()) and not any(map(file.is_relative_to, ours))
    ]
    return [file for file in files if file.is_file()]


def _scripts_have(pattern: str) -> bool:
    return any(re.search(pattern, file.read_text("utf-8", "replace")) for file in scripts_read())
