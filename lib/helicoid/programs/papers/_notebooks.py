"""Running a notebook's code cells from the top, in IPython. Stored outputs are not read."""

import json
import re
import tempfile
from typing import Any

from matplotlib.figure import Figure

from helicoid.plot.capture import Catcher
from helicoid.programs.papers._errors import explained

TIMED = re.compile(r"^( *)%time +", re.M)  # without it, the statement may run over several lines


def run_notebook(path: str, name: str, catcher: Catcher) -> None:
    """Run each cell, and show its figures as Jupyter does. `name` is for errors."""
    cells = _cells(path, name)
    with tempfile.TemporaryDirectory(prefix="helicoid-") as profile:
        shell = _shell(profile, catcher)
        for number, text, tags in cells:
            if "skip-execution" in tags:
                continue
            result = shell.run_cell(TIMED.sub(r"\1", text), store_history=True)
            error = result.error_before_exec or result.error_in_exec
            if error and "raises-exception" not in tags:
                raise ValueError(explained(error, f"{name}, cell {number}")) from error
            catcher.show()


def _shell(profile: str, catcher: Catcher) -> Any:
    """An IPython that reads none of the user's settings, keeps no history and opens no window."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    settings = Config()
    settings.HistoryManager.enabled = False
    settings.DisplayFormatter.active_types = ["text/plain"]
    shell: Any = InteractiveShell.instance(config=settings, ipython_dir=profile, warn_venv=False)

    def nothing(*arguments: Any, **options: Any) -> None:
        pass

    shell.enable_gui = shell.showtraceback = shell.showsyntaxerror = nothing
    for magic in ("matplotlib", "config", "autoreload", "aimport"):  # these only set up a session
        shell.magics_manager.magics["line"][magic] = nothing
    shell.extension_manager.loaded.add("autoreload")
    shell.display_formatter.ipython_display_formatter.for_type(Figure, catcher.display)
    return shell


def _cells(path: str, name: str) -> list[tuple[int, str, list[str]]]:
    """The code cells with their tags, numbered among all cells from 1."""
    try:
        with open(path, encoding="utf-8-sig") as file:
            notebook = json.load(file)
        language = notebook.get("metadata", {}).get("kernelspec", {}).get("language", "python")
        cells = [
            (number, "".join(cell["source"]), list(cell.get("metadata", {}).get("tags", ())))
            for number, cell in enumerate(notebook["cells"], 1)
            if cell["cell_type"] == "code"
        ]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{name} is not a notebook of format 4") from None
    if str(language).lower() != "python":
        raise ValueError(f"{name} is written in {language}, not in Python")
    return cells
