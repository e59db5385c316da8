"""Run a script or a notebook, and keep the figures that it saves or shows.

Example:
    helicoid plot build/first/decay.plot.json
"""

import json
import os
import runpy
import subprocess
import sys
import time
from pathlib import Path
from typing import Annotated, Any

from helicoid.atomic import write_whole
from helicoid.plot.capture import Catcher, Caught
from helicoid.plot.foreign import view_of
from helicoid.plot.panels import INTERPRETERS, PICTURES
from helicoid.plot.pictures import write_pictures
from helicoid.programs.papers._errors import explained
from helicoid.programs.papers._notebooks import run_notebook
from helicoid.programs.papers._saved import saved_pictures

EPOCH = "315619200"  # 2 January 1980, as zip files know no earlier year


def run(description: Annotated[Path, "what `scons` wrote of the plot, in JSON"]) -> None:
    try:
        plot = json.loads(description.read_text(encoding="utf-8"))
        name, outputs = plot["command"][0], plot["outputs"]
        width, banner = plot["width"], plot["banner"]
        names = [Path(files[0]).stem if files else None for files in outputs]
    except (KeyError, TypeError, IndexError, json.JSONDecodeError):
        raise ValueError(f"{description} is not a plot's description") from None
    if name.lower().endswith(PICTURES):
        chosen: list[Any] = [Caught(*view_of(Path(name), width, banner))]
        chosen[0].note_file(Path(name))
    else:
        start = time.time_ns()
        catcher = _run(plot, len(names))
        chosen = _choose(names, catcher, start, plot)
    for caught, files in zip(chosen, outputs, strict=True):
        if files:
            record = caught.record | {"saved": caught.unchanged_files()}
            write_pictures(files[0], [caught.pixels], caught.pdf)
            write_whole(files[1], json.dumps(record, indent=1))


def _run(plot: dict[str, Any], count: int) -> Catcher | None:
    name, *words = plot["command"]
    root, script = os.getcwd(), os.path.abspath(name)
    os.environ.setdefault("SOURCE_DATE_EPOCH", EPOCH)  # or each saved PDF would hold the time
    if interpreter := INTERPRETERS.get(os.path.splitext(name)[1]):
        if status := subprocess.call([interpreter, script, *words], cwd=plot["folder"]):
            raise ValueError(f"{name} stopped with status {status}")
        return None
    catcher = Catcher(plot["style"], plot["width"], plot["letters"], plot["banner"], count)
    sys.argv = [script, *words]
    sys.path.insert(0, os.path.dirname(os.path.realpath(script)))
    os.chdir(plot["folder"])
    try:
        catcher.start()
        if script.endswith(".ipynb"):
            run_notebook(script, name, catcher)
        else:
            _run_script(script, name)
        if not catcher.caught:
            catcher.show()
    finally:
        os.chdir(root)
    return catcher


def _run_script(script: str, name: str) -> None:
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as leaving:
        if leaving.code:
            raise ValueError(f"{name} stopped: {leaving.code}") from None
    except Exception as error:
        raise ValueError(explained(error, name, script)) from error


def _choose(
    names: list[str | None], catcher: Catcher | None, start: int, plot: dict[str, Any]
) -> list[Caught | None]:
    """The figure for each name: the one that was saved under it, or else the next in order."""
    caught = catcher.figures(len(names)) if catcher else []
    if len(caught) == len(names) and all(
        name in each.names or not any(name in other.names for other in caught)
        for name, each in zip(names, caught, strict=True)
    ):
        return list(caught)
    named = {name: catcher.by_name[name] for name in names if catcher and name in catcher.by_name}
    rest = [each for each in caught if not each.names & named.keys()]
    unnamed = [name for name in names if name not in named]
    if any(unnamed):  # another library may have saved them, or another process
        home = Path(next(filter(None, plot["outputs"]))[0]).parent.name
        others = {file for each in caught for file in each.files}
        files = saved_pictures(unnamed, start, others, home, in_order=not rest)
        named |= {n: Caught(*view_of(f, plot["width"], plot["banner"])) for n, f in files.items()}
        for name, file in files.items():
            named[name].note_file(file)
        unnamed = [name for name in unnamed if name not in named]
    if len(rest) == len(unnamed):
        return [named[name] if name in named else rest.pop(0) for name in names]
    if not any(unnamed):
        return [named.get(name) if name else None for name in names]
    script, missing = plot["command"][0], next(filter(None, unnamed))
    if not caught:
        raise ValueError(
            f"{script} made no Matplotlib figure, and saved no picture named {missing}"
        )
    raise ValueError(
        f"{script} made {len(caught)} figures, and env.Plot names {len(names)}; use the names that "
        "they are saved under, or give a name or None for each, in order"
    )
