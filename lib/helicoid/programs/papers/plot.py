"""Run a Matplotlib script or a notebook, and keep the figures that it saves or shows.

Example:
    helicoid plot build/first/decay.plot.json
"""

import json
import os
import runpy
import sys
import traceback
from pathlib import Path
from typing import Annotated

from helicoid.atomic import write_whole
from helicoid.plot.capture import Catcher
from helicoid.plot.pictures import write_pictures
from helicoid.programs.papers._notebooks import run_notebook


def run(description: Annotated[Path, "what `scons` wrote of the plot, in JSON"]) -> None:
    try:
        plot = json.loads(description.read_text(encoding="utf-8"))
        name, outputs, folder = plot["command"][0], plot["outputs"], plot["folder"]
        catcher = Catcher(plot["style"], plot["width"], plot["letters"], plot["banner"])
    except (KeyError, TypeError, IndexError, json.JSONDecodeError):
        raise ValueError(f"{description} is not a plot's description") from None
    root, script = os.getcwd(), os.path.abspath(name)
    sys.argv = [script, *plot["command"][1:]]
    sys.path.insert(0, os.path.dirname(os.path.realpath(script)))
    os.chdir(folder)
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
    if not catcher.caught:
        raise ValueError(f"{name} made no Matplotlib figure")
    if len(catcher.caught) != len(outputs):
        raise ValueError(
            f"{name} made {len(catcher.caught)} figures, and env.Plot names {len(outputs)}; give "
            "a list with a name for each, or None for one that is not wanted"
        )
    for caught, files in zip(catcher.caught, outputs, strict=True):
        if files:
            write_pictures(files[0], [caught.pixels], caught.pdf)
            write_whole(files[1], json.dumps(caught.record, indent=1))


def _run_script(script: str, name: str) -> None:
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as leaving:
        if leaving.code:
            raise ValueError(f"{name} stopped: {leaving.code}") from None
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == script]
        place = f"{name}, line {frames[-1].lineno}" if frames else name
        raise ValueError(f"{place}: {type(error).__name__}: {error}") from error
