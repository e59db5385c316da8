"""The name=value settings on the `scons` command line."""

from collections.abc import Mapping
from dataclasses import dataclass

from helicoid.factory.steps import FactoryError

HELP = """\
scons                        build and check every figure, and write figs/index.html
scons chapters/NAME          one chapter
scons figs/CHAPTER/NAME.png  one figure
scons build/data             only fetch the data
scons lock [TARGET ...]      accept figures as they are now

strict=1        also fail on figures that are new, or only equivalent
data=real       refuse stand-ins
data=stand-in   use only stand-ins
workers=0       start a new process for every command
verbose=1       print every command as it runs, and its time
cache=FOLDER    share the results of steps through this folder
scheduler=ADDRESS   run steps on a Dask cluster that shares this folder; "local" starts one
"""
CHOICES = {
    "strict": ("0", "1"),
    "data": ("best", "real", "stand-in", "original"),
    "workers": ("1", "0"),
    "verbose": ("0", "1"),
}


@dataclass(frozen=True)
class Settings:
    """How to build."""

    strict: bool
    data: str
    workers: bool
    verbose: bool
    cache: str
    scheduler: str


def read_settings(arguments: Mapping[str, str]) -> Settings:
    """Check and convert the settings. Others are left for the project's own SConscripts."""
    chosen = {name: arguments.get(name, choices[0]) for name, choices in CHOICES.items()}
    for name, value in chosen.items():
        if value not in CHOICES[name]:
            raise FactoryError(f"{name}={value} is not one of {', '.join(CHOICES[name])}")
    strict, workers, verbose = (chosen[name] == "1" for name in ("strict", "workers", "verbose"))
    cache, scheduler = (arguments.get(name, "") for name in ("cache", "scheduler"))
    return Settings(strict, chosen["data"], workers, verbose, cache, scheduler)
