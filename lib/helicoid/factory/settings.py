"""The name=value settings on the `scons` command line."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from helicoid.factory.steps import FactoryError

HELP = """\
scons                        build and check everything, and write figs/index.html
scons chapters/NAME          one chapter
scons figs/CHAPTER/NAME.png  one figure
scons build/data             only fetch the data
scons lock [TARGET ...]      accept figures and numbers as they are now, if they repeat
scons verify [TARGET ...]    build from nothing in another folder, and compare with the lock
scons book                   every figure with its caption and claims, in figs/book.pdf

strict=1        also fail on figures that are new, gone, or only equivalent
data=real       refuse stand-ins, and pass over data/own
data=stand-in   use only stand-ins
data=original   use the authors' data where a chapter has a substitute by default
explain=1       say why each step runs
verbose=1       print every command as it runs, and its time
workers=0       start a new process for every command
cache=FOLDER    share the results of steps through this folder
scheduler=ADDRESS   run steps on a Dask cluster that shares this folder; "local" starts one
"""
CHOICES = {
    "strict": ("0", "1"),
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
    workers: bool
    verbose: bool
    explain: bool
    cache: str
    scheduler: str


def read_settings(arguments: Mapping[str, str]) -> Settings:
    """Check and convert the settings."""
    chosen = {name: arguments.get(name, choices[0]) for name, choices in CHOICES.items()}
    for name, value in chosen.items():
        if value not in CHOICES[name]:
            raise FactoryError(f"{name}={value} is not one of {', '.join(CHOICES[name])}")
    switches = {name: value == "1" for name, value in chosen.items() if name != "data"}
    cache, scheduler = (arguments.get(name, "") for name in ("cache", "scheduler"))
    return Settings(chosen["data"], cache=cache, scheduler=scheduler, **switches)


def check_other_settings(arguments: Mapping[str, str], scripts: Iterable[str]) -> list[str]:
    """Refuse a slip of the pen. Returns a warning for each other setting that no script names."""
    warnings = []
    for name in arguments.keys() - set(NAMES):
        texts = [
            Path(each).read_text("utf-8", "replace") for each in scripts if Path(each).is_file()
        ]
        if any(re.search(rf"""["']{re.escape(name)}["']""", text) for text in texts):
            continue
        import difflib

        if close := difflib.get_close_matches(name.lower(), NAMES, 1, 0.72):
            raise FactoryError(f"there is no setting {name}=; did you mean {close[0]}=?")
        warnings.append(f"Neither Helicoid nor an SConscript names the setting {name}=.")
    return warnings
